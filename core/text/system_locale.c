/* System locales, learnt by asking the C library about every character.
 *
 * That takes milliseconds for each class or range, so a locale keeps its answers. They form a list
 * that only grows, by compare-and-swap, which leaves the handle shareable without a lock.
 *
 * Only glibc is asked: elsewhere the layout of a sort key is unknown, or (on musl) every name opens
 * the same locale, and a wrong answer would be silent. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include "text/system_locale.h"

#include <stdlib.h>

#include "base/status.h"

#ifdef __GLIBC__

#include <errno.h>
#include <langinfo.h>
#include <locale.h>
#include <stdatomic.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

enum {
    MOST_ANSWERS = 256,
    KEY_CAPACITY = 512,
    END_OF_LEVEL = 1,
    END_OF_SMALL_SCRIPTS = 0x2000
};

typedef enum Topic {
    TOPIC_CLASS,
    TOPIC_RANGE,
    TOPIC_EQUIVALENTS
} Topic;

/* Compared as bytes, so what a topic does not use stays zero. */
typedef struct Question {
    Topic topic;
    char name[CLASS_NAME_CAPACITY];
    Element first, last;
} Question;

typedef struct Answer {
    Pool pool;
    struct Answer *older;
    size_t number;
    Question question;
    SetBuilder members;
} Answer;

typedef struct Cases {
    Pool pool;
    ARRAY(Link) links;
} Cases;

struct SystemLocale {
    locale_t handle;
    const posixre_allocator *allocator;
    bool collates;
    _Atomic(Answer *) answers;
    _Atomic(Cases *) cases;
};

typedef struct Wide {
    wchar_t text[ELEMENT_CAPACITY + 1];
} Wide;

/* The primary weights of a string. An ignorable character has none. */
typedef struct Key {
    size_t length;
    wchar_t weights[KEY_CAPACITY];
} Key;

static Wide wide_string(const uint32_t *characters, size_t length) {
    Wide wide = {{0}};
    for (size_t index = 0; index < length; index++) {
        wide.text[index] = (wchar_t)characters[index];
    }
    return wide;
}

static bool is_encodable(const Element *element) {
    for (size_t index = 0; index < element->length; index++) {
        if (element->characters[index] >= STRAY_BYTE) {
            return false;
        }
    }
    return true;
}

/* A locale may give one place to all that it leaves out. Code points then decide. */
static bool in_order(const SystemLocale *system, const wchar_t *left, const wchar_t *right) {
    int order = wcscoll_l(left, right, system->handle);
    return (order ? order : wcscmp(left, right)) <= 0;
}

static void append_weights(const SystemLocale *system, const uint32_t *characters, size_t length,
                           Key *key) {
    Wide wide = wide_string(characters, length);
    wchar_t *weights = key->weights + key->length;
    size_t room = KEY_CAPACITY - key->length;
    size_t size = wcsxfrm_l(weights, wide.text, room, system->handle);
    for (size_t index = 0; size < room && index < size && weights[index] != END_OF_LEVEL; index++) {
        key->length++;
    }
}

/* Whether the weights of the characters before `split`, then those of the rest, make `key`. */
static bool has_weights(const SystemLocale *system, const uint32_t *characters, size_t split,
                        size_t length, const Key *key) {
    Key own;
    own.length = 0;
    append_weights(system, characters, split, &own);
    if (split < length) {
        append_weights(system, characters + split, length - split, &own);
    }
    return own.length == key->length && wmemcmp(own.weights, key->weights, own.length) == 0;
}

static void primary_key(const SystemLocale *system, const Element *element, Key *key) {
    key->length = 0;
    if (is_encodable(element)) {
        append_weights(system, element->characters, element->length, key);
    }
}

/* A string is one element if no cut leaves its weights as they were. */
bool system_has_element(const SystemLocale *system, const Element *element) {
    Key key;
    primary_key(system, element, &key);
    for (size_t split = 1; split < element->length; split++) {
        if (key.length == 0 ||
            has_weights(system, element->characters, split, element->length, &key)) {
            return false;
        }
    }
    return true;
}

/* Planes 4 to 13 have never held a character. */
static uint32_t next_assignable(uint32_t character) {
    return character == 0x3FFFF ? 0xE0000 : character + 1;
}

static void collect(const SystemLocale *system, const Question *question, SetBuilder *members) {
    locale_t handle = system->handle;
    wctype_t wanted = wctype_l(question->topic == TOPIC_CLASS ? question->name : "print", handle);
    Wide first = wide_string(question->first.characters, question->first.length);
    Wide last = wide_string(question->last.characters, question->last.length);
    Key key;
    primary_key(system, &question->first, &key);

    for (uint32_t character = 0; character < STRAY_BYTE; character = next_assignable(character)) {
        bool member = iswctype_l(character, wanted, handle);
        /* Only the printable and control characters are assigned, and so have a place in order. */
        if (question->topic != TOPIC_CLASS && (member || iswcntrl_l(character, handle))) {
            const wchar_t own[] = {(wchar_t)character, 0};
            member = question->topic == TOPIC_RANGE
                         ? in_order(system, first.text, own) && in_order(system, own, last.text)
                         : has_weights(system, &character, 1, 1, &key);
        }
        Range *latest =
            members->ranges.count ? &members->ranges.items[members->ranges.count - 1] : NULL;
        if (member && latest && latest->last + 1 == character) {
            latest->last = character;
        } else if (member) {
            set_add(members, character);
        }
    }
}

static void add_answer(SystemLocale *system, const Question *question, SetBuilder *builder) {
    Answer *newest = atomic_load(&system->answers);
    Answer *answer = newest;
    while (answer && memcmp(&answer->question, question, sizeof *question) != 0) {
        answer = answer->older;
    }
    bool known = answer != NULL;
    if (!known && (answer = handle_new(system->allocator, sizeof *answer))) {
        answer->question = *question;
        answer->members.pool = &answer->pool;
        collect(system, question, &answer->members);
    }
    if (!answer || answer->members.failed) {
        handle_free(answer);
        builder->failed = true;
        return;
    }
    set_add_set(builder,
                (CharacterSet){answer->members.ranges.items, answer->members.ranges.count});
    while (!known) {
        answer->older = newest;
        answer->number = newest ? newest->number + 1 : 1;
        if (answer->number > MOST_ANSWERS && question->topic != TOPIC_CLASS) {
            handle_free(answer);
            return;
        }
        known = atomic_compare_exchange_weak(&system->answers, &newest, answer);
    }
}

bool system_add_class(SystemLocale *system, const char *name, SetBuilder *builder) {
    if (strlen(name) >= CLASS_NAME_CAPACITY || !wctype_l(name, system->handle)) {
        return false;
    }
    Question question = {.topic = TOPIC_CLASS};
    memcpy(question.name, name, strlen(name) + 1);
    add_answer(system, &question, builder);
    return true;
}

bool system_add_range(SystemLocale *system, const Element *first, const Element *last,
                      SetBuilder *builder) {
    Wide low = wide_string(first->characters, first->length);
    Wide high = wide_string(last->characters, last->length);
    if (!in_order(system, low.text, high.text)) {
        return false;
    }
    add_answer(system, &(Question){.topic = TOPIC_RANGE, .first = *first, .last = *last}, builder);
    /* An end is a member even if this C library does not know the character. */
    for (const Element *end = first; end; end = end == last ? NULL : last) {
        if (end->length == 1) {
            set_add(builder, end->characters[0]);
        }
    }
    return true;
}

static void add_if_equivalent(const SystemLocale *system, const Element *string, const Key *key,
                              SetBuilder *builder, Elements *strings) {
    if (has_weights(system, string->characters, string->length, string->length, key) &&
        system_has_element(system, string) && !ARRAY_PUSH(builder->pool, *strings, *string)) {
        builder->failed = true;
    }
}

/* The C library cannot list a locale's elements. So try every pair of ASCII letters, which finds
 * the Danish aa for its letter, and a longer or foreign element in every mixture of cases. */
static void add_equivalent_strings(const SystemLocale *system, const Element *element,
                                   const Key *key, SetBuilder *builder, Elements *strings) {
    static const unsigned char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    for (const unsigned char *left = letters; *left; left++) {
        for (const unsigned char *right = letters; *right; right++) {
            add_if_equivalent(system, &(Element){2, {*left, *right}}, key, builder, strings);
        }
    }
    for (unsigned capitals = 0; element->length > 1 && capitals < 1U << element->length;
         capitals++) {
        Element string = *element;
        for (size_t index = 0; index < string.length; index++) {
            string.characters[index] = capitals >> index & 1
                                           ? towupper_l(string.characters[index], system->handle)
                                           : towlower_l(string.characters[index], system->handle);
        }
        add_if_equivalent(system, &string, key, builder, strings);
    }
}

void system_add_equivalents(SystemLocale *system, const Element *element, SetBuilder *builder,
                            Elements *strings) {
    Key key;
    primary_key(system, element, &key);
    if (element->length == 1) {
        set_add(builder, element->characters[0]);
    }
    /* glibc gives every character that the locale leaves out the same weight. They are not one
     * class, and a noncharacter shows what that weight is. */
    const uint32_t noncharacter = 0x10FFFF;
    if (key.length > 0 && !has_weights(system, &noncharacter, 1, 1, &key)) {
        add_answer(system, &(Question){.topic = TOPIC_EQUIVALENTS, .first = *element}, builder);
        add_equivalent_strings(system, element, &key, builder, strings);
    }
}

/* As in glibc's matcher, two characters are the same letter if they have the same capital. */
static bool collect_cases(const SystemLocale *system, Cases *cases) {
    ARRAY(Link) capitals = {0}; /* from each capital to one of its small letters */
    for (uint32_t character = 0; character < STRAY_BYTE; character = next_assignable(character)) {
        uint32_t capital = towupper_l(character, system->handle);
        if (capital != character && towupper_l(capital, system->handle) == capital &&
            !ARRAY_PUSH(&cases->pool, capitals, ((Link){capital, character}))) {
            return false;
        }
    }
    if (capitals.count == 0) {
        return true;
    }
    if (!ARRAY_RESERVE(&cases->pool, cases->links, 2 * capitals.count)) {
        return false;
    }
    qsort(capitals.items, capitals.count, sizeof(Link), compare_leading_characters);
    for (size_t index = 0; index < capitals.count;) {
        uint32_t capital = capitals.items[index].character;
        uint32_t member = capital;
        for (; index < capitals.count && capitals.items[index].character == capital; index++) {
            cases->links.items[cases->links.count++] = (Link){member, capitals.items[index].next};
            member = capitals.items[index].next;
        }
        cases->links.items[cases->links.count++] = (Link){member, capital};
    }
    qsort(cases->links.items, cases->links.count, sizeof(Link), compare_leading_characters);
    pool_release(&cases->pool, capitals.items);
    return true;
}

bool system_cases(SystemLocale *system, Orbits *orbits) {
    Cases *cases = atomic_load(&system->cases);
    if (!cases) {
        Cases *own = handle_new(system->allocator, sizeof *own);
        if (!own || !collect_cases(system, own)) {
            handle_free(own);
            return false;
        }
        if (atomic_compare_exchange_strong(&system->cases, &cases, own)) {
            cases = own;
        } else {
            handle_free(own); /* another thread was first */
        }
    }
    *orbits = (Orbits){cases->links.items, cases->links.count};
    return true;
}

uint32_t system_change_case(const SystemLocale *system, uint32_t character, bool upper) {
    return upper ? towupper_l(character, system->handle) : towlower_l(character, system->handle);
}

/* btowc gives nothing for a letter that an accent may follow, as in CP1255. The other way works. */
static void fill_gaps(uint32_t *page) {
    for (uint32_t character = ASCII_LIMIT; character < END_OF_SMALL_SCRIPTS; character++) {
        int byte = wctob(character);
        if (byte >= ASCII_LIMIT && page[byte] >= STRAY_BYTE) {
            page[byte] = character;
        }
    }
}

/* Reads the calling thread's locale. */
static posixre_status read_code_set(posixre_locale *locale, posixre_diagnostic *error) {
    const char *name = nl_langinfo(CODESET);
    if (strcmp(name, "UTF-8") == 0) {
        locale->code_set.encoding = POSIXRE_UTF8;
        return POSIXRE_OK;
    }
    uint32_t *page = pool_allocate(&locale->pool, 256, sizeof *page);
    if (!page) {
        return diagnose_no_memory(error);
    }
    bool usable = MB_CUR_MAX == 1;
    bool converted = strcmp(name, "ANSI_X3.4-1968") == 0; /* ASCII, which has nothing to convert */
    for (uint32_t byte = 0; byte < 256; byte++) {
        wint_t character = btowc((int)byte);
        page[byte] = character == WEOF ? STRAY_BYTE + byte : character;
        usable = usable && (byte >= ASCII_LIMIT || character == byte);
        converted = converted || (byte >= ASCII_LIMIT && character != WEOF);
    }
    fill_gaps(page);
    locale->code_set = (CodeSet){POSIXRE_BYTES, page};
    /* Without its gconv module, as in a static program, glibc silently takes any code set for
     * ASCII. */
    if (usable && !converted) {
        return diagnose(error, POSIXRE_ELOCALE, 0,
                        "the locale \"%.100s\" cannot be used: the C library has no converter for "
                        "its code set, %s",
                        locale->name, name);
    }
    return usable ? POSIXRE_OK
                  : diagnose(error, POSIXRE_ELOCALE, 0,
                             "the locale \"%.100s\" uses the code set %s; only UTF-8 and "
                             "single-byte extensions of ASCII are supported",
                             locale->name, name);
}

static posixre_status not_installed(const char *name, posixre_diagnostic *error) {
    return errno == ENOMEM ? diagnose_no_memory(error)
                           : diagnose(error, POSIXRE_ELOCALE, 0,
                                      "the locale \"%.100s\" is not installed; `locale -a` lists "
                                      "those that are, and \"C\" and \"unicode\" are built in",
                                      name);
}

/* Takes over the handle. */
static posixre_status adopt_handle(posixre_locale *locale, locale_t handle,
                                   posixre_diagnostic *error) {
    SystemLocale *system = handle ? pool_zeroed(&locale->pool, 1, sizeof *system) : NULL;
    if (!system) {
        if (handle) {
            freelocale(handle);
        }
        return diagnose_no_memory(error);
    }
    locale->system = system;
    system->allocator = &locale->pool.allocator;
    system->handle = handle;
    /* btowc takes no locale, and in a static program nl_langinfo_l ignores its own. This switch
     * affects the calling thread alone. */
    locale_t previous = uselocale(handle);
    /* The number of levels comes in a pointer's bytes. With none, strings sort by code point. */
    const char *answer = nl_langinfo(_NL_COLLATE_NRULES);
    uint32_t levels = 0;
    memcpy(&levels, &answer, sizeof levels);
    system->collates = levels > 0;
    posixre_status status = read_code_set(locale, error);
    uselocale(previous);
    return status;
}

posixre_status system_open(posixre_locale *locale, const char *types, const char *collation,
                           posixre_diagnostic *error) {
    /* With LOCPATH set, each call of newlocale leaks a copy of it, so make as few as will do. */
    bool same = strcmp(types, collation) == 0;
    locale_t handle = newlocale(LC_CTYPE_MASK | (same ? LC_COLLATE_MASK : 0), types, NULL);
    if (!handle) {
        return not_installed(types, error);
    }
    locale_t both = same ? handle : newlocale(LC_COLLATE_MASK, collation, handle);
    if (!both) {
        posixre_status status = not_installed(collation, error);
        freelocale(handle);
        return status;
    }
    return adopt_handle(locale, both, error);
}

posixre_status system_open_current(posixre_locale *locale) {
    return adopt_handle(locale, duplocale(uselocale(NULL)), NULL);
}

posixre_status system_open_copy(posixre_locale *locale, const SystemLocale *original) {
    return adopt_handle(locale, duplocale(original->handle), NULL);
}

void system_close(SystemLocale *system) {
    if (!system) {
        return;
    }
    for (Answer *answer = system->answers, *older = NULL; answer; answer = older) {
        older = answer->older;
        handle_free(answer);
    }
    handle_free(system->cases);
    freelocale(system->handle);
}

void system_current_names(const char **types, const char **collation) {
    *types = nl_langinfo(_NL_LOCALE_NAME(LC_CTYPE));
    *collation = nl_langinfo(_NL_LOCALE_NAME(LC_COLLATE));
}

bool system_collates(const SystemLocale *system) {
    return system->collates;
}

#else

posixre_status system_open(posixre_locale *locale, const char *types, const char *collation,
                           posixre_diagnostic *error) {
    (void)types, (void)collation;
    return diagnose(error, POSIXRE_ELOCALE, 0,
                    "the locale \"%.100s\" cannot be used: system locales need the GNU C library; "
                    "\"C\" and \"unicode\" are built in",
                    locale->name);
}

/* The built-in locale with the same idea of a character: one that MB_CUR_MAX allows four bytes is
 * taken for UTF-8. */
void system_current_names(const char **types, const char **collation) {
    *types = *collation = MB_CUR_MAX >= 4 ? "unicode" : "C";
}

/* No system locale ever opens, so the rest have nothing to answer. */

posixre_status system_open_current(posixre_locale *locale) {
    return system_open(locale, locale->name, locale->name, NULL);
}

posixre_status system_open_copy(posixre_locale *locale, const SystemLocale *original) {
    (void)original;
    return system_open_current(locale);
}

void system_close(SystemLocale *system) {
    (void)system;
}

bool system_collates(const SystemLocale *system) {
    (void)system;
    return false;
}

bool system_add_class(SystemLocale *system, const char *name, SetBuilder *builder) {
    (void)system, (void)name, (void)builder;
    return false;
}

bool system_add_range(SystemLocale *system, const Element *first, const Element *last,
                      SetBuilder *builder) {
    (void)system, (void)first, (void)last, (void)builder;
    return false;
}

void system_add_equivalents(SystemLocale *system, const Element *element, SetBuilder *builder,
                            Elements *strings) {
    (void)system, (void)element, (void)builder, (void)strings;
}

bool system_has_element(const SystemLocale *system, const Element *element) {
    (void)system, (void)element;
    return false;
}

bool system_cases(SystemLocale *system, Orbits *cases) {
    (void)system, (void)cases;
    return false;
}

uint32_t system_change_case(const SystemLocale *system, uint32_t character, bool upper) {
    (void)system, (void)upper;
    return character;
}

#endif

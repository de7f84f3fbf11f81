/* System locales, learnt by asking the C library.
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
    KEY_CAPACITY = 512,
    END_OF_LEVEL = 1,
    END_OF_SMALL_SCRIPTS = 0x2000
};

typedef struct Cases {
    Pool pool;
    ARRAY(Link) links;
} Cases;

/* What lies in the C library's data, which every copy of a handle shares and keeps alive. */
typedef struct LocaleData {
    bool collates;
    wctype_t printable;
    const Trie *places; /* if it collates */
    ElementTable elements;
    const char *types_mark, *collation_mark; /* addresses that identify its two categories */
} LocaleData;

struct SystemLocale {
    locale_t handle;
    const posixre_allocator *allocator;
    const uint32_t *page;
    LocaleData data;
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
bool system_in_order(const SystemLocale *system, const Element *left, const Element *right) {
    Wide first = wide_string(left->characters, left->length);
    Wide second = wide_string(right->characters, right->length);
    int order = wcscoll_l(first.text, second.text, system->handle);
    return (order ? order : wcscmp(first.text, second.text)) <= 0;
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

/* NO_PLACE if the code page lacks it. */
static uint32_t byte_of(const SystemLocale *system, uint32_t character) {
    for (uint32_t byte = character < ASCII_LIMIT ? character : ASCII_LIMIT; byte < 256; byte++) {
        if (system->page[byte] == character) {
            return byte;
        }
    }
    return NO_PLACE;
}

static uint32_t capital_in_code_set(const SystemLocale *system, uint32_t character) {
    uint32_t capital = towupper_l(character, system->handle);
    return capital != character && system->page && byte_of(system, capital) == NO_PLACE ? character
                                                                                        : capital;
}

static uint32_t place_of(const SystemLocale *system, uint32_t character, bool by_capital) {
    character = by_capital ? capital_in_code_set(system, character) : character;
    return system->data.collates     ? place_of_character(system->data.places, character)
           : character < ASCII_LIMIT ? character
           : system->page            ? byte_of(system, character)
                                     : NO_PLACE;
}

uint32_t system_place(const SystemLocale *system, const Element *element, bool by_capital) {
    if (element->length == 1) {
        return place_of(system, element->characters[0], by_capital);
    }
    Element sought = *element;
    for (size_t index = 0; by_capital && index < sought.length; index++) {
        sought.characters[index] = capital_in_code_set(system, sought.characters[index]);
    }
    return place_of_element(&system->data.elements, &sought);
}

uint64_t system_class(const SystemLocale *system, const char *name) {
    return wctype_l(name, system->handle);
}

bool system_holds(const SystemLocale *system, const Predicate *predicate, uint32_t character) {
    if (predicate->topic == TOPIC_CLASS) {
        return iswctype_l(character, (wctype_t)predicate->class, system->handle);
    }
    if (predicate->topic == TOPIC_PLACES) {
        uint32_t place = place_of(system, character, predicate->by_capital);
        return place >= predicate->places.first && place <= predicate->places.last;
    }
    /* Only the printable and control characters are assigned, and so have a place in order. */
    if (!iswctype_l(character, system->data.printable, system->handle) &&
        !iswcntrl_l(character, system->handle)) {
        return false;
    }
    if (predicate->topic == TOPIC_RANGE) {
        Element own = {1, {character}};
        return system_in_order(system, &own, &predicate->last) &&
               system_in_order(system, &predicate->first, &own);
    }
    Key key;
    primary_key(system, &predicate->first, &key);
    return has_weights(system, &character, 1, 1, &key);
}

uint32_t system_next_candidate(const Predicate *predicate, uint32_t character) {
    if (predicate->topic == TOPIC_CLASS) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): a wctype_t is its table's address */
        return trie_skip((const Trie *)(uintptr_t)predicate->class, character);
    }
    return character == 0x40000 ? 0xE0000 : character; /* planes 4 to 13 have never held one */
}

/* glibc gives every character that the locale leaves out the same weight. They are not one class,
 * and a noncharacter shows what that weight is. */
bool system_has_weight(const SystemLocale *system, const Element *element) {
    const uint32_t noncharacter = 0x10FFFF;
    Key key;
    primary_key(system, element, &key);
    return key.length > 0 && !has_weights(system, &noncharacter, 1, 1, &key);
}

static bool add_if_equivalent(const SystemLocale *system, const Element *string, const Key *key,
                              Pool *pool, Elements *strings) {
    return !has_weights(system, string->characters, string->length, string->length, key) ||
           !system_has_element(system, string) || ARRAY_PUSH(pool, *strings, *string);
}

/* It tries the elements of two ASCII letters, which finds the Danish aa for its letter, and a
 * longer or foreign element in every mixture of cases. */
bool system_add_equivalent_strings(const SystemLocale *system, const Element *element, Pool *pool,
                                   Elements *strings) {
    Key key;
    primary_key(system, element, &key);
    bool added = true;
    for (size_t slot = 0; slot < system->data.elements.slot_count; slot++) {
        const uint32_t *words = element_at(&system->data.elements, slot);
        if (words && words[0] == 2 && is_ascii_letter(words[1]) && is_ascii_letter(words[2])) {
            Element pair = {2, {words[1], words[2]}};
            added &= add_if_equivalent(system, &pair, &key, pool, strings);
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
        added &= add_if_equivalent(system, &string, &key, pool, strings);
    }
    return added;
}

/* As in glibc's matcher, two characters are the same letter if they have the same capital. */
static bool collect_cases(const SystemLocale *system, Cases *cases) {
    ARRAY(Link) capitals = {0}; /* from each capital to one of its small letters */
    const Trie *map = (const Trie *)wctrans_l("toupper", system->handle);
    for (uint32_t character = 0; character < STRAY_BYTE;
         character = trie_skip(map, character + 1)) {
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

/* A number comes in a pointer's bytes. */
static uint32_t number_of(nl_item item) {
    const char *answer = nl_langinfo(item);
    uint32_t number = 0;
    memcpy(&number, &answer, sizeof number);
    return number;
}

/* Reads the calling thread's locale. With no levels of weights, strings sort by code point. */
static void read_order(SystemLocale *system) {
    system->data.collates = number_of(_NL_COLLATE_NRULES) > 0;
    if (system->data.collates) {
        system->data.places = (const void *)nl_langinfo(_NL_COLLATE_COLLSEQWC);
        system->data.elements = (ElementTable){(const void *)nl_langinfo(_NL_COLLATE_SYMB_TABLEMB),
                                               number_of(_NL_COLLATE_SYMB_HASH_SIZEMB),
                                               (const void *)nl_langinfo(_NL_COLLATE_SYMB_EXTRAMB)};
    }
}

bool system_is_current(const SystemLocale *system) {
    return system->data.types_mark == nl_langinfo(CODESET) &&
           system->data.collation_mark == nl_langinfo(_NL_COLLATE_CODESET);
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
    system->data.types_mark = nl_langinfo(CODESET);
    system->data.collation_mark = nl_langinfo(_NL_COLLATE_CODESET);
    system->data.printable = wctype_l("print", handle);
    read_order(system);
    posixre_status status = read_code_set(locale, error);
    system->page = locale->code_set.page;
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
    SystemLocale *system = pool_zeroed(&locale->pool, 1, sizeof *system);
    const uint32_t *page =
        original->page ? pool_copy(&locale->pool, original->page, 256, sizeof *page) : NULL;
    if (!system || (original->page && !page) || !(system->handle = duplocale(original->handle))) {
        return POSIXRE_ENOMEM;
    }
    system->allocator = &locale->pool.allocator;
    system->page = page;
    system->data = original->data;
    locale->system = system;
    locale->code_set = (CodeSet){page ? POSIXRE_BYTES : POSIXRE_UTF8, page};
    return POSIXRE_OK;
}

void system_close(SystemLocale *system) {
    if (!system) {
        return;
    }
    handle_free(system->cases);
    freelocale(system->handle);
}

void system_current_names(const char **types, const char **collation) {
    *types = nl_langinfo(_NL_LOCALE_NAME(LC_CTYPE));
    *collation = nl_langinfo(_NL_LOCALE_NAME(LC_COLLATE));
}

bool system_collates(const SystemLocale *system) {
    return system->data.collates;
}

#endif

/* A system locale keeps the members that it has listed. Its answers form a list that only grows, by
 * compare-and-swap, which leaves the handle shareable without a lock. */
#include "text/predicate.h"

#include "text/system_locale.h"
#include "text/unicode_tables.h"

enum {
    MOST_ANSWERS = 512
};

/* In the order of unicode_classes. */
enum {
    CLASS_ALNUM = 1 << 0,
    CLASS_ALPHA = 1 << 1,
    CLASS_BLANK = 1 << 2,
    CLASS_CNTRL = 1 << 3,
    CLASS_DIGIT = 1 << 4,
    CLASS_GRAPH = 1 << 5,
    CLASS_LOWER = 1 << 6,
    CLASS_PRINT = 1 << 7,
    CLASS_PUNCT = 1 << 8,
    CLASS_SPACE = 1 << 9,
    CLASS_UPPER = 1 << 10,
    CLASS_XDIGIT = 1 << 11,

    SMALL_CLASSES = CLASS_BLANK | CLASS_CNTRL | CLASS_DIGIT | CLASS_SPACE | CLASS_XDIGIT,
    CASED_CLASSES = CLASS_LOWER | CLASS_UPPER,
    LETTER_CLASSES = CLASS_ALNUM | CLASS_ALPHA | CASED_CLASSES
};

bool predicate_for_class(const posixre_locale *locale, const char *name, Predicate *predicate) {
    *predicate = (Predicate){.topic = TOPIC_CLASS};
    for (unsigned index = 0; index < STANDARD_CLASS_COUNT && !predicate->standard; index++) {
        const char *known = unicode_classes[index].name;
        predicate->standard = (uint16_t)((*name == *known && strcmp(name, known) == 0) << index);
    }
    if (locale->kind == LOCALE_SYSTEM) {
        predicate->class = system_class(locale->system, name);
        return predicate->class != 0;
    }
    return predicate->standard != 0;
}

bool predicate_is_small(const posixre_locale *locale, const Predicate *predicate) {
    return locale->kind == LOCALE_C || predicate->standard & SMALL_CLASSES;
}

bool predicate_is_caseless(const posixre_locale *locale, const Predicate *predicate) {
    return predicate->by_capital ||
           (locale->kind == LOCALE_UNICODE && !(predicate->standard & CASED_CLASSES));
}

static CharacterSet unicode_class(const Predicate *predicate) {
    return unicode_classes[lowest_bit(predicate->standard)].set;
}

bool predicate_holds(const posixre_locale *locale, Orbits cases, const Predicate *predicate,
                     uint32_t character) {
    uint32_t member = character;
    do {
        if (locale->kind == LOCALE_SYSTEM ? system_holds(locale->system, predicate, member)
                                          : set_contains(unicode_class(predicate), member)) {
            return true;
        }
        member = predicate->folded ? orbit_next(cases, member) : character;
    } while (member != character);
    return false;
}

static void ask_of_each(const posixre_locale *locale, Orbits cases, const Predicate *predicate,
                        uint32_t limit, SetBuilder *builder) {
    bool skips = locale->kind == LOCALE_SYSTEM && !predicate->folded;
    for (uint32_t character = 0; character < limit;) {
        uint32_t first = character;
        while (character < limit && predicate_holds(locale, cases, predicate, character)) {
            character++;
        }
        if (first < character) {
            set_add_range(builder, first, character - 1);
        }
        character = skips ? system_next_candidate(predicate, character + 1) : character + 1;
    }
}

static void add_answer(posixre_locale *locale, Orbits cases, const Predicate *predicate,
                       uint32_t limit, SetBuilder *builder) {
    Answer *answer = shared_read(&locale->answers);
    while (answer && (answer->limit != limit || !same_predicate(&answer->predicate, predicate))) {
        answer = answer->older;
    }
    bool known = answer != NULL;
    if (!known && (answer = handle_new(&locale->pool.allocator, sizeof *answer))) {
        answer->predicate = *predicate;
        answer->limit = limit;
        answer->members.pool = &answer->pool;
        ask_of_each(locale, cases, predicate, limit, &answer->members);
    }
    if (!answer || answer->members.failed) {
        handle_free(answer);
        builder->failed = true;
        return;
    }
    set_add_set(builder,
                (CharacterSet){answer->members.ranges.items, answer->members.ranges.count});
    while (!known) {
        answer->older = shared_read(&locale->answers);
        answer->number = answer->older ? answer->older->number + 1 : 1;
        if (answer->number > MOST_ANSWERS && predicate->topic != TOPIC_CLASS) {
            handle_free(answer);
            return;
        }
        known = shared_replace(&locale->answers, answer->older, answer);
    }
}

void predicate_add_members(const posixre_locale *locale, Orbits cases, const Predicate *predicate,
                           uint32_t limit, SetBuilder *builder) {
    if (predicate->folded && limit > LISTED_LIMIT) {
        Predicate plain = *predicate;
        plain.folded = false;
        predicate_add_members(locale, cases, &plain, limit, builder);
        set_close_over(builder, cases);
    } else if (locale->kind == LOCALE_SYSTEM) {
        add_answer((posixre_locale *)locale, cases, predicate, limit, builder);
    } else if (predicate->folded) {
        ask_of_each(locale, cases, predicate, limit, builder);
    } else {
        /* Unicode's POSIX-compatible classes agree with the C locale's on ASCII. */
        uint32_t last = (locale->kind == LOCALE_C ? ASCII_LIMIT : limit) - 1;
        set_add_part(builder, unicode_class(predicate), (Range){0, last});
    }
}

/* POSIX lays these down for every locale. Digits are ASCII, so beyond it alnum is alpha. */
static unsigned classes_implied(unsigned class) {
    return class & LETTER_CLASSES ? CLASS_ALNUM | CLASS_ALPHA | CLASS_GRAPH | CLASS_PRINT | class
           : class & (CLASS_PUNCT | CLASS_GRAPH) ? CLASS_GRAPH | CLASS_PRINT | class
                                                 : class;
}

bool predicate_implies(const posixre_locale *locale, const Predicate *narrow,
                       const Predicate *wide) {
    if (narrow->topic != wide->topic ||
        (narrow->folded && !wide->folded && !predicate_is_caseless(locale, wide))) {
        return false;
    }
    switch (narrow->topic) {
    case TOPIC_CLASS:
        return classes_implied(narrow->standard) & wide->standard;
    case TOPIC_PLACES:
        return wide->places.first <= narrow->places.first &&
               narrow->places.last <= wide->places.last;
    case TOPIC_RANGE:
        return system_in_order(locale->system, &wide->first, &narrow->first) &&
               system_in_order(locale->system, &narrow->last, &wide->last);
    default:
        return false;
    }
}

bool predicate_excludes(const posixre_locale *locale, const Predicate *left,
                        const Predicate *right) {
    if (left->topic != right->topic || left->folded || right->folded) {
        return false;
    }
    unsigned both = left->standard | right->standard;
    switch (left->topic) {
    case TOPIC_CLASS: /* in glibc, a title-case letter is both upper and lower */
        return (both & CLASS_PUNCT && both & LETTER_CLASSES) ||
               (both == CASED_CLASSES && locale->kind == LOCALE_UNICODE);
    case TOPIC_PLACES:
        return left->places.last < right->places.first || right->places.last < left->places.first;
    case TOPIC_RANGE:
        return !system_in_order(locale->system, &right->first, &left->last) ||
               !system_in_order(locale->system, &left->first, &right->last);
    default:
        return false;
    }
}

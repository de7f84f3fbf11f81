/* Locales. "C" and "unicode" answer from built-in tables, and any other from system_locale.c.
 * Their sets of characters are in predicate.h. */
#ifndef POSIXRE_TEXT_LOCALE_H
#define POSIXRE_TEXT_LOCALE_H

#include "base/atomic.h"
#include "text/character_set.h"
#include "text/code_set.h"

enum {
    ELEMENT_CAPACITY = 7,
    CLASS_NAME_CAPACITY = 32
};

/* A collating element: one character, or several that sort as one. Unused slots are zero. */
typedef struct Element {
    uint32_t length;
    uint32_t characters[ELEMENT_CAPACITY];
} Element;

typedef ARRAY(Element) Elements;

typedef enum Topic {
    TOPIC_CLASS,
    TOPIC_RANGE,      /* from `first` to `last`, in the collating sequence */
    TOPIC_PLACES,     /* a range as glibc's regcomp has it */
    TOPIC_EQUIVALENTS /* of `first` */
} Topic;

/* It has no padding and is compared as bytes, so what a topic does not use stays zero. */
typedef struct Predicate {
    uint64_t class; /* as a system locale knows it */
    Range places;
    Element first, last;
    uint32_t topic;
    uint16_t standard; /* bit n is set for unicode_classes[n] */
    bool by_capital;   /* a character has the place of its capital */
    bool folded;       /* it holds for a character if it does for any of its cases */
} Predicate;

static inline bool same_predicate(const Predicate *left, const Predicate *right) {
    return memcmp(left, right, sizeof *left) == 0;
}

/* The members of a predicate under `limit`, as a system locale remembers them. */
typedef struct Answer {
    Pool pool;
    struct Answer *older;
    uint32_t number, limit;
    Predicate predicate;
    SetBuilder members;
} Answer;

typedef enum LocaleKind {
    LOCALE_C,
    LOCALE_UNICODE,
    LOCALE_SYSTEM
} LocaleKind;

struct posixre_locale {
    Pool pool; /* unused in the built-in locales, which are constants */
    LocaleKind kind;
    bool temporary; /* if not, it lasts as long as the process, and is never copied or freed */
    const char *name;
    CodeSet code_set;
    struct SystemLocale *system;
    SharedPointer answers; /* to the newest */
};

INTERNAL_EXTERN const posixre_locale c_locale;

/* Opens the calling thread's current locale. The first few that a process uses are kept. */
INTERNAL posixre_status locale_open_current(posixre_locale **locale);

/* A handle for the same locale, for posixre_locale_free. NULL if memory runs out. */
INTERNAL const posixre_locale *locale_copy(const posixre_locale *locale,
                                           const posixre_allocator *allocator);

/* Whether it has an order other than that of code points. */
INTERNAL bool locale_collates(const posixre_locale *locale);

INTERNAL bool locale_has_element(const posixre_locale *locale, const Element *element);

/* The orbits live as long as the locale. Returns false if memory runs out. */
INTERNAL bool locale_cases(const posixre_locale *locale, Orbits *cases);

/* As towupper, or as towlower. A stray byte stays as it is. */
INTERNAL uint32_t locale_change_case(const posixre_locale *locale, uint32_t character, bool upper);

/* Whether their names differ at most in the spelling of a code set. */
INTERNAL bool locales_are_one(const posixre_locale *left, const posixre_locale *right);

#endif

/* What the parser asks of a locale. "C" and "unicode" answer from built-in tables, and any other
 * from system_locale.c. Running out of memory shows in the builder's `failed`. */
#ifndef POSIXRE_TEXT_LOCALE_H
#define POSIXRE_TEXT_LOCALE_H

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

typedef enum LocaleKind {
    LOCALE_C,
    LOCALE_UNICODE,
    LOCALE_SYSTEM
} LocaleKind;

struct posixre_locale {
    Pool pool; /* unused in the built-in locales, which are constants */
    LocaleKind kind;
    const char *name;
    CodeSet code_set;
    struct SystemLocale *system;
};

INTERNAL_EXTERN const posixre_locale c_locale;

/* Opens the calling thread's current locale. */
INTERNAL posixre_status locale_open_current(posixre_locale **locale);

/* A handle for the same locale, for posixre_locale_free. NULL if memory runs out. */
INTERNAL const posixre_locale *locale_copy(const posixre_locale *locale,
                                           const posixre_allocator *allocator);

/* Whether it has an order other than that of code points. */
INTERNAL bool locale_collates(const posixre_locale *locale);

/* Returns false if there is no such class. */
INTERNAL bool locale_add_class(const posixre_locale *locale, const char *name, SetBuilder *builder);

/* Returns false if `last` sorts before `first`. If the locale collates, neither is a stray byte. */
INTERNAL bool locale_add_range(const posixre_locale *locale, const Element *first,
                               const Element *last, SetBuilder *builder);

/* Adds the equivalence class of `element`. Its members of several characters go to `strings`, an
 * array in the builder's pool. */
INTERNAL void locale_add_equivalents(const posixre_locale *locale, const Element *element,
                                     SetBuilder *builder, Elements *strings);

INTERNAL bool locale_has_element(const posixre_locale *locale, const Element *element);

/* The orbits live as long as the locale. Returns false if memory runs out. */
INTERNAL bool locale_cases(const posixre_locale *locale, Orbits *cases);

/* As towupper, or as towlower. A stray byte stays as it is. */
INTERNAL uint32_t locale_change_case(const posixre_locale *locale, uint32_t character, bool upper);

#endif

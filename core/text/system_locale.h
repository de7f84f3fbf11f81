/* The locales installed on the system. A function with no comment answers its namesake in
 * locale.h or predicate.h. */
#ifndef POSIXRE_TEXT_SYSTEM_LOCALE_H
#define POSIXRE_TEXT_SYSTEM_LOCALE_H

#include "text/glibc_tables.h"

typedef struct SystemLocale SystemLocale;

/* Fills in `system` and `code_set`, from the names of the LC_CTYPE and LC_COLLATE categories. */
INTERNAL posixre_status system_open(posixre_locale *locale, const char *types,
                                    const char *collation, posixre_diagnostic *error);
/* The same from the calling thread's own data, which its names may no longer lead to. */
INTERNAL posixre_status system_open_current(posixre_locale *locale);
INTERNAL posixre_status system_open_copy(posixre_locale *locale, const SystemLocale *original);
INTERNAL void system_close(SystemLocale *system);
INTERNAL void system_current_names(const char **types, const char **collation);
/* Whether the calling thread's locale has the very same data. */
INTERNAL bool system_is_current(const SystemLocale *system);

INTERNAL bool system_collates(const SystemLocale *system);
INTERNAL bool system_holds(const SystemLocale *system, const Predicate *predicate,
                           uint32_t character);
/* The first character from this one on that may be a member. */
INTERNAL uint32_t system_next_candidate(const Predicate *predicate, uint32_t character);
/* 0 if there is no such class. */
INTERNAL uint64_t system_class(const SystemLocale *system, const char *name);
/* Whether `left` does not sort after `right`. Neither is a stray byte. */
INTERNAL bool system_in_order(const SystemLocale *system, const Element *left,
                              const Element *right);
/* What glibc's regcomp compares in a range, or NO_PLACE. */
INTERNAL uint32_t system_place(const SystemLocale *system, const Element *element, bool by_capital);
/* Without a primary weight of its own, an element is equivalent only to itself. */
INTERNAL bool system_has_weight(const SystemLocale *system, const Element *element);
/* Adds the equivalents that have several characters. Returns false if memory runs out. */
INTERNAL bool system_add_equivalent_strings(const SystemLocale *system, const Element *element,
                                            Pool *pool, Elements *strings);
INTERNAL bool system_has_element(const SystemLocale *system, const Element *element);
INTERNAL bool system_cases(SystemLocale *system, Orbits *cases);
INTERNAL uint32_t system_change_case(const SystemLocale *system, uint32_t character, bool upper);

#endif

/* What stands in place of system_locale.c, with any C library but glibc. */
#include "text/system_locale.h"

#include <stdlib.h>

#include "base/status.h"

#ifndef __GLIBC__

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

bool system_is_current(const SystemLocale *system) {
    (void)system;
    return false;
}

bool system_holds(const SystemLocale *system, const Predicate *predicate, uint32_t character) {
    (void)system, (void)predicate, (void)character;
    return false;
}

uint32_t system_next_candidate(const Predicate *predicate, uint32_t character) {
    (void)predicate;
    return character;
}

uint64_t system_class(const SystemLocale *system, const char *name) {
    (void)system, (void)name;
    return 0;
}

bool system_in_order(const SystemLocale *system, const Element *left, const Element *right) {
    (void)system, (void)left, (void)right;
    return false;
}

uint32_t system_place(const SystemLocale *system, const Element *element, bool by_capital) {
    (void)system, (void)element, (void)by_capital;
    return NO_PLACE;
}

bool system_has_weight(const SystemLocale *system, const Element *element) {
    (void)system, (void)element;
    return false;
}

bool system_add_equivalent_strings(const SystemLocale *system, const Element *element, Pool *pool,
                                   Elements *strings) {
    (void)system, (void)element, (void)pool, (void)strings;
    return true;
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

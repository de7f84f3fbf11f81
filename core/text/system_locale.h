/* The locales installed on the system. Each function answers its namesake in locale.h. */
#ifndef POSIXRE_TEXT_SYSTEM_LOCALE_H
#define POSIXRE_TEXT_SYSTEM_LOCALE_H

#include "text/locale.h"

typedef struct SystemLocale SystemLocale;

/* Fills in `system` and `code_set`, from the names of the LC_CTYPE and LC_COLLATE categories. */
INTERNAL posixre_status system_open(posixre_locale *locale, const char *types,
                                    const char *collation, posixre_diagnostic *error);
/* The same from the calling thread's own data, which its names may no longer lead to. */
INTERNAL posixre_status system_open_current(posixre_locale *locale);
INTERNAL posixre_status system_open_copy(posixre_locale *locale, const SystemLocale *original);
INTERNAL void system_close(SystemLocale *system);
INTERNAL void system_current_names(const char **types, const char **collation);

INTERNAL bool system_collates(const SystemLocale *system);
INTERNAL bool system_add_class(SystemLocale *system, const char *name, SetBuilder *builder);
INTERNAL bool system_add_range(SystemLocale *system, const Element *first, const Element *last,
                               SetBuilder *builder);
INTERNAL void system_add_equivalents(SystemLocale *system, const Element *element,
                                     SetBuilder *builder, Elements *strings);
INTERNAL bool system_has_element(const SystemLocale *system, const Element *element);
INTERNAL bool system_cases(SystemLocale *system, Orbits *cases);
INTERNAL uint32_t system_change_case(const SystemLocale *system, uint32_t character, bool upper);

#endif

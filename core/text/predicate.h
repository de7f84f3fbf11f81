/* A class, a range or an equivalence class, as a question to put to a locale about one character.
 *
 * Such a set may have hundreds of ranges, or take milliseconds to list, while a subject holds few
 * different characters. So a pattern lists only the members under LISTED_LIMIT, and keeps the
 * question for the rest: see analysis/stand_ins.h. */
#ifndef POSIXRE_TEXT_PREDICATE_H
#define POSIXRE_TEXT_PREDICATE_H

#include "text/locale.h"

enum {
    LISTED_LIMIT = 256
};

/* Returns false if there is no such class. */
INTERNAL bool predicate_for_class(const posixre_locale *locale, const char *name,
                                  Predicate *predicate);

/* Whether it has so few members that listing them all costs no more than asking. */
INTERNAL bool predicate_is_small(const posixre_locale *locale, const Predicate *predicate);

/* Whether it is known to hold every case of each of its members. */
INTERNAL bool predicate_is_caseless(const posixre_locale *locale, const Predicate *predicate);

/* `cases` are the locale's, and are read only if the predicate is folded. */
INTERNAL bool predicate_holds(const posixre_locale *locale, Orbits cases,
                              const Predicate *predicate, uint32_t character);

/* Adds the members under `limit`, which is LISTED_LIMIT or, for all of them, STRAY_BYTE. */
INTERNAL void predicate_add_members(const posixre_locale *locale, Orbits cases,
                                    const Predicate *predicate, uint32_t limit,
                                    SetBuilder *builder);

/* What is known of the characters from LISTED_LIMIT up without asking. False is always safe. */
INTERNAL bool predicate_implies(const posixre_locale *locale, const Predicate *narrow,
                                const Predicate *wide);
INTERNAL bool predicate_excludes(const posixre_locale *locale, const Predicate *left,
                                 const Predicate *right);

#endif

/* The leftmost-longest matches of a set in a long subject, or one after another.
 *
 * Each unit has a runner, which knows its next match, or how far it has none. The one that is
 * furthest behind reads on for a stride, so none reads much past the match that wins. The filter
 * runs among them, and wakes a member only for the places where it may start.
 *
 * A match that an earlier one overlaps was read in vain, and counts as its runner's overrun. Once
 * that has turned to live states, it finds a match's end only when its start is the earliest. So
 * the time stays linear, however the matches overlap. A member with back-references never turns to
 * them, and pays for what it reads in vain from its budget. */
#ifndef POSIXRE_SETS_SWEEP_H
#define POSIXRE_SETS_SWEEP_H

#include "sets/matchers.h"
#include "strategy/cursor.h"

/* As cursor_find. */
INTERNAL bool sweep_find(Cursor *cursor, size_t from, posixre_span *spans, size_t span_count);

/* The same for a single search. Members with the default budget share `reserve` for its base. */
INTERNAL bool sweep_once(SetMatcher *matcher, Race *race, const Reader *model, size_t start,
                         uint64_t *reserve, posixre_span *spans, size_t span_count);

#endif

/* The operations by which a set stands in for a pattern. */
#ifndef POSIXRE_SETS_SEARCH_H
#define POSIXRE_SETS_SEARCH_H

#include "sets/set.h"
#include "strategy/cursor.h"

/* As posixre_search. */
INTERNAL posixre_status set_search(posixre_matcher *owner, const posixre_text *subject,
                                   size_t start, unsigned flags, posixre_span *spans,
                                   size_t span_count);

/* Whether a line holds a match. Members with the default budget each get its part for the line's
 * length, and share `reserve` in place of its base. */
INTERNAL posixre_status set_search_line(posixre_matcher *matcher, const posixre_text *line,
                                        uint64_t *reserve);

/* That of the member whose match was last given. */
INTERNAL posixre_dialect set_matched_dialect(const posixre_matcher *matcher);

INTERNAL bool set_lend_member(posixre_matcher *owner, uint32_t member, const Reader *model,
                              void (*use)(Search *search, void *context), void *context);

/* As cursor_find. */
INTERNAL bool set_find(Cursor *cursor, size_t from, posixre_span *spans, size_t span_count);

#endif

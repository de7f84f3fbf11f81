/* The operations by which a set stands in for a pattern. */
#ifndef POSIXRE_SETS_SEARCH_H
#define POSIXRE_SETS_SEARCH_H

#include "sets/set.h"
#include "strategy/cursor.h"

/* As posixre_search. */
INTERNAL posixre_status set_search(posixre_matcher *matcher, const posixre_text *subject,
                                   size_t start, unsigned flags, posixre_span *spans,
                                   size_t span_count);

/* Whether a line holds a match. Members with the default budget each get its part for the line's
 * length, and share `reserve` in place of its base. */
INTERNAL posixre_status set_search_line(posixre_matcher *matcher, const posixre_text *line,
                                        uint64_t *reserve);

/* That of the member whose match was last given. */
INTERNAL posixre_dialect set_matched_dialect(const posixre_matcher *matcher);

/* As cursor_find. */
INTERNAL bool set_find(Cursor *cursor, size_t from, posixre_span *spans, size_t span_count);

/* Whether a search of a line goes by the dictionary, rather than by the parts. */
INTERNAL bool set_prefers_dictionary(const posixre_set *set);

/* Whether a match is better than the best so far, which may be unset. */
static inline bool is_better_match(posixre_span match, uint32_t member, posixre_span best,
                                   uint32_t best_member) {
    return match.start != best.start ? match.start < best.start
           : match.end != best.end   ? match.end > best.end
                                     : member < best_member;
}

#endif

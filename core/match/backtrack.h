#ifndef POSIXRE_MATCH_BACKTRACK_H
#define POSIXRE_MATCH_BACKTRACK_H

#include "match/search.h"

/* Matches a pattern with back-references at `start` alone, at the expense of the search's budget.
 */
INTERNAL bool backtrack_match(Search *search, size_t start, posixre_span *spans, size_t span_count);

#endif

/* The forward route: from the prefilter's candidates while they pay, and else by the DFA. Both are
 * as search_find. */
#ifndef POSIXRE_STRATEGY_FORWARD_H
#define POSIXRE_STRATEGY_FORWARD_H

#include "strategy/search.h"

INTERNAL bool find_forward(Search *search, size_t from, posixre_span *spans, size_t span_count);

/* The same, or a leaner way where the strategy allows one. */
INTERNAL bool follow_forward_route(Search *search, size_t from, posixre_span *spans,
                                   size_t span_count);

#endif

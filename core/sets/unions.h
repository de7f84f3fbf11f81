/* Asking a part's DFA which of its members match. Both leave a failure in the meter. */
#ifndef POSIXRE_SETS_UNIONS_H
#define POSIXRE_SETS_UNIONS_H

#include "sets/matchers.h"

/* Adds to the candidates each member that matches, by posixre_search's flags. Returns false if it
 * has given up: after `most_effort`, or since the part has been handed over. */
INTERNAL bool list_matching_members(SetMatcher *matcher, size_t unit, const Reader *model,
                                    size_t start, unsigned flags, uint64_t most_effort);

/* The lowest member that matches just this span, of which there is one. */
INTERNAL uint32_t member_matching(SetMatcher *matcher, size_t unit, const Reader *model,
                                  posixre_span span);

#endif

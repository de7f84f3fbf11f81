#ifndef POSIXRE_MATCH_GROUPS_H
#define POSIXRE_MATCH_GROUPS_H

#include "match/search.h"

/* Given a match in spans[0], of a pattern with no back-reference, fills in the other spans. */
INTERNAL void groups_find(Search *search, posixre_span *spans, size_t span_count);

#endif

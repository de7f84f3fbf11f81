#ifndef POSIXRE_MATCH_RUNS_H
#define POSIXRE_MATCH_RUNS_H

#include "match/search.h"

/* Whether the pattern is one run of one set, and never empty. */
INTERNAL bool runs_apply(const Chain *chain);

/* As search_find, for such a pattern. It reads ahead, which pays only from match to match. */
INTERNAL bool runs_find(Search *search, size_t from, posixre_span *spans, size_t span_count);

#endif

/* Matching any pattern with back-references. */
#ifndef POSIXRE_ENGINES_BACKTRACK_BACKTRACK_H
#define POSIXRE_ENGINES_BACKTRACK_BACKTRACK_H

#include "engines/reader.h"

/* Its owner sets all but `stacks`, which are made when needed. */
typedef struct Backtracker {
    Pool *pool;
    bool use_facts;      /* give a run back only to where the next node could begin */
    bool looks_ahead;    /* try what follows a child before matching the child again */
    uint32_t memo_delay; /* the steps after which an attempt remembers dead ends, or UNBOUNDED */
    struct Stacks *stacks;
} Backtracker;

/* Matches at `start` alone, at the expense of `budget`. */
INTERNAL bool backtrack_match(Backtracker *backtracker, const Reader *reader, uint64_t *budget,
                              size_t start, posixre_span *spans, size_t span_count);

#endif

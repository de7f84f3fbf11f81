/* Matching any pattern with back-references. */
#ifndef POSIXRE_ENGINES_BACKTRACK_BACKTRACK_H
#define POSIXRE_ENGINES_BACKTRACK_BACKTRACK_H

#include "engines/reader.h"

/* Its owner sets all but `stacks`, which are made when needed. */
typedef struct Backtracker {
    Pool *pool;
    bool use_facts;      /* give a run back only to where the next node could begin */
    bool looks_ahead;    /* try what follows a child before matching the child again */
    bool unlimited;      /* the stacks may take all the memory that there is */
    struct Dfa *dfa;     /* which bounds the search for a longer match; or NULL */
    uint32_t memo_delay; /* the steps after which an attempt remembers dead ends, or UNBOUNDED */
    struct Stacks *stacks;
} Backtracker;

/* Attempts at one start after another of a subject, until one matches. A state that failed in one
 * fails in the next, so they share a memo. */
typedef struct Attempts {
    uint64_t memo_at; /* the meter's reading from which dead ends are remembered */
    uint64_t serial;
    uint64_t earns_from; /* and from which steps add to Stacks.credit */
    bool remembers;      /* that reading has been passed */
    bool is_whole;       /* only a match that ends with the subject counts */
} Attempts;

/* Before each stretch of starts. The attempts begin as zeros. */
INTERNAL void backtrack_begin(const Backtracker *backtracker, Attempts *attempts,
                              const Reader *reader);

/* Matches at `start` alone, at the expense of `budget`. */
INTERNAL bool backtrack_match(Backtracker *backtracker, Attempts *attempts, const Reader *reader,
                              uint64_t *budget, size_t start, posixre_span *spans,
                              size_t span_count);

/* Gives back what memory the attempts have made it hold. */
INTERNAL void backtrack_end(Backtracker *backtracker);

#endif

/* Patterns such as `[[:space:]]+` and `[a-z]{3,8}`, whose matches are the runs of one set. */
#ifndef POSIXRE_ENGINES_RUNS_H
#define POSIXRE_ENGINES_RUNS_H

#include "engines/onepass/onepass.h"

/* The code units that have been read ahead. All zeros is none. */
typedef struct RunBlock {
    Block starts;  /* where a match may start */
    uint64_t ends; /* the positions of that block that are outside the set */
} RunBlock;

/* Whether the pattern is one run of one set, and never empty. */
INTERNAL bool runs_apply(const OnePass *onepass);

/* Finds the first match from `from` on. It reads ahead, which pays only from match to match. */
INTERNAL bool runs_find(const OnePass *onepass, const Reader *reader, RunBlock *ahead, size_t from,
                        posixre_span *spans, size_t span_count);

#endif

/* Patterns such as `[[:space:]]+`, `[a-z]{3,8}` and `\<[a-z]+\>`, whose matches are runs of one
 * set; and `[a-z][a-z0-9]*`, where only most of its members can head one. */
#ifndef POSIXRE_ENGINES_RUNS_H
#define POSIXRE_ENGINES_RUNS_H

#include "engines/reader.h"

typedef struct Run {
    ClassMask mask, heads;
    AsciiSet scan, head_scan, others; /* as much as a vector can test of those, and of the rest */
    bool whole_words;                 /* it has a word edge at each end */
    uint32_t minimum, maximum;        /* a minimum of 0 if the pattern is no run */
} Run;

/* The code units that have been read ahead. All zeros is none. */
typedef struct RunBlock {
    Block starts;  /* where a match may start */
    uint64_t ends; /* the positions of that block that are outside the set */
} RunBlock;

/* The pattern as a run that is never empty, with all its groups around the whole of it. */
INTERNAL Run run_of(const Analysis *analysis);

/* Finds the first match from `from` on. It reads ahead, which pays only from match to match. */
INTERNAL bool runs_find(const Run *run, const Reader *reader, RunBlock *ahead, size_t from,
                        posixre_span *spans, size_t span_count);

#endif

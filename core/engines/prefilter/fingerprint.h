/* Making a fingerprint for a few strings: which of their bytes to probe, and at what cost. */
#ifndef POSIXRE_ENGINES_PREFILTER_FINGERPRINT_H
#define POSIXRE_ENGINES_PREFILTER_FINGERPRINT_H

#include "engines/prefilter/frequencies.h"
#include "vector/kernels.h"

enum {
    MOST_STRINGS = 64,
    LONGEST_STRING = 16
};

/* Costs are in cycles for each byte of text. This is the least that three probes by bucket cost. */
#define LEAST_BUCKET_COST 0.12F

/* A column, with how often a probe of it would pass. */
typedef struct WeighedColumn {
    Column bytes;
    float by_set, by_value;
} WeighedColumn;

INTERNAL void column_weigh(WeighedColumn *column, const Frequencies *frequencies);

/* The first `length` bytes of each. Neighbours share a bucket, so like should be next to like. */
typedef struct Strings {
    const WeighedColumn *columns[MOST_STRINGS][LONGEST_STRING];
    size_t count, length;
} Strings;

/* What the probes cost, without their candidates. */
INTERNAL float fingerprint_scan_cost(const Fingerprint *fingerprint);

/* If a fingerprint of the strings would cost less than `*cost`, with each candidate costing
 * `candidate_cost`, it makes that one, lowers `*cost` and returns true. */
INTERNAL bool fingerprint_improve(Fingerprint *fingerprint, float *cost, const Strings *strings,
                                  const Frequencies *frequencies, float candidate_cost);

#endif

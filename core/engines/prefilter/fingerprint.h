/* Making a fingerprint for a few strings: which of their bytes to probe, and at what cost. */
#ifndef POSIXRE_ENGINES_PREFILTER_FINGERPRINT_H
#define POSIXRE_ENGINES_PREFILTER_FINGERPRINT_H

#include "engines/prefilter/spelling.h"
#include "vector/kernels.h"

enum {
    MOST_STRINGS = 48,
    LONGEST_STRING = 16
};

/* The first `length` bytes of each. Neighbours share a bucket, so like should be next to like. */
typedef struct Strings {
    Column columns[MOST_STRINGS][LONGEST_STRING];
    size_t count, length;
} Strings;

/* The share of a text that each byte value makes up. */
typedef struct Frequencies {
    float of[256];
} Frequencies;

INTERNAL void frequencies_estimate(Frequencies *frequencies, const posixre_text *sample);

/* Returns the expected cycles for each byte of text, if each candidate costs `candidate_cost`. */
INTERNAL float fingerprint_make(Fingerprint *fingerprint, const Strings *strings,
                                const Frequencies *frequencies, float candidate_cost);

#endif

/* How common each byte is in the subjects: a guess, corrected by a sample. */
#ifndef POSIXRE_ENGINES_PREFILTER_FREQUENCIES_H
#define POSIXRE_ENGINES_PREFILTER_FREQUENCIES_H

#include "engines/prefilter/spelling.h"

enum {
    SAMPLE_REACH = 1 << 20 /* in bytes: no sample is taken from further on */
};

/* The share of a text that each byte value makes up. */
typedef struct Frequencies {
    float of[256];
} Frequencies;

INTERNAL void frequencies_estimate(Frequencies *frequencies, const posixre_text *sample);

/* The share of the bytes in a column. */
INTERNAL float frequency_of_column(const Frequencies *frequencies, const Column *column);

/* The share of the bytes that have one of these low nibbles and one of these high ones. */
INTERNAL float frequency_of_nibbles(const Frequencies *frequencies, unsigned lows, unsigned highs);

#endif

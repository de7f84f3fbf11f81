/* The prefilter: skipping, by vector, to text that every match holds.
 *
 * A cut is a place in the pattern that every match passes, such as the `@` of `[a-z]+@[a-z.]+`. The
 * few strings that can follow a cut make a fingerprint, which vectors find fast. The prefilter is
 * the cut and fingerprint that should stop least often, judging by a sample of the subject.
 *
 * A candidate does not say where a match starts, but it gives a bound. No match passes the cut
 * before the first candidate; so one that starts earlier has, up to there, only characters that the
 * part before the cut can hold. Going back over those reaches or passes the leftmost start. */
#ifndef POSIXRE_ENGINES_PREFILTER_PREFILTER_H
#define POSIXRE_ENGINES_PREFILTER_PREFILTER_H

#include "engines/reader.h"

/* What a match can have before the cut. */
typedef struct Prefix {
    ClassMask holds;
    uint32_t shortest, longest;
} Prefix;

typedef struct Prefilter {
    Fingerprint fingerprint;
    uint32_t cut;
    Prefix prefix;
} Prefilter;

/* Plans for the encoding of `sample`. Returns NULL if no prefilter would beat the DFA or, with
 * `at_any_cost`, if there is none. Also if memory runs out, since a search can do without. */
INTERNAL Prefilter *prefilter_plan(Pool *pool, const Nfa *nfa, const CodeSet *code_set,
                                   const posixre_text *sample, bool at_any_cost);

/* The first candidate from `position` on, or POSIXRE_UNSET. `block` holds the candidates that have
 * been read ahead, and starts as zeros. */
static ALWAYS_INLINE size_t prefilter_next(const Prefilter *prefilter, const Reader *reader,
                                           Block *block, size_t position) {
    const posixre_text *text = &reader->text;
    unsigned shift = unit_shift(text->encoding);
    size_t length = text->length << shift;
    size_t byte = position << shift;
    if (byte - block->start < block->end - block->start) {
        uint64_t bits = block->bits >> (byte - block->start);
        if (bits) {
            return (byte + lowest_bit(bits)) >> shift;
        }
        byte = ((block->end - 1) | ((1U << shift) - 1)) + 1;
    }
    const Fingerprint *fingerprint = &prefilter->fingerprint;
    while (byte < length) {
        /* A piece at a time, so that even a search of gigabytes can be interrupted. */
        size_t pause = byte + smaller(length - byte, POLL_INTERVAL);
        reader->kernels->find(fingerprint, text->data, byte,
                              pause + smaller(length - pause, fingerprint->length - 1), block);
        if (block->bits) {
            meter_charge(reader->meter, (block->end - byte) >> shift);
            return (block->start + lowest_bit(block->bits)) >> shift;
        }
        *block = (Block){0, 0, 0};
        byte = meter_charge(reader->meter, (pause - byte) >> shift) ? pause : length;
    }
    return POSIXRE_UNSET;
}

/* The earliest start, from `floor` on, of a match that passes the cut at `candidate` or later.
 * Leaves in `count` how many characters before the candidate that is. */
static ALWAYS_INLINE size_t prefilter_earliest_start(const Prefilter *prefilter,
                                                     const Reader *reader, size_t candidate,
                                                     size_t floor, size_t *count) {
    Prefix prefix = prefilter->prefix;
    *count = prefix.longest == UNBOUNDED ? SIZE_MAX : prefix.longest;
    return *count > 0 ? reader_skip_back(reader, prefix.holds, candidate, floor, count) : candidate;
}

#endif

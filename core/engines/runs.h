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
    uint64_t ends; /* the positions of that block that are outside the set, or past the text */
    bool is_plain; /* those bits are all there is to ask: no word edges, and no UTF-8 to count */
} RunBlock;

/* The pattern as a run that is never empty, with all its groups around the whole of it. */
INTERNAL Run run_of(const Analysis *analysis);

/* Finds the first match from `from` on. It reads ahead, which pays only from match to match. */
INTERNAL bool runs_find(const Run *run, const Reader *reader, RunBlock *ahead, size_t from,
                        posixre_span *spans, size_t span_count);

/* As runs_find, for a match that lies in the block that has been read. False means only that the
 * other must be asked. */
static ALWAYS_INLINE bool runs_find_near(const Run *run, const RunBlock *ahead, size_t from,
                                         posixre_span *match) {
    const Block *block = &ahead->starts;
    size_t offset = from - block->start;
    if (!ahead->is_plain || offset >= BLOCK_UNITS || !(block->bits >> offset)) {
        return false;
    }
    offset += lowest_bit(block->bits >> offset);
    uint64_t ends = ahead->ends >> offset;
    size_t length = smaller(ends ? lowest_bit(ends) : BLOCK_UNITS + 1, run->maximum);
    *match = (posixre_span){block->start + offset, block->start + offset + length};
    return length >= run->minimum && match->end <= block->end;
}

/* Whether that block ends the text, and has no match from `from` on. */
static inline bool runs_are_over(const RunBlock *ahead, size_t from, size_t length) {
    size_t offset = from - ahead->starts.start;
    return ahead->is_plain && ahead->starts.end == length && offset < BLOCK_UNITS &&
           !(ahead->starts.bits >> offset);
}

#endif

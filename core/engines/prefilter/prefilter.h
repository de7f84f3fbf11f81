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
    AsciiSet prefix_scan;  /* as much of what it holds as a vector can test */
    AsciiSet prefix_cover; /* all that it holds, and perhaps more */
    bool
        after_line_end; /* the fingerprint begins one unit early, with the end of the line before */
    bool ends_line; /* it may need a line end where the text ends, so the last few places all count
                     */
    bool finds_starts;     /* a match can only start where the fingerprint is */
    bool on_first_line;    /* a match can only start where the candidate's line does */
    bool prefix_holds_all; /* and has no bound, so a candidate tells nothing of the start */
} Prefilter;

typedef enum PrefilterUse {
    PREFILTER_FOR_WORDS,    /* only if it would beat the dictionary */
    PREFILTER_TO_SKIP,      /* or the DFA */
    PREFILTER_AT_SOME_COST, /* or one that is busy making states */
    PREFILTER_AT_ANY_COST,  /* even if it would not */
    PREFILTER_TO_SCREEN     /* only to refuse subjects that have no candidate at all */
} PrefilterUse;

typedef struct Planning {
    PrefilterUse use;
    bool is_wary;    /* the sample is a line with no match: scan more slowly, and stop less often */
    bool shuns_gaps; /* a cut whose prefix holds all is nearly as bad as none */
} Planning;

/* Plans for the encoding of `sample`. Returns NULL if there is none for that use. Also if memory
 * runs out, since a search can do without. */
INTERNAL Prefilter *prefilter_plan(Pool *pool, const Analysis *analysis, const posixre_text *sample,
                                   Planning planning, const Kernels *kernels);

/* As find_fingerprint, for a candidate. */
static ALWAYS_INLINE size_t prefilter_next(const Prefilter *prefilter, const Reader *reader,
                                           Block *block, size_t position, size_t limit) {
    size_t lead = prefilter->after_line_end;
    if (lead && (position == 0 || position == reader->line_start)) {
        return position; /* a line may start here with no line end before it */
    }
    size_t length = reader->text.length;
    const uint8_t *bytes = reader->text.data;
    /* Where a match has ended its line, the next line often has one too. */
    if (lead && reader->text.encoding <= POSIXRE_LATIN1 &&
        position + prefilter->fingerprint.length <= length && bytes[position] == '\n' &&
        bytes[position - 1] > '\r' && is_candidate(&prefilter->fingerprint, bytes + position)) {
        return position + 1;
    }
    size_t found = find_fingerprint(&prefilter->fingerprint, reader, block, position - lead, limit);
    if (found != POSIXRE_UNSET) {
        return found + lead;
    }
    size_t tail = length - smaller(length, prefilter->fingerprint.length);
    return prefilter->ends_line && position <= length && tail <= limit ? larger(position, tail)
                                                                       : POSIXRE_UNSET;
}

/* The earliest start, from `floor` on, of a match that passes the cut at `candidate` or later.
 * Leaves in `count` how many characters before the candidate that is. */
static ALWAYS_INLINE size_t prefilter_earliest_start(const Prefilter *prefilter,
                                                     const Reader *reader, size_t candidate,
                                                     size_t floor, size_t *count) {
    Prefix prefix = prefilter->prefix;
    *count = 0;
    if (prefix.longest == 0 || candidate == floor) {
        return candidate;
    }
    uint32_t before = unit_at(reader->text.data, candidate - 1, reader->text.encoding);
    if (before < ASCII_LIMIT && !ascii_set_has(&prefilter->prefix_scan, before)) {
        return candidate;
    }
    size_t most = prefix.longest == UNBOUNDED ? SIZE_MAX : prefix.longest;
    posixre_encoding encoding = reader->text.encoding;
    size_t start = reader_skip_units_back(reader, &prefilter->prefix_scan, candidate,
                                          candidate - smaller(most, candidate - floor), encoding);
    size_t skipped = candidate - start;
    meter_discount_scan(reader->meter, skipped);
    meter_charge(reader->meter, skipped);
    if (start > floor && skipped < most &&
        (skipped >= LONGEST_SKIP / 2 ||
         unit_at(reader->text.data, start - 1, encoding) >= ASCII_LIMIT)) {
        *count = most - skipped;
        start = reader_skip_back(reader, prefix.holds, start, floor, count);
    }
    *count += skipped;
    return start;
}

#endif

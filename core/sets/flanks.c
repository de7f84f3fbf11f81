#include "sets/flanks.h"

enum {
    FLANK_STEP_COST = 2
};

/* One side of a phrase. Distances count from there. */
typedef struct Side {
    const void *data;
    size_t position, room;
    bool forward;
    bool is_unsure; /* it has been read as far as it can be counted */
} Side;

static ALWAYS_INLINE bool holds_at(Side *side, const FlankRun *run, size_t distance,
                                   posixre_encoding encoding) {
    if (distance >= smaller(side->room, FLANK_REACH)) {
        side->is_unsure |= distance < side->room;
        return false;
    }
    uint32_t unit = unit_at(
        side->data, side->forward ? side->position + distance : side->position - distance - 1,
        encoding);
    if (encoding == POSIXRE_UTF8 && unit >= ASCII_LIMIT) { /* a character has several of these */
        side->is_unsure |= run->holds.beyond_ascii;
        return false;
    }
    return ascii_set_has(&run->holds, unit);
}

/* Of the distances at which a run may begin, only the bounds are kept. */
static ALWAYS_INLINE bool flank_passes_as(const FlankRun *runs, size_t count, Side side,
                                          Meter *meter, posixre_encoding encoding) {
    posixre_span begins = {0, 0};
    for (const FlankRun *run = runs; run < runs + count; run++) {
        posixre_span ends = {POSIXRE_UNSET, 0};
        /* Each turn reads a stretch of what the run holds. */
        for (size_t start = begins.start, end = start; start <= begins.end; start = ++end) {
            while (end < begins.end + run->most && holds_at(&side, run, end, encoding)) {
                end++;
            }
            if (end - start >= run->fewest) {
                ends = (posixre_span){smaller(ends.start, start + run->fewest), end};
            }
            meter->steps += FLANK_STEP_COST * (end - start + 1);
        }
        if (ends.start == POSIXRE_UNSET || side.is_unsure) {
            return side.is_unsure;
        }
        begins = ends;
    }
    return true;
}

INLINE_IN_ONE_FILE bool flank_passes(const FlankRun *runs, size_t count, const posixre_text *text,
                                     size_t position, bool forward, Meter *meter) {
    Side side = {text->data, position, forward ? text->length - position : position, forward,
                 false};
    WITH_ENCODING(text->encoding, return, flank_passes_as, runs, count, side, meter);
}

/* What a match has just before a phrase, or just after it: a few runs, from the phrase outward.
 *
 * In `key[a-z]{0,9} *= *[0-9]{8}`, the phrase `key` may be all over a text, and seldom have the
 * rest behind it. A flank finds that out from a few bytes, where the member would have to be
 * compiled and its matcher fetched from memory. It may pass where there is no match, but never the
 * reverse. */
#ifndef POSIXRE_SETS_FLANKS_H
#define POSIXRE_SETS_FLANKS_H

#include "base/meter.h"
#include "vector/ascii_set.h"

enum {
    MOST_IN_FLANK = 8,
    FLANK_REACH = 64 /* in characters; a flank that is still under way there passes */
};

typedef struct FlankRun {
    AsciiSet holds;
    uint8_t fewest, most; /* neither is over FLANK_REACH */
} FlankRun;

/* Whether the text on one side of `position` may have these runs. */
INTERNAL bool flank_passes(const FlankRun *runs, size_t count, const posixre_text *text,
                           size_t position, bool forward, Meter *meter);

#endif

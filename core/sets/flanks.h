/* Rows of runs, which tell much about a member from a few bytes. To ask the member itself, it must
 * be compiled, and its matcher fetched from memory.
 *
 * A flank is what a match has just before a phrase, or just after it, from the phrase outward. In
 * `key[a-z]{0,9} *= *[0-9]{8}`, the phrase `key` may be all over a text, and seldom have the rest
 * behind it. A flank may pass where there is no match, but never the reverse.
 *
 * A stencil is all of a member that is only a short row, such as `GA[CT]{2}.{0,9}TC`. It is sure
 * unless a character beyond ASCII passes a sieve that has gaps. */
#ifndef POSIXRE_SETS_FLANKS_H
#define POSIXRE_SETS_FLANKS_H

#include "engines/greedy/greedy.h"
#include "sets/sieves.h"

enum {
    MOST_IN_FLANK = 8,
    FLANK_REACH = 63 /* in characters; a flank that is still under way there passes */
};

/* A run is one word. From the top, it has the number of a sieve, and a
 * byte each for the fewest and the most characters, which are not over FLANK_REACH. */
typedef uint32_t FlankRun;

static inline FlankRun flank_run(uint32_t sieve, size_t fewest, size_t most) {
    return (FlankRun)(sieve << 16 | smaller(fewest, FLANK_REACH) << 8 | smaller(most, FLANK_REACH));
}

typedef struct Row {
    const Sieves *sieves;
    const FlankRun *runs;
    size_t count;
} Row;

/* Whether the text on one side of `position` may have these runs. */
INTERNAL bool flank_passes(Row flank, const Reader *reader, size_t position, bool forward);

/* Adds a tree's stencil to the runs, if it has one. Returns false if memory runs out. */
INTERNAL bool stencil_add(Indices *runs, Sieves *sieves, Pool *pool, const Tree *tree);

/* Finds the first match with one of these starts, the last included. Vectors try dozens at a time,
 * where the text is ASCII. It is unsure if it would have to try more than `most` one by one. */
INTERNAL Outcome stencil_find(Row stencil, const Reader *reader, posixre_span starts, size_t most,
                              posixre_span *match);

#endif

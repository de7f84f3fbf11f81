/* Which instructions can still lead to a match, at each position of a span.
 *
 * One backward scan records the live instructions. A forward scan can then stop the moment that
 * none of its own is live, and that is exactly its longest end that still allows the match: no
 * text is read in vain. Finding groups rests on this, and so does finding all matches in linear
 * time.
 *
 * Both directions are cached DFAs. The record is kept for one stretch of text at a time, with a
 * checkpoint for making each again, so memory stays far below the span's size. */
#ifndef POSIXRE_ENGINES_DFA_LIVENESS_H
#define POSIXRE_ENGINES_DFA_LIVENESS_H

#include "engines/dfa/scan.h"

enum {
    OVERLAP_SLOTS = 256
};

/* The backward scan's state on entering a stretch, from above. */
typedef struct Checkpoint {
    posixre_span stretch;
    StateKey key;
    size_t threads; /* its index in Liveness.saved_threads */
} Checkpoint;

typedef struct Overlap {
    State forward, backward;
    bool live;
} Overlap;

typedef struct Liveness {
    Pool pool;
    Dfa forward, backward;
    ARRAY(Checkpoint) checkpoints; /* the last stretch of the text comes first */
    Indices saved_threads;
    posixre_span stretch; /* the one on record */
    Indices states;       /* after reading the character at p, backward: [stretch.end - 1 - p] */
    /* As it was asked to record. */
    Scope scope;
    size_t end;
    Mode mode;
    Overlap overlaps[OVERLAP_SLOTS]; /* a cache of dfa_threads_overlap */
    uint32_t flushes;
} Liveness;

/* A handle, for handle_free. On failure it tells the meter, and returns NULL. */
INTERNAL Liveness *liveness_new(const Nfa *nfa, Meter *meter, size_t cache_bytes);

static inline size_t liveness_bytes(const Liveness *liveness) {
    return liveness ? liveness->pool.bytes : 0;
}

/* Records what is live for matches of the scope that end with the span or, with MODE_EVERYWHERE
 * for `mode`, anywhere in it. With MODE_UNFINISHED too, whatever gets to the span's end is taken
 * to be live. Returns false on failure, which the meter holds. */
INTERNAL bool liveness_record(Liveness *liveness, const Reader *reader, Scope scope,
                              posixre_span span, Mode mode);

/* The furthest that `part`, a node within that scope, gets from `start` while staying live, up to
 * `limit`. */
INTERNAL size_t liveness_longest(Liveness *liveness, const Reader *reader, Scope part, size_t start,
                                 size_t limit);

/* Whether a match can be finished from this address and position. */
INTERNAL bool liveness_holds(Liveness *liveness, const Reader *reader, uint32_t address,
                             size_t position);

/* The same from the start of `stretch`, by a way that takes a character before it leaves that. */
INTERNAL bool liveness_advances(Liveness *liveness, const Reader *reader, Scope stretch,
                                size_t position);

/* The nearest live end of `part`, which is live at `start`. Whether it may end just there is for
 * the caller to say. */
INTERNAL size_t liveness_shortest(Liveness *liveness, const Reader *reader, Scope part,
                                  size_t start, bool may_be_empty);

#endif

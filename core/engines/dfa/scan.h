/* Running the DFA over text. After a failure, which the meter holds, results mean nothing. */
#ifndef POSIXRE_ENGINES_DFA_SCAN_H
#define POSIXRE_ENGINES_DFA_SCAN_H

#include "engines/dfa/dfa.h"
#include "engines/reader.h"

typedef struct ForwardScan {
    /* What to do. */
    Scope scope;
    Mode mode;         /* MODE_EVERYWHERE if wanted; MODE_SKIP_LOOPS too if `limit` is the end */
    size_t limit;      /* the match ends here at the latest */
    size_t idle_after; /* give up if no match is under way at a position past this */
    size_t starts_end; /* unless it is 0, matches that start here or later may be passed over */
    bool earliest;     /* stop at the first end of any match, not the best */

    /* What was found. */
    size_t end;      /* POSIXRE_UNSET for no match */
    size_t origin;   /* no match starts before this */
    bool at_origin;  /* the match is known to start there */
    size_t position; /* how far the text was read */
} ForwardScan;

INTERNAL void dfa_scan_forward(Dfa *dfa, const Reader *reader, size_t start, ForwardScan *scan);

/* After a step that gave STATE_LOOP, passes over more characters that the state loops on. */
INTERNAL size_t dfa_skip_loop(Dfa *dfa, const Reader *reader, State state, size_t position,
                              size_t limit);
INTERNAL size_t dfa_skip_loop_back(Dfa *dfa, const Reader *reader, State state, size_t position,
                                   size_t floor);

/* Goes back through the starts of the matches that end with the span, and stops at the first that
 * is at `enough` or before. Returns the last that it came to within the span, or POSIXRE_UNSET.
 * `mode` may be MODE_SKIP_LOOPS if `enough` is the span's start. */
INTERNAL size_t dfa_scan_backward(Dfa *dfa, const Reader *reader, Scope scope, posixre_span span,
                                  size_t enough, Mode mode);

/* Whether the scope matches exactly this span. */
INTERNAL bool dfa_matches_span(Dfa *dfa, const Reader *reader, Scope scope, posixre_span span);

/* The contexts of a position, as far as the pattern reads them. Most patterns read none. */
static ALWAYS_INLINE Context dfa_context_before(const Reader *reader, size_t position,
                                                posixre_encoding encoding) {
    Context used = reader->analysis->tree.contexts;
    return used ? context_before_as(reader, position, encoding) & used : 0;
}

static ALWAYS_INLINE Context dfa_context_after(const Reader *reader, size_t position,
                                               posixre_encoding encoding) {
    Context used = reader->analysis->tree.contexts;
    return used ? context_after_as(reader, position, encoding) & used : 0;
}

/* As dfa_compute and dfa_step, for the character at `position`. */
static inline State dfa_compute_at(Dfa *dfa, const Reader *reader, State state, uint32_t class,
                                   size_t position) {
    return dfa_compute(dfa, reader->meter, state, class, is_final_lf(reader, class, position));
}

static ALWAYS_INLINE State dfa_step_at(Dfa *dfa, const Reader *reader, State state, uint32_t class,
                                       size_t position) {
    State next = (dfa->table.items + class)[state];
    return LIKELY(next != STATE_UNKNOWN) ? next
                                         : dfa_compute_at(dfa, reader, state, class, position);
}

/* Notes that steps through states which have outgrown the processor's cache take longer. They
 * may keep to a few, but the end of a stretch reads a header, which is seldom near. */
static inline void dfa_weigh_steps(const Dfa *dfa, Meter *meter, Mode mode, size_t steps) {
    enum {
        CACHED_WORDS = 1 << 17,
        WORDS_TO_DOUBLE = 1 << 18, /* with so many more, a step takes twice as long */
        HEADER_MISS_COST = 8
    };
    size_t words =
        mode & MODE_ALL_MEMBERS ? dfa->listing_words : dfa->table.count - dfa->listing_words;
    if (UNLIKELY(words > CACHED_WORDS)) {
        uint64_t excess = smaller(words - CACHED_WORDS, WORDS_TO_DOUBLE);
        meter->discount -= (steps + HEADER_MISS_COST) * excess / WORDS_TO_DOUBLE;
    }
}

#endif

/* Successive matches: where each search resumes, which empty matches count, and linear time.
 *
 * Searching again and again can be quadratic. On a run of capitals, `.*[^A-Z]|[A-Z]` reads to the
 * end of the text before it settles for one letter, each time. So once the text read past the ends
 * of matches exceeds a multiple of the subject, the cursor records what is live in all the rest of
 * it, and from then on reads nothing in vain. */
#ifndef POSIXRE_STRATEGY_CURSOR_H
#define POSIXRE_STRATEGY_CURSOR_H

#include "engines/runs.h"
#include "strategy/search.h"

typedef struct Cursor {
    Search search;
    size_t position;     /* where the next search starts; past the end when there is none */
    size_t previous_end; /* of the last match, if an empty one may not follow it; else unset */
    bool keep_empty;
    size_t allowance; /* the overrun at which the cursor turns to live states */
    Liveness *live; /* NULL until then; its own, since the matcher may serve others between steps */
    RunBlock runs;
    bool start_will_do; /* through live states, a match may be given as one unit long */
    SetState *set_state;
    size_t set_cost; /* of a set's single searches, while it has no such state */
} Cursor;

/* Fails only with EINVAL. The cursor then needs search_attach, and in the end cursor_end. */
INTERNAL posixre_status cursor_begin(Cursor *cursor, const posixre_pattern *pattern,
                                     const posixre_text *subject, size_t start, unsigned flags);
INTERNAL void cursor_end(Cursor *cursor);

/* As search_attach. Another matcher may scan for another cut, and then the candidates are no use.
 */
static inline void cursor_attach(Cursor *cursor, posixre_matcher *matcher) {
    Search *search = &cursor->search;
    search_attach(search, matcher, cursor->position);
    if (search->prefilter && search->prefilter->cut != search->cut) {
        search->cut = search->prefilter->cut;
        search->candidates = (Block){0, 0, 0};
    }
}

/* Whether it has read more in vain than it may. */
static inline bool cursor_has_overrun(const Cursor *cursor) {
    return cursor->search.overrun > cursor->allowance;
}

/* Gives the best match from the cursor's position on, if a glance is allowed and is enough. */
INTERNAL bool cursor_glance(const Cursor *cursor, posixre_span *spans, size_t span_count);

/* Takes the next match if it is a run in the block that has been read ahead, which needs no
 * matcher. */
static ALWAYS_INLINE bool cursor_take_near(Cursor *cursor, const posixre_pattern *pattern,
                                           posixre_span *match) {
    bool is_near = runs_find_near(&pattern->run, &cursor->runs, cursor->position, match);
    cursor->position = is_near ? match->end : cursor->position;
    return is_near;
}

/* The first match from `from` on, whatever came before; otherwise as search_find. */
INTERNAL bool cursor_find(Cursor *cursor, size_t from, posixre_span *spans, size_t span_count);

/* `span_count` is from one to the groups plus one. A failure leaves the cursor where it was. */
INTERNAL posixre_status cursor_next(Cursor *cursor, posixre_span *spans, size_t span_count);

#endif

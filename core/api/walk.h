/* Successive matches: where each search resumes, which empty matches count, and linear time.
 *
 * Searching again and again can be quadratic. On a run of capitals, `.*[^A-Z]|[A-Z]` reads to the
 * end of the text before it settles for one letter, each time. So once the text read past the ends
 * of matches exceeds a multiple of the subject, the walk records what is live in all the rest of
 * it, and from then on reads nothing in vain. */
#ifndef POSIXRE_API_WALK_H
#define POSIXRE_API_WALK_H

#include "match/search.h"

/* A call that needs spans of its own allocates them only if they are more than this. */
enum {
    SPANS_ON_STACK = 16
};

typedef struct Walk {
    Search search;
    size_t position;     /* where the next search starts; past the end when there is none */
    size_t previous_end; /* of the last match, if an empty one may not follow it; else unset */
    bool keep_empty;
    size_t allowance; /* the overrun at which the walk turns to live states */
    Liveness *live; /* NULL until then; its own, since the matcher may serve others between steps */
} Walk;

/* Fails only with EINVAL. The walk then needs search_attach, and in the end walk_end. */
INTERNAL posixre_status walk_begin(Walk *walk, const posixre_pattern *pattern,
                                   const posixre_text *subject, size_t start, unsigned flags);
INTERNAL void walk_end(Walk *walk);

/* `span_count` is from one to the groups plus one. A failure leaves the walk where it was. */
INTERNAL posixre_status walk_next(Walk *walk, posixre_span *spans, size_t span_count);

#endif

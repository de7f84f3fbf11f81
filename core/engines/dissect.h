/* Finding the groups of a known match. */
#ifndef POSIXRE_ENGINES_DISSECT_H
#define POSIXRE_ENGINES_DISSECT_H

#include "engines/dfa/liveness.h"

/* Its owner sets the first two fields. The rest are made when needed, with the DFA's allocator. */
typedef struct Dissector {
    Dfa *dfa;
    bool use_facts; /* place groups by lengths and characters, where those decide */
    struct Task *tasks;
    Liveness *liveness; /* a handle, which the owner frees */
} Dissector;

/* Given a match in spans[0], of a pattern with no back-reference, fills in the other spans. With
 * minimal repeats they are those of the best way to that very end, as for a whole match. */
INTERNAL void dissect_groups(Dissector *dissector, const Reader *reader, posixre_span *spans,
                             size_t span_count);

/* For a pattern with minimal repeats, finds the end of the match from `start` as well. `liveness`
 * is of the whole pattern with any end. Returns false on failure, or if that is unfinished and
 * does not settle the match. */
INTERNAL bool dissect_match(Dissector *dissector, const Reader *reader, Liveness *liveness,
                            size_t start, posixre_span *spans, size_t span_count);

/* Records in the dissector's own liveness, which is good until its next use. NULL on failure. */
INTERNAL Liveness *dissector_record(Dissector *dissector, const Reader *reader, Scope scope,
                                    posixre_span span, Mode mode);

#endif

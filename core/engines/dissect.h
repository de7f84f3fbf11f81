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

/* Given a match in spans[0], of a pattern with no back-reference, fills in the other spans. */
INTERNAL void dissect_groups(Dissector *dissector, const Reader *reader, posixre_span *spans,
                             size_t span_count);

#endif

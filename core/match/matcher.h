/* A matcher: all that is learnt or allocated while searching, made when it is first needed. */
#ifndef POSIXRE_MATCH_MATCHER_H
#define POSIXRE_MATCH_MATCHER_H

#include "match/liveness.h"
#include "match/pattern.h"
#include "match/scanner.h"
#include "match/tuning.h"

struct posixre_matcher {
    Pool pool;
    const posixre_pattern *pattern;
    Tuning tuning;
    const Kernels *kernels;
    Meter meter;
    Pages pages;

    /* The shortcuts that apply to this pattern and are not switched off. */
    bool starts_anchored, ends_anchored, has_chain, has_runs;

    size_t heat;    /* about how many code units have been searched without a scanner */
    unsigned plans; /* bit n is set once a scanner has been considered for encoding n */
    Scanner *scanners[ENCODING_COUNT];

    struct Task *tasks; /* of groups.c */
    Liveness *liveness;
    struct Stacks *backtracker;
    Dfa dfa;
};

static inline bool matcher_uses(const posixre_matcher *matcher, Shortcut shortcut) {
    return !(matcher->tuning.disabled & shortcut);
}

#endif

/* A matcher: a strategy, and all that the engines learn or allocate while they follow it. */
#ifndef POSIXRE_STRATEGY_MATCHER_H
#define POSIXRE_STRATEGY_MATCHER_H

#include "engines/backtrack/backtrack.h"
#include "engines/dissect.h"
#include "engines/prefilter/prefilter.h"
#include "strategy/strategy.h"

/* See screen.h. */
typedef enum Screen {
    SCREEN_BY_DFA,
    SCREEN_BY_PREFILTER,
    SCREEN_GREEDILY,
    SCREEN_COUNT
} Screen;

/* The head of what a matcher or a cursor holds for a set. It must be freed without the set. */
typedef struct SetState {
    Pool pool;
    void (*free)(struct SetState *state);
    size_t other_bytes; /* that it holds outside its pool */
} SetState;

static inline void set_state_free(SetState *state) {
    if (state) {
        state->free(state);
    }
}

static inline size_t set_state_bytes(const SetState *state) {
    return state ? state->pool.bytes + state->other_bytes : 0;
}

/* The same pattern with more flags, for searching many lines at once: see lines/selector.h. */
typedef struct Twin {
    unsigned flags;
    bool is_too_large;
    size_t lines;                /* that have been searched one by one for want of it */
    float line_cost, line_units; /* decaying sums, over all that are searched one by one */
    Credit credit;               /* below zero, what lines are to cost before its next turn */
    unsigned losses;
    posixre_pattern *pattern;
    posixre_matcher *matcher;
} Twin;

/* How a prefilter has done as a screen. */
typedef struct PlanRecord {
    Prefilter *plan; /* while another is on trial in its place; else NULL */
    posixre_encoding encoding;
    size_t alarms, quiet_lines;
} PlanRecord;

struct posixre_matcher {
    Pool pool;
    const posixre_pattern *pattern;
    Tuning tuning;
    SetState *set_state; /* made when it is first needed */
    Strategy strategy;
    const Kernels *kernels;
    Liberties liberties;
    bool shuns_gaps; /* in its plans, since it has found a match across a lazy one */
    uint32_t named;  /* see Reader */
    Meter meter;
    Pages pages;

    Context edge_context; /* at each end of a subject, as far as the pattern reads it */
    int dfa_screen_worth; /* the steps that it may take before another way would be quicker */
    Credit credit_to_go_first, credit_for_groups; /* of the greedy engine */
    Credit screen_credits[SCREEN_COUNT];
    Credit credit_of_first_character; /* to give the greedy screen its starts */
    Credit credit_to_glance;          /* between successive matches */
    Credit credit_to_refuse;          /* candidates, at a glance */

    size_t units_seen; /* about how much has been searched without a prefilter */
    /* By encoding: a prefilter is planned for a subject this long. It is 0 until the first is. */
    size_t plan_from[ENCODING_COUNT];
    Prefilter *prefilters[ENCODING_COUNT];
    PlanRecord first_plan;
    Credit credit_of_plan; /* once false alarms have spent it, plans are wary */
    size_t quiet_lines;    /* that the screen has refused since the last of those */

    /* The greedy screen keeps its reader while subjects come in one encoding. */
    Reader screen_reader;
    size_t screened_encoding; /* ENCODING_COUNT until there is one */
    Guesses guesses;

    Twin twin;
    Dissector dissector;
    Backtracker backtracker;
    Dfa dfa;
};

/* Completes a reader that has been begun. */
static inline void matcher_lend(posixre_matcher *matcher, Reader *reader) {
    reader->meter = &matcher->meter;
    reader->pages = &matcher->pages;
    reader->kernels = matcher->kernels;
    reader->liberties = &matcher->liberties;
    reader->guesses = &matcher->guesses;
    reader->named = &matcher->named;
}

/* In the union of a set: the member of the last match, or UINT32_MAX if no engine has noticed. It
 * must have been forgotten before that search. */
static inline uint32_t matcher_member(const posixre_matcher *matcher) {
    return matcher->named ? matcher->named - 1 : dfa_shown_member(&matcher->dfa);
}

static inline void matcher_forget_member(posixre_matcher *matcher) {
    matcher->named = matcher->dfa.shown_by = 0;
}

INTERNAL bool matcher_stop_interpreting(posixre_matcher *matcher);

/* If the pattern is deferred, or was when the matcher was made, sets both up for every engine.
 * Returns false on failure, which the meter holds. */
static inline bool matcher_make_ready(posixre_matcher *matcher) {
    return LIKELY(matcher->strategy.route != ROUTE_INTERPRETED) ||
           matcher_stop_interpreting(matcher);
}

/* Plans a prefilter for the text's encoding, if the matcher has seen enough to repay that. It
 * counts the starts that a search is about to try. */
INTERNAL void matcher_consider_prefilter(posixre_matcher *matcher, const posixre_text *text,
                                         posixre_span starts);

#endif

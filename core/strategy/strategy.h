/* Which path a search takes. Every choice among the engines is made here or in strategy.c, and
 * search.c only follows. */
#ifndef POSIXRE_STRATEGY_STRATEGY_H
#define POSIXRE_STRATEGY_STRATEGY_H

#include "strategy/pattern.h"
#include "strategy/tuning.h"

/* How the bounds of a match are found. */
typedef enum Route {
    ROUTE_ANCHORED,    /* at the start alone */
    ROUTE_BACKWARD,    /* by the DFA, from the end */
    ROUTE_EVERY_START, /* by trying each in turn */
    ROUTE_FORWARD      /* by the DFA, from the prefilter's candidates if there is one */
} Route;

typedef struct Strategy {
    Route route;
    bool onepass;               /* it is tried first, wherever a start is known */
    bool runs;                  /* successive matches are the runs of one set */
    bool prefilter;             /* one is planned, once enough text has been seen */
    bool prefilter_at_any_cost; /* even one that stops more often than the DFA would */
    bool dfa_first;             /* the DFA narrows the search before the backtracker starts */
    bool skips_loops;           /* the DFA leaves a state that loops by a vector scan */
    bool known_start;           /* no backward scan, if the DFA knows where the match began */
    bool always_live;           /* successive matches go through live states from the first */
    size_t planning_delay;      /* in code units */
} Strategy;

INTERNAL Strategy strategy_choose(const posixre_pattern *pattern, const Tuning *tuning);

/* The choices that wait for the text. Amounts are in code units, or in the time that the DFA takes
 * to read one. */
enum {
    PLANNING_COST = 8192, /* a prefilter is planned once the DFA has read this much */
    SEARCH_COST = 32,     /* what each call adds to that */

    /* A prefilter has credit: it earns what it skips, and pays for each candidate. */
    FULL_CREDIT = 512,
    CANDIDATE_COST = 8,
    PREFILTER_REST = 16384, /* the DFA reads this much alone when the credit is gone */
    CHEAP_FAILURE = 64,     /* a one-pass attempt that fails this soon may be made again */

    /* Once searches have read this far past the ends of their matches, a cursor turns to live
     * states: the factor times the subject, and the slack. */
    OVERRUN_FACTOR = 4,
    OVERRUN_SLACK = 4096,

    /* Back-references. The default budget is the base, and so many steps for each code unit. */
    BASE_BUDGET = 1 << 25,
    BUDGET_PER_UNIT = 1024,
    ONEPASS_DISCOUNT = 32,   /* that engine reads this much for one step of the budget */
    STEPS_BEFORE_MEMO = 4096 /* an attempt that ends sooner would not repay the lookups */
};

#endif

/* Which path a search takes. Every choice among the engines is made here or in strategy.c, and
 * the rest only follows. */
#ifndef POSIXRE_STRATEGY_STRATEGY_H
#define POSIXRE_STRATEGY_STRATEGY_H

#include "engines/prefilter/prefilter.h"
#include "strategy/pattern.h"
#include "strategy/tuning.h"

/* How the bounds of a match are found. */
typedef enum Route {
    ROUTE_ANCHORED,    /* at the start alone */
    ROUTE_BACKWARD,    /* by the DFA, from the end */
    ROUTE_WORDS,       /* in the dictionary of a list of words, if there is no prefilter */
    ROUTE_EVERY_START, /* by trying each in turn */
    ROUTE_FORWARD,     /* by the DFA, from the prefilter's candidates if there is one */
    ROUTE_INTERPRETED  /* on the tree, while the pattern is deferred */
} Route;

/* When the greedy engine goes before the others. Each includes those above it. */
typedef enum GreedyUse {
    GREEDY_NEVER,
    GREEDY_FOR_GROUPS,
    GREEDY_FIRST,         /* also for bounds alone, wherever a start is known */
    GREEDY_AT_EVERY_START /* that a candidate allows, and not only at the earliest */
} GreedyUse;

typedef struct Strategy {
    Route route;
    GreedyUse greedy;
    PrefilterUse prefilter_use;
    bool matches_once;    /* at the start of the subject alone */
    bool finds_own_end;   /* it has minimal repeats, so the DFA tells only where a match starts */
    bool takes_shortest;  /* but its end is then the first that the DFA meets */
    bool ends_for_good;   /* and any earlier start that got so far would have ended there too */
    bool notes_settled;   /* in a stream, where a survey would be costly; see settling.h */
    bool is_one_pass;     /* the greedy engine wastes nothing, and keeps no accounts */
    bool greedy_suffices; /* it goes first, is seldom unsure, and has no budget to keep */
    bool spares_slow_dfa; /* the DFA would keep making states, so greedy waste is forgiven */
    bool seeks_groups_at_every_start; /* since after the DFA it would have to run anyway */
    bool runs;                        /* successive matches are the runs of one set */
    bool glances_ahead;               /* or else each is first looked for by a glance */
    bool glances_at_starts;           /* a glance may refuse the start that a candidate gives */
    bool glances_save_steps; /* the greedy engine has forks, and an action for every character or
                                two */
    bool prefilter;          /* one is planned, once enough text has been seen */
    bool dfa_first;          /* the DFA narrows the search before the backtracker starts */
    bool skips_loops;        /* the DFA leaves a state that loops by a vector scan */
    bool known_start;        /* no backward scan, if the DFA knows where the match began */
    bool always_live;        /* successive matches go through live states from the first */
    bool screens_by_dfa, screens_by_prefilter;
    bool screens_near_starts;   /* the greedy screen tries a few, and not only the first */
    ClassMask groupless_starts; /* a match that begins with one of these sets no group */
    size_t screened_spans;      /* for up to so many, the DFA's screen finds a match's bounds too */
    size_t fewest_for_greedy_screen; /* it is for calls that want so many spans, or more */
    size_t shortest;                 /* fewer code units hold no match */
    size_t planning_delay;           /* in code units */
    size_t cold_until;               /* and so much is searched by the greedy engine alone */
    size_t first_window, first_survey;
} Strategy;

INTERNAL Strategy strategy_choose(const posixre_pattern *pattern, const Tuning *tuning);

/* The choices that wait for the text. Amounts are in code units, or in the time that the DFA takes
 * to read one. */
enum {
    PLANNING_COST = 4096, /* a prefilter is planned once the DFA has read this much */
    COLD_TEXT = 160,      /* and the DFA is not begun for less */
    SEARCH_COST = 32,     /* what each call adds to that */
    /* A plan from a subject that is shorter than one of these is made again on one that is not. */
    SCANT_SAMPLE = 32,
    AMPLE_SAMPLE = 2048,

    /* What each shortcut earns and pays: see base/credit.h. A prefilter earns what it skips, and
     * pays for each start that fails. */
    CANDIDATE_COST = 8,
    GREEDY_SPEED = 4,   /* that engine reads this much in the time of one */
    COUNTED_SPEED = 16, /* or this much, where counted runs keep the DFA making states */
    VECTOR_SPEED = 32,  /* and a prefilter this much */
    /* When the credit is gone, the DFA reads so much alone: twice as much each time, since one
     * burst of candidates says little of the rest. */
    FIRST_PREFILTER_REST = 1024,
    PREFILTER_REST = 16384,

    /* The greedy engine earns the text that it read, and pays for its waste. */
    WEIGHT_OF_GROUPS = 4,
    WASTE_WEIGHT = 2,
    UNSURE_COST = 32,

    /* A screen or a glance earns the search that it spares, and pays for what it reads. */
    SETUP_COST = 14,
    SCAN_COST = 5,          /* of the prefilter, on a line */
    MISS_COST = 14,         /* of a start that the prefilter would have spared */
    FALSE_ALARM_COST = 12,  /* where a wary plan would cost 1 more for each line */
    FIRST_SCREEN_DELAY = 8, /* in calls */
    LONGEST_GLANCE = 40,
    SCREENED_STARTS = 4,
    LONGEST_SCREENED = 1024, /* an anchored search would not read so far */

    LONGEST_CONFINED_PREFIX = 4096, /* with more before a cut, a search is not confined at all */

    /* Once searches have read this far past the ends of their matches, a cursor turns to live
     * states: the factor times the subject, and the slack. */
    OVERRUN_FACTOR = 4,
    OVERRUN_SLACK = 4096,

    /* A walk for minimal repeats reads twice as far as the earliest end, and this much more. If
     * that does not settle the match, it reads so many times as far. */
    FIRST_WINDOW = 32,
    WINDOW_GROWTH = 4,

    FIRST_SURVEY = 512, /* a stream's frontier goes back so far before it asks the prefilter */

    /* Back-references. The default budget is the base, and so many steps for each code unit. */
    BASE_BUDGET = 1 << 28,
    BUDGET_PER_UNIT = 1024,
    GREEDY_DISCOUNT = 32,    /* that engine reads this much for one step of the budget */
    STEPS_BEFORE_MEMO = 4096 /* an attempt that ends sooner would not repay the lookups */
};

#endif

/* The greedy engine's program: the pattern as a row of actions, each of which takes as much text at
 * a time as it can. `([a-z]+)( is)?$` is
 *
 *     2: run [a-z]   3: fork   4: text " is"   5: jump   assert $   accept
 *
 * The numbers are slots, in which an action first notes the position: group n starts at 2n and ends
 * at 2n + 1. A fork and a run each know, by the next character, which of their ways may lead on. */
#ifndef POSIXRE_ENGINES_GREEDY_PROGRAM_H
#define POSIXRE_ENGINES_GREEDY_PROGRAM_H

#include "analysis/analysis.h"
#include "vector/kernels.h"

#define ALL_CLASSES (~(ClassMask)0)

enum {
    MOST_GREEDY_GROUPS = 126,
    LONGEST_TEXT_ACTION = 16,
    TEXT_PADDING = sizeof(uint64_t),
    LONGEST_SETS_ACTION = 6,
    MOST_GAPS = 16,
    FAR_REACH = UINT16_MAX
};

typedef enum ActionKind {
    ACTION_TEXT, /* `count` ASCII characters */
    ACTION_RUN,  /* as many of `set` as there are, up to `count`; one at least unless `optional` */
    ACTION_LOOSE_RUN, /* the same, where fewer might do */
    ACTION_FORK,      /* go `first` actions on and, failing that, `second` */
    ACTION_SETS,      /* one character of each of `count` sets */
    ACTION_COUNT,     /* exactly `count` of `set` */
    ACTION_JUMP,      /* go `first` actions on */
    ACTION_ASSERTION,
    ACTION_ACCEPT, /* in the union of a set, `count` is the member, plus one */
    ACTION_LAZY,   /* as few as will do, up to `count`: all of `set`, and of `stops` if need be */
    ACTION_REFERENCE, /* the text of the group that starts at `slot`; `count` is its node */
    ACTION_LAST,      /* the group at `slot` is the character just taken */
    ACTION_CLEAR      /* unset `count` slots from `slot` on, as an iteration begins */
} ActionKind;

/* Where a run may end, if it can give characters back. retreat.h explains gaps. */
typedef struct Retreat {
    ClassMask before; /* it may end just before one of these */
    AsciiPair others; /* as much as a vector can tell of the places where it may not */
    uint32_t rest;    /* the fewest characters that a match has after it */
    uint32_t reach;   /* and the most */
    uint8_t gap;      /* its number among the gaps, from 1; 0 for any other run */
    bool is_plain;    /* its run hides no end of a match, and no other gap bears on where it ends */
    const struct Action *earlier; /* of a gap or landmark: the one before it, or NULL */
} Retreat;

/* Both ways of a fork begin with the same run, as in `([a-z]+_)*[a-z]+=`. So the next character
 * cannot decide between them, but the one after the run may. */
typedef struct SharedRun {
    const struct Action *run; /* either's */
    ClassMask sequels[2]; /* the first way, and the second, may go on, or accept, before these */
    bool first_finishes;  /* it may accept with no character after the run */
} SharedRun;

/* Which is the better, if two ways from one fork or run give matches. Each is a bit or none. */
typedef enum Ranking {
    /* The longer match wins, and these say which does if they end alike. */
    RANKED_IN_ORDER = 1,  /* the earlier way */
    RANKED_BY_GROUPS = 2, /* the later end of an enclosing group, outermost first; else as above */
    RANKED_UNKNOWN = 4,   /* it also depends on the ends of iterations, which are not kept */
    /* The earlier way, whatever the lengths: where the later can give no longer match, or with
     * minimal repeats, where the match's length counts only in the pattern's last part. */
    RANKED_FIRST = 0,
    RANKED_IN_DOUBT = 8,  /* with minimal repeats, either may be */
    RANKED_BY_MEMBER = 16 /* in the union of a set: the longer, and then the lower member */
} Ranking;

typedef struct Action {
    uint8_t kind;
    bool optional;
    bool passes_an_end; /* of a run: a shorter one might have ended a match */
    /* In a repeat of more than one iteration: where the outermost's slots begin, which run up to
     * `later_slots`. Elsewhere 0. */
    uint8_t loop_slots;
    uint8_t ranking;     /* of a fork or run */
    uint8_t group;       /* of a fork or run: the innermost around it */
    uint8_t later_slots; /* of a fork or run: the first of the groups that lie wholly after it */
    uint8_t note;        /* the slot; 0 is spare */
    uint32_t count;
    bool opens;            /* of a lazy run: it can take anything, and no way leads round it */
    uint8_t surplus;       /* of a loose run: it always gives back just so many characters */
    uint8_t ordinal;       /* of a run: its place in Guesses, which it may share */
    bool spans_iterations; /* of a run: each of its characters is an iteration of a loop */
    union {
        struct {
            /* Each unit must have (unit | ignored) == value. Before the first, a word passes
             * anything. */
            uint8_t ignored[TEXT_PADDING + LONGEST_TEXT_ACTION];
            uint8_t values[TEXT_PADDING + LONGEST_TEXT_ACTION];
        } text;
        struct {
            ClassMask set;
            ClassMask stops; /* a run is given back only to just before one of these */
            union {
                Retreat *retreat; /* of a greedy run that has `stops`, a landmark, or the first */
                Fingerprint
                    *sequel; /* of the text after a lazy run that can take anything; or NULL */
            };
            AsciiSet scan;        /* as much of the set as a vector can test */
            bool meets_last_test; /* only an assertion follows, so it ends where that last holds */
            bool takes_all;
            bool takes_most;    /* the space and all beyond ASCII */
            uint32_t last_lane; /* the bit for `count`, or for SHORT_RUN if that is less */
        };
        struct {
            int16_t first, second;
            uint16_t reach; /* the second way takes no more characters than this, or FAR_REACH */
            bool first_finishes, second_finishes; /* it may accept with no character more */
            ClassMask enters;                     /* the first way may lead on from these */
            ClassMask continues;                  /* and then from these */
            ClassMask takes;                      /* the second may take these */
            ClassMask ends;                       /* or accept before these */
            const SharedRun *shared;              /* or NULL */
        } fork;
        ClassMask sets[LONGEST_SETS_ACTION];
        uint32_t slot;
        Assertion assertion;
    };
} Action;

_Static_assert(sizeof(Action) <= 64, "an action fits a cache line");

static inline const Action *after_assertion(const Action *action) {
    return action + (action->kind == ACTION_ASSERTION);
}

static inline const Action *after_jumps(const Action *action) {
    while (action->kind == ACTION_JUMP) {
        action += action->fork.first;
    }
    return action;
}

typedef struct GreedyProgram {
    Action *actions;            /* NULL if the engine cannot take the pattern */
    const Action *last_bounded; /* of the gaps and landmarks: see retreat.h */
    uint32_t length;
    uint16_t after_opening; /* the action after the last lazy run that opens and has a sequel */
    AsciiPair no_starts;    /* as much as a vector can tell of the places where no match begins */
    bool opens_with_caret;  /* an action that the start of most subjects spares */
    bool latest_is_longest; /* of two matches, the one whose last gap ends later is no shorter */
    /* What the strategy asks. */
    bool has_minimal_repeat;
    bool has_tight_loop;  /* one that goes round for every character or two */
    uint32_t ambiguities; /* the forks and runs that the next character does not always decide */
    uint32_t forks;
} GreedyProgram;

/* The innermost group around another. A byte for each follows the actions. */
static inline size_t parent_group(const GreedyProgram *program, size_t group) {
    return ((const uint8_t *)(program->actions + program->length))[group];
}

/* Allocates in the tree's pool, and needs its ranges. `flags` are the pattern's. Returns false only
 * if memory runs out. */
INTERNAL bool greedy_compile(GreedyProgram *program, const Analysis *analysis, unsigned flags);

/* Gives a run, whose `count` is set, its characters. */
INTERNAL void greedy_describe_run(Action *run, const Alphabet *alphabet, ClassMask set);

/* The last step of compiling: fills in what each fork and run knows of the actions after it. */
INTERNAL bool greedy_prune(GreedyProgram *program, const Analysis *analysis, bool shares_runs);

#endif

/* The backtracker's memory. What remains to be done after a goal is a linked list of goals, the
 * ways not yet tried are a stack of choices, and a trail undoes changes to the groups. All are on
 * the heap, so no text can overflow the C stack, and a loop that leaves no choice does not grow
 * them.
 *
 * A push that fails tells the meter. The machine then takes no further step, so nothing checks. */
#ifndef POSIXRE_ENGINES_BACKTRACK_STACKS_H
#define POSIXRE_ENGINES_BACKTRACK_STACKS_H

#include "base/meter.h"
#include "engines/backtrack/memo.h"
#include "engines/backtrack/scans.h"

enum {
    BASE_STACK_BYTES = 256 << 20,
    STACK_BYTES_PER_UNIT = 512,
    KEPT_STACK_BYTES = 256 << 10
};

/* So that the stacks can be counted in 32 bits. */
#define MOST_STACK_BYTES (UINT64_C(1) << 35)

typedef enum GoalKind {
    GOAL_NODE, /* match `node` from its child or iteration `index` on; the last began at `mark` */
    GOAL_ITERATE, /* the same for a repeat, without the choice to stop */
    GOAL_AGAIN,   /* and as it is stored, to follow an iteration that is not the last */
    GOAL_PART,    /* match `node` as a child whose end is open */
    GOAL_CLOSE,   /* the group `node`, which began at `mark`, ends here */
    GOAL_COMMIT,  /* drop all but `index` choices, and `mark` ends */
    GOAL_SHORTEN, /* give back the end of a run that may not end before `mark` */
    GOAL_COLLECT, /* note a child's end; it began with `index` choices */
    /* All the ends of `node` are collected, from `mark` on in Stacks.ends, since step `serial`. */
    GOAL_SORT,
    GOAL_NEXT_END, /* try the best of those, up to `end` there, that is left */
    GOAL_SIFT,     /* as GOAL_OFFER, for a child whose ends are being sifted */
    GOAL_SIFTED,   /* the best end that passed is `mark`, and none is beyond `end` */
    GOAL_REFUTED,  /* a lookahead has failed */
    /* The next branch of `node` to make an offer is `index`. The best so far, of branch `serial`,
     * ends at `mark`. For a repeat, the one offer is that of another iteration. */
    GOAL_BIDDING,
    GOAL_OFFER,   /* a branch ends here; its bidding is the last of `index` choices */
    GOAL_OFFERED, /* and the rest can match */
    GOAL_ACCEPT
} GoalKind;

/* Bit n is for group n, up to MOST_REFERENCED. */
typedef uint16_t GroupMask;

typedef struct Goal {
    uint8_t kind;     /* a GoalKind, which gives the other fields their meaning */
    bool exact : 1;   /* the node must reach `end`; otherwise it must not pass it */
    bool ordered : 1; /* it is not exact, but its ways are tried from the best on */
    GroupMask needs;  /* of a stored goal: see groups_needed */
    uint32_t node, index;
    uint32_t next; /* the goal that follows, in Stacks.goals */
    size_t end, mark;
    uint64_t serial; /* of a stored goal; only one that asks the same ever has it again */
} Goal;

typedef struct Choice {
    Goal goal;
    size_t position;
    uint32_t goal_count, trail_count;
} Choice;

typedef struct Undo {
    size_t group;
    posixre_span span;
} Undo;

typedef struct Capture {
    posixre_span span;
    posixre_span unique; /* a text that has no copy after it, and so neither has a longer one */
    size_t undo;         /* where in the trail it was last saved, if that entry is still there */
} Capture;

typedef struct Stacks {
    Pool *pool;
    Meter *meter;
    ARRAY(Goal) goals;
    ARRAY(Choice) choices;
    ARRAY(Undo) trail;
    ARRAY(size_t) ends;
    uint64_t most_bytes;
    Memo serials, visits;
    GroupMask *referred;        /* by node: the groups that it has references to */
    GroupMask *referred_onward; /* beside Tree.children: the same, for a child and those after it */
    Scans scans;
    uint64_t serial;
    uint64_t commit_serial; /* of each GOAL_COMMIT, until one is reached and drops choices */
    uint64_t credit;        /* the steps that may go on find_unique_end */
    Capture groups[];
} Stacks;

static inline size_t stacks_bytes(const Stacks *stacks) {
    return stacks->goals.capacity * sizeof(Goal) + stacks->choices.capacity * sizeof(Choice) +
           stacks->trail.capacity * sizeof(Undo) + stacks->ends.capacity * sizeof(size_t);
}

#define STACKS_PUSH(stacks, array, item)                                                           \
    ((stacks)->array.count == (stacks)->array.capacity &&                                          \
             stacks_bytes(stacks) > (stacks)->most_bytes / 2                                       \
         ? meter_fail((stacks)->meter, POSIXRE_ELIMIT)                                             \
         : ARRAY_PUSH((stacks)->pool, (stacks)->array, item) ||                                    \
               meter_fail((stacks)->meter, POSIXRE_ENOMEM))

/* NULL if there is none. */
static inline const Choice *latest_choice(const Stacks *stacks) {
    return stacks->choices.count ? &stacks->choices.items[stacks->choices.count - 1] : NULL;
}

static inline uint32_t store_goal(Stacks *stacks, Goal goal) {
    return STACKS_PUSH(stacks, goals, goal) ? (uint32_t)stacks->goals.count - 1 : 0;
}

/* Goals link only to earlier ones, so this and all after it are free unless a choice needs them. */
static inline Goal take_goal(Stacks *stacks, uint32_t index) {
    const Choice *choice = latest_choice(stacks);
    stacks->goals.count = larger(index, choice ? choice->goal_count : 0);
    return stacks->goals.items[index];
}

static inline void push_choice(Stacks *stacks, Goal goal, size_t position) {
    Choice choice = {goal, position, (uint32_t)stacks->goals.count, (uint32_t)stacks->trail.count};
    (void)STACKS_PUSH(stacks, choices, choice);
}

/* Goes back to how things were at the latest choice, and removes it. NULL if there is none. */
static inline const Choice *pop_choice(Stacks *stacks) {
    const Choice *choice = latest_choice(stacks);
    if (choice) {
        while (stacks->trail.count > choice->trail_count) {
            const Undo *undo = &stacks->trail.items[--stacks->trail.count];
            stacks->groups[undo->group].span = undo->span;
        }
        stacks->goals.count = choice->goal_count;
        stacks->choices.count--;
    }
    return choice;
}

/* A group is saved once for each choice, however often it changes. */
static inline void set_group(Stacks *stacks, size_t group, posixre_span span) {
    const Choice *choice = latest_choice(stacks);
    Capture *capture = &stacks->groups[group];
    if (choice && (capture->undo < choice->trail_count || capture->undo >= stacks->trail.count ||
                   stacks->trail.items[capture->undo].group != group)) {
        capture->undo = stacks->trail.count;
        (void)STACKS_PUSH(stacks, trail, ((Undo){group, capture->span}));
    }
    capture->span = span;
}

#define STACKS_RELEASE(stacks, array)                                                              \
    ((stacks)->array.count = 0, ARRAY_TRIM((stacks)->pool, (stacks)->array))

/* Gives back the memory, if it is much. */
static inline void stacks_shrink(Stacks *stacks) {
    if (stacks_bytes(stacks) > KEPT_STACK_BYTES) {
        STACKS_RELEASE(stacks, goals);
        STACKS_RELEASE(stacks, choices);
        STACKS_RELEASE(stacks, trail);
        STACKS_RELEASE(stacks, ends);
    }
    if (larger(stacks->serials.slot_count, stacks->visits.slot_count) > FEWEST_MEMO_SLOTS) {
        memo_clear(&stacks->serials, stacks->pool);
        memo_clear(&stacks->visits, stacks->pool);
    }
}

#endif

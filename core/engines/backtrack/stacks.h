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

enum {
    MOST_STACK_BYTES = 256 << 20,
    KEPT_STACK_BYTES = 256 << 10
};

typedef struct Goal {
    uint8_t kind; /* a GoalKind, which gives the other fields their meaning */
    bool exact;   /* the node must reach `end`; otherwise it must not pass it */
    uint32_t node, index;
    uint32_t next; /* the goal that follows, in Stacks.goals */
    size_t end, mark;
    uint64_t serial; /* of a stored goal; unlike its place, it is never used again */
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
    size_t undo; /* where in the trail it was last saved, if that entry is still there */
} Capture;

typedef struct Stacks {
    Pool *pool;
    Meter *meter;
    ARRAY(Goal) goals;
    ARRAY(Choice) choices;
    ARRAY(Undo) trail;
    ARRAY(size_t) ends;
    Memo memo;
    uint64_t serial;
    Capture groups[];
} Stacks;

static inline size_t stacks_bytes(const Stacks *stacks) {
    return stacks->goals.capacity * sizeof(Goal) + stacks->choices.capacity * sizeof(Choice) +
           stacks->trail.capacity * sizeof(Undo) + stacks->ends.capacity * sizeof(size_t);
}

#define STACKS_PUSH(stacks, array, item)                                                           \
    ((stacks)->array.count == (stacks)->array.capacity &&                                          \
             stacks_bytes(stacks) > MOST_STACK_BYTES / 2                                           \
         ? meter_fail((stacks)->meter, POSIXRE_ELIMIT)                                             \
         : ARRAY_PUSH((stacks)->pool, (stacks)->array, item) ||                                    \
               meter_fail((stacks)->meter, POSIXRE_ENOMEM))

/* NULL if there is none. */
static inline const Choice *latest_choice(const Stacks *stacks) {
    return stacks->choices.count ? &stacks->choices.items[stacks->choices.count - 1] : NULL;
}

static inline uint32_t store_goal(Stacks *stacks, Goal goal) {
    goal.serial = ++stacks->serial;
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

/* Empties the stacks, and gives back their memory if it is much. */
static inline void stacks_clear(Stacks *stacks) {
    if (stacks_bytes(stacks) > KEPT_STACK_BYTES) {
        pool_release(stacks->pool, stacks->goals.items);
        pool_release(stacks->pool, stacks->choices.items);
        pool_release(stacks->pool, stacks->trail.items);
        pool_release(stacks->pool, stacks->ends.items);
        *stacks =
            (Stacks){stacks->pool, stacks->meter, .memo = stacks->memo, .serial = stacks->serial};
    }
    stacks->goals.count = stacks->choices.count = stacks->trail.count = stacks->ends.count = 0;
}

#endif

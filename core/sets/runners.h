/* What a sweep holds, and its runners: the units that it has woken, each with how far it has read.
 */
#ifndef POSIXRE_SETS_RUNNERS_H
#define POSIXRE_SETS_RUNNERS_H

#include "sets/matchers.h"
#include "sets/queue.h"
#include "strategy/cursor.h"

#define WORDS_UNIT UINT32_MAX /* stands for the word list */

enum {
    ERRAND_COST = 4, /* for each level of the queue */
    RUNNER_COST = 32,
    FEW_RUNNER_SLOTS = 32,
    MOST_SETTLED = 16
};

typedef struct Runner {
    uint32_t unit;
    uint32_t member; /* of its match, or NO_MEMBER if that is yet to be found out */
    bool queued, begun;
    bool is_partial;    /* only the start of its match is known */
    posixre_span match; /* or unset */
    size_t cleared;     /* otherwise it has none that starts before this */
    size_t last;        /* of the starts that it has been woken for */
    Cursor cursor;      /* once begun */
} Runner;

typedef struct Sweep {
    SetState state;
    SetMatcher *matcher; /* these three are for the call in hand */
    const Reader *model;
    Race *race;
    Tactic tactic;    /* that the queue is for, or TACTIC_COUNT if it must be made anew */
    size_t origin;    /* where it was made */
    size_t position;  /* no match starts before this */
    size_t stride;    /* the shortest */
    size_t waste;     /* what parts on trial have read past the ends of their matches */
    uint64_t reserve; /* the base of the default budget, which the members share */
    Queue queue;
    PhraseLookup lookup; /* the filter's */
    ARRAY(Runner) runners;
    uint32_t *slots; /* open addressing, by unit; holds the runners, plus one */
    size_t slot_count;

    /* Matches before the position, which no other could rival. */
    uint32_t settled_count, next_settled, most_settled;
    Leader settled[MOST_SETTLED];
} Sweep;

static inline Meter *meter_of(const Sweep *sweep) {
    return &sweep->matcher->owner->meter;
}

static ALWAYS_INLINE void add_errand(Sweep *sweep, Errand errand) {
    meter_of(sweep)->steps += ERRAND_COST * (highest_bit(sweep->queue.count + 1) + (uint64_t)1);
    if (!queue_push(&sweep->queue, &sweep->state.pool, errand)) {
        meter_fail(meter_of(sweep), POSIXRE_ENOMEM);
    }
}

static inline size_t stride_from(const Sweep *sweep, size_t start, size_t shortest) {
    size_t stride = smaller((sweep->position - sweep->origin) / STRIDE_SHARE, LONGEST_STRIDE);
    return start + smaller(sweep->model->text.length - start, larger(stride, shortest));
}

INTERNAL void drop_runners(Sweep *sweep);

/* NULL if memory runs out. Making one may move the others. */
INTERNAL Runner *runner_for(Sweep *sweep, uint32_t unit);

/* Queues it at its match, or where it is to read on. With nothing left to read, it sleeps. */
INTERNAL void queue_runner(Sweep *sweep, Runner *runner);

INTERNAL void wake_for_good(Sweep *sweep, uint32_t unit);

INTERNAL void wake_members(Sweep *sweep, Slice members);

/* Looks for a unit's first match from the start of `starts` on. It may give up after their end,
 * which it moves to where it did. */
INTERNAL bool find_in_unit(Sweep *sweep, Runner *runner, posixre_span *starts, bool start_will_do,
                           posixre_span *spans, size_t span_count);

/* The runner is not queued, and has no match from the sweep's position on that it knows of. */
INTERNAL void advance_runner(Sweep *sweep, Runner *runner);

#endif

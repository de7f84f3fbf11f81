/* How a set is searched. Every choice is made here or in strategy.c, and the rest only follows.
 *
 * What is cheapest depends on the text as much as on the rules, so the first choice is only a
 * guess. The plain ways, a loop over the members and their union, are tactics too, and race.h turns
 * to one whenever it costs less. */
#ifndef POSIXRE_SETS_STRATEGY_H
#define POSIXRE_SETS_STRATEGY_H

#include "base/credit.h"
#include "sets/set.h"

/* What a call asks for. */
typedef enum Question {
    QUESTION_ANY,  /* whether there is a match */
    QUESTION_BEST, /* the leftmost-longest */
    QUESTION_EACH, /* successive matches */
    QUESTION_FIRST,
    QUESTION_ALL, /* the members that match */
    QUESTION_COUNT
} Question;

typedef enum Extent {
    EXTENT_ANCHORED,
    EXTENT_SHORT,
    EXTENT_LONG,
    EXTENT_VAST, /* searched as a long one is, but another tactic may be best */
    EXTENT_COUNT
} Extent;

/* Amounts are in steps, each the time that the DFA takes to read a code unit, or in code units. */
enum {
    ASKING_COST = 16, /* of one member or part, whatever the subject */
    RECENT_ASKS = 64, /* one that none of these was for has mostly left the processor's cache */
    RECALLING_COST = 32,
    PARTS_SHARE = 4, /* of a trial of the filter, which its parts may waste */
    WORTH_UNITS =
        8, /* of which a member alone reads each in half a step, or with a stencil all in one */
    COMPILING_COST = 2048, /* of one member, and the next for each code unit of it */
    COMPILING_COST_PER_UNIT = 64,
    QUICK_SETUP = 1 << 22, /* of a division */

    LONGEST_UNSWEPT = 48, /* for successive matches in so little, a sweep costs more to set up */
    SWEEP_SETUP = 1024,   /* with what its first matches cost */
    LONGEST_SHORT_SUBJECT = 512,
    LONGEST_LONG_SUBJECT = 1 << 14,

    /* A sweep reads ahead by a share of what it has passed, within these bounds. */
    STRIDE_SHARE = 4,
    SHORTEST_STRIDE = 64,
    HASTY_STRIDE = 1024, /* the shortest, where reading too far costs little */
    LONE_STRIDE = 8192,
    PROVEN_STRIDE = 1 << 15,
    LONGEST_STRIDE = 1 << 16,

    /* A matcher keeps the caches of those it has used of late, up to so many bytes. */
    CACHED_BYTES = 128 << 20,
    CACHED_BYTES_PER_MEMBER = 8 << 10,
    UNIT_CACHE_BYTES = 16 << 20
};

/* Gives the members their roles, and makes the divisions. If memory runs out, it returns false and
 * may be called again. */
INTERNAL bool set_divide(posixre_set *set);

INTERNAL Tactic first_tactic(const posixre_set *set, Question question, Extent extent);

/* Whether a tactic deserves a trial of so much effort, in a race that might so far have saved
 * `savings` by another. */
INTERNAL bool is_worth_a_trial(const posixre_set *set, Tactic tactic, bool in_sweep,
                               uint64_t budget, uint64_t savings);

static inline Extent extent_of(unsigned flags, size_t length) {
    return flags & (POSIXRE_ANCHORED | POSIXRE_WHOLE) ? EXTENT_ANCHORED
           : length <= LONGEST_SHORT_SUBJECT          ? EXTENT_SHORT
           : length <= LONGEST_LONG_SUBJECT           ? EXTENT_LONG
                                                      : EXTENT_VAST;
}

/* Whether all advance through the subject together, as sweep.h says, or each reads all of it. */
static inline bool is_swept(Question question, Extent extent) {
    return question == QUESTION_EACH || (question < QUESTION_EACH && extent >= EXTENT_LONG);
}

/* Whether a single search had better find the next of successive matches. Each reads the rest of
 * the subject anew, unless one part does all. But most lines have no match, and need only one.
 * `division` is that of such searches, or NULL if there has been none. `spent` is what they have
 * cost in this subject, since even one part may read to the end for each match. */
static inline bool steps_without_a_sweep(const Division *division, size_t from, size_t length,
                                         size_t spent) {
    return length - from <= LONGEST_SHORT_SUBJECT &&
           (from == 0 || length - from <= LONGEST_UNSWEPT ||
            (division && division->is_one_part && spent < SWEEP_SETUP));
}

/* How far a lone part looks for an early match, which would cost less than setting up a sweep. */
static inline size_t stride_before_a_sweep(bool is_proven) {
    return is_proven ? PROVEN_STRIDE : LONGEST_SHORT_SUBJECT;
}

/* To try one by one. For more, the member itself is quicker. The larger the set, the less of that
 * is in the cache. */
static inline size_t most_starts_for_a_stencil(const posixre_set *set) {
    return smaller(32 + set->members.count / 32, LONGEST_SHORT_SUBJECT);
}

/* A loop is to keep up with the plain one, whose members have their own prefilters. */
static inline bool may_use_a_stencil(const posixre_set *set, const Division *division,
                                     posixre_span starts) {
    return division != &set->divisions[TACTIC_LOOP] ||
           starts.end - starts.start < most_starts_for_a_stencil(set);
}

/* What a sweep knows of the one that is to run next. */
typedef enum RunnerKind {
    RUNNER_MEMBER,
    RUNNER_PROVEN,  /* the word list, or a part that has earned more than it has spent */
    RUNNER_UNPROVEN /* such a part must not run far before the race can turn */
} RunnerKind;

/* One that nothing waits for needs no short stride. A member is likely to have a prefilter, and
 * with no filter to beat, it need only keep up with a plain loop. */
static inline size_t shortest_stride(RunnerKind kind, Tactic tactic, bool others_wait,
                                     size_t usual) {
    if (kind == RUNNER_MEMBER) {
        return others_wait && tactic < TACTIC_LOOP ? HASTY_STRIDE : LONE_STRIDE;
    }
    return others_wait ? usual : kind == RUNNER_PROVEN ? PROVEN_STRIDE : HASTY_STRIDE;
}

/* A part may have to read far past its stride, but only the leader can afford all that is left. */
static inline size_t part_reach(bool is_trial, size_t left) {
    return is_trial ? smaller(left, LONGEST_STRIDE) : left;
}

/* A part has credit: it earns about what its members would cost alone, and pays for what it costs
 * itself. One whose states never settle runs out, and is handed over to its members until a race
 * turns. */
static inline uint64_t part_earnings(const Part *part, size_t units) {
    return (part->worth / WORTH_UNITS + 4) * ((uint64_t)units + ASKING_COST);
}

static inline Credit part_advance(const Part *part) {
    return as_credit((uint64_t)(part->members.count + 32) * 4 * COMPILING_COST);
}

#endif

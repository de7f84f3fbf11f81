/* A lazy DFA: states are made when the text first needs them, and kept in a bounded cache.
 *
 * A state's threads are the READ instructions that took the last character. Forks and assertions
 * are followed only when the next character is known, since an assertion looks at both sides. So a
 * match shows one character late: STATE_MATCH means that one ended before the character just read.
 *
 * A search runs all starting positions at once. Its threads are a list of sets, earliest start
 * first. When a set matches, the later ones are dropped and no more are started; what remains can
 * only give a match that starts earlier or ends later. That is the leftmost-longest rule.
 *
 * A `$` that holds before a final LF depends on where an LF is. For such a pattern the LF's column
 * stays empty, which takes every loop off its fast path, and two more columns follow the row.
 *
 * A cached step is one table lookup. A new one takes time linear in the scope. */
#ifndef POSIXRE_ENGINES_DFA_DFA_H
#define POSIXRE_ENGINES_DFA_DFA_H

#include "analysis/nfa.h"
#include "base/credit.h"
#include "base/meter.h"
#include "vector/ascii_set.h"

/* The index of a state's row of transitions. Rows are placed so that the low bits of that index
 * are the state's tags, which a loop can then test without a load or a mask. */
typedef uint32_t State;

enum {
    STATE_DEAD = 1 << 0,   /* nothing more can match */
    STATE_MATCH = 1 << 1,  /* a match ended before the last character */
    STATE_IDLE = 1 << 2,   /* a search has no match under way: the next starts here or later */
    STATE_ORIGIN = 1 << 3, /* that match started where the search was last idle */
    STATE_TAGS = (1 << 4) - 1
};

/* These are no rows. Each looks dead, which takes a loop off its fast path. */
#define STATE_UNKNOWN 0xFFFFFFFFU /* the transition is not computed yet */
#define STATE_LOOP                                                                                 \
    0xFFFFFFF3U /* it leads back to the same state, whose `loop` set may be skipped */
#define STATE_FAILED 0xFFFFFFF1U /* see the meter */

/* How a state runs. The low bits are the Context of the last character. */
typedef uint32_t Mode;

enum {
    MODE_BACKWARD = 1 << 5,
    MODE_START = 1 << 6,      /* a match may start at the next character */
    MODE_EVERYWHERE = 1 << 7, /* and at each after it; going forward, until one is found */
    MODE_SKIP_LOOPS = 1 << 8,
    MODE_ORIGIN_FIRST = 1 << 9, /* the first set started where the search was last idle */
    /* In the union of a set: no match drops a thread. Those that have just ended their members
     * stay as threads for one state, which has STATE_MATCH. */
    MODE_ALL_MEMBERS = 1 << 10,
    MODE_UNFINISHED = 1 << 11, /* going backward, start from all that waits for more text */
    MODE_TAGS_SHIFT = 12       /* STATE_MATCH and STATE_ORIGIN are kept from this bit up */
};

/* With its threads, what makes a state what it is. */
typedef struct StateKey {
    Mode mode;
    Scope scope;
    uint32_t thread_count;
    uint32_t member; /* in the union of a set, with STATE_MATCH: the lowest that ended, plus one */
} StateKey;

/* In the table, a state is its threads, padding, this header, and its row. */
typedef struct StateHeader {
    StateKey key;
    uint32_t hash;
    uint32_t threads; /* their index in the table */
    union {
        struct {
            uint32_t endings[3]; /* a bit for each context: known, STATE_MATCH and STATE_ORIGIN */
            uint32_t ending_member; /* as in a key, if those that match agree on it; or 0 */
        };
        struct { /* with MODE_ALL_MEMBERS */
            Context end_context;
            State at_end;  /* where the text ends with that context; 0 until it is known */
            uint32_t mark; /* for the owner's use */
        };
    };
    AsciiSet loop;
    uint32_t loops_beyond_ascii; /* how many classes with such characters are known to loop */
    Credit loop_credit;
} StateHeader;

enum {
    START_SLOTS = 16
};

typedef struct StartSlot {
    Mode mode;
    Scope scope;
    State state;
} StartSlot;

typedef struct Dfa {
    const Nfa *nfa;
    Pool *pool;
    size_t capacity_bytes;
    bool pinned; /* never flush: states are being recorded, and the owner watches the size */
    size_t listing_words; /* of the table: those of states with MODE_ALL_MEMBERS */
    uint32_t flushes;     /* a State is good only until this changes */

    Indices table;
    State *index; /* a hash table of the states */
    size_t index_size, state_count;
    StartSlot starts[START_SLOTS];
    State glance_starts[2]; /* for the owner's use; a flush makes them unknown */

    /* Scratch space for computing one transition. */
    uint32_t *marks, *stack, *threads;
    uint32_t epoch;

    State shown_by;    /* the state that has shown the last match; 0 if that is not known */
    bool shown_at_end; /* by its ending */
} Dfa;

/* Allocates nothing yet. With `capacity_bytes` 0, the capacity suits the automaton. */
INTERNAL void dfa_init(Dfa *dfa, const Nfa *nfa, Pool *pool, size_t capacity_bytes);
INTERNAL void dfa_flush(Dfa *dfa);

/* These three may flush the cache. On failure they tell the meter, and return STATE_FAILED. */
INTERNAL State dfa_intern(Dfa *dfa, Meter *meter, StateKey key, const uint32_t *threads);
INTERNAL State dfa_make_start(Dfa *dfa, Meter *meter, Scope scope, Mode mode);
INTERNAL State dfa_compute(Dfa *dfa, Meter *meter, State state, uint32_t class, bool is_final_lf);

/* Whether a match ends here, with `context` ahead: STATE_MATCH, perhaps with STATE_ORIGIN, or 0. */
INTERNAL State dfa_compute_ending(Dfa *dfa, Meter *meter, State state, Context context);

/* Both may flush the cache, and fail, as dfa_intern does. One gives the same state, but that no
 * more matches start. The other is for MODE_ALL_MEMBERS, and gives the state after the text's end.
 */
INTERNAL State dfa_stop_starting(Dfa *dfa, Meter *meter, State state);
INTERNAL State dfa_step_to_end(Dfa *dfa, Meter *meter, State state, Context context);

/* Makes the state's loops ordinary transitions. */
INTERNAL void dfa_stop_skipping(Dfa *dfa, State state);

/* Whether the threads of two states, from searches with one start, have a member in common. */
INTERNAL bool dfa_threads_overlap(Dfa *dfa, Meter *meter, State state, const Dfa *other_dfa,
                                  State other);

static inline StateHeader *dfa_header(const Dfa *dfa, State state) {
    return (StateHeader *)(dfa->table.items + state) - 1;
}

static inline const uint32_t *dfa_threads(const Dfa *dfa, State state) {
    return dfa->table.items + dfa_header(dfa, state)->threads;
}

/* With MODE_ALL_MEMBERS: the member that a thread has ended, or UINT32_MAX. */
static inline uint32_t dfa_ended_member(const Dfa *dfa, uint32_t thread) {
    Instruction instruction = dfa->nfa->program[thread];
    return instruction.operation == OP_ASSERT ? instruction.argument - ASSERT_MEMBER : UINT32_MAX;
}

/* In the union of a set: the member of the last match, or UINT32_MAX if that is not known. */
static inline uint32_t dfa_shown_member(const Dfa *dfa) {
    if (!dfa->shown_by) {
        return UINT32_MAX;
    }
    const StateHeader *header = dfa_header(dfa, dfa->shown_by);
    return (dfa->shown_at_end ? header->ending_member : header->key.member) - 1;
}

static inline size_t dfa_bytes(const Dfa *dfa) {
    return dfa->table.count * sizeof(uint32_t);
}

static inline StartSlot *dfa_start_slot(Dfa *dfa, Scope scope, Mode mode) {
    return &dfa->starts[((mode + (scope.start << 11) + (scope.end << 20)) * 0x9E3779B1U) >> 28];
}

/* The state before any character of a match that starts here. `mode` holds the context behind. */
static inline State dfa_start(Dfa *dfa, Meter *meter, Scope scope, Mode mode) {
    mode |= MODE_START;
    const StartSlot *slot = dfa_start_slot(dfa, scope, mode);
    bool known =
        slot->mode == mode && slot->scope.start == scope.start && slot->scope.end == scope.end;
    return LIKELY(known) ? slot->state : dfa_make_start(dfa, meter, scope, mode);
}

/* With MODE_SKIP_LOOPS, it may give STATE_LOOP. */
static inline State dfa_step(Dfa *dfa, Meter *meter, State state, uint32_t class,
                             bool is_final_lf) {
    State next = (dfa->table.items + class)[state];
    return LIKELY(next != STATE_UNKNOWN) ? next
                                         : dfa_compute(dfa, meter, state, class, is_final_lf);
}

static inline State dfa_known_ending(const Dfa *dfa, State state, Context context) {
    const uint32_t *endings = dfa_header(dfa, state)->endings;
    if (UNLIKELY(!(endings[0] >> context & 1))) {
        return STATE_UNKNOWN;
    }
    return (endings[1] >> context & 1) * STATE_MATCH | (endings[2] >> context & 1) * STATE_ORIGIN;
}

static inline State dfa_ending(Dfa *dfa, Meter *meter, State state, Context context) {
    State ending = dfa_known_ending(dfa, state, context);
    return LIKELY(ending != STATE_UNKNOWN) ? ending
                                           : dfa_compute_ending(dfa, meter, state, context);
}

#endif

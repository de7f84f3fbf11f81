/* The state of the greedy engine during one attempt. follow.c takes it forward, and greedy.c back.
 */
#ifndef POSIXRE_ENGINES_GREEDY_ATTEMPT_H
#define POSIXRE_ENGINES_GREEDY_ATTEMPT_H

#include "engines/greedy/greedy.h"

enum {
    MOST_WAYS = 192,
    /* After so many rounds of a loop, each must take so much text for the attempt to go on. */
    FREE_ROUNDS = 48,
    TEXT_PER_ROUND = 4
};

/* A way not taken: a fork's second, or another length of a run. A later iteration would overwrite
 * the groups of a loop, so a way in one lies on a copy of each, in an entry that has no action. */
typedef struct Way {
    const Action *action;
    union {
        struct {
            size_t position;
            /* The least position of a run, or the greatest of a lazy one; the rankings before a
             * fork. */
            size_t floor;
        };
        posixre_span group;
    };
} Way;

typedef struct Attempt {
    const GreedyProgram *program;
    size_t start, position, limit;
    size_t reached; /* how far a run has read, if it has given some back */
    size_t opened;  /* see Effort */
    size_t ceiling; /* no match ends later */
    size_t best;    /* the end of the best match so far, or POSIXRE_UNSET */
    size_t passed;  /* ends were passed over, and only a match that reaches here is surely longer */
    size_t settled; /* so many ways are left of those that the best match had */
    size_t decided; /* and of those that the latest match had */
    const Action *parting;        /* where the way in hand parts from the best match */
    uint32_t member, best_member; /* of the latest match and the best, as ACTION_ACCEPT counts */
    unsigned rankings;            /* of all the ways that were kept */
    bool doubts;       /* the way in hand parts from a match where the ranking is in doubt */
    bool tied;         /* another way has given the same end, and cannot be ranked */
    bool has_bounds;   /* `latest` is filled in */
    bool tries_latest; /* all the later ends of the last gap have failed */
    size_t rounds;     /* of loops, while ways have been kept */
    size_t way_count, slot_count;
    size_t latest[MOST_GAPS + 1];
    Way ways[MOST_WAYS];
    size_t slots[2 * (MOST_GREEDY_GROUPS + 1)];
} Attempt;

/* How many groups are copied under a way from this action. */
static ALWAYS_INLINE size_t groups_kept_by(const Attempt *attempt, const Action *action) {
    size_t end = smaller(action->later_slots, attempt->slot_count);
    return action->loop_slots ? (end - smaller(action->loop_slots, end)) / 2 : 0;
}

/* Goes forward from an action until the way in hand fails or accepts, and leaves the attempt's
 * position there. There is one for each width of code unit, and for UTF-8. */
typedef Outcome Follower(Attempt *attempt, const Reader *reader, const Action *action);
INTERNAL Follower follow_in_utf8, follow_in_latin1, follow_in_ucs2, follow_in_ucs4;

static ALWAYS_INLINE Outcome follow_way(Attempt *attempt, const Reader *reader,
                                        const Action *action, posixre_encoding encoding) {
    return encoding == POSIXRE_UTF8     ? follow_in_utf8(attempt, reader, action)
           : encoding <= POSIXRE_LATIN1 ? follow_in_latin1(attempt, reader, action)
           : encoding == POSIXRE_UCS2   ? follow_in_ucs2(attempt, reader, action)
                                        : follow_in_ucs4(attempt, reader, action);
}

#endif

/* One-pass matching, groups included, for patterns in which the next character decides every
 * choice.
 *
 * A program is a row of actions, such as `([^;]*);([0-9]+)(\.[0-9]+)?`. Most take a run of one set,
 * and some enter, repeat or pass over a branch. No character that lets a run go on or a branch be
 * entered could be taken by what comes after. So whatever strays from the greedy path can take no
 * further character: if the greedy path matches, it is the longest match, and the only way to match
 * it.
 *
 * If it fails, it may have passed a place where the match could have ended, as `1.` does above. The
 * engine then says that it is unsure, and the other engines decide. Long runs go by vector. */
#ifndef POSIXRE_ENGINES_ONEPASS_ONEPASS_H
#define POSIXRE_ENGINES_ONEPASS_ONEPASS_H

#include "engines/reader.h"
#include "vector/ascii_set.h"

enum {
    MOST_ACTIONS = 256
};

typedef enum ActionKind {
    ACTION_ONE, /* a run of exactly one */
    ACTION_RUN,
    ACTION_ASSERTION,
    ACTION_REFERENCE,
    ACTION_LOOP,   /* go back to `target` if the next character is in `mask`, and otherwise on */
    ACTION_BRANCH, /* go on if the next character is in `mask`, and otherwise to `target` */
    ACTION_JUMP
} ActionKind;

typedef enum Outcome {
    OUTCOME_NO,
    OUTCOME_YES,
    OUTCOME_UNSURE
} Outcome;

typedef struct Action {
    ClassMask mask; /* the set; of a reference, loop or branch, what it can begin with */
    uint32_t minimum, maximum;
    uint8_t kind;
    bool passes_an_end; /* by being greedy here, the engine may forgo a shorter match */
    union {
        AsciiSet scan; /* of a run: as much of its set as a vector can test */
        Assertion assertion;
        uint32_t target;
        Slice referent; /* the actions that matched the group */
    };
} Action;

typedef struct OnePass {
    ARRAY(Action) actions;
    Slice
        *groups; /* the actions of each group, by its number; NULL if the pattern is not one-pass */
} OnePass;

/* Allocates in the tree's pool. Returns false only if memory runs out. */
INTERNAL bool onepass_build(OnePass *onepass, const Tree *tree, const Alphabet *alphabet,
                            const Facts *facts);

/* Matches at `start` alone. Leaves in `reached` the match's end, or how far it got. */
INTERNAL Outcome onepass_match(const OnePass *onepass, const Reader *reader, size_t start,
                               size_t *reached, posixre_span *spans, size_t span_count);

/* A group's span, given where each action began (unset if it was passed over) and the last ended.
 */
static inline posixre_span onepass_span(const size_t *positions, Slice actions) {
    size_t start = positions[actions.start];
    return (posixre_span){start, start == POSIXRE_UNSET ? start
                                                        : positions[actions.start + actions.count]};
}
static inline void onepass_report(const OnePass *onepass, const size_t *positions,
                                  posixre_span *spans, size_t span_count) {
    for (size_t group = 0; group < span_count; group++) {
        spans[group] = onepass_span(positions, onepass->groups[group]);
    }
}

#endif

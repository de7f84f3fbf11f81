/* How long a group can be, and still have a copy later in the text.
 *
 * In `(.+).*\1`, the group can have any start and any end. But once the text from a start has no
 * copy, no longer one has, and to every reference such a group is as good as unset. In most texts
 * that is so after a few characters, which leaves a few ends for each start, and one state for all
 * the rest. */
#ifndef POSIXRE_ENGINES_BACKTRACK_RECURRENCE_H
#define POSIXRE_ENGINES_BACKTRACK_RECURRENCE_H

#include "engines/backtrack/machine.h"
#include "engines/same_text.h"

enum {
    MOST_SEEKING_CREDIT = 1 << 24
};

/* To look for copies reads the rest of the text. The steps of attempts that take long pay for that,
 * one for one. */
static inline void earn_credit(Stacks *stacks, Attempts *attempts) {
    uint64_t steps = stacks->meter->steps;
    if (steps > attempts->earns_from) {
        uint64_t credit = stacks->credit + steps - attempts->earns_from;
        stacks->credit = credit < MOST_SEEKING_CREDIT ? credit : MOST_SEEKING_CREDIT;
        attempts->earns_from = steps;
    }
}

/* Where the group, if it begins at `start`, has grown too long to recur; or POSIXRE_UNSET. */
static inline size_t limit_of_group(Machine *machine, uint32_t group, size_t start) {
    Stacks *stacks = machine->stacks;
    posixre_span *unique = &stacks->groups[group].unique;
    if (unique->start == start) {
        return unique->end;
    }
    uint64_t key[GOAL_KEY_LENGTH] = {machine->attempts->serial, UINT64_MAX, start};
    uint64_t unknown = NOT_IN_MEMO;
    uint64_t *end = remembers(machine) ? memo_find(&stacks->serials, stacks->pool, key) : &unknown;
    earn_credit(stacks, machine->attempts);
    uint64_t cost = (machine->reader->text.length - start) / SOUGHT_PER_STEP;
    if (*end == NOT_IN_MEMO && stacks->credit > cost) {
        *end = find_unique_end(machine->reader, start);
        stacks->credit -= cost + 1;
        uint64_t *from = &machine->attempts->earns_from;
        *from = *from > stacks->meter->steps ? *from : stacks->meter->steps;
    }
    *unique = (posixre_span){*end == NOT_IN_MEMO ? POSIXRE_UNSET : start, (size_t)*end};
    return unique->end;
}

static inline void close_group(Machine *machine, uint32_t group, posixre_span span) {
    set_group(machine->stacks, group, span);
    if (remembers(machine) && holds_referent(machine->tree, (Slice){group, 1})) {
        limit_of_group(machine, group, span.start);
    }
}

#endif

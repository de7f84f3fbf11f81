/* Choosing where a child ends, in the backtracker's pass for the groups.
 *
 * Trying an end means matching the child again, and doing so for every end would be quadratic. So
 * once the longest has failed, the machine looks ahead from each other end first: it skips the
 * child and sees whether the rest can match at all. A reference to a group inside the child then
 * takes any text that it might, which can only let more through.
 *
 * If that lets too much through, the ends are sifted: the child is matched once, loosely, and looks
 * ahead with its true groups from each end that would be the best so far. No longer end can serve.
 */
#ifndef POSIXRE_ENGINES_BACKTRACK_ENDS_H
#define POSIXRE_ENGINES_BACKTRACK_ENDS_H

#include <stdlib.h>

#include "engines/backtrack/recurrence.h"

enum {
    STEPS_PER_UNIT = 8,      /* about what a lookahead takes */
    COLLECTING_FACTOR = 1024 /* times the steps before the memo */
};

/* A goal that offers to the bidding in the latest choice, and then goes on to `next`. */
static inline uint32_t store_offer(Machine *machine, GoalKind kind, uint32_t next) {
    Stacks *stacks = machine->stacks;
    return store_goal(stacks, (Goal){(uint8_t)kind, .needs = stacks->goals.items[next].needs,
                                     .index = (uint32_t)stacks->choices.count, .next = next,
                                     .serial = ++stacks->serial});
}

static inline bool make_offer(Machine *machine) {
    if (!machine->lookahead) {
        add_choice(machine, (Goal){GOAL_REFUTED, .node = NO_NODE, .index = machine->goal.index});
        machine->lookahead = machine->stacks->choices.count;
    }
    return proceed(machine);
}

static inline bool note_offer(Machine *machine) {
    Stacks *stacks = machine->stacks;
    Goal *bidding = &stacks->choices.items[machine->goal.index - 1].goal;
    if (bidding->kind == GOAL_BIDDING || machine->position == bidding->end) {
        stacks->choices.count = machine->goal.index; /* no later offer of it is better */
    }
    if (bidding->mark == POSIXRE_UNSET || machine->position > bidding->mark) {
        bidding->mark = machine->position;
        bidding->serial = bidding->index - 1;
    }
    return false;
}

static inline uint64_t most_patience(const Machine *machine) {
    return (uint64_t)machine->settings->memo_delay * COLLECTING_FACTOR;
}

/* A child may reach its ends in very many ways, while the longest is all that is needed. So if
 * collecting takes long, every place is taken for an end, and trying it tells. */
static inline bool collect_end(Machine *machine) {
    Stacks *stacks = machine->stacks;
    const Goal *goal = &machine->goal;
    Choice *sort = &stacks->choices.items[goal->index - 1];
    if (stacks->meter->steps - sort->goal.serial < most_patience(machine)) {
        (void)STACKS_PUSH(stacks, ends, machine->position);
        return false;
    }
    stacks->choices.count = goal->index;
    stacks->ends.count = sort->goal.mark;
    sort->goal.index = 1; /* not even the first is sure */
    for (size_t end = sort->position;
         end <= goal->end && meter_charge(stacks->meter, 1) && STACKS_PUSH(stacks, ends, end);) {
        end = text_next(&machine->reader->text, end);
    }
    return false;
}

static inline int compare_positions(const void *left, const void *right) {
    return (*(const size_t *)left > *(const size_t *)right) -
           (*(const size_t *)left < *(const size_t *)right);
}

static inline int compare_positions_downward(const void *left, const void *right) {
    return compare_positions(right, left);
}

/* Sets the groups of a child that a lookahead skips. Only those around all of it are known. */
static inline void assume_groups(Machine *machine, const Node *node, size_t end) {
    for (; node->kind == NODE_GROUP; node = tree_child_node(machine->tree, node, 0)) {
        close_group(machine, node->value, (posixre_span){machine->position, end});
    }
    for (unsigned groups = machine->tree->referenced & mask_of_groups(node->groups); groups;
         groups &= groups - 1) {
        set_group(machine->stacks, lowest_bit(groups), any_text);
    }
}

/* A sifting may take as long as has been wasted since the last one, and is not begun until that is
 * twice what the last one took. So it can only double the cost of trying each end. */
static inline bool begin_sifting(Machine *machine) {
    Stacks *stacks = machine->stacks;
    Sifting *sifting = &machine->sifting;
    Goal goal = machine->goal;
    uint64_t steps = stacks->meter->steps;
    uint64_t wasted = steps - (goal.serial > sifting->end ? goal.serial : sifting->end);
    if (goal.index == 0 || !machine->settings->looks_ahead || wasted <= most_patience(machine) ||
        wasted / 2 < sifting->end - sifting->start ||
        !is_plain(&machine->tree->nodes.items[goal.node])) {
        return false;
    }
    *sifting = (Sifting){steps, steps + wasted};
    size_t longest = stacks->ends.items[goal.end - 1];
    add_choice(machine, goal);
    add_choice(machine, (Goal){GOAL_SIFTED, .end = longest, .mark = POSIXRE_UNSET});
    machine->all_groups = false;
    machine->goal = (Goal){GOAL_NODE, .node = goal.node, .end = longest,
                           .next = store_offer(machine, GOAL_SIFT, goal.next)};
    return true;
}

static inline bool sift_end(Machine *machine) {
    Stacks *stacks = machine->stacks;
    Goal *best = &stacks->choices.items[machine->goal.index - 1].goal;
    if (stacks->meter->steps > machine->sifting.end) {
        stacks->choices.count = machine->goal.index;
        best->mark = best->end; /* all are kept */
    }
    return (best->mark == POSIXRE_UNSET || machine->position > best->mark) && make_offer(machine);
}

static inline bool drop_sifted_ends(Machine *machine) {
    Stacks *stacks = machine->stacks;
    Goal *left = &stacks->choices.items[stacks->choices.count - 1].goal;
    size_t best = machine->goal.mark;
    while (left->end > left->mark &&
           (best == POSIXRE_UNSET || stacks->ends.items[left->end - 1] > best)) {
        left->end--;
    }
    stacks->ends.count = left->end;
    stacks->choices.count -= left->end == left->mark;
    machine->sifting.end = stacks->meter->steps;
    machine->all_groups = true;
    return false;
}

static inline bool next_end(Machine *machine) {
    if (begin_sifting(machine)) {
        return true;
    }
    Stacks *stacks = machine->stacks;
    Goal goal = machine->goal;
    size_t end = stacks->ends.items[--goal.end];
    while (goal.end > goal.mark && stacks->ends.items[goal.end - 1] == end) {
        goal.end--;
    }
    stacks->ends.count = goal.end;
    /* A lookahead that passes reads the rest of the text, so it waits until as much is wasted. */
    uint64_t wasted = stacks->meter->steps -
                      (goal.serial > machine->passed_at ? goal.serial : machine->passed_at);
    bool looks_ahead = goal.index > 0 && machine->settings->looks_ahead &&
                       (wasted / STEPS_PER_UNIT > machine->ceiling - machine->position ||
                        wasted > most_patience(machine));
    goal.index = 1;
    if (goal.end > goal.mark) {
        add_choice(machine, goal);
    }
    machine->goal = (Goal){GOAL_NODE, true, .node = goal.node, .next = goal.next, .end = end};
    if (!looks_ahead) {
        return true;
    }
    machine->goal.kind = GOAL_REFUTED;
    add_choice(machine, machine->goal);
    machine->lookahead = stacks->choices.count;
    assume_groups(machine, &machine->tree->nodes.items[goal.node], end);
    machine->position = end;
    return proceed(machine);
}

static inline bool sort_ends(Machine *machine) {
    Stacks *stacks = machine->stacks;
    size_t first = machine->goal.mark;
    int (*compare)(const void *, const void *) =
        is_plain(&machine->tree->nodes.items[machine->goal.node]) ? compare_positions
                                                                  : compare_positions_downward;
    for (size_t index = first + 1; index < stacks->ends.count; index++) {
        if (compare(&stacks->ends.items[index - 1], &stacks->ends.items[index]) > 0) {
            qsort(stacks->ends.items + first, stacks->ends.count - first, sizeof(size_t), compare);
            break;
        }
    }
    machine->goal.kind = GOAL_NEXT_END;
    machine->goal.end = stacks->ends.count;
    return stacks->ends.count > first;
}

#endif

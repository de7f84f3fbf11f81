/* The state of one attempt of the backtracker, and what all of its steps do with it. */
#ifndef POSIXRE_ENGINES_BACKTRACK_MACHINE_H
#define POSIXRE_ENGINES_BACKTRACK_MACHINE_H

#include "engines/backtrack/backtrack.h"
#include "engines/backtrack/visits.h"

/* The meter's readings at the start of the latest sifting, and at its end or its deadline. */
typedef struct Sifting {
    uint64_t start, end;
} Sifting;

typedef struct Machine {
    const Backtracker *settings;
    const Reader *reader;
    Stacks *stacks;
    const Tree *tree;
    bool all_groups; /* otherwise only those that are referred to are kept */
    bool any_end;    /* the first match will do */
    Attempts *attempts;
    size_t lookahead;   /* during a lookahead, how many choices there were up to its GOAL_REFUTED */
    uint64_t passed_at; /* the meter's reading when the latest lookahead passed */
    Sifting sifting;
    Goal goal;
    size_t position;
    size_t longest; /* the best end so far, or POSIXRE_UNSET */
    size_t ceiling; /* no match ends later */
} Machine;

static const posixre_span unset = {POSIXRE_UNSET, POSIXRE_UNSET};
static const posixre_span any_text = {POSIXRE_UNSET, 0};

static inline bool is_any_text(posixre_span group) {
    return group.start > group.end;
}

static inline void add_choice(Machine *machine, Goal goal) {
    push_choice(machine->stacks, goal, machine->position);
}

static inline bool holds_referent(const Tree *tree, Slice groups) {
    return tree->referenced & mask_of_groups(groups);
}

static inline bool is_read_later(const Machine *machine, Slice groups) {
    return machine->stacks->goals.items[machine->goal.next].needs & mask_of_groups(groups);
}

static inline bool remembers(const Machine *machine) {
    return machine->stacks->meter->steps >= machine->attempts->memo_at;
}

/* Stores the rest of a sequence or of a repeat, or the end of a group. */
static ALWAYS_INLINE uint32_t store_rest(Machine *machine, Goal goal) {
    Stacks *stacks = machine->stacks;
    goal.needs = groups_needed(stacks, machine->tree, &goal);
    goal.serial =
        remembers(machine) ? shared_serial(stacks, machine->tree, &goal) : ++stacks->serial;
    return store_goal(stacks, goal);
}

/* Each step returns true to go on with `machine->goal`, and false to take up the latest choice. */

static inline bool proceed(Machine *machine) {
    if (machine->goal.exact && machine->position != machine->goal.end) {
        return false;
    }
    machine->goal = take_goal(machine->stacks, machine->goal.next);
    return true;
}

/* A lookahead that passes has been in states that do lead somewhere, so lookaheads share what they
 * have seen only until one has. */
static inline size_t visit_from(Machine *machine, Visit visit, size_t floor) {
    return note_visit(machine->stacks, machine->reader, &machine->goal, visit,
                      (posixre_span){floor, machine->position},
                      machine->lookahead ? machine->passed_at + 1 : 0);
}

/* Whether the machine has been in this very state before. It then leads to nothing new. */
static inline bool seen_before(Machine *machine, Visit visit) {
    return remembers(machine) && visit_from(machine, visit, machine->position) != POSIXRE_UNSET;
}

#endif

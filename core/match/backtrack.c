/* Back-references, by backtracking over the tree.
 *
 * A match takes two passes of one machine. In the first, goals are loose: a node may end anywhere,
 * every path is tried, and the longest wins. The second is for the groups, and its goals are exact:
 * a node must end at a given place. There each child's possible ends are collected and tried
 * longest first, which is POSIX's order of preference, so the first success is the answer.
 *
 * What remains to be done after a goal is a linked list of goals, and the ways not yet tried are a
 * stack of choices. Both are on the heap, so no text can overflow the C stack. */
#include "match/backtrack.h"

#include <stdlib.h>

#include "match/memo.h"
#include "match/reference.h"

enum {
    MOST_STACK_BYTES = 256 << 20,
    KEPT_STACK_BYTES = 256 << 10,
    STEPS_BEFORE_MEMO = 4096 /* an attempt that ends sooner would not repay the lookups */
};

typedef enum GoalKind {
    GOAL_NODE,    /* match `node`, from its child, branch or iteration number `index` on */
    GOAL_ITERATE, /* the same for a repeat, without the choice to stop */
    GOAL_CLOSE,   /* the group `node`, which began at `mark`, ends here */
    GOAL_SHORTEN, /* give back one character of a run that may not end before `mark` */
    GOAL_COLLECT, /* note that a child can end here, and look for other ends */
    GOAL_DIVIDE,  /* all its ends are collected: try each as an exact goal */
    GOAL_ACCEPT
} GoalKind;

typedef struct Goal {
    uint8_t kind;
    bool exact; /* the node must reach `end`; otherwise it must not pass it */
    uint32_t node, index;
    uint32_t next; /* the goal that follows, in Backtracker.goals */
    size_t end;
    size_t mark;     /* of a repeat, where its latest iteration began */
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

typedef struct Backtracker {
    ARRAY(Goal) goals;
    ARRAY(Choice) choices;
    ARRAY(Undo) trail;
    ARRAY(size_t) ends; /* of one child: loose goals collect nothing, so collections never nest */
    Memo memo;
    uint64_t serial;
    posixre_span groups[];
} Backtracker;

typedef struct Machine {
    Search *search;
    Backtracker *store;
    const Tree *tree;
    Pool *pool;
    Meter *meter;
    bool all_groups;  /* otherwise only those that are referred to are kept */
    bool any_end;     /* the first match will do */
    uint64_t memo_at; /* the meter's reading from which dead ends are remembered */
    Goal goal;
    size_t position;
    size_t longest; /* the best end so far, or POSIXRE_UNSET */
} Machine;

static size_t stack_bytes(const Backtracker *store) {
    return store->goals.capacity * sizeof(Goal) + store->choices.capacity * sizeof(Choice) +
           store->trail.capacity * sizeof(Undo) + store->ends.capacity * sizeof(size_t);
}

/* After a failure the machine takes no further step, so a push that fails needs no other check. */
#define PUSH(machine, array, item)                                                                 \
    ((machine)->store->array.count == (machine)->store->array.capacity &&                          \
             stack_bytes((machine)->store) > MOST_STACK_BYTES / 2                                  \
         ? meter_fail((machine)->meter, POSIXRE_ELIMIT)                                            \
         : ARRAY_PUSH((machine)->pool, (machine)->store->array, item) ||                           \
               meter_fail((machine)->meter, POSIXRE_ENOMEM))

static uint32_t store_goal(Machine *machine, Goal goal) {
    goal.serial = ++machine->store->serial;
    return PUSH(machine, goals, goal) ? (uint32_t)machine->store->goals.count - 1 : 0;
}

static void add_choice(Machine *machine, Goal goal) {
    Choice choice = {goal, machine->position, (uint32_t)machine->store->goals.count,
                     (uint32_t)machine->store->trail.count};
    (void)PUSH(machine, choices, choice);
}

static bool keeps_group(const Machine *machine, size_t group) {
    return machine->all_groups ||
           (group <= MOST_REFERENCED && machine->tree->referenced >> group & 1);
}

static void set_group(Machine *machine, size_t group, posixre_span span) {
    (void)PUSH(machine, trail, ((Undo){group, machine->store->groups[group]}));
    machine->store->groups[group] = span;
}

/* Each step returns true to go on with `machine->goal`, and false to take up the latest choice. */

static bool proceed(Machine *machine) {
    if (machine->goal.exact && machine->position != machine->goal.end) {
        return false;
    }
    machine->goal = machine->store->goals.items[machine->goal.next];
    return true;
}

/* Goes on with a child that ends where its parent does. */
static bool descend(Machine *machine, uint32_t child) {
    machine->goal.node = child;
    machine->goal.index = 0;
    return true;
}

/* Whether loose goals find the node's ends longest first, each in one way only. */
static bool is_simple(const Tree *tree, uint32_t index) {
    const Node *node = tree_ungrouped(tree, &tree->nodes.items[index]);
    return tree_is_run(tree, node) || node->kind == NODE_SET || node->kind == NODE_ASSERTION ||
           node->kind == NODE_REFERENCE;
}

/* Goes on with a child that `rest` follows. */
static bool enter_part(Machine *machine, uint32_t child, Goal rest) {
    Goal part = {GOAL_NODE, .node = child, .next = store_goal(machine, rest), .end = rest.end};
    if (rest.exact && !is_simple(machine->tree, child)) {
        Goal divide = part;
        divide.kind = GOAL_DIVIDE;
        add_choice(machine, divide);
        part.next = store_goal(machine, (Goal){.kind = GOAL_COLLECT});
    }
    machine->goal = part;
    return true;
}

static int compare_positions(const void *left, const void *right) {
    return (*(const size_t *)left > *(const size_t *)right) -
           (*(const size_t *)left < *(const size_t *)right);
}

static bool divide(Machine *machine) {
    size_t *ends = machine->store->ends.items;
    size_t count = machine->store->ends.count;
    if (count > 1) {
        qsort(ends, count, sizeof *ends, compare_positions);
    }
    for (size_t index = 0; index < count; index++) {
        if (index == 0 || ends[index] != ends[index - 1]) {
            add_choice(machine, (Goal){GOAL_NODE, true, machine->goal.node,
                                       .next = machine->goal.next, .end = ends[index]});
        }
    }
    machine->store->ends.count = 0;
    return false;
}

/* Whether the machine has been in this very state before. It then leads to nothing new. */
static bool seen_before(Machine *machine, bool after_empty) {
    if (LIKELY(machine->meter->steps < machine->memo_at)) {
        return false;
    }
    const Goal *goal = &machine->goal;
    uint64_t key[LONGEST_MEMO_KEY] = {machine->store->goals.items[goal->next].serial,
                                      (uint64_t)goal->node << 32 | goal->index << 2 |
                                          (unsigned)goal->exact << 1 | after_empty,
                                      goal->end, machine->position};
    size_t length = 4;
    for (unsigned groups = machine->tree->referenced; groups; groups &= groups - 1) {
        key[length++] = machine->store->groups[lowest_bit(groups)].start;
        key[length++] = machine->store->groups[lowest_bit(groups)].end;
    }
    return memo_check_and_add(&machine->store->memo, machine->pool, key, length);
}

static bool take_character(Machine *machine, uint32_t set) {
    size_t after = machine->position;
    if (after >= machine->goal.end ||
        !set_has_class(&machine->search->pattern->alphabet, machine->tree, set,
                       read_class(&machine->search->reader, &after))) {
        return false;
    }
    machine->position = smaller(after, machine->goal.end);
    return true;
}

/* One choice stands for all the shorter runs. */
static bool leave_run(Machine *machine, size_t floor) {
    if (machine->position > floor && !machine->goal.exact) {
        add_choice(machine, (Goal){GOAL_SHORTEN, .next = machine->goal.next, .mark = floor});
    }
    return proceed(machine);
}

static bool step_run(Machine *machine, const Node *node, uint32_t set) {
    size_t count = 0;
    size_t floor = machine->position;
    while ((node->maximum == UNBOUNDED || count < node->maximum) &&
           meter_charge(machine->meter, 1) && take_character(machine, set)) {
        floor = ++count == node->value ? machine->position : floor;
    }
    return count >= node->value && leave_run(machine, floor);
}

static bool iterate(Machine *machine, const Node *node) {
    Slice groups = node->groups;
    size_t limit = machine->all_groups ? SIZE_MAX : MOST_REFERENCED + 1;
    for (size_t group = groups.start; group < smaller(groups.start + groups.count, limit);
         group++) {
        machine->meter->steps++;
        if (machine->store->groups[group].start != POSIXRE_UNSET) {
            set_group(machine, group, (posixre_span){POSIXRE_UNSET, POSIXRE_UNSET});
        }
    }
    Goal rest = machine->goal;
    rest.kind = GOAL_NODE;
    rest.mark = machine->position;
    /* With no maximum, all counts past the minimum are alike. */
    rest.index += node->maximum != UNBOUNDED || rest.index <= node->value;
    return enter_part(machine, tree_child(machine->tree, node, 0), rest);
}

static bool step_repeat(Machine *machine, const Node *node) {
    const Node *body = tree_child_node(machine->tree, node, 0);
    if (body->kind == NODE_SET) {
        return step_run(machine, node, body->value);
    }
    Goal goal = machine->goal;
    bool after_empty = goal.index > 0 && goal.mark == machine->position;
    bool may_stop = goal.index >= node->value && (!goal.exact || machine->position == goal.end);
    /* An empty iteration past the minimum can only be the last. */
    bool may_iterate = goal.index < node->maximum && !(after_empty && goal.index > node->value);
    if (seen_before(machine, after_empty)) {
        return false;
    }
    if (!may_iterate) {
        return may_stop && proceed(machine);
    }
    if (may_stop && goal.exact && goal.index > 0) {
        goal.kind = GOAL_ITERATE; /* it would be empty, and that is the last resort */
        add_choice(machine, goal);
        return proceed(machine);
    }
    if (may_stop) {
        add_choice(machine, machine->store->goals.items[goal.next]);
    }
    return iterate(machine, node);
}

static bool step_sequence(Machine *machine, const Node *node) {
    Goal rest = machine->goal;
    if (node->children.count == 0) {
        return proceed(machine);
    }
    uint32_t child = tree_child(machine->tree, node, rest.index);
    if (rest.index > 0 && seen_before(machine, false)) {
        return false;
    }
    return ++rest.index == node->children.count ? descend(machine, child)
                                                : enter_part(machine, child, rest);
}

static bool step_node(Machine *machine) {
    Goal goal = machine->goal;
    const Node *node = &machine->tree->nodes.items[goal.node];
    switch (node->kind) {
    case NODE_SET:
        return take_character(machine, node->value) && proceed(machine);
    case NODE_ASSERTION:
        return reader_satisfies(&machine->search->reader, (Assertion)node->value,
                                machine->position) &&
               proceed(machine);
    case NODE_REFERENCE:
        machine->position = reference_match(machine->search, machine->store->groups[node->value],
                                            machine->position, goal.end);
        return machine->position != POSIXRE_UNSET && proceed(machine);
    case NODE_GROUP:
        if (keeps_group(machine, node->value)) {
            machine->goal.next =
                store_goal(machine, (Goal){GOAL_CLOSE, .node = node->value, .next = goal.next,
                                           .mark = machine->position});
        }
        return descend(machine, tree_child(machine->tree, node, 0));
    case NODE_CHOICE:
        if (++goal.index < node->children.count) {
            add_choice(machine, goal);
        }
        return descend(machine, tree_child(machine->tree, node, goal.index - 1));
    case NODE_REPEAT:
        return step_repeat(machine, node);
    case NODE_SEQUENCE:
        return step_sequence(machine, node);
    }
    return false;
}

static bool step(Machine *machine) {
    const Goal *goal = &machine->goal;
    switch ((GoalKind)goal->kind) {
    case GOAL_NODE:
        return step_node(machine);
    case GOAL_ITERATE:
        return iterate(machine, &machine->tree->nodes.items[goal->node]);
    case GOAL_CLOSE:
        set_group(machine, goal->node, (posixre_span){goal->mark, machine->position});
        return proceed(machine);
    case GOAL_SHORTEN:
        machine->position =
            text_retreat(&machine->search->reader.text, machine->position, goal->mark, 1);
        return leave_run(machine, goal->mark);
    case GOAL_COLLECT:
        (void)PUSH(machine, ends, machine->position);
        return false;
    case GOAL_DIVIDE:
        return divide(machine);
    case GOAL_ACCEPT:
        if (machine->longest == POSIXRE_UNSET || machine->position > machine->longest) {
            machine->longest = machine->position;
        }
        if (machine->any_end || machine->position == goal->end) {
            machine->store->choices.count = 0; /* nothing better is to be had */
        }
        return false;
    }
    return false;
}

static bool take_up_choice(Machine *machine) {
    Backtracker *store = machine->store;
    if (store->choices.count == 0) {
        return false;
    }
    const Choice *choice = &store->choices.items[--store->choices.count];
    while (store->trail.count > choice->trail_count) {
        const Undo *undo = &store->trail.items[--store->trail.count];
        store->groups[undo->group] = undo->span;
    }
    store->goals.count = choice->goal_count;
    machine->goal = choice->goal;
    machine->position = choice->position;
    return true;
}

/* Returns the end of the best match from `start`, or POSIXRE_UNSET. */
static size_t run(Search *search, size_t start, size_t end, bool exact, bool any_end) {
    posixre_matcher *matcher = search->matcher;
    Backtracker *store = matcher->backtracker;
    const Tree *tree = &search->pattern->tree;
    Meter *meter = &matcher->meter;
    uint64_t before = meter->steps;
    Machine machine = {search,
                       store,
                       tree,
                       &matcher->pool,
                       meter,
                       exact,
                       any_end,
                       .memo_at = matcher->tuning.eager ? 0 : before + STEPS_BEFORE_MEMO,
                       .position = start,
                       .longest = POSIXRE_UNSET};
    if (!matcher_uses(matcher, SHORTCUT_MEMO)) {
        machine.memo_at = UINT64_MAX;
    }
    store->goals.count = store->choices.count = store->trail.count = store->ends.count = 0;
    unset_spans(store->groups, 1 + smaller(tree->group_count, exact ? SIZE_MAX : MOST_REFERENCED));
    uint32_t accept = store_goal(&machine, (Goal){GOAL_ACCEPT, .end = end});
    machine.goal = (Goal){GOAL_NODE, exact, tree->root, .next = accept, .end = end};

    while (meter_charge(meter, 1) && meter->steps - before <= search->budget &&
           (step(&machine) || take_up_choice(&machine))) {
    }
    return search_spend(search, meter->steps - before) ? machine.longest : POSIXRE_UNSET;
}

static void trim(Pool *pool, Backtracker *store) {
    if (stack_bytes(store) > KEPT_STACK_BYTES) {
        pool_release(pool, store->goals.items);
        pool_release(pool, store->choices.items);
        pool_release(pool, store->trail.items);
        pool_release(pool, store->ends.items);
        *store = (Backtracker){.memo = store->memo, .serial = store->serial};
    }
}

bool backtrack_match(Search *search, size_t start, posixre_span *spans, size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    size_t group_bytes = ((size_t)search->pattern->tree.group_count + 1) * sizeof(posixre_span);
    if (!matcher->backtracker) {
        matcher->backtracker = pool_zeroed(&matcher->pool, 1, sizeof(Backtracker) + group_bytes);
        if (!matcher->backtracker) {
            return meter_fail(&matcher->meter, POSIXRE_ENOMEM);
        }
    }
    size_t end = run(search, start, search->reader.text.length, false, span_count == 0);
    if (end != POSIXRE_UNSET && span_count > 1) {
        end = run(search, start, end, true, true);
    }
    if (end != POSIXRE_UNSET && span_count > 0) {
        matcher->backtracker->groups[0] = (posixre_span){start, end};
        memcpy(spans, matcher->backtracker->groups, span_count * sizeof *spans);
    }
    trim(&matcher->pool, matcher->backtracker);
    return end != POSIXRE_UNSET;
}

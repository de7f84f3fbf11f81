/* Back-references, by backtracking over the tree.
 *
 * A match takes two passes of one machine. In the first, goals are loose: a node may end anywhere,
 * every path is tried in any order, and the longest wins. The second is for the groups, and its
 * goals are exact: a node must end at a given place. There each child's possible ends are collected
 * and tried longest first, which is POSIX's order of preference, so the first success is the
 * answer.
 *
 * Trying an end means matching the child again, and doing so for every end would be quadratic. So
 * once the longest has failed, the machine looks ahead from each other end first: it skips the
 * child and sees whether the rest can match at all. That is sound if nothing refers to a group
 * inside the child.
 */
#include "engines/backtrack/backtrack.h"

#include <stdlib.h>

#include "engines/backtrack/stacks.h"
#include "engines/same_text.h"

typedef enum GoalKind {
    GOAL_NODE, /* match `node` from its child or iteration `index` on; the last began at `mark` */
    GOAL_ITERATE,  /* the same for a repeat, without the choice to stop */
    GOAL_CLOSE,    /* the group `node`, which began at `mark`, ends here */
    GOAL_SHORTEN,  /* give back the end of a run that may not end before `mark` */
    GOAL_COLLECT,  /* note that a child can end here, and look for other ends */
    GOAL_SORT,     /* all the ends of `node` are collected, from `mark` on in Stacks.ends */
    GOAL_NEXT_END, /* try the longest of those, up to `end` there, that is left */
    GOAL_REFUTED,  /* a lookahead has failed */
    GOAL_ACCEPT
} GoalKind;

typedef struct Machine {
    const Backtracker *settings;
    const Reader *reader;
    Stacks *stacks;
    const Tree *tree;
    bool all_groups;  /* otherwise only those that are referred to are kept */
    bool any_end;     /* the first match will do */
    uint64_t memo_at; /* the meter's reading from which dead ends are remembered */
    size_t lookahead; /* during a lookahead, how many choices there were up to its GOAL_REFUTED */
    uint64_t lookaheads_passed;
    Goal goal;
    size_t position;
    size_t longest; /* the best end so far, or POSIXRE_UNSET */
} Machine;

static const posixre_span unset = {POSIXRE_UNSET, POSIXRE_UNSET};

static void add_choice(Machine *machine, Goal goal) {
    push_choice(machine->stacks, goal, machine->position);
}

static bool holds_referent(const Tree *tree, Slice groups) {
    return groups.start <= MOST_REFERENCED &&
           tree->referenced >> groups.start & ((1U << smaller(groups.count, MOST_REFERENCED)) - 1);
}

/* Each step returns true to go on with `machine->goal`, and false to take up the latest choice. */

static bool proceed(Machine *machine) {
    if (machine->goal.exact && machine->position != machine->goal.end) {
        return false;
    }
    machine->goal = take_goal(machine->stacks, machine->goal.next);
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
    Stacks *stacks = machine->stacks;
    Goal part = {GOAL_NODE, .node = child, .next = store_goal(stacks, rest), .end = rest.end};
    if (rest.exact && !machine->lookahead && !is_simple(machine->tree, child)) {
        add_choice(machine,
                   (Goal){GOAL_SORT, .node = child, .next = part.next, .mark = stacks->ends.count});
        part.next = store_goal(stacks, (Goal){.kind = GOAL_COLLECT});
    }
    machine->goal = part;
    return true;
}

static int compare_positions(const void *left, const void *right) {
    return (*(const size_t *)left > *(const size_t *)right) -
           (*(const size_t *)left < *(const size_t *)right);
}

static bool next_end(Machine *machine) {
    Stacks *stacks = machine->stacks;
    Goal goal = machine->goal;
    size_t end = stacks->ends.items[--goal.end];
    while (goal.end > goal.mark && stacks->ends.items[goal.end - 1] == end) {
        goal.end--;
    }
    stacks->ends.count = goal.end;
    bool looks_ahead = goal.index > 0 && machine->settings->looks_ahead &&
                       !holds_referent(machine->tree, machine->tree->nodes.items[goal.node].groups);
    goal.index = 1;
    if (goal.end > goal.mark) {
        add_choice(machine, goal);
    }
    machine->goal = (Goal){GOAL_NODE, true, goal.node, .next = goal.next, .end = end};
    if (!looks_ahead) {
        return true;
    }
    machine->goal.kind = GOAL_REFUTED;
    add_choice(machine, machine->goal);
    machine->lookahead = stacks->choices.count;
    machine->position = end;
    return proceed(machine);
}

static bool sort_ends(Machine *machine) {
    Stacks *stacks = machine->stacks;
    size_t first = machine->goal.mark;
    for (size_t index = first + 1; index < stacks->ends.count; index++) {
        if (stacks->ends.items[index - 1] > stacks->ends.items[index]) {
            qsort(stacks->ends.items + first, stacks->ends.count - first, sizeof(size_t),
                  compare_positions);
            break;
        }
    }
    machine->goal.kind = GOAL_NEXT_END;
    machine->goal.end = stacks->ends.count;
    return stacks->ends.count > first;
}

/* Whether the machine has been in this very state before. It then leads to nothing new. A lookahead
 * that passes has been in states that do lead somewhere, so lookaheads share a memo only until one
 * has.
 */
static bool seen_before(Machine *machine, bool after_empty) {
    Stacks *stacks = machine->stacks;
    if (LIKELY(stacks->meter->steps < machine->memo_at)) {
        return false;
    }
    const Goal *goal = &machine->goal;
    uint64_t key[LONGEST_MEMO_KEY] = {
        stacks->goals.items[goal->next].serial,
        (uint64_t)goal->node << 32 | goal->index << 2 | (unsigned)goal->exact << 1 | after_empty,
        goal->end, machine->position, machine->lookahead ? machine->lookaheads_passed + 1 : 0};
    size_t length = 5;
    for (unsigned groups = machine->tree->referenced; groups; groups &= groups - 1) {
        key[length++] = stacks->groups[lowest_bit(groups)].span.start;
        key[length++] = stacks->groups[lowest_bit(groups)].span.end;
    }
    return memo_check_and_add(&stacks->memo, stacks->pool, key, length);
}

static bool read_member(Machine *machine, uint32_t set) {
    size_t after = machine->position;
    if (after >= machine->goal.end ||
        !set_has_class(&machine->reader->analysis->alphabet, machine->tree, set,
                       read_class(machine->reader, &after))) {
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

/* The node that comes after the current goal, if that is plain to see; else NO_NODE. */
static uint32_t node_ahead(const Machine *machine) {
    const Goal *goals = machine->stacks->goals.items;
    const Goal *next = &goals[machine->goal.next];
    while (next->kind == GOAL_CLOSE) {
        next = &goals[next->next];
    }
    const Node *parent = &machine->tree->nodes.items[next->node];
    bool in_sequence = next->kind == GOAL_NODE && parent->kind == NODE_SEQUENCE;
    return in_sequence ? tree_child(machine->tree, parent, next->index) : NO_NODE;
}

/* Gives back a character, and then all that the node ahead could not begin with. */
static bool shorten_run(Machine *machine) {
    const Analysis *analysis = machine->reader->analysis;
    const Reader *reader = machine->reader;
    size_t floor = machine->goal.mark;
    uint32_t ahead = node_ahead(machine);
    if (ahead != NO_NODE && machine->settings->use_facts) {
        const Node *node = &machine->tree->nodes.items[ahead];
        size_t count = SIZE_MAX;
        if (node->kind == NODE_REFERENCE && analysis->cases.count == 0) {
            /* A group that this run is still inside is unset, and then nothing is skipped. */
            posixre_span group = machine->stacks->groups[node->value].span;
            machine->position =
                skip_back_to_same_start(machine->reader, group, machine->position, floor);
        } else if (node->shortest > 0) {
            machine->position = reader_skip_back(reader, ~analysis->facts.nodes[ahead].first,
                                                 machine->position, floor, &count);
        }
    }
    if (machine->position <= floor) {
        return false;
    }
    machine->position = text_retreat(&reader->text, machine->position, floor, 1);
    return leave_run(machine, floor);
}

static bool step_run(Machine *machine, const Node *node, uint32_t set) {
    const Alphabet *alphabet = &machine->reader->analysis->alphabet;
    bool uncounted = node->maximum == UNBOUNDED && masks_are_exact(alphabet);
    size_t count = 0;
    size_t floor = machine->position;
    while (
        (uncounted ? count < node->minimum : node->maximum == UNBOUNDED || count < node->maximum) &&
        meter_charge(machine->stacks->meter, 1) && read_member(machine, set)) {
        floor = ++count == node->minimum ? machine->position : floor;
    }
    if (uncounted && count == node->minimum) {
        machine->position = reader_skip(machine->reader, alphabet->set_masks[set],
                                        machine->position, machine->goal.end);
    }
    return count >= node->minimum && leave_run(machine, floor);
}

static bool iterate(Machine *machine, const Node *node) {
    Stacks *stacks = machine->stacks;
    size_t limit = smaller(node->groups.start + node->groups.count,
                           machine->all_groups ? SIZE_MAX : MOST_REFERENCED + 1);
    for (size_t group = node->groups.start; group < limit; group++, stacks->meter->steps++) {
        if (stacks->groups[group].span.start != POSIXRE_UNSET) {
            set_group(stacks, group, unset);
        }
    }
    Goal rest = machine->goal;
    rest.kind = GOAL_NODE;
    rest.mark = machine->position;
    /* With no maximum, all counts past the minimum are alike. */
    rest.index += node->maximum != UNBOUNDED || rest.index <= node->minimum;
    return enter_part(machine, tree_child(machine->tree, node, 0), rest);
}

static bool step_repeat(Machine *machine, const Node *node) {
    if (tree_is_run(machine->tree, node)) {
        return step_run(machine, node, tree_child_node(machine->tree, node, 0)->value);
    }
    Goal goal = machine->goal;
    bool after_empty = goal.index > 0 && goal.mark == machine->position;
    bool may_stop = goal.index >= node->minimum && (!goal.exact || machine->position == goal.end);
    /* An empty iteration past the minimum can only be the last. */
    bool may_iterate = goal.index < node->maximum && !(after_empty && goal.index > node->minimum);
    if (seen_before(machine, after_empty)) {
        return false;
    }
    if (!may_stop || !may_iterate) {
        return may_stop ? proceed(machine) : may_iterate && iterate(machine, node);
    }
    if (goal.exact && goal.index == 0) {
        /* As the only one, an empty iteration counts for more than none. */
        add_choice(machine, machine->stacks->goals.items[goal.next]);
        return iterate(machine, node);
    }
    /* For an exact goal, another iteration would be empty, and is the last resort. For a loose one,
     * stopping first leaves no choice behind for each iteration. */
    goal.kind = GOAL_ITERATE;
    add_choice(machine, goal);
    return proceed(machine);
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

/* The first branch from `index` on that the next character allows, or the number of branches. */
static uint32_t next_branch(const Machine *machine, const Node *node, uint32_t index) {
    size_t after = machine->position;
    bool at_end = after >= machine->goal.end;
    uint32_t class = at_end ? 0 : read_class(machine->reader, &after);
    const NodeFacts *facts = machine->reader->analysis->facts.nodes;
    for (; index < node->children.count; index++, machine->stacks->meter->steps++) {
        if (tree_child_node(machine->tree, node, index)->shortest == 0 ||
            (!at_end && mask_has(facts[tree_child(machine->tree, node, index)].first, class))) {
            break;
        }
    }
    return index;
}

static bool step_choice(Machine *machine, const Node *node) {
    Goal others = machine->goal;
    uint32_t branch = next_branch(machine, node, others.index);
    if (branch == node->children.count) {
        return false;
    }
    others.index = next_branch(machine, node, branch + 1);
    if (others.index < node->children.count) {
        add_choice(machine, others);
    }
    return descend(machine, tree_child(machine->tree, node, branch));
}

static bool step_node(Machine *machine) {
    Goal *goal = &machine->goal;
    const Node *node = &machine->tree->nodes.items[goal->node];
    switch (node->kind) {
    case NODE_SET:
        return read_member(machine, node->value) && proceed(machine);
    case NODE_ASSERTION:
        return reader_satisfies(machine->reader, (Assertion)node->value, machine->position) &&
               proceed(machine);
    case NODE_REFERENCE:
        machine->position =
            match_same_text(machine->reader, machine->stacks->groups[node->value].span,
                            machine->position, goal->end);
        return machine->position != POSIXRE_UNSET && proceed(machine);
    case NODE_GROUP:
        if (machine->all_groups || holds_referent(machine->tree, (Slice){node->value, 1})) {
            Goal close = {GOAL_CLOSE, .node = node->value, .next = goal->next,
                          .mark = machine->position};
            goal->next = store_goal(machine->stacks, close);
        }
        return descend(machine, tree_child(machine->tree, node, 0));
    case NODE_CHOICE:
        return step_choice(machine, node);
    case NODE_REPEAT:
        return step_repeat(machine, node);
    case NODE_SEQUENCE:
        return step_sequence(machine, node);
    }
    return false;
}

static bool accept(Machine *machine) {
    Stacks *stacks = machine->stacks;
    if (machine->lookahead) {
        /* The end is good. Go back to where the lookahead began, and match the child after all. */
        stacks->choices.count = machine->lookahead;
        stacks->choices.items[machine->lookahead - 1].goal.kind = GOAL_NODE;
        machine->lookahead = 0;
        machine->lookaheads_passed++;
        return false;
    }
    if (machine->longest == POSIXRE_UNSET || machine->position > machine->longest) {
        machine->longest = machine->position;
    }
    if (machine->any_end || machine->position == machine->goal.end) {
        stacks->choices.count = 0; /* nothing better is to be had */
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
        set_group(machine->stacks, goal->node, (posixre_span){goal->mark, machine->position});
        return proceed(machine);
    case GOAL_SHORTEN:
        return shorten_run(machine);
    case GOAL_COLLECT:
        (void)STACKS_PUSH(machine->stacks, ends, machine->position);
        return false;
    case GOAL_SORT:
        return sort_ends(machine);
    case GOAL_NEXT_END:
        return next_end(machine);
    case GOAL_REFUTED:
        machine->lookahead = 0;
        return false;
    case GOAL_ACCEPT:
        return accept(machine);
    }
    return false;
}

static bool take_up_choice(Machine *machine) {
    const Choice *choice = pop_choice(machine->stacks);
    if (choice) {
        machine->goal = choice->goal;
        machine->position = choice->position;
    }
    return choice != NULL;
}

/* Returns the end of the best match from `start`, or POSIXRE_UNSET. */
static size_t attempt(const Backtracker *backtracker, const Reader *reader, uint64_t *budget,
                      size_t start, size_t end, bool exact, bool any_end) {
    Stacks *stacks = backtracker->stacks;
    const Tree *tree = &reader->analysis->tree;
    Meter *meter = reader->meter;
    uint64_t before = meter->steps;
    uint32_t delay = backtracker->memo_delay;
    Machine machine = {backtracker,
                       reader,
                       stacks,
                       tree,
                       exact,
                       any_end,
                       .memo_at = delay == UNBOUNDED ? UINT64_MAX : before + delay,
                       .position = start,
                       .longest = POSIXRE_UNSET};
    for (size_t group = smaller(tree->group_count, exact ? SIZE_MAX : MOST_REFERENCED); group > 0;
         group--) {
        stacks->groups[group].span = unset;
    }
    uint32_t last = store_goal(stacks, (Goal){GOAL_ACCEPT, .end = end});
    machine.goal = (Goal){GOAL_NODE, exact, tree->root, .next = last, .end = end};

    while (meter_charge(meter, 1) && meter->steps - before <= *budget &&
           (step(&machine) || take_up_choice(&machine))) {
    }
    stacks_clear(stacks);
    return meter_spend(meter, budget, meter->steps - before) ? machine.longest : POSIXRE_UNSET;
}

bool backtrack_match(Backtracker *backtracker, const Reader *reader, uint64_t *budget, size_t start,
                     posixre_span *spans, size_t span_count) {
    if (!backtracker->stacks) {
        size_t group_bytes = ((size_t)reader->analysis->tree.group_count + 1) * sizeof(Capture);
        backtracker->stacks = pool_zeroed(backtracker->pool, 1, sizeof(Stacks) + group_bytes);
        if (!backtracker->stacks) {
            return meter_fail(reader->meter, POSIXRE_ENOMEM);
        }
        backtracker->stacks->pool = backtracker->pool;
        backtracker->stacks->meter = reader->meter;
    }
    size_t end =
        attempt(backtracker, reader, budget, start, reader->text.length, false, span_count == 0);
    if (end != POSIXRE_UNSET && span_count > 1) {
        end = attempt(backtracker, reader, budget, start, end, true, true);
    }
    backtracker->stacks->groups[0].span = (posixre_span){start, end};
    for (size_t group = 0; end != POSIXRE_UNSET && group < span_count; group++) {
        spans[group] = backtracker->stacks->groups[group].span;
    }
    return end != POSIXRE_UNSET;
}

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
 * child and sees whether the rest can match at all. That is sound if the rest refers to no group
 * inside the child.
 *
 * With minimal repeats the first pass only proves a match. In the second, a node that holds one has
 * no end to aim at, so its goal is loose but ordered. The branches of such a choice each make an
 * offer, which is their best end from which a lookahead passes, and the longest is matched again.
 */
#include "engines/backtrack/backtrack.h"

#include <stdlib.h>

#include "engines/backtrack/visits.h"
#include "engines/dfa/scan.h"
#include "engines/same_text.h"

enum {
    COUNTED_PER_STEP = 8,
    FEW_CHOICES = 1024,
    STEPS_BEFORE_CEILING = 256,
    COLLECTING_FACTOR = 1024 /* times the steps before the memo */
};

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
    size_t ceiling; /* no match ends later */
} Machine;

static const posixre_span unset = {POSIXRE_UNSET, POSIXRE_UNSET};

static void add_choice(Machine *machine, Goal goal) {
    push_choice(machine->stacks, goal, machine->position);
}

static bool holds_referent(const Tree *tree, Slice groups) {
    return tree->referenced & mask_of_groups(groups);
}

static bool remembers(const Machine *machine) {
    return machine->stacks->meter->steps >= machine->memo_at;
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

static bool proceed(Machine *machine) {
    if (machine->goal.exact && machine->position != machine->goal.end) {
        return false;
    }
    machine->goal = take_goal(machine->stacks, machine->goal.next);
    return true;
}

/* Whether loose goals find the node's ends best first, each in one way only. */
static bool is_simple(const Tree *tree, uint32_t index) {
    const Node *node = tree_ungrouped(tree, &tree->nodes.items[index]);
    return tree_is_run(tree, node) || node->kind == NODE_SET || node->kind == NODE_ASSERTION ||
           node->kind == NODE_REFERENCE;
}

/* Whether it matters in which order the ways of the goal in hand are tried. */
static bool keeps_order(const Machine *machine) {
    return (machine->goal.exact || machine->goal.ordered) && !machine->lookahead;
}

/* Goes on with a child whose end is open, and then with the stored goal `next`. */
static bool enter_part(Machine *machine, uint32_t child, uint32_t next) {
    Stacks *stacks = machine->stacks;
    Goal part = {GOAL_NODE, .node = child, .next = next, .end = machine->goal.end};
    if (keeps_order(machine) && machine->tree->nodes.items[child].preference == PREFERS_NOTHING) {
        part.ordered = true;
    } else if (keeps_order(machine) && !is_simple(machine->tree, child)) {
        add_choice(machine,
                   (Goal){GOAL_SORT, .node = child, .next = part.next, .mark = stacks->ends.count});
        part.next = store_goal(
            stacks, (Goal){GOAL_COLLECT, .index = (uint32_t)stacks->choices.count, .end = part.end,
                           .mark = (size_t)stacks->meter->steps, .serial = ++stacks->serial});
    }
    machine->goal = part;
    return true;
}

/* Goes on with a child that ends where its parent does. */
static bool descend(Machine *machine, uint32_t child) {
    if (machine->goal.ordered) {
        return enter_part(machine, child, machine->goal.next);
    }
    machine->goal.node = child;
    machine->goal.index = 0;
    return true;
}

/* A goal that offers to the bidding in the latest choice, and then goes on to `next`. */
static uint32_t store_offer(Machine *machine, uint32_t next) {
    Stacks *stacks = machine->stacks;
    return store_goal(stacks, (Goal){GOAL_OFFER, .needs = stacks->goals.items[next].needs,
                                     .index = (uint32_t)stacks->choices.count, .next = next,
                                     .serial = ++stacks->serial});
}

static bool make_offer(Machine *machine) {
    if (!machine->lookahead) {
        add_choice(machine, (Goal){GOAL_REFUTED, .node = NO_NODE, .index = machine->goal.index});
        machine->lookahead = machine->stacks->choices.count;
    }
    return proceed(machine);
}

static bool note_offer(Machine *machine) {
    Stacks *stacks = machine->stacks;
    stacks->choices.count = machine->goal.index;
    Goal *bidding = &stacks->choices.items[machine->goal.index - 1].goal;
    if (bidding->mark == POSIXRE_UNSET || machine->position > bidding->mark) {
        bidding->mark = machine->position;
        bidding->serial = bidding->index - 1;
    }
    return false;
}

/* A child may reach its ends in very many ways, while the longest is all that is needed. So if
 * collecting takes long, every place is taken for an end, and trying it tells. */
static bool collect_end(Machine *machine) {
    Stacks *stacks = machine->stacks;
    const Goal *goal = &machine->goal;
    if ((size_t)stacks->meter->steps - goal->mark <
        (uint64_t)machine->settings->memo_delay * COLLECTING_FACTOR) {
        (void)STACKS_PUSH(stacks, ends, machine->position);
        return false;
    }
    Choice *sort = &stacks->choices.items[goal->index - 1];
    stacks->choices.count = goal->index;
    stacks->ends.count = sort->goal.mark;
    sort->goal.index = 1; /* not even the first is sure */
    for (size_t end = sort->position;
         end <= goal->end && meter_charge(stacks->meter, 1) && STACKS_PUSH(stacks, ends, end);) {
        end = text_next(&machine->reader->text, end);
    }
    return false;
}

static int compare_positions(const void *left, const void *right) {
    return (*(const size_t *)left > *(const size_t *)right) -
           (*(const size_t *)left < *(const size_t *)right);
}

static int compare_positions_downward(const void *left, const void *right) {
    return compare_positions(right, left);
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
                       !(stacks->goals.items[goal.next].needs &
                         mask_of_groups(machine->tree->nodes.items[goal.node].groups));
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
    machine->position = end;
    return proceed(machine);
}

static bool sort_ends(Machine *machine) {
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

/* A lookahead that passes has been in states that do lead somewhere, so lookaheads share what they
 * have seen only until one has. */
static size_t visit_from(Machine *machine, const Goal *goal, Visit visit, size_t floor) {
    return note_visit(machine->stacks, machine->reader, goal, visit,
                      (posixre_span){floor, machine->position},
                      machine->lookahead ? machine->lookaheads_passed + 1 : 0);
}

/* Whether the machine has been in this very state before. It then leads to nothing new. */
static bool seen_before(Machine *machine, Visit visit) {
    return remembers(machine) &&
           visit_from(machine, &machine->goal, visit, machine->position) != POSIXRE_UNSET;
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

/* The rest of a sequence, if that comes after the current goal with only the ends of groups
 * between; else NULL. `closing` gets those of them that will be read. */
static const Goal *rest_ahead(const Machine *machine, unsigned *closing) {
    const Goal *goals = machine->stacks->goals.items;
    const Goal *next = &goals[machine->goal.next];
    for (*closing = 0; next->kind == GOAL_CLOSE; next = &goals[next->next]) {
        *closing |= goals[next->next].needs & mask_of_groups((Slice){next->node, 1});
    }
    bool in_sequence =
        next->kind == GOAL_NODE && machine->tree->nodes.items[next->node].kind == NODE_SEQUENCE;
    return in_sequence ? next : NULL;
}

static size_t start_of_closing(const Machine *machine, uint32_t group) {
    const Goal *close = &machine->stacks->goals.items[machine->goal.next];
    while (close->node != group) {
        close = &machine->stacks->goals.items[close->next];
    }
    return close->mark;
}

/* Gives back a character, and then all up to where the node ahead could match. */
static bool shorten_run(Machine *machine) {
    const Reader *reader = machine->reader;
    const Tree *tree = machine->tree;
    size_t floor = machine->goal.mark;
    unsigned closing = 0;
    const Goal *rest = machine->settings->use_facts ? rest_ahead(machine, &closing) : NULL;
    uint32_t ahead = rest ? tree_child(tree, &tree->nodes.items[rest->node], rest->index) : NO_NODE;
    const Node *node = rest ? tree_ungrouped(tree, &tree->nodes.items[ahead]) : NULL;
    if (node && node->kind == NODE_REFERENCE) {
        posixre_span group =
            closing >> node->value & 1
                ? (posixre_span){start_of_closing(machine, node->value), POSIXRE_UNSET}
                : machine->stacks->groups[node->value].span;
        posixre_span starts = {floor, smaller(machine->position - 1, rest->end)};
        machine->position = group.start == POSIXRE_UNSET || floor > rest->end
                                ? POSIXRE_UNSET
                                : find_last_copy(reader, group, starts, rest->end);
        return machine->position != POSIXRE_UNSET && leave_run(machine, floor);
    }
    if (node && node->shortest > 0) {
        machine->position =
            scan_back_over(&machine->stacks->scans, reader,
                           ~reader->analysis->facts.nodes[ahead].first, machine->position, floor);
    }
    if (machine->position <= floor) {
        return false;
    }
    machine->position = text_retreat(&reader->text, machine->position, floor, 1);
    return leave_run(machine, floor);
}

/* In `.*a.*b`, the second run is entered from many places and always reaches the same end. Only the
 * places before any earlier floor are new, which makes such a row of runs linear. */
static bool leave_endless_run(Machine *machine, size_t floor) {
    unsigned closing = 0;
    const Goal *rest =
        remembers(machine) && !machine->goal.exact ? rest_ahead(machine, &closing) : NULL;
    size_t tried =
        rest && !closing ? visit_from(machine, rest, VISIT_AFTER_RUN, floor) : POSIXRE_UNSET;
    if (tried == POSIXRE_UNSET) {
        return leave_run(machine, floor);
    }
    machine->position = tried;
    machine->goal.mark = floor;
    return floor < tried && shorten_run(machine);
}

/* As text_advance. Only in UTF-8 does counting take time. */
static size_t count_over(const Reader *reader, size_t position, size_t limit, size_t *count) {
    size_t end = text_advance(&reader->text, position, limit, count);
    reader->meter->steps += reader->text.encoding == POSIXRE_UTF8 ? *count / COUNTED_PER_STEP : 0;
    return end;
}

static bool step_run(Machine *machine, const Node *node, uint32_t set) {
    const Reader *reader = machine->reader;
    const Alphabet *alphabet = &reader->analysis->alphabet;
    size_t start = machine->position;
    size_t count = node->maximum;
    size_t limit = count == UNBOUNDED ? machine->goal.end
                                      : count_over(reader, start, machine->goal.end, &count);
    if (masks_are_exact(alphabet)) {
        machine->position =
            scan_over(&machine->stacks->scans, reader, alphabet->set_masks[set], start, limit);
    } else {
        while (machine->position < limit && meter_charge(reader->meter, 1) &&
               read_member(machine, set)) {
        }
    }
    count = node->minimum;
    size_t floor = count_over(reader, start, machine->position, &count);
    return count == node->minimum &&
           (node->maximum == UNBOUNDED ? leave_endless_run : leave_run)(machine, floor);
}

static bool iterate(Machine *machine, const Node *node, bool bids) {
    Stacks *stacks = machine->stacks;
    size_t limit = smaller(node->groups.start + node->groups.count,
                           machine->all_groups ? SIZE_MAX : MOST_REFERENCED + 1);
    for (size_t group = node->groups.start; group < limit; group++, stacks->meter->steps++) {
        if (stacks->groups[group].span.start != POSIXRE_UNSET) {
            set_group(stacks, group, unset);
        }
    }
    if (!bids && holds_referent(machine->tree, node->groups) &&
        seen_before(machine, VISIT_ITERATION)) {
        return false;
    }
    Goal rest = machine->goal;
    rest.kind = GOAL_NODE;
    rest.mark = machine->position;
    /* With no maximum, all counts past the minimum are alike. */
    rest.index += node->maximum != UNBOUNDED || rest.index <= node->minimum;
    uint32_t next = store_rest(machine, rest);
    return enter_part(machine, tree_child(machine->tree, node, 0),
                      bids ? store_offer(machine, next) : next);
}

static bool stop_or_else_iterate(Machine *machine) {
    Goal other = machine->goal;
    other.kind = GOAL_ITERATE;
    add_choice(machine, other);
    return proceed(machine);
}

static Goal bidding_for(Goal goal) {
    goal.kind = GOAL_BIDDING;
    goal.mark = POSIXRE_UNSET;
    return goal;
}

static bool step_repeat(Machine *machine, const Node *node) {
    bool is_minimal = node->preference == PREFERS_SHORTEST;
    if (tree_is_run(machine->tree, node) && (!is_minimal || machine->goal.exact)) {
        return step_run(machine, node, tree_child_node(machine->tree, node, 0)->value);
    }
    Goal goal = machine->goal;
    bool after_empty = goal.index > 0 && goal.mark == machine->position;
    bool may_stop = goal.index >= node->minimum && (!goal.exact || machine->position == goal.end);
    /* An empty iteration past the minimum can only be the last. */
    bool may_iterate = goal.index < node->maximum && !(after_empty && goal.index > node->minimum);
    if (seen_before(machine, after_empty ? VISIT_AFTER_EMPTY : VISIT_PLAIN)) {
        return false;
    }
    if (!may_stop || !may_iterate) {
        return may_stop ? proceed(machine) : may_iterate && iterate(machine, node, false);
    }
    /* A later iteration that chooses to be empty does not count, so it must first make an offer. */
    if (goal.ordered && keeps_order(machine) && goal.index > 0 &&
        tree_child_node(machine->tree, node, 0)->shortest == 0) {
        add_choice(machine, bidding_for(goal));
        return iterate(machine, node, true);
    }
    /* For an exact goal, another iteration would be empty: as the only one it counts for more than
     * none, and else it is the last resort. For a loose one, going on first finds the longest match
     * sooner, but stopping first leaves no choice behind for each iteration. */
    if (is_minimal ||
        (goal.exact ? goal.index > 0
                    : !goal.ordered && machine->stacks->choices.count >= FEW_CHOICES)) {
        return stop_or_else_iterate(machine);
    }
    add_choice(machine, machine->stacks->goals.items[goal.next]);
    return iterate(machine, node, false);
}

static bool has_choices(const Node *node) {
    return node->kind != NODE_SET && node->kind != NODE_ASSERTION && node->kind != NODE_REFERENCE;
}

static bool step_sequence(Machine *machine, const Node *node) {
    Goal rest = machine->goal;
    if (node->children.count == 0) {
        return proceed(machine);
    }
    uint32_t child = tree_child(machine->tree, node, rest.index);
    /* Paths that have met cost little until they part again. */
    if (rest.index > 0 && has_choices(&machine->tree->nodes.items[child]) &&
        seen_before(machine, VISIT_PLAIN)) {
        return false;
    }
    return ++rest.index == node->children.count
               ? descend(machine, child)
               : enter_part(machine, child, store_rest(machine, rest));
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

/* Asks the next branch for its offer or, after the last, goes on with the best. */
static bool step_bidding(Machine *machine, const Node *node) {
    Goal bidding = machine->goal;
    if (node->kind == NODE_REPEAT) {
        machine->goal.kind = GOAL_NODE;
        return bidding.mark == POSIXRE_UNSET      ? proceed(machine)
               : bidding.mark > machine->position ? iterate(machine, node, false)
                                                  : stop_or_else_iterate(machine);
    }
    uint32_t branch = next_branch(machine, node, bidding.index);
    if (branch == node->children.count) {
        return bidding.mark != POSIXRE_UNSET &&
               descend(machine, tree_child(machine->tree, node, (size_t)bidding.serial));
    }
    bidding.index = branch + 1;
    add_choice(machine, bidding);
    return enter_part(machine, tree_child(machine->tree, node, branch),
                      store_offer(machine, bidding.next));
}

static bool step_choice(Machine *machine, const Node *node) {
    Goal others = machine->goal;
    uint32_t branch = next_branch(machine, node, others.index);
    if (branch == node->children.count) {
        return false;
    }
    others.index = next_branch(machine, node, branch + 1);
    if (others.index < node->children.count && others.ordered && keeps_order(machine)) {
        machine->goal = bidding_for(machine->goal);
        return true;
    }
    if (others.index < node->children.count) {
        add_choice(machine, others);
    }
    return descend(machine, tree_child(machine->tree, node, branch));
}

static bool step_node(Machine *machine) {
    Goal *goal = &machine->goal;
    const Node *node = &machine->tree->nodes.items[goal->node];
    switch ((NodeKind)node->kind) {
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
            goal->next = store_rest(machine, close);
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
        Goal *origin = &stacks->choices.items[machine->lookahead - 1].goal;
        origin->kind = origin->node == NO_NODE ? GOAL_OFFERED : GOAL_NODE;
        machine->lookahead = 0;
        machine->lookaheads_passed++;
        return false;
    }
    if (machine->longest == POSIXRE_UNSET || machine->position > machine->longest) {
        machine->longest = machine->position;
    }
    if (machine->any_end || machine->position == machine->ceiling) {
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
        return iterate(machine, &machine->tree->nodes.items[goal->node], false);
    case GOAL_BIDDING:
        return step_bidding(machine, &machine->tree->nodes.items[goal->node]);
    case GOAL_OFFER:
        return make_offer(machine);
    case GOAL_OFFERED:
        return note_offer(machine);
    case GOAL_CLOSE:
        set_group(machine->stacks, goal->node, (posixre_span){goal->mark, machine->position});
        return proceed(machine);
    case GOAL_SHORTEN:
        return shorten_run(machine);
    case GOAL_COLLECT:
        return collect_end(machine);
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

static NEVER_INLINE size_t furthest_end(const Machine *machine, size_t start) {
    Dfa *dfa = machine->settings->dfa;
    ForwardScan scan = {nfa_whole(&machine->reader->analysis->nfa), .limit = machine->ceiling,
                        .idle_after = SIZE_MAX, .end = machine->ceiling};
    if (dfa) {
        dfa_scan_forward(dfa, machine->reader, start, &scan);
    }
    return scan.end;
}

/* Returns the end of the best match from `start`, or POSIXRE_UNSET. The machine's goal has its end,
 * and whether it is exact or ordered. */
static size_t attempt(Machine machine, uint64_t *budget, uint64_t serial, size_t start) {
    Stacks *stacks = machine.stacks;
    Meter *meter = stacks->meter;
    uint64_t before = meter->steps;
    stacks->goals.count = stacks->choices.count = stacks->trail.count = stacks->ends.count = 0;
    for (size_t group =
             smaller(machine.tree->group_count, machine.all_groups ? SIZE_MAX : MOST_REFERENCED);
         group > 0; group--) {
        stacks->groups[group].span = unset;
    }
    machine.goal.next =
        store_goal(stacks, (Goal){GOAL_ACCEPT, .end = machine.goal.end, .serial = serial});
    machine.position = start;
    machine.longest = POSIXRE_UNSET;
    descend(&machine, machine.tree->root);
    machine.ceiling = machine.goal.end;
    /* The DFA knows how far a match can reach at most. It is asked once a match has been found, and
     * the search for a longer one has cost as much as asking will. */
    uint64_t patience = STEPS_BEFORE_CEILING + (machine.ceiling - start);
    while (meter_charge(meter, 1) && meter->steps - before <= *budget &&
           (step(&machine) || take_up_choice(&machine))) {
        if (UNLIKELY(meter->steps - before > patience) && machine.longest != POSIXRE_UNSET) {
            patience = UINT64_MAX;
            machine.ceiling = furthest_end(&machine, start);
            stacks->choices.count = machine.longest == machine.ceiling ? 0 : stacks->choices.count;
        }
    }
    return meter_spend(meter, budget, meter->steps - before) ? machine.longest : POSIXRE_UNSET;
}

static bool make_stacks(Backtracker *backtracker, const Reader *reader) {
    const Tree *tree = &reader->analysis->tree;
    Stacks *stacks = pool_zeroed(
        backtracker->pool, 1, sizeof(Stacks) + ((size_t)tree->group_count + 1) * sizeof(Capture));
    if (stacks) {
        stacks->pool = backtracker->pool;
        stacks->meter = reader->meter;
    }
    if (!stacks || !visits_prepare(stacks, tree)) {
        pool_release(backtracker->pool, stacks);
        return meter_fail(reader->meter, POSIXRE_ENOMEM);
    }
    backtracker->stacks = stacks;
    return true;
}

Attempts backtrack_begin(const Backtracker *backtracker, const Reader *reader) {
    uint32_t delay = backtracker->memo_delay;
    return (Attempts){.memo_at = delay == UNBOUNDED ? UINT64_MAX : reader->meter->steps + delay};
}

bool backtrack_match(Backtracker *backtracker, Attempts *attempts, const Reader *reader,
                     uint64_t *budget, size_t start, posixre_span *spans, size_t span_count) {
    if (!backtracker->stacks && !make_stacks(backtracker, reader)) {
        return false;
    }
    Stacks *stacks = backtracker->stacks;
    uint64_t room = BASE_STACK_BYTES + STACK_BYTES_PER_UNIT * (uint64_t)reader->text.length;
    stacks->most_bytes =
        backtracker->unlimited || room > MOST_STACK_BYTES ? MOST_STACK_BYTES : room;
    attempts->serial = attempts->serial ? attempts->serial : ++stacks->serial;
    size_t length = reader->text.length;
    bool chooses_end = has_minimal_repeat(&reader->analysis->tree) && !attempts->is_whole;
    Machine machine = {backtracker,
                       reader,
                       stacks,
                       &reader->analysis->tree,
                       .any_end = chooses_end || (span_count == 0 && !attempts->is_whole),
                       .memo_at = attempts->memo_at,
                       .goal = {GOAL_NODE, .end = length}};
    size_t end = attempt(machine, budget, attempts->serial, start);
    end = attempts->is_whole && end != length ? POSIXRE_UNSET : end;
    if (end != POSIXRE_UNSET && span_count > (chooses_end ? 0 : 1)) {
        machine.all_groups = machine.any_end = true;
        machine.goal =
            (Goal){GOAL_NODE, !chooses_end, chooses_end, .end = chooses_end ? length : end};
        end = attempt(machine, budget, ++stacks->serial, start);
    }
    stacks->groups[0].span = (posixre_span){start, end};
    for (size_t group = 0; end != POSIXRE_UNSET && group < span_count; group++) {
        spans[group] = stacks->groups[group].span;
    }
    return end != POSIXRE_UNSET;
}

void backtrack_end(Backtracker *backtracker) {
    if (backtracker->stacks) {
        stacks_shrink(backtracker->stacks);
    }
}

/* Back-references, by backtracking over the tree.
 *
 * A match takes two passes of one machine. In the first, goals are loose: a node may end anywhere,
 * every path is tried in any order, and the longest wins. The second is for the groups, and its
 * goals are exact: a node must end at a given place. There each child's possible ends are collected
 * and tried longest first, which is POSIX's order of preference, so the first success is the
 * answer.
 *
 * With minimal repeats the first pass only proves a match. In the second, a node that holds one has
 * no end to aim at, so its goal is loose but ordered. The branches of such a choice each make an
 * offer, which is their best end from which a lookahead passes, and the longest is matched again.
 */
#include "engines/backtrack/backtrack.h"

#include "engines/backtrack/ends.h"
#include "engines/backtrack/recurrence.h"
#include "engines/backtrack/run_steps.h"
#include "engines/dfa/scan.h"

enum {
    FEW_CHOICES = 1024,
    STEPS_BEFORE_CEILING = 256
};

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
        add_choice(machine, (Goal){GOAL_SORT, .node = child, .next = part.next,
                                   .mark = stacks->ends.count, .serial = stacks->meter->steps});
        part.next =
            store_goal(stacks, (Goal){GOAL_COLLECT, .index = (uint32_t)stacks->choices.count,
                                      .end = part.end, .serial = ++stacks->serial});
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

/* Whether a repeat's last iteration is unlike the others, since its groups are read or its end is
 * known, and can be tried apart from them without upsetting an order. */
static bool sets_last_apart(const Machine *machine, const Node *node) {
    return (machine->goal.exact || is_read_later(machine, node->groups)) &&
           (!keeps_order(machine) ||
            (machine->goal.exact && is_plain(tree_child_node(machine->tree, node, 0))));
}

/* Nothing reads the groups of an iteration that another follows, so such iterations have a state
 * for each place, and not for each pair of places. And the last one sees what comes after it. */
static bool iterate_last_or_not(Machine *machine, const Node *node, Goal rest) {
    uint32_t child = tree_child(machine->tree, node, 0);
    Goal again = rest;
    again.kind = GOAL_AGAIN;
    Goal earlier = {GOAL_PART, rest.exact, .node = child, .next = store_rest(machine, again),
                    .end = rest.end};
    if (rest.index < node->minimum) {
        machine->goal = earlier;
        return true;
    }
    /* Where order is kept, an empty iteration after it ranks before a shorter one. */
    Goal last = {GOAL_NODE, rest.exact, .node = child, .end = rest.end,
                 .next = keeps_order(machine) ? store_rest(machine, rest) : rest.next};
    bool stops_first = keeps_order(machine) || machine->stacks->choices.count >= FEW_CHOICES;
    add_choice(machine, stops_first ? earlier : last);
    machine->goal = stops_first ? last : earlier;
    return true;
}

static bool iterate(Machine *machine, const Node *node, bool bids) {
    Stacks *stacks = machine->stacks;
    size_t limit = smaller(node->groups.start + node->groups.count,
                           machine->all_groups ? SIZE_MAX : MOST_REFERENCED + 1);
    for (size_t group = node->groups.start; group < limit; group++, stacks->meter->steps++) {
        if (stacks->groups[group].span.end != POSIXRE_UNSET) {
            set_group(stacks, group, unset);
        }
    }
    if (!bids &&
        (machine->goal.kind == GOAL_AGAIN || holds_referent(machine->tree, node->groups)) &&
        seen_before(machine, VISIT_ITERATION)) {
        return false;
    }
    Goal rest = machine->goal;
    rest.kind = GOAL_NODE;
    rest.mark = machine->position;
    /* With no maximum, all counts past the minimum are alike. */
    rest.index += node->maximum != UNBOUNDED || rest.index <= node->minimum;
    if (!bids && rest.index == node->maximum) {
        machine->goal.kind = GOAL_NODE;
        return descend(machine, tree_child(machine->tree, node, 0));
    }
    if (!bids && remembers(machine) && sets_last_apart(machine, node)) {
        return iterate_last_or_not(machine, node, rest);
    }
    uint32_t next = store_rest(machine, rest);
    return enter_part(machine, tree_child(machine->tree, node, 0),
                      bids ? store_offer(machine, GOAL_OFFER, next) : next);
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
    if (goal.kind == GOAL_AGAIN) {
        return may_iterate && iterate(machine, node, false);
    }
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
                      store_offer(machine, GOAL_OFFER, bidding.next));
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

/* Where neither order nor groups count, a group is matched once for the ends at which it is too
 * long to recur, as if it were not there, and once for its few short ones. */
static bool enter_group(Machine *machine, const Node *node) {
    Stacks *stacks = machine->stacks;
    Goal *goal = &machine->goal;
    uint32_t child = tree_child(machine->tree, node, 0);
    bool is_read = is_read_later(machine, (Slice){node->value, 1});
    bool is_reported = machine->all_groups && !machine->lookahead;
    size_t limit =
        is_read ? limit_of_group(machine, node->value, machine->position) : POSIXRE_UNSET;
    if (limit < goal->end && !is_reported) {
        if (!goal->exact) {
            add_choice(machine,
                       (Goal){GOAL_NODE, .node = goal->node, .next = goal->next, .end = limit});
        }
    } else if (is_read || is_reported) {
        goal->next = store_rest(machine, (Goal){GOAL_CLOSE, .node = node->value, .next = goal->next,
                                                .mark = machine->position});
    }
    /* With both its ends fixed, and no group inside that is read later, one way through a group is
     * as good as any. So the first is kept, and what fails does so wherever the group began. */
    if (goal->exact && remembers(machine) && !is_simple(machine->tree, child) &&
        !is_read_later(machine, machine->tree->nodes.items[child].groups)) {
        goal->next =
            store_goal(stacks, (Goal){GOAL_COMMIT, .index = (uint32_t)stacks->choices.count,
                                      .next = goal->next, .end = goal->end,
                                      .mark = stacks->ends.count, .serial = stacks->commit_serial});
    }
    return descend(machine, child);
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
        if (is_any_text(machine->stacks->groups[node->value].span)) {
            return descend(machine, tree_child(machine->tree, node, 0));
        }
        machine->position =
            match_same_text(machine->reader, machine->stacks->groups[node->value].span,
                            machine->position, goal->end);
        return machine->position != POSIXRE_UNSET && proceed(machine);
    case NODE_GROUP:
        return enter_group(machine, node);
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
        machine->passed_at = stacks->meter->steps;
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

static bool commit(Machine *machine) {
    Stacks *stacks = machine->stacks;
    if (machine->lookahead > machine->goal.index) {
        return accept(machine); /* it began inside the group, and nothing further bears on it */
    }
    stacks->choices.count = machine->goal.index;
    stacks->ends.count = machine->goal.mark;
    stacks->commit_serial = ++stacks->serial;
    return proceed(machine);
}

static bool step(Machine *machine) {
    const Goal *goal = &machine->goal;
    switch ((GoalKind)goal->kind) {
    case GOAL_NODE:
    case GOAL_AGAIN:
        return step_node(machine);
    case GOAL_PART:
        return enter_part(machine, goal->node, goal->next);
    case GOAL_ITERATE:
        return iterate(machine, &machine->tree->nodes.items[goal->node], false);
    case GOAL_BIDDING:
        return step_bidding(machine, &machine->tree->nodes.items[goal->node]);
    case GOAL_OFFER:
        return make_offer(machine);
    case GOAL_OFFERED:
        return note_offer(machine);
    case GOAL_CLOSE:
        close_group(machine, goal->node, (posixre_span){goal->mark, machine->position});
        return proceed(machine);
    case GOAL_COMMIT:
        return commit(machine);
    case GOAL_SHORTEN:
        return shorten_run(machine);
    case GOAL_COLLECT:
        return collect_end(machine);
    case GOAL_SORT:
        return sort_ends(machine);
    case GOAL_NEXT_END:
        return next_end(machine);
    case GOAL_SIFT:
        return sift_end(machine);
    case GOAL_SIFTED:
        return drop_sifted_ends(machine);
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
        stacks->groups[group].span = stacks->groups[group].unique = unset;
    }
    machine.goal.next =
        store_goal(stacks, (Goal){GOAL_ACCEPT, .end = machine.goal.end, .serial = serial});
    stacks->commit_serial = ++stacks->serial;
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

void backtrack_begin(const Backtracker *backtracker, Attempts *attempts, const Reader *reader) {
    uint32_t delay = backtracker->memo_delay;
    if (!attempts->remembers) {
        attempts->memo_at = delay == UNBOUNDED ? UINT64_MAX : reader->meter->steps + delay;
    }
    attempts->earns_from = attempts->remembers ? reader->meter->steps : attempts->memo_at;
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
                       .attempts = attempts,
                       .goal = {GOAL_NODE, .end = length}};
    size_t end = attempt(machine, budget, attempts->serial, start);
    end = attempts->is_whole && end != length ? POSIXRE_UNSET : end;
    if (end != POSIXRE_UNSET && span_count > (chooses_end ? 0 : 1)) {
        machine.all_groups = machine.any_end = true;
        machine.goal =
            (Goal){GOAL_NODE, !chooses_end, chooses_end, .end = chooses_end ? length : end};
        end = attempt(machine, budget, ++stacks->serial, start);
    }
    earn_credit(stacks, attempts);
    attempts->remembers = remembers(&machine);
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

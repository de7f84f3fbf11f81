/* The backtracker's steps for a repeat of one set: take it all, and give it back only to places
 * from which what follows could match. */
#ifndef POSIXRE_ENGINES_BACKTRACK_RUN_STEPS_H
#define POSIXRE_ENGINES_BACKTRACK_RUN_STEPS_H

#include "engines/backtrack/machine.h"
#include "engines/same_text.h"

enum {
    COUNTED_PER_STEP = 8
};

static inline bool read_member(Machine *machine, uint32_t set) {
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
static inline bool leave_run(Machine *machine, size_t floor) {
    if (machine->position > floor && !machine->goal.exact) {
        add_choice(machine, (Goal){GOAL_SHORTEN, .next = machine->goal.next, .mark = floor});
    }
    return proceed(machine);
}

/* The rest of a sequence, if that comes after the current goal with only the ends of groups
 * between; else NULL. `closing` gets those of them that will be read. */
static inline const Goal *rest_ahead(const Machine *machine, unsigned *closing) {
    const Goal *goals = machine->stacks->goals.items;
    const Goal *next = &goals[machine->goal.next];
    for (*closing = 0; next->kind == GOAL_CLOSE; next = &goals[next->next]) {
        *closing |= goals[next->next].needs & mask_of_groups((Slice){next->node, 1});
    }
    bool in_sequence =
        next->kind == GOAL_NODE && machine->tree->nodes.items[next->node].kind == NODE_SEQUENCE;
    return in_sequence ? next : NULL;
}

static inline size_t start_of_closing(const Machine *machine, uint32_t group) {
    const Goal *close = &machine->stacks->goals.items[machine->goal.next];
    while (close->node != group) {
        close = &machine->stacks->goals.items[close->next];
    }
    return close->mark;
}

/* The group, or 0, that every match of the node begins with a copy of; for a sequence, from its
 * child `index` on. Copies that may be left out count if the same follows them, as in `\1*\1`. */
static inline uint32_t leading_reference(const Tree *tree, const Node *node, uint32_t index) {
    uint32_t group = 0;
    for (; index < node->children.count; index++) {
        const Node *child = tree_ungrouped(tree, tree_child_node(tree, node, index));
        bool is_repeated = child->kind == NODE_REPEAT;
        const Node *copy =
            is_repeated ? tree_ungrouped(tree, tree_child_node(tree, child, 0)) : child;
        if (copy->kind != NODE_REFERENCE || (group && copy->value != group)) {
            break;
        }
        group = copy->value;
        if (!is_repeated || child->minimum > 0) {
            return group;
        }
    }
    return 0;
}

/* Gives back a character, and then all up to where the node ahead could match. */
static inline bool shorten_run(Machine *machine) {
    const Reader *reader = machine->reader;
    const Tree *tree = machine->tree;
    size_t floor = machine->goal.mark;
    unsigned closing = 0;
    const Goal *rest = machine->settings->use_facts ? rest_ahead(machine, &closing) : NULL;
    uint32_t ahead = rest ? tree_child(tree, &tree->nodes.items[rest->node], rest->index) : NO_NODE;
    const Node *node = rest ? tree_ungrouped(tree, &tree->nodes.items[ahead]) : NULL;
    uint32_t copied =
        rest ? leading_reference(tree, &tree->nodes.items[rest->node], rest->index) : 0;
    posixre_span group = closing >> copied & 1
                             ? (posixre_span){start_of_closing(machine, copied), POSIXRE_UNSET}
                             : machine->stacks->groups[copied].span;
    if (copied && !is_any_text(group)) {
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
static inline bool leave_endless_run(Machine *machine, size_t floor) {
    size_t tried = remembers(machine) && !machine->goal.exact
                       ? visit_from(machine, VISIT_AFTER_RUN, floor)
                       : POSIXRE_UNSET;
    if (tried == POSIXRE_UNSET) {
        return leave_run(machine, floor);
    }
    machine->position = tried;
    machine->goal.mark = floor;
    return floor < tried && shorten_run(machine);
}

/* As text_advance. Only in UTF-8 does counting take time. */
static inline size_t count_over(const Reader *reader, size_t position, size_t limit,
                                size_t *count) {
    size_t end = text_advance(&reader->text, position, limit, count);
    reader->meter->steps += reader->text.encoding == POSIXRE_UTF8 ? *count / COUNTED_PER_STEP : 0;
    return end;
}

static inline bool step_run(Machine *machine, const Node *node, uint32_t set) {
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

#endif

/* The recursion is as deep as the tree, and must fit a small stack. So what seldom changes is kept
 * in the Walk, and each kind of node has a frame of its own size. A node is given with its address,
 * since a bound copies its body. */
#include "engines/walk.h"

/* An iteration that began at `position` must take a character before it ends, at `address`. */
typedef struct Barrier {
    size_t position;
    uint32_t address;
} Barrier;

typedef struct Walk {
    Liveness *liveness;
    const Reader *reader;
    const Nfa *nfa;
    Agenda *agenda;
    Barrier barrier;
    unsigned trials;    /* how many of the nodes around only try this way, and want no groups */
    bool was_contested; /* some choice had two live branches */
} Walk;

static size_t walk_from(Walk *walk, uint32_t index, uint32_t address, size_t position);

static const Node *node_at(const Walk *walk, uint32_t index) {
    return &walk->nfa->tree->nodes.items[index];
}

static uint32_t child_at(const Walk *walk, uint32_t index, size_t place) {
    return tree_child(walk->nfa->tree, node_at(walk, index), place);
}

static bool wants_groups(const Walk *walk, uint32_t index) {
    return walk->trials == 0 && holds_wanted_group(walk->agenda, node_at(walk, index));
}

static NEVER_INLINE bool leads_on(const Walk *walk, uint32_t address, size_t position) {
    return position == walk->barrier.position
               ? liveness_advances(walk->liveness, walk->reader,
                                   (Scope){address, walk->barrier.address}, position)
               : liveness_holds(walk->liveness, walk->reader, address, position);
}

static NEVER_INLINE size_t walk_group(Walk *walk, uint32_t index, uint32_t address, size_t start) {
    size_t end = walk_from(walk, child_at(walk, index, 0), address, start);
    if (wants_groups(walk, index)) {
        walk->agenda->spans[node_at(walk, index)->value] = (posixre_span){start, end};
    }
    return end;
}

static NEVER_INLINE size_t walk_sequence(Walk *walk, uint32_t index, uint32_t address,
                                         size_t position) {
    for (uint32_t place = 0; place < node_at(walk, index)->children.count; place++) {
        position = walk_from(walk, child_at(walk, index, place), address, position);
        address += walk->nfa->sizes[child_at(walk, index, place)];
    }
    return position;
}

/* Each live branch finds its own end. The longest is taken, or the first of equals. */
static NEVER_INLINE size_t walk_choice(Walk *walk, uint32_t index, uint32_t address, size_t start) {
    uint32_t best = NO_NODE, best_address = 0;
    size_t best_end = start;
    walk->trials++;
    for (uint32_t place = 0; place < node_at(walk, index)->children.count; place++) {
        uint32_t branch = child_at(walk, index, place);
        address += place + 1 < node_at(walk, index)->children.count; /* its fork */
        if (leads_on(walk, address, start)) {
            size_t end = walk_from(walk, branch, address, start);
            walk->was_contested |= best != NO_NODE;
            if (best == NO_NODE || end > best_end) {
                best = branch;
                best_address = address;
                best_end = end;
            }
        }
        address += walk->nfa->sizes[branch] + 1; /* and its jump */
    }
    walk->trials--;
    return best != NO_NODE && wants_groups(walk, best) ? walk_from(walk, best, best_address, start)
                                                       : best_end;
}

/* Iterations with no instruction are all alike, so one does for any number. */
static bool is_optional(const Walk *walk, uint32_t index, size_t count) {
    uint32_t minimum = node_at(walk, index)->minimum;
    return count >= (walk->nfa->sizes[child_at(walk, index, 0)] > 0 ? minimum : minimum > 0);
}

/* The address of the repeat's iteration number `count`, or NO_NODE if it takes no more. If the
 * repeat cannot end here, this sets the barrier. */
static NEVER_INLINE uint32_t enter_iteration(Walk *walk, uint32_t index, uint32_t address,
                                             size_t count, size_t position) {
    const Node *node = node_at(walk, index);
    if (node->maximum != UNBOUNDED && count >= node->maximum) {
        return NO_NODE;
    }
    Scope copy = nfa_iteration(walk->nfa, index, count);
    uint32_t shift = address - walk->nfa->addresses[index];
    if (!is_optional(walk, index, count)) {
        return copy.start + shift;
    }
    if (!leads_on(walk, address + walk->nfa->sizes[index], position)) {
        walk->barrier = (Barrier){position, copy.end + shift};
        return copy.start + shift;
    }
    return node->preference != PREFERS_SHORTEST && leads_on(walk, copy.start + shift, position)
               ? copy.start + shift
               : NO_NODE;
}

/* Only the last iteration has groups, so that one is walked again when it is known. */
static NEVER_INLINE size_t walk_repeat(Walk *walk, uint32_t index, uint32_t address,
                                       size_t position) {
    Barrier outer = walk->barrier;
    size_t count = 0, last_start = position;
    walk->trials++;
    for (uint32_t copy;
         (copy = enter_iteration(walk, index, address, count, position)) != NO_NODE;) {
        size_t start = position;
        position = walk_from(walk, child_at(walk, index, 0), copy, start);
        walk->barrier = outer;
        if (position == start && is_optional(walk, index, count)) {
            count += count == 0; /* an empty one ends the repeat, and counts only as the first */
            break;
        }
        last_start = start;
        count++;
    }
    walk->trials--;
    if (count > 0 && wants_groups(walk, index)) {
        uint32_t copy = enter_iteration(walk, index, address, count - 1, last_start);
        if (copy != NO_NODE) {
            walk_from(walk, child_at(walk, index, 0), copy, last_start);
        }
        walk->barrier = outer;
    }
    return position;
}

static NEVER_INLINE size_t walk_part(Walk *walk, uint32_t index, uint32_t address, size_t start) {
    Scope scope = {address, address + walk->nfa->sizes[index]};
    const Node *node = node_at(walk, index);
    size_t end = is_plain(node)
                     ? liveness_longest(walk->liveness, walk->reader, scope, start, SIZE_MAX)
                     : liveness_shortest(walk->liveness, walk->reader, scope, start,
                                         node->shortest == 0 && leads_on(walk, scope.end, start));
    if (walk->trials == 0) {
        agenda_add(walk->agenda, walk->nfa->tree, index, (posixre_span){start, end});
    }
    return end;
}

static size_t walk_from(Walk *walk, uint32_t index, uint32_t address, size_t position) {
    const Node *node = node_at(walk, index);
    walk->reader->meter->steps++;
    if (walk->reader->meter->failure) {
        return position;
    }
    return (node->preference != PREFERS_NOTHING ? walk_part
            : node->kind == NODE_GROUP          ? walk_group
            : node->kind == NODE_SEQUENCE       ? walk_sequence
            : node->kind == NODE_CHOICE         ? walk_choice
                                                : walk_repeat)(walk, index, address, position);
}

static Walk begin_walk(Liveness *liveness, const Reader *reader, Agenda *agenda) {
    return (Walk){liveness, reader, &reader->analysis->nfa, agenda,
                  .barrier.position = POSIXRE_UNSET};
}

/* A walk that ends short of the unfinished text is a match, so all that it chose was truly live.
 * But a branch that lost may have been stopped by what only looked so. */
size_t walk_node(Liveness *liveness, const Reader *reader, uint32_t node, size_t start,
                 Agenda *agenda) {
    Walk walk = begin_walk(liveness, reader, agenda);
    size_t end = walk_from(&walk, node, liveness->scope.start, start);
    bool may_change = end >= liveness->end || walk.was_contested;
    return liveness->mode & MODE_UNFINISHED && may_change ? POSIXRE_UNSET : end;
}

void walk_iterations(Liveness *liveness, const Reader *reader, uint32_t repeat, size_t start,
                     Agenda *agenda) {
    Walk walk = begin_walk(liveness, reader, agenda);
    walk_repeat(&walk, repeat, liveness->scope.start, start);
}

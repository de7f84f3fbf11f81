#include "engines/walk.h"

typedef struct Walk {
    Liveness *liveness;
    const Reader *reader;
    const Nfa *nfa;
    Agenda *agenda;
    bool was_contested; /* some choice had two live branches */
} Walk;

/* Where a node is entered. */
typedef struct Entrance {
    uint32_t address; /* a bound copies its body, so a node may have many */
    size_t position;
    /* An iteration that began at `barred` must take a character before it ends, at `barrier`. */
    size_t barred;
    uint32_t barrier;
    bool counts; /* it is on the way that is taken, so its groups are noted */
} Entrance;

static size_t walk_from(Walk *walk, uint32_t index, Entrance entrance);

static const Node *node_at(const Walk *walk, uint32_t index) {
    return &walk->nfa->tree->nodes.items[index];
}

static bool leads_on(const Walk *walk, uint32_t address, Entrance from) {
    return from.position == from.barred
               ? liveness_advances(walk->liveness, walk->reader, (Scope){address, from.barrier},
                                   from.position)
               : liveness_holds(walk->liveness, walk->reader, address, from.position);
}

static size_t walk_sequence(Walk *walk, const Node *node, Entrance entrance) {
    for (size_t index = 0; index < node->children.count; index++) {
        uint32_t child = tree_child(walk->nfa->tree, node, index);
        entrance.position = walk_from(walk, child, entrance);
        entrance.address += walk->nfa->sizes[child];
    }
    return entrance.position;
}

/* Each live branch finds its own end. The longest is taken, or the first of equals. */
static size_t walk_choice(Walk *walk, const Node *node, Entrance entrance) {
    Entrance branch = entrance;
    uint32_t best = NO_NODE;
    size_t best_end = entrance.position;
    branch.counts = false;
    for (size_t index = 0; index < node->children.count; index++) {
        uint32_t child = tree_child(walk->nfa->tree, node, index);
        branch.address += index + 1 < node->children.count; /* its fork */
        if (leads_on(walk, branch.address, branch)) {
            size_t end = walk_from(walk, child, branch);
            walk->was_contested |= best != NO_NODE;
            if (best == NO_NODE || end > best_end) {
                best = child;
                best_end = end;
                entrance.address = branch.address;
            }
        }
        branch.address += walk->nfa->sizes[child] + 1; /* and its jump */
    }
    if (entrance.counts && best != NO_NODE) {
        walk_from(walk, best, entrance);
    }
    return best_end;
}

/* Only the last iteration has groups, so that one is walked again when it is known. */
static size_t walk_repeat(Walk *walk, uint32_t index, Entrance entrance) {
    const Node *node = node_at(walk, index);
    uint32_t body = tree_child(walk->nfa->tree, node, 0);
    uint32_t shift = entrance.address - walk->nfa->addresses[index];
    uint32_t exit = entrance.address + walk->nfa->sizes[index];
    /* Iterations with no instruction are all alike. */
    size_t minimum = walk->nfa->sizes[body] > 0 ? node->minimum : node->minimum > 0;
    Entrance last = {.counts = false};
    for (size_t count = 0; node->maximum == UNBOUNDED || count < node->maximum; count++) {
        Scope copy = nfa_iteration(walk->nfa, index, count);
        Entrance next = {copy.start + shift, entrance.position, entrance.barred, entrance.barrier,
                         false};
        bool is_optional = count >= minimum;
        if (is_optional && !leads_on(walk, exit, entrance)) {
            next.barred = next.position;
            next.barrier = copy.end + shift;
        } else if (is_optional &&
                   (node->preference == PREFERS_SHORTEST || !leads_on(walk, next.address, next))) {
            break;
        }
        entrance.position = walk_from(walk, body, next);
        bool ends_it = is_optional && entrance.position == next.position;
        if (!ends_it || count == 0) {
            last = next;
            last.counts = entrance.counts;
        }
        if (ends_it) {
            break;
        }
    }
    if (last.counts) {
        walk_from(walk, body, last);
    }
    return entrance.position;
}

static size_t walk_part(const Walk *walk, uint32_t index, Entrance entrance) {
    Scope scope = {entrance.address, entrance.address + walk->nfa->sizes[index]};
    const Node *node = node_at(walk, index);
    size_t start = entrance.position;
    size_t end =
        is_plain(node)
            ? liveness_longest(walk->liveness, walk->reader, scope, start, SIZE_MAX)
            : liveness_shortest(walk->liveness, walk->reader, scope, start,
                                node->shortest == 0 && leads_on(walk, scope.end, entrance));
    if (entrance.counts) {
        agenda_add(walk->agenda, walk->nfa->tree, index, (posixre_span){start, end});
    }
    return end;
}

/* The recursion is as deep as the tree, which the parser bounds. */
static size_t walk_from(Walk *walk, uint32_t index, Entrance entrance) {
    const Node *node = node_at(walk, index);
    entrance.counts &= holds_wanted_group(walk->agenda, node);
    if (!meter_charge(walk->reader->meter, 1)) {
        return entrance.position;
    }
    if (node->preference != PREFERS_NOTHING) {
        return walk_part(walk, index, entrance);
    }
    switch (node->kind) {
    case NODE_SEQUENCE:
        return walk_sequence(walk, node, entrance);
    case NODE_CHOICE:
        return walk_choice(walk, node, entrance);
    case NODE_REPEAT:
        return walk_repeat(walk, index, entrance);
    default: {
        size_t end = walk_from(walk, tree_child(walk->nfa->tree, node, 0), entrance);
        if (entrance.counts) {
            walk->agenda->spans[node->value] = (posixre_span){entrance.position, end};
        }
        return end;
    }
    }
}

static Entrance first_entrance(const Liveness *liveness, size_t start) {
    return (Entrance){liveness->scope.start, start, .barred = POSIXRE_UNSET, .counts = true};
}

/* A walk that ends short of the unfinished text is a match, so all that it chose was truly live.
 * But a branch that lost may have been stopped by what only looked so. */
size_t walk_node(Liveness *liveness, const Reader *reader, uint32_t node, size_t start,
                 Agenda *agenda) {
    Walk walk = {liveness, reader, &reader->analysis->nfa, agenda, false};
    size_t end = walk_from(&walk, node, first_entrance(liveness, start));
    bool may_change = end >= liveness->end || walk.was_contested;
    return liveness->mode & MODE_UNFINISHED && may_change ? POSIXRE_UNSET : end;
}

void walk_iterations(Liveness *liveness, const Reader *reader, uint32_t repeat, size_t start,
                     Agenda *agenda) {
    Walk walk = {liveness, reader, &reader->analysis->nfa, agenda, false};
    walk_repeat(&walk, repeat, first_entrance(liveness, start));
}

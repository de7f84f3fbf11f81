/* A repeat has one copy of its body for each iteration that must be counted:
 *
 *     x{2,4}   x  x  fork-to-end x  fork-to-end x
 *     x{2,}    x  x fork-back
 *     x*       fork-to-end x fork-back
 */
#include "analysis/nfa.h"

#define NO_ADDRESS UINT32_MAX

static uint32_t copy_count(const Node *repeat) {
    return repeat->maximum == UNBOUNDED ? (uint32_t)larger(repeat->minimum, 1) : repeat->maximum;
}

static uint32_t size_of(const Nfa *nfa, const Node *node) {
    uint64_t inside = 0;
    for (size_t index = 0; index < node->children.count; index++) {
        inside += nfa->sizes[tree_child(nfa->tree, node, index)];
    }
    switch (node->kind) {
    case NODE_SET:
    case NODE_ASSERTION:
        return 1;
    case NODE_CHOICE:
        return saturate(inside + 2 * (node->children.count - 1));
    case NODE_REPEAT:
        return saturate(inside * copy_count(node) + (copy_count(node) - node->minimum) +
                        (node->maximum == UNBOUNDED));
    default:
        return saturate(inside);
    }
}

bool nfa_measure(Nfa *nfa, const Tree *tree, const Alphabet *alphabet) {
    *nfa = (Nfa){.tree = tree, .alphabet = alphabet};
    nfa->sizes = pool_allocate(tree->pool, tree->nodes.count, 2 * sizeof(uint32_t));
    if (!nfa->sizes) {
        return false;
    }
    nfa->addresses = nfa->sizes + tree->nodes.count;
    for (size_t node = 0; node < tree->nodes.count; node++) {
        nfa->sizes[node] = size_of(nfa, &tree->nodes.items[node]);
        nfa->addresses[node] = NO_ADDRESS;
    }
    nfa->length = nfa->sizes[tree->root];
    return true;
}

Scope nfa_iteration(const Nfa *nfa, uint32_t repeat, size_t index) {
    const Node *node = &nfa->tree->nodes.items[repeat];
    uint32_t size = nfa->sizes[tree_child(nfa->tree, node, 0)];
    uint32_t copy = (uint32_t)smaller(index, copy_count(node) - 1);
    uint32_t forks = copy < node->minimum ? 0 : copy - node->minimum + 1;
    uint32_t start = nfa->addresses[repeat] + copy * size + forks;
    return (Scope){start, start + size};
}

static void write_jump(Nfa *nfa, Operation operation, uint32_t address, uint32_t target) {
    nfa->program[address] = (Instruction){operation, target - address};
}

/* Writes a leaf at once. Any other node gets its address, and is written in its turn. */
static void place(Nfa *nfa, uint32_t index, uint32_t address) {
    const Node *node = &nfa->tree->nodes.items[index];
    if (node->kind == NODE_SET || node->kind == NODE_ASSERTION) {
        nfa->program[address] =
            (Instruction){node->kind == NODE_SET ? OP_READ : OP_ASSERT, node->value};
    } else {
        nfa->addresses[index] = address;
    }
}

static void place_children(Nfa *nfa, uint32_t index) {
    const Node *node = &nfa->tree->nodes.items[index];
    if (node->kind == NODE_REPEAT) {
        if (node->maximum > 0) {
            place(nfa, tree_child(nfa->tree, node, 0), nfa_iteration(nfa, index, 0).start);
        }
        return;
    }
    Scope scope = nfa_scope(nfa, index);
    uint32_t address = scope.start;
    for (size_t position = 0; position < node->children.count; position++) {
        uint32_t child = tree_child(nfa->tree, node, position);
        uint32_t size = nfa->sizes[child];
        if (node->kind == NODE_CHOICE && position + 1 < node->children.count) {
            write_jump(nfa, OP_FORK, address, address + size + 2);
            place(nfa, child, address + 1);
            write_jump(nfa, OP_JUMP, address + size + 1, scope.end);
            address += 2;
        } else {
            place(nfa, child, address);
        }
        address += size;
    }
}

static void expand_repeat(Nfa *nfa, uint32_t index) {
    const Node *node = &nfa->tree->nodes.items[index];
    Scope first = nfa_iteration(nfa, index, 0);
    Scope copy = first;
    /* The copies of an empty body that need no fork are nothing at all. */
    for (uint32_t count = first.start < first.end ? 0 : node->minimum; count < copy_count(node);
         count++) {
        copy = nfa_iteration(nfa, index, count);
        memmove(nfa->program + copy.start, nfa->program + first.start,
                (first.end - first.start) * sizeof(Instruction));
        if (count >= node->minimum) {
            write_jump(nfa, OP_FORK, copy.start - 1, nfa_scope(nfa, index).end);
        }
    }
    if (node->maximum == UNBOUNDED) {
        write_jump(nfa, OP_FORK, copy.end, copy.start);
    }
}

/* Sorts the forks and jumps by target, by counting. */
static bool index_jumps(Nfa *nfa) {
    uint32_t *first = pool_zeroed(nfa->tree->pool, (size_t)nfa->length + 2, sizeof *first);
    if (!first) {
        return false;
    }
    for (uint32_t address = 0; address < nfa->length; address++) {
        if (nfa->program[address].operation >= OP_FORK) {
            first[address + nfa->program[address].argument]++;
        }
    }
    for (uint32_t address = 1; address < nfa->length + 2; address++) {
        first[address] += first[address - 1];
    }
    nfa->first_jump = first;
    nfa->jumps = pool_allocate(nfa->tree->pool, first[nfa->length], sizeof(uint32_t));
    for (uint32_t address = 0; nfa->jumps && address < nfa->length; address++) {
        if (nfa->program[address].operation >= OP_FORK) {
            nfa->jumps[--first[address + nfa->program[address].argument]] = address;
        }
    }
    return nfa->jumps != NULL;
}

bool nfa_build(Nfa *nfa) {
    const Tree *tree = nfa->tree;
    nfa->program = pool_allocate(tree->pool, nfa->length, sizeof(Instruction));
    if (!nfa->program) {
        return false;
    }
    /* A node gets no address if it is under {0}, or if factoring replaced it. */
    place(nfa, tree->root, 0);
    for (uint32_t index = tree->root + 1; index-- > 0;) {
        if (!tree_poll(tree, index)) {
            return false;
        }
        if (nfa->addresses[index] != NO_ADDRESS) {
            place_children(nfa, index);
        }
    }
    for (uint32_t index = 0; index <= tree->root; index++) {
        const Node *node = &tree->nodes.items[index];
        if (node->kind == NODE_REPEAT && node->maximum > 0 && nfa->addresses[index] != NO_ADDRESS) {
            expand_repeat(nfa, index);
        }
    }
    return index_jumps(nfa);
}

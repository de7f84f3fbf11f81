/* Turns a word list into a trie: `in|int|into|it` becomes `i(n(|t(|o))|t)`.
 *
 * An automaton then follows one branch for each distinct letter, not one for each word. The rewrite
 * keeps the set of strings but not the order of branches, so it is only for a choice with no group
 * or minimal repeat inside: of such a node, nothing but its longest span is ever seen. */
#include "syntax/factor.h"

#include <stdlib.h>

/* Bounds the recursion. Below this many forks, the branches stay as they are. */
enum {
    DEEPEST_FORK = 24
};

typedef struct Branch {
    uint32_t head; /* the shape of the first node of `rest`, or NO_NODE */
    Slice rest;    /* of Tree.children */
} Branch;

static int compare_branches(const void *left, const void *right) {
    const Branch *first = left;
    const Branch *second = right;
    if (first->head != second->head) {
        return first->head < second->head ? -1 : 1;
    }
    return (first->rest.start > second->rest.start) - (first->rest.start < second->rest.start);
}

static uint32_t shape_at(const Tree *tree, const uint32_t *shapes, const Branch *branch,
                         uint32_t index) {
    uint32_t node =
        index < branch->rest.count ? tree->children.items[branch->rest.start + index] : NO_NODE;
    return shapes && node != NO_NODE ? shapes[node] : node;
}

/* Removes the prefix that all the branches share, and returns it. */
static Slice take_prefix(const Tree *tree, const uint32_t *shapes, Branch *branches, size_t count) {
    Slice prefix = branches[0].rest;
    for (size_t index = 1; index < count; index++) {
        uint32_t shared = 0;
        while (shared < prefix.count && shape_at(tree, shapes, &branches[index], shared) ==
                                            shape_at(tree, shapes, branches, shared)) {
            shared++;
        }
        prefix.count = shared;
    }
    for (size_t index = 0; index < count; index++) {
        branches[index].rest.start += prefix.count;
        branches[index].rest.count -= prefix.count;
        branches[index].head = shape_at(tree, shapes, &branches[index], 0);
    }
    return prefix;
}

/* `results` is scratch space for `count` nodes. */
static uint32_t factor(Tree *tree, const uint32_t *shapes, Branch *branches, size_t count,
                       uint32_t *results, int depth) {
    Slice prefix = take_prefix(tree, shapes, branches, count);
    qsort(branches, count, sizeof *branches, compare_branches);
    if (branches[0].head == NO_NODE) {
        return tree_slice(tree, NODE_SEQUENCE, prefix); /* the branches were all the same */
    }

    size_t forks = 0;
    for (size_t start = 0, end = 0; start < count; start = end) {
        do {
            end++;
        } while (depth < DEEPEST_FORK && end < count && branches[end].head == branches[start].head);
        uint32_t fork = end - start == 1 ? tree_slice(tree, NODE_SEQUENCE, branches[start].rest)
                                         : factor(tree, shapes, branches + start, end - start,
                                                  results + start, depth + 1);
        results[forks++] = fork;
        if (fork == NO_NODE || !tree_poll(tree, tree->nodes.count)) {
            return NO_NODE;
        }
    }
    uint32_t choice = tree_list(tree, NODE_CHOICE, results, forks);

    Slice sequence = {(uint32_t)tree->children.count, prefix.count + 1};
    if (!ARRAY_RESERVE(tree->pool, tree->children, sequence.count)) {
        return NO_NODE;
    }
    for (size_t index = 0; index < prefix.count; index++) {
        tree->children.items[tree->children.count++] = tree->children.items[prefix.start + index];
    }
    tree->children.items[tree->children.count++] = choice;
    return tree_slice(tree, NODE_SEQUENCE, sequence);
}

uint32_t factor_by_shape(Tree *tree, const uint32_t *shapes, uint32_t *branches, size_t count) {
    bool factors = count > 1;
    for (size_t index = 0; factors && index < count; index++) {
        const Node *branch = &tree->nodes.items[branches[index]];
        factors = branch->groups.count == 0 && is_plain(branch);
    }
    if (!factors) {
        return tree_list(tree, NODE_CHOICE, branches, count);
    }

    Branch *list = pool_allocate(tree->pool, count, sizeof *list);
    if (!list || !ARRAY_RESERVE(tree->pool, tree->children, count)) {
        return NO_NODE;
    }
    for (size_t index = 0; index < count; index++) {
        const Node *node = &tree->nodes.items[branches[index]];
        list[index].rest = node->children;
        if (node->kind != NODE_SEQUENCE) {
            list[index].rest = (Slice){(uint32_t)tree->children.count, 1};
            tree->children.items[tree->children.count++] = branches[index];
        }
    }
    uint32_t choice = factor(tree, shapes, list, count, branches, 0);
    pool_release(tree->pool, list);
    return choice;
}

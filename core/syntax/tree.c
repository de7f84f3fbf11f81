#include "syntax/tree.h"

#include <string.h>

/* Up to this length, the stand-in for a back-reference counts characters as its group does. */
enum {
    LONGEST_COUNTED_REFERENCE = 4
};

static uint32_t add_node(Tree *tree, Node node) {
    return ARRAY_PUSH(tree->pool, tree->nodes, node) ? (uint32_t)tree->nodes.count - 1 : NO_NODE;
}

/* Adds `node` above one child, whose groups it takes unless it is a group itself. */
static uint32_t add_parent(Tree *tree, Node node, uint32_t child) {
    node.children = (Slice){(uint32_t)tree->children.count, 1};
    node.groups = tree->nodes.items[child].groups;
    node.preference = is_plain(&tree->nodes.items[child]) ? PREFERS_LONGEST : PREFERS_NOTHING;
    if (node.kind == NODE_GROUP) {
        node.groups = (Slice){node.value, node.groups.count + 1};
    }
    return ARRAY_PUSH(tree->pool, tree->children, child) ? add_node(tree, node) : NO_NODE;
}

/* The slot that holds `set`, or else the free one where it belongs. */
static uint32_t *find_set(const Tree *tree, CharacterSet set, Unlisted unlisted) {
    uint64_t hash = set.count + unlisted.predicates;
    /* A sum, since no term then waits for the one before; a class has hundreds. */
    for (size_t index = 0; index < set.count; index++) {
        hash +=
            (uint64_t)(set.ranges[index].first * 0x9E3779B1U + 1) * (set.ranges[index].last + 1);
    }
    for (size_t place = (size_t)(hash_mix(0, hash) >> 32);; place++) {
        uint32_t *slot = &tree->set_table[place & (tree->set_table_size - 1)];
        if (!*slot) {
            return slot;
        }
        CharacterSet other = tree_characters(tree, *slot - 1);
        Unlisted rest = tree->sets.items[*slot - 1].unlisted;
        if (other.count == set.count && rest.predicates == unlisted.predicates &&
            rest.negated == unlisted.negated &&
            (set.count == 0 || memcmp(other.ranges, set.ranges, set.count * sizeof(Range)) == 0)) {
            return slot;
        }
    }
}

static bool grow_set_table(Tree *tree) {
    size_t size = larger(tree->set_table_size * 4, 64);
    uint32_t *table = pool_zeroed(tree->pool, size, sizeof *table);
    if (!table) {
        return false;
    }
    pool_release(tree->pool, tree->set_table);
    tree->set_table = table;
    tree->set_table_size = size;
    for (uint32_t set = 0; set < tree->sets.count; set++) {
        *find_set(tree, tree_characters(tree, set), tree->sets.items[set].unlisted) = set + 1;
    }
    return true;
}

bool tree_store_ranges(Tree *tree, CharacterSet set, Slice *ranges) {
    if (!ARRAY_RESERVE(tree->pool, tree->ranges, set.count)) {
        return false;
    }
    *ranges = (Slice){(uint32_t)tree->ranges.count, (uint32_t)set.count};
    if (set.count > 0) {
        memcpy(tree->ranges.items + tree->ranges.count, set.ranges, set.count * sizeof(Range));
        tree->ranges.count += set.count;
    }
    return true;
}

uint32_t tree_set(Tree *tree, CharacterSet set, Unlisted unlisted) {
    if (tree->sets.count * 2 >= tree->set_table_size && !grow_set_table(tree)) {
        return NO_NODE;
    }
    uint32_t *slot = find_set(tree, set, unlisted);
    if (*slot) {
        return tree->sets.items[*slot - 1].node;
    }
    uint32_t index = (uint32_t)tree->sets.count;
    uint32_t node = add_node(tree, (Node){NODE_SET, .value = index, .shortest = 1, .longest = 1});
    TreeSet entry = {.unlisted = unlisted, .node = node};
    if (node == NO_NODE || !tree_store_ranges(tree, set, &entry.ranges) ||
        !ARRAY_PUSH(tree->pool, tree->sets, entry)) {
        return NO_NODE;
    }
    *slot = index + 1;
    return node;
}

uint32_t tree_assertion(Tree *tree, Assertion assertion) {
    return add_node(tree, (Node){.kind = NODE_ASSERTION, .value = assertion});
}

uint32_t tree_group(Tree *tree, uint32_t number, uint32_t child) {
    if (child == NO_NODE || !ARRAY_PUSH(tree->pool, tree->closing_order, number)) {
        return NO_NODE;
    }
    const Node *inner = &tree->nodes.items[child];
    Node node = {NODE_GROUP, .value = number, .shortest = inner->shortest,
                 .longest = inner->longest};
    return add_parent(tree, node, child);
}

uint32_t tree_repeat(Tree *tree, uint32_t minimum, uint32_t maximum, uint32_t child) {
    if (child == NO_NODE) {
        return NO_NODE;
    }
    const Node *body = &tree->nodes.items[child];
    Node node = {NODE_REPEAT, .minimum = minimum, .maximum = maximum,
                 .shortest = saturate((uint64_t)minimum * body->shortest),
                 .longest = saturate((uint64_t)maximum * body->longest)};
    return add_parent(tree, node, child);
}

uint32_t tree_minimal_repeat(Tree *tree, uint32_t minimum, uint32_t maximum, uint32_t child) {
    uint32_t repeat = tree_repeat(tree, minimum, maximum, child);
    if (repeat != NO_NODE) {
        tree->nodes.items[repeat].preference = PREFERS_SHORTEST;
    }
    return repeat;
}

uint32_t tree_reference(Tree *tree, uint32_t group, uint32_t characters) {
    Node target = tree->nodes.items[group];
    uint32_t stand_in = target.longest <= LONGEST_COUNTED_REFERENCE
                            ? tree_repeat(tree, target.shortest, target.longest, characters)
                            : tree_repeat(tree, target.shortest > 0, UNBOUNDED, characters);
    if (stand_in == NO_NODE) {
        return NO_NODE;
    }
    tree->referenced |= 1U << target.value;
    Node node = {NODE_REFERENCE, .value = target.value, .shortest = target.shortest,
                 .longest = target.longest};
    return add_parent(tree, node, stand_in);
}

uint32_t tree_slice(Tree *tree, NodeKind kind, Slice children) {
    if (children.count == 1) {
        return tree->children.items[children.start];
    }
    Node node = {(uint8_t)kind, .children = children,
                 .shortest = kind == NODE_CHOICE ? UNBOUNDED : 0};
    for (size_t index = 0; index < children.count; index++) {
        if (tree_child(tree, &node, index) == NO_NODE) {
            return NO_NODE;
        }
        const Node *child = tree_child_node(tree, &node, index);
        if (kind == NODE_CHOICE) {
            node.shortest = (uint32_t)smaller(node.shortest, child->shortest);
            node.longest = (uint32_t)larger(node.longest, child->longest);
        } else {
            node.shortest = saturate((uint64_t)node.shortest + child->shortest);
            node.longest = saturate((uint64_t)node.longest + child->longest);
        }
        if (node.groups.count == 0) {
            node.groups.start = child->groups.start;
        }
        node.groups.count += child->groups.count;
        node.preference = is_plain(child) ? node.preference : PREFERS_NOTHING;
    }
    return add_node(tree, node);
}

uint32_t tree_list(Tree *tree, NodeKind kind, const uint32_t *children, size_t count) {
    Slice slice = {(uint32_t)tree->children.count, (uint32_t)count};
    if (!ARRAY_RESERVE(tree->pool, tree->children, count)) {
        return NO_NODE;
    }
    for (size_t index = 0; index < count; index++) {
        tree->children.items[tree->children.count++] = children[index];
    }
    return tree_slice(tree, kind, slice);
}

bool tree_may_skip_group(const Tree *tree, const Node *node, int levels) {
    bool skips = node->kind == NODE_CHOICE || (node->kind == NODE_REPEAT && node->minimum == 0) ||
                 levels < 0;
    for (size_t index = 0; node->groups.count > 0 && !skips && index < node->children.count;
         index++) {
        skips = tree_may_skip_group(tree, tree_child_node(tree, node, index), levels - 1);
    }
    return node->groups.count > 0 && skips;
}

uint32_t tree_named_group(const Tree *tree, const char *name) {
    for (size_t index = 0; index < tree->names.count; index++) {
        if (strcmp(tree->names.items[index].text, name) == 0) {
            return tree->names.items[index].group;
        }
    }
    return NO_NODE;
}

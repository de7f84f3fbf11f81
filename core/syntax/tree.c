#include "syntax/tree.h"

#include <string.h>

enum {
    FIRST_SET_TABLE_BITS = 7,
    /* Up to this length, the stand-in for a back-reference counts characters as its group does. */
    LONGEST_COUNTED_REFERENCE = 4
};

/* A blank node, to be filled in where it lies: copying one that has just been written field by
 * field would stall. NULL if memory runs out. */
static inline Node *add_node(Tree *tree, NodeKind kind) {
    if (!ARRAY_RESERVE(tree->pool, tree->nodes, 1)) {
        return NULL;
    }
    Node *node = memset(&tree->nodes.items[tree->nodes.count++], 0, sizeof *node);
    node->kind = (uint8_t)kind;
    return node;
}

static uint32_t latest_node(const Tree *tree, const Node *node) {
    return node ? (uint32_t)tree->nodes.count - 1 : NO_NODE;
}

/* Adds a node above one child, with that child's groups and lengths. */
static Node *add_parent(Tree *tree, NodeKind kind, uint32_t value, uint32_t child) {
    Node *node = child != NO_NODE && ARRAY_PUSH(tree->pool, tree->children, child)
                     ? add_node(tree, kind)
                     : NULL;
    if (node) {
        const Node *inner = &tree->nodes.items[child];
        node->value = value;
        node->children = (Slice){(uint32_t)tree->children.count - 1, 1};
        node->groups = inner->groups;
        node->preference = is_plain(inner) ? PREFERS_LONGEST : PREFERS_NOTHING;
        node->shortest = inner->shortest;
        node->longest = inner->longest;
    }
    return node;
}

static size_t set_table_size(const Tree *tree) {
    return (size_t)1 << tree->set_table_bits;
}

/* The slot that holds `set`, or else the free one where it belongs. */
static uint32_t *find_hashed_set(const Tree *tree, CharacterSet set, Unlisted unlisted) {
    uint64_t hash = set.count + unlisted.predicates;
    /* A sum, since no term then waits for the one before; a class has hundreds. */
    for (size_t index = 0; index < set.count; index++) {
        hash +=
            (uint64_t)(set.ranges[index].first * 0x9E3779B1U + 1) * (set.ranges[index].last + 1);
    }
    for (size_t place = (size_t)(hash_mix(0, hash) >> 32);; place++) {
        uint32_t *slot = &tree->set_table[place & (set_table_size(tree) - 1)];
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

/* Most sets are one ASCII character, and those have slots of their own after the others. */
static inline uint32_t *find_set(const Tree *tree, CharacterSet set, Unlisted unlisted) {
    return set.count == 1 && set.ranges->first == set.ranges->last &&
                   set.ranges->last < ASCII_LIMIT && !unlisted.predicates
               ? &tree->set_table[set_table_size(tree) + set.ranges->last]
               : find_hashed_set(tree, set, unlisted);
}

static bool grow_set_table(Tree *tree) {
    size_t bits = larger(tree->set_table_bits + 2U, FIRST_SET_TABLE_BITS);
    uint32_t *table = pool_zeroed(tree->pool, ((size_t)1 << bits) + ASCII_LIMIT, sizeof *table);
    if (!table) {
        return false;
    }
    pool_release(tree->pool, tree->set_table);
    tree->set_table = table;
    tree->set_table_bits = (uint8_t)bits;
    for (uint32_t set = 0; set < tree->sets.count; set++) {
        *find_set(tree, tree_characters(tree, set), tree->sets.items[set].unlisted) = set + 1;
    }
    return true;
}

INLINE_IN_ONE_FILE bool tree_store_ranges(Tree *tree, CharacterSet set, Slice *ranges) {
    if (!ARRAY_RESERVE(tree->pool, tree->ranges, set.count)) {
        return false;
    }
    *ranges = (Slice){(uint32_t)tree->ranges.count, (uint32_t)set.count};
    if (set.count == 1) {
        tree->ranges.items[tree->ranges.count] = *set.ranges;
    } else if (set.count > 0) {
        memcpy(tree->ranges.items + tree->ranges.count, set.ranges, set.count * sizeof(Range));
    }
    tree->ranges.count += set.count;
    return true;
}

uint32_t tree_set(Tree *tree, CharacterSet set, Unlisted unlisted) {
    if ((!tree->set_table || tree->sets.count * 2 >= set_table_size(tree)) &&
        !grow_set_table(tree)) {
        return NO_NODE;
    }
    uint32_t *slot = find_set(tree, set, unlisted);
    if (*slot) {
        return tree->sets.items[*slot - 1].node;
    }
    Node *node = ARRAY_RESERVE(tree->pool, tree->sets, 1) ? add_node(tree, NODE_SET) : NULL;
    TreeSet *entry = node ? &tree->sets.items[tree->sets.count] : NULL;
    if (!entry || !tree_store_ranges(tree, set, &entry->ranges)) {
        return NO_NODE;
    }
    node->value = (uint32_t)tree->sets.count;
    node->shortest = node->longest = 1;
    entry->unlisted = unlisted;
    *slot = (uint32_t)++tree->sets.count;
    return entry->node = latest_node(tree, node);
}

uint32_t tree_assertion(Tree *tree, Assertion assertion) {
    Node *node = add_node(tree, NODE_ASSERTION);
    if (node) {
        node->value = assertion;
    }
    return latest_node(tree, node);
}

uint32_t tree_group(Tree *tree, uint32_t number, uint32_t child) {
    Node *node = ARRAY_PUSH(tree->pool, tree->closing_order, number)
                     ? add_parent(tree, NODE_GROUP, number, child)
                     : NULL;
    if (node) {
        node->groups = (Slice){number, node->groups.count + 1};
    }
    return latest_node(tree, node);
}

uint32_t tree_repeat(Tree *tree, uint32_t minimum, uint32_t maximum, uint32_t child) {
    Node *node = add_parent(tree, NODE_REPEAT, minimum, child);
    if (node) {
        node->maximum = maximum;
        node->shortest = saturate((uint64_t)minimum * node->shortest);
        node->longest = saturate((uint64_t)maximum * node->longest);
    }
    return latest_node(tree, node);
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
    Node *node = add_parent(tree, NODE_REFERENCE, target.value, stand_in);
    if (node) {
        tree->referenced |= 1U << target.value;
        node->shortest = target.shortest;
        node->longest = target.longest;
    }
    return latest_node(tree, node);
}

uint32_t tree_slice(Tree *tree, NodeKind kind, Slice children) {
    if (children.count == 1) {
        return tree->children.items[children.start];
    }
    Slice groups = {0, 0};
    bool are_plain = true;
    uint64_t shortest = kind == NODE_CHOICE ? UNBOUNDED : 0;
    uint64_t longest = 0;
    for (size_t index = 0; index < children.count; index++) {
        uint32_t own = tree->children.items[children.start + index];
        if (own == NO_NODE) {
            return NO_NODE;
        }
        const Node *child = &tree->nodes.items[own];
        shortest = kind == NODE_CHOICE ? smaller((size_t)shortest, child->shortest)
                                       : shortest + child->shortest;
        longest = kind == NODE_CHOICE ? larger((size_t)longest, child->longest)
                                      : longest + child->longest;
        if (child->kind != NODE_SET) {
            groups.start = groups.count > 0 ? groups.start : child->groups.start;
            groups.count += child->groups.count;
            are_plain &= is_plain(child);
        }
    }
    Node *node = add_node(tree, kind);
    if (node) {
        node->children = children;
        node->groups = groups;
        node->preference = are_plain ? PREFERS_LONGEST : PREFERS_NOTHING;
        node->shortest = saturate(shortest);
        node->longest = saturate(longest);
    }
    return latest_node(tree, node);
}

uint32_t tree_list(Tree *tree, NodeKind kind, const uint32_t *children, size_t count) {
    Slice slice = {(uint32_t)tree->children.count, (uint32_t)count};
    if (!ARRAY_RESERVE(tree->pool, tree->children, count)) {
        return NO_NODE;
    }
    if (count > 0) {
        memcpy(tree->children.items + slice.start, children, count * sizeof *children);
    }
    tree->children.count += count;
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

#include "analysis/facts.h"

static NodeFacts facts_of_assertion(const Tree *tree, Assertion assertion) {
    return (NodeFacts){.starts_anchored = (assertion == ASSERT_TEXT_START && !tree->by_lines) ||
                                          (assertion == ASSERT_LINE_START && !tree->multiline) ||
                                          assertion == ASSERT_FIRST_LINE_START,
                       .ends_anchored = (assertion == ASSERT_TEXT_END && !tree->by_lines) ||
                                        (assertion == ASSERT_LINE_END && !tree->multiline) ||
                                        assertion == ASSERT_LAST_LINE_END,
                       .starts_line = assertion == ASSERT_LINE_START && tree->multiline};
}

/* Goes from the last child to the first, so that `result` is about the rest at each one. */
static NodeFacts facts_of_sequence(const Facts *facts, const Tree *tree, const Node *node) {
    NodeFacts result = {0};
    uint32_t length = 0;
    for (size_t index = node->children.count; index-- > 0;) {
        const Node *child = tree_child_node(tree, node, index);
        const NodeFacts *own = &facts->nodes[tree_child(tree, node, index)];
        if (node->groups.count > 0) {
            facts->rests[node->children.start + index] =
                (Rest){length, !(own->holds & result.first), !(result.holds & ~own->holds)};
        }
        length = has_fixed_length(child) ? saturate((uint64_t)length + child->longest) : UNBOUNDED;
        result.first = own->first | (child->shortest == 0 ? result.first : 0);
        result.later |= own->later | (own->holds ? result.holds : 0);
        result.early |= own->early | (result.holds ? own->holds : 0);
        result.holds |= own->holds;
        result.starts_anchored |= own->starts_anchored;
        result.ends_anchored |= own->ends_anchored;
        result.starts_line = own->starts_line || (child->longest == 0 && result.starts_line);
    }
    return result;
}

/* Serves for groups, references and repeats too, as choices of one. */
static NodeFacts facts_of_choice(const Facts *facts, const Tree *tree, const Node *node) {
    bool optional = node->kind == NODE_REPEAT && node->minimum == 0;
    bool repeats = node->kind == NODE_REPEAT && node->maximum > 1;
    NodeFacts result = {
        .starts_anchored = !optional, .ends_anchored = !optional, .starts_line = !optional};
    for (size_t index = 0; index < node->children.count; index++) {
        const NodeFacts *own = &facts->nodes[tree_child(tree, node, index)];
        result.first |= own->first;
        result.holds |= own->holds;
        result.later |= repeats ? own->holds : own->later;
        result.early |= repeats ? own->holds : own->early;
        result.starts_anchored &= own->starts_anchored;
        result.ends_anchored &= own->ends_anchored;
        result.starts_line &= own->starts_line;
    }
    return result;
}

bool facts_gather(Facts *facts, const Tree *tree, const Alphabet *alphabet) {
    facts->nodes = pool_allocate(tree->pool, tree->nodes.count, sizeof(NodeFacts));
    facts->rests =
        pool_allocate(tree->pool, tree->group_count ? tree->children.count : 0, sizeof(Rest));
    if (!facts->nodes || !facts->rests) {
        return false;
    }
    for (size_t index = 0; index < tree->nodes.count; index++) {
        const Node *node = &tree->nodes.items[index];
        NodeFacts *own = &facts->nodes[index];
        if (!tree_poll(tree, index)) {
            return false;
        }
        if (node->kind == NODE_SET) {
            ClassMask mask = alphabet->set_masks[node->value];
            *own = (NodeFacts){.first = mask, .holds = mask};
        } else if (node->kind == NODE_ASSERTION) {
            *own = facts_of_assertion(tree, (Assertion)node->value);
        } else if (node->kind == NODE_SEQUENCE) {
            *own = facts_of_sequence(facts, tree, node);
        } else {
            *own = facts_of_choice(facts, tree, node);
        }
    }
    return true;
}

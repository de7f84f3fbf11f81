/* Deciding whether a pattern is a chain, and laying it out as one. */
#include "match/chain.h"

/* These bound the recursion and the unrolling. Past them, a pattern is simply no chain. */
enum {
    DEEPEST_CHAIN = 32,
    MOST_VISITS = 8 * LONGEST_CHAIN
};

typedef struct Builder {
    Chain *chain;
    const Tree *tree;
    const Alphabet *alphabet;
    const Facts *facts;
    size_t visits;
    bool failed;
} Builder;

static bool add_link(Builder *builder, ChainLink link) {
    if (builder->chain->links.count == LONGEST_CHAIN) {
        return false;
    }
    builder->failed = !ARRAY_PUSH(builder->tree->pool, builder->chain->links, link);
    return !builder->failed;
}

static bool add_run(Builder *builder, uint32_t set, uint32_t minimum, uint32_t maximum) {
    ChainLink link = {builder->alphabet->set_masks[set], minimum, maximum,
                      .kind = minimum == 1 && maximum == 1 ? LINK_ONE : LINK_RUN};
    CharacterSet characters = tree_characters(builder->tree, set);
    for (size_t index = 0; index < characters.count; index++) {
        Range range = characters.ranges[index];
        ascii_set_add(&link.scan, range.first, range.last);
        if (range.last >= ASCII_LIMIT) {
            link.scan.beyond_ascii = range.first <= ASCII_LIMIT && range.last == LAST_CHARACTER;
            break;
        }
    }
    return add_link(builder, link);
}

static bool add_node(Builder *builder, uint32_t index, int depth) {
    const Tree *tree = builder->tree;
    const Node *node = &tree->nodes.items[index];
    Chain *chain = builder->chain;
    if (node->kind == NODE_CHOICE || depth > DEEPEST_CHAIN || ++builder->visits > MOST_VISITS) {
        return false;
    }
    if (node->kind == NODE_SET) {
        return add_run(builder, node->value, 1, 1);
    }
    if (node->kind == NODE_ASSERTION) {
        return add_link(builder,
                        (ChainLink){.kind = LINK_ASSERTION, .assertion = (Assertion)node->value});
    }
    if (node->kind == NODE_REFERENCE) {
        return add_link(builder, (ChainLink){builder->facts->nodes[index].first, node->shortest,
                                             .kind = LINK_REFERENCE,
                                             .referent = chain->groups[node->value]});
    }

    uint32_t copies = 1;
    if (node->kind == NODE_REPEAT) {
        const Node *body = tree_child_node(tree, node, 0);
        if (body->kind == NODE_SET) {
            return add_run(builder, body->value, node->value, node->maximum);
        }
        if (node->value != node->maximum || node->maximum == 0) {
            return false;
        }
        copies = node->maximum;
    }
    uint32_t start = (uint32_t)chain->links.count;
    for (uint32_t copy = 0; copy < copies; copy++) {
        for (size_t child = 0; child < node->children.count; child++) {
            if (!add_node(builder, tree_child(tree, node, child), depth + 1)) {
                return false;
            }
        }
    }
    if (node->kind == NODE_GROUP) {
        chain->groups[node->value] = (Slice){start, (uint32_t)chain->links.count - start};
    }
    return true;
}

/* Whether the assertion fails wherever a character of the run comes next. */
static bool fails_inside(const Alphabet *alphabet, const ChainLink *run, Assertion assertion) {
    Context seen = 0;
    Context shared = CONTEXT_ALL;
    for (ClassMask mask = run->mask; mask; mask &= mask - 1) {
        seen |= alphabet->classes[lowest_bit(mask)].context;
        shared &= alphabet->classes[lowest_bit(mask)].context;
    }
    bool all_word = shared & CONTEXT_WORD;
    return assertion == ASSERT_TEXT_END ||
           (assertion == ASSERT_LINE_END && !(seen & CONTEXT_LINE)) ||
           (assertion == ASSERT_WORD_END && all_word) ||
           (assertion == ASSERT_WORD_EDGE && all_word && run->minimum > 0);
}

/* Whether nothing is gained by stopping the run at `index` while it could go on. */
static bool is_greedy_right(const Chain *chain, const Alphabet *alphabet, size_t index) {
    const ChainLink *run = &chain->links.items[index];
    bool rest_can_fail = false;
    while (++index < chain->links.count) {
        const ChainLink *next = &chain->links.items[index];
        if (next->mask & run->mask) {
            return false;
        }
        if (next->minimum > 0 ||
            (next->kind == LINK_ASSERTION && fails_inside(alphabet, run, next->assertion))) {
            return true;
        }
        rest_can_fail |= next->kind != LINK_RUN;
    }
    /* The rest would match the empty string here. That is shorter, unless greed then fails. */
    return !rest_can_fail;
}

bool chain_build(Chain *chain, const Tree *tree, const Alphabet *alphabet, const Facts *facts) {
    if (!masks_are_exact(alphabet) || tree->group_count > MOST_VISITS) {
        return true;
    }
    chain->groups = pool_allocate(tree->pool, tree->group_count + 1, sizeof(Slice));
    Builder builder = {chain, tree, alphabet, facts, .failed = !chain->groups};
    bool sound = !builder.failed && add_node(&builder, tree->root, 0);
    for (size_t index = 0; sound && index < chain->links.count; index++) {
        const ChainLink *link = &chain->links.items[index];
        sound = link->kind != LINK_RUN || link->minimum == link->maximum ||
                is_greedy_right(chain, alphabet, index);
    }
    if (sound) {
        chain->groups[0] = (Slice){0, (uint32_t)chain->links.count};
    } else {
        pool_release(tree->pool, chain->links.items);
        pool_release(tree->pool, chain->groups);
        *chain = (Chain){0};
    }
    return !builder.failed;
}

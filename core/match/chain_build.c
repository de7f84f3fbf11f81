/* Deciding whether a pattern is a chain, and laying it out as one. */
#include "match/chain.h"

/* These bound the recursion and the unrolling. Past them, a pattern is simply no chain. */
enum {
    DEEPEST_CHAIN = 32,
    MOST_VISITS = 8 * LONGEST_CHAIN
};

typedef struct ChainBuilder {
    Chain *chain;
    const Tree *tree;
    const Alphabet *alphabet;
    const Facts *facts;
    ClassMask beyond_ascii;
    size_t visits;
    bool failed;
} ChainBuilder;

static bool add_link(ChainBuilder *builder, ChainLink link) {
    if (builder->chain->links.count == LONGEST_CHAIN) {
        return false;
    }
    builder->failed = !ARRAY_PUSH(builder->tree->pool, builder->chain->links, link);
    return !builder->failed;
}

static bool add_run(ChainBuilder *builder, uint32_t set, uint32_t minimum, uint32_t maximum) {
    ChainLink link = {builder->alphabet->set_masks[set], minimum, maximum,
                      .kind = minimum == 1 && maximum == 1 ? LINK_ONE : LINK_RUN};
    CharacterSet characters = tree_characters(builder->tree, set);
    for (size_t index = 0; index < characters.count && characters.ranges[index].first < ASCII_LIMIT;
         index++) {
        ascii_set_add(&link.scan, characters.ranges[index].first, characters.ranges[index].last);
    }
    link.scan.beyond_ascii = !(builder->beyond_ascii & ~link.mask);
    return add_link(builder, link);
}

static bool add_links_of(ChainBuilder *builder, uint32_t index, int depth);

/* Adds a node that the next character decides on. Its link leads past it and `extra` more links. */
static bool add_branch(ChainBuilder *builder, uint32_t index, uint32_t extra, int depth) {
    Chain *chain = builder->chain;
    size_t branch = chain->links.count;
    if (builder->tree->nodes.items[index].shortest == 0 ||
        !add_link(builder, (ChainLink){builder->facts->nodes[index].first, .kind = LINK_BRANCH}) ||
        !add_links_of(builder, index, depth)) {
        return false;
    }
    chain->links.items[branch].target = (uint32_t)chain->links.count + extra;
    return true;
}

static bool add_branches(ChainBuilder *builder, const Node *node, int depth) {
    Chain *chain = builder->chain;
    size_t start = chain->links.count;
    size_t last = node->children.count - 1;
    for (size_t index = 0; index < last; index++) {
        if (!add_branch(builder, tree_child(builder->tree, node, index), 1, depth) ||
            !add_link(builder, (ChainLink){.kind = LINK_JUMP})) {
            return false;
        }
    }
    if (!add_links_of(builder, tree_child(builder->tree, node, last), depth)) {
        return false;
    }
    for (size_t index = 0; index < last; index++) {
        start = chain->links.items[start].target;
        chain->links.items[start - 1].target = (uint32_t)chain->links.count;
    }
    return true;
}

/* A loop is written as `x?` or `x`, and then a link that goes back. Going back records a new start
 * for the body's first link, so `x` gets an idle link before it, where outer groups start. */
static bool add_loop(ChainBuilder *builder, uint32_t index, bool optional, int depth) {
    uint32_t body = (uint32_t)builder->chain->links.count + 1;
    ChainLink back = {builder->facts->nodes[index].first, .kind = LINK_LOOP, .target = body};
    return (optional ? add_branch(builder, index, 1, depth)
                     : add_link(builder, (ChainLink){.kind = LINK_JUMP, .target = body}) &&
                           add_links_of(builder, index, depth)) &&
           add_link(builder, back);
}

static bool add_repeat(ChainBuilder *builder, const Node *node, int depth) {
    uint32_t index = tree_child(builder->tree, node, 0);
    const Node *body = &builder->tree->nodes.items[index];
    if (body->kind == NODE_SET) {
        return add_run(builder, body->value, node->minimum, node->maximum);
    }
    if (node->maximum == UNBOUNDED) {
        /* The DFA is quicker than going round for every character or two. */
        return node->minimum <= 1 && body->shortest > 0 && body->longest > 2 &&
               add_loop(builder, index, node->minimum == 0, depth);
    }
    if (node->minimum == 0) {
        return node->maximum == 1 && add_branch(builder, index, 0, depth);
    }
    bool added = node->minimum == node->maximum;
    for (uint32_t copy = 0; added && copy < node->minimum; copy++) {
        added = add_links_of(builder, index, depth);
    }
    return added;
}

static bool add_links_of(ChainBuilder *builder, uint32_t index, int depth) {
    const Node *node = &builder->tree->nodes.items[index];
    Chain *chain = builder->chain;
    uint32_t start = (uint32_t)chain->links.count;
    if (++depth > DEEPEST_CHAIN || ++builder->visits > MOST_VISITS) {
        return false;
    }
    switch (node->kind) {
    case NODE_SET:
        return add_run(builder, node->value, 1, 1);
    case NODE_ASSERTION:
        return add_link(builder,
                        (ChainLink){.kind = LINK_ASSERTION, .assertion = (Assertion)node->value});
    case NODE_REFERENCE:
        return add_link(builder, (ChainLink){builder->facts->nodes[index].first, node->shortest,
                                             .kind = LINK_REFERENCE,
                                             .referent = chain->groups[node->value]});
    case NODE_CHOICE:
        return add_branches(builder, node, depth);
    case NODE_REPEAT:
        return add_repeat(builder, node, depth);
    default:
        break;
    }
    for (size_t child = 0; child < node->children.count; child++) {
        if (!add_links_of(builder, tree_child(builder->tree, node, child), depth)) {
            return false;
        }
    }
    if (node->kind == NODE_GROUP) {
        chain->groups[node->value] = (Slice){start, (uint32_t)chain->links.count - start};
    }
    /* A group with no link could not show that it was passed over. */
    return node->kind != NODE_GROUP || chain->links.count > start;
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

/* What the links from some point on can do with the next character. */
typedef struct Outlook {
    ClassMask takes;
    bool may_end;  /* they may match without taking it */
    bool may_fail; /* on the way there is an assertion or a reference */
} Outlook;

/* Returns whether the next character decides every choice, and marks the links that pass an end. */
static bool check_choices(Chain *chain, const Alphabet *alphabet) {
    Outlook outlooks[LONGEST_CHAIN + 1];
    outlooks[chain->links.count] = (Outlook){0, true, false};
    for (size_t index = chain->links.count; index-- > 0;) {
        ChainLink *link = &chain->links.items[index];
        Outlook after = outlooks[link->kind >= LINK_BRANCH ? link->target : index + 1];
        bool enters = link->kind == LINK_BRANCH || link->kind == LINK_LOOP;
        bool chooses = enters || link->minimum < link->maximum;
        if (chooses && link->mask & after.takes) {
            return false;
        }
        /* Going on with a run loses a match only if what follows then fails where it would not. */
        link->passes_an_end =
            chooses && after.may_end &&
            (enters || (after.may_fail && !(link[1].kind == LINK_ASSERTION &&
                                            fails_inside(alphabet, link, link[1].assertion))));
        bool tests = link->kind == LINK_ASSERTION || link->kind == LINK_REFERENCE;
        outlooks[index] = link->minimum > 0 ? (Outlook){link->mask, false, false}
                                            : (Outlook){link->mask | after.takes, after.may_end,
                                                        tests || after.may_fail};
    }
    return true;
}

bool chain_build(Chain *chain, const Tree *tree, const Alphabet *alphabet, const Facts *facts) {
    if (!masks_are_exact(alphabet) || tree->group_count > MOST_VISITS) {
        return true;
    }
    chain->groups = pool_allocate(tree->pool, tree->group_count + 1, sizeof(Slice));
    ChainBuilder builder = {chain, tree, alphabet, facts, .failed = !chain->groups};
    for (uint32_t index = 0; index < alphabet->class_count; index++) {
        builder.beyond_ascii |= (ClassMask)alphabet->classes[index].beyond_ascii << index;
    }
    if (!builder.failed && add_links_of(&builder, tree->root, 0) &&
        check_choices(chain, alphabet)) {
        chain->groups[0] = (Slice){0, (uint32_t)chain->links.count};
    } else {
        pool_release(tree->pool, chain->links.items);
        pool_release(tree->pool, chain->groups);
        *chain = (Chain){0};
    }
    return !builder.failed;
}

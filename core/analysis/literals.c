#include "analysis/literals.h"

enum {
    LONGEST_LITERAL = 20, /* of one that is only part of a pattern: more would hardly be rarer */
    MOST_ALTERNATIVES = 64
};

/* The best that a node requires. Of a sequence that is a stretch of characters, or else one child.
 */
typedef struct Clue {
    uint32_t length;       /* of its shortest string; 0 if there is none */
    uint32_t alternatives; /* how many strings */
    uint32_t end;          /* the index after the stretch or the child */
    bool is_stretch;
} Clue;

typedef struct Extractor {
    const Tree *tree;
    Orbits cases;
    Clue *clues;
    Literals *literals;
    uint32_t owner;
} Extractor;

/* Whether the node is one character, in one case or in several. */
static bool is_letter(const Extractor *extractor, const Node *node) {
    const Tree *tree = extractor->tree;
    if (node->kind != NODE_SET || tree->sets.items[node->value].unlisted.predicates ||
        tree->sets.items[node->value].unlisted.negated) {
        return false;
    }
    CharacterSet set = tree_characters(tree, node->value);
    for (size_t index = 0; index < set.count; index++) {
        uint32_t first = set.ranges[0].first;
        Range range = set.ranges[index];
        for (uint32_t member = range.first; member <= range.last; member++) {
            if (!same_orbit(extractor->cases, first, member) &&
                !(is_ascii_letter(first) && member == (first | 0x20))) {
                return false;
            }
        }
    }
    return set.count > 0;
}

/* A longer string is rarer, and a later one too, since rules begin alike. */
static bool is_as_good(Clue clue, Clue best) {
    size_t length = smaller(clue.length, LONGEST_LITERAL);
    size_t best_length = smaller(best.length, LONGEST_LITERAL);
    return length > best_length ||
           (length == best_length && clue.alternatives <= best.alternatives);
}

static Clue clue_of_sequence(const Extractor *extractor, const Node *node) {
    Clue best = {0};
    uint32_t stretch = 0;
    for (uint32_t index = 0; index < node->children.count; index++) {
        uint32_t child = tree_child(extractor->tree, node, index);
        Clue own = extractor->clues[child];
        bool letter = own.length > 0 && extractor->tree->nodes.items[child].kind == NODE_SET;
        stretch = letter ? stretch + 1 : 0;
        own = (Clue){letter ? stretch : own.length, own.alternatives, index + 1, letter};
        best = own.length > 0 && is_as_good(own, best) ? own : best;
    }
    return best;
}

static Clue clue_of(const Extractor *extractor, const Node *node) {
    if (node->kind == NODE_SET) {
        return (Clue){.length = is_letter(extractor, node), .alternatives = 1};
    }
    if (node->kind == NODE_SEQUENCE) {
        return clue_of_sequence(extractor, node);
    }
    if (node->kind == NODE_ASSERTION || node->kind == NODE_REFERENCE ||
        (node->kind == NODE_REPEAT && node->minimum == 0)) {
        return (Clue){0};
    }
    Clue all = {.length = UNBOUNDED};
    for (size_t index = 0; index < node->children.count && all.length > 0; index++) {
        Clue own = extractor->clues[tree_child(extractor->tree, node, index)];
        all.alternatives += own.alternatives;
        all.length =
            all.alternatives > MOST_ALTERNATIVES ? 0 : (uint32_t)smaller(all.length, own.length);
    }
    return all;
}

static bool add_string(const Extractor *extractor, const uint32_t *nodes, size_t count) {
    Literals *literals = extractor->literals;
    Literal literal = {{(uint32_t)literals->characters.count, (uint32_t)count}, extractor->owner};
    if (!ARRAY_RESERVE(literals->pool, literals->characters, count) ||
        !ARRAY_PUSH(literals->pool, literals->list, literal)) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        const Tree *tree = extractor->tree;
        Slice set = tree->sets.items[tree->nodes.items[nodes[index]].value].ranges;
        const Range *ranges = tree->ranges.items + set.start; /* a letter has at least one */
        literals->caseless |= ranges[0].first != ranges[set.count - 1].last;
        literals->characters.items[literals->characters.count++] = ranges[0].first;
    }
    return true;
}

/* It recurses only into choices, each of which adds an alternative. */
static bool add_strings_of(const Extractor *extractor, uint32_t index, size_t longest) {
    const Tree *tree = extractor->tree;
    for (;;) {
        const Node *node = &tree->nodes.items[index];
        Clue clue = extractor->clues[index];
        if (node->kind == NODE_SET) {
            return add_string(extractor, &index, 1);
        }
        if (node->kind == NODE_SEQUENCE && clue.is_stretch) {
            size_t length = smaller(clue.length, longest);
            return add_string(
                extractor, tree->children.items + node->children.start + clue.end - length, length);
        }
        for (size_t branch = 1; node->kind == NODE_CHOICE && branch < node->children.count;
             branch++) {
            if (!add_strings_of(extractor, tree_child(tree, node, branch), longest)) {
                return false;
            }
        }
        index = tree_child(tree, node, node->kind == NODE_SEQUENCE ? clue.end - 1 : 0);
    }
}

/* Whether the node is one string, in which case counts everywhere or nowhere. */
static bool is_whole_literal(const Extractor *extractor, uint32_t index) {
    const Tree *tree = extractor->tree;
    const Node *node = &tree->nodes.items[index];
    size_t length = extractor->clues[index].length;
    if (node->kind != NODE_SET &&
        !(node->kind == NODE_SEQUENCE && extractor->clues[index].is_stretch &&
          length == node->children.count)) {
        return false;
    }
    for (size_t place = 0; extractor->cases.count == 0 && place < length; place++) {
        const Node *letter =
            node->kind == NODE_SET ? node : &tree->nodes.items[tree_child(tree, node, place)];
        if (tree->sets.items[letter->value].ranges.count > 1) {
            return false;
        }
    }
    return length > 0 && length <= LONGEST_WHOLE_LITERAL;
}

static bool is_assertion(const Tree *tree, uint32_t index, Assertion assertion) {
    const Node *node = &tree->nodes.items[index];
    return node->kind == NODE_ASSERTION && node->value == assertion;
}

/* The root, without what the WORD flag puts around it. */
static uint32_t body_of(const Tree *tree) {
    const Node *root = &tree->nodes.items[tree->root];
    bool is_word = root->kind == NODE_SEQUENCE && root->children.count == 3 &&
                   is_assertion(tree, tree_child(tree, root, 0), ASSERT_NO_WORD_BEFORE) &&
                   is_assertion(tree, tree_child(tree, root, 2), ASSERT_NO_WORD_AFTER);
    return is_word ? tree_child(tree, root, 1) : tree->root;
}

Requirement literals_add(Literals *literals, const Tree *tree, Orbits cases, uint32_t owner) {
    Extractor extractor = {tree, cases, pool_allocate(tree->pool, tree->nodes.count, sizeof(Clue)),
                           literals, owner};
    if (!extractor.clues) {
        return REQUIREMENT_FAILED;
    }
    for (size_t index = 0; index < tree->nodes.count; index++) {
        extractor.clues[index] = clue_of(&extractor, &tree->nodes.items[index]);
    }
    if (extractor.clues[tree->root].length == 0) {
        return REQUIRES_NOTHING;
    }
    uint32_t body = body_of(tree);
    bool whole = is_whole_literal(&extractor, body);
    if (!add_strings_of(&extractor, body, whole ? LONGEST_WHOLE_LITERAL : LONGEST_LITERAL)) {
        return REQUIREMENT_FAILED;
    }
    return !whole ? REQUIRES_A_LITERAL : body == tree->root ? IS_ITS_LITERAL : IS_ITS_WORD;
}

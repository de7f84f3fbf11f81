/* The syntax tree, in flat arrays.
 *
 * A node comes after its children. So a loop forward visits the tree bottom-up, a loop backward
 * top-down, and no later stage needs recursion. Equal character sets share one leaf: a literal
 * costs four bytes a character. A plain pattern with no groups keeps only the root. */
#ifndef POSIXRE_SYNTAX_TREE_H
#define POSIXRE_SYNTAX_TREE_H

#include "base/meter.h"
#include "syntax/assertion.h"
#include "text/predicate.h"

#define NO_NODE UINT32_MAX
#define UNBOUNDED UINT32_MAX

enum {
    MOST_REFERENCED = 9,
    MOST_PREDICATES = 32
};

typedef enum NodeKind {
    NODE_SET,       /* one character of the set `value` */
    NODE_ASSERTION, /* the Assertion `value` */
    NODE_GROUP,     /* its child, as group `value` */
    NODE_REFERENCE, /* the text of group `value`; its child is regular and matches any such text */
    NODE_REPEAT,    /* its child, from `minimum` to `maximum` times */
    NODE_SEQUENCE,  /* its children in turn; with none, the empty string */
    NODE_CHOICE     /* one of its children */
} NodeKind;

/* Which of its possible ends a node takes. One with no minimal repeat in it is called plain. */
typedef enum Preference {
    PREFERS_LONGEST,  /* it is plain */
    PREFERS_SHORTEST, /* it is a minimal repeat */
    PREFERS_NOTHING   /* it holds one, and ends where its contents do */
} Preference;

typedef struct Slice {
    uint32_t start, count;
} Slice;

typedef struct Node {
    uint8_t kind;       /* a NodeKind */
    uint8_t preference; /* a Preference */
    union {
        uint32_t value;
        uint32_t minimum;
    };
    uint32_t maximum;
    Slice children;             /* of Tree.children */
    Slice groups;               /* the numbers of the groups in it, itself included */
    uint32_t shortest, longest; /* bounds on the length of a match, in characters */
} Node;

/* Bit n is for Tree.predicates[n]. */
typedef uint32_t PredicateMask;

/* Beyond LISTED_LIMIT, a set also has the characters for which any of these predicates holds; or,
 * if it is negated, it lacks them. */
typedef struct Unlisted {
    PredicateMask predicates;
    bool negated;
} Unlisted;

typedef struct TreeSet {
    Slice ranges; /* of Tree.ranges */
    Unlisted unlisted;
    uint32_t node;
} TreeSet;

typedef struct GroupName {
    const char *text; /* in UTF-8, terminated */
    uint32_t group;
    size_t position; /* in the source */
} GroupName;

/* Which characters count as one. */
typedef enum CaseRule {
    CASE_MATTERS,
    CASE_IGNORED_IN_ASCII,
    CASE_IGNORED
} CaseRule;

typedef struct Tree {
    Pool *pool;
    Meter *meter; /* while it is compiled during a search, as a set's union is; or NULL */
    ARRAY(Node) nodes;
    Indices children;
    ARRAY(TreeSet) sets;
    ARRAY(Range) ranges;
    ARRAY(Predicate) predicates; /* with over MOST_PREDICATES, the tree is good only for its size */
    uint32_t *set_table;         /* open addressing; holds indices of sets, plus one */

    uint32_t root;
    uint32_t group_count;
    Indices closing_order;  /* the groups' numbers, in the order of their closing parentheses */
    ARRAY(GroupName) names; /* in the order of the groups */
    unsigned referenced;    /* bit n is set if there is a back-reference to group n */
    Context contexts;       /* the bits that the assertions read */
    uint32_t word_set;      /* valid with CONTEXT_WORD */
    bool has_ascii_words;   /* that set is not the locale's */
    bool ignores_case;      /* somewhere, by the locale */
    CaseRule reference_case;
    bool reads_final_lf;    /* it has ASSERT_LAST_LINE_END, which CRLF and LINES rule out */
    bool by_lines;          /* each line is a subject of its own */
    bool multiline;         /* some characters end a line */
    uint8_t set_table_bits; /* of its size */
} Tree;

/* For a loop over the nodes, which in a union may take longer than a timeout allows. Returns
 * whether to go on. Compiling is paid for beforehand, so this counts no steps. */
static inline bool tree_poll(const Tree *tree, size_t node) {
    enum {
        NODES_PER_POLL = 1 << 13
    };
    if (LIKELY(!tree->meter) || node % NODES_PER_POLL != NODES_PER_POLL - 1) {
        return true;
    }
    tree->meter->next_poll = 0;
    return meter_charge(tree->meter, 0);
}

/* Each returns the new node. It returns NO_NODE if memory runs out or a child is NO_NODE. */
INTERNAL uint32_t tree_set(Tree *tree, CharacterSet set, Unlisted unlisted);
INTERNAL uint32_t tree_assertion(Tree *tree, Assertion assertion);
INTERNAL uint32_t tree_group(Tree *tree, uint32_t number, uint32_t child);
INTERNAL uint32_t tree_repeat(Tree *tree, uint32_t minimum, uint32_t maximum, uint32_t child);
INTERNAL uint32_t tree_minimal_repeat(Tree *tree, uint32_t minimum, uint32_t maximum,
                                      uint32_t child);
/* `characters` is a set leaf that covers all that the node `group` can match. */
INTERNAL uint32_t tree_reference(Tree *tree, uint32_t group, uint32_t characters);
/* A sequence or choice of the given children; of one child, that child. */
INTERNAL uint32_t tree_list(Tree *tree, NodeKind kind, const uint32_t *children, size_t count);
/* The same, of children that are in Tree.children already. */
INTERNAL uint32_t tree_slice(Tree *tree, NodeKind kind, Slice children);

/* Appends a set to Tree.ranges. Returns false if memory runs out. */
INTERNAL bool tree_store_ranges(Tree *tree, CharacterSet set, Slice *ranges);

/* Whether a match of the node may leave one of its groups unset. It looks so many `levels` down,
 * and takes it that one below those may. */
INTERNAL bool tree_may_skip_group(const Tree *tree, const Node *node, int levels);

/* The group with this name, or NO_NODE. */
INTERNAL uint32_t tree_named_group(const Tree *tree, const char *name);

static inline uint32_t tree_child(const Tree *tree, const Node *node, size_t index) {
    return tree->children.items[node->children.start + index];
}

static inline const Node *tree_child_node(const Tree *tree, const Node *node, size_t index) {
    return &tree->nodes.items[tree_child(tree, node, index)];
}

/* The node inside any parentheses around it. */
static inline const Node *tree_ungrouped(const Tree *tree, const Node *node) {
    while (node->kind == NODE_GROUP) {
        node = tree_child_node(tree, node, 0);
    }
    return node;
}

/* Whether the node repeats one set. */
static inline bool tree_is_run(const Tree *tree, const Node *node) {
    return node->kind == NODE_REPEAT && tree_child_node(tree, node, 0)->kind == NODE_SET;
}

static inline CharacterSet tree_characters(const Tree *tree, uint32_t set) {
    Slice ranges = tree->sets.items[set].ranges;
    return (CharacterSet){ranges.count ? tree->ranges.items + ranges.start : NULL, ranges.count};
}

static inline bool is_plain(const Node *node) {
    return node->preference == PREFERS_LONGEST;
}

static inline bool has_minimal_repeat(const Tree *tree) {
    return !is_plain(&tree->nodes.items[tree->root]);
}

static inline bool has_fixed_length(const Node *node) {
    return node->shortest == node->longest && node->longest != UNBOUNDED;
}

/* Lengths and sizes stop growing at UNBOUNDED. */
static inline uint32_t saturate(uint64_t value) {
    return value < UNBOUNDED ? (uint32_t)value : UNBOUNDED;
}

#endif

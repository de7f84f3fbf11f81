/* A union is the choice among its members, each without its groups and with an assertion at its end
 * that names it. Rule files begin alike, and a DFA state would hold a thread for every rule, so
 * equal beginnings are factored out. That would change the groups, which is why they are left out.
 */
#include "sets/parts.h"

#include "api/compile.h"
#include "sets/strategy.h"
#include "syntax/factor.h"
#include "text/predicate.h"

typedef struct Joiner {
    Tree *tree;
    Pool scratch;
    Indices copies;   /* by node of the member in hand: its node in the union */
    Indices shapes;   /* by node of the union: the first that is just like it */
    Indices children; /* of the node being made */
    Indices branches;
    uint32_t *originals; /* open addressing; holds those first nodes, plus one */
    size_t original_slots;
} Joiner;

posixre_status member_compile(const posixre_set *set, size_t index, posixre_pattern **pattern) {
    const Member *member = &set->members.items[index];
    posixre_text source = member_source(set, member);
    return pattern_compile(&source, member_options(set, member), true, pattern, NULL);
}

static bool have_one_shape(const Joiner *joiner, const Node *left, const Node *right) {
    bool same = left->kind == right->kind && left->value == right->value &&
                left->maximum == right->maximum && left->children.count == right->children.count;
    for (size_t index = 0; same && index < left->children.count; index++) {
        same = joiner->shapes.items[tree_child(joiner->tree, left, index)] ==
               joiner->shapes.items[tree_child(joiner->tree, right, index)];
    }
    return same;
}

static uint32_t *original_slot(const Joiner *joiner, uint32_t index) {
    const Node *node = &joiner->tree->nodes.items[index];
    uint64_t hash = hash_mix(hash_mix(node->kind, node->value), node->maximum);
    for (size_t child = 0; child < node->children.count; child++) {
        hash = hash_mix(hash, joiner->shapes.items[tree_child(joiner->tree, node, child)]);
    }
    for (size_t place = (size_t)(hash >> 32);; place++) {
        uint32_t *slot = &joiner->originals[place & (joiner->original_slots - 1)];
        if (!*slot || have_one_shape(joiner, node, &joiner->tree->nodes.items[*slot - 1])) {
            return slot;
        }
    }
}

static bool find_shapes(Joiner *joiner) {
    size_t count = joiner->tree->nodes.count;
    joiner->original_slots = (size_t)4 << highest_bit(count);
    joiner->originals = pool_zeroed(&joiner->scratch, joiner->original_slots, sizeof(uint32_t));
    if (!joiner->originals || !ARRAY_RESERVE(&joiner->scratch, joiner->shapes, count)) {
        return false;
    }
    for (uint32_t index = 0; index < count; index++) {
        if (!tree_poll(joiner->tree, index)) {
            return false;
        }
        uint32_t *slot = original_slot(joiner, index);
        *slot = *slot ? *slot : index + 1;
        joiner->shapes.items[index] = *slot - 1;
    }
    return true;
}

/* The union numbers the predicates in its own way. Past the most that it can have, they only
 * count.
 */
static uint32_t copy_set(Tree *tree, const Tree *member, uint32_t set) {
    Unlisted unlisted = member->sets.items[set].unlisted;
    PredicateMask own = unlisted.predicates;
    for (unlisted.predicates = 0; own; own &= own - 1) {
        const Predicate *predicate = &member->predicates.items[lowest_bit(own)];
        size_t index = 0;
        while (index < tree->predicates.count &&
               memcmp(&tree->predicates.items[index], predicate, sizeof *predicate) != 0) {
            index++;
        }
        if (index == tree->predicates.count && index <= MOST_PREDICATES &&
            !ARRAY_PUSH(tree->pool, tree->predicates, *predicate)) {
            return NO_NODE;
        }
        unlisted.predicates |= (PredicateMask)1 << index % MOST_PREDICATES;
    }
    return tree_set(tree, tree_characters(member, set), unlisted);
}

/* A sequence within a sequence is spliced in, so that more beginnings are alike. */
static bool push_child(Joiner *joiner, uint32_t index, bool in_sequence) {
    const Node *node = &joiner->tree->nodes.items[index];
    bool splices = in_sequence && node->kind == NODE_SEQUENCE;
    size_t count = splices ? node->children.count : 1;
    if (!ARRAY_RESERVE(&joiner->scratch, joiner->children, count)) {
        return false;
    }
    for (size_t child = 0; child < count; child++) {
        joiner->children.items[joiner->children.count++] =
            splices ? tree_child(joiner->tree, node, child) : index;
    }
    return true;
}

static uint32_t copy_node(Joiner *joiner, const Tree *member, const Node *node) {
    const uint32_t *copies = joiner->copies.items;
    switch (node->kind) {
    case NODE_SET:
        return copy_set(joiner->tree, member, node->value);
    case NODE_ASSERTION:
        return tree_assertion(joiner->tree, (Assertion)node->value);
    case NODE_GROUP:
        return copies[tree_child(member, node, 0)];
    case NODE_REPEAT:
        return tree_repeat(joiner->tree, node->minimum, node->maximum,
                           copies[tree_child(member, node, 0)]);
    default:
        break;
    }
    joiner->children.count = 0;
    for (size_t index = 0; index < node->children.count; index++) {
        if (!push_child(joiner, copies[tree_child(member, node, index)],
                        node->kind == NODE_SEQUENCE)) {
            return NO_NODE;
        }
    }
    return tree_list(joiner->tree, (NodeKind)node->kind, joiner->children.items,
                     joiner->children.count);
}

static bool join_tree(Joiner *joiner, const Tree *member, uint32_t index) {
    Tree *tree = joiner->tree;
    joiner->copies.count = 0;
    do { /* no tree is empty */
        uint32_t copy = copy_node(joiner, member, &member->nodes.items[joiner->copies.count]);
        if (copy == NO_NODE || !ARRAY_PUSH(&joiner->scratch, joiner->copies, copy)) {
            return false;
        }
    } while (joiner->copies.count < member->nodes.count);
    if (member->contexts & CONTEXT_WORD) {
        tree->word_set =
            tree->nodes.items[joiner->copies.items[member->sets.items[member->word_set].node]]
                .value;
    }
    tree->contexts |= member->contexts;
    tree->reads_final_lf |= member->reads_final_lf;
    tree->ignores_case |= member->ignores_case;
    tree->multiline = member->multiline;
    tree->by_lines = member->by_lines;
    uint32_t end = tree_assertion(tree, (Assertion)(ASSERT_MEMBER + index));
    joiner->children.count = 0;
    if (end == NO_NODE || !push_child(joiner, joiner->copies.items[member->root], true) ||
        !push_child(joiner, end, true)) {
        return false;
    }
    uint32_t branch =
        tree_list(tree, NODE_SEQUENCE, joiner->children.items, joiner->children.count);
    return branch != NO_NODE && ARRAY_PUSH(&joiner->scratch, joiner->branches, branch);
}

/* It is paid only once, so it is no part of a tactic's cost. */
static bool charge_for_compiling(Meter *meter, size_t length, size_t base) {
    size_t steps = base + COMPILING_COST_PER_UNIT * length;
    meter->investment += steps;
    return meter_charge(meter, steps);
}

/* Returns POSIXRE_ELIMIT if the union cannot be lazy. */
static posixre_status join_members(Joiner *joiner, const posixre_set *set, const Part *part,
                                   bool lazy, Meter *meter) {
    posixre_status status = POSIXRE_OK;
    for (size_t place = 0; !status && place < part->members.count; place++) {
        uint32_t index = listed_member(set, part->members, place);
        const Member *member = &set->members.items[index];
        posixre_text source = member_source(set, member);
        posixre_options options = member_options(set, member);
        posixre_pattern parsed = {.pool = pool_make(options.allocator)};
        const Tree *tree = &parsed.analysis.tree;
        status = charge_for_compiling(meter, source.length, 0)
                     ? pattern_parse(&parsed, &source, &options, lazy, NULL)
                     : meter->failure;
        if (!status && tree->predicates.count > MOST_PREDICATES) {
            status = POSIXRE_ELIMIT;
        } else if (!status && !join_tree(joiner, tree, index)) {
            status = POSIXRE_ENOMEM;
        }
        pool_clear(&parsed.pool);
    }
    return status;
}

static posixre_status union_compile(const posixre_set *set, const Part *part, bool lazy,
                                    Meter *meter, posixre_pattern **result) {
    posixre_options options = set->defaults;
    posixre_pattern *pattern = *result = handle_new(options.allocator, sizeof *pattern);
    if (!pattern) {
        return POSIXRE_ENOMEM;
    }
    Analysis *analysis = &pattern->analysis;
    Tree *tree = &analysis->tree;
    tree->pool = &pattern->pool;
    tree->meter = meter;
    Joiner joiner = {tree, .scratch = pool_make(options.allocator)};
    posixre_status status = join_members(&joiner, set, part, lazy, meter);
    if (!status) {
        tree->root = find_shapes(&joiner)
                         ? factor_by_shape(tree, joiner.shapes.items, joiner.branches.items,
                                           joiner.branches.count)
                         : NO_NODE;
        status = tree->root != NO_NODE && nfa_measure(&analysis->nfa, tree, &analysis->alphabet)
                     ? POSIXRE_OK
                     : POSIXRE_ENOMEM;
    }
    pool_clear(&joiner.scratch);
    status =
        status ? status
               : pattern_complete(pattern, &(posixre_text){NULL, 0, POSIXRE_BYTES}, &options, NULL);
    tree->meter = NULL;
    status = meter->failure ? meter->failure : status;
    if (status) {
        posixre_pattern_free(pattern);
        *result = NULL;
    }
    return status == POSIXRE_ELIMIT && lazy && !meter->failure
               ? union_compile(set, part, false, meter, result)
               : status;
}

const posixre_pattern *unit_pattern(const posixre_set *set, size_t unit, Meter *meter) {
    Part *part = part_of(set, unit);
    SharedPointer *slot = part ? &part->pattern : &set->members.items[unit].pattern;
    posixre_pattern *pattern = shared_read(slot);
    if (pattern) {
        return pattern;
    }
    posixre_status status =
        part ? union_compile(set, part, true, meter, &pattern)
        : charge_for_compiling(meter, set->members.items[unit].length, COMPILING_COST)
            ? member_compile(set, unit, &pattern)
            : meter->failure;
    if (status) {
        meter_fail(meter, status);
        return NULL;
    }
    if (shared_replace(slot, NULL, pattern)) {
        shared_add((SharedCount *)&set->compiled_bytes, posixre_pattern_memory(pattern));
    } else {
        posixre_pattern_free(pattern); /* another thread was first */
    }
    return shared_read(slot);
}

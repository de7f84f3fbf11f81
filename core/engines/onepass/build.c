/* Deciding whether a pattern is one-pass, and laying it out as one. */
#include "engines/onepass/onepass.h"

/* These bound the recursion and the unrolling. Past them, a pattern is simply not one-pass. */
enum {
    DEEPEST_ONEPASS = 32,
    MOST_VISITS = 8 * MOST_ACTIONS
};

typedef struct OnePassBuilder {
    OnePass *onepass;
    const Tree *tree;
    const Alphabet *alphabet;
    const Facts *facts;
    ClassMask beyond_ascii;
    size_t visits;
    bool failed;
} OnePassBuilder;

static bool add_action(OnePassBuilder *builder, Action action) {
    if (builder->onepass->actions.count == MOST_ACTIONS) {
        return false;
    }
    builder->failed = !ARRAY_PUSH(builder->tree->pool, builder->onepass->actions, action);
    return !builder->failed;
}

static bool add_run(OnePassBuilder *builder, uint32_t set, uint32_t minimum, uint32_t maximum) {
    Action action = {builder->alphabet->set_masks[set], minimum, maximum,
                     .kind = minimum == 1 && maximum == 1 ? ACTION_ONE : ACTION_RUN};
    CharacterSet characters = tree_characters(builder->tree, set);
    for (size_t index = 0; index < characters.count && characters.ranges[index].first < ASCII_LIMIT;
         index++) {
        ascii_set_add(&action.scan, characters.ranges[index].first, characters.ranges[index].last);
    }
    action.scan.beyond_ascii = !(builder->beyond_ascii & ~action.mask);
    return add_action(builder, action);
}

static bool add_actions_of(OnePassBuilder *builder, uint32_t index, int depth);

/* Adds a node that the next character decides on. Its action leads past it and `extra` more
 * actions. */
static bool add_branch(OnePassBuilder *builder, uint32_t index, uint32_t extra, int depth) {
    OnePass *onepass = builder->onepass;
    size_t branch = onepass->actions.count;
    if (builder->tree->nodes.items[index].shortest == 0 ||
        !add_action(builder, (Action){builder->facts->nodes[index].first, .kind = ACTION_BRANCH}) ||
        !add_actions_of(builder, index, depth)) {
        return false;
    }
    onepass->actions.items[branch].target = (uint32_t)onepass->actions.count + extra;
    return true;
}

static bool add_branches(OnePassBuilder *builder, const Node *node, int depth) {
    OnePass *onepass = builder->onepass;
    size_t start = onepass->actions.count;
    size_t last = node->children.count - 1;
    for (size_t index = 0; index < last; index++) {
        if (!add_branch(builder, tree_child(builder->tree, node, index), 1, depth) ||
            !add_action(builder, (Action){.kind = ACTION_JUMP})) {
            return false;
        }
    }
    if (!add_actions_of(builder, tree_child(builder->tree, node, last), depth)) {
        return false;
    }
    for (size_t index = 0; index < last; index++) {
        start = onepass->actions.items[start].target;
        onepass->actions.items[start - 1].target = (uint32_t)onepass->actions.count;
    }
    return true;
}

/* A loop is written as `x?` or `x`, and then an action that goes back. Going back records a new
 * start for the body's first action, so `x` gets an idle action before it, where outer groups
 * start. */
static bool add_loop(OnePassBuilder *builder, uint32_t index, bool optional, int depth) {
    uint32_t body = (uint32_t)builder->onepass->actions.count + 1;
    Action back = {builder->facts->nodes[index].first, .kind = ACTION_LOOP, .target = body};
    return (optional ? add_branch(builder, index, 1, depth)
                     : add_action(builder, (Action){.kind = ACTION_JUMP, .target = body}) &&
                           add_actions_of(builder, index, depth)) &&
           add_action(builder, back);
}

static bool add_repeat(OnePassBuilder *builder, const Node *node, int depth) {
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
        added = add_actions_of(builder, index, depth);
    }
    return added;
}

static bool add_actions_of(OnePassBuilder *builder, uint32_t index, int depth) {
    const Node *node = &builder->tree->nodes.items[index];
    OnePass *onepass = builder->onepass;
    uint32_t start = (uint32_t)onepass->actions.count;
    if (++depth > DEEPEST_ONEPASS || ++builder->visits > MOST_VISITS) {
        return false;
    }
    switch (node->kind) {
    case NODE_SET:
        return add_run(builder, node->value, 1, 1);
    case NODE_ASSERTION:
        return add_action(builder,
                          (Action){.kind = ACTION_ASSERTION, .assertion = (Assertion)node->value});
    case NODE_REFERENCE:
        return add_action(builder, (Action){builder->facts->nodes[index].first, node->shortest,
                                            .kind = ACTION_REFERENCE,
                                            .referent = onepass->groups[node->value]});
    case NODE_CHOICE:
        return add_branches(builder, node, depth);
    case NODE_REPEAT:
        return add_repeat(builder, node, depth);
    default:
        break;
    }
    for (size_t child = 0; child < node->children.count; child++) {
        if (!add_actions_of(builder, tree_child(builder->tree, node, child), depth)) {
            return false;
        }
    }
    if (node->kind == NODE_GROUP) {
        onepass->groups[node->value] = (Slice){start, (uint32_t)onepass->actions.count - start};
    }
    /* A group with no action could not show that it was passed over. */
    return node->kind != NODE_GROUP || onepass->actions.count > start;
}

/* Whether the assertion fails wherever a character of the run comes next. */
static bool fails_inside(const Alphabet *alphabet, const Action *run, Assertion assertion) {
    Context seen = 0;
    Context shared = CONTEXT_ALL;
    for (ClassMask mask = run->mask; mask; mask &= mask - 1) {
        seen |= alphabet->classes[lowest_bit(mask)].context;
        shared &= alphabet->classes[lowest_bit(mask)].context;
    }
    bool all_word = shared & CONTEXT_WORD;
    return (assertion == ASSERT_TEXT_END && !(seen & CONTEXT_EDGE)) ||
           (assertion == ASSERT_LINE_END && !(seen & CONTEXT_LINE)) ||
           ((assertion == ASSERT_WORD_END || assertion == ASSERT_NO_WORD_AFTER) && all_word) ||
           (assertion == ASSERT_WORD_EDGE && all_word && run->minimum > 0);
}

/* What the actions from some point on can do with the next character. */
typedef struct Outlook {
    ClassMask takes;
    bool may_end;  /* they may match without taking it */
    bool may_fail; /* on the way there is an assertion or a reference */
} Outlook;

/* Returns whether the next character decides every choice, and marks the actions that pass an end.
 */
static bool check_choices(OnePass *onepass, const Alphabet *alphabet) {
    Outlook outlooks[MOST_ACTIONS + 1];
    outlooks[onepass->actions.count] = (Outlook){0, true, false};
    for (size_t index = onepass->actions.count; index-- > 0;) {
        Action *action = &onepass->actions.items[index];
        Outlook after = outlooks[action->kind >= ACTION_BRANCH ? action->target : index + 1];
        bool enters = action->kind == ACTION_BRANCH || action->kind == ACTION_LOOP;
        bool chooses = enters || action->minimum < action->maximum;
        if (chooses && action->mask & after.takes) {
            return false;
        }
        /* Going on with a run loses a match only if what follows then fails where it would not. */
        action->passes_an_end =
            chooses && after.may_end &&
            (enters || (after.may_fail && !(action[1].kind == ACTION_ASSERTION &&
                                            fails_inside(alphabet, action, action[1].assertion))));
        bool tests = action->kind == ACTION_ASSERTION || action->kind == ACTION_REFERENCE;
        outlooks[index] = action->minimum > 0 ? (Outlook){action->mask, false, false}
                                              : (Outlook){action->mask | after.takes, after.may_end,
                                                          tests || after.may_fail};
    }
    return true;
}

bool onepass_build(OnePass *onepass, const Tree *tree, const Alphabet *alphabet,
                   const Facts *facts) {
    if (!masks_are_exact(alphabet) || tree->group_count > MOST_VISITS) {
        return true;
    }
    onepass->groups = pool_allocate(tree->pool, tree->group_count + 1, sizeof(Slice));
    OnePassBuilder builder = {onepass, tree, alphabet, facts, .failed = !onepass->groups};
    for (uint32_t index = 0; index < alphabet->class_count; index++) {
        builder.beyond_ascii |= (ClassMask)alphabet->classes[index].beyond_ascii << index;
    }
    if (!builder.failed && add_actions_of(&builder, tree->root, 0) &&
        check_choices(onepass, alphabet)) {
        onepass->groups[0] = (Slice){0, (uint32_t)onepass->actions.count};
    } else {
        pool_release(tree->pool, onepass->actions.items);
        pool_release(tree->pool, onepass->groups);
        *onepass = (OnePass){0};
    }
    return !builder.failed;
}

/* Laying a tree out as actions, and proving which of its choices are in POSIX's order.
 *
 * Take two matches with the same bounds that part at some node. POSIX compares where they end each
 * enclosing node, outermost first, and prefers the later end. So the way that ends this node later
 * is the better if no enclosing node can outvote it: if each either has its end pinned by the end
 * of the match, or ends a fixed distance after this one. That fails in `(a*(ab)?)(b?)`, where a
 * shorter `a*` can make a longer group.
 *
 * With minimal repeats the same is proved of each plain part, which wants its own latest end. */
#include "engines/greedy/program.h"
#include "engines/reader.h"
#include "syntax/grammar.h"

/* These bound the recursion and the unrolling. Past them, a pattern is left to the other engines.
 */
enum {
    DEEPEST_GREEDY = 48,
    MOST_ACTIONS = 1024,
    MOST_VISITS = 8 * MOST_ACTIONS
};

/* What holds of a node's end, among matches with the same bounds that reach its start alike. */
typedef enum Standing {
    END_IS_FREE,
    END_IS_ORDERED, /* the later is the better */
    END_IS_PINNED   /* there is only one */
} Standing;

/* How the match's end bears on the choices in a node. Each passes to the children, or gets worse.
 */
typedef enum Bearing {
    BEARING_LAST,    /* the longer match is the better, as everywhere in a plain pattern */
    BEARING_EARLIER, /* the node decides for itself, whatever the rest then takes */
    BEARING_UNKNOWN  /* it is in a minimal repeat, whose length depends on all its iterations */
} Bearing;

typedef struct Compiler {
    const Analysis *analysis;
    const Tree *tree;
    Pool scratch;
    unsigned flags;
    ARRAY(Action) actions;
    size_t label;  /* the latest place that a fork or jump leads to, or that has a note */
    size_t target; /* the same, without the notes */
    ClassMask beyond_ascii;
    uint8_t *parents;
    uint8_t group;                   /* the innermost that is open */
    uint8_t note;                    /* the slot for the next action */
    uint8_t loop_slots, later_slots; /* see Action */
    Bearing bearing;
    bool unmarked;    /* within a node whose end no group keeps, such as an iteration */
    const Node *loop; /* the repeat whose endless iteration is being laid out; or NULL */
    size_t visits;
    bool has_tight_loop;
    bool failed;
} Compiler;

static bool emit(Compiler *compiler, Action action) {
    if (compiler->actions.count == MOST_ACTIONS) {
        return false;
    }
    action.note = compiler->note;
    action.loop_slots = compiler->loop_slots;
    compiler->note = 0;
    compiler->failed = !ARRAY_PUSH(&compiler->scratch, compiler->actions, action);
    return !compiler->failed;
}

static Ranking ranking_here(const Compiler *compiler, bool in_order) {
    if (compiler->bearing != BEARING_LAST) {
        return in_order && compiler->bearing == BEARING_EARLIER ? RANKED_FIRST : RANKED_IN_DOUBT;
    }
    return in_order ? RANKED_IN_ORDER : compiler->unmarked ? RANKED_UNKNOWN : RANKED_BY_GROUPS;
}

static Action choosing(const Compiler *compiler, ActionKind kind, bool in_order) {
    return (Action){(uint8_t)kind, .group = compiler->group, .later_slots = compiler->later_slots,
                    .ranking = (uint8_t)ranking_here(compiler, in_order)};
}

/* Whether to take another iteration. A repeat that is not plain settles that there and then. */
static Action choosing_count(const Compiler *compiler, ActionKind kind, const Node *repeat,
                             Standing standing) {
    Action action = choosing(compiler, kind, standing != END_IS_FREE);
    if (!is_plain(repeat) && compiler->bearing != BEARING_UNKNOWN) {
        action.ranking = RANKED_FIRST;
    }
    return action;
}

/* Gives a repeat's fork its two ways, the preferred one first. */
static void aim_fork(Action *fork, const Node *repeat, int16_t onward, int16_t out) {
    bool is_minimal = repeat->preference == PREFERS_SHORTEST;
    fork->fork.first = (int16_t)(is_minimal ? out : onward);
    fork->fork.second = (int16_t)(is_minimal ? onward : out);
}

/* Makes the next action one that can be jumped to, with no part of what came before. */
static bool place_label(Compiler *compiler) {
    bool placed = !compiler->note || emit(compiler, (Action){ACTION_JUMP, .fork.first = 1});
    compiler->label = compiler->target = compiler->actions.count;
    return placed;
}

static int16_t distance_to_label(const Compiler *compiler, size_t action) {
    return (int16_t)((int)compiler->label - (int)action);
}

static bool emit_note(Compiler *compiler, uint32_t slot) {
    size_t target = compiler->target;
    bool placed = place_label(compiler);
    compiler->target = target;
    compiler->note = (uint8_t)slot;
    return placed;
}

/* The classes of a set, or of a choice among sets; otherwise 0. */
static ClassMask one_character(const Compiler *compiler, const Node *node) {
    const ClassMask *masks = compiler->analysis->alphabet.set_masks;
    ClassMask mask = node->kind == NODE_SET ? masks[node->value] : 0;
    for (size_t index = 0; node->kind == NODE_CHOICE && index < node->children.count; index++) {
        const Node *branch = tree_child_node(compiler->tree, node, index);
        if (branch->kind != NODE_SET) {
            return 0;
        }
        mask |= masks[branch->value];
    }
    return mask;
}

static bool emit_run(Compiler *compiler, ClassMask set, Action action) {
    greedy_describe_run(&action, &compiler->analysis->alphabet, set);
    return emit(compiler, action);
}

/* The last action, if it is of this kind and can take more; else a new one. NULL on failure. */
static Action *action_to_extend(Compiler *compiler, ActionKind kind, uint32_t capacity) {
    size_t count = compiler->actions.count;
    if (count == compiler->label || compiler->actions.items[count - 1].kind != kind ||
        compiler->actions.items[count - 1].count == capacity) {
        Action action = {.kind = (uint8_t)kind};
        memset(&action.text, 0xFF, sizeof action.text); /* which any unit passes */
        if (!emit(compiler, action)) {
            return NULL;
        }
    }
    return &compiler->actions.items[compiler->actions.count - 1];
}

/* Text is of single ASCII characters, or of two that differ as a letter's cases do. */
static bool emit_character(Compiler *compiler, uint32_t set) {
    ClassMask mask = compiler->analysis->alphabet.set_masks[set];
    CharacterSet characters = tree_characters(compiler->tree, set);
    bool is_text = characters.count - 1 < 2 && !(mask & compiler->beyond_ascii);
    Range low = is_text ? characters.ranges[0] : (Range){0, 0};
    Range high = is_text ? characters.ranges[characters.count - 1] : low;
    uint32_t difference = low.first ^ high.last;
    is_text = is_text && low.first == low.last && high.first == high.last && !(difference & ~0x20U);

    Action *action = is_text ? action_to_extend(compiler, ACTION_TEXT, LONGEST_TEXT_ACTION)
                             : action_to_extend(compiler, ACTION_SETS, LONGEST_SETS_ACTION);
    if (action && is_text) {
        action->text.ignored[TEXT_PADDING + action->count] = (uint8_t)difference;
        action->text.values[TEXT_PADDING + action->count++] = (uint8_t)high.last;
    } else if (action) {
        action->sets[action->count++] = mask;
    }
    return action != NULL;
}

static bool emit_set_repeat(Compiler *compiler, ClassMask set, const Node *repeat, uint32_t minimum,
                            Standing standing) {
    uint32_t maximum = repeat->maximum;
    uint32_t fixed = minimum > 1 || minimum == maximum || !is_plain(repeat) ? minimum : 0;
    Action run =
        choosing_count(compiler, is_plain(repeat) ? ACTION_RUN : ACTION_LAZY, repeat, standing);
    run.optional = minimum == fixed;
    run.count = maximum == UNBOUNDED ? UNBOUNDED : maximum - fixed;
    return (fixed == 0 || emit_run(compiler, set, (Action){ACTION_COUNT, .count = fixed})) &&
           (run.count == 0 || emit_run(compiler, set, run));
}

/* The standing of a child that the rest of its parent follows. */
static Standing before_rest(Standing parent, bool rest_has_fixed_length) {
    return rest_has_fixed_length ? parent : parent == END_IS_PINNED ? END_IS_ORDERED : END_IS_FREE;
}

static bool emit_node(Compiler *compiler, uint32_t index, Standing standing, int depth);

/* A child whose parent is not plain makes its own choice of end. */
static bool emit_part(Compiler *compiler, uint32_t index, Bearing bearing, int depth) {
    Bearing outer = compiler->bearing;
    compiler->bearing = bearing > outer ? bearing : outer;
    bool emitted = emit_node(
        compiler, index, compiler->bearing == BEARING_LAST ? END_IS_PINNED : END_IS_ORDERED, depth);
    compiler->bearing = outer;
    return emitted;
}

/* Whether a child can end only at the first character that it cannot hold, as before a separator.
 */
static bool is_delimited(const Compiler *compiler, const Node *sequence, size_t child) {
    const Tree *tree = compiler->tree;
    const NodeFacts *facts = compiler->analysis->facts.nodes;
    return child + 1 < sequence->children.count && !tree->referenced &&
           tree_child_node(tree, sequence, child + 1)->shortest > 0 &&
           !(facts[tree_child(tree, sequence, child)].holds &
             facts[tree_child(tree, sequence, child + 1)].first);
}

static bool emit_sequence(Compiler *compiler, const Node *node, Standing standing, int depth) {
    size_t fixed_from = node->children.count;
    while (fixed_from > 0 &&
           has_fixed_length(tree_child_node(compiler->tree, node, fixed_from - 1))) {
        fixed_from--;
    }
    bool emitted = true;
    bool unmarked = compiler->unmarked;
    for (size_t child = 0; emitted && child < node->children.count; child++) {
        if (!is_plain(node)) {
            emitted = emit_part(compiler, tree_child(compiler->tree, node, child),
                                child + 1 >= fixed_from ? BEARING_LAST : BEARING_EARLIER, depth);
            continue;
        }
        /* No group shows the end of `(?:...)`, or of a list with elements of several characters. */
        const Node *own = tree_child_node(compiler->tree, node, child);
        while (own->kind == NODE_REPEAT) {
            own = tree_child_node(compiler->tree, own, 0);
        }
        compiler->unmarked = unmarked || (own->kind >= NODE_SEQUENCE && child + 1 < fixed_from);
        emitted = emit_node(compiler, tree_child(compiler->tree, node, child),
                            is_delimited(compiler, node, child)
                                ? END_IS_PINNED
                                : before_rest(standing, child + 1 >= fixed_from),
                            depth);
    }
    compiler->unmarked = unmarked;
    return emitted;
}

/* If a branch of the loop's body is one character: those that no other branch can begin with. */
static ClassMask unshared_characters(const Compiler *compiler, const Node *choice, size_t branch) {
    const Tree *tree = compiler->tree;
    const Node *body = tree_child_node(tree, compiler->loop, 0);
    ClassMask set = choice == (body->kind == NODE_GROUP ? tree_child_node(tree, body, 0) : body)
                        ? one_character(compiler, tree_child_node(tree, choice, branch))
                        : 0;
    for (size_t other = 0; set && other < choice->children.count; other++) {
        set &= other == branch
                   ? set
                   : ~compiler->analysis->facts.nodes[tree_child(tree, choice, other)].first;
    }
    return set;
}

/* In `(\\.|[^"])*`, the second branch takes many iterations as one run, of which the group keeps
 * the last. Only a backslash is left to be taken by itself. */
static bool emit_branch(Compiler *compiler, const Node *choice, size_t branch, Standing standing,
                        int depth) {
    ClassMask unshared = compiler->loop && !(compiler->flags & WITHOUT_LOOP_RUNS)
                             ? unshared_characters(compiler, choice, branch)
                             : 0;
    if (!unshared) {
        return emit_node(compiler, tree_child(compiler->tree, choice, branch), standing, depth);
    }
    ClassMask shared =
        one_character(compiler, tree_child_node(compiler->tree, choice, branch)) & ~unshared;
    if (shared) {
        Action fork = choosing(compiler, ACTION_FORK, true);
        fork.fork.first = 1;
        fork.fork.second = 3;
        if (!emit(compiler, fork) ||
            !emit_run(compiler, shared, (Action){ACTION_COUNT, .count = 1}) ||
            !emit(compiler, (Action){ACTION_JUMP, .fork.first = 2})) {
            return false;
        }
    }
    const Node *body = tree_child_node(compiler->tree, compiler->loop, 0);
    Action run = {ACTION_RUN, .count = UNBOUNDED, .spans_iterations = true};
    return emit_run(compiler, unshared, run) &&
           (body->kind != NODE_GROUP ||
            emit(compiler, (Action){ACTION_LAST, .slot = 2 * body->value}));
}

static bool emit_choice(Compiler *compiler, const Node *node, Standing standing, int depth) {
    size_t first_fork = compiler->actions.count;
    size_t last = node->children.count - 1;
    for (size_t branch = 0; branch < last; branch++) {
        size_t longest_later = 0;
        for (size_t later = branch + 1; later <= last && last < MOST_ACTIONS; later++) {
            longest_later =
                larger(longest_later, tree_child_node(compiler->tree, node, later)->longest);
        }
        bool ordered = standing == END_IS_PINNED ||
                       (standing == END_IS_ORDERED &&
                        tree_child_node(compiler->tree, node, branch)->shortest >= longest_later);
        size_t fork = compiler->actions.count;
        if (!emit(compiler, choosing(compiler, ACTION_FORK, ordered)) ||
            !emit_branch(compiler, node, branch, standing, depth) ||
            !emit(compiler, (Action){.kind = ACTION_JUMP}) || !place_label(compiler)) {
            return false;
        }
        compiler->actions.items[fork].fork.first = 1;
        compiler->actions.items[fork].fork.second = distance_to_label(compiler, fork);
    }
    if (!emit_branch(compiler, node, last, standing, depth) || !place_label(compiler)) {
        return false;
    }
    for (size_t branch = 0, fork = first_fork; branch < last; branch++) {
        fork += (uint16_t)compiler->actions.items[fork].fork.second;
        compiler->actions.items[fork - 1].fork.first = distance_to_label(compiler, fork - 1);
    }
    return true;
}

static Bearing bearing_of_body(const Node *repeat, const Node *body) {
    if (repeat->preference == PREFERS_SHORTEST) {
        return has_fixed_length(body) ? BEARING_EARLIER : BEARING_UNKNOWN;
    }
    return repeat->maximum == 1 ? BEARING_LAST : BEARING_EARLIER;
}

/* A later iteration must not keep the groups of an earlier one. */
static bool emit_iteration(Compiler *compiler, const Node *repeat, bool later, Standing standing,
                           int depth) {
    uint32_t index = tree_child(compiler->tree, repeat, 0);
    const Node *body = &compiler->tree->nodes.items[index];
    return (!later || !tree_may_skip_group(compiler->tree, body, DEEPEST_GREEDY - depth) ||
            emit(compiler, (Action){ACTION_CLEAR, .count = 2 * body->groups.count,
                                    .slot = 2 * body->groups.start})) &&
           (is_plain(repeat) ? emit_node(compiler, index, standing, depth)
                             : emit_part(compiler, index, bearing_of_body(repeat, body), depth));
}

/* `([a-z]|-)+` is a run, of which the group keeps the last character. */
static bool emit_grouped_run(Compiler *compiler, const Node *node, Standing standing) {
    const Node *group = tree_child_node(compiler->tree, node, 0);
    ClassMask set = one_character(compiler, tree_child_node(compiler->tree, group, 0));
    size_t fork = compiler->actions.count;
    if ((node->minimum == 0 &&
         !emit(compiler, choosing_count(compiler, ACTION_FORK, node, standing))) ||
        !emit_set_repeat(compiler, set, node, (uint32_t)larger(node->minimum, 1), standing) ||
        !emit(compiler, (Action){ACTION_LAST, .slot = 2 * group->value}) ||
        !place_label(compiler)) {
        return false;
    }
    compiler->later_slots = (uint8_t)larger(compiler->later_slots, 2 * group->value + 2);
    if (node->minimum == 0) {
        aim_fork(&compiler->actions.items[fork], node, 1, distance_to_label(compiler, fork));
    }
    return true;
}

/* Whether an iteration opens with a run that could take any others whole, as in `(.*: )*`. POSIX
 * makes the first as long as it can be, so then there is never a second. */
static bool absorbs_iterations(const Compiler *compiler, const Node *repeat) {
    const Tree *tree = compiler->tree;
    const Node *first = tree_child_node(tree, repeat, 0);
    while ((first->kind == NODE_GROUP || first->kind == NODE_SEQUENCE) &&
           first->children.count > 0) {
        first = tree_child_node(tree, first, 0);
    }
    return repeat->minimum <= 1 && !tree->referenced && !has_minimal_repeat(tree) &&
           first->kind == NODE_REPEAT && first->maximum == UNBOUNDED &&
           !(compiler->analysis->facts.nodes[tree_child(tree, repeat, 0)].holds &
             ~one_character(compiler, tree_child_node(tree, first, 0)));
}

/* Whether an endless run comes just before, and can take all of this set, as in `(.*) +`. POSIX
 * gives the earlier all that it can, so a run of the set keeps only its minimum. */
static bool follows_wider_run(const Compiler *compiler, ClassMask set) {
    size_t count = compiler->actions.count;
    const Action *last = count > compiler->target ? &compiler->actions.items[count - 1] : NULL;
    return last && last->kind == ACTION_RUN && last->count == UNBOUNDED && !(set & ~last->set) &&
           !compiler->tree->referenced && !has_minimal_repeat(compiler->tree);
}

/* As in the NFA, the body is copied for each iteration that must be counted. */
static bool emit_repeat(Compiler *compiler, const Node *node, Standing standing, int depth) {
    uint32_t index = tree_child(compiler->tree, node, 0);
    const Node *body = &compiler->tree->nodes.items[index];
    bool endless = node->maximum == UNBOUNDED;
    if (body->kind == NODE_SET && node->minimum <= 1 &&
        follows_wider_run(compiler, one_character(compiler, body))) {
        return node->minimum == 0 || emit_character(compiler, body->value);
    }
    if (body->kind == NODE_SET || one_character(compiler, body)) {
        return emit_set_repeat(compiler, one_character(compiler, body), node, node->minimum,
                               standing);
    }
    if (body->kind == NODE_GROUP && node->maximum > 1 &&
        one_character(compiler, tree_child_node(compiler->tree, body, 0))) {
        return emit_grouped_run(compiler, node, standing);
    }
    if (node->maximum > 1 && !(compiler->flags & WITHOUT_LONE_ITERATIONS) &&
        absorbs_iterations(compiler, node)) {
        Node once = *node;
        once.maximum = 1;
        return emit_repeat(compiler, &once, standing, depth);
    }
    if (body->shortest == 0 && node->maximum > larger(node->minimum, 1)) {
        return false; /* whether an iteration may be empty would depend on the others */
    }
    uint8_t outer_slots = compiler->loop_slots;
    bool was_unmarked = compiler->unmarked;
    if (node->maximum > 1 && !outer_slots) {
        compiler->loop_slots =
            node->groups.count > 0 ? (uint8_t)(2 * node->groups.start) : compiler->later_slots;
        compiler->later_slots = (uint8_t)(compiler->loop_slots + 2 * node->groups.count);
    }
    Action fork = choosing_count(compiler, ACTION_FORK, node, standing);
    compiler->unmarked |= node->maximum > 1;
    size_t copies = endless ? larger(node->minimum, 1) : node->maximum;
    size_t start = compiler->actions.count;
    size_t body_start = 0;
    const Node *outer_loop = compiler->loop;
    for (size_t copy = 0; copy < copies; copy++) {
        bool last = copy + 1 == copies;
        if (copy >= node->minimum && !emit(compiler, fork)) {
            return false;
        }
        if (last && endless && !place_label(compiler)) {
            return false;
        }
        body_start = compiler->actions.count;
        compiler->loop = last && endless && !has_minimal_repeat(compiler->tree) ? node : NULL;
        if (!emit_iteration(compiler, node, copy > 0 || endless,
                            before_rest(standing, last && !endless), depth)) {
            return false;
        }
    }
    compiler->loop = outer_loop;
    compiler->unmarked = was_unmarked;
    if (endless) {
        compiler->has_tight_loop |= body->longest <= 2;
        aim_fork(&fork, node, (int16_t)((int)body_start - (int)compiler->actions.count), 1);
        fork.fork.enters = compiler->analysis->facts.nodes[index].first;
        if (!emit(compiler, fork)) {
            return false;
        }
    }
    compiler->loop_slots = outer_slots;
    if (!place_label(compiler)) {
        return false;
    }
    /* The forks that still lack their ways are those that leave this repeat. */
    for (size_t action = start; action < compiler->actions.count; action++) {
        Action *own = &compiler->actions.items[action];
        if (own->kind == ACTION_FORK && own->fork.second == 0) {
            aim_fork(own, node, 1, distance_to_label(compiler, action));
        }
    }
    return true;
}

static bool emit_group(Compiler *compiler, const Node *node, Standing standing, int depth) {
    compiler->parents[node->value] = compiler->group;
    compiler->group = (uint8_t)node->value;
    compiler->later_slots = (uint8_t)larger(compiler->later_slots, 2 * node->value + 2);
    bool emitted = emit_note(compiler, 2 * node->value) &&
                   emit_node(compiler, tree_child(compiler->tree, node, 0), standing, depth) &&
                   emit_note(compiler, 2 * node->value + 1);
    compiler->group = compiler->parents[node->value];
    return emitted;
}

static bool emit_node(Compiler *compiler, uint32_t index, Standing standing, int depth) {
    const Node *node = &compiler->tree->nodes.items[index];
    if (++depth > DEEPEST_GREEDY || ++compiler->visits > MOST_VISITS) {
        return false;
    }
    /* Every way through such a node meets the same rest, unless that reads the groups. */
    if (has_fixed_length(node) && !compiler->tree->referenced) {
        standing = END_IS_PINNED;
    }
    switch (node->kind) {
    case NODE_SET:
        return emit_character(compiler, node->value);
    case NODE_ASSERTION:
        /* Nothing follows a member's name. */
        return emit(compiler,
                    node->value >= ASSERT_MEMBER
                        ? (Action){ACTION_ACCEPT, .count = node->value - ASSERT_MEMBER + 1}
                        : (Action){ACTION_ASSERTION, .assertion = (Assertion)node->value});
    case NODE_REFERENCE:
        return emit(compiler, (Action){ACTION_REFERENCE, .optional = node->shortest == 0,
                                       .count = index, .slot = 2 * node->value});
    case NODE_GROUP:
        return emit_group(compiler, node, standing, depth);
    case NODE_CHOICE:
        return emit_choice(compiler, node, standing, depth);
    case NODE_REPEAT:
        return emit_repeat(compiler, node, standing, depth);
    default:
        return emit_sequence(compiler, node, standing, depth);
    }
}

bool greedy_compile(GreedyProgram *program, const Analysis *analysis, unsigned flags) {
    const Tree *tree = &analysis->tree;
    const Alphabet *alphabet = &analysis->alphabet;
    if (!masks_are_exact(alphabet) || tree->group_count > MOST_GREEDY_GROUPS) {
        return true;
    }
    uint8_t parents[MOST_GREEDY_GROUPS + 1] = {0};
    Compiler compiler = {
        analysis,        tree, pool_make(&tree->pool->allocator), flags, .parents = parents,
        .later_slots = 2};
    for (uint32_t index = 0; index < alphabet->class_count; index++) {
        compiler.beyond_ascii |= (ClassMask)alphabet->classes[index].beyond_ascii << index;
    }
    if (emit_node(&compiler, tree->root, END_IS_PINNED, 0) &&
        emit(&compiler, (Action){.kind = ACTION_ACCEPT})) {
        program->length = (uint32_t)compiler.actions.count;
        program->has_tight_loop = compiler.has_tight_loop;
        program->has_minimal_repeat = has_minimal_repeat(tree);
        const Action *first = compiler.actions.items;
        program->opens_with_caret = first->kind == ACTION_ASSERTION &&
                                    first->assertion == ASSERT_LINE_START && !first->note;
        size_t size = program->length * sizeof(Action);
        program->actions = pool_allocate(tree->pool, size + tree->group_count + 1, 1);
        if (program->actions) {
            memcpy(program->actions, compiler.actions.items, size);
            memcpy(program->actions + program->length, parents, tree->group_count + 1);
        }
        compiler.failed =
            !program->actions || !greedy_prune(program, analysis, !(flags & WITHOUT_SHARED_RUNS));
    }
    pool_clear(&compiler.scratch);
    return !compiler.failed;
}

#include "engines/interpreter.h"

enum {
    /* The steps that it may take, which last about half as long as compiling would. */
    INTERPRETED_STEPS = 1280,
    INTERPRETED_STEPS_PER_NODE = 64,
    INTERPRETED_CALL_STEPS = 6,
    DEEPEST_INTERPRETED = 128
};

/* The bytes that may begin a match of a node. It is exact within ASCII. */
typedef struct Firsts {
    uint64_t words[4];
} Firsts;

/* What is left to do in a node, and then in those around it. */
typedef struct Remainder {
    const Node *node;
    size_t progress; /* a group's start, a sequence's next child, or a repeat's iterations */
    const struct Remainder *next;
} Remainder;

typedef struct Interpreter {
    const Tree *tree;
    posixre_text text;
    size_t line_start, steps, most_steps, depth;
    bool has_forks;
    bool may_keep_a_group; /* from an earlier iteration, where POSIX unsets it */
    bool is_unsure;        /* it has given up */
    bool is_tied;          /* two ways give the best end, with other groups */
    Firsts *firsts;        /* by node */
    posixre_span *groups;
    posixre_span *best; /* its end is unset until there is a match */
} Interpreter;

/* Each function that goes on to the rest of the match returns whether the search is over. */

static bool interpret(Interpreter *interpreter, uint32_t index, size_t position,
                      const Remainder *rest);
static bool interpret_rest(Interpreter *interpreter, const Remainder *rest, size_t position);

static bool note_end(Interpreter *interpreter, size_t end) {
    posixre_span *best = interpreter->best;
    size_t size = interpreter->tree->group_count * sizeof *best;
    if (best[0].end == end) {
        interpreter->is_tied |= memcmp(best + 1, interpreter->groups + 1, size) != 0;
    } else if (best[0].end == POSIXRE_UNSET || best[0].end < end) {
        interpreter->is_tied = false;
        best[0].end = end;
        memcpy(best + 1, interpreter->groups + 1, size);
    }
    return !interpreter->has_forks || (interpreter->is_tied && end == interpreter->text.length);
}

static ALWAYS_INLINE bool is_first(const Firsts *own, const posixre_text *text, size_t position) {
    uint32_t byte = unit_at(text->data, position, POSIXRE_BYTES);
    return own->words[byte / 64] >> byte % 64 & 1;
}

static ALWAYS_INLINE bool may_begin(const Interpreter *interpreter, uint32_t node,
                                    size_t position) {
    return position < interpreter->text.length &&
           is_first(&interpreter->firsts[node], &interpreter->text, position);
}

/* The size of the character at `position` if it is in the set, and else 0. */
static NEVER_INLINE size_t member_size(Interpreter *interpreter, uint32_t set, size_t position) {
    size_t end = position;
    uint32_t character = text_read(&interpreter->text, &end);
    interpreter->steps += INTERPRETED_CALL_STEPS;
    interpreter->is_unsure |=
        character >= LISTED_LIMIT && interpreter->tree->sets.items[set].unlisted.predicates;
    return set_contains(tree_characters(interpreter->tree, set), character) ? end - position : 0;
}

/* Moves past the next character if it is in the node's set. */
static ALWAYS_INLINE bool pass_character(Interpreter *interpreter, uint32_t node,
                                         size_t *position) {
    if (!may_begin(interpreter, node, *position)) {
        return false;
    }
    size_t size =
        LIKELY(unit_at(interpreter->text.data, *position, POSIXRE_BYTES) < ASCII_LIMIT)
            ? 1
            : member_size(interpreter, interpreter->tree->nodes.items[node].value, *position);
    *position += size;
    return size > 0;
}

/* The node that must take the next character in all that is left, if that is plain; or NO_NODE. */
static uint32_t first_of_rest(const Tree *tree, const Remainder *rest) {
    for (; rest && rest->node->kind != NODE_REPEAT; rest = rest->next) {
        if (rest->node->kind == NODE_SEQUENCE && rest->progress < rest->node->children.count) {
            uint32_t child = tree_child(tree, rest->node, rest->progress);
            return tree->nodes.items[child].shortest > 0 ? child : NO_NODE;
        }
    }
    return NO_NODE;
}

static bool interpret_run(Interpreter *interpreter, const Node *repeat, size_t position,
                          const Remainder *rest) {
    uint32_t set = tree_child(interpreter->tree, repeat, 0);
    uint32_t following = first_of_rest(interpreter->tree, rest);
    size_t count = 0;
    while (count < repeat->maximum && pass_character(interpreter, set, &position)) {
        count++;
    }
    interpreter->steps += 2 * count;
    for (count++; count-- > repeat->minimum;) {
        if ((following == NO_NODE || may_begin(interpreter, following, position)) &&
            interpret_rest(interpreter, rest, position)) {
            return true;
        }
        position = count > 0
                       ? text_previous_as(&interpreter->text, position, interpreter->text.encoding)
                       : 0;
    }
    return false;
}

static bool end_group_and_go_on(Interpreter *interpreter, const Remainder *group, size_t end) {
    posixre_span *span = &interpreter->groups[group->node->value];
    posixre_span earlier = *span;
    *span = (posixre_span){group->progress, end};
    bool is_over = interpret_rest(interpreter, group->next, end);
    *span = earlier;
    return is_over;
}

static bool continue_sequence(Interpreter *interpreter, Remainder sequence, size_t position) {
    while (sequence.progress < sequence.node->children.count) {
        uint32_t child = tree_child(interpreter->tree, sequence.node, sequence.progress++);
        if (interpreter->tree->nodes.items[child].kind != NODE_SET) {
            return interpret(interpreter, child, position, &sequence);
        }
        interpreter->steps++;
        if (!pass_character(interpreter, child, &position)) {
            return false;
        }
    }
    return interpret_rest(interpreter, sequence.next, position);
}

static bool continue_repeat(Interpreter *interpreter, Remainder repeat, size_t position) {
    const Node *node = repeat.node;
    size_t count = repeat.progress++;
    return (count < node->maximum &&
            interpret(interpreter, tree_child(interpreter->tree, node, 0), position, &repeat)) ||
           (count >= node->minimum && interpret_rest(interpreter, repeat.next, position));
}

static bool try_branches(Interpreter *interpreter, const Remainder *choice, size_t position) {
    for (size_t branch = 0; branch < choice->node->children.count; branch++) {
        interpreter->steps++;
        if (interpret(interpreter, tree_child(interpreter->tree, choice->node, branch), position,
                      choice->next)) {
            return true;
        }
    }
    return false;
}

static bool interpret_rest(Interpreter *interpreter, const Remainder *rest, size_t position) {
    interpreter->steps += INTERPRETED_CALL_STEPS;
    if (interpreter->steps > interpreter->most_steps || interpreter->depth == DEEPEST_INTERPRETED) {
        return interpreter->is_unsure = true;
    }
    interpreter->depth++;
    bool is_over =
        !rest                               ? note_end(interpreter, position)
        : rest->node->kind == NODE_GROUP    ? end_group_and_go_on(interpreter, rest, position)
        : rest->node->kind == NODE_SEQUENCE ? continue_sequence(interpreter, *rest, position)
        : rest->node->kind == NODE_CHOICE   ? try_branches(interpreter, rest, position)
                                            : continue_repeat(interpreter, *rest, position);
    interpreter->depth--;
    return is_over;
}

static bool anchor_holds(const Interpreter *interpreter, Assertion assertion, size_t position) {
    Context before = position == 0                         ? CONTEXT_OUTER_LINE
                     : position == interpreter->line_start ? CONTEXT_LINE
                                                           : 0;
    return assertion_holds(assertion, before,
                           position == interpreter->text.length ? CONTEXT_OUTER_LINE : 0);
}

static bool interpret(Interpreter *interpreter, uint32_t index, size_t position,
                      const Remainder *rest) {
    const Tree *tree = interpreter->tree;
    const Node *node = &tree->nodes.items[index];
    if (node->shortest > 0 && !may_begin(interpreter, index, position)) {
        return false;
    }
    switch (node->kind) {
    case NODE_SET:
        return pass_character(interpreter, index, &position) &&
               interpret_rest(interpreter, rest, position);
    case NODE_ASSERTION:
        return anchor_holds(interpreter, (Assertion)node->value, position) &&
               interpret_rest(interpreter, rest, position);
    case NODE_GROUP:
        return interpret(interpreter, tree_child(tree, node, 0), position,
                         &(Remainder){node, position, rest});
    default:
        return tree_is_run(tree, node)
                   ? interpret_run(interpreter, node, position, rest)
                   : interpret_rest(interpreter, &(Remainder){node, 0, rest}, position);
    }
}

static Firsts firsts_of_set(const Tree *tree, uint32_t index) {
    CharacterSet set = tree_characters(tree, index);
    Firsts own = {0};
    for (size_t range = 0; range < set.count && set.ranges[range].first < ASCII_LIMIT; range++) {
        size_t first = set.ranges[range].first;
        size_t last = smaller(set.ranges[range].last, ASCII_LIMIT - 1);
        for (size_t word = first / 64; word <= last / 64; word++) {
            own.words[word] |= UINT64_MAX << (larger(first, 64 * word) % 64) &
                               UINT64_MAX >> (63 - smaller(last, 64 * word + 63) % 64);
        }
    }
    if (tree->sets.items[index].unlisted.predicates ||
        (set.count > 0 && set.ranges[set.count - 1].last >= ASCII_LIMIT)) {
        own.words[2] = own.words[3] = UINT64_MAX;
    }
    return own;
}

/* Its children's are known. */
static Firsts firsts_of_parent(const Tree *tree, const Node *node, const Firsts *firsts) {
    Firsts own = {0};
    for (size_t index = 0; index < node->children.count; index++) {
        uint32_t child = tree_child(tree, node, index);
        for (size_t word = 0; word < COUNT_OF(own.words); word++) {
            own.words[word] |= firsts[child].words[word];
        }
        if (node->kind == NODE_SEQUENCE && tree->nodes.items[child].shortest > 0) {
            break;
        }
    }
    return own;
}

static void survey_tree(Interpreter *interpreter) {
    const Tree *tree = interpreter->tree;
    Firsts *firsts = interpreter->firsts;
    for (size_t index = 0; index < tree->nodes.count; index++) {
        const Node *node = &tree->nodes.items[index];
        bool is_loop = node->kind == NODE_REPEAT && !tree_is_run(tree, node);
        interpreter->has_forks |= is_loop || node->kind == NODE_CHOICE;
        interpreter->may_keep_a_group |=
            is_loop && node->maximum > 1 &&
            tree_may_skip_group(tree, tree_child_node(tree, node, 0), DEEPEST_INTERPRETED);
        firsts[index] = node->kind == NODE_SET ? firsts_of_set(tree, node->value)
                                               : firsts_of_parent(tree, node, firsts);
    }
}

static bool can_interpret(const Tree *tree) {
    return !tree->referenced && !tree->multiline && !has_minimal_repeat(tree) &&
           !(tree->contexts & ~(Context)CONTEXT_OUTER_LINE) && tree->group_count < SPANS_ON_STACK &&
           tree->predicates.count <= MOST_PREDICATES;
}

static bool opens_with_caret(const Tree *tree) {
    const Node *root = &tree->nodes.items[tree->root];
    const Node *first = root->kind == NODE_SEQUENCE && root->children.count > 0
                            ? tree_child_node(tree, root, 0)
                            : root;
    return first->kind == NODE_ASSERTION && first->value == ASSERT_LINE_START;
}

/* Moves `start` over what cannot begin a match, up to `last`, and then out of any character. */
static size_t next_start(const Interpreter *interpreter, size_t start, size_t last) {
    const Tree *tree = interpreter->tree;
    const Firsts *root = &interpreter->firsts[tree->root];
    if (tree->nodes.items[tree->root].shortest > 0) {
        while (start < last && !is_first(root, &interpreter->text, start)) {
            start++;
        }
    }
    return text_boundary(&interpreter->text, start);
}

static posixre_status try_each_start(Interpreter *interpreter, size_t from) {
    const Tree *tree = interpreter->tree;
    size_t last = smaller(interpreter->text.length, opens_with_caret(tree) ? from : SIZE_MAX);
    for (size_t start = from; (start = next_start(interpreter, start, last)) <= last; start++) {
        interpreter->best[0] = (posixre_span){start, POSIXRE_UNSET};
        interpret(interpreter, tree->root, start, NULL);
        if (interpreter->is_unsure || interpreter->steps > interpreter->most_steps) {
            return POSIXRE_ELIMIT;
        }
        if (interpreter->best[0].end != POSIXRE_UNSET) {
            return interpreter->is_tied || interpreter->may_keep_a_group ? POSIXRE_ELIMIT
                                                                         : POSIXRE_OK;
        }
    }
    return POSIXRE_NOMATCH;
}

posixre_status interpreter_search(const Tree *tree, const posixre_text *text, size_t from,
                                  size_t line_start, posixre_span *spans) {
    posixre_span groups[SPANS_ON_STACK];
    Interpreter interpreter = {tree,
                               *text,
                               line_start,
                               .most_steps = INTERPRETED_STEPS +
                                             INTERPRETED_STEPS_PER_NODE * tree->nodes.count,
                               .groups = groups,
                               .best = spans};
    if (!can_interpret(tree) ||
        !(interpreter.firsts = pool_allocate(tree->pool, tree->nodes.count, sizeof(Firsts)))) {
        return POSIXRE_ELIMIT;
    }
    survey_tree(&interpreter);
    unset_spans(groups, tree->group_count + 1);
    return try_each_start(&interpreter, from);
}

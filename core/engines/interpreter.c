#include "engines/interpreter.h"

enum {
    LONGEST_INTERPRETED = 1024,
    MOST_INTERPRETED_NODES = 160,
    MOST_INTERPRETED_STEPS = 1536, /* which take about half as long as compiling */
    INTERPRETED_CALL_STEPS = 6,
    DEEPEST_INTERPRETED = 64
};

typedef struct AsciiMask {
    uint64_t words[2];
} AsciiMask;

/* What is left to do once a part has matched. */
typedef struct Remainder {
    const Node *node;
    size_t progress; /* a group's start, a sequence's next child, or a repeat's iterations */
    const struct Remainder *next;
} Remainder;

typedef struct Interpreter {
    const Tree *tree;
    const uint8_t *text;
    size_t length, line_start, steps, depth;
    bool has_forks;
    bool is_unsure;          /* it has given up */
    bool is_tied;            /* two ways give the best end, with other groups */
    const AsciiMask *firsts; /* by node: what a match of it can begin with */
    posixre_span *groups;
    posixre_span *best; /* its end is unset until there is a match */
} Interpreter;

/* These, and those that they call in turn, return whether the search is over. */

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
    return !interpreter->has_forks || (interpreter->is_tied && end == interpreter->length);
}

static ALWAYS_INLINE bool is_next(const Interpreter *interpreter, const AsciiMask *mask,
                                  size_t position) {
    if (position == interpreter->length) {
        return false;
    }
    uint8_t character = interpreter->text[position];
    return mask->words[character / 64] >> character % 64 & 1;
}

/* What must come first in all that is left, if that is plain; or else NULL. */
static const AsciiMask *first_of_rest(const Interpreter *interpreter, const Remainder *rest) {
    for (; rest && rest->node->kind != NODE_REPEAT; rest = rest->next) {
        if (rest->node->kind == NODE_SEQUENCE && rest->progress < rest->node->children.count) {
            uint32_t child = tree_child(interpreter->tree, rest->node, rest->progress);
            return interpreter->tree->nodes.items[child].shortest > 0 ? &interpreter->firsts[child]
                                                                      : NULL;
        }
    }
    return NULL;
}

static bool interpret_run(Interpreter *interpreter, const Node *repeat, size_t start,
                          const Remainder *rest) {
    const AsciiMask *set = &interpreter->firsts[tree_child(interpreter->tree, repeat, 0)];
    const AsciiMask *following = first_of_rest(interpreter, rest);
    size_t count = 0;
    while (count < repeat->maximum && is_next(interpreter, set, start + count)) {
        count++;
    }
    interpreter->steps += 2 * count;
    for (count++; count-- > repeat->minimum;) {
        if ((!following || is_next(interpreter, following, start + count)) &&
            interpret_rest(interpreter, rest, start + count)) {
            return true;
        }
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
        if (!is_next(interpreter, &interpreter->firsts[child], position++)) {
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

static bool interpret_rest(Interpreter *interpreter, const Remainder *rest, size_t position) {
    interpreter->steps += INTERPRETED_CALL_STEPS;
    if (interpreter->steps > MOST_INTERPRETED_STEPS || interpreter->depth == DEEPEST_INTERPRETED) {
        return interpreter->is_unsure = true;
    }
    interpreter->depth++;
    bool is_over =
        !rest                               ? note_end(interpreter, position)
        : rest->node->kind == NODE_GROUP    ? end_group_and_go_on(interpreter, rest, position)
        : rest->node->kind == NODE_SEQUENCE ? continue_sequence(interpreter, *rest, position)
                                            : continue_repeat(interpreter, *rest, position);
    interpreter->depth--;
    return is_over;
}

static bool anchor_holds(const Interpreter *interpreter, Assertion assertion, size_t position) {
    Context before = position == 0                         ? CONTEXT_OUTER_LINE
                     : position == interpreter->line_start ? CONTEXT_LINE
                                                           : 0;
    return assertion_holds(assertion, before,
                           position == interpreter->length ? CONTEXT_OUTER_LINE : 0);
}

static bool interpret(Interpreter *interpreter, uint32_t index, size_t position,
                      const Remainder *rest) {
    const Tree *tree = interpreter->tree;
    const Node *node = &tree->nodes.items[index];
    if (node->shortest > 0 && !is_next(interpreter, &interpreter->firsts[index], position)) {
        return false;
    }
    switch (node->kind) {
    case NODE_SET:
        return interpret_rest(interpreter, rest, position + 1);
    case NODE_ASSERTION:
        return anchor_holds(interpreter, (Assertion)node->value, position) &&
               interpret_rest(interpreter, rest, position);
    case NODE_GROUP:
        return interpret(interpreter, tree_child(tree, node, 0), position,
                         &(Remainder){node, position, rest});
    case NODE_CHOICE:
        for (size_t branch = 0; branch < node->children.count; branch++) {
            interpreter->steps++;
            if (interpret(interpreter, tree_child(tree, node, branch), position, rest)) {
                return true;
            }
        }
        return false;
    default:
        return tree_is_run(tree, node)
                   ? interpret_run(interpreter, node, position, rest)
                   : interpret_rest(interpreter, &(Remainder){node, 0, rest}, position);
    }
}

/* Empty iterations have rules of their own, and so have groups that an iteration may skip. */
static bool is_simple_repeat(const Tree *tree, const Node *repeat) {
    const Node *body = tree_child_node(tree, repeat, 0);
    return body->shortest > 0 &&
           (repeat->maximum == 1 || body->groups.count == (body->kind == NODE_GROUP));
}

static AsciiMask mask_of_ranges(CharacterSet set) {
    AsciiMask mask = {{0, 0}};
    for (size_t index = 0; index < set.count && set.ranges[index].first < ASCII_LIMIT; index++) {
        size_t first = set.ranges[index].first;
        size_t last = smaller(set.ranges[index].last, ASCII_LIMIT - 1);
        for (size_t word = first / 64; word <= last / 64; word++) {
            mask.words[word] |= UINT64_MAX << (larger(first, 64 * word) % 64) &
                                UINT64_MAX >> (63 - smaller(last, 64 * word + 63) % 64);
        }
    }
    return mask;
}

/* Its children's are known. */
static AsciiMask first_of_node(const Tree *tree, const Node *node, const AsciiMask *firsts) {
    AsciiMask mask = node->kind == NODE_SET ? mask_of_ranges(tree_characters(tree, node->value))
                                            : (AsciiMask){{0, 0}};
    for (size_t index = 0; index < node->children.count; index++) {
        uint32_t child = tree_child(tree, node, index);
        mask.words[0] |= firsts[child].words[0];
        mask.words[1] |= firsts[child].words[1];
        if (node->kind == NODE_SEQUENCE && tree->nodes.items[child].shortest > 0) {
            break;
        }
    }
    return mask;
}

/* Returns whether the tree can be interpreted. */
static bool survey_tree(Interpreter *interpreter, AsciiMask *firsts) {
    const Tree *tree = interpreter->tree;
    bool is_known = !tree->referenced && !tree->multiline && !has_minimal_repeat(tree) &&
                    !(tree->contexts & ~(Context)CONTEXT_OUTER_LINE) &&
                    tree->group_count < SPANS_ON_STACK &&
                    tree->nodes.count <= MOST_INTERPRETED_NODES;
    for (size_t index = 0; is_known && index < tree->nodes.count; index++) {
        const Node *node = &tree->nodes.items[index];
        bool is_loop = node->kind == NODE_REPEAT && !tree_is_run(tree, node);
        interpreter->has_forks |= is_loop || node->kind == NODE_CHOICE;
        is_known = !is_loop || is_simple_repeat(tree, node);
        firsts[index] = first_of_node(tree, node, firsts);
    }
    return is_known;
}

static bool opens_with_caret(const Tree *tree, const Node *root) {
    const Node *first = root->kind == NODE_SEQUENCE && root->children.count > 0
                            ? tree_child_node(tree, root, 0)
                            : root;
    return first->kind == NODE_ASSERTION && first->value == ASSERT_LINE_START;
}

bool interpreter_takes(const posixre_text *subject) {
    if (unit_shift(subject->encoding) > 0 || subject->length > LONGEST_INTERPRETED) {
        return false;
    }
    const uint8_t *bytes = subject->data;
    uint64_t bits = 0;
    size_t position = 0;
    for (uint64_t word = 0; subject->length - position >= sizeof word; position += sizeof word) {
        memcpy(&word, bytes + position, sizeof word);
        bits |= word;
    }
    for (; position < subject->length; position++) {
        bits |= bytes[position];
    }
    return !(bits & UINT64_C(0x8080808080808080));
}

posixre_status interpreter_search(const Tree *tree, const posixre_text *subject, size_t from,
                                  size_t line_start, posixre_span *spans) {
    AsciiMask firsts[MOST_INTERPRETED_NODES];
    posixre_span groups[SPANS_ON_STACK];
    Interpreter interpreter = {tree,         subject->data,    subject->length,
                               line_start,   .firsts = firsts, .groups = groups,
                               .best = spans};
    if (!survey_tree(&interpreter, firsts)) {
        return POSIXRE_ELIMIT;
    }
    unset_spans(groups, tree->group_count + 1);
    const Node *root = &tree->nodes.items[tree->root];
    size_t last_start = smaller(subject->length, opens_with_caret(tree, root) ? from : SIZE_MAX);
    for (size_t start = from; start <= last_start; start++) {
        if (root->shortest > 0 && !is_next(&interpreter, &firsts[tree->root], start)) {
            continue;
        }
        spans[0] = (posixre_span){start, POSIXRE_UNSET};
        interpret(&interpreter, tree->root, start, NULL);
        if (spans[0].end != POSIXRE_UNSET) {
            return interpreter.is_unsure || interpreter.is_tied ? POSIXRE_ELIMIT : POSIXRE_OK;
        }
        if (interpreter.is_unsure || interpreter.steps > MOST_INTERPRETED_STEPS) {
            return POSIXRE_ELIMIT;
        }
    }
    return POSIXRE_NOMATCH;
}

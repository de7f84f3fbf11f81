#include "engines/interpreter.h"

enum {
    /* The steps that it may take, which last about half as long as compiling would. */
    INTERPRETED_STEPS = 1280,
    INTERPRETED_STEPS_PER_NODE = 64,
    INTERPRETED_CALL_STEPS = 6,
    INTERPRETED_SEARCH_STEPS = 32,
    SKIPPED_PER_STEP = 32,
    DEEPEST_INTERPRETED = 128
};

/* What is left to do in a node, and then in those around it. */
typedef struct Remainder {
    const Node *node;
    size_t progress; /* a group's start, a sequence's next child, or a repeat's iterations */
    const struct Remainder *next;
} Remainder;

typedef struct Interpreter {
    const Tree *tree;
    posixre_text text;
    const Reader *reader;
    Survey survey;
    size_t steps, depth;
    bool is_unsure; /* it has given up */
    bool is_tied;   /* two ways give the best end, with other groups */
    posixre_span *groups;
    posixre_span *best; /* its end is unset until there is a match */
} Interpreter;

/* Each function that goes on to the rest of the match returns whether the search is over. */

static bool interpret_node(Interpreter *interpreter, uint32_t index, size_t position,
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
    return !interpreter->survey.has_forks ||
           (interpreter->is_tied && end == interpreter->text.length);
}

static ALWAYS_INLINE bool may_begin(const Interpreter *interpreter, uint32_t node,
                                    size_t position) {
    return position < interpreter->text.length &&
           ascii_set_has(&interpreter->survey.firsts[node],
                         unit_at(interpreter->text.data, position, POSIXRE_BYTES));
}

static ALWAYS_INLINE bool interpret(Interpreter *interpreter, uint32_t index, size_t position,
                                    const Remainder *rest) {
    return (interpreter->tree->nodes.items[index].shortest == 0 ||
            may_begin(interpreter, index, position)) &&
           interpret_node(interpreter, index, position, rest);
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

/* The first of all that is left that has more to do; NULL if the match would end here. */
static const Remainder *first_unfinished(const Remainder *rest) {
    while (rest &&
           (rest->node->kind == NODE_GROUP ||
            (rest->node->kind == NODE_SEQUENCE && rest->progress == rest->node->children.count))) {
        rest = rest->next;
    }
    return rest;
}

static bool interpret_run(Interpreter *interpreter, const Node *repeat, size_t position,
                          const Remainder *rest) {
    const Tree *tree = interpreter->tree;
    uint32_t set = tree_child(tree, repeat, 0);
    size_t count = 0;
    size_t most = smaller(repeat->maximum, interpreter->survey.steps_left);
    while (count < most && pass_character(interpreter, set, &position)) {
        count++;
    }
    interpreter->steps += 2 * count; /* which spends them all, if they have cut it short */
    const Remainder *next = first_unfinished(rest);
    if (!next) { /* to give any back would only make a shorter match */
        return count >= repeat->minimum && interpret_rest(interpreter, rest, position);
    }
    uint32_t following =
        next->node->kind == NODE_SEQUENCE ? tree_child(tree, next->node, next->progress) : NO_NODE;
    bool takes_next = following != NO_NODE && tree->nodes.items[following].shortest > 0;
    for (count++; count-- > repeat->minimum;) {
        if ((!takes_next || may_begin(interpreter, following, position)) &&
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

static bool continue_sequence(Interpreter *interpreter, const Remainder *rest, size_t position) {
    Remainder sequence = {rest->node, opaque_copy(rest->progress), rest->next};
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
    if (interpreter->steps > interpreter->survey.steps_left ||
        interpreter->depth == DEEPEST_INTERPRETED) {
        return interpreter->is_unsure = true;
    }
    interpreter->depth++;
    bool is_over =
        !rest                               ? note_end(interpreter, position)
        : rest->node->kind == NODE_GROUP    ? end_group_and_go_on(interpreter, rest, position)
        : rest->node->kind == NODE_SEQUENCE ? continue_sequence(interpreter, rest, position)
        : rest->node->kind == NODE_CHOICE   ? try_branches(interpreter, rest, position)
                                            : continue_repeat(interpreter, *rest, position);
    interpreter->depth--;
    return is_over;
}

static bool anchor_holds(const Interpreter *interpreter, Assertion assertion, size_t position) {
    const Reader *reader = interpreter->reader;
    Context before = position == 0                    ? reader->start_context
                     : position == reader->line_start ? CONTEXT_LINE
                                                      : 0;
    return assertion_holds(assertion, before,
                           position == reader->text.length ? reader->end_context : 0);
}

static bool interpret_node(Interpreter *interpreter, uint32_t index, size_t position,
                           const Remainder *rest) {
    const Tree *tree = interpreter->tree;
    const Node *node = &tree->nodes.items[index];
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

static void add_firsts_of_set(AsciiSet *own, const Tree *tree, uint32_t index) {
    CharacterSet set = tree_characters(tree, index);
    for (size_t range = 0; range < set.count && set.ranges[range].first < ASCII_LIMIT; range++) {
        ascii_set_add(own, set.ranges[range].first, set.ranges[range].last);
    }
    own->beyond_ascii = tree->sets.items[index].unlisted.predicates ||
                        (set.count > 0 && set.ranges[set.count - 1].last >= ASCII_LIMIT);
}

/* Its children's are known. */
static AsciiSet firsts_of_parent(const Tree *tree, const Node *node, const AsciiSet *firsts) {
    AsciiSet own = {0};
    for (size_t index = 0; index < node->children.count; index++) {
        uint32_t child = tree_child(tree, node, index);
        for (size_t row = 0; row < COUNT_OF(own.rows); row++) {
            own.rows[row] |= firsts[child].rows[row];
        }
        own.beyond_ascii |= firsts[child].beyond_ascii;
        if (node->kind == NODE_SEQUENCE && tree->nodes.items[child].shortest > 0) {
            break;
        }
    }
    return own;
}

/* Widens the range to all that a match of the node can begin with beyond ASCII. */
static void cover_other_starts(Range *range, const Tree *tree, const AsciiSet *firsts,
                               uint32_t index) {
    const Node *node = &tree->nodes.items[index];
    if (node->kind == NODE_SET && firsts[index].beyond_ascii) {
        CharacterSet set = tree_characters(tree, node->value);
        bool is_listed = set.count > 0 && !tree->sets.items[node->value].unlisted.predicates;
        range->first = (uint32_t)smaller(range->first, is_listed ? set.ranges[0].first : 0);
        range->last = (uint32_t)larger(range->last,
                                       is_listed ? set.ranges[set.count - 1].last : LAST_CHARACTER);
    }
    for (size_t child = 0; firsts[index].beyond_ascii && child < node->children.count; child++) {
        cover_other_starts(range, tree, firsts, tree_child(tree, node, child));
        if (node->kind == NODE_SEQUENCE && tree_child_node(tree, node, child)->shortest > 0) {
            break;
        }
    }
}

Survey interpreter_survey(const Tree *tree, AsciiSet *firsts) {
    Survey survey = {.firsts = firsts,
                     {LAST_CHARACTER, 0},
                     INTERPRETED_STEPS + INTERPRETED_STEPS_PER_NODE * tree->nodes.count};
    for (size_t index = 0; index < tree->nodes.count; index++) {
        const Node *node = &tree->nodes.items[index];
        if (node->kind == NODE_SET) {
            firsts[index] = (AsciiSet){0};
            add_firsts_of_set(&firsts[index], tree, node->value);
            continue;
        }
        bool is_loop = node->kind == NODE_REPEAT && !tree_is_run(tree, node);
        survey.has_forks |= is_loop || node->kind == NODE_CHOICE;
        survey.may_keep_a_group |=
            is_loop && node->maximum > 1 &&
            tree_may_skip_group(tree, tree_child_node(tree, node, 0), DEEPEST_INTERPRETED);
        firsts[index] = firsts_of_parent(tree, node, firsts);
    }
    cover_other_starts(&survey.other_starts, tree, firsts, tree->root);
    return survey;
}

bool can_interpret(const Tree *tree) {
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

/* The units that no match begins with. */
static AsciiSet false_starts(const Tree *tree, const Survey *survey) {
    const AsciiSet *firsts = &survey->firsts[tree->root];
    AsciiSet others = {.beyond_ascii = !firsts->beyond_ascii};
    for (size_t row = 0; row < COUNT_OF(others.rows); row++) {
        others.rows[row] = (uint8_t)~firsts->rows[row];
    }
    return others;
}

/* Moves `start` over what cannot begin a match, but not past `last`. */
static size_t next_start(Interpreter *interpreter, const AsciiSet *others, size_t start,
                         size_t last) {
    Range range = interpreter->survey.other_starts;
    while (start < last && interpreter->steps++ < interpreter->survey.steps_left) {
        size_t after = start;
        uint32_t character = text_read_as(&interpreter->text, &after, interpreter->text.encoding);
        if (character < ASCII_LIMIT ? !ascii_set_has(others, character)
                                    : character >= range.first && character <= range.last) {
            break;
        }
        start = after < last &&
                        ascii_set_has(others, unit_at(interpreter->text.data, after, POSIXRE_BYTES))
                    ? reader_skip_units(interpreter->reader, others, after, last, POSIXRE_LATIN1)
                    : after;
        interpreter->steps += (start - after) / SKIPPED_PER_STEP;
    }
    return start;
}

static Outcome try_each_start(Interpreter *interpreter, size_t from) {
    const Tree *tree = interpreter->tree;
    AsciiSet others = false_starts(tree, &interpreter->survey);
    size_t last = opens_with_caret(tree) ? from : interpreter->text.length;
    for (size_t start = from; start <= last; start = text_next(&interpreter->text, start)) {
        start = tree->nodes.items[tree->root].shortest > 0
                    ? next_start(interpreter, &others, start, last)
                    : start;
        interpreter->steps++;
        interpreter->best[0] = (posixre_span){start, POSIXRE_UNSET};
        interpret(interpreter, tree->root, start, NULL);
        if (interpreter->is_unsure || interpreter->steps > interpreter->survey.steps_left) {
            return OUTCOME_UNSURE;
        }
        if (interpreter->best[0].end != POSIXRE_UNSET) {
            return OUTCOME_YES;
        }
    }
    return OUTCOME_NO;
}

Outcome interpreter_search(Survey *survey, const Reader *reader, size_t from, posixre_span *spans,
                           size_t span_count) {
    const Tree *tree = &reader->analysis->tree;
    if (unit_shift(reader->text.encoding) > 0) {
        return OUTCOME_UNSURE;
    }
    posixre_span groups[SPANS_ON_STACK];
    posixre_span best[SPANS_ON_STACK];
    unset_spans(groups, tree->group_count + 1);
    Interpreter interpreter = {
        tree,        reader->text, reader, *survey, INTERPRETED_SEARCH_STEPS, .groups = groups,
        .best = best};
    Outcome outcome = try_each_start(&interpreter, from);
    reader->meter->steps += interpreter.steps;
    survey->steps_left -= smaller(interpreter.steps, survey->steps_left);
    if (outcome == OUTCOME_YES && span_count > 1 &&
        (interpreter.is_tied || survey->may_keep_a_group)) {
        return OUTCOME_UNSURE;
    }
    for (size_t index = 0; outcome == OUTCOME_YES && index < span_count; index++) {
        spans[index] = best[index];
    }
    return outcome;
}

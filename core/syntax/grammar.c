/* The grammar. BRE and ERE differ in how operators are spelt, and in where `^ $ *` are special.
 *
 *     choice = branch ("|" branch)*
 *     branch = piece*
 *     piece  = atom repeat*
 *     atom   = "(" choice ")" | bracket | escape | "." | "^" | "$" | character
 */
#include "syntax/grammar.h"

#include "base/status.h"
#include "syntax/factor.h"
#include "syntax/parser.h"

/* POSIX lets a system refuse any pattern that is longer. */
enum {
    LONGEST_PORTABLE_SOURCE = 256
};

/* An operator, in its ERE spelling, or 0 where there is none. */
typedef struct Operator {
    uint32_t symbol;
    size_t length;
} Operator;

static uint32_t parse_choice(Parser *parser);

static Operator operator_at(const Parser *parser, size_t offset) {
    uint32_t unit = peek(parser, offset);
    if (unit == END_OF_TEXT) {
        return (Operator){END_OF_TEXT, 0};
    }
    if (is_ascii_letter(unit) || parser->flags & POSIXRE_LITERAL) {
        return (Operator){0, 0};
    }
    if (unit == '*') {
        return (Operator){unit, 1};
    }
    uint32_t next = peek(parser, offset + 1);
    if (!parser->extended) {
        const char *escaped = parser->dialect->basic_operators ? "(){|+?" : "(){";
        return unit == '\\' && is_one_of(next, escaped) ? (Operator){next, 2} : (Operator){0, 0};
    }
    bool special = is_one_of(unit, "(|+?") || (unit == ')' && parser->depth > 0) ||
                   (unit == '{' && (is_digit(next) || parser->dialect->loose_bounds));
    return special ? (Operator){unit, 1} : (Operator){0, 0};
}

static bool is_repeat(Operator token) {
    return token.symbol == '*' || token.symbol == '+' || token.symbol == '?' || token.symbol == '{';
}

static bool ends_branch(Operator token) {
    return token.symbol == END_OF_TEXT || token.symbol == '|' || token.symbol == ')';
}

/* What goes before an operator in this syntax, for messages. */
static const char *slash(const Parser *parser) {
    return parser->extended ? "" : "\\";
}

posixre_status diagnose_too_large(posixre_diagnostic *error, size_t position, size_t size_limit) {
    return diagnose(error, POSIXRE_ESPACE, position,
                    "the pattern is too large: with its bounds expanded, it is over the size limit "
                    "of %lu; use smaller bounds, or raise size_limit",
                    (unsigned long)size_limit);
}

/* Counts what is written against the size limit, so that a huge source is refused early. */
static bool grow(Parser *parser, size_t size) {
    parser->size += size;
    if (parser->size > parser->size_limit && !parser->status) {
        parser->status = diagnose_too_large(parser->error, parser->position, parser->size_limit);
    }
    return !parser->status;
}

static uint32_t fail_nesting(Parser *parser) {
    return parser_fail(parser, POSIXRE_ESPACE, parser->position,
                       "groups and repeats are nested more than %d deep", DEEPEST_NESTING);
}

static uint32_t parse_group(Parser *parser, Operator open) {
    Tree *tree = parser->tree;
    size_t start = parser->position;
    if (parser->depth == DEEPEST_NESTING) {
        return fail_nesting(parser);
    }
    uint32_t number = ++tree->group_count;
    uint32_t contents = (uint32_t)tree->children.count;
    parser->position += open.length;
    parser->depth++;

    uint32_t child = NO_NODE;
    Operator next = operator_at(parser, 0);
    if (next.symbol == ')' && parser->dialect->portable_only) {
        return parser_fail(parser, POSIXRE_EMPTY, start,
                           "an empty group is undefined in POSIX; leave it out");
    }
    if (next.symbol == ')' || next.symbol == END_OF_TEXT) {
        child = tree_list(tree, NODE_SEQUENCE, NULL, 0);
    } else {
        child = parse_choice(parser);
    }
    Operator close = operator_at(parser, 0);
    if (child != NO_NODE && close.symbol != ')') {
        return parser_fail(parser, POSIXRE_EPAREN, start,
                           "this %s( has no matching %s); write %s( for the character itself",
                           slash(parser), slash(parser), parser->extended ? "\\" : "");
    }
    parser->position += close.length;
    parser->depth--;

    uint32_t node = grow(parser, 1) ? tree_group(tree, number, child) : NO_NODE;
    if (number <= MOST_REFERENCED) {
        Slice inside = {contents, (uint32_t)tree->children.count - contents};
        parser->referents[number] = (Referent){node, inside, NO_NODE};
        parser->closed |= 1U << number;
    }
    return node;
}

static uint32_t parse_anchor(Parser *parser, bool starts_branch) {
    bool caret = peek(parser, 0) == '^';
    bool at_edge = caret ? starts_branch : ends_branch(operator_at(parser, 1));
    bool in_group = parser->depth > 0;
    if (!parser->extended && at_edge && in_group && parser->dialect->portable_only) {
        return parser_fail(parser, POSIXRE_BADPAT, parser->position,
                           "%c at the edge of a BRE group is an anchor on some systems only; move "
                           "it outside the group, or write \\%c for the character itself",
                           caret ? '^' : '$', caret ? '^' : '$');
    }
    if (parser->extended || (at_edge && (!in_group || parser->dialect->group_anchors))) {
        parser->position++;
        return parser_assertion(parser, caret ? ASSERT_LINE_START : ASSERT_LINE_END);
    }
    return parser_literal(parser, take_character(parser));
}

/* A repeat with nothing before it that can be repeated. */
static uint32_t parse_stray_repeat(Parser *parser, Operator repeat) {
    size_t position = parser->position;
    if (!parser->extended && repeat.symbol != '{') {
        parser->position += repeat.length;
        return parser_literal(parser, repeat.symbol);
    }
    uint32_t previous = position > 0 ? text_peek(&parser->source, position - 1) : 0;
    if (previous == '(' && repeat.symbol == '?') {
        return parser_fail(parser, POSIXRE_BADRPT, position,
                           "POSIX has no (?...) forms: write (a) for (?:a) or a named group, and "
                           "use the icase option for (?i); there is no look-ahead or look-behind");
    }
    char symbol = (char)repeat.symbol;
    return parser_fail(parser, POSIXRE_BADRPT, position,
                       "%s%c has nothing before it that can be repeated%s; write %s%c for the "
                       "character itself",
                       slash(parser), symbol,
                       position == 0 || is_one_of(previous, "(|") ? "" : " (an anchor cannot be)",
                       parser->extended ? "\\" : "", symbol);
}

static uint32_t parse_atom(Parser *parser, Operator token, bool starts_branch) {
    if (token.symbol == '(') {
        return parse_group(parser, token);
    }
    if (is_repeat(token)) {
        return parse_stray_repeat(parser, token);
    }
    switch (parser->flags & POSIXRE_LITERAL ? 0 : peek(parser, 0)) {
    case '[':
        return parse_bracket(parser);
    case '\\':
        return parse_escape(parser);
    case '^':
    case '$':
        return parse_anchor(parser, starts_branch);
    case '.':
        parser->position++;
        if (!parser->dialect->dot_takes_nul) {
            set_add(&parser->set, 0);
        }
        return parser_take_list(parser, true);
    case '{':
        if (parser->extended && parser->dialect->portable_only) {
            return parser_fail(parser, POSIXRE_BADBR, parser->position,
                               "a { that opens no bound is undefined in POSIX; write \\{ for the "
                               "character itself, and {0,n} for {,n}");
        }
        if (parser->extended && peek(parser, 1) == ',' && is_digit(peek(parser, 2))) {
            parser_warn(parser, parser->position,
                        "{,n} is plain text in the %s dialect; write {0,n}, or use the gnu dialect",
                        parser->dialect->name);
        }
        break;
    default:
        break;
    }
    return parser_literal(parser, take_character(parser));
}

static uint32_t parse_and_list_atom(Parser *parser, Operator token, bool starts_branch) {
    Atoms *atoms = parser->atoms;
    if (!atoms) {
        return parse_atom(parser, token, starts_branch);
    }
    size_t index = atoms->count;
    if (!ARRAY_PUSH(parser->tree->pool, *atoms, ((Atom){parser->position, NO_NODE}))) {
        return NO_NODE;
    }
    uint32_t node = parse_atom(parser, token, starts_branch);
    atoms->items[index].node = node;
    return node;
}

static uint32_t fail_stacked_repeat(Parser *parser, Operator repeat) {
    const char *advice =
        repeat.symbol == '?' && parser->extended
            ? "POSIX has no lazy repeats; to stop at the first x, write [^x]*x. For an optional "
              "repeat write (a*)?, which is how the gnu dialect reads this"
        : parser->extended ? "put the first in a group, as in (a+)*, or use the gnu dialect"
                           : "put the first in a group, as in \\(a*\\)*";
    return parser_fail(parser, POSIXRE_BADRPT, parser->position,
                       "a repeat cannot follow a repeat: %s", advice);
}

static uint32_t parse_repeats(Parser *parser, uint32_t node) {
    for (unsigned count = 0; node != NO_NODE; count++) {
        Operator repeat = operator_at(parser, 0);
        if (!is_repeat(repeat)) {
            break;
        }
        /* In a BRE, glibc stacks only its own two operators. */
        bool stacks = parser->dialect->stacked_repeats &&
                      (parser->extended || repeat.symbol == '+' || repeat.symbol == '?');
        if (count > 0 && !stacks) {
            return fail_stacked_repeat(parser, repeat);
        }
        if (parser->depth + count > DEEPEST_NESTING) {
            return fail_nesting(parser);
        }
        uint32_t minimum = repeat.symbol == '+';
        uint32_t maximum = repeat.symbol == '?' ? 1 : UNBOUNDED;
        if (repeat.symbol != '{') {
            parser->position += repeat.length;
        } else if (!parse_bound(parser, &minimum, &maximum)) {
            return NO_NODE;
        }
        node = grow(parser, 1) ? tree_repeat(parser->tree, minimum, maximum, node) : NO_NODE;
    }
    return node;
}

static uint32_t parse_piece(Parser *parser, Operator token, bool starts_branch) {
    bool caret = peek(parser, 0) == '^';
    uint32_t atom = grow(parser, 1) ? parse_and_list_atom(parser, token, starts_branch) : NO_NODE;
    if (atom == NO_NODE) {
        return NO_NODE;
    }
    bool anchor = parser->tree->nodes.items[atom].kind == NODE_ASSERTION;
    if (anchor && (caret || !parser->dialect->repeated_anchors)) {
        return atom;
    }
    /* A BRE `*` is ordinary after a leading `^`, even where that is no anchor. */
    if (caret && starts_branch && peek(parser, 0) == '*') {
        return atom;
    }
    return parse_repeats(parser, atom);
}

static uint32_t fail_empty(Parser *parser) {
    if (parser->source.length == 0) {
        return parser_fail(parser, POSIXRE_EMPTY, 0,
                           "the pattern is empty; write ^ to match any text, or use the gnu "
                           "dialect, where it matches the empty string");
    }
    return parser_fail(parser, POSIXRE_EMPTY, parser->position,
                       "a branch is empty; write (x)? for (x|), or use the gnu dialect, which "
                       "accepts an empty branch");
}

static uint32_t parse_branch(Parser *parser) {
    Indices *pending = &parser->pending;
    size_t base = pending->count;
    Operator next = operator_at(parser, 0);
    for (; !ends_branch(next); next = operator_at(parser, 0)) {
        uint32_t piece = parse_piece(parser, next, pending->count == base);
        if (piece == NO_NODE || !ARRAY_PUSH(&parser->scratch, *pending, piece)) {
            return NO_NODE;
        }
    }
    if (next.symbol == ')' && parser->depth == 0) {
        return parser_fail(parser, POSIXRE_EPAREN, parser->position,
                           "this \\) has no matching \\(; write ) for the character itself");
    }
    size_t count = pending->count - base;
    if (count == 0 && !parser->dialect->empty_branches) {
        return fail_empty(parser);
    }
    pending->count = base;
    return tree_list(parser->tree, NODE_SEQUENCE, count ? pending->items + base : NULL, count);
}

static uint32_t parse_choice(Parser *parser) {
    Indices *pending = &parser->pending;
    size_t base = pending->count;
    unsigned closed_before = parser->closed;
    unsigned closed_after = 0;
    for (;;) {
        parser->closed = closed_before; /* a branch cannot refer to the groups of another */
        uint32_t branch = parse_branch(parser);
        if (branch == NO_NODE || !ARRAY_PUSH(&parser->scratch, *pending, branch)) {
            return NO_NODE;
        }
        closed_after |= parser->closed;
        Operator next = operator_at(parser, 0);
        if (next.symbol != '|') {
            break;
        }
        parser->position += next.length;
        if (!grow(parser, 2)) {
            return NO_NODE;
        }
    }
    parser->closed = closed_after;
    size_t count = pending->count - base;
    pending->count = base;
    return parser->atoms ? tree_list(parser->tree, NODE_CHOICE, pending->items + base, count)
                         : factor_choice(parser->tree, pending->items + base, count);
}

/* Adds what LINES and WORD ask of a match's ends. One that takes a character is in a line anyway.
 */
static uint32_t surround(Parser *parser, uint32_t root) {
    uint32_t parts[4];
    size_t count = 0;
    if (parser->flags & POSIXRE_LINES && parser->tree->nodes.items[root].shortest == 0) {
        parts[count++] = parser_assertion(parser, ASSERT_IN_A_LINE);
    }
    if (parser->flags & POSIXRE_WORD) {
        parts[count++] = parser_assertion(parser, ASSERT_NO_WORD_BEFORE);
    }
    parts[count++] = root;
    if (parser->flags & POSIXRE_WORD) {
        parts[count++] = parser_assertion(parser, ASSERT_NO_WORD_AFTER);
    }
    return count == 1 ? root : tree_list(parser->tree, NODE_SEQUENCE, parts, count);
}

/* The position of the first character that is past POSIX's guarantee, or the source's length. */
static size_t portable_prefix(const posixre_text *source) {
    size_t bytes = 0;
    for (size_t position = 0; position < source->length; position++) {
        uint32_t unit = text_peek(source, position);
        bool in_bytes = source->encoding <= POSIXRE_UTF8;
        bytes += in_bytes || unit < ASCII_LIMIT ? 1 : unit < 0x800 ? 2 : unit < 0x10000 ? 3 : 4;
        if (bytes > LONGEST_PORTABLE_SOURCE) {
            return position;
        }
    }
    return source->length;
}

posixre_status parse(const posixre_text *source, const posixre_options *options, Reading reading,
                     posixre_diagnostic *error) {
    Tree *tree = reading.tree;
    Parser parser = {.source = code_set_resolve(&options->locale->code_set, source),
                     .flags = options->flags,
                     .extended = !(options->flags & POSIXRE_BRE),
                     .trial = reading.trial,
                     .dialect = dialect_rules(options->dialect),
                     .locale = options->locale,
                     .tree = tree,
                     .size_limit = options->size_limit,
                     .scratch = pool_make(&tree->pool->allocator),
                     .error = error,
                     .warnings = reading.warnings,
                     .atoms = reading.atoms};
    parser.set.pool = &parser.scratch;
    if (parser.dialect->portable_only && portable_prefix(source) < source->length) {
        return diagnose(error, POSIXRE_ESPACE, portable_prefix(source),
                        "POSIX lets a system refuse a pattern that is longer than %d bytes",
                        LONGEST_PORTABLE_SOURCE);
    }
    if (options->flags & POSIXRE_ICASE && !locale_cases(options->locale, &parser.cases)) {
        return diagnose_no_memory(error);
    }
    tree->multiline = options->flags & (POSIXRE_NEWLINE | POSIXRE_CRLF | POSIXRE_LINES);
    tree->by_lines = options->flags & POSIXRE_LINES;
    tree->root = parse_choice(&parser);
    if (tree->root != NO_NODE && !reading.atoms) {
        tree->root = surround(&parser, tree->root);
    }
    pool_clear(&parser.scratch);
    pool_release(tree->pool, tree->set_table);
    tree->set_table = NULL;
    return !parser.status && tree->root == NO_NODE ? diagnose_no_memory(error) : parser.status;
}

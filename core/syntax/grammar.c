/* The grammar. BRE and ERE differ in how operators are spelt, and in where `^ $ *` are special.
 *
 *     choice = branch ("|" branch)*
 *     branch = piece*
 *     piece  = atom repeat*
 *     atom   = "(" choice ")" | bracket | escape | "." | "^" | "$" | character
 */
#include "syntax/grammar.h"

#include "syntax/factor.h"
#include "syntax/parser.h"

/* POSIX lets a system refuse any pattern that is longer. */
enum {
    LONGEST_PORTABLE_SOURCE = 256
};

static uint32_t parse_choice(Parser *parser);

static bool ends_branch(Operator token) {
    return token.symbol == END_OF_TEXT || token.symbol == '|' || token.symbol == ')';
}

/* What stands between the parenthesis at `start` and its match, with the position just inside. */
static uint32_t parse_enclosed(Parser *parser, size_t start) {
    Operator next = operator_at(parser, 0);
    if (next.symbol == ')' && parser->dialect->portable_only) {
        return parser_fail(parser, POSIXRE_EMPTY, start,
                           "an empty group is undefined in POSIX; leave it out");
    }
    uint32_t child = next.symbol == ')' || next.symbol == END_OF_TEXT
                         ? tree_list(parser->tree, NODE_SEQUENCE, NULL, 0)
                         : parse_choice(parser);
    Operator close = operator_at(parser, 0);
    if (child != NO_NODE && close.symbol != ')') {
        return parser_fail(parser, POSIXRE_EPAREN, start,
                           "this %s( has no matching %s); write %s( for the character itself",
                           slash(parser), slash(parser), parser->extended ? "\\" : "");
    }
    parser->position += close.length;
    return child;
}

static uint32_t parse_numbered_group(Parser *parser, size_t start) {
    Tree *tree = parser->tree;
    uint32_t number = ++tree->group_count;
    uint32_t contents = (uint32_t)tree->children.count;
    uint32_t child = parse_enclosed(parser, start);
    uint32_t node = parser_grow(parser, 1) ? tree_group(tree, number, child) : NO_NODE;
    if (number <= MOST_REFERENCED) {
        Slice inside = {contents, (uint32_t)tree->children.count - contents};
        parser->referents[number] = (Referent){node, inside, .characters = NO_NODE};
        parser->closed |= 1U << number;
    }
    return node;
}

static uint32_t parse_group(Parser *parser, Operator open) {
    size_t start = parser->position;
    unsigned outer_flags = parser->flags;
    bool is_extension = parser->dialect->extensions && peek(parser, 1) == '?';
    if (is_extension && sees(parser, "(?P=")) {
        return parse_named_reference(parser);
    }
    if (parser->depth == DEEPEST_NESTING) {
        return parser_fail_nesting(parser);
    }
    parser->position += is_extension ? 0 : open.length;
    Extension form = is_extension ? parse_group_head(parser) : EXTENSION_GROUP;
    parser->depth++;
    uint32_t node = form == EXTENSION_FAILED       ? NO_NODE
                    : form == EXTENSION_BARE_GROUP ? parse_enclosed(parser, start)
                                                   : parse_numbered_group(parser, start);
    parser->depth--;
    /* A tree that stays as written shows these too, as group 0. */
    if (form == EXTENSION_BARE_GROUP && parser->atoms) {
        node = tree_group(parser->tree, 0, node);
    }
    return node != NO_NODE && parser_set_flags(parser, outer_flags) ? node : NO_NODE;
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
        return caret ? parser_line_start(parser) : parser_line_end(parser);
    }
    if (!caret && parser->dialect->two_parsers && is_one_of(peek(parser, 1), ")|") &&
        peek(parser, 2) != END_OF_TEXT) {
        return parser_fail(
            parser, POSIXRE_BADPAT, parser->position,
            "%s reads a $ before %c in two ways in a BRE, as an anchor and as itself; "
            "write \\$ for the character, or use an ERE",
            parser->dialect->name, (char)peek(parser, 1));
    }
    return parser_literal(parser, take_character(parser));
}

static uint32_t parse_atom(Parser *parser, Operator token, Place place) {
    if (token.symbol == '(') {
        return parse_group(parser, token);
    }
    if (is_repeat(token)) {
        return parse_stray_repeat(parser, token, place);
    }
    switch (parser->flags & POSIXRE_LITERAL ? 0 : peek(parser, 0)) {
    case '[':
        return parse_bracket(parser);
    case '\\':
        return parse_escape(parser);
    case '^':
    case '$':
        return parse_anchor(parser, place == PLACE_FIRST);
    case '.':
        parser->position++;
        return parser_wildcard(parser);
    case '{':
        /* One of grep's parsers drops such a brace, and then misses the group's end. */
        if (parser->extended && parser->dialect->stray_repeats == STRAY_REPEATS_IGNORED &&
            place != PLACE_LATER && operator_at(parser, 1).symbol == ')') {
            return parse_stray_repeat(parser, (Operator){'{', 1}, place);
        }
        if (parser->extended && parser->dialect->portable_only) {
            return parser_fail(parser, POSIXRE_BADBR, parser->position,
                               "a { that opens no bound is undefined in POSIX; write \\{ for the "
                               "character itself, and {0,n} for {,n}");
        }
        if (parser->extended && !parser->dialect->loose_bounds && peek(parser, 1) == ',' &&
            is_digit(peek(parser, 2))) {
            parser_warn(parser, parser->position,
                        "{,n} is plain text in the %s dialect; write {0,n}, or use the gnu dialect",
                        parser->dialect->name);
        }
        break;
    case '\b':
        check_backspace(parser);
        break;
    default:
        break;
    }
    return parser_literal(parser, take_character(parser));
}

static uint32_t parse_and_list_atom(Parser *parser, Operator token, Place place) {
    Atoms *atoms = parser->atoms;
    if (!atoms) {
        return parse_atom(parser, token, place);
    }
    size_t index = atoms->count;
    if (!ARRAY_PUSH(parser->tree->pool, *atoms,
                    ((Atom){written_position(parser, parser->position), NO_NODE}))) {
        return NO_NODE;
    }
    uint32_t node = parse_atom(parser, token, place);
    atoms->items[index].node = node;
    return node;
}

static uint32_t parse_piece(Parser *parser, Operator token, Place place) {
    bool caret = peek(parser, 0) == '^';
    uint32_t atom = parser_grow(parser, 1) ? parse_and_list_atom(parser, token, place) : NO_NODE;
    if (atom == NO_NODE) {
        return NO_NODE;
    }
    bool anchor = token.symbol != '(' && parser->tree->nodes.items[atom].kind == NODE_ASSERTION;
    if (anchor && (caret || !parser->dialect->repeated_anchors)) {
        return atom;
    }
    /* A BRE `*` is ordinary after a leading `^`, even where that is no anchor. */
    if (caret && place == PLACE_FIRST && peek(parser, 0) == '*') {
        return atom;
    }
    return parse_repeats(parser, atom);
}

static bool may_be_empty(const Parser *parser) {
    bool whole_pattern = parser->source.length == 0 && !(parser->flags & POSIXRE_LITERAL);
    return whole_pattern ? parser->dialect->empty_pattern : parser->dialect->empty_branches;
}

static uint32_t fail_empty(Parser *parser) {
    if (parser->source.length == 0 && parser->dialect->empty_branches) {
        return parser_fail(parser, POSIXRE_EMPTY, 0,
                           "the pattern is empty, which to %s means the last one used; write that "
                           "pattern out, or %s(%s) for the empty string",
                           parser->dialect->name, slash(parser), slash(parser));
    }
    if (parser->source.length == 0) {
        return parser_fail(parser, POSIXRE_EMPTY, 0,
                           "the pattern is empty; write ^ to match any text, or use the gnu "
                           "dialect, where it matches the empty string");
    }
    return parser_fail(parser, POSIXRE_EMPTY, parser->position,
                       "a branch is empty; write (x)? for (x|), or use the gnu dialect, which "
                       "accepts an empty branch");
}

/* Around a minimal repeat, plain neighbours count as one part, which takes the longest text. */
static uint32_t join_pieces(Parser *parser, uint32_t *pieces, size_t count) {
    Tree *tree = parser->tree;
    size_t parts = 0;
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && is_plain(&tree->nodes.items[pieces[end]])) {
            end++;
        }
        end += end == start;
        uint32_t part = tree_list(tree, NODE_SEQUENCE, pieces + start, end - start);
        if (part == NO_NODE || end - start == count) {
            return part;
        }
        pieces[parts++] = part;
    }
    return tree_list(tree, NODE_SEQUENCE, pieces, parts);
}

/* Whether the unit stands for itself in every dialect, wherever it is. */
static bool is_always_literal(const Parser *parser, uint32_t unit) {
    return is_ascii_letter(unit) || (unit >= ',' && unit <= '>' && unit != '.') ||
           (unit == ' ' && !(parser->flags & POSIXRE_VERBOSE));
}

/* Most of a source is plain text, and a character that another follows needs no test for repeats.
 */
static bool parse_plain_text(Parser *parser) {
    uint32_t unit = peek(parser, 0);
    if (parser->atoms || parser->origins || !is_always_literal(parser, unit)) {
        return true;
    }
    for (uint32_t next = 0; is_always_literal(parser, next = peek(parser, 1)); unit = next) {
        uint32_t leaf = parser_grow(parser, 1) ? parser_literal(parser, unit) : NO_NODE;
        if (leaf == NO_NODE || !ARRAY_PUSH(&parser->scratch, parser->pending, leaf)) {
            return false;
        }
        parser->position++;
    }
    return true;
}

static uint32_t parse_branch(Parser *parser) {
    Indices *pending = &parser->pending;
    size_t base = pending->count;
    Operator next = next_operator(parser);
    for (Place place = PLACE_FIRST; !ends_branch(next); next = next_operator(parser)) {
        if (is_repeat(next) ? skip_stray_repeat(parser, next, place)
                            : next.symbol == '(' && skip_flag_setting(parser)) {
            continue;
        }
        uint32_t piece = parse_plain_text(parser) ? parse_piece(parser, next, place) : NO_NODE;
        if (piece == NO_NODE || !ARRAY_PUSH(&parser->scratch, *pending, piece)) {
            return NO_NODE;
        }
        bool anchor = parser->tree->nodes.items[piece].kind == NODE_ASSERTION;
        place = anchor && place != PLACE_LATER ? PLACE_AFTER_ANCHORS : PLACE_LATER;
    }
    if (next.symbol == ')' && parser->depth == 0) {
        return parser_fail(parser, POSIXRE_EPAREN, parser->position,
                           "this %s) has no matching %s(; write %s) for the character itself",
                           slash(parser), slash(parser), parser->extended ? "\\" : "");
    }
    size_t count = pending->count - base;
    if (count == 0 && !may_be_empty(parser)) {
        return fail_empty(parser);
    }
    pending->count = base;
    return count == 1 ? pending->items[base]
                      : join_pieces(parser, count ? pending->items + base : NULL, count);
}

/* Makes a choice of the pending nodes from `base` on. */
static uint32_t take_choice(Parser *parser, size_t base) {
    Indices *pending = &parser->pending;
    size_t count = pending->count - base;
    pending->count = base;
    return parser->atoms || parser->flags & WITHOUT_TRIE
               ? tree_list(parser->tree, NODE_CHOICE, pending->items + base, count)
               : factor_choice(parser->tree, pending->items + base, count);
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
        if (!parser_grow(parser, 2)) {
            return NO_NODE;
        }
    }
    parser->closed = closed_after;
    return take_choice(parser, base);
}

/* An LF alone in a list, which grep refuses, ends no line: posixre_escape needs a spelling for it.
 */
static size_t pattern_line_end(const posixre_text *source, size_t position) {
    if (position < source->length && unit_shift(source->encoding) == 0 &&
        !memchr((const char *)source->data + position, '\n', source->length - position)) {
        return source->length;
    }
    for (; position < source->length && text_peek(source, position) != '\n'; position++) {
        uint32_t unit = text_peek(source, position), next = text_peek(source, position + 1);
        position += (unit == '\\' && next != '\n') ||
                    (unit == '[' && next == '\n' && text_peek(source, position + 2) == ']');
    }
    return smaller(position, source->length);
}

/* Whether the parse failed because the source ended too soon. */
static bool is_unfinished(const Parser *parser) {
    posixre_status status = parser->status;
    bool unclosed =
        status == POSIXRE_EBRACK || status == POSIXRE_EPAREN || status == POSIXRE_EBRACE;
    return unclosed && peek(parser, 0) == END_OF_TEXT;
}

/* Each line is parsed as if the source ended there, and counts its back-references afresh. */
static uint32_t parse_pattern_lines(Parser *parser) {
    posixre_text whole = parser->source;
    for (size_t start = 0, end = 0; start <= whole.length; start = ++end) {
        end = pattern_line_end(&whole, start);
        if (start == end && whole.length > 0) {
            parser_warn(parser, start,
                        "each line is a pattern in the %s dialect, and this empty one matches "
                        "everywhere; leave it out",
                        parser->dialect->name);
        }
        parser->source.length = end;
        parser->position = start;
        parser->closed = 0;
        parser->earlier_groups = parser->tree->group_count;
        uint32_t line = start == 0 || parser_grow(parser, 2) ? parse_choice(parser) : NO_NODE;
        if (end < whole.length && is_unfinished(parser) && parser->error) {
            diagnose(parser->error, parser->status, parser->error->position,
                     "a newline ends a pattern in the %s dialect, and leaves this unfinished; use "
                     "the gnu dialect, where it is a character",
                     parser->dialect->name);
        }
        if (line == NO_NODE || !ARRAY_PUSH(&parser->scratch, parser->pending, line)) {
            return NO_NODE;
        }
    }
    return take_choice(parser, 0);
}

/* Adds what the options ask of a match's ends. One that takes a character is in a line anyway. */
static uint32_t surround(Parser *parser, uint32_t root) {
    uint32_t parts[6];
    size_t count = 0;
    if (parser->flags & POSIXRE_LINES && parser->tree->nodes.items[root].shortest == 0) {
        parts[count++] = parser_assertion(parser, ASSERT_IN_A_LINE);
    }
    if (parser->flags & POSIXRE_WHOLE_LINE) {
        parts[count++] = parser_line_start(parser);
    }
    if (parser->flags & POSIXRE_WORD) {
        parts[count++] = parser_assertion(parser, ASSERT_NO_WORD_BEFORE);
    }
    parts[count++] = root;
    if (parser->flags & POSIXRE_WORD) {
        parts[count++] = parser_assertion(parser, ASSERT_NO_WORD_AFTER);
    }
    if (parser->flags & POSIXRE_WHOLE_LINE) {
        parts[count++] = parser_line_end(parser);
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

static posixre_status check_options(const Dialect *dialect, unsigned flags,
                                    posixre_diagnostic *error) {
    if (dialect->extended_only && flags & POSIXRE_BRE) {
        return diagnose(error, POSIXRE_BADPAT, 0,
                        "the %s dialect has no BRE; compile the pattern as an ERE, or use the sed "
                        "or grep dialect",
                        dialect->name);
    }
    if (!dialect->minimal_repeats && flags & POSIXRE_MINIMAL) {
        return diagnose(error, POSIXRE_BADPAT, 0,
                        "the %s dialect has no minimal repeats; use the posix or python dialect",
                        dialect->name);
    }
    if (!dialect->extensions && flags & EXTENSION_FLAGS) {
        return diagnose(error, POSIXRE_BADPAT, 0,
                        "the options multiline, dotall, verbose and ascii are for the python "
                        "dialect; the %s dialect has newline for the first, and the C locale for "
                        "the last",
                        dialect->name);
    }
    return POSIXRE_OK;
}

posixre_status parse(const posixre_text *source, const posixre_options *options, Reading reading,
                     posixre_diagnostic *error) {
    Tree *tree = reading.tree;
    Parser parser = {.source = code_set_resolve(&options->locale->code_set, source),
                     .extended = !(options->flags & POSIXRE_BRE),
                     .lazy = reading.lazy,
                     .dialect = dialect_rules(options->dialect),
                     .locale = options->locale,
                     .tree = tree,
                     .size_limit = options->size_limit,
                     .scratch = pool_make(&tree->pool->allocator),
                     .error = error,
                     .warnings = reading.warnings,
                     .atoms = reading.atoms};
    parser.set.pool = parser.unfolded.pool = &parser.scratch;
    parser.status = check_options(parser.dialect, options->flags, error);
    if (parser.status || !parser_set_flags(&parser, options->flags)) {
        return parser.status;
    }
    if (parser.dialect->portable_only && portable_prefix(source) < source->length) {
        return diagnose(error, POSIXRE_ESPACE, portable_prefix(source),
                        "POSIX lets a system refuse a pattern that is longer than %d bytes",
                        LONGEST_PORTABLE_SOURCE);
    }
    tree->multiline = options->flags & LINE_FLAGS;
    tree->by_lines = options->flags & POSIXRE_LINES;
    bool in_lines = parser.dialect->pattern_lines && !(options->flags & POSIXRE_LITERAL);
    replace_codes(&parser);
    tree->root = parser.status ? NO_NODE
                 : in_lines    ? parse_pattern_lines(&parser)
                               : parse_choice(&parser);
    check_special_codes(&parser);
    check_for_basic_syntax(&parser);
    check_references(&parser);
    check_group_names(&parser);
    if (tree->root != NO_NODE && !reading.atoms) {
        tree->root = surround(&parser, tree->root);
    }
    tree->root = parser_keep_predicates(&parser) ? tree->root : NO_NODE;
    pool_clear(&parser.scratch);
    pool_release(tree->pool, tree->set_table);
    tree->set_table = NULL;
    return !parser.status && tree->root == NO_NODE ? diagnose_no_memory(error) : parser.status;
}

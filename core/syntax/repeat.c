/* Repeats: after an atom, after one another, and with nothing before them. */
#include "syntax/parser.h"

static const char no_extensions[] =
    "POSIX has no (?...) forms: use the python dialect for (?:a), (?P<name>a) and (?i), or write "
    "(a) and use the icase option; no dialect has look-ahead or look-behind";

static uint32_t unit_before(const Parser *parser) {
    return parser->position > 0 ? text_peek(&parser->source, parser->position - 1) : 0;
}

static bool opens_extension(const Parser *parser, Operator repeat) {
    return parser->extended && repeat.symbol == '?' && unit_before(parser) == '(';
}

static bool ignores_stray_repeats(const Parser *parser) {
    return parser->extended && parser->dialect->stray_repeats == STRAY_REPEATS_IGNORED;
}

/* Whether the tool's two parsers read a stray repeat alike. One repeats the anchor or the empty
 * string before it. The other takes it as a character or, if it is ignored, drops its first one. */
static bool parsers_agree(const Parser *parser, Operator repeat, Place place) {
    if (!ignores_stray_repeats(parser)) {
        return place != PLACE_LATER;
    }
    return repeat.symbol != '{' && (place == PLACE_FIRST || repeat.symbol == '+') &&
           operator_at(parser, repeat.length).symbol != ')';
}

bool skip_stray_repeat(Parser *parser, Operator repeat, Place place) {
    if (!ignores_stray_repeats(parser) || !parsers_agree(parser, repeat, place)) {
        return false;
    }
    char symbol = (char)repeat.symbol;
    if (opens_extension(parser, repeat)) {
        parser_warn(parser, parser->position, "this ? is ignored, since %s", no_extensions);
    } else {
        parser_warn(parser, parser->position,
                    "%c has nothing before it that can be repeated, and is ignored; write \\%c for "
                    "the character itself, or .%c to repeat any character",
                    symbol, symbol, symbol);
    }
    parser->position += repeat.length;
    return true;
}

static bool is_ordinary(const Parser *parser, Operator repeat) {
    switch (parser->dialect->stray_repeats) {
    case STRAY_REPEATS_REFUSED:
        return !parser->extended && repeat.symbol != '{';
    case STRAY_REPEATS_IGNORED:
        return !parser->extended;
    default:
        return true;
    }
}

uint32_t parse_stray_repeat(Parser *parser, Operator repeat, Place place) {
    size_t position = parser->position;
    bool disputed = parser->dialect->two_parsers && !parsers_agree(parser, repeat, place);
    bool empty_braces = parser->dialect->braces == BRACES_AROUND_COUNTS && sees(parser, "{}");
    if ((is_ordinary(parser, repeat) && !disputed) || empty_braces) {
        if (opens_extension(parser, repeat)) {
            parser_warn(parser, position, "this ? is ordinary, since %s", no_extensions);
        }
        parser->position += repeat.length - 1;
        return parser_literal(parser, take_character(parser));
    }
    if (opens_extension(parser, repeat)) {
        return parser_fail(parser, POSIXRE_BADRPT, position, "%s", no_extensions);
    }
    char symbol = (char)repeat.symbol;
    if (disputed && (is_ordinary(parser, repeat) || ignores_stray_repeats(parser))) {
        return parser_fail(parser, POSIXRE_BADRPT, position,
                           "%s reads this %s%c in two ways, since it has nothing before it that "
                           "can be repeated; leave it out, or write [%c] for the character itself",
                           parser->dialect->name, repeat.length > 1 ? "\\" : "", symbol, symbol);
    }
    return parser_fail(parser, POSIXRE_BADRPT, position,
                       "%s%c has nothing before it that can be repeated%s; write %s%c for the "
                       "character itself",
                       repeat.length > 1 ? "\\" : "", symbol,
                       place == PLACE_FIRST ? "" : " (an anchor cannot be)",
                       repeat.length > 1 ? "" : "\\", symbol);
}

static uint32_t fail_stacked_repeat(Parser *parser, Operator repeat) {
    const Dialect *dialect = parser->dialect;
    if (dialect->extensions && repeat.symbol == '+') {
        return parser_fail(parser, POSIXRE_BADRPT, parser->position,
                           "the %s dialect has no possessive repeat, such as a*+; if it is there "
                           "for speed, leave the + out: time is linear here",
                           dialect->name);
    }
    const char *advice = repeat.symbol == '?' && parser->extended && !dialect->minimal_repeats
                             ? "minimal repeats came with POSIX.1-2024; use the posix or python "
                               "dialect, or write [^x]*x to stop at the first x. For an optional "
                               "repeat write (a*)?, as the gnu dialect reads this"
                         : dialect->extensions ? "put the first in a group, as in (?:a+)*"
                         : parser->extended
                             ? "put the first in a group, as in (a+)*, or use the gnu dialect"
                             : "put the first in a group, as in \\(a*\\)*, or use the grep dialect";
    return parser_fail(parser, POSIXRE_BADRPT, parser->position,
                       "a repeat cannot follow a repeat: %s", advice);
}

/* Reads the `?` that may follow a repeat, and returns whether that is a minimal one. */
static bool parse_preference(Parser *parser, bool is_exact) {
    bool is_marked = parser->dialect->minimal_repeats && parser->extended && peek(parser, 0) == '?';
    if (is_marked && is_exact && !parser->dialect->extensions) {
        parser_warn(parser, parser->position,
                    "this ? changes nothing in a bound with one count, but to GNU's tools it makes "
                    "the repeat optional; write (a{2})? for that, or leave it out");
    }
    parser->position += is_marked;
    return is_marked != ((parser->flags & POSIXRE_MINIMAL) != 0);
}

/* How many back-references can take part in an empty match of the node, with bounds expanded. */
static uint32_t count_empty_references(Parser *parser, uint32_t wanted) {
    const Tree *tree = parser->tree;
    Indices *counts = &parser->empty_references;
    while (counts->count <= wanted) {
        const Node *node = &tree->nodes.items[counts->count];
        uint64_t count = node->kind == NODE_REFERENCE;
        for (size_t index = 0; index < node->children.count; index++) {
            count += counts->items[tree_child(tree, node, index)];
        }
        if (node->kind == NODE_REPEAT) {
            count *= node->maximum == UNBOUNDED ? node->minimum + 1 : node->maximum;
        }
        if (!ARRAY_PUSH(&parser->scratch, *counts, node->shortest > 0 ? 0 : saturate(count))) {
            parser->status = diagnose_no_memory(parser->error);
            return 0;
        }
    }
    return counts->items[wanted];
}

uint32_t parse_repeats(Parser *parser, uint32_t node) {
    uint32_t previous = 0;
    for (unsigned count = 0; node != NO_NODE; count++) {
        Operator repeat = next_operator(parser);
        if (!is_repeat(repeat)) {
            break;
        }
        bool stacks = parser->dialect->stacked_repeats &&
                      (parser->extended || parser->dialect->stacked_basic_repeats ||
                       repeat.symbol == '+' || repeat.symbol == '?');
        if (count > 0 && !stacks) {
            return fail_stacked_repeat(parser, repeat);
        }
        if (parser->depth + count > DEEPEST_NESTING) {
            return parser_fail_nesting(parser);
        }
        if (repeat.symbol == '?' && is_one_of(previous, "*+")) {
            parser_warn(
                parser, parser->position,
                "in the %s dialect this %s? does not make the repeat lazy: it still takes all "
                "that it can; write [^x]*x to stop at the first x, or use an ERE in the posix "
                "or python dialect",
                parser->dialect->name, slash(parser));
        }
        previous = repeat.symbol;
        uint32_t minimum = repeat.symbol == '+';
        uint32_t maximum = repeat.symbol == '?' ? 1 : UNBOUNDED;
        size_t start = parser->position;
        if (repeat.symbol != '{') {
            parser->position += repeat.length;
        } else if (!parse_bound(parser, &minimum, &maximum)) {
            return NO_NODE;
        }
        if (maximum == UNBOUNDED && parser->dialect->no_reference_loops &&
            parser->tree->referenced && count_empty_references(parser, node) > 1) {
            return parser_fail(parser, POSIXRE_BADRPT, start,
                               "%s crashes on an endless repeat of several back-references that "
                               "may be empty; give the repeat a maximum, or use the gnu dialect",
                               parser->dialect->name);
        }
        if (maximum > 1) {
            note_skippable_groups(parser, node);
        }
        node = !parser_grow(parser, 1) ? NO_NODE
               : parse_preference(parser, minimum == maximum)
                   ? tree_minimal_repeat(parser->tree, minimum, maximum, node)
                   : tree_repeat(parser->tree, minimum, maximum, node);
    }
    return node;
}

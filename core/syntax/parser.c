#include "syntax/parser.h"

enum {
    MOST_WARNINGS = 16,
    SET_WORK_PER_SIZE = 32,
    FOLDING_WORK = 32
};

uint32_t parser_fail(Parser *parser, posixre_status status, size_t position, const char *format,
                     ...) {
    if (!parser->status) {
        va_list arguments;
        va_start(arguments, format);
        parser->status = diagnose_list(parser->error, status, written_position(parser, position),
                                       format, arguments);
        va_end(arguments);
    }
    return NO_NODE;
}

void parser_warn(Parser *parser, size_t position, const char *format, ...) {
    Warnings *warnings = parser->warnings;
    if (warnings->count == MOST_WARNINGS || parser->status) {
        return;
    }
    if (!ARRAY_RESERVE(parser->tree->pool, *warnings, 1)) {
        parser->status = diagnose_no_memory(parser->error);
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    diagnose_list(&warnings->items[warnings->count++], POSIXRE_OK,
                  written_position(parser, position), format, arguments);
    va_end(arguments);
}

posixre_status diagnose_too_large(posixre_diagnostic *error, size_t position, size_t size_limit) {
    return diagnose(error, POSIXRE_ESPACE, position,
                    "the pattern is too large: with its bounds expanded, it is over the size limit "
                    "of %lu; use smaller bounds, or raise size_limit",
                    (unsigned long)size_limit);
}

void parser_fail_size(Parser *parser) {
    if (!parser->status) {
        parser->status = diagnose_too_large(
            parser->error, written_position(parser, parser->position), parser->size_limit);
    }
}

uint32_t parser_fail_nesting(Parser *parser) {
    return parser_fail(parser, POSIXRE_ESPACE, parser->position,
                       "groups and repeats are nested more than %d deep", DEEPEST_NESTING);
}

/* A few letters of source can name a thousand ranges, so their number and cost are limited too. */
bool parser_spend(Parser *parser, size_t work) {
    uint64_t limit = larger(parser->size_limit, DEFAULT_SIZE_LIMIT);
    parser->set_work += work;
    if (parser->tree->ranges.count > limit || parser->set_work > SET_WORK_PER_SIZE * limit) {
        parser_fail(parser, POSIXRE_ESPACE, parser->position,
                    "the pattern has too many large sets of characters; use fewer different "
                    "bracket expressions, or raise size_limit");
    }
    return !parser->status;
}

static void add_line_ends(Parser *parser) {
    if (parser->flags & LINE_FLAGS) {
        set_add(&parser->set, '\n');
    }
    if (parser->flags & POSIXRE_CRLF) {
        set_add(&parser->set, '\r');
    }
}

/* Returns the predicates that the lookups leave open. */
static PredicateMask add_wanted_lookups(Parser *parser) {
    PredicateMask predicates = 0;
    for (size_t index = 0; parser->wants_lookups && index < parser->lookups.count; index++) {
        Lookup *lookup = &parser->lookups.items[index];
        if (lookup->wanted) {
            set_add_set(&parser->set, set_finish(&lookup->members));
            parser->set_work += lookup->members.ranges.count;
            predicates |= parser->lazy && index < MOST_PREDICATES ? (PredicateMask)1 << index : 0;
            lookup->wanted = false;
        }
    }
    parser->wants_lookups = false;
    return predicates;
}

uint32_t parser_take_set(Parser *parser, bool negated) {
    PredicateMask predicates = add_wanted_lookups(parser);
    if (negated && parser->dialect->no_stray_wildcards && reads_utf8(parser)) {
        set_add_range(&parser->set, STRAY_BYTE, LAST_CHARACTER);
    }
    if (negated) {
        set_negate(&parser->set);
    }
    CharacterSet members = set_finish(&parser->set);
    if (parser->tree->by_lines && (set_contains(members, '\n') || set_contains(members, '\r'))) {
        set_negate(&parser->set);
        add_line_ends(parser);
        set_negate(&parser->set);
    }
    bool affordable = !parser->set.failed && parser_spend(parser, parser->set.ranges.count);
    Unlisted unlisted = {predicates, negated && predicates};
    uint32_t node =
        affordable ? tree_set(parser->tree, set_finish(&parser->set), unlisted) : NO_NODE;
    parser->set.ranges.count = 0;
    return node;
}

uint32_t parser_take_list(Parser *parser, bool negated) {
    if (parser->cases.count > 0) {
        parser->set_work += FOLDING_WORK * (uint64_t)set_close_over(&parser->set, parser->cases);
    }
    if (parser->unfolded.ranges.count > 0) {
        set_add_set(&parser->set, set_finish(&parser->unfolded));
        parser->unfolded.ranges.count = 0;
    }
    if (negated) {
        add_line_ends(parser);
    }
    return parser_take_set(parser, negated);
}

uint32_t parser_wildcard(Parser *parser) {
    if (!parser->dialect->dot_takes_nul) {
        set_add(&parser->set, 0);
    }
    if (!(parser->flags & POSIXRE_DOTALL)) {
        add_line_ends(parser);
        if (parser->dialect->python_lines) {
            set_add(&parser->set, '\n');
        }
    }
    return parser_take_set(parser, true);
}

bool parser_set_flags(Parser *parser, unsigned flags) {
    bool changes_sets = (parser->flags ^ flags) & (POSIXRE_ICASE | POSIXRE_ASCII);
    parser->flags = flags;
    if (!changes_sets) {
        return true;
    }
    memset(parser->ascii_leaves, 0, sizeof parser->ascii_leaves);
    parser->bracket_count = 0;
    parser->cases = (Orbits){NULL, 0};
    parser->tree->ignores_case |= case_rule(flags) == CASE_IGNORED;
    if (flags & POSIXRE_ICASE && !locale_cases(locale_in_force(parser), &parser->cases)) {
        parser->status = diagnose_no_memory(parser->error);
    }
    return !parser->status;
}

uint32_t parser_new_literal(Parser *parser, uint32_t character) {
    uint32_t node = NO_NODE;
    /* Only case, or a line end under LINES, makes it any other set than itself. */
    if (parser->cases.count == 0 && character > '\r' && character < ASCII_LIMIT) {
        node = tree_set(parser->tree, (CharacterSet){&(Range){character, character}, 1},
                        (Unlisted){0, false});
    } else {
        set_add_orbit(&parser->set, parser->cases, character);
        node = parser_take_set(parser, false);
    }
    if (character < ASCII_LIMIT) {
        parser->ascii_leaves[character] = node + 1;
    }
    return node;
}

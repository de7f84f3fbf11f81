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

bool parser_grow(Parser *parser, size_t size) {
    parser->size += size;
    if (parser->size > parser->size_limit && !parser->status) {
        parser->status = diagnose_too_large(
            parser->error, written_position(parser, parser->position), parser->size_limit);
    }
    return !parser->status;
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
    if (parser->tree->multiline) {
        set_add(&parser->set, '\n');
    }
    if (parser->flags & POSIXRE_CRLF) {
        set_add(&parser->set, '\r');
    }
}

uint32_t parser_take_set(Parser *parser) {
    CharacterSet members = set_finish(&parser->set);
    if (parser->tree->by_lines && (set_contains(members, '\n') || set_contains(members, '\r'))) {
        set_negate(&parser->set);
        add_line_ends(parser);
        set_negate(&parser->set);
    }
    bool affordable = !parser->set.failed && parser_spend(parser, parser->set.ranges.count);
    uint32_t node = affordable ? tree_set(parser->tree, set_finish(&parser->set)) : NO_NODE;
    parser->set.ranges.count = 0;
    return node;
}

uint32_t parser_take_list(Parser *parser, bool negated) {
    if (parser->cases.count > 0) {
        parser->set_work += FOLDING_WORK * (uint64_t)set_close_over(&parser->set, parser->cases);
    }
    if (negated) {
        add_line_ends(parser);
        set_negate(&parser->set);
    }
    return parser_take_set(parser);
}

uint32_t parser_literal(Parser *parser, uint32_t character) {
    if (character < ASCII_LIMIT && parser->ascii_leaves[character]) {
        return parser->ascii_leaves[character] - 1;
    }
    set_add_orbit(&parser->set, parser->cases, character);
    uint32_t node = parser_take_set(parser);
    if (character < ASCII_LIMIT) {
        parser->ascii_leaves[character] = node + 1;
    }
    return node;
}

void parser_add_word_characters(Parser *parser) {
    locale_add_class(parser->locale, "alnum", &parser->set);
    set_add(&parser->set, '_');
}

static bool tell_apart(Tree *tree, uint32_t character) {
    return tree_set(tree, (CharacterSet){&(Range){character, character}, 1}) != NO_NODE;
}

/* The characters that make a context get a set, so that the alphabet tells them from the rest. */
static bool note_contexts(Parser *parser, Assertion assertion) {
    Tree *tree = parser->tree;
    if (assertion <= ASSERT_TEXT_END || assertion == ASSERT_IN_A_LINE) {
        bool of_text = assertion > ASSERT_LINE_END;
        tree->contexts |= (of_text ? CONTEXT_EDGE : CONTEXT_LINE) |
                          (assertion == ASSERT_IN_A_LINE ? CONTEXT_LF : 0);
        if (!tree->multiline || (of_text && !tree->by_lines)) {
            return true;
        }
        if (parser->flags & POSIXRE_CRLF) {
            tree->contexts |= CONTEXT_CR | CONTEXT_LF;
            if (!tell_apart(tree, '\r')) {
                return false;
            }
        }
        return tell_apart(tree, '\n');
    } else if (!(tree->contexts & CONTEXT_WORD)) {
        parser_add_word_characters(parser);
        uint32_t word = parser_take_set(parser);
        if (word == NO_NODE) {
            return false;
        }
        tree->contexts |= CONTEXT_WORD;
        tree->word_set = tree->nodes.items[word].value;
    }
    return true;
}

uint32_t parser_assertion(Parser *parser, Assertion assertion) {
    return note_contexts(parser, assertion) ? tree_assertion(parser->tree, assertion) : NO_NODE;
}

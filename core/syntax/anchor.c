/* Anchors and word edges, and what they need to know of the characters around them. */
#include "syntax/parser.h"

/* The characters that make a context get a set, so that the alphabet tells them from the rest. */
static bool tell_apart(Tree *tree, uint32_t character) {
    return tree_set(tree, (CharacterSet){&(Range){character, character}, 1}, (Unlisted){0}) !=
           NO_NODE;
}

static bool note_line_ends(Parser *parser) {
    Tree *tree = parser->tree;
    if (parser->flags & POSIXRE_CRLF) {
        tree->contexts |= CONTEXT_CR | CONTEXT_LF;
    }
    return !tree->multiline ||
           ((!(parser->flags & POSIXRE_CRLF) || tell_apart(tree, '\r')) && tell_apart(tree, '\n'));
}

static bool note_words(Parser *parser) {
    Tree *tree = parser->tree;
    bool in_ascii = parser->flags & POSIXRE_ASCII && parser->locale->kind != LOCALE_C;
    if (tree->contexts & CONTEXT_WORD) {
        if (in_ascii != tree->has_ascii_words) {
            parser_fail(parser, POSIXRE_BADPAT, parser->position,
                        "word edges cannot go by ASCII in one part of a pattern and by the locale "
                        "in another; give the whole pattern (?a), or none of it");
        }
        return !parser->status;
    }
    parser_add_word_characters(parser);
    uint32_t word = parser_take_set(parser, false);
    if (word == NO_NODE) {
        return false;
    }
    tree->contexts |= CONTEXT_WORD;
    tree->word_set = tree->nodes.items[word].value;
    tree->has_ascii_words = in_ascii;
    return true;
}

static bool note_contexts(Parser *parser, Assertion assertion) {
    Tree *tree = parser->tree;
    switch (assertion) {
    case ASSERT_LINE_START:
    case ASSERT_LINE_END:
        tree->contexts |= CONTEXT_LINE;
        return note_line_ends(parser);
    case ASSERT_IN_A_LINE:
        tree->contexts |= CONTEXT_EDGE | CONTEXT_LF;
        return note_line_ends(parser);
    case ASSERT_TEXT_START:
    case ASSERT_TEXT_END:
        tree->contexts |= CONTEXT_EDGE;
        return !tree->by_lines || note_line_ends(parser);
    case ASSERT_FIRST_LINE_START:
        tree->contexts |= CONTEXT_OUTER_LINE;
        return true;
    case ASSERT_LAST_LINE_END:
        tree->contexts |= CONTEXT_OUTER_LINE | CONTEXT_FINAL_LF;
        tree->reads_final_lf = true;
        return tell_apart(tree, '\n');
    default:
        return note_words(parser);
    }
}

uint32_t parser_assertion(Parser *parser, Assertion assertion) {
    return note_contexts(parser, assertion) ? tree_assertion(parser->tree, assertion) : NO_NODE;
}

/* Whether an anchor here holds at every line. The first that does makes LF end lines in the whole
 * tree, so any earlier `^` must then say that it means the first. */
static bool anchors_at_each_line(Parser *parser) {
    Tree *tree = parser->tree;
    if (!(parser->flags & (LINE_FLAGS | POSIXRE_MULTILINE))) {
        return false;
    }
    for (size_t index = 0; !tree->multiline && index < tree->nodes.count; index++) {
        Node *node = &tree->nodes.items[index];
        if (node->kind == NODE_ASSERTION && node->value == ASSERT_LINE_START) {
            node->value = ASSERT_FIRST_LINE_START;
            tree->contexts |= CONTEXT_OUTER_LINE;
        }
    }
    tree->multiline = true;
    return true;
}

uint32_t parser_line_start(Parser *parser) {
    bool is_usual = anchors_at_each_line(parser) || !parser->tree->multiline;
    return parser_assertion(parser, is_usual ? ASSERT_LINE_START : ASSERT_FIRST_LINE_START);
}

uint32_t parser_line_end(Parser *parser) {
    bool is_usual = anchors_at_each_line(parser) || !parser->dialect->python_lines;
    return parser_assertion(parser, is_usual ? ASSERT_LINE_END : ASSERT_LAST_LINE_END);
}

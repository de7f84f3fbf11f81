/* Anchors and word edges, and what they need to know of the characters around them. */
#include "syntax/parser.h"

static bool tell_apart(Tree *tree, uint32_t character) {
    return tree_set(tree, (CharacterSet){&(Range){character, character}, 1}, (Unlisted){0}) !=
           NO_NODE;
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
        uint32_t word = parser_take_set(parser, false);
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

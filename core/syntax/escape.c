/* A backslash that spells no operator: a back-reference, a GNU escape, or a quoted character. */
#include "syntax/parser.h"

static uint32_t parse_gnu_escape(Parser *parser, uint32_t letter) {
    switch (letter) {
    case '`':
        return parser_assertion(parser, ASSERT_TEXT_START);
    case '\'':
        return parser_assertion(parser, ASSERT_TEXT_END);
    case '<':
        return parser_assertion(parser, ASSERT_WORD_START);
    case '>':
        return parser_assertion(parser, ASSERT_WORD_END);
    case 'b':
        return parser_assertion(parser, ASSERT_WORD_EDGE);
    case 'B':
        return parser_assertion(parser, ASSERT_NO_WORD_EDGE);
    case 'w':
    case 'W':
        parser_add_word_characters(parser);
        break;
    default:
        parser_add_class(parser, "space", false);
    }
    /* Unlike a negated list, glibc's \W matches a line end whatever the options. */
    return parser_take_set(parser, letter == 'W' || letter == 'S');
}

uint32_t parse_escape(Parser *parser) {
    const Dialect *dialect = parser->dialect;
    size_t start = parser->position++;
    if (peek(parser, 0) == END_OF_TEXT) {
        return parser_fail(
            parser, POSIXRE_EESCAPE, start,
            "the pattern ends with a backslash; write \\\\ for the character itself");
    }
    if (dialect->python_escapes) {
        return parse_python_escape(parser);
    }
    uint32_t character = take_character(parser);
    if (is_one_of(character, "123456789") && (!parser->extended || dialect->extended_references)) {
        return parser_reference(parser, character - '0', start);
    }
    if (dialect->gnu_escapes && is_one_of(character, "wWsSbB<>`'")) {
        return parse_gnu_escape(parser, character);
    }
    if (!is_one_of(character, parser->extended ? "^.[$*\\()|+?{}" : "^.[$*\\")) {
        if (dialect->portable_only) {
            return parser_fail(parser, POSIXRE_EESCAPE, start,
                               "\\%c, a backslash before an ordinary character, is undefined in "
                               "POSIX; %s",
                               shown_as(character), advice_for_escape(character));
        }
        /* The text changes case and an escaped letter does not, in glibc and so in one of a
         * tool's two parsers. */
        if (works_in_one_case(parser) && in_one_case(parser, character) != character) {
            if (!dialect->two_parsers) {
                return parser_take_set(parser, false);
            }
            return parser_fail(parser, POSIXRE_EESCAPE, start,
                               "with case ignored, %s reads \\%c in two ways, as the letter and as "
                               "matching nothing; %s",
                               dialect->name, (char)character, advice_for_escape(character));
        }
        warn_of_plain_escape(parser, start, character);
    }
    return parser_literal(parser, character);
}

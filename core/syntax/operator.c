/* Telling operators from ordinary characters, in either syntax. */
#include "syntax/parser.h"

static size_t after_digits(const Parser *parser, size_t offset) {
    while (is_digit(peek(parser, offset))) {
        offset++;
    }
    return offset;
}

/* Whether the ERE `{` that is `offset` ahead opens a bound. */
static bool opens_bound(const Parser *parser, size_t offset) {
    if (parser->dialect->braces == BRACES_WELL_FORMED) {
        size_t end = after_digits(parser, offset + 1);
        end = peek(parser, end) == ',' ? after_digits(parser, end + 1) : end;
        return end > offset + 1 && peek(parser, end) == '}';
    }
    if (parser->dialect->braces != BRACES_AROUND_COUNTS) {
        return parser->dialect->braces == BRACES_ALL || is_digit(peek(parser, offset + 1));
    }
    /* The tools refuse a second comma, and their parsers differ on `\,` and `\0`. */
    for (unsigned commas = 0; commas < 2;) {
        offset++;
        offset += peek(parser, offset) == '\\' && is_one_of(peek(parser, offset + 1), ",0");
        uint32_t unit = peek(parser, offset);
        if (unit != ',' && !is_digit(unit)) {
            return unit == '}';
        }
        commas += unit == ',';
    }
    return true;
}

Operator operator_at(const Parser *parser, size_t offset) {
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
    if (!parser->extended) {
        uint32_t next = peek(parser, offset + 1);
        const char *escaped = parser->dialect->basic_operators ? "(){|+?" : "(){";
        return unit == '\\' && is_one_of(next, escaped) ? (Operator){next, 2} : (Operator){0, 0};
    }
    bool special = unit == '(' || unit == '|' || unit == '+' || unit == '?' ||
                   (unit == '{' && opens_bound(parser, offset)) ||
                   (unit == ')' && (parser->depth > 0 || parser->dialect->paired_parentheses));
    return special ? (Operator){unit, 1} : (Operator){0, 0};
}

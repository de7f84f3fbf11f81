/* Bounds: {m}, {m,} and {m,n}, with backslashes before the braces in a BRE. */
#include "syntax/parser.h"

/* The next unit of a bound. glibc reads tokens here, so to it `\,` is a comma and `\0` a zero. */
static uint32_t peek_in_bound(Parser *parser) {
    if (parser->dialect->loose_bounds && !parser->dialect->two_parsers && peek(parser, 0) == '\\' &&
        is_one_of(peek(parser, 1), ",0")) {
        parser->position++;
    }
    return peek(parser, 0);
}

/* Leaves `count` as it is if there are no digits. Too large a count stays just over the limit. */
static bool parse_count(Parser *parser, uint32_t *count) {
    if (!is_digit(peek_in_bound(parser))) {
        return false;
    }
    for (*count = 0; is_digit(peek_in_bound(parser)); parser->position++) {
        *count = (uint32_t)smaller(*count * 10 + (peek(parser, 0) - '0'),
                                   parser->dialect->largest_bound + 1);
    }
    return true;
}

static bool closes_later(Parser *parser, const char *close) {
    while (peek(parser, 0) != END_OF_TEXT && !sees(parser, close)) {
        parser->position++;
    }
    return sees(parser, close);
}

bool parse_bound(Parser *parser, uint32_t *minimum, uint32_t *maximum) {
    const char *open = parser->extended ? "{" : "\\{";
    const char *close = parser->extended ? "}" : "\\}";
    uint32_t largest = parser->dialect->largest_bound;
    size_t start = parser->position;
    parser->position += strlen(open);

    *minimum = 0;
    bool well_formed = parse_count(parser, minimum);
    *maximum = *minimum;
    if (peek_in_bound(parser) == ',') {
        parser->position++;
        well_formed = well_formed || parser->dialect->loose_bounds;
        *maximum = UNBOUNDED;
        parse_count(parser, maximum);
    }
    well_formed = well_formed && sees(parser, close);

    if (!closes_later(parser, close)) {
        parser_fail(parser, POSIXRE_EBRACE, start,
                    "this %s has no matching %s; write %s for the character itself", open, close,
                    parser->extended ? "\\{" : "{");
    } else if (!well_formed) {
        parser_fail(parser, POSIXRE_BADBR, start,
                    "a bound is written %sm%s, %sm,%s or %sm,n%s, with decimal counts", open, close,
                    open, close, open, close);
    } else if (*minimum > largest || (*maximum != UNBOUNDED && *maximum > largest)) {
        parser_fail(parser, POSIXRE_BADBR, start,
                    "a count is over %u, the largest in the %s dialect; nest the bounds%s",
                    (unsigned)largest, parser->dialect->name,
                    parser->dialect->loose_bounds ? "" : ", or use the gnu dialect");
    } else if (*minimum > *maximum) {
        parser_fail(parser, POSIXRE_BADBR, start,
                    "the bound's minimum, %u, is greater than its maximum, %u", (unsigned)*minimum,
                    (unsigned)*maximum);
    }
    parser->position += strlen(close);
    return !parser->status;
}

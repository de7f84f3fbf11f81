/* Spellings that are valid here but mean something else elsewhere, and what to write instead. */
#include "syntax/parser.h"

/* What to write for the escapes of other engines. */
static const struct {
    const char *escaped, *advice;
} hints[] = {
    {"d", "write [[:digit:]] for a digit"},
    {"D", "write [^[:digit:]] for anything but a digit"},
    {"w", "write [[:alnum:]_] for a word character, or use the gnu dialect"},
    {"W", "write [^[:alnum:]_] for anything but a word character, or use the gnu dialect"},
    {"s", "write [[:space:]] for white space, or use the gnu dialect"},
    {"S", "write [^[:space:]] for anything but white space, or use the gnu dialect"},
    {"b", "the posix dialect has [[:<:]] and [[:>:]] for word edges, and the gnu dialect \\b"},
    {"<>", "the posix dialect has [[:<:]] and [[:>:]] for word edges, and the gnu, sed, grep and "
           "awk dialects \\< and \\>"},
    {"y", "for a word edge, use the awk dialect, or \\b in the gnu, sed or grep dialect"},
    {"mM", "for a word's start and end, write [[:<:]] and [[:>:]] in the posix dialect, or \\< and "
           "\\> in the gnu, sed, grep or awk dialect"},
    {"BY", "use \\B in the gnu dialect for a position that is no word edge"},
    {"`'", "for the text's start and end, write ^ and $ or use the gnu dialect; for the character, "
           "leave the backslash out"},
    {"A", "write ^ for the start of the text"},
    {"zZ", "write $ for the end of the text"},
    {"pP", "write a class such as [[:alpha:]]"},
    {"afnrtv", "for a control character, put the character itself in the pattern, or use the sed "
               "or awk dialect"},
    {"x", "for a code, put the character itself in the pattern, or write \\xHH in the sed or awk "
          "dialect"},
    {"0", "for a code, put the character itself in the pattern, or use the awk dialect"},
    {"euU", "for a control character or a code, put the character itself in the pattern"},
    {"123456789", "an ERE has no back-references: use a BRE, or the gnu dialect"},
    {"|", "a BRE has no alternation: use an ERE, or the gnu dialect"},
    {"+", "write \\{1,\\} for one or more, or use an ERE or the gnu dialect"},
    {"?", "write \\{0,1\\} for an option, or use an ERE or the gnu dialect"},
};

const char *advice_for_escape(uint32_t character) {
    for (size_t index = 0; index < COUNT_OF(hints); index++) {
        if (is_one_of(character, hints[index].escaped)) {
            return hints[index].advice;
        }
    }
    return "leave the backslash out";
}

void warn_of_plain_escape(Parser *parser, size_t position, uint32_t character) {
    if (is_ascii_letter(character) || is_one_of(character, "<>`'") ||
        (parser->extended ? is_digit(character) : is_one_of(character, "|+?"))) {
        parser_warn(parser, position, "\\%c matches just \"%c\" in the %s dialect; %s",
                    (char)character, (char)character, parser->dialect->name,
                    advice_for_escape(character));
    }
}

/* Whether a `]` that closes nothing comes next, as after `[^\]` in `[^\]]`. */
static bool sees_spare_bracket(const Parser *parser) {
    size_t offset = 0;
    while (peek(parser, offset) != END_OF_TEXT && !is_one_of(peek(parser, offset), "[]")) {
        offset += peek(parser, offset) == '\\' ? 2 : 1;
    }
    return peek(parser, offset) == ']';
}

static bool is_hexadecimal(uint32_t unit) {
    return is_one_of(unit, "0123456789abcdefABCDEF");
}

/* What the backslash at `position` may have been meant for, or NULL if it is just a backslash. */
static const char *advice_in_list(const Parser *parser, size_t position) {
    uint32_t next = text_peek(&parser->source, position + 1);
    if (is_one_of(next, "dDsSwW")) {
        return "write [:digit:], [:space:] or [:alnum:]_ inside the brackets for a class";
    }
    if (parser->dialect->quoting_in_lists) {
        return NULL;
    }
    if (is_one_of(next, "tnr") ||
        (next == 'x' && is_hexadecimal(text_peek(&parser->source, position + 2)))) {
        return advice_for_escape(next);
    }
    if (next == '-') {
        return "put the - last, or use the awk dialect, where a backslash quotes in a list";
    }
    if (position + 2 == parser->position && sees_spare_bracket(parser)) {
        return "that ends the list: put the ] first, or use the awk dialect, where a backslash "
               "quotes in a list";
    }
    return NULL;
}

void check_list_backslashes(Parser *parser, size_t start) {
    for (size_t position = start; position + 1 < parser->position; position++) {
        if (text_peek(&parser->source, position) != '\\') {
            continue;
        }
        const char *advice = advice_in_list(parser, position);
        char next = shown_as(text_peek(&parser->source, position + 1));
        if (advice) {
            parser_warn(parser, position, "in a list, \\%c is %s the %s %c; %s", next,
                        parser->dialect->quoting_in_lists ? "just" : "a backslash and",
                        is_ascii_letter((uint32_t)next) ? "letter" : "character", next, advice);
        }
        /* Whoever writes two knows that a backslash is wanted, so the second begins nothing. */
        position++;
    }
}

void check_backspace(Parser *parser) {
    if (parser->origins && peek(parser, 0) == '\b' &&
        text_peek(&parser->written, written_position(parser, parser->position) + 1) == 'b') {
        parser_warn(parser, parser->position,
                    "\\b is a backspace in the %s dialect; write \\y for a word edge, or [\\b] for "
                    "the character",
                    parser->dialect->name);
    }
}

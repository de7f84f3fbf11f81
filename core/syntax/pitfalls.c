/* Spellings that are valid here but mean something else elsewhere, and what to write instead. */
#include "syntax/parser.h"

/* What to write for the escapes of other engines. */
static const struct {
    const char *escaped, *advice;
} hints[] = {
    {"d", "write [[:digit:]] for a digit, or use the python dialect"},
    {"D", "write [^[:digit:]] for anything but a digit, or use the python dialect"},
    {"w", "write [[:alnum:]_] for a word character, or use the gnu or python dialect"},
    {"W",
     "write [^[:alnum:]_] for anything but a word character, or use the gnu or python dialect"},
    {"s", "write [[:space:]] for white space, or use the gnu or python dialect"},
    {"S", "write [^[:space:]] for anything but white space, or use the gnu or python dialect"},
    {"b", "the posix dialect has [[:<:]] and [[:>:]] for word edges, and the gnu and python "
          "dialects \\b"},
    {"<>", "the posix dialect has [[:<:]] and [[:>:]] for word edges, and the gnu, sed, grep and "
           "awk dialects \\< and \\>"},
    {"y", "for a word edge, use the awk dialect, or \\b in the gnu, sed or grep dialect"},
    {"mM", "for a word's start and end, write [[:<:]] and [[:>:]] in the posix dialect, or \\< and "
           "\\> in the gnu, sed, grep or awk dialect"},
    {"BY", "use \\B in the gnu or python dialect for a position that is no word edge"},
    {"`'", "for the text's start and end, write ^ and $ or use the gnu dialect; for the character, "
           "leave the backslash out"},
    {"A", "write ^ for the start of the text, or use the python dialect"},
    {"zZ", "write $ for the end of the text, or use the python dialect"},
    {"pP", "write a class such as [[:alpha:]]"},
    {"afnrtv",
     "for a control character, put the character itself in the pattern, or use the python, "
     "sed or awk dialect"},
    {"x", "for a code, put the character itself in the pattern, or write \\xHH in the python, sed "
          "or awk dialect"},
    {"0", "for a code, put the character itself in the pattern, or use the awk or python dialect"},
    {"e", "for a control character, put the character itself in the pattern"},
    {"uU", "for a code, put the character itself in the pattern, or use the python dialect"},
    {"QE", "to quote text, use escape or the literal option, or \\Q...\\E in the python dialect"},
    {"123456789", "an ERE has no back-references: use a BRE, or the gnu or python dialect"},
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
        return "write [:digit:], [:space:] or [:alnum:]_ inside the brackets for a class, or use "
               "the python dialect";
    }
    if (parser->dialect->quoting_in_lists) {
        return NULL;
    }
    if (is_one_of(next, "tnr") ||
        (next == 'x' && is_hexadecimal(text_peek(&parser->source, position + 2)))) {
        return advice_for_escape(next);
    }
    if (next == '-') {
        return "put the - last, or use the awk or python dialect, where a backslash quotes in a "
               "list";
    }
    if (position + 2 == parser->position && sees_spare_bracket(parser)) {
        return "that ends the list: put the ] first, or use the awk or python dialect, where a "
               "backslash "
               "quotes in a list";
    }
    return NULL;
}

void check_list_backslashes(Parser *parser, size_t start) {
    if (parser->dialect->python_escapes) {
        return;
    }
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

/* The position of the `]` that closes the list at `start`, or else past the source. */
static size_t list_end(const posixre_text *source, size_t start) {
    size_t position = start + 1 + (text_peek(source, start + 1) == '^');
    uint32_t delimiter = 0; /* of the [:class:] that is open */
    do {
        uint32_t unit = text_peek(source, position), next = text_peek(source, position + 1);
        if (delimiter ? unit == delimiter && next == ']' : unit == '[' && is_one_of(next, ".=:")) {
            delimiter = delimiter ? 0 : next;
            position++;
        }
        position++;
    } while (position < source->length && (delimiter || text_peek(source, position) != ']'));
    return position;
}

static bool list_holds(const posixre_text *source, posixre_span list, uint32_t unit) {
    while (list.start < list.end && text_peek(source, list.start) != unit) {
        list.start++;
    }
    return list.start < list.end;
}

/* Whether digits, commas and then `\}` stand at this position. */
static bool ends_basic_bound(const posixre_text *source, size_t start) {
    size_t end = start;
    while (is_digit(text_peek(source, end)) || text_peek(source, end) == ',') {
        end++;
    }
    return end > start && text_peek(source, end) == '\\' && text_peek(source, end + 1) == '}';
}

/* It has no operator that only an ERE has, and either a BRE's bound or a \( \) that works as a
 * group: what is inside varies, or a star or a reference follows. So `f\(x\)` is no sign, nor is
 * anything that posixre_escape writes; and whoever writes `\([^)]*\)` means parentheses. */
size_t sign_of_basic_syntax(const Parser *parser) {
    const posixre_text *source = &parser->source;
    size_t opening = POSIXRE_UNSET, sign = POSIXRE_UNSET;
    bool open = false, varies = false;
    if (!parser->extended || parser->dialect->extended_only || parser->flags & POSIXRE_LITERAL) {
        return POSIXRE_UNSET;
    }
    for (size_t position = 0; position < source->length; position++) {
        uint32_t unit = text_peek(source, position), next = text_peek(source, position + 1);
        if (is_one_of(unit, "(|+?") || (unit == '{' && is_digit(next))) {
            return POSIXRE_UNSET;
        }
        varies |= open && (is_one_of(unit, ".*") || (unit == '\\' && is_one_of(next, "wWsS")));
        if (unit == '[') {
            posixre_span list = {position, list_end(source, position)};
            if (open && next == '^' && list_holds(source, list, ')')) {
                return POSIXRE_UNSET;
            }
            varies |= open && next != '\n'; /* escape writes a newline as a list */
            position = list.end;
        } else if (unit == '\\') {
            if (next == '(') {
                opening = smaller(opening, position);
                open = true;
            } else if (next == ')' && open) {
                sign = varies || text_peek(source, position + 2) == '*' ? opening : sign;
                open = false;
            } else if (next == '{' && position > 0 && ends_basic_bound(source, position + 2)) {
                sign = smaller(sign, smaller(opening, position));
            } else if (is_one_of(next, "123456789") && !open) {
                sign = smaller(sign, opening);
            }
            position++;
        }
    }
    return sign;
}

void check_for_basic_syntax(Parser *parser) {
    size_t position = parser->tree->group_count ? POSIXRE_UNSET : sign_of_basic_syntax(parser);
    if (position != POSIXRE_UNSET) {
        char bracket = (char)text_peek(&parser->source, position + 1);
        parser_warn(parser, position,
                    "this looks like a BRE, but is read as an ERE, where \\%c is just \"%c\"; "
                    "compile it as a BRE, as sed and grep do without -E, or write [%c] for the "
                    "character",
                    bracket, bracket, bracket);
    }
}

/* A backslash as Python's `re` reads it, outside a list and inside one. A letter that has no
 * meaning is an error, so nothing that was meant for another engine passes for text. */
#include "syntax/parser.h"
#include "text/coded_escapes.h"

enum {
    LARGEST_OCTAL_CODE = 0377,
    LAST_CODE_POINT = 0x10FFFF
};

/* What the escapes of other engines are, and what to write for them. */
static const struct {
    const char *letters, *advice;
} foreign_escapes[] = {
    {"pP", "\\p{...} is a Unicode property; write a class such as [[:alpha:]] or [[:upper:]]"},
    {"N", "\\N{...} is a named character; write the character itself, or \\uHHHH"},
    {"kg", "write \\1 or (?P=name) for a back-reference"},
    {"e", "write \\x1b for the escape character"},
    {"c", "write \\xHH for a control character"},
    {"h", "write [[:blank:]] for a space or a tab"},
    {"R", "write (?:\\r\\n?|\\n) for any line end"},
    {"K", "put what is wanted in a group"},
    {"E", "no \\Q comes before it"},
    {"ABZzQ89", "it has no meaning in a list"},
};

static uint32_t fail_escape(Parser *parser, size_t start, uint32_t letter) {
    const char *advice = "leave the backslash out for the letter, or write \\\\ for a backslash";
    for (size_t index = 0; index < COUNT_OF(foreign_escapes); index++) {
        advice = is_one_of(letter, foreign_escapes[index].letters) ? foreign_escapes[index].advice
                                                                   : advice;
    }
    parser_fail(parser, POSIXRE_EESCAPE, start, "the %s dialect has no \\%c here: %s",
                parser->dialect->name, (char)letter, advice);
    return END_OF_TEXT;
}

/* Reads up to `most` digits, and returns how many there were. A value that is no code stays so. */
static size_t take_digits(Parser *parser, uint32_t base, size_t most, uint32_t *value) {
    size_t count = 0;
    for (*value = 0; count < most && digit_value(peek(parser, 0)) < base; count++) {
        *value = (uint32_t)smaller(*value * base + digit_value(take_character(parser)),
                                   LAST_CODE_POINT + 1);
    }
    return count;
}

/* In a source of bytes with a code page, a byte's code means what the byte itself would. */
static uint32_t character_of_byte(const Parser *parser, uint32_t byte) {
    return parser->source.encoding == POSIXRE_BYTES ? parser->locale->code_set.page[byte] : byte;
}

/* After \x, \u or \U. */
static uint32_t take_hexadecimal(Parser *parser, size_t start, uint32_t letter) {
    bool in_braces = letter == 'x' && peek(parser, 0) == '{';
    size_t wanted = letter == 'x' ? 2 : letter == 'u' ? 4 : 8;
    uint32_t code = 0;
    parser->position += in_braces;
    size_t count = take_digits(parser, 16, in_braces ? SIZE_MAX : wanted, &code);
    if (in_braces ? count == 0 || peek(parser, 0) != '}' : count < wanted) {
        parser_fail(parser, POSIXRE_EESCAPE, start, "\\%c takes %u hexadecimal digits%s",
                    (char)letter, (unsigned)wanted, letter == 'x' ? ", or any number in {}" : "");
    } else if (code > LAST_CODE_POINT) {
        parser_fail(parser, POSIXRE_EESCAPE, start,
                    "this code is over 10FFFF, the last in Unicode");
    }
    parser->position += in_braces;
    return parser->status                ? END_OF_TEXT
           : letter == 'x' && !in_braces ? character_of_byte(parser, code)
                                         : code;
}

static uint32_t take_octal(Parser *parser, size_t start) {
    uint32_t code = 0;
    take_digits(parser, 8, 3, &code);
    if (code > LARGEST_OCTAL_CODE) {
        parser_fail(parser, POSIXRE_EESCAPE, start,
                    "an octal code is at most \\377; write \\uHHHH");
        return END_OF_TEXT;
    }
    return character_of_byte(parser, code);
}

/* The character that an escape stands for, or END_OF_TEXT on failure. */
static uint32_t take_escaped_character(Parser *parser) {
    static const char letters[] = "abfnrtv", controls[] = "\a\b\f\n\r\t\v";
    size_t start = parser->position - 1;
    if (digit_value(peek(parser, 0)) < 8) {
        return take_octal(parser, start);
    }
    uint32_t character = take_character(parser);
    if (is_one_of(character, letters)) {
        return (uint32_t)controls[strchr(letters, (int)character) - letters];
    }
    if (is_one_of(character, "xuU")) {
        return take_hexadecimal(parser, start, character);
    }
    return is_ascii_letter(character) || is_digit(character) ? fail_escape(parser, start, character)
                                                             : character;
}

/* For one of d, s and w, in either case. */
static const char *class_of_letter(uint32_t letter) {
    return (letter | 0x20) == 'd' ? "digit" : (letter | 0x20) == 's' ? "space" : "alnum";
}

static void add_class_of_letter(Parser *parser, uint32_t letter) {
    parser_add_class(parser, class_of_letter(letter), false);
    if ((letter | 0x20) == 'w') {
        set_add(&parser->set, '_');
    }
}

/* \0 and three octal digits are a code. One or two other digits are a group. */
static bool sees_numbered_reference(const Parser *parser) {
    return is_one_of(peek(parser, 0), "123456789") &&
           (digit_value(peek(parser, 0)) >= 8 || digit_value(peek(parser, 1)) >= 8 ||
            digit_value(peek(parser, 2)) >= 8);
}

uint32_t parse_python_escape(Parser *parser) {
    size_t start = parser->position - 1;
    uint32_t letter = peek(parser, 0);
    if (sees_numbered_reference(parser)) {
        uint32_t number = 0;
        take_digits(parser, 10, 2, &number);
        return parser_reference(parser, number, start);
    }
    if (is_one_of(letter, "dswDSW")) {
        add_class_of_letter(parser, take_character(parser));
        return parser_take_set(parser, letter < 'a');
    }
    if (is_one_of(letter, "AZzbB")) {
        parser->position++;
        return parser_assertion(parser, letter == 'A'   ? ASSERT_TEXT_START
                                        : letter == 'b' ? ASSERT_WORD_EDGE
                                        : letter == 'B' ? ASSERT_NO_WORD_EDGE
                                                        : ASSERT_TEXT_END);
    }
    uint32_t character = take_escaped_character(parser);
    return character == END_OF_TEXT ? NO_NODE : parser_literal(parser, character);
}

uint32_t parse_list_escape(Parser *parser) {
    uint32_t letter = peek(parser, 0);
    if (is_one_of(letter, "dsw")) {
        add_class_of_letter(parser, take_character(parser));
    } else if (is_one_of(letter, "DSW")) {
        parser_add_complement(parser, class_of_letter(take_character(parser)),
                              letter == 'W' ? '_' : 0);
    } else {
        return take_escaped_character(parser);
    }
    return END_OF_TEXT;
}

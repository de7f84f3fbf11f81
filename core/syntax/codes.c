/* The escapes that sed and awk replace before they compile a pattern, such as \t and \x41.
 *
 * This pass does the same, and the parser then reads its result. That gives the tools' quirks too:
 * an escape works in a list, and the code of a special character is special, so `\x2e` is `.`. */
#include "syntax/parser.h"
#include "text/coded_escapes.h"

#define NO_CODE END_OF_TEXT

enum {
    LARGEST_BYTE = 0xFF
};

/* What the escape at the position stands for, or NO_CODE if there is none or it is malformed. */
static uint32_t peek_code(const Parser *parser, size_t *length) {
    static const char letters[] = "abfnrtv\n", controls[] = "\a\b\f\n\r\t\v\n";
    uint32_t letter = peek(parser, 1);
    *length = 2;
    if (peek(parser, 0) != '\\' || !is_one_of(letter, parser->dialect->codes)) {
        return NO_CODE;
    }
    if (is_one_of(letter, letters)) {
        return (uint32_t)controls[strchr(letters, (int)letter) - letters];
    }
    size_t end = parser->position + (is_digit(letter) ? 1 : 2);
    uint32_t base = letter == 'x' ? 16 : letter == 'd' ? 10 : 8;
    uint32_t code = letter == 'c' ? read_control_code(&parser->source, &end)
                                  : read_number_code(&parser->source, &end, base);
    *length = end - parser->position;
    return code;
}

/* Codes are bytes, so in UTF-8 it takes several to make a character beyond ASCII. */
static uint32_t take_coded_character(Parser *parser) {
    uint8_t bytes[LONGEST_CHARACTER] = {0};
    size_t ends[LONGEST_CHARACTER] = {0};
    size_t count = 0, length = 0, used = 1;
    for (uint32_t code; count < LONGEST_CHARACTER && (code = peek_code(parser, &length)) != NO_CODE;
         count++) {
        bytes[count] = (uint8_t)code;
        ends[count] = parser->position += length;
    }
    const uint32_t *page = parser->locale->code_set.page;
    uint32_t character = page ? page[bytes[0]] : bytes[0];
    if (bytes[0] >= ASCII_LIMIT && reads_utf8(parser)) {
        used = 0;
        character = utf8_read(bytes, count, &used);
    }
    parser->position = ends[used - 1];
    return character;
}

/* Reads an escape that begins with one of the dialect's `codes`. */
static uint32_t take_code(Parser *parser) {
    size_t start = parser->position, length = 0;
    char letter = (char)peek(parser, 1);
    uint32_t code = peek_code(parser, &length);
    if (code == NO_CODE && letter == 'c') {
        parser_fail(parser, POSIXRE_EESCAPE, start,
                    "\\c needs an ASCII character after it, as in \\cA; write \\c\\\\ for "
                    "control-backslash");
    }
    if (code == NO_CODE) {
        warn_of_plain_escape(parser, start, (uint32_t)letter);
        parser->position += 2;
        return (uint32_t)letter;
    }
    if (code > LARGEST_BYTE) {
        parser_warn(parser, start,
                    "this code is too large for a byte, and stands for \\x%02x; put the character "
                    "itself in the pattern",
                    (unsigned)(code & LARGEST_BYTE));
    } else if (is_digit((uint32_t)letter) && letter != '0' && length == 2) {
        parser_warn(parser, start,
                    "\\%c is the character with the code %c, since the %s dialect has no "
                    "back-references; use the gnu dialect for one, or write \\00%c for the code",
                    letter, letter, parser->dialect->name, letter);
    }
    uint32_t character = take_coded_character(parser);
    if (character >= STRAY_BYTE && reads_utf8(parser)) {
        parser_warn(parser, start,
                    "in UTF-8, the byte \\x%02x is no character by itself; write the character or "
                    "all its bytes, as in \\xc3\\xa9, or use the C locale for bytes",
                    (unsigned)(code & LARGEST_BYTE));
    }
    return character;
}

static bool has_escape_to_replace(const Parser *parser) {
    for (size_t offset = 0; peek(parser, offset) != END_OF_TEXT; offset++) {
        if (peek(parser, offset) == '\\') {
            uint32_t letter = peek(parser, ++offset);
            if (is_one_of(letter, parser->dialect->codes) ||
                (letter == 'y' && parser->dialect->y_for_word_edge)) {
                return true;
            }
        }
    }
    return false;
}

void replace_codes(Parser *parser) {
    if (!parser->dialect->codes || parser->flags & POSIXRE_LITERAL ||
        !has_escape_to_replace(parser)) {
        return;
    }
    size_t length = parser->source.length, count = 0;
    uint32_t *characters = pool_allocate(&parser->scratch, length, sizeof *characters);
    Origin *origins = pool_allocate(&parser->scratch, length + 1, sizeof *origins);
    if (!characters || !origins) {
        parser->status = diagnose_no_memory(parser->error);
        return;
    }
    for (bool quoted = false; parser->position < length && !parser->status; count++) {
        bool escapes = !quoted && peek(parser, 0) == '\\';
        bool coded = escapes && is_one_of(peek(parser, 1), parser->dialect->codes);
        origins[count] = (Origin){parser->position, coded};
        characters[count] = coded ? take_code(parser) : take_character(parser);
        if (quoted && characters[count] == 'y' && parser->dialect->y_for_word_edge) {
            characters[count] = 'b';
        }
        quoted = escapes && !coded;
    }
    origins[count] = (Origin){length, false};
    parser->written = parser->source;
    parser->source = (posixre_text){characters, count, POSIXRE_UCS4};
    parser->origins = origins;
    parser->position = 0;
}

void check_special_codes(Parser *parser) {
    for (size_t position = 0; parser->origins && position < parser->source.length; position++) {
        if (parser->origins[position].unread_code) {
            parser_warn(parser, position,
                        "this code stands for \"%c\", which keeps its special meaning, as it does "
                        "in %s; to match the character itself, quote it in the usual way",
                        shown_as(text_peek(&parser->source, position)), parser->dialect->name);
        }
    }
}

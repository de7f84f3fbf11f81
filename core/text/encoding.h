/* Reading characters from text, forward and backward.
 *
 * A character is a code point, or STRAY_BYTE + b for a byte b outside any valid UTF-8 sequence. So
 * every text is a sequence of characters, and reads the same in both directions.
 *
 * Inside the core, POSIXRE_BYTES is left only on text that needs a code page (see code_set.h). The
 * functions here return its bytes unmapped. */
#ifndef POSIXRE_TEXT_ENCODING_H
#define POSIXRE_TEXT_ENCODING_H

#include <stdbool.h>
#include <string.h>

#include "base/compiler.h"
#include "posixre.h"

enum {
    ASCII_LIMIT = 0x80,
    STRAY_BYTE = 0x110000,  /* by itself, it stands for every UCS-4 value beyond Unicode */
    ESCAPED_BYTES = 0xDC00, /* plus a stray byte: how Python's surrogateescape has it */
    LAST_CHARACTER = STRAY_BYTE + 0xFF,
    END_OF_TEXT = LAST_CHARACTER + 1,
    LONGEST_CHARACTER = 4, /* in bytes */
    ENCODING_COUNT = POSIXRE_UCS4 + 1
};

/* Calls `function(..., encoding)` with a constant, which gives each encoding a loop of its own.
 * `prefix` is what goes before the call, such as `return` or `result =`. */
#define WITH_ENCODING(encoding, prefix, function, ...)                                             \
    do {                                                                                           \
        if ((encoding) == POSIXRE_UTF8) {                                                          \
            prefix function(__VA_ARGS__, POSIXRE_UTF8);                                            \
        } else if ((encoding) <= POSIXRE_LATIN1) {                                                 \
            prefix function(__VA_ARGS__, POSIXRE_LATIN1);                                          \
        } else if ((encoding) == POSIXRE_UCS2) {                                                   \
            prefix function(__VA_ARGS__, POSIXRE_UCS2);                                            \
        } else {                                                                                   \
            prefix function(__VA_ARGS__, POSIXRE_UCS4);                                            \
        }                                                                                          \
    } while (0)

static inline bool text_is_valid(const posixre_text *text) {
    return (unsigned)text->encoding < ENCODING_COUNT && (text->data || text->length == 0);
}

/* A code unit has 1 << unit_shift bytes. */
static ALWAYS_INLINE unsigned unit_shift(posixre_encoding encoding) {
    return encoding <= POSIXRE_LATIN1 ? 0 : (unsigned)encoding - POSIXRE_LATIN1;
}

static ALWAYS_INLINE uint32_t unit_at(const void *data, size_t index, posixre_encoding encoding) {
    return encoding == POSIXRE_UCS4   ? ((const uint32_t *)data)[index]
           : encoding == POSIXRE_UCS2 ? ((const uint16_t *)data)[index]
                                      : ((const uint8_t *)data)[index];
}

/* The code unit at `position`, or END_OF_TEXT. It serves to test for ASCII in every encoding. */
static inline uint32_t text_peek(const posixre_text *text, size_t position) {
    if (position >= text->length) {
        return END_OF_TEXT;
    }
    return LIKELY(text->encoding <= POSIXRE_LATIN1)
               ? unit_at(text->data, position, POSIXRE_LATIN1)
               : (uint32_t)smaller(unit_at(text->data, position, text->encoding), STRAY_BYTE);
}

static inline posixre_text text_slice(const posixre_text *text, size_t start, size_t end) {
    const char *data = text->data ? text->data : "";
    return (posixre_text){data + (start << unit_shift(text->encoding)), end - start,
                          text->encoding};
}

/* Unlike <ctype.h>, these take any character and ignore the process's locale. */
static inline bool is_digit(uint32_t character) {
    return character - '0' < 10;
}

static inline bool is_ascii_letter(uint32_t character) {
    return (character | 0x20) - 'a' < 26;
}

static inline uint32_t ascii_capital(uint32_t character) {
    return is_ascii_letter(character) ? character & ~0x20U : character;
}

static inline bool is_one_of(uint32_t character, const char *ascii) {
    while (*ascii && (unsigned char)*ascii != character) {
        ascii++;
    }
    return *ascii;
}

static inline bool is_continuation(uint32_t byte) {
    return (byte & 0xC0) == 0x80;
}

/* Reads the character at `*position`, whose first byte is not ASCII, and moves past it. */
static ALWAYS_INLINE uint32_t utf8_read(const uint8_t *data, size_t length, size_t *position) {
    const uint8_t *bytes = data + *position;
    size_t room = length - *position;
    uint32_t lead = bytes[0];
    if (lead >= 0xC2 && room >= 2 && is_continuation(bytes[1])) {
        uint32_t value = (lead & 0x1F) << 6 | (bytes[1] & 0x3FU);
        if (lead < 0xE0) {
            *position += 2;
            return value;
        }
        if (room >= 3 && is_continuation(bytes[2])) {
            value = (value << 6 | (bytes[2] & 0x3FU)) & 0xFFFF;
            if (lead < 0xF0 && value >= 0x800 && (value < 0xD800 || value > 0xDFFF)) {
                *position += 3;
                return value;
            }
            if (lead >= 0xF0 && lead < 0xF5 && room >= 4 && is_continuation(bytes[3])) {
                value = value << 6 | (bytes[3] & 0x3FU);
                if (value >= 0x10000 && value < STRAY_BYTE) {
                    *position += 4;
                    return value;
                }
            }
        }
    }
    *position += 1;
    return STRAY_BYTE + lead;
}

/* Writes a character, or a stray byte, and returns how many bytes that took. */
static inline size_t utf8_write(uint32_t character, uint8_t bytes[LONGEST_CHARACTER]) {
    if (character < ASCII_LIMIT || character >= STRAY_BYTE) {
        bytes[0] = (uint8_t)character;
        return 1;
    }
    size_t length = character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t index = length - 1; index > 0; index--, character >>= 6) {
        bytes[index] = (uint8_t)(0x80 | (character & 0x3F));
    }
    bytes[0] = (uint8_t)(0xF00U >> length | character);
    return length;
}

/* Where the UTF-8 character that covers the byte at `position` starts. */
static inline size_t utf8_start(const uint8_t *data, size_t length, size_t position) {
    size_t lead = position;
    while (lead > 0 && position - lead < 3 && is_continuation(data[lead])) {
        lead--;
    }
    if (lead == position || data[lead] < ASCII_LIMIT) {
        return position;
    }
    size_t end = lead;
    utf8_read(data, length, &end);
    return end > position ? lead : position;
}

/* How many bytes at the end may be the start of a character that more bytes would complete. */
static inline size_t utf8_unfinished(const uint8_t *data, size_t length) {
    size_t count = 1;
    while (count < smaller(length, 3) && is_continuation(data[length - count])) {
        count++;
    }
    uint32_t lead = length > 0 ? data[length - count] : 0;
    size_t wanted = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    return count < wanted ? count : 0;
}

/* Reads the character at `*position`, which is before the end, and moves past it. */
static ALWAYS_INLINE uint32_t text_read_as(const posixre_text *text, size_t *position,
                                           posixre_encoding encoding) {
    uint32_t unit = unit_at(text->data, *position, encoding);
    if (encoding == POSIXRE_UTF8 && unit >= ASCII_LIMIT) {
        return utf8_read(text->data, text->length, position);
    }
    *position += 1;
    return encoding == POSIXRE_UCS4 && unit > STRAY_BYTE ? STRAY_BYTE : unit;
}

static inline uint32_t text_read(const posixre_text *text, size_t *position) {
    return text_read_as(text, position, text->encoding);
}

/* The start of the character before `position`, which is not 0. */
static ALWAYS_INLINE size_t text_previous_as(const posixre_text *text, size_t position,
                                             posixre_encoding encoding) {
    return encoding == POSIXRE_UTF8 ? utf8_start(text->data, text->length, position - 1)
                                    : position - 1;
}

/* The first position from `position` on that is not inside a character. */
static inline size_t text_boundary(const posixre_text *text, size_t position) {
    if (text->encoding == POSIXRE_UTF8) {
        while (position < text->length &&
               utf8_start(text->data, text->length, position) != position) {
            position++;
        }
    }
    return position;
}

/* The position one character on. From the end of the text, that is past the end. */
static inline size_t text_next(const posixre_text *text, size_t position) {
    return text_boundary(text, position + 1);
}

/* How many code units so many characters may take. */
static inline size_t most_units(const posixre_text *text, size_t count) {
    return text->encoding == POSIXRE_UTF8 ? smaller(count, SIZE_MAX / 4) * LONGEST_CHARACTER
                                          : count;
}

/* Moves forward over at most `*count` characters, not past `limit`, and leaves how many it was. */
static inline size_t text_advance(const posixre_text *text, size_t position, size_t limit,
                                  size_t *count) {
    size_t wanted = *count;
    if (text->encoding != POSIXRE_UTF8) {
        *count = smaller(wanted, limit - position);
        return position + *count;
    }
    for (*count = 0; *count < wanted && position < limit; ++*count) {
        text_read_as(text, &position, POSIXRE_UTF8);
    }
    return smaller(position, limit);
}

/* Moves back over `count` characters, and gives `floor` if that is later. */
static inline size_t text_retreat(const posixre_text *text, size_t position, size_t floor,
                                  size_t count) {
    if (text->encoding != POSIXRE_UTF8) {
        return larger(position - smaller(count, position), floor);
    }
    for (; count > 0 && position > floor; count--) {
        position = text_previous_as(text, position, POSIXRE_UTF8);
    }
    return larger(position, floor);
}

#endif

/* The part of sed's and awk's coded escapes that patterns and replacements share. Each function
 * reads from `*position`, which is past the escape's letter, and moves past the code. If there is
 * none, it gives END_OF_TEXT and does not move. */
#ifndef POSIXRE_TEXT_CODED_ESCAPES_H
#define POSIXRE_TEXT_CODED_ESCAPES_H

#include "text/encoding.h"

static inline uint32_t digit_value(uint32_t unit) {
    return is_digit(unit)          ? unit - '0'
           : is_ascii_letter(unit) ? (unit | 0x20) - 'a' + 10
                                   : END_OF_TEXT;
}

/* Up to two hexadecimal digits, or three of another base. The number may be over a byte. */
static inline uint32_t read_number_code(const posixre_text *text, size_t *position, uint32_t base) {
    size_t first = *position;
    size_t end = first + (base == 16 ? 2 : 3);
    uint32_t number = 0;
    for (; *position < end && digit_value(text_peek(text, *position)) < base; ++*position) {
        number = number * base + digit_value(text_peek(text, *position));
    }
    return *position > first ? number : END_OF_TEXT;
}

/* The X of \cX, where a backslash is doubled. */
static inline uint32_t read_control_code(const posixre_text *text, size_t *position) {
    uint32_t unit = text_peek(text, *position);
    if (unit >= ASCII_LIMIT || (unit == '\\' && text_peek(text, *position + 1) != '\\')) {
        return END_OF_TEXT;
    }
    *position += unit == '\\' ? 2 : 1;
    return ascii_capital(unit) ^ 0x40;
}

#endif

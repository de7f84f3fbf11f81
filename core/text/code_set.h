/* What POSIXRE_BYTES means in a locale. */
#ifndef POSIXRE_TEXT_CODE_SET_H
#define POSIXRE_TEXT_CODE_SET_H

#include "text/encoding.h"

typedef struct CodeSet {
    posixre_encoding encoding; /* LATIN1, UTF8, or BYTES for a code page */
    const uint32_t *page;      /* the character of each of the 256 bytes; ASCII maps to itself */
} CodeSet;

static inline posixre_text code_set_resolve(const CodeSet *code_set, const posixre_text *text) {
    return (posixre_text){text->data, text->length,
                          text->encoding == POSIXRE_BYTES ? code_set->encoding : text->encoding};
}

/* Whether, in resolved text, a code unit beyond ASCII may stand for a character within it. Some do
 * in ARMSCII-8. */
static inline bool may_hide_ascii(const posixre_text *text) {
    return text->encoding == POSIXRE_BYTES;
}

/* As text_read, on resolved text, with the code page applied. */
static inline uint32_t code_set_read(const CodeSet *code_set, const posixre_text *text,
                                     size_t *position) {
    uint32_t value = text_read(text, position);
    return text->encoding == POSIXRE_BYTES ? code_set->page[value] : value;
}

/* The same, within WITH_ENCODING. */
static ALWAYS_INLINE uint32_t code_set_read_as(const CodeSet *code_set, const posixre_text *text,
                                               size_t *position, posixre_encoding encoding) {
    uint32_t value = text_read_as(text, position, encoding);
    return encoding == POSIXRE_LATIN1 && text->encoding == POSIXRE_BYTES ? code_set->page[value]
                                                                         : value;
}

#endif

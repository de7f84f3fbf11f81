/* How the characters of a set look as bytes, in one encoding. */
#ifndef POSIXRE_ENGINES_PREFILTER_SPELLING_H
#define POSIXRE_ENGINES_PREFILTER_SPELLING_H

#include "text/character_set.h"
#include "text/code_set.h"

/* The bytes that can stand at one place of a string. */
typedef struct Column {
    uint16_t rows[16];    /* the byte b is there if rows[b / 16] has bit b % 16 */
    uint16_t lows, highs; /* the nibbles that occur */
} Column;

static inline void column_add(Column *column, uint32_t byte) {
    column->rows[byte / 16] |= (uint16_t)(1U << byte % 16);
    column->lows |= (uint16_t)(1U << byte % 16);
    column->highs |= (uint16_t)(1U << byte / 16);
}

/* Fills in a column for each byte of the set's characters that take `length` bytes, and returns
 * whether there is any. */
INTERNAL bool spell_set(Column *columns, size_t length, CharacterSet set, posixre_encoding encoding,
                        const CodeSet *code_set);

#endif

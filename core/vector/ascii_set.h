/* A set of code units in the form that a vector shuffle can test, 16 or 32 at a time. */
#ifndef POSIXRE_VECTOR_ASCII_SET_H
#define POSIXRE_VECTOR_ASCII_SET_H

#include "text/encoding.h"

typedef struct AsciiSet {
    uint8_t rows[16];  /* the unit u is a member if rows[u % 16] has bit u / 16 */
    bool beyond_ascii; /* every unit from 128 up is a member; otherwise none is */
} AsciiSet;

/* Adds the ASCII part of a range. */
static inline void ascii_set_add(AsciiSet *set, uint32_t first, uint32_t last) {
    for (uint32_t unit = first; unit <= last && unit < ASCII_LIMIT; unit++) {
        set->rows[unit % 16] |= (uint8_t)(1U << unit / 16);
    }
}

static inline bool ascii_set_has(const AsciiSet *set, uint32_t unit) {
    return unit < ASCII_LIMIT ? set->rows[unit % 16] >> unit / 16 & 1 : set->beyond_ascii;
}

#endif

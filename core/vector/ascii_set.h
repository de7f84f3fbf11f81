/* A set of code units in the form that a vector shuffle can test, 16 to 64 at a time. */
#ifndef POSIXRE_VECTOR_ASCII_SET_H
#define POSIXRE_VECTOR_ASCII_SET_H

#include "text/encoding.h"

typedef struct AsciiSet {
    uint8_t rows[16];  /* the unit u is a member if rows[u % 16] has bit u / 16 */
    bool beyond_ascii; /* every unit from 128 up is a member; otherwise none is */
} AsciiSet;

/* A place passes if its unit is in the first set, or the unit at the offset is in the second. */
typedef struct AsciiPair {
    AsciiSet first, second;
    uint8_t offset;
} AsciiPair;

/* Adds the ASCII part of a range. */
static inline void ascii_set_add(AsciiSet *set, uint32_t first, uint32_t last) {
    static const uint8_t ones[48] = {[16] = 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    if (first == last && first < ASCII_LIMIT) {
        set->rows[first % 16] |= (uint8_t)(1U << first / 16);
        return;
    }
    /* For each high nibble, a window on those marks the rows from the first low nibble to the last.
     */
    for (uint32_t high = first / 16; high <= smaller(last, ASCII_LIMIT - 1) / 16; high++) {
        const uint8_t *from_first = ones + 16 - (high == first / 16 ? first % 16 : 0);
        const uint8_t *to_last = ones + 31 - (high == last / 16 ? last % 16 : 15);
        for (size_t half = 0; half < sizeof set->rows; half += sizeof(uint64_t)) {
            uint64_t words[3];
            memcpy(&words[0], set->rows + half, sizeof *words);
            memcpy(&words[1], from_first + half, sizeof *words);
            memcpy(&words[2], to_last + half, sizeof *words);
            words[0] |= (words[1] & words[2]) << high;
            memcpy(set->rows + half, &words[0], sizeof *words);
        }
    }
}

/* The units that end no line. */
static inline AsciiSet ascii_set_of_a_line(bool crlf) {
    AsciiSet set = {.beyond_ascii = true};
    memset(set.rows, 0xFF, sizeof set.rows);
    set.rows['\n'] = 0xFE;
    set.rows['\r'] = crlf ? 0xFE : 0xFF;
    return set;
}

static inline bool ascii_set_has(const AsciiSet *set, uint32_t unit) {
    return unit < ASCII_LIMIT ? set->rows[unit % 16] >> unit / 16 & 1 : set->beyond_ascii;
}

#endif

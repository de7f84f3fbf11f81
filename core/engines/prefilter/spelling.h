/* How the characters of a set look as bytes, in one encoding. */
#ifndef POSIXRE_ENGINES_PREFILTER_SPELLING_H
#define POSIXRE_ENGINES_PREFILTER_SPELLING_H

#include "text/character_set.h"
#include "text/code_set.h"

/* The bytes whose low and high nibbles are both among these. It may hold more than was put in. */
typedef struct Column {
    uint16_t lows, highs;
} Column;

/* The characters that take n + 1 bytes are in forms[n], whose first column is empty if none does.
 */
typedef struct Spelling {
    Column forms[LONGEST_CHARACTER][LONGEST_CHARACTER];
} Spelling;

INTERNAL void spell_set(Spelling *spelling, CharacterSet set, posixre_encoding encoding,
                        const CodeSet *code_set);

#endif

/* Sieves: sets of characters in a few words each, which all the members of a set share. */
#ifndef POSIXRE_SETS_SIEVES_H
#define POSIXRE_SETS_SIEVES_H

#include "sets/shelf.h"
#include "vector/ascii_set.h"

#define NO_SIEVE 0xFFFFU /* once there are too many to number */

/* A set of characters, or a few more. It is exact in ASCII, and has 64 bits that the others share.
 */
typedef struct Sieve {
    AsciiSet units;   /* `beyond_ascii` if it passes any of the others */
    bool has_gaps;    /* the set may lack some that it passes */
    uint8_t spare[2]; /* since padding could tell equal ones apart */
    uint32_t shared[2];
    Range others; /* they lie within this */
} Sieve;

typedef struct Sieves {
    Shelf shelf;
    uint32_t letters[ASCII_LIMIT]; /* the number of each, plus one; or 0 until it is needed */
} Sieves;

/* Both give the number of a sieve. They return false if memory runs out. */
INTERNAL bool sieve_of_set(Sieves *sieves, Pool *pool, const Tree *tree, uint32_t set,
                           uint32_t *number);
INTERNAL bool sieve_of_units(Sieves *sieves, Pool *pool, const AsciiSet *units, uint32_t *number);

static ALWAYS_INLINE const Sieve *sieve_numbered(const Sieves *sieves, uint32_t number) {
    return (const Sieve *)sieves->shelf.words.items + number;
}

static ALWAYS_INLINE bool sieve_passes(const Sieve *sieve, uint32_t character) {
    return character < ASCII_LIMIT
               ? ascii_set_has(&sieve->units, character)
               : sieve->shared[character / 32 % 2] >> character % 32 & 1 &&
                     character >= sieve->others.first && character <= sieve->others.last;
}

#endif

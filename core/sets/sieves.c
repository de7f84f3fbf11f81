#include "sets/sieves.h"

enum {
    SHARED_BITS = 64,
    SIEVE_WORDS = sizeof(Sieve) / sizeof(uint32_t)
};

static void pass_others(Sieve *sieve, Range range) {
    sieve->has_gaps = sieve->units.beyond_ascii;
    sieve->others = (Range){sieve->has_gaps ? sieve->others.first : range.first, range.last};
    sieve->units.beyond_ascii = true;
    size_t last = smaller(range.last, range.first + SHARED_BITS);
    for (uint32_t first = range.first; first <= last; first = (first | 31) + 1) {
        size_t spare = (first | 31) - smaller(first | 31, last);
        sieve->shared[first / 32 % 2] |= UINT32_MAX << first % 32 & UINT32_MAX >> spare;
    }
}

static void pass_all_others(Sieve *sieve) {
    sieve->shared[0] = sieve->shared[1] = UINT32_MAX;
    sieve->others = (Range){ASCII_LIMIT, UINT32_MAX};
    sieve->units.beyond_ascii = sieve->has_gaps = true;
}

static bool number_sieve(Sieves *sieves, Pool *pool, const Sieve *sieve, uint32_t *number) {
    uint32_t place = NO_SIEVE * SIEVE_WORDS;
    bool fits = sieves->shelf.record_count == NO_SIEVE ||
                shelf_put(&sieves->shelf, pool, sieve, sizeof *sieve, &place);
    *number = place / SIEVE_WORDS;
    return fits;
}

bool sieve_of_set(Sieves *sieves, Pool *pool, const Tree *tree, uint32_t set, uint32_t *number) {
    CharacterSet characters = tree_characters(tree, set);
    Unlisted unlisted = tree->sets.items[set].unlisted;
    bool is_listed = !unlisted.predicates && !unlisted.negated;
    const Range *only = is_listed && characters.count == 1 ? characters.ranges : NULL;
    bool is_letter = only && only->first == only->last && only->last < ASCII_LIMIT;
    if (is_letter && sieves->letters[only->last]) {
        *number = sieves->letters[only->last] - 1;
        return true;
    }
    Sieve sieve = {0};
    for (size_t index = 0; index < characters.count; index++) {
        Range range = characters.ranges[index];
        ascii_set_add(&sieve.units, range.first, range.last);
        if (range.last >= ASCII_LIMIT) {
            pass_others(&sieve, (Range){(uint32_t)larger(range.first, ASCII_LIMIT), range.last});
        }
    }
    if (!is_listed) {
        pass_all_others(&sieve);
    }
    bool fits = number_sieve(sieves, pool, &sieve, number);
    if (is_letter && fits) {
        sieves->letters[only->last] = *number + 1;
    }
    return fits;
}

bool sieve_of_units(Sieves *sieves, Pool *pool, const AsciiSet *units, uint32_t *number) {
    Sieve sieve = {.units = *units};
    if (units->beyond_ascii) {
        pass_all_others(&sieve);
    }
    return number_sieve(sieves, pool, &sieve, number);
}

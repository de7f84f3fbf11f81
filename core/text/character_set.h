/* Sets of characters as sorted ranges, and partitions of characters as orbits. */
#ifndef POSIXRE_TEXT_CHARACTER_SET_H
#define POSIXRE_TEXT_CHARACTER_SET_H

#include "base/pool.h"
#include "text/encoding.h"

typedef struct Range {
    uint32_t first, last;
} Range;

/* The ranges ascend, and no two overlap or touch. */
typedef struct CharacterSet {
    const Range *ranges;
    size_t count;
} CharacterSet;

/* Characters that belong together, such as K, k and the Kelvin sign, are linked in a cycle. The
 * links are sorted by `character`. One that has no link is alone. */
typedef struct Link {
    uint32_t character, next;
} Link;

typedef struct Orbits {
    const Link *links;
    size_t count;
} Orbits;

/* For qsort, of ranges or of links. */
INTERNAL int compare_leading_characters(const void *left, const void *right);

INTERNAL bool set_contains(CharacterSet set, uint32_t character);
INTERNAL uint32_t orbit_next(Orbits orbits, uint32_t character);
INTERNAL uint32_t orbit_least(Orbits orbits, uint32_t character);
INTERNAL bool same_orbit(Orbits orbits, uint32_t left, uint32_t right);

/* Collects ranges in any order. Running out of memory sets `failed`, to be checked once. */
typedef struct SetBuilder {
    Pool *pool;
    ARRAY(Range) ranges;
    bool untidy; /* some ranges may be out of order, or touch */
    bool failed;
} SetBuilder;

INTERNAL void set_add_range(SetBuilder *builder, uint32_t first, uint32_t last);
INTERNAL void set_add_set(SetBuilder *builder, CharacterSet set);
INTERNAL void set_add_part(SetBuilder *builder, CharacterSet set, Range part);
INTERNAL void set_add_orbit(SetBuilder *builder, Orbits orbits, uint32_t character);
/* Adds the orbit of every character so far. Returns how many links that took. */
INTERNAL size_t set_close_over(SetBuilder *builder, Orbits orbits);
INTERNAL void set_negate(SetBuilder *builder);
/* The set so far, valid until the builder next changes. */
INTERNAL CharacterSet set_finish(SetBuilder *builder);

static inline void set_add(SetBuilder *builder, uint32_t character) {
    set_add_range(builder, character, character);
}

#endif

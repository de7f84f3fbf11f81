/* Small records, of which equal ones are kept once. Rules are often made from a few templates. */
#ifndef POSIXRE_SETS_SHELF_H
#define POSIXRE_SETS_SHELF_H

#include "syntax/tree.h"

/* All zeros is an empty one. */
typedef struct Shelf {
    ARRAY(uint32_t) words;
    Slice *slots; /* open addressing */
    size_t slot_count, record_count;
} Shelf;

/* Leaves in `place` where the record begins among the words. Its size is a multiple of theirs, and
 * not 0. Returns false if memory runs out. */
INTERNAL bool shelf_put(Shelf *shelf, Pool *pool, const void *record, size_t size, uint32_t *place);

/* Gives back what only putting needed. */
static inline void shelf_close(Shelf *shelf, Pool *pool) {
    pool_release(pool, shelf->slots);
    shelf->slots = NULL;
}

#endif

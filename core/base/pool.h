/* All of the core's memory comes from pools. A pool remembers its blocks, so a handle is freed in
 * one call from whatever state a failure left it in, and its size is always known. */
#ifndef POSIXRE_BASE_POOL_H
#define POSIXRE_BASE_POOL_H

#include <stdbool.h>

#include "base/compiler.h"
#include "posixre.h"

typedef struct Pool {
    posixre_allocator allocator;
    union Allocation *blocks;
    size_t bytes;
} Pool;

/* An empty pool for use on the stack; `allocator` may be NULL. pool_clear ends it. */
INTERNAL Pool pool_make(const posixre_allocator *allocator);
INTERNAL void pool_clear(Pool *pool);

/* Allocates a zeroed handle whose first member is a Pool, which is made ready. */
INTERNAL void *handle_new(const posixre_allocator *allocator, size_t size);
/* Frees such a handle, and all that its pool holds. */
INTERNAL void handle_free(void *handle);

/* These return NULL if memory runs out or `count * size` overflows. */
INTERNAL void *pool_allocate(Pool *pool, size_t count, size_t size);
INTERNAL void *pool_zeroed(Pool *pool, size_t count, size_t size);
INTERNAL void *pool_copy(Pool *pool, const void *items, size_t count, size_t size);
INTERNAL void pool_release(Pool *pool, void *items);
/* Takes a block over from another pool with the same allocator. */
INTERNAL void pool_adopt(Pool *pool, Pool *owner, void *items);

/* A growing array. All zeros is an empty one. The macros give false if memory runs out. */
#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses): a type takes none */                   \
        size_t count, capacity;                                                                    \
    }

#define ARRAY_RESERVE(pool, array, extra)                                                          \
    ((array).capacity - (array).count >= (extra) ||                                                \
     ((array).items = pool_grow(pool, (array).items, &(array).capacity, (array).count, extra,      \
                                sizeof *(array).items),                                            \
      (array).capacity - (array).count >= (extra)))

#define ARRAY_PUSH(pool, array, item)                                                              \
    (ARRAY_RESERVE(pool, array, 1) && ((array).items[(array).count++] = (item), true))

/* Gives back the spare room, if it can. The items may move. */
#define ARRAY_TRIM(pool, array)                                                                    \
    ((array).items =                                                                               \
         pool_trim(pool, (array).items, &(array).capacity, (array).count, sizeof *(array).items))

INTERNAL void *pool_trim(Pool *pool, void *items, size_t *capacity, size_t count, size_t size);

/* Makes room for `extra` items after `count`. On failure, `items` and `capacity` are unchanged. */
INTERNAL void *pool_grow(Pool *pool, void *items, size_t *capacity, size_t count, size_t extra,
                         size_t size);

typedef ARRAY(uint32_t) Indices;

#endif

#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

/* Enough that most arrays never grow, and few enough for an allocator's quickest path. */
enum {
    FIRST_ARRAY_BYTES = 768
};

/* The header before each allocation. */
typedef union Allocation {
    struct {
        union Allocation *previous, *next;
        size_t bytes;
    };
    uint64_t alignment; /* nothing that the core stores needs more */
} Allocation;

static void *resize_with_libc(void *context, void *block, size_t size) {
    (void)context;
    if (size == 0) {
        free(block);
        return NULL;
    }
    return block ? realloc(block, size) : malloc(size);
}

Pool pool_make(const posixre_allocator *allocator) {
    return (Pool){.allocator =
                      allocator ? *allocator : (posixre_allocator){resize_with_libc, NULL}};
}

static void link_block(Pool *pool, Allocation *block) {
    block->previous = NULL;
    block->next = pool->blocks;
    if (block->next) {
        block->next->previous = block;
    }
    pool->blocks = block;
    pool->bytes += block->bytes;
}

static void unlink_block(Pool *pool, const Allocation *block) {
    *(block->previous ? &block->previous->next : &pool->blocks) = block->next;
    if (block->next) {
        block->next->previous = block->previous;
    }
    pool->bytes -= block->bytes;
}

static inline void *resize(Pool *pool, void *items, size_t count, size_t size) {
    /* Small factors cannot overflow, which spares nearly every call a division. */
    if ((count | size) > INT16_MAX && count > (PTRDIFF_MAX - sizeof(Allocation)) / size) {
        return NULL;
    }
    size_t bytes = sizeof(Allocation) + count * size;
    Allocation *old = items ? (Allocation *)items - 1 : NULL;
    if (old) {
        unlink_block(pool, old);
    }
    Allocation *block = pool->allocator.resize(pool->allocator.context, old, bytes);
    if (!block) {
        if (old) {
            link_block(pool, old);
        }
        return NULL;
    }
    block->bytes = bytes;
    link_block(pool, block);
    return block + 1;
}

void *pool_allocate(Pool *pool, size_t count, size_t size) {
    return resize(pool, NULL, count, size);
}

void *pool_zeroed(Pool *pool, size_t count, size_t size) {
    void *items = pool_allocate(pool, count, size);
    return items ? memset(items, 0, count * size) : NULL;
}

void *pool_copy(Pool *pool, const void *items, size_t count, size_t size) {
    void *copy = pool_allocate(pool, count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

void *pool_grow(Pool *pool, void *items, size_t *capacity, size_t count, size_t extra,
                size_t size) {
    if (extra > SIZE_MAX - count) {
        return items;
    }
    size_t wanted =
        larger(larger(count + extra, *capacity * 2), FIRST_ARRAY_BYTES / (unsigned)size);
    void *grown = resize(pool, items, wanted, size);
    if (!grown) {
        return items;
    }
    *capacity = wanted;
    return grown;
}

/* By copying, since a block that is cut in place leaves the allocator an odd piece to sort. */
void *pool_trim(Pool *pool, void *items, size_t *capacity, size_t count, size_t size) {
    void *trimmed = count > 0 && count < *capacity ? pool_copy(pool, items, count, size) : NULL;
    if (count > 0 && !trimmed) {
        return items;
    }
    pool_release(pool, items);
    *capacity = count;
    return trimmed;
}

void pool_release(Pool *pool, void *items) {
    if (items) {
        Allocation *block = (Allocation *)items - 1;
        unlink_block(pool, block);
        pool->allocator.resize(pool->allocator.context, block, 0);
    }
}

void pool_adopt(Pool *pool, Pool *owner, void *items) {
    unlink_block(owner, (Allocation *)items - 1);
    link_block(pool, (Allocation *)items - 1);
}

void pool_clear(Pool *pool) {
    for (Allocation *block = pool->blocks, *next = NULL; block; block = next) {
        next = block->next;
        pool->allocator.resize(pool->allocator.context, block, 0);
    }
    pool->blocks = NULL;
    pool->bytes = 0;
}

void *handle_new(const posixre_allocator *allocator, size_t size) {
    Pool pool = pool_make(allocator);
    Pool *handle = pool_zeroed(&pool, 1, size);
    if (handle) {
        *handle = pool;
    }
    return handle;
}

void handle_free(void *handle) {
    if (handle) {
        Pool pool = *(Pool *)handle; /* a copy, since the pool holds the handle itself */
        pool_clear(&pool);
    }
}

/* An allocator that keeps accounts, and can be told to fail. */
#ifndef TESTS_COUNTING_ALLOCATOR_H
#define TESTS_COUNTING_ALLOCATOR_H

#include <stddef.h>
#include <stdlib.h>

typedef struct Accounts {
    size_t bytes, most_bytes;
    long requests;
    long failing_request; /* counted from 1; 0 for none */
} Accounts;

typedef union SizeHeader {
    size_t size;
    max_align_t alignment;
} SizeHeader;

static inline void *resize_with_accounts(void *context, void *block, size_t size) {
    Accounts *accounts = context;
    SizeHeader *old = block ? (SizeHeader *)block - 1 : NULL;
    if (size > 0 && ++accounts->requests == accounts->failing_request) {
        return NULL;
    }
    accounts->bytes += size - (old ? old->size : 0);
    accounts->most_bytes =
        accounts->bytes > accounts->most_bytes ? accounts->bytes : accounts->most_bytes;
    if (size == 0) {
        free(old);
        return NULL;
    }
    SizeHeader *header = realloc(old, sizeof *header + size);
    if (!header) {
        abort();
    }
    header->size = size;
    return header + 1;
}

#endif

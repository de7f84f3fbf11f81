/* A pointer that threads may exchange. MSVC has no <stdatomic.h>, but has these as intrinsics. */
#ifndef POSIXRE_BASE_ATOMIC_H
#define POSIXRE_BASE_ATOMIC_H

#include <stdbool.h>
#include <stddef.h>

#ifdef _MSC_VER

#include <intrin.h>

typedef void *volatile SharedPointer;

static inline void *shared_read(SharedPointer *slot) {
    return _InterlockedCompareExchangePointer(slot, NULL, NULL);
}

static inline void *shared_take(SharedPointer *slot) {
    return _InterlockedExchangePointer(slot, NULL);
}

static inline bool shared_replace(SharedPointer *slot, void *expected, void *value) {
    return _InterlockedCompareExchangePointer(slot, value, expected) == expected;
}

#else

#include <stdatomic.h>

typedef _Atomic(void *) SharedPointer;

static inline void *shared_read(SharedPointer *slot) {
    return atomic_load_explicit(slot, memory_order_acquire);
}

/* Leaves NULL in its place. */
static inline void *shared_take(SharedPointer *slot) {
    return atomic_exchange(slot, NULL);
}

/* Stores `value` if the slot holds `expected`, and returns whether it did. */
static inline bool shared_replace(SharedPointer *slot, void *expected, void *value) {
    return atomic_compare_exchange_strong(slot, &expected, value);
}

#endif

#endif

/* Pointers and counts that threads share. MSVC has no <stdatomic.h>, but has these as intrinsics.
 */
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

typedef volatile long long SharedCount;

/* Returns what it held before. */
static inline size_t shared_add(SharedCount *count, size_t amount) {
    long long seen = 0;
    for (long long known = -1; seen != known;) {
        known = seen;
        seen = _InterlockedCompareExchange64(count, known + (long long)amount, known);
    }
    return (size_t)seen;
}

static inline size_t shared_count(const SharedCount *count) {
    return shared_add((SharedCount *)count, 0);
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

typedef _Atomic(size_t) SharedCount;

static inline size_t shared_add(SharedCount *count, size_t amount) {
    return atomic_fetch_add_explicit(count, amount, memory_order_relaxed);
}

static inline size_t shared_count(const SharedCount *count) {
    return atomic_load_explicit((SharedCount *)count, memory_order_relaxed);
}

#endif

#endif

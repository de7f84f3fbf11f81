/* The few compiler extensions in use, each with a plain C11 fallback. */
#ifndef POSIXRE_BASE_COMPILER_H
#define POSIXRE_BASE_COMPILER_H

#include <stddef.h>
#include <stdint.h>

/* INTERNAL marks a function that the core's files share. Shared data is declared INTERNAL_EXTERN
 * and defined INTERNAL_DATA. In posixre.c, which is what users build, all of it is static. */
#if !defined(POSIXRE_ONE_FILE)
#define INTERNAL
#define INTERNAL_EXTERN extern
#define INTERNAL_DATA
#elif defined(__GNUC__)
#define INTERNAL static __attribute__((unused))
#define INTERNAL_EXTERN static
#define INTERNAL_DATA static
#else
#define INTERNAL static
#define INTERNAL_EXTERN static
#define INTERNAL_DATA static
#endif

#if defined(__GNUC__)
/* A loop that takes an encoding is written once, and specialised by inlining it with a constant. */
#if defined(__OPTIMIZE__) && !defined(POSIXRE_INLINE_AT_WILL)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define ALWAYS_INLINE inline
#endif
/* Where a short function lay in a cache line changed its speed by a third, from build to build. */
#define NEVER_INLINE __attribute__((noinline, aligned(64)))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define PREFETCH(address) __builtin_prefetch(address)
#define UNROLLED _Pragma("GCC unroll 4")
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#else
#define ALWAYS_INLINE inline
#define NEVER_INLINE
#define LIKELY(condition) (condition)
#define UNLIKELY(condition) (condition)
#define PREFETCH(address) ((void)(address))
#define UNROLLED
#define PRINTF_LIKE(text, first)
#endif

/* For a shared function that is called for each match. */
#ifdef POSIXRE_ONE_FILE
#define INLINE_IN_ONE_FILE ALWAYS_INLINE
#else
#define INLINE_IN_ONE_FILE
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* The same value, as a copy of which the compiler knows nothing. */
static inline size_t opaque_copy(size_t value) {
#if defined(__GNUC__)
    __asm__("" : "+r"(value));
#endif
    return value;
}

/* The index of the lowest set bit. `bits` must not be 0. */
static inline unsigned lowest_bit(uint64_t bits) {
#if defined(__GNUC__)
    return (unsigned)__builtin_ctzll(bits);
#else
    unsigned index = 0;
    while (!(bits >> index & 1)) {
        index++;
    }
    return index;
#endif
}

/* The index of the highest set bit. `bits` must not be 0. */
static inline unsigned highest_bit(uint64_t bits) {
#if defined(__GNUC__)
    return 63 - (unsigned)__builtin_clzll(bits);
#else
    unsigned index = 63;
    while (!(bits >> index & 1)) {
        index--;
    }
    return index;
#endif
}

static inline unsigned count_bits(uint64_t bits) {
    bits -= bits >> 1 & UINT64_C(0x5555555555555555);
    bits = (bits & UINT64_C(0x3333333333333333)) + (bits >> 2 & UINT64_C(0x3333333333333333));
    bits = (bits + (bits >> 4)) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    return (unsigned)(bits * UINT64_C(0x0101010101010101) >> 56);
}

static inline size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

static inline size_t larger(size_t left, size_t right) {
    return left > right ? left : right;
}

/* One round of a multiplicative hash. The high bits are the good ones. */
static inline uint64_t hash_mix(uint64_t hash, uint64_t value) {
    return ((hash << 23 | hash >> 41) ^ value) * UINT64_C(0x9E3779B97F4A7C15);
}

#endif

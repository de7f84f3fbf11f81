/* The first sixteen bytes of a run, tested in line. Most runs are a word or a field, and calling a
 * kernel would cost more than reading them. */
#ifndef POSIXRE_VECTOR_SHORT_RUN_H
#define POSIXRE_VECTOR_SHORT_RUN_H

#include "vector/kernels.h"

#if defined(HAVE_X86_VECTORS) && defined(__SSE2__)
#include <emmintrin.h>
#elif defined(HAVE_NEON)
#include <arm_neon.h>
#endif

enum {
    SHORT_RUN = 16
};

/* As below, but only within the sixteen bytes from `start` on. */
static ALWAYS_INLINE size_t short_run_within(const AsciiSet *set, const uint8_t *data, size_t start,
                                             size_t position) {
#if defined(HAVE_X86_VECTORS) && defined(__SSE2__)
    __m128i bytes = _mm_loadu_si128((const void *)(data + start));
    __m128i rows = _mm_loadu_si128((const void *)set->rows);
    __m128i bits = _mm_set_epi64x(0, (int64_t)UINT64_C(0x8040201008040201));
    /* In assembly, since the intrinsic would need SSSE3 for the whole of the calling function. */
    __asm__ volatile("pshufb %1, %0" : "+x"(rows) : "x"(bytes));
    __asm__ volatile("pshufb %1, %0"
                     : "+x"(bits)
                     : "x"(_mm_and_si128(_mm_srli_epi16(bytes, 4), _mm_set1_epi8(0x0F))));
    uint64_t outside =
        (uint32_t)_mm_movemask_epi8(_mm_cmpeq_epi8(_mm_and_si128(rows, bits), _mm_setzero_si128()));
    return lowest_bit((outside | 1U << SHORT_RUN) >> (position - start));
#elif defined(HAVE_NEON)
    uint8x16_t bytes = vld1q_u8(data + start);
    uint8x16_t bits = vcombine_u8(vcreate_u8(UINT64_C(0x8040201008040201)), vdup_n_u8(0));
    uint8x16_t inside = vtstq_u8(vqtbl1q_u8(vld1q_u8(set->rows), vandq_u8(bytes, vdupq_n_u8(0x0F))),
                                 vqtbl1q_u8(bits, vshrq_n_u8(bytes, 4)));
    /* Four bits for each lane, shifted in two steps since it may be by all 64. */
    uint64_t lanes =
        vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(inside), 4)), 0);
    uint64_t outside = ~(lanes >> 2 * (position - start) >> 2 * (position - start));
    return outside ? lowest_bit(outside) / 4 : SHORT_RUN;
#else
    size_t end = position;
    while (end < start + SHORT_RUN && data[end] < ASCII_LIMIT && ascii_set_has(set, data[end])) {
        end++;
    }
    return end - position;
#endif
}

/* How many of the bytes from `position` on are ASCII members of the set, up to SHORT_RUN. The text
 * is at least that long, and the kernels in use are not the portable ones. */
static ALWAYS_INLINE size_t short_run_length(const AsciiSet *set, const uint8_t *data,
                                             size_t position, size_t length) {
    return LIKELY(length - position >= SHORT_RUN)
               ? short_run_within(set, data, position, position)
               : short_run_within(set, data, length - SHORT_RUN, position);
}

#endif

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

/* Bit n is set if byte n is not an ASCII member of the set. */
static ALWAYS_INLINE uint32_t short_run_ends(const AsciiSet *set, const uint8_t *data) {
#if defined(HAVE_X86_VECTORS) && defined(__SSE2__)
    __m128i bytes = _mm_loadu_si128((const void *)data);
    __m128i rows = _mm_loadu_si128((const void *)set->rows);
    __m128i bits = _mm_set_epi64x(0, (int64_t)UINT64_C(0x8040201008040201));
    /* In assembly, since the intrinsic would need SSSE3 for the whole of the calling function. */
    __asm__ volatile("pshufb %1, %0" : "+x"(rows) : "x"(bytes));
    __asm__ volatile("pshufb %1, %0"
                     : "+x"(bits)
                     : "x"(_mm_and_si128(_mm_srli_epi16(bytes, 4), _mm_set1_epi8(0x0F))));
    return (uint32_t)_mm_movemask_epi8(
        _mm_cmpeq_epi8(_mm_and_si128(rows, bits), _mm_setzero_si128()));
#elif defined(HAVE_NEON)
    uint8x16_t bytes = vld1q_u8(data);
    uint8x16_t bits = vcombine_u8(vcreate_u8(UINT64_C(0x8040201008040201)), vdup_n_u8(0));
    uint8x16_t inside = vtstq_u8(vqtbl1q_u8(vld1q_u8(set->rows), vandq_u8(bytes, vdupq_n_u8(0x0F))),
                                 vqtbl1q_u8(bits, vshrq_n_u8(bytes, 4)));
    uint8x16_t outside =
        vbicq_u8(vreinterpretq_u8_u64(vdupq_n_u64(UINT64_C(0x8040201008040201))), inside);
    return vaddv_u8(vget_low_u8(outside)) | (uint32_t)vaddv_u8(vget_high_u8(outside)) << 8;
#else
    uint32_t outside = 0;
    for (unsigned lane = 0; lane < SHORT_RUN; lane++) {
        outside |= (uint32_t)(data[lane] >= ASCII_LIMIT || !ascii_set_has(set, data[lane])) << lane;
    }
    return outside;
#endif
}

/* Whether each of sixteen bytes has (byte | ignored) == value. */
static ALWAYS_INLINE bool short_text_passes(const uint8_t *data, const uint8_t *ignored,
                                            const uint8_t *values) {
#if defined(HAVE_X86_VECTORS) && defined(__SSE2__)
    __m128i bytes =
        _mm_or_si128(_mm_loadu_si128((const void *)data), _mm_loadu_si128((const void *)ignored));
    return _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_loadu_si128((const void *)values))) ==
           0xFFFF;
#else
    uint64_t words[3][2];
    memcpy(words[0], data, SHORT_RUN);
    memcpy(words[1], ignored, SHORT_RUN);
    memcpy(words[2], values, SHORT_RUN);
    return (words[0][0] | words[1][0]) == words[2][0] && (words[0][1] | words[1][1]) == words[2][1];
#endif
}

/* How many of the bytes from `position` on are ASCII members of the set, up to SHORT_RUN. The text
 * is at least that long, and the kernels in use are not the portable ones. */
static ALWAYS_INLINE size_t short_run_length(const AsciiSet *set, const uint8_t *data,
                                             size_t position, size_t length) {
    size_t start = smaller(position, length - SHORT_RUN);
    return lowest_bit((short_run_ends(set, data + start) | 1U << SHORT_RUN) >> (position - start));
}

#endif

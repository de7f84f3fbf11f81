/* The vector primitives for AVX-512. ssse3.c says what each one does. Its masked loads take the end
 * of a text in one instruction, which matters more on a line than its width does. */
#include "vector/kernels.h"

#ifdef HAVE_AVX512

#include <immintrin.h>

#define KERNELS widest_kernels
#include "vector/begin.inc"

typedef __m512i Vector;
#define WIDTH 64
#define TARGET __attribute__((target("avx512bw,bmi,bmi2")))
#define NARROWER wide_kernels
#define PRIMITIVE TARGET static ALWAYS_INLINE

PRIMITIVE Vector load(const void *bytes) {
    return _mm512_loadu_si512(bytes);
}

PRIMITIVE Vector pack_words(Vector first, Vector second) {
    Vector most = _mm512_set1_epi16(0xFF);
    return _mm512_packus_epi16(_mm512_min_epu16(first, most), _mm512_min_epu16(second, most));
}

PRIMITIVE Vector load_units(const void *data, size_t position, posixre_encoding encoding) {
    const uint8_t *bytes = (const uint8_t *)data + (position << unit_shift(encoding));
    /* Packing works on each quarter of a vector apart, and the permutations undo that. */
    if (encoding == POSIXRE_UCS2) {
        return _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7),
                                        pack_words(load(bytes), load(bytes + WIDTH)));
    }
    if (encoding == POSIXRE_UCS4) {
        Vector packed =
            pack_words(_mm512_packs_epi32(load(bytes), load(bytes + WIDTH)),
                       _mm512_packs_epi32(load(bytes + 2 * WIDTH), load(bytes + 3 * WIDTH)));
        return _mm512_permutexvar_epi32(
            _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15), packed);
    }
    return load(bytes);
}

#define CAN_LOAD_NEAR_END(data, length) ((length) > 0) /* an empty text may be NULL */
PRIMITIVE Vector load_near_end(const uint8_t *data, size_t position, size_t length) {
    size_t start = smaller(position, length);
    return _mm512_maskz_loadu_epi8(_bzhi_u64(~UINT64_C(0), (unsigned)(length - start)),
                                   data + start);
}

PRIMITIVE Vector load_table(const uint8_t *table) {
    return _mm512_broadcast_i32x4(_mm_loadu_si128((const void *)table));
}

PRIMITIVE Vector splat(uint8_t byte) {
    return _mm512_set1_epi8((char)byte);
}

PRIMITIVE Vector both(Vector left, Vector right) {
    return _mm512_and_si512(left, right);
}

PRIMITIVE Vector lesser(Vector left, Vector right) {
    return _mm512_min_epu8(left, right);
}

PRIMITIVE Vector minus(Vector left, Vector right) {
    return _mm512_sub_epi8(left, right);
}

PRIMITIVE Vector differing(Vector left, Vector right) {
    return _mm512_xor_si512(left, right);
}

PRIMITIVE Vector either(Vector left, Vector right) {
    return _mm512_or_si512(left, right);
}

PRIMITIVE Vector equal(Vector left, Vector right) {
    return _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(left, right));
}

PRIMITIVE Vector look_up(Vector table, Vector nibbles) {
    return _mm512_shuffle_epi8(table, nibbles);
}

PRIMITIVE Vector high_nibbles(Vector bytes) {
    return both(_mm512_srli_epi16(bytes, 4), splat(0x0F));
}

PRIMITIVE uint64_t top_bits(Vector bytes) {
    return _mm512_movepi8_mask(bytes);
}

PRIMITIVE uint64_t zero_lanes(Vector bytes) {
    return _mm512_testn_epi8_mask(bytes, bytes);
}

#include "vector/loops.inc"

#include "vector/end.inc"

#endif

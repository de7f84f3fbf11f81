/* The vector primitives for SSSE3: for short texts, and for processors without AVX2. */
#include "vector/kernels.h"

#ifdef HAVE_X86_VECTORS

#include <immintrin.h>

#define KERNELS narrow_kernels
#include "vector/begin.inc"

typedef __m128i Vector;
#define WIDTH 16
#define TARGET __attribute__((target("ssse3")))
#define NARROWER portable_kernels
#define PRIMITIVE TARGET static ALWAYS_INLINE

PRIMITIVE Vector load(const void *bytes) {
    return _mm_loadu_si128(bytes);
}

/* Narrows unsigned 16-bit lanes to bytes, with 255 for whatever is larger. */
PRIMITIVE Vector pack_words(Vector first, Vector second) {
    Vector most = _mm_set1_epi16(0xFF);
    return _mm_packus_epi16(_mm_sub_epi16(first, _mm_subs_epu16(first, most)),
                            _mm_sub_epi16(second, _mm_subs_epu16(second, most)));
}

/* WIDTH code units, a byte each. One that is not ASCII becomes some byte that is not. */
PRIMITIVE Vector load_units(const void *data, size_t position, posixre_encoding encoding) {
    const uint8_t *bytes = (const uint8_t *)data + (position << unit_shift(encoding));
    if (encoding == POSIXRE_UCS2) {
        return pack_words(load(bytes), load(bytes + WIDTH));
    }
    if (encoding == POSIXRE_UCS4) {
        return pack_words(_mm_packs_epi32(load(bytes), load(bytes + WIDTH)),
                          _mm_packs_epi32(load(bytes + 2 * WIDTH), load(bytes + 3 * WIDTH)));
    }
    return load(bytes);
}

/* Sixteen bytes, in the form that look_up takes. */
PRIMITIVE Vector load_table(const uint8_t *table) {
    return load(table);
}

PRIMITIVE Vector splat(uint8_t byte) {
    return _mm_set1_epi8((char)byte);
}

PRIMITIVE Vector both(Vector left, Vector right) {
    return _mm_and_si128(left, right);
}

PRIMITIVE Vector lesser(Vector left, Vector right) {
    return _mm_min_epu8(left, right);
}

PRIMITIVE Vector minus(Vector left, Vector right) {
    return _mm_sub_epi8(left, right);
}

PRIMITIVE Vector differing(Vector left, Vector right) {
    return _mm_xor_si128(left, right);
}

PRIMITIVE Vector either(Vector left, Vector right) {
    return _mm_or_si128(left, right);
}

/* All ones in the lanes that are equal. */
PRIMITIVE Vector equal(Vector left, Vector right) {
    return _mm_cmpeq_epi8(left, right);
}

/* table[nibble], in each lane. */
PRIMITIVE Vector look_up(Vector table, Vector nibbles) {
    return _mm_shuffle_epi8(table, nibbles);
}

PRIMITIVE Vector high_nibbles(Vector bytes) {
    return both(_mm_srli_epi16(bytes, 4), splat(0x0F));
}

/* The top bit of lane n, as bit n. */
PRIMITIVE uint64_t top_bits(Vector bytes) {
    return (uint32_t)_mm_movemask_epi8(bytes);
}

/* Bit n is set if lane n is 0. */
PRIMITIVE uint64_t zero_lanes(Vector bytes) {
    return top_bits(equal(bytes, splat(0)));
}

#include "vector/loops.inc"

#include "vector/end.inc"

#endif

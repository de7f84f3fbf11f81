/* The vector primitives for AVX2. ssse3.c says what each one does. */
#include "vector/kernels.h"

#ifdef HAVE_X86_VECTORS

#include <immintrin.h>

#define KERNELS wide_kernels
#include "vector/begin.inc"

typedef __m256i Vector;
#define WIDTH 32
#define TARGET __attribute__((target("avx2")))
#define NARROWER narrow_kernels
#define PRIMITIVE TARGET static ALWAYS_INLINE

PRIMITIVE Vector load(const void *bytes) {
    return _mm256_loadu_si256(bytes);
}

PRIMITIVE Vector pack_words(Vector first, Vector second) {
    Vector most = _mm256_set1_epi16(0xFF);
    return _mm256_packus_epi16(_mm256_min_epu16(first, most), _mm256_min_epu16(second, most));
}

PRIMITIVE Vector load_units(const void *data, size_t position, posixre_encoding encoding) {
    const uint8_t *bytes = (const uint8_t *)data + (position << unit_shift(encoding));
    /* Packing works on each half of a vector apart, and the permutations undo that. */
    if (encoding == POSIXRE_UCS2) {
        return _mm256_permute4x64_epi64(pack_words(load(bytes), load(bytes + WIDTH)), 0xD8);
    }
    if (encoding == POSIXRE_UCS4) {
        Vector packed =
            pack_words(_mm256_packs_epi32(load(bytes), load(bytes + WIDTH)),
                       _mm256_packs_epi32(load(bytes + 2 * WIDTH), load(bytes + 3 * WIDTH)));
        return _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    }
    return load(bytes);
}

/* A masked load reads no lane that is masked out, but its lanes are words. The last few bytes come
 * from the text's last word. Emulators may fault on those lanes even so, and processors may stall,
 * so they must not reach another page. */
#define CAN_LOAD_NEAR_END(data, length)                                                            \
    ((length) >= 4 && ((uintptr_t)(data) + (length) + 4095) % 4096 < 4096 - WIDTH)
PRIMITIVE Vector load_near_end(const uint8_t *data, size_t position, size_t length) {
    uint32_t last = 0;
    memcpy(&last, data + length - sizeof last, sizeof last);
    size_t start = smaller(position, length);
    Vector lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    Vector words = _mm256_set1_epi32((int)((length - start) / 4));
    Vector rest = _mm256_set1_epi32((int)((uint64_t)last >> (32 - (length - start) % 4 * 8)));
    return _mm256_or_si256(
        _mm256_maskload_epi32((const void *)(data + start), _mm256_cmpgt_epi32(words, lanes)),
        _mm256_and_si256(rest, _mm256_cmpeq_epi32(words, lanes)));
}

PRIMITIVE Vector load_table(const uint8_t *table) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table));
}

PRIMITIVE Vector splat(uint8_t byte) {
    return _mm256_set1_epi8((char)byte);
}

PRIMITIVE Vector both(Vector left, Vector right) {
    return _mm256_and_si256(left, right);
}

PRIMITIVE Vector lesser(Vector left, Vector right) {
    return _mm256_min_epu8(left, right);
}

PRIMITIVE Vector minus(Vector left, Vector right) {
    return _mm256_sub_epi8(left, right);
}

PRIMITIVE Vector differing(Vector left, Vector right) {
    return _mm256_xor_si256(left, right);
}

PRIMITIVE Vector either(Vector left, Vector right) {
    return _mm256_or_si256(left, right);
}

PRIMITIVE Vector equal(Vector left, Vector right) {
    return _mm256_cmpeq_epi8(left, right);
}

PRIMITIVE Vector look_up(Vector table, Vector nibbles) {
    return _mm256_shuffle_epi8(table, nibbles);
}

PRIMITIVE Vector high_nibbles(Vector bytes) {
    return both(_mm256_srli_epi16(bytes, 4), splat(0x0F));
}

PRIMITIVE uint64_t top_bits(Vector bytes) {
    return (uint32_t)_mm256_movemask_epi8(bytes);
}

PRIMITIVE uint64_t zero_lanes(Vector bytes) {
    return top_bits(equal(bytes, splat(0)));
}

#include "vector/loops.inc"

#include "vector/end.inc"

#endif

/* The vector primitives for NEON on 64-bit ARM. ssse3.c says what each one does. */
#include "vector/kernels.h"

#ifdef HAVE_NEON

#include <arm_neon.h>

#define KERNELS narrow_kernels
#include "vector/begin.inc"

typedef uint8x16_t Vector;
#define WIDTH 16
#define TARGET
#define NARROWER portable_kernels
#define PRIMITIVE static ALWAYS_INLINE

PRIMITIVE Vector load(const void *bytes) {
    return vld1q_u8(bytes);
}

PRIMITIVE uint16x8_t load_ucs4(const uint32_t *units) {
    return vcombine_u16(vqmovn_u32(vld1q_u32(units)), vqmovn_u32(vld1q_u32(units + 4)));
}

PRIMITIVE Vector load_units(const void *data, size_t position, posixre_encoding encoding) {
    if (encoding == POSIXRE_UCS2) {
        const uint16_t *units = (const uint16_t *)data + position;
        return vcombine_u8(vqmovn_u16(vld1q_u16(units)), vqmovn_u16(vld1q_u16(units + 8)));
    }
    if (encoding == POSIXRE_UCS4) {
        const uint32_t *units = (const uint32_t *)data + position;
        return vcombine_u8(vqmovn_u16(load_ucs4(units)), vqmovn_u16(load_ucs4(units + 8)));
    }
    return load((const uint8_t *)data + position);
}

PRIMITIVE Vector load_table(const uint8_t *table) {
    return load(table);
}

PRIMITIVE Vector splat(uint8_t byte) {
    return vdupq_n_u8(byte);
}

PRIMITIVE Vector both(Vector left, Vector right) {
    return vandq_u8(left, right);
}

PRIMITIVE Vector lesser(Vector left, Vector right) {
    return vminq_u8(left, right);
}

PRIMITIVE Vector minus(Vector left, Vector right) {
    return vsubq_u8(left, right);
}

PRIMITIVE Vector differing(Vector left, Vector right) {
    return veorq_u8(left, right);
}

PRIMITIVE Vector either(Vector left, Vector right) {
    return vorrq_u8(left, right);
}

PRIMITIVE Vector equal(Vector left, Vector right) {
    return vceqq_u8(left, right);
}

PRIMITIVE Vector look_up(Vector table, Vector nibbles) {
    return vqtbl1q_u8(table, nibbles);
}

PRIMITIVE Vector high_nibbles(Vector bytes) {
    return vshrq_n_u8(bytes, 4);
}

/* NEON has no such instruction: move each top bit to its lane's place, and add up each half. */
PRIMITIVE uint64_t top_bits(Vector bytes) {
    static const int8_t places[WIDTH] = {0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7};
    Vector bits = vshlq_u8(vshrq_n_u8(bytes, 7), vld1q_s8(places));
    return vaddv_u8(vget_low_u8(bits)) | (uint64_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

PRIMITIVE uint64_t zero_lanes(Vector bytes) {
    return top_bits(equal(bytes, splat(0)));
}

#include "vector/loops.inc"

#include "vector/end.inc"

#endif

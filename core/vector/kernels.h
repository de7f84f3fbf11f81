/* The loops that read text a vector at a time. None reads a byte outside the text it is given.
 *
 * loops.inc has them once, for any vector width; each file for a processor supplies a dozen
 * primitives and includes it. portable.c has the same loops in plain C. */
#ifndef POSIXRE_VECTOR_KERNELS_H
#define POSIXRE_VECTOR_KERNELS_H

#include "vector/ascii_set.h"

#if defined(__GNUC__) && (defined(__x86_64__) || defined(__i386__))
#define HAVE_X86_VECTORS 1
#elif defined(__GNUC__) && defined(__aarch64__) && defined(__ARM_NEON) && !defined(__AARCH64EB__)
#define HAVE_NEON 1
#endif
#if defined(HAVE_X86_VECTORS) && defined(__x86_64__)
#define HAVE_AVX512 1
#endif

enum {
    MOST_PROBES = 4,
    BUCKET_COUNT = 8,
    BLOCK_UNITS = 64,
    UNIT_SHIFTS = 3
};

/* A test of the byte at some offset from a candidate. It passes the bits low[byte % 16] & high[byte
 * / 16]. */
typedef struct Probe {
    uint8_t low[16], high[16];
    uint32_t offset;
    uint8_t ignored, value; /* where it can be put so: (byte | ignored) == value */
} Probe;

/* When a position is a candidate. */
typedef enum ProbeKind {
    PROBE_BY_VALUE,  /* every probe finds its value: with two, this is the rare-pair search */
    PROBE_BY_SET,    /* every probe passes some bit, which lets each test any set exactly */
    PROBE_BY_BUCKET, /* all pass the same bit, which stands for some of the strings sought: Teddy */
    PROBE_KINDS
} ProbeKind;

/* It works on bytes, in any encoding. */
typedef struct Fingerprint {
    Probe probes[MOST_PROBES];
    unsigned probe_count;
    ProbeKind kind;
    size_t length;    /* every string sought has at least this many bytes */
    uint64_t aligned; /* the bits of a block that are at the start of a code unit */
} Fingerprint;

/* Tests one place, which has room for the fingerprint. */
static inline bool is_candidate(const Fingerprint *fingerprint, const uint8_t *bytes) {
    unsigned buckets = 0xFF;
    for (size_t index = 0; buckets && index < fingerprint->probe_count; index++) {
        const Probe *probe = &fingerprint->probes[index];
        uint8_t byte = bytes[probe->offset];
        unsigned passed = probe->low[byte % 16] & probe->high[byte / 16];
        buckets = fingerprint->kind == PROBE_BY_BUCKET ? buckets & passed : passed;
    }
    return buckets != 0;
}

/* Facts about the positions from `start` to `end`, one bit each. */
typedef struct Block {
    size_t start, end;
    uint64_t bits;
} Block;

/* The first block of bytes, from `position` on, that has candidates; else `bits` is 0. */
typedef void Finder(const Fingerprint *fingerprint, const uint8_t *data, size_t position,
                    size_t length, Block *block);

typedef struct Kernels {
    Finder *find[PROBE_KINDS][MOST_PROBES]; /* by the number of probes, less one */
    /* By unit_shift. The first unit from `position` on that is not in the set, or `length`. */
    size_t (*skip[UNIT_SHIFTS])(const AsciiSet *set, const void *data, size_t position,
                                size_t length);
    /* By unit_shift. The start of the units in the set that end at `position`, at least `floor`. */
    size_t (*skip_back[UNIT_SHIFTS])(const AsciiSet *set, const void *data, size_t position,
                                     size_t floor);
    /* Both again, for the places that pass. The units at the pair's offset from them are in the
     * text. */
    size_t (*skip_pairs[UNIT_SHIFTS])(const AsciiPair *pair, const void *data, size_t position,
                                      size_t limit);
    size_t (*skip_pairs_back[UNIT_SHIFTS])(const AsciiPair *pair, const void *data, size_t position,
                                           size_t floor);
    /* By unit_shift. Which of the `count` units, at most 64, are in the set, and which not ASCII.
     */
    uint64_t (*classify[UNIT_SHIFTS])(const AsciiSet *set, const void *data, size_t count,
                                      uint64_t *beyond_ascii);
    /* By unit_shift. How many LFs there are from `position` on; with `crlf`, and CRs before no LF.
     */
    size_t (*count_ends[UNIT_SHIFTS])(const void *data, size_t position, size_t length, bool crlf);
} Kernels;

static inline Finder *finder_for(const Kernels *kernels, const Fingerprint *fingerprint) {
    return kernels->find[fingerprint->kind][fingerprint->probe_count - 1];
}

INTERNAL_EXTERN const Kernels portable_kernels;
#if defined(HAVE_X86_VECTORS) || defined(HAVE_NEON)
INTERNAL_EXTERN const Kernels narrow_kernels; /* SSSE3 or NEON */
#endif
#ifdef HAVE_X86_VECTORS
INTERNAL_EXTERN const Kernels wide_kernels; /* AVX2 */
#endif
#ifdef HAVE_AVX512
INTERNAL_EXTERN const Kernels widest_kernels;
#endif

/* The best kernels that this processor can run, with vectors of at most `widest` bytes. */
INTERNAL const Kernels *kernels_choose(unsigned widest);

#endif

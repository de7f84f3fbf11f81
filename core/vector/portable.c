/* The kernels in plain C. */
#include "vector/kernels.h"

#define KERNELS portable_kernels
#include "vector/begin.inc"

static void find_candidates(const Fingerprint *fingerprint, const uint8_t *data, size_t position,
                            size_t length, Block *block, ProbeKind kind, unsigned count) {
    (void)kind, (void)count;
    const Probe *rarest = &fingerprint->probes[0];
    size_t start = position;
    for (; position + fingerprint->length <= length; position++) {
        /* The C library's search for one byte is fast everywhere, once it is under way. */
        size_t places = length - fingerprint->length + 1 - position;
        if (fingerprint->kind == PROBE_BY_VALUE && !rarest->ignored && places >= 16) {
            const uint8_t *found = memchr(data + position + rarest->offset, rarest->value, places);
            if (!found) {
                break;
            }
            position = (size_t)(found - data) - rarest->offset;
        }
        if (is_candidate(fingerprint, data + position) &&
            fingerprint->aligned >> (position - start) % BLOCK_UNITS & 1) {
            *block = (Block){position, position + 1, 1};
            return;
        }
    }
    *block = (Block){length, length, 0};
}

static ALWAYS_INLINE size_t skip_as(const AsciiSet *set, const void *data, size_t position,
                                    size_t length, posixre_encoding encoding) {
    while (position < length && ascii_set_has(set, unit_at(data, position, encoding))) {
        position++;
    }
    return position;
}

static ALWAYS_INLINE size_t skip_back_as(const AsciiSet *set, const void *data, size_t position,
                                         size_t floor, posixre_encoding encoding) {
    while (position > floor && ascii_set_has(set, unit_at(data, position - 1, encoding))) {
        position--;
    }
    return position;
}

static ALWAYS_INLINE bool pair_passes(const AsciiPair *pair, const void *data, size_t place,
                                      posixre_encoding encoding) {
    return ascii_set_has(&pair->first, unit_at(data, place, encoding)) ||
           ascii_set_has(&pair->second, unit_at(data, place + pair->offset, encoding));
}

static ALWAYS_INLINE size_t skip_pairs_as(const AsciiPair *pair, const void *data, size_t position,
                                          size_t limit, posixre_encoding encoding) {
    while (position < limit && pair_passes(pair, data, position, encoding)) {
        position++;
    }
    return position;
}

static ALWAYS_INLINE size_t skip_pairs_back_as(const AsciiPair *pair, const void *data,
                                               size_t position, size_t floor,
                                               posixre_encoding encoding) {
    while (position > floor && pair_passes(pair, data, position - 1, encoding)) {
        position--;
    }
    return position;
}

static ALWAYS_INLINE uint64_t classify_as(const AsciiSet *set, const void *data, size_t count,
                                          uint64_t *beyond_ascii, posixre_encoding encoding) {
    uint64_t members = 0;
    uint64_t beyond = 0;
    for (size_t index = 0; index < count; index++) {
        uint32_t unit = unit_at(data, index, encoding);
        members |= (uint64_t)ascii_set_has(set, unit) << index;
        beyond |= (uint64_t)(unit >= ASCII_LIMIT) << index;
    }
    *beyond_ascii = beyond;
    return members;
}

static ALWAYS_INLINE size_t count_ends_as(const void *data, size_t position, size_t length,
                                          bool crlf, posixre_encoding encoding) {
    size_t count = 0;
    for (; position < length; position++) {
        uint32_t unit = unit_at(data, position, encoding);
        count += unit == '\n' ||
                 (crlf && unit == '\r' &&
                  (position + 1 == length || unit_at(data, position + 1, encoding) != '\n'));
    }
    return count;
}

#define TARGET
#include "vector/end.inc"

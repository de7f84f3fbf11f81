/* The kernels, for any vector width. The including file defines
 *
 *     Vector, WIDTH     the type, and its size in bytes
 *     TARGET            the attributes that a function needs to use it
 *     NARROWER          the kernels for text that is shorter than a vector
 *     the primitives    load, load_units, load_table, splat, both, either, equal, look_up,
 *                       high_nibbles, top_bits
 *
 * The last vector of a text is read flush with its end, overlapping the one before it. */

#define ALL_LANES ((UINT64_C(1) << WIDTH) - 1)

typedef struct LoadedProbe {
    Vector first, second; /* `ignored` and `value`, or the two tables */
    const uint8_t *bytes;
} LoadedProbe;

/* Lanes are all ones where a probe by value passes, and hold the buckets of a probe by table. */
TARGET static ALWAYS_INLINE Vector apply_probe(const LoadedProbe *probe, size_t position,
                                               bool by_value) {
    Vector bytes = load(probe->bytes + position);
    if (by_value) {
        return equal(either(bytes, probe->first), probe->second);
    }
    return both(look_up(probe->first, both(bytes, splat(0x0F))),
                look_up(probe->second, high_nibbles(bytes)));
}

TARGET static ALWAYS_INLINE Vector apply_probes(const LoadedProbe *probes, size_t position,
                                                unsigned count, bool by_value) {
    Vector passed = apply_probe(&probes[0], position, by_value);
    passed = count > 1 ? both(passed, apply_probe(&probes[1], position, by_value)) : passed;
    passed = count > 2 ? both(passed, apply_probe(&probes[2], position, by_value)) : passed;
    return count > 3 ? both(passed, apply_probe(&probes[3], position, by_value)) : passed;
}

TARGET static ALWAYS_INLINE uint64_t passing_lanes(Vector passed, bool by_value) {
    return by_value ? top_bits(passed) : top_bits(equal(passed, splat(0))) ^ ALL_LANES;
}

TARGET static ALWAYS_INLINE LoadedProbe load_probe(const Fingerprint *fingerprint, size_t index,
                                                   const uint8_t *data, bool by_value) {
    const Probe *probe = &fingerprint->probes[index];
    return (LoadedProbe){by_value ? splat(probe->ignored) : load_table(probe->low),
                         by_value ? splat(probe->value) : load_table(probe->high),
                         data + probe->offset};
}

/* `places` counts the positions that leave room for a string; it is at least WIDTH. */
TARGET static ALWAYS_INLINE Block find_with(const Fingerprint *fingerprint, const uint8_t *data,
                                            size_t position, size_t places, unsigned count,
                                            bool by_value) {
    const LoadedProbe probes[MOST_PROBES] = {
        load_probe(fingerprint, 0, data, by_value), load_probe(fingerprint, 1, data, by_value),
        load_probe(fingerprint, 2, data, by_value), load_probe(fingerprint, 3, data, by_value)};
    /* The first step is cut short, so that from then on the first probe's loads are aligned. */
    size_t misalignment = ((uintptr_t)probes[0].bytes + position) % WIDTH;
    size_t step = 2 * WIDTH - (fingerprint->aligned & 2 ? misalignment : misalignment / 4 * 4);
    for (; position + 2 * WIDTH <= places; position += step, step = 2 * WIDTH) {
        Vector first = apply_probes(probes, position, count, by_value);
        Vector second = apply_probes(probes, position + WIDTH, count, by_value);
        if (passing_lanes(either(first, second), by_value)) {
            uint64_t bits = passing_lanes(first, by_value) | passing_lanes(second, by_value)
                                                                 << WIDTH;
            if (bits & fingerprint->aligned) {
                return (Block){position, position + 2 * WIDTH, bits & fingerprint->aligned};
            }
        }
    }
    if (position >= places) {
        return (Block){position, position, 0};
    }
    /* Two vectors cover what is left. They overlap, and may be the same one. */
    size_t last = places - WIDTH;
    size_t first = smaller(position, last);
    uint64_t bits = passing_lanes(apply_probes(probes, first, count, by_value), by_value) |
                    passing_lanes(apply_probes(probes, last, count, by_value), by_value)
                        << (last - first);
    return (Block){position, places, bits >> (position - first) & fingerprint->aligned};
}

TARGET static void find_candidates(const Fingerprint *fingerprint, const uint8_t *data,
                                   size_t position, size_t length, Block *block) {
    if (length < fingerprint->length + WIDTH - 1) {
        NARROWER.find(fingerprint, data, position, length, block);
        return;
    }
    size_t places = length - fingerprint->length + 1;
    unsigned count = fingerprint->probe_count;
    if (fingerprint->by_value) {
        *block = count == 2   ? find_with(fingerprint, data, position, places, 2, true)
                 : count == 1 ? find_with(fingerprint, data, position, places, 1, true)
                 : count == 3 ? find_with(fingerprint, data, position, places, 3, true)
                              : find_with(fingerprint, data, position, places, 4, true);
    } else {
        *block = count == 2   ? find_with(fingerprint, data, position, places, 2, false)
                 : count == 1 ? find_with(fingerprint, data, position, places, 1, false)
                 : count == 3 ? find_with(fingerprint, data, position, places, 3, false)
                              : find_with(fingerprint, data, position, places, 4, false);
    }
}

/* The lanes whose unit is not in the set. */
TARGET static ALWAYS_INLINE uint64_t outsiders(const AsciiSet *set, Vector units) {
    static const uint8_t bit_of_nibble[16] = {1, 2, 4, 8, 16, 32, 64, 128};
    Vector row = look_up(load_table(set->rows), both(units, splat(0x0F)));
    Vector bit = look_up(load_table(bit_of_nibble), high_nibbles(units));
    uint64_t lanes = top_bits(equal(both(row, bit), splat(0)));
    return lanes & ~(top_bits(units) & (0 - (uint64_t)set->beyond_ascii));
}

TARGET static ALWAYS_INLINE size_t skip_as(const AsciiSet *set, const void *data, size_t position,
                                           size_t length, posixre_encoding encoding) {
    if (length < WIDTH) {
        return NARROWER.skip[unit_shift(encoding)](set, data, position, length);
    }
    size_t last = length - WIDTH;
    for (; position < last; position += WIDTH) {
        uint64_t lanes = outsiders(set, load_units(data, position, encoding));
        if (lanes) {
            return position + lowest_bit(lanes);
        }
    }
    uint64_t lanes = outsiders(set, load_units(data, last, encoding)) | UINT64_C(1) << WIDTH;
    return position + lowest_bit(lanes >> (position - last));
}

TARGET static ALWAYS_INLINE uint64_t classify_as(const AsciiSet *set, const void *data,
                                                 size_t count, uint64_t *beyond_ascii,
                                                 posixre_encoding encoding) {
    if (count < WIDTH) {
        return NARROWER.classify[unit_shift(encoding)](set, data, count, beyond_ascii);
    }
    uint64_t members = 0;
    uint64_t beyond = 0;
    for (size_t done = 0; done < count; done += WIDTH) {
        size_t start = smaller(done, count - WIDTH);
        Vector units = load_units(data, start, encoding);
        members |= (outsiders(set, units) ^ ALL_LANES) << start;
        beyond |= top_bits(units) << start;
    }
    *beyond_ascii = beyond;
    return members;
}

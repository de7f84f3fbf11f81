/* The kernels, for any vector width. The including file defines
 *
 *     Vector, WIDTH     the type, and its size in bytes
 *     TARGET            the attributes that a function needs to use it
 *     NARROWER          the kernels for text that is shorter than a vector
 *     the primitives    which ssse3.c describes
 *     load_near_end     optionally, with CAN_LOAD_NEAR_END: a better one than that below
 */

#define ALL_LANES (~UINT64_C(0) >> (BLOCK_UNITS - WIDTH))

#ifndef CAN_LOAD_NEAR_END
#define CAN_LOAD_NEAR_END(data, length) ((length) >= WIDTH)

/* The bytes from `position` on. Lanes past the text's end hold anything. */
TARGET static ALWAYS_INLINE Vector load_near_end(const uint8_t *data, size_t position,
                                                 size_t length) {
    static const uint8_t lanes[2 * WIDTH] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    size_t start = smaller(position, length - WIDTH);
    return look_up(load(data + start), load(lanes + smaller(position - start, WIDTH)));
}
#endif

typedef struct LoadedProbe {
    Vector first, second; /* `ignored` and `value`, or the two tables */
    size_t offset;
} LoadedProbe;

TARGET static ALWAYS_INLINE LoadedProbe load_probe(const Probe *probe, ProbeKind kind) {
    return kind == PROBE_BY_VALUE
               ? (LoadedProbe){splat(probe->ignored), splat(probe->value), probe->offset}
               : (LoadedProbe){load_table(probe->low), load_table(probe->high), probe->offset};
}

/* Lanes are 0 where a probe by value passes, and hold the bits that any other passes. `length` is 0
 * if a whole vector can be read. */
TARGET static ALWAYS_INLINE Vector apply_probe(const LoadedProbe *probe, const uint8_t *data,
                                               size_t position, size_t length, ProbeKind kind) {
    Vector bytes = length ? load_near_end(data, position + probe->offset, length)
                          : load(data + probe->offset + position);
    if (kind == PROBE_BY_VALUE) {
        return differing(either(bytes, probe->first), probe->second);
    }
    return both(look_up(probe->first, both(bytes, splat(0x0F))),
                look_up(probe->second, high_nibbles(bytes)));
}

TARGET static ALWAYS_INLINE Vector join_probe(Vector passed, const LoadedProbe *probe,
                                              const uint8_t *data, size_t position, size_t length,
                                              ProbeKind kind) {
    Vector own = apply_probe(probe, data, position, length, kind);
    return kind == PROBE_BY_VALUE ? either(passed, own)
           : kind == PROBE_BY_SET ? lesser(passed, own)
                                  : both(passed, own);
}

TARGET static ALWAYS_INLINE Vector apply_probes(const LoadedProbe *probes, const uint8_t *data,
                                                size_t position, size_t length, ProbeKind kind,
                                                unsigned count) {
    Vector passed = apply_probe(&probes[0], data, position, length, kind);
    passed = count > 1 ? join_probe(passed, &probes[1], data, position, length, kind) : passed;
    passed = count > 2 ? join_probe(passed, &probes[2], data, position, length, kind) : passed;
    return count > 3 ? join_probe(passed, &probes[3], data, position, length, kind) : passed;
}

TARGET static ALWAYS_INLINE uint64_t passing_lanes(Vector passed, ProbeKind kind) {
    return zero_lanes(passed) ^ (kind == PROBE_BY_VALUE ? 0 : ALL_LANES);
}

/* Gives the block the candidates of two vectors, up to `places`. If they are too many for its bits,
 * it gets only the first vector that has any. */
TARGET static ALWAYS_INLINE void fill_block(Block *block, size_t position, size_t places,
                                            uint64_t first, uint64_t second) {
    bool both_fit = 2 * WIDTH <= BLOCK_UNITS;
    bool skips_first = !both_fit & !first & (places - position > WIDTH);
    position += skips_first ? WIDTH : 0;
    uint64_t bits = both_fit ? first | second << WIDTH % BLOCK_UNITS : skips_first ? second : first;
    size_t count = smaller(places - position, smaller(2 * WIDTH, BLOCK_UNITS));
    *block = (Block){position, position + count, bits & ~UINT64_C(0) >> (BLOCK_UNITS - count)};
}

TARGET static ALWAYS_INLINE void find_candidates(const Fingerprint *fingerprint,
                                                 const uint8_t *data, size_t position,
                                                 size_t length, Block *block, ProbeKind kind,
                                                 unsigned count) {
    const LoadedProbe probes[MOST_PROBES] = {
        load_probe(&fingerprint->probes[0], kind), load_probe(&fingerprint->probes[1], kind),
        load_probe(&fingerprint->probes[2], kind), load_probe(&fingerprint->probes[3], kind)};
    /* The positions before this leave room for a string. */
    size_t places = length + 1 - smaller(fingerprint->length, length + 1);
    /* In a long text the first step is cut short, so that the first probe's later loads are
     * aligned. */
    size_t misalignment = places > position + 16 * WIDTH
                              ? ((uintptr_t)data + probes[0].offset + position) % WIDTH
                              : 0;
    uint64_t aligned = fingerprint->aligned;
    size_t step = 2 * WIDTH - (aligned & 2 ? misalignment : misalignment / 4 * 4);
    for (; position + 2 * WIDTH < places; position += step, step = 2 * WIDTH) {
        Vector first = apply_probes(probes, data, position, 0, kind, count);
        Vector second = apply_probes(probes, data, position + WIDTH, 0, kind, count);
        if (passing_lanes(kind == PROBE_BY_VALUE ? lesser(first, second) : either(first, second),
                          kind)) {
            fill_block(block, position, position + 2 * WIDTH, passing_lanes(first, kind) & aligned,
                       passing_lanes(second, kind) & aligned);
            if (block->bits) {
                return;
            }
        }
    }
    if (position >= places) {
        *block = (Block){position, position, 0};
        return;
    }
    if (UNLIKELY(!CAN_LOAD_NEAR_END(data, length))) {
        finder_for(&NARROWER, fingerprint)(fingerprint, data, position, length, block);
        return;
    }
    /* Two vectors cover what is left. Lines vary in length, so a branch on that would cost more. */
    Vector first = apply_probes(probes, data, position, length, kind, count);
    Vector second = apply_probes(probes, data, position + WIDTH, length, kind, count);
    fill_block(block, position, places, passing_lanes(first, kind) & aligned,
               passing_lanes(second, kind) & aligned);
}

/* The lanes whose unit is not in the set. */
TARGET static ALWAYS_INLINE uint64_t outsiders(const AsciiSet *set, Vector units) {
    static const uint8_t bit_of_nibble[16] = {1, 2, 4, 8, 16, 32, 64, 128};
    Vector row = look_up(load_table(set->rows), both(units, splat(0x0F)));
    Vector bit = look_up(load_table(bit_of_nibble), high_nibbles(units));
    uint64_t lanes = zero_lanes(both(row, bit));
    return lanes & ~(top_bits(units) & (0 - (uint64_t)set->beyond_ascii));
}

TARGET static ALWAYS_INLINE size_t skip_as(const AsciiSet *set, const void *data, size_t position,
                                           size_t length, posixre_encoding encoding) {
    if (length < WIDTH && (unit_shift(encoding) > 0 || !CAN_LOAD_NEAR_END(data, length))) {
        return NARROWER.skip[unit_shift(encoding)](set, data, position, length);
    }
    for (; position + WIDTH <= length; position += WIDTH) {
        uint64_t lanes = outsiders(set, load_units(data, position, encoding));
        if (lanes) {
            return position + lowest_bit(lanes);
        }
    }
    uint64_t lanes = length >= WIDTH ? outsiders(set, load_units(data, length - WIDTH, encoding)) >>
                                           1 >> (position + WIDTH - 1 - length)
                                     : outsiders(set, load_near_end(data, position, length));
    return position + lowest_bit(lanes | UINT64_C(1) << (length - position));
}

TARGET static ALWAYS_INLINE size_t skip_back_as(const AsciiSet *set, const void *data,
                                                size_t position, size_t floor,
                                                posixre_encoding encoding) {
    for (; position >= WIDTH && position > floor; position -= WIDTH) {
        uint64_t lanes = outsiders(set, load_units(data, position - WIDTH, encoding));
        if (lanes) {
            return larger(position - WIDTH + highest_bit(lanes) + 1, floor);
        }
    }
    if (position <= floor) {
        return floor;
    }
    if (unit_shift(encoding) > 0 || !CAN_LOAD_NEAR_END(data, position)) {
        return NARROWER.skip_back[unit_shift(encoding)](set, data, position, floor);
    }
    uint64_t lanes =
        outsiders(set, load_near_end(data, 0, position)) & ((UINT64_C(1) << position) - 1);
    return larger(highest_bit(lanes << 1 | 1), floor);
}

/* The lanes, from `start` on, whose places do not pass. */
TARGET static ALWAYS_INLINE uint64_t pair_stops(const AsciiPair *pair, const void *data,
                                                size_t start, posixre_encoding encoding) {
    return outsiders(&pair->first, load_units(data, start, encoding)) &
           outsiders(&pair->second, load_units(data, start + pair->offset, encoding));
}

/* The same for fewer than a vector of bytes, before `limit`. */
TARGET static ALWAYS_INLINE uint64_t last_pair_stops(const AsciiPair *pair, const void *data,
                                                     size_t start, size_t limit) {
    size_t length = limit + pair->offset;
    return outsiders(&pair->first, load_near_end(data, start, length)) &
           outsiders(&pair->second, load_near_end(data, start + pair->offset, length)) &
           ((UINT64_C(1) << (limit - start)) - 1);
}

TARGET static ALWAYS_INLINE size_t skip_pairs_as(const AsciiPair *pair, const void *data,
                                                 size_t position, size_t limit,
                                                 posixre_encoding encoding) {
    for (; position + WIDTH <= limit; position += WIDTH) {
        uint64_t lanes = pair_stops(pair, data, position, encoding);
        if (lanes) {
            return position + lowest_bit(lanes);
        }
    }
    if (unit_shift(encoding) > 0 || !CAN_LOAD_NEAR_END(data, limit + pair->offset)) {
        return NARROWER.skip_pairs[unit_shift(encoding)](pair, data, position, limit);
    }
    return position + lowest_bit(last_pair_stops(pair, data, position, limit) |
                                 UINT64_C(1) << (limit - position));
}

TARGET static ALWAYS_INLINE size_t skip_pairs_back_as(const AsciiPair *pair, const void *data,
                                                      size_t position, size_t floor,
                                                      posixre_encoding encoding) {
    for (; position >= WIDTH && position > floor; position -= WIDTH) {
        size_t start = position - WIDTH;
        uint64_t lanes = pair_stops(pair, data, start, encoding);
        if (lanes) {
            return larger(start + highest_bit(lanes) + 1, floor);
        }
    }
    if (position <= floor) {
        return floor;
    }
    if (unit_shift(encoding) > 0 || !CAN_LOAD_NEAR_END(data, position + pair->offset)) {
        return NARROWER.skip_pairs_back[unit_shift(encoding)](pair, data, position, floor);
    }
    return larger(highest_bit(last_pair_stops(pair, data, 0, position) << 1 | 1), floor);
}

TARGET static ALWAYS_INLINE uint64_t classify_as(const AsciiSet *set, const void *data,
                                                 size_t count, uint64_t *beyond_ascii,
                                                 posixre_encoding encoding) {
    if (count < WIDTH && unit_shift(encoding) == 0 && CAN_LOAD_NEAR_END(data, count)) {
        Vector units = load_near_end(data, 0, count);
        uint64_t lanes = (UINT64_C(1) << count) - 1;
        *beyond_ascii = top_bits(units) & lanes;
        return ~outsiders(set, units) & lanes;
    }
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

/* Each lane keeps a count of its own, and the lanes are added up before one can overflow. Most
 * texts have no CR, so a stretch is read for lone ones only once it is known to have some. */
TARGET static ALWAYS_INLINE size_t count_ends_as(const void *data, size_t position, size_t length,
                                                 bool crlf, posixre_encoding encoding) {
    /* Aligned loads are twice as quick in a long text. */
    size_t head = length - position > UINT8_MAX * WIDTH
                      ? ((0 - ((uintptr_t)data + (position << unit_shift(encoding)))) % WIDTH) >>
                            unit_shift(encoding)
                      : 0;
    size_t count = 0;
    /* A plain loop here would crash clang 14's vectoriser. A CRLF that the head cuts counts later.
     */
    if (head > 0) {
        count = NARROWER.count_ends[unit_shift(encoding)](data, position, position + head, crlf);
        position += head;
        count -= crlf && unit_at(data, position - 1, encoding) == '\r' &&
                 unit_at(data, position, encoding) == '\n';
    }
    while (position + 2 * WIDTH < length) {
        size_t limit = position + smaller(length - 2 * WIDTH - position, (UINT8_MAX - 1) * WIDTH);
        size_t start = position;
        Vector counts = splat(0), off_cr = splat(1);
        for (; position < limit; position += 2 * WIDTH) {
            Vector first = load_units(data, position, encoding);
            Vector second = load_units(data, position + WIDTH, encoding);
            Vector ends =
                minus(minus(splat(0), equal(first, splat('\n'))), equal(second, splat('\n')));
            counts = minus(counts, minus(splat(0), ends));
            off_cr = lesser(off_cr,
                            lesser(differing(first, splat('\r')), differing(second, splat('\r'))));
        }
        for (bool has_cr = crlf && zero_lanes(off_cr); has_cr && start < position; start += WIDTH) {
            Vector is_cr = equal(load_units(data, start, encoding), splat('\r'));
            Vector before_lf = equal(load_units(data, start + 1, encoding), splat('\n'));
            counts = minus(counts, both(is_cr, equal(before_lf, splat(0))));
        }
        uint8_t lanes[WIDTH];
        memcpy(lanes, &counts, sizeof lanes);
        for (size_t lane = 0; lane < WIDTH; lane++) {
            count += lanes[lane];
        }
    }
    return count + NARROWER.count_ends[unit_shift(encoding)](data, position, length, crlf);
}

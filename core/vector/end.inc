/* Ends a file of kernels: makes the table named KERNELS by specialising its loops. */

#define FOR_ENCODING(suffix, encoding)                                                             \
    TARGET static size_t OWN(skip_##suffix)(const AsciiSet *set, const void *data,                 \
                                            size_t position, size_t length) {                      \
        return skip_as(set, data, position, length, encoding);                                     \
    }                                                                                              \
    TARGET static size_t OWN(skip_back_##suffix)(const AsciiSet *set, const void *data,            \
                                                 size_t position, size_t floor) {                  \
        return skip_back_as(set, data, position, floor, encoding);                                 \
    }                                                                                              \
    TARGET static size_t OWN(skip_pairs_##suffix)(const AsciiPair *pair, const void *data,         \
                                                  size_t position, size_t limit) {                 \
        return skip_pairs_as(pair, data, position, limit, encoding);                               \
    }                                                                                              \
    TARGET static size_t OWN(skip_pairs_back_##suffix)(const AsciiPair *pair, const void *data,    \
                                                       size_t position, size_t floor) {            \
        return skip_pairs_back_as(pair, data, position, floor, encoding);                          \
    }                                                                                              \
    TARGET static uint64_t OWN(classify_##suffix)(const AsciiSet *set, const void *data,           \
                                                  size_t count, uint64_t *beyond_ascii) {          \
        return classify_as(set, data, count, beyond_ascii, encoding);                              \
    }                                                                                              \
    TARGET static size_t OWN(count_ends_##suffix)(const void *data, size_t position,               \
                                                  size_t length, bool crlf) {                      \
        return crlf ? count_ends_as(data, position, length, true, encoding)                        \
                    : count_ends_as(data, position, length, false, encoding);                      \
    }

#define FOR_PROBES(kind, count)                                                                    \
    TARGET static void OWN(find_##kind##_##count)(const Fingerprint *fingerprint,                  \
                                                  const uint8_t *data, size_t position,            \
                                                  size_t length, Block *block) {                   \
        find_candidates(fingerprint, data, position, length, block, PROBE_BY_##kind, count);       \
    }

/* clang-format off */
#define FOR_KIND(kind) \
    FOR_PROBES(kind, 1) FOR_PROBES(kind, 2) FOR_PROBES(kind, 3) FOR_PROBES(kind, 4)
#define BY_COUNT(name) {OWN(name##_1), OWN(name##_2), OWN(name##_3), OWN(name##_4)}
#define BY_ENCODING(name) {OWN(name##_bytes), OWN(name##_ucs2), OWN(name##_ucs4)}

FOR_ENCODING(bytes, POSIXRE_LATIN1)
FOR_ENCODING(ucs2, POSIXRE_UCS2)
FOR_ENCODING(ucs4, POSIXRE_UCS4)
FOR_KIND(VALUE)
FOR_KIND(SET)
FOR_KIND(BUCKET)

INTERNAL_DATA const Kernels KERNELS = {
    {BY_COUNT(find_VALUE), BY_COUNT(find_SET), BY_COUNT(find_BUCKET)},
    BY_ENCODING(skip), BY_ENCODING(skip_back), BY_ENCODING(skip_pairs), BY_ENCODING(skip_pairs_back),
    BY_ENCODING(classify), BY_ENCODING(count_ends)};
/* clang-format on */

#undef KERNELS
#undef WIDTH
#undef CAN_LOAD_NEAR_END
#undef TARGET
#undef NARROWER
#undef PRIMITIVE
#undef Vector
#undef LoadedProbe
#undef load
#undef pack_words
#undef load_units
#undef load_table
#undef splat
#undef both
#undef either
#undef minus
#undef equal
#undef differing
#undef zero_lanes
#undef fill_block
#undef pair_stops
#undef last_pair_stops
#undef skip_pairs_as
#undef skip_pairs_back_as
#undef look_up
#undef high_nibbles
#undef top_bits
#undef apply_probe
#undef apply_probes
#undef passing_lanes
#undef load_probe
#undef load_near_end
#undef lesser
#undef join_probe
#undef skip_back_as
#undef find_candidates
#undef outsiders
#undef skip_as
#undef classify_as
#undef count_ends_as

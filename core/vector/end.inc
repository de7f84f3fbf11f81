/* Ends a file of kernels: makes the table named KERNELS from its find_candidates, skip_as and
 * classify_as. */

#define SPECIALISE(suffix, encoding)                                                               \
    TARGET static size_t OWN(skip_##suffix)(const AsciiSet *set, const void *data,                 \
                                            size_t position, size_t length) {                      \
        return skip_as(set, data, position, length, encoding);                                     \
    }                                                                                              \
    TARGET static uint64_t OWN(classify_##suffix)(const AsciiSet *set, const void *data,           \
                                                  size_t count, uint64_t *beyond_ascii) {          \
        return classify_as(set, data, count, beyond_ascii, encoding);                              \
    }

SPECIALISE(bytes, POSIXRE_LATIN1)
SPECIALISE(ucs2, POSIXRE_UCS2)
SPECIALISE(ucs4, POSIXRE_UCS4)

INTERNAL_DATA const Kernels KERNELS = {
    find_candidates,
    {OWN(skip_bytes), OWN(skip_ucs2), OWN(skip_ucs4)},
    {OWN(classify_bytes), OWN(classify_ucs2), OWN(classify_ucs4)}};

#undef SPECIALISE
#undef KERNELS
#undef WIDTH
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
#undef equal
#undef look_up
#undef high_nibbles
#undef top_bits
#undef apply_probe
#undef apply_probes
#undef passing_lanes
#undef load_probe
#undef find_with
#undef find_candidates
#undef outsiders
#undef skip_as
#undef classify_as

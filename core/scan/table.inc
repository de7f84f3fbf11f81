/* Ends a file of kernels: makes the table named KERNELS from its find, skip_as and classify_as. */

#define SPECIALISE(suffix, encoding)                                                               \
    TARGET static size_t skip_##suffix(const AsciiSet *set, const void *data, size_t position,     \
                                       size_t length) {                                            \
        return skip_as(set, data, position, length, encoding);                                     \
    }                                                                                              \
    TARGET static uint64_t classify_##suffix(const AsciiSet *set, const void *data, size_t count,  \
                                             uint64_t *beyond_ascii) {                             \
        return classify_as(set, data, count, beyond_ascii, encoding);                              \
    }

SPECIALISE(bytes, POSIXRE_LATIN1)
SPECIALISE(ucs2, POSIXRE_UCS2)
SPECIALISE(ucs4, POSIXRE_UCS4)

const Kernels KERNELS = {
    find, {skip_bytes, skip_ucs2, skip_ucs4}, {classify_bytes, classify_ucs2, classify_ucs4}};

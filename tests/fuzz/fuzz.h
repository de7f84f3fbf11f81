/* What the fuzz targets share. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "units.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition)                                                                         \
    ((condition) ? (void)0 : (fprintf(stderr, "not so: %s\n", #condition), abort()))

/* A text in a heap block of its exact size. In a wide encoding, each byte gives one unit, and the
 * highest stand for surrogates and for values beyond Unicode. */
static inline posixre_text text_from(const uint8_t *data, size_t size, posixre_encoding encoding) {
    void *units = size ? malloc(size * unit_size(encoding)) : NULL;
    for (size_t index = 0; index < size; index++) {
        uint32_t unit =
            data[index] < 0xD0 ? data[index] : (uint32_t)data[index] << data[index] % 25;
        if (encoding == POSIXRE_UCS4) {
            ((uint32_t *)units)[index] = unit;
        } else if (encoding == POSIXRE_UCS2) {
            ((uint16_t *)units)[index] = (uint16_t)unit;
        } else {
            ((uint8_t *)units)[index] = data[index];
        }
    }
    return (posixre_text){units, size, encoding};
}

static inline void require_diagnostic(const posixre_diagnostic *error, posixre_status status,
                                      const posixre_text *source) {
    REQUIRE(error->status == status && error->position <= source->length);
    REQUIRE(error->message[0] && strlen(error->message) < sizeof error->message - 1);
}

#endif

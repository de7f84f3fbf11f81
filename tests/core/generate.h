/* Making expressions and subjects for the reference matcher, and writing them out for the core. */
#ifndef TESTS_GENERATE_H
#define TESTS_GENERATE_H

#include "reference.h"
#include "units.h"

/* Choices come from `bytes` while they last, which lets a fuzzer steer, and then from the seed. */
typedef struct Random {
    uint64_t seed;
    const uint8_t *bytes;
    size_t byte_count;
} Random;

int random_below(Random *random, int limit);

typedef struct Shape {
    int size;    /* about how many atoms */
    int longest; /* of the subject */
    bool references;
    bool printable;  /* only a, b, A and the dash */
    bool like_rules; /* long, with few choices, and with a subject that is made from the pattern */
    bool in_python;  /* in that dialect, with minimal repeats and groups that do not capture */
} Shape;

/* Returns the encoding that the symbols were drawn for. */
posixre_encoding generate_case(Random *random, Shape shape, Expression *expression,
                               Subject *subject);

enum {
    SOURCE_CAPACITY = 8192
};

/* An ERE of the gnu or python dialect, in UTF-8, terminated. Returns its length. */
size_t write_expression(const Expression *expression, char source[SOURCE_CAPACITY]);

/* Writes one code point, and returns how many code units it took. */
size_t write_character(uint32_t code, posixre_encoding encoding, void *units, size_t position);

/* Gives the subject a heap block of its exact size, for the sanitizers, and each symbol's offset.
 */
posixre_text write_subject(const Subject *subject, posixre_encoding encoding, size_t *offsets);

#endif

/* Comparing the core with the reference matcher. A difference is printed, and gives false. */
#ifndef TESTS_COMPARE_H
#define TESTS_COMPARE_H

#include "generate.h"
#include "strategy/tuning.h"

typedef struct Tally {
    long searches, matches, given_up;
    long interpreted; /* cases with a match that left a deferred pattern so */
} Tally;

/* With `crowded`, the alphabet gets more classes than a mask has bits. */
posixre_pattern *compile_expression(const Expression *expression, bool crowded,
                                    unsigned private_flags);

/* Checks a search of each kind, and all successive matches, by each of the expression's matchers.
 */
bool compare_subject(const Expression *expression, posixre_matcher *const *matchers, size_t count,
                     const Subject *subject, posixre_encoding encoding, Tally *tally);

/* A random few of the shortcuts, and perhaps a tiny cache. */
Tuning random_tuning(Random *random);

/* Checks that every answer of a random set is what its members give one by one. */
bool compare_random_set(Random *random, Shape shape, Tally *tally);

/* Checks one random case with every shortcut on, with none, and with a random few. */
bool compare_random_case(Random *random, Shape shape, Tally *tally);

#endif

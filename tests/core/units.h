#ifndef TESTS_UNITS_H
#define TESTS_UNITS_H

#include "posixre.h"

/* In bytes. The tests have their own, so that a fault in the core's cannot hide. */
static inline size_t unit_size(posixre_encoding encoding) {
    return encoding == POSIXRE_UCS4 ? 4 : encoding == POSIXRE_UCS2 ? 2 : 1;
}

#endif

/* Whether a shortcut pays depends on the text, so each keeps an account: what it has saved of late,
 * less what it has wasted. One that runs out sits out some turns, and then gets a small advance.
 *
 * Amounts are in the time that the DFA takes to read one code unit. */
#ifndef POSIXRE_BASE_CREDIT_H
#define POSIXRE_BASE_CREDIT_H

#include <stdbool.h>

#include "base/compiler.h"

/* Below zero, it is the number of turns that are still to be sat out. */
typedef int32_t Credit;

enum {
    FULL_CREDIT = 512,
    CREDIT_ADVANCE = 128,
    TURNS_OUT = 512
};

#define NO_CREDIT INT32_MIN /* for a shortcut that is not worth trying */

/* A length of text as an amount. */
static inline int32_t credit_for(size_t units) {
    return (int32_t)smaller(units, FULL_CREDIT);
}

/* Accounts for one use, and returns whether any credit is left. */
static ALWAYS_INLINE bool credit_add(Credit *credit, int32_t gain) {
    int32_t sum = *credit + gain;
    *credit = (uint32_t)sum < FULL_CREDIT ? sum : sum < 0 ? -TURNS_OUT : FULL_CREDIT;
    return sum >= 0;
}

/* The same, where nothing was wasted. */
static ALWAYS_INLINE void credit_earn(Credit *credit, int32_t gain) {
    if (UNLIKELY(*credit < FULL_CREDIT)) {
        *credit += gain;
    }
}

/* Whether to use the shortcut this time. If not, that counts as a turn sat out. */
static ALWAYS_INLINE bool credit_allows(Credit *credit) {
    if (LIKELY(*credit >= 0)) {
        return true;
    }
    if (UNLIKELY(++*credit == 0)) {
        *credit = CREDIT_ADVANCE;
    }
    return false;
}

#endif

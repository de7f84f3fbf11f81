/* Whether a shortcut pays depends on the text, so each keeps an account: what it has saved of late,
 * less what it has wasted. One that runs out sits out some turns, and then gets a small advance.
 *
 * Amounts are in the time that the DFA takes to read one code unit. */
#ifndef POSIXRE_BASE_CREDIT_H
#define POSIXRE_BASE_CREDIT_H

#include <stdbool.h>

#include "base/compiler.h"

/* Below zero, it is what is still to be sat out: turns, unless its owner says otherwise. */
typedef int32_t Credit;

enum {
    FULL_CREDIT = 512,
    CREDIT_ADVANCE = 128,
    TURNS_OUT = 512
};

#define NO_CREDIT INT32_MIN /* for a shortcut that is not worth trying */

static inline Credit as_credit(uint64_t amount) {
    return amount < INT32_MAX ? (Credit)amount : INT32_MAX;
}

/* A length of text as an amount. */
static inline int32_t credit_for(size_t units) {
    return (int32_t)smaller(units, FULL_CREDIT);
}

/* Accounts for one use, and returns whether any credit is left. No more than `ceiling` is saved up,
 * and one that runs out owes `rest`, which is above 0. */
static ALWAYS_INLINE bool credit_settle(Credit *credit, int64_t gain, Credit ceiling, Credit rest) {
    int64_t sum = *credit + gain;
    *credit = (uint64_t)sum < (uint64_t)ceiling ? (Credit)sum : sum < 0 ? -rest : ceiling;
    return sum >= 0;
}

/* The same, for a shortcut that is used for each line or match. */
static ALWAYS_INLINE bool credit_add(Credit *credit, int32_t gain) {
    return credit_settle(credit, gain, FULL_CREDIT, TURNS_OUT);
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

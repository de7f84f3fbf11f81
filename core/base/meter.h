/* Counts a matcher's work, polls its owner now and then, and holds its first failure.
 *
 * The failure is sticky: after it, every charge returns false. So the engines report "nothing
 * found" and unwind, and only the outermost call asks why. */
#ifndef POSIXRE_BASE_METER_H
#define POSIXRE_BASE_METER_H

#include <stdbool.h>

#include "base/compiler.h"
#include "posixre.h"

/* A loop that charges once it is over reads no more than this at a go. */
enum {
    POLL_INTERVAL = 1 << 16
};

typedef struct Meter {
    uint64_t steps;
    /* For comparing two ways to search: the steps that took next to no time, less extra ones for
     * those that were slow; and those that will not be needed again. */
    uint64_t discount, investment;
    uint64_t next_poll;   /* 0 while there is a failure */
    uint64_t most_effort; /* unless it is 0, a poll past this fails with ELIMIT */
    int (*poll)(void *context);
    void *context;
    posixre_status failure;
} Meter;

/* Returns false, for `return meter_fail(...)`. */
static inline bool meter_fail(Meter *meter, posixre_status failure) {
    if (!meter->failure) {
        meter->failure = failure;
    }
    meter->next_poll = 0;
    return false;
}

/* Field by field, since a wide load of what has just been stored in parts would stall. */
static inline void meter_copy(Meter *copy, const Meter *meter) {
    *copy = (Meter){meter->steps,       meter->discount, meter->investment, meter->next_poll,
                    meter->most_effort, meter->poll,     meter->context,    meter->failure};
}

static inline uint64_t meter_effort(const Meter *meter) {
    return meter->steps - meter->discount;
}

/* Returns whether to go on. */
static inline bool meter_charge(Meter *meter, size_t steps) {
    meter->steps += steps;
    if (LIKELY(meter->steps < meter->next_poll)) {
        return true;
    }
    if (meter->failure || (meter->poll && meter->poll(meter->context))) {
        return meter_fail(meter, POSIXRE_ESTOPPED);
    }
    meter->next_poll = meter->steps + POLL_INTERVAL;
    return !meter->most_effort || meter_effort(meter) <= meter->most_effort ||
           meter_fail(meter, POSIXRE_ELIMIT);
}

/* Notes that so many of the steps were code units passed by vector, which is far quicker. */
static inline void meter_discount_scan(Meter *meter, size_t units) {
    meter->discount += units - units / 64;
}

static inline uint64_t meter_cost(const Meter *meter) {
    return meter_effort(meter) - meter->investment;
}

/* Takes steps from the budget that back-references have, and returns whether to go on. */
static inline bool meter_spend(Meter *meter, uint64_t *budget, uint64_t steps) {
    if (steps > *budget) {
        *budget = 0;
        return meter_fail(meter, POSIXRE_ELIMIT);
    }
    *budget -= steps;
    return !meter->failure;
}

/* The result of a search that is over. The meter is then ready for the next. */
static inline posixre_status meter_verdict(Meter *meter, bool found) {
    posixre_status failure = meter->failure;
    if (LIKELY(!failure)) {
        return found ? POSIXRE_OK : POSIXRE_NOMATCH;
    }
    meter->failure = POSIXRE_OK;
    meter->next_poll = meter->steps + POLL_INTERVAL;
    return failure;
}

#endif

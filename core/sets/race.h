/* Keeping a matcher on the cheapest tactic, for one kind of call.
 *
 * The leader works for a stint. Then each of the others does the work for a trial, which may cost a
 * small share of that, and one that was clearly cheaper takes the lead. Stints double, so a bad
 * first guess is mended early, and ever fewer trials are held. The costs are the meter's, so a run
 * can be repeated.
 */
#ifndef POSIXRE_SETS_RACE_H
#define POSIXRE_SETS_RACE_H

#include "sets/strategy.h"
#include "strategy/tuning.h"

typedef struct Race {
    Tactic tactic; /* that is to do the next work */
    Tactic leader;
    uint64_t allowed; /* the effort of this stint or trial; 0 until the race has begun */
    uint64_t effort, cost, units; /* of it so far */
    uint64_t total, budget;       /* the effort of all, and of each trial in this round */
    uint64_t regret, savings; /* what another tactic might have saved: in the last stint; in all */
    float rate;               /* the leader's cost for a code unit */
    uint8_t rest[TACTIC_COUNT]; /* how many rounds a tactic that lost badly has yet to sit out */
    uint8_t losses[TACTIC_COUNT];
    unsigned tried, waiting; /* bit n is for Tactic n: ever, and still to be tried in this round */
    /* Those in whose trial a call has failed. A timeout that is too short to compile a union would
     * otherwise end call after call. */
    unsigned barred;
    bool join_has_learnt; /* its last trial went mostly on work that would be done again */
    bool is_spoilt;       /* the union on trial was left to its members, so it cannot win */
    bool in_sweep, eager;
} Race;

/* The meter's readings when some work began. */
typedef struct Lap {
    uint64_t effort, cost;
} Lap;

static inline Lap lap_begin(const Meter *meter) {
    return (Lap){meter_effort(meter), meter_cost(meter)};
}

INTERNAL void race_begin(Race *race, const posixre_set *set, const Tuning *tuning,
                         Question question, Extent extent);
/* Ends a stint or a trial, whose last lap took so much effort. Without `may_join`, the union of
 * all is not tried in a round that this begins. */
INTERNAL void race_turn(Race *race, const posixre_set *set, uint64_t last_effort, bool may_join);

static inline bool is_on_trial(const Race *race) {
    return race->tactic != race->leader;
}

/* A part that reads to the end for each match would do so again in every trial. */
static inline bool trial_has_wasted_enough(const Race *race, size_t waste) {
    return is_on_trial(race) && waste > race->allowed;
}

static inline bool race_is_due(const Race *race, const Meter *meter, Lap lap) {
    return race->effort + (meter_effort(meter) - lap.effort) >= race->allowed;
}

/* Accounts for a lap that has settled so many code units. Returns whether it is time to turn. */
static inline bool race_record(Race *race, const Meter *meter, Lap lap, size_t units) {
    race->effort += meter_effort(meter) - lap.effort;
    race->cost += meter_cost(meter) - lap.cost;
    race->units += units;
    if (UNLIKELY(meter->failure) && is_on_trial(race)) {
        race->barred |= 1U << race->tactic;
        return true;
    }
    return race->effort >= race->allowed;
}

/* The effort that a lap over so many code units may take. On trial, that is what the trial has
 * left, or what the leader would need. */
static inline uint64_t race_lap_allowance(const Race *race, size_t units) {
    if (LIKELY(!is_on_trial(race))) {
        return UINT64_MAX;
    }
    uint64_t left = race->allowed - race->effort;
    float par = race->rate * (float)units;
    return par > (float)left ? (uint64_t)par : left;
}

/* Whether a lap on trial had better be left to the leader. */
static inline bool race_is_hopeless(const Race *race, const Meter *meter, Lap lap, size_t units) {
    const float hopeless_factor = 16;
    return UNLIKELY(is_on_trial(race)) &&
           (meter_effort(meter) - lap.effort > race_lap_allowance(race, units) ||
            (float)(meter_cost(meter) - lap.cost) > hopeless_factor * race->rate * (float)units);
}

#endif

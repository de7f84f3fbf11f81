#include "sets/race.h"

enum {
    FIRST_STINT = 1 << 15,
    FIRST_EAGER_STINT = 64,
    /* Stints stop growing, so that a change of work is met, unless they have too few laps. */
    LONGEST_STINT = 1 << 27,
    FEWEST_LAPS = 32,
    TRIAL_SHARE = 16,
    SETTLED_RATE = 2,  /* what a part costs for a code unit, once it has its states */
    HOPEFUL_SHARE = 4, /* and with vectors, it may save this much of any effort */
    MOST_LOSSES = 6
};

static const float winning_share = 0.9F; /* of the leader's rate */
static const float bad_loss = 1.5F;      /* times that rate */

void race_begin(Race *race, const posixre_set *set, const Tuning *tuning, Question question,
                Extent extent) {
    bool is_fixed = tuning->tactic || !allows(tuning, SHORTCUT_DICTIONARY);
    Tactic tactic = !is_fixed        ? first_tactic(set, question, extent)
                    : tuning->tactic ? (Tactic)(tuning->tactic - 1)
                                     : TACTIC_JOIN;
    *race = (Race){tactic,
                   tactic,
                   is_fixed        ? UINT64_MAX
                   : tuning->eager ? FIRST_EAGER_STINT
                                   : FIRST_STINT,
                   .tried = 1U << tactic,
                   .in_sweep = is_swept(question, extent),
                   .eager = tuning->eager};
}

static void begin_round(Race *race, const posixre_set *set, bool may_join) {
    uint64_t settled =
        SETTLED_RATE * race->units * larger(set->divisions[TACTIC_JOIN].parts.count, 1);
    race->budget = race->eager ? race->effort : race->effort / TRIAL_SHARE;
    race->regret = race->cost > settled ? race->cost - settled : 0;
    race->savings += race->regret + race->effort / HOPEFUL_SHARE;
    unsigned barred = race->barred | (may_join ? 0 : 1U << TACTIC_JOIN | 1U << TACTIC_JOIN_BARE);
    for (unsigned tactic = 0; tactic < TACTIC_COUNT; tactic++) {
        if (race->rest[tactic] > 0) {
            race->rest[tactic]--;
        } else if (tactic != race->leader && !(barred >> tactic & 1) &&
                   (race->eager || is_worth_a_trial(set, (Tactic)tactic, race->in_sweep,
                                                    race->budget, race->savings))) {
            race->waiting |= 1U << tactic;
        }
    }
}

static void judge_trial(Race *race, float rate) {
    uint8_t *losses = &race->losses[race->tactic];
    /* One that has spent its allowance on compiling, and got hardly anywhere, only seems cheap. */
    if (!race->is_spoilt && race->units > SHORTEST_STRIDE && rate < winning_share * race->rate) {
        race->leader = race->tactic;
        race->rate = rate;
    }
    /* A cold start proves little. */
    bool learns = race->cost < race->effort / 2;
    /* Nor does a sweep that has not passed all that its members have read. */
    uint64_t read = race->units + (race->in_sweep ? LONE_STRIDE : 1);
    bool lost_badly = (float)race->cost > bad_loss * race->rate * (float)read && !learns;
    race->join_has_learnt = race->tactic == TACTIC_JOIN ? !learns : race->join_has_learnt;
    *losses = lost_badly ? (uint8_t)smaller(*losses + 1U, MOST_LOSSES) : 0;
    race->rest[race->tactic] = (uint8_t)((1U << *losses) - 1);
}

/* A union is slow until it has its states, and then as fast as any automaton. So it may spend on
 * them all that it stands to save, unless counted gaps make it unlikely to settle. */
static uint64_t trial_allowance(const Race *race, const posixre_set *set) {
    const Division *division = &set->divisions[race->tactic];
    bool is_promising =
        race->tactic == TACTIC_JOIN && !race->join_has_learnt && !division->joins_gaps;
    bool compiles = !(race->tried >> race->tactic & 1) && !race->eager;
    return (is_promising && race->regret > race->budget ? race->regret : race->budget + 1) +
           (compiles ? 2 * division->setup : 0);
}

void race_turn(Race *race, const posixre_set *set, uint64_t last_effort, bool may_join) {
    float rate = (float)race->cost / (float)(race->units + 1);
    race->total += race->effort;
    if (!is_on_trial(race)) {
        /* The work has changed, and the others may suit it now. */
        if (rate > bad_loss * race->rate || race->rate > bad_loss * rate) {
            memset(race->rest, 0, sizeof race->rest);
        }
        race->rate = rate;
        begin_round(race, set, may_join);
    } else if (!(race->barred >> race->tactic & 1)) {
        judge_trial(race, rate);
    }
    race->effort = race->cost = race->units = 0;
    race->is_spoilt = false;
    if (race->waiting) {
        race->tactic = (Tactic)lowest_bit(race->waiting);
        race->waiting &= race->waiting - 1;
        race->allowed = trial_allowance(race, set);
        race->tried |= 1U << race->tactic;
    } else {
        uint64_t longest = FEWEST_LAPS * last_effort;
        longest = longest > LONGEST_STINT ? longest : LONGEST_STINT;
        race->tactic = race->leader;
        race->allowed = race->total < longest ? race->total : longest;
    }
}

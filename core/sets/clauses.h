/* What every match of a pattern holds, as clauses: one phrase of each. `^Subject:.*v[i1]agra` has
 * two, `subject:` and `viagra` or `v1agra`. They are exact but for case. */
#ifndef POSIXRE_SETS_CLAUSES_H
#define POSIXRE_SETS_CLAUSES_H

#include "engines/dictionary/dictionary.h"
#include "sets/flanks.h"

/* A clause with a greater chance than this is no check, and a trigger only for want of a better. */
static const float weak_chance = 0.02F;

/* What a match can have before a phrase. */
typedef struct Lead {
    AsciiSet holds;
    uint32_t longest; /* in characters */
} Lead;

typedef struct Clause {
    Slice phrases;
    Lead lead;
    Slice before, after; /* its flanks, which are neighbours in Clauses.runs */
    uint32_t gaps;       /* how many the pattern has before it */
} Clause;

/* How often patterns spell each character. */
typedef struct LetterTally {
    uint64_t counts[2 * ASCII_LIMIT], total;
    float weight; /* of one, as a share of a text's places */
} LetterTally;

/* Those of any number of patterns. */
typedef struct Clauses {
    Pool *pool;
    LetterTally tally;
    Phrases phrases;
    Sieves *sieves;
    Indices runs; /* of FlankRun */
    ARRAY(Clause) list;
} Clauses;

/* What else a look at the tree shows. */
typedef struct Traits {
    bool has_counted_gap; /* such as `.{0,200}`, which multiplies the states of a union */
    bool holds_lf, holds_cr;
} Traits;

/* Adds those of one tree. `cases` are the locale's if the pattern ignores case, and else empty.
 * Returns false if memory runs out, and may then have added some. */
INTERNAL bool clauses_add(Clauses *clauses, const Tree *tree, Orbits cases, Traits *traits);

/* Beyond ASCII, the letters of one alphabet still have a slot each. */
static inline size_t tally_slot(uint32_t character) {
    return character >= ASCII_LIMIT     ? ASCII_LIMIT + character % ASCII_LIMIT
           : is_ascii_letter(character) ? character | 0x20
                                        : character;
}

/* A guess at the share of a text's places that have this character. The patterns are a sample of
 * the text: where they are all digits or all DNA, so is it, and a phrase must be longer to be rare.
 */
static inline float chance_of_character(const LetterTally *tally, uint32_t character) {
    enum {
        FIRST_IDEOGRAPH = 0x2E80
    };
    /* Above the chance of the rest. */
    static const float common[ASCII_LIMIT] = {
        [' '] = 0.11F, ['e'] = 0.05F, ['t'] = 0.05F, ['a'] = 0.05F, ['o'] = 0.05F,
        ['i'] = 0.05F, ['n'] = 0.05F, ['s'] = 0.05F, ['r'] = 0.05F};
    size_t slot = tally_slot(character);
    float in_prose = character < ASCII_LIMIT       ? 0.04F + common[slot]
                     : character < FIRST_IDEOGRAPH ? 0.07F
                                                   : 0.005F;
    float in_patterns = (float)tally->counts[slot] * tally->weight;
    return in_patterns > in_prose ? in_patterns : in_prose;
}

static inline bool has_flanks(const Clause *clause) {
    return clause->before.count + clause->after.count > 0;
}

/* Whether it may run on through any number of lines. */
static inline bool lead_is_far(const Lead *lead) {
    return lead->longest == UNBOUNDED && ascii_set_has(&lead->holds, '\n');
}

/* Makes a lead cover another too. */
static inline void lead_widen(Lead *lead, const Lead *other) {
    for (size_t row = 0; row < sizeof lead->holds.rows; row++) {
        lead->holds.rows[row] |= other->holds.rows[row];
    }
    lead->holds.beyond_ascii |= other->holds.beyond_ascii;
    lead->longest = (uint32_t)larger(lead->longest, other->longest);
}

#endif

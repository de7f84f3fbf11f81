/* What a set's matcher holds: its races, and a deputy for each unit that it has needed of late. The
 * deputies work on its meter, which it lends to one at a time. */
#ifndef POSIXRE_SETS_MATCHERS_H
#define POSIXRE_SETS_MATCHERS_H

#include "sets/race.h"
#include "strategy/search.h"

typedef struct Deputy {
    posixre_matcher *matcher;
    size_t bytes;   /* when it was last measured */
    uint32_t asked; /* SetMatcher.asks, when it last was */
    bool used;      /* since it was last considered for eviction */
} Deputy;

typedef struct PartAccount {
    Credit credit; /* below zero, it is handed over to its members until a race turns */
    uint32_t scan; /* the mark of the latest in its DFA */
} PartAccount;

typedef struct SetMatcher {
    SetState state;
    const posixre_set *set;
    posixre_matcher *owner;
    uint32_t matched; /* the member of the last match */
    Candidates candidates;
    ARRAY(size_t) matching;
    SetState *sweep; /* for single searches */
    Race races[QUESTION_COUNT][EXTENT_COUNT];
    PartAccount *accounts;

    Indices appointed; /* the units that have deputies */
    size_t next_to_evict, deputy_bytes;
    uint32_t asks; /* of any deputy; it may wrap */
    Deputy deputies[];
} SetMatcher;

/* These return NULL on failure, which the meter holds. */
INTERNAL SetMatcher *set_matcher_of(posixre_matcher *owner);
/* It is lent the meter, until release_deputy. Asking for one may free the others. */
INTERNAL Deputy *deputy_for(SetMatcher *matcher, size_t unit);

/* Takes the meter back, with the deputy's result. Returns whether that is a match. */
INTERNAL bool release_deputy(SetMatcher *matcher, Deputy *deputy, posixre_status status);

/* Begins a search by a unit's deputy, with the same view of the same subject as `model` has. */
INTERNAL Deputy *begin_deputy_search(SetMatcher *matcher, size_t unit, const Reader *model,
                                     Search *search);

/* Completes a match in spans[0], of a member with no back-reference, as a search by `model` would.
 */
INTERNAL bool report_member(SetMatcher *matcher, uint32_t member, const Reader *model,
                            posixre_span *spans, size_t span_count);

/* Finds a member's first match with one of these starts, if it has a stencil that can tell. */
static inline Outcome find_by_stencil(const posixre_set *set, const Division *division, size_t unit,
                                      const Reader *reader, posixre_span starts,
                                      posixre_span *match) {
    if (!may_use_a_stencil(set, division, starts) || part_of(set, unit) ||
        set->members.items[unit].stencil.count == 0 || !reader->liberties->flanks) {
        return OUTCOME_UNSURE;
    }
    Slice runs = set->members.items[unit].stencil;
    return stencil_find((Row){&set->sieves, set->stencils.items + runs.start, runs.count}, reader,
                        starts, most_starts_for_a_stencil(set), match);
}

/* As words_find, but it gives the member. */
INTERNAL uint32_t find_word_member(SetMatcher *matcher, const Reader *model, size_t from,
                                   size_t last_start, posixre_span *match);

static inline PartAccount *account_of(const SetMatcher *matcher, size_t unit) {
    return &matcher->accounts[unit - matcher->set->members.count];
}

static inline bool is_handed_over(const SetMatcher *matcher, size_t unit) {
    return account_of(matcher, unit)->credit < 0;
}

static inline void hand_over(SetMatcher *matcher, size_t unit) {
    account_of(matcher, unit)->credit = -1;
}

/* The effort that a part can afford for so many code units. Its deputy's meter may be limited to
 * that. */
static inline uint64_t part_means(const SetMatcher *matcher, size_t unit, size_t units) {
    return (uint64_t)(is_handed_over(matcher, unit) ? 0 : account_of(matcher, unit)->credit) +
           part_earnings(part_of(matcher->set, unit), units);
}

/* Whether it has earned more than it has spent. */
static inline bool part_is_proven(const SetMatcher *matcher, size_t unit) {
    return account_of(matcher, unit)->credit > part_advance(part_of(matcher->set, unit));
}

/* Accounts for a part's having read so many code units with so much effort, before its deputy is
 * released. Returns false if that was stopped, which is no failure. */
INTERNAL bool settle_part(SetMatcher *matcher, size_t unit, size_t units, uint64_t effort);

INTERNAL void turn_race(SetMatcher *matcher, Race *race, Lap last_lap);

static inline void record_lap(SetMatcher *matcher, Race *race, Lap lap, size_t units) {
    if (UNLIKELY(race_record(race, &matcher->owner->meter, lap, units))) {
        turn_race(matcher, race, lap);
    }
}

/* The member of the match that a unit's deputy has just given. NO_MEMBER for a part whose engines
 * did not notice. */
static inline uint32_t noticed_member(const SetMatcher *matcher, size_t unit) {
    return part_of(matcher->set, unit) ? matcher_member(matcher->deputies[unit].matcher)
                                       : (uint32_t)unit;
}

static inline Race *race_for(SetMatcher *matcher, Question question, Extent extent) {
    Race *race = &matcher->races[question][extent];
    if (UNLIKELY(!race->allowed)) {
        race_begin(race, matcher->set, &matcher->owner->tuning, question, extent);
    }
    return race;
}

static inline void reader_follow(Reader *reader, const Reader *model) {
    reader->start_context = model->start_context;
    reader->end_context = model->end_context;
    reader->line_start = model->line_start;
}

/* The best match so far. */
typedef struct Leader {
    posixre_span span;
    uint32_t member;
} Leader;

static inline Leader no_leader(void) {
    return (Leader){{POSIXRE_UNSET, POSIXRE_UNSET}, NO_MEMBER};
}

static inline bool beats_leader(const Leader *leader, posixre_span match, uint32_t member) {
    return match.start != leader->span.start ? match.start < leader->span.start
           : match.end != leader->span.end   ? match.end > leader->span.end
                                             : member < leader->member;
}

static inline void consider(Leader *leader, posixre_span match, uint32_t member) {
    if (member != NO_MEMBER && beats_leader(leader, match, member)) {
        *leader = (Leader){match, member};
    }
}

#endif

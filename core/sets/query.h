/* One search of a set, and what it can ask of the units. Each that is asked reads all that it needs
 * of the subject. */
#ifndef POSIXRE_SETS_QUERY_H
#define POSIXRE_SETS_QUERY_H

#include "sets/matchers.h"

typedef struct Query {
    SetMatcher *matcher;
    const posixre_text *subject;
    size_t start;
    unsigned flags;
    Reader reader;
    uint64_t reserve; /* the base of the default budget, which the members share */
    Question question;
    Extent extent;
    posixre_span *spans;
    size_t span_count;

    const Division *division;
    const Race *race; /* NULL once the leader has taken over from a trial */
    Lap lap;
    size_t units;
    bool is_abandoned;
} Query;

static inline bool is_anchored(const Query *query) {
    return query->flags & (POSIXRE_ANCHORED | POSIXRE_WHOLE);
}

static inline bool goes_on(Query *query) {
    const Meter *meter = query->reader.meter;
    query->is_abandoned |=
        query->race && race_is_hopeless(query->race, meter, query->lap, query->units);
    return !query->is_abandoned && !meter->failure;
}

static inline Candidate anywhere(size_t unit) {
    return (Candidate){(uint32_t)unit, .certainty = MAY_MATCH, .last = SIZE_MAX};
}

static inline size_t part_unit(const Query *query, size_t index) {
    return query->matcher->set->members.count + query->division->parts.start + index;
}

/* The unit has no match that starts before the first of the starts. One after the last of them may
 * or may not be found. */
INTERNAL bool ask_unit(Query *query, size_t unit, posixre_span starts, posixre_span *spans,
                       size_t span_count);

/* These add to the matcher's candidates. The first may leave out those that start after
 * `last_start`. */
INTERNAL void list_filtered(Query *query, size_t last_start);
INTERNAL void list_matching_words(Query *query);
INTERNAL void list_matching_in_part(Query *query, size_t unit);

#endif

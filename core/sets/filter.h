/* A set's filter: one scan of a text that names the few members that may match, and where.
 *
 * Each member has a trigger, which is one of its clauses. A match starts at a trigger's phrase, or
 * within the clause's lead before it. Its flanks are tried where it is met, and if it is common,
 * other clauses are checked too. */
#ifndef POSIXRE_SETS_FILTER_H
#define POSIXRE_SETS_FILTER_H

#include "engines/reader.h"
#include "sets/candidates.h"
#include "sets/clauses.h"

enum {
    MOST_CHECKS = 2,
    MOST_LEADS = 9
};

/* What a member gives to the filter: clauses, of which the first is its trigger. */
typedef struct Formula {
    uint32_t member, count;
    bool crosses_lines;
    bool is_backed; /* another clause, as a check or in a flank, seldom passes */
    uint32_t clauses[1 + MOST_CHECKS];
} Formula;

/* So many of Filter.runs for each side. */
typedef struct Flanks {
    uint32_t start;
    uint16_t before, after;
} Flanks;

typedef struct Trigger {
    uint32_t member;
    bool crosses_lines;
    uint8_t shortest, longest; /* of its phrases */
    Flanks flanks;
    Lead lead;
    Slice checks[MOST_CHECKS]; /* of the phrases; an empty one passes */
} Trigger;

/* That a trigger has a phrase. */
typedef struct Posting {
    unsigned trigger : 31;
    unsigned is_last : 1; /* of its spelling */
    uint32_t alike; /* so many of that spelling come straight after it, with the same flanks */
    Flanks flanks;
} Posting;

typedef struct Filter {
    Dictionary dictionary;
    Trigger *triggers;
    size_t trigger_count;
    ARRAY(FlankRun) runs;
    Posting *postings; /* those of one spelling are neighbours, and so come from memory together */
    /* The triggers' phrases come first. For the first of each spelling, `roles` has its first
     * posting. For the checks', it has the first phrase that is spelt the same. */
    uint32_t *roles;
    size_t trigger_phrases, phrase_count;
    Lead leads[MOST_LEADS]; /* together they cover every trigger's */
    size_t lead_count;
    bool has_far_leads;
    size_t one_passage; /* a subject up to this long is not cut into lines */
} Filter;

/* Returns false if memory runs out. Either way, filter_release gives back what it holds. */
INTERNAL bool filter_build(Filter *filter, const Clauses *clauses, const Formula *formulas,
                           size_t count, Orbits cases);
INTERNAL void filter_release(Filter *filter, Pool *pool);

/* How far a scan must read to meet the trigger of every match that starts by `last_start`. One far
 * lead can make that the end of the text, so a caller may answer for those in another way. */
INTERNAL size_t filter_horizon(const Filter *filter, const Reader *reader, size_t last_start,
                               bool skips_far_leads);

/* A limit from this one on at which a scan may as well stop, since checks need whole lines. */
INTERNAL size_t filter_round_up(const Filter *filter, const Reader *reader, size_t limit);

/* Reads on to `limit`, and adds to the candidates each range of starts, from `floor` on, in which a
 * member may match. A member's ranges come in order. It leaves a failure in the meter. */
INTERNAL void filter_list(const Filter *filter, const Reader *reader, PhraseLookup *lookup,
                          size_t floor, size_t limit, Candidates *candidates);

#endif

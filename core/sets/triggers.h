/* The tables that a filter scans with.
 *
 * Each member has a trigger, which is one of its clauses. A match starts at a trigger's phrase, or
 * within the clause's lead before it. If the trigger is common, other clauses are checked too. */
#ifndef POSIXRE_SETS_TRIGGERS_H
#define POSIXRE_SETS_TRIGGERS_H

#include "sets/clauses.h"

enum {
    MOST_CHECKS = 2,
    MOST_LEADS = 9,
    SHORT_LEAD = 16 /* all such are taken for one that holds anything */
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
    bool crosses_lines, has_one_phrase;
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
    const Sieves *sieves;
    Shelf runs;        /* equal flanks have one place, and so are tried once for all */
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

#endif

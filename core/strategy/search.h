/* A search of one subject, which may go on from match to match. */
#ifndef POSIXRE_STRATEGY_SEARCH_H
#define POSIXRE_STRATEGY_SEARCH_H

#include "engines/greedy/greedy.h"
#include "engines/spans.h"
#include "strategy/matcher.h"

enum {
    SEARCH_FLAGS =
        POSIXRE_NOTBOL | POSIXRE_NOTEOL | POSIXRE_BOL_AT_START | POSIXRE_ANCHORED | POSIXRE_WHOLE
};

typedef struct Search {
    Reader reader;
    posixre_matcher *matcher;
    const Prefilter *prefilter; /* or NULL */
    Block candidates;           /* that it has read ahead */
    Credit credit;              /* and its account */
    uint32_t rest;              /* how much text it will sit out when that next runs dry */
    uint32_t cut;          /* for a cursor: that of the prefilter which found those candidates */
    size_t overrun;        /* how much has been read past the ends of matches */
    size_t last_start;     /* it may give up once no match can start by here */
    size_t candidates_end; /* a candidate from here on could serve only a later start */
    size_t reached;        /* how far the DFA read, the last time that it gave up so */
    uint64_t budget;       /* the steps that back-references may still take */

    /* For a stream: see settling.h. */
    bool goes_on;
    bool is_waiting;      /* it has given up at the first that it could not */
    posixre_span settled; /* starts that no later text could bear on */
} Search;

/* The arguments are valid. Returns `start`, moved to the beginning of a character. */
static inline size_t search_begin(Search *search, const posixre_pattern *pattern,
                                  const posixre_text *subject, size_t start, unsigned flags) {
    uint64_t step_limit = pattern->options.step_limit;
    search->candidates = (Block){0, 0, 0};
    search->credit = FULL_CREDIT;
    search->rest = FIRST_PREFILTER_REST;
    search->overrun = search->reached = 0;
    search->goes_on = search->is_waiting = false;
    search->settled = (posixre_span){0, 0};
    search->last_start = search->candidates_end = subject->length;
    search->budget =
        step_limit ? step_limit : BASE_BUDGET + BUDGET_PER_UNIT * (uint64_t)subject->length;
    return reader_begin(&search->reader, &pattern->analysis, subject, start, flags);
}

/* As below, for what needs no prefilter. */
static inline void search_lend(Search *search, posixre_matcher *matcher) {
    search->matcher = matcher;
    matcher_lend(matcher, &search->reader);
}

/* Gives the search a matcher of its pattern, before the first search_find and at any time after. */
static inline void search_attach(Search *search, posixre_matcher *matcher, size_t start) {
    posixre_encoding encoding = search->reader.text.encoding;
    search_lend(search, matcher);
    if (UNLIKELY(search->reader.text.length >= matcher->plan_from[encoding])) {
        matcher_consider_prefilter(matcher, &search->reader.text,
                                   (posixre_span){start, search->last_start});
    }
    search->prefilter = matcher->prefilters[encoding];
}

/* What an attempt of the greedy engine has saved over the DFA and, if there are groups to find,
 * over dissection. */
static inline int32_t greedy_gain(size_t start, Outcome outcome, Effort effort, size_t span_count) {
    int32_t weight = span_count > 1 && outcome != OUTCOME_NO ? WEIGHT_OF_GROUPS : 1;
    /* Credit has a ceiling, so on a long text the difference must be taken first. */
    size_t saved = (size_t)weight * (SETUP_COST + effort.reached - start);
    size_t wasted = WASTE_WEIGHT * effort.waste;
    return outcome == OUTCOME_UNSURE ? -weight * UNSURE_COST
           : saved >= wasted         ? credit_for(saved - wasted)
                                     : -credit_for(wasted - saved);
}

/* Lets an attached search give up after `last_start`, or after some later place that suits it
 * better, which it keeps in that field. A match that it does give is still the leftmost. Its
 * caller has `passed` so many code units already. */
INTERNAL void search_confine(Search *search, size_t last_start, size_t passed);

/* Fills in the groups of the match in spans[0], for a pattern with no back-reference. With
 * minimal repeats, that is a whole match. */
INTERNAL void search_groups(Search *search, posixre_span *spans, size_t span_count);

/* Whether it is sure that no text after the subject could change what matches at `start`, if
 * anything does. What that reads in vain is added to `overrun`. */
INTERNAL bool search_is_settled(Search *search, size_t start);

/* As posixre_search, for valid arguments. */
INTERNAL posixre_status search_once(posixre_matcher *matcher, const posixre_text *subject,
                                    size_t start, unsigned flags, posixre_span *spans,
                                    size_t span_count);

/* The same, for a search that has been begun and attached, perhaps with another budget. */
INTERNAL posixre_status search_begun(Search *search, size_t start, unsigned flags,
                                     posixre_span *spans, size_t span_count);

/* Whether its back-references have the default budget, whose base a caller may share out. */
static inline bool has_default_budget(const posixre_pattern *pattern) {
    return pattern->analysis.tree.referenced && !pattern->options.step_limit;
}

/* Returns whether there is a match, unless the meter holds a failure. `from` is within the subject
 * and never goes back, and `span_count` is at most the groups plus one. */
INTERNAL bool search_find(Search *search, size_t from, posixre_span *spans, size_t span_count);

#endif

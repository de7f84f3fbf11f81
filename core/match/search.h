/* A search of one subject, which may go on from match to match. */
#ifndef POSIXRE_MATCH_SEARCH_H
#define POSIXRE_MATCH_SEARCH_H

#include "match/matcher.h"

typedef struct Search {
    Reader reader;
    const posixre_pattern *pattern;
    posixre_matcher *matcher;
    const Scanner *scanner; /* or NULL */
    Block block;            /* read ahead: by the scanner in bytes, or by runs.c in code units */
    uint64_t run_ends;      /* for runs.c: the positions of the block that are outside the set */
    ptrdiff_t scan_credit;  /* what the scanner has saved of late, less what it has wasted */
    size_t overrun;         /* how much has been read past the ends of matches */
    uint64_t budget;        /* the steps that back-references may still take */
} Search;

/* By default the budget is the first figure, and the second for each code unit. */
enum {
    BASE_BUDGET = 1 << 25,
    BUDGET_PER_UNIT = 1024,
    FULL_SCAN_CREDIT = 512
};

/* The arguments are valid. Returns `start`, moved to the beginning of a character. */
static inline size_t search_begin(Search *search, const posixre_pattern *pattern,
                                  const posixre_text *subject, size_t start, unsigned flags) {
    Reader *reader = &search->reader;
    reader->text = code_set_resolve(&pattern->code_set, subject);
    reader->alphabet = &pattern->alphabet;
    reader->low_classes = reader->text.encoding == POSIXRE_BYTES
                              ? pattern->alphabet.code_page_classes
                              : pattern->alphabet.low_classes;
    reader->start_context = CONTEXT_EDGE | (flags & POSIXRE_NOTBOL ? 0 : CONTEXT_LINE);
    reader->end_context = CONTEXT_EDGE | (flags & POSIXRE_NOTEOL ? 0 : CONTEXT_LINE);
    start = start == 0 ? 0 : text_boundary(&reader->text, start);
    bool forced = (flags & (POSIXRE_BOL_AT_START | POSIXRE_NOTBOL)) == POSIXRE_BOL_AT_START;
    reader->line_start = forced ? start : POSIXRE_UNSET;
    search->pattern = pattern;
    search->block = (Block){0, 0, 0};
    search->scan_credit = FULL_SCAN_CREDIT;
    search->overrun = 0;
    search->budget = pattern->step_limit
                         ? pattern->step_limit
                         : BASE_BUDGET + BUDGET_PER_UNIT * (uint64_t)subject->length;
    return start;
}

/* Plans a scanner for the search's encoding, if the matcher has searched enough to repay that. */
INTERNAL void search_consider_scanner(Search *search, size_t start);

/* Gives the search a matcher of its pattern, before the first search_find and at any time after. */
static inline void search_attach(Search *search, posixre_matcher *matcher, size_t start) {
    posixre_encoding encoding = search->reader.text.encoding;
    search->matcher = matcher;
    search->reader.meter = &matcher->meter;
    search->reader.pages = &matcher->pages;
    search->reader.kernels = matcher->kernels;
    if (UNLIKELY(!(matcher->plans >> encoding & 1))) {
        search_consider_scanner(search, start);
    }
    search->scanner = matcher->scanners[encoding];
}

/* Both return whether there is a match, unless the meter holds a failure. `start` and `from` are
 * within the subject, `from` never goes back, and `span_count` is at most the groups plus one. */
INTERNAL bool search_at(Search *search, size_t start, posixre_span *spans, size_t span_count);
INTERNAL bool search_find(Search *search, size_t from, posixre_span *spans, size_t span_count);

/* Takes steps from the budget, and returns whether to go on. */
static inline bool search_spend(Search *search, uint64_t steps) {
    if (steps > search->budget) {
        search->budget = 0;
        return meter_fail(search->reader.meter, POSIXRE_ELIMIT);
    }
    search->budget -= steps;
    return !search->reader.meter->failure;
}

static inline void unset_spans(posixre_span *spans, size_t count) {
    for (size_t index = 0; index < count; index++) {
        spans[index] = (posixre_span){POSIXRE_UNSET, POSIXRE_UNSET};
    }
}

/* Unsets the spans that the pattern has no group for, and returns how many are left. */
static inline size_t trim_spans(const posixre_pattern *pattern, posixre_span *spans, size_t count) {
    size_t used = (size_t)pattern->tree.group_count + 1;
    if (count <= used) {
        return count;
    }
    unset_spans(spans + used, count - used);
    return used;
}

#endif

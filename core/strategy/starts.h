/* Matching where the start is known, and completing a match: how the engines hand one on. Every
 * route ends here. */
#ifndef POSIXRE_STRATEGY_STARTS_H
#define POSIXRE_STRATEGY_STARTS_H

#include "strategy/settling.h"

static inline bool has_references(const Search *search) {
    return search->reader.analysis->tree.referenced;
}

static ALWAYS_INLINE ForwardScan scan_forward(Search *search, size_t start, Mode mode,
                                              size_t idle_after, bool earliest) {
    posixre_matcher *matcher = search->matcher;
    ForwardScan scan = {nfa_whole(matcher->dfa.nfa),
                        mode | (matcher->strategy.skips_loops ? MODE_SKIP_LOOPS : 0),
                        search->reader.text.length,
                        idle_after,
                        mode & MODE_EVERYWHERE ? search->last_start + 1 : 0,
                        .earliest = earliest};
    dfa_scan_forward(&matcher->dfa, &search->reader, start, &scan);
    search->reached = scan.position;
    note_reading(search, scan.origin, scan.position);
    return scan;
}

static inline size_t find_start(Search *search, size_t floor, size_t end) {
    posixre_matcher *matcher = search->matcher;
    return dfa_scan_backward(&matcher->dfa, &search->reader, nfa_whole(matcher->dfa.nfa),
                             (posixre_span){floor, end}, floor,
                             matcher->strategy.skips_loops ? MODE_SKIP_LOOPS : 0);
}

/* Leaves in `reached` how far it read. */
static ALWAYS_INLINE Outcome try_greedy(Search *search, size_t start, size_t *reached,
                                        posixre_span *spans, size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    const Strategy *strategy = &matcher->strategy;
    if (strategy->greedy < (span_count > 1 ? GREEDY_FOR_GROUPS : GREEDY_FIRST) ||
        !credit_allows(&matcher->credit_to_go_first)) {
        return OUTCOME_UNSURE;
    }
    uint64_t before = matcher->meter.steps;
    Effort effort;
    Outcome outcome =
        greedy_match(&matcher->pattern->greedy, &search->reader,
                     (posixre_span){start, POSIXRE_UNSET}, &effort, spans, span_count);
    *reached = effort.reached;
    if (UNLIKELY(search->goes_on) && must_wait(search, start, outcome, effort)) {
        return OUTCOME_YES; /* which ends the search; find_in_a_stream knows better */
    }
    if (strategy->greedy_suffices && LIKELY(outcome != OUTCOME_UNSURE)) {
        credit_earn(&matcher->credit_to_go_first, SETUP_COST);
    } else if (has_references(search)) {
        uint64_t cost = 1 + (matcher->meter.steps - before) / GREEDY_DISCOUNT;
        return meter_spend(&matcher->meter, &search->budget, cost) ? outcome : OUTCOME_NO;
    } else if (!strategy->is_one_pass &&
               (outcome == OUTCOME_UNSURE || !strategy->spares_slow_dfa)) {
        /* With minimal repeats, the walk costs more than any waste, and may read much less. */
        search->overrun +=
            strategy->finds_own_end && outcome == OUTCOME_UNSURE ? effort.reached - start : 0;
        effort.waste = strategy->finds_own_end ? 0 : effort.waste;
        credit_add(&matcher->credit_to_go_first, greedy_gain(start, outcome, effort, span_count));
    }
    search->overrun += outcome == OUTCOME_YES && span_count > 0 ? effort.reached - spans[0].end : 0;
    return outcome;
}

/* Whether the next character allows a match to start here. */
static ALWAYS_INLINE bool may_start(const Reader *reader, size_t start) {
    return root_node(reader->analysis)->shortest == 0 ||
           (start < reader->text.length &&
            mask_has(root_facts(reader->analysis)->first, read_class(reader, &start)));
}

/* Tries each start from `first` to `last` in turn, for a pattern with back-references. */
INTERNAL bool try_more_starts(Search *search, Attempts *attempts, size_t first, size_t last,
                              posixre_span *spans, size_t span_count);

INTERNAL bool try_starts(Search *search, size_t first, size_t last, posixre_span *spans,
                         size_t span_count);

/* Completes a match whose bounds are known. */
INTERNAL bool report_match(Search *search, posixre_span match, posixre_span *spans,
                           size_t span_count);

/* Matches at `start` alone, where the greedy engine could not say. */
INTERNAL bool search_surely_at(Search *search, size_t start, size_t *reached, posixre_span *spans,
                               size_t span_count);

/* As search_at, for the callers that are not worth a copy of it. */
INTERNAL bool search_at_seldom(Search *search, size_t start, posixre_span *spans,
                               size_t span_count);

/* Completes the match that the DFA has found. With minimal repeats, only its start is sure. */
INTERNAL bool report_found(Search *search, posixre_span match, posixre_span *spans,
                           size_t span_count);

/* Matches at `start` alone. */
static ALWAYS_INLINE bool search_at(Search *search, size_t start, posixre_span *spans,
                                    size_t span_count) {
    size_t reached = 0;
    Outcome outcome = try_greedy(search, start, &reached, spans, span_count);
    return outcome == OUTCOME_UNSURE ? search_surely_at(search, start, &reached, spans, span_count)
                                     : outcome == OUTCOME_YES;
}

#endif

/* Following a strategy: each route, and how the engines hand a match from one to the next. */
#include "strategy/search.h"

static bool has_references(const Search *search) {
    return search->reader.analysis->tree.referenced;
}

static ALWAYS_INLINE ForwardScan scan_forward(Search *search, size_t start, Mode mode,
                                              size_t idle_after, bool earliest) {
    posixre_matcher *matcher = search->matcher;
    ForwardScan scan = {nfa_whole(matcher->dfa.nfa),
                        mode | (matcher->strategy.skips_loops ? MODE_SKIP_LOOPS : 0),
                        search->reader.text.length, idle_after, .earliest = earliest};
    dfa_scan_forward(&matcher->dfa, &search->reader, start, &scan);
    return scan;
}

static size_t find_start(Search *search, size_t floor, size_t end) {
    Dfa *dfa = &search->matcher->dfa;
    return dfa_scan_backward(dfa, &search->reader, nfa_whole(dfa->nfa), (posixre_span){floor, end},
                             floor);
}

static ALWAYS_INLINE Outcome try_onepass(Search *search, size_t start, size_t *reached,
                                         posixre_span *spans, size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    if (!matcher->strategy.onepass) {
        return OUTCOME_UNSURE;
    }
    uint64_t before = matcher->meter.steps;
    Outcome outcome = onepass_match(&matcher->pattern->onepass, &search->reader, start, reached,
                                    spans, span_count);
    uint64_t cost = 1 + (matcher->meter.steps - before) / ONEPASS_DISCOUNT;
    return !has_references(search) || meter_spend(&matcher->meter, &search->budget, cost)
               ? outcome
               : OUTCOME_NO;
}

static bool try_backtracker(Search *search, size_t start, posixre_span *spans, size_t span_count) {
    return backtrack_match(&search->matcher->backtracker, &search->reader, &search->budget, start,
                           spans, span_count);
}

/* Completes a match whose bounds are known. */
static bool report(Search *search, posixre_span match, posixre_span *spans, size_t span_count) {
    if (match.start == POSIXRE_UNSET || match.end == POSIXRE_UNSET) {
        return false;
    }
    if (span_count > 0) {
        spans[0] = match;
    }
    if (span_count > 1 &&
        try_onepass(search, match.start, &match.end, spans, span_count) != OUTCOME_YES) {
        dissect_groups(&search->matcher->dissector, &search->reader, spans, span_count);
    }
    return true;
}

bool search_at(Search *search, size_t start, posixre_span *spans, size_t span_count) {
    size_t reached = 0;
    Outcome outcome = try_onepass(search, start, &reached, spans, span_count);
    if (outcome != OUTCOME_UNSURE) {
        return outcome == OUTCOME_YES;
    }
    if (has_references(search)) {
        return (!search->matcher->strategy.dfa_first ||
                scan_forward(search, start, 0, SIZE_MAX, true).end != POSIXRE_UNSET) &&
               try_backtracker(search, start, spans, span_count);
    }
    ForwardScan scan = scan_forward(search, start, 0, SIZE_MAX, span_count == 0);
    return report(search, (posixre_span){start, scan.end}, spans, span_count);
}

/* Tries each start from `first` to `last` in turn, for a pattern with back-references. */
static bool try_starts(Search *search, size_t first, size_t last, posixre_span *spans,
                       size_t span_count) {
    const Reader *reader = &search->reader;
    bool may_be_empty = root_node(reader->analysis)->shortest == 0;
    for (size_t start = first; start <= last && !reader->meter->failure;
         start = text_next(&reader->text, start)) {
        size_t reached = start;
        if (!may_be_empty &&
            (start == reader->text.length ||
             !mask_has(root_facts(reader->analysis)->first, read_class(reader, &reached)))) {
            meter_charge(reader->meter, 1);
            continue;
        }
        Outcome outcome = try_onepass(search, start, &reached, spans, span_count);
        if (outcome == OUTCOME_YES ||
            (outcome == OUTCOME_UNSURE && try_backtracker(search, start, spans, span_count))) {
            return true;
        }
    }
    return false;
}

/* Whether a match passes the cut at this candidate, as far as that is cheap to say. Leaves in
 * `start` the earliest place, from `floor` on, where any match can start. */
static ALWAYS_INLINE Outcome check_candidate(Search *search, size_t candidate, size_t floor,
                                             size_t *start, posixre_span *spans,
                                             size_t span_count) {
    size_t count = 0;
    size_t shortest = search->prefilter->prefix.shortest;
    *start = prefilter_earliest_start(search->prefilter, &search->reader, candidate, floor, &count);
    if (count < shortest) {
        return OUTCOME_NO;
    }
    size_t reached = 0;
    Outcome outcome = try_onepass(search, *start, &reached, spans, span_count);
    /* With slack in the prefix, a later start may pass the cut here too. */
    bool settled =
        outcome != OUTCOME_NO || (count == shortest && reached - *start <= CHEAP_FAILURE);
    return settled ? outcome : OUTCOME_UNSURE;
}

/* Accounts for a candidate, and returns whether the prefilter is still worth following. */
static ALWAYS_INLINE bool stays_in_credit(Search *search, size_t skipped, ptrdiff_t cost) {
    ptrdiff_t credit = search->credit + (ptrdiff_t)smaller(skipped, FULL_CREDIT);
    credit = (credit < FULL_CREDIT ? credit : FULL_CREDIT) - cost;
    search->credit = credit < 0 ? FULL_CREDIT : credit;
    return credit >= 0;
}

/* Goes through the prefilter's candidates. If it is unsure, the DFA is to look from `from`, at
 * least until it is past `until`. */
static ALWAYS_INLINE Outcome follow_prefilter(Search *search, size_t *from, size_t *until,
                                              posixre_span *spans, size_t span_count) {
    const Reader *reader = &search->reader;
    for (size_t position = *from;;) {
        size_t candidate = prefilter_next(search->prefilter, reader, &search->candidates, position);
        if (candidate == POSIXRE_UNSET || reader->meter->failure) {
            return OUTCOME_NO;
        }
        size_t skipped = candidate - position;
        position = candidate + 1;
        if (text_boundary(&reader->text, candidate) != candidate) {
            continue;
        }
        size_t start = 0;
        Outcome outcome = check_candidate(search, candidate, *from, &start, spans, span_count);
        /* Where the alternative is backtracking, no prefilter is too wasteful. */
        bool wasted = outcome != OUTCOME_YES && !has_references(search);
        bool rests = !stays_in_credit(search, skipped, wasted ? CANDIDATE_COST : 0);
        if (rests || outcome != OUTCOME_NO) {
            *from = start;
            *until =
                candidate + (rests ? smaller(reader->text.length - candidate, PREFILTER_REST) : 0);
            return outcome == OUTCOME_YES ? OUTCOME_YES : OUTCOME_UNSURE;
        }
    }
}

static bool find_forward(Search *search, size_t from, posixre_span *spans, size_t span_count) {
    const Reader *reader = &search->reader;
    bool references = has_references(search);
    while (from <= reader->text.length && !reader->meter->failure) {
        size_t until = SIZE_MAX;
        Outcome outcome = search->prefilter
                              ? follow_prefilter(search, &from, &until, spans, span_count)
                              : OUTCOME_UNSURE;
        if (outcome != OUTCOME_UNSURE) {
            return outcome == OUTCOME_YES;
        }
        ForwardScan scan =
            scan_forward(search, from, MODE_EVERYWHERE, until, references || span_count == 0);
        if (scan.end == POSIXRE_UNSET) {
            if (scan.position == reader->text.length) {
                return false;
            }
            from = scan.position;
        } else if (references) {
            /* The DFA takes a reference for any text of the right kind, so it has only narrowed
             * the search: no match starts before `origin`, and none ends before `end`. */
            if (try_starts(search, scan.origin, scan.end, spans, span_count)) {
                return true;
            }
            from = text_next(&reader->text, scan.end);
        } else {
            search->overrun += scan.position - scan.end;
            bool known = scan.at_origin && search->matcher->strategy.known_start;
            size_t start =
                known || span_count == 0 ? scan.origin : find_start(search, scan.origin, scan.end);
            return report(search, (posixre_span){start, scan.end}, spans, span_count);
        }
    }
    return false;
}

bool search_find(Search *search, size_t from, posixre_span *spans, size_t span_count) {
    size_t length = search->reader.text.length;
    switch (search->matcher->strategy.route) {
    case ROUTE_ANCHORED:
        return search_at(search, from, spans, span_count);
    case ROUTE_BACKWARD:
        return report(search, (posixre_span){find_start(search, from, length), length}, spans,
                      span_count);
    case ROUTE_EVERY_START:
        return try_starts(search, from, length, spans, span_count);
    default:
        return find_forward(search, from, spans, span_count);
    }
}

#include "strategy/starts.h"

void search_groups(Search *search, posixre_span *spans, size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    posixre_span match = spans[0];
    ClassMask groupless = matcher->strategy.groupless_starts;
    if (groupless && match.end > match.start &&
        mask_has(groupless, read_class(&search->reader, &(size_t){match.start}))) {
        unset_spans(spans + 1, span_count - 1);
        return;
    }
    Outcome outcome = OUTCOME_UNSURE;
    if (matcher->strategy.greedy && credit_allows(&matcher->credit_for_groups)) {
        Effort effort;
        outcome = greedy_match(&matcher->pattern->greedy, &search->reader, match, &effort, spans,
                               span_count);
        credit_add(&matcher->credit_for_groups,
                   greedy_gain(match.start, outcome, effort, span_count));
    }
    if (outcome != OUTCOME_YES) {
        dissect_groups(&matcher->dissector, &search->reader, spans, span_count);
    }
}

bool try_more_starts(Search *search, Attempts *attempts, size_t first, size_t last,
                     posixre_span *spans, size_t span_count) {
    const Reader *reader = &search->reader;
    Backtracker *backtracker = &search->matcher->backtracker;
    backtrack_begin(backtracker, attempts, reader);
    bool found = false;
    for (size_t start = first; !found && start <= last && meter_charge(reader->meter, 1);
         start = text_next(&reader->text, start)) {
        size_t reached = start;
        Outcome outcome = may_start(reader, start)
                              ? try_greedy(search, start, &reached, spans, span_count)
                              : OUTCOME_NO;
        found =
            outcome == OUTCOME_YES || (outcome == OUTCOME_UNSURE &&
                                       backtrack_match(backtracker, attempts, reader,
                                                       &search->budget, start, spans, span_count));
    }
    return found;
}

bool try_starts(Search *search, size_t first, size_t last, posixre_span *spans, size_t span_count) {
    bool found = try_more_starts(search, &(Attempts){0}, first, last, spans, span_count);
    backtrack_end(&search->matcher->backtracker);
    return found;
}

/* With minimal repeats, finds the best match from the start of some match. Only the text up to the
 * longest match can bear on that, and mostly much less does, so the walk is tried on more and more.
 * With `goes_on`, the subject is only the start of the text, and may not be enough. */
static NEVER_INLINE bool walk_to_end(Search *search, posixre_span known, bool goes_on,
                                     posixre_span *spans, size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    const Reader *reader = &search->reader;
    size_t room = reader->text.length - known.start;
    size_t window = known.end - known.start + matcher->strategy.first_window;
    for (window += smaller(window, room); !reader->meter->failure;
         window = window > room / WINDOW_GROWTH ? room : window * WINDOW_GROWTH) {
        size_t limit = text_boundary(&reader->text, known.start + smaller(window, room));
        ForwardScan scan = {nfa_whole(matcher->dfa.nfa), .limit = limit, .idle_after = SIZE_MAX};
        dfa_scan_forward(&matcher->dfa, reader, known.start, &scan);
        note_reading(search, known.start, scan.position);
        if (scan.end == POSIXRE_UNSET) {
            break; /* only after a failure, or if the text has changed */
        }
        bool is_all = scan.position < limit || (limit == reader->text.length && !goes_on);
        Liveness *liveness =
            dissector_record(&matcher->dissector, reader, scan.scope,
                             (posixre_span){known.start, is_all ? scan.end : limit},
                             MODE_EVERYWHERE | (is_all ? 0 : MODE_UNFINISHED));
        if (liveness &&
            dissect_match(&matcher->dissector, reader, liveness, known.start, spans, span_count)) {
            search->overrun += scan.position - spans[0].end;
            return true;
        }
        if (limit == reader->text.length) {
            break;
        }
    }
    return false;
}

bool report_match(Search *search, posixre_span match, posixre_span *spans, size_t span_count) {
    if (match.start == POSIXRE_UNSET || match.end == POSIXRE_UNSET) {
        return false;
    }
    if (span_count > 0) {
        spans[0] = match;
    }
    if (span_count > 1) {
        search_groups(search, spans, span_count);
    }
    return true;
}

bool search_surely_at(Search *search, size_t start, size_t *reached, posixre_span *spans,
                      size_t span_count) {
    if (has_references(search)) {
        return (!search->matcher->strategy.dfa_first ||
                scan_forward(search, start, 0, SIZE_MAX, true).end != POSIXRE_UNSET) &&
               try_starts(search, start, start, spans, span_count);
    }
    const Strategy *strategy = &search->matcher->strategy;
    bool walks = strategy->finds_own_end && !strategy->takes_shortest && span_count > 0;
    ForwardScan scan =
        scan_forward(search, start, 0, SIZE_MAX, strategy->finds_own_end || span_count == 0);
    *reached = scan.position;
    if (scan.end == POSIXRE_UNSET) {
        return false;
    }
    search->overrun += scan.position - scan.end;
    posixre_span match = {start, scan.end};
    return walks ? walk_to_end(search, match, false, spans, span_count)
                 : report_match(search, match, spans, span_count);
}

NEVER_INLINE bool search_at_seldom(Search *search, size_t start, posixre_span *spans,
                                   size_t span_count) {
    return search_at(search, start, spans, span_count);
}

bool report_found(Search *search, posixre_span match, posixre_span *spans, size_t span_count) {
    return search->matcher->strategy.finds_own_end && span_count > 0 && match.start != POSIXRE_UNSET
               ? search_at_seldom(search, match.start, spans, span_count)
               : report_match(search, match, spans, span_count);
}

bool search_is_settled(Search *search, size_t start) {
    const Strategy *strategy = &search->matcher->strategy;
    size_t length = search->reader.text.length;
    posixre_span match;
    /* It may stop reading where the DFA cannot. */
    if (strategy->greedy && (strategy->finds_own_end || has_references(search))) {
        Effort effort;
        Outcome outcome = greedy_match(&search->matcher->pattern->greedy, &search->reader,
                                       (posixre_span){start, POSIXRE_UNSET}, &effort, &match, 1);
        search->overrun += effort.reached - (outcome == OUTCOME_YES ? match.end : start);
        if (outcome != OUTCOME_UNSURE && effort.reached < length) {
            return true;
        }
    }
    bool walks = strategy->finds_own_end && !has_references(search);
    ForwardScan scan = scan_forward(search, start, 0, SIZE_MAX, walks);
    if (!walks || scan.end == POSIXRE_UNSET) {
        search->overrun += scan.position - start;
        return scan.position < length;
    }
    return strategy->takes_shortest
               ? scan.end < length || !search->reader.analysis->tree.contexts
               : walk_to_end(search, (posixre_span){start, scan.end}, true, &match, 1);
}

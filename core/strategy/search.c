/* Following a strategy: each route, and how the engines hand a match from one to the next. */
#include "strategy/search.h"

#include "engines/greedy/take.h"
#include "strategy/glance.h"
#include "strategy/settling.h"

static bool has_references(const Search *search) {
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

static size_t find_start(Search *search, size_t floor, size_t end) {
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
               (outcome == OUTCOME_UNSURE || strategy->greedy < GREEDY_AT_EVERY_START)) {
        /* With minimal repeats, the walk costs more than any waste, and may read much less. */
        search->overrun +=
            strategy->finds_own_end && outcome == OUTCOME_UNSURE ? effort.reached - start : 0;
        effort.waste = strategy->finds_own_end ? 0 : effort.waste;
        credit_add(&matcher->credit_to_go_first, greedy_gain(start, outcome, effort, span_count));
    }
    search->overrun += outcome == OUTCOME_YES && span_count > 0 ? effort.reached - spans[0].end : 0;
    return outcome;
}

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

/* Whether the next character allows a match to start here. */
static ALWAYS_INLINE bool may_start(const Reader *reader, size_t start) {
    return root_node(reader->analysis)->shortest == 0 ||
           (start < reader->text.length &&
            mask_has(root_facts(reader->analysis)->first, read_class(reader, &start)));
}

/* Tries each start from `first` to `last` in turn, for a pattern with back-references. */
static bool try_more_starts(Search *search, Attempts *attempts, size_t first, size_t last,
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

static bool try_starts(Search *search, size_t first, size_t last, posixre_span *spans,
                       size_t span_count) {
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

/* Completes a match whose bounds are known. */
static bool report(Search *search, posixre_span match, posixre_span *spans, size_t span_count) {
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

/* Matches at `start` alone, where the greedy engine could not say. */
static bool search_surely_at(Search *search, size_t start, size_t *reached, posixre_span *spans,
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
                 : report(search, match, spans, span_count);
}

static ALWAYS_INLINE bool search_at(Search *search, size_t start, posixre_span *spans,
                                    size_t span_count) {
    size_t reached = 0;
    Outcome outcome = try_greedy(search, start, &reached, spans, span_count);
    return outcome == OUTCOME_UNSURE ? search_surely_at(search, start, &reached, spans, span_count)
                                     : outcome == OUTCOME_YES;
}

/* The same, for the callers that are not worth a copy of it. */
static NEVER_INLINE bool search_at_seldom(Search *search, size_t start, posixre_span *spans,
                                          size_t span_count) {
    return search_at(search, start, spans, span_count);
}

/* Completes the match that the DFA has found. With minimal repeats, only its start is sure. */
static bool report_found(Search *search, posixre_span match, posixre_span *spans,
                         size_t span_count) {
    return search->matcher->strategy.finds_own_end && span_count > 0 && match.start != POSIXRE_UNSET
               ? search_at_seldom(search, match.start, spans, span_count)
               : report(search, match, spans, span_count);
}

/* Whether a glance shows that no match starts here. It takes any start for that of a line, and any
 * end likewise, which can only let more through. */
static ALWAYS_INLINE bool fails_at_a_glance(Search *search, size_t start, size_t *cost) {
    posixre_matcher *matcher = search->matcher;
    const posixre_text *text = &search->reader.text;
    if (!matcher->strategy.glances_at_starts || text->encoding > POSIXRE_LATIN1 ||
        start == text->length || !credit_allows(&matcher->credit_to_refuse)) {
        return false;
    }
    posixre_text rest = bytes_from(text, start);
    Glance glance = glance_at(matcher, &rest, true, STATE_DEAD | STATE_MATCH);
    if (UNLIKELY(glance.state == STATE_UNKNOWN)) {
        glance.length = glance_teach(matcher, &rest, true, STATE_DEAD | STATE_MATCH);
    }
    bool fails = (glance.state & (STATE_DEAD | STATE_MATCH)) == STATE_DEAD;
    credit_add(&matcher->credit_to_refuse, (fails ? SETUP_COST : -1) - glance.length);
    *cost += (size_t)glance.length;
    return fails;
}

/* Matches at a start that a candidate allows, and adds to `*cost` what a failure has read. */
static ALWAYS_INLINE Outcome try_start(Search *search, size_t start, size_t *cost,
                                       posixre_span *spans, size_t span_count) {
    if (fails_at_a_glance(search, start, cost)) {
        return OUTCOME_NO;
    }
    size_t reached = start;
    Outcome outcome = try_greedy(search, start, &reached, spans, span_count);
    /* No other start is in question then, and the DFA stops sooner with only one. */
    if (outcome == OUTCOME_UNSURE && search->prefilter->on_first_line && !has_references(search)) {
        outcome =
            search_surely_at(search, start, &reached, spans, span_count) ? OUTCOME_YES : OUTCOME_NO;
    }
    bool dfa_is_slow = search->matcher->strategy.greedy == GREEDY_AT_EVERY_START;
    *cost += (reached - start) / (dfa_is_slow ? COUNTED_SPEED : GREEDY_SPEED) + 1;
    return outcome;
}

/* Whether a match passes the cut at this candidate. Moves `*from` past the starts that are ruled
 * out. */
static ALWAYS_INLINE Outcome check_candidate(Search *search, size_t candidate, size_t *from,
                                             size_t *cost, posixre_span *spans, size_t span_count) {
    const Prefilter *prefilter = search->prefilter;
    const Reader *reader = &search->reader;
    size_t distance = 0; /* in characters, from the start to the candidate */
    *from = prefilter_earliest_start(prefilter, reader, candidate, *from, &distance);
    if (distance < prefilter->prefix.shortest) {
        return OUTCOME_NO;
    }
    Outcome outcome = try_start(search, *from, cost, spans, span_count);
    if (outcome == OUTCOME_NO && prefilter->on_first_line) {
        *from = candidate;
        return OUTCOME_NO;
    }
    if (outcome != OUTCOME_NO || distance == prefilter->prefix.shortest) {
        return outcome;
    }
    const Strategy *strategy = &search->matcher->strategy;
    bool dfa_is_no_help = strategy->greedy == GREEDY_AT_EVERY_START;
    if (!dfa_is_no_help && !(span_count > 1 && strategy->seeks_groups_at_every_start)) {
        return OUTCOME_UNSURE;
    }
    size_t last = text_boundary(&reader->text, candidate - prefilter->prefix.shortest);
    while (outcome == OUTCOME_NO && *from < last) {
        if (*cost > FULL_CREDIT) {
            return OUTCOME_UNSURE;
        }
        size_t failed = *from;
        *from = greedy_next_start(&search->matcher->pattern->greedy, reader, failed, last);
        *cost += (*from - failed) / VECTOR_SPEED + (dfa_is_no_help ? 0 : CANDIDATE_COST);
        outcome = may_start(reader, *from) ? try_start(search, *from, cost, spans, span_count)
                                           : OUTCOME_NO;
    }
    return outcome;
}

/* Accounts for a candidate, and returns whether the prefilter is still worth following. */
static ALWAYS_INLINE bool stays_in_credit(Search *search, size_t skipped, size_t cost) {
    /* No credit covers a start that read far in vain, or rare candidates would take quadratic time.
     */
    int32_t loss = (int32_t)smaller(cost, (size_t)4 * FULL_CREDIT);
    search->reader.meter->discount -= CANDIDATE_COST; /* stopping is slow, though it is no step */
    if (LIKELY(credit_add(&search->credit, credit_for(skipped) - loss))) {
        return true;
    }
    search->credit = FULL_CREDIT; /* it sits out a stretch of text instead of turns */
    /* Where the alternative is backtracking, no prefilter is too wasteful. */
    return has_references(search);
}

/* Goes through the prefilter's candidates. If it is unsure, the DFA is to look from `*from`, at
 * least until it is past `*until`. */
static ALWAYS_INLINE Outcome follow_prefilter(Search *search, size_t *from, size_t *until,
                                              posixre_span *spans, size_t span_count) {
    const Reader *reader = &search->reader;
    Outcome outcome = OUTCOME_NO;
    for (size_t position = *from; outcome == OUTCOME_NO; position = *until + 1) {
        size_t candidate = *until = prefilter_next(search->prefilter, reader, &search->candidates,
                                                   position, search->candidates_end);
        if (candidate == POSIXRE_UNSET || reader->meter->failure) {
            return OUTCOME_NO;
        }
        if (text_boundary(&reader->text, candidate) != candidate) {
            continue;
        }
        size_t cost = CANDIDATE_COST;
        outcome = check_candidate(search, candidate, from, &cost, spans, span_count);
        if (outcome == OUTCOME_YES) {
            credit_earn(&search->credit, credit_for(candidate - position));
        } else if (!stays_in_credit(search, candidate - position, cost)) {
            *until += smaller(reader->text.length - candidate, PREFILTER_REST);
            return OUTCOME_UNSURE;
        }
    }
    return outcome;
}

/* The match that ends first need not be the leftmost. Gives the start of that. */
static size_t find_leftmost(Search *search, size_t origin, posixre_span first) {
    if (first.start == origin || first.start == POSIXRE_UNSET) {
        return first.start;
    }
    Dfa *dfa = &search->matcher->dfa;
    ForwardScan scan = {nfa_whole(dfa->nfa), MODE_EVERYWHERE, search->reader.text.length, SIZE_MAX,
                        .starts_end = first.start};
    dfa_scan_forward(dfa, &search->reader, origin, &scan);
    note_reading(search, origin, scan.position);
    search->overrun += scan.position - smaller(first.end, scan.position);
    return scan.end == POSIXRE_UNSET ? first.start : find_start(search, origin, scan.end);
}

/* A cut past a lazy gap, as END is in `BEGIN.*?END`, is best while there is no match. But the DFA
 * must read all the text before each, where the greedy engine would go from BEGIN to END by vector.
 */
static NEVER_INLINE void consider_leaping(Search *search, size_t position) {
    const posixre_text *text = &search->reader.text;
    posixre_matcher *matcher = search->matcher;
    if (search->prefilter && search->prefilter->prefix_holds_all && !matcher->shuns_gaps &&
        matcher->strategy.greedy_suffices && text->length >= AMPLE_SAMPLE &&
        search->candidates_end == text->length) {
        matcher->shuns_gaps = true;
        matcher_consider_prefilter(matcher, text, (posixre_span){position, text->length});
        search->prefilter = matcher->prefilters[text->encoding];
        search->cut = search->prefilter ? search->prefilter->cut : 0;
        search->candidates = (Block){0, 0, 0};
    }
}

/* `attempts` is for a pattern with back-references, and else NULL. */
static ALWAYS_INLINE bool find_forward_as(Search *search, Attempts *attempts, size_t from,
                                          posixre_span *spans, size_t span_count) {
    const Reader *reader = &search->reader;
    bool finds_own_end = search->matcher->strategy.finds_own_end;
    while (from <= search->last_start && !reader->meter->failure) {
        size_t until = SIZE_MAX;
        Outcome outcome = search->prefilter
                              ? follow_prefilter(search, &from, &until, spans, span_count)
                              : OUTCOME_UNSURE;
        if (outcome != OUTCOME_UNSURE) {
            return outcome == OUTCOME_YES;
        }
        ForwardScan scan = scan_forward(search, from, MODE_EVERYWHERE, until,
                                        attempts || finds_own_end || span_count == 0);
        if (scan.end == POSIXRE_UNSET) {
            if (scan.position == reader->text.length) {
                return false;
            }
            from = scan.position;
        } else if (attempts) {
            /* The DFA takes a reference for any text of the right kind, so it has only narrowed
             * the search: no match starts before `origin`, and none ends before `end`. */
            if (try_more_starts(search, attempts, scan.origin, scan.end, spans, span_count)) {
                return true;
            }
            from = text_next(&reader->text, scan.end);
        } else {
            search->overrun += scan.position - scan.end;
            bool known = scan.at_origin && search->matcher->strategy.known_start;
            posixre_span match = {scan.origin, scan.end};
            if (!known && span_count > 0) {
                match.start = find_start(search, scan.origin, scan.end);
                match.start =
                    finds_own_end ? find_leftmost(search, scan.origin, match) : match.start;
            }
            if (UNLIKELY(finds_own_end)) {
                consider_leaping(search, match.end);
            }
            return report_found(search, match, spans, span_count);
        }
    }
    return false;
}

static NEVER_INLINE bool find_forward(Search *search, size_t from, posixre_span *spans,
                                      size_t span_count) {
    Attempts attempts;
    bool references = has_references(search);
    bool found = find_forward_as(search, references ? memset(&attempts, 0, sizeof attempts) : NULL,
                                 from, spans, span_count);
    if (references) {
        backtrack_end(&search->matcher->backtracker);
    }
    return found;
}

/* Each candidate is a start, and the greedy engine alone can say whether a match begins there. This
 * is the usual way of successive matches, so it is spared all that the others need. */
static NEVER_INLINE bool find_in_one_pass(Search *search, size_t from, posixre_span *match,
                                          size_t span_count) {
    const Reader *reader = &search->reader;
    const GreedyProgram *program = &search->matcher->pattern->greedy;
    bool is_text = span_count == 1 && program->length == 2 &&
                   program->actions->kind == ACTION_TEXT && reader->text.encoding <= POSIXRE_LATIN1;
    for (;;) {
        size_t start = prefilter_next(search->prefilter, reader, &search->candidates, from,
                                      search->candidates_end);
        if (start == POSIXRE_UNSET) {
            return false;
        }
        Effort effort = {start, 0, POSIXRE_UNSET};
        Outcome outcome = OUTCOME_NO;
        if (is_text) {
            *match = (posixre_span){start, effort.reached = start + program->actions->count};
            outcome =
                match->end <= reader->text.length &&
                        text_passes(reader->text.data, program->actions, match->end, POSIXRE_LATIN1)
                    ? OUTCOME_YES
                    : OUTCOME_NO;
        } else if (text_boundary(&reader->text, start) == start) {
            outcome = greedy_match(program, reader, (posixre_span){start, POSIXRE_UNSET}, &effort,
                                   match, span_count);
        }
        if (UNLIKELY(search->goes_on) && must_wait(search, start, outcome, effort)) {
            return false;
        }
        if (UNLIKELY(effort.opened != POSIXRE_UNSET) && outcome == OUTCOME_NO &&
            prefilter_next(search->prefilter, reader, &search->candidates, start + 1,
                           effort.opened) >= effort.opened) {
            return false;
        }
        if (outcome == OUTCOME_YES) {
            search->overrun += effort.reached - match->end;
            credit_earn(&search->credit, credit_for(start - from));
            return true;
        }
        size_t cost = CANDIDATE_COST + (effort.reached - start) / GREEDY_SPEED;
        /* Where every line is a candidate, most that fail are better refused at a glance. */
        if (outcome == OUTCOME_UNSURE || search->prefilter->after_line_end ||
            (size_t)search->credit < cost || reader->meter->failure) {
            search->overrun += outcome == OUTCOME_UNSURE ? effort.reached - start : 0;
            return find_forward(search, text_boundary(&reader->text, start), match, span_count);
        }
        stays_in_credit(search, start - from, cost);
        from = start + 1;
    }
}

static ALWAYS_INLINE bool find_when_warm(Search *search, size_t from, posixre_span *spans,
                                         size_t span_count) {
    return span_count > 0 && search->prefilter && search->prefilter->finds_starts &&
                   search->matcher->strategy.greedy_suffices
               ? find_in_one_pass(search, from, spans, span_count)
               : find_forward(search, from, spans, span_count);
}

static NEVER_INLINE bool find_in_a_stream(Search *search, size_t from, posixre_span *spans,
                                          size_t span_count) {
    settling_begin(search, from);
    bool found = find_when_warm(search, from, spans, span_count) && !search->is_waiting;
    settling_end(search, found ? spans[0].start : POSIXRE_UNSET);
    return found;
}

/* A pattern that is used once, on a short text, would not repay the states of a DFA. */
static NEVER_INLINE bool find_from_cold(Search *search, size_t from, posixre_span *spans,
                                        size_t span_count) {
    const Reader *reader = &search->reader;
    for (; from <= search->last_start; from = text_next(&reader->text, from)) {
        Effort effort;
        Outcome outcome =
            may_start(reader, from)
                ? greedy_match(&search->matcher->pattern->greedy, reader,
                               (posixre_span){from, POSIXRE_UNSET}, &effort, spans, span_count)
                : OUTCOME_NO;
        if (outcome != OUTCOME_NO) {
            return outcome == OUTCOME_YES || find_forward(search, from, spans, span_count);
        }
    }
    return false;
}

static NEVER_INLINE bool find_backward(Search *search, size_t from, posixre_span *spans,
                                       size_t span_count) {
    const Reader *reader = &search->reader;
    size_t end = reader->text.length;
    posixre_span match = {find_start(search, from, end), end};
    if (reader->analysis->tree.reads_final_lf && from < end &&
        text_peek(&reader->text, end - 1) == '\n') {
        posixre_span other = {find_start(search, from, end - 1), end - 1};
        match = other.start < match.start ? other : match;
    }
    return report_found(search, match, spans, span_count);
}

static NEVER_INLINE bool find_listed_word(Search *search, size_t from, posixre_span *spans,
                                          size_t span_count) {
    posixre_span match;
    return words_find(search->matcher->pattern->words, &search->reader, from, search->last_start,
                      &match) != NO_PHRASE &&
           report(search, match, spans, span_count);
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

void search_confine(Search *search, size_t last_start, size_t passed) {
    const Reader *reader = &search->reader;
    size_t length = reader->text.length;
    Route route = search->matcher->strategy.route;
    search->last_start = search->candidates_end = length;
    /* To stop short of what was read in vain last time would be to read it yet again. */
    last_start = larger(last_start, search->reached);
    if (last_start >= length || route == ROUTE_ANCHORED || route == ROUTE_BACKWARD) {
        return;
    }
    size_t cut = last_start = text_boundary(&reader->text, last_start);
    if (search->prefilter && search->prefilter->prefix.longest > 0) {
        /* A prefilter that cannot be confined reads to the end. The DFA can be, and is used until
         * it has cost as much as that would. */
        bool can_do_without = passed < (length - last_start) / VECTOR_SPEED;
        size_t longest = can_do_without ? smaller(passed + SEARCH_COST, LONGEST_CONFINED_PREFIX)
                                        : LONGEST_CONFINED_PREFIX;
        size_t most = most_units(&reader->text, search->prefilter->prefix.longest);
        size_t limit =
            text_boundary(&reader->text, cut + smaller(length - cut, smaller(most, longest)));
        cut = reader_skip_units(reader, &search->prefilter->prefix_cover, cut, limit,
                                reader->text.encoding);
        reader->meter->steps += (cut - last_start) / VECTOR_SPEED;
        if (cut - last_start >= longest) {
            if (!can_do_without) {
                return;
            }
            search->prefilter = NULL;
        } else if (cut < limit || cut == length) {
            last_start = text_boundary(&reader->text, cut); /* those need no other candidates */
        }
    }
    search->last_start = last_start;
    search->candidates_end = smaller(cut + 1, length);
}

bool search_find(Search *search, size_t from, posixre_span *spans, size_t span_count) {
    switch (search->matcher->strategy.route) {
    case ROUTE_ANCHORED:
        return (from == 0 || from == search->reader.line_start ||
                !root_facts(search->reader.analysis)->starts_anchored) &&
               search_at_seldom(search, from, spans, span_count);
    case ROUTE_BACKWARD:
        return find_backward(search, from, spans, span_count);
    case ROUTE_EVERY_START:
        return try_starts(search, from, search->last_start, spans, span_count);
    case ROUTE_WORDS:
        return (search->prefilter ? find_forward : find_listed_word)(search, from, spans,
                                                                     span_count);
    default:
        if (UNLIKELY(search->matcher->units_seen < search->matcher->strategy.cold_until) &&
            search->reader.text.length < COLD_TEXT) {
            return find_from_cold(search, from, spans, span_count);
        }
        return UNLIKELY(search->goes_on) ? find_in_a_stream(search, from, spans, span_count)
                                         : find_when_warm(search, from, spans, span_count);
    }
}

/* With minimal repeats, the best match need not be the longest, so the end is fixed beforehand. */
static NEVER_INLINE bool match_to_the_end(Search *search, size_t start, posixre_span *spans,
                                          size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    const Reader *reader = &search->reader;
    posixre_span whole = {start, reader->text.length};
    if (!dfa_matches_span(&matcher->dfa, reader, nfa_whole(matcher->dfa.nfa), whole)) {
        return false;
    }
    if (has_references(search)) {
        Attempts attempts = {.is_whole = true};
        backtrack_begin(&matcher->backtracker, &attempts, reader);
        bool found = backtrack_match(&matcher->backtracker, &attempts, reader, &search->budget,
                                     start, spans, span_count);
        backtrack_end(&matcher->backtracker);
        return found;
    }
    if (span_count > 0) {
        spans[0] = whole;
    }
    if (span_count > 1) {
        search_groups(search, spans, span_count);
    }
    return true;
}

static ALWAYS_INLINE posixre_status search_as_asked(Search *search, size_t start, unsigned flags,
                                                    posixre_span *spans, size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    span_count = trim_spans(matcher->pattern->analysis.tree.group_count, spans, span_count);
    bool found = false;
    if (flags & POSIXRE_WHOLE && matcher->strategy.finds_own_end) {
        found = match_to_the_end(search, start, spans, span_count);
    } else if (flags & POSIXRE_WHOLE) {
        /* If any match from here ends with the subject, the longest does. */
        posixre_span match;
        spans = span_count ? spans : &match;
        found = search_at_seldom(search, start, spans, larger(span_count, 1)) &&
                spans[0].end == search->reader.text.length;
    } else if (flags & POSIXRE_ANCHORED || matcher->strategy.route == ROUTE_ANCHORED) {
        found = search_at(search, start, spans, span_count);
    } else {
        found = search_find(search, start, spans, span_count);
    }
    return meter_verdict(&matcher->meter, found);
}

NEVER_INLINE posixre_status search_once(posixre_matcher *matcher, const posixre_text *subject,
                                        size_t start, unsigned flags, posixre_span *spans,
                                        size_t span_count) {
    if (start > subject->length || subject->length - start < matcher->strategy.shortest) {
        return POSIXRE_NOMATCH;
    }
    Search search;
    start = search_begin(&search, matcher->pattern, subject, start, flags);
    search_attach(&search, matcher, start);
    return search_as_asked(&search, start, flags, spans, span_count);
}

posixre_status search_begun(Search *search, size_t start, unsigned flags, posixre_span *spans,
                            size_t span_count) {
    return search_as_asked(search, start, flags, spans, span_count);
}

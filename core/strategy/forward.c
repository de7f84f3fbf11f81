#include "strategy/forward.h"

#include "engines/greedy/take.h"
#include "strategy/glance.h"
#include "strategy/starts.h"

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
    int spared = SETUP_COST + (matcher->strategy.glances_save_steps ? 2 * glance.length : 0);
    credit_add(&matcher->credit_to_refuse, (fails ? spared : -1) - glance.length);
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
            *until += smaller(reader->text.length - candidate, search->rest);
            search->rest = (uint32_t)smaller(2 * (size_t)search->rest, PREFILTER_REST);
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

NEVER_INLINE bool find_forward(Search *search, size_t from, posixre_span *spans,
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

INLINE_IN_ONE_FILE bool follow_forward_route(Search *search, size_t from, posixre_span *spans,
                                             size_t span_count) {
    if (UNLIKELY(search->matcher->units_seen < search->matcher->strategy.cold_until) &&
        search->reader.text.length < COLD_TEXT) {
        return find_from_cold(search, from, spans, span_count);
    }
    return UNLIKELY(search->goes_on) ? find_in_a_stream(search, from, spans, span_count)
                                     : find_when_warm(search, from, spans, span_count);
}

/* Every function here ends by returning an answer or by handing its arguments on, so that the
 * quick paths save no registers. */
#include "strategy/screen.h"

#include "engines/greedy/greedy.h"
#include "strategy/search.h"

static ALWAYS_INLINE void credit_screen(posixre_matcher *matcher, Screen screen, int32_t gain) {
    credit_add(&matcher->screen_credits[screen], gain);
}

static ALWAYS_INLINE posixre_encoding encoding_of(const posixre_matcher *matcher,
                                                  const posixre_text *subject) {
    return subject->encoding == POSIXRE_BYTES ? matcher->pattern->analysis.code_set.encoding
                                              : subject->encoding;
}

static ALWAYS_INLINE bool asks_for_anchor(unsigned flags) {
    return flags & (POSIXRE_ANCHORED | POSIXRE_WHOLE);
}

static ALWAYS_INLINE bool starts_only_at_zero(const posixre_matcher *matcher, unsigned flags) {
    return asks_for_anchor(flags) || matcher->strategy.route == ROUTE_ANCHORED;
}

static NEVER_INLINE posixre_status screen_greedily(posixre_matcher *matcher,
                                                   const posixre_text *subject, unsigned flags,
                                                   posixre_span *spans, size_t span_count) {
    const posixre_pattern *pattern = matcher->pattern;
    Reader reader;
    reader_begin(&reader, &pattern->analysis, subject, 0, 0);
    matcher_lend(matcher, &reader);
    span_count = trim_spans(pattern->analysis.tree.group_count, spans, span_count);
    Effort effort;
    Outcome outcome = greedy_match(&pattern->greedy, &reader, (posixre_span){0, POSIXRE_UNSET},
                                   &effort, spans, span_count);
    if (LIKELY(outcome == OUTCOME_YES) || (outcome == OUTCOME_NO && starts_only_at_zero(matcher, flags))) {
        if (LIKELY(effort.waste == 0)) {
            credit_earn(&matcher->screen_credits[SCREEN_GREEDILY], 2 * SETUP_COST);
        } else {
            credit_screen(matcher, SCREEN_GREEDILY, greedy_gain(0, outcome, effort, span_count));
        }
        return meter_verdict(&matcher->meter, outcome == OUTCOME_YES);
    }
    credit_screen(matcher, SCREEN_GREEDILY, -SETUP_COST - credit_for(effort.reached / GREEDY_SPEED + effort.waste));
    return matcher->meter.failure ? meter_verdict(&matcher->meter, false)
                                  : search_once(matcher, subject, 0, flags, spans, span_count);
}

/* For a subject that may well hold a match. */
static ALWAYS_INLINE posixre_status go_ahead(posixre_matcher *matcher, const posixre_text *subject,
                                             unsigned flags, posixre_span *spans,
                                             size_t span_count) {
    return span_count >= matcher->strategy.fewest_for_greedy_screen && !(flags & POSIXRE_WHOLE) &&
                   subject->length <= LONGEST_SCREENED &&
                   credit_allows(&matcher->screen_credits[SCREEN_GREEDILY])
               ? screen_greedily(matcher, subject, flags, spans, span_count)
               : search_once(matcher, subject, 0, flags, spans, span_count);
}

/* Whether the DFA is to read on to the end of the best match, and not stop at the first. */
static ALWAYS_INLINE bool wants_bounds(const posixre_matcher *matcher, unsigned flags,
                                       size_t span_count) {
    return span_count - 1 < matcher->strategy.screened_spans && !(flags & POSIXRE_WHOLE);
}

/* Makes the states that the screen lacked, for the next time. */
static NEVER_INLINE posixre_status teach_dfa(posixre_matcher *matcher, const posixre_text *subject,
                                             unsigned flags, posixre_span *spans,
                                             size_t span_count) {
    Dfa *dfa = &matcher->dfa;
    const uint8_t *data = subject->data;
    Mode mode = matcher->edge_context | (starts_only_at_zero(matcher, flags) ? 0 : MODE_EVERYWHERE);
    State state = dfa_start(dfa, &matcher->meter, nfa_whole(dfa->nfa), mode);
    matcher->screen_starts[asks_for_anchor(flags)] =
        (ScreenStart){state == STATE_FAILED ? STATE_UNKNOWN : state, dfa->flushes};
    size_t limit = smaller(subject->length, matcher->strategy.longest_for_dfa_screen);
    State stop = STATE_DEAD | (wants_bounds(matcher, flags, span_count) ? 0 : STATE_MATCH);
    size_t position = 0;
    for (; position < limit && data[position] < ASCII_LIMIT && !(state & stop);
         position++) {
        uint32_t class = dfa->nfa->alphabet->low_classes[data[position]];
        state = dfa_step(dfa, &matcher->meter, state, class, false);
    }
    credit_screen(matcher, SCREEN_BY_DFA, -credit_for(position));
    if (!(state & STATE_DEAD)) {
        dfa_ending(dfa, &matcher->meter, state, matcher->edge_context);
    }
    return matcher->meter.failure ? meter_verdict(&matcher->meter, false)
                                  : search_once(matcher, subject, 0, flags, spans, span_count);
}

/* What the DFA's cached steps tell of a subject's first ASCII characters. */
typedef struct Glance {
    State state;         /* the last: dead at the subject's end, and unknown if a step is missing */
    State match;         /* the last that followed a match, or 0 */
    posixre_span bounds; /* its end, and where the search was last idle */
    int length;
} Glance;

static ALWAYS_INLINE void note_state(Glance *glance, State state, size_t position) {
    glance->state = state;
    glance->match = state & STATE_MATCH ? state : glance->match;
    glance->bounds.end = state & STATE_MATCH ? position : glance->bounds.end;
    glance->bounds.start = state & STATE_IDLE ? position + 1 : glance->bounds.start;
}

static ALWAYS_INLINE Glance glance_at(posixre_matcher *matcher, const posixre_text *subject,
                                      unsigned flags, State stop) {
    const Analysis *analysis = &matcher->pattern->analysis;
    const uint8_t *data = subject->data;
    const State *table = matcher->dfa.table.items;
    ScreenStart start = matcher->screen_starts[asks_for_anchor(flags)];
    Glance glance = {.state = LIKELY(start.flushes == matcher->dfa.flushes) ? start.state
                                                                            : STATE_UNKNOWN};
    size_t limit = smaller(subject->length, matcher->strategy.longest_for_dfa_screen);
    size_t position = 0;
    for (; !(glance.state & stop) && position < limit && data[position] < ASCII_LIMIT; position++) {
        const State *column = table + analysis->alphabet.low_classes[data[position]];
        note_state(&glance, column[glance.state], position);
    }
    if (!(glance.state & stop) && position == subject->length) {
        State ending = dfa_known_ending(&matcher->dfa, glance.state, matcher->edge_context);
        note_state(&glance, ending | STATE_DEAD, position);
    }
    matcher->meter.steps += position;
    glance.length = (int)position;
    return glance;
}

static NEVER_INLINE posixre_status screen_by_dfa(posixre_matcher *matcher,
                                                 const posixre_text *subject, unsigned flags,
                                                 posixre_span *spans, size_t span_count) {
    Glance glance = glance_at(matcher, subject, flags, STATE_DEAD | STATE_MATCH);
    if (UNLIKELY(glance.state == STATE_UNKNOWN)) {
        return teach_dfa(matcher, subject, flags, spans, span_count);
    }
    if (LIKELY((glance.state & (STATE_DEAD | STATE_MATCH)) == STATE_DEAD)) {
        credit_screen(matcher, SCREEN_BY_DFA, matcher->dfa_screen_worth - glance.length);
        return POSIXRE_NOMATCH;
    }
    if (!(glance.state & STATE_MATCH) || span_count > 0 || flags & POSIXRE_WHOLE ||
        matcher->pattern->analysis.tree.referenced) {
        credit_screen(matcher, SCREEN_BY_DFA, -glance.length - 1);
        return go_ahead(matcher, subject, flags, spans, span_count);
    }
    credit_screen(matcher, SCREEN_BY_DFA, matcher->dfa_screen_worth - glance.length);
    return POSIXRE_OK;
}

static NEVER_INLINE posixre_status add_groups(posixre_matcher *matcher, const posixre_text *subject,
                                              posixre_span *spans, size_t span_count) {
    Search search;
    search_begin(&search, matcher->pattern, subject, 0, 0);
    search_lend(&search, matcher);
    span_count = trim_spans(matcher->pattern->analysis.tree.group_count, spans, span_count);
    if (span_count > 1) {
        search_groups(&search, spans, span_count);
    }
    return meter_verdict(&matcher->meter, true);
}

static NEVER_INLINE posixre_status bound_by_dfa(posixre_matcher *matcher,
                                                const posixre_text *subject, unsigned flags,
                                                posixre_span *spans, size_t span_count) {
    State stop = STATE_DEAD | (matcher->strategy.takes_shortest ? STATE_MATCH : 0);
    Glance glance = glance_at(matcher, subject, flags, stop);
    if (UNLIKELY(glance.state == STATE_UNKNOWN)) {
        return teach_dfa(matcher, subject, flags, spans, span_count);
    }
    bool knows_start = glance.match & STATE_ORIGIN || starts_only_at_zero(matcher, flags);
    if (!(glance.state & stop) || (glance.match && !knows_start)) {
        credit_screen(matcher, SCREEN_BY_DFA, -glance.length - 1);
        return go_ahead(matcher, subject, flags, spans, span_count);
    }
    credit_screen(matcher, SCREEN_BY_DFA, matcher->dfa_screen_worth + (glance.match ? WORTH_OF_BOUNDS : 0) - glance.length);
    if (!glance.match) {
        return POSIXRE_NOMATCH;
    }
    spans[0] = glance.bounds;
    return span_count > 1 ? add_groups(matcher, subject, spans, span_count) : POSIXRE_OK;
}

static NEVER_INLINE posixre_status do_without_prefilter(posixre_matcher *matcher,
                                                        const posixre_text *subject, unsigned flags,
                                                        posixre_span *spans, size_t span_count) {
    if (!(matcher->planned >> encoding_of(matcher, subject) & 1)) {
        return search_once(matcher, subject, 0, flags, spans, span_count); /* which plans one */
    }
    credit_screen(matcher, SCREEN_BY_PREFILTER, -SETUP_COST);
    return go_ahead(matcher, subject, flags, spans, span_count);
}

static NEVER_INLINE posixre_status screen_by_prefilter(posixre_matcher *matcher,
                                                       const posixre_text *subject, unsigned flags,
                                                       posixre_span *spans, size_t span_count) {
    const Prefilter *prefilter = matcher->prefilters[encoding_of(matcher, subject)];
    if (!prefilter || prefilter->after_line_end || prefilter->ends_line ||
        subject->length >= matcher->strategy.longest_for_prefilter_screen) {
        return do_without_prefilter(matcher, subject, flags, spans, span_count);
    }
    Block block;
    finder_for(matcher->kernels,
               &prefilter->fingerprint)(&prefilter->fingerprint, subject->data, 0,
                                        subject->length << unit_shift(subject->encoding), &block);
    matcher->meter.steps += subject->length;
    meter_discount_scan(&matcher->meter, subject->length);
    if (LIKELY(!block.bits)) {
        credit_earn(&matcher->screen_credits[SCREEN_BY_PREFILTER], SETUP_COST - SCAN_COST);
        return POSIXRE_NOMATCH;
    }
    credit_screen(matcher, SCREEN_BY_PREFILTER, -SCAN_COST);
    return go_ahead(matcher, subject, flags, spans, span_count);
}

posixre_status screen_and_search(posixre_matcher *matcher, const posixre_text *subject,
                                 unsigned flags, posixre_span *spans, size_t span_count) {
    if (subject->encoding <= POSIXRE_LATIN1 && credit_allows(&matcher->screen_credits[SCREEN_BY_DFA])) {
        return wants_bounds(matcher, flags, span_count)
                   ? bound_by_dfa(matcher, subject, flags, spans, span_count)
                   : screen_by_dfa(matcher, subject, flags, spans, span_count);
    }
    return credit_allows(&matcher->screen_credits[SCREEN_BY_PREFILTER])
               ? screen_by_prefilter(matcher, subject, flags, spans, span_count)
               : go_ahead(matcher, subject, flags, spans, span_count);
}

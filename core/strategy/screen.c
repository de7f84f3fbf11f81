/* Every function here ends by returning an answer or by handing its arguments on, so that the
 * quick paths save no registers. */
#include "strategy/screen.h"

#include "strategy/search.h"

static NEVER_INLINE posixre_status change_screen(posixre_matcher *matcher,
                                                 const posixre_text *subject, unsigned flags,
                                                 posixre_span *spans, size_t span_count) {
    const Strategy *strategy = &matcher->strategy;
    matcher->screen = !strategy->screens || matcher->screen == SCREEN_BY_PREFILTER
                          ? SCREEN_NONE
                          : matcher->screen + 1;
    matcher->screen_credit =
        matcher->screen == SCREEN_NONE ? strategy->screen_rest : SCREEN_ADVANCE;
    return search_once(matcher, subject, 0, flags, spans, span_count);
}

/* Accounts for a call, in the DFA's time for a code unit. */
static ALWAYS_INLINE void credit_screen(posixre_matcher *matcher, int gain) {
    int credit = matcher->screen_credit + gain;
    matcher->screen_credit = credit < FULL_CREDIT ? credit : FULL_CREDIT;
}

static ALWAYS_INLINE posixre_encoding encoding_of(const posixre_matcher *matcher,
                                                  const posixre_text *subject) {
    return subject->encoding == POSIXRE_BYTES ? matcher->pattern->analysis.code_set.encoding
                                              : subject->encoding;
}

static ALWAYS_INLINE Mode starting_mode(const posixre_matcher *matcher, unsigned flags) {
    bool anchored =
        flags & (POSIXRE_ANCHORED | POSIXRE_WHOLE) || matcher->strategy.route == ROUTE_ANCHORED;
    return matcher->edge_context | (anchored ? 0 : MODE_EVERYWHERE);
}

/* Makes the states that the screen lacked, for the next time. */
static NEVER_INLINE posixre_status teach_dfa(posixre_matcher *matcher, const posixre_text *subject,
                                             unsigned flags, posixre_span *spans,
                                             size_t span_count) {
    Dfa *dfa = &matcher->dfa;
    const uint8_t *data = subject->data;
    State state =
        dfa_start(dfa, &matcher->meter, nfa_whole(dfa->nfa), starting_mode(matcher, flags));
    size_t limit = smaller(subject->length, LONGEST_SCREENED_BY_DFA);
    for (size_t position = 0;
         position < limit && data[position] < ASCII_LIMIT && !(state & (STATE_DEAD | STATE_MATCH));
         position++) {
        state =
            dfa_step(dfa, &matcher->meter, state, dfa->nfa->alphabet->low_classes[data[position]]);
        matcher->screen_credit--;
    }
    if (!(state & STATE_DEAD)) {
        dfa_ending(dfa, &matcher->meter, state, matcher->edge_context);
    }
    return matcher->meter.failure ? meter_verdict(&matcher->meter, false)
                                  : search_once(matcher, subject, 0, flags, spans, span_count);
}

static NEVER_INLINE posixre_status screen_by_dfa(posixre_matcher *matcher,
                                                 const posixre_text *subject, unsigned flags,
                                                 posixre_span *spans, size_t span_count) {
    if (unit_shift(subject->encoding) > 0) {
        return change_screen(matcher, subject, flags, spans, span_count);
    }
    const Analysis *analysis = &matcher->pattern->analysis;
    const uint8_t *data = subject->data;
    const State *table = matcher->dfa.table.items;
    State state =
        dfa_known_start(&matcher->dfa, nfa_whole(&analysis->nfa), starting_mode(matcher, flags));
    size_t limit = smaller(subject->length, LONGEST_SCREENED_BY_DFA);
    size_t position = 0;
    for (;
         !(state & (STATE_DEAD | STATE_MATCH)) && position < limit && data[position] < ASCII_LIMIT;
         position++) {
        state = (table + analysis->alphabet.low_classes[data[position]])[state];
    }
    if (!(state & (STATE_DEAD | STATE_MATCH)) && position == subject->length) {
        state = dfa_known_ending(&matcher->dfa, state, matcher->edge_context) | STATE_DEAD;
    }
    if (UNLIKELY(state == STATE_UNKNOWN)) {
        return teach_dfa(matcher, subject, flags, spans, span_count);
    }
    matcher->meter.steps += position;
    bool decided = state & STATE_MATCH
                       ? span_count == 0 && !(flags & POSIXRE_WHOLE) && !analysis->tree.referenced
                       : state & STATE_DEAD;
    if (!decided) {
        credit_screen(matcher, -(int)position - 1);
        return search_once(matcher, subject, 0, flags, spans, span_count);
    }
    credit_screen(matcher, matcher->dfa_screen_worth - (int)position);
    return state & STATE_MATCH ? POSIXRE_OK : POSIXRE_NOMATCH;
}

static NEVER_INLINE posixre_status screen_by_prefilter(posixre_matcher *matcher,
                                                       const posixre_text *subject, unsigned flags,
                                                       posixre_span *spans, size_t span_count) {
    const Prefilter *prefilter = matcher->prefilters[encoding_of(matcher, subject)];
    if (!prefilter || prefilter->after_line_end || prefilter->ends_line ||
        subject->length > LONGEST_SCREENED_BY_PREFILTER) {
        matcher->screen_credit -= SETUP_COST;
        return search_once(matcher, subject, 0, flags, spans, span_count);
    }
    Block block;
    finder_for(matcher->kernels,
               &prefilter->fingerprint)(&prefilter->fingerprint, subject->data, 0,
                                        subject->length << unit_shift(subject->encoding), &block);
    matcher->meter.steps += subject->length;
    credit_screen(matcher, block.bits ? -SCAN_COST : SETUP_COST - SCAN_COST);
    return block.bits ? search_once(matcher, subject, 0, flags, spans, span_count)
                      : POSIXRE_NOMATCH;
}

posixre_status screen_and_search(posixre_matcher *matcher, const posixre_text *subject,
                                 unsigned flags, posixre_span *spans, size_t span_count) {
    if (UNLIKELY(matcher->screen_credit < 0)) {
        return change_screen(matcher, subject, flags, spans, span_count);
    }
    if (matcher->screen == SCREEN_BY_DFA) {
        return screen_by_dfa(matcher, subject, flags, spans, span_count);
    }
    if (matcher->screen == SCREEN_BY_PREFILTER) {
        return screen_by_prefilter(matcher, subject, flags, spans, span_count);
    }
    matcher->screen_credit--;
    return search_once(matcher, subject, 0, flags, spans, span_count);
}

/* Every function here ends by returning an answer or by handing its arguments on, so that the
 * quick paths save no registers. */
#include "strategy/screen.h"

#include "strategy/glance.h"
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

/* Whether its fingerprint can be looked for in a lone line. */
static ALWAYS_INLINE bool suits_a_line(const Prefilter *prefilter) {
    return prefilter && !prefilter->after_line_end && !prefilter->ends_line;
}

static ALWAYS_INLINE const Reader *reader_on(posixre_matcher *matcher,
                                             const posixre_text *subject) {
    Reader *reader = &matcher->screen_reader;
    if (UNLIKELY(matcher->screened_encoding != subject->encoding)) {
        matcher->screened_encoding = subject->encoding;
        reader_begin(reader, &matcher->pattern->analysis, subject, 0, 0);
        matcher_lend(matcher, reader);
    }
    reader->text.data = subject->data;
    reader->text.length = subject->length;
    return reader;
}

/* No match starts before the place that this returns. */
static NEVER_INLINE size_t start_by_prefilter(const Prefilter *prefilter, const Reader *reader) {
    const posixre_text *text = &reader->text;
    Block block;
    finder_for(reader->kernels, &prefilter->fingerprint)(&prefilter->fingerprint, text->data, 0,
                                                         text->length, &block);
    if (!block.bits) {
        return text->length;
    }
    size_t candidate = block.start + lowest_bit(block.bits);
    return text_boundary(text, candidate) == candidate
               ? prefilter_earliest_start(prefilter, reader, candidate, 0, &(size_t){0})
               : 0;
}

/* The first character is the quicker test, unless the starts that it allows often fail. */
static ALWAYS_INLINE size_t first_near_start(posixre_matcher *matcher, const Reader *reader) {
    size_t from = 0;
    if (!credit_allows(&matcher->credit_of_first_character) &&
        unit_shift(reader->text.encoding) == 0) {
        const Prefilter *prefilter = matcher->prefilters[reader->text.encoding];
        from = suits_a_line(prefilter) && !prefilter->prefix_holds_all
                   ? start_by_prefilter(prefilter, reader)
                   : greedy_start_by_sequel(&matcher->pattern->greedy, reader);
    }
    return greedy_first_start(&matcher->pattern->greedy, reader, from, reader->text.length);
}

/* With `roams`, it tries the first few likely starts, and else only 0. */
static ALWAYS_INLINE posixre_status screen_greedily_as(posixre_matcher *matcher,
                                                       const posixre_text *subject, unsigned flags,
                                                       posixre_span *spans, size_t span_count,
                                                       bool roams) {
    const posixre_pattern *pattern = matcher->pattern;
    const Reader *reader = reader_on(matcher, subject);
    span_count = trim_spans(pattern->analysis.tree.group_count, spans, span_count);
    const GreedyProgram *program = &pattern->greedy;
    size_t starts_end = greedy_starts_end(program, reader);
    size_t start = roams ? first_near_start(matcher, reader) : 0;
    Effort effort = {start, 0, POSIXRE_UNSET};
    Outcome outcome = OUTCOME_NO;
    int32_t misses = 0;
    size_t waste = 0; /* of those */
    while (!roams || (start < starts_end && misses < SCREENED_STARTS)) {
        outcome = greedy_match(program, reader, (posixre_span){start, POSIXRE_UNSET}, &effort,
                               spans, span_count);
        if (!roams || outcome != OUTCOME_NO) {
            break;
        }
        start = greedy_next_start(program, reader, start, subject->length);
        misses++;
        waste += effort.waste;
    }
    if (LIKELY(outcome == OUTCOME_YES && misses == 0 && effort.waste == 0)) {
        credit_earn(&matcher->screen_credits[SCREEN_GREEDILY], 2 * SETUP_COST);
        if (roams && matcher->credit_of_first_character >= 0) {
            credit_earn(&matcher->credit_of_first_character, SCAN_COST);
        }
        return meter_verdict(&matcher->meter, true);
    }
    if (roams && matcher->credit_of_first_character >= 0) {
        credit_add(&matcher->credit_of_first_character, SCAN_COST - misses * MISS_COST);
    }
    int32_t loss = misses * SETUP_COST + credit_for(start / VECTOR_SPEED + waste);
    bool goes_backward = roams && matcher->strategy.route == ROUTE_BACKWARD;
    bool has_tried_all = roams ? start >= starts_end : starts_only_at_zero(matcher, flags);
    /* From its end, a line is mostly refused at once, so then a refusal here has spared nothing. */
    if (LIKELY(outcome == OUTCOME_YES) ||
        (outcome == OUTCOME_NO && has_tried_all && !goes_backward)) {
        if (LIKELY(effort.waste == 0 && !roams)) {
            credit_earn(&matcher->screen_credits[SCREEN_GREEDILY], 2 * SETUP_COST);
        } else {
            int32_t gain = effort.waste ? greedy_gain(smaller(start, effort.reached), outcome,
                                                      effort, span_count)
                                        : 2 * SETUP_COST;
            credit_screen(matcher, SCREEN_GREEDILY, gain - loss);
        }
        return meter_verdict(&matcher->meter, outcome == OUTCOME_YES);
    }
    credit_screen(matcher, SCREEN_GREEDILY,
                  -SETUP_COST - loss - credit_for(effort.reached / GREEDY_SPEED + effort.waste));
    flags &= ~(unsigned)POSIXRE_BOL_AT_START; /* which is of no effect at 0, and not for `start` */
    return matcher->meter.failure ? meter_verdict(&matcher->meter, false)
                                  : search_once(matcher, subject, start, flags, spans, span_count);
}

static NEVER_INLINE posixre_status screen_near_starts(posixre_matcher *matcher,
                                                      const posixre_text *subject, unsigned flags,
                                                      posixre_span *spans, size_t span_count) {
    return screen_greedily_as(matcher, subject, flags, spans, span_count, true);
}

static NEVER_INLINE posixre_status screen_first_start(posixre_matcher *matcher,
                                                      const posixre_text *subject, unsigned flags,
                                                      posixre_span *spans, size_t span_count) {
    return screen_greedily_as(matcher, subject, flags, spans, span_count, false);
}

static ALWAYS_INLINE posixre_status screen_greedily(posixre_matcher *matcher,
                                                    const posixre_text *subject, unsigned flags,
                                                    posixre_span *spans, size_t span_count) {
    return matcher->strategy.screens_near_starts && !asks_for_anchor(flags)
               ? screen_near_starts(matcher, subject, flags, spans, span_count)
               : screen_first_start(matcher, subject, flags, spans, span_count);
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

static NEVER_INLINE posixre_status teach_and_search(posixre_matcher *matcher,
                                                    const posixre_text *subject, unsigned flags,
                                                    posixre_span *spans, size_t span_count) {
    State stop = wants_bounds(matcher, flags, span_count) ? stop_for_bounds(matcher)
                                                          : STATE_DEAD | STATE_MATCH;
    credit_screen(matcher, SCREEN_BY_DFA,
                  -glance_teach(matcher, subject, asks_for_anchor(flags), stop));
    return matcher->meter.failure ? meter_verdict(&matcher->meter, false)
                                  : search_once(matcher, subject, 0, flags, spans, span_count);
}

static NEVER_INLINE posixre_status screen_by_dfa(posixre_matcher *matcher,
                                                 const posixre_text *subject, unsigned flags,
                                                 posixre_span *spans, size_t span_count) {
    Glance glance = glance_at(matcher, subject, asks_for_anchor(flags), STATE_DEAD | STATE_MATCH);
    if (UNLIKELY(glance.state == STATE_UNKNOWN)) {
        return teach_and_search(matcher, subject, flags, spans, span_count);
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
    State stop = stop_for_bounds(matcher);
    Glance glance = glance_at(matcher, subject, asks_for_anchor(flags), stop);
    if (UNLIKELY(glance.state == STATE_UNKNOWN)) {
        return teach_and_search(matcher, subject, flags, spans, span_count);
    }
    bool knows_start = glance.match & STATE_ORIGIN || starts_only_at_zero(matcher, flags);
    if (!(glance.state & stop) || (glance.match && !knows_start)) {
        credit_screen(matcher, SCREEN_BY_DFA, -glance.length - 1);
        return go_ahead(matcher, subject, flags, spans, span_count);
    }
    credit_screen(matcher, SCREEN_BY_DFA,
                  matcher->dfa_screen_worth + (glance.match ? SETUP_COST : 0) - glance.length);
    if (!glance.match) {
        return POSIXRE_NOMATCH;
    }
    spans[0] = glance.bounds;
    glance_show(&matcher->dfa, &glance);
    return span_count > 1 ? add_groups(matcher, subject, spans, span_count) : POSIXRE_OK;
}

static NEVER_INLINE posixre_status do_without_prefilter(posixre_matcher *matcher,
                                                        const posixre_text *subject, unsigned flags,
                                                        posixre_span *spans, size_t span_count) {
    if (matcher->plan_from[encoding_of(matcher, subject)] == 0) {
        return search_once(matcher, subject, 0, flags, spans, span_count); /* which plans one */
    }
    credit_screen(matcher, SCREEN_BY_PREFILTER, -SETUP_COST);
    return go_ahead(matcher, subject, flags, spans, span_count);
}

/* A plan that was made from one line may stop on most of the others. It is then made again, from
 * such a line. That may be worse still, so the first comes back if it had passed more lines for as
 * many false alarms. */
static void note_false_alarm(posixre_matcher *matcher, const posixre_text *line) {
    Prefilter **plan = &matcher->prefilters[line->encoding];
    PlanRecord *first = &matcher->first_plan;
    if (matcher->credit_of_plan >= 0) {
        *first = (PlanRecord){NULL, line->encoding, first->alarms + 1,
                              first->quiet_lines + matcher->quiet_lines};
        int32_t lines = credit_for(matcher->quiet_lines);
        matcher->quiet_lines = 0;
        if (!credit_add(&matcher->credit_of_plan, lines - FALSE_ALARM_COST)) {
            first->plan = *plan;
            matcher_consider_prefilter(matcher, line, (posixre_span){0, line->length});
        }
    } else if (first->plan && first->encoding == line->encoding && --first->alarms == 0) {
        *plan = first->quiet_lines > matcher->quiet_lines ? first->plan : *plan;
        first->plan = NULL;
    }
}

static NEVER_INLINE posixre_status answer_alarm(posixre_matcher *matcher,
                                                const posixre_text *subject, unsigned flags,
                                                posixre_span *spans, size_t span_count) {
    credit_screen(matcher, SCREEN_BY_PREFILTER, -SCAN_COST);
    posixre_status status = go_ahead(matcher, subject, flags, spans, span_count);
    if (status == POSIXRE_NOMATCH && allows(&matcher->tuning, SHORTCUT_WARY_PLAN)) {
        note_false_alarm(matcher, &(posixre_text){subject->data, subject->length,
                                                  encoding_of(matcher, subject)});
    }
    return status;
}

static NEVER_INLINE posixre_status screen_by_prefilter(posixre_matcher *matcher,
                                                       const posixre_text *subject, unsigned flags,
                                                       posixre_span *spans, size_t span_count) {
    const Prefilter *prefilter = matcher->prefilters[encoding_of(matcher, subject)];
    if (!suits_a_line(prefilter) || subject->length > LONGEST_SCREENED) {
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
        matcher->quiet_lines++;
        return POSIXRE_NOMATCH;
    }
    return answer_alarm(matcher, subject, flags, spans, span_count);
}

posixre_status screen_and_search(posixre_matcher *matcher, const posixre_text *subject,
                                 unsigned flags, posixre_span *spans, size_t span_count) {
    if (subject->length < matcher->strategy.shortest) {
        return POSIXRE_NOMATCH;
    }
    if (subject->encoding <= POSIXRE_LATIN1 &&
        credit_allows(&matcher->screen_credits[SCREEN_BY_DFA])) {
        return wants_bounds(matcher, flags, span_count)
                   ? bound_by_dfa(matcher, subject, flags, spans, span_count)
                   : screen_by_dfa(matcher, subject, flags, spans, span_count);
    }
    return credit_allows(&matcher->screen_credits[SCREEN_BY_PREFILTER])
               ? screen_by_prefilter(matcher, subject, flags, spans, span_count)
               : go_ahead(matcher, subject, flags, spans, span_count);
}

bool screen_for_early_match(posixre_matcher *matcher, const posixre_text *subject,
                            posixre_span *match) {
    return matcher->strategy.screens_by_dfa && wants_bounds(matcher, 0, 1) &&
           subject->encoding <= POSIXRE_LATIN1 && credit_allows(&matcher->credit_to_glance) &&
           glance_for_match(matcher, subject, 0, match);
}

/* The calls on a set, each of which is a lap of a race. */
#include "sets/search.h"

#include "sets/best.h"
#include "sets/sweep.h"
#include "sets/unions.h"

/* Which members match: the first, or all. */

static void list_candidates(Query *query) {
    SetMatcher *matcher = query->matcher;
    list_filtered(query, SIZE_MAX);
    if (query->division->lists_words) {
        list_matching_words(query);
    }
    for (size_t index = 0; index < query->division->parts.count && goes_on(query); index++) {
        list_matching_in_part(query, part_unit(query, index));
    }
    sort_candidates(&matcher->candidates, matcher->set->members.count, query->reader.meter);
}

static bool candidate_matches(Query *query, Candidate candidate) {
    if (candidate.certainty != MAY_MATCH && query->span_count == 0) {
        return true;
    }
    if (candidate.certainty == MATCHES_THERE) {
        query->spans[0] = (posixre_span){candidate.first, candidate.last};
        return report_member(query->matcher, candidate.member, &query->reader, query->spans,
                             query->span_count);
    }
    return ask_unit(query, candidate.member, (posixre_span){candidate.first, candidate.last},
                    query->spans, query->span_count);
}

/* Takes all of a member's candidates. Once asking about each range has cost as much as its own
 * search of the subject might, it is asked about all the rest, which keeps the time linear. */
static bool listed_member_matches(Query *query, size_t *place) {
    const Candidates *candidates = &query->matcher->candidates;
    const Meter *meter = query->reader.meter;
    uint64_t most = meter_cost(meter) + query->units / VECTOR_SPEED;
    uint32_t member = candidates->list.items[*place].member;
    bool found = false;
    for (bool is_over = false;
         *place < candidates->list.count && candidates->list.items[*place].member == member;
         ++*place) {
        Candidate candidate = candidates->list.items[*place];
        if (!is_over) {
            is_over = meter_cost(meter) > most;
            candidate.last = is_over ? SIZE_MAX : candidate.last;
            found = candidate_matches(query, candidate);
            is_over |= found || meter->failure;
        }
    }
    return found;
}

static bool find_members(Query *query) {
    SetMatcher *matcher = query->matcher;
    const Candidates *candidates = &matcher->candidates;
    Slice alone = query->division->alone;
    matcher->matching.count = 0;
    list_candidates(query);
    for (size_t listed = 0, looped = 0;
         (listed < candidates->list.count || looped < alone.count) && goes_on(query);) {
        uint32_t member =
            looped < alone.count ? listed_member(matcher->set, alone, looped) : NO_MEMBER;
        bool is_listed =
            listed < candidates->list.count && candidates->list.items[listed].member < member;
        member = is_listed ? candidates->list.items[listed].member : member;
        looped += !is_listed;
        if (!(is_listed ? listed_member_matches(query, &listed)
                        : candidate_matches(query, anywhere(member)))) {
            continue;
        }
        if (query->question == QUESTION_FIRST) {
            matcher->matched = member;
            return true;
        }
        if (!ARRAY_PUSH(&matcher->state.pool, matcher->matching, member)) {
            return meter_fail(query->reader.meter, POSIXRE_ENOMEM);
        }
    }
    return false;
}

/* Answering. */

static bool answer_by(Query *query, Tactic tactic) {
    tactic = tactic == TACTIC_FILTER_THE_NEAR ? TACTIC_FILTER : tactic; /* that is for a sweep */
    query->division = &query->matcher->set->divisions[tactic];
    query->is_abandoned = false;
    query->matcher->candidates.list.count = 0;
    return query->question >= QUESTION_FIRST ? find_members(query) : find_best(query);
}

static posixre_status answer(Query *query) {
    SetMatcher *matcher = query->matcher;
    Meter *meter = query->reader.meter;
    size_t length = query->subject->length - query->start;
    Extent extent = extent_of(query->flags, length);
    bool always_sweeps = matcher->owner->tuning.always_live && query->question < QUESTION_EACH;
    extent = query->extent = always_sweeps && extent == EXTENT_SHORT ? EXTENT_LONG : extent;
    Race *race = race_for(matcher, query->question, extent);
    query->lap = lap_begin(meter);
    if (is_swept(query->question, extent)) {
        return meter_verdict(meter, find_best_in_long_subject(query, race));
    }
    query->race = race;
    query->units = (extent == EXTENT_ANCHORED ? 0 : length) + ASKING_COST;
    bool found = answer_by(query, race->tactic);
    record_lap(matcher, race, query->lap, query->is_abandoned ? 0 : query->units);
    if (UNLIKELY(query->is_abandoned) && !meter->failure) {
        query->race = NULL;
        found = answer_by(query, race->leader);
    }
    return meter_verdict(meter, found);
}

/* NOMATCH if there is nothing to search. */
static posixre_status begin_query(Query *query, posixre_matcher *matcher,
                                  const posixre_text *subject, size_t start, unsigned flags) {
    if (!matcher->pattern->set || !text_is_valid(subject) || flags & ~(unsigned)SEARCH_FLAGS) {
        return POSIXRE_EINVAL;
    }
    if (start > subject->length) {
        return POSIXRE_NOMATCH;
    }
    query->matcher = set_matcher_of(matcher);
    query->subject = subject;
    query->start = reader_begin(&query->reader, &matcher->pattern->analysis, subject, start, flags);
    query->flags = flags;
    query->reserve = matcher->tuning.reserve ? matcher->tuning.reserve : BASE_BUDGET;
    query->question = QUESTION_ANY;
    query->spans = NULL;
    query->span_count = 0;
    matcher_lend(matcher, &query->reader);
    return meter_verdict(&matcher->meter, true);
}

static NEVER_INLINE posixre_status search_by_query(posixre_matcher *matcher,
                                                   const posixre_text *subject, size_t start,
                                                   unsigned flags, posixre_span *spans,
                                                   size_t span_count) {
    Query query;
    posixre_status status =
        begin_query(&query, matcher, subject, start, flags & ~(unsigned)POSIXRE_FIRST_MEMBER);
    query.question = flags & POSIXRE_FIRST_MEMBER ? QUESTION_FIRST
                     : span_count                 ? QUESTION_BEST
                                                  : QUESTION_ANY;
    query.spans = spans;
    query.span_count = span_count;
    return status ? status : answer(&query);
}

/* Completes the match in spans[0], which a part has just given. */
static NEVER_INLINE bool report_from_part(posixre_matcher *owner, size_t unit,
                                          const posixre_text *subject, size_t start, unsigned flags,
                                          posixre_span *spans, size_t span_count) {
    SetMatcher *matcher = (SetMatcher *)owner->set_state;
    uint32_t member = noticed_member(matcher, unit);
    if (member != NO_MEMBER && span_count == 1) {
        matcher->matched = member;
        return true;
    }
    Reader reader;
    reader_begin(&reader, &owner->pattern->analysis, subject, start, flags);
    member = member == NO_MEMBER ? member_matching(matcher, unit, &reader, spans[0]) : member;
    return !owner->meter.failure && report_member(matcher, member, &reader, spans, span_count);
}

/* A query costs several times what the union takes to refuse a short subject. So where that leads,
 * and has no rival to be compared with, it is simply asked. */
posixre_status set_search(posixre_matcher *owner, const posixre_text *subject, size_t start,
                          unsigned flags, posixre_span *spans, size_t span_count) {
    SetMatcher *matcher = (SetMatcher *)owner->set_state;
    if (!matcher || !allows(&owner->tuning, SHORTCUT_LONE_UNION) ||
        flags & ~(unsigned)SEARCH_FLAGS || !text_is_valid(subject) || start > subject->length) {
        return search_by_query(owner, subject, start, flags, spans, span_count);
    }
    Extent extent = extent_of(flags, subject->length - start);
    Race *race = &matcher->races[span_count ? QUESTION_BEST : QUESTION_ANY][extent];
    const Division *division = &matcher->set->divisions[race->leader];
    size_t unit = matcher->set->members.count + division->parts.start;
    if (!division->is_one_part || !race->allowed || race->in_sweep || is_on_trial(race) ||
        is_handed_over(matcher, unit)) {
        return search_by_query(owner, subject, start, flags, spans, span_count);
    }
    Meter *meter = &owner->meter;
    Lap lap = lap_begin(meter);
    Deputy *deputy = deputy_for(matcher, unit);
    if (!deputy) {
        return meter_verdict(meter, false);
    }
    uint64_t effort = meter_effort(meter);
    posixre_status status =
        posixre_search(deputy->matcher, subject, start, flags, spans, span_count > 0);
    size_t units = (extent == EXTENT_ANCHORED ? 0 : subject->length - start) + ASKING_COST;
    size_t matched =
        extent == EXTENT_ANCHORED && !status && span_count ? spans[0].end - spans[0].start : 0;
    settle_part(matcher, unit, units + matched, meter_effort(&deputy->matcher->meter) - effort);
    bool found = release_deputy(matcher, deputy, status) &&
                 (span_count == 0 ||
                  report_from_part(owner, unit, subject, start, flags, spans, span_count));
    record_lap(matcher, race, lap, units);
    return meter_verdict(meter, found);
}

static bool needs_no_sweep(const Cursor *cursor, size_t from) {
    const posixre_matcher *owner = cursor->search.matcher;
    const SetMatcher *matcher = (const SetMatcher *)owner->set_state;
    const Race *race = matcher ? &matcher->races[QUESTION_BEST][EXTENT_SHORT] : NULL;
    return !owner->tuning.eager &&
           steps_without_a_sweep(race ? &matcher->set->divisions[race->leader] : NULL, from,
                                 cursor->search.reader.text.length, cursor->set_cost);
}

bool set_find(Cursor *cursor, size_t from, posixre_span *spans, size_t span_count) {
    const Reader *reader = &cursor->search.reader;
    /* Only a sweep keeps one budget for all the steps. */
    if (cursor->set_state || reader->analysis->tree.referenced || !needs_no_sweep(cursor, from)) {
        return sweep_find(cursor, from, spans, span_count);
    }
    unsigned flags = (reader->start_context & CONTEXT_LINE ? 0U : POSIXRE_NOTBOL) |
                     (reader->end_context & CONTEXT_LINE ? 0U : POSIXRE_NOTEOL) |
                     (reader->line_start == from ? POSIXRE_BOL_AT_START : 0U);
    uint64_t cost = meter_cost(reader->meter);
    posixre_status status =
        set_search(cursor->search.matcher, &reader->text, from, flags, spans, span_count);
    cursor->set_cost += (size_t)(meter_cost(reader->meter) - cost);
    return status > POSIXRE_NOMATCH ? meter_fail(reader->meter, status) : !status;
}

posixre_status set_search_line(posixre_matcher *matcher, const posixre_text *line,
                               uint64_t *reserve) {
    Query query;
    posixre_status status = begin_query(&query, matcher, line, 0, 0);
    if (status) {
        return status;
    }
    if (line->length == 0) {
        query.flags = SEARCH_EMPTY_LINE;
        query.reader.end_context |= CONTEXT_LF;
    }
    query.reserve = *reserve;
    status = answer(&query);
    *reserve = status > POSIXRE_NOMATCH ? *reserve : query.reserve;
    return status;
}

posixre_dialect set_matched_dialect(const posixre_matcher *matcher) {
    const SetMatcher *own = (const SetMatcher *)matcher->set_state;
    return (posixre_dialect)own->set->members.items[own->matched].dialect;
}

bool set_lend_member(posixre_matcher *owner, uint32_t member, const Reader *model,
                     void (*use)(Search *search, void *context), void *context) {
    SetMatcher *matcher = set_matcher_of(owner);
    Search search;
    Deputy *deputy = matcher ? begin_deputy_search(matcher, member, model, &search) : NULL;
    if (!deputy) {
        return false;
    }
    use(&search, context);
    return release_deputy(matcher, deputy, POSIXRE_OK);
}

posixre_status posixre_matching_members(posixre_matcher *matcher, const posixre_text *subject,
                                        size_t start, unsigned flags, const size_t **indices,
                                        size_t *count) {
    *indices = NULL;
    *count = 0;
    Query query;
    posixre_status status = begin_query(&query, matcher, subject, start, flags);
    query.question = QUESTION_ALL;
    if (!status && (status = answer(&query)) == POSIXRE_NOMATCH) {
        *indices = query.matcher->matching.items;
        *count = query.matcher->matching.count;
    }
    return status == POSIXRE_NOMATCH ? POSIXRE_OK : status;
}

size_t posixre_matched_member(const posixre_matcher *matcher, size_t *group_count) {
    const SetMatcher *own = (const SetMatcher *)matcher->set_state;
    bool known = own && own->matched != NO_MEMBER;
    if (group_count) {
        *group_count = known ? own->set->members.items[own->matched].group_count : 0;
    }
    return known ? own->matched : POSIXRE_UNSET;
}

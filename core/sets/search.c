/* One search of a set, in which each unit that is asked reads all that it needs of the subject. */
#include "sets/search.h"

#include "sets/sweep.h"
#include "sets/unions.h"
#include "strategy/screen.h"

/* One call. */
typedef struct Query {
    SetMatcher *matcher;
    const posixre_text *subject;
    size_t start;
    unsigned flags;
    Reader reader;
    uint64_t reserve; /* the base of the default budget, which the members share */
    Question question;
    Extent extent;
    posixre_span *spans;
    size_t span_count;

    const Division *division;
    const Race *race; /* NULL once the leader has taken over from a trial */
    Lap lap;
    size_t units;
    bool is_abandoned;
} Query;

static bool is_anchored(const Query *query) {
    return query->flags & (POSIXRE_ANCHORED | POSIXRE_WHOLE);
}

static bool goes_on(Query *query) {
    const Meter *meter = query->reader.meter;
    query->is_abandoned |=
        query->race && race_is_hopeless(query->race, meter, query->lap, query->units);
    return !query->is_abandoned && !meter->failure;
}

/* As posixre_search, but it may give up after the last of the starts, and draws on the reserve. */
static posixre_status search_between(Query *query, posixre_matcher *matcher, posixre_span starts,
                                     unsigned flags, posixre_span *spans, size_t span_count) {
    bool shares = has_default_budget(matcher->pattern);
    if (!shares && starts.end == query->subject->length && !(flags & SEARCH_EMPTY_LINE)) {
        return posixre_search(matcher, query->subject, starts.start, flags, spans, span_count);
    }
    if (!(starts.start | flags) && span_count == 1 &&
        screen_for_early_match(matcher, query->subject, spans)) {
        return POSIXRE_OK;
    }
    Search search;
    size_t start = search_begin(&search, matcher->pattern, query->subject, starts.start, flags);
    search.last_start = starts.end;
    search_attach(&search, matcher, start);
    search_confine(&search, larger(starts.end, start), query->units);
    search.budget += shares ? query->reserve - BASE_BUDGET : 0;
    posixre_status status = search_begun(&search, start, flags, spans, span_count);
    query->reserve = shares && search.budget < query->reserve ? search.budget : query->reserve;
    return status;
}

/* The unit has no match that starts before the first of the starts. One after the last of them may
 * or may not be found. */
static bool ask_unit(Query *query, size_t unit, posixre_span starts, posixre_span *spans,
                     size_t span_count) {
    size_t length = query->subject->length;
    starts.start = larger(starts.start, query->start);
    posixre_span match;
    Outcome outcome = is_anchored(query) ? OUTCOME_UNSURE
                                         : find_by_stencil(query->matcher->set, query->division,
                                                           unit, &query->reader, starts, &match);
    if (outcome != OUTCOME_UNSURE) {
        if (outcome == OUTCOME_YES && trim_spans(0, spans, span_count) > 0) {
            spans[0] = match;
        }
        return outcome == OUTCOME_YES;
    }
    starts.end = query->extent >= EXTENT_LONG ? smaller(starts.end, length) : length;
    bool is_later = starts.start > query->start;
    Deputy *deputy = is_later && is_anchored(query) ? NULL : deputy_for(query->matcher, unit);
    if (!deputy) {
        return false;
    }
    posixre_matcher *matcher = deputy->matcher;
    uint64_t effort = meter_effort(&matcher->meter);
    unsigned flags = query->flags & ~(is_later ? POSIXRE_BOL_AT_START : 0U);
    bool is_part = part_of(query->matcher->set, unit);
    /* One that never settles may read far past its starts, which only a sweep can mend. */
    matcher->meter.most_effort =
        is_part && query->extent >= EXTENT_LONG ? effort + POLL_INTERVAL : 0;
    posixre_status status = search_between(query, matcher, starts, flags, spans, span_count);
    if (is_part) {
        query->is_abandoned |= status == POSIXRE_ELIMIT;
        status = status == POSIXRE_ELIMIT ? POSIXRE_NOMATCH : status;
        size_t units =
            is_anchored(query) && !status && span_count ? spans[0].end - starts.start : 0;
        settle_part(query->matcher, unit, query->units + units,
                    meter_effort(&matcher->meter) - effort);
    }
    return release_deputy(query->matcher, deputy, status);
}

/* Listing the candidates. */

/* It may leave out those that start after `last_start`. */
static void list_filtered(Query *query, size_t last_start) {
    const Filter *filter = &query->matcher->set->filter;
    if (query->division->filters) {
        const Reader *reader = &query->reader;
        last_start = is_anchored(query) ? query->start : last_start;
        size_t limit = last_start < reader->text.length
                           ? filter_horizon(filter, reader, last_start, false)
                           : reader->text.length;
        PhraseLookup lookup = lookup_begin(&filter->dictionary, &reader->analysis->code_set,
                                           &reader->text, query->start, reader->meter);
        filter_list(filter, reader, &lookup, (posixre_span){query->start, last_start}, limit,
                    &query->matcher->candidates);
        reader->meter->steps += ASKING_COST;
    }
}

static void note_word(Query *query, const Reader *reader, const Entry *word, size_t end) {
    const posixre_set *set = query->matcher->set;
    Candidates *candidates = &query->matcher->candidates;
    if (latest_candidate(candidates, listed_member(set, set->word_members, word->phrase))) {
        return;
    }
    size_t start = text_retreat(&reader->text, end, query->start, word->length);
    if ((is_anchored(query) && start > query->start) ||
        (query->flags & POSIXRE_WHOLE && end < reader->text.length) ||
        !edge_holds(reader, set->words.edges.after, end) ||
        !edge_holds(reader, set->words.edges.before, start)) {
        return;
    }
    for (uint32_t phrase = word->phrase; phrase != NO_PHRASE;
         phrase = set->words.dictionary.next_alike[phrase]) {
        uint32_t member = listed_member(set, set->word_members, phrase);
        add_candidate(candidates, reader->meter, (Candidate){member, 0, MATCHES_THERE, start, end});
    }
}

static void list_words_by(Query *query, const Reader *reader) {
    const WordList *words = &query->matcher->set->words;
    const Dictionary *dictionary = &words->dictionary;
    const posixre_text *text = &reader->text;
    PhraseLookup lookup =
        lookup_begin(dictionary, &reader->analysis->code_set, text, query->start, reader->meter);
    size_t reach = is_anchored(query) ? most_units(text, dictionary->longest) : SIZE_MAX;
    size_t limit = query->start + smaller(text->length - query->start, reach);
    while (words_next(words, reader, &lookup, limit)) {
        for (const Entry *word = longest_whole(dictionary, lookup.entry); word;
             word = shorter_whole(dictionary, word)) {
            note_word(query, reader, word, lookup.position);
            reader->meter->steps++;
        }
    }
}

static void list_matching_words(Query *query) {
    const posixre_set *set = query->matcher->set;
    if (!words_have_edges(set)) {
        list_words_by(query, &query->reader);
        return;
    }
    Search search;
    Deputy *deputy = begin_deputy_search(query->matcher, listed_member(set, set->word_members, 0),
                                         &query->reader, &search);
    if (deputy) {
        list_words_by(query, &search.reader);
        release_deputy(query->matcher, deputy, POSIXRE_OK);
    }
}

static Candidate anywhere(size_t unit) {
    return (Candidate){(uint32_t)unit, .certainty = MAY_MATCH, .last = SIZE_MAX};
}

static void list_members_of(Query *query, size_t unit) {
    const posixre_set *set = query->matcher->set;
    Candidates *candidates = &query->matcher->candidates;
    Slice members = part_of(set, unit)->members;
    for (size_t index = 0; index < members.count; index++) {
        uint32_t member = listed_member(set, members, index);
        if (!latest_candidate(candidates, member)) {
            add_candidate(candidates, query->reader.meter, anywhere(member));
        }
    }
}

/* A part may be handed over half-way, or its trial may end. */
static void list_matching_in_part(Query *query, size_t unit) {
    const PartAccount *account = account_of(query->matcher, unit);
    uint64_t most = query->race ? race_lap_allowance(query->race, query->units) : UINT64_MAX;
    if (account->handed_over || !list_matching_members(query->matcher, unit, &query->reader,
                                                       query->start, query->flags, most)) {
        list_members_of(query, unit);
    }
}

static size_t part_unit(const Query *query, size_t index) {
    return query->matcher->set->members.count + query->division->parts.start + index;
}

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

/* Which match is the best, or whether there is any. */

static bool seeks_more(Query *query, const Leader *leader) {
    return (query->span_count > 0 || leader->member == NO_MEMBER) && goes_on(query);
}

/* Where a unit can start no earlier than the leader, it must be able to go as far. */
static bool may_beat(const Query *query, size_t unit, posixre_span starts, const Leader *leader) {
    const posixre_set *set = query->matcher->set;
    if (starts.start > starts.end || starts.start != leader->span.start || part_of(set, unit)) {
        return starts.start <= starts.end;
    }
    size_t longest = set->members.items[unit].longest;
    return longest == UNBOUNDED ||
           most_units(&query->reader.text, longest) >= leader->span.end - leader->span.start;
}

static void ask_for_best(Query *query, Candidate candidate, Leader *leader) {
    posixre_span match = {0, 0};
    size_t unit = candidate.member;
    posixre_span starts = {larger(candidate.first, query->start),
                           smaller(candidate.last, leader->span.start)};
    if (!may_beat(query, unit, starts, leader) ||
        !ask_unit(query, unit, starts, &match, query->span_count > 0) ||
        !beats_leader(leader, match, 0)) {
        return;
    }
    uint32_t member = query->span_count > 0 ? noticed_member(query->matcher, unit) : (uint32_t)unit;
    consider(leader, match,
             member == NO_MEMBER ? member_matching(query->matcher, unit, &query->reader, match)
                                 : member);
}

static void ask_words_for_best(Query *query, Leader *leader) {
    if (is_anchored(query)) {
        list_matching_words(query);
        return;
    }
    posixre_span match;
    uint32_t member =
        find_word_member(query->matcher, &query->reader, query->start, SIZE_MAX, &match);
    if (member != NO_MEMBER) {
        consider(leader, match, member);
    }
}

static void ask_members_for_best(Query *query, Slice members, Leader *leader) {
    for (size_t index = 0; index < members.count && seeks_more(query, leader); index++) {
        ask_for_best(query, anywhere(listed_member(query->matcher->set, members, index)), leader);
    }
}

/* Empties the list. */
static void ask_candidates_for_best(Query *query, Leader *leader) {
    Candidates *candidates = &query->matcher->candidates;
    for (size_t index = 0; index < candidates->list.count && seeks_more(query, leader); index++) {
        Candidate candidate = candidates->list.items[index];
        if (candidate.certainty == MATCHES_THERE) {
            consider(leader, (posixre_span){candidate.first, candidate.last}, candidate.member);
        } else {
            ask_for_best(query, candidate, leader);
        }
    }
    candidates->list.count = 0;
}

static ALWAYS_INLINE bool report_leader(Query *query, Leader leader) {
    SetMatcher *matcher = query->matcher;
    if (leader.member == NO_MEMBER || query->is_abandoned || query->reader.meter->failure) {
        return false;
    }
    if (query->span_count == 0) {
        return true;
    }
    query->spans[0] = leader.span;
    if (query->span_count > 1 && !bounds_give_groups(&matcher->set->members.items[leader.member])) {
        matcher->matched = leader.member;
        return ask_unit(query, leader.member, (posixre_span){leader.span.start, SIZE_MAX},
                        query->spans, query->span_count);
    }
    return report_member(matcher, leader.member, &query->reader, query->spans, query->span_count);
}

static bool find_best(Query *query) {
    SetMatcher *matcher = query->matcher;
    const Division *division = query->division;
    Leader leader = no_leader();
    if (division->lists_words) {
        ask_words_for_best(query, &leader);
    }
    for (size_t index = 0; index < division->parts.count && seeks_more(query, &leader); index++) {
        size_t unit = part_unit(query, index);
        if (account_of(matcher, unit)->handed_over) {
            ask_members_for_best(query, part_of(matcher->set, unit)->members, &leader);
        } else if (query->span_count == 0 ||
                   finds_ends(matcher->set, part_of(matcher->set, unit))) {
            ask_for_best(query, anywhere(unit), &leader);
        } else {
            list_matching_in_part(query, unit);
        }
    }
    ask_candidates_for_best(query, &leader);
    if (division->filters && seeks_more(query, &leader)) {
        list_filtered(query, leader.span.start);
        ask_candidates_for_best(query, &leader);
    }
    ask_members_for_best(query, division->alone, &leader);
    return report_leader(query, leader);
}

/* A part that has no rival is first asked about one stride, and the sweep goes on from there. */
static bool find_best_in_long_subject(Query *query, Race *race) {
    SetMatcher *matcher = query->matcher;
    query->division = &matcher->set->divisions[race->tactic];
    size_t unit = part_unit(query, 0);
    if (query->division->is_one_part && !account_of(matcher, unit)->handed_over) {
        Leader leader = no_leader();
        query->is_abandoned = false;
        query->units = stride_before_a_sweep(part_is_proven(matcher, unit));
        size_t last = smaller(query->start + query->units, query->subject->length);
        ask_for_best(query, (Candidate){(uint32_t)unit, .last = last}, &leader);
        bool found = report_leader(query, leader);
        size_t cleared = found                 ? larger(leader.span.start, query->start)
                         : query->is_abandoned ? query->start
                                               : text_boundary(&query->reader.text, last);
        record_lap(matcher, race, query->lap, cleared - query->start + ASKING_COST);
        if (found || query->reader.meter->failure ||
            (last == query->subject->length && !query->is_abandoned)) {
            return found;
        }
        query->start = cleared;
    }
    return sweep_once(matcher, race, &query->reader, query->start, &query->reserve, query->spans,
                      query->span_count);
}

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
    if (!division->is_one_part || !race->allowed || race->in_sweep ||
        race->tactic != race->leader || account_of(matcher, unit)->handed_over) {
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

static bool needs_no_sweep(posixre_matcher *owner, size_t from, size_t length) {
    const SetMatcher *matcher = (const SetMatcher *)owner->set_state;
    const Race *race = matcher ? &matcher->races[QUESTION_BEST][EXTENT_SHORT] : NULL;
    return !owner->tuning.eager &&
           steps_without_a_sweep(race ? &matcher->set->divisions[race->leader] : NULL, from,
                                 length);
}

bool set_find(Cursor *cursor, size_t from, posixre_span *spans, size_t span_count) {
    const Reader *reader = &cursor->search.reader;
    /* Only a sweep keeps one budget for all the steps. */
    if (cursor->set_state || reader->analysis->tree.referenced ||
        !needs_no_sweep(cursor->search.matcher, from, reader->text.length)) {
        return sweep_find(cursor, from, spans, span_count);
    }
    unsigned flags = (reader->start_context & CONTEXT_LINE ? 0U : POSIXRE_NOTBOL) |
                     (reader->end_context & CONTEXT_LINE ? 0U : POSIXRE_NOTEOL) |
                     (reader->line_start == from ? POSIXRE_BOL_AT_START : 0U);
    posixre_status status =
        set_search(cursor->search.matcher, &reader->text, from, flags, spans, span_count);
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

#include "sets/query.h"

#include "sets/unions.h"
#include "strategy/screen.h"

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

bool ask_unit(Query *query, size_t unit, posixre_span starts, posixre_span *spans,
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

void list_filtered(Query *query, size_t last_start) {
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

void list_matching_words(Query *query) {
    const posixre_set *set = query->matcher->set;
    if (!has_edges(set->words.edges)) {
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
void list_matching_in_part(Query *query, size_t unit) {
    uint64_t most = query->race ? race_lap_allowance(query->race, query->units) : UINT64_MAX;
    if (is_handed_over(query->matcher, unit) ||
        !list_matching_members(query->matcher, unit, &query->reader, query->start, query->flags,
                               most)) {
        list_members_of(query, unit);
    }
}

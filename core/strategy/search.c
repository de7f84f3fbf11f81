/* Following a strategy: taking its route. */
#include "strategy/search.h"

#include "strategy/forward.h"
#include "strategy/starts.h"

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
           report_match(search, match, spans, span_count);
}

static NEVER_INLINE bool find_while_deferred(Search *search, size_t from, posixre_span *spans,
                                             size_t span_count) {
    Deferral *deferral = search->matcher->pattern->deferral;
    Outcome outcome =
        deferral ? interpreter_search(&deferral->survey, &search->reader, from, spans, span_count)
                 : OUTCOME_UNSURE;
    if (outcome != OUTCOME_UNSURE || !matcher_make_ready(search->matcher)) {
        return outcome == OUTCOME_YES;
    }
    search_attach(search, search->matcher, from);
    return search_find(search, from, spans, span_count);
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
    case ROUTE_INTERPRETED:
        return find_while_deferred(search, from, spans, span_count);
    default:
        return follow_forward_route(search, from, spans, span_count);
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
    return report_match(search, whole, spans, span_count);
}

static ALWAYS_INLINE posixre_status search_as_asked(Search *search, size_t start, unsigned flags,
                                                    posixre_span *spans, size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    span_count = trim_spans(matcher->pattern->analysis.tree.group_count, spans, span_count);
    if (flags & (POSIXRE_ANCHORED | POSIXRE_WHOLE) && !matcher_make_ready(matcher)) {
        return meter_verdict(&matcher->meter, false);
    }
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

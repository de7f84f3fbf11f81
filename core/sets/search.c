/* One search of a set, and the choice between its dictionary and its parts. */
#include "sets/search.h"

#include <stdlib.h>

#include "sets/words.h"

enum {
    /* Fewer members make a small union, with a prefilter; and those with no literal are all tried.
     */
    FEWEST_FOR_DICTIONARY = 24,
    MOST_UNLISTED = 16,
    /* The dictionary reads the whole subject, where a DFA stops at the first match. */
    LONGEST_FOR_DICTIONARY = 16384
};

/* One call's arguments. */
typedef struct Query {
    SetMatcher *matcher;
    const posixre_text *subject;
    size_t start;
    unsigned flags;
    Reader reader;
    uint64_t reserve;     /* the base of the default budget, which the members share */
    bool has_asked_words; /* so that the word list's members are no candidates */
} Query;

bool set_prefers_dictionary(const posixre_set *set) {
    size_t count = set->members.count;
    return count >= FEWEST_FOR_DICTIONARY && set->unlisted.count <= MOST_UNLISTED + count / 64;
}

static posixre_status search_on_reserve(Query *query, posixre_matcher *matcher, posixre_span *spans,
                                        size_t span_count) {
    Search search;
    size_t start =
        search_begin(&search, matcher->pattern, query->subject, query->start, query->flags);
    search_attach(&search, matcher, start);
    search.budget += query->reserve - BASE_BUDGET;
    posixre_status status = search_begun(&search, start, query->flags, spans, span_count);
    query->reserve = search.budget < query->reserve ? search.budget : query->reserve;
    return status;
}

static bool ask_deputy(Query *query, Deputy *deputy, posixre_span *spans, size_t span_count) {
    if (!deputy) {
        return false;
    }
    posixre_matcher *matcher = deputy->matcher;
    posixre_status status =
        has_default_budget(matcher->pattern)
            ? search_on_reserve(query, matcher, spans, span_count)
            : (query->flags & SEARCH_EMPTY_LINE ? search_once : posixre_search)(
                  matcher, query->subject, query->start, query->flags, spans, span_count);
    return release_deputy(query->matcher, deputy, status);
}

static bool has_failed(const Query *query) {
    return query->matcher->owner->meter.failure;
}

static int compare_indices(const void *left, const void *right) {
    return (*(const size_t *)left > *(const size_t *)right) -
           (*(const size_t *)left < *(const size_t *)right);
}

/* The members that may match, in ascending order, unless the meter holds a failure. */
static Findings *list_candidates(const Query *query) {
    const posixre_set *set = query->matcher->set;
    Meter *meter = &query->matcher->owner->meter;
    Findings *findings = &query->matcher->findings;
    size_t start = text_boundary(&query->reader.text, query->start);
    if (!dictionary_scan(&set->dictionary, &set->as_pattern.analysis.code_set, &query->reader.text,
                         start, meter, findings)) {
        return findings;
    }
    if (!ARRAY_RESERVE(findings->pool, findings->values, set->unlisted.count)) {
        meter_fail(meter, POSIXRE_ENOMEM);
        return findings;
    }
    size_t *values = findings->values.items;
    size_t count = findings->values.count;
    for (size_t index = 0; index < set->unlisted.count; index++) {
        values[count++] = set->unlisted.items[index];
    }
    if (count > 1) {
        qsort(values, count, sizeof *values, compare_indices);
    }
    findings->values.count = 0;
    for (size_t index = 0; index < count; index++) {
        if (index == 0 || values[index] != values[index - 1]) {
            values[findings->values.count++] = values[index];
        }
    }
    meter_charge(meter, count);
    return findings;
}

static bool candidate_matches(Query *query, size_t member, posixre_span *spans, size_t span_count) {
    const Member *own = &query->matcher->set->members.items[member];
    if (query->has_asked_words && is_word_list(query->matcher, own->part)) {
        return false;
    }
    bool anywhere = !(query->flags & (POSIXRE_ANCHORED | POSIXRE_WHOLE));
    return (span_count == 0 && anywhere && own->is_its_literal) ||
           ask_deputy(query, deputy_for_member(query->matcher, member), spans, span_count);
}

static bool search_first_member(Query *query, posixre_span *spans, size_t span_count) {
    const Findings *findings = list_candidates(query);
    for (size_t index = 0; !has_failed(query) && index < findings->values.count; index++) {
        if (candidate_matches(query, findings->values.items[index], spans, span_count)) {
            query->matcher->matched = (uint32_t)findings->values.items[index];
            return true;
        }
    }
    return false;
}

/* The best match so far. */
typedef struct Leader {
    posixre_span span;
    uint32_t member;
} Leader;

static void consider(Leader *leader, posixre_span match, uint32_t member) {
    if (is_better_match(match, member, leader->span, leader->member)) {
        *leader = (Leader){match, member};
    }
}

static void ask_words(Query *query, Leader *leader) {
    const posixre_text *text = &query->reader.text;
    leader->member = find_word(query->matcher, text, text_boundary(text, query->start),
                               query->flags, &leader->span);
    query->has_asked_words = true;
}

static void ask_candidates(Query *query, Leader *leader) {
    const Findings *findings = list_candidates(query);
    for (size_t index = 0; !has_failed(query) && index < findings->values.count; index++) {
        posixre_span match;
        if (candidate_matches(query, findings->values.items[index], &match, 1)) {
            consider(leader, match, (uint32_t)findings->values.items[index]);
        }
    }
}

static void ask_parts(Query *query, Leader *leader) {
    for (size_t part = 0; part < query->matcher->part_count && !has_failed(query); part++) {
        if (is_word_list(query->matcher, part)) {
            continue;
        }
        posixre_span match;
        Deputy *deputy = deputy_for_part(query->matcher, part);
        if (ask_deputy(query, deputy, &match, 1) &&
            is_better_match(match, 0, leader->span, NO_MEMBER)) {
            Search search;
            search_begin(&search, deputy->matcher->pattern, query->subject, query->start,
                         query->flags);
            search_lend(&search, deputy_for_part(query->matcher, part)->matcher);
            uint32_t member = member_matching(query->matcher, part, &search, match);
            if (release_deputy(query->matcher, deputy, POSIXRE_OK)) {
                consider(leader, match, member);
            }
        }
    }
}

static bool any_part_matches(Query *query) {
    for (size_t part = 0; part < query->matcher->part_count && !has_failed(query); part++) {
        if (!is_word_list(query->matcher, part) &&
            ask_deputy(query, deputy_for_part(query->matcher, part), NULL, 0)) {
            return true;
        }
    }
    return false;
}

static bool search_all_members(Query *query, posixre_span *spans, size_t span_count) {
    const posixre_set *set = query->matcher->set;
    bool by_dictionary = allows(&query->matcher->owner->tuning, SHORTCUT_DICTIONARY) &&
                         (set_prefers_dictionary(set) || query->matcher->owner->tuning.eager) &&
                         query->subject->length - query->start <= LONGEST_FOR_DICTIONARY;
    Leader leader = {{POSIXRE_UNSET, POSIXRE_UNSET}, NO_MEMBER};
    if (is_word_list(query->matcher, set->words.part)) {
        ask_words(query, &leader);
        by_dictionary &= set->parts.count > 1;
    }
    if (span_count == 0) {
        return leader.member != NO_MEMBER ||
               (by_dictionary ? search_first_member(query, NULL, 0) : any_part_matches(query));
    }
    /* A lexer's rules, and a list of words, have too many candidates to be tried one by one. */
    by_dictionary &= !(query->flags & POSIXRE_ANCHORED && query->start > 0) &&
                     2 * set->literal_members <= set->members.count;
    (by_dictionary ? ask_candidates : ask_parts)(query, &leader);
    if (leader.member == NO_MEMBER || has_failed(query)) {
        return false;
    }
    spans[0] = leader.span;
    if (span_count > 1 &&
        set->parts.items[set->members.items[leader.member].part].member != NO_MEMBER) {
        query->matcher->matched = leader.member;
        return ask_deputy(query, deputy_for_member(query->matcher, leader.member), spans,
                          span_count);
    }
    return report_member(query->matcher, leader.member, &query->reader, spans, span_count);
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
    query->start = start;
    query->flags = flags;
    query->reserve = matcher->tuning.reserve ? matcher->tuning.reserve : BASE_BUDGET;
    query->has_asked_words = false;
    reader_begin(&query->reader, &matcher->pattern->analysis, subject, start, flags);
    return meter_verdict(&matcher->meter, true);
}

posixre_status set_search(posixre_matcher *matcher, const posixre_text *subject, size_t start,
                          unsigned flags, posixre_span *spans, size_t span_count) {
    Query query;
    posixre_status status =
        begin_query(&query, matcher, subject, start, flags & ~(unsigned)POSIXRE_FIRST_MEMBER);
    if (status) {
        return status;
    }
    bool found = flags & POSIXRE_FIRST_MEMBER ? search_first_member(&query, spans, span_count)
                                              : search_all_members(&query, spans, span_count);
    return meter_verdict(&matcher->meter, found);
}

posixre_status set_search_line(posixre_matcher *matcher, const posixre_text *line,
                               uint64_t *reserve) {
    Query query;
    posixre_status status = begin_query(&query, matcher, line, 0, 0);
    if (status) {
        return status;
    }
    query.flags = line->length ? 0 : SEARCH_EMPTY_LINE;
    query.reserve = *reserve;
    status = meter_verdict(&matcher->meter, search_all_members(&query, NULL, 0));
    *reserve = status > POSIXRE_NOMATCH ? *reserve : query.reserve;
    return status;
}

posixre_dialect set_matched_dialect(const posixre_matcher *matcher) {
    const SetMatcher *own = (const SetMatcher *)matcher->set_state;
    return (posixre_dialect)own->set->members.items[own->matched].dialect;
}

posixre_status posixre_matching_members(posixre_matcher *matcher, const posixre_text *subject,
                                        size_t start, unsigned flags, const size_t **indices,
                                        size_t *count) {
    *indices = NULL;
    *count = 0;
    Query query;
    posixre_status status = begin_query(&query, matcher, subject, start, flags);
    if (status) {
        return status == POSIXRE_NOMATCH ? POSIXRE_OK : status;
    }
    Findings *findings = list_candidates(&query);
    size_t kept = 0;
    for (size_t index = 0; !has_failed(&query) && index < findings->values.count; index++) {
        if (candidate_matches(&query, findings->values.items[index], NULL, 0)) {
            findings->values.items[kept++] = findings->values.items[index];
        }
    }
    status = meter_verdict(&matcher->meter, true);
    *indices = findings->values.items;
    *count = status ? 0 : kept;
    return status;
}

size_t posixre_matched_member(const posixre_matcher *matcher, size_t *group_count) {
    const SetMatcher *own = (const SetMatcher *)matcher->set_state;
    bool known = own && own->matched != NO_MEMBER;
    if (group_count) {
        *group_count = known ? own->set->members.items[own->matched].group_count : 0;
    }
    return known ? own->matched : POSIXRE_UNSET;
}

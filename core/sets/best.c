#include "sets/best.h"

#include "sets/sweep.h"
#include "sets/unions.h"

static bool seeks_more(Query *query, const Leader *leader) {
    return (query->span_count > 0 || leader->member == NO_MEMBER) && goes_on(query);
}

/* Where a unit can start no earlier than the leader, it must be able to go as far. */
static bool may_beat(const Query *query, size_t unit, posixre_span starts, const Leader *leader) {
    const posixre_set *set = query->matcher->set;
    if (starts.start > starts.end) {
        return false;
    }
    if (starts.start != leader->span.start || part_of(set, unit)) {
        return true;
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

bool find_best(Query *query) {
    SetMatcher *matcher = query->matcher;
    const Division *division = query->division;
    Leader leader = no_leader();
    if (division->lists_words) {
        ask_words_for_best(query, &leader);
    }
    for (size_t index = 0; index < division->parts.count && seeks_more(query, &leader); index++) {
        size_t unit = part_unit(query, index);
        if (is_handed_over(matcher, unit)) {
            ask_members_for_best(query, part_of(matcher->set, unit)->members, &leader);
        } else if (query->span_count == 0 ||
                   finds_ends(matcher->set, part_of(matcher->set, unit))) {
            ask_for_best(query, anywhere(unit), &leader);
        } else {
            list_matching_in_part(query, unit);
        }
    }
    ask_candidates_for_best(query, &leader);
    if (seeks_more(query, &leader)) {
        list_filtered(query, leader.span.start);
        ask_candidates_for_best(query, &leader);
    }
    ask_members_for_best(query, division->alone, &leader);
    return report_leader(query, leader);
}

/* A part that has no rival is first asked about one stride, and the sweep goes on from there. */
bool find_best_in_long_subject(Query *query, Race *race) {
    SetMatcher *matcher = query->matcher;
    query->division = &matcher->set->divisions[race->tactic];
    size_t unit = part_unit(query, 0);
    if (query->division->is_one_part && !is_handed_over(matcher, unit)) {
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

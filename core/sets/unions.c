#include "sets/unions.h"

#include "engines/dfa/scan.h"

typedef struct MemberScan {
    SetMatcher *matcher;
    size_t unit;
    Dfa *dfa;
    const Reader *reader;
    posixre_span span;
    Mode mode;
    bool lists;           /* every member that ends within the span is a candidate */
    size_t position;      /* how far it has read */
    uint64_t most_effort; /* or 0, if it may not give up */
} MemberScan;

/* Only the first time that a scan comes to a state. */
static NEVER_INLINE void list_ended_members(const MemberScan *scan, State state) {
    StateHeader *header = dfa_header(scan->dfa, state);
    Candidates *candidates = &scan->matcher->candidates;
    header->mark = account_of(scan->matcher, scan->unit)->scan;
    scan->reader->meter->steps += header->key.thread_count + ASKING_COST;
    for (size_t index = 0; index < header->key.thread_count; index++) {
        uint32_t member = dfa_ended_member(scan->dfa, dfa_threads(scan->dfa, state)[index]);
        if (member != NO_MEMBER && !latest_candidate(candidates, member)) {
            add_candidate(candidates, scan->reader->meter,
                          (Candidate){member, .certainty = MATCHES, .last = SIZE_MAX});
        }
    }
}

/* Returns the state that holds the members that end with the span, or a dead one. */
static ALWAYS_INLINE State scan_members_as(MemberScan *scan, posixre_encoding encoding) {
    Dfa *dfa = scan->dfa;
    const Reader *reader = scan->reader;
    Meter *meter = reader->meter;
    uint64_t effort = meter_effort(meter);
    uint32_t mark = account_of(scan->matcher, scan->unit)->scan;
    size_t position = scan->span.start;
    State stop = STATE_DEAD | (scan->lists ? STATE_MATCH : 0);
    Mode loops = allows(&scan->matcher->owner->tuning, SHORTCUT_LOOPS) ? MODE_SKIP_LOOPS : 0;
    State state = dfa_start(dfa, meter, nfa_whole(dfa->nfa),
                            scan->mode | loops | dfa_context_before(reader, position, encoding));
    while (!(state & STATE_DEAD) && position < scan->span.end) {
        size_t start = position;
        size_t pause = position + smaller(scan->span.end - position, POLL_INTERVAL);
        const State *table = dfa->table.items;
        State next = state;
        uint32_t class = 0;
        do {
            state = next;
            class = read_class_as(reader, &position, encoding);
            next = (table + class)[state];
        } while (position < pause &&
                 (!(next & stop) || (!(next & STATE_DEAD) && dfa_header(dfa, next)->mark == mark)));
        dfa_weigh_steps(dfa, meter, position - start);
        if (scan->most_effort) {
            uint64_t means = part_means(scan->matcher, scan->unit, position - scan->span.start);
            meter->most_effort = effort + (means < scan->most_effort ? means : scan->most_effort);
        }
        if (next == STATE_LOOP) {
            position = dfa_skip_loop(dfa, reader, state, smaller(position, scan->span.end),
                                     scan->span.end);
        } else {
            state = next == STATE_UNKNOWN ? dfa_compute_at(dfa, reader, state, class, position - 1)
                                          : next;
        }
        if (state & stop & STATE_MATCH && dfa_header(dfa, state)->mark != mark) {
            list_ended_members(scan, state);
        }
        state = meter_charge(meter, position - start) ? state : STATE_FAILED;
    }
    scan->position = position;
    if (state & STATE_DEAD) {
        return STATE_FAILED;
    }
    State last =
        position < reader->text.length
            ? dfa_step_at(dfa, reader, state, read_class_as(reader, &position, encoding),
                          scan->position)
            : dfa_step_to_end(dfa, meter, state, dfa_context_after(reader, position, encoding));
    return last == STATE_LOOP ? state : last;
}

static State scan_members(MemberScan *scan) {
    WITH_ENCODING(scan->reader->text.encoding, return, scan_members_as, scan);
}

bool list_matching_members(SetMatcher *matcher, size_t unit, const Reader *model, size_t start,
                           unsigned flags, uint64_t most_effort) {
    Search search;
    Deputy *deputy = begin_deputy_search(matcher, unit, model, &search);
    if (!deputy) {
        return false;
    }
    Dfa *dfa = &deputy->matcher->dfa;
    PartAccount *account = account_of(matcher, unit);
    if (++account->scan == 0) {
        dfa_flush(dfa);
        account->scan = 1;
    }
    bool anchored = flags & (POSIXRE_ANCHORED | POSIXRE_WHOLE) ||
                    root_facts(search.reader.analysis)->starts_anchored;
    MemberScan scan = {matcher,
                       unit,
                       dfa,
                       &search.reader,
                       {start, model->text.length},
                       MODE_ALL_MEMBERS | (anchored ? 0 : MODE_EVERYWHERE),
                       .lists = !(flags & POSIXRE_WHOLE),
                       .most_effort = most_effort};
    uint64_t effort = meter_effort(search.reader.meter);
    State state = scan_members(&scan);
    if (state & STATE_MATCH) {
        list_ended_members(&scan, state);
    }
    bool is_complete = settle_part(matcher, unit, scan.position - start,
                                   meter_effort(search.reader.meter) - effort);
    release_deputy(matcher, deputy, POSIXRE_OK);
    return is_complete;
}

uint32_t member_matching(SetMatcher *matcher, size_t unit, const Reader *model, posixre_span span) {
    Search search;
    Deputy *deputy = begin_deputy_search(matcher, unit, model, &search);
    if (!deputy) {
        return NO_MEMBER;
    }
    Dfa *dfa = &deputy->matcher->dfa;
    MemberScan scan = {matcher, unit, dfa, &search.reader, span, .mode = MODE_ALL_MEMBERS};
    State state = scan_members(&scan);
    uint32_t lowest = NO_MEMBER;
    size_t count = state & STATE_MATCH ? dfa_header(dfa, state)->key.thread_count : 0;
    for (size_t index = 0; index < count; index++) {
        lowest = (uint32_t)smaller(lowest, dfa_ended_member(dfa, dfa_threads(dfa, state)[index]));
    }
    search.reader.meter->steps += count;
    release_deputy(matcher, deputy, POSIXRE_OK);
    /* There is none only after a failure, or if the subject has changed under the search. */
    return lowest == NO_MEMBER
               ? listed_member(matcher->set, part_of(matcher->set, unit)->members, 0)
               : lowest;
}

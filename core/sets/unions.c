#include "sets/unions.h"

#include "engines/dfa/scan.h"

enum {
    UNION_LANES = 4,
    LANE_OVERLAP = 128,
    EAGER_OVERLAP = 2,
    OVERLAPS_IN_A_LANE = 16,
    OVERLAPS_IN_A_PROBE = 8, /* so much is read in the usual way, to see what that costs */
    LANE_SPEED = 3           /* lanes read so many code units in the time of one step */
};

typedef struct MemberScan {
    SetMatcher *matcher;
    size_t unit;
    Dfa *dfa;
    const Reader *reader;
    posixre_span span;
    Mode mode;
    bool lists;            /* every member that ends within the span is a candidate */
    uint32_t mark;         /* on the states whose members it has listed */
    size_t position;       /* how far it has read */
    uint64_t most_effort;  /* or 0, if it may not give up */
    uint64_t first_effort; /* the meter's, when it began */

    size_t overlap, probe; /* in code units */
    size_t probe_end;      /* where lanes are next considered */
    uint64_t probe_cost;   /* the meter's, when the probe began */
} MemberScan;

static ALWAYS_INLINE State start_at(const MemberScan *scan, size_t position,
                                    posixre_encoding encoding) {
    Mode loops = allows(&scan->matcher->owner->tuning, SHORTCUT_LOOPS) ? MODE_SKIP_LOOPS : 0;
    return dfa_start(scan->dfa, scan->reader->meter, nfa_whole(scan->dfa->nfa),
                     scan->mode | loops | dfa_context_before(scan->reader, position, encoding));
}

/* Whether members have ended in this state, and the scan has yet to list them. */
static ALWAYS_INLINE bool has_news(const MemberScan *scan, State state) {
    return state & STATE_MATCH && dfa_header(scan->dfa, state)->mark != scan->mark;
}

/* To what the part can afford for reading so far. */
static ALWAYS_INLINE void limit_effort(const MemberScan *scan, size_t position) {
    if (scan->most_effort) {
        uint64_t means = part_means(scan->matcher, scan->unit, position - scan->span.start);
        scan->reader->meter->most_effort =
            scan->first_effort + (means < scan->most_effort ? means : scan->most_effort);
    }
}

static NEVER_INLINE void list_ended_members(const MemberScan *scan, State state) {
    StateHeader *header = dfa_header(scan->dfa, state);
    Candidates *candidates = &scan->matcher->candidates;
    header->mark = scan->mark;
    scan->reader->meter->steps += header->key.thread_count + ASKING_COST;
    for (size_t index = 0; index < header->key.thread_count; index++) {
        uint32_t member = dfa_ended_member(scan->dfa, dfa_threads(scan->dfa, state)[index]);
        if (member != NO_MEMBER && !latest_candidate(candidates, member)) {
            add_candidate(candidates, scan->reader->meter,
                          (Candidate){member, .certainty = MATCHES, .last = SIZE_MAX});
        }
    }
}

/* Each step waits for the last, so a long text is read at several places at once. A lane starts as
 * a search would there, so all that it lists is right. It lacks what began earlier, and so lanes
 * overlap: once one is in the same state as the lane before it, it lacks nothing more. */

static ALWAYS_INLINE bool has_news_in_a_lane(const MemberScan *scan, const size_t *states) {
    bool found = false;
    UNROLLED for (size_t lane = 0; lane < UNION_LANES; lane++) {
        found |= has_news(scan, (State)states[lane]);
    }
    return found;
}

/* Takes the usual steps, up to `end`, and returns where it has stopped. */
static ALWAYS_INLINE size_t run_lanes_as(const MemberScan *scan, State *lanes, size_t width,
                                         size_t end, posixre_encoding encoding) {
    posixre_encoding unit_form = encoding == POSIXRE_UTF8 ? POSIXRE_LATIN1 : encoding;
    const Reader *reader = scan->reader;
    const State *table = scan->dfa->table.items;
    size_t states[UNION_LANES];
    UNROLLED for (size_t lane = 0; lane < UNION_LANES; lane++) {
        states[lane] = lanes[lane];
    }
    size_t position = scan->position;
    for (; position < end; position++) {
        size_t next[UNION_LANES];
        size_t tags = 0;
        uint32_t units = 0;
        UNROLLED for (size_t lane = 0; lane < UNION_LANES; lane++) {
            size_t own = position + lane * width;
            units |= unit_at(reader->text.data, own, unit_form);
            tags |= next[lane] = (table + read_class_as(reader, &own, unit_form))[states[lane]];
        }
        if (UNLIKELY(tags & STATE_DEAD || (encoding == POSIXRE_UTF8 && units >= ASCII_LIMIT))) {
            break;
        }
        if (tags & STATE_MATCH && has_news_in_a_lane(scan, next)) {
            break;
        }
        UNROLLED for (size_t lane = 0; lane < UNION_LANES; lane++) {
            states[lane] = next[lane];
        }
    }
    UNROLLED for (size_t lane = 0; lane < UNION_LANES; lane++) {
        lanes[lane] = (State)states[lane];
    }
    return position;
}

static NEVER_INLINE size_t run_lanes(const MemberScan *scan, State *lanes, size_t width,
                                     size_t end) {
    WITH_ENCODING(scan->reader->text.encoding, return, run_lanes_as, scan, lanes, width, end);
}

/* Takes any step. The first lane goes last, so it has moved only if this returns true. */
static bool step_lanes(const MemberScan *scan, State *lanes, size_t width) {
    Dfa *dfa = scan->dfa;
    const Reader *reader = scan->reader;
    for (size_t lane = UNION_LANES; lane-- > 0;) {
        size_t position = scan->position + lane * width;
        if (dfa_bytes(dfa) > dfa->capacity_bytes ||
            (reader->text.encoding == POSIXRE_UTF8 &&
             unit_at(reader->text.data, position, POSIXRE_LATIN1) >= ASCII_LIMIT)) {
            return false;
        }
        uint32_t class = read_class(reader, &(size_t){position});
        State next = dfa_step_at(dfa, reader, lanes[lane], class, position);
        if (next == STATE_FAILED) {
            return false;
        }
        if (next == STATE_LOOP) {
            next = lanes[lane];
            dfa_stop_skipping(dfa, next);
        }
        if (has_news(scan, next)) {
            list_ended_members(scan, next);
        }
        lanes[lane] = next;
    }
    reader->meter->steps += ASKING_COST;
    return true;
}

/* Moves the scan's position with the first lane. Returns whether it has gone so far. */
static bool advance_lanes(MemberScan *scan, State *lanes, size_t width, size_t distance) {
    size_t end = scan->position + distance;
    while ((scan->position = run_lanes(scan, lanes, width, end)) < end &&
           step_lanes(scan, lanes, width)) {
        scan->position++;
    }
    return scan->position == end;
}

/* Reads one stretch in lanes. Returns whether each has joined up with the one before. */
static bool scan_in_lanes(MemberScan *scan, State *state, size_t width) {
    const Reader *reader = scan->reader;
    Meter *meter = reader->meter;
    size_t start = scan->position;
    State lanes[UNION_LANES] = {*state};
    State after_overlap[UNION_LANES];
    for (size_t lane = 1; lane < UNION_LANES; lane++) {
        lanes[lane] = start_at(scan, text_boundary(&reader->text, start + lane * width),
                               reader->text.encoding);
    }
    limit_effort(scan, start + UNION_LANES * width);
    bool is_whole = !meter->failure && advance_lanes(scan, lanes, width, scan->overlap);
    memcpy(after_overlap, lanes, sizeof lanes);
    is_whole = is_whole && advance_lanes(scan, lanes, width, width);
    size_t units = UNION_LANES * (scan->position - start);
    meter->steps += units / LANE_SPEED;
    dfa_weigh_steps(scan->dfa, meter, MODE_ALL_MEMBERS, units / LANE_SPEED);
    size_t last = 0;
    while (is_whole && last + 1 < UNION_LANES && lanes[last] == after_overlap[last + 1]) {
        last++;
    }
    scan->position += last * width;
    *state = lanes[last];
    return last + 1 == UNION_LANES;
}

/* Lanes skip no loops, so they are for text in which the probe has skipped little. */
static NEVER_INLINE State try_lanes(MemberScan *scan, State state) {
    Meter *meter = scan->reader->meter;
    size_t start = scan->position;
    bool pays = LANE_SPEED * (meter_cost(meter) - scan->probe_cost) > 2 * scan->probe;
    scan->dfa->pinned = true; /* every lane's state must last */
    while (pays && scan->position - start < POLL_INTERVAL &&
           scan->span.end - scan->position > OVERLAPS_IN_A_LANE * scan->overlap) {
        size_t room = (scan->span.end - scan->position - scan->overlap) / UNION_LANES;
        pays = scan_in_lanes(scan, &state, smaller(room, OVERLAPS_IN_A_LANE * scan->overlap));
    }
    scan->dfa->pinned = false;
    bool has_paid = scan->position - start > UNION_LANES * OVERLAPS_IN_A_LANE * scan->overlap;
    scan->probe =
        has_paid ? OVERLAPS_IN_A_PROBE * scan->overlap : smaller(2 * scan->probe, LONGEST_SKIP);
    scan->probe_end = scan->position + smaller(scan->probe, scan->span.end - scan->position);
    scan->probe_cost = meter_cost(meter);
    return meter_charge(meter, 0) ? state : STATE_FAILED;
}

/* Returns the state that holds the members that end with the span, or a dead one. */
static ALWAYS_INLINE State scan_members_as(MemberScan *scan, posixre_encoding encoding) {
    Dfa *dfa = scan->dfa;
    const Reader *reader = scan->reader;
    Meter *meter = reader->meter;
    uint32_t mark = scan->mark;
    size_t position = scan->span.start;
    State stop = STATE_DEAD | (scan->lists ? STATE_MATCH : 0);
    State state = start_at(scan, position, encoding);
    while (!(state & STATE_DEAD) && position < scan->span.end) {
        if (UNLIKELY(position >= scan->probe_end)) {
            scan->position = position;
            state = try_lanes(scan, state);
            position = scan->position;
            continue;
        }
        size_t start = position;
        size_t pause = position + smaller(scan->probe_end - position, POLL_INTERVAL);
        const State *table = dfa->table.items;
        State next = state;
        uint32_t class = 0;
        do {
            state = next;
            class = read_class_as(reader, &position, encoding);
            next = (table + class)[state];
        } while (position < pause &&
                 (!(next & stop) || (!(next & STATE_DEAD) && dfa_header(dfa, next)->mark == mark)));
        dfa_weigh_steps(dfa, meter, MODE_ALL_MEMBERS, position - start);
        limit_effort(scan, position);
        if (next == STATE_LOOP) {
            position = dfa_skip_loop(dfa, reader, state, smaller(position, scan->span.end),
                                     scan->span.end);
        } else {
            state = next == STATE_UNKNOWN ? dfa_compute_at(dfa, reader, state, class, position - 1)
                                          : next;
        }
        if (scan->lists && has_news(scan, state)) {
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
                       .mark = account->scan,
                       .most_effort = most_effort,
                       .first_effort = meter_effort(search.reader.meter),
                       .overlap = matcher->owner->tuning.eager ? EAGER_OVERLAP : LANE_OVERLAP,
                       .probe_cost = meter_cost(search.reader.meter)};
    scan.probe = OVERLAPS_IN_A_PROBE * scan.overlap;
    bool has_one_lane = anchored || !allows(&matcher->owner->tuning, SHORTCUT_LANES);
    scan.probe_end = start + smaller(has_one_lane ? SIZE_MAX : scan.probe, scan.span.end - start);
    State state = scan_members(&scan);
    if (state & STATE_MATCH) {
        list_ended_members(&scan, state);
    }
    bool is_complete = settle_part(matcher, unit, scan.position - start,
                                   meter_effort(search.reader.meter) - scan.first_effort);
    release_deputy(matcher, deputy, POSIXRE_OK);
    return is_complete;
}

static uint32_t lowest_ended_member(const MemberScan *scan, State state) {
    const Dfa *dfa = scan->dfa;
    uint32_t lowest = NO_MEMBER;
    size_t count = state & STATE_MATCH ? dfa_header(dfa, state)->key.thread_count : 0;
    for (size_t index = 0; index < count; index++) {
        lowest = (uint32_t)smaller(lowest, dfa_ended_member(dfa, dfa_threads(dfa, state)[index]));
    }
    scan->reader->meter->steps += count;
    return lowest;
}

uint32_t member_matching(SetMatcher *matcher, size_t unit, const Reader *model, posixre_span span) {
    Search search;
    Deputy *deputy = begin_deputy_search(matcher, unit, model, &search);
    if (!deputy) {
        return NO_MEMBER;
    }
    MemberScan scan = {matcher,
                       unit,
                       &deputy->matcher->dfa,
                       &search.reader,
                       span,
                       .mode = MODE_ALL_MEMBERS,
                       .probe_end = span.end};
    uint32_t member = lowest_ended_member(&scan, scan_members(&scan));
    release_deputy(matcher, deputy, POSIXRE_OK);
    /* There is none only after a failure, or if the subject has changed under the search. */
    return member == NO_MEMBER
               ? listed_member(matcher->set, part_of(matcher->set, unit)->members, 0)
               : member;
}

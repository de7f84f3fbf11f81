#include "sets/sweep.h"

#include "sets/queue.h"
#include "sets/unions.h"

#define WORDS_UNIT UINT32_MAX /* stands for the word list */

enum {
    ERRAND_COST = 4, /* for each level of the queue */
    RUNNER_COST = 32,
    FEW_RUNNER_SLOTS = 32
};

typedef struct Runner {
    uint32_t unit;
    uint32_t member; /* of its match, or NO_MEMBER if that is yet to be found out */
    bool queued, begun;
    bool is_partial;    /* only the start of its match is known */
    posixre_span match; /* or unset */
    size_t cleared;     /* otherwise it has none that starts before this */
    size_t last;        /* of the starts that it has been woken for */
    Cursor cursor;      /* once begun */
} Runner;

typedef struct Sweep {
    SetState state;
    SetMatcher *matcher; /* these two are for the call in hand */
    const Reader *model;
    Tactic tactic;    /* that the queue is for, or TACTIC_COUNT if it must be made anew */
    size_t origin;    /* where it was made */
    size_t position;  /* no match starts before this */
    size_t stride;    /* the shortest */
    uint64_t reserve; /* the base of the default budget, which the members share */
    Queue queue;
    PhraseLookup lookup; /* the filter's */
    ARRAY(Runner) runners;
    uint32_t *slots; /* open addressing, by unit; holds the runners, plus one */
    size_t slot_count;
} Sweep;

static Meter *meter_of(const Sweep *sweep) {
    return &sweep->matcher->owner->meter;
}

static void drop_runners(Sweep *sweep) {
    for (size_t index = 0; index < sweep->runners.count; index++) {
        if (sweep->runners.items[index].begun) {
            cursor_end(&sweep->runners.items[index].cursor);
        }
    }
    sweep->runners.count = sweep->state.other_bytes = 0;
}

static void free_sweep(SetState *state) {
    drop_runners((Sweep *)state);
    handle_free(state);
}

static ALWAYS_INLINE void add_errand(Sweep *sweep, Errand errand) {
    meter_of(sweep)->steps += ERRAND_COST * (highest_bit(sweep->queue.count + 1) + (uint64_t)1);
    if (!queue_push(&sweep->queue, &sweep->state.pool, errand)) {
        meter_fail(meter_of(sweep), POSIXRE_ENOMEM);
    }
}

static uint32_t *runner_slot(const Sweep *sweep, uint32_t unit) {
    for (size_t place = (size_t)(hash_mix(0, unit) >> 32);; place++) {
        uint32_t *slot = &sweep->slots[place & (sweep->slot_count - 1)];
        if (!*slot || sweep->runners.items[*slot - 1].unit == unit) {
            return slot;
        }
    }
}

static bool grow_runner_slots(Sweep *sweep) {
    size_t count = larger(2 * sweep->slot_count, FEW_RUNNER_SLOTS);
    uint32_t *slots = pool_zeroed(&sweep->state.pool, count, sizeof *slots);
    if (!slots) {
        return false;
    }
    pool_release(&sweep->state.pool, sweep->slots);
    sweep->slots = slots;
    sweep->slot_count = count;
    for (uint32_t index = 0; index < sweep->runners.count; index++) {
        *runner_slot(sweep, sweep->runners.items[index].unit) = index + 1;
    }
    return true;
}

/* NULL if memory runs out. Making one may move the others. */
static Runner *runner_for(Sweep *sweep, uint32_t unit) {
    if ((2 * sweep->runners.count >= sweep->slot_count && !grow_runner_slots(sweep)) ||
        !ARRAY_RESERVE(&sweep->state.pool, sweep->runners, 1)) {
        meter_fail(meter_of(sweep), POSIXRE_ENOMEM);
        return NULL;
    }
    uint32_t *slot = runner_slot(sweep, unit);
    if (!*slot) {
        Runner *runner = &sweep->runners.items[sweep->runners.count++];
        memset(runner, 0, offsetof(Runner, cursor));
        runner->unit = unit;
        meter_of(sweep)->steps += RUNNER_COST;
        runner->match.start = POSIXRE_UNSET;
        *slot = (uint32_t)sweep->runners.count;
    }
    return &sweep->runners.items[*slot - 1];
}

/* Queues it at its match, or where it is to read on. With nothing left to read, it sleeps. */
static void queue_runner(Sweep *sweep, Runner *runner) {
    bool has_match = runner->match.start != POSIXRE_UNSET;
    runner->queued = has_match || runner->cleared <= runner->last;
    if (runner->queued) {
        add_errand(sweep, (Errand){has_match ? runner->match.start : runner->cleared, 0,
                                   (uint32_t)(runner - sweep->runners.items),
                                   has_match ? ERRAND_MATCH : ERRAND_RUN});
    }
}

static void wake_for_good(Sweep *sweep, uint32_t unit) {
    add_errand(sweep, (Errand){sweep->position, sweep->model->text.length, unit, ERRAND_WAKE});
}

static void wake_members(Sweep *sweep, Slice members) {
    for (size_t index = 0; index < members.count; index++) {
        wake_for_good(sweep, listed_member(sweep->matcher->set, members, index));
    }
}

/* The runners keep what they know, and with it their bounds on the time. */
static void begin_tactic(Sweep *sweep, Tactic tactic) {
    const posixre_set *set = sweep->matcher->set;
    const Division *division = &set->divisions[tactic];
    sweep->tactic = tactic;
    sweep->origin = sweep->position;
    sweep->queue.count = 0;
    for (size_t index = 0; index < sweep->runners.count; index++) {
        sweep->runners.items[index].queued = false;
        sweep->runners.items[index].last = 0;
    }
    if (division->filters) {
        sweep->lookup.position = sweep->lookup.entry = 0;
        add_errand(sweep, (Errand){sweep->position, .kind = ERRAND_FILTER});
    }
    if (division->lists_words) {
        wake_for_good(sweep, WORDS_UNIT);
    }
    for (size_t part = 0; part < division->parts.count; part++) {
        wake_for_good(sweep, (uint32_t)(set->members.count + division->parts.start + part));
    }
    wake_members(sweep, division->alone);
}

static size_t stride_from(const Sweep *sweep, size_t start, size_t shortest) {
    size_t stride = smaller((sweep->position - sweep->origin) / STRIDE_SHARE, LONGEST_STRIDE);
    return start + smaller(sweep->model->text.length - start, larger(stride, shortest));
}

static void run_filter(Sweep *sweep) {
    const posixre_set *set = sweep->matcher->set;
    const Filter *filter = &set->filter;
    bool skips_far_leads = set->divisions[sweep->tactic].skips_far_leads;
    const Reader *model = sweep->model;
    Candidates *candidates = &sweep->matcher->candidates;
    bool goes_on = sweep->lookup.position > sweep->position;
    PhraseLookup lookup =
        lookup_begin(&filter->dictionary, &model->analysis->code_set, &model->text,
                     goes_on ? sweep->lookup.position : sweep->position, model->meter);
    lookup.entry = goes_on ? sweep->lookup.entry : 0;
    size_t last_start = stride_from(sweep, lookup.position, sweep->stride);
    size_t limit = filter_horizon(filter, model, last_start, skips_far_leads);
    limit = filter_round_up(filter, model, limit);
    candidates->list.count = 0;
    filter_list(filter, model, &lookup, sweep->position, limit, candidates);
    sweep->lookup = lookup;
    for (size_t index = 0; index < candidates->list.count; index++) {
        Candidate candidate = candidates->list.items[index];
        if (!skips_far_leads || !set->members.items[candidate.member].has_far_lead) {
            add_errand(sweep,
                       (Errand){candidate.first, candidate.last, candidate.member, ERRAND_WAKE});
        }
    }
    if (limit < model->text.length) {
        add_errand(sweep, (Errand){last_start + 1, .kind = ERRAND_FILTER});
    }
}

/* A member spends its own budget first. */
static bool find_on_reserve(Cursor *cursor, uint64_t *reserve, size_t from, posixre_span *spans,
                            size_t span_count) {
    uint64_t *budget = &cursor->search.budget;
    *budget += *reserve;
    bool found = cursor_find(cursor, from, spans, span_count);
    *reserve = *budget < *reserve ? *budget : *reserve;
    *budget -= *reserve;
    return found;
}

/* Looks for a unit's first match from the start of `starts` on. It may give up after their end,
 * which it moves to where it did. */
static bool find_in_unit(Sweep *sweep, Runner *runner, posixre_span *starts, bool start_will_do,
                         posixre_span *spans, size_t span_count) {
    Cursor *cursor = &runner->cursor;
    Deputy *deputy = deputy_for(sweep->matcher, runner->unit);
    if (!deputy) {
        return false;
    }
    Meter *meter = &deputy->matcher->meter;
    bool shares = has_default_budget(deputy->matcher->pattern);
    if (!runner->begun) {
        cursor_begin(cursor, deputy->matcher->pattern, &sweep->model->text, 0, 0);
        reader_follow(&cursor->search.reader, sweep->model);
        cursor->search.budget -= shares ? BASE_BUDGET : 0;
        runner->begun = true;
    }
    size_t live_bytes = liveness_bytes(cursor->live);
    uint64_t effort = meter_effort(meter);
    size_t from = cursor->position = starts->start;
    cursor->start_will_do = start_will_do;
    cursor->search.last_start = starts->end;
    cursor_attach(cursor, deputy->matcher);
    search_confine(&cursor->search, starts->end, starts->end - sweep->origin);
    starts->end = cursor->search.last_start;
    const Part *part = part_of(sweep->matcher->set, runner->unit);
    if (part && start_will_do) {
        /* One that never settles may read far past its stride. */
        meter->most_effort = effort + part_means(sweep->matcher, runner->unit, starts->end - from) +
                             OVERRUN_FACTOR * (uint64_t)(sweep->model->text.length - from);
    }
    bool found = shares ? find_on_reserve(cursor, &sweep->reserve, from, spans, span_count)
                        : cursor_glance(cursor, spans, span_count) ||
                              cursor_find(cursor, from, spans, span_count);
    if (meter->failure) {
        cursor->search.candidates = (Block){0, 0, 0};
    }
    if (part &&
        !settle_part(sweep->matcher, runner->unit, (found ? spans[0].end : starts->end) - from,
                     meter_effort(meter) - effort)) {
        account_of(sweep->matcher, runner->unit)->handed_over = true;
        found = false;
    }
    sweep->state.other_bytes += liveness_bytes(cursor->live) - live_bytes;
    return release_deputy(sweep->matcher, deputy, found ? POSIXRE_OK : POSIXRE_NOMATCH);
}

/* A union's live states would be far too many, so its members turn to their own. */
static bool must_hand_over(const Sweep *sweep, const Runner *runner, const Part *part) {
    return account_of(sweep->matcher, runner->unit)->handed_over ||
           !finds_ends(sweep->matcher->set, part) ||
           (runner->begun && runner->cursor.search.overrun > runner->cursor.allowance);
}

/* The runner is not queued, and has no match from the sweep's position on that it knows of. */
static void advance_runner(Sweep *sweep, Runner *runner) {
    const posixre_text *text = &sweep->model->text;
    bool is_words = runner->unit == WORDS_UNIT;
    const Part *part = is_words ? NULL : part_of(sweep->matcher->set, runner->unit);
    runner->match.start = POSIXRE_UNSET;
    runner->cleared = text_boundary(text, larger(runner->cleared, sweep->position));
    runner->queued = false;
    if (runner->cleared > runner->last) {
        return;
    }
    if (part && must_hand_over(sweep, runner, part)) {
        wake_members(sweep, part->members);
        return;
    }
    /* One that nothing waits for needs no short stride, and a member is likely to have a prefilter.
     */
    size_t shortest = sweep->matcher->owner->tuning.eager                       ? sweep->stride
                      : sweep->queue.count == 0 || sweep->tactic == TACTIC_LOOP ? LONE_STRIDE
                      : !is_words && !part                                      ? HASTY_STRIDE
                                                                                : sweep->stride;
    posixre_span starts = {runner->cleared,
                           smaller(runner->last, stride_from(sweep, runner->cleared, shortest))};
    posixre_span match;
    bool found =
        is_words ? (runner->member = find_word_member(sweep->matcher, sweep->model, starts.start,
                                                      starts.end, &match)) != NO_MEMBER
                 : find_in_unit(sweep, runner, &starts, true, &match, 1);
    if (meter_of(sweep)->failure) {
        return;
    }
    if (!found && part && must_hand_over(sweep, runner, part)) {
        wake_members(sweep, part->members);
        return;
    }
    if (found) {
        runner->match = match;
        runner->is_partial = runner->begun && runner->cursor.live;
        runner->member = is_words ? runner->member
                         : part   ? noticed_member(sweep->matcher, runner->unit)
                                  : runner->unit;
    } else {
        runner->cleared = starts.end + 1;
    }
    queue_runner(sweep, runner);
}

static void do_errand(Sweep *sweep, Errand errand) {
    if (errand.kind == ERRAND_FILTER) {
        run_filter(sweep);
        return;
    }
    if (errand.kind == ERRAND_WAKE && errand.last < sweep->position) {
        return;
    }
    Runner *runner = errand.kind == ERRAND_WAKE ? runner_for(sweep, errand.index)
                                                : &sweep->runners.items[errand.index];
    if (!runner) {
        return;
    }
    runner->last = larger(runner->last, errand.last);
    if (errand.kind == ERRAND_WAKE && runner->queued) {
        return;
    }
    bool has_match = runner->match.start != POSIXRE_UNSET;
    if (has_match ? runner->match.start >= sweep->position : runner->cleared > sweep->position) {
        queue_runner(sweep, runner);
        return;
    }
    if (has_match && runner->begun && runner->match.end > sweep->position) {
        runner->cursor.search.overrun += runner->match.end - sweep->position;
    }
    advance_runner(sweep, runner);
}

/* Compares the matches at the head of the queue, from this place in its heap down. */
static void compare_matches(Sweep *sweep, size_t place, Leader *leader, Runner **winner) {
    if (place >= sweep->queue.count || sweep->queue.items[place].position != sweep->position) {
        return;
    }
    Runner *runner = &sweep->runners.items[sweep->queue.items[place].index];
    posixre_span match = runner->match;
    posixre_span starts = {match.start, match.start};
    if ((!runner->is_partial || find_in_unit(sweep, runner, &starts, false, &match, 1)) &&
        beats_leader(leader, match, 0)) {
        uint32_t member = runner->member == NO_MEMBER
                              ? member_matching(sweep->matcher, runner->unit, sweep->model, match)
                              : runner->member;
        consider(leader, match, member);
        *winner = leader->member == member ? runner : *winner;
    }
    compare_matches(sweep, 2 * place + 1, leader, winner);
    compare_matches(sweep, 2 * place + 2, leader, winner);
}

static bool report_winner(Sweep *sweep, posixre_span *spans, size_t span_count) {
    SetMatcher *matcher = sweep->matcher;
    Leader leader = no_leader();
    Runner *winner = NULL;
    compare_matches(sweep, 0, &leader, &winner);
    if (!winner || meter_of(sweep)->failure) {
        return false;
    }
    const Member *member = &matcher->set->members.items[leader.member];
    spans[0] = leader.span;
    if (span_count == 1 || bounds_give_groups(member)) {
        return report_member(matcher, leader.member, sweep->model, spans, span_count);
    }
    matcher->matched = leader.member;
    return find_in_unit(sweep, winner, &(posixre_span){leader.span.start, leader.span.start}, false,
                        spans, trim_spans(member->group_count, spans, span_count));
}

/* `from` never goes back. */
static bool sweep_on(Sweep *sweep, Race *race, size_t from, posixre_span *spans,
                     size_t span_count) {
    const posixre_text *text = &sweep->model->text;
    Meter *meter = meter_of(sweep);
    Lap lap = lap_begin(meter);
    size_t settled = sweep->position;
    bool found = false;
    sweep->position = larger(sweep->position, from);
    while (sweep->position <= text->length && meter_charge(meter, 1)) {
        if (UNLIKELY(sweep->tactic != race->tactic)) {
            begin_tactic(sweep, race->tactic);
            continue;
        }
        const Errand *first = sweep->queue.count > 0 ? sweep->queue.items : NULL;
        sweep->position = text_boundary(text, first ? larger(sweep->position, first->position)
                                                    : text->length + 1);
        found = first && first->kind == ERRAND_MATCH && first->position == sweep->position;
        if (found || !first) {
            break;
        }
        /* A leader keeps its place until it has got somewhere, so the sweep always ends. */
        if (UNLIKELY(race_is_due(race, meter, lap)) &&
            (race->tactic != race->leader || sweep->position > settled)) {
            record_lap(sweep->matcher, race, lap, sweep->position - settled);
            lap = lap_begin(meter);
            settled = sweep->position;
        } else {
            do_errand(sweep, queue_pop(&sweep->queue));
        }
    }
    found = found && (span_count == 0 || report_winner(sweep, spans, span_count));
    record_lap(sweep->matcher, race, lap, sweep->position - settled + ASKING_COST);
    sweep->tactic = meter->failure ? TACTIC_COUNT : sweep->tactic;
    return found;
}

static Sweep *sweep_in(SetState **place, SetMatcher *matcher, const Reader *model) {
    if (UNLIKELY(!*place)) {
        if (!(*place = handle_new(&matcher->state.pool.allocator, sizeof(Sweep)))) {
            meter_fail(&matcher->owner->meter, POSIXRE_ENOMEM);
            return NULL;
        }
        (*place)->free = free_sweep;
    }
    Sweep *sweep = (Sweep *)*place;
    sweep->matcher = matcher;
    sweep->model = model;
    return sweep;
}

static void begin_sweep(Sweep *sweep, size_t start, size_t stride, uint64_t reserve) {
    sweep->tactic = TACTIC_COUNT;
    sweep->position = start;
    sweep->stride = sweep->matcher->owner->tuning.eager ? 1 : stride;
    sweep->reserve = reserve;
}

bool set_find(Cursor *cursor, size_t from, posixre_span *spans, size_t span_count) {
    const Reader *model = &cursor->search.reader;
    SetMatcher *matcher = set_matcher_of(cursor->search.matcher);
    bool is_new = !cursor->set_state;
    Sweep *sweep = matcher ? sweep_in(&cursor->set_state, matcher, model) : NULL;
    if (!sweep) {
        return false;
    }
    if (is_new) {
        uint64_t reserve = matcher->owner->tuning.reserve;
        begin_sweep(sweep, from, HASTY_STRIDE, reserve ? reserve : BASE_BUDGET);
    }
    return sweep_on(sweep, race_for(matcher, QUESTION_EACH, extent_of(0, model->text.length)), from,
                    spans, span_count);
}

bool sweep_once(SetMatcher *matcher, const Reader *model, size_t start, uint64_t *reserve,
                posixre_span *spans, size_t span_count) {
    size_t bytes = set_state_bytes(matcher->sweep);
    Sweep *sweep = sweep_in(&matcher->sweep, matcher, model);
    if (!sweep) {
        return false;
    }
    begin_sweep(sweep, start, SHORTEST_STRIDE, *reserve);
    Extent extent = model->text.length > LONGEST_LONG_SUBJECT ? EXTENT_VAST : EXTENT_LONG;
    Race *race = race_for(matcher, span_count ? QUESTION_BEST : QUESTION_ANY, extent);
    bool found = sweep_on(sweep, race, start, spans, span_count);
    *reserve = sweep->reserve;

    drop_runners(sweep);
    if (sweep->slot_count > FEW_RUNNER_SLOTS) {
        pool_release(&sweep->state.pool, sweep->slots);
        sweep->slots = NULL;
        sweep->slot_count = 0;
    } else if (sweep->slots) {
        memset(sweep->slots, 0, sweep->slot_count * sizeof *sweep->slots);
    }
    matcher->state.other_bytes += set_state_bytes(matcher->sweep) - bytes;
    return found;
}

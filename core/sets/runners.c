#include "sets/runners.h"

void drop_runners(Sweep *sweep) {
    for (size_t index = 0; index < sweep->runners.count; index++) {
        if (sweep->runners.items[index].begun) {
            cursor_end(&sweep->runners.items[index].cursor);
        }
    }
    sweep->runners.count = sweep->state.other_bytes = 0;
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

Runner *runner_for(Sweep *sweep, uint32_t unit) {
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

INLINE_IN_ONE_FILE void queue_runner(Sweep *sweep, Runner *runner) {
    bool has_match = runner->match.start != POSIXRE_UNSET;
    runner->queued = has_match || runner->cleared <= runner->last;
    if (runner->queued) {
        add_errand(sweep, (Errand){has_match ? runner->match.start : runner->cleared, 0,
                                   (uint32_t)(runner - sweep->runners.items),
                                   has_match ? ERRAND_MATCH : ERRAND_RUN});
    }
}

void wake_for_good(Sweep *sweep, uint32_t unit) {
    add_errand(sweep, (Errand){sweep->position, sweep->model->text.length, unit, ERRAND_WAKE});
}

void wake_members(Sweep *sweep, Slice members) {
    for (size_t index = 0; index < members.count; index++) {
        wake_for_good(sweep, listed_member(sweep->matcher->set, members, index));
    }
}

/* Where matches are close together, the queue would cost more than finding them. So a runner that
 * is ahead of every errand settles several at a go. Returns whether it has, and is to go on. */
static ALWAYS_INLINE bool settle_match(Sweep *sweep, const Meter *meter, posixre_span match,
                                       uint32_t member, size_t last_start) {
    if (meter->failure || sweep->settled_count == sweep->most_settled || member == NO_MEMBER ||
        match.start == match.end || match.end > last_start ||
        (sweep->queue.count > 0 && sweep->queue.items->position <= match.start)) {
        return false;
    }
    sweep->settled[sweep->settled_count++] = (Leader){match, member};
    sweep->position = match.end;
    return true;
}

static uint32_t find_word(Sweep *sweep, posixre_span starts, posixre_span *match) {
    for (;; starts.start = match->end) {
        uint32_t member =
            find_word_member(sweep->matcher, sweep->model, starts.start, starts.end, match);
        if (!settle_match(sweep, meter_of(sweep), *match, member, starts.end)) {
            return member;
        }
    }
}

/* The runner's cursor is attached, and its bounds give its groups. */
static bool find_and_settle(Sweep *sweep, Runner *runner, posixre_span *match) {
    Cursor *cursor = &runner->cursor;
    for (size_t overrun = cursor->search.overrun;; cursor->position = match->end) {
        matcher_forget_member(cursor->search.matcher);
        if (!cursor_glance(cursor, match, 1) && !cursor_find(cursor, cursor->position, match, 1)) {
            return false;
        }
        if (cursor->live || cursor_has_overrun(cursor) ||
            cursor->search.overrun - overrun > OVERRUN_SLACK ||
            !settle_match(sweep, cursor->search.reader.meter, *match,
                          noticed_member(sweep->matcher, runner->unit),
                          cursor->search.last_start)) {
            return true;
        }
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

bool find_in_unit(Sweep *sweep, Runner *runner, posixre_span *starts, bool start_will_do,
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
    bool is_trial = part && is_on_trial(sweep->race);
    size_t overrun = cursor->search.overrun;
    if (part && start_will_do) {
        meter->most_effort =
            effort + part_means(sweep->matcher, runner->unit, starts->end - from) +
            OVERRUN_FACTOR * (uint64_t)part_reach(is_trial, sweep->model->text.length - from);
    }
    bool settles = start_will_do &&
                   (part || bounds_give_groups(&sweep->matcher->set->members.items[runner->unit]));
    bool found = shares    ? find_on_reserve(cursor, &sweep->reserve, from, spans, span_count)
                 : settles ? find_and_settle(sweep, runner, spans)
                           : cursor_find(cursor, from, spans, span_count);
    if (meter->failure) {
        cursor->search.candidates = (Block){0, 0, 0};
    }
    bool is_stopped = part && !settle_part(sweep->matcher, runner->unit,
                                           (found ? spans[0].end : starts->end) - from,
                                           meter_effort(meter) - effort);
    if (is_stopped) {
        hand_over(sweep->matcher, runner->unit);
        found = false;
    }
    if (is_trial) {
        sweep->waste +=
            is_stopped ? (size_t)(meter_effort(meter) - effort) : cursor->search.overrun - overrun;
    }
    sweep->state.other_bytes += liveness_bytes(cursor->live) - live_bytes;
    return release_deputy(sweep->matcher, deputy, found ? POSIXRE_OK : POSIXRE_NOMATCH);
}

static bool find_next(Sweep *sweep, Runner *runner, posixre_span *starts, posixre_span *match) {
    const posixre_set *set = sweep->matcher->set;
    Outcome outcome = find_by_stencil(set, &set->divisions[sweep->tactic], runner->unit,
                                      sweep->model, *starts, match);
    return outcome == OUTCOME_UNSURE ? find_in_unit(sweep, runner, starts, true, match, 1)
                                     : outcome == OUTCOME_YES;
}

/* A union's live states would be far too many, so its members turn to their own. */
static bool must_hand_over(const Sweep *sweep, const Runner *runner, const Part *part) {
    return is_handed_over(sweep->matcher, runner->unit) || !finds_ends(sweep->matcher->set, part) ||
           (runner->begun && cursor_has_overrun(&runner->cursor));
}

void advance_runner(Sweep *sweep, Runner *runner) {
    const posixre_text *text = &sweep->model->text;
    bool is_words = runner->unit == WORDS_UNIT;
    const Part *part = is_words ? NULL : part_of(sweep->matcher->set, runner->unit);
    runner->match.start = POSIXRE_UNSET;
    runner->cleared = text_boundary(text, larger(runner->cleared, sweep->position));
    runner->queued = false;
    if (runner->cleared > runner->last) {
        return;
    }
    if (part && trial_has_wasted_enough(sweep->race, sweep->waste)) {
        hand_over(sweep->matcher, runner->unit);
        sweep->race->is_spoilt = sweep->tactic >= TACTIC_JOIN;
    }
    if (part && must_hand_over(sweep, runner, part)) {
        wake_members(sweep, part->members);
        return;
    }
    RunnerKind kind = is_words                                       ? RUNNER_PROVEN
                      : !part                                        ? RUNNER_MEMBER
                      : part_is_proven(sweep->matcher, runner->unit) ? RUNNER_PROVEN
                                                                     : RUNNER_UNPROVEN;
    size_t shortest =
        sweep->matcher->owner->tuning.eager
            ? sweep->stride
            : shortest_stride(kind, sweep->tactic, sweep->queue.count > 0, sweep->stride);
    posixre_span starts = {runner->cleared,
                           smaller(runner->last, stride_from(sweep, runner->cleared, shortest))};
    posixre_span match = {0, 0};
    bool found = is_words ? (runner->member = find_word(sweep, starts, &match)) != NO_MEMBER
                          : find_next(sweep, runner, &starts, &match);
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
        runner->member = is_words ? runner->member : noticed_member(sweep->matcher, runner->unit);
    } else {
        runner->cleared = starts.end + 1;
    }
    queue_runner(sweep, runner);
}

#include "sets/sweep.h"

#include "sets/runners.h"
#include "sets/unions.h"

static void free_sweep(SetState *state) {
    drop_runners((Sweep *)state);
    handle_free(state);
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
    filter_list(filter, model, &lookup, (posixre_span){sweep->position, SIZE_MAX}, limit,
                candidates);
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

/* A settled match is kept until `from` has passed its start. */
static bool has_settled_from(Sweep *sweep, size_t from) {
    for (; sweep->next_settled < sweep->settled_count; sweep->next_settled++) {
        if (sweep->settled[sweep->next_settled].span.start >= from) {
            return true;
        }
    }
    sweep->next_settled = sweep->settled_count = 0;
    return false;
}

static bool report_settled(Sweep *sweep, posixre_span *spans, size_t span_count) {
    Leader next = sweep->settled[sweep->next_settled];
    spans[0] = next.span;
    return report_member(sweep->matcher, next.member, sweep->model, spans, span_count);
}

/* `from` never goes back. */
static bool sweep_on(Sweep *sweep, Race *race, size_t from, posixre_span *spans,
                     size_t span_count) {
    const posixre_text *text = &sweep->model->text;
    Meter *meter = meter_of(sweep);
    Lap lap = lap_begin(meter);
    size_t lap_start = sweep->position;
    bool found = false;
    sweep->race = race;
    sweep->position = larger(sweep->position, from);
    while (sweep->position <= text->length && meter_charge(meter, 1) && sweep->settled_count == 0) {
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
            (is_on_trial(race) || sweep->position > lap_start)) {
            record_lap(sweep->matcher, race, lap, sweep->position - lap_start);
            lap = lap_begin(meter);
            lap_start = sweep->position;
        } else {
            do_errand(sweep, queue_pop(&sweep->queue));
        }
    }
    found = sweep->settled_count > 0
                ? !meter->failure && report_settled(sweep, spans, span_count)
                : found && (span_count == 0 || report_winner(sweep, spans, span_count));
    record_lap(sweep->matcher, race, lap, sweep->position - lap_start + ASKING_COST);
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
    sweep->waste = 0;
}

bool sweep_find(Cursor *cursor, size_t from, posixre_span *spans, size_t span_count) {
    const Reader *model = &cursor->search.reader;
    SetMatcher *matcher = set_matcher_of(cursor->search.matcher);
    bool is_new = !cursor->set_state;
    Sweep *sweep = matcher ? sweep_in(&cursor->set_state, matcher, model) : NULL;
    if (!sweep) {
        return false;
    }
    if (has_settled_from(sweep, from)) {
        return report_settled(sweep, spans, span_count);
    }
    /* The first match is often all that is wanted. And a count for each line moves the cursor to
     * the next, which after a CR may be inside a match of a member that knows only LF. */
    unsigned may_jump_inside = POSIXRE_LINES | POSIXRE_CRLF;
    bool settles = !is_new && ~matcher->set->as_pattern.options.flags & may_jump_inside;
    sweep->most_settled = settles ? MOST_SETTLED : 0;
    if (is_new) {
        uint64_t reserve = matcher->owner->tuning.reserve;
        begin_sweep(sweep, from, HASTY_STRIDE, reserve ? reserve : BASE_BUDGET);
    }
    return sweep_on(sweep, race_for(matcher, QUESTION_EACH, extent_of(0, model->text.length)), from,
                    spans, span_count);
}

bool sweep_once(SetMatcher *matcher, Race *race, const Reader *model, size_t start,
                uint64_t *reserve, posixre_span *spans, size_t span_count) {
    size_t bytes = set_state_bytes(matcher->sweep);
    Sweep *sweep = sweep_in(&matcher->sweep, matcher, model);
    if (!sweep) {
        return false;
    }
    begin_sweep(sweep, start, SHORTEST_STRIDE, *reserve);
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

/* The greedy engine's inner loop: following one way, and keeping the others that it passes. */
#include "engines/greedy/attempt.h"
#include "engines/greedy/retreat.h"
#include "engines/same_text.h"

/* Returns false if there is no room. */
static ALWAYS_INLINE bool keep_way(Attempt *attempt, Way way) {
    size_t groups = UNLIKELY(way.action->loop_slots) ? groups_kept_by(attempt, way.action) : 0;
    if (UNLIKELY(attempt->way_count + groups >= MOST_WAYS)) {
        return false;
    }
    const size_t *slots = &attempt->slots[way.action->loop_slots];
    for (; groups > 0; groups--, slots += 2) {
        attempt->ways[attempt->way_count++] = (Way){NULL, .group = {slots[0], slots[1]}};
    }
    attempt->rankings |= way.action->ranking;
    attempt->ways[attempt->way_count++] = way;
    return true;
}

/* The latest end of a gap whose run has got to `end`, or else POSIXRE_UNSET. */
static ALWAYS_INLINE size_t end_gap(Attempt *attempt, const Reader *reader, const Action *run,
                                    size_t end, size_t floor, posixre_encoding encoding) {
    const GreedyProgram *program = attempt->program;
    if (!attempt->has_bounds && !bound_runs(reader, program->last_bounded, attempt->start, end,
                                            attempt->latest, encoding)) {
        attempt->way_count = 0;
        return POSIXRE_UNSET;
    }
    attempt->has_bounds = true;
    size_t latest = attempt->latest[run->retreat->gap];
    attempt->tries_latest = latest <= end && program->latest_is_longest;
    return latest > end      ? give_back(reader, run, end, floor, attempt->limit, encoding)
           : latest >= floor ? latest
                             : POSIXRE_UNSET;
}

/* Moves the attempt's position to the first end of a run that is worth trying, and keeps the others
 * as a way. */
static ALWAYS_INLINE Outcome take_loose_run_as(Attempt *attempt, const Reader *reader,
                                               const Action *run, size_t start, size_t end,
                                               posixre_encoding encoding) {
    const Retreat *retreat = run->retreat;
    size_t limit = attempt->limit;
    size_t floor = start + !run->optional;
    if (run->meets_last_test) {
        attempt->reached = larger(attempt->reached, end);
        while (end > floor && !reader_satisfies_as(reader, run[1].assertion, end, encoding) &&
               meter_charge(reader->meter, 1)) {
            end = text_previous_as(&reader->text, end, encoding);
        }
    } else if (run->passes_an_end && end > start) {
        attempt->passed = larger(attempt->passed, end);
    }
    attempt->position = end;
    if (!retreat || end < floor) {
        return end < floor ? OUTCOME_NO : OUTCOME_YES;
    }
    if (retreat->rest > 0) {
        attempt->reached = larger(attempt->reached, limit - end < retreat->rest ? limit : end);
        end = retreat->gap ? end_gap(attempt, reader, run, end, floor, encoding)
                           : give_back(reader, run, end, floor, limit, encoding);
        if (end == POSIXRE_UNSET) {
            return OUTCOME_NO;
        }
        attempt->position = end;
    }
    return end == floor || keep_way(attempt, (Way){run, .position = end, .floor = floor})
               ? OUTCOME_YES
               : OUTCOME_UNSURE;
}

/* Does the same if the last place that leaves room for the rest will do, as it mostly does. */
static ALWAYS_INLINE bool end_run_at_once(Attempt *attempt, const Reader *reader, const Action *run,
                                          size_t start, size_t *end, posixre_encoding encoding) {
    const Retreat *retreat = run->retreat;
    size_t floor = start + !run->optional;
    if (!retreat || !retreat->is_plain || attempt->limit - start <= retreat->rest) {
        return false;
    }
    size_t place = smaller(*end, attempt->limit - retreat->rest);
    if (place < floor || !may_end_at(reader, run, place, encoding) ||
        (place > floor && !keep_way(attempt, (Way){run, .position = place, .floor = floor}))) {
        return false;
    }
    attempt->reached = larger(attempt->reached, place < *end ? attempt->limit : place);
    attempt->tries_latest =
        retreat->gap ? attempt->program->latest_is_longest : attempt->tries_latest;
    *end = place;
    return true;
}

/* Returns false to give up. */
static ALWAYS_INLINE bool begin_lazy_run(Attempt *attempt, const Reader *reader, Window window,
                                         const Action *run, size_t *position,
                                         posixre_encoding encoding) {
    size_t count = run->count;
    size_t ceiling = LIKELY(count == UNBOUNDED)
                         ? window.limit
                         : text_advance(&reader->text, *position, window.limit, &count);
    bool may_grow = false;
    attempt->opened = run->opens ? *position : attempt->opened;
    *position = take_lazy_run(reader, window, run, *position, ceiling, &may_grow, encoding);
    return !may_grow || keep_way(attempt, (Way){run, .position = *position, .floor = ceiling});
}

/* A function that passes a fork returns the action to go on with, or NULL to give up. */
static ALWAYS_INLINE const Action *leave_fork(const Reader *reader, const Action *fork,
                                              int32_t distance) {
    return distance > 0 || meter_charge(reader->meter, 1) ? fork + distance : NULL;
}

/* The same by its first way. Where a loop with groups is in doubt and goes round for every
 * character or two, the other engines are many times quicker. */
static ALWAYS_INLINE const Action *enter_fork(Attempt *attempt, const Reader *reader,
                                              const Action *fork, size_t position) {
    bool is_slow = UNLIKELY(attempt->way_count > 0) && fork->fork.first < 0 &&
                   ++attempt->rounds > FREE_ROUNDS + (position - attempt->start) / TEXT_PER_ROUND &&
                   groups_kept_by(attempt, fork) > 0;
    return is_slow ? NULL : leave_fork(reader, fork, fork->fork.first);
}

/* Whether the first way can go on after its first character. An end that is passed over for a way
 * that then fails costs a search by the other engines, as in `[a-z]+( [a-z]+)*` before " 1". */
static ALWAYS_INLINE bool may_continue(const Reader *reader, Window window, const Action *fork,
                                       size_t position, posixre_encoding encoding) {
    return position < window.limit
               ? mask_has(fork->fork.continues, read_class_as(reader, &position, encoding))
               : fork->fork.continues == ALL_CLASSES;
}

/* Takes the run, and then the first way that can go on from its end. */
static ALWAYS_INLINE const Action *take_shared_run(Attempt *attempt, const Reader *reader,
                                                   Window window, const Action *fork,
                                                   size_t *position, posixre_encoding encoding) {
    const SharedRun *shared = fork->fork.shared;
    size_t start = *position;
    size_t after = *position = take_run(reader, window, shared->run, start, encoding);
    bool first = shared->first_finishes;
    bool second = true;
    if (after < window.limit) {
        uint32_t class = read_class_as(reader, &after, encoding);
        first = mask_has(shared->sequels[0], class);
        second = mask_has(shared->sequels[1], class);
    }
    if (first && second &&
        !keep_way(attempt, (Way){fork, .position = start, .floor = attempt->rankings})) {
        return NULL;
    }
    const Action *action = first ? enter_fork(attempt, reader, fork, start)
                                 : leave_fork(reader, fork, fork->fork.second);
    if (!action) {
        return NULL;
    }
    for (; action->kind == ACTION_JUMP; action += action->fork.first) {
        attempt->slots[action->note] = start;
    }
    attempt->slots[action->note] = start;
    return action + 1; /* past the run */
}

static ALWAYS_INLINE const Action *take_fork(Attempt *attempt, const Reader *reader, Window window,
                                             const Action *fork, size_t *place,
                                             posixre_encoding encoding) {
    size_t position = *place;
    bool second = fork->fork.second_finishes;
    if (position < window.limit) {
        size_t after = position;
        uint32_t class = read_class_as(reader, &after, encoding);
        if (!mask_has(fork->fork.enters, class)) {
            return leave_fork(reader, fork, fork->fork.second);
        }
        second = mask_has(fork->fork.takes, class);
        if (!second && mask_has(fork->fork.ends, class)) {
            if (!may_continue(reader, window, fork, after, encoding)) {
                attempt->reached = larger(attempt->reached, after);
                return leave_fork(reader, fork, fork->fork.second);
            }
            attempt->passed = larger(attempt->passed, position + 1);
        }
    } else if (!fork->fork.first_finishes) {
        return fork + fork->fork.second;
    }
    if (second && fork->fork.shared) {
        return take_shared_run(attempt, reader, window, fork, place, encoding);
    }
    const Action *first = fork + fork->fork.first;
    if (second && first->kind == ACTION_TEXT && first->count <= window.limit - position &&
        !text_passes(window.bytes, first, position + first->count, encoding)) {
        return leave_fork(reader, fork, fork->fork.second);
    }
    return !second ||
                   keep_way(attempt, (Way){fork, .position = position, .floor = attempt->rankings})
               ? enter_fork(attempt, reader, fork, position)
               : NULL;
}

/* The actions that are seldom met, or slow in any case. */
static ALWAYS_INLINE Outcome take_other_as(Attempt *attempt, const Reader *reader,
                                           const Action *action, size_t start,
                                           posixre_encoding encoding) {
    size_t limit = attempt->limit;
    attempt->position = start;
    if (action->kind == ACTION_REFERENCE) {
        const size_t *group = &attempt->slots[action->slot];
        size_t end = match_same_text(reader, (posixre_span){group[0], group[1]}, start, limit);
        /* With case ignored, a copy may take up to three times the code units. */
        attempt->position = end != POSIXRE_UNSET                        ? end
                            : (limit - start) / 3 < group[1] - group[0] ? limit
                                                                        : start;
        return end != POSIXRE_UNSET ? OUTCOME_YES : OUTCOME_NO;
    }
    if (action->kind == ACTION_LAST) {
        attempt->slots[action->slot] = text_previous_as(&reader->text, start, encoding);
        attempt->slots[action->slot + 1] = start;
        return OUTCOME_YES;
    }
    for (size_t slot = action->slot; slot < action->slot + action->count; slot++) {
        attempt->slots[slot] = POSIXRE_UNSET;
    }
    return OUTCOME_YES;
}

typedef Outcome LooseRunTaker(Attempt *attempt, const Reader *reader, const Action *run,
                              size_t start, size_t end);

static ALWAYS_INLINE Outcome stop_at(Attempt *attempt, size_t position, Outcome outcome) {
    attempt->position = position;
    return outcome;
}

/* Moves past a loose run, as far as it is to be tried first. */
static ALWAYS_INLINE Outcome begin_loose_run(Attempt *attempt, const Reader *reader, Window window,
                                             const Action *run, size_t *position,
                                             LooseRunTaker *take_loose_run,
                                             posixre_encoding encoding) {
    size_t start = *position;
    *position = run->takes_all ? window.limit : take_run(reader, window, run, start, encoding);
    if (run->surplus) {
        attempt->reached = larger(attempt->reached, *position);
        if (UNLIKELY(*position - start < (size_t)run->surplus + !run->optional)) {
            return OUTCOME_NO;
        }
        *position -= run->surplus;
        return OUTCOME_YES;
    }
    if (LIKELY(end_run_at_once(attempt, reader, run, start, position, encoding))) {
        return OUTCOME_YES;
    }
    Outcome outcome = take_loose_run(attempt, reader, run, start, *position);
    *position = attempt->position;
    return outcome;
}

static ALWAYS_INLINE Outcome yes_if(bool passes) {
    return LIKELY(passes) ? OUTCOME_YES : OUTCOME_NO;
}

static ALWAYS_INLINE Outcome accept_at(Attempt *attempt, const Action *action, size_t position) {
    attempt->slots[action->note] = position;
    attempt->member = action->count;
    return stop_at(attempt, position, OUTCOME_YES);
}

/* The time goes on jumps as much as on work. Texts and runs mostly take turns, so one round takes
 * one of each. The other kinds are tested in order of use, which is quicker than a table. */
static ALWAYS_INLINE Outcome follow_as(Attempt *attempt, const Reader *reader, const Action *action,
                                       LooseRunTaker *take_loose_run, posixre_encoding encoding) {
    size_t position = attempt->position;
    Window window = window_on(reader, attempt->limit, encoding);
    for (;;) {
        attempt->slots[action->note] = position;
        if (LIKELY(action->kind == ACTION_TEXT)) {
            if (UNLIKELY(!take_text(window, action, &position, encoding))) {
                return stop_at(attempt, position, OUTCOME_NO);
            }
            action++;
            attempt->slots[action->note] = position;
        }
        size_t start = position;
        Outcome outcome = OUTCOME_YES;
        if (LIKELY(action->kind == ACTION_RUN)) {
            position = take_run(reader, window, action, start, encoding);
            outcome = yes_if(position + action->optional > start);
        } else if (action->kind == ACTION_TEXT) {
            continue;
        } else if (action->kind == ACTION_FORK) {
            action = take_fork(attempt, reader, window, action, &position, encoding);
            if (UNLIKELY(!action)) {
                return stop_at(attempt, position, OUTCOME_UNSURE);
            }
            continue;
        } else if (action->kind == ACTION_LOOSE_RUN) {
            outcome = begin_loose_run(attempt, reader, window, action, &position, take_loose_run,
                                      encoding);
        } else if (action->kind == ACTION_JUMP) {
            action += action->fork.first;
            continue;
        } else if (LIKELY(action->kind == ACTION_COUNT)) {
            outcome = yes_if(take_count(reader, window, action, &position));
        } else if (LIKELY(action->kind == ACTION_ASSERTION)) {
            outcome = yes_if(reader_satisfies_as(reader, action->assertion, start, encoding));
            if (outcome == OUTCOME_YES && action[1].kind == ACTION_ACCEPT) {
                return accept_at(attempt, action + 1, position);
            }
        } else if (LIKELY(action->kind == ACTION_SETS)) {
            outcome = yes_if(take_sets(reader, action, &position, window.limit, encoding));
        } else if (LIKELY(action->kind == ACTION_ACCEPT)) {
            return accept_at(attempt, action, position);
        } else if (action->kind == ACTION_LAZY) {
            outcome = begin_lazy_run(attempt, reader, window, action, &position, encoding)
                          ? OUTCOME_YES
                          : OUTCOME_UNSURE;
        } else {
            outcome = take_other_as(attempt, reader, action, start, encoding);
            position = attempt->position;
        }
        if (UNLIKELY(outcome != OUTCOME_YES)) {
            return stop_at(attempt, position, outcome);
        }
        action++;
    }
}

/* Each is a function of its own, which leaves it all the registers. */
#define FOLLOW_IN(name, encoding)                                                                  \
    static NEVER_INLINE Outcome take_loose_run_in_##name(                                          \
        Attempt *attempt, const Reader *reader, const Action *run, size_t start, size_t end) {     \
        return take_loose_run_as(attempt, reader, run, start, end, encoding);                      \
    }                                                                                              \
    NEVER_INLINE Outcome follow_in_##name(Attempt *attempt, const Reader *reader,                  \
                                          const Action *action) {                                  \
        return follow_as(attempt, reader, action, take_loose_run_in_##name, encoding);             \
    }

FOLLOW_IN(utf8, POSIXRE_UTF8)
FOLLOW_IN(latin1, POSIXRE_LATIN1)
FOLLOW_IN(ucs2, POSIXRE_UCS2)
FOLLOW_IN(ucs4, POSIXRE_UCS4)

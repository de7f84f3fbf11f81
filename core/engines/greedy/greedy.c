#include "engines/greedy/greedy.h"

#include "engines/greedy/take.h"
#include "engines/same_text.h"

enum {
    MOST_WAYS = 192,
    /* Going back costs this much, and the text that is given up, which vectors read this fast. The
     * sum may come to a multiple of the text that was read, and some slack. */
    RETREAT_COST = 8,
    SCAN_SPEED = 4,
    WASTE_FACTOR = 4,
    WASTE_SLACK = 512,
    MOST_COMPARISONS = 16,
    SHORT_RETREAT = 3 /* up to here, a loop is quicker than a vector */
};

/* A way not taken: a fork's second, or another length of a run. With no action, a slot to be
 * restored. */
typedef struct Way {
    const Action *action;
    size_t position;
    size_t floor; /* the least position of a run, or the greatest of a lazy one; or the slot */
} Way;

typedef struct Attempt {
    const GreedyProgram *program;
    size_t position, limit;
    size_t best;    /* the end of the best match so far, or POSIXRE_UNSET */
    size_t passed;  /* ends were passed over, and only a match that reaches here is surely longer */
    size_t settled; /* so many ways are left of those that the best match had */
    size_t decided; /* and of those that the latest match had */
    const Action *parting; /* where the way in hand parts from the best match */
    unsigned rankings;     /* of all the ways that were kept */
    bool doubts;           /* the way in hand parts from a match where the ranking is in doubt */
    bool tied;             /* another way has given the same end, and cannot be ranked */
    size_t way_count, slot_count;
    Way ways[MOST_WAYS];
    size_t slots[2 * (MOST_GREEDY_GROUPS + 1)];
} Attempt;

static ALWAYS_INLINE bool keep_way(Attempt *attempt, Way way) {
    attempt->rankings |= way.action ? way.action->ranking : 0U;
    attempt->ways[attempt->way_count++] = way;
    return attempt->way_count < MOST_WAYS;
}

static ALWAYS_INLINE bool set_slot(Attempt *attempt, size_t slot, size_t position) {
    if (slot >= attempt->slot_count) {
        return true;
    }
    size_t old = attempt->slots[slot];
    attempt->slots[slot] = position;
    return attempt->way_count == 0 || keep_way(attempt, (Way){NULL, old, slot});
}

static ALWAYS_INLINE void unset_slots(Attempt *attempt, size_t first) {
    for (size_t slot = first; slot < attempt->slot_count; slot += 2) {
        attempt->slots[slot] = attempt->slots[slot + 1] = POSIXRE_UNSET;
    }
}

/* The start of the last character, from `floor` to before `position`, at which a run may stop; or
 * POSIXRE_UNSET. */
static ALWAYS_INLINE size_t give_back(const Reader *reader, const Action *run, size_t position,
                                      size_t floor, posixre_encoding encoding) {
    size_t count = SHORT_RETREAT;
    size_t end = reader_skip_back_as(reader, ~run->stops, position, floor, &count, encoding);
    if (count == SHORT_RETREAT) {
        count = SIZE_MAX;
        end = reader_skip_units_back(reader, &run->scan_back, end, floor, encoding);
        end = reader_skip_back_as(reader, ~run->stops, end, floor, &count, encoding);
    }
    return end > floor ? larger(text_previous_as(&reader->text, end, encoding), floor)
                       : POSIXRE_UNSET;
}

/* Whether the way in hand is better than the best, which ends alike and is in `spans`. */
static bool outranks(Attempt *attempt, const posixre_span *spans, size_t span_count) {
    const Action *parting = attempt->parting;
    if (span_count <= 1 || parting->ranking == RANKED_IN_ORDER) {
        return false;
    }
    if (parting->ranking == RANKED_UNKNOWN || parting->group >= span_count) {
        attempt->tied = true;
        return false;
    }
    bool better = false;
    for (size_t group = parting->group; group > 0; group = attempt->program->parents[group]) {
        size_t end = attempt->slots[2 * group + 1];
        better = end == spans[group].end ? better : end > spans[group].end;
    }
    return better;
}

static ALWAYS_INLINE void copy_groups(const Attempt *attempt, posixre_span *spans,
                                      size_t span_count) {
    for (size_t group = 1; group < span_count; group++) {
        spans[group] = (posixre_span){attempt->slots[2 * group], attempt->slots[2 * group + 1]};
    }
}

/* Notes a match, and returns whether the attempt is over. */
static ALWAYS_INLINE bool note_match(Attempt *attempt, size_t end, posixre_span *spans,
                                     size_t span_count) {
    attempt->decided = attempt->way_count;
    if (attempt->doubts) {
        attempt->tied = true;
        return true;
    }
    if (attempt->best == POSIXRE_UNSET || end > attempt->best) {
        attempt->tied = false;
    } else if (end < attempt->best || !outranks(attempt, spans, span_count)) {
        return attempt->tied && end == attempt->limit;
    }
    attempt->best = end;
    attempt->settled = attempt->way_count;
    copy_groups(attempt, spans, span_count);
    return span_count == 0 || attempt->way_count == 0 ||
           (span_count == 1 && end == attempt->limit && !(attempt->rankings & RANKED_IN_DOUBT));
}

/* Whether the action is a reference that is sure to fail here, which spares taking a way up. */
static ALWAYS_INLINE bool fails_reference(const Attempt *attempt, const Reader *reader,
                                          const Action *action, size_t position) {
    if (action->kind != ACTION_REFERENCE || action->note) {
        return false;
    }
    const size_t *group = &attempt->slots[action->slot];
    return match_same_text(reader, (posixre_span){group[0], group[1]}, position, attempt->limit) ==
           POSIXRE_UNSET;
}

/* With minimal repeats: whether a way that has just come off the stack is to be tried. */
static bool is_still_open(Attempt *attempt, const Action *action) {
    if (attempt->way_count < attempt->decided) {
        attempt->decided = attempt->way_count;
        attempt->doubts = action->ranking == RANKED_IN_DOUBT;
        return action->ranking != RANKED_FIRST;
    }
    /* An end that was passed over comes before this way, however long its match may be. */
    if (attempt->passed &&
        (action->ranking == RANKED_FIRST || action->ranking == RANKED_IN_DOUBT)) {
        attempt->passed = SIZE_MAX;
        attempt->way_count = 0;
        return false;
    }
    return true;
}

/* Whether a way is too short to give the longest match. */
static ALWAYS_INLINE bool falls_short(const Attempt *attempt, const Way *way,
                                      posixre_encoding encoding) {
    const Action *action = way->action;
    uint64_t reach = action->kind == ACTION_FORK ? action->fork.other.reach : action->reach;
    return attempt->best != POSIXRE_UNSET && reach != UNBOUNDED &&
           way->position + reach * (encoding == POSIXRE_UTF8 ? LONGEST_CHARACTER : 1) <
               attempt->best;
}

/* Takes up the latest way that may still change the result. NULL if there is none. */
static ALWAYS_INLINE const Action *resume_way(Attempt *attempt, const Reader *reader,
                                              size_t *position, posixre_encoding encoding) {
    while (attempt->way_count > 0) {
        Way *way = &attempt->ways[--attempt->way_count];
        const Action *action = way->action;
        if (!action) {
            attempt->slots[way->floor] = way->position;
            continue;
        }
        if (attempt->way_count < attempt->settled) {
            attempt->settled = attempt->way_count;
            attempt->parting = action;
            if (action->ranking == RANKED_IN_ORDER && attempt->best == attempt->limit) {
                continue;
            }
        }
        if (attempt->program->has_minimal_repeat ? !is_still_open(attempt, action)
                                                 : falls_short(attempt, way, encoding)) {
            continue;
        }
        *position = way->position;
        unset_slots(attempt, action->later_slots);
        if (action->kind == ACTION_FORK) {
            return action + action->fork.second;
        }
        if (action->kind == ACTION_LAZY) {
            bool may_grow = false;
            *position = way->position =
                take_lazy_run(reader, window_on(reader, attempt->limit, encoding), action,
                              smaller(text_next(&reader->text, *position), way->floor), way->floor,
                              &may_grow, encoding);
            attempt->way_count += may_grow;
            return action + 1;
        }
        size_t end = give_back(reader, action, *position, way->floor, encoding);
        for (int tries = 0; end != POSIXRE_UNSET && tries < MOST_COMPARISONS &&
                            fails_reference(attempt, reader, action + 1, end);
             tries++) {
            end = give_back(reader, action, end, way->floor, encoding);
        }
        if (end != POSIXRE_UNSET) {
            *position = way->position = end;
            attempt->way_count += *position > way->floor;
            return action + 1;
        }
    }
    return NULL;
}

/* Notes that the run from `start` to `end` could have been shorter. */
static ALWAYS_INLINE bool keep_shorter_runs(Attempt *attempt, const Reader *reader,
                                            const Action *run, size_t start, size_t end,
                                            posixre_encoding encoding) {
    if (run->passes_an_end) {
        attempt->passed = larger(attempt->passed, end);
    }
    size_t floor = run->optional              ? start
                   : encoding == POSIXRE_UTF8 ? text_next(&reader->text, start)
                                              : start + 1;
    return !run->stops || end <= floor || keep_way(attempt, (Way){run, end, floor});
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
    *position = take_lazy_run(reader, window, run, *position, ceiling, &may_grow, encoding);
    return !may_grow || keep_way(attempt, (Way){run, *position, ceiling});
}

/* Both return the action to go on with, or NULL to give up. */
static ALWAYS_INLINE const Action *leave_fork(const Reader *reader, const Action *fork,
                                              int32_t distance) {
    return distance > 0 || meter_charge(reader->meter, 1) ? fork + distance : NULL;
}

static ALWAYS_INLINE const Action *take_fork(Attempt *attempt, const Reader *reader,
                                             const Action *fork, size_t position,
                                             posixre_encoding encoding) {
    bool second = fork->fork.other.finishes;
    if (position < attempt->limit) {
        size_t after = position;
        uint32_t class = read_class_as(reader, &after, encoding);
        if (!mask_has(fork->fork.enters, class)) {
            return leave_fork(reader, fork, fork->fork.second);
        }
        second = mask_has(fork->fork.other.takes, class);
        if (!second && mask_has(fork->fork.other.ends, class)) {
            attempt->passed = larger(attempt->passed, position + 1);
        }
    } else if (!fork->fork.first_finishes) {
        return fork + fork->fork.second;
    }
    return !second || keep_way(attempt, (Way){fork, position, 0})
               ? leave_fork(reader, fork, fork->fork.first)
               : NULL;
}

static ALWAYS_INLINE bool clear_slots(Attempt *attempt, const Action *action) {
    for (size_t slot = action->slot; slot < action->slot + action->count; slot++) {
        if (!set_slot(attempt, slot, POSIXRE_UNSET)) {
            return false;
        }
    }
    return true;
}

/* Goes forward until the way in hand fails or accepts, and leaves `*position` there. The commonest
 * actions are tested for first: processors predict that better than the one jump of a switch. */
static ALWAYS_INLINE Outcome follow_way_as(Attempt *attempt, const Reader *reader,
                                           const Action *action, size_t *position,
                                           posixre_encoding encoding) {
    size_t limit = attempt->limit;
    Window window = window_on(reader, limit, encoding);
    for (;;) {
        size_t start = attempt->slots[action->note] = *position;
        bool holds = true;
        if (LIKELY(action->kind == ACTION_TEXT)) {
            size_t end = start + action->count;
            if (UNLIKELY(end > limit || !text_passes(window.bytes, action, end, encoding))) {
                *position = end > limit ? limit : start;
                return OUTCOME_NO;
            }
            *position = end;
            action++;
            continue;
        }
        if (LIKELY(action->kind == ACTION_RUN)) {
            *position = take_run(reader, window, action, start, encoding);
            holds = *position > start || action->optional;
            if (UNLIKELY(action->has_shorter) && *position > start &&
                !keep_shorter_runs(attempt, reader, action, start, *position, encoding)) {
                return OUTCOME_UNSURE;
            }
        } else if (action->kind == ACTION_FORK) {
            if (!(action = take_fork(attempt, reader, action, start, encoding))) {
                return OUTCOME_UNSURE;
            }
            continue;
        } else if (action->kind == ACTION_ACCEPT) {
            return OUTCOME_YES;
        } else if (action->kind == ACTION_LAZY) {
            if (!begin_lazy_run(attempt, reader, window, action, position, encoding)) {
                return OUTCOME_UNSURE;
            }
        } else if (action->kind == ACTION_SETS) {
            holds = take_sets(reader, action, position, limit, encoding);
        } else if (action->kind <= ACTION_COUNT) {
            holds = take_count(reader, window, action, position);
        } else if (action->kind <= ACTION_JUMP) {
            action += action->fork.first;
            continue;
        } else if (action->kind <= ACTION_ASSERTION) {
            holds = reader_satisfies_as(reader, action->assertion, start, encoding);
        } else if (action->kind == ACTION_REFERENCE) {
            const size_t *group = &attempt->slots[action->slot];
            size_t end = match_same_text(reader, (posixre_span){group[0], group[1]}, start, limit);
            holds = end != POSIXRE_UNSET;
            /* With case ignored, a copy may take up to three times the code units. */
            *position = holds ? end : (limit - start) / 3 < group[1] - group[0] ? limit : start;
        } else if (action->kind == ACTION_LAST) {
            attempt->slots[action->slot] = text_previous_as(&reader->text, start, encoding);
            attempt->slots[action->slot + 1] = start;
        } else if (!(action->kind == ACTION_SAVE ? set_slot(attempt, action->slot, start)
                                                 : clear_slots(attempt, action))) {
            return OUTCOME_UNSURE;
        }
        if (!holds) {
            return OUTCOME_NO;
        }
        action++;
    }
}

#define FOLLOW_WAY_IN(name, encoding)                                                              \
    static NEVER_INLINE Outcome name(Attempt *attempt, const Reader *reader,                       \
                                     const Action *action) {                                       \
        size_t position = attempt->position;                                                       \
        Outcome outcome = follow_way_as(attempt, reader, action, &position, encoding);             \
        attempt->position = position;                                                              \
        return outcome;                                                                            \
    }

/* Each is a function of its own, which leaves it all the registers. */
FOLLOW_WAY_IN(follow_way_in_utf8, POSIXRE_UTF8)
FOLLOW_WAY_IN(follow_way_in_latin1, POSIXRE_LATIN1)
FOLLOW_WAY_IN(follow_way_in_ucs2, POSIXRE_UCS2)
FOLLOW_WAY_IN(follow_way_in_ucs4, POSIXRE_UCS4)

static ALWAYS_INLINE Outcome follow_way(Attempt *attempt, const Reader *reader,
                                        const Action *action, posixre_encoding encoding) {
    return (encoding == POSIXRE_UTF8     ? follow_way_in_utf8
            : encoding <= POSIXRE_LATIN1 ? follow_way_in_latin1
            : encoding == POSIXRE_UCS2   ? follow_way_in_ucs2
                                         : follow_way_in_ucs4)(attempt, reader, action);
}

/* Goes on from the outcome of the first way. Returns whether every way that matters was tried. */
static ALWAYS_INLINE bool explore_as(Attempt *attempt, const Reader *reader, Outcome outcome,
                                     posixre_span bounds, Effort *effort, posixre_span *spans,
                                     size_t span_count, posixre_encoding encoding) {
    effort->waste = RETREAT_COST / 2;
    for (uint64_t steps = reader->meter->steps; outcome != OUTCOME_UNSURE;) {
        size_t position = attempt->position;
        if (outcome == OUTCOME_YES && (bounds.end == POSIXRE_UNSET || position == bounds.end) &&
            note_match(attempt, position, spans, span_count)) {
            return true;
        }
        const Action *action = resume_way(attempt, reader, &attempt->position, encoding);
        if (!action) {
            return true;
        }
        size_t given_up = position - smaller(attempt->position, position);
        bool goes_on = meter_charge(reader->meter, given_up / SCAN_SPEED + RETREAT_COST);
        effort->waste =
            (size_t)(reader->meter->steps - steps); /* references charge the meter too */
        if (!goes_on ||
            effort->waste > WASTE_FACTOR * (effort->reached - bounds.start) + WASTE_SLACK) {
            return false;
        }
        /* A doubt may take the whole text to clear, where the other engines read much less. */
        if (attempt->doubts && effort->reached - attempt->best > WASTE_SLACK) {
            return false;
        }
        outcome = follow_way(attempt, reader, action, encoding);
        effort->reached = larger(effort->reached, attempt->position);
    }
    return false;
}

static NEVER_INLINE Outcome explore(Attempt *attempt, const Reader *reader, Outcome first,
                                    posixre_span bounds, Effort *effort, posixre_span *spans,
                                    size_t span_count) {
    attempt->best = POSIXRE_UNSET;
    attempt->settled = attempt->decided = 0;
    attempt->tied = attempt->doubts = false;
    attempt->parting = attempt->program->actions;
    bool complete = false;
    WITH_ENCODING(reader->text.encoding, complete =, explore_as, attempt, reader, first, bounds,
                  effort, spans, span_count);
    if (attempt->best == POSIXRE_UNSET) {
        return complete && !attempt->passed ? OUTCOME_NO : OUTCOME_UNSURE;
    }
    attempt->position = attempt->best;
    /* With a way in doubt, even a shorter match may be the better. */
    bool passed_a_rival =
        attempt->passed > (attempt->rankings & RANKED_IN_DOUBT ? 0 : attempt->best);
    return span_count == 0 || (complete && !attempt->tied && !passed_a_rival) ? OUTCOME_YES
                                                                              : OUTCOME_UNSURE;
}

INLINE_IN_ONE_FILE Outcome greedy_match(const GreedyProgram *program, const Reader *reader,
                                        posixre_span bounds, Effort *effort, posixre_span *spans,
                                        size_t span_count) {
    const Tree *tree = &reader->analysis->tree;
    Attempt attempt;
    attempt.program = program;
    attempt.position = bounds.start;
    attempt.limit = smaller(bounds.end, reader->text.length);
    attempt.passed = attempt.way_count = 0;
    attempt.rankings = RANKED_FIRST;
    attempt.slot_count = 2 * (tree->referenced ? tree->group_count + 1 : span_count);
    unset_slots(&attempt, 2);

    const Action *first = program->actions;
    if (program->opens_with_caret && bounds.start == 0 && reader->start_context & CONTEXT_LINE) {
        first++;
    }
    Outcome outcome = follow_way(&attempt, reader, first, reader->text.encoding);
    *effort = (Effort){attempt.position, 0};
    /* Nearly always the first way settles it. */
    bool is_best = attempt.position == attempt.limit
                       ? attempt.rankings <= RANKED_IN_ORDER
                       : attempt.rankings == RANKED_FIRST && bounds.end == POSIXRE_UNSET;
    if (outcome == OUTCOME_YES && is_best) {
        copy_groups(&attempt, spans, span_count);
    } else if (outcome == OUTCOME_YES || attempt.way_count > 0 || attempt.passed) {
        outcome = explore(&attempt, reader, outcome, bounds, effort, spans, span_count);
    }
    if (outcome == OUTCOME_YES && span_count > 0) {
        spans[0] = (posixre_span){bounds.start, attempt.position};
    }
    return meter_charge(reader->meter, effort->reached - bounds.start + 1) ? outcome : OUTCOME_NO;
}

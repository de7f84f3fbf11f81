#include "engines/greedy/greedy.h"

#include "engines/same_text.h"

enum {
    MOST_WAYS = 192,
    /* Going back costs the text that is given up, and this much. That may come to a multiple of the
     * text that was read, and some slack. */
    RETREAT_COST = 8,
    WASTE_FACTOR = 8,
    WASTE_SLACK = 512,
    SHORT_COUNT = 4 /* up to here, a loop is quicker than a vector */
};

/* A way not taken: a fork's second, or a shorter run. With no action, a slot to be restored. */
typedef struct Way {
    const Action *action;
    size_t position;
    size_t floor; /* the least position of a run; or the slot */
} Way;

/* What changes seldom. The action and the position stay in registers. */
typedef struct Attempt {
    const GreedyProgram *program;
    size_t start, limit, furthest, waste;
    size_t best;    /* the end of the best match so far, or POSIXRE_UNSET */
    size_t passed;  /* ends were passed over, and only a match that reaches here is surely longer */
    size_t settled; /* so many ways are left of those that the best match had */
    const Action *parting; /* where the way in hand parts from that match */
    bool tied;             /* another way has given the same end, and cannot be ranked */
    size_t way_count, slot_count;
    Way ways[MOST_WAYS];
    size_t slots[2 * (MOST_GREEDY_GROUPS + 1)];
} Attempt;

static ALWAYS_INLINE bool keep_way(Attempt *attempt, Way way) {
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

static ALWAYS_INLINE bool word_passes(const uint8_t *bytes, const Action *action, size_t offset) {
    uint64_t word = 0;
    uint64_t ignored = 0;
    uint64_t values = 0;
    memcpy(&word, bytes + offset, sizeof word);
    memcpy(&ignored, action->text.ignored + offset, sizeof word);
    memcpy(&values, action->text.values + offset, sizeof word);
    return (word | ignored) == values;
}

/* There is room for the text. */
static ALWAYS_INLINE bool text_passes(const posixre_text *text, const Action *action,
                                      size_t position, posixre_encoding encoding) {
    if (unit_shift(encoding) == 0 && text->length - position >= sizeof(uint64_t)) {
        const uint8_t *bytes = (const uint8_t *)text->data + position;
        return word_passes(bytes, action, 0) &&
               (action->count <= sizeof(uint64_t) ||
                word_passes(bytes, action, action->count - sizeof(uint64_t)));
    }
    for (size_t index = 0; index < action->count; index++) {
        if ((unit_at(text->data, position + index, encoding) | action->text.ignored[index]) !=
            action->text.values[index]) {
            return false;
        }
    }
    return true;
}

static ALWAYS_INLINE bool take_one(const Reader *reader, ClassMask set, size_t *position,
                                   size_t limit, posixre_encoding encoding) {
    size_t after = *position;
    if (after >= limit || !mask_has(set, read_class_as(reader, &after, encoding))) {
        return false;
    }
    *position = encoding == POSIXRE_UTF8 ? smaller(after, limit) : after;
    return true;
}

/* Takes up to `action->count` characters, and returns how many fewer there were. */
static ALWAYS_INLINE size_t take_counted(const Reader *reader, const Action *action,
                                         size_t *position, size_t limit,
                                         posixre_encoding encoding) {
    size_t left = action->count;
    if (left > SHORT_COUNT) {
        size_t most = *position + smaller(left, limit - *position);
        size_t end = reader_skip_units(reader, &action->scan, *position, most, encoding);
        if (LIKELY(end - *position == left)) {
            *position = most; /* which, unlike `end`, need not be waited for */
            return 0;
        }
        left -= end - *position;
        *position = end;
    }
    while (left > 0 && take_one(reader, action->set, position, limit, encoding)) {
        left--;
    }
    return left;
}

static ALWAYS_INLINE size_t take_run(const Reader *reader, const Action *run, size_t position,
                                     size_t limit, posixre_encoding encoding) {
    if (run->takes_all && run->count == UNBOUNDED) {
        return limit;
    }
    if (run->count != UNBOUNDED) {
        take_counted(reader, run, &position, limit, encoding);
        return position;
    }
    /* An empty field is common, and a branch that predicts one does not wait for the vector. */
    if (!take_one(reader, run->set, &position, limit, encoding)) {
        return position;
    }
    size_t piece = 0;
    do {
        piece = reader_skip_units(reader, &run->scan, position, limit, encoding) - position;
        position += piece;
    } while (UNLIKELY(piece >= LONGEST_SKIP) && meter_charge(reader->meter, POLL_INTERVAL));
    if (position < limit &&
        UNLIKELY(unit_at(reader->text.data, position, encoding) >= ASCII_LIMIT)) {
        position = reader_skip(reader, run->set, position, limit);
    }
    return position;
}

/* The end of the last character, from `floor` to `position`, before which a run may stop. */
static ALWAYS_INLINE size_t give_back(const Reader *reader, const Action *run, size_t position,
                                      size_t floor, posixre_encoding encoding) {
    size_t count = SIZE_MAX;
    size_t end = position;
    if (position - floor > SHORT_COUNT) {
        end = reader_skip_units_back(reader, &run->scan_back, position, floor, encoding);
        reader->meter->steps += position - end;
    }
    return reader_skip_back_as(reader, ~run->stops, end, floor, &count, encoding);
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

/* Notes a match, and returns whether the attempt is over. */
static ALWAYS_INLINE bool note_match(Attempt *attempt, size_t end, posixre_span *spans,
                                     size_t span_count) {
    if (attempt->best == POSIXRE_UNSET || end > attempt->best) {
        attempt->tied = false;
    } else if (end < attempt->best || !outranks(attempt, spans, span_count)) {
        return attempt->tied && end == attempt->limit;
    }
    attempt->best = end;
    attempt->settled = attempt->way_count;
    for (size_t group = 1; group < span_count; group++) {
        spans[group] = (posixre_span){attempt->slots[2 * group], attempt->slots[2 * group + 1]};
    }
    return span_count == 0 || attempt->way_count == 0 || (span_count == 1 && end == attempt->limit);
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
        uint64_t reach = action->kind == ACTION_FORK ? action->fork.other.reach : action->reach;
        if (attempt->best != POSIXRE_UNSET && reach != UNBOUNDED &&
            way->position + reach * (encoding == POSIXRE_UTF8 ? LONGEST_CHARACTER : 1) <
                attempt->best) {
            continue;
        }
        *position = way->position;
        unset_slots(attempt, action->later_slots);
        if (action->kind == ACTION_FORK) {
            return action + action->fork.second;
        }
        size_t end = give_back(reader, action, *position, way->floor, encoding);
        if (end > way->floor) {
            *position = way->position =
                larger(text_previous_as(&reader->text, end, encoding), way->floor);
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

/* Returns the action to go on with, or NULL to give up. */
static ALWAYS_INLINE const Action *take_fork(Attempt *attempt, const Reader *reader,
                                             const Action *fork, size_t position,
                                             posixre_encoding encoding) {
    bool second = fork->fork.other.finishes;
    if (position < attempt->limit) {
        size_t after = position;
        uint32_t class = read_class_as(reader, &after, encoding);
        if (!mask_has(fork->fork.enters, class)) {
            return fork + fork->fork.second;
        }
        second = mask_has(fork->fork.other.takes, class);
        if (!second && mask_has(fork->fork.other.ends, class)) {
            attempt->passed = larger(attempt->passed, position + 1);
        }
    } else if (!fork->fork.first_finishes) {
        return fork + fork->fork.second;
    }
    bool goes_on = (!second || keep_way(attempt, (Way){fork, position, 0})) &&
                   (fork->fork.first > 0 || meter_charge(reader->meter, 1));
    return goes_on ? fork + fork->fork.first : NULL;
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
static ALWAYS_INLINE Outcome follow_way(Attempt *attempt, const Reader *reader,
                                        const Action *action, size_t *position,
                                        posixre_encoding encoding) {
    size_t limit = attempt->limit;
    for (;;) {
        size_t start = attempt->slots[action->note] = *position;
        bool holds = true;
        if (action->kind == ACTION_TEXT) {
            if (limit - start < action->count ||
                !text_passes(&reader->text, action, start, encoding)) {
                return OUTCOME_NO;
            }
            *position += action->count;
        } else if (action->kind == ACTION_RUN) {
            *position = take_run(reader, action, start, limit, encoding);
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
        } else if (action->kind <= ACTION_COUNT) {
            holds = take_counted(reader, action, position, limit, encoding) == 0;
        } else if (action->kind <= ACTION_JUMP) {
            action += action->fork.first;
            continue;
        } else if (action->kind <= ACTION_ASSERTION) {
            holds = reader_satisfies_as(reader, action->assertion, start, encoding);
        } else if (LIKELY(action->kind <= ACTION_ACCEPT)) {
            return OUTCOME_YES;
        } else if (action->kind == ACTION_REFERENCE) {
            const size_t *group = &attempt->slots[action->slot];
            size_t end = match_same_text(reader, (posixre_span){group[0], group[1]}, start, limit);
            holds = end != POSIXRE_UNSET;
            *position = holds ? end : start;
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

/* Returns whether every way that matters was tried. */
static ALWAYS_INLINE bool explore_as(Attempt *attempt, const Reader *reader, const Action *action,
                                     bool exact, posixre_span *spans, size_t span_count,
                                     posixre_encoding encoding) {
    for (size_t position = attempt->start;;) {
        Outcome outcome = follow_way(attempt, reader, action, &position, encoding);
        attempt->furthest = larger(attempt->furthest, position);
        if (outcome == OUTCOME_UNSURE) {
            return false;
        }
        if (outcome == OUTCOME_YES && (!exact || position == attempt->limit) &&
            note_match(attempt, position, spans, span_count)) {
            return true;
        }
        size_t given_up = position;
        if (!(action = resume_way(attempt, reader, &position, encoding))) {
            return true;
        }
        size_t waste = given_up - smaller(position, given_up) + RETREAT_COST;
        attempt->waste += waste;
        if (attempt->waste / WASTE_FACTOR >
                attempt->furthest - attempt->start + WASTE_SLACK / WASTE_FACTOR ||
            !meter_charge(reader->meter, waste / RETREAT_COST)) {
            return false;
        }
    }
}

Outcome greedy_match(const GreedyProgram *program, const Reader *reader, posixre_span bounds,
                     Effort *effort, posixre_span *spans, size_t span_count) {
    const Tree *tree = &reader->analysis->tree;
    bool exact = bounds.end != POSIXRE_UNSET;
    Attempt attempt;
    attempt.start = attempt.furthest = bounds.start;
    attempt.limit = exact ? bounds.end : reader->text.length;
    attempt.best = POSIXRE_UNSET;
    attempt.waste = attempt.passed = attempt.settled = attempt.way_count = 0;
    attempt.tied = false;
    attempt.program = program;
    attempt.parting = program->actions;
    attempt.slot_count = 2 * (tree->referenced ? tree->group_count + 1 : span_count);
    unset_slots(&attempt, 2);

    bool complete = false;
    WITH_ENCODING(reader->text.encoding, complete =, explore_as, &attempt, reader, program->actions,
                  exact, spans, span_count);
    *effort = (Effort){attempt.furthest, attempt.waste};
    if (!meter_charge(reader->meter, attempt.furthest - bounds.start + 1)) {
        return OUTCOME_NO;
    }
    if (attempt.best == POSIXRE_UNSET) {
        return complete && !attempt.passed ? OUTCOME_NO : OUTCOME_UNSURE;
    }
    if (span_count > 0) {
        spans[0] = (posixre_span){bounds.start, attempt.best};
    }
    return span_count == 0 || (complete && !attempt.tied && attempt.best >= attempt.passed)
               ? OUTCOME_YES
               : OUTCOME_UNSURE;
}

/* Going back to the ways that were kept, and ranking the matches that they give. */
#include "engines/greedy/attempt.h"
#include "engines/greedy/retreat.h"
#include "engines/same_text.h"

enum {
    /* Going back costs this much, plus the text that is given up, at SCAN_SPEED. The sum may come
     * to a multiple of the text that was read, and some slack. */
    RETREAT_COST = 8,
    WASTE_FACTOR = 4,
    WASTE_SLACK = 512,
    MOST_COMPARISONS = 16,
    MOST_WRONG_TURNS = 3,
    LONG_READ = 256 /* more is read by vector, or by loops that charge for themselves */
};

static ALWAYS_INLINE void unset_slots(Attempt *attempt, size_t first) {
    for (size_t slot = first; slot < attempt->slot_count; slot += 2) {
        attempt->slots[slot] = attempt->slots[slot + 1] = POSIXRE_UNSET;
    }
}

/* Puts the groups back as they were when the way was kept. Returns how many it had copied. */
static ALWAYS_INLINE size_t restore_groups(Attempt *attempt, const Way *way) {
    size_t groups = groups_kept_by(attempt, way->action);
    size_t *slots = &attempt->slots[way->action->loop_slots];
    for (const Way *copy = way - groups; copy < way; copy++, slots += 2) {
        slots[0] = copy->group.start;
        slots[1] = copy->group.end;
    }
    unset_slots(attempt, way->action->later_slots);
    return groups;
}

/* Whether the way in hand is better than the best, which ends alike and is in `spans`. */
static bool outranks(Attempt *attempt, const posixre_span *spans, size_t span_count) {
    const Action *parting = attempt->parting;
    if (parting->ranking == RANKED_BY_MEMBER) {
        return attempt->member < attempt->best_member;
    }
    if (span_count <= 1 || parting->ranking == RANKED_IN_ORDER) {
        return false;
    }
    if (parting->ranking == RANKED_UNKNOWN || parting->group >= span_count) {
        attempt->tied = true;
        return false;
    }
    bool better = false;
    for (size_t group = parting->group; group > 0; group = parent_group(attempt->program, group)) {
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
        return attempt->tied && end == attempt->ceiling;
    }
    attempt->best = end;
    attempt->best_member = attempt->member;
    attempt->ceiling = attempt->tries_latest ? end : attempt->ceiling;
    attempt->settled = attempt->way_count;
    copy_groups(attempt, spans, span_count);
    unsigned rivals = RANKED_IN_DOUBT | RANKED_BY_MEMBER |
                      (span_count > 1 ? RANKED_BY_GROUPS | RANKED_UNKNOWN : 0);
    return span_count == 0 || attempt->way_count == 0 ||
           (end == attempt->ceiling && !(attempt->rankings & rivals));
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
    if (attempt->best == POSIXRE_UNSET) {
        return false;
    }
    uint64_t reach = action->kind == ACTION_FORK ? action->fork.reach : action->retreat->reach;
    return reach < FAR_REACH &&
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
            continue;
        }
        if (attempt->way_count < attempt->settled) {
            attempt->settled = attempt->way_count;
            attempt->parting = action;
            if ((action->ranking == RANKED_IN_ORDER && attempt->best == attempt->ceiling) ||
                (action->ranking == RANKED_FIRST && !attempt->program->has_minimal_repeat)) {
                continue;
            }
        }
        if (attempt->program->has_minimal_repeat ? !is_still_open(attempt, action)
                                                 : falls_short(attempt, way, encoding)) {
            continue;
        }
        *position = way->position;
        restore_groups(attempt, way);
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
        size_t end = *position;
        int tries = 0;
        do {
            end = give_back(reader, action, end - 1, way->floor, attempt->limit, encoding);
        } while (end != POSIXRE_UNSET && end > way->floor && tries++ < MOST_COMPARISONS &&
                 fails_reference(attempt, reader, action + 1, end));
        if (end != POSIXRE_UNSET) {
            *position = way->position = end;
            attempt->way_count += *position > way->floor;
            return action + 1;
        }
    }
    return NULL;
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
        effort->reached = larger(effort->reached, attempt->position); /* a lazy run has read on */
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
        effort->reached = larger(effort->reached, larger(attempt->position, attempt->reached));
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
    attempt->member = attempt->best_member;
    /* With a way in doubt, even a shorter match may be the better. */
    bool passed_a_rival =
        attempt->passed > (attempt->rankings & RANKED_IN_DOUBT ? 0 : attempt->best);
    return span_count == 0 || (complete && !attempt->tied && !passed_a_rival) ? OUTCOME_YES
                                                                              : OUTCOME_UNSURE;
}

/* After a failure, takes the other way of the latest fork as if that had been its only one. Most
 * failures are a wrong turn of a few characters, for which exploring costs too much to set up. */
static ALWAYS_INLINE const Action *undo_wrong_turn(Attempt *attempt, Meter *meter) {
    const Way *way = &attempt->ways[attempt->way_count - 1];
    const Action *fork = way->action;
    if (fork->kind != ACTION_FORK || attempt->passed) {
        return NULL;
    }
    meter->steps += RETREAT_COST;
    attempt->way_count -= 1 + restore_groups(attempt, way);
    attempt->reached = larger(attempt->reached, attempt->position);
    attempt->position = way->position;
    attempt->rankings = (unsigned)way->floor;
    return fork + fork->fork.second;
}

INLINE_IN_ONE_FILE Outcome greedy_match(const GreedyProgram *program, const Reader *reader,
                                        posixre_span bounds, Effort *effort, posixre_span *spans,
                                        size_t span_count) {
    const Tree *tree = &reader->analysis->tree;
    Attempt attempt;
    attempt.program = program;
    attempt.start = attempt.position = bounds.start;
    attempt.ceiling = attempt.limit = smaller(bounds.end, reader->text.length);
    attempt.reached = attempt.passed = attempt.rounds = attempt.way_count = 0;
    attempt.opened = POSIXRE_UNSET;
    attempt.has_bounds = attempt.tries_latest = false;
    attempt.rankings = RANKED_FIRST;
    attempt.slot_count = 2 * (tree->referenced ? tree->group_count + 1 : span_count);
    unset_slots(&attempt, 2);

    const Action *first = program->actions;
    if (program->opens_with_caret && bounds.start == 0 && reader->start_context & CONTEXT_LINE) {
        first++;
    }
    Outcome outcome = OUTCOME_NO;
    int turns = 0;
    do {
        outcome = follow_way(&attempt, reader, first, reader->text.encoding);
    } while (UNLIKELY(outcome == OUTCOME_NO && attempt.way_count > 0) &&
             turns++ < MOST_WRONG_TURNS && (first = undo_wrong_turn(&attempt, reader->meter)));
    *effort = (Effort){larger(attempt.position, attempt.reached), 0, attempt.opened};
    /* Nearly always the first way settles it. */
    bool is_best = attempt.position == attempt.limit
                       ? attempt.rankings <= RANKED_IN_ORDER
                       : bounds.end == POSIXRE_UNSET &&
                             (attempt.rankings == RANKED_FIRST ||
                              (attempt.rankings == RANKED_IN_ORDER && attempt.tries_latest &&
                               attempt.passed <= attempt.position));
    if (outcome == OUTCOME_YES && is_best) {
        copy_groups(&attempt, spans, span_count);
    } else if (outcome == OUTCOME_YES || attempt.way_count > 0 || attempt.passed) {
        outcome = explore(&attempt, reader, outcome, bounds, effort, spans, span_count);
    }
    if (outcome == OUTCOME_YES && span_count > 0) {
        spans[0] = (posixre_span){bounds.start, attempt.position};
        *reader->named = attempt.member;
    }
    size_t read = effort->reached - bounds.start;
    if (UNLIKELY(read > LONG_READ)) {
        meter_discount_scan(reader->meter, read - LONG_READ);
    }
    return meter_charge(reader->meter, read + 1) ? outcome : OUTCOME_NO;
}

bool greedy_may_close(const GreedyProgram *program, const Reader *reader, size_t *from) {
    size_t length = reader->text.length;
    if (!program->after_opening || unit_shift(reader->text.encoding) > 0 ||
        !reader->liberties->lazy_gaps) {
        return true;
    }
    const Action *run = &program->actions[program->after_opening - 1];
    const Action *text = after_assertion(run + 1);
    for (; *from + text->count <= length && meter_charge(reader->meter, 1); ++*from) {
        *from = smaller(skip_to_sequel(reader, run, *from, length), length - text->count);
        if (text_passes(reader->text.data, text, *from + text->count, POSIXRE_LATIN1)) {
            return true;
        }
    }
    return false;
}

size_t greedy_start_by_sequel(const GreedyProgram *program, const Reader *reader) {
    const Action *run = after_jumps(program->actions);
    const posixre_text *text = &reader->text;
    if (run->kind != ACTION_RUN || !run->retreat || text->length <= run->retreat->others.offset) {
        return 0;
    }
    const AsciiPair *others = &run->retreat->others;
    size_t end = reader->kernels->skip_pairs[unit_shift(text->encoding)](
        others, text->data, 0, text->length - others->offset);
    size_t start = reader_skip_units_back(reader, &run->scan, end, 0, text->encoding);
    return start > 0 && unit_at(text->data, start - 1, text->encoding) < ASCII_LIMIT ? start : 0;
}

size_t greedy_next_start(const GreedyProgram *program, const Reader *reader, size_t failed,
                         size_t last) {
    const Action *first = program->actions;
    /* From inside an opening run, it has only ends that have been tried. */
    bool opens_with_run = (first->kind == ACTION_RUN || first->kind == ACTION_LOOSE_RUN) &&
                          first->count == UNBOUNDED && !reader->analysis->tree.referenced;
    size_t start = opens_with_run ? reader_skip_units(reader, &first->scan, failed, last,
                                                      reader->text.encoding)
                                  : failed;
    start = start > failed ? start : text_next(&reader->text, failed);
    return greedy_first_start(program, reader, start, last);
}

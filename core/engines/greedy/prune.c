/* The ways that the next character leaves open are mostly of no use either. Each function here
 * proves that of one kind, from the outlooks, or prepares a quick way past them. */
#include "engines/greedy/outlook.h"
#include "engines/reader.h"

enum {
    MOST_HEIRS = 24 /* past so many actions, any is taken to need what a run gives back */
};

static bool is_one_set(const Action *action) {
    return action->kind == ACTION_SETS && action->count == 1;
}

/* Makes the action a run of exactly one character. */
static void narrow_to_one(const Alphabet *alphabet, Action *action, ClassMask set) {
    *action = (Action){ACTION_RUN, .loop_slots = action->loop_slots, .note = action->note,
                       .count = 1, .ordinal = action->ordinal};
    greedy_describe_run(action, alphabet, set);
}

/* The places where the actions from `next` on cannot begin, if they must begin with one of
 * `firsts`. The vectors test two characters. In a text, those are as far apart as they can be
 * without the second being a space, which is too common. */
static AsciiPair places_ruled_out(const Alphabet *alphabet, const Action *next, ClassMask firsts,
                                  Outlook own) {
    AsciiPair pair = {ascii_set_of(alphabet, ~firsts), .offset = own.fewest > 1};
    if (next->kind == ACTION_TEXT && next->count > 2) {
        size_t last = next->count - 1;
        pair.offset = (uint8_t)(last - (next->text.values[TEXT_PADDING + last] == ' '));
        own.then = classes_at(alphabet, next, pair.offset);
    }
    if (pair.offset > 0) {
        pair.second = ascii_set_of(alphabet, ~own.then);
        pair.second.beyond_ascii = false; /* it may be part of the first character */
    }
    return pair;
}

static Retreat retreat_of(const Alphabet *alphabet, const Action *run, Outlook after) {
    /* A landmark has no `stops`, and may end before anything that can follow it. */
    ClassMask kept = run->kind == ACTION_LOOSE_RUN ? run->set : 0;
    ClassMask before = run->stops | (after.takes & ~kept);
    return (Retreat){before, places_ruled_out(alphabet, next_to_read(run), before, after),
                     after.fewest, after.most, .is_plain = !run->passes_an_end && after.fewest > 0};
}

static bool add_retreat(const Analysis *analysis, Action *run, Outlook after) {
    Retreat retreat = retreat_of(&analysis->alphabet, run, after);
    run->retreat = pool_copy(analysis->tree.pool, &retreat, 1, sizeof retreat);
    return run->retreat != NULL;
}

/* The characters that are of use to the actions from this one on, if an endless run gives them
 * back. They are of none to the same run in the next iteration, as in `([a-z]+ ?)+`, or to an
 * optional one that takes them all, as in ` *(.*)`: that run could end in the same place after the
 * longer one, which POSIX prefers. Nor to one that takes only some of them, as in `(.+) *`: the
 * first could itself end where that does. */
static ClassMask of_use(const GreedyProgram *program, const Outlook *outlooks, const Action *run,
                        const Action *action, int *allowance) {
    if (action == run || --*allowance < 0) {
        return action == run ? 0 : ALL_CLASSES;
    }
    if (action->kind == ACTION_FORK) {
        return of_use(program, outlooks, run, action + action->fork.first, allowance) |
               of_use(program, outlooks, run, action + action->fork.second, allowance);
    }
    if (action->kind == ACTION_JUMP || action->kind >= ACTION_LAST) {
        return of_use(program, outlooks, run,
                      action + (action->kind == ACTION_JUMP ? action->fork.first : 1), allowance);
    }
    if ((action->kind == ACTION_RUN || action->kind == ACTION_LOOSE_RUN) && action->optional) {
        bool takes_over = action->count == UNBOUNDED && !(run->set & ~action->set);
        bool adds_nothing = !(action->set & ~run->set);
        return (takes_over || adds_nothing ? 0 : action->set) |
               of_use(program, outlooks, run, action + 1, allowance);
    }
    return outlooks[action - program->actions].takes;
}

/* In `[^ ]+>: `, a text of the run's own characters follows it, and then one that stops it. So that
 * text can only be the last that it took. Returns the length of such a text, or 0. */
static uint8_t surplus_of(const Alphabet *alphabet, const Action *run, const Outlook *ahead) {
    const Action *text = next_to_read(run);
    if (text->kind != ACTION_TEXT) {
        return 0;
    }
    uint8_t length = 0;
    while (length < text->count && !(classes_at(alphabet, text, length) & ~run->set)) {
        length++;
    }
    const Outlook *after = &ahead[text - run + 1];
    ClassMask next =
        length < text->count ? classes_at(alphabet, text, length) : after->takes | after->ends;
    return next & run->set ? 0 : length;
}

/* Returns false if memory runs out. */
static bool share_run(Pool *pool, Action *fork, const Outlook *ahead) {
    const Action *first = after_jumps(fork + fork->fork.first);
    const Action *second = after_jumps(fork + fork->fork.second);
    if (first->kind != ACTION_RUN || second->kind != ACTION_RUN || first->set != second->set ||
        first->count != second->count) {
        return true;
    }
    const Outlook *one = &ahead[first - fork + 1];
    const Outlook *other = &ahead[second - fork + 1];
    SharedRun shared = {
        first, {one->takes | one->ends, other->takes | other->ends}, one->fewest == 0};
    fork->fork.shared = pool_copy(pool, &shared, 1, sizeof shared);
    return fork->fork.shared != NULL;
}

/* Whether no shorter length of a loose run can do better than the first that gives a match.
 *
 * Of two ways through a row of runs with no fork, the later end of each run makes a third. So the
 * first ends every run, and so every group and the match, as late as any does. And in `; *[^;]+`
 * the next run takes whatever is given back, and then ends in the same place. */
static bool first_match_is_best(const Action *run, const Outlook *own) {
    const Action *next = next_to_read(run);
    return !own->has_fork ||
           (next->kind == ACTION_RUN && next->count == UNBOUNDED && !next->optional &&
            !next->stops && !next->passes_an_end && !(run->set & ~next->set));
}

static bool is_ambiguous(const Action *action) {
    return action->kind == ACTION_FORK
               ? action->fork.enters & action->fork.takes
               : (action->kind == ACTION_LOOSE_RUN || action->kind == ACTION_LAZY) && action->stops;
}

/* Whether a later start of all that follows the gap never gives an earlier end. That is so if it
 * has one length, or opens with a text whose last character stops the rest of an earlier start. */
static bool ends_in_order(const Alphabet *alphabet, const Action *gap, const Outlook *ahead) {
    const Action *next = next_to_read(gap);
    return gap->retreat->rest == gap->retreat->reach ||
           (next->kind == ACTION_TEXT &&
            !(classes_at(alphabet, next, next->count - 1) & ahead[next - gap + 1].holds));
}

static size_t furthest_target(const Action *action, size_t index) {
    int32_t distance =
        action->kind == ACTION_FORK || action->kind == ACTION_JUMP ? action->fork.first : 0;
    distance = action->kind == ACTION_FORK && action->fork.second > distance ? action->fork.second
                                                                             : distance;
    return index + (size_t)distance;
}

/* Puts a run at the end of those that are bounded beforehand. */
static void add_bounded(GreedyProgram *program, const Action *run) {
    run->retreat->earlier = program->last_bounded;
    if (program->last_bounded) {
        run->retreat->is_plain = program->last_bounded->retreat->is_plain = false;
    }
    program->last_bounded = run;
}

/* A gap or landmark is passed once by every way: no jump leads over it, forward or back. The first
 * gap must be able to take all that a match can hold. Returns false if memory runs out. */
static bool list_bounded(GreedyProgram *program, const Analysis *analysis,
                         const Outlook *outlooks) {
    size_t furthest = 0;
    uint8_t count = 0;
    bool wants_landmarks = false;
    for (size_t index = 0; index < program->length; index++) {
        Action *action = &program->actions[index];
        program->latest_is_longest &= !is_ambiguous(action);
        furthest = larger(furthest, furthest_target(action, index));
        if (furthest > index || action->loop_slots) {
            continue;
        }
        if (action->kind == ACTION_LOOSE_RUN && action->stops && action->retreat->rest > 0 &&
            count < MOST_GAPS &&
            (count > 0 ||
             (action->count == UNBOUNDED && !(root_facts(analysis)->holds & ~action->set)))) {
            action->retreat->gap = ++count;
            action->retreat->is_plain &= action->takes_all;
            add_bounded(program, action);
            program->latest_is_longest =
                ends_in_order(&analysis->alphabet, action, outlooks + index);
            wants_landmarks = action[1].kind != ACTION_TEXT;
        } else if (wants_landmarks && (action->kind == ACTION_RUN || is_one_set(action)) &&
                   (action[1].kind == ACTION_TEXT ||
                    (action[1].kind == ACTION_FORK && outlooks[index + 1].fewest > 1))) {
            if (is_one_set(action)) {
                narrow_to_one(&analysis->alphabet, action, action->sets[0]);
            }
            if (!add_retreat(analysis, action, outlooks[index + 1])) {
                return false;
            }
            add_bounded(program, action);
        }
    }
    return true;
}

/* It probes the first, the last and a middle byte. */
static Fingerprint fingerprint_of(const Action *text) {
    Fingerprint fingerprint = {.probe_count = text->count > 2 ? 3 : text->count,
                               PROBE_BY_VALUE,
                               text->count,
                               ~UINT64_C(0)};
    const uint32_t offsets[] = {0, text->count - 1, text->count / 2};
    for (unsigned index = 0; index < fingerprint.probe_count; index++) {
        Probe *probe = &fingerprint.probes[index];
        probe->offset = offsets[index];
        probe->ignored = text->text.ignored[TEXT_PADDING + probe->offset];
        probe->value = text->text.values[TEXT_PADDING + probe->offset];
        for (unsigned nibble = 0; nibble < 16; nibble++) {
            probe->low[nibble] = (nibble | probe->ignored % 16) == probe->value % 16;
            probe->high[nibble] = (nibble | probe->ignored / 16) == probe->value / 16;
        }
    }
    return fingerprint;
}

static bool ranks_by_length(const GreedyProgram *program, const Analysis *analysis) {
    return !program->has_minimal_repeat && !analysis->tree.referenced;
}

/* These return false if memory runs out. */

static bool prune_run(GreedyProgram *program, const Analysis *analysis, const Outlook *outlooks,
                      size_t index) {
    Action *run = &program->actions[index];
    if (run->stops && run->count == UNBOUNDED && ranks_by_length(program, analysis)) {
        run->surplus = surplus_of(&analysis->alphabet, run, outlooks + index);
        run->stops &=
            run->surplus ? 0 : of_use(program, outlooks, run, run + 1, &(int){MOST_HEIRS});
    }
    /* The loop would only take again what such a run gave back, so it takes one at a time. */
    if (run->spans_iterations && run->stops) {
        narrow_to_one(&analysis->alphabet, run, run->set);
        if (run[1].kind == ACTION_LAST) { /* the group's start is noted already */
            run[1] = (Action){ACTION_JUMP, .fork.first = 1};
        }
    }
    if (run->stops || run->passes_an_end || run->surplus) {
        run->kind = ACTION_LOOSE_RUN;
        if (ranks_by_length(program, analysis) && first_match_is_best(run, outlooks + index)) {
            run->ranking = RANKED_FIRST;
        }
    }
    bool opens = run == after_jumps(program->actions) && run->kind == ACTION_RUN &&
                 outlooks[index + 1].fewest > 0;
    return !(run->stops || opens) || add_retreat(analysis, run, outlooks[index + 1]);
}

static bool prepare_lazy_run(GreedyProgram *program, const Analysis *analysis, size_t index,
                             bool is_on_every_way) {
    Action *run = &program->actions[index];
    if (run->count != UNBOUNDED || (run->set | run->stops) != every_class(&analysis->alphabet)) {
        return true;
    }
    run->opens = is_on_every_way;
    if (after_assertion(run + 1)->kind != ACTION_TEXT) {
        return true;
    }
    Fingerprint sequel = fingerprint_of(after_assertion(run + 1));
    run->sequel = pool_copy(analysis->tree.pool, &sequel, 1, sizeof sequel);
    program->after_opening = run->opens ? (uint16_t)(index + 1) : program->after_opening;
    return run->sequel != NULL;
}

static bool prune_runs(GreedyProgram *program, const Analysis *analysis, const Outlook *outlooks) {
    for (size_t index = 0, furthest = 0, runs = 0; index < program->length; index++) {
        Action *action = &program->actions[index];
        if (outlooks[index].member == SEVERAL_MEMBERS) {
            action->ranking = RANKED_BY_MEMBER;
        }
        if (action->kind == ACTION_RUN || action->kind == ACTION_LAZY || is_one_set(action)) {
            action->ordinal = (uint8_t)(runs++ % GUESSED_RUNS);
        }
        if ((action->kind == ACTION_RUN && !prune_run(program, analysis, outlooks, index)) ||
            (action->kind == ACTION_LAZY &&
             !prepare_lazy_run(program, analysis, index, furthest <= index))) {
            return false;
        }
        furthest = larger(furthest, furthest_target(action, index));
        program->forks += action->kind == ACTION_FORK;
        program->ambiguities += is_ambiguous(action);
    }
    return program->ambiguities == 0 || !ranks_by_length(program, analysis) ||
           list_bounded(program, analysis, outlooks);
}

bool greedy_prune(GreedyProgram *program, const Analysis *analysis, bool shares_runs) {
    Pool *pool = analysis->tree.pool;
    Outlook *outlooks = pool_allocate(pool, program->length, sizeof *outlooks);
    if (!outlooks) {
        return false;
    }
    outlooks_gather(outlooks, program, analysis);
    if (outlooks->fewest > 0) {
        program->no_starts = places_ruled_out(&analysis->alphabet, after_jumps(program->actions),
                                              outlooks->takes, *outlooks);
    }
    bool has_room = prune_runs(program, analysis, outlooks);
    /* A fork that leads back needs all the outlooks, and to share a run, the kinds of both. */
    for (size_t index = 0; has_room && index < program->length; index++) {
        Action *action = &program->actions[index];
        if (action->kind == ACTION_FORK) {
            const Outlook *first = outlooks + index + action->fork.first;
            action->fork.continues = first->fewest > 1 ? first->then : ALL_CLASSES;
            has_room = !shares_runs || share_run(pool, action, outlooks + index);
        }
    }
    pool_release(pool, outlooks);
    return has_room;
}

/* Working out, from the last action to the first, what each can do with the next character. Most
 * forks then have only one way to try, and most runs nothing to give back. */
#include "engines/greedy/program.h"
#include "engines/reader.h"

#define SEVERAL_MEMBERS UINT32_MAX

enum {
    MOST_HEIRS = 24 /* past so many actions, any is taken to need what a run gives back */
};

/* What the actions from some place on can do. */
typedef struct Outlook {
    ClassMask takes;       /* as the next character */
    ClassMask then;        /* as the one after that */
    ClassMask holds;       /* anywhere */
    ClassMask ends;        /* they may accept before one of these */
    uint32_t fewest, most; /* of the characters that they take */
    uint32_t member;       /* that they accept for, as ACTION_ACCEPT counts */
    bool has_fork;
    bool accepts; /* with no character more, whatever the text */
} Outlook;

/* The classes before which an assertion may hold, after one of `behind` or, if none, anything. */
static ClassMask classes_passing(const Alphabet *alphabet, Assertion assertion, ClassMask behind) {
    uint32_t contexts =
        behind ? 0 : 1U << (CONTEXT_EDGE | CONTEXT_LINE) | 1U << (CONTEXT_LINE | CONTEXT_WORD);
    for (; behind; behind &= behind - 1) {
        contexts |= 1U << alphabet->classes[lowest_bit(behind)].context;
    }
    ClassMask passing = 0;
    for (; contexts; contexts &= contexts - 1) {
        for (uint32_t index = 0; index < alphabet->class_count; index++) {
            Context after = alphabet->classes[index].context |
                            (index == alphabet->final_class ? CONTEXT_FINAL_LF : 0U);
            passing |= (ClassMask)assertion_holds(assertion, lowest_bit(contexts), after) << index;
        }
    }
    return passing;
}

static Outlook either_outlook(Outlook one, Outlook other) {
    return (Outlook){one.takes | other.takes,
                     one.then | other.then,
                     one.holds | other.holds,
                     one.ends | other.ends,
                     (uint32_t)smaller(one.fewest, other.fewest),
                     (uint32_t)larger(one.most, other.most),
                     one.member == other.member ? one.member : SEVERAL_MEMBERS,
                     one.has_fork || other.has_fork,
                     one.accepts || other.accepts};
}

/* From `fewest` to `most` of a set, and one at least. */
static Outlook taking(ClassMask set, uint32_t fewest, uint32_t most, Outlook after) {
    return (Outlook){set,
                     (most > 1 ? set : 0) | (fewest > 1 ? 0 : after.takes),
                     set | after.holds,
                     0,
                     saturate((uint64_t)fewest + after.fewest),
                     saturate((uint64_t)most + after.most),
                     after.member,
                     after.has_fork,
                     false};
}

/* Some text of which only the first character is known. */
static Outlook entering(ClassMask first, Outlook after) {
    Outlook own = taking(ALL_CLASSES, 1, UNBOUNDED, after);
    own.takes = first;
    return own;
}

static ClassMask classes_at(const Alphabet *alphabet, const Action *action, size_t offset) {
    if (action->kind == ACTION_SETS) {
        return action->sets[offset];
    }
    uint8_t value = action->text.values[TEXT_PADDING + offset];
    return (ClassMask)1 << alphabet->low_classes[value] |
           (ClassMask)1
               << alphabet->low_classes[value ^ action->text.ignored[TEXT_PADDING + offset]];
}

/* The next action that reads the text. */
static const Action *next_to_read(const Action *action) {
    return after_jumps(action + 1);
}

void greedy_describe_run(Action *run, const Alphabet *alphabet, ClassMask set) {
    bool is_counted = run->count != UNBOUNDED;
    run->set = set;
    run->scan = ascii_set_of(alphabet, set);
    run->takes_most = run->scan.beyond_ascii && ascii_set_has(&run->scan, ' ');
    /* Where characters are counted, a vector cannot take units of UTF-8 for them. */
    run->scan.beyond_ascii &= !is_counted;
    run->last_lane = 1U << smaller(run->count, SHORT_RUN);
    run->takes_all = !is_counted && set == every_class(alphabet);
}

static bool is_one_set(const Action *action) {
    return action->kind == ACTION_SETS && action->count == 1;
}

/* Makes the action a run of exactly one character. */
static void narrow_to_one(const Alphabet *alphabet, Action *action, ClassMask set) {
    *action = (Action){ACTION_RUN, .loop_slots = action->loop_slots, .note = action->note,
                       .count = 1, .ordinal = action->ordinal};
    greedy_describe_run(action, alphabet, set);
}

/* A way that can only end the match is not kept, since a shorter match is a worse one. But where
 * the ranking is in doubt, it may be the better. */
static ClassMask worth_keeping(const Action *action, Outlook way) {
    return way.takes | (action->ranking == RANKED_IN_DOUBT ? way.ends : 0);
}

static Outlook outlook_of_lazy_run(const Alphabet *alphabet, Action *run, Outlook after) {
    ClassMask members = run->set;
    run->stops = members & (after.takes | after.ends);
    greedy_describe_run(run, alphabet, members & ~run->stops);
    return either_outlook(taking(members, 1, run->count, after), after);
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

static Outlook outlook_of_run(const Alphabet *alphabet, Action *run, Outlook after) {
    const Action *next = next_to_read(run);
    ClassMask inside = run->set;
    if (next->kind == ACTION_ASSERTION && !run->optional) {
        inside &= classes_passing(alphabet, next->assertion, run->set);
    }
    run->stops = inside & worth_keeping(run, after);
    run->passes_an_end = inside & after.ends && !after.accepts;
    run->meets_last_test = run->passes_an_end && !run->stops && run[1].kind == ACTION_ASSERTION &&
                           next_to_read(run + 1)->kind == ACTION_ACCEPT;
    Outlook own = taking(run->set, 1, run->count, after);
    return run->optional ? either_outlook(own, after) : own;
}

/* `ahead` holds the outlooks from this action on. A fork that leads back knows what it enters. */
static Outlook outlook_of_way(const Action *fork, int32_t distance, const Outlook *ahead) {
    return distance > 0 ? ahead[distance] : entering(fork->fork.enters, ahead[1]);
}

static Outlook outlook_of_fork(Action *fork, const Outlook *ahead) {
    Outlook first = outlook_of_way(fork, fork->fork.first, ahead);
    Outlook second = outlook_of_way(fork, fork->fork.second, ahead);
    fork->fork.enters = first.takes | first.ends;
    Outlook both = either_outlook(first, second);
    ClassMask ties = both.member == SEVERAL_MEMBERS ? first.ends & second.ends : 0;
    fork->fork.takes = worth_keeping(fork, second) | ties;
    fork->fork.ends = second.ends;
    fork->fork.reach = (uint16_t)smaller(second.most, FAR_REACH);
    fork->fork.first_finishes = first.fewest == 0;
    fork->fork.second_finishes = second.fewest == 0;
    both.has_fork = true;
    return both;
}

static Outlook outlook_of(const Analysis *analysis, Action *action, const Outlook *ahead) {
    const Alphabet *alphabet = &analysis->alphabet;
    if (action->kind == ACTION_ACCEPT) {
        return (Outlook){.ends = ALL_CLASSES, .member = action->count, .accepts = true};
    }
    Outlook own = ahead[1];
    switch ((ActionKind)action->kind) {
    case ACTION_TEXT:
    case ACTION_SETS:
        for (size_t offset = action->count; offset-- > 0;) {
            own = taking(classes_at(alphabet, action, offset), 1, 1, own);
        }
        return own;
    case ACTION_COUNT:
        return taking(action->set, action->count, action->count, own);
    case ACTION_RUN:
        return outlook_of_run(alphabet, action, own);
    case ACTION_LAZY:
        return outlook_of_lazy_run(alphabet, action, own);
    case ACTION_FORK:
        return outlook_of_fork(action, ahead);
    case ACTION_JUMP:
        return ahead[action->fork.first];
    case ACTION_ASSERTION: {
        ClassMask passing = classes_passing(alphabet, action->assertion, 0);
        own.takes &= passing;
        own.ends &= passing;
        own.accepts = false;
        return own;
    }
    case ACTION_REFERENCE:
        own = entering(analysis->facts.nodes[action->count].first, own);
        own = action->optional ? either_outlook(own, ahead[1]) : own;
        own.accepts = false;
        return own;
    default:
        return own;
    }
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
        {first, second}, {one->takes | one->ends, other->takes | other->ends}, one->fewest == 0};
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

bool greedy_look_ahead(GreedyProgram *program, const Analysis *analysis, bool shares_runs) {
    Pool *pool = analysis->tree.pool;
    Outlook *outlooks = pool_allocate(pool, program->length, sizeof *outlooks);
    if (!outlooks) {
        return false;
    }
    for (size_t index = program->length; index-- > 0;) {
        outlooks[index] = outlook_of(analysis, &program->actions[index], outlooks + index);
    }
    if (outlooks->fewest > 0) {
        program->no_starts = places_ruled_out(&analysis->alphabet, after_jumps(program->actions),
                                              outlooks->takes, *outlooks);
    }
    bool is_simple = !program->has_minimal_repeat && !analysis->tree.referenced;
    for (size_t index = 0, furthest = 0, runs = 0; index < program->length; index++) {
        Action *action = &program->actions[index];
        if (outlooks[index].member == SEVERAL_MEMBERS) {
            action->ranking = RANKED_BY_MEMBER;
        }
        if (action->kind == ACTION_RUN || action->kind == ACTION_LAZY || is_one_set(action)) {
            action->ordinal = (uint8_t)(runs++ % GUESSED_RUNS);
        }
        if (action->kind == ACTION_RUN && action->stops && action->count == UNBOUNDED &&
            is_simple) {
            action->surplus = surplus_of(&analysis->alphabet, action, outlooks + index);
            action->stops &=
                action->surplus ? 0
                                : of_use(program, outlooks, action, action + 1, &(int){MOST_HEIRS});
        }
        /* The loop would only take again what such a run gave back, so it takes one at a time. */
        if (action->spans_iterations && action->stops) {
            narrow_to_one(&analysis->alphabet, action, action->set);
            if (action[1].kind == ACTION_LAST) { /* the group's start is noted already */
                action[1] = (Action){ACTION_JUMP, .fork.first = 1};
            }
        }
        if (action->kind == ACTION_RUN &&
            (action->stops || action->passes_an_end || action->surplus)) {
            action->kind = ACTION_LOOSE_RUN;
        }
        if (action->kind == ACTION_LOOSE_RUN && is_simple &&
            first_match_is_best(action, &outlooks[index])) {
            action->ranking = RANKED_FIRST;
        }
        if (action->kind == ACTION_LOOSE_RUN && action->stops &&
            !add_retreat(analysis, action, outlooks[index + 1])) {
            return false;
        }
        bool is_endless = action->kind == ACTION_LAZY && action->count == UNBOUNDED &&
                          (action->set | action->stops) == every_class(&analysis->alphabet);
        if (is_endless) {
            action->opens = furthest <= index;
        }
        if (is_endless && after_assertion(action + 1)->kind == ACTION_TEXT) {
            Fingerprint sequel = fingerprint_of(after_assertion(action + 1));
            if (!(action->sequel = pool_copy(pool, &sequel, 1, sizeof sequel))) {
                return false;
            }
            program->after_opening = action->opens ? (uint16_t)(index + 1) : program->after_opening;
        }
        furthest = larger(furthest, furthest_target(action, index));
        program->forks += action->kind == ACTION_FORK;
        program->ambiguities += is_ambiguous(action);
    }
    bool has_room =
        program->ambiguities == 0 || !is_simple || list_bounded(program, analysis, outlooks);
    size_t opening = (size_t)(after_jumps(program->actions) - program->actions);
    if (program->actions[opening].kind == ACTION_RUN && outlooks[opening + 1].fewest > 0) {
        has_room =
            has_room && add_retreat(analysis, &program->actions[opening], outlooks[opening + 1]);
    }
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

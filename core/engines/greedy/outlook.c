/* Working out, from the last action to the first, what each can do with the next character. Most
 * forks then have only one way to try, and most runs nothing to give back. */
#include "engines/greedy/program.h"
#include "engines/reader.h"

#define ALL_CLASSES (~(ClassMask)0)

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

static Outlook either_outlook(Outlook first, Outlook second) {
    return (Outlook){first.takes | second.takes, first.ends | second.ends,
                     (uint32_t)larger(first.reach, second.reach),
                     first.finishes || second.finishes};
}

static Outlook taking(ClassMask takes, uint32_t count, Outlook after) {
    return (Outlook){takes, 0, saturate((uint64_t)count + after.reach), false};
}

void greedy_describe_run(Action *run, const Alphabet *alphabet, ClassMask set) {
    bool is_counted = run->count != UNBOUNDED;
    run->set = set;
    run->scan = ascii_set_of(alphabet, set);
    /* Where characters are counted, a vector cannot take units for them. */
    run->scan.beyond_ascii &= !is_counted;
    run->short_count = (uint8_t)smaller(run->count, SHORT_RUN);
    ClassMask all = ALL_CLASSES >> (MASK_BITS - alphabet->class_count) % MASK_BITS;
    run->takes_all = !is_counted && set == all;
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
    return either_outlook(taking(members, run->count, after), after);
}

static Outlook outlook_of_run(const Alphabet *alphabet, Action *run, Outlook after) {
    const Action *next = run + 1;
    while (next->kind == ACTION_JUMP || next->kind == ACTION_SAVE) {
        next += next->kind == ACTION_JUMP ? next->fork.first : 1;
    }
    ClassMask inside = run->set;
    if (next->kind == ACTION_ASSERTION && !run->optional) {
        inside &= classes_passing(alphabet, next->assertion, run->set);
    }
    run->stops = inside & worth_keeping(run, after);
    run->passes_an_end = inside & after.ends && next->kind != ACTION_ACCEPT;
    run->has_shorter = run->stops || run->passes_an_end;
    if (run->stops) {
        run->scan_back = ascii_set_of(alphabet, ~run->stops);
    }
    run->reach = after.reach;
    Outlook own = taking(run->set, run->count, after);
    return run->optional ? either_outlook(own, after) : own;
}

/* `ahead` holds the outlooks from this action on. A fork that leads back knows what it enters. */
static Outlook outlook_of_way(const Action *fork, int32_t distance, const Outlook *ahead) {
    return distance > 0 ? ahead[distance] : taking(fork->fork.enters, UNBOUNDED, ahead[1]);
}

static Outlook outlook_of_fork(Action *fork, const Outlook *ahead) {
    Outlook first = outlook_of_way(fork, fork->fork.first, ahead);
    Outlook second = outlook_of_way(fork, fork->fork.second, ahead);
    fork->fork.enters = first.takes | first.ends;
    fork->fork.first_finishes = first.finishes;
    fork->fork.other = second;
    fork->fork.other.takes = worth_keeping(fork, second);
    return either_outlook(first, second);
}

static Outlook outlook_of(const Analysis *analysis, Action *action, const Outlook *ahead) {
    const Alphabet *alphabet = &analysis->alphabet;
    switch ((ActionKind)action->kind) {
    case ACTION_TEXT:
        return taking((ClassMask)1 << alphabet->low_classes[action->text.values[TEXT_PADDING]] |
                          (ClassMask)1 << alphabet->low_classes[action->text.values[TEXT_PADDING] ^
                                                                action->text.ignored[TEXT_PADDING]],
                      action->count, ahead[1]);
    case ACTION_SETS:
        return taking(action->sets[0], action->count, ahead[1]);
    case ACTION_COUNT:
        return taking(action->set, action->count, ahead[1]);
    case ACTION_RUN:
        return outlook_of_run(alphabet, action, ahead[1]);
    case ACTION_LAZY:
        return outlook_of_lazy_run(alphabet, action, ahead[1]);
    case ACTION_FORK:
        return outlook_of_fork(action, ahead);
    case ACTION_JUMP:
        return ahead[action->fork.first];
    case ACTION_ASSERTION: {
        ClassMask passing = classes_passing(alphabet, action->assertion, 0);
        return (Outlook){ahead[1].takes & passing, ahead[1].ends & passing, ahead[1].reach,
                         ahead[1].finishes};
    }
    case ACTION_REFERENCE: {
        Outlook own = taking(analysis->facts.nodes[action->count].first, UNBOUNDED, ahead[1]);
        return action->optional ? either_outlook(own, ahead[1]) : own;
    }
    case ACTION_ACCEPT:
        return (Outlook){0, ALL_CLASSES, 0, true};
    default:
        return ahead[1];
    }
}

bool greedy_look_ahead(GreedyProgram *program, const Analysis *analysis) {
    Outlook *outlooks = pool_allocate(analysis->tree.pool, program->length, sizeof *outlooks);
    for (size_t index = program->length; outlooks && index-- > 0;) {
        Action *action = &program->actions[index];
        outlooks[index] = outlook_of(analysis, action, outlooks + index);
        program->forks += action->kind == ACTION_FORK;
        program->ambiguities +=
            ((action->kind == ACTION_RUN || action->kind == ACTION_LAZY) && action->stops) ||
            (action->kind == ACTION_FORK && action->fork.enters & action->fork.other.takes);
    }
    pool_release(analysis->tree.pool, outlooks);
    return outlooks != NULL;
}

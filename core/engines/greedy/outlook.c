#include "engines/greedy/outlook.h"

#include "engines/reader.h"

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

void outlooks_gather(Outlook *outlooks, GreedyProgram *program, const Analysis *analysis) {
    for (size_t index = program->length; index-- > 0;) {
        outlooks[index] = outlook_of(analysis, &program->actions[index], outlooks + index);
    }
}

/* Computing one transition of the DFA, by simulating the NFA on the state's threads. */
#include "engines/dfa/dfa.h"

#define SEPARATOR UINT32_MAX /* ends each set of threads but the last */

enum {
    /* Sorting lets equal sets share a state. A longer set is left in its (repeatable) order. */
    LONGEST_SORTED = 64,
    LARGE_SCOPE = 64
};

typedef struct Step {
    Dfa *dfa;
    const Nfa *nfa;
    Scope scope;
    Context before, after;
    uint32_t class;        /* NO_CLASS where the text ends */
    size_t depth;          /* of dfa->stack */
    uint32_t thread_count; /* of dfa->threads, the new ones */
    size_t visits;
    State after_start; /* see step_of_start_alone; or 0 */
    bool keeps_members, ends_member;
    uint32_t member; /* otherwise, the lowest whose end was reached */
} Step;

static void clear_marks(Dfa *dfa) {
    if (++dfa->epoch == 0) {
        memset(dfa->marks, 0, ((size_t)dfa->nfa->length + 1) * sizeof(uint32_t));
        dfa->epoch = 1;
    }
}

/* The marks last for the whole step, so an address goes to the earliest start that reaches it. */
static inline void visit(Step *step, uint32_t address) {
    Dfa *dfa = step->dfa;
    if (dfa->marks[address] != dfa->epoch) {
        dfa->marks[address] = dfa->epoch;
        dfa->stack[step->depth++] = address;
    }
}

/* Tries the instruction at `address`, and if it needs no character, goes on to `beyond`. */
static inline void cross(Step *step, uint32_t address, uint32_t beyond) {
    Instruction instruction = step->nfa->program[address];
    if (instruction.operation == OP_READ) {
        if (step->class != NO_CLASS && set_has_class(step->nfa->alphabet, step->nfa->tree,
                                                     instruction.argument, step->class)) {
            step->dfa->threads[step->thread_count++] = address;
        }
    } else if (step->keeps_members && instruction.operation == OP_ASSERT &&
               instruction.argument >= ASSERT_MEMBER) {
        step->dfa->threads[step->thread_count++] = address;
        step->ends_member = true;
    } else if (instruction.operation == OP_FORK ||
               (instruction.operation == OP_ASSERT &&
                assertion_holds((Assertion)instruction.argument, step->before, step->after))) {
        if (instruction.operation == OP_ASSERT && instruction.argument >= ASSERT_MEMBER) {
            step->member = (uint32_t)smaller(step->member, instruction.argument - ASSERT_MEMBER);
        }
        visit(step, beyond);
    }
}

/* Both follow every path from the stack, and return whether one left the scope. */
static bool follow_forward(Step *step) {
    bool matched = false;
    for (; step->depth > 0; step->visits++) {
        uint32_t address = step->dfa->stack[--step->depth];
        if (address == step->scope.end) {
            matched = true;
            continue;
        }
        Instruction instruction = step->nfa->program[address];
        if (instruction.operation >= OP_FORK) {
            visit(step, address + instruction.argument);
        }
        cross(step, address, address + 1);
    }
    return matched;
}

static bool follow_backward(Step *step) {
    const Nfa *nfa = step->nfa;
    bool matched = false;
    for (; step->depth > 0; step->visits++) {
        uint32_t address = step->dfa->stack[--step->depth];
        for (uint32_t jump = nfa->first_jump[address]; jump < nfa->first_jump[address + 1];
             jump++) {
            if (nfa->jumps[jump] >= step->scope.start && nfa->jumps[jump] < step->scope.end) {
                visit(step, nfa->jumps[jump]);
            }
        }
        if (address == step->scope.start) {
            matched = true;
        } else {
            cross(step, address - 1, address - 1);
        }
    }
    return matched;
}

/* Begins the threads of a match that starts here. */
static void visit_start(Step *step) {
    Dfa *dfa = step->dfa;
    if (!step->after_start) {
        visit(step, step->scope.start);
        return;
    }
    const uint32_t *threads = dfa_threads(dfa, step->after_start);
    size_t count = dfa_header(dfa, step->after_start)->key.thread_count;
    for (size_t index = 0; index < count; index++) {
        if (dfa->marks[threads[index]] != dfa->epoch) {
            dfa->marks[threads[index]] = dfa->epoch;
            dfa->threads[step->thread_count++] = threads[index];
        }
    }
    step->visits += count / 2;
}

/* Ends the set that began at `start` in the new threads, and returns whether it has members. */
static bool end_set(Step *step, uint32_t start) {
    uint32_t *set = step->dfa->threads + start;
    uint32_t count = step->thread_count - start;
    for (uint32_t index = 1; index < count && count <= LONGEST_SORTED; index++) {
        uint32_t address = set[index];
        uint32_t slot = index;
        for (; slot > 0 && set[slot - 1] > address; slot--) {
            set[slot] = set[slot - 1];
        }
        set[slot] = address;
    }
    if (count > 0) {
        step->dfa->threads[step->thread_count++] = SEPARATOR;
    }
    return count > 0;
}

/* Each fills in the new threads, and returns the new mode but for its context. */
static Mode step_forward(Step *step, StateKey key, const uint32_t *threads) {
    Mode mode = key.mode & (MODE_EVERYWHERE | MODE_SKIP_LOOPS);
    bool from_origin = key.thread_count == 0 || key.mode & MODE_ORIGIN_FIRST;
    bool start = key.mode & MODE_START;
    for (size_t index = 0; index < key.thread_count || start; index++, from_origin = false) {
        uint32_t set_start = step->thread_count;
        if (index >= key.thread_count) {
            visit_start(step);
            start = false;
        }
        for (; index < key.thread_count && threads[index] != SEPARATOR; index++) {
            visit(step, threads[index] + 1);
        }
        bool matched = follow_forward(step);
        if (end_set(step, set_start) && from_origin) {
            mode |= MODE_ORIGIN_FIRST;
        }
        if (matched) {
            Mode tags = from_origin ? STATE_MATCH | STATE_ORIGIN : STATE_MATCH;
            return (mode & ~(Mode)MODE_EVERYWHERE) | tags << MODE_TAGS_SHIFT;
        }
    }
    return mode;
}

static Mode step_all_members(Step *step, StateKey key, const uint32_t *threads) {
    step->keeps_members = true;
    if (key.mode & MODE_START) {
        visit_start(step);
    }
    /* From the last, so that the stack gives the new threads nearly in order. */
    for (size_t index = key.thread_count; index-- > 0;) {
        if (step->nfa->program[threads[index]].operation == OP_READ) {
            visit(step, threads[index] + 1);
        }
    }
    follow_forward(step);
    end_set(step, 0);
    Mode tags = step->ends_member ? STATE_MATCH : 0;
    return (key.mode & (MODE_ALL_MEMBERS | MODE_EVERYWHERE | MODE_SKIP_LOOPS)) |
           tags << MODE_TAGS_SHIFT;
}

/* Whether a thread at this instruction depends on the next character. */
static bool looks_ahead(Instruction instruction) {
    return instruction.operation == OP_READ ||
           (instruction.operation == OP_ASSERT && instruction.argument < ASSERT_MEMBER);
}

static Mode step_backward(Step *step, StateKey key, const uint32_t *threads) {
    if (key.mode & MODE_START && (key.mode & MODE_EVERYWHERE || !(key.mode & MODE_UNFINISHED))) {
        visit(step, key.scope.end);
    }
    for (uint32_t address = key.scope.start; key.mode & MODE_UNFINISHED && address < key.scope.end;
         address++) {
        if (looks_ahead(step->nfa->program[address])) {
            visit(step, address);
        }
    }
    for (size_t index = 0; index < key.thread_count; index++) {
        visit(step, threads[index]);
    }
    Mode tags = follow_backward(step) ? STATE_MATCH : 0;
    end_set(step, 0);
    return (key.mode & (MODE_BACKWARD | MODE_EVERYWHERE | MODE_SKIP_LOOPS)) |
           tags << MODE_TAGS_SHIFT;
}

/* The key of the state after `class`, whose threads are left in `dfa->threads`. */
static StateKey successor(Dfa *dfa, Meter *meter, State state, uint32_t class, Context ahead,
                          State after_start) {
    StateKey key = dfa_header(dfa, state)->key;
    Context behind = key.mode & EVERY_CONTEXT;
    bool backward = key.mode & MODE_BACKWARD;
    Step step = {dfa,
                 dfa->nfa,
                 key.scope,
                 backward ? ahead : behind,
                 backward ? behind : ahead,
                 .class = class,
                 .after_start = after_start,
                 .member = UINT32_MAX};
    clear_marks(dfa);
    Mode mode = (backward                      ? step_backward
                 : key.mode & MODE_ALL_MEMBERS ? step_all_members
                                               : step_forward)(&step, key, dfa_threads(dfa, state));
    meter_charge(meter, 4 * step.visits + 16);
    /* While the cache holds all, this is not paid again. But other states may follow. */
    meter->investment += dfa->flushes ? 0 : 3 * step.visits + 12;
    if (mode & MODE_EVERYWHERE) {
        mode |= MODE_START;
    }
    return (StateKey){mode | ahead, key.scope, step.thread_count - (step.thread_count > 0),
                      backward ? 0 : step.member + 1};
}

/* Adds a class to the characters that the state is known to loop on. */
static void note_loop(Dfa *dfa, StateHeader *header, uint32_t class) {
    const Alphabet *alphabet = dfa->nfa->alphabet;
    for (const Interval *interval = alphabet->intervals; interval->first < ASCII_LIMIT;
         interval++) {
        if (interval->class == class) {
            ascii_set_add(&header->loop, interval->first, interval[1].first - 1);
        }
    }
    header->loops_beyond_ascii += alphabet->classes[class].beyond_ascii;
    header->loop.beyond_ascii = header->loops_beyond_ascii == alphabet->beyond_ascii_count;
}

/* In a large choice, most of a step goes on following the start, which is the same for every state.
 * So that is taken from the step of a state with no other threads. Returns 0 if it cannot be. */
static State step_of_start_alone(Dfa *dfa, Meter *meter, State state, uint32_t class,
                                 bool is_final_lf) {
    StateKey key = dfa_header(dfa, state)->key;
    if ((key.mode & (MODE_START | MODE_BACKWARD)) != MODE_START || key.thread_count == 0 ||
        key.scope.end - key.scope.start < LARGE_SCOPE) {
        return 0;
    }
    bool was_pinned = dfa->pinned;
    dfa->pinned = true; /* the caller's state must last */
    State next = dfa_start(dfa, meter, key.scope, key.mode & (EVERY_CONTEXT | MODE_ALL_MEMBERS));
    next = next == STATE_FAILED ? next : dfa_step(dfa, meter, next, class, is_final_lf);
    dfa->pinned = was_pinned;
    return next == STATE_FAILED || next & STATE_MATCH ? 0 : next;
}

State dfa_compute(Dfa *dfa, Meter *meter, State state, uint32_t class, bool is_final_lf) {
    const Alphabet *alphabet = dfa->nfa->alphabet;
    size_t column = class == alphabet->final_class ? alphabet->class_count + is_final_lf : class;
    if (dfa->table.items[state + column] != STATE_UNKNOWN) {
        return dfa->table.items[state + column];
    }
    Context ahead = alphabet->classes[class].context | (is_final_lf ? CONTEXT_FINAL_LF : 0U);
    StateKey key = successor(dfa, meter, state, class, ahead,
                             step_of_start_alone(dfa, meter, state, class, is_final_lf));
    uint32_t flushes = dfa->flushes;
    State next = meter->failure ? STATE_FAILED : dfa_intern(dfa, meter, key, dfa->threads);
    if (next != STATE_FAILED && dfa->flushes == flushes) {
        StateHeader *header = dfa_header(dfa, state);
        bool skips = next == state && key.mode & MODE_SKIP_LOOPS && header->loop_credit >= 0 &&
                     column == class;
        dfa->table.items[state + column] = skips ? STATE_LOOP : next;
        if (skips) {
            note_loop(dfa, header, class);
        }
    }
    return next;
}

State dfa_compute_ending(Dfa *dfa, Meter *meter, State state, Context context) {
    StateKey key = successor(dfa, meter, state, NO_CLASS, context, 0);
    State tags = key.mode >> MODE_TAGS_SHIFT;
    StateHeader *header = dfa_header(dfa, state);
    uint32_t *endings = header->endings;
    if (tags & STATE_MATCH) {
        header->ending_member = !endings[1] || header->ending_member == key.member ? key.member : 0;
    }
    endings[0] |= 1U << context;
    endings[1] |= (tags & STATE_MATCH ? 1U : 0) << context;
    endings[2] |= (tags & STATE_ORIGIN ? 1U : 0) << context;
    return tags;
}

State dfa_stop_starting(Dfa *dfa, Meter *meter, State state) {
    StateKey key = dfa_header(dfa, state)->key;
    key.mode &= ~(Mode)(MODE_START | MODE_EVERYWHERE);
    memcpy(dfa->threads, dfa_threads(dfa, state), key.thread_count * sizeof *dfa->threads);
    meter->steps += key.thread_count;
    return dfa_intern(dfa, meter, key, dfa->threads);
}

State dfa_step_to_end(Dfa *dfa, Meter *meter, State state, Context context) {
    const StateHeader *known = dfa_header(dfa, state);
    if (LIKELY(known->at_end && known->end_context == context)) {
        return known->at_end;
    }
    StateKey key = successor(dfa, meter, state, NO_CLASS, context, 0);
    uint32_t flushes = dfa->flushes;
    State next = meter->failure ? STATE_FAILED : dfa_intern(dfa, meter, key, dfa->threads);
    if (next != STATE_FAILED && dfa->flushes == flushes) {
        dfa_header(dfa, state)->end_context = context;
        dfa_header(dfa, state)->at_end = next;
    }
    return next;
}

void dfa_stop_skipping(Dfa *dfa, State state) {
    State *row = dfa->table.items + state;
    for (size_t index = 0; index < dfa->nfa->alphabet->class_count; index++) {
        row[index] = row[index] == STATE_LOOP ? state : row[index];
    }
}

bool dfa_threads_overlap(Dfa *dfa, Meter *meter, State state, const Dfa *other_dfa, State other) {
    size_t size = dfa_header(dfa, state)->key.thread_count;
    size_t other_size = dfa_header(other_dfa, other)->key.thread_count;
    meter_charge(meter, size + other_size);
    clear_marks(dfa);
    for (size_t index = 0; index < size; index++) {
        dfa->marks[dfa_threads(dfa, state)[index]] = dfa->epoch;
    }
    for (size_t index = 0; index < other_size; index++) {
        if (dfa->marks[dfa_threads(other_dfa, other)[index]] == dfa->epoch) {
            return true;
        }
    }
    return false;
}

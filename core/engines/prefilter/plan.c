/* Choosing the cut and the fingerprint. */
#include "engines/prefilter/fingerprint.h"
#include "engines/prefilter/prefilter.h"

/* Planning looks at the start of a large pattern only, and does a bounded amount of work. */
enum {
    FURTHEST_CUT = 512,
    MOST_CUTS = 40,
    MOST_SPELLINGS = 64,
    STEPS_PER_TRY = 600
};

/* In cycles: for a candidate, more for one that needs a search for its start, and for a code unit
 * that the DFA reads. */
static const float cost_of_candidate = 30.0F;
static const float fixed_prefix_cost = 10.0F;
static const float open_prefix_cost = 30.0F;
static const float automaton_cost = 3.5F;

/* A path yet to be followed: it has `length` bytes so far, and tries the forms from `form` on. */
typedef struct Path {
    uint32_t address;
    uint16_t length, form;
} Path;

typedef struct Planner {
    const Nfa *nfa;
    const CodeSet *code_set;
    posixre_encoding encoding;
    SetBuilder set;
    Frequencies frequencies;
    Strings strings;
    Path paths[STEPS_PER_TRY + 2];
    Spelling spellings[MOST_SPELLINGS];
    uint32_t spelt[MOST_SPELLINGS];    /* the set in each slot, plus one */
    Prefix prefixes[FURTHEST_CUT + 1]; /* the lengths of the paths to each address */
} Planner;

static const Spelling *spelling_of(Planner *planner, uint32_t set) {
    size_t slot = set % MOST_SPELLINGS;
    if (planner->spelt[slot] != set + 1) {
        planner->spelt[slot] = set + 1;
        planner->set.ranges.count = 0;
        alphabet_add_set(planner->nfa->alphabet, planner->nfa->tree, set, &planner->set);
        spell_set(&planner->spellings[slot], set_finish(&planner->set), planner->encoding,
                  planner->code_set);
    }
    return &planner->spellings[slot];
}

/* Lists the first `wanted` bytes of every path from the cut; an assertion is taken to hold. Returns
 * false if there are too many, or if one is empty. */
static bool list_strings(Planner *planner, uint32_t cut, size_t wanted) {
    Strings *strings = &planner->strings;
    Column current[LONGEST_STRING + LONGEST_CHARACTER] = {{0}};
    size_t pending = 0;
    planner->paths[pending++] = (Path){cut, 0, 0};
    strings->count = 0;
    strings->length = wanted;

    for (size_t steps = 0; pending > 0; steps++) {
        Path path = planner->paths[--pending];
        if (steps == STEPS_PER_TRY) {
            return false;
        }
        if (path.length >= strings->length || path.address == planner->nfa->length) {
            if (strings->count == MOST_STRINGS || path.length == 0) {
                return false;
            }
            strings->length = smaller(strings->length, path.length);
            memcpy(strings->columns[strings->count++], current, sizeof strings->columns[0]);
            continue;
        }
        Instruction instruction = planner->nfa->program[path.address];
        if (instruction.operation >= OP_FORK) {
            planner->paths[pending++] = (Path){path.address + instruction.argument, path.length, 0};
        }
        if (instruction.operation == OP_FORK || instruction.operation == OP_ASSERT) {
            planner->paths[pending++] = (Path){path.address + 1, path.length, 0};
        }
        if (instruction.operation == OP_READ) {
            const Spelling *spelling = spelling_of(planner, instruction.argument);
            while (path.form < LONGEST_CHARACTER && !spelling->forms[path.form][0].lows) {
                path.form++;
            }
            if (path.form < LONGEST_CHARACTER) {
                memcpy(current + path.length, spelling->forms[path.form],
                       sizeof spelling->forms[0]);
                path.form++;
                planner->paths[pending++] = path;
                planner->paths[pending++] =
                    (Path){path.address + 1, (uint16_t)(path.length + path.form), 0};
            }
        }
    }
    return strings->count > 0;
}

/* How many characters before a candidate the prefix is likely to be able to hold. */
static float expected_length(const Planner *planner, Prefix prefix) {
    float inside = 0;
    float outside = 0;
    for (size_t byte = 1; byte < 256; byte++) {
        bool held = mask_has(prefix.holds, planner->nfa->alphabet->low_classes[byte]);
        *(held ? &inside : &outside) += planner->frequencies.of[byte];
    }
    float length = inside / (outside + 0.004F);
    return length < (float)prefix.longest ? length : (float)prefix.longest;
}

/* Keeps in `best` the cheapest prefilter at this cut, if it costs less than `*best_cost`. */
static void try_cut(Planner *planner, uint32_t cut, Prefix prefix, Prefilter *best,
                    float *best_cost) {
    float cost_each = cost_of_candidate;
    if (prefix.shortest < prefix.longest) {
        cost_each += open_prefix_cost + automaton_cost * expected_length(planner, prefix);
    } else if (prefix.longest > 0) {
        cost_each += fixed_prefix_cost;
    }
    for (size_t wanted = LONGEST_STRING; wanted > 0; wanted -= wanted > 4 ? wanted / 2 : 1) {
        if (list_strings(planner, cut, wanted)) {
            Fingerprint fingerprint;
            float cost =
                fingerprint_make(&fingerprint, &planner->strings, &planner->frequencies, cost_each);
            if (cost < *best_cost) {
                *best = (Prefilter){fingerprint, cut, prefix};
                *best_cost = cost;
            }
            return;
        }
    }
}

static void reach(Planner *planner, uint32_t address, uint32_t shortest, uint32_t longest) {
    if (address <= FURTHEST_CUT) {
        Prefix *prefix = &planner->prefixes[address];
        prefix->shortest = (uint32_t)smaller(prefix->shortest, shortest);
        prefix->longest = (uint32_t)larger(prefix->longest, longest);
    }
}

/* An address is a cut if nothing before it jumps past it. A match's first arrival there comes by
 * the instructions before it alone, so those make the prefix. */
static void try_cuts(Planner *planner, Prefilter *best, float *best_cost) {
    const Nfa *nfa = planner->nfa;
    for (size_t address = 1; address <= smaller(FURTHEST_CUT, nfa->length); address++) {
        planner->prefixes[address].shortest = UNBOUNDED;
    }
    ClassMask holds = 0;
    bool loops = false;
    uint32_t furthest = 0;
    size_t cuts = 0;
    for (uint32_t address = 0; address < smaller(nfa->length, FURTHEST_CUT); address++) {
        Prefix here = planner->prefixes[address];
        Instruction instruction = nfa->program[address];
        uint32_t target = address + instruction.argument;
        bool jumps = instruction.operation >= OP_FORK;
        if (furthest <= address && !(jumps && target <= address) && cuts++ < MOST_CUTS) {
            Prefix prefix = {holds, here.shortest, loops ? UNBOUNDED : here.longest};
            try_cut(planner, address, prefix, best, best_cost);
        }
        uint32_t read = instruction.operation == OP_READ;
        holds |= read ? nfa->alphabet->set_masks[instruction.argument] : 0;
        if (instruction.operation != OP_JUMP) {
            reach(planner, address + 1, here.shortest + read, here.longest + read);
        }
        if (jumps) {
            loops |= target <= address;
            furthest = (uint32_t)larger(furthest, target);
            reach(planner, target, here.shortest, here.longest);
        }
    }
}

Prefilter *prefilter_plan(Pool *pool, const Nfa *nfa, const CodeSet *code_set,
                          const posixre_text *sample, bool at_any_cost) {
    static const uint64_t aligned[] = {~UINT64_C(0), UINT64_C(0x5555555555555555),
                                       UINT64_C(0x1111111111111111)};
    Planner *planner = pool_zeroed(pool, 1, sizeof *planner);
    if (!planner) {
        return NULL;
    }
    planner->nfa = nfa;
    planner->set.pool = pool;
    planner->code_set = code_set;
    planner->encoding = sample->encoding;
    frequencies_estimate(&planner->frequencies, sample);

    unsigned shift = unit_shift(sample->encoding);
    Prefilter best = {0};
    float cost = at_any_cost ? 1e9F : automaton_cost / (float)(1U << shift);
    try_cuts(planner, &best, &cost);
    bool found = best.fingerprint.probe_count > 0 && !planner->set.failed;
    pool_release(pool, planner->set.ranges.items);
    pool_release(pool, planner);
    best.fingerprint.aligned = aligned[shift];
    return found ? pool_copy(pool, &best, 1, sizeof best) : NULL;
}

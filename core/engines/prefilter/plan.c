/* Choosing the cut and the fingerprint. It must take only microseconds, since it comes before the
 * first pass over a text. So plain strings are weighed first, and choices only if none is rare. */
#include "engines/prefilter/prefilter.h"
#include "engines/prefilter/strings.h"

enum {
    FURTHEST_CUT = 1 << 15, /* a counted gap takes two instructions for each character */
    MOST_CUTS = 48,
    CUT_SPACING = LONGEST_STRING * 3 / 4, /* along a string */
    MOST_LISTING_STEPS = 3000,
    TRIAL_SLICES = 16,
    TRIAL_SLICE = 1024, /* in bytes */
    STOPS_PER_SLICE = 3,
    FREE_STOPS = 6
};

/* In cycles: for a candidate, more for one that needs a search for its start, and for a code unit
 * that the DFA reads. */
static const float cost_of_candidate = 40.0F;
static const float fixed_prefix_cost = 10.0F;
static const float open_prefix_cost = 50.0F;
static const float automaton_cost = 3.5F;
static const float dictionary_cost = 1.5F;
static const float learning_automaton_cost = 16.0F;
/* For a code unit before a cut that is shunned. It is less, since the matches may stop. */
static const float lazy_gap_cost = 3.0F;
/* Where a candidate only lets a whole search go ahead. */
static const float search_cost = 600.0F;

/* Rare letters may make a common word, as L and x do. */
static const float wary_doubt = 16.0F;

typedef struct Cut {
    uint32_t address;
    Prefix prefix;
} Cut;

typedef struct Paths {
    uint32_t shortest, longest;
} Paths;

typedef struct Planner {
    PrefilterUse use;
    bool is_wary, shuns_gaps;
    const posixre_text *sample;
    const Kernels *kernels;
    Prefilter best;
    float cost;
    size_t cut_count;
    Cut cuts[MOST_CUTS];
    Speller speller;
    size_t last_address; /* that may be a cut */
    Paths paths[];       /* to each */
} Planner;

static void reach(Planner *planner, uint32_t address, uint32_t shortest, uint32_t longest) {
    if (address <= planner->last_address) {
        Paths *paths = &planner->paths[address];
        *paths = (Paths){(uint32_t)smaller(paths->shortest, shortest),
                         (uint32_t)larger(paths->longest, longest)};
    }
}

static bool is_one_class(ClassMask mask) {
    return !(mask & (mask - 1));
}

/* An address is a cut if nothing before it jumps past it. A match's first arrival there comes by
 * the instructions before it alone, so those make the prefix. Along a string, a few will do. */
static void list_cuts(Planner *planner, const Nfa *nfa) {
    size_t end = planner->last_address;
    for (size_t address = 0; address <= end; address++) {
        planner->paths[address] = (Paths){address ? UNBOUNDED : 0, 0};
    }
    ClassMask holds = 0;
    bool loops = false;
    uint32_t furthest = 0;
    uint32_t covered = 0; /* by the string of the last cut */
    for (uint32_t address = 0; address < end && planner->cut_count < MOST_CUTS; address++) {
        uint32_t shortest = planner->paths[address].shortest;
        uint32_t longest = planner->paths[address].longest;
        Instruction instruction = nfa->program[address];
        uint32_t target = address + instruction.argument;
        bool jumps = instruction.operation >= OP_FORK;
        uint32_t read = instruction.operation == OP_READ;
        ClassMask set = read ? nfa->alphabet->set_masks[instruction.argument] : 0;
        if (furthest <= address && !(jumps && target <= address) && address >= covered) {
            planner->cuts[planner->cut_count++] =
                (Cut){address, {holds, shortest, loops ? UNBOUNDED : longest}};
            covered = address + CUT_SPACING;
        }
        /* A string may also break off at a set whose characters differ in length. */
        if (jumps || (!is_one_class(set) && address + 1 < end &&
                      nfa->program[address + 1].argument != instruction.argument)) {
            covered = 0;
        }
        holds |= set;
        if (instruction.operation != OP_JUMP) {
            reach(planner, address + 1, shortest + read, longest + read);
        }
        if (jumps) {
            loops |= target <= address;
            furthest = (uint32_t)larger(furthest, target);
            reach(planner, target, shortest, longest);
        }
    }
}

/* Whether every match starts a line, and is still on it at the cut. */
static bool stays_on_first_line(const Analysis *analysis, Prefix prefix) {
    const Alphabet *alphabet = &analysis->alphabet;
    return root_facts(analysis)->starts_line &&
           !mask_has(prefix.holds, alphabet->low_classes['\n']) &&
           !(analysis->tree.contexts & CONTEXT_CR &&
             mask_has(prefix.holds, alphabet->low_classes['\r']));
}

static float cost_at(const Planner *planner, Prefix prefix) {
    const Speller *speller = &planner->speller;
    if (planner->use == PREFILTER_TO_SCREEN) {
        return search_cost;
    }
    if (prefix.shortest == prefix.longest || stays_on_first_line(speller->analysis, prefix)) {
        return cost_of_candidate + (prefix.longest > 0 ? fixed_prefix_cost : 0);
    }
    /* The DFA goes over as many characters as the prefix is likely to be able to hold. In a
     * line, a candidate has only about half of it behind. */
    float outside = 0.004F;
    for (size_t byte = 1; byte < ASCII_LIMIT; byte++) {
        bool held = mask_has(prefix.holds, speller->analysis->alphabet.low_classes[byte]);
        outside += held ? 0 : speller->frequencies.of[byte];
    }
    float most = (float)smaller(prefix.longest, planner->sample->length / 2);
    float length = 1 / outside < most ? 1 / outside : most;
    return cost_of_candidate + open_prefix_cost + automaton_cost * length;
}

static bool holds_all(const Analysis *analysis, Prefix prefix) {
    return prefix.longest == UNBOUNDED && !(~prefix.holds & every_class(&analysis->alphabet));
}

/* The candidates for each byte of the sample. Frequencies cannot tell that some letters make a
 * word. */
static float rate_in_sample(const Planner *planner, const Fingerprint *fingerprint) {
    unsigned shift = unit_shift(planner->sample->encoding);
    size_t length = smaller(planner->sample->length << shift, SAMPLE_REACH);
    size_t stride = larger(length / TRIAL_SLICES / 4 * 4, TRIAL_SLICE);
    size_t slice = smaller(larger(length, 1), TRIAL_SLICE);
    size_t candidates = 0;
    size_t tried = 0;
    for (size_t start = 0; start + slice <= length; start += stride) {
        size_t position = start;
        for (size_t stops = 0; position < start + slice && stops < STOPS_PER_SLICE; stops++) {
            Block block;
            finder_for(planner->kernels, fingerprint)(fingerprint, planner->sample->data, position,
                                                      start + slice, &block);
            position = block.bits ? ((block.end - 1) | ((1U << shift) - 1)) + 1 : start + slice;
            candidates += count_bits(block.bits);
        }
        tried += position - start;
    }
    /* A line may well have a few matches that the next lines lack. */
    candidates -= length < TRIAL_SLICE && !planner->is_wary ? smaller(candidates, FREE_STOPS) : 0;
    return (float)candidates / (float)larger(tried, 1);
}

/* Weighs the fingerprint that suits the listed strings if candidates are so many times as common as
 * their bytes suggest. Returns how much commoner still the sample has shown them to be. */
static float weigh_strings(Planner *planner, const Cut *cut, Listing listing, float doubt) {
    static const uint64_t aligned[] = {~UINT64_C(0), UINT64_C(0x5555555555555555),
                                       UINT64_C(0x1111111111111111)};
    const Speller *speller = &planner->speller;
    Fingerprint fingerprint;
    /* Where candidates are common or buckets shared, estimates run high, so a near miss gets its
     * trial too. */
    bool runs_high = planner->cost > 1 || speller->strings.count > BUCKET_COUNT;
    float estimate = runs_high ? 2 * planner->cost : planner->cost;
    float cost_each = cost_at(planner, cut->prefix);
    if (!fingerprint_improve(&fingerprint, &estimate, &speller->strings, &speller->frequencies,
                             doubt * cost_each)) {
        return 1;
    }
    fingerprint.aligned = aligned[unit_shift(speller->encoding)];
    float rate = rate_in_sample(planner, &fingerprint);
    float scanning = fingerprint_scan_cost(&fingerprint);
    float tried = scanning + cost_each * rate * (planner->is_wary ? doubt : 1);
    /* A trial that finds only a few cannot show that the estimate is too high. */
    float cost = tried > estimate || rate * (float)TRIAL_SLICE > 1 ? tried : estimate;
    cost += planner->shuns_gaps && holds_all(speller->analysis, cut->prefix)
                ? lazy_gap_cost / (float)(1U << unit_shift(speller->encoding))
                : 0;
    if (cost < planner->cost) {
        planner->cost = cost;
        planner->best =
            (Prefilter){fingerprint, cut->address, cut->prefix,
                        .after_line_end = listing.after_line_end, .ends_line = speller->ends_line};
    }
    return tried > 2 * estimate && estimate > scanning && fingerprint.probe_count < MOST_PROBES
               ? (tried - scanning) / (estimate - scanning)
               : 1;
}

/* Returns whether the strings could be listed. */
static bool weigh_cut(Planner *planner, const Cut *cut, Listing listing) {
    if (!speller_list(&planner->speller, listing)) {
        return false;
    }
    float doubt = planner->is_wary ? wary_doubt : weigh_strings(planner, cut, listing, 1);
    if (doubt > 1) {
        weigh_strings(planner, cut, listing, doubt);
    }
    return true;
}

/* A loop multiplies the strings with each byte, so shorter ones may fill the buckets less. */
static bool buckets_are_crowded(const Planner *planner) {
    const Strings *strings = &planner->speller.strings;
    size_t bearable = planner->cost > 1 ? BUCKET_COUNT : 4 * BUCKET_COUNT;
    return strings->count > bearable && strings->length > MOST_PROBES;
}

static void weigh_cuts(Planner *planner, bool straight) {
    const Speller *speller = &planner->speller;
    bool starts_line =
        root_facts(speller->analysis)->starts_line && planner->use != PREFILTER_TO_SCREEN;
    for (size_t index = 0; index < planner->cut_count && speller->steps < MOST_LISTING_STEPS;
         index++) {
        /* To screen, later is better: rules begin alike, with what every line has. */
        const Cut *cut =
            &planner->cuts[planner->use == PREFILTER_TO_SCREEN ? planner->cut_count - 1 - index
                                                               : index];
        Listing listing = {cut->address, starts_line && cut->address == 0, straight,
                           LONGEST_STRING};
        bool is_listed = false;
        do {
            is_listed = weigh_cut(planner, cut, listing);
            size_t length = is_listed ? speller->strings.length : listing.length;
            listing.length =
                length > LONGEST_STRING / 2 ? LONGEST_STRING / 2 : length - 1 - (length > 6);
        } while (!straight && listing.length > 0 && (!is_listed || buckets_are_crowded(planner)));
    }
}

Prefilter *prefilter_plan(Pool *pool, const Analysis *analysis, const posixre_text *sample,
                          Planning planning, const Kernels *kernels) {
    PrefilterUse use = planning.use;
    bool is_wary = planning.is_wary;
    size_t last_address = smaller(FURTHEST_CUT, analysis->nfa.length);
    Planner *planner = pool_allocate(pool, 1, sizeof *planner + (last_address + 1) * sizeof(Paths));
    if (!planner) {
        return NULL;
    }
    unsigned shift = unit_shift(sample->encoding);
    planner->last_address = last_address;
    planner->use = use;
    planner->is_wary = is_wary;
    planner->shuns_gaps = planning.shuns_gaps;
    planner->sample = sample;
    planner->kernels = kernels;
    planner->best = (Prefilter){0};
    planner->cut_count = 0;
    float rival_cost = use == PREFILTER_FOR_WORDS      ? dictionary_cost
                       : use == PREFILTER_TO_SKIP      ? automaton_cost
                       : use == PREFILTER_AT_SOME_COST ? learning_automaton_cost
                                                       : 1e9F;
    planner->cost = rival_cost * (is_wary ? wary_doubt : 1) / (float)(1U << shift);
    speller_begin(&planner->speller, pool, analysis, sample);
    list_cuts(planner, &analysis->nfa);
    weigh_cuts(planner, true);
    /* A short string that all the branches begin with may cost far more in stops than in scanning.
     */
    if (planner->cost > LEAST_BUCKET_COST || planner->speller.cut_short ||
        planner->cost > 2 * fingerprint_scan_cost(&planner->best.fingerprint)) {
        weigh_cuts(planner, false);
    }

    Prefilter best = planner->best;
    bool found = best.fingerprint.probe_count > 0 && !planner->speller.set.failed;
    pool_release(pool, planner->speller.set.ranges.items);
    pool_release(pool, planner);
    best.prefix_scan = ascii_set_of(&analysis->alphabet, best.prefix.holds);
    best.prefix_cover = best.prefix_scan;
    best.prefix_cover.beyond_ascii =
        !ascii_set_of(&analysis->alphabet, ~best.prefix.holds).beyond_ascii;
    best.prefix_scan.beyond_ascii = false; /* so that its units can be counted as characters */
    best.prefix_holds_all = holds_all(analysis, best.prefix);
    best.finds_starts = best.prefix.longest == 0 && !best.ends_line;
    best.on_first_line = stays_on_first_line(analysis, best.prefix);
    return found ? pool_copy(pool, &best, 1, sizeof best) : NULL;
}

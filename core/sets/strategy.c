#include "sets/strategy.h"

enum {
    MOST_WORD_SHAPES = 16,
    MANY_SHARERS = 100,
    LARGEST_PART = 1 << 19, /* in the size of its members' NFAs, since it compiles at one go */
    MOST_FOR_A_TWIN = 4096,
    MOST_WORDS_TO_JOIN = 4096,
    MOST_FOR_GREEDY_UNION = 256, /* with counted gaps; with endless ones, it is the next */
    MOST_FOR_FEW_FORKS = 12,
    FEW_TO_JOIN = 32, /* their union is small, and may have a prefilter */
    FEW_TO_LOOP = 4,
    TOO_MANY_TO_LOOP = 4096
};

/* A clause's burden is the share of a text's places at which it would have members asked. */
static const float light_burden = 1e-3F;     /* with more, a member is better joined */
static const float bearable_burden = 0.25F;  /* by one that is not */
static const float unchecked_burden = 2e-6F; /* with more, other clauses are checked too */
static const float rarest_phrase = 1e-5F;    /* a rule's phrase is likelier than its letters say */
static const float shared_by_all = 0.005F;   /* and one that all rules have is on most lines */
static const float long_lead_penalty = 3;

/* The word list. */

static bool have_one_word_shape(const Member *left, const Member *right) {
    return left->is_word && right->is_word && left->dialect == right->dialect &&
           left->context_kind == right->context_kind && left->ignores_case == right->ignores_case &&
           memcmp(&left->edges, &right->edges, sizeof(Edges)) == 0;
}

/* A word of the commonest shape, if those are many or are most of the set. */
static const Member *choose_model_word(const posixre_set *set) {
    const Member *models[MOST_WORD_SHAPES] = {0};
    size_t counts[MOST_WORD_SHAPES] = {0};
    size_t best = 0;
    for (size_t index = 0; index < set->members.count; index++) {
        const Member *member = &set->members.items[index];
        for (size_t shape = 0; member->is_word && shape < MOST_WORD_SHAPES; shape++) {
            models[shape] = models[shape] ? models[shape] : member;
            if (have_one_word_shape(member, models[shape])) {
                best = ++counts[shape] > counts[best] ? shape : best;
                break;
            }
        }
    }
    return counts[best] >= smaller(MANY_WORDS, (set->members.count + 1) / 2) ? models[best] : NULL;
}

static bool gather_words(posixre_set *set) {
    Pool *pool = &set->as_pattern.pool;
    const Clauses *clauses = &set->clauses;
    const Member *model = choose_model_word(set);
    Phrases phrases = {.characters = clauses->phrases.characters};
    bool fits = true;
    for (uint32_t index = 0; fits && index < set->members.count; index++) {
        Member *member = &set->members.items[index];
        member->role = model && have_one_word_shape(member, model) ? ROLE_WORD : ROLE_ALONE;
        if (member->role == ROLE_WORD) {
            uint32_t phrase = clauses->list.items[member->clauses.start].phrases.start;
            fits = ARRAY_PUSH(pool, phrases.list, clauses->phrases.list.items[phrase]) &&
                   ARRAY_PUSH(pool, set->listed, index);
        }
    }
    if (model && fits) {
        Folding folding = {model->ignores_case ? set->cases : (Orbits){NULL, 0}, false};
        set->word_members = (Slice){0, (uint32_t)phrases.list.count};
        set->words.edges = model->edges;
        fits = dictionary_build(&set->words.dictionary, pool, &phrases, folding);
    }
    pool_release(pool, phrases.list.items);
    return fits;
}

/* The filter. Phrases are chosen for the set: one that many members share is no use to any. */

typedef struct Appraisal {
    uint32_t slot; /* of Census.sharers, by a hash of the phrase */
    float chance;
} Appraisal;

typedef struct Census {
    const Clauses *clauses;
    Appraisal *appraisals; /* by phrase */
    uint16_t *sharers;     /* more than it can count are as bad as all */
    size_t slots;
    float chance_per_sharer;
    bool is_eager;
} Census;

static Appraisal appraise(const Census *census, size_t index) {
    Slice phrase = census->clauses->phrases.list.items[index];
    uint64_t hash = 0;
    double chance = 1; /* a float could become so small as to be slow */
    for (size_t place = phrase.start; place < phrase.start + phrase.count; place++) {
        uint32_t character = census->clauses->phrases.characters.items[place];
        hash = hash_mix(hash, character);
        chance *= chance_of_character(&census->clauses->tally, character);
    }
    return (Appraisal){(uint32_t)(hash >> 32 & (census->slots - 1)),
                       (float)(chance + rarest_phrase / (float)(phrase.count * phrase.count))};
}

static float burden_of(const Census *census, size_t index, bool as_trigger) {
    Slice phrases = census->clauses->list.items[index].phrases;
    float burden = 0;
    for (size_t phrase = phrases.start; phrase < phrases.start + phrases.count; phrase++) {
        Appraisal appraisal = census->appraisals[phrase];
        float sharers = (float)census->sharers[appraisal.slot];
        float chance = appraisal.chance + census->chance_per_sharer * (sharers - 1);
        burden += chance * (as_trigger ? sharers : 1);
    }
    return census->is_eager ? burden * light_burden / 4 : burden;
}

/* Clauses that no gap parts are mostly met together, and a trigger's flanks test its neighbours. */
static bool adjoins_formula(const Clauses *clauses, const Formula *formula, uint32_t clause) {
    for (size_t place = 0; place < formula->count; place++) {
        if (clauses->list.items[formula->clauses[place]].gaps == clauses->list.items[clause].gaps) {
            return true;
        }
    }
    return false;
}

/* Adds the lightest clause that tells something new, and returns its burden; or else 0. A check
 * that seldom fails would only slow the scan. */
static float add_lightest(const Census *census, Slice clauses, Formula *formula) {
    float lightest = 0;
    for (uint32_t clause = clauses.start; clause < clauses.start + clauses.count; clause++) {
        if (burden_of(census, clause, false) > (formula->count ? weak_chance : bearable_burden)) {
            continue;
        }
        formula->is_backed |= formula->count > 0 && clause != formula->clauses[0];
        bool is_long = census->clauses->list.items[clause].lead.longest == UNBOUNDED;
        float burden = burden_of(census, clause, true) * (is_long ? long_lead_penalty : 1);
        if ((lightest == 0 || burden < lightest) &&
            !adjoins_formula(census->clauses, formula, clause)) {
            lightest = burden;
            formula->clauses[formula->count] = clause;
        }
    }
    formula->count += lightest > 0;
    return lightest;
}

static Formula choose_formula(const Census *census, const Member *member, uint32_t index) {
    Formula formula = {index, .crosses_lines = member->reach == REACH_CROSSING};
    bool wants_more = add_lightest(census, member->clauses, &formula) > unchecked_burden;
    while (wants_more && formula.count <= MOST_CHECKS) {
        wants_more = add_lightest(census, member->clauses, &formula) > 0;
    }
    return formula;
}

/* A stencil makes a member cheap to ask, and flanks mostly rule out a phrase's sharers at once. */
static bool is_light(const Census *census, const Member *member, const Formula *formula) {
    uint32_t trigger = formula->clauses[0];
    if (member->stencil.count > 0) {
        return burden_of(census, trigger, false) <= weak_chance;
    }
    return burden_of(census, trigger, !has_flanks(&census->clauses->list.items[trigger])) <=
           light_burden;
}

static Role choose_role(const Census *census, const Member *member, const Formula *formula) {
    bool joins_well = !member->has_references && !member->has_counted_gap;

    if (formula->count > 0 &&
        (!joins_well || formula->is_backed || is_light(census, member, formula))) {
        return ROLE_FILTERED;
    }
    return joins_well ? ROLE_JOINED : member->has_references ? ROLE_ALONE : ROLE_JOINED_APART;
}

/* A member's phrases are neighbours. All their counts are fetched before any is waited for. */
static void count_sharers(const Census *census, const Member *member) {
    if (member->role == ROLE_WORD || member->clauses.count == 0) {
        return;
    }
    const Clause *clauses = census->clauses->list.items + member->clauses.start;
    Slice last = clauses[member->clauses.count - 1].phrases;
    for (size_t phrase = clauses->phrases.start; phrase < last.start + last.count; phrase++) {
        census->appraisals[phrase] = appraise(census, phrase);
        PREFETCH(&census->sharers[census->appraisals[phrase].slot]);
    }
    for (size_t phrase = clauses->phrases.start; phrase < last.start + last.count; phrase++) {
        uint16_t *count = &census->sharers[census->appraisals[phrase].slot];
        *count = (uint16_t)(*count + (*count < UINT16_MAX));
    }
}

static bool gather_filtered(posixre_set *set) {
    Pool *pool = &set->as_pattern.pool;
    size_t phrase_count = set->clauses.phrases.list.count - set->word_members.count;
    Census census = {&set->clauses, .slots = (size_t)8 << highest_bit(phrase_count + 1),
                     .is_eager = set->filters_eagerly};
    census.sharers = pool_zeroed(pool, census.slots, sizeof(uint16_t));
    census.appraisals = pool_allocate(pool, set->clauses.phrases.list.count, sizeof(Appraisal));
    census.chance_per_sharer = shared_by_all / (float)larger(set->members.count, MANY_SHARERS);
    ARRAY(Formula) formulas = {0};
    bool fits = census.sharers && census.appraisals;
    for (size_t index = 0; fits && index < set->members.count; index++) {
        count_sharers(&census, &set->members.items[index]);
    }
    for (uint32_t index = 0; fits && index < set->members.count; index++) {
        Member *member = &set->members.items[index];
        if (member->role != ROLE_WORD) {
            Formula formula = choose_formula(&census, member, index);
            member->role = (uint8_t)choose_role(&census, member, &formula);
            member->has_far_lead = member->role == ROLE_FILTERED &&
                                   lead_is_far(&set->clauses.list.items[formula.clauses[0]].lead);
            fits = member->role != ROLE_FILTERED || ARRAY_PUSH(pool, formulas, formula);
        }
    }
    pool_release(pool, census.sharers);
    pool_release(pool, census.appraisals);
    fits = fits &&
           filter_build(&set->filter, &set->clauses, formulas.items, formulas.count, set->cases);
    set->filter.one_passage = set->filters_eagerly ? 0 : LONGEST_SHORT_SUBJECT;
    pool_release(pool, formulas.items);
    return fits;
}

/* The divisions. */

enum {
    SPARED = -2, /* the filter or the word list has it */
    LOOPED = -1,
    /* The other places are groups of members that can be joined: by their context kind, by whether
     * they have minimal repeats, and by whether they are kept apart. */
    GROUP_COUNT = 4 * CONTEXT_KINDS
};

static int group_of_member(const Member *member, Tactic tactic) {
    bool filters = tactic < TACTIC_LOOP;

    if (filters && member->role <= ROLE_FILTERED &&
        !(tactic == TACTIC_FILTER_THE_NEAR && member->has_far_lead)) {
        return SPARED;
    }
    if (member->has_references || tactic == TACTIC_LOOP) {
        return LOOPED;
    }
    return 4 * member->context_kind + 2 * member->has_minimal_repeat +
           (filters && member->has_counted_gap);
}

/* Cuts a group into parts. A member that would be alone in one is marked in `places` instead. */
static bool add_parts(posixre_set *set, Tactic tactic, int8_t *places, int group) {
    Division *division = &set->divisions[tactic];
    Pool *pool = &set->as_pattern.pool;
    for (uint32_t index = 0; index < set->members.count;) {
        Part part = {.members = {(uint32_t)set->listed.count, 0},
                     .is_bare = tactic == TACTIC_JOIN_BARE};
        uint64_t setup = 0;
        for (size_t size = 0; index < set->members.count && size < LARGEST_PART; index++) {
            if (places[index] == group) {
                set->listed.items[part.members.start + part.members.count++] = index;
                part.worth += set->members.items[index].stencil.count ? 1 : WORTH_UNITS / 2;
                size += set->members.items[index].size;
                setup += COMPILING_COST_PER_UNIT * (uint64_t)set->members.items[index].length;
            }
        }
        if (part.members.count == 1) {
            places[listed_member(set, part.members, 0)] = LOOPED;
        } else if (part.members.count > 1) {
            if (!ARRAY_RESERVE(pool, set->parts, 1)) {
                return false;
            }
            memcpy(&set->parts.items[set->parts.count++], &part, sizeof part);
            set->listed.count += part.members.count;
            division->parts.count++;
            division->setup += setup;
        }
    }
    return true;
}

/* Whether a tactic would be just the one before it. */
static bool repeats_the_last(const posixre_set *set, Tactic tactic) {
    const Division *join = &set->divisions[TACTIC_JOIN];
    size_t count = set->members.count;
    bool may_go_greedily = join->joins_gaps
                               ? count <= MOST_FOR_GREEDY_UNION
                               : count <= MOST_FOR_FEW_FORKS && set->reaches.endless > 0;
    return (tactic == TACTIC_FILTER_THE_NEAR && !set->filter.has_far_leads) ||
           (tactic == TACTIC_JOIN_BARE && (join->parts.count == 0 || !may_go_greedily));
}

static bool make_division(posixre_set *set, Tactic tactic, int8_t *places) {
    Division *division = &set->divisions[tactic];
    bool filters = tactic < TACTIC_LOOP;
    if (repeats_the_last(set, tactic)) {
        *division = set->divisions[tactic - 1];
        return true;
    }
    *division =
        (Division){filters && set->filter.trigger_count > 0, filters && has_words(&set->words),
                   .skips_far_leads = tactic == TACTIC_FILTER_THE_NEAR,
                   .parts = {(uint32_t)set->parts.count, 0}};
    uint64_t groups = 0;
    for (size_t index = 0; index < set->members.count; index++) {
        int place = group_of_member(&set->members.items[index], tactic);
        places[index] = (int8_t)place;
        groups |= place >= 0 ? UINT64_C(1) << place : 0;
        division->joins_gaps |= place >= 0 && set->members.items[index].has_counted_gap;
    }
    bool fits = ARRAY_RESERVE(&set->as_pattern.pool, set->listed, set->members.count);
    for (int group = 0; fits && group < GROUP_COUNT; group++) {
        fits = !(groups >> group & 1) || add_parts(set, tactic, places, group);
    }
    division->alone.start = (uint32_t)set->listed.count;
    for (uint32_t index = 0; fits && index < set->members.count; index++) {
        if (places[index] == LOOPED) {
            set->listed.items[set->listed.count++] = index;
            division->alone.count++;
        }
    }
    const Part *first = division->parts.count ? &set->parts.items[division->parts.start] : NULL;
    division->is_one_part =
        first && first->members.count == set->members.count && finds_ends(set, first);
    return fits;
}

static BatchUse choose_batch_use(const posixre_set *set) {
    /* A budget is for one line. */
    if (set->as_pattern.analysis.tree.referenced) {
        return BATCH_NEVER;
    }
    if (!set->crosses_lines) {
        return BATCH_AS_IT_IS;
    }
    return set->members.count <= MOST_FOR_A_TWIN ? BATCH_BY_TWIN : BATCH_NEVER;
}

bool set_divide(posixre_set *set) {
    Pool *pool = &set->as_pattern.pool;
    int8_t *places = pool_allocate(pool, set->members.count + 1, sizeof *places);
    bool fits = places && gather_words(set) && gather_filtered(set);
    for (int tactic = 0; fits && tactic < TACTIC_COUNT; tactic++) {
        fits = make_division(set, (Tactic)tactic, places);
    }
    pool_release(pool, places);
    if (!fits) {
        dictionary_release(&set->words.dictionary, pool);
        filter_release(&set->filter, pool);
        set->parts.count = set->listed.count = set->word_members.count = 0;
    }
    set->as_pattern.batch_use = choose_batch_use(set);
    return fits;
}

Tactic first_tactic(const posixre_set *set, Question question, Extent extent) {
    size_t count = set->members.count;
    bool has_gaps = false;
    for (size_t index = 0; count <= FEW_TO_JOIN && index < count; index++) {
        has_gaps |= set->members.items[index].has_counted_gap;
    }

    if (count <= FEW_TO_LOOP && (question >= QUESTION_FIRST || has_gaps)) {
        return TACTIC_LOOP;
    }
    /* On a long text, so few prefilters cost no more than one DFA, and have nothing to learn. */
    if (count <= FEW_TO_JOIN && extent >= EXTENT_LONG) {
        return TACTIC_LOOP;
    }
    if (count <= FEW_TO_JOIN && !has_gaps) {
        return TACTIC_JOIN;
    }
    /* Only a single search can stop early enough to lose by a far lead. */
    return question < QUESTION_EACH && extent == EXTENT_VAST && set->filter.has_far_leads &&
                   set->divisions[TACTIC_FILTER_THE_NEAR].setup <= QUICK_SETUP
               ? TACTIC_FILTER_THE_NEAR
               : TACTIC_FILTER;
}

bool is_worth_a_trial(const posixre_set *set, Tactic tactic, bool in_sweep, uint64_t budget,
                      uint64_t savings) {
    const Division *division = &set->divisions[tactic];

    if (repeats_the_last(set, tactic) || (tactic == TACTIC_JOIN && division->parts.count == 0) ||
        (tactic == TACTIC_FILTER_THE_NEAR && !in_sweep) ||
        (tactic == TACTIC_JOIN && set->word_members.count > MOST_WORDS_TO_JOIN)) {
        return false;
    }
    /* A sweep gets nowhere until it has asked them all. */
    if (in_sweep && (division->alone.count > TOO_MANY_TO_LOOP ||
                     division->alone.count > budget / ASKING_COST)) {
        return false;
    }
    /* Parts are compiled once doing without them has cost as much. */
    return savings >= division->setup;
}

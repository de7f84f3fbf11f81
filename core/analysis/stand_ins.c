#include "analysis/stand_ins.h"

enum {
    MOST_NAMED = 1024,
    MOST_MEMBERSHIPS = 1 << 18 /* sets, times the characters that each may gain */
};

/* A character that is named, or a stand-in, with the predicates that hold for it. */
typedef struct Asked {
    uint32_t character;
    PredicateMask answers;
} Asked;

/* Asks only what the answers so far leave open: a small letter is not asked if it is a letter. */
static uint32_t find_combination(const StandIns *stand_ins, uint32_t character) {
    PredicateMask known = 0, answers = 0;
    uint32_t found = 0;
    for (uint32_t index = 1; index < stand_ins->count; index++) {
        PredicateMask other = stand_ins->combinations[index];
        /* One predicate on which the two differ rules one of them out. */
        if (!((other ^ answers) & known)) {
            unsigned bit = lowest_bit(other ^ stand_ins->combinations[found]);
            known |= (PredicateMask)1 << bit;
            answers |= (PredicateMask)predicate_holds(stand_ins->locale, stand_ins->cases,
                                                      &stand_ins->predicates[bit], character)
                       << bit;
            found = (other ^ answers) & known ? found : index;
        }
    }
    return found;
}

uint32_t stand_in_for(const StandIns *stand_ins, uint32_t character) {
    return FIRST_STAND_IN + find_combination(stand_ins, character);
}

/* Leaves out those that are known not to occur, which would make sets seem to overlap. Returns how
 * many there are, or 0 for too many. */
static uint32_t list_combinations(const Tree *tree, const posixre_locale *locale,
                                  PredicateMask combinations[MOST_STAND_INS]) {
    const Predicate *predicates = tree->predicates.items;
    uint32_t count = 1;
    combinations[0] = 0;
    for (size_t next = 0; next < tree->predicates.count; next++) {
        PredicateMask wider = 0, narrower = 0, apart = 0;
        for (size_t earlier = 0; earlier < next; earlier++) {
            PredicateMask bit = (PredicateMask)1 << earlier;
            if (predicate_excludes(locale, &predicates[next], &predicates[earlier])) {
                apart |= bit;
                continue;
            }
            wider |= predicate_implies(locale, &predicates[next], &predicates[earlier]) ? bit : 0;
            narrower |=
                predicate_implies(locale, &predicates[earlier], &predicates[next]) ? bit : 0;
        }
        for (uint32_t index = 0, before = count; index < before; index++) {
            PredicateMask with = combinations[index] | (PredicateMask)1 << next;
            if (with & narrower) {
                combinations[index] = with;
            } else if (!(with & apart) && (with & wider) == wider) {
                if (count == MOST_STAND_INS) {
                    return 0;
                }
                combinations[count++] = with;
            }
        }
    }
    return count;
}

/* The characters that some set lists apart from the mass of those beyond LISTED_LIMIT. */
static CharacterSet named_characters(const Tree *tree, SetBuilder *named, SetBuilder *spare) {
    for (uint32_t index = 0; index < tree->sets.count; index++) {
        CharacterSet set = tree_characters(tree, index);
        if (set_contains(set, FIRST_STAND_IN)) {
            spare->ranges.count = 0;
            set_add_set(spare, set);
            set_negate(spare);
            set = set_finish(spare);
        }
        set_add_part(named, set, (Range){LISTED_LIMIT, STRAY_BYTE - 1});
    }
    return set_finish(named);
}

static bool is_affordable(const Tree *tree, CharacterSet named, size_t *count) {
    size_t stand_in_count = *count;
    for (size_t index = 0; index < named.count; index++) {
        Range range = named.ranges[index];
        if (range.first < FIRST_STAND_IN + MOST_STAND_INS && range.last >= FIRST_STAND_IN) {
            return false;
        }
        *count += range.last - range.first + 1;
    }
    size_t open_sets = 0;
    for (size_t index = 0; index < tree->sets.count; index++) {
        open_sets += tree->sets.items[index].unlisted.predicates != 0;
    }
    return *count - stand_in_count <= MOST_NAMED && open_sets <= MOST_MEMBERSHIPS / *count;
}

static bool complete_set(Tree *tree, uint32_t index, const Asked *asked, size_t count,
                         SetBuilder *builder) {
    TreeSet *set = &tree->sets.items[index];
    builder->ranges.count = 0;
    set_add_set(builder, tree_characters(tree, index));
    if (set->unlisted.negated) {
        set_negate(builder);
    }
    for (size_t position = 0; position < count; position++) {
        if (asked[position].answers & set->unlisted.predicates) {
            set_add(builder, asked[position].character);
        }
    }
    if (set->unlisted.negated) {
        set_negate(builder);
    }
    return !builder->failed && tree_store_ranges(tree, set_finish(builder), &set->ranges);
}

static posixre_status complete_sets(Tree *tree, StandIns *stand_ins, Pool *scratch) {
    SetBuilder names = {.pool = scratch};
    SetBuilder builder = {.pool = scratch};
    CharacterSet named = named_characters(tree, &names, &builder);
    stand_ins->has_named = named.count > 0;
    size_t count = stand_ins->count;
    if (!is_affordable(tree, named, &count)) {
        return POSIXRE_ELIMIT;
    }
    Asked *asked = names.failed ? NULL : pool_allocate(scratch, count, sizeof *asked);
    if (!asked) {
        return POSIXRE_ENOMEM;
    }
    Asked *out = asked;
    for (size_t index = 0; index < named.count; index++) {
        for (uint32_t member = named.ranges[index].first; member <= named.ranges[index].last;
             member++) {
            *out++ = (Asked){member, stand_ins->combinations[find_combination(stand_ins, member)]};
        }
    }
    for (uint32_t index = 0; index < stand_ins->count; index++) {
        *out++ = (Asked){FIRST_STAND_IN + index, stand_ins->combinations[index]};
    }
    for (uint32_t set = 0; set < tree->sets.count; set++) {
        if (tree->sets.items[set].unlisted.predicates &&
            !complete_set(tree, set, asked, (size_t)(out - asked), &builder)) {
            return POSIXRE_ENOMEM;
        }
    }
    return POSIXRE_OK;
}

posixre_status stand_ins_add(Tree *tree, const posixre_locale *locale, Orbits cases,
                             const StandIns **result) {
    PredicateMask combinations[MOST_STAND_INS];
    uint32_t count = tree->predicates.count <= MOST_PREDICATES
                         ? list_combinations(tree, locale, combinations)
                         : 0;
    if (count == 0) {
        return POSIXRE_ELIMIT;
    }
    StandIns *stand_ins =
        pool_allocate(tree->pool, sizeof *stand_ins + count * sizeof *combinations, 1);
    if (!stand_ins) {
        return POSIXRE_ENOMEM;
    }
    *stand_ins = (StandIns){locale, cases, tree->predicates.items, (uint32_t)tree->predicates.count,
                            .count = count};
    memcpy(stand_ins->combinations, combinations, count * sizeof *combinations);
    *result = stand_ins;

    Pool scratch = pool_make(&tree->pool->allocator);
    posixre_status status = complete_sets(tree, stand_ins, &scratch);
    pool_clear(&scratch);
    return status;
}

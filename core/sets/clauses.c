/* A walk through the tree keeps a stretch: the few phrases that a match can have had since the last
 * gap. Small lists and choices multiply them. Anything else closes the stretch as a clause.
 *
 * The pattern is also taken as a row of pieces, each a set, a repeat or a choice that no other
 * holds. Those beside a clause make its flanks. Place 2n is just before piece n, and 2n + 1 is
 * inside it. */
#include "sets/clauses.h"

enum {
    MOST_IN_STRETCH = 32,
    LONGEST_FRAGMENT = 16, /* more would hardly be rarer */
    FRAGMENT_OVERLAP = 8, /* of the fragments of a long text, lest the last be too short to serve */
    LARGEST_LIST = 5,
    MOST_UNROLLED = 4,
    DEEPEST_WALK = 40,
    UNSEEN_LETTERS = 64, /* a tally counts so many more, since a few patterns prove little */
    GAP_COUNT = 8, /* a counted gap is longer than this, and holds more characters than the next */
    GAP_WIDTH = 48
};

#define NO_PLACE UINT32_MAX

static const float rare_enough = 1e-6F; /* such a stretch is not worth multiplying */

/* A phrase, as the end of another and a character. Fragment 0 is empty. */
typedef struct Fragment {
    uint32_t before, character, length;
    float chance;
} Fragment;

typedef struct Stretch {
    uint32_t fragments[MOST_IN_STRETCH];
    size_t count;
    Lead lead, passed;   /* up to its start, and up to its end */
    uint32_t start, end; /* places */
} Stretch;

/* A clause of Extractor.listed. */
typedef struct Draft {
    Clause clause;
    float chance;
    uint32_t start, end; /* places */
} Draft;

typedef struct Letters {
    size_t count;
    uint32_t items[LARGEST_LIST + 1];
} Letters;

typedef struct Extractor {
    const Tree *tree;
    Orbits cases;
    const LetterTally *tally;
    Lead *spans;      /* by node: all that it can take */
    uint32_t *sieves; /* by node: its number, plus one; or 0 until it is needed */
    Letters *letters; /* by set */
    ARRAY(Fragment) fragments;
    Indices listed; /* fragments */
    ARRAY(Draft) drafts;
    Indices pieces; /* the nodes of those that the walk has passed */
    size_t closings;
    uint32_t gaps;
    bool is_in_piece, failed;
} Extractor;

static Lead span_of(const Extractor *extractor, const Node *node) {
    const Tree *tree = extractor->tree;
    Lead span = {0};
    if (node->kind == NODE_SET) {
        CharacterSet set = tree_characters(tree, node->value);
        Unlisted unlisted = tree->sets.items[node->value].unlisted;
        for (size_t index = 0; index < set.count && set.ranges[index].first < ASCII_LIMIT;
             index++) {
            ascii_set_add(&span.holds, set.ranges[index].first, set.ranges[index].last);
        }
        span.holds.beyond_ascii = unlisted.predicates || unlisted.negated ||
                                  (set.count && set.ranges[set.count - 1].last >= ASCII_LIMIT);
    }
    for (size_t index = 0; index < node->children.count; index++) {
        lead_widen(&span, &extractor->spans[tree_child(tree, node, index)]);
    }
    span.longest = node->longest;
    return span;
}

static bool is_wide(const AsciiSet *holds) {
    uint64_t rows[2];
    memcpy(rows, holds->rows, sizeof rows);
    return count_bits(rows[0]) + count_bits(rows[1]) > GAP_WIDTH;
}

static bool is_counted_gap(const Node *node, const AsciiSet *holds) {
    return node->kind == NODE_REPEAT &&
           (node->maximum == UNBOUNDED ? node->minimum : node->maximum) > GAP_COUNT &&
           is_wide(holds);
}

static uint32_t place_inside(const Extractor *extractor) {
    return 2 * (uint32_t)extractor->pieces.count + 1;
}

static inline void pass_node(const Extractor *extractor, Lead *passed, uint32_t node) {
    uint32_t longest = saturate((uint64_t)passed->longest + extractor->spans[node].longest);
    lead_widen(passed, &extractor->spans[node]);
    passed->longest = longest;
}

static float chance_of_stretch(const Extractor *extractor, const Stretch *stretch) {
    float chance = 0;
    for (size_t index = 0; index < stretch->count; index++) {
        chance += extractor->fragments.items[stretch->fragments[index]].chance;
    }
    return chance;
}

static void close_stretch(Extractor *extractor, Stretch *stretch) {
    Pool *pool = extractor->tree->pool;
    Draft draft = {{{(uint32_t)extractor->listed.count, (uint32_t)stretch->count},
                    .lead = stretch->lead,
                    .gaps = extractor->gaps},
                   chance_of_stretch(extractor, stretch),
                   stretch->start,
                   stretch->end};
    if (draft.chance < 1) { /* so none is empty */
        for (size_t index = 0; index < stretch->count; index++) {
            extractor->failed |= !ARRAY_PUSH(pool, extractor->listed, stretch->fragments[index]);
        }
        extractor->failed |= !ARRAY_PUSH(pool, extractor->drafts, draft);
    }
    extractor->closings++;
    stretch->fragments[0] = 0;
    stretch->count = 1;
    stretch->lead = stretch->passed;
    stretch->start = stretch->end = place_inside(extractor);
}

/* For a node that has been added to the stretch's phrases. */
static inline void take_node(const Extractor *extractor, Stretch *stretch, uint32_t node) {
    pass_node(extractor, &stretch->passed, node);
    stretch->end = place_inside(extractor);
}

static inline void end_piece(Extractor *extractor, Stretch *stretch, uint32_t node) {
    if (!extractor->is_in_piece) {
        stretch->end = place_inside(extractor) + 1;
        stretch->start =
            stretch->count == 1 && stretch->fragments[0] == 0 ? stretch->end : stretch->start;
        extractor->failed |= !ARRAY_PUSH(extractor->tree->pool, extractor->pieces, node);
    }
}

static void scan_gap(Extractor *extractor, Stretch *stretch, uint32_t node) {
    pass_node(extractor, &stretch->passed, node);
    close_stretch(extractor, stretch);
    extractor->gaps++;
}

static inline uint32_t extend_fragment(Extractor *extractor, uint32_t before, uint32_t character) {
    Fragment fragment = extractor->fragments.items[before];
    fragment = (Fragment){before, character, fragment.length + 1,
                          fragment.chance * chance_of_character(extractor->tally, character)};
    extractor->failed |= !ARRAY_PUSH(extractor->tree->pool, extractor->fragments, fragment);
    return extractor->failed ? 0 : (uint32_t)extractor->fragments.count - 1;
}

static uint32_t end_of_fragment(Extractor *extractor, uint32_t index, uint32_t length) {
    const Fragment *fragments = extractor->fragments.items;
    Fragment end = {fragments[index].before, fragments[index].character, length, 1};
    for (; length > 0; length--, index = fragments[index].before) {
        end.chance *= chance_of_character(extractor->tally, fragments[index].character);
    }
    extractor->failed |= !ARRAY_PUSH(extractor->tree->pool, extractor->fragments, end);
    return extractor->failed ? 0 : (uint32_t)extractor->fragments.count - 1;
}

/* The characters of a small set, without their other cases. Returns 0 for a large one. */
static size_t list_letters(const Extractor *extractor, uint32_t set_index, uint32_t *letters) {
    CharacterSet set = tree_characters(extractor->tree, set_index);
    Unlisted unlisted = extractor->tree->sets.items[set_index].unlisted;
    size_t count = 0;
    for (size_t index = 0; index < set.count && !unlisted.predicates && !unlisted.negated;
         index++) {
        for (uint32_t member = set.ranges[index].first; member <= set.ranges[index].last;
             member++) {
            uint32_t letter = member < ASCII_LIMIT ? member : orbit_least(extractor->cases, member);
            letters[count] = is_ascii_letter(letter) ? letter | 0x20 : letter;
            size_t first = 0;
            while (letters[first] != letters[count]) {
                first++;
            }
            if (first == count && ++count > LARGEST_LIST) {
                return 0;
            }
        }
    }
    return count;
}

static void close_if_full(Extractor *extractor, Stretch *stretch, size_t factor) {
    if (factor > 1 && (stretch->count > larger(MOST_IN_STRETCH / factor, 1) ||
                       chance_of_stretch(extractor, stretch) < rare_enough)) {
        close_stretch(extractor, stretch);
    }
}

static void scan_set(Extractor *extractor, Stretch *stretch, uint32_t node) {
    const Letters *list = &extractor->letters[extractor->tree->nodes.items[node].value];
    size_t count = list->count;
    if (count == 0) {
        scan_gap(extractor, stretch, node);
        return;
    }
    close_if_full(extractor, stretch, count);
    for (size_t index = 0; index < stretch->count; index++) {
        uint32_t fragment = stretch->fragments[index];
        if (extractor->fragments.items[fragment].length == LONGEST_FRAGMENT) {
            bool overlaps = stretch->count == 1;
            close_stretch(extractor, stretch);
            stretch->fragments[0] =
                overlaps ? end_of_fragment(extractor, fragment, FRAGMENT_OVERLAP) : 0;
            stretch->start = NO_PLACE;
        }
    }
    for (size_t index = stretch->count; index-- > 0;) {
        for (size_t letter = count; letter-- > 0;) {
            stretch->fragments[index * count + letter] =
                extend_fragment(extractor, stretch->fragments[index], list->items[letter]);
        }
    }
    stretch->count *= count;
    take_node(extractor, stretch, node);
}

/* The rarest of the drafts from `first` on, but for any with so many gaps before them; or NULL. */
static const Draft *rarest_draft(const Extractor *extractor, size_t first, uint32_t shunned_gaps) {
    const Draft *rarest = NULL;
    for (size_t index = first; index < extractor->drafts.count; index++) {
        const Draft *draft = &extractor->drafts.items[index];
        if (draft->clause.gaps != shunned_gaps && (!rarest || draft->chance < rarest->chance)) {
            rarest = draft;
        }
    }
    return rarest;
}

/* Of a branch's drafts, from `first` on, it keeps two: the rarest, and the rarest that a gap parts
 * from that, or else the same again. Returns how many differ. */
static size_t keep_rarest(Extractor *extractor, size_t first) {
    const Draft *rarest = rarest_draft(extractor, first, UINT32_MAX);
    if (!rarest) {
        return 0;
    }
    const Draft *next = rarest_draft(extractor, first, rarest->clause.gaps);
    Draft kept[] = {*rarest, next ? *next : *rarest};
    extractor->drafts.count = first + 1;
    extractor->drafts.items[first] = kept[0];
    extractor->failed |= !ARRAY_PUSH(extractor->tree->pool, extractor->drafts, kept[1]);
    return next ? 2 : 1;
}

/* Each branch has left a pair of drafts. It merges the one at `first` with the same of each later
 * pair. */
static void merge_drafts(Extractor *extractor, size_t first, uint32_t gaps) {
    Draft merged = extractor->drafts.items[first];
    merged.clause.phrases = (Slice){(uint32_t)extractor->listed.count, 0};
    merged.clause.gaps = gaps;
    merged.chance = 0;
    for (size_t index = first; !extractor->failed && index < extractor->drafts.count; index += 2) {
        Draft draft = extractor->drafts.items[index];
        Slice fragments = draft.clause.phrases;
        extractor->failed =
            !ARRAY_RESERVE(extractor->tree->pool, extractor->listed, fragments.count);
        for (size_t place = 0; !extractor->failed && place < fragments.count; place++) {
            extractor->listed.items[extractor->listed.count++] =
                extractor->listed.items[fragments.start + place];
        }
        merged.clause.phrases.count += fragments.count;
        merged.chance += draft.chance;
        lead_widen(&merged.clause.lead, &draft.clause.lead);
        merged.start = draft.start == merged.start ? merged.start : NO_PLACE;
        merged.end = draft.end == merged.end ? merged.end : NO_PLACE;
    }
    extractor->drafts.items[first] = merged;
}

static void scan_node(Extractor *extractor, Stretch *stretch, uint32_t index, int depth);

/* Each branch goes on from the stretch so far. If all are short and plain, so does what follows.
 * Otherwise a match holds the rarest clause of one of them, and its next rarest. */
static void scan_choice(Extractor *extractor, Stretch *stretch, uint32_t index, int depth) {
    const Node *node = &extractor->tree->nodes.items[index];
    bool optional = node->kind == NODE_REPEAT;
    close_if_full(extractor, stretch, node->children.count + optional);
    size_t first = extractor->drafts.count;
    size_t closings = extractor->closings;
    Stretch all = *stretch;
    all.count = optional ? all.count : 0;
    bool goes_on = true;
    bool required = !optional;
    size_t kept = 0;
    uint32_t gaps = extractor->gaps;
    for (size_t child = 0; child < node->children.count && (goes_on || required); child++) {
        Stretch own = *stretch;
        size_t own_first = extractor->drafts.count;
        extractor->closings = closings;
        scan_node(extractor, &own, tree_child(extractor->tree, node, child), depth + 1);
        goes_on &= extractor->closings == closings && all.count + own.count <= MOST_IN_STRETCH;
        for (size_t fragment = 0; goes_on && fragment < own.count; fragment++) {
            all.fragments[all.count++] = own.fragments[fragment];
        }
        close_stretch(extractor, &own);
        size_t count = keep_rarest(extractor, own_first);
        required &= count > 0;
        kept = larger(kept, count);
    }
    kept = required && !goes_on && !extractor->failed ? kept : 0;
    for (size_t rank = 0; rank < kept; rank++) {
        merge_drafts(extractor, first + rank, rank == 0 ? gaps : extractor->gaps);
    }
    extractor->drafts.count = first + kept;
    extractor->closings = closings;
    if (goes_on) {
        *stretch = all;
        take_node(extractor, stretch, index);
    } else {
        scan_gap(extractor, stretch, index);
    }
}

static void scan_repeat(Extractor *extractor, Stretch *stretch, uint32_t index, int depth) {
    const Tree *tree = extractor->tree;
    const Node *node = &tree->nodes.items[index];
    size_t copies = smaller(node->minimum, tree_is_run(tree, node) ? MOST_UNROLLED : 1);
    Lead before = stretch->passed;
    for (size_t copy = 0; copy < copies; copy++) {
        scan_node(extractor, stretch, tree_child(tree, node, 0), depth + 1);
    }
    if (node->maximum > copies) {
        stretch->passed = before;
        scan_gap(extractor, stretch, index);
    }
}

/* Most of a rule is plain text, which only lengthens one fragment. */
static void scan_sequence(Extractor *extractor, Stretch *stretch, const Node *node, int depth) {
    const Tree *tree = extractor->tree;
    for (size_t place = 0; place < node->children.count; place++) {
        uint32_t index = tree_child(tree, node, place);
        const Node *child = &tree->nodes.items[index];
        uint32_t *fragment = stretch->fragments;
        if (child->kind == NODE_SET && extractor->letters[child->value].count == 1 &&
            stretch->count == 1 &&
            extractor->fragments.items[*fragment].length < LONGEST_FRAGMENT) {
            *fragment =
                extend_fragment(extractor, *fragment, extractor->letters[child->value].items[0]);
            take_node(extractor, stretch, index);
            end_piece(extractor, stretch, index);
        } else {
            scan_node(extractor, stretch, index, depth + 1);
        }
    }
}

static void scan_node(Extractor *extractor, Stretch *stretch, uint32_t index, int depth) {
    const Node *node = &extractor->tree->nodes.items[index];
    bool is_gap = depth == DEEPEST_WALK || node->kind == NODE_REFERENCE || extractor->failed;
    if (!is_gap &&
        (node->kind == NODE_SEQUENCE || node->kind == NODE_GROUP || node->kind == NODE_ASSERTION)) {
        scan_sequence(extractor, stretch, node, depth);
        return;
    }
    bool was_in_piece = extractor->is_in_piece;
    extractor->is_in_piece = true;
    if (is_gap) {
        scan_gap(extractor, stretch, index);
    } else if (node->kind == NODE_SET) {
        scan_set(extractor, stretch, index);
    } else if (node->kind == NODE_CHOICE || (node->minimum == 0 && node->maximum == 1)) {
        scan_choice(extractor, stretch, index, depth);
    } else {
        scan_repeat(extractor, stretch, index, depth);
    }
    extractor->is_in_piece = was_in_piece;
    end_piece(extractor, stretch, index);
}

/* The number of one that passes all that a node can take. */
static uint32_t sieve_for(Clauses *clauses, Extractor *extractor, uint32_t index) {
    const Tree *tree = extractor->tree;
    const Node *node = &tree->nodes.items[index];
    index = tree_is_run(tree, node) ? tree_child(tree, node, 0) : index;
    node = &tree->nodes.items[index];
    uint32_t *known = &extractor->sieves[index];
    if (*known == 0) {
        uint32_t number = NO_SIEVE;
        extractor->failed |=
            node->kind == NODE_SET
                ? !sieve_of_set(clauses->sieves, clauses->pool, tree, node->value, &number)
                : !sieve_of_units(clauses->sieves, clauses->pool, &extractor->spans[index].holds,
                                  &number);
        *known = extractor->failed ? 0 : number + 1;
    }
    return *known ? *known - 1 : NO_SIEVE;
}

/* It stops at a long gap, which nearly any text would pass, and ends with a run that can fail.
 * The caller has reserved its runs. */
static Slice keep_flank(Clauses *clauses, Extractor *extractor, uint32_t place, bool forward) {
    Slice flank = {(uint32_t)clauses->runs.count, 0};
    size_t edge = forward ? place / 2 : ((size_t)place + 1) / 2;
    size_t count = place == NO_PLACE ? 0 : forward ? extractor->pieces.count - edge : edge;
    for (uint32_t index = 0; index < smaller(count, MOST_IN_FLANK); index++) {
        uint32_t node = extractor->pieces.items[forward ? edge + index : edge - 1 - index];
        const Lead *span = &extractor->spans[node];
        size_t fewest = index == 0 && place % 2 ? 0 : extractor->tree->nodes.items[node].shortest;
        if (span->longest >= FLANK_REACH && is_wide(&span->holds)) {
            break;
        }
        uint32_t sieve = sieve_for(clauses, extractor, node);
        if (sieve == NO_SIEVE) {
            break;
        }
        clauses->runs.items[flank.start + index] = flank_run(sieve, fewest, span->longest);
        flank.count = fewest > 0 ? index + 1 : flank.count;
    }
    clauses->runs.count += flank.count;
    return flank;
}

static bool keep_clause(Clauses *clauses, Extractor *extractor, const Draft *draft) {
    Phrases *phrases = &clauses->phrases;
    Slice listed = draft->clause.phrases;
    Clause clause = {{(uint32_t)phrases->list.count, listed.count},
                     .lead = draft->clause.lead,
                     .gaps = draft->clause.gaps};
    for (size_t index = 0; index < listed.count; index++) {
        const Fragment *fragments = extractor->fragments.items;
        const Fragment *fragment = &fragments[extractor->listed.items[listed.start + index]];
        Slice phrase = {(uint32_t)phrases->characters.count, fragment->length};
        if (!ARRAY_RESERVE(clauses->pool, phrases->characters, phrase.count) ||
            !ARRAY_PUSH(clauses->pool, phrases->list, phrase)) {
            return false;
        }
        for (size_t place = phrase.count; place-- > 0; fragment = &fragments[fragment->before]) {
            phrases->characters.items[phrase.start + place] = fragment->character;
        }
        phrases->characters.count += phrase.count;
    }
    if (!ARRAY_RESERVE(clauses->pool, clauses->runs, (size_t)2 * MOST_IN_FLANK)) {
        return false;
    }
    clause.before = keep_flank(clauses, extractor, draft->start, false);
    clause.after = keep_flank(clauses, extractor, draft->end, true);
    return !extractor->failed && ARRAY_PUSH(clauses->pool, clauses->list, clause);
}

static void tally_letters(LetterTally *tally, const Extractor *extractor) {
    const Tree *tree = extractor->tree;
    for (size_t index = 0; index < tree->children.count; index++) {
        const Node *node = &tree->nodes.items[tree->children.items[index]];
        const Letters *letters = node->kind == NODE_SET ? &extractor->letters[node->value] : NULL;
        if (letters && letters->count == 1) {
            tally->counts[tally_slot(letters->items[0])]++;
            tally->total++;
        }
    }
    tally->weight = 1 / (float)(tally->total + UNSEEN_LETTERS);
}

bool clauses_add(Clauses *clauses, const Tree *tree, Orbits cases, Traits *traits) {
    *traits = (Traits){.holds_lf = true, .holds_cr = true};
    if (tree->predicates.count > MOST_PREDICATES) {
        return true;
    }
    Extractor extractor = {tree,
                           cases,
                           &clauses->tally,
                           .spans = pool_allocate(tree->pool, tree->nodes.count, sizeof(Lead)),
                           .sieves = pool_zeroed(tree->pool, tree->nodes.count, sizeof(uint32_t)),
                           .letters = pool_allocate(tree->pool, tree->sets.count, sizeof(Letters))};
    if (!extractor.spans || !extractor.sieves || !extractor.letters ||
        !ARRAY_PUSH(tree->pool, extractor.fragments, (Fragment){.chance = 1})) {
        return false;
    }
    for (uint32_t set = 0; set < tree->sets.count; set++) {
        extractor.letters[set].count = list_letters(&extractor, set, extractor.letters[set].items);
    }
    tally_letters(&clauses->tally, &extractor);
    for (size_t index = 0; index < tree->nodes.count; index++) {
        const Node *node = &tree->nodes.items[index];
        extractor.spans[index] = span_of(&extractor, node);
        traits->has_counted_gap |= is_counted_gap(node, &extractor.spans[index].holds);
    }
    const AsciiSet *holds = &extractor.spans[tree->root].holds;
    traits->holds_lf = ascii_set_has(holds, '\n');
    traits->holds_cr = ascii_set_has(holds, '\r');

    Stretch stretch = {.count = 1};
    scan_node(&extractor, &stretch, tree->root, 0);
    close_stretch(&extractor, &stretch);
    const Draft *rarest = rarest_draft(&extractor, 0, UINT32_MAX);
    float commonest = rarest && rarest->chance < rare_enough ? weak_chance : 1;
    for (size_t index = 0; !extractor.failed && index < extractor.drafts.count; index++) {
        const Draft *draft = &extractor.drafts.items[index];
        extractor.failed = draft->chance <= commonest && !keep_clause(clauses, &extractor, draft);
    }
    return !extractor.failed;
}

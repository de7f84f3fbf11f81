/* One set splits the characters in two. Two such partitions merge, as in a merge sort, into one
 * whose classes are the pairs of their classes that occur. */
#include "analysis/alphabet.h"

enum {
    STRIDE = 8
};

typedef struct PairSlot {
    uint64_t pair; /* plus one, so that 0 is a free slot */
    uint32_t class;
} PairSlot;

typedef struct Partitioner {
    Pool pool;
    const Tree *tree;
    ARRAY(Interval) stack; /* the partitions under way, each ending in a sentinel */
    ARRAY(PairSlot) pairs;
} Partitioner;

static bool push_set(Partitioner *partitioner, CharacterSet set) {
    if (!ARRAY_RESERVE(&partitioner->pool, partitioner->stack, 2 * set.count + 2) ||
        !partitioner->stack.items) {
        return false;
    }
    Interval *out = partitioner->stack.items + partitioner->stack.count;
    if (set.count == 0 || set.ranges[0].first > 0) {
        *out++ = (Interval){0, 0};
    }
    for (size_t index = 0; index < set.count; index++) {
        *out++ = (Interval){set.ranges[index].first, 1};
        *out++ = (Interval){set.ranges[index].last + 1, 0};
    }
    if (out[-1].first != END_OF_TEXT) {
        *out++ = (Interval){END_OF_TEXT, 0};
    }
    partitioner->stack.count = (size_t)(out - partitioner->stack.items);
    return true;
}

/* Replaces the partitions at `base` and `middle` with their merger. Returns its number of classes,
 * or 0 if memory runs out. */
static uint32_t merge(Partitioner *partitioner, size_t base, uint32_t left_classes, size_t middle,
                      uint32_t right_classes) {
    size_t total = partitioner->stack.count - base;
    uint64_t possible = (uint64_t)left_classes * right_classes;
    size_t slots = 4;
    while (slots < possible && slots < 2 * total) {
        slots *= 2;
    }
    if (!ARRAY_RESERVE(&partitioner->pool, partitioner->stack, total) ||
        !ARRAY_RESERVE(&partitioner->pool, partitioner->pairs, slots)) {
        return 0;
    }
    PairSlot *table = memset(partitioner->pairs.items, 0, slots * sizeof *table);
    bool room_for_all = possible <= slots;

    const Interval *left = partitioner->stack.items + base;
    const Interval *right = partitioner->stack.items + middle;
    Interval *merged = partitioner->stack.items + partitioner->stack.count;
    size_t count = 0;
    uint32_t classes = 0;
    for (uint32_t first = 0; first != END_OF_TEXT;) {
        uint64_t pair = (uint64_t)left->class * right_classes + right->class + 1;
        size_t slot = (size_t)(room_for_all ? pair : hash_mix(0, pair) >> 32) & (slots - 1);
        while (UNLIKELY(table[slot].pair != pair)) {
            if (table[slot].pair) {
                slot = (slot + 1) & (slots - 1);
            } else {
                table[slot] = (PairSlot){pair, classes++};
            }
        }
        merged[count++] = (Interval){first, table[slot].class};
        uint32_t left_end = left[1].first;
        uint32_t right_end = right[1].first;
        if (left_end < right_end) {
            first = (++left)->first;
        } else if (right_end < left_end) {
            first = (++right)->first;
        } else {
            first = (++left)->first;
            right++;
        }
    }
    merged[count++] = (Interval){END_OF_TEXT, 0};
    memmove(partitioner->stack.items + base, merged, count * sizeof *merged);
    partitioner->stack.count = base + count;
    return classes;
}

/* The same at one go, for a few sets whose edges are all low: each edge flips its set's bit, and a
 * class is a value that the bits take. Returns 0 if they are not such sets, and UINT32_MAX if
 * memory runs out. */
static uint32_t push_low_partition(Partitioner *partitioner, uint32_t first, uint32_t count) {
    uint64_t flips[PAGE_LENGTH], edges[PAGE_LENGTH / MASK_BITS] = {1};
    flips[0] = 0;
    for (uint32_t set = 0; set < count; set++) {
        CharacterSet members = tree_characters(partitioner->tree, first + set);
        for (size_t index = 0; index < 2 * members.count; index++) {
            Range range = members.ranges[index / 2];
            uint32_t edge = index % 2 ? range.last + 1 : range.first;
            if (edge >= PAGE_LENGTH) {
                if (edge == END_OF_TEXT) {
                    break;
                }
                return 0;
            }
            uint64_t earlier = mask_has(edges[edge / MASK_BITS], edge) ? flips[edge] : 0;
            flips[edge] = earlier ^ UINT64_C(1) << set;
            edges[edge / MASK_BITS] |= UINT64_C(1) << edge % MASK_BITS;
        }
    }
    uint64_t bits = 0, *values = flips; /* there are never more of them than edges passed */
    uint32_t classes = 0;
    bool fits = true;
    for (uint32_t word = 0; word < COUNT_OF(edges); word++) {
        for (; edges[word]; edges[word] &= edges[word] - 1) {
            Interval interval = {word * MASK_BITS + lowest_bit(edges[word]), 0};
            bits ^= flips[interval.first];
            values[classes] = bits; /* so that the search for it ends */
            while (values[interval.class] != bits) {
                interval.class += 1;
            }
            classes += interval.class == classes;
            fits &= ARRAY_PUSH(&partitioner->pool, partitioner->stack, interval);
        }
    }
    return fits && ARRAY_PUSH(&partitioner->pool, partitioner->stack, ((Interval){END_OF_TEXT, 0}))
               ? classes
               : UINT32_MAX;
}

/* Pushes the partition that `count` sets make, and returns a bound on its number of classes. */
static uint32_t push_partition(Partitioner *partitioner, uint32_t first, uint32_t count) {
    if (count <= 1) {
        CharacterSet set =
            count ? tree_characters(partitioner->tree, first) : (CharacterSet){NULL, 0};
        return push_set(partitioner, set) ? 2 : 0;
    }
    uint32_t classes = count <= MASK_BITS ? push_low_partition(partitioner, first, count) : 0;
    if (classes) {
        return classes == UINT32_MAX ? 0 : classes;
    }
    size_t base = partitioner->stack.count;
    uint32_t left = push_partition(partitioner, first, count / 2);
    size_t middle = partitioner->stack.count;
    uint32_t right = left ? push_partition(partitioner, first + count / 2, count - count / 2) : 0;
    return right ? merge(partitioner, base, left, middle, right) : 0;
}

static uint32_t listed_class(const Alphabet *alphabet, uint32_t character) {
    const Interval *interval = alphabet->intervals;
    for (size_t count = alphabet->interval_count; count > 1; count -= count / 2) {
        interval += interval[count / 2].first <= character ? count / 2 : 0;
    }
    return interval->class;
}

uint32_t alphabet_class(const Alphabet *alphabet, uint32_t character) {
    const StandIns *stand_ins = alphabet->stand_ins;
    bool asks = stand_ins && character >= LISTED_LIMIT && character < STRAY_BYTE;
    /* Those that the pattern does not name are listed as if no predicate held. */
    if (asks && stand_ins->has_named && character - FIRST_STAND_IN >= MOST_STAND_INS) {
        asks = listed_class(alphabet, character) == listed_class(alphabet, FIRST_STAND_IN);
    }
    return listed_class(alphabet, asks ? stand_in_for(stand_ins, character) : character);
}

static uint8_t context_of(const Tree *tree, uint32_t character) {
    Context context = 0;
    if (tree->multiline && character == '\n') {
        context = CONTEXT_LINE | (tree->reads_final_lf ? 0 : CONTEXT_LF);
    } else if (tree->contexts & CONTEXT_CR && character == '\r') {
        context = CONTEXT_LINE | CONTEXT_CR;
    } else if (tree->contexts & CONTEXT_WORD &&
               set_contains(tree_characters(tree, tree->word_set), character)) {
        context = CONTEXT_WORD;
    }
    context |= tree->by_lines && context & CONTEXT_LINE ? CONTEXT_EDGE : 0;
    return (uint8_t)(context & tree->contexts);
}

static void describe_classes(Alphabet *alphabet, const Tree *tree) {
    for (const Interval *interval = alphabet->intervals; interval->first != END_OF_TEXT;
         interval++) {
        alphabet->classes[interval->class].example = interval[1].first - 1; /* its highest member */
    }
    for (const Interval *interval = alphabet->intervals; interval->first < PAGE_LENGTH;
         interval++) {
        size_t end = smaller(interval[1].first, PAGE_LENGTH);
        LowClass class = (LowClass)interval->class;
        size_t character = interval->first;
        /* By vector, even past the end: the next interval writes over that. */
        for (; character < end && character + STRIDE <= PAGE_LENGTH; character += STRIDE) {
            for (size_t lane = 0; lane < STRIDE; lane++) {
                alphabet->low_classes[character + lane] = class;
            }
        }
        for (; character < end; character++) {
            alphabet->low_classes[character] = class;
        }
    }
    for (size_t index = 0; index < alphabet->class_count; index++) {
        Class *class = &alphabet->classes[index];
        class->context = context_of(tree, class->example);
        class->beyond_ascii = class->example >= ASCII_LIMIT;
        alphabet->beyond_ascii_count += class->beyond_ascii;
    }
    alphabet->final_class = tree->reads_final_lf ? alphabet->low_classes['\n'] : NO_CLASS;
}

static ClassMask mask_of(const Alphabet *alphabet, CharacterSet set) {
    if (set.count == 1 && set.ranges[0].first == set.ranges[0].last) {
        return (ClassMask)1 << listed_class(alphabet, set.ranges[0].first) % MASK_BITS;
    }
    if (!masks_are_exact(alphabet)) {
        return ~(ClassMask)0;
    }
    ClassMask mask = 0;
    for (uint32_t index = 0; index < alphabet->class_count; index++) {
        mask |= (ClassMask)set_contains(set, alphabet->classes[index].example) << index;
    }
    return mask;
}

static posixre_status classify_code_page(Alphabet *alphabet, Pool *pool, const uint32_t *page) {
    LowClass classes[PAGE_LENGTH];
    for (size_t byte = 0; byte < PAGE_LENGTH; byte++) {
        uint32_t class = page[byte] < PAGE_LENGTH ? alphabet->low_classes[page[byte]]
                                                  : alphabet_class(alphabet, page[byte]);
        if (class != (LowClass) class) {
            return POSIXRE_ESPACE;
        }
        classes[byte] = (LowClass) class;
        /* A page may have a second byte for an ASCII character, as ARMSCII-8 does. */
        if (byte >= ASCII_LIMIT && !alphabet->classes[class].beyond_ascii) {
            alphabet->classes[class].beyond_ascii = true;
            alphabet->beyond_ascii_count++;
        }
    }
    alphabet->code_page_classes = memcmp(classes, alphabet->low_classes, sizeof classes) == 0
                                      ? alphabet->low_classes
                                      : pool_copy(pool, classes, PAGE_LENGTH, sizeof *classes);
    return alphabet->code_page_classes ? POSIXRE_OK : POSIXRE_ENOMEM;
}

/* The three arrays share one block. */
static bool store_partition(Alphabet *alphabet, const Tree *tree, const Partitioner *partitioner,
                            uint32_t classes) {
    size_t count = partitioner->stack.count;
    _Static_assert(sizeof(Interval) == sizeof(ClassMask) && sizeof(Class) == sizeof(ClassMask),
                   "their items are of one size");
    ClassMask *block = pool_allocate(tree->pool, tree->sets.count + count + classes, sizeof *block);
    if (!block) {
        return false;
    }
    alphabet->set_masks = block;
    alphabet->intervals =
        memcpy(block + tree->sets.count, partitioner->stack.items, count * sizeof(Interval));
    alphabet->interval_count = count;
    alphabet->classes = (Class *)(block + tree->sets.count + count);
    alphabet->class_count = classes;
    return true;
}

posixre_status alphabet_build(Alphabet *alphabet, const Tree *tree, const CodeSet *code_set) {
    Pool *pool = tree->pool;
    Partitioner partitioner = {.pool = pool_make(&pool->allocator), .tree = tree};
    /* A lone set is merged with none, which numbers the classes that really occur. */
    uint32_t classes = push_partition(&partitioner, 0, (uint32_t)tree->sets.count);
    if (classes && tree->sets.count <= 1) {
        size_t middle = partitioner.stack.count;
        classes =
            push_partition(&partitioner, 0, 0) ? merge(&partitioner, 0, classes, middle, 2) : 0;
    }
    bool stored = classes && store_partition(alphabet, tree, &partitioner, classes);
    pool_clear(&partitioner.pool);
    if (!stored) {
        return POSIXRE_ENOMEM;
    }

    describe_classes(alphabet, tree);
    for (uint32_t set = 0; set < tree->sets.count; set++) {
        alphabet->set_masks[set] = mask_of(alphabet, tree_characters(tree, set));
    }
    return code_set->page ? classify_code_page(alphabet, pool, code_set->page) : POSIXRE_OK;
}

void alphabet_drop_ranges(const Alphabet *alphabet, Tree *tree) {
    if (masks_are_exact(alphabet)) {
        pool_release(tree->pool, tree->ranges.items);
        pool_release(tree->pool, tree->sets.items);
        tree->ranges.items = NULL;
        tree->sets.items = NULL;
    } else {
        ARRAY_TRIM(tree->pool, tree->ranges);
        ARRAY_TRIM(tree->pool, tree->sets);
    }
}

void alphabet_add_set(const Alphabet *alphabet, const Tree *tree, uint32_t set,
                      SetBuilder *builder) {
    for (uint32_t index = 0; alphabet->stand_ins && index < alphabet->stand_ins->count; index++) {
        if (set_has_class(alphabet, tree, set, listed_class(alphabet, FIRST_STAND_IN + index))) {
            set_add_range(builder, LISTED_LIMIT, STRAY_BYTE - 1);
            break;
        }
    }
    if (!masks_are_exact(alphabet)) {
        set_add_set(builder, tree_characters(tree, set));
        return;
    }
    for (const Interval *interval = alphabet->intervals; interval->first != END_OF_TEXT;
         interval++) {
        if (mask_has(alphabet->set_masks[set], interval->class)) {
            set_add_range(builder, interval->first, interval[1].first - 1);
        }
    }
}

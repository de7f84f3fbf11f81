/* Runs match densely, and an automaton would mispredict a branch at both ends of every word. Here
 * 64 code units become a word of bits at once, and each end is the next 1 or the next 0. The
 * leftmost match starts at the first run that is long enough, and takes as much of it as it may. */
#include "engines/runs.h"

enum {
    FURTHEST_LOOK = 12
};

static bool is_word_edge(const Node *node, Assertion side, Assertion option) {
    return node->kind == NODE_ASSERTION &&
           (node->value == ASSERT_WORD_EDGE || node->value == side || node->value == option);
}

static ClassMask classes_of(const Analysis *analysis, const Node *set_or_run) {
    const Tree *tree = &analysis->tree;
    const Node *set =
        set_or_run->kind == NODE_SET ? set_or_run : tree_child_node(tree, set_or_run, 0);
    return analysis->alphabet.set_masks[set->value];
}

static size_t count_ascii(const Alphabet *alphabet, ClassMask mask) {
    size_t count = 0;
    for (size_t character = 0; character < ASCII_LIMIT; character++) {
        count += mask_has(mask, alphabet->low_classes[character]);
    }
    return count;
}

/* Whether these are one of most of a set's members, and then any number of that set. A rarer head
 * is better left to the prefilter. */
static bool is_headed_run(const Analysis *analysis, const Node *head, const Node *rest) {
    if (head->kind != NODE_SET || !tree_is_run(&analysis->tree, rest) ||
        rest->maximum != UNBOUNDED) {
        return false;
    }
    ClassMask heads = classes_of(analysis, head);
    ClassMask all = classes_of(analysis, rest);
    return !(heads & ~all) &&
           2 * count_ascii(&analysis->alphabet, heads) > count_ascii(&analysis->alphabet, all);
}

Run run_of(const Analysis *analysis) {
    const Tree *tree = &analysis->tree;
    const Alphabet *alphabet = &analysis->alphabet;
    const Node *node = tree_ungrouped(tree, root_node(analysis));
    size_t count = node->kind == NODE_SEQUENCE ? node->children.count : 0;
    Run run = {.whole_words = (count == 3 || count == 4) &&
                              is_word_edge(tree_child_node(tree, node, 0), ASSERT_WORD_START,
                                           ASSERT_NO_WORD_BEFORE) &&
                              is_word_edge(tree_child_node(tree, node, count - 1), ASSERT_WORD_END,
                                           ASSERT_NO_WORD_AFTER)};
    size_t first = run.whole_words && count == 4;
    node =
        run.whole_words && count == 3 ? tree_ungrouped(tree, tree_child_node(tree, node, 1)) : node;
    bool headed = node->kind == NODE_SEQUENCE && node->children.count == 2 + 2 * first;
    const Node *head = headed ? tree_child_node(tree, node, first) : node;
    const Node *body = headed ? tree_child_node(tree, node, first + 1) : node;
    if (!masks_are_exact(alphabet) || has_minimal_repeat(tree) ||
        !(headed ? is_headed_run(analysis, head, body)
                 : tree_is_run(tree, body) || body->kind == NODE_SET)) {
        return run;
    }
    run.mask = classes_of(analysis, body);
    run.heads = classes_of(analysis, head);
    run.scan = ascii_set_of(alphabet, run.mask);
    run.head_scan = ascii_set_of(alphabet, run.heads);
    run.others = ascii_set_of(alphabet, ~run.mask);
    /* Only among word characters is there no edge inside a run. */
    for (ClassMask mask = run.mask; run.whole_words && mask; mask &= mask - 1) {
        if (!(alphabet->classes[lowest_bit(mask)].context & CONTEXT_WORD)) {
            return run;
        }
    }
    run.minimum = node->shortest;
    run.maximum = body->kind == NODE_SET ? 1 : body->maximum;
    return run;
}

/* Looks up the characters that the vectors could not. Each bit of a member's units is set. */
static ALWAYS_INLINE void classify_beyond_as(const Reader *reader, ClassMask mask, uint64_t beyond,
                                             Block *block, posixre_encoding encoding) {
    uint64_t bits = block->bits;
    while (beyond) {
        unsigned offset = lowest_bit(beyond);
        size_t after = block->start + offset;
        uint64_t member = mask_has(mask, read_class_as(reader, &after, encoding));
        uint64_t units = ((UINT64_C(1) << (after - block->start - offset)) - 1) << offset;
        bits |= units & (0 - member);
        beyond &= ~units;
    }
    block->bits = bits;
}

/* Sets the block's bits to its units that are in the set. Returns whether all are ASCII. */
static ALWAYS_INLINE bool classify(const Reader *reader, ClassMask mask, const AsciiSet *scan,
                                   Block *block) {
    const posixre_text *text = &reader->text;
    uint64_t beyond = 0;
    block->bits = reader->kernels->classify[unit_shift(text->encoding)](
        scan, text_slice(text, block->start, block->start).data, block->end - block->start,
        &beyond);
    if (beyond && !scan->beyond_ascii) {
        WITH_ENCODING(text->encoding, , classify_beyond_as, reader, mask, beyond, block);
    }
    return !beyond;
}

/* Classifies the block that begins at `position`, which is before the end. Returns whether to go
 * on. */
static NEVER_INLINE bool load_block(const Reader *reader, RunBlock *ahead, const Run *run,
                                    size_t position) {
    const posixre_text *text = &reader->text;
    Block *block = &ahead->starts;
    /* After a block with no member, there may be many more such. */
    if (position == block->end && position > 0 && ahead->ends == ~UINT64_C(0)) {
        size_t end =
            reader_skip_units(reader, &run->others, position, text->length, text->encoding);
        if (end > position) {
            *block = (Block){position, end, 0};
            ahead->ends = 1;
            return meter_charge(reader->meter, end - position);
        }
    }
    size_t count = smaller(text->length - position, BLOCK_UNITS);
    if (text->encoding == POSIXRE_UTF8 && position + count < text->length) {
        count = utf8_start(text->data, text->length, position + count) - position;
    }
    *block = (Block){position, position + count, 0};
    bool is_ascii = classify(reader, run->mask, &run->scan, block);
    ahead->is_plain = !run->whole_words && (is_ascii || text->encoding != POSIXRE_UTF8);
    ahead->ends = ~block->bits &
                  (block->end == text->length ? UINT64_MAX : UINT64_MAX >> (BLOCK_UNITS - count));
    if (run->heads != run->mask && block->bits) {
        classify(reader, run->heads, &run->head_scan, block);
    }
    /* No match starts just before an end. That passes over most runs that are too short. */
    for (size_t distance = 1; distance < smaller(run->minimum, FURTHEST_LOOK); distance++) {
        block->bits &= ~(ahead->ends >> distance);
    }
    return meter_charge(reader->meter, count);
}

/* The first position from `position` on where a run may start or, with `ends`, where one is over.
 * It stops looking at `limit`. */
static ALWAYS_INLINE size_t next_edge(const Reader *reader, RunBlock *ahead, const Run *run,
                                      size_t position, size_t limit, bool ends) {
    const Block *block = &ahead->starts;
    for (; position < limit; position = block->end) {
        if (UNLIKELY(position - block->start >= block->end - block->start) &&
            !load_block(reader, ahead, run, position)) {
            break;
        }
        /* A block with no start in it may be of any length. */
        uint64_t bits =
            (ends ? ahead->ends : block->bits) >> (position - block->start) % BLOCK_UNITS;
        if (LIKELY(bits)) {
            return smaller(position + lowest_bit(bits), limit);
        }
    }
    return limit;
}

/* Where a run of UTF-8 ends if its characters are counted; `start` if there are too few. */
static NEVER_INLINE size_t count_characters(const posixre_text *text, const Run *run, size_t start,
                                            size_t end) {
    bool endless = run->maximum == UNBOUNDED;
    size_t count = endless ? run->minimum : run->maximum;
    size_t counted = text_advance(text, start, end, &count);
    return count < run->minimum ? start : endless ? end : counted;
}

static ALWAYS_INLINE bool is_whole_word_as(const Reader *reader, size_t start, size_t end,
                                           posixre_encoding encoding) {
    return !(
        (context_before_as(reader, start, encoding) | context_after_as(reader, end, encoding)) &
        CONTEXT_WORD);
}

static NEVER_INLINE bool is_whole_word(const Reader *reader, size_t start, size_t end) {
    WITH_ENCODING(reader->text.encoding, return, is_whole_word_as, reader, start, end);
}

bool runs_find(const Run *run, const Reader *reader, RunBlock *ahead, size_t from,
               posixre_span *spans, size_t span_count) {
    const posixre_text *text = &reader->text;
    bool endless = run->maximum == UNBOUNDED;
    bool counts = text->encoding == POSIXRE_UTF8 && (run->minimum > 1 || !endless);
    size_t most = endless ? SIZE_MAX : (size_t)run->maximum * (counts ? LONGEST_CHARACTER : 1);
    while ((from = next_edge(reader, ahead, run, from, text->length, false)) < text->length) {
        size_t end =
            next_edge(reader, ahead, run, from, from + smaller(text->length - from, most), true);
        size_t taken = counts ? count_characters(text, run, from, end) : end;
        if (taken - from >= run->minimum &&
            (!run->whole_words || is_whole_word(reader, from, taken))) {
            for (size_t group = 0; group < span_count; group++) {
                spans[group] = (posixre_span){from, taken};
            }
            return true;
        }
        from = counts ? text_boundary(text, end) : end;
    }
    return false;
}

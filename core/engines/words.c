#include "engines/words.h"

enum {
    DEEPEST_SPELLING = 256,
    ENDS_OF_LINES = 1 << ASSERT_LINE_END | 1 << ASSERT_TEXT_END | 1 << ASSERT_LAST_LINE_END,
    SHORTEST_SKIP_TO_TAIL = 40 /* where lines allow none, ever more is read between tries */
};

typedef struct WordSpeller {
    const Tree *tree;
    Orbits cases;
    Pool *pool;
    Phrases *phrases;
    size_t first, most; /* of the phrases that it adds */
    Edges *edges;
    uint32_t letters[LONGEST_PHRASE];
} WordSpeller;

/* Whether the node is one character in all of its cases, and nothing else. */
static bool spell_letter(const WordSpeller *speller, const Node *node, uint32_t *letter) {
    const Tree *tree = speller->tree;
    if (node->kind != NODE_SET) {
        return false;
    }
    Unlisted unlisted = tree->sets.items[node->value].unlisted;
    CharacterSet set = tree_characters(tree, node->value);
    if (unlisted.predicates || unlisted.negated || set.count == 0) {
        return false;
    }
    size_t left = 0;
    for (size_t index = 0; index < set.count; index++) {
        left += set.ranges[index].last - set.ranges[index].first + 1;
    }
    uint32_t other = *letter = set.ranges[0].first;
    for (left--; speller->cases.count > 0 && (other = orbit_next(speller->cases, other)) != *letter;
         left--) {
        if (!set_contains(set, other)) {
            return false;
        }
    }
    return left == 0;
}

static Spelt add_word(WordSpeller *speller, size_t length, Edges edges) {
    Phrases *phrases = speller->phrases;
    size_t count = phrases->list.count - speller->first;
    if (length == 0 || count == speller->most ||
        (count > 0 && memcmp(&edges, speller->edges, sizeof edges) != 0)) {
        return SPELT_NO_WORDS;
    }
    Slice word = {(uint32_t)phrases->characters.count, (uint32_t)length};
    if (!ARRAY_RESERVE(speller->pool, phrases->characters, length) ||
        !ARRAY_PUSH(speller->pool, phrases->list, word)) {
        return SPELT_NO_MEMORY;
    }
    memcpy(phrases->characters.items + word.start, speller->letters, length * sizeof(uint32_t));
    phrases->characters.count += length;
    *speller->edges = edges;
    return SPELT_WORDS;
}

static bool add_to_edge(uint16_t *edge, const Node *node) {
    bool is_edge = node->kind == NODE_ASSERTION && node->value < ASSERT_MEMBER;
    *edge |= (uint16_t)(is_edge ? 1U << node->value : 0);
    return is_edge;
}

/* Adds the words that begin with so many letters and end with the node. Factoring leaves a choice
 * of words in just this form, with every fork at the end of a sequence. */
static Spelt spell_rest(WordSpeller *speller, const Node *node, size_t length, Edges edges,
                        int depth) {
    const Tree *tree = speller->tree;
    node = tree_ungrouped(tree, node);
    size_t count = node->children.count;
    if (depth == DEEPEST_SPELLING) {
        return SPELT_NO_WORDS;
    }
    if (node->kind == NODE_CHOICE || (node->kind == NODE_REPEAT && node->maximum == 1)) {
        bool optional = node->kind == NODE_REPEAT && node->minimum == 0;
        Spelt spelt = optional ? add_word(speller, length, edges) : SPELT_WORDS;
        for (size_t index = 0; spelt == SPELT_WORDS && index < count; index++) {
            spelt =
                spell_rest(speller, tree_child_node(tree, node, index), length, edges, depth + 1);
        }
        return spelt;
    }
    if (node->kind != NODE_SEQUENCE) {
        bool ends =
            add_to_edge(&edges.after, node) ||
            (length < LONGEST_PHRASE && spell_letter(speller, node, &speller->letters[length++]));
        return ends ? add_word(speller, length, edges) : SPELT_NO_WORDS;
    }
    while (count > 0 && add_to_edge(&edges.after, tree_child_node(tree, node, count - 1))) {
        count--;
    }
    for (size_t index = 0; index + 1 < count; index++) {
        const Node *child = tree_child_node(tree, node, index);
        if ((length > 0 || !add_to_edge(&edges.before, child)) &&
            (length == LONGEST_PHRASE ||
             !spell_letter(speller, child, &speller->letters[length++]))) {
            return SPELT_NO_WORDS;
        }
    }
    return count == 0 ? add_word(speller, length, edges)
                      : spell_rest(speller, tree_child_node(tree, node, count - 1), length, edges,
                                   depth + 1);
}

Spelt words_spell(const Tree *tree, Orbits cases, size_t most, Pool *pool, Phrases *phrases,
                  Edges *edges) {
    const Node *root = &tree->nodes.items[tree->root];
    if (root->longest > LONGEST_PHRASE || tree->predicates.count > MOST_PREDICATES ||
        !is_plain(root)) {
        return SPELT_NO_WORDS;
    }
    WordSpeller speller = {tree, cases, pool, phrases, phrases->list.count, most, edges, {0}};
    size_t characters = phrases->characters.count;
    Spelt spelt = spell_rest(&speller, root, 0, (Edges){0, 0}, 0);
    if (spelt != SPELT_WORDS) {
        phrases->list.count = speller.first;
        phrases->characters.count = characters;
    }
    return spelt;
}

/* Moves on to the last few characters of the line, and gives how far to read from there. It gives 0
 * if the line is too short for that to pay. */
static size_t skip_to_tail(const Reader *reader, PhraseLookup *lookup, size_t limit) {
    const posixre_text *text = &reader->text;
    size_t start = lookup->position;
    if (start + 1 < limit && text_peek(text, start) == '\r' && text_peek(text, start + 1) == '\n') {
        return start + 1;
    }
    AsciiSet line = ascii_set_of_a_line(true);
    size_t end =
        text_boundary(text, reader_skip_units(reader, &line, start + 1, limit, text->encoding));
    size_t tail = text_retreat(text, end, start, lookup->dictionary->longest);
    if (tail < start + SHORTEST_SKIP_TO_TAIL) {
        return 0;
    }
    lookup->position = tail;
    lookup->entry = 0;
    reader->meter->steps += tail - start;
    meter_discount_scan(reader->meter, tail - start);
    return end;
}

INLINE_IN_ONE_FILE bool words_next(const WordList *words, const Reader *reader,
                                   PhraseLookup *lookup, size_t limit) {
    if (!(words->edges.after & ENDS_OF_LINES) || !reader->liberties->line_tails) {
        return lookup_next(lookup, limit);
    }
    for (size_t stretch = 0; lookup->position < limit && !reader->meter->failure;) {
        size_t pause = skip_to_tail(reader, lookup, limit);
        if (pause == 0) {
            stretch = smaller(2 * stretch + SHORTEST_SKIP_TO_TAIL, POLL_INTERVAL);
            pause = lookup->position + smaller(limit - lookup->position, stretch);
        } else if (pause > lookup->position + 1) {
            stretch = 0;
        }
        while (lookup_next(lookup, pause)) {
            if (edge_holds(reader, words->edges.after, lookup->position)) {
                return true;
            }
        }
    }
    return false;
}

/* The longest word that ends at the lookup's place, if it has at least `least` characters. */
static ALWAYS_INLINE const Entry *word_ending_at(const WordList *words, const Reader *reader,
                                                 const PhraseLookup *lookup, size_t floor,
                                                 size_t least, posixre_span *match) {
    const Entry *word = longest_whole(&words->dictionary, lookup->entry);
    if (!word || word->length < least ||
        !edge_holds(reader, words->edges.after, lookup->position)) {
        return NULL;
    }
    for (; word && word->length >= least; word = shorter_whole(&words->dictionary, word)) {
        size_t start = text_retreat(&reader->text, lookup->position, floor, word->length);
        if (edge_holds(reader, words->edges.before, start)) {
            *match = (posixre_span){start, lookup->position};
            return word;
        }
        reader->meter->steps += word->length;
    }
    return NULL;
}

uint32_t words_find(const WordList *words, const Reader *reader, size_t from, size_t last_start,
                    posixre_span *match) {
    const Dictionary *dictionary = &words->dictionary;
    const posixre_text *text = &reader->text;
    PhraseLookup lookup =
        lookup_begin(dictionary, &reader->analysis->code_set, text, from, reader->meter);
    size_t limit = smaller(last_start, text->length);
    limit += smaller(text->length - limit, most_units(text, dictionary->longest));
    const Entry *best = NULL;
    while (!best && words_next(words, reader, &lookup, limit)) {
        best = word_ending_at(words, reader, &lookup, from, 1, match);
    }
    if (!best) {
        return NO_PHRASE;
    }
    /* A better match starts no later, so it is under way already. */
    const Entry *entries = dictionary->entries.items;
    for (size_t reach = best->length; lookup.position < text->length;) {
        const Entry *entry = &entries[lookup.entry];
        if (entry->length == reach && entry[0].children == entry[1].children) {
            break;
        }
        lookup_step(&lookup);
        if (entries[lookup.entry].length < ++reach) {
            break;
        }
        const Entry *better = word_ending_at(words, reader, &lookup, from, reach, match);
        best = better ? better : best;
        reach = better ? better->length : reach;
    }
    return best->phrase;
}

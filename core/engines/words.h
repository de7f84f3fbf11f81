/* A list of plain words, which serves a bar of them and a set of them alike. The DFA of many
 * thousands would outgrow its cache, but their dictionary is complete from the start. A search
 * reads at most one word's length past its match, so successive matches take linear time. */
#ifndef POSIXRE_ENGINES_WORDS_H
#define POSIXRE_ENGINES_WORDS_H

#include "engines/dictionary/dictionary.h"
#include "engines/reader.h"

enum {
    FEWEST_FOR_WORD_LIST = 8, /* fewer have a good prefilter */
    MANY_WORDS = 200          /* the DFA of fewer fits its cache, and is quicker at their edges */
};

/* What must hold at each end of a word. Bit n is for Assertion n. */
typedef struct Edges {
    uint16_t before, after;
} Edges;

static inline bool has_edges(Edges edges) {
    return edges.before | edges.after;
}

typedef struct WordList {
    Dictionary dictionary; /* it has no entries if there is no list */
    Edges edges;
} WordList;

typedef enum Spelt {
    SPELT_NO_WORDS, /* the tree matches other things, or its words have different edges */
    SPELT_WORDS,
    SPELT_NO_MEMORY
} Spelt;

/* Adds the tree's words, if there are at most `most`, and else adds nothing. `cases` are the
 * locale's if the pattern ignores case, and else empty. */
INTERNAL Spelt words_spell(const Tree *tree, Orbits cases, size_t most, Pool *pool,
                           Phrases *phrases, Edges *edges);

static inline bool has_words(const WordList *words) {
    return words->dictionary.entries.count > 0;
}

/* The reader in these needs an alphabet only for the edges. */

static inline bool edge_holds(const Reader *reader, unsigned assertions, size_t position) {
    while (assertions && reader_satisfies(reader, (Assertion)lowest_bit(assertions), position)) {
        assertions &= assertions - 1;
    }
    return !assertions;
}

/* As lookup_next. But if the words must end a line, it stops only where one does, and reads only
 * the tail of a long line. */
INTERNAL bool words_next(const WordList *words, const Reader *reader, PhraseLookup *lookup,
                         size_t limit);

/* The first phrase that has the leftmost-longest match, or NO_PHRASE. It may give up once no match
 * can start by `last_start`. */
INTERNAL uint32_t words_find(const WordList *words, const Reader *reader, size_t from,
                             size_t last_start, posixre_span *match);

#endif

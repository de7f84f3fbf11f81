/* Finding where any of many short strings end in a text, by Aho and Corasick's automaton.
 *
 * Its states are the entries of a trie, numbered by length. A text spends most of its time in the
 * shortest, so those have a row with a step for every symbol. The others list only their children,
 * and take a few words each, whatever the alphabet. */
#ifndef POSIXRE_ENGINES_DICTIONARY_DICTIONARY_H
#define POSIXRE_ENGINES_DICTIONARY_DICTIONARY_H

#include "base/meter.h"
#include "syntax/tree.h"
#include "text/code_set.h"

#define NO_PHRASE UINT32_MAX

enum {
    LONGEST_PHRASE = 255
};

/* The strings to look for, which are known by their indices. */
typedef struct Phrases {
    Indices characters;
    ARRAY(Slice) list;
} Phrases;

/* Which characters are taken as one. */
typedef struct Folding {
    Orbits cases;
    bool ascii; /* the two cases of an ASCII letter, even if the orbits keep them apart */
} Folding;

/* A beginning of some phrase. Entry 0 is the empty one, and also stands for none. */
typedef struct Entry {
    unsigned symbol : 24; /* its last */
    unsigned length : 8;
    uint32_t children; /* the first; they end where the next entry's begin */
    uint32_t fallback; /* the longest proper suffix that is an entry too */
    uint32_t whole;    /* the longest suffix, itself included, that is a whole phrase */
    uint32_t phrase;   /* the first that is spelt like it, or NO_PHRASE */
} Entry;

/* What a byte of UTF-8 gives, and where the steps for the next byte begin: 0 between characters. */
typedef struct ByteStep {
    uint32_t symbol, page;
} ByteStep;

typedef struct Dictionary {
    ARRAY(Entry) entries;
    uint32_t *next_alike; /* by phrase: the next that is spelt the same, or NO_PHRASE */
    uint32_t phrase_count, longest;

    /* A character's symbol is symbols[pages[character / 256] + character % 256], and is 0 if no
     * phrase has it. The last page has none. */
    Indices pages, symbols;
    uint32_t symbol_count;

    /* These find the symbols of UTF-8 with no branch. There are none if a phrase has a stray byte,
     * or if they would be too many. */
    ARRAY(ByteStep) byte_steps;
    uint32_t widest; /* of the phrases' characters, in bytes */

    uint32_t *rows;
    uint32_t row_count;
} Dictionary;

/* There is a phrase, and each has from 1 to LONGEST_PHRASE characters. If memory runs out, it
 * returns false, and keeps none. */
INTERNAL bool dictionary_build(Dictionary *dictionary, Pool *pool, const Phrases *phrases,
                               Folding folding);
INTERNAL void dictionary_release(Dictionary *dictionary, Pool *pool);

/* A place in a text, and the longest entry that ends there. */
typedef struct PhraseLookup {
    const Dictionary *dictionary;
    const posixre_text *text;
    const CodeSet *code_set;
    Meter *meter;
    size_t position;
    uint32_t entry;
} PhraseLookup;

/* The text is resolved. */
static inline PhraseLookup lookup_begin(const Dictionary *dictionary, const CodeSet *code_set,
                                        const posixre_text *text, size_t start, Meter *meter) {
    return (PhraseLookup){dictionary, text, code_set, meter, start, 0};
}

/* Reads on until a phrase ends, and returns whether one did. It stops at `limit`, or on failure. */
INTERNAL bool lookup_next(PhraseLookup *lookup, size_t limit);

/* Reads one character, of which there is one. */
INTERNAL void lookup_step(PhraseLookup *lookup);

/* These go through the whole phrases that end at a place, from the longest, and then give NULL. */
static inline const Entry *longest_whole(const Dictionary *dictionary, uint32_t entry) {
    uint32_t whole = dictionary->entries.items[entry].whole;
    return whole ? &dictionary->entries.items[whole] : NULL;
}

static inline const Entry *shorter_whole(const Dictionary *dictionary, const Entry *entry) {
    return longest_whole(dictionary, entry->fallback);
}

#endif

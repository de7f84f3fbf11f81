/* Finding which of many short strings occur in a text, by Aho and Corasick's automaton.
 *
 * It takes a few words for each character of the strings, whatever the alphabet. Most edges lead to
 * the very next entry, which is near in memory, and the rest, at most one for each string, are in a
 * hash table. A scan takes time linear in the text, plus the number of different strings found.
 */
#ifndef POSIXRE_ENGINES_DICTIONARY_H
#define POSIXRE_ENGINES_DICTIONARY_H

#include "base/meter.h"
#include "text/character_set.h"
#include "text/code_set.h"

enum {
    LONGEST_ENTRY = 64
};

/* A beginning of some string. Entry 0 is the empty one, and also stands for none. */
typedef struct Entry {
    uint32_t parent;
    unsigned character : 31;
    unsigned branches : 1; /* whether any of its edges is in the table */
    uint32_t fallback;     /* the longest proper suffix that is an entry too */
    uint32_t word;         /* the longest suffix, itself included, that is a whole string */
    uint32_t owners;       /* if it is one, the first of its Owners, plus one */
} Entry;

typedef struct Owner {
    uint32_t value;
    uint32_t next; /* plus one */
} Owner;

/* All zeros but for the first three fields is an empty one. */
typedef struct Dictionary {
    Pool *pool;
    bool folds; /* ASCII letters, and each of these orbits, are taken as one character */
    Orbits cases;
    ARRAY(Entry) entries;
    ARRAY(Owner) owners;
    uint32_t *edges; /* open addressing; holds the entries, by their parent and character */
    size_t edge_slots, edge_count;
    uint32_t from_start[ASCII_LIMIT];
} Dictionary;

/* Both return false if memory runs out. A string has from 1 to LONGEST_ENTRY characters, and
 * `value` is what a scan gives for it. */
INTERNAL bool dictionary_add(Dictionary *dictionary, const uint32_t *characters, size_t length,
                             uint32_t value);
INTERNAL bool dictionary_finish(Dictionary *dictionary);

/* The entry that is this one with a character added, or 0. The dictionary is not empty. */
INTERNAL uint32_t dictionary_extend(const Dictionary *dictionary, uint32_t entry,
                                    uint32_t character);

/* What a scan changes. All zeros but for the pool is ready for use. */
typedef struct Findings {
    Pool *pool;
    uint32_t *seen; /* by entry: the latest scan that found it */
    uint32_t scan;
    ARRAY(size_t) values; /* a value comes once for each of its strings that was found */
} Findings;

/* The text is resolved. Returns false on failure, which the meter holds. */
INTERNAL bool dictionary_scan(const Dictionary *dictionary, const CodeSet *code_set,
                              const posixre_text *text, size_t start, Meter *meter,
                              Findings *findings);

#endif

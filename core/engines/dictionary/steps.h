/* Going from entry to entry, which both building and looking up do. */
#ifndef POSIXRE_ENGINES_DICTIONARY_STEPS_H
#define POSIXRE_ENGINES_DICTIONARY_STEPS_H

#include "engines/dictionary/dictionary.h"

/* A step in a row is where the next entry's row begins. If that entry has none, or ends a phrase,
 * it is the entry's number with this bit. */
#define LEAVES_ROWS 0x80000000U

enum {
    SYMBOL_PAGE = 256,
    FEW_CHILDREN = 8 /* more are sorted */
};

/* The symbols that stand for no phrase's character. Only a ByteStep gives the last two. */
enum {
    SYMBOL_OTHER,
    SYMBOL_UNFINISHED, /* it stays at the entry */
    SYMBOL_INVALID,    /* it leaves the rows */
    FIRST_SYMBOL
};

static ALWAYS_INLINE uint32_t symbol_of(const Dictionary *dictionary, uint32_t character) {
    const uint32_t *symbols = dictionary->symbols.items;
    if (character < SYMBOL_PAGE) {
        return symbols[character];
    }
    size_t page = character / SYMBOL_PAGE;
    return page < dictionary->pages.count
               ? symbols[dictionary->pages.items[page] + character % SYMBOL_PAGE]
               : 0;
}

static ALWAYS_INLINE uint32_t child_of(const Entry *entries, uint32_t parent, uint32_t symbol) {
    uint32_t first = entries[parent].children;
    uint32_t end = entries[parent + 1].children;
    while (end - first > FEW_CHILDREN) {
        uint32_t middle = first + (end - first) / 2;
        *(entries[middle].symbol > symbol ? &end : &first) = middle;
    }
    while (first < end && entries[first].symbol != symbol) {
        first++;
    }
    return first < end ? first : 0;
}

static ALWAYS_INLINE uint32_t step_to(const Dictionary *dictionary, uint32_t entry) {
    return entry < dictionary->row_count && !dictionary->entries.items[entry].whole
               ? entry * dictionary->symbol_count
               : entry | LEAVES_ROWS;
}

static ALWAYS_INLINE uint32_t entry_of(const Dictionary *dictionary, uint32_t step) {
    return step & LEAVES_ROWS ? step & ~LEAVES_ROWS : step / dictionary->symbol_count;
}

/* The step to the longest entry that is a suffix of this one with a symbol added. */
static ALWAYS_INLINE uint32_t step_from(const Dictionary *dictionary, uint32_t entry,
                                        uint32_t symbol) {
    const Entry *entries = dictionary->entries.items;
    for (; entry >= dictionary->row_count; entry = entries[entry].fallback) {
        uint32_t child = symbol ? child_of(entries, entry, symbol) : 0;
        if (child || !symbol) {
            return child | LEAVES_ROWS;
        }
    }
    return dictionary->rows[entry * dictionary->symbol_count + symbol];
}

#endif

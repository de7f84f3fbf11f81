/* The tables of a compiled glibc locale, where no function gives what they hold.
 *
 * Classes, case maps and the places that ranges go by are each a trie of three levels, whose layout
 * is that of the locale files and has stood since glibc 2.2. */
#ifndef POSIXRE_TEXT_GLIBC_TABLES_H
#define POSIXRE_TEXT_GLIBC_TABLES_H

#include "text/locale.h"

#define NO_PLACE UINT32_MAX

/* Links count bytes from the trie's start, and 0 is none. */
typedef struct Trie {
    uint32_t top_shift, top_count;
    uint32_t middle_shift, middle_mask;
    uint32_t leaf_mask;
    uint32_t top[];
} Trie;

/* The collating elements of several characters. */
typedef struct ElementTable {
    const uint32_t *slots; /* pairs of a hash, which is 0 in a free one, and an offset in `data` */
    uint32_t slot_count;
    const uint8_t *data;
} ElementTable;

static inline const uint32_t *trie_follow(const Trie *trie, uint32_t link) {
    return link ? (const uint32_t *)trie + link / sizeof(uint32_t) : NULL;
}

static inline const uint32_t *trie_middle(const Trie *trie, uint32_t character) {
    uint32_t index = character >> trie->top_shift;
    return index < trie->top_count ? trie_follow(trie, trie->top[index]) : NULL;
}

static inline const uint32_t *trie_leaf(const Trie *trie, uint32_t character) {
    const uint32_t *middle = trie_middle(trie, character);
    return middle ? trie_follow(trie, middle[character >> trie->middle_shift & trie->middle_mask])
                  : NULL;
}

/* The first character from this one on of which the trie may say something; else STRAY_BYTE. */
static inline uint32_t trie_skip(const Trie *trie, uint32_t character) {
    while (character < STRAY_BYTE && !trie_leaf(trie, character)) {
        uint32_t shift = trie_middle(trie, character) ? trie->middle_shift : trie->top_shift;
        character = ((character >> shift) + 1) << shift;
    }
    return (uint32_t)smaller(character, STRAY_BYTE);
}

static inline uint32_t place_of_character(const Trie *places, uint32_t character) {
    const uint32_t *leaf = trie_leaf(places, character);
    return leaf ? leaf[character & places->leaf_mask] : NO_PLACE;
}

/* An entry is a name and a spelling, each counted by a byte; and then, in whole words, a place
 * among bytes, a count, that many characters, and a place among characters. Returns the address of
 * the count, or NULL for a free slot. */
static inline const uint32_t *element_at(const ElementTable *table, size_t slot) {
    if (!table->slots[2 * slot]) {
        return NULL;
    }
    size_t offset = table->slots[2 * slot + 1];
    offset += 1U + table->data[offset];
    offset += 1U + table->data[offset];
    return (const uint32_t *)(const void *)table->data + (offset + 3) / 4 + 1;
}

static inline uint32_t place_of_element(const ElementTable *table, const Element *element) {
    for (size_t slot = 0; slot < table->slot_count; slot++) {
        const uint32_t *words = element_at(table, slot);
        if (words && words[0] == element->length &&
            memcmp(words + 1, element->characters, element->length * sizeof *words) == 0) {
            return words[1 + element->length];
        }
    }
    return NO_PLACE;
}

#endif

#include "engines/dictionary.h"

static ALWAYS_INLINE uint32_t fold(const Dictionary *dictionary, uint32_t character) {
    if (!dictionary->folds) {
        return character;
    }
    uint32_t least =
        character < ASCII_LIMIT ? character : orbit_least(dictionary->cases, character);
    return least - 'A' < 26 ? least | 0x20 : least;
}

/* The slot that holds this edge, or else the free one where it belongs. */
static ALWAYS_INLINE uint32_t *edge_slot(const Dictionary *dictionary, uint32_t parent,
                                         uint32_t character) {
    for (size_t place = (size_t)(hash_mix(parent, character) >> 32);; place++) {
        uint32_t *slot = &dictionary->edges[place & (dictionary->edge_slots - 1)];
        const Entry *entry = &dictionary->entries.items[*slot];
        if (!*slot || (entry->parent == parent && entry->character == character)) {
            return slot;
        }
    }
}

static ALWAYS_INLINE uint32_t child_of(const Dictionary *dictionary, uint32_t parent,
                                       uint32_t character) {
    const Entry *entry = &dictionary->entries.items[parent];
    if (parent + 1 < dictionary->entries.count && entry[1].character == character &&
        entry[1].parent == parent) {
        return parent + 1;
    }
    return entry->branches ? *edge_slot(dictionary, parent, character) : 0;
}

static bool grow_edges(Dictionary *dictionary) {
    size_t slots = larger(dictionary->edge_slots * 2, 256);
    uint32_t *edges = pool_zeroed(dictionary->pool, slots, sizeof *edges);
    if (!edges) {
        return false;
    }
    pool_release(dictionary->pool, dictionary->edges);
    dictionary->edges = edges;
    dictionary->edge_slots = slots;
    for (uint32_t index = 1; index < dictionary->entries.count; index++) {
        const Entry *entry = &dictionary->entries.items[index];
        if (entry->parent + 1 != index) {
            *edge_slot(dictionary, entry->parent, entry->character) = index;
        }
    }
    return true;
}

bool dictionary_add(Dictionary *dictionary, const uint32_t *characters, size_t length,
                    uint32_t value) {
    Pool *pool = dictionary->pool;
    if ((dictionary->entries.count == 0 && !ARRAY_PUSH(pool, dictionary->entries, (Entry){0})) ||
        !ARRAY_RESERVE(pool, dictionary->entries, length) ||
        !ARRAY_RESERVE(pool, dictionary->owners, 1) ||
        (4 * (dictionary->edge_count + 1) > dictionary->edge_slots && !grow_edges(dictionary))) {
        return false;
    }
    uint32_t entry = 0;
    for (size_t index = 0; index < length; index++) {
        uint32_t character = fold(dictionary, characters[index]);
        uint32_t child = child_of(dictionary, entry, character);
        if (!child) {
            child = (uint32_t)dictionary->entries.count++;
            dictionary->entries.items[child] =
                (Entry){.parent = entry, .character = character & INT32_MAX};
            if (child != entry + 1) {
                *edge_slot(dictionary, entry, character) = child;
                dictionary->entries.items[entry].branches = true;
                dictionary->edge_count++;
            }
        }
        entry = child;
    }
    uint32_t *owners = &dictionary->entries.items[entry].owners;
    dictionary->owners.items[dictionary->owners.count++] = (Owner){value, *owners};
    *owners = (uint32_t)dictionary->owners.count;
    return true;
}

/* The longest entry that is a suffix of this one with a character added. */
static ALWAYS_INLINE uint32_t next_entry(const Dictionary *dictionary, uint32_t entry,
                                         uint32_t character) {
    for (; entry; entry = dictionary->entries.items[entry].fallback) {
        uint32_t next = child_of(dictionary, entry, character);
        if (next) {
            return next;
        }
    }
    return character < ASCII_LIMIT ? dictionary->from_start[character]
                                   : child_of(dictionary, 0, character);
}

INLINE_IN_ONE_FILE uint32_t dictionary_extend(const Dictionary *dictionary, uint32_t entry,
                                              uint32_t character) {
    character = fold(dictionary, character);
    return entry ? child_of(dictionary, entry, character) : next_entry(dictionary, 0, character);
}

/* A fallback is shorter than its entry, so the entries are taken by length. */
bool dictionary_finish(Dictionary *dictionary) {
    Entry *entries = dictionary->entries.items;
    size_t count = dictionary->entries.count;
    uint32_t *later = pool_allocate(dictionary->pool, count, sizeof *later); /* the next as long */
    if (!later) {
        return false;
    }
    uint32_t by_length[LONGEST_ENTRY + 1] = {0};
    for (uint32_t index = 1; index < count; index++) {
        uint32_t length = entries[index].word =
            entries[entries[index].parent].word + 1; /* for now */
        later[index] = by_length[length];
        by_length[length] = index;
    }
    for (uint32_t character = 0; count > 0 && character < ASCII_LIMIT; character++) {
        dictionary->from_start[character] = child_of(dictionary, 0, character);
    }
    for (size_t length = 1; length <= LONGEST_ENTRY; length++) {
        for (uint32_t index = by_length[length]; index; index = later[index]) {
            Entry *entry = &entries[index];
            entry->fallback = length == 1 ? 0
                                          : next_entry(dictionary, entries[entry->parent].fallback,
                                                       entry->character);
            entry->word = entry->owners ? index : entries[entry->fallback].word;
        }
    }
    pool_release(dictionary->pool, later);
    return true;
}

/* Notes the strings that end here. The suffixes of one that has been seen have been seen too. */
static NEVER_INLINE bool note_words(const Dictionary *dictionary, uint32_t word,
                                    Findings *findings) {
    const Entry *entries = dictionary->entries.items;
    for (; word && findings->seen[word] != findings->scan;
         word = entries[entries[word].fallback].word) {
        findings->seen[word] = findings->scan;
        for (uint32_t owner = entries[word].owners; owner;
             owner = dictionary->owners.items[owner - 1].next) {
            if (!ARRAY_PUSH(findings->pool, findings->values,
                            dictionary->owners.items[owner - 1].value)) {
                return false;
            }
        }
    }
    return true;
}

static ALWAYS_INLINE bool scan_for_words_as(const Dictionary *dictionary, const uint32_t *page,
                                            const posixre_text *text, size_t position, Meter *meter,
                                            Findings *findings, posixre_encoding encoding) {
    uint32_t entry = 0;
    while (position < text->length) {
        size_t start = position;
        for (size_t pause = position + smaller(text->length - position, POLL_INTERVAL);
             position < pause;) {
            uint32_t character = text_read_as(text, &position, encoding);
            character = encoding == POSIXRE_LATIN1 && page ? page[character] : character;
            entry = next_entry(dictionary, entry, fold(dictionary, character));
            uint32_t word = dictionary->entries.items[entry].word;
            if (word && !note_words(dictionary, word, findings)) {
                return meter_fail(meter, POSIXRE_ENOMEM);
            }
        }
        if (!meter_charge(meter, position - start)) {
            return false;
        }
    }
    return true;
}

bool dictionary_scan(const Dictionary *dictionary, const CodeSet *code_set,
                     const posixre_text *text, size_t start, Meter *meter, Findings *findings) {
    size_t count = dictionary->entries.count;
    findings->values.count = 0;
    if (count == 0) {
        return true;
    }
    if (!findings->seen &&
        !(findings->seen = pool_zeroed(findings->pool, count, sizeof(uint32_t)))) {
        return meter_fail(meter, POSIXRE_ENOMEM);
    }
    if (++findings->scan == 0) {
        memset(findings->seen, 0, count * sizeof(uint32_t));
        findings->scan = 1;
    }
    const uint32_t *page = text->encoding == POSIXRE_BYTES ? code_set->page : NULL;
    WITH_ENCODING(text->encoding, return, scan_for_words_as, dictionary, page, text, start, meter,
                  findings);
}

/* Making the trie, its fallbacks and its rows. */
#include <stdlib.h>

#include "engines/dictionary/steps.h"

enum {
    NO_SYMBOLS = SYMBOL_PAGE, /* the page of zeros, which comes after the first characters' */
    ROW_WORDS = 1 << 19,      /* in all: more would not stay in the processor's cache */
    MOST_BYTE_PAGES = 512,
    PHRASES_AHEAD = 48 /* so many are on their way from memory */
};

/* A phrase that is longer than an entry which begins it. */
typedef struct Passer {
    uint32_t phrase;
    unsigned symbol : 24; /* its next */
    unsigned goes_on : 1; /* after that */
} Passer;

typedef struct TrieBuilder {
    Dictionary *dictionary;
    Pool *pool;
    const Phrases *phrases;
    Folding folding;
    size_t characters;       /* of all the phrases, which bounds the entries */
    uint32_t *ordered;       /* the symbols of one entry's children */
    uint32_t *child;         /* by symbol: the latest entry that ends with it */
    Passer *passers, *dealt; /* of the entries of one length, in their order; and of the next */
    size_t taken, dealt_count;
} TrieBuilder;

static bool add_symbol_page(TrieBuilder *trie) {
    Indices *symbols = &trie->dictionary->symbols;
    if (!ARRAY_RESERVE(trie->pool, *symbols, SYMBOL_PAGE)) {
        return false;
    }
    memset(symbols->items + symbols->count, 0, SYMBOL_PAGE * sizeof(uint32_t));
    symbols->count += SYMBOL_PAGE;
    return true;
}

/* Gives the newest symbol to a character, and to all that are taken as one with it. */
static bool give_symbol(TrieBuilder *trie, uint32_t character) {
    Dictionary *dictionary = trie->dictionary;
    Indices *pages = &dictionary->pages;
    size_t page = character / SYMBOL_PAGE;
    if (symbol_of(dictionary, character)) {
        return true;
    }
    while (pages->count <= page + 1) {
        uint32_t place = pages->count ? NO_SYMBOLS : 0;
        if (!ARRAY_PUSH(trie->pool, *pages, place)) {
            return false;
        }
    }
    if (pages->items[page] == NO_SYMBOLS) {
        pages->items[page] = (uint32_t)dictionary->symbols.count;
        if (!add_symbol_page(trie)) {
            return false;
        }
    }
    dictionary->symbols.items[pages->items[page] + character % SYMBOL_PAGE] =
        dictionary->symbol_count - 1;
    return give_symbol(trie, orbit_next(trie->folding.cases, character)) &&
           (!trie->folding.ascii || !is_ascii_letter(character) ||
            give_symbol(trie, character ^ 0x20));
}

static bool number_symbols(TrieBuilder *trie) {
    Dictionary *dictionary = trie->dictionary;
    const Phrases *phrases = trie->phrases;
    bool fits = true;
    while (fits && dictionary->symbols.count <= NO_SYMBOLS) {
        fits = add_symbol_page(trie);
    }
    dictionary->symbol_count = FIRST_SYMBOL;
    for (size_t index = 0; fits && index < phrases->list.count; index++) {
        Slice phrase = phrases->list.items[index];
        trie->characters += phrase.count;
        dictionary->longest = (uint32_t)larger(dictionary->longest, phrase.count);
        for (size_t place = phrase.start; fits && place < phrase.start + phrase.count; place++) {
            if (!symbol_of(dictionary, phrases->characters.items[place])) {
                dictionary->symbol_count++;
                fits = give_symbol(trie, phrases->characters.items[place]);
            }
        }
    }
    return fits;
}

/* Only a continuation is valid within a character. */
static bool add_byte_page(Dictionary *dictionary, Pool *pool) {
    if (!ARRAY_RESERVE(pool, dictionary->byte_steps, SYMBOL_PAGE)) {
        return false;
    }
    bool is_first = dictionary->byte_steps.count == 0;
    for (uint32_t byte = 0; byte < SYMBOL_PAGE; byte++) {
        bool is_valid = is_first || is_continuation((uint8_t)byte);
        dictionary->byte_steps.items[dictionary->byte_steps.count++] =
            (ByteStep){is_valid ? SYMBOL_OTHER : SYMBOL_INVALID, 0};
    }
    return true;
}

static bool add_byte_steps(Dictionary *dictionary, Pool *pool, uint32_t character) {
    uint8_t bytes[LONGEST_CHARACTER];
    size_t length = utf8_write(character, bytes);
    if (text_read(&(posixre_text){bytes, length, POSIXRE_UTF8}, &(size_t){0}) != character) {
        return true; /* no UTF-8 has it */
    }
    dictionary->widest = (uint32_t)larger(dictionary->widest, length);
    size_t place = bytes[0];
    for (size_t index = 1; index < length; index++) {
        if (!dictionary->byte_steps.items[place].page) {
            dictionary->byte_steps.items[place] =
                (ByteStep){SYMBOL_UNFINISHED, (uint32_t)dictionary->byte_steps.count};
            if (!add_byte_page(dictionary, pool)) {
                return false;
            }
        }
        place = dictionary->byte_steps.items[place].page + bytes[index];
    }
    dictionary->byte_steps.items[place].symbol = symbol_of(dictionary, character);
    return true;
}

static bool spell_symbols(Dictionary *dictionary, Pool *pool) {
    bool fits = add_byte_page(dictionary, pool);
    for (uint32_t character = 0; fits && character / SYMBOL_PAGE < dictionary->pages.count;
         character++) {
        if (dictionary->pages.items[character / SYMBOL_PAGE] == NO_SYMBOLS) {
            character += SYMBOL_PAGE - 1;
        } else if (symbol_of(dictionary, character)) {
            if (character >= STRAY_BYTE ||
                dictionary->byte_steps.count / SYMBOL_PAGE > MOST_BYTE_PAGES) {
                dictionary->byte_steps.count = 0;
                break;
            }
            fits = add_byte_steps(dictionary, pool, character);
        }
    }
    ARRAY_TRIM(pool, dictionary->byte_steps);
    return fits;
}

/* In a loop of its own, so that the reads from all over the phrases need not wait for each other.
 */
static void begin_length(TrieBuilder *trie, size_t length) {
    Passer *passers = trie->dealt;
    const Phrases *phrases = trie->phrases;
    const Passer *end = passers + trie->dealt_count;
    for (Passer *passer = passers; passer < end; passer++) {
        if (end - passer > PHRASES_AHEAD) {
            PREFETCH(&phrases->list.items[passer[PHRASES_AHEAD].phrase]);
            PREFETCH(
                &phrases->characters
                     .items[phrases->list.items[passer[PHRASES_AHEAD / 2].phrase].start + length]);
        }
        Slice phrase = phrases->list.items[passer->phrase];
        uint32_t character = phrases->characters.items[phrase.start + length];
        passer->symbol = symbol_of(trie->dictionary, character) & 0xFFFFFF;
        passer->goes_on = phrase.count > length + 1;
    }
    trie->dealt = trie->passers;
    trie->passers = passers;
    trie->dealt_count = trie->taken = 0;
}

static int compare_symbols(const void *left, const void *right) {
    return (int)*(const uint32_t *)left - (int)*(const uint32_t *)right;
}

static void add_children(TrieBuilder *trie, uint32_t parent, const Passer *passers, size_t count) {
    Dictionary *dictionary = trie->dictionary;
    uint32_t first = (uint32_t)dictionary->entries.count;
    Entry *entries = dictionary->entries.items;
    size_t symbols = 0;
    for (const Passer *passer = passers; passer < passers + count; passer++) {
        if (trie->child[passer->symbol] < first) {
            trie->child[passer->symbol] = first;
            trie->ordered[symbols++] = passer->symbol;
        }
    }
    if (symbols > FEW_CHILDREN) {
        qsort(trie->ordered, symbols, sizeof *trie->ordered, compare_symbols);
    }
    for (size_t index = 0; index < symbols; index++) {
        trie->child[trie->ordered[index]] = (uint32_t)dictionary->entries.count;
        entries[dictionary->entries.count++] =
            (Entry){trie->ordered[index] & 0xFFFFFF, (entries[parent].length + 1U) & 0xFF,
                    .phrase = NO_PHRASE};
    }
    entries[parent].children = first;
}

/* Deals out an entry's passers among its children, in their order. Until the trie is grown, an
 * entry's `fallback` is how many it has, and its `children` is a place in `dealt`. */
static void deal_passers(TrieBuilder *trie, uint32_t parent) {
    Dictionary *dictionary = trie->dictionary;
    Entry *entries = dictionary->entries.items;
    const Passer *passers = trie->passers + trie->taken;
    size_t count = entries[parent].fallback;
    trie->taken += count;
    entries[parent].fallback = 0;
    add_children(trie, parent, passers, count);
    for (const Passer *passer = passers; passer < passers + count; passer++) {
        entries[trie->child[passer->symbol]].fallback += passer->goes_on;
    }
    for (size_t child = entries[parent].children; child < dictionary->entries.count; child++) {
        entries[child].children = (uint32_t)(trie->dealt_count += entries[child].fallback);
    }
    for (const Passer *passer = passers + count; passer > passers;) {
        Entry *child = &entries[trie->child[(--passer)->symbol]];
        if (passer->goes_on) {
            trie->dealt[--child->children] = *passer;
        } else {
            dictionary->next_alike[passer->phrase] = child->phrase;
            child->phrase = passer->phrase;
        }
    }
}

static bool grow_trie(TrieBuilder *trie) {
    Dictionary *dictionary = trie->dictionary;
    size_t count = trie->dealt_count = trie->phrases->list.count;
    dictionary->next_alike = pool_allocate(trie->pool, count, sizeof(uint32_t));
    trie->child = pool_zeroed(trie->pool, dictionary->symbol_count, 2 * sizeof(uint32_t));
    trie->passers = pool_allocate(trie->pool, count, sizeof(Passer));
    trie->dealt = pool_allocate(trie->pool, count, sizeof(Passer));
    Entry root = {.fallback = (uint32_t)count, .phrase = NO_PHRASE};
    if (!dictionary->next_alike || !trie->child || !trie->passers || !trie->dealt ||
        trie->characters + 2 >= LEAVES_ROWS ||
        !ARRAY_RESERVE(trie->pool, dictionary->entries, trie->characters + 2) ||
        !ARRAY_PUSH(trie->pool, dictionary->entries, root)) {
        return false;
    }
    trie->ordered = trie->child + dictionary->symbol_count;
    for (uint32_t phrase = 0; phrase < count; phrase++) {
        trie->dealt[phrase] = (Passer){.phrase = phrase};
    }
    for (uint32_t entry = 0, length = 0; entry < dictionary->entries.count; entry++) {
        if (dictionary->entries.items[entry].length == length) {
            begin_length(trie, length++);
        }
        deal_passers(trie, entry);
    }
    /* One more, which says where the last one's children end. */
    count = dictionary->entries.count++;
    dictionary->entries.items[count] = (Entry){.children = (uint32_t)count};
    ARRAY_TRIM(trie->pool, dictionary->entries);
    return true;
}

/* A fallback is shorter than its entry, so all that it needs is ready by its turn. */
static bool link_entries(Dictionary *dictionary, Pool *pool) {
    Entry *entries = dictionary->entries.items;
    size_t count = dictionary->entries.count - 1;
    size_t width = dictionary->symbol_count;
    dictionary->row_count = (uint32_t)smaller(count, larger(ROW_WORDS / width, 1));
    dictionary->rows = pool_allocate(pool, dictionary->row_count * width, sizeof(uint32_t));
    if (!dictionary->rows) {
        return false;
    }
    memset(dictionary->rows, 0, width * sizeof(uint32_t));
    dictionary->rows[SYMBOL_INVALID] = LEAVES_ROWS;
    for (uint32_t parent = 0; parent < count; parent++) {
        uint32_t *row = parent < dictionary->row_count ? dictionary->rows + parent * width : NULL;
        uint32_t fallback = entries[parent].fallback;
        if (row && parent > 0) {
            memcpy(row, dictionary->rows + fallback * width, width * sizeof *row);
            row[SYMBOL_UNFINISHED] = (uint32_t)(parent * width);
        }
        for (uint32_t index = entries[parent].children; index < entries[parent + 1].children;
             index++) {
            Entry *child = &entries[index];
            child->fallback = entry_of(dictionary, step_from(dictionary, fallback, child->symbol));
            child->whole = child->phrase != NO_PHRASE ? index : entries[child->fallback].whole;
            if (row) {
                row[child->symbol] = step_to(dictionary, index);
            }
        }
    }
    return true;
}

bool dictionary_build(Dictionary *dictionary, Pool *pool, const Phrases *phrases, Folding folding) {
    *dictionary = (Dictionary){.phrase_count = (uint32_t)phrases->list.count};
    TrieBuilder trie = {dictionary, pool, phrases, .folding = folding};
    bool built = number_symbols(&trie) && spell_symbols(dictionary, pool) && grow_trie(&trie);
    pool_release(pool, trie.child);
    pool_release(pool, trie.passers);
    pool_release(pool, trie.dealt);
    if (!built || !link_entries(dictionary, pool)) {
        dictionary_release(dictionary, pool);
        return false;
    }
    return true;
}

void dictionary_release(Dictionary *dictionary, Pool *pool) {
    pool_release(pool, dictionary->entries.items);
    pool_release(pool, dictionary->next_alike);
    pool_release(pool, dictionary->pages.items);
    pool_release(pool, dictionary->symbols.items);
    pool_release(pool, dictionary->byte_steps.items);
    pool_release(pool, dictionary->rows);
    *dictionary = (Dictionary){0};
}

#include "engines/dictionary.h"

#include <stdlib.h>

/* A step in a row is where the next entry's row begins. If that entry has none, or ends a phrase,
 * it is the entry's number with this bit. */
#define LEAVES_ROWS 0x80000000U

enum {
    SYMBOL_PAGE = 256,
    NO_SYMBOLS = SYMBOL_PAGE, /* the page of zeros, which comes after the first characters' */
    ROW_WORDS = 1 << 19,      /* in all: more would not stay in the processor's cache */
    FEW_CHILDREN = 8,         /* more are sorted */
    SPARSE_STEP_COST = 14,
    LANES = 4,
    QUIET_STRETCH = 384, /* after so much with no stop, the lanes are likely to pay */
    LONGEST_LANE = 2048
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

/* Building. */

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
    while (pages->count <= page) {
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
    dictionary->symbol_count = 1;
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

/* In a loop of its own, so that the reads from all over the phrases need not wait for each other.
 */
static void begin_length(TrieBuilder *trie, size_t length) {
    Passer *passers = trie->dealt;
    const Phrases *phrases = trie->phrases;
    for (Passer *passer = passers; passer < passers + trie->dealt_count; passer++) {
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
    for (uint32_t parent = 0; parent < count; parent++) {
        uint32_t *row = parent < dictionary->row_count ? dictionary->rows + parent * width : NULL;
        uint32_t fallback = entries[parent].fallback;
        if (row && parent > 0) {
            memcpy(row, dictionary->rows + fallback * width, width * sizeof *row);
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
    *dictionary = (Dictionary){0};
    TrieBuilder trie = {dictionary, pool, phrases, .folding = folding};
    bool built = number_symbols(&trie) && grow_trie(&trie);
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
    pool_release(pool, dictionary->rows);
    *dictionary = (Dictionary){0};
}

/* Looking up. */

static ALWAYS_INLINE uint32_t read_symbol_as(const PhraseLookup *lookup, size_t *position,
                                             posixre_encoding encoding) {
    uint32_t character = text_read_as(lookup->text, position, encoding);
    if (encoding == POSIXRE_LATIN1 && UNLIKELY(lookup->code_page)) {
        return symbol_of(lookup->dictionary, lookup->code_page[character]);
    }
    return symbol_of(lookup->dictionary, character);
}

/* Each step waits for the last, but no entry depends on more than the longest phrase. So lanes that
 * overlap by that much can read at once, in the time of one. They only pass over text in which the
 * rows are never left. Returns whether all did; if not, the first one's progress is kept. */
static ALWAYS_INLINE bool pass_in_lanes_as(const PhraseLookup *lookup, size_t *position,
                                           uint32_t *step, size_t width,
                                           posixre_encoding encoding) {
    const Dictionary *dictionary = lookup->dictionary;
    posixre_encoding unit_form = encoding == POSIXRE_UTF8 ? POSIXRE_LATIN1 : encoding;
    uint32_t steps[LANES] = {*step};
    for (size_t end = *position + width + dictionary->longest; *position < end; ++*position) {
        uint32_t all_steps = 0;
        uint32_t all_units = 0;
        *step = steps[0];
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            uint32_t unit = unit_at(lookup->text->data, *position + lane * width, unit_form);
            all_units |= unit;
            all_steps |= steps[lane] =
                (dictionary->rows + symbol_of(dictionary, unit))[steps[lane]];
        }
        if (all_steps & LEAVES_ROWS || (encoding == POSIXRE_UTF8 && all_units >= ASCII_LIMIT)) {
            return false;
        }
    }
    *position += (LANES - 1) * width;
    *step = steps[LANES - 1];
    return true;
}

static ALWAYS_INLINE uint32_t follow_rows_as(const PhraseLookup *lookup, size_t *position,
                                             uint32_t step, size_t limit,
                                             posixre_encoding encoding) {
    const uint32_t *rows = lookup->dictionary->rows;
    while (!(step & LEAVES_ROWS) && *position < limit) { /* the hot loop */
        step = (rows + read_symbol_as(lookup, position, encoding))[step];
    }
    return step;
}

/* Goes on from a quiet stretch, in ever wider lanes, for as long as they meet nothing. */
static ALWAYS_INLINE uint32_t pass_quiet_text_as(PhraseLookup *lookup, uint32_t step, size_t limit,
                                                 posixre_encoding encoding) {
    size_t position = lookup->position;
    size_t longest = lookup->dictionary->longest;
    for (size_t width = QUIET_STRETCH / LANES + longest; position + longest + QUIET_STRETCH < limit;
         width = smaller(2 * width, LONGEST_LANE)) {
        width = smaller(width, (limit - position - longest) / LANES);
        if (!pass_in_lanes_as(lookup, &position, &step, width, encoding)) {
            break;
        }
        lookup->meter->discount += LANES * width;
    }
    lookup->position = position;
    return step;
}

static NEVER_INLINE uint32_t pass_quiet_text(PhraseLookup *lookup, uint32_t step, size_t limit) {
    WITH_ENCODING(lookup->text->encoding, return, pass_quiet_text_as, lookup, step, limit);
}

static ALWAYS_INLINE bool lookup_next_as(PhraseLookup *lookup, size_t limit,
                                         posixre_encoding encoding) {
    const Dictionary *dictionary = lookup->dictionary;
    size_t position = lookup->position;
    uint32_t entry = lookup->entry;
    bool found = false;
    while (!found && position < limit) {
        size_t start = position;
        size_t pause = position + smaller(limit - position, POLL_INTERVAL);
        size_t sparse_steps = 0;
        do {
            uint32_t step =
                step_from(dictionary, entry, read_symbol_as(lookup, &position, encoding));
            step = follow_rows_as(lookup, &position, step, smaller(position + QUIET_STRETCH, pause),
                                  encoding);
            if (UNLIKELY(!(step & LEAVES_ROWS) && position < pause)) {
                lookup->position = position;
                step = lookup->code_page ? step : pass_quiet_text(lookup, step, pause);
                position = lookup->position;
                step = follow_rows_as(lookup, &position, step,
                                      smaller(position + LANES * LONGEST_LANE, pause), encoding);
            }
            entry = entry_of(dictionary, step);
            found = dictionary->entries.items[entry].whole;
            sparse_steps++;
        } while (!found && position < pause);
        /* Its rows are more scattered than a DFA's, and so take half as long again. */
        if (!meter_charge(lookup->meter,
                          (position - start) * 3 / 2 + SPARSE_STEP_COST * sparse_steps)) {
            return false;
        }
    }
    lookup->position = position;
    lookup->entry = entry;
    return found;
}

bool lookup_next(PhraseLookup *lookup, size_t limit) {
    WITH_ENCODING(lookup->text->encoding, return, lookup_next_as, lookup, limit);
}

INLINE_IN_ONE_FILE void lookup_step(PhraseLookup *lookup) {
    const Dictionary *dictionary = lookup->dictionary;
    uint32_t character = text_read(lookup->text, &lookup->position);
    character = lookup->code_page ? lookup->code_page[character] : character;
    lookup->entry = entry_of(
        dictionary, step_from(dictionary, lookup->entry, symbol_of(dictionary, character)));
    lookup->meter->steps += SPARSE_STEP_COST;
}

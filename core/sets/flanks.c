#include "sets/flanks.h"

enum {
    FLANK_STEP_COST = 2,
    ASCII_WORDS = ASCII_LIMIT / 32,
    SHARED_BITS = 64,
    SIEVE_SIZE = sizeof(Sieve) / sizeof(uint32_t)
};

static ALWAYS_INLINE size_t sieve_word(uint32_t character) {
    return character < ASCII_LIMIT ? character / 32 : ASCII_WORDS + character % SHARED_BITS / 32;
}

static Sieve passing_all_others(Sieve sieve) {
    sieve.words[ASCII_WORDS] = sieve.words[ASCII_WORDS + 1] = UINT32_MAX;
    sieve.others = (Range){ASCII_LIMIT, UINT32_MAX};
    sieve.has_gaps = true;
    return sieve;
}

Sieve sieve_of_set(const Tree *tree, uint32_t set) {
    CharacterSet characters = tree_characters(tree, set);
    Sieve sieve = {0};
    for (size_t index = 0; index < characters.count; index++) {
        Range range = characters.ranges[index];
        if (range.last >= ASCII_LIMIT) {
            sieve.has_gaps = sieve.others.last > 0;
            sieve.others = (Range){sieve.has_gaps ? sieve.others.first : range.first, range.last};
        }
        size_t last = smaller(range.last, larger(range.first, ASCII_LIMIT) + SHARED_BITS);
        for (uint32_t first = range.first; first <= last; first = (first | 31) + 1) {
            size_t spare = (first | 31) - smaller(first | 31, last);
            sieve.words[sieve_word(first)] |= UINT32_MAX << first % 32 & UINT32_MAX >> spare;
        }
    }
    Unlisted unlisted = tree->sets.items[set].unlisted;
    return unlisted.predicates || unlisted.negated ? passing_all_others(sieve) : sieve;
}

Sieve sieve_of_units(const AsciiSet *units) {
    Sieve sieve = {0};
    for (uint32_t row = 0; row < sizeof units->rows; row++) {
        for (unsigned bits = units->rows[row]; bits; bits &= bits - 1) {
            uint32_t character = 16 * lowest_bit(bits) + row;
            sieve.words[character / 32] |= 1U << character % 32;
        }
    }
    return units->beyond_ascii ? passing_all_others(sieve) : sieve;
}

bool sieve_number(Shelf *sieves, Pool *pool, const Sieve *sieve, uint32_t *number) {
    uint32_t place = NO_SIEVE * SIEVE_SIZE;
    bool fits =
        sieves->record_count == NO_SIEVE || shelf_put(sieves, pool, sieve, sizeof *sieve, &place);
    *number = place / SIEVE_SIZE;
    return fits;
}

/* One side of a place in a text. Distances are in characters, and count from there. */
typedef struct Side {
    const Reader *reader;
    bool forward;
    bool is_cut_short;     /* it has been read as far as it can be counted */
    bool is_in_doubt;      /* a sieve has passed a character that its set may lack */
    size_t position, read; /* so many characters lie between the place and there */
    uint32_t *characters;
} Side;

/* Returns false if there is no more to read. */
static ALWAYS_INLINE bool read_side(Side *side, posixre_encoding encoding) {
    const posixre_text *text = &side->reader->text;
    if (side->position == (side->forward ? text->length : 0)) {
        return false;
    }
    if (side->read == FLANK_REACH) {
        side->is_cut_short = true;
        return false;
    }
    size_t start =
        side->forward ? side->position : text_previous_as(text, side->position, encoding);
    size_t end = start;
    uint32_t character = text_read_as(text, &end, encoding);
    if (encoding == POSIXRE_LATIN1 && text->encoding == POSIXRE_BYTES) {
        character = side->reader->analysis->code_set.page[character];
    }
    side->characters[side->read++] = character;
    side->position = side->forward ? end : start;
    return true;
}

/* Whether the sieve passes the character at a distance. All the nearer ones have been read. */
static ALWAYS_INLINE bool holds_at(Side *side, const Sieve *sieve, size_t distance,
                                   posixre_encoding encoding) {
    if (distance == side->read && !read_side(side, encoding)) {
        return false;
    }
    uint32_t character = side->characters[distance];
    bool holds = sieve->words[sieve_word(character)] >> character % 32 & 1;
    if (character >= ASCII_LIMIT && holds) {
        holds = character >= sieve->others.first && character <= sieve->others.last;
        side->is_in_doubt |= holds && sieve->has_gaps;
    }
    return holds;
}

/* Sets the `count` bits above each that is set. */
static ALWAYS_INLINE uint64_t smear(uint64_t bits, size_t count) {
    for (size_t done = 0; done < count; done += done + 1) {
        bits |= bits << smaller(done + 1, count - done);
    }
    return bits;
}

/* Has a bit for each distance at which the row can end. */
static ALWAYS_INLINE uint64_t row_ends_as(Row row, Side *side, posixre_encoding encoding) {
    const Sieve *sieves = (const Sieve *)row.sieves->words.items;
    uint64_t ends = 1;
    size_t steps = 0;
    for (const FlankRun *run = row.runs; ends && run < row.runs + row.count; run++) {
        size_t fewest = *run >> 8 & UINT8_MAX;
        size_t most = *run & UINT8_MAX;
        uint64_t begins = ends;
        size_t furthest = highest_bit(begins) + most;
        /* Each turn reads a stretch of what the run holds. */
        for (ends = 0; begins;) {
            size_t start = lowest_bit(begins);
            size_t end = start;
            while (end < furthest && holds_at(side, &sieves[*run >> 16], end, encoding)) {
                end++;
            }
            uint64_t within = UINT64_MAX >> (FLANK_REACH - end);
            ends |= smear(begins << fewest, most - fewest) & within;
            begins &= ~within;
            steps += end - start + 1;
        }
    }
    side->reader->meter->steps += FLANK_STEP_COST * steps;
    return ends;
}

INLINE_IN_ONE_FILE bool flank_passes(Row flank, const Reader *reader, size_t position,
                                     bool forward) {
    uint32_t characters[FLANK_REACH];
    Side side = {reader, forward, .position = position, .characters = characters};
    uint64_t ends = 0;
    WITH_ENCODING(reader->text.encoding, ends =, row_ends_as, flank, &side);
    return ends || side.is_cut_short;
}

bool stencil_add(Indices *runs, Shelf *sieves, Pool *pool, const Tree *tree) {
    const Node *root = &tree->nodes.items[tree->root];
    if (root->kind != NODE_SEQUENCE || has_minimal_repeat(tree) || root->shortest == 0 ||
        root->longest > FLANK_REACH) {
        return true;
    }
    size_t first = runs->count;
    for (size_t index = 0; index < root->children.count; index++) {
        const Node *node = tree_child_node(tree, root, index);
        const Node *leaf = tree_is_run(tree, node) ? tree_child_node(tree, node, 0) : node;
        uint32_t number = NO_SIEVE;
        bool fits = ARRAY_RESERVE(pool, *runs, 1);
        if (fits && leaf->kind == NODE_SET) {
            Sieve sieve = sieve_of_set(tree, leaf->value);
            fits = sieve_number(sieves, pool, &sieve, &number);
        }
        if (!fits || number == NO_SIEVE) {
            runs->count = first;
            return fits;
        }
        runs->items[runs->count++] = flank_run(number, node->shortest, node->longest);
    }
    return true;
}

static ALWAYS_INLINE Outcome stencil_find_as(Row stencil, const Reader *reader, posixre_span starts,
                                             posixre_span *match, posixre_encoding encoding) {
    const posixre_text *text = &reader->text;
    uint32_t characters[FLANK_REACH];
    for (size_t start = text_boundary(text, starts.start);
         start <= smaller(starts.end, text->length) && meter_charge(reader->meter, 1);
         start = text_next(text, start)) {
        Side side = {reader, true, .position = start, .characters = characters};
        uint64_t ends = row_ends_as(stencil, &side, encoding);
        if (ends) {
            *match = (posixre_span){
                start, text_advance(text, start, text->length, &(size_t){highest_bit(ends)})};
            return side.is_in_doubt ? OUTCOME_UNSURE : OUTCOME_YES;
        }
    }
    return OUTCOME_NO;
}

Outcome stencil_find(Row stencil, const Reader *reader, posixre_span starts, posixre_span *match) {
    WITH_ENCODING(reader->text.encoding, return, stencil_find_as, stencil, reader, starts, match);
}

#include "sets/flanks.h"

enum {
    FLANK_STEP_COST = 2,
    ASCII_WORDS = ASCII_LIMIT / 32,
    SHARED_BITS = 64
};

static ALWAYS_INLINE size_t sieve_word(uint32_t character) {
    return character < ASCII_LIMIT ? character / 32 : ASCII_WORDS + character % SHARED_BITS / 32;
}

Sieve sieve_of_set(const Tree *tree, uint32_t set) {
    CharacterSet characters = tree_characters(tree, set);
    Unlisted unlisted = tree->sets.items[set].unlisted;
    uint32_t shared = unlisted.predicates || unlisted.negated ? UINT32_MAX : 0;
    Sieve sieve = {{[ASCII_WORDS] = shared, shared}};
    for (size_t index = 0; index < characters.count; index++) {
        Range range = characters.ranges[index];
        size_t last = smaller(range.last, larger(range.first, ASCII_LIMIT) + SHARED_BITS);
        for (uint32_t first = range.first; first <= last; first = (first | 31) + 1) {
            size_t spare = (first | 31) - smaller(first | 31, last);
            sieve.words[sieve_word(first)] |= UINT32_MAX << first % 32 & UINT32_MAX >> spare;
        }
    }
    return sieve;
}

bool sieve_number(Shelf *sieves, Pool *pool, const Sieve *sieve, uint32_t *number) {
    uint32_t place = NO_SIEVE * SIEVE_WORDS;
    bool fits =
        sieves->record_count == NO_SIEVE || shelf_put(sieves, pool, sieve, sizeof *sieve, &place);
    *number = place / SIEVE_WORDS;
    return fits;
}

static ALWAYS_INLINE const uint32_t *sieve_of_run(Row row, FlankRun run) {
    return row.sieves->words.items + (size_t)(run >> 16) * SIEVE_WORDS;
}

static ALWAYS_INLINE bool sieve_has(const uint32_t *sieve, uint32_t character) {
    return sieve[sieve_word(character)] >> character % 32 & 1;
}

/* One side of a phrase. Distances are in characters, and count from there. */
typedef struct Side {
    const posixre_text *text;
    const uint32_t *code_page;
    bool forward;
    bool is_unsure;        /* it has been read as far as it can be counted */
    size_t position, read; /* so many characters lie between the phrase and there */
    uint32_t *characters;
} Side;

static ALWAYS_INLINE bool holds_at(Side *side, const uint32_t *sieve, size_t distance,
                                   posixre_encoding encoding) {
    while (side->read <= distance) {
        if (side->position == (side->forward ? side->text->length : 0)) {
            return false;
        }
        if (side->read == FLANK_REACH) {
            side->is_unsure = true;
            return false;
        }
        size_t start =
            side->forward ? side->position : text_previous_as(side->text, side->position, encoding);
        size_t end = start;
        uint32_t character = text_read_as(side->text, &end, encoding);
        side->characters[side->read++] =
            encoding == POSIXRE_LATIN1 && side->code_page ? side->code_page[character] : character;
        side->position = side->forward ? end : start;
    }
    return sieve_has(sieve, side->characters[distance]);
}

/* Of the distances at which a run may begin, only the bounds are kept. */
static ALWAYS_INLINE bool flank_passes_as(Row flank, Side side, Meter *meter,
                                          posixre_encoding encoding) {
    posixre_span begins = {0, 0};
    for (const FlankRun *run = flank.runs; run < flank.runs + flank.count; run++) {
        const uint32_t *sieve = sieve_of_run(flank, *run);
        size_t fewest = *run >> 8 & UINT8_MAX;
        size_t furthest = begins.end + (*run & UINT8_MAX);
        posixre_span ends = {POSIXRE_UNSET, 0};
        /* Each turn reads a stretch of what the run holds. */
        for (size_t start = begins.start, end = start; start <= begins.end; start = ++end) {
            while (end < furthest && holds_at(&side, sieve, end, encoding)) {
                end++;
            }
            if (end - start >= fewest) {
                ends = (posixre_span){smaller(ends.start, start + fewest), end};
            }
            meter->steps += FLANK_STEP_COST * (end - start + 1);
        }
        if (ends.start == POSIXRE_UNSET || side.is_unsure) {
            return side.is_unsure;
        }
        begins = ends;
    }
    return true;
}

INLINE_IN_ONE_FILE bool flank_passes(Row flank, const Reader *reader, size_t position,
                                     bool forward) {
    const posixre_text *text = &reader->text;
    uint32_t characters[FLANK_REACH];
    Side side = {text, text->encoding == POSIXRE_BYTES ? reader->analysis->code_set.page : NULL,
                 forward, .position = position, .characters = characters};
    WITH_ENCODING(text->encoding, return, flank_passes_as, flank, side, reader->meter);
}

bool stencil_add(Indices *runs, Shelf *sieves, Pool *pool, const Tree *tree) {
    const Node *root = &tree->nodes.items[tree->root];
    if (root->kind != NODE_SEQUENCE || !has_fixed_length(root) || root->longest > FLANK_REACH) {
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
        runs->items[runs->count++] = flank_run(number, node->longest, node->longest);
    }
    return true;
}

/* Moves `*position` past what it has taken. */
static ALWAYS_INLINE Outcome stencil_fits_as(Row stencil, const posixre_text *text,
                                             size_t *position, posixre_encoding encoding) {
    for (const FlankRun *run = stencil.runs; run < stencil.runs + stencil.count; run++) {
        const uint32_t *sieve = sieve_of_run(stencil, *run);
        if ((*run & UINT8_MAX) > text->length - *position) {
            return OUTCOME_NO;
        }
        for (size_t end = *position + (*run & UINT8_MAX); *position < end; ++*position) {
            uint32_t unit = unit_at(text->data, *position, encoding);
            if (unit >= ASCII_LIMIT) {
                return sieve[ASCII_WORDS] | sieve[ASCII_WORDS + 1] ? OUTCOME_UNSURE : OUTCOME_NO;
            }
            if (!sieve_has(sieve, unit)) {
                return OUTCOME_NO;
            }
        }
    }
    return OUTCOME_YES;
}

Outcome stencil_find(Row stencil, const Reader *reader, posixre_span starts, posixre_span *match) {
    const posixre_text *text = &reader->text;
    Outcome outcome = OUTCOME_NO;
    for (size_t start = starts.start;
         outcome == OUTCOME_NO && start <= smaller(starts.end, text->length); start++) {
        *match = (posixre_span){start, start};
        WITH_ENCODING(text->encoding, outcome =, stencil_fits_as, stencil, text, &match->end);
        if (!meter_charge(reader->meter, FLANK_STEP_COST * (match->end - start + 1))) {
            return OUTCOME_NO;
        }
    }
    return outcome;
}

#include "sets/flanks.h"

enum {
    FLANK_STEP_COST = 2,
    CLASSIFYING_COST = 3,
    FEWEST_BY_VECTOR = 4,  /* starts */
    LONGEST_BY_VECTOR = 48 /* of a stencil, since it must fit in a block after each start */
};

static ALWAYS_INLINE const Sieve *sieve_in(Row row, FlankRun run) {
    return sieve_numbered(row.sieves, run >> 16);
}

static ALWAYS_INLINE size_t fewest_in(FlankRun run) {
    return run >> 8 & UINT8_MAX;
}

static ALWAYS_INLINE size_t most_in(FlankRun run) {
    return run & UINT8_MAX;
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
    side->characters[side->read++] =
        code_set_read_as(&side->reader->analysis->code_set, text, &end, encoding);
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
    bool holds = sieve_passes(sieve, character);
    if (character >= ASCII_LIMIT) {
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
    uint64_t ends = 1;
    size_t steps = 0;
    for (const FlankRun *run = row.runs; ends && run < row.runs + row.count; run++) {
        size_t fewest = fewest_in(*run);
        size_t most = most_in(*run);
        const Sieve *sieve = sieve_in(row, *run);
        uint64_t begins = ends;
        size_t furthest = highest_bit(begins) + most;
        /* Each turn reads a stretch of what the run holds. */
        for (ends = 0; begins;) {
            size_t start = lowest_bit(begins);
            size_t end = start;
            while (end < furthest && holds_at(side, sieve, end, encoding)) {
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

bool stencil_add(Indices *runs, Sieves *sieves, Pool *pool, const Tree *tree) {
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
        bool fits =
            ARRAY_RESERVE(pool, *runs, 1) &&
            (leaf->kind != NODE_SET || sieve_of_set(sieves, pool, tree, leaf->value, &number));
        if (!fits || number == NO_SIEVE) {
            runs->count = first;
            return fits;
        }
        runs->items[runs->count++] = flank_run(number, node->shortest, node->longest);
    }
    return true;
}

/* Finds the starts of the matches that lie within a block of code units, from the last run to the
 * first. Returns whether the block is all ASCII. */
static bool find_starts_in_block(Row stencil, const Reader *reader, Block *block) {
    unsigned shift = unit_shift(reader->text.encoding);
    const void *data = (const char *)reader->text.data + (block->start << shift);
    uint64_t others = 0;
    uint64_t places = UINT64_MAX; /* from which the rest of the row matches */
    for (const FlankRun *run = stencil.runs + stencil.count; places && run-- > stencil.runs;) {
        const AsciiSet *set = &sieve_in(stencil, *run)->units;
        uint64_t members =
            reader->kernels->classify[shift](set, data, block->end - block->start, &others);
        reader->meter->steps += CLASSIFYING_COST + most_in(*run) / 2;
        for (size_t count = 0; count < most_in(*run); count++) {
            places = (members & places >> 1) | (count < fewest_in(*run) ? 0 : places);
        }
    }
    block->bits = places;
    return !others;
}

/* Moves the first of the starts on, past those that vectors rule out. */
static void pass_hopeless_starts(Row stencil, const Reader *reader, posixre_span *starts) {
    size_t longest = 0;
    bool passes_others = may_hide_ascii(&reader->text);
    for (size_t index = 0; index < stencil.count; index++) {
        longest += most_in(stencil.runs[index]);
        passes_others |= sieve_in(stencil, stencil.runs[index])->units.beyond_ascii;
    }
    /* So many starts have room in a block. */
    size_t count = BLOCK_UNITS - larger(longest, 1);
    while (longest <= LONGEST_BY_VECTOR && starts->start < starts->end &&
           meter_charge(reader->meter, 1)) {
        Block block = {starts->start,
                       starts->start + smaller(reader->text.length - starts->start, BLOCK_UNITS),
                       0};
        if (!find_starts_in_block(stencil, reader, &block) && passes_others) {
            return;
        }
        size_t first = lowest_bit(block.bits | UINT64_C(1) << count);
        starts->start += first;
        if (first < count) {
            starts->end = smaller(starts->end, starts->start);
        }
    }
}

static ALWAYS_INLINE Outcome stencil_find_as(Row stencil, const Reader *reader, posixre_span starts,
                                             posixre_span *match, posixre_encoding encoding) {
    const posixre_text *text = &reader->text;
    uint32_t characters[FLANK_REACH];
    for (size_t start = text_boundary(text, starts.start);
         start <= starts.end && meter_charge(reader->meter, 1); start = text_next(text, start)) {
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

Outcome stencil_find(Row stencil, const Reader *reader, posixre_span starts, size_t most,
                     posixre_span *match) {
    starts.end = smaller(starts.end, reader->text.length);
    if (starts.start + FEWEST_BY_VECTOR <= starts.end) {
        pass_hopeless_starts(stencil, reader, &starts);
    }
    if (starts.start > starts.end || starts.end - starts.start >= most) {
        return starts.start > starts.end ? OUTCOME_NO : OUTCOME_UNSURE;
    }
    WITH_ENCODING(reader->text.encoding, return, stencil_find_as, stencil, reader, starts, match);
}

/* Reading a text with a dictionary. */
#include "engines/dictionary/steps.h"

enum {
    SPARSE_STEP_COST = 14,
    LANES = 4,
    QUIET_STRETCH = 48, /* after so much with no stop, the lanes are likely to pay */
    NARROWEST_LANE = 32,
    WIDEST_LANE = 2048,
    LANE_SHARE = 16 /* of the quiet text, since what lanes have read before a stop is read again */
};

/* In wide text, blanks and letters take turns, so a branch on the page would often be guessed
 * wrong. */
static ALWAYS_INLINE uint32_t symbol_as(const Dictionary *dictionary, uint32_t character,
                                        posixre_encoding encoding) {
    if (encoding <= POSIXRE_LATIN1) {
        return symbol_of(dictionary, character);
    }
    size_t page = smaller(character / SYMBOL_PAGE, dictionary->pages.count - 1);
    return dictionary->symbols.items[dictionary->pages.items[page] + character % SYMBOL_PAGE];
}

static ALWAYS_INLINE uint32_t read_symbol_as(const PhraseLookup *lookup, size_t *position,
                                             posixre_encoding encoding) {
    return symbol_as(lookup->dictionary,
                     code_set_read_as(lookup->code_set, lookup->text, position, encoding),
                     encoding);
}

/* Each step waits for the last, but no entry depends on more than the longest phrase. So lanes that
 * overlap by that much can read at once, in the time of one. They only pass over text in which the
 * rows are never left. */
typedef struct Lanes {
    size_t position, width, overlap;
    uint32_t step; /* at the position */
} Lanes;

typedef enum LanesEnd {
    LANES_PASSED, /* only then have they moved */
    LANES_STOPPED,
    LANES_MET_NON_ASCII
} LanesEnd;

static ALWAYS_INLINE LanesEnd pass_units_as(const PhraseLookup *lookup, Lanes *lanes,
                                            posixre_encoding encoding) {
    const Dictionary *dictionary = lookup->dictionary;
    posixre_encoding unit_form = encoding == POSIXRE_UTF8 ? POSIXRE_LATIN1 : encoding;
    uint32_t steps[LANES] = {lanes->step};
    size_t width = lanes->width;
    size_t position = lanes->position;
    for (size_t end = position + width + lanes->overlap; position < end; position++) {
        uint32_t all_steps = 0;
        uint32_t all_units = 0;
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            uint32_t unit =
                text_read_as(lookup->text, &(size_t){position + lane * width}, unit_form);
            all_units |= unit;
            all_steps |= steps[lane] =
                (dictionary->rows + symbol_as(dictionary, unit, encoding))[steps[lane]];
        }
        if (encoding == POSIXRE_UTF8 && all_units >= ASCII_LIMIT) {
            return LANES_MET_NON_ASCII;
        }
        if (all_steps & LEAVES_ROWS) {
            return LANES_STOPPED;
        }
    }
    lanes->position = position + (LANES - 1) * width;
    lanes->step = steps[LANES - 1];
    return LANES_PASSED;
}

/* A lane that starts within a character takes it for one that no phrase has. */
static NEVER_INLINE LanesEnd pass_utf8(const PhraseLookup *lookup, Lanes *lanes) {
    const uint32_t *rows = lookup->dictionary->rows;
    const ByteStep *byte_steps = lookup->dictionary->byte_steps.items;
    const uint8_t *data = lookup->text->data;
    uint32_t steps[LANES] = {lanes->step};
    uint32_t pages[LANES] = {0};
    size_t width = lanes->width;
    const uint8_t *next = data + lanes->position;
    for (const uint8_t *end = next + width + lanes->overlap; next < end; next++) {
        uint32_t all_steps = 0;
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) {
            const ByteStep *byte = &byte_steps[pages[lane] + next[lane * width]];
            pages[lane] = byte->page;
            all_steps |= steps[lane] = rows[steps[lane] + byte->symbol];
        }
        if (all_steps & LEAVES_ROWS) {
            return LANES_STOPPED;
        }
    }
    next += (LANES - 1) * width;
    /* An unfinished character is read again, and the rest of one that no phrase has is passed. */
    bool is_within = pages[LANES - 1];
    for (size_t count = 1; is_within && count < LONGEST_CHARACTER; count++) {
        is_within = is_continuation(*--next);
    }
    lanes->position = text_boundary(lookup->text, (size_t)(next - data));
    lanes->step = steps[LANES - 1];
    return LANES_PASSED;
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

/* Goes on from a quiet stretch in ever wider lanes, and then alone to what has stopped them. */
static ALWAYS_INLINE uint32_t pass_quiet_text_as(PhraseLookup *lookup, uint32_t step, size_t limit,
                                                 posixre_encoding encoding) {
    const Dictionary *dictionary = lookup->dictionary;
    Lanes lanes = {lookup->position, 0, dictionary->longest, step};
    bool by_bytes = false;
    while (lanes.position + lanes.overlap + LANES * NARROWEST_LANE <= limit) {
        size_t quiet = lanes.position - lookup->position;
        lanes.width =
            smaller(smaller(NARROWEST_LANE + lanes.overlap + quiet / LANE_SHARE, WIDEST_LANE),
                    (limit - lanes.position - lanes.overlap) / LANES);
        LanesEnd end =
            by_bytes ? pass_utf8(lookup, &lanes) : pass_units_as(lookup, &lanes, encoding);
        if (end == LANES_MET_NON_ASCII && dictionary->byte_steps.count > 0) {
            by_bytes = true;
            lanes.overlap *= dictionary->widest;
        } else if (end != LANES_PASSED) {
            limit = smaller(limit, lanes.position +
                                       LANES * (end == LANES_STOPPED ? lanes.width : WIDEST_LANE) +
                                       lanes.overlap);
            break;
        }
    }
    lookup->meter->discount += lanes.position - lookup->position;
    step = follow_rows_as(lookup, &lanes.position, lanes.step, limit, encoding);
    lookup->position = lanes.position;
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
        bool has_lanes = pause - position > QUIET_STRETCH + LANES * NARROWEST_LANE &&
                         lookup->text->encoding != POSIXRE_BYTES;
        do {
            uint32_t step =
                step_from(dictionary, entry, read_symbol_as(lookup, &position, encoding));
            step = follow_rows_as(lookup, &position, step,
                                  has_lanes ? smaller(position + QUIET_STRETCH, pause) : pause,
                                  encoding);
            if (!(step & LEAVES_ROWS) && position < pause) {
                lookup->position = position;
                step = pass_quiet_text(lookup, step, pause);
                position = lookup->position;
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
    uint32_t character = code_set_read(lookup->code_set, lookup->text, &lookup->position);
    lookup->entry = entry_of(
        dictionary, step_from(dictionary, lookup->entry, symbol_of(dictionary, character)));
    lookup->meter->steps += SPARSE_STEP_COST;
}

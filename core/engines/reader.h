/* A subject as the engines see it: a row of classes, with a context at each end. */
#ifndef POSIXRE_ENGINES_READER_H
#define POSIXRE_ENGINES_READER_H

#include "analysis/analysis.h"
#include "base/meter.h"
#include "vector/short_run.h"

enum {
    SEARCH_EMPTY_LINE = 1 << 20, /* a private flag: the empty subject is a line, even with LINES */
    PAGED_LIMIT = 0x10000,
    UNKNOWN_CLASS = 0xFFFF,
    LONGEST_SKIP = 16 * POLL_INTERVAL,
    GUESSED_RUNS = 32
};

/* The classes of the characters up to 65535, each noted when a subject first has it. */
typedef struct Pages {
    Pool *pool;
    uint16_t **directory;
} Pages;

/* The shortcuts that are taken where no strategy is at hand. */
typedef struct Liberties {
    bool lazy_gaps, line_tails, flanks;
} Liberties;

enum {
    GUESS_PERIOD = 64,          /* the calls after which a wrong guess has come round */
    NO_GUESS = 2 * GUESS_PERIOD /* from which it comes round without ever being right */
};

/* How long each of the greedy engine's runs is likely to be, in its first and its second vector. */
typedef struct Guesses {
    uint8_t lengths[GUESSED_RUNS][2];
} Guesses;

typedef struct Reader {
    posixre_text text;           /* resolved */
    const LowClass *low_classes; /* of the values under 256, in this encoding */
    const Analysis *analysis;
    Context start_context, end_context;
    size_t line_start; /* `^` holds here whatever comes before; POSIXRE_UNSET for nowhere */
    Pages *pages;
    Meter *meter;
    const Kernels *kernels;
    const Liberties *liberties;
    Guesses *guesses;
    uint32_t *named; /* where the greedy engine leaves the member of a union's match, plus one */
} Reader;

/* Sets all but the last six fields. Returns `start`, moved to the beginning of a character. */
static inline size_t reader_begin(Reader *reader, const Analysis *analysis,
                                  const posixre_text *subject, size_t start, unsigned flags) {
    reader->text = code_set_resolve(&analysis->code_set, subject);
    reader->analysis = analysis;
    reader->low_classes = reader->text.encoding == POSIXRE_BYTES
                              ? analysis->alphabet.code_page_classes
                              : analysis->alphabet.low_classes;
    reader->start_context = CONTEXT_EDGE | (flags & POSIXRE_NOTBOL ? 0 : CONTEXT_LINE);
    reader->end_context = CONTEXT_EDGE | (flags & POSIXRE_NOTEOL ? 0 : CONTEXT_LINE) |
                          (flags & SEARCH_EMPTY_LINE ? CONTEXT_LF : 0);
    start = start == 0 ? 0 : text_boundary(&reader->text, start);
    bool forced = (flags & (POSIXRE_BOL_AT_START | POSIXRE_NOTBOL)) == POSIXRE_BOL_AT_START;
    reader->line_start = forced ? start : POSIXRE_UNSET;
    return start;
}

/* As much of these classes as a vector can test. */
INTERNAL AsciiSet ascii_set_of(const Alphabet *alphabet, ClassMask mask);

/* Notes the class in its page if it can. It never fails: without a page, it asks each time. */
INTERNAL uint32_t reader_look_up(const Reader *reader, uint32_t character);

/* The class of the character at `*position`, which is before the end. Moves past it. */
static ALWAYS_INLINE uint32_t read_class_as(const Reader *reader, size_t *position,
                                            posixre_encoding encoding) {
    uint32_t character = text_read_as(&reader->text, position, encoding);
    /* Where a wide text needs pages, spaces and letters take turns, and all go the same way. */
    if ((unit_shift(encoding) == 0 || !reader->pages->directory) && character < PAGE_LENGTH) {
        return reader->low_classes[character];
    }
    uint16_t **directory = reader->pages->directory;
    if (LIKELY(directory && character < PAGED_LIMIT && directory[character / PAGE_LENGTH])) {
        uint32_t class = directory[character / PAGE_LENGTH][character % PAGE_LENGTH];
        if (LIKELY(class != UNKNOWN_CLASS)) {
            return class;
        }
    }
    return reader_look_up(reader, character);
}

/* The class of the character before `*position`, which is not 0. Moves to its start. */
static ALWAYS_INLINE uint32_t read_class_before_as(const Reader *reader, size_t *position,
                                                   posixre_encoding encoding) {
    size_t start = *position - 1;
    if (encoding == POSIXRE_UTF8 && unit_at(reader->text.data, start, encoding) >= ASCII_LIMIT) {
        start = text_previous_as(&reader->text, *position, encoding);
    }
    *position = start;
    return read_class_as(reader, &start, encoding);
}

INTERNAL uint32_t read_class(const Reader *reader, size_t *position);
INTERNAL uint32_t read_class_before(const Reader *reader, size_t *position);

/* The end of the run of `mask` characters that starts at `position`, at most `limit`. */
INTERNAL size_t reader_skip(const Reader *reader, ClassMask mask, size_t position, size_t limit);

/* The start of the run of at most `*count` such characters that ends at `position`, at least
 * `floor`. Leaves in `count` how many there were. */
INTERNAL size_t reader_skip_back(const Reader *reader, ClassMask mask, size_t position,
                                 size_t floor, size_t *count);

static ALWAYS_INLINE size_t reader_skip_back_as(const Reader *reader, ClassMask mask,
                                                size_t position, size_t floor, size_t *count,
                                                posixre_encoding encoding) {
    size_t most = *count;
    size_t taken = 0;
    for (size_t before = position; taken < most && position > floor; position = before, taken++) {
        if (!mask_has(mask, read_class_before_as(reader, &before, encoding)) ||
            (UNLIKELY(taken % POLL_INTERVAL == POLL_INTERVAL - 1) &&
             !meter_charge(reader->meter, POLL_INTERVAL))) {
            break;
        }
    }
    meter_charge(reader->meter, taken % POLL_INTERVAL);
    *count = taken;
    return larger(position, floor);
}

/* Whether short_run_length can be used. */
static ALWAYS_INLINE bool has_short_runs(const Reader *reader, posixre_encoding encoding) {
    return unit_shift(encoding) == 0 && reader->text.length >= SHORT_RUN &&
           reader->kernels != &portable_kernels;
}

/* The end of the run of a set's code units that starts at `position`, at most `limit`, found by
 * vector. It looks only so far, lest a poll be put off, and then stops between two characters. */
static ALWAYS_INLINE size_t reader_skip_units(const Reader *reader, const AsciiSet *set,
                                              size_t position, size_t limit,
                                              posixre_encoding encoding) {
    if (UNLIKELY(limit - position > LONGEST_SKIP)) {
        limit = smaller(limit, text_boundary(&reader->text, position + LONGEST_SKIP));
    }
    return reader->kernels->skip[unit_shift(encoding)](set, reader->text.data, position, limit);
}

/* The same backward: the start of the run that ends at `position`, at least `floor`. */
static ALWAYS_INLINE size_t reader_skip_units_back(const Reader *reader, const AsciiSet *set,
                                                   size_t position, size_t floor,
                                                   posixre_encoding encoding) {
    if (UNLIKELY(position - floor > LONGEST_SKIP)) {
        floor = text_boundary(&reader->text, position - LONGEST_SKIP);
    }
    return reader->kernels->skip_back[unit_shift(encoding)](set, reader->text.data, position,
                                                            floor);
}

static ALWAYS_INLINE Context context_before_as(const Reader *reader, size_t position,
                                               posixre_encoding encoding) {
    if (position == 0) {
        return reader->start_context;
    }
    Context forced = position == reader->line_start ? CONTEXT_LINE : 0;
    return reader->analysis->alphabet.classes[read_class_before_as(reader, &position, encoding)]
               .context |
           forced;
}

/* The first place from `position` on where the fingerprint is found, or POSIXRE_UNSET. It may
 * give up at `limit`, which is within the text. `block` holds the places that have been read ahead,
 * and starts as zeros. */
static ALWAYS_INLINE size_t find_fingerprint(const Fingerprint *fingerprint, const Reader *reader,
                                             Block *block, size_t position, size_t limit) {
    const posixre_text *text = &reader->text;
    unsigned shift = unit_shift(text->encoding);
    size_t length = text->length << shift;
    size_t byte = position << shift;
    if (byte - block->start < block->end - block->start) {
        uint64_t bits = block->bits >> (byte - block->start);
        if (bits) {
            return (byte + lowest_bit(bits)) >> shift;
        }
        byte = ((block->end - 1) | ((1U << shift) - 1)) + 1;
    }
    for (size_t end = limit << shift; byte < end;) {
        /* A piece at a time, so that even a search of gigabytes can be interrupted. */
        size_t pause = byte + smaller(end - byte, POLL_INTERVAL);
        finder_for(reader->kernels,
                   fingerprint)(fingerprint, text->data, byte,
                                pause + smaller(length - pause, fingerprint->length - 1), block);
        size_t units = ((block->bits ? block->end : pause) - byte) >> shift;
        meter_discount_scan(reader->meter, units);
        if (block->bits) {
            return meter_charge(reader->meter, units)
                       ? (block->start + lowest_bit(block->bits)) >> shift
                       : POSIXRE_UNSET;
        }
        *block = (Block){0, 0, 0};
        byte = meter_charge(reader->meter, units) ? pause : end;
    }
    return POSIXRE_UNSET;
}

/* Whether the character at `position` is an LF that ends the last line, and the pattern cares. */
static ALWAYS_INLINE bool is_final_lf(const Reader *reader, uint32_t class, size_t position) {
    return UNLIKELY(class == reader->analysis->alphabet.final_class) &&
           position + 1 == reader->text.length && reader->end_context & CONTEXT_LINE;
}

static ALWAYS_INLINE Context context_after_as(const Reader *reader, size_t position,
                                              posixre_encoding encoding) {
    if (position == reader->text.length) {
        return reader->end_context;
    }
    size_t after = position;
    uint32_t class = read_class_as(reader, &after, encoding);
    return reader->analysis->alphabet.classes[class].context |
           (is_final_lf(reader, class, position) ? CONTEXT_FINAL_LF : 0U);
}

INTERNAL bool reader_satisfies(const Reader *reader, Assertion assertion, size_t position);

static ALWAYS_INLINE bool reader_satisfies_as(const Reader *reader, Assertion assertion,
                                              size_t position, posixre_encoding encoding) {
    /* These two are by far the commonest, and outside a CRLF need only one side. */
    if (LIKELY(assertion == ASSERT_LINE_END)) {
        Context after = context_after_as(reader, position, encoding);
        if (LIKELY(!(after & CONTEXT_LF))) {
            return after & CONTEXT_LINE;
        }
    } else if (assertion == ASSERT_LINE_START) {
        Context before = context_before_as(reader, position, encoding);
        if (LIKELY(!(before & CONTEXT_CR))) {
            return before & CONTEXT_LINE;
        }
    }
    return reader_satisfies(reader, assertion, position);
}

#endif

/* Taking the text that one action asks for. Nothing is taken from `limit` on. */
#ifndef POSIXRE_ENGINES_GREEDY_TAKE_H
#define POSIXRE_ENGINES_GREEDY_TAKE_H

#include "engines/greedy/program.h"
#include "engines/reader.h"

/* What the quick paths read, copied from the reader so that it can stay in registers. */
typedef struct Window {
    const uint8_t *bytes;
    size_t limit;
    size_t roomy; /* before this, SHORT_RUN bytes can be read by vector, all before the limit */
} Window;

static ALWAYS_INLINE Window window_on(const Reader *reader, size_t limit,
                                      posixre_encoding encoding) {
    bool roomy = has_short_runs(reader, encoding) && limit >= SHORT_RUN;
    return (Window){reader->text.data, limit, roomy ? limit - SHORT_RUN : 0};
}

/* Whether the word that ends `count` units into the action's text, at `end`, passes. */
static ALWAYS_INLINE bool word_passes(const uint8_t *end, const Action *action, size_t count) {
    uint64_t word = 0;
    uint64_t ignored = 0;
    uint64_t values = 0;
    memcpy(&word, end - sizeof word, sizeof word);
    memcpy(&ignored, action->text.ignored + count, sizeof word);
    memcpy(&values, action->text.values + count, sizeof word);
    return (word | ignored) == values;
}

/* Whether the action's text is there, just before `end`. */
static ALWAYS_INLINE bool text_passes(const void *data, const Action *action, size_t end,
                                      posixre_encoding encoding) {
    size_t count = action->count;
    if (unit_shift(encoding) == 0 && LIKELY(end >= TEXT_PADDING)) {
        const uint8_t *bytes = (const uint8_t *)data + end;
        return word_passes(bytes, action, count) &&
               (count <= TEXT_PADDING ||
                word_passes(bytes - count + TEXT_PADDING, action, TEXT_PADDING));
    }
    for (size_t index = 0; index < count; index++) {
        uint32_t unit = unit_at(data, end - count + index, encoding);
        if ((unit | action->text.ignored[TEXT_PADDING + index]) !=
            action->text.values[TEXT_PADDING + index]) {
            return false;
        }
    }
    return true;
}

/* Moves past the action's text. If that is not there, it leaves how far the text bears on that. */
static ALWAYS_INLINE bool take_text(Window window, const Action *action, size_t *position,
                                    posixre_encoding encoding) {
    size_t end = *position + action->count;
    bool passes =
        LIKELY(*position < window.roomy)
            ? short_text_passes(window.bytes + *position, action->text.ignored + TEXT_PADDING,
                                action->text.values + TEXT_PADDING)
            : end <= window.limit && text_passes(window.bytes, action, end, encoding);
    *position = LIKELY(passes) ? end : end > window.limit ? window.limit : *position;
    return passes;
}

static ALWAYS_INLINE bool take_one(const Reader *reader, ClassMask set, size_t *position,
                                   size_t limit, posixre_encoding encoding) {
    size_t after = *position;
    if (after >= limit || !mask_has(set, read_class_as(reader, &after, encoding))) {
        return false;
    }
    *position = encoding == POSIXRE_UTF8 ? smaller(after, limit) : after;
    return true;
}

static ALWAYS_INLINE bool take_sets(const Reader *reader, const Action *action, size_t *position,
                                    size_t limit, posixre_encoding encoding) {
    for (size_t index = 0; index < action->count; index++) {
        if (!take_one(reader, action->sets[index], position, limit, encoding)) {
            return false;
        }
    }
    return true;
}

/* Takes up to the action's count of characters, and returns where they end. Leaves in `missing` how
 * many more it could have taken. */
static ALWAYS_INLINE size_t take_up_to_as(const Reader *reader, const Action *action,
                                          size_t position, size_t limit, size_t *missing,
                                          posixre_encoding encoding) {
    size_t left = action->count;
    AsciiSet wide = action->scan;
    wide.beyond_ascii = action->takes_most;
    size_t end = reader_skip_units(reader, encoding == POSIXRE_UTF8 ? &action->scan : &wide,
                                   position, position + smaller(left, limit - position), encoding);
    left -= end - position;
    while (left > 0 && take_one(reader, action->set, &end, limit, encoding)) {
        left--;
    }
    *missing = left;
    return end;
}

static NEVER_INLINE size_t take_up_to(const Reader *reader, const Action *action, size_t position,
                                      size_t limit, size_t *missing) {
    WITH_ENCODING(reader->text.encoding, return, take_up_to_as, reader, action, position, limit,
                  missing);
}

static ALWAYS_INLINE bool take_count(const Reader *reader, Window window, const Action *action,
                                     size_t *position) {
    size_t limit = window.limit;
    if (LIKELY(*position < window.roomy)) {
        size_t length =
            lowest_bit(short_run_ends(&action->scan, window.bytes + *position) | 1U << SHORT_RUN);
        if (LIKELY(length >= action->count)) {
            *position += action->count; /* which, unlike `length`, need not be waited for */
            return true;
        }
        if (length < SHORT_RUN && window.bytes[*position + length] < ASCII_LIMIT) {
            return false;
        }
    }
    size_t missing = 1;
    *position = limit - *position < action->count
                    ? limit
                    : take_up_to(reader, action, *position, limit, &missing);
    return missing == 0;
}

static ALWAYS_INLINE size_t take_endless_run(const Reader *reader, const Action *run,
                                             size_t position, size_t limit,
                                             posixre_encoding encoding) {
    size_t piece = 0;
    do {
        piece = reader_skip_units(reader, &run->scan, position, limit, encoding) - position;
        position += piece;
    } while (UNLIKELY(piece >= LONGEST_SKIP) && meter_charge(reader->meter, POLL_INTERVAL));
    if (position < limit &&
        UNLIKELY(unit_at(reader->text.data, position, encoding) >= ASCII_LIMIT)) {
        position = reader_skip(reader, run->set, position, limit);
    }
    return position;
}

/* The length of a run in its next SHORT_RUN bytes.
 *
 * A vector's answer is slow to come, and all the next actions would wait for it. But a field of a
 * log is often as long on one line as on the next. So where a guess equals the length, this returns
 * the guess, with which the processor can go on before it has compared them. A wrong guess counts
 * up until it is right again. So a field whose length varies is seldom guessed, which is as well: a
 * mispredicted branch costs more than the wait. */
static ALWAYS_INLINE size_t measure_run(const Action *run, const uint8_t *bytes, uint8_t *guess) {
    size_t length = lowest_bit(short_run_ends(&run->scan, bytes) | run->last_lane);
    size_t guessed = *guess;
    if (LIKELY(opaque_copy(guessed) == length)) {
        return guessed;
    }
    *guess = (uint8_t)((guessed + 1) & ~(size_t)GUESS_PERIOD);
    return length;
}

static ALWAYS_INLINE size_t take_run(const Reader *reader, Window window, const Action *run,
                                     size_t position, posixre_encoding encoding) {
    size_t limit = window.limit;
    size_t end = position;
    if (LIKELY(position < window.roomy)) {
        uint8_t *guesses = reader->guesses->lengths[run->ordinal];
        size_t length = measure_run(run, window.bytes + position, &guesses[0]);
        end += length;
        if (LIKELY(length < SHORT_RUN && window.bytes[end] < ASCII_LIMIT)) {
            return end;
        }
        if (run->count == UNBOUNDED && !run->takes_most && end < window.roomy) {
            length = measure_run(run, window.bytes + end, &guesses[1]);
            end += length;
            if (LIKELY(length < SHORT_RUN && window.bytes[end] < ASCII_LIMIT)) {
                return end;
            }
        }
    } else if (position == limit) {
        return limit;
    } else if (window.roomy > 0) {
        uint32_t ends = short_run_ends(&run->scan, window.bytes + window.roomy) | 1U << SHORT_RUN;
        end += lowest_bit(ends >> (position - window.roomy) | run->last_lane);
        if (end == limit || window.bytes[end] < ASCII_LIMIT) {
            return end;
        }
    } else if (!take_one(reader, run->set, &end, limit, encoding) || run->count == 1) {
        return end;
    }
    if (run->takes_all) {
        return limit;
    }
    return run->count == UNBOUNDED ? take_endless_run(reader, run, end, limit, encoding)
                                   : take_up_to(reader, run, position, limit, &(size_t){0});
}

/* Moves a lazy run that can take anything to where the text after it may be. */
static NEVER_INLINE size_t skip_to_sequel(const Reader *reader, const Action *run, size_t position,
                                          size_t limit) {
    size_t found = find_fingerprint(run->sequel, reader, &(Block){0, 0, 0}, position, limit);
    return smaller(found, limit);
}

/* Where a lazy run that has got to `position` first lets the rest be tried, at most at `ceiling`.
 * `may_grow` is set if it could take more. A text that follows is tested here, which is quicker
 * than to keep a way for each place where its first character is. */
static ALWAYS_INLINE size_t take_lazy_run(const Reader *reader, Window window, const Action *run,
                                          size_t position, size_t ceiling, bool *may_grow,
                                          posixre_encoding encoding) {
    const Action *next = after_assertion(run + 1);
    for (;;) {
        position = LIKELY(run->count == UNBOUNDED)
                       ? take_run(reader, window, run, position, encoding)
                       : take_endless_run(reader, run, position, ceiling, encoding);
        size_t after = position;
        *may_grow = take_one(reader, run->stops, &after, ceiling, encoding);
        if (!*may_grow || next->kind != ACTION_TEXT || next->count == 1 ||
            position + next->count > window.limit ||
            text_passes(window.bytes, next, position + next->count, encoding) ||
            !meter_charge(reader->meter, 1)) {
            return position;
        }
        position = unit_shift(encoding) == 0 && run->sequel && reader->liberties->lazy_gaps
                       ? skip_to_sequel(reader, run, after, ceiling)
                       : after;
    }
}

#endif

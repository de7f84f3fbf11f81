/* Taking the text that one action asks for. Nothing is taken from `limit` on. */
#ifndef POSIXRE_ENGINES_GREEDY_TAKE_H
#define POSIXRE_ENGINES_GREEDY_TAKE_H

#include "engines/greedy/program.h"
#include "engines/reader.h"

static ALWAYS_INLINE bool word_passes(const uint8_t *bytes, const Action *action, size_t offset) {
    uint64_t word = 0;
    uint64_t ignored = 0;
    uint64_t values = 0;
    memcpy(&word, bytes + offset, sizeof word);
    memcpy(&ignored, action->text.ignored + offset, sizeof word);
    memcpy(&values, action->text.values + offset, sizeof word);
    return (word | ignored) == values;
}

/* There is room for the text. */
static ALWAYS_INLINE bool text_passes(const posixre_text *text, const Action *action,
                                      size_t position, posixre_encoding encoding) {
    if (unit_shift(encoding) == 0 && text->length - position >= sizeof(uint64_t)) {
        const uint8_t *bytes = (const uint8_t *)text->data + position;
        return word_passes(bytes, action, 0) &&
               (action->count <= sizeof(uint64_t) ||
                word_passes(bytes, action, action->count - sizeof(uint64_t)));
    }
    for (size_t index = 0; index < action->count; index++) {
        if ((unit_at(text->data, position + index, encoding) | action->text.ignored[index]) !=
            action->text.values[index]) {
            return false;
        }
    }
    return true;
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

/* Takes up to the action's count of characters, and returns where they end; or POSIXRE_UNSET, with
 * `exactly`, if there are fewer. */
static ALWAYS_INLINE size_t take_up_to_as(const Reader *reader, const Action *action,
                                          size_t position, size_t limit, bool exactly,
                                          posixre_encoding encoding) {
    size_t left = action->count;
    size_t end = reader_skip_units(reader, &action->scan, position,
                                   position + smaller(left, limit - position), encoding);
    left -= end - position;
    while (left > 0 && take_one(reader, action->set, &end, limit, encoding)) {
        left--;
    }
    return exactly && left > 0 ? POSIXRE_UNSET : end;
}

static NEVER_INLINE size_t take_up_to(const Reader *reader, const Action *action, size_t position,
                                      size_t limit, bool exactly) {
    WITH_ENCODING(reader->text.encoding, return, take_up_to_as, reader, action, position, limit,
                  exactly);
}

static ALWAYS_INLINE bool take_count(const Reader *reader, const Action *action, size_t *position,
                                     size_t limit, posixre_encoding encoding) {
    if (limit - *position < action->count) {
        return false;
    }
    if (has_short_runs(reader, encoding)) {
        size_t length =
            short_run_length(&action->scan, reader->text.data, *position, reader->text.length);
        if (length >= action->count) {
            *position += action->count; /* which, unlike `length`, need not be waited for */
            return true;
        }
        if (length < SHORT_RUN &&
            unit_at(reader->text.data, *position + length, encoding) < ASCII_LIMIT) {
            return false;
        }
    }
    size_t end = take_up_to(reader, action, *position, limit, true);
    /* Whatever stopped it, about that much was read. */
    *position = end == POSIXRE_UNSET ? *position + action->count : end;
    return end != POSIXRE_UNSET;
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

static ALWAYS_INLINE size_t take_run(const Reader *reader, const Action *run, size_t position,
                                     size_t limit, posixre_encoding encoding) {
    /* An empty field is common, and a branch that predicts one does not wait for the vector. */
    size_t after = position;
    if (run->optional &&
        (!take_one(reader, run->set, &after, limit, encoding) || run->count == 1)) {
        return after;
    }
    if (run->takes_all) {
        return limit;
    }
    if (LIKELY(has_short_runs(reader, encoding))) {
        size_t length =
            short_run_length(&run->scan, reader->text.data, position, reader->text.length);
        size_t most = smaller(run->count, limit - position);
        if (length >= most) {
            return position + most;
        }
        if (LIKELY(length < SHORT_RUN &&
                   unit_at(reader->text.data, position + length, encoding) < ASCII_LIMIT)) {
            return position + length;
        }
        after = position + length;
    }
    return run->count == UNBOUNDED ? take_endless_run(reader, run, after, limit, encoding)
                                   : take_up_to(reader, run, position, limit, false);
}

#endif

/* Comparing text with what a group matched, for a back-reference. */
#include "engines/same_text.h"

/* The meter is charged by the piece, so that an early difference costs little. */
enum {
    PIECE_BYTES = 256,
    COMPARED_PER_STEP = 64,
    CASED_PER_STEP = 4
};

/* The copy may be of another length: in UTF-8, k has one byte and the Kelvin sign three. */
static size_t match_ignoring_case(const Reader *reader, posixre_span group, size_t position,
                                  size_t limit) {
    const Analysis *analysis = reader->analysis;
    const posixre_text *text = &reader->text;
    for (size_t count = 1; group.start < group.end; count++) {
        if (position >= limit || !meter_charge(reader->meter, count % CASED_PER_STEP == 0)) {
            return POSIXRE_UNSET;
        }
        uint32_t original = code_set_read(&analysis->code_set, text, &group.start);
        uint32_t copy = code_set_read(&analysis->code_set, text, &position);
        /* No locale joins two ASCII characters that are not one letter's. */
        bool apart = (original | copy) < ASCII_LIMIT && (original ^ copy) != 0x20;
        if (original != copy && (apart || !same_orbit(analysis->cases, original, copy))) {
            return POSIXRE_UNSET;
        }
    }
    return smaller(position, limit);
}

size_t compare_with_group(const Reader *reader, posixre_span group, size_t position, size_t limit) {
    if (group.start == POSIXRE_UNSET) {
        return POSIXRE_UNSET;
    }
    if (reader->analysis->cases.count > 0) {
        return match_ignoring_case(reader, group, position, limit);
    }
    const posixre_text *text = &reader->text;
    size_t length = group.end - group.start;
    if (length > limit - position) {
        return POSIXRE_UNSET;
    }
    unsigned shift = unit_shift(text->encoding);
    const char *original = text_slice(text, group.start, group.end).data;
    const char *copy = text_slice(text, position, position + length).data;
    for (size_t done = 0; done < length << shift; done += PIECE_BYTES) {
        size_t piece = smaller((length << shift) - done, PIECE_BYTES);
        if (!meter_charge(reader->meter, piece / COMPARED_PER_STEP) ||
            memcmp(original + done, copy + done, piece) != 0) {
            return POSIXRE_UNSET;
        }
    }
    /* A stray byte that ends the group may be the first byte of a whole character here. */
    size_t end = position + length;
    return text_boundary(text, end) == end ? end : POSIXRE_UNSET;
}

/* Goes back, as far as `floor`, over the places that surely hold no copy of `sample`, the first
 * unit of a group. With `distance`, the group's last unit is that much further on, and is tried
 * too. */
static ALWAYS_INLINE size_t last_likely_copy_as(const Reader *reader, size_t sample,
                                                size_t distance, size_t position, size_t floor,
                                                posixre_encoding encoding) {
    const void *data = reader->text.data;
    uint32_t head = unit_at(data, sample, encoding);
    uint32_t tail = unit_at(data, sample + distance, encoding);
    if (reader->analysis->cases.count == 0) {
        while (position > floor && ((unit_at(data, position, encoding) ^ head) |
                                    (unit_at(data, position + distance, encoding) ^ tail))) {
            position--;
        }
    }
    for (; reader->analysis->cases.count > 0 && position > floor; position--) {
        uint32_t unit = unit_at(data, position, encoding);
        if ((unit | head) >= ASCII_LIMIT || (unit | 0x20) == (head | 0x20)) {
            break;
        }
    }
    return position;
}

size_t find_last_copy(const Reader *reader, posixre_span group, posixre_span starts, size_t limit) {
    bool ends_at_copy = group.end == POSIXRE_UNSET;
    bool by_units = reader->analysis->cases.count == 0;
    size_t length = ends_at_copy || !by_units ? 0 : group.end - group.start;
    if (length > limit - starts.start) {
        return POSIXRE_UNSET;
    }
    size_t position = smaller(starts.end, limit - length);
    if (ends_at_copy && by_units) {
        position = smaller(position, group.start + (limit - group.start) / 2);
    }
    while (position >= starts.start) {
        size_t top = position;
        if (group.start < group.end && position < limit) {
            WITH_ENCODING(reader->text.encoding, position =, last_likely_copy_as, reader,
                          group.start, length - (length > 0), position,
                          position - smaller(position - starts.start, POLL_INTERVAL));
        }
        posixre_span original = {group.start, ends_at_copy ? position : group.end};
        if (text_boundary(&reader->text, position) == position &&
            match_same_text(reader, original, position, limit) != POSIXRE_UNSET) {
            return position;
        }
        if (!meter_charge(reader->meter, 1 + (top - position) / SOUGHT_PER_STEP) ||
            position-- == 0) {
            break;
        }
    }
    return POSIXRE_UNSET;
}

size_t find_unique_end(const Reader *reader, size_t start) {
    size_t length = reader->text.length;
    size_t end = start;
    /* A copy of a longer text begins with one of the shorter, so no place is passed twice. */
    for (size_t last = length; last != POSIXRE_UNSET && end < length;) {
        size_t count = larger(end - start, 1);
        end = text_advance(&reader->text, end, length, &count);
        last =
            find_last_copy(reader, (posixre_span){start, end}, (posixre_span){end, last}, length);
    }
    return end;
}

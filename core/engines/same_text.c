/* Comparing text with what a group matched, for a back-reference. */
#include "engines/same_text.h"

/* The meter is charged by the piece, so that an early difference costs little. */
enum {
    PIECE_BYTES = 256,
    BYTES_PER_STEP = 16
};

/* The copy may be of another length: in UTF-8, k has one byte and the Kelvin sign three. */
static size_t match_ignoring_case(const Reader *reader, posixre_span group, size_t position,
                                  size_t limit) {
    const Analysis *analysis = reader->analysis;
    const posixre_text *text = &reader->text;
    while (group.start < group.end) {
        if (position >= limit || !meter_charge(reader->meter, 1) ||
            !same_orbit(analysis->cases, code_set_read(&analysis->code_set, text, &group.start),
                        code_set_read(&analysis->code_set, text, &position))) {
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
        if (!meter_charge(reader->meter, piece / BYTES_PER_STEP) ||
            memcmp(original + done, copy + done, piece) != 0) {
            return POSIXRE_UNSET;
        }
    }
    /* A stray byte that ends the group may be the first byte of a whole character here. */
    size_t end = position + length;
    return text_boundary(text, end) == end ? end : POSIXRE_UNSET;
}

static ALWAYS_INLINE size_t skip_back_to_unit_as(const posixre_text *text, size_t sample,
                                                 size_t position, size_t floor,
                                                 posixre_encoding encoding) {
    uint32_t wanted = unit_at(text->data, sample, encoding);
    while (position > floor) {
        size_t before = text_previous_as(text, position, encoding);
        if (unit_at(text->data, before, encoding) == wanted) {
            break;
        }
        position = before;
    }
    return position;
}

size_t skip_back_to_same_start(const Reader *reader, posixre_span group, size_t position,
                               size_t floor) {
    const posixre_text *text = &reader->text;
    size_t end = position;
    if (group.start < group.end) {
        WITH_ENCODING(text->encoding, position =, skip_back_to_unit_as, text, group.start, position,
                      floor);
    }
    meter_charge(reader->meter, (end - position) / BYTES_PER_STEP);
    return position;
}

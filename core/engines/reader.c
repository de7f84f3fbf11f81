#include "engines/reader.h"

AsciiSet ascii_set_of(const Alphabet *alphabet, ClassMask mask) {
    AsciiSet set = {.beyond_ascii = true};
    for (const Interval *interval = alphabet->intervals; interval->first < ASCII_LIMIT;
         interval++) {
        if (mask_has(mask, interval->class)) {
            ascii_set_add(&set, interval->first, interval[1].first - 1);
        }
    }
    for (uint32_t class = 0; class < alphabet->class_count; class ++) {
        set.beyond_ascii &= !alphabet->classes[class].beyond_ascii || mask_has(mask, class);
    }
    return set;
}

static void remember(Pages *pages, uint32_t character, uint32_t class) {
    if (!pages->directory) {
        pages->directory = pool_zeroed(pages->pool, PAGED_LIMIT / PAGE_LENGTH, sizeof(uint16_t *));
    }
    uint16_t **page = pages->directory ? &pages->directory[character / PAGE_LENGTH] : NULL;
    if (page && !*page && (*page = pool_allocate(pages->pool, PAGE_LENGTH, sizeof **page))) {
        memset(*page, 0xFF, PAGE_LENGTH * sizeof **page);
    }
    if (page && *page) {
        (*page)[character % PAGE_LENGTH] = (uint16_t) class;
    }
}

uint32_t reader_look_up(const Reader *reader, uint32_t character) {
    const Alphabet *alphabet = &reader->analysis->alphabet;
    /* Most patterns name nothing so high, and then every such character is in the last interval. */
    const Interval *last = &alphabet->intervals[alphabet->interval_count - 2];
    if (last->first <= PAGE_LENGTH) {
        return last->class;
    }
    uint32_t class = character < PAGE_LENGTH ? reader->low_classes[character]
                                             : alphabet_class(alphabet, character);
    if (character < PAGED_LIMIT && class < UNKNOWN_CLASS) {
        remember(reader->pages, character, class);
    }
    return class;
}

uint32_t read_class(const Reader *reader, size_t *position) {
    WITH_ENCODING(reader->text.encoding, return, read_class_as, reader, position);
}

uint32_t read_class_before(const Reader *reader, size_t *position) {
    WITH_ENCODING(reader->text.encoding, return, read_class_before_as, reader, position);
}

static ALWAYS_INLINE bool holds_as(const Reader *reader, Assertion assertion, size_t position,
                                   posixre_encoding encoding) {
    return assertion_holds(assertion, context_before_as(reader, position, encoding),
                           context_after_as(reader, position, encoding));
}

bool reader_satisfies(const Reader *reader, Assertion assertion, size_t position) {
    WITH_ENCODING(reader->text.encoding, return, holds_as, reader, assertion, position);
}

static ALWAYS_INLINE size_t skip_members_as(const Reader *reader, ClassMask mask, size_t position,
                                            size_t limit, posixre_encoding encoding) {
    for (size_t after = position; position < limit; position = after) {
        if (!mask_has(mask, read_class_as(reader, &after, encoding))) {
            return position;
        }
    }
    return limit;
}

size_t reader_skip(const Reader *reader, ClassMask mask, size_t position, size_t limit) {
    for (;;) {
        size_t pause =
            text_boundary(&reader->text, position + smaller(limit - position, POLL_INTERVAL));
        size_t end = 0;
        WITH_ENCODING(reader->text.encoding, end =, skip_members_as, reader, mask, position, pause);
        if (!meter_charge(reader->meter, end - position) || end < pause || end >= limit) {
            return smaller(end, limit);
        }
        position = end;
    }
}

size_t reader_skip_back(const Reader *reader, ClassMask mask, size_t position, size_t floor,
                        size_t *count) {
    WITH_ENCODING(reader->text.encoding, return, reader_skip_back_as, reader, mask, position, floor,
                  count);
}

/* What a posixre_lines selects, and what a search of each line does, both as grep -n prints it. */
#ifndef TESTS_SELECTED_LINES_H
#define TESTS_SELECTED_LINES_H

#include <stdio.h>
#include <stdlib.h>

#include "lines/lines.h"

typedef struct Listing {
    posixre_status status; /* NOMATCH if the end was reached */
    uint64_t number;       /* as the last call left it */
    posixre_diagnostic error;
    size_t length;
    char text[1 << 16]; /* the low byte of each unit */
} Listing;

static inline void list_line(Listing *listing, uint64_t number, posixre_text line) {
    if (listing->length + line.length + 32 > sizeof listing->text) {
        abort();
    }
    listing->length += (size_t)sprintf(listing->text + listing->length, "%u:", (unsigned)number);
    for (size_t index = 0; index < line.length; index++) {
        listing->text[listing->length++] = (char)unit_at(line.data, index, line.encoding);
    }
    listing->length += (size_t)sprintf(listing->text + listing->length, "\n");
}

/* Feeds the text in blocks of `size`, each in a heap block that is freed as soon as is allowed. A
 * step that finds no memory is tried again. The handle is freed. */
static inline void list_selected(posixre_lines *lines, posixre_matcher *matcher, posixre_text text,
                                 size_t size, Listing *listing) {
    listing->length = 0;
    listing->text[0] = '\0';
    listing->status = POSIXRE_NOMATCH;
    for (size_t start = 0; start <= text.length && listing->status == POSIXRE_NOMATCH;
         start += size) {
        posixre_text block = text_slice(&text, start, smaller(start + size, text.length));
        size_t bytes = block.length << unit_shift(block.encoding);
        void *copy = bytes ? memcpy(malloc(bytes), block.data, bytes) : NULL;
        block.data = copy;
        listing->status = posixre_lines_feed(lines, &block, block.length < size);
        while (!listing->status || listing->status == POSIXRE_ENOMEM) {
            posixre_text line;
            listing->status =
                posixre_next_line(lines, matcher, &line, &listing->number, &listing->error);
            if (!listing->status) {
                list_line(listing, listing->number, line);
            }
        }
        free(copy);
    }
    posixre_lines_free(lines);
}

/* `matcher` is of a pattern without LINES. */
static inline void list_by_searching(posixre_matcher *matcher, posixre_text text, bool crlf,
                                     bool invert, Listing *listing) {
    listing->length = 0;
    uint64_t number = 1;
    for (size_t start = 0; start < text.length; number++) {
        size_t end = start;
        while (end < text.length && !is_one_of(text_peek(&text, end), crlf ? "\r\n" : "\n")) {
            end++;
        }
        posixre_text line = text_slice(&text, start, end);
        if ((posixre_search(matcher, &line, 0, 0, NULL, 0) == POSIXRE_OK) != invert) {
            list_line(listing, number, line);
        }
        start = end + 1 + (text_peek(&text, end) == '\r' && text_peek(&text, end + 1) == '\n');
    }
}

static inline bool same_listings(const Listing *left, const Listing *right) {
    return left->length == right->length && memcmp(left->text, right->text, left->length) == 0;
}

/* Has whole batches searched from the first line on. */
static inline void hasten_twin(posixre_lines *lines) {
    lines->selector.twin_delay = lines->selector.twin_delay == SIZE_MAX ? SIZE_MAX : 0;
}

#endif

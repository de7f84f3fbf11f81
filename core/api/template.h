#ifndef POSIXRE_API_TEMPLATE_H
#define POSIXRE_API_TEMPLATE_H

#include "api/buffer.h"

#define NO_GROUP SIZE_MAX

/* Literal text up to `literal_end`, from where the piece before ended, and then a group. */
typedef struct Piece {
    size_t literal_end;
    size_t group;
} Piece;

struct posixre_template {
    Pool pool;
    posixre_text literals; /* all of them, end to end; padded for short copies */
    ARRAY(Piece) pieces;
    size_t span_count; /* how many it reads: the highest group, plus one */
};

static ALWAYS_INLINE posixre_status template_expand(const posixre_template *replacement,
                                                    const posixre_text *subject,
                                                    const posixre_span *spans, size_t span_count,
                                                    posixre_buffer *output) {
    posixre_status status = POSIXRE_OK;
    size_t literal_start = 0;
    for (size_t index = 0; index < replacement->pieces.count && !status; index++) {
        Piece piece = replacement->pieces.items[index];
        if (piece.literal_end > literal_start) {
            status = buffer_append_span(output, &replacement->literals, literal_start,
                                        piece.literal_end);
            literal_start = piece.literal_end;
        }
        if (piece.group < span_count && !status) {
            size_t end = smaller(spans[piece.group].end, subject->length);
            status =
                buffer_append_span(output, subject, smaller(spans[piece.group].start, end), end);
        }
    }
    return status;
}

#endif

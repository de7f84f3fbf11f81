#ifndef POSIXRE_API_TEMPLATE_H
#define POSIXRE_API_TEMPLATE_H

#include "api/buffer.h"

#define NO_GROUP SIZE_MAX

typedef enum LetterCase {
    CASE_KEPT,
    CASE_UPPER,
    CASE_LOWER
} LetterCase;

/* What sed's escapes ask for: \U and \L of all that follows, \u and \l of its first character. */
typedef struct Casing {
    LetterCase all, first;
} Casing;

/* Literal text up to `literal_end`, from where the piece before ended, and then a group. */
typedef struct Piece {
    size_t literal_end;
    size_t group;
    Casing casing;
} Piece;

struct posixre_template {
    Pool pool;
    posixre_text literals; /* all of them, end to end; padded for short copies */
    ARRAY(Piece) pieces;
    size_t span_count;            /* how many it reads: the highest group, plus one */
    const posixre_locale *locale; /* its own copy if it changes case, and otherwise NULL */
};

/* A caller's span may be unset, or lie past the subject. */
static ALWAYS_INLINE posixre_span span_within(posixre_span span, const posixre_text *subject) {
    size_t end = smaller(span.end, subject->length);
    return (posixre_span){smaller(span.start, end), end};
}

INTERNAL posixre_status template_expand_cased(const posixre_template *replacement,
                                              const posixre_text *subject,
                                              const posixre_span *spans, size_t span_count,
                                              posixre_buffer *output);

static ALWAYS_INLINE posixre_status template_expand(const posixre_template *replacement,
                                                    const posixre_text *subject,
                                                    const posixre_span *spans, size_t span_count,
                                                    posixre_buffer *output) {
    if (UNLIKELY(replacement->locale != NULL)) {
        return template_expand_cased(replacement, subject, spans, span_count, output);
    }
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
            posixre_span span = span_within(spans[piece.group], subject);
            status = buffer_append_span(output, subject, span.start, span.end);
        }
    }
    return status;
}

#endif

/* Finding and counting line ends, by vector. */
#ifndef POSIXRE_LINES_ENDS_H
#define POSIXRE_LINES_ENDS_H

#include "vector/kernels.h"

typedef struct LineEnds {
    const Kernels *kernels;
    AsciiSet others; /* the units that end no line */
    bool crlf;       /* CR and CRLF end a line, as LF does */
} LineEnds;

static inline LineEnds line_ends_make(bool crlf) {
    return (LineEnds){kernels_choose(64), ascii_set_of_a_line(crlf), crlf};
}

/* Where the line that holds `position` starts, or `floor` if that is later. */
static inline size_t line_start(const LineEnds *ends, const posixre_text *text, size_t position,
                                size_t floor) {
    return ends->kernels->skip_back[unit_shift(text->encoding)](&ends->others, text->data, position,
                                                                floor);
}

/* The first line end from `position` on, or the text's length. */
static inline size_t line_end(const LineEnds *ends, const posixre_text *text, size_t position) {
    return ends->kernels->skip[unit_shift(text->encoding)](&ends->others, text->data, position,
                                                           text->length);
}

/* Where the next line starts, given what line_end returned. */
static inline size_t past_line_end(const posixre_text *text, size_t end) {
    bool pair = text_peek(text, end) == '\r' && text_peek(text, end + 1) == '\n';
    return smaller(end + 1 + pair, text->length);
}

static inline size_t count_line_ends(const LineEnds *ends, const posixre_text *text, size_t start,
                                     size_t end) {
    return ends->kernels->count_ends[unit_shift(text->encoding)](text->data, start, end,
                                                                 ends->crlf);
}

#endif

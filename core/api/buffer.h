#ifndef POSIXRE_API_BUFFER_H
#define POSIXRE_API_BUFFER_H

#include "base/meter.h"
#include "base/pool.h"
#include "text/encoding.h"

struct posixre_buffer {
    Pool pool;
    ARRAY(uint8_t) bytes;
    posixre_encoding encoding;
    bool has_encoding;
    Meter *meter; /* of the replacing that is filling it, for slow appends to charge; or NULL */
};

enum {
    SHORT_COPY = 16
};

/* Appends part of a valid text. Most parts are a few bytes long, and a copy of fixed size is much
 * quicker than a call. */
static ALWAYS_INLINE posixre_status buffer_append_span(posixre_buffer *buffer,
                                                       const posixre_text *text, size_t start,
                                                       size_t end) {
    unsigned shift = unit_shift(text->encoding);
    size_t size = (end - start) << shift;
    if (LIKELY(buffer->encoding == text->encoding && buffer->has_encoding && size <= SHORT_COPY &&
               buffer->bytes.capacity - buffer->bytes.count >= SHORT_COPY &&
               (text->length - start) << shift >= SHORT_COPY)) {
        memcpy(buffer->bytes.items + buffer->bytes.count,
               (const uint8_t *)text->data + (start << shift), SHORT_COPY);
        buffer->bytes.count += size;
        return POSIXRE_OK;
    }
    posixre_text part = text_slice(text, start, end);
    return posixre_buffer_append(buffer, &part);
}

/* Gives an empty buffer the encoding of a valid text, or checks that the two can be mixed. */
static ALWAYS_INLINE posixre_status buffer_prepare_for(posixre_buffer *buffer,
                                                       const posixre_text *text) {
    buffer->encoding = buffer->has_encoding ? buffer->encoding : text->encoding;
    buffer->has_encoding = true;
    return (buffer->encoding <= POSIXRE_UTF8) == (text->encoding <= POSIXRE_UTF8) ? POSIXRE_OK
                                                                                  : POSIXRE_EINVAL;
}

/* LATIN1, UCS2 or UCS4, widened if the character needs that. */
static inline posixre_encoding encoding_to_hold(posixre_encoding encoding, uint32_t character) {
    return character > UINT16_MAX                                ? POSIXRE_UCS4
           : character > UINT8_MAX && encoding == POSIXRE_LATIN1 ? POSIXRE_UCS2
                                                                 : encoding;
}

/* Takes so many code units off its front, and keeps its room. */
INTERNAL void buffer_drop(posixre_buffer *buffer, size_t count);

/* Appends one code unit, in the encoding given. */
INTERNAL posixre_status buffer_append_unit(posixre_buffer *buffer, uint32_t unit,
                                           posixre_encoding encoding);

#endif

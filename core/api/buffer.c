#include "api/buffer.h"

enum {
    KEPT_BYTES = 64 << 10,
    MEMORY_PAGE = 4096,
    CACHE_LINE = 64,
    LONG_COPY = 1024
};

posixre_status posixre_buffer_new(const posixre_allocator *allocator, posixre_buffer **buffer) {
    *buffer = handle_new(allocator, sizeof **buffer);
    return *buffer ? POSIXRE_OK : POSIXRE_ENOMEM;
}

void posixre_buffer_free(posixre_buffer *buffer) {
    handle_free(buffer);
}

void posixre_buffer_clear(posixre_buffer *buffer) {
    if (buffer->bytes.capacity > KEPT_BYTES) {
        pool_release(&buffer->pool, buffer->bytes.items);
        buffer->bytes.items = NULL;
        buffer->bytes.capacity = 0;
    }
    buffer->bytes.count = 0;
    buffer->has_encoding = false;
}

posixre_text posixre_buffer_text(const posixre_buffer *buffer) {
    static const uint32_t nothing = 0;
    return (posixre_text){buffer->bytes.items ? buffer->bytes.items : (const void *)&nothing,
                          buffer->bytes.count >> unit_shift(buffer->encoding), buffer->encoding};
}

/* One wide character would otherwise have all later text widened, long after it has gone. */
static void narrow_if_short(posixre_buffer *buffer) {
    posixre_text text = posixre_buffer_text(buffer);
    uint8_t narrow[SHORT_COPY * SHORT_COPY];
    if (text.encoding <= POSIXRE_LATIN1 || text.length > sizeof narrow) {
        return;
    }
    for (size_t index = 0; index < text.length; index++) {
        if (text_peek(&text, index) > UINT8_MAX) {
            return;
        }
        narrow[index] = (uint8_t)text_peek(&text, index);
    }
    memcpy(buffer->bytes.items, narrow, text.length);
    buffer->bytes.count = text.length;
    buffer->encoding = POSIXRE_LATIN1;
}

void buffer_drop(posixre_buffer *buffer, size_t count) {
    size_t size = count << unit_shift(buffer->encoding);
    if (size > 0) {
        buffer->bytes.count -= size;
        memmove(buffer->bytes.items, buffer->bytes.items + size, buffer->bytes.count);
        narrow_if_short(buffer);
    }
}

/* Goes from the end, so that it can widen in place. */
static void widen(void *target, posixre_encoding encoding, const posixre_text *text) {
    for (size_t index = text->length; index-- > 0;) {
        uint32_t unit = unit_at(text->data, index, text->encoding);
        uint16_t narrow = (uint16_t)unit;
        if (encoding == POSIXRE_UCS2) {
            memcpy((uint8_t *)target + index * sizeof narrow, &narrow, sizeof narrow);
        } else {
            memcpy((uint8_t *)target + index * sizeof unit, &unit, sizeof unit);
        }
    }
}

/* For a long copy libc uses an instruction that AMD's processors run many times as slowly if the
 * target lies just after the source within a page, as two large buffers often do. */
static void copy_bytes(uint8_t *target, const uint8_t *source, size_t size) {
    bool is_near = ((uintptr_t)target - (uintptr_t)source) % MEMORY_PAGE < CACHE_LINE;
    size_t done = 0;
    /* The pieces have a small, fixed size, or the compiler would use that instruction itself. */
    for (; is_near && size - done >= CACHE_LINE; done += CACHE_LINE) {
        memcpy(target + done, source + done, CACHE_LINE);
    }
    memcpy(target + done, source + done, size - done);
}

static NEVER_INLINE posixre_status append_any(posixre_buffer *buffer, const posixre_text *text) {
    if (!text_is_valid(text) || buffer_prepare_for(buffer, text)) {
        return POSIXRE_EINVAL;
    }
    if (text->length == 0) {
        return POSIXRE_OK;
    }
    unsigned old_shift = unit_shift(buffer->encoding);
    unsigned shift = (unsigned)larger(old_shift, unit_shift(text->encoding));
    size_t length = buffer->bytes.count >> old_shift;
    if (text->length > SIZE_MAX >> shift || length > (SIZE_MAX >> shift) - text->length ||
        !ARRAY_RESERVE(&buffer->pool, buffer->bytes,
                       ((length + text->length) << shift) - buffer->bytes.count)) {
        return POSIXRE_ENOMEM;
    }
    if (shift > old_shift) {
        posixre_text contents = posixre_buffer_text(buffer);
        widen(buffer->bytes.items, text->encoding, &contents);
        buffer->encoding = text->encoding;
    }
    uint8_t *target = buffer->bytes.items + (length << shift);
    if (shift == unit_shift(text->encoding)) {
        copy_bytes(target, text->data, text->length << shift);
    } else {
        widen(target, buffer->encoding, text);
    }
    buffer->bytes.count = (length + text->length) << shift;
    return POSIXRE_OK;
}

posixre_status posixre_buffer_append(posixre_buffer *buffer, const posixre_text *text) {
    size_t count = buffer->bytes.count;
    if (!buffer->has_encoding || text->encoding != buffer->encoding ||
        text->encoding > POSIXRE_LATIN1 || text->length >= buffer->bytes.capacity - count ||
        text->length > LONG_COPY || !text->data) {
        return append_any(buffer, text);
    }
    buffer->bytes.count += text->length;
    memcpy(buffer->bytes.items + count, text->data, text->length);
    return POSIXRE_OK;
}

posixre_status buffer_append_unit(posixre_buffer *buffer, uint32_t unit,
                                  posixre_encoding encoding) {
    uint8_t byte = (uint8_t)unit;
    uint16_t word = (uint16_t)unit;
    const void *widths[] = {&byte, &word, &unit};
    return posixre_buffer_append(buffer,
                                 &(posixre_text){widths[unit_shift(encoding)], 1, encoding});
}

#include "streams/saved_form.h"

#include "vector/kernels.h"

enum {
    CHUNK = 1024 /* characters are converted so many at a time */
};

static size_t ascii_length(const uint8_t *bytes, size_t length, bool stops_at_cr) {
    AsciiSet ascii = {.beyond_ascii = false};
    memset(ascii.rows, 0xFF, sizeof ascii.rows);
    ascii.rows['\r'] -= stops_at_cr;
    return kernels_choose(64)->skip[0](&ascii, bytes, 0, length);
}

static posixre_status append_units(posixre_buffer *buffer, const void *data, size_t length,
                                   posixre_encoding encoding) {
    return posixre_buffer_append(buffer, &(posixre_text){data, length, encoding});
}

typedef posixre_status (*Converter)(Transcript *transcript, posixre_text text,
                                    posixre_buffer *output);

/* Hands UTF-8 on in whole characters, and keeps in the stub what may be the start of another. */
static posixre_status convert_whole(Transcript *transcript, Stub *stub, posixre_text text,
                                    bool last, Converter convert, posixre_buffer *output) {
    posixre_status status = POSIXRE_OK;
    while (!status && stub->length > 0 && (text.length > 0 || last)) {
        bool ends = text.length == 0;
        if (!ends) {
            stub->bytes[stub->length++] = *(const uint8_t *)text.data;
            text = text_slice(&text, 1, text.length);
        }
        size_t whole = stub->length - (ends ? 0 : utf8_unfinished(stub->bytes, stub->length));
        status = convert(transcript, (posixre_text){stub->bytes, whole, text.encoding}, output);
        stub->length -= whole;
        memmove(stub->bytes, stub->bytes + whole, stub->length);
    }
    if (status || text.length == 0) {
        return status;
    }
    stub->length = last ? 0 : utf8_unfinished(text.data, text.length);
    text.length -= stub->length;
    memcpy(stub->bytes, (const uint8_t *)text.data + text.length, stub->length);
    return convert(transcript, text, output);
}

/* Reading. */

/* Decodes a chunk into the narrowest encoding that holds it and is no narrower than the window's.
 */
static posixre_status append_chunk(const posixre_text *text, size_t *position,
                                   posixre_buffer *window) {
    union {
        uint16_t half[CHUNK];
        uint8_t narrow[CHUNK];
    } units;
    uint32_t characters[CHUNK], all = 0;
    size_t count = 0;
    for (; count < CHUNK && *position < text->length; count++) {
        uint32_t character = text_read_as(text, position, POSIXRE_UTF8);
        all |= characters[count] =
            character < STRAY_BYTE ? character : character - STRAY_BYTE + ESCAPED_BYTES;
    }
    posixre_encoding encoding = encoding_to_hold(window->encoding, all);
    for (size_t index = 0; encoding == POSIXRE_LATIN1 && index < count; index++) {
        units.narrow[index] = (uint8_t)characters[index];
    }
    for (size_t index = 0; encoding == POSIXRE_UCS2 && index < count; index++) {
        units.half[index] = (uint16_t)characters[index];
    }
    return append_units(window, encoding == POSIXRE_UCS4 ? (void *)characters : &units, count,
                        encoding);
}

static posixre_status append_characters(Transcript *transcript, posixre_text text,
                                        posixre_buffer *window) {
    (void)transcript;
    const uint8_t *bytes = text.data;
    posixre_status status = POSIXRE_OK;
    for (size_t position = 0; !status && position < text.length;) {
        size_t plain = ascii_length(bytes + position, text.length - position, false);
        status = append_units(window, bytes + position, plain, POSIXRE_LATIN1);
        position += plain;
        status =
            status || position == text.length ? status : append_chunk(&text, &position, window);
    }
    return status;
}

/* `ends` says that no byte after these belongs to a character of theirs. */
static posixre_status append_stretch(Transcript *transcript, posixre_text text, bool ends,
                                     posixre_buffer *window) {
    return text.encoding == POSIXRE_UTF8 && !transcript->keeps_utf8
               ? convert_whole(transcript, &transcript->unread, text, ends, append_characters,
                               window)
               : posixre_buffer_append(window, &text);
}

/* The LF that the window has just been given was a CR. */
static bool note_cr(Transcript *transcript, uint64_t at) {
    if (transcript->first_end == LINE_END_UNSEEN) {
        transcript->first_end = LINE_END_CR;
        transcript->first_end_at = at;
    }
    return !transcript->keeps_form || ARRAY_PUSH(transcript->pool, transcript->other_ends, 2 * at);
}

static void note_crlf(Transcript *transcript, uint64_t at) {
    if (transcript->first_end == LINE_END_CR && transcript->first_end_at == at) {
        transcript->first_end = LINE_END_CRLF;
    }
    if (transcript->keeps_form) {
        transcript->other_ends.items[transcript->other_ends.count - 1]++;
    }
}

static posixre_status read_piece(Transcript *transcript, posixre_text piece, posixre_buffer *window,
                                 uint64_t offset) {
    const char *bytes = piece.data;
    posixre_status status = POSIXRE_OK;
    for (size_t start = 0; !status && start < piece.length;) {
        if (transcript->after_cr && bytes[start] == '\n') {
            note_crlf(transcript, offset + posixre_buffer_text(window).length - 1);
            start++;
        }
        const char *cr = memchr(bytes + start, '\r', piece.length - start);
        size_t end = cr ? (size_t)(cr - bytes) : piece.length;
        if (transcript->keeps_form && transcript->first_end == LINE_END_UNSEEN &&
            memchr(bytes + start, '\n', end - start)) {
            transcript->first_end = LINE_END_LF;
        }
        transcript->after_cr = cr != NULL;
        status = append_stretch(transcript, text_slice(&piece, start, end), cr != NULL, window);
        if (!status && cr && !(status = buffer_append_unit(window, '\n', window->encoding)) &&
            !note_cr(transcript, offset + posixre_buffer_text(window).length - 1)) {
            status = POSIXRE_ENOMEM;
        }
        start = end + 1;
    }
    return status;
}

posixre_status transcript_read(Transcript *transcript, posixre_text block, bool last,
                               posixre_buffer *window, uint64_t offset) {
    if (transcript->next_end > 0) {
        transcript->other_ends.count -= transcript->next_end;
        memmove(transcript->other_ends.items, transcript->other_ends.items + transcript->next_end,
                transcript->other_ends.count * sizeof(uint64_t));
        transcript->next_end = 0;
    }
    posixre_text piece, nothing = {NULL, 0, block.encoding};
    bool decodes = block.encoding == POSIXRE_UTF8 && !transcript->keeps_utf8;
    posixre_status status =
        append_units(window, NULL, 0, decodes ? POSIXRE_LATIN1 : block.encoding);
    while (!status &&
           !(status = decoder_next(&transcript->decoder, transcript->pool, &block, last, &piece))) {
        status = read_piece(transcript, piece, window, offset);
    }
    return status == POSIXRE_NOMATCH ? append_stretch(transcript, nothing, last, window) : status;
}

bool transcript_passes(const Transcript *transcript, posixre_text *block) {
    const Decoder *decoder = &transcript->decoder;
    if (!decoder->form || decoder->form->width > 1 || transcript->keeps_form ||
        transcript->after_cr || transcript->unread.length > 0) {
        return false;
    }
    if (block->encoding != POSIXRE_UTF8 || transcript->keeps_utf8) {
        return !memchr(block->data, '\r', block->length);
    }
    block->encoding = POSIXRE_LATIN1;
    return ascii_length(block->data, block->length, true) == block->length;
}

/* Writing. */

/* Appends a span of a text that stops just before an LF, and then what that LF stands for. */
static posixre_status append_line(const posixre_text *text, posixre_span line, bool is_crlf,
                                  posixre_buffer *draft) {
    posixre_status status = buffer_append_span(draft, text, line.start, line.end);
    return status ? status
                  : append_units(draft, "\r\n", is_crlf ? 2 : 1,
                                 text->encoding <= POSIXRE_UTF8 ? text->encoding : POSIXRE_LATIN1);
}

posixre_status transcript_copy(Transcript *transcript, const posixre_text *window, uint64_t offset,
                               posixre_span span, posixre_buffer *draft) {
    posixre_status status = POSIXRE_OK;
    for (; !status && transcript->next_end < transcript->other_ends.count; transcript->next_end++) {
        uint64_t end = transcript->other_ends.items[transcript->next_end];
        if (end / 2 >= offset + span.end) {
            break;
        }
        if (end / 2 >= offset + span.start) {
            posixre_span line = {span.start, (size_t)(end / 2 - offset)};
            status = append_line(window, line, end % 2, draft);
            span.start = line.end + 1;
        }
    }
    return status ? status : buffer_append_span(draft, window, span.start, span.end);
}

posixre_status transcript_insert(const Transcript *transcript, const posixre_text *text,
                                 posixre_buffer *draft) {
    posixre_status status = POSIXRE_OK;
    size_t start = 0;
    for (size_t position = 0; !status && position < text->length; position++) {
        if (text_peek(text, position) == '\n') {
            bool has_cr = position > start && text_peek(text, position - 1) == '\r';
            status = append_line(text, (posixre_span){start, position - has_cr},
                                 has_cr || transcript->first_end == LINE_END_CRLF, draft);
            start = position + 1;
        }
    }
    return status ? status : buffer_append_span(draft, text, start, text->length);
}

static size_t write_code_unit(const SavedForm *form, uint32_t unit, uint8_t *bytes) {
    for (unsigned index = 0; index < form->width; index++) {
        bytes[form->big_endian ? form->width - 1 - index : index] = (uint8_t)(unit >> 8 * index);
    }
    return form->width;
}

static bool is_scalar(uint32_t character) {
    return character - HIGH_SURROGATES >= 2 * SURROGATES_OF_A_KIND && character < STRAY_BYTE;
}

INLINE_IN_ONE_FILE size_t write_unescaped(uint32_t character, uint8_t bytes[LONGEST_CHARACTER]) {
    if (is_scalar(character)) {
        return utf8_write(character, bytes);
    }
    bytes[0] = (uint8_t)character;
    return character - (ESCAPED_BYTES + ASCII_LIMIT) < ASCII_LIMIT;
}

/* Returns how many bytes that took, or 0 if the form has no such character. */
static size_t write_saved_character(const SavedForm *form, uint32_t character, uint8_t *bytes) {
    if (form->width == 1 || !is_scalar(character)) {
        return form->width == 1 ? write_unescaped(character, bytes) : 0;
    }
    if (form->width == 4 || character <= UINT16_MAX) {
        return write_code_unit(form, character, bytes);
    }
    character -= UINT16_MAX + 1;
    return write_code_unit(form, HIGH_SURROGATES + character / SURROGATES_OF_A_KIND, bytes) +
           write_code_unit(form, LOW_SURROGATES + character % SURROGATES_OF_A_KIND, bytes + 2);
}

static posixre_status write_characters(Transcript *transcript, posixre_text text,
                                       posixre_buffer *output) {
    const SavedForm *form = transcript->decoder.form;
    uint8_t bytes[CHUNK * LONGEST_CHARACTER];
    posixre_status status = POSIXRE_OK;
    for (size_t position = 0; !status && position < text.length;) {
        size_t length = 0;
        if (form->width == 1 && text.encoding == POSIXRE_LATIN1) {
            const uint8_t *rest = (const uint8_t *)text.data + position;
            size_t plain = ascii_length(rest, text.length - position, false);
            status = append_units(output, rest, plain, POSIXRE_BYTES);
            position += plain;
        }
        for (size_t count = 0; count < CHUNK && position < text.length; count++) {
            size_t size = write_saved_character(form, text_read(&text, &position), bytes + length);
            if (size == 0) {
                return POSIXRE_EINPUT;
            }
            length += size;
        }
        status = status ? status : append_units(output, bytes, length, POSIXRE_BYTES);
    }
    return status;
}

posixre_status transcript_write(Transcript *transcript, const posixre_text *draft, bool last,
                                posixre_buffer *output) {
    const SavedForm *form = transcript->decoder.form;
    posixre_status status =
        append_units(output, form ? form->mark : NULL,
                     form && !transcript->has_begun ? form->mark_length : 0, POSIXRE_BYTES);
    transcript->has_begun = form != NULL;
    if (status || !form) {
        return status;
    }
    if (draft->encoding > POSIXRE_UTF8) {
        return write_characters(transcript, *draft, output);
    }
    posixre_text utf8 = {draft->data, draft->length, POSIXRE_UTF8};
    return form->width == 1 ? posixre_buffer_append(output, draft)
                            : convert_whole(transcript, &transcript->unwritten, utf8, last,
                                            write_characters, output);
}

#include "lines/saved.h"

enum {
    DECODED_BYTES = 32 << 10
};

/* The first whose mark fits is the file's, so a mark stands before any that it starts with. */
static const SavedForm saved_forms[] = {{"\xFF\xFE\0\0", 4, 4, false}, {"\0\0\xFE\xFF", 4, 4, true},
                                        {"\xFF\xFE", 2, 2, false},     {"\xFE\xFF", 2, 2, true},
                                        {"\xEF\xBB\xBF", 3, 1, false}, {"", 0, 1, false}};

/* How each kind of compressed file begins. A ? stands for any byte. */
#define PACKED(name, magic)                                                                        \
    { magic, sizeof(magic) - 1, "the file is compressed with " name "; unpack it first" }

static const struct {
    const char *magic;
    size_t length;
    const char *fault;
} packed_forms[] = {PACKED("gzip", "\x1F\x8B\x08"),      PACKED("bzip2", "BZh?1AY&SY"),
                    PACKED("bzip2", "BZh?\x17rE8P\x90"), PACKED("xz", "\xFD\x37zXZ\0"),
                    PACKED("zstd", "(\xB5/\xFD"),        PACKED("zstd", "P*M\x18")};

typedef enum Likeness {
    LIKENESS_NONE,
    LIKENESS_SO_FAR,
    LIKENESS_SURE
} Likeness;

static Likeness likeness_to_mark(const Decoder *decoder, const char *mark, size_t length,
                                 bool whole) {
    for (size_t index = 0; index < smaller(decoder->head_length, length); index++) {
        if (mark[index] != '?' && (uint8_t)mark[index] != decoder->head[index]) {
            return LIKENESS_NONE;
        }
    }
    return decoder->head_length >= length ? LIKENESS_SURE : whole ? LIKENESS_NONE : LIKENESS_SO_FAR;
}

/* Whether the head is ASCII text in a wide form. A very short file must also end a line. */
static Likeness likeness_to_unmarked(const Decoder *decoder, const SavedForm *form, bool whole) {
    size_t telling = (size_t)TELLING_UNITS * form->width;
    bool ends_line = false;
    for (size_t index = 0; index < smaller(decoder->head_length, telling); index++) {
        uint8_t byte = decoder->head[index];
        bool is_text = (byte >= ' ' && byte <= '~') || is_one_of(byte, "\t\n\r");
        if (index % form->width == (form->big_endian ? form->width - 1 : 0) ? !is_text : byte) {
            return LIKENESS_NONE;
        }
        ends_line |= is_one_of(byte, "\n\r");
    }
    if (decoder->head_length >= telling) {
        return LIKENESS_SURE;
    }
    bool complete = decoder->head_length % form->width == 0 && decoder->head_length > form->width;
    return !whole ? LIKENESS_SO_FAR : complete && ends_line ? LIKENESS_SURE : LIKENESS_NONE;
}

/* Sets the form or the fault, as soon as the head allows: a pipe may have no more to give yet. */
static void choose_form(Decoder *decoder, bool whole) {
    for (size_t index = 0; index < COUNT_OF(packed_forms); index++) {
        Likeness packed =
            likeness_to_mark(decoder, packed_forms[index].magic, packed_forms[index].length, whole);
        if (packed != LIKENESS_NONE) {
            decoder->fault = packed == LIKENESS_SURE ? packed_forms[index].fault : NULL;
            return;
        }
    }
    for (const SavedForm *form = saved_forms;; form++) {
        Likeness marked = likeness_to_mark(decoder, form->mark, form->mark_length, whole);
        Likeness unmarked =
            form->width > 1 ? likeness_to_unmarked(decoder, form, whole) : LIKENESS_NONE;
        if (marked == LIKENESS_SURE) {
            decoder->form = form;
            decoder->head_used = form->mark_length;
        } else if (unmarked == LIKENESS_SURE) {
            decoder->fault = form->width == 2
                                 ? "this is UTF-16 with no byte-order mark; save it with one, or "
                                   "as UTF-8"
                                 : "this is UTF-32 with no byte-order mark; save it with one, or "
                                   "as UTF-8";
        }
        if (marked != LIKENESS_NONE || unmarked != LIKENESS_NONE) {
            return;
        }
    }
}

static void read_head(Decoder *decoder, posixre_text *block, bool last) {
    size_t count = smaller(block->length, sizeof decoder->head - decoder->head_length);
    if (count > 0) {
        memcpy(decoder->head + decoder->head_length, block->data, count);
    }
    decoder->head_length += count;
    *block = text_slice(block, count, block->length);
    choose_form(decoder, last && block->length == 0);
}

/* Writes the character that this unit completes, if it does, and returns its length. */
static size_t write_unit(Decoder *decoder, uint32_t unit, uint8_t *output) {
    bool high = unit - HIGH_SURROGATES < SURROGATES_OF_A_KIND;
    bool low = unit - LOW_SURROGATES < SURROGATES_OF_A_KIND;
    uint32_t waiting = decoder->high_surrogate;
    if (decoder->form->width == 4 && (high || low || unit >= STRAY_BYTE)) {
        decoder->fault = "the UTF-32 is malformed: it holds a value that is no character";
        return 0;
    }
    if (low != (waiting != 0)) {
        decoder->fault = "the UTF-16 is malformed: it holds half of a surrogate pair";
        return 0;
    }
    decoder->high_surrogate = high ? unit : 0;
    if (low) {
        unit = 0x10000 + (waiting - HIGH_SURROGATES) * SURROGATES_OF_A_KIND + unit - LOW_SURROGATES;
    }
    return high ? 0 : utf8_write(unit, output);
}

/* Returns how many bytes it took, and leaves in `length` how many it wrote. */
static size_t transcode(Decoder *decoder, const posixre_text *source, size_t *length) {
    const SavedForm *form = decoder->form;
    const uint8_t *bytes = source->data;
    size_t taken = 0;
    size_t written = 0;
    while (taken < source->length && written + LONGEST_CHARACTER <= DECODED_BYTES &&
           !decoder->fault) {
        unsigned place =
            form->big_endian ? form->width - 1 - decoder->unit_bytes : decoder->unit_bytes;
        decoder->unit |= (uint32_t)bytes[taken++] << 8 * place;
        if (++decoder->unit_bytes == form->width) {
            written += write_unit(decoder, decoder->unit, decoder->output + written);
            decoder->unit = decoder->unit_bytes = 0;
        }
    }
    *length = written;
    return taken;
}

/* Returns how many bytes of `source` have gone into the piece. */
static size_t decode_piece(Decoder *decoder, const posixre_text *source, posixre_text *piece) {
    *piece = *source;
    if (decoder->form->width == 1) {
        return source->length;
    }
    piece->data = decoder->output;
    return transcode(decoder, source, &piece->length);
}

posixre_status decoder_next(Decoder *decoder, Pool *pool, posixre_text *block, bool last,
                            posixre_text *piece) {
    if (!decoder->form && !decoder->fault) {
        read_head(decoder, block, last);
    }
    if (decoder->fault || !decoder->form) {
        return decoder->fault ? POSIXRE_EINPUT : POSIXRE_NOMATCH;
    }
    if (decoder->form->width > 1 && !decoder->output &&
        !(decoder->output = pool_allocate(pool, DECODED_BYTES, 1))) {
        return POSIXRE_ENOMEM;
    }
    if (decoder->head_used < decoder->head_length) {
        posixre_text rest = {decoder->head + decoder->head_used,
                             decoder->head_length - decoder->head_used, block->encoding};
        decoder->head_used += decode_piece(decoder, &rest, piece);
        return POSIXRE_OK;
    }
    if (block->length > 0) {
        *block = text_slice(block, decode_piece(decoder, block, piece), block->length);
        return POSIXRE_OK;
    }
    if (last && (decoder->unit_bytes > 0 || decoder->high_surrogate)) {
        decoder->fault = decoder->form->width == 2
                             ? "the UTF-16 is truncated: it ends inside a character"
                             : "the UTF-32 is truncated: it ends inside a character";
        return POSIXRE_EINPUT;
    }
    return POSIXRE_NOMATCH;
}

#include "lines/batches.h"

static posixre_status take_piece(Batcher *batcher) {
    if (batcher->as_saved) {
        posixre_status status = decoder_next(&batcher->decoder, batcher->pool, &batcher->block,
                                             batcher->last, &batcher->piece);
        batcher->fault = batcher->decoder.fault;
        return status;
    }
    batcher->piece = batcher->block;
    batcher->block.length = 0;
    return batcher->piece.length > 0 ? POSIXRE_OK : POSIXRE_NOMATCH;
}

static void drop_units(Batcher *batcher, size_t count) {
    posixre_text *piece = &batcher->piece;
    batcher->after_cr =
        batcher->ends.crlf && count == piece->length && text_peek(piece, count - 1) == '\r';
    *piece = text_slice(piece, count, piece->length);
}

/* Adds the piece's first line, or all that it has of it, to what is carried. */
static posixre_status carry_line(Batcher *batcher) {
    const posixre_text *piece = &batcher->piece;
    if (!batcher->carried && posixre_buffer_new(&batcher->pool->allocator, &batcher->carried)) {
        return POSIXRE_ENOMEM;
    }
    if (!batcher->carrying) {
        posixre_buffer_clear(batcher->carried);
    }
    posixre_text start = posixre_buffer_text(batcher->carried);
    size_t end = line_end(&batcher->ends, piece, 0);
    size_t shift =
        larger(unit_shift(piece->encoding), start.length ? unit_shift(start.encoding) : 0);
    if (start.length + end > batcher->longest_line >> shift) {
        batcher->fault = "the line is longer than the limit of 1 GiB";
        return POSIXRE_EINPUT;
    }
    posixre_text part = text_slice(piece, 0, past_line_end(piece, end));
    posixre_status status = posixre_buffer_append(batcher->carried, &part);
    if (!status) {
        batcher->carrying = end == piece->length;
        drop_units(batcher, part.length);
    }
    return status;
}

/* How much of the piece makes a batch; 0 if it holds no whole line. */
static size_t batch_length(const Batcher *batcher) {
    const posixre_text *piece = &batcher->piece;
    size_t cut = smaller(piece->length, BATCH_LENGTH);
    size_t end = cut < piece->length ? line_end(&batcher->ends, piece, cut) : cut;
    if (end < piece->length || (batcher->last && !batcher->as_saved)) {
        return past_line_end(piece, end);
    }
    return line_start(&batcher->ends, piece, cut, 0);
}

posixre_status batcher_next(Batcher *batcher, posixre_text *batch) {
    posixre_status status = POSIXRE_OK;
    while (!status) {
        size_t length = 0;
        if (batcher->piece.length == 0) {
            status = take_piece(batcher);
        } else if (batcher->after_cr && text_peek(&batcher->piece, 0) == '\n') {
            drop_units(batcher, 1);
        } else if (!batcher->carrying && (length = batch_length(batcher)) > 0) {
            *batch = text_slice(&batcher->piece, 0, length);
            drop_units(batcher, length);
            return POSIXRE_OK;
        } else if (!(status = carry_line(batcher)) && !batcher->carrying) {
            break;
        }
    }
    if (status && !(status == POSIXRE_NOMATCH && batcher->last && batcher->carrying)) {
        return status;
    }
    batcher->carrying = false;
    *batch = posixre_buffer_text(batcher->carried);
    return POSIXRE_OK;
}

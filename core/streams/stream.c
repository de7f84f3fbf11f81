#include "streams/stream.h"

#include "api/fields.h"
#include "base/status.h"
#include "lines/batches.h"
#include "lines/selector.h"

enum {
    SAVED_FLAGS = POSIXRE_KEEP_FORM | POSIXRE_KEEP_UTF8,
    STREAM_FLAGS = POSIXRE_KEEP_EMPTY | (int)POSIXRE_AS_SAVED | (int)SAVED_FLAGS,
    SEAMS_IN_A_PIPE = 64,
    LONGEST_FIRST_LINE = 1 << 20
};

static posixre_status choose_to_keep_utf8(posixre_stream *stream, const posixre_pattern *pattern) {
    posixre_matcher *matcher = NULL;
    posixre_status status = posixre_matcher_new(pattern, &matcher);
    if (!status) {
        stream->transcript.keeps_utf8 = !tells_escapes_from_bytes(matcher);
        status = meter_verdict(&matcher->meter, true);
    }
    posixre_matcher_free(matcher);
    return status;
}

posixre_status posixre_stream_new(const posixre_pattern *pattern, unsigned flags, size_t skip,
                                  size_t limit, posixre_stream **result) {
    *result = NULL;
    if (flags & ~(unsigned)STREAM_FLAGS || (flags & SAVED_FLAGS && !(flags & POSIXRE_AS_SAVED))) {
        return POSIXRE_EINVAL;
    }
    posixre_status status = pattern_make_ready(pattern);
    if (status) {
        return status;
    }
    const posixre_allocator *allocator = &pattern->pool.allocator;
    posixre_stream *stream = handle_new(
        allocator, sizeof *stream + (posixre_pattern_groups(pattern) + 1) * sizeof(posixre_span));
    if (!stream || posixre_buffer_new(allocator, &stream->kept) ||
        (flags & POSIXRE_KEEP_FORM && (posixre_buffer_new(allocator, &stream->draft) ||
                                       posixre_buffer_new(allocator, &stream->piece))) ||
        (flags & POSIXRE_KEEP_UTF8 && choose_to_keep_utf8(stream, pattern))) {
        posixre_stream_free(stream);
        return POSIXRE_ENOMEM;
    }
    stream->pattern = pattern;
    stream->flags = flags;
    stream->most_bytes = LONGEST_LINE;
    stream->seam = SEAM;
    stream->transcript.pool = stream->frontier.pool = &stream->pool;
    stream->transcript.keeps_form = flags & POSIXRE_KEEP_FORM;
    stream->frontier.watch.witness = NO_WITNESS;
    stream->previous_end = POSIXRE_UNSET;
    stream->skip = skip;
    stream->limit = limit;
    stream->is_sated = limit == 0;
    stream->budget = pattern->options.step_limit ? pattern->options.step_limit : BASE_BUDGET;
    *result = stream;
    return POSIXRE_OK;
}

void posixre_stream_free(posixre_stream *stream) {
    if (stream) {
        cursor_end(&stream->cursor);
        posixre_buffer_free(stream->kept);
        posixre_buffer_free(stream->draft);
        posixre_buffer_free(stream->piece);
        handle_free(stream);
    }
}

posixre_text posixre_stream_text(const posixre_stream *stream, uint64_t *offset) {
    if (offset) {
        *offset = stream->offset;
    }
    return stream->is_in_block ? stream->borrowed : posixre_buffer_text(stream->kept);
}

static posixre_text resolved_window(const posixre_stream *stream) {
    posixre_text window = posixre_stream_text(stream, NULL);
    return code_set_resolve(&stream->pattern->analysis.code_set, &window);
}

/* How many code units at the window's front are done with. */
static size_t length_of_the_past(const posixre_stream *stream) {
    posixre_text window = resolved_window(stream);
    return text_retreat(&window, smaller(stream->position, stream->given), 0, 1);
}

/* The window now starts so many code units later. */
static void move_origin(posixre_stream *stream, size_t count) {
    stream->offset += count;
    stream->position -= count;
    stream->given -= count;
    stream->line_checked -= smaller(stream->line_checked, count);
    bool is_near = stream->previous_end != POSIXRE_UNSET && stream->previous_end >= count;
    stream->previous_end = is_near ? stream->previous_end - count : POSIXRE_UNSET;
}

/* What is kept is moved only when as much has gone, so that moving takes linear time. Returns how
 * many bytes are still needed. */
static size_t drop_the_past(posixre_stream *stream) {
    posixre_text window = posixre_buffer_text(stream->kept);
    size_t count = length_of_the_past(stream);
    size_t needed = window.length - count;
    if (count >= needed) {
        buffer_drop(stream->kept, count);
        move_origin(stream, count);
    }
    return needed << unit_shift(window.encoding);
}

/* A set's rounds are dear, and its searches far dearer than a copy. */
static bool is_worth_borrowing(const posixre_stream *stream, const posixre_text *block) {
    return stream->may_borrow && !stream->pattern->set &&
           block->length / SEAMS_IN_A_LONG_BLOCK >= stream->seam &&
           posixre_buffer_text(stream->kept).length <= 2 * stream->seam;
}

static posixre_status take_block(posixre_stream *stream, posixre_text block, bool last) {
    bool as_saved = stream->flags & POSIXRE_AS_SAVED;
    posixre_text plain = block;
    if (!last && is_worth_borrowing(stream, &block) &&
        (!as_saved || transcript_passes(&stream->transcript, &plain))) {
        stream->borrowed = plain;
        return buffer_append_span(stream->kept, &plain, 0, stream->seam);
    }
    return as_saved
               ? transcript_read(&stream->transcript, block, last, stream->kept, stream->offset)
               : posixre_buffer_append(stream->kept, &block);
}

/* After the round on a seam, gives the window the rest of its block. */
static posixre_status pass_seam(posixre_stream *stream) {
    posixre_text window = posixre_buffer_text(stream->kept), *block = &stream->borrowed;
    size_t before = window.length - stream->seam;
    stream->arrived = block->length - stream->seam;
    if (length_of_the_past(stream) >= before && window.encoding == block->encoding) {
        buffer_drop(stream->kept, window.length);
        move_origin(stream, before);
        stream->is_in_block = true;
    } else if (buffer_append_span(stream->kept, block, stream->seam, block->length)) {
        return POSIXRE_ENOMEM;
    } else {
        block->length = 0;
    }
    stream->phase = PHASE_FED;
    return POSIXRE_OK;
}

static posixre_status give_block_back(posixre_stream *stream) {
    size_t count = length_of_the_past(stream);
    if (buffer_append_span(stream->kept, &stream->borrowed, count, stream->borrowed.length)) {
        return POSIXRE_ENOMEM;
    }
    move_origin(stream, count);
    stream->is_in_block = false;
    stream->borrowed.length = 0;
    return POSIXRE_NOMATCH;
}

NEVER_INLINE posixre_status stream_next_window(posixre_stream *stream) {
    return stream->borrowed.length == 0 ? POSIXRE_NOMATCH
           : stream->is_in_block        ? give_block_back(stream)
                                        : pass_seam(stream);
}

static posixre_status next_window_to_find_in(posixre_stream *stream) {
    stream->may_borrow = stream->is_finding = true;
    return stream_next_window(stream);
}

posixre_status posixre_stream_feed(posixre_stream *stream, const posixre_text *block, int last,
                                   posixre_diagnostic *error) {
    if (stream->phase != PHASE_HUNGRY || stream->borrowed.length > 0 || stream->has_all ||
        !text_is_valid(block) ||
        (stream->flags & POSIXRE_AS_SAVED && block->encoding > POSIXRE_UTF8)) {
        return diagnose(error, POSIXRE_EINVAL, 0, "the stream cannot take this block now");
    }
    stream->phase = PHASE_BROKEN;
    if (drop_the_past(stream) > stream->most_bytes) {
        return diagnose(error, POSIXRE_EINPUT, 0,
                        "a field, or a match that later text may still change, is longer than the "
                        "limit of 1 GiB");
    }
    size_t before = posixre_buffer_text(stream->kept).length;
    posixre_status status = take_block(stream, *block, last);
    if (status) {
        return diagnose(error, status, 0, "%s",
                        status == POSIXRE_EINPUT ? stream->transcript.decoder.fault
                                                 : posixre_status_message(status));
    }
    stream->arrived = posixre_buffer_text(stream->kept).length - before;
    stream->has_all = last;
    stream->phase = PHASE_FED;
    return POSIXRE_OK;
}

posixre_text stream_sure_text(const posixre_stream *stream) {
    posixre_text text = resolved_window(stream);
    const Transcript *transcript = &stream->transcript;
    if (stream->has_all || text.length == 0) {
        return text;
    }
    if (text_peek(&text, text.length - 1) == '\n') {
        text.length -= stream->pattern->analysis.tree.reads_final_lf ||
                       (transcript->keeps_form && transcript->after_cr);
    } else if (text.encoding == POSIXRE_UTF8) {
        text.length -= utf8_unfinished(text.data, text.length);
    }
    return text;
}

/* A replacement's LF cannot be written before the file's first line end is known. */
static bool awaits_first_line(const posixre_stream *stream, const posixre_text *text) {
    const Transcript *transcript = &stream->transcript;
    return transcript->keeps_form && stream->offset + text->length < LONGEST_FIRST_LINE &&
           (transcript->first_end == LINE_END_UNSEEN ||
            (transcript->after_cr && transcript->first_end == LINE_END_CR &&
             transcript->first_end_at >= stream->offset + text->length));
}

static posixre_status close_round(posixre_stream *stream, posixre_status status) {
    if (stream->phase == PHASE_IN_ROUND) {
        stream->budget = status == POSIXRE_NOMATCH ? stream->cursor.search.budget : stream->budget;
        cursor_end(&stream->cursor);
        stream->cursor.live = NULL;
        stream->cursor.set_state = NULL;
    }
    stream->phase = status == POSIXRE_NOMATCH ? PHASE_HUNGRY : PHASE_FED;
    return status;
}

/* Lagging holds up only the output of replacing, and only after a block's last round. That is
 * allowed for a block that is longer than a pipe's. */
static bool may_lag(const posixre_stream *stream) {
    return (stream->borrowed.length > 0 && (stream->is_finding || !stream->is_in_block)) ||
           stream->arrived / SEAMS_IN_A_PIPE > stream->seam;
}

/* NOMATCH if there is no use in searching yet. */
static posixre_status open_round(posixre_stream *stream, posixre_matcher *matcher) {
    Cursor *cursor = &stream->cursor;
    const Reader *model = &cursor->search.reader;
    posixre_text text = stream_sure_text(stream);
    /* The position is past that text only if a borrowed block has been changed. */
    if (!stream->has_all && (awaits_first_line(stream, &text) || stream->position > text.length)) {
        return POSIXRE_NOMATCH;
    }
    cursor_begin(cursor, stream->pattern, &text, stream->position,
                 (stream->flags & POSIXRE_KEEP_EMPTY) | (stream->has_all ? 0U : POSIXRE_NOTEOL));
    cursor->previous_end = stream->previous_end;
    cursor->search.goes_on = !stream->has_all && matcher->strategy.notes_settled;
    /* As for lines, the default budget grows with the text but cannot be saved up. */
    cursor->search.budget =
        stream->pattern->options.step_limit
            ? stream->budget
            : (stream->budget < BASE_BUDGET ? stream->budget : BASE_BUDGET) +
                  BUDGET_PER_UNIT *
                      (uint64_t)(text.length - smaller(stream->position, text.length));
    stream->frontier.next = SIZE_MAX;
    search_lend(&cursor->search, matcher);
    bool begins = stream->has_all || frontier_may_have_moved(&stream->frontier, matcher, model,
                                                             stream->position, stream->arrived);
    if (begins && !stream->has_all) {
        stream->frontier.may_lag = may_lag(stream);
        frontier_begin(&stream->frontier, matcher, model, stream->position);
    }
    stream->phase = begins ? PHASE_IN_ROUND : stream->phase;
    return meter_verdict(&matcher->meter, begins);
}

/* NOMATCH if later text may change what the cursor has found, or not found, from the position. */
static NEVER_INLINE posixre_status check_frontier(posixre_stream *stream, posixre_matcher *matcher,
                                                  posixre_span match) {
    size_t unsettled =
        frontier_find(&stream->frontier, &stream->cursor.search, stream->position, match);
    posixre_status status = meter_verdict(&matcher->meter, unsettled == POSIXRE_UNSET);
    stream->position = status == POSIXRE_NOMATCH ? unsettled : stream->position;
    return status;
}

/* Gets the cursor ready for a step, in a new round if need be. */
static ALWAYS_INLINE posixre_status begin_step(posixre_stream *stream, posixre_matcher *matcher) {
    if (UNLIKELY(matcher->pattern != stream->pattern || stream->phase == PHASE_BROKEN)) {
        return POSIXRE_EINVAL;
    }
    matcher_make_ready(matcher); /* which cannot fail, since the pattern is ready */
    if (UNLIKELY(stream->is_sated)) {
        stream->position = stream_sure_text(stream).length;
        return close_round(stream, POSIXRE_NOMATCH);
    }
    posixre_status status = LIKELY(stream->phase == PHASE_IN_ROUND) ? POSIXRE_OK
                            : stream->phase == PHASE_HUNGRY         ? POSIXRE_NOMATCH
                                                                    : open_round(stream, matcher);
    if (UNLIKELY(status)) {
        return close_round(stream, status);
    }
    cursor_attach(&stream->cursor, matcher);
    return POSIXRE_OK;
}

/* Follows the cursor if what it has found is settled, and else ends the round. */
static ALWAYS_INLINE posixre_status end_step(posixre_stream *stream, posixre_matcher *matcher,
                                             posixre_status status, const posixre_span *match) {
    const Cursor *cursor = &stream->cursor;
    if (UNLIKELY(status == POSIXRE_NOMATCH) && !stream->has_all) {
        size_t length = cursor->search.reader.text.length;
        status = check_frontier(stream, matcher, (posixre_span){length, length});
    } else if (!status && UNLIKELY(match->start >= stream->frontier.next)) {
        status = check_frontier(stream, matcher, *match);
    }
    if (UNLIKELY(status)) {
        return close_round(stream, status);
    }
    stream->position = cursor->position;
    stream->previous_end = cursor->previous_end;
    return POSIXRE_OK;
}

INLINE_IN_ONE_FILE posixre_status stream_next(posixre_stream *stream, posixre_matcher *matcher,
                                              posixre_span *spans, size_t span_count) {
    posixre_status status = begin_step(stream, matcher);
    return status
               ? status
               : end_step(stream, matcher, cursor_next(&stream->cursor, spans, span_count), spans);
}

static void count_result(posixre_stream *stream) {
    stream->is_sated = ++stream->seen == stream->limit && stream->limit != POSIXRE_ALL;
}

posixre_status posixre_stream_match(posixre_stream *stream, posixre_matcher *matcher,
                                    posixre_span *spans, size_t span_count) {
    span_count = trim_spans(posixre_pattern_groups(stream->pattern), spans, span_count);
    posixre_status status = POSIXRE_OK;
    do {
        status =
            stream_next(stream, matcher, span_count ? spans : stream->spans, larger(span_count, 1));
        stream->given = stream->position;
    } while (UNLIKELY(status == POSIXRE_NOMATCH) && !(status = next_window_to_find_in(stream)));
    if (!status) {
        count_result(stream);
    }
    return status;
}

static posixre_status count_in_window(posixre_stream *stream, posixre_matcher *matcher,
                                      uint64_t *count) {
    posixre_status status = begin_step(stream, matcher);
    uint64_t found = 0;
    for (posixre_span match; !status; found += !status) {
        status = end_step(stream, matcher, cursor_next(&stream->cursor, &match, 1), &match);
    }
    stream->given = status == POSIXRE_EINVAL ? stream->given : stream->position;
    *count += found;
    return status;
}

posixre_status posixre_stream_count(posixre_stream *stream, posixre_matcher *matcher,
                                    uint64_t *count) {
    posixre_status status = stream->limit == POSIXRE_ALL ? POSIXRE_OK : POSIXRE_EINVAL;
    while (!status && (status = count_in_window(stream, matcher, count)) == POSIXRE_NOMATCH) {
        status = next_window_to_find_in(stream);
    }
    return status == POSIXRE_NOMATCH ? POSIXRE_OK : status;
}

posixre_status posixre_stream_field(posixre_stream *stream, posixre_matcher *matcher,
                                    posixre_span *field, posixre_span *spans, size_t span_count) {
    posixre_span *separator = span_count ? spans : stream->spans;
    size_t wanted =
        larger(trim_spans(posixre_pattern_groups(stream->pattern), spans, span_count), 1);
    posixre_status status = POSIXRE_OK;
    do {
        status = stream_next(stream, matcher, separator, wanted);
    } while (UNLIKELY(status == POSIXRE_NOMATCH)
                 ? !(status = next_window_to_find_in(stream))
                 : !status && !ends_field(&stream->cursor, *separator, stream->given));

    if (!status) {
        *field = (posixre_span){stream->given, separator->start};
        stream->given = separator->end;
        count_result(stream);
    } else if (status == POSIXRE_NOMATCH && stream->has_all && stream->given != POSIXRE_UNSET) {
        *field = (posixre_span){stream->given, posixre_buffer_text(stream->kept).length};
        unset_spans(spans, span_count);
        stream->given = POSIXRE_UNSET;
        return POSIXRE_OK;
    }
    return status;
}

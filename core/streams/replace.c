/* Replacing in a stream. All that is settled is written out, so a round keeps nothing of it. */
#include "api/template.h"
#include "lines/ends.h"
#include "streams/stream.h"

typedef struct Rewriting {
    posixre_stream *stream;
    posixre_text window;
    const posixre_template *template;
    posixre_replacer replacer;
    void *context;
    size_t span_count;
    posixre_buffer *draft; /* the output itself, unless that is to have the file's form */
} Rewriting;

static ALWAYS_INLINE posixre_status copy_up_to(const Rewriting *work, size_t end) {
    posixre_stream *stream = work->stream;
    posixre_span span = {stream->given, end};
    return stream->transcript.other_ends.count > 0
               ? transcript_copy(&stream->transcript, &work->window, stream->offset, span,
                                 work->draft)
               : buffer_append_span(work->draft, &work->window, span.start, span.end);
}

static ALWAYS_INLINE posixre_status append_replacement(const Rewriting *work,
                                                       posixre_buffer *output) {
    const posixre_span *spans = work->stream->spans;
    return work->template
               ? template_expand(work->template, &work->window, spans, work->span_count, output)
               : work->replacer(work->context, spans, output);
}

static NEVER_INLINE posixre_status append_with_line_ends(const Rewriting *work) {
    posixre_buffer *piece = work->stream->piece;
    posixre_buffer_clear(piece);
    posixre_status status = append_replacement(work, piece);
    posixre_text text = posixre_buffer_text(piece);
    return status || text.length == 0
               ? status
               : transcript_insert(&work->stream->transcript, &text, work->draft);
}

/* With LINES, the count starts again if a line has ended before `position`. Matches that are not
 * wanted are not looked for until then. */
static void look_for_line_end(const Rewriting *work, size_t position) {
    posixre_stream *stream = work->stream;
    unsigned flags = stream->pattern->options.flags;
    if (!(flags & POSIXRE_LINES) || stream->seen == 0) {
        return;
    }
    LineEnds ends = line_ends_make(flags & POSIXRE_CRLF);
    posixre_text before = text_slice(&work->window, 0, position);
    stream->line_checked = line_end(&ends, &before, stream->line_checked);
    if (stream->line_checked < position) {
        if (stream->is_sated) {
            stream->position = stream->cursor.position =
                larger(stream->position, stream->line_checked + 1);
        }
        stream->seen = 0;
        stream->is_sated = false;
    }
}

static NEVER_INLINE bool is_to_be_replaced(const Rewriting *work, posixre_span match) {
    posixre_stream *stream = work->stream;
    look_for_line_end(work, match.start);
    stream->line_checked = stream->seen == 0 ? match.end : stream->line_checked;
    if (++stream->seen <= stream->skip) {
        return false;
    }
    stream->is_sated = stream->seen - stream->skip == stream->limit;
    return true;
}

static ALWAYS_INLINE posixre_status next_wanted(const Rewriting *work, posixre_matcher *matcher) {
    posixre_stream *stream = work->stream;
    if (UNLIKELY(stream->is_sated)) {
        look_for_line_end(work, stream_sure_text(stream).length);
    }
    return stream_next(stream, matcher, stream->spans, work->span_count);
}

static posixre_status replace_settled(const Rewriting *work, posixre_matcher *matcher,
                                      uint64_t *count) {
    posixre_stream *stream = work->stream;
    bool selects = stream->skip > 0 || stream->limit != POSIXRE_ALL;
    bool turns_ends = stream->transcript.keeps_form && stream->transcript.first_end > LINE_END_LF;
    size_t steps = work->template ? work->template->literals.length / SHORT_COPY : 1;
    posixre_status status = POSIXRE_OK;
    while (!status && !(status = next_wanted(work, matcher))) {
        posixre_span match = stream->spans[0];
        if ((selects && !is_to_be_replaced(work, match)) ||
            (status = copy_up_to(work, match.start))) {
            continue;
        }
        stream->given = match.end;
        matcher->meter.steps += steps;
        status = turns_ends ? append_with_line_ends(work) : append_replacement(work, work->draft);
        ++*count;
    }
    if (status != POSIXRE_NOMATCH) {
        return status;
    }
    size_t end = stream->has_all ? work->window.length : stream->position;
    look_for_line_end(work, end);
    status = copy_up_to(work, end);
    stream->given = end;
    return status;
}

/* Makes the stream's copy of a wide template, for a window in UTF-8. */
static posixre_status narrow_template(posixre_stream *stream, const posixre_template *wide) {
    posixre_template *narrowed = &stream->narrowed;
    narrowed->pieces.count = 0;
    if (!ARRAY_RESERVE(&stream->pool, narrowed->pieces, wide->pieces.count) ||
        !ARRAY_RESERVE(&stream->pool, stream->literals,
                       wide->literals.length * LONGEST_CHARACTER + SHORT_COPY)) {
        return POSIXRE_ENOMEM;
    }
    size_t length = 0;
    for (size_t index = 0, position = 0; index < wide->pieces.count; index++) {
        Piece piece = wide->pieces.items[index];
        for (size_t size; position < piece.literal_end; length += size) {
            uint32_t character = text_read(&wide->literals, &position);
            if (!(size = write_unescaped(character, stream->literals.items + length))) {
                return POSIXRE_EINPUT;
            }
        }
        piece.literal_end = length;
        narrowed->pieces.items[narrowed->pieces.count++] = piece;
    }
    memset(stream->literals.items + length, 0, SHORT_COPY);
    narrowed->literals = (posixre_text){stream->literals.items, length + SHORT_COPY, POSIXRE_UTF8};
    narrowed->locale = wide->locale;
    return POSIXRE_OK;
}

static posixre_status replace_in_window(Rewriting work, posixre_matcher *matcher, uint64_t *count) {
    posixre_stream *stream = work.stream;
    posixre_status status = buffer_prepare_for(work.draft, &work.window);
    if (!status && work.template && work.template->literals.encoding > POSIXRE_UTF8 &&
        stream->transcript.keeps_utf8 && work.window.encoding == POSIXRE_UTF8) {
        status = narrow_template(stream, work.template);
        work.template = &stream->narrowed;
    }
    return status ? status : replace_settled(&work, matcher, count);
}

posixre_status posixre_stream_replace(posixre_stream *stream, posixre_matcher *matcher,
                                      const posixre_template *replacement,
                                      posixre_replacer replacer, void *context,
                                      posixre_buffer *output, uint64_t *count) {
    size_t all_spans = posixre_pattern_groups(stream->pattern) + 1;
    Rewriting work = {stream,
                      posixre_stream_text(stream, NULL),
                      replacement,
                      replacer,
                      context,
                      replacement ? replacement->span_count : all_spans,
                      stream->draft ? stream->draft : output};
    if (!replacement == !replacer || work.span_count > all_spans || stream->phase != PHASE_FED ||
        stream->is_finding) {
        return POSIXRE_EINVAL;
    }
    stream->may_borrow = replacement != NULL;
    Meter *outer_meter = work.draft->meter;
    work.draft->meter = &matcher->meter;
    posixre_status status = POSIXRE_OK;
    do {
        status = replace_in_window(work, matcher, count ? count : &(uint64_t){0});
        status = status ? status : stream_next_window(stream);
        work.window = posixre_stream_text(stream, NULL);
    } while (!status);
    status = status == POSIXRE_NOMATCH ? POSIXRE_OK : status;
    work.draft->meter = outer_meter;
    if (!status && stream->draft) {
        posixre_text draft = posixre_buffer_text(stream->draft);
        status = transcript_write(&stream->transcript, &draft, stream->has_all, output);
        buffer_drop(stream->draft, draft.length);
    }
    stream->phase = status ? PHASE_BROKEN : stream->phase;
    return status;
}

/* Replacing every match. The text between matches is copied as it is, unit for unit. */
#include "api/template.h"
#include "strategy/cursor.h"
#include "strategy/screen.h"

/* Either a template, or a function and its context. */
typedef struct Replacement {
    const posixre_template *template;
    posixre_replacer replacer;
    void *context;
    size_t span_count;
    size_t steps; /* for each use, so that a huge template cannot put off the next poll */
} Replacement;

/* Which matches are replaced: in each stretch, `limit` of them after the first `skip`. A stretch is
 * the whole subject or, with LINES, a line. */
typedef struct Selection {
    size_t skip, limit;
    size_t seen; /* matches so far in this stretch */
    size_t next; /* where the next stretch begins */
} Selection;

/* The position after the line end that follows `position`. That may be inside CRLF, where no match
 * begins. After the last line, it is past the end of the subject. */
static size_t after_line(const Reader *reader, size_t position, bool crlf) {
    const posixre_text *text = &reader->text;
    AsciiSet within_line = ascii_set_of_a_line(crlf);
    size_t skipped = 0;
    do {
        skipped = reader_skip_units(reader, &within_line, position, text->length, text->encoding) -
                  position;
        position += skipped;
    } while (meter_charge(reader->meter, skipped) && skipped >= LONGEST_SKIP);
    return position + 1;
}

/* Whether to replace this match. After a stretch's last, it moves the cursor to the next. */
static bool is_selected(Selection *selection, Cursor *cursor, posixre_span match) {
    if (match.start >= selection->next) {
        unsigned flags = cursor->search.matcher->pattern->options.flags;
        selection->seen = 0;
        selection->next = flags & POSIXRE_LINES
                              ? after_line(&cursor->search.reader, match.end, flags & POSIXRE_CRLF)
                              : SIZE_MAX;
    }
    if (++selection->seen <= selection->skip) {
        return false;
    }
    if (selection->seen - selection->skip == selection->limit) {
        /* The match passes that place if a replacer has overwritten the line's end. */
        cursor->position = larger(selection->next, cursor->position);
    }
    return true;
}

static NEVER_INLINE posixre_status next_selected(Selection *selection, Cursor *cursor,
                                                 posixre_span *spans, size_t span_count) {
    posixre_status status = POSIXRE_OK;
    for (bool selected = false; !status && !selected;) {
        status = cursor_next(cursor, spans, span_count);
        selected = !status && is_selected(selection, cursor, spans[0]);
        status = status ? status : meter_verdict(cursor->search.reader.meter, true);
    }
    return status;
}

/* Where the matches come from. */
typedef struct Matches {
    posixre_matcher *matcher;
    const posixre_text *subject;
    Cursor *cursor; /* NULL if there can be only one, which a single search finds sooner */
    Selection selection;
} Matches;

static ALWAYS_INLINE posixre_status next_to_replace(Matches *matches, size_t count,
                                                    posixre_span *spans, size_t span_count) {
    if (!matches->cursor) {
        return count > 0
                   ? POSIXRE_NOMATCH
                   : screen_and_search(matches->matcher, matches->subject, 0, spans, span_count);
    }
    return UNLIKELY(matches->selection.skip > 0 || matches->selection.limit != POSIXRE_ALL)
               ? next_selected(&matches->selection, matches->cursor, spans, span_count)
               : cursor_next(matches->cursor, spans, span_count);
}

static ALWAYS_INLINE posixre_status replace_matches(Matches matches, bool only_if_matched,
                                                    const Replacement *replacement,
                                                    posixre_span *spans, posixre_buffer *output,
                                                    size_t *count) {
    const posixre_text *subject = matches.subject;
    size_t copied = 0;
    posixre_status status = buffer_prepare_for(output, subject);
    for (; !status && matches.selection.limit > 0; ++*count) {
        status = next_to_replace(&matches, *count, spans, replacement->span_count);
        if (status == POSIXRE_NOMATCH) {
            status = POSIXRE_OK;
            break;
        }
        if (status || (status = buffer_append_span(output, subject, copied, spans[0].start))) {
            break;
        }
        copied = spans[0].end;
        matches.matcher->meter.steps += replacement->steps;
        status = replacement->template ? template_expand(replacement->template, subject, spans,
                                                         replacement->span_count, output)
                                       : replacement->replacer(replacement->context, spans, output);
    }
    return status || (*count == 0 && only_if_matched)
               ? status
               : buffer_append_span(output, subject, copied, subject->length);
}

static ALWAYS_INLINE posixre_status replace(posixre_matcher *matcher, const posixre_text *subject,
                                            unsigned flags, Selection selection,
                                            const Replacement *replacement, posixre_buffer *output,
                                            size_t *count) {
    size_t ignored = 0;
    count = count ? count : &ignored;
    *count = 0;
    bool only_if_matched = flags & POSIXRE_ONLY_IF_MATCHED;
    flags &= ~(unsigned)POSIXRE_ONLY_IF_MATCHED;
    bool is_single = matcher->strategy.matches_once && selection.skip == 0 &&
                     !(flags & ~(unsigned)(POSIXRE_BOL_AT_START | POSIXRE_KEEP_EMPTY));
    Cursor cursor;
    if (replacement->span_count > posixre_pattern_groups(matcher->pattern) + 1 ||
        (is_single ? !text_is_valid(subject)
                   : cursor_begin(&cursor, matcher->pattern, subject, 0, flags) != POSIXRE_OK)) {
        return POSIXRE_EINVAL;
    }
    if (!is_single) {
        search_attach(&cursor.search, matcher, 0);
    }

    /* The spans are this call's own, since a replacer may search with the same matcher. */
    posixre_span few[SPANS_ON_STACK];
    posixre_span *spans =
        replacement->span_count <= SPANS_ON_STACK
            ? few
            : pool_allocate(&matcher->pool, replacement->span_count, sizeof *spans);
    Meter *outer_meter = output->meter;
    output->meter = &matcher->meter;
    Matches matches = {matcher, subject, is_single ? NULL : &cursor, selection};
    posixre_status status =
        spans ? replace_matches(matches, only_if_matched, replacement, spans, output, count)
              : POSIXRE_ENOMEM;
    output->meter = outer_meter;
    if (spans != few) {
        pool_release(&matcher->pool, spans);
    }
    if (!is_single) {
        cursor_end(&cursor);
    }
    return status;
}

posixre_status posixre_replace(posixre_matcher *matcher, const posixre_text *subject,
                               unsigned flags, size_t skip, size_t limit,
                               const posixre_template *replacement, posixre_replacer replacer,
                               void *context, posixre_buffer *output, size_t *count) {
    if (!replacement == !replacer) {
        return POSIXRE_EINVAL;
    }
    Replacement how = {replacement, replacer, context,
                       replacement ? replacement->span_count
                                   : posixre_pattern_groups(matcher->pattern) + 1,
                       replacement ? replacement->literals.length / SHORT_COPY : 1};
    return replace(matcher, subject, flags, (Selection){skip, limit, 0, 0}, &how, output, count);
}

posixre_status posixre_gsub(posixre_matcher *matcher, const posixre_text *subject, unsigned flags,
                            size_t limit, const posixre_template *replacement,
                            posixre_buffer *output, size_t *count) {
    return posixre_replace(matcher, subject, flags, 0, limit, replacement, NULL, NULL, output,
                           count);
}

posixre_status posixre_gsub_with(posixre_matcher *matcher, const posixre_text *subject,
                                 unsigned flags, size_t limit, posixre_replacer replacer,
                                 void *context, posixre_buffer *output, size_t *count) {
    return posixre_replace(matcher, subject, flags, 0, limit, NULL, replacer, context, output,
                           count);
}

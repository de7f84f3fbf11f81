/* Replacing every match. The text between matches is copied as it is, unit for unit. */
#include "api/template.h"
#include "strategy/cursor.h"

/* Either a template, or a function and its context. */
typedef struct Replacement {
    const posixre_template *template;
    posixre_replacer replacer;
    void *context;
    size_t span_count;
    size_t steps; /* for each use, so that a huge template cannot put off the next poll */
} Replacement;

static posixre_status replace_matches(Cursor *cursor, const posixre_text *subject, size_t limit,
                                      bool only_if_matched, const Replacement *replacement,
                                      posixre_span *spans, posixre_buffer *output, size_t *count) {
    size_t copied = 0;
    posixre_status status = buffer_append_span(output, subject, 0, 0); /* sets the encoding */
    for (; !status && *count < limit; ++*count) {
        status = cursor_next(cursor, spans, replacement->span_count);
        if (status == POSIXRE_NOMATCH) {
            status = POSIXRE_OK;
            break;
        }
        if (status || (status = buffer_append_span(output, subject, copied, spans[0].start))) {
            break;
        }
        copied = spans[0].end;
        cursor->search.reader.meter->steps += replacement->steps;
        status = replacement->template ? template_expand(replacement->template, subject, spans,
                                                         replacement->span_count, output)
                                       : replacement->replacer(replacement->context, spans, output);
    }
    return status || (*count == 0 && only_if_matched)
               ? status
               : buffer_append_span(output, subject, copied, subject->length);
}

static posixre_status replace(posixre_matcher *matcher, const posixre_text *subject, unsigned flags,
                              size_t limit, const Replacement *replacement, posixre_buffer *output,
                              size_t *count) {
    size_t ignored = 0;
    count = count ? count : &ignored;
    *count = 0;
    Cursor cursor;
    if (replacement->span_count > posixre_pattern_groups(matcher->pattern) + 1 ||
        cursor_begin(&cursor, matcher->pattern, subject, 0,
                     flags & ~(unsigned)POSIXRE_ONLY_IF_MATCHED)) {
        return POSIXRE_EINVAL;
    }
    search_attach(&cursor.search, matcher, 0);

    /* The spans are this call's own, since a replacer may search with the same matcher. */
    posixre_span few[SPANS_ON_STACK];
    posixre_span *spans =
        replacement->span_count <= SPANS_ON_STACK
            ? few
            : pool_allocate(&matcher->pool, replacement->span_count, sizeof *spans);
    posixre_status status =
        spans ? replace_matches(&cursor, subject, limit, flags & POSIXRE_ONLY_IF_MATCHED,
                                replacement, spans, output, count)
              : POSIXRE_ENOMEM;
    if (spans != few) {
        pool_release(&matcher->pool, spans);
    }
    cursor_end(&cursor);
    return status;
}

posixre_status posixre_gsub(posixre_matcher *matcher, const posixre_text *subject, unsigned flags,
                            size_t limit, const posixre_template *replacement,
                            posixre_buffer *output, size_t *count) {
    Replacement by_template = {replacement, .span_count = replacement->span_count,
                               .steps = replacement->literals.length / SHORT_COPY};
    return replace(matcher, subject, flags, limit, &by_template, output, count);
}

posixre_status posixre_gsub_with(posixre_matcher *matcher, const posixre_text *subject,
                                 unsigned flags, size_t limit, posixre_replacer replacer,
                                 void *context, posixre_buffer *output, size_t *count) {
    Replacement by_function = {NULL, replacer, context,
                               posixre_pattern_groups(matcher->pattern) + 1, 1};
    return replace(matcher, subject, flags, limit, &by_function, output, count);
}

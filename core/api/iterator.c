/* Counting, iterating and splitting. */
#include "api/fields.h"

/* One is made for each short text that a script splits, so it is spared a pool. */
struct posixre_iterator {
    posixre_allocator allocator;
    Cursor cursor;
    size_t remaining;   /* of the limit */
    size_t field_start; /* POSIXRE_UNSET after the last field */
};

posixre_status posixre_count(posixre_matcher *matcher, const posixre_text *subject, size_t start,
                             unsigned flags, size_t *count) {
    Cursor cursor;
    *count = 0;
    posixre_status status = cursor_begin(&cursor, matcher->pattern, subject, start, flags);
    if (status) {
        return status;
    }
    search_attach(&cursor.search, matcher, cursor.position);
    posixre_span match;
    while (!(status = cursor_next(&cursor, &match, 1))) {
        ++*count;
    }
    cursor_end(&cursor);
    return status == POSIXRE_NOMATCH ? POSIXRE_OK : status;
}

posixre_status posixre_iterator_new(const posixre_pattern *pattern, const posixre_text *subject,
                                    size_t start, unsigned flags, size_t limit,
                                    posixre_iterator **result) {
    posixre_allocator allocator = pattern->pool.allocator;
    posixre_iterator *iterator = allocator.resize(allocator.context, NULL, sizeof *iterator);
    posixre_status status =
        iterator ? cursor_begin(&iterator->cursor, pattern, subject, start, flags) : POSIXRE_ENOMEM;
    *result = status ? NULL : iterator;
    if (status) {
        if (iterator) {
            allocator.resize(allocator.context, iterator, 0);
        }
        return status;
    }
    iterator->allocator = allocator;
    iterator->remaining = limit;
    iterator->field_start = smaller(iterator->cursor.position, subject->length);
    return POSIXRE_OK;
}

void posixre_iterator_free(posixre_iterator *iterator) {
    if (iterator) {
        cursor_end(&iterator->cursor);
        iterator->allocator.resize(iterator->allocator.context, iterator, 0);
    }
}

size_t posixre_iterator_memory(const posixre_iterator *iterator) {
    return sizeof *iterator + liveness_bytes(iterator->cursor.live) +
           set_state_bytes(iterator->cursor.set_state);
}

/* Most steps of a run pattern end here, before any registers have been saved. */
static ALWAYS_INLINE bool steps_near(posixre_iterator *iterator, const posixre_matcher *matcher,
                                     posixre_span *match) {
    bool steps = &matcher->pattern->analysis == iterator->cursor.search.reader.analysis &&
                 iterator->remaining > 0 &&
                 cursor_take_near(&iterator->cursor, matcher->pattern, match);
    iterator->remaining -= steps;
    return steps;
}

static ALWAYS_INLINE bool has_no_more_runs(const posixre_iterator *iterator,
                                           const posixre_matcher *matcher) {
    const Cursor *cursor = &iterator->cursor;
    return &matcher->pattern->analysis == cursor->search.reader.analysis &&
           runs_are_over(&cursor->runs, cursor->position, cursor->search.reader.text.length);
}

static ALWAYS_INLINE posixre_status advance(posixre_iterator *iterator, posixre_matcher *matcher,
                                            posixre_span *spans, size_t span_count) {
    Search *search = &iterator->cursor.search;
    if (&matcher->pattern->analysis != search->reader.analysis) {
        return POSIXRE_EINVAL;
    }
    if (iterator->remaining == 0) {
        return POSIXRE_NOMATCH;
    }
    cursor_attach(&iterator->cursor, matcher);
    return cursor_next(&iterator->cursor, spans,
                       trim_spans(matcher->pattern->analysis.tree.group_count, spans, span_count));
}

static NEVER_INLINE posixre_status next_match_by_cursor(posixre_iterator *iterator,
                                                        posixre_matcher *matcher,
                                                        posixre_span *spans, size_t span_count) {
    posixre_span match;
    posixre_status status =
        advance(iterator, matcher, span_count ? spans : &match, larger(span_count, 1));
    iterator->remaining -= status == POSIXRE_OK;
    return status;
}

posixre_status posixre_next_match(posixre_iterator *iterator, posixre_matcher *matcher,
                                  posixre_span *spans, size_t span_count) {
    if (!iterator->cursor.runs.is_plain || span_count != 1) {
        return next_match_by_cursor(iterator, matcher, spans, span_count);
    }
    return steps_near(iterator, matcher, spans) ? POSIXRE_OK
           : has_no_more_runs(iterator, matcher)
               ? POSIXRE_NOMATCH
               : next_match_by_cursor(iterator, matcher, spans, span_count);
}

static ALWAYS_INLINE posixre_status give_last_field(posixre_iterator *iterator, posixre_span *field,
                                                    posixre_span *spans, size_t span_count) {
    *field = (posixre_span){iterator->field_start, iterator->cursor.search.reader.text.length};
    unset_spans(spans, span_count);
    iterator->field_start = POSIXRE_UNSET;
    return POSIXRE_OK;
}

static NEVER_INLINE posixre_status next_field_by_cursor(posixre_iterator *iterator,
                                                        posixre_matcher *matcher,
                                                        posixre_span *field, posixre_span *spans,
                                                        size_t span_count) {
    size_t start = iterator->field_start;
    posixre_span match;
    posixre_span *separator = span_count ? spans : &match;
    if (start == POSIXRE_UNSET) {
        return POSIXRE_NOMATCH;
    }
    posixre_status status = POSIXRE_OK;
    do {
        status = advance(iterator, matcher, separator, larger(span_count, 1));
    } while (!status && !ends_field(&iterator->cursor, *separator, start));

    if (status == POSIXRE_NOMATCH) {
        return give_last_field(iterator, field, spans, span_count);
    }
    if (status == POSIXRE_OK) {
        *field = (posixre_span){start, separator->start};
        iterator->field_start = separator->end;
        iterator->remaining--;
    }
    return status;
}

posixre_status posixre_next_field(posixre_iterator *iterator, posixre_matcher *matcher,
                                  posixre_span *field, posixre_span *spans, size_t span_count) {
    posixre_span match;
    const Cursor *cursor = &iterator->cursor;
    if (!cursor->runs.is_plain || span_count > 1 || iterator->field_start == POSIXRE_UNSET) {
        return next_field_by_cursor(iterator, matcher, field, spans, span_count);
    }
    if (!steps_near(iterator, matcher, &match)) {
        return has_no_more_runs(iterator, matcher)
                   ? give_last_field(iterator, field, spans, span_count)
                   : next_field_by_cursor(iterator, matcher, field, spans, span_count);
    }
    *field = (posixre_span){iterator->field_start, match.start};
    iterator->field_start = match.end;
    if (span_count > 0) {
        spans[0] = match;
    }
    return POSIXRE_OK;
}

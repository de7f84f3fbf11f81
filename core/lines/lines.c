#include "lines/lines.h"

#include "base/status.h"

posixre_status posixre_lines_new(const posixre_pattern *pattern, unsigned flags,
                                 const posixre_allocator *allocator, posixre_lines **result) {
    *result = NULL;
    if (flags & ~(unsigned)(POSIXRE_INVERT | POSIXRE_AS_SAVED) ||
        (!pattern && flags & POSIXRE_INVERT)) {
        return POSIXRE_EINVAL;
    }
    posixre_status status = pattern ? pattern_make_ready(pattern) : POSIXRE_OK;
    if (status) {
        return status;
    }
    posixre_lines *lines =
        handle_new(pattern && !allocator ? &pattern->pool.allocator : allocator, sizeof *lines);
    if (!lines) {
        return POSIXRE_ENOMEM;
    }
    Batcher *batcher = &lines->batcher;
    batcher->pool = &lines->pool;
    batcher->as_saved = flags & POSIXRE_AS_SAVED;
    batcher->ends =
        line_ends_make(batcher->as_saved || (pattern && pattern->options.flags & POSIXRE_CRLF));
    batcher->longest_line = LONGEST_LINE;
    if (pattern) {
        selector_begin(&lines->selector, &lines->pool, pattern, &batcher->ends, batcher->as_saved);
    }
    lines->invert = !pattern || flags & POSIXRE_INVERT; /* with no pattern, no line matches */
    lines->hungry = true;
    *result = lines;
    return POSIXRE_OK;
}

void posixre_lines_free(posixre_lines *lines) {
    if (lines) {
        posixre_buffer_free(lines->batcher.carried);
        handle_free(lines);
    }
}

posixre_status posixre_lines_feed(posixre_lines *lines, const posixre_text *block, int last) {
    Batcher *batcher = &lines->batcher;
    if (!lines->hungry || batcher->last || !text_is_valid(block) ||
        (batcher->as_saved && block->encoding > POSIXRE_UTF8)) {
        return POSIXRE_EINVAL;
    }
    batcher->block = *block;
    batcher->last = last;
    lines->hungry = false;
    return POSIXRE_OK;
}

static posixre_status take_batch(posixre_lines *lines) {
    posixre_status status = batcher_next(&lines->batcher, &lines->batch);
    lines->hungry = status == POSIXRE_NOMATCH;
    if (!status) {
        lines->position = 0;
        lines->matching.start = lines->selector.pattern ? POSIXRE_UNSET : lines->batch.length;
        selector_admit(&lines->selector, &lines->batch);
    }
    return status;
}

static posixre_status find_matching(posixre_lines *lines, posixre_matcher *matcher) {
    posixre_span line;
    posixre_status status =
        selector_find(&lines->selector, matcher, &lines->batch, lines->position, &line);
    if (status > POSIXRE_NOMATCH) {
        return status;
    }
    lines->matching = status ? (posixre_span){lines->batch.length, lines->batch.length} : line;
    return POSIXRE_OK;
}

/* Moves past the next line that could be selected, or else to the batch's end. Returns whether it
 * is selected. */
static bool pass_line(posixre_lines *lines, posixre_text *line) {
    const LineEnds *ends = &lines->batcher.ends;
    const posixre_text *batch = &lines->batch;
    posixre_span span = lines->matching;
    bool matches = !lines->invert || lines->position >= span.start;
    if (matches) {
        lines->passed += lines->position < span.start
                             ? count_line_ends(ends, batch, lines->position, span.start)
                             : 0;
        lines->matching.start = POSIXRE_UNSET;
    } else {
        span = (posixre_span){lines->position, line_end(ends, batch, lines->position)};
    }
    bool exists = span.start < batch->length;
    lines->position = past_line_end(batch, span.end);
    lines->passed += exists;
    *line = text_slice(batch, span.start, span.end);
    return exists && matches != lines->invert;
}

static posixre_status select_line(posixre_lines *lines, posixre_matcher *matcher,
                                  posixre_text *line) {
    for (;;) {
        posixre_status status = POSIXRE_OK;
        if (lines->position == lines->batch.length) {
            status = take_batch(lines);
        } else if (lines->matching.start == POSIXRE_UNSET) {
            status = find_matching(lines, matcher);
        } else if (pass_line(lines, line)) {
            return POSIXRE_OK;
        }
        if (status) {
            return status;
        }
    }
}

posixre_status posixre_next_line(posixre_lines *lines, posixre_matcher *matcher, posixre_text *line,
                                 uint64_t *number, posixre_diagnostic *error) {
    posixre_status status = (matcher ? matcher->pattern : NULL) == lines->selector.pattern
                                ? select_line(lines, matcher, line)
                                : POSIXRE_EINVAL;
    *number = lines->passed + (status != POSIXRE_OK);
    if (status <= POSIXRE_NOMATCH) {
        return status;
    }
    return diagnose(error, status, 0, "%s",
                    status == POSIXRE_EINPUT ? lines->batcher.fault
                                             : posixre_status_message(status));
}

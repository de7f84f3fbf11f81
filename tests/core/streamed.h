/* One job, done on a whole text and on a stream of it. */
#ifndef TESTS_STREAMED_H
#define TESTS_STREAMED_H

#include "generate.h"
#include "streams/stream.h"

typedef enum Job {
    JOB_MATCH,
    JOB_SPLIT,
    JOB_TALLY,
    JOB_REPLACE
} Job;

typedef struct Trial {
    const posixre_pattern *pattern;
    posixre_matcher *matcher;
    posixre_text text;
    Job job;
    unsigned flags;
    size_t skip, limit;
    size_t seam; /* or 0 for the usual */
} Trial;

enum {
    SPANS = 4
};

static inline uint64_t digest_spans(uint64_t digest, const posixre_span *spans, size_t count,
                                    uint64_t offset) {
    for (size_t index = 0; index < count; index++) {
        bool is_set = spans[index].start != POSIXRE_UNSET;
        digest = hash_mix(digest, is_set ? offset + spans[index].start + 1 : 0);
        digest = hash_mix(digest, is_set ? offset + spans[index].end + 1 : 0);
    }
    return digest;
}

/* Also frees it. */
static inline uint64_t digest_output(posixre_buffer *output, uint64_t count) {
    posixre_text text = posixre_buffer_text(output);
    for (size_t index = 0; index < text.length; index++) {
        count = hash_mix(count, text_peek(&text, index) + 1);
    }
    posixre_buffer_free(output);
    return count + 1;
}

static inline posixre_template *template_for(const Trial *trial) {
    bool has_group = posixre_pattern_groups(trial->pattern) > 0;
    const char *spelling = has_group ? "<&|\\1>" : "<&>";
    posixre_text source = {spelling, strlen(spelling), POSIXRE_BYTES};
    source.encoding = trial->text.encoding > POSIXRE_UTF8 ? POSIXRE_LATIN1 : trial->text.encoding;
    posixre_template *replacement = NULL;
    posixre_template_compile(trial->pattern, &source, POSIXRE_TEMPLATE_SED, &replacement, NULL);
    return replacement;
}

/* Both give a digest of all the results, or 0 after a failure. */
static inline uint64_t digest_whole(const Trial *trial) {
    posixre_status status = POSIXRE_OK;
    if (trial->job == JOB_REPLACE) {
        posixre_template *replacement = template_for(trial);
        posixre_buffer *output = NULL;
        size_t count = 0;
        posixre_buffer_new(NULL, &output);
        status = posixre_replace(trial->matcher, &trial->text, trial->flags, trial->skip,
                                 trial->limit, replacement, NULL, NULL, output, &count);
        posixre_template_free(replacement);
        return digest_output(output, count) * !status;
    }
    if (trial->job == JOB_TALLY) {
        size_t count = 0;
        return posixre_count(trial->matcher, &trial->text, 0, trial->flags, &count) ? 0 : count + 1;
    }
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(trial->pattern, &trial->text, 0, trial->flags, trial->limit, &iterator);
    posixre_span spans[SPANS + 1] = {{0}};
    uint64_t digest = 1;
    while (!(status =
                 trial->job == JOB_MATCH
                     ? posixre_next_match(iterator, trial->matcher, spans, SPANS)
                     : posixre_next_field(iterator, trial->matcher, spans + SPANS, spans, SPANS))) {
        digest = digest_spans(digest, spans, SPANS + (trial->job == JOB_SPLIT), 0);
    }
    posixre_iterator_free(iterator);
    return status == POSIXRE_NOMATCH ? digest : 0;
}

static inline posixre_status take_results(const Trial *trial, posixre_stream *stream,
                                          uint64_t *digest) {
    if (trial->job == JOB_TALLY) {
        return posixre_stream_count(stream, trial->matcher, digest);
    }
    posixre_span spans[SPANS + 1] = {{0}};
    uint64_t offset = 0;
    posixre_status status = POSIXRE_OK;
    while (!(status =
                 trial->job == JOB_MATCH
                     ? posixre_stream_match(stream, trial->matcher, spans, SPANS)
                     : posixre_stream_field(stream, trial->matcher, spans + SPANS, spans, SPANS))) {
        posixre_text text = posixre_stream_text(stream, &offset);
        posixre_span span = spans[trial->job == JOB_SPLIT ? SPANS : 0];
        for (size_t index = span.start; !(trial->flags & POSIXRE_AS_SAVED) && index < span.end;
             index++) {
            *digest += text_peek(&text, index) != text_peek(&trial->text, (size_t)offset + index);
        }
        *digest = digest_spans(*digest, spans, SPANS + (trial->job == JOB_SPLIT), offset);
    }
    return status == POSIXRE_NOMATCH ? POSIXRE_OK : status;
}

static inline uint64_t digest_stream(const Trial *trial, Random *random, int shortest,
                                     int longest) {
    posixre_stream *stream = NULL;
    posixre_template *replacement = template_for(trial);
    posixre_buffer *output = NULL;
    posixre_buffer_new(NULL, &output);
    posixre_status status =
        replacement
            ? posixre_stream_new(trial->pattern, trial->flags, trial->skip,
                                 trial->job == JOB_TALLY ? POSIXRE_ALL : trial->limit, &stream)
            : POSIXRE_ENOMEM;
    uint64_t digest = 1, count = 0;
    bool last = false;
    if (stream && trial->seam) {
        stream->seam = trial->seam;
    }
    for (size_t start = 0, end = 0; !status && !last; start = end) {
        end += (size_t)(shortest + random_below(random, longest - shortest + 1));
        end = smaller(end, trial->text.length);
        last = end == trial->text.length &&
               (shortest == longest ? start == end : random_below(random, 2));
        posixre_text block = text_slice(&trial->text, start, end);
        size_t size = block.length << unit_shift(block.encoding);
        block.data = size ? memcpy(malloc(size), block.data, size) : NULL; /* it is only lent */
        status = posixre_stream_feed(stream, &block, last, NULL);
        status = status ? status
                 : trial->job == JOB_REPLACE
                     ? posixre_stream_replace(stream, trial->matcher, replacement, NULL, NULL,
                                              output, &count)
                     : take_results(trial, stream, &digest);
        free((void *)block.data);
    }
    posixre_stream_free(stream);
    posixre_template_free(replacement);
    uint64_t written = digest_output(output, count);
    return status ? 0 : trial->job == JOB_REPLACE ? written : digest;
}

#endif

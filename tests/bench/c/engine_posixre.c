#include "engine.h"

struct Engine {
    posixre_pattern *pattern;
    posixre_matcher *matcher;
};

#ifndef ENGINE_IS_TUNED
static bool engine_make(const Job *job, const posixre_text *source, posixre_options options,
                        posixre_pattern **pattern, posixre_matcher **matcher) {
    (void)job;
    return !posixre_compile(source, &options, pattern, NULL) &&
           !posixre_matcher_new(*pattern, matcher);
}
#endif

static Engine *engine_compile(const Job *job, size_t *span_count) {
    posixre_locale *locale = NULL;
    posixre_locale_open(job->unicode ? "unicode" : "C", NULL, &locale, NULL);
    posixre_options options = {(job->basic ? POSIXRE_BRE : 0U) | (job->icase ? POSIXRE_ICASE : 0U) |
                                   (job->newline ? POSIXRE_NEWLINE : 0U),
                               job->gnu ? POSIXRE_DIALECT_GNU : POSIXRE_DIALECT_POSIX,
                               .locale = locale};
    posixre_text source = {job->source, strlen(job->source), POSIXRE_BYTES};
    Engine *engine = calloc(1, sizeof *engine);
    bool failed = !engine_make(job, &source, options, &engine->pattern, &engine->matcher);
    posixre_locale_free(locale);
    if (failed) {
        engine_free(engine);
        return NULL;
    }
    *span_count = posixre_pattern_groups(engine->pattern) + 1;
    return engine;
}

static void engine_free(Engine *engine) {
    posixre_matcher_free(engine->matcher);
    posixre_pattern_free(engine->pattern);
    free(engine);
}

static bool engine_search(Engine *engine, const char *text, size_t length, size_t start,
                          posixre_span *spans, size_t span_count) {
    posixre_text subject = {text, length, POSIXRE_BYTES};
    return !posixre_search(engine->matcher, &subject, start, 0, spans, span_count);
}

/* The library has loops of its own, and a program would call those. */
#define ENGINE_HAS_LOOPS

static size_t group_lengths(const posixre_span *spans, size_t count);

static posixre_text subject_of(const Job *job) {
    return (posixre_text){job->text, job->length, POSIXRE_BYTES};
}

static size_t engine_count(Engine *engine, const Job *job, size_t span_count) {
    posixre_text subject = subject_of(job);
    size_t sum = 0;
    if (span_count == 1) {
        posixre_count(engine->matcher, &subject, 0, 0, &sum);
        return sum;
    }
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(engine->pattern, &subject, 0, 0, POSIXRE_ALL, &iterator);
    for (posixre_span spans[MOST_SPANS];
         !posixre_next_match(iterator, engine->matcher, spans, span_count);) {
        sum += group_lengths(spans, span_count);
    }
    posixre_iterator_free(iterator);
    return sum;
}

static size_t engine_split(Engine *engine, const Job *job) {
    posixre_text subject = subject_of(job);
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(engine->pattern, &subject, 0, 0, POSIXRE_ALL, &iterator);
    size_t count = 0;
    for (posixre_span field; !posixre_next_field(iterator, engine->matcher, &field, NULL, 0);) {
        count++;
    }
    posixre_iterator_free(iterator);
    return count;
}

static size_t engine_gsub(Engine *engine, const Job *job, size_t span_count, char *output) {
    (void)span_count, (void)output;
    posixre_text subject = subject_of(job);
    posixre_text source = {job->replacement, strlen(job->replacement), POSIXRE_BYTES};
    posixre_template *replacement = NULL;
    posixre_buffer *buffer = NULL;
    posixre_template_compile(engine->pattern, &source, POSIXRE_TEMPLATE_SED, &replacement, NULL);
    posixre_buffer_new(NULL, &buffer);
    posixre_gsub(engine->matcher, &subject, 0, POSIXRE_ALL, replacement, buffer, NULL);
    size_t length = posixre_buffer_text(buffer).length;
    posixre_buffer_free(buffer);
    posixre_template_free(replacement);
    return length;
}

#include "operations.inc"

/* The bytes that the pattern and its matcher hold. */
size_t bench_memory(const Prepared *work) {
    return posixre_pattern_memory(work->engine->pattern) +
           posixre_matcher_memory(work->engine->matcher);
}

#include <rure.h>

#include "engine.h"

struct Engine {
    rure *regex;
    rure_captures *captures;
};

static Engine *engine_compile(const Job *job, size_t *span_count) {
    uint32_t flags = (job->icase ? RURE_FLAG_CASEI : 0U) | (job->unicode ? RURE_FLAG_UNICODE : 0U) |
                     (job->newline ? RURE_FLAG_MULTI : (unsigned)RURE_FLAG_DOTNL);
    rure_options *options = rure_options_new();
    rure_options_size_limit(options, 64 << 20);
    rure_options_dfa_size_limit(options, 64 << 20);
    rure *regex = rure_compile((const uint8_t *)job->perl_source, strlen(job->perl_source), flags,
                               options, NULL);
    rure_options_free(options);
    if (!regex) {
        return NULL;
    }
    Engine *engine = malloc(sizeof *engine);
    *engine = (Engine){regex, rure_captures_new(regex)};
    *span_count = rure_captures_len(engine->captures);
    return engine;
}

static void engine_free(Engine *engine) {
    rure_captures_free(engine->captures);
    rure_free(engine->regex);
    free(engine);
}

static bool engine_search(Engine *engine, const char *text, size_t length, size_t start,
                          posixre_span *spans, size_t span_count) {
    const uint8_t *bytes = (const uint8_t *)text;
    rure_match match = {0, 0};
    if (span_count == 0) {
        return rure_is_match(engine->regex, bytes, length, start);
    }
    bool found = span_count == 1
                     ? rure_find(engine->regex, bytes, length, start, &match)
                     : rure_find_captures(engine->regex, bytes, length, start, engine->captures);
    for (size_t group = 0; found && group < span_count; group++) {
        spans[group] = span_count == 1 || rure_captures_at(engine->captures, group, &match)
                           ? (posixre_span){match.start, match.end}
                           : (posixre_span){POSIXRE_UNSET, POSIXRE_UNSET};
    }
    return found;
}

#include "operations.inc"

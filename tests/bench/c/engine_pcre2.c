#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "engine.h"

struct Engine {
    pcre2_code *code;
    pcre2_match_data *data;
    const PCRE2_SIZE *offsets;
};

static Engine *engine_compile(const Job *job, size_t *span_count) {
    uint32_t flags = (job->icase ? PCRE2_CASELESS : 0) |
                     (job->unicode ? PCRE2_UTF | PCRE2_UCP : 0) |
                     (job->newline ? PCRE2_MULTILINE : PCRE2_DOTALL | PCRE2_DOLLAR_ENDONLY);
    int error = 0;
    PCRE2_SIZE position = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)job->perl_source, PCRE2_ZERO_TERMINATED, flags,
                                     &error, &position, NULL);
    if (!code || pcre2_jit_compile(code, PCRE2_JIT_COMPLETE)) {
        pcre2_code_free(code);
        return NULL;
    }
    Engine *engine = malloc(sizeof *engine);
    engine->code = code;
    engine->data = pcre2_match_data_create_from_pattern(code, NULL);
    engine->offsets = pcre2_get_ovector_pointer(engine->data);
    *span_count = pcre2_get_ovector_count(engine->data);
    return engine;
}

static void engine_free(Engine *engine) {
    pcre2_match_data_free(engine->data);
    pcre2_code_free(engine->code);
    free(engine);
}

static bool engine_search(Engine *engine, const char *text, size_t length, size_t start,
                          posixre_span *spans, size_t span_count) {
    int set = pcre2_jit_match(engine->code, (PCRE2_SPTR)text, length, start, 0, engine->data, NULL);
    for (size_t group = 0; set > 0 && group < span_count; group++) {
        spans[group] = group < (size_t)set ? (posixre_span){engine->offsets[2 * group],
                                                            engine->offsets[2 * group + 1]}
                                           : (posixre_span){POSIXRE_UNSET, POSIXRE_UNSET};
    }
    return set > 0;
}

#include "operations.inc"

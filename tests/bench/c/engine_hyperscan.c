/* Hyperscan reports no groups and no leftmost-longest match, so it only answers yes or no. */
#include <hs/hs.h>

#include "engine.h"

struct Engine {
    hs_database_t *database;
    hs_scratch_t *scratch;
};

static Engine *engine_compile(const Job *job, size_t *span_count) {
    unsigned flags = HS_FLAG_SINGLEMATCH | HS_FLAG_ALLOWEMPTY |
                     (job->icase ? HS_FLAG_CASELESS : 0) |
                     (job->unicode ? HS_FLAG_UTF8 | HS_FLAG_UCP : 0) |
                     (job->newline ? HS_FLAG_MULTILINE : HS_FLAG_DOTALL);
    hs_database_t *database = NULL;
    hs_compile_error_t *error = NULL;
    if (strcmp(job->operation, "lines") != 0 ||
        hs_compile(job->perl_source, flags, HS_MODE_BLOCK, NULL, &database, &error)) {
        hs_free_compile_error(error);
        return NULL;
    }
    Engine *engine = calloc(1, sizeof *engine);
    engine->database = database;
    hs_alloc_scratch(database, &engine->scratch);
    *span_count = 1;
    return engine;
}

static void engine_free(Engine *engine) {
    hs_free_scratch(engine->scratch);
    hs_free_database(engine->database);
    free(engine);
}

static int stop(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                void *context) {
    (void)id, (void)from, (void)to, (void)flags, (void)context;
    return 1;
}

static bool engine_search(Engine *engine, const char *text, size_t length, size_t start,
                          posixre_span *spans, size_t span_count) {
    for (size_t group = 0; group < span_count; group++) {
        spans[group] = (posixre_span){start, length};
    }
    return hs_scan(engine->database, text + start, (unsigned)(length - start), 0, engine->scratch,
                   stop, NULL) == HS_SCAN_TERMINATED;
}

#include "operations.inc"

/* What the benchmark asks of a C library. Each engine_*.c defines these, and then includes
 * operations.inc, so that no call between the two is indirect. */
#ifndef BENCH_ENGINE_H
#define BENCH_ENGINE_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "posixre.h" /* for posixre_span */

enum {
    MOST_SPANS = 256
};

/* As Job in c_runner.py. */
typedef struct Job {
    const char *operation, *source, *perl_source, *replacement, *text;
    size_t length;
    bool basic, icase, newline, unicode, gnu;
    unsigned long long disabled; /* for engine_tuned.c */
} Job;

typedef struct Engine Engine;

/* NULL if the engine refuses the pattern. `span_count` is the number of groups plus one. */
static Engine *engine_compile(const Job *job, size_t *span_count);
static void engine_free(Engine *engine);
static bool engine_search(Engine *engine, const char *text, size_t length, size_t start,
                          posixre_span *spans, size_t span_count);

#endif

/* glibc and TRE, which differ only in how a search is given its bounds. */
#include <locale.h>

struct Engine {
    regex_t regex;
};

static int execute(const regex_t *regex, const char *text, size_t length, size_t start,
                   regmatch_t *matches, size_t count, size_t *shift);

static Engine *engine_compile(const Job *job, size_t *span_count) {
    /* Both read the thread's locale, when compiling and when searching. */
    static locale_t locales[2];
    if (!locales[job->unicode]) {
        locales[job->unicode] = newlocale(LC_ALL_MASK, job->unicode ? "C.UTF-8" : "C", NULL);
    }
    uselocale(locales[job->unicode]);
    int flags = (job->basic ? 0 : REG_EXTENDED) | (job->icase ? REG_ICASE : 0) |
                (job->newline ? REG_NEWLINE : 0) |
                (strcmp(job->operation, "lines") ? 0 : REG_NOSUB);
    Engine *engine = malloc(sizeof *engine);
    if (regcomp(&engine->regex, job->source, flags)) {
        free(engine);
        return NULL;
    }
    *span_count = engine->regex.re_nsub + 1;
    return engine;
}

static void engine_free(Engine *engine) {
    regfree(&engine->regex);
    free(engine);
}

static bool engine_search(Engine *engine, const char *text, size_t length, size_t start,
                          posixre_span *spans, size_t span_count) {
    regmatch_t matches[MOST_SPANS];
    size_t shift = 0;
    if (execute(&engine->regex, text, length, start, matches, span_count, &shift)) {
        return false;
    }
    for (size_t group = 0; group < span_count; group++) {
        size_t own_shift = matches[group].rm_so < 0 ? 0 : shift;
        spans[group] = (posixre_span){(size_t)matches[group].rm_so + own_shift,
                                      (size_t)matches[group].rm_eo + own_shift};
    }
    return true;
}

#include "operations.inc"

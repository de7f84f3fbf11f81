/* The benchmark's operations. No pattern matches the empty string. */

typedef struct Prepared {
    Job job;
    Engine *engine;
    size_t span_count;
    posixre_span *lines;
    size_t line_count;
    char *output;
} Prepared;

static size_t group_lengths(const posixre_span *spans, size_t count) {
    size_t sum = 0;
    for (size_t group = 1; group < count; group++) {
        sum += spans[group].end - spans[group].start;
    }
    return sum;
}

static bool is_operation(const Job *job, const char *name) {
    return strcmp(job->operation, name) == 0;
}

#ifndef ENGINE_HAS_LOOPS

/* The number of matches or, given more spans than one, the sum of their groups' lengths. */
static size_t engine_count(Engine *engine, const Job *job, size_t span_count) {
    size_t sum = 0;
    posixre_span spans[MOST_SPANS] = {{0, 0}};
    while (engine_search(engine, job->text, job->length, spans[0].end, spans, span_count)) {
        sum += span_count > 1 ? group_lengths(spans, span_count) : 1;
    }
    return sum;
}

static size_t engine_split(Engine *engine, const Job *job) {
    return engine_count(engine, job, 1) + 1;
}

static char *append(char *out, const Job *job, size_t start, size_t end) {
    return start == POSIXRE_UNSET
               ? out
               : (char *)memcpy(out, job->text + start, end - start) + (end - start);
}

static size_t engine_gsub(Engine *engine, const Job *job, size_t span_count, char *output) {
    span_count = strchr(job->replacement, '\\') ? span_count : 1;
    char *out = output;
    size_t copied = 0;
    posixre_span spans[MOST_SPANS];
    for (; engine_search(engine, job->text, job->length, copied, spans, span_count);
         copied = spans[0].end) {
        out = append(out, job, copied, spans[0].start);
        for (const char *letter = job->replacement; *letter; letter++) {
            if (*letter == '\\') {
                letter++;
                out = append(out, job, spans[*letter - '0'].start, spans[*letter - '0'].end);
            } else {
                *out++ = *letter;
            }
        }
    }
    return (size_t)(append(out, job, copied, job->length) - output);
}

#endif

static size_t search_lines(const Prepared *work, size_t span_count) {
    size_t sum = 0;
    posixre_span spans[MOST_SPANS];
    for (const posixre_span *line = work->lines; line < work->lines + work->line_count; line++) {
        if (engine_search(work->engine, work->job.text + line->start, line->end - line->start, 0,
                          spans, span_count)) {
            sum += span_count ? group_lengths(spans, span_count) : 1;
        }
    }
    return sum;
}

static size_t compile_and_search(const Job *job) {
    size_t span_count = 0;
    Engine *engine = engine_compile(job, &span_count);
    posixre_span match = {0, 0};
    bool found = engine_search(engine, job->text, job->length, 0, &match, 1);
    engine_free(engine);
    return found ? match.end - match.start : 0;
}

static size_t run_once(const Prepared *work) {
    const Job *job = &work->job;
    return is_operation(job, "compile")    ? compile_and_search(job)
           : is_operation(job, "count")    ? engine_count(work->engine, job, 1)
           : is_operation(job, "captures") ? engine_count(work->engine, job, work->span_count)
           : is_operation(job, "split")    ? engine_split(work->engine, job)
           : is_operation(job, "gsub")
               ? engine_gsub(work->engine, job, work->span_count, work->output)
           : is_operation(job, "lines") ? search_lines(work, 0)
                                        : search_lines(work, work->span_count);
}

#ifdef __cplusplus
extern "C" {
#endif

void bench_free(Prepared *work) {
    if (work->engine) {
        engine_free(work->engine);
    }
    free(work->lines);
    free(work->output);
    free(work);
}

/* NULL if the engine cannot run the job. */
Prepared *bench_prepare(const Job *job) {
    Prepared *work = (Prepared *)calloc(1, sizeof *work);
    work->job = *job;
    work->engine = engine_compile(job, &work->span_count);
    work->lines = (posixre_span *)calloc(job->length + 1, sizeof *work->lines);
    work->output = (char *)calloc(job->length + 1, 8);
    if (!work->engine || work->span_count > MOST_SPANS) {
        bench_free(work);
        return NULL;
    }
    for (size_t start = 0, end = 0; end < job->length; end++) {
        if (job->text[end] == '\n') {
            work->lines[work->line_count].start = start;
            work->lines[work->line_count++].end = end;
            start = end + 1;
        }
    }
    return work;
}

size_t bench_run(const Prepared *work, size_t repeats) {
    size_t result = 0;
    while (repeats-- > 0) {
        result = run_once(work);
    }
    return result;
}

#ifdef __cplusplus
}
#endif

/* The benchmark's operations. Only `count` and `first-pass` allow for empty matches. */

typedef struct Prepared {
    Job job;
    size_t (*operation)(const struct Prepared *work);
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

#ifndef ENGINE_HAS_LOOPS

/* The number of matches or, given more spans than one, the sum of their groups' lengths. */
static size_t engine_count(Engine *engine, const Job *job, size_t span_count) {
    size_t sum = 0;
    posixre_span spans[MOST_SPANS];
    for (size_t from = 0; from <= job->length &&
                          engine_search(engine, job->text, job->length, from, spans, span_count);
         from = spans[0].end + (spans[0].start == spans[0].end)) {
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

static size_t compile_and_search(const Prepared *work) {
    size_t span_count = 0;
    Engine *engine = engine_compile(&work->job, &span_count);
    posixre_span match = {0, 0};
    bool found = engine_search(engine, work->job.text, work->job.length, 0, &match, 1);
    engine_free(engine);
    return found ? match.end - match.start : 0;
}

static size_t compile_and_count(const Prepared *work) {
    size_t span_count = 0;
    Engine *engine = engine_compile(&work->job, &span_count);
    size_t count = engine_count(engine, &work->job, 1);
    engine_free(engine);
    return count;
}

static size_t count_matches(const Prepared *work) {
    return engine_count(work->engine, &work->job, 1);
}

static size_t measure_groups(const Prepared *work) {
    return engine_count(work->engine, &work->job, work->span_count);
}

static size_t split_text(const Prepared *work) {
    return engine_split(work->engine, &work->job);
}

static size_t replace_all(const Prepared *work) {
    return engine_gsub(work->engine, &work->job, work->span_count, work->output);
}

static size_t test_lines(const Prepared *work) {
    return search_lines(work, 0);
}

static size_t measure_groups_of_lines(const Prepared *work) {
    return search_lines(work, work->span_count);
}

static const struct {
    const char *name;
    size_t (*run)(const Prepared *work);
} operations[] = {
    {"compile", compile_and_search}, {"first-pass", compile_and_count},
    {"count", count_matches},        {"captures", measure_groups},
    {"split", split_text},           {"gsub", replace_all},
    {"lines", test_lines},           {"line-captures", measure_groups_of_lines},
};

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
    for (size_t index = 0; index < sizeof operations / sizeof *operations; index++) {
        if (strcmp(job->operation, operations[index].name) == 0) {
            work->operation = operations[index].run;
        }
    }
    if (!work->engine || !work->operation || work->span_count > MOST_SPANS) {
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
        result = work->operation(work);
    }
    return result;
}

#ifdef __cplusplus
}
#endif

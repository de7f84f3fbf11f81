/* A job starts with the GIL held, and a short one never lets it go. The core polls once a search
 * has gone on for a while: the first poll releases the GIL, and later ones take it back for a
 * moment, ten times a second, so that Ctrl-C is seen. */
#include "binding.h"

/* Reading the clock at every poll would slow the fastest scans. */
enum {
    POLLS_PER_CLOCK = 8,
    NANOSECONDS_PER_TENTH = 100000000
};

static bool is_time_to_check(Job *job) {
    struct timespec now;
    if (job->polls++ % POLLS_PER_CLOCK != 0 || !timespec_get(&now, TIME_UTC)) {
        return false;
    }
    long tenths = now.tv_nsec / NANOSECONDS_PER_TENTH;
    bool due =
        job->polls > 1 && (now.tv_sec != job->checked_seconds || tenths != job->checked_tenths);
    job->checked_seconds = now.tv_sec;
    job->checked_tenths = tenths;
    return due;
}

static void hold_gil(Job *job) {
    if (job->released) {
        PyEval_RestoreThread(job->released);
        job->released = NULL;
    }
}

static int poll_job(void *context) {
    Job *job = context;
    if (job->released && !is_time_to_check(job)) {
        return 0;
    }
    hold_gil(job);
    if (PyErr_CheckSignals() < 0) {
        return 1;
    }
    job->released = PyEval_SaveThread();
    return 0;
}

void tools_free(Tools *tools) {
    posixre_matcher_free(tools->matcher);
    posixre_buffer_free(tools->buffer);
    posixre_template_free(tools->replacement);
    Py_XDECREF(tools->replacement_source);
    PyMem_Free(tools);
}

static Tools *tools_new(const Pattern *pattern) {
    Tools *tools = PyMem_Calloc(1, sizeof(Tools) + pattern->span_count * sizeof(posixre_span));
    if (!tools || posixre_matcher_new(pattern->handle, &tools->matcher)) {
        PyMem_Free(tools);
        PyErr_NoMemory();
        return NULL;
    }
    return tools;
}

bool job_begin(Job *job, Pattern *pattern) {
    Tools *tools = pattern->idle_count ? pattern->idle[--pattern->idle_count] : tools_new(pattern);
    *job = (Job){.pattern = pattern, .tools = tools};
    if (tools) {
        posixre_matcher_set_poll(tools->matcher, poll_job, job);
    }
    return tools != NULL;
}

bool job_check(Job *job, posixre_status status) {
    hold_gil(job);
    if (status > POSIXRE_NOMATCH) {
        raise_status(job->pattern->state, status, job->pattern->source);
    }
    return status <= POSIXRE_NOMATCH;
}

void job_end(Job *job) {
    Pattern *pattern = job->pattern;
    if (pattern->idle_count < IDLE_TOOLS) {
        pattern->idle[pattern->idle_count++] = job->tools;
    } else {
        tools_free(job->tools);
    }
}

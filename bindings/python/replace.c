/* gsub, sub, subn and expand. */
#include "binding.h"

typedef struct Replacing {
    Job job;
    Text subject;
    PyObject *function;
} Replacing;

/* Leaves the template in the job's tools. One from a plain string is kept for the next call. */
static bool prepare_template(Job *job, PyObject *source, posixre_template_syntax syntax) {
    Tools *tools = job->tools;
    if (tools->replacement_source == source && tools->syntax == syntax) {
        return true;
    }
    Text text;
    if (!pattern_open_text(job->pattern, &text, source)) {
        return false;
    }
    Py_CLEAR(tools->replacement_source);
    posixre_template_free(tools->replacement);
    posixre_diagnostic error;
    posixre_status status = posixre_template_compile(job->pattern->handle, &text.text, syntax,
                                                     &tools->replacement, &error);
    if (status) {
        PyObject *copy = text_slice(&text, (posixre_span){0, text.text.length});
        if (copy) {
            raise_diagnostic(job->pattern->state, &error, copy,
                             syntax == POSIXRE_TEMPLATE_SED ? MAKE_PATTERN_ERROR
                                                            : MAKE_TEMPLATE_ERROR);
            Py_DECREF(copy);
        }
    } else if (PyUnicode_CheckExact(source) || PyBytes_CheckExact(source)) {
        tools->replacement_source = Py_NewRef(source);
        tools->syntax = syntax;
    }
    text_close(&text);
    return !status;
}

/* Opens the subject and starts a job that has a buffer. */
static bool begin(Replacing *work, Pattern *pattern, PyObject *string) {
    if (!pattern_open_text(pattern, &work->subject, string)) {
        return false;
    }
    if (job_begin(&work->job, pattern)) {
        if (work->job.tools->buffer || !posixre_buffer_new(NULL, &work->job.tools->buffer)) {
            return true;
        }
        job_end(&work->job);
        PyErr_NoMemory();
    }
    text_close(&work->subject);
    return false;
}

/* Ends the job and, if all went well, returns the buffer's text, or the subject's if `unchanged`.
 */
static PyObject *finish(Replacing *work, posixre_status status, bool unchanged) {
    posixre_buffer *buffer = work->job.tools->buffer;
    PyObject *result = NULL;
    if (job_check(&work->job, status)) {
        posixre_text text = posixre_buffer_text(buffer);
        result = text.length
                     ? object_from_text(text)
                     : text_slice(&work->subject,
                                  (posixre_span){0, unchanged ? work->subject.text.length : 0});
    }
    posixre_buffer_clear(buffer);
    job_end(&work->job);
    text_close(&work->subject);
    return result;
}

static posixre_status call_function(void *context, const posixre_span *spans,
                                    posixre_buffer *output) {
    Replacing *work = context;
    Pattern *pattern = work->job.pattern;
    job_check(&work->job, POSIXRE_OK);
    Window whole = {0, (Py_ssize_t)work->subject.text.length, 0};
    PyObject *match = match_new(pattern, work->subject.object, whole, spans);
    PyObject *result = match ? PyObject_CallOneArg(work->function, match) : NULL;
    Py_XDECREF(match);

    posixre_status status = result == Py_None ? POSIXRE_OK : POSIXRE_ESTOPPED;
    Text text;
    if (result && result != Py_None && pattern_open_text(pattern, &text, result)) {
        status = posixre_buffer_append(output, &text.text);
        text_close(&text);
    }
    Py_XDECREF(result);
    return status;
}

PyObject *pattern_replace(Pattern *pattern, PyObject *repl, PyObject *string, Py_ssize_t count,
                          posixre_template_syntax syntax, bool with_count) {
    Replacing work = {.function = repl};
    if (!begin(&work, pattern, string)) {
        return NULL;
    }
    Tools *tools = work.job.tools;
    unsigned flags =
        POSIXRE_ONLY_IF_MATCHED | (syntax == POSIXRE_TEMPLATE_PYTHON ? POSIXRE_KEEP_EMPTY : 0U);
    size_t made = 0;
    posixre_status status = POSIXRE_ESTOPPED;
    if (PyCallable_Check(repl)) {
        status = posixre_gsub_with(tools->matcher, &work.subject.text, flags, limit_from(count),
                                   call_function, &work, tools->buffer, &made);
    } else if (prepare_template(&work.job, repl, syntax)) {
        status = posixre_gsub(tools->matcher, &work.subject.text, flags, limit_from(count),
                              tools->replacement, tools->buffer, &made);
    }
    PyObject *result = finish(&work, status, made == 0);
    return result && with_count ? Py_BuildValue("(Nn)", result, (Py_ssize_t)made) : result;
}

PyObject *match_expand(Match *match, PyObject *source) {
    Replacing work;
    if (!begin(&work, match->pattern, match->string)) {
        return NULL;
    }
    Tools *tools = work.job.tools;
    return finish(&work,
                  prepare_template(&work.job, source, POSIXRE_TEMPLATE_PYTHON)
                      ? posixre_template_expand(tools->replacement, &work.subject.text,
                                                match->spans, (size_t)Py_SIZE(match), tools->buffer)
                      : POSIXRE_ESTOPPED,
                  false);
}

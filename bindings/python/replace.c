#include "replace.h"

#include "arguments.h"
#include "groups.h"
#include "match.h"

bool replacing_begin(Replacing *work, Pattern *pattern) {
    if (!call_begin(&work->call, pattern)) {
        return false;
    }
    if (work->call.workspace->buffer || !posixre_buffer_new(NULL, &work->call.workspace->buffer)) {
        return true;
    }
    call_end(&work->call);
    PyErr_NoMemory();
    return false;
}

/* The same, on a subject that it opens. */
static bool begin(Replacing *work, Pattern *pattern, PyObject *string) {
    work->stream = NULL;
    if (!pattern_open_text(pattern, &work->subject, string)) {
        return false;
    }
    if (replacing_begin(work, pattern)) {
        return true;
    }
    text_close(&work->subject);
    return false;
}

/* Ends the call and, if all went well, returns the buffer's text, or the subject's if `unchanged`.
 */
static PyObject *finish(Replacing *work, posixre_status status, bool unchanged) {
    posixre_buffer *buffer = work->call.workspace->buffer;
    PyObject *result = NULL;
    if (call_check(&work->call, status)) {
        posixre_text text = posixre_buffer_text(buffer);
        result = text.length
                     ? object_from_text(text)
                     : text_slice(&work->subject,
                                  (posixre_span){0, unchanged ? work->subject.text.length : 0});
    }
    posixre_buffer_clear(buffer);
    call_end(&work->call);
    text_close(&work->subject);
    return result;
}

static posixre_status call_function(void *context, const posixre_span *spans,
                                    posixre_buffer *output) {
    Replacing *work = context;
    Pattern *pattern = work->call.pattern;
    call_check(&work->call, POSIXRE_OK);
    PyObject *match = work->stream
                          ? match_from_stream(&work->call, work->stream, spans)
                          : match_new(&work->call, work->subject.object,
                                      &(Window){0, (Py_ssize_t)work->subject.text.length, 0}, spans,
                                      pattern->span_count);
    double spent = call_time_spent(&work->call);
    PyObject *result = match ? PyObject_CallOneArg(work->function, match) : NULL;
    Py_XDECREF(match);
    if (result && !call_carry_on(&work->call, spent)) {
        Py_CLEAR(result);
    }

    posixre_status status = result == Py_None ? POSIXRE_OK : POSIXRE_ESTOPPED;
    Text text;
    if (result && result != Py_None && pattern_open_text(pattern, &text, result)) {
        status = posixre_buffer_append(output, &text.text);
        text_close(&text);
    }
    Py_XDECREF(result);
    return status;
}

/* It touches nothing of Python's, so the GIL stays as it is. */
static posixre_status expand_members_template(void *context, const posixre_span *spans,
                                              posixre_buffer *output) {
    const Replacing *work = context;
    const Workspace *workspace = work->call.workspace;
    size_t groups = 0;
    size_t index = posixre_matched_member(workspace->matcher, &groups);
    return posixre_template_expand(workspace->templates.items[index], &work->subject.text, spans,
                                   groups + 1, output);
}

bool replacing_prepare(Replacing *work, PyObject *repl, posixre_template_syntax syntax) {
    Templates *templates = &work->call.workspace->templates;
    work->function = repl;
    work->template = NULL;
    work->replacer = PyCallable_Check(repl)                       ? call_function
                     : is_template_list(work->call.pattern, repl) ? expand_members_template
                                                                  : NULL;
    if (work->replacer != call_function &&
        !templates_prepare(templates, work->call.pattern, repl, syntax)) {
        return false;
    }
    work->template = work->replacer ? NULL : templates->items[0];
    return true;
}

bool check_skip(Py_ssize_t skip) {
    return skip >= 0 ||
           PyErr_Format(PyExc_ValueError, "skip must not be negative, but is %zd", skip);
}

PyObject *pattern_replace(Pattern *pattern, PyObject *repl, PyObject *string, PyObject *count,
                          Py_ssize_t skip, posixre_template_syntax syntax, bool with_count) {
    Replacing work;
    size_t limit = 0;
    if (!check_skip(skip) || !read_limit(pattern->state, "count", count, &limit) ||
        !begin(&work, pattern, string)) {
        return NULL;
    }
    Workspace *workspace = work.call.workspace;
    unsigned flags =
        POSIXRE_ONLY_IF_MATCHED | (syntax == POSIXRE_TEMPLATE_PYTHON ? POSIXRE_KEEP_EMPTY : 0U);
    size_t made = 0;
    posixre_status status = POSIXRE_ESTOPPED;
    if (replacing_prepare(&work, repl, syntax)) {
        status = posixre_replace(workspace->matcher, &work.subject.text, flags, (size_t)skip, limit,
                                 work.template, work.replacer, &work, workspace->buffer, &made);
    }
    PyObject *result = finish(&work, status, made == 0);
    return result && with_count ? Py_BuildValue("(Nn)", result, (Py_ssize_t)made) : result;
}

static PyObject *expand(const Match *match, Pattern *pattern, PyObject *source) {
    Replacing work;
    if (!begin(&work, pattern, match->string)) {
        return NULL;
    }
    Workspace *workspace = work.call.workspace;
    return finish(&work,
                  templates_prepare(&workspace->templates, pattern, source, POSIXRE_TEMPLATE_PYTHON)
                      ? posixre_template_expand(workspace->templates.items[0], &work.subject.text,
                                                match->spans, (size_t)Py_SIZE(match),
                                                workspace->buffer)
                      : POSIXRE_ESTOPPED,
                  false);
}

PyObject *match_expand(Match *match, PyObject *source) {
    Pattern *pattern = match_need_groups(match) ? match_pattern(match) : NULL;
    PyObject *result = pattern ? expand(match, pattern, source) : NULL;
    Py_XDECREF(pattern);
    return result;
}

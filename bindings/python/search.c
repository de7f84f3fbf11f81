/* search, match, fullmatch, count and finditer. */
#include "search.h"

#include "groups.h"
#include "match.h"

enum {
    STEPS_PER_SIGNAL_CHECK = 64,
    USUAL_WORK_PER_UNIT = 4,
    USUAL_WORK_PER_MATCH = 1024
};

/* Ends a call that has looked for one match. `none` is the result if there was none. */
static PyObject *finish_with_match(Call *call, posixre_status status, PyObject *string,
                                   const Window *window, size_t span_count, PyObject *none) {
    PyObject *result = NULL;
    if (call_check(call, status)) {
        result = status ? Py_XNewRef(none)
                        : match_new(call, string, window, call->workspace->spans, span_count);
    }
    call_end(call);
    return result;
}

PyObject *pattern_search(Pattern *pattern, PyObject *string, Window *window) {
    Text subject;
    posixre_text visible;
    if (!window_open(window, pattern, string, &subject, &visible)) {
        return NULL;
    }
    Call call;
    PyObject *result = NULL;
    if (call_begin(&call, pattern)) {
        size_t span_count = spans_to_find(&call, string);
        posixre_status status =
            posixre_search(call.workspace->matcher, &visible, (size_t)window->pos, window->flags,
                           call.workspace->spans, span_count);
        result = finish_with_match(&call, status, string, window, span_count, Py_None);
    }
    text_close(&subject);
    return result;
}

PyObject *pattern_count(Pattern *pattern, PyObject *string, Window *window) {
    Text subject;
    posixre_text visible;
    if (!window_open(window, pattern, string, &subject, &visible)) {
        return NULL;
    }
    Call call;
    size_t count = 0;
    bool done = call_begin(&call, pattern);
    if (done) {
        done = call_check(&call, posixre_count(call.workspace->matcher, &visible,
                                               (size_t)window->pos, window->flags, &count));
        call_end(&call);
    }
    text_close(&subject);
    return done ? PyLong_FromSize_t(count) : NULL;
}

PyObject *pattern_finditer(Pattern *pattern, PyObject *string, Window *window) {
    MatchIterator *iterator =
        (MatchIterator *)PyType_GenericAlloc(pattern->state->types[TYPE_MATCH_ITERATOR], 0);
    if (!iterator) {
        return NULL;
    }
    posixre_text visible;
    Py_INCREF(string); /* the iterator's own, which text_open stores even if it fails */
    if (!window_open(window, pattern, string, &iterator->subject, &visible)) {
        Py_DECREF(iterator);
        return NULL;
    }
    iterator->pattern = (Pattern *)Py_NewRef(pattern);
    iterator->window = *window;
    iterator->position = (size_t)window->pos;
    if (posixre_iterator_new(pattern->handle, &visible, (size_t)window->pos,
                             window->flags | POSIXRE_KEEP_EMPTY, POSIXRE_ALL, &iterator->handle)) {
        Py_DECREF(iterator);
        return PyErr_NoMemory();
    }
    return (PyObject *)iterator;
}

static int iterator_clear(MatchIterator *iterator) {
    posixre_iterator_free(iterator->handle);
    iterator->handle = NULL;
    text_close(&iterator->subject);
    Py_CLEAR(iterator->subject.object);
    Py_CLEAR(iterator->pattern);
    return 0;
}

/* The core's iterator stays linear even if each match needs a look far ahead, but a search for each
 * one's groups would not. So after a step that reads far, groups no longer wait. */
static posixre_status take_step(MatchIterator *iterator, Workspace *workspace, size_t span_count) {
    uint64_t before = posixre_matcher_steps(workspace->matcher);
    posixre_status status =
        posixre_next_match(iterator->handle, workspace->matcher, workspace->spans, span_count);
    if (!status) {
        uint64_t passed = workspace->spans[0].end - iterator->position;
        iterator->position = workspace->spans[0].end;
        iterator->reads_far |= posixre_matcher_steps(workspace->matcher) - before >
                               USUAL_WORK_PER_MATCH + USUAL_WORK_PER_UNIT * passed;
    }
    return status;
}

static PyObject *next_match(MatchIterator *iterator) {
    /* Each step may be too short to poll, and the caller may be C code that never looks either. */
    if (++iterator->steps % STEPS_PER_SIGNAL_CHECK == 0 && PyErr_CheckSignals() < 0) {
        return NULL;
    }
    if (iterator->running) {
        PyErr_SetString(PyExc_ValueError, "the match iterator is already executing");
        return NULL;
    }
    Call call;
    if (!iterator->handle || !call_begin(&call, iterator->pattern)) {
        return NULL;
    }
    iterator->running = true;
    PyObject *string = iterator->subject.object;
    size_t span_count =
        iterator->reads_far ? call.pattern->span_count : spans_to_find(&call, string);
    posixre_status status = take_step(iterator, call.workspace, span_count);
    PyObject *match = finish_with_match(&call, status, string, &iterator->window, span_count, NULL);
    iterator->running = false;
    if (status == POSIXRE_NOMATCH) {
        iterator_clear(iterator); /* so that a buffer can be resized again */
    }
    return match;
}

static PyObject *iterator_next(MatchIterator *iterator) {
    PyObject *match = NULL;
    Py_BEGIN_CRITICAL_SECTION(iterator);
    match = next_match(iterator);
    Py_END_CRITICAL_SECTION();
    return match;
}

static int iterator_traverse(MatchIterator *iterator, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(iterator));
    Py_VISIT(iterator->pattern);
    return text_traverse(&iterator->subject, visit, arg);
}

static PyType_Slot slots[] = {{Py_tp_doc, "The iterator that finditer returns."},
                              {Py_tp_dealloc, clear_and_free},
                              {Py_tp_traverse, iterator_traverse},
                              {Py_tp_clear, iterator_clear},
                              {Py_tp_iter, PyObject_SelfIter},
                              {Py_tp_iternext, iterator_next},
                              {0, NULL}};

const PyType_Spec match_iterator_layout = {"posixre.MatchIterator", sizeof(MatchIterator), 0,
                                           Py_TPFLAGS_HAVE_GC, slots};

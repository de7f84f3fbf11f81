/* What only a PatternSet has. posixre._sets adds the members one by one, so that between two of
 * them other threads run and Ctrl-C is seen. */
#include "sets.h"

#include "call.h"
#include "errors.h"
#include "pattern.h"

static const char set_capsule[] = "posixre.set";

static void free_set(PyObject *capsule) {
    posixre_set_free(PyCapsule_GetPointer(capsule, set_capsule));
}

PyObject *native_begin_set(unsigned flags, int dialect, PyObject *locale, size_t size_limit,
                           unsigned long long step_limit) {
    posixre_options options;
    if (!options_read(&options, flags, dialect, locale, size_limit, step_limit)) {
        return NULL;
    }
    posixre_set *set = NULL;
    posixre_status status = posixre_set_new(&options, &set);
    if (status) {
        return status == POSIXRE_ENOMEM
                   ? PyErr_NoMemory()
                   : PyErr_Format(PyExc_ValueError, "%s", posixre_status_message(status));
    }
    PyObject *capsule = PyCapsule_New(set, set_capsule, free_set);
    if (!capsule) {
        posixre_set_free(set);
    }
    return capsule;
}

PyObject *native_add_member(const State *state, PyObject *capsule, PyObject *member) {
    posixre_set *set = PyCapsule_GetPointer(capsule, set_capsule);
    const Pattern *compiled =
        Py_IS_TYPE(member, state->types[TYPE_PATTERN]) ? (Pattern *)member : NULL;
    Text source;
    if (!set || !text_open(&source, compiled ? compiled->source : member)) {
        return NULL;
    }
    int warned = 0;
    posixre_diagnostic error;
    posixre_status status = compiled ? posixre_set_add_pattern(set, compiled->handle, &error)
                                     : posixre_set_add(set, &source.text, &warned, &error);
    text_close(&source);
    return status ? raise_diagnostic(state, &error, source.object, MAKE_PATTERN_ERROR)
                  : PyBool_FromLong(warned);
}

PyObject *native_finish_set(const State *state, PyObject *capsule, PyObject *recipe,
                            PyObject *is_text) {
    posixre_set *set = PyCapsule_GetPointer(capsule, set_capsule);
    if (!set) {
        return NULL;
    }
    const posixre_pattern *handle = NULL;
    if (posixre_set_finish(set, &handle)) {
        return PyErr_NoMemory();
    }
    Kind kind = is_text == Py_None ? KIND_EITHER : is_text == Py_True ? KIND_TEXT : KIND_BYTES;
    PatternSet *result = pattern_new(state, TYPE_PATTERN_SET, handle, kind, Py_None, recipe);
    if (result) {
        result->set = Py_NewRef(capsule);
    }
    return (PyObject *)result;
}

static PyObject *list_indices(const size_t *indices, size_t count) {
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t place = 0; list && place < count; place++) {
        PyObject *index = PyLong_FromSize_t(indices[place]);
        if (!index || PyList_SetItem(list, (Py_ssize_t)place, index) < 0) {
            Py_CLEAR(list);
        }
    }
    return list;
}

PyObject *set_matching(PatternSet *set, PyObject *string, Window *window) {
    Text subject;
    posixre_text visible;
    if (!window_open(window, set, string, &subject, &visible)) {
        return NULL;
    }
    Call call;
    PyObject *list = NULL;
    if (call_begin(&call, set)) {
        const size_t *indices = NULL;
        size_t count = 0;
        if (call_check(&call, posixre_matching_members(call.workspace->matcher, &visible,
                                                       (size_t)window->pos, window->flags, &indices,
                                                       &count))) {
            list = list_indices(indices, count);
        }
        call_end(&call);
    }
    text_close(&subject);
    return list;
}

/* Compiling a replacement's templates. Those from plain strings are kept for the next call. */
#include "templates.h"

#include "errors.h"

void templates_clear(Templates *templates) {
    while (templates->count > 0) {
        posixre_template_free(templates->items[--templates->count]);
    }
    PyMem_Free((void *)templates->items);
    templates->items = NULL;
    Py_CLEAR(templates->source);
}

bool is_template_list(const Pattern *pattern, PyObject *source) {
    return pattern->set && (PyList_Check(source) || PyTuple_Check(source));
}

static bool is_plain(PyObject *source) {
    return PyUnicode_CheckExact(source) || PyBytes_CheckExact(source);
}

static bool make_room(Templates *templates, size_t count, posixre_template_syntax syntax) {
    templates_clear(templates);
    templates->syntax = syntax;
    templates->items = (posixre_template **)PyMem_Calloc(count, sizeof(posixre_template *));
    return templates->items || PyErr_NoMemory();
}

static void name_template(posixre_diagnostic *error, size_t index) {
    posixre_diagnostic bare = *error;
    PyOS_snprintf(error->message, sizeof error->message, "in the template at index %zu, %s", index,
                  bare.message);
}

static bool append_template(Templates *templates, const Pattern *pattern, PyObject *source,
                            bool in_list) {
    Text text;
    if (!pattern_open_text(pattern, &text, source)) {
        return false;
    }
    posixre_diagnostic error;
    posixre_status status = posixre_template_compile(pattern->handle, &text.text, templates->syntax,
                                                     &templates->items[templates->count++], &error);
    PyObject *copy = status ? text_slice(&text, (posixre_span){0, text.text.length}) : NULL;
    if (copy) {
        if (in_list) {
            name_template(&error, templates->count - 1);
        }
        raise_diagnostic(pattern->state, &error, copy,
                         templates->syntax == POSIXRE_TEMPLATE_SED ? MAKE_PATTERN_ERROR
                                                                   : MAKE_TEMPLATE_ERROR);
        Py_DECREF(copy);
    }
    text_close(&text);
    return !status;
}

/* Only a backslash can name a group that the member lacks. For any other template the set will do,
 * and so a list of words needs no Pattern for each. */
static bool needs_member(const PatternSet *set, PyObject *source) {
    if (set->span_count == 1) {
        return false;
    }
    if (PyBytes_Check(source)) {
        return memchr(PyBytes_AS_STRING(source), '\\', (size_t)PyBytes_GET_SIZE(source)) != NULL;
    }
    return !PyUnicode_Check(source) || PyUnicode_FindChar(source, '\\', 0, PY_SSIZE_T_MAX, 1) != -1;
}

static bool compile_list(Templates *templates, const PatternSet *set, PyObject *tuple) {
    bool done = true;
    bool plain = true;
    for (Py_ssize_t index = 0; done && index < PyTuple_GET_SIZE(tuple); index++) {
        PyObject *source = PyTuple_GET_ITEM(tuple, index);
        Pattern *pattern =
            needs_member(set, source) ? set_member(set, (size_t)index) : (Pattern *)Py_NewRef(set);
        done = pattern && append_template(templates, pattern, source, true) &&
               PyErr_CheckSignals() == 0;
        plain &= is_plain(source);
        Py_XDECREF(pattern);
    }
    templates->source = done && plain ? Py_NewRef(tuple) : NULL;
    return done;
}

static bool has_same_items(PyObject *kept, PyObject *list) {
    Py_ssize_t count = PySequence_Fast_GET_SIZE(list);
    return kept && PyTuple_Check(kept) && PyTuple_GET_SIZE(kept) == count && count > 0 &&
           memcmp((void *)PySequence_Fast_ITEMS(kept), (void *)PySequence_Fast_ITEMS(list),
                  (size_t)count * sizeof(PyObject *)) == 0;
}

static bool prepare_list(Templates *templates, const PatternSet *set, PyObject *list) {
    bool is_known = false;
    Py_BEGIN_CRITICAL_SECTION(list);
    is_known = has_same_items(templates->source, list);
    Py_END_CRITICAL_SECTION();
    if (is_known) {
        return true;
    }
    /* A copy, since Python code runs meanwhile and may change a list. */
    PyObject *tuple = PySequence_Tuple(list);
    Py_ssize_t count = tuple ? PyObject_Length(set->recipe) : -1;
    if (count >= 0 && count != PyTuple_GET_SIZE(tuple)) {
        PyErr_Format(PyExc_ValueError,
                     "expected a template for each of the set's %zd patterns, got %zd", count,
                     PyTuple_GET_SIZE(tuple));
        count = -1;
    }
    bool done = count >= 0 && make_room(templates, (size_t)count, POSIXRE_TEMPLATE_SED) &&
                compile_list(templates, set, tuple);
    Py_XDECREF(tuple);
    return done;
}

bool templates_prepare(Templates *templates, const Pattern *pattern, PyObject *source,
                       posixre_template_syntax syntax) {
    if (templates->source == source && templates->syntax == syntax) {
        return true;
    }
    if (is_template_list(pattern, source)) {
        return prepare_list(templates, pattern, source);
    }
    bool done =
        make_room(templates, 1, syntax) && append_template(templates, pattern, source, false);
    templates->source = done && is_plain(source) ? Py_NewRef(source) : NULL;
    return done;
}

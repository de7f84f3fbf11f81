/* Making and freeing a Pattern, and its part in Python's protocols. */
#include "binding.h"

#include <structmember.h>

/* Other threads run while a pattern of more characters than this is compiled. */
enum {
    LONG_SOURCE = 256
};

static const char locale_capsule[] = "posixre.locale";

static void free_locale(PyObject *capsule) {
    posixre_locale_free(PyCapsule_GetPointer(capsule, locale_capsule));
}

PyObject *native_open_locale(const char *name) {
    posixre_locale *locale = NULL;
    posixre_diagnostic error;
    if (posixre_locale_open(name, NULL, &locale, &error)) {
        return raise_diagnostic(&error, Py_None, "PatternError");
    }
    PyObject *capsule = PyCapsule_New(locale, locale_capsule, free_locale);
    if (!capsule) {
        posixre_locale_free(locale);
        return NULL;
    }
    return Py_BuildValue("(Ns)", capsule, posixre_locale_name(locale));
}

static PyObject *list_warnings(const posixre_pattern *handle) {
    PyObject *list = PyList_New(0);
    const posixre_diagnostic *warning = NULL;
    for (size_t index = 0; list && (warning = posixre_pattern_warning(handle, index)); index++) {
        PyObject *pair = Py_BuildValue("(sn)", warning->message, (Py_ssize_t)warning->position);
        if (!pair || PyList_Append(list, pair) < 0) {
            Py_CLEAR(list);
        }
        Py_XDECREF(pair);
    }
    return list;
}

PyObject *native_compile(PyObject *source, PyObject *recipe, unsigned flags, int dialect,
                         PyObject *locale, size_t size_limit, unsigned long long step_limit) {
    posixre_options options = {flags, (posixre_dialect)dialect,
                               PyCapsule_GetPointer(locale, locale_capsule),
                               .size_limit = size_limit, .step_limit = step_limit};
    Text text;
    if (!options.locale || !text_open(&text, source)) {
        return NULL;
    }
    posixre_pattern *handle = NULL;
    posixre_diagnostic error;
    PyThreadState *released = text.text.length > LONG_SOURCE ? PyEval_SaveThread() : NULL;
    posixre_status status = posixre_compile(&text.text, &options, &handle, &error);
    if (released) {
        PyEval_RestoreThread(released);
    }
    text_close(&text);
    if (status) {
        return raise_diagnostic(&error, source, "PatternError");
    }
    Pattern *pattern = (Pattern *)PyType_GenericAlloc(pattern_type.type, 0);
    if (!pattern) {
        posixre_pattern_free(handle);
        return NULL;
    }
    pattern->handle = handle;
    pattern->span_count = posixre_pattern_groups(handle) + 1;
    pattern->is_text = PyUnicode_Check(source);
    pattern->source = Py_NewRef(source);
    pattern->recipe = Py_NewRef(recipe);
    return Py_BuildValue("(NN)", pattern, list_warnings(handle));
}

bool pattern_open_text(const Pattern *pattern, Text *text, PyObject *object) {
    if (!text_open(text, object)) {
        return false;
    }
    if (pattern->is_text == (text->text.encoding != POSIXRE_BYTES)) {
        return true;
    }
    text_close(text);
    PyErr_SetString(PyExc_TypeError, pattern->is_text
                                         ? "cannot use a string pattern on a bytes-like object"
                                         : "cannot use a bytes pattern on a string-like object");
    return false;
}

static void pattern_free(Pattern *pattern) {
    PyTypeObject *type = Py_TYPE(pattern);
    if (pattern->weak_references) {
        PyObject_ClearWeakRefs((PyObject *)pattern);
    }
    while (pattern->idle_count > 0) {
        tools_free(pattern->idle[--pattern->idle_count]);
    }
    posixre_pattern_free(pattern->handle);
    Py_DECREF(pattern->source);
    Py_DECREF(pattern->recipe);
    type->tp_free(pattern);
    Py_DECREF(type);
}

static PyObject *pattern_repr(Pattern *pattern) {
    return PyObject_CallMethod(pattern->recipe, "describe", NULL);
}

static Py_hash_t pattern_hash(Pattern *pattern) {
    return PyObject_Hash(pattern->recipe);
}

static PyObject *pattern_compare(Pattern *pattern, PyObject *other, int operation) {
    if (!Py_IS_TYPE(other, pattern_type.type) || (operation != Py_EQ && operation != Py_NE)) {
        Py_RETURN_NOTIMPLEMENTED;
    }
    return PyObject_RichCompare(pattern->recipe, ((Pattern *)other)->recipe, operation);
}

static PyMemberDef members[] = {
    {"__weaklistoffset__", T_PYSSIZET, offsetof(Pattern, weak_references), READONLY, NULL}, {0}};

static PyType_Slot slots[] = {{Py_tp_dealloc, pattern_free}, {Py_tp_repr, pattern_repr},
                              {Py_tp_hash, pattern_hash},    {Py_tp_richcompare, pattern_compare},
                              {Py_tp_members, members},      {0, NULL}};

NativeType pattern_type = {{"posixre.Pattern", sizeof(Pattern), 0, 0, slots}, NULL};

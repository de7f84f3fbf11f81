#include "objects.h"

bool refuse_kind(const Pattern *pattern, Text *text) {
    text_close(text);
    PyErr_SetString(PyExc_TypeError, pattern->kind == KIND_TEXT
                                         ? "cannot use a string pattern on a bytes-like object"
                                         : "cannot use a bytes pattern on a string-like object");
    return false;
}

Pattern *set_member(const PatternSet *set, size_t index) {
    return (Pattern *)PySequence_GetItem(set->recipe, (Py_ssize_t)index);
}

Pattern *match_pattern(const Match *match) {
    return match->pattern->set ? set_member(match->pattern, match->index)
                               : (Pattern *)Py_NewRef(match->pattern);
}

void free_husk(PyObject *object) {
    PyTypeObject *type = Py_TYPE(object);
    type->tp_free(object);
    Py_DECREF(type);
}

void clear_and_free(PyObject *object) {
    PyObject_GC_UnTrack(object);
    Py_TYPE(object)->tp_clear(object);
    free_husk(object);
}

#include "objects.h"

bool pattern_open_text(const Pattern *pattern, Text *text, PyObject *object) {
    if (!text_open(text, object)) {
        return false;
    }
    if (pattern->kind != (text->text.encoding == POSIXRE_BYTES ? KIND_TEXT : KIND_BYTES)) {
        return true;
    }
    text_close(text);
    PyErr_SetString(PyExc_TypeError, pattern->kind == KIND_TEXT
                                         ? "cannot use a string pattern on a bytes-like object"
                                         : "cannot use a bytes pattern on a string-like object");
    return false;
}

bool window_open(Window *window, const Pattern *pattern, PyObject *string, Text *subject,
                 posixre_text *visible) {
    if (!pattern_open_text(pattern, subject, string)) {
        return false;
    }
    Py_ssize_t length = (Py_ssize_t)subject->text.length;
    window->pos = Py_MIN(Py_MAX(window->pos, 0), length);
    window->endpos = Py_MIN(Py_MAX(window->endpos, 0), length);
    *visible = (posixre_text){subject->text.data, (size_t)window->endpos, subject->text.encoding};
    return true;
}

Pattern *set_member(const PatternSet *set, size_t index) {
    return (Pattern *)PySequence_GetItem(set->recipe, (Py_ssize_t)index);
}

Pattern *match_pattern(const Match *match) {
    return match->pattern->set ? set_member(match->pattern, match->index)
                               : (Pattern *)Py_NewRef(match->pattern);
}

void clear_and_free(PyObject *object) {
    PyTypeObject *type = Py_TYPE(object);
    PyObject_GC_UnTrack(object);
    type->tp_clear(object);
    type->tp_free(object);
    Py_DECREF(type);
}

/* Strings and buffers, read where they lie. */
#ifndef POSIXRE_PYTHON_TEXT_H
#define POSIXRE_PYTHON_TEXT_H

#include "state.h"

typedef struct Text {
    PyObject *object; /* borrowed */
    posixre_text text;
    Py_buffer view; /* held if `view.obj` is set; that stops the buffer from being resized */
} Text;

/* For any object but a compact str, which is what nearly every call has. */
INTERNAL bool text_open_other(Text *text, PyObject *object);

static inline posixre_text text_of_str(PyObject *object) {
    /* The kind is the size of a unit: 1, 2 or 4. */
    return (posixre_text){PyUnicode_DATA(object), (size_t)PyUnicode_GET_LENGTH(object),
                          (posixre_encoding)(POSIXRE_LATIN1 + PyUnicode_KIND(object) / 2)};
}

static inline bool text_open(Text *text, PyObject *object) {
    text->object = object;
    text->view.obj = NULL;
    if (!PyUnicode_CheckExact(object) || !PyUnicode_IS_COMPACT(object)) {
        return text_open_other(text, object);
    }
    text->text = text_of_str(object);
    return true;
}

static inline void text_close(Text *text) {
    if (text->view.obj) {
        PyBuffer_Release(&text->view);
    }
}

/* For the tp_traverse of an object that keeps a text open, and owns the text's object. */
INTERNAL int text_traverse(const Text *text, visitproc visit, void *arg);
/* The str or bytes in a span, cut to the text's length. */
INTERNAL PyObject *text_slice(const Text *text, posixre_span span);
/* The same for a group. One that took no part is `unset` or, if that is NULL, empty. */
INTERNAL PyObject *text_group(const Text *text, posixre_span span, PyObject *unset);
INTERNAL PyObject *text_tuple(const Text *text, const posixre_span *spans, size_t count,
                              PyObject *unset);
INTERNAL PyObject *object_from_text(posixre_text text);
INTERNAL PyObject *object_from_span(const posixre_text *text, posixre_span span);
INTERNAL PyObject *native_escape(PyObject *object, unsigned flags);
INTERNAL PyObject *native_escape_replacement(PyObject *object);

#endif

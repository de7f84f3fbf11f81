/* Strings and buffers, read where they lie. */
#ifndef POSIXRE_PYTHON_TEXT_H
#define POSIXRE_PYTHON_TEXT_H

#include "state.h"

typedef struct Text {
    PyObject *object; /* borrowed */
    posixre_text text;
    Py_buffer view; /* held if `view.obj` is set; that stops the buffer from being resized */
} Text;

INTERNAL bool text_open(Text *text, PyObject *object);
INTERNAL void text_close(Text *text);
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

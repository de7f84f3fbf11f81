/* finditer, count, splititer and rewrite, on a source of any size. */
#ifndef POSIXRE_PYTHON_STREAMS_H
#define POSIXRE_PYTHON_STREAMS_H

#include "source.h"

typedef struct Stream {
    Pattern *pattern;
    posixre_stream *handle; /* NULL once it is over */
    Source source;
} Stream;

typedef struct StreamIterator {
    PyObject_HEAD Stream stream;
    bool splits;
    size_t span_count;
    PyObject *groups; /* a tuple of those of the last separator, or NULL */
    Py_ssize_t given; /* of them */
    unsigned steps;
    bool running;
} StreamIterator;

extern INTERNAL const PyType_Spec stream_iterator_layout;

/* These two take a text as well, and then search it whole. */
INTERNAL PyObject *source_finditer(Pattern *pattern, PyObject *source, Window *window);
INTERNAL PyObject *source_count(Pattern *pattern, PyObject *source, Window *window);
INTERNAL PyObject *pattern_splititer(Pattern *pattern, PyObject *source, PyObject *maxsplit,
                                     bool groups);

/* Hands the work to posixre._rewrite, which sees to the output and then calls the next. */
INTERNAL PyObject *pattern_rewrite(Pattern *pattern, PyObject *repl, PyObject *source,
                                   PyObject *output, PyObject *count, Py_ssize_t skip);
/* `source` is a text, or a pair as for source_adopt. With `keeps_form`, `write` is given bytes. */
INTERNAL PyObject *native_rewrite(const State *state, PyObject *pattern, PyObject *repl,
                                  PyObject *source, PyObject *write, bool keeps_form, size_t skip,
                                  size_t limit);

#endif

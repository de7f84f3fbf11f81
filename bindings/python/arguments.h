/* Reading a call's arguments. */
#ifndef POSIXRE_PYTHON_ARGUMENTS_H
#define POSIXRE_PYTHON_ARGUMENTS_H

#include "state.h"

#define KEYWORD_PREFIX "keyword_"

static inline bool is_keyword_only(const char *name) {
    return strncmp(name, KEYWORD_PREFIX, sizeof KEYWORD_PREFIX - 1) == 0;
}

/* The arguments of a METH_FASTCALL function. The keywords' values follow the `count` others. */
typedef struct Vector {
    PyObject *const *items;
    Py_ssize_t count;
    PyObject *names; /* a tuple, or NULL */
} Vector;

/* Those that are passed by position. */
INTERNAL PyObject *vector_tuple(const Vector *vector);
/* As PyArg_ParseTupleAndKeywords. If `tuple` is NULL, `keywords` points to a Vector. */
INTERNAL int parse_arguments(PyObject *tuple, PyObject *keywords, const char *format, char **names,
                             ...);
/* Reads the argument `name`, a count or a maxsplit. As in `re`, 0 is no limit, and a negative
 * number allows nothing. NULL is 0. A flag in its place draws a warning. */
INTERNAL bool read_limit(const State *state, const char *name, PyObject *number, size_t *limit);

#endif

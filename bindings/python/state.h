/* What each interpreter has for itself, and what every helper behind posixre.i starts from. The
 * helpers see only the core's public header.
 *
 * A function that returns an object gives a new reference, or NULL with an exception set. One that
 * returns bool gives false with an exception set. */
#ifndef POSIXRE_PYTHON_STATE_H
#define POSIXRE_PYTHON_STATE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdbool.h>

#include "posixre.h"

/* The module exports only its PyInit_ function. */
#if defined(__GNUC__) && !defined(_WIN32)
#define INTERNAL __attribute__((visibility("hidden")))
#else
#define INTERNAL
#endif

/* A new type needs a name here, a layout, its methods in posixre.i and a row in wrappers.c. */
typedef enum TypeIndex {
    TYPE_PATTERN,
    TYPE_PATTERN_SET,
    TYPE_MATCH,
    TYPE_MATCH_ITERATOR,
    TYPE_LINE_ITERATOR,
    TYPE_STREAM_ITERATOR,
    TYPE_COUNT
} TypeIndex;

/* The callables of the package that make an exception, give a warning, or open a file. */
typedef enum Maker {
    MAKE_PATTERN_ERROR,
    MAKE_LIMIT_ERROR,
    MAKE_TEMPLATE_ERROR,
    MAKE_FLAG_WARNING,
    MAKE_BLOCKS,
    MAKER_COUNT
} Maker;

typedef struct State {
    PyObject *module; /* borrowed: the state is a part of it */
    PyTypeObject *types[TYPE_COUNT];
    PyObject *makers[MAKER_COUNT];
    PyObject *shelves, *obtain_anew; /* see recall.h */
} State;

#endif

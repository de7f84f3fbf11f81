/* search, match, fullmatch, count and finditer. */
#ifndef POSIXRE_PYTHON_SEARCH_H
#define POSIXRE_PYTHON_SEARCH_H

#include "objects.h"

typedef struct MatchIterator {
    PyObject_HEAD Pattern *pattern;
    Text subject; /* which owns its object here */
    Window window;
    posixre_iterator *handle; /* NULL once it is over */
    unsigned steps;
    size_t position; /* where the last match ended */
    bool reads_far;  /* a step has read much more than it passed over */
    bool running;
} MatchIterator;

extern INTERNAL const PyType_Spec match_iterator_layout;

INTERNAL PyObject *pattern_search(Pattern *pattern, PyObject *string, Window *window);
INTERNAL PyObject *pattern_count(Pattern *pattern, PyObject *string, Window *window);
INTERNAL PyObject *pattern_finditer(Pattern *pattern, PyObject *string, Window *window);

#endif

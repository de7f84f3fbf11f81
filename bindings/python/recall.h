/* The quick half of finding a module function's pattern. In Python it cost more than a search. */
#ifndef POSIXRE_PYTHON_RECALL_H
#define POSIXRE_PYTHON_RECALL_H

#include "state.h"

/* Names the function that `native_recall` falls back on, and returns the shelves: a tuple of dicts.
 * With no GIL there is one for each thread's slot, so that threads do not take turns at the counts
 * of references to what is on it. */
INTERNAL PyObject *native_begin_recall(const State *state, PyObject *otherwise);

/* A shelf maps a source's type, and then the source, to a tuple of (flags, options, pattern). If
 * none of those fits, the function is called with the shelf and these arguments. */
INTERNAL PyObject *native_recall(const State *state, PyObject *source, PyObject *flags,
                                 PyObject *options);

#endif

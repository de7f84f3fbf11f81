/* The quick half of finding a module function's pattern. In Python it cost more than a search. */
#ifndef POSIXRE_PYTHON_RECALL_H
#define POSIXRE_PYTHON_RECALL_H

#include "state.h"

/* `memory` is a pair. Its first maps a source's type, and then the source, to a tuple of (flags,
 * options, pattern). If none of those fits, the second is called with the other arguments. */
INTERNAL PyObject *native_recall(PyObject *memory, PyObject *source, PyObject *flags,
                                 PyObject *options);

#endif

/* The quick half of finding a module function's pattern. In Python it cost more than a search. */
#ifndef POSIXRE_PYTHON_RECALL_H
#define POSIXRE_PYTHON_RECALL_H

#include "state.h"

/* `shortcuts` maps a source's type, and then the source, to a tuple of (flags, options, pattern).
 * If none of those fits, it returns what `otherwise` gives for the last three arguments. */
INTERNAL PyObject *native_recall(PyObject *shortcuts, PyObject *otherwise, PyObject *source,
                                 PyObject *flags, PyObject *options);

#endif

/* All that is taken from SWIG's output. */
#ifndef POSIXRE_PYTHON_WRAPPERS_H
#define POSIXRE_PYTHON_WRAPPERS_H

#include "plain_types.h"

extern INTERNAL const WrappedType wrapped_types[TYPE_COUNT];
extern INTERNAL PyMethodDef *const wrapped_functions;
/* Turns the busy methods of one of those tables to METH_FASTCALL. */
INTERNAL void use_vectors(PyMethodDef *methods);

#endif

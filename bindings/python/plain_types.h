/* Making SWIG's types look and behave like Python's own. */
#ifndef POSIXRE_PYTHON_PLAIN_TYPES_H
#define POSIXRE_PYTHON_PLAIN_TYPES_H

#include "state.h"

typedef struct WrappedType {
    const PyType_Spec *layout; /* the size and the slots */
    PyMethodDef *methods;
    PyGetSetDef *attributes;
} WrappedType;

/* SWIG starts a docstring of several lines with a newline, which would hide its signature. */
INTERNAL void trim_docstrings(PyMethodDef *methods);
INTERNAL PyTypeObject *make_plain_type(const WrappedType *wrapped);

#endif

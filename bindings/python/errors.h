/* Raising what the core has reported. */
#ifndef POSIXRE_PYTHON_ERRORS_H
#define POSIXRE_PYTHON_ERRORS_H

#include "state.h"

INTERNAL bool errors_import(State *state);
/* Each sets an exception and returns NULL. */
INTERNAL PyObject *raise_diagnostic(const State *state, const posixre_diagnostic *error,
                                    PyObject *source, Maker maker);
INTERNAL PyObject *raise_status(const State *state, posixre_status status, PyObject *source);

#endif

/* Exceptions are made in Python, by posixre._errors. Its makers are fetched with the module, since
 * nothing can be imported once the interpreter is shutting down. */
#include "binding.h"

bool errors_import(State *state) {
    static const char *const names[MAKER_COUNT] = {[MAKE_PATTERN_ERROR] = "PatternError",
                                                   [MAKE_LIMIT_ERROR] = "LimitError",
                                                   [MAKE_TEMPLATE_ERROR] = "template_error",
                                                   [MAKE_FLAG_WARNING] = "warn_if_flag"};
    PyObject *module = PyImport_ImportModule("posixre._errors");
    bool done = module != NULL;
    for (size_t index = 0; done && index < MAKER_COUNT; index++) {
        state->makers[index] = PyObject_GetAttrString(module, names[index]);
        done = state->makers[index] != NULL;
    }
    Py_XDECREF(module);
    return done;
}

/* Raises what `maker` returns for these arguments. It takes over the reference to `position`. */
static PyObject *raise_made(PyObject *maker, const char *message, PyObject *source,
                            PyObject *position, posixre_status status) {
    PyObject *exception = position ? PyObject_CallFunction(maker, "sOOs", message, source, position,
                                                           posixre_status_name(status))
                                   : NULL;
    if (exception) {
        PyErr_SetObject((PyObject *)Py_TYPE(exception), exception);
    }
    Py_XDECREF(exception);
    Py_XDECREF(position);
    return NULL;
}

PyObject *raise_diagnostic(const State *state, const posixre_diagnostic *error, PyObject *source,
                           Maker maker) {
    if (error->status == POSIXRE_ENOMEM) {
        return PyErr_NoMemory();
    }
    return raise_made(state->makers[maker], error->message, source,
                      source == Py_None ? Py_NewRef(Py_None) : PyLong_FromSize_t(error->position),
                      error->status);
}

PyObject *raise_status(const State *state, posixre_status status, PyObject *source) {
    if (status == POSIXRE_ESTOPPED) {
        return NULL; /* a signal handler or a callback has raised already */
    }
    if (status == POSIXRE_ENOMEM) {
        return PyErr_NoMemory();
    }
    Maker maker = status == POSIXRE_ELIMIT ? MAKE_LIMIT_ERROR : MAKE_PATTERN_ERROR;
    return raise_made(state->makers[maker], posixre_status_message(status), source,
                      Py_NewRef(Py_None), status);
}

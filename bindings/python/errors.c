/* Exceptions are made in Python, by posixre._errors. */
#include "binding.h"

/* Raises what `maker` returns for these arguments. It takes over the reference to `position`. */
static PyObject *raise_made(const char *maker, const char *message, PyObject *source,
                            PyObject *position, posixre_status status) {
    PyObject *module = position ? PyImport_ImportModule("posixre._errors") : NULL;
    PyObject *exception = module ? PyObject_CallMethod(module, maker, "sOOs", message, source,
                                                       position, posixre_status_name(status))
                                 : NULL;
    if (exception) {
        PyErr_SetObject((PyObject *)Py_TYPE(exception), exception);
    }
    Py_XDECREF(exception);
    Py_XDECREF(module);
    Py_XDECREF(position);
    return NULL;
}

PyObject *raise_diagnostic(const posixre_diagnostic *error, PyObject *source, const char *maker) {
    if (error->status == POSIXRE_ENOMEM) {
        return PyErr_NoMemory();
    }
    return raise_made(maker, error->message, source,
                      source == Py_None ? Py_NewRef(Py_None) : PyLong_FromSize_t(error->position),
                      error->status);
}

PyObject *raise_status(posixre_status status, PyObject *source) {
    if (status == POSIXRE_ESTOPPED) {
        return NULL; /* a signal handler or a callback has raised already */
    }
    if (status == POSIXRE_ENOMEM) {
        return PyErr_NoMemory();
    }
    return raise_made(status == POSIXRE_ELIMIT ? "LimitError" : "PatternError",
                      posixre_status_message(status), source, Py_NewRef(Py_None), status);
}

/* Exceptions are made in Python, by posixre._errors. */
#include "binding.h"

PyObject *call_helper(const char *module, const char *name, const char *format, ...) {
    va_list values;
    va_start(values, format);
    PyObject *arguments = Py_VaBuildValue(format, values);
    va_end(values);
    PyObject *home = arguments ? PyImport_ImportModule(module) : NULL;
    PyObject *function = home ? PyObject_GetAttrString(home, name) : NULL;
    PyObject *result = function ? PyObject_CallObject(function, arguments) : NULL;
    Py_XDECREF(function);
    Py_XDECREF(home);
    Py_XDECREF(arguments);
    return result;
}

static PyObject *raise_made(PyObject *exception) {
    if (exception) {
        PyErr_SetObject((PyObject *)Py_TYPE(exception), exception);
        Py_DECREF(exception);
    }
    return NULL;
}

PyObject *raise_diagnostic(const posixre_diagnostic *error, PyObject *source, const char *maker) {
    if (error->status == POSIXRE_ENOMEM) {
        return PyErr_NoMemory();
    }
    return raise_made(
        call_helper("posixre._errors", maker, "(sONs)", error->message, source,
                    source == Py_None ? Py_NewRef(Py_None) : PyLong_FromSize_t(error->position),
                    posixre_status_name(error->status)));
}

PyObject *raise_status(posixre_status status, PyObject *source) {
    if (status == POSIXRE_ESTOPPED) {
        return NULL; /* a signal handler or a callback has raised already */
    }
    if (status == POSIXRE_ENOMEM) {
        return PyErr_NoMemory();
    }
    return raise_made(call_helper(
        "posixre._errors", status == POSIXRE_ELIMIT ? "LimitError" : "PatternError", "(sOOs)",
        posixre_status_message(status), source, Py_None, posixre_status_name(status)));
}

/* Exceptions are made in Python, by posixre._errors. Its makers are fetched with the module, since
 * nothing can be imported once the interpreter is shutting down. */
#include "errors.h"

bool errors_import(State *state) {
    static const struct {
        const char *module, *name;
    } makers[MAKER_COUNT] = {[MAKE_PATTERN_ERROR] = {"posixre._errors", "PatternError"},
                             [MAKE_LIMIT_ERROR] = {"posixre._errors", "LimitError"},
                             [MAKE_TEMPLATE_ERROR] = {"posixre._errors", "template_error"},
                             [MAKE_FLAG_WARNING] = {"posixre._errors", "warn_if_flag"},
                             [MAKE_BLOCKS] = {"posixre._files", "open_blocks"}};
    for (size_t index = 0; index < MAKER_COUNT; index++) {
        PyObject *module = PyImport_ImportModule(makers[index].module);
        state->makers[index] = module ? PyObject_GetAttrString(module, makers[index].name) : NULL;
        Py_XDECREF(module);
        if (!state->makers[index]) {
            return false;
        }
    }
    return true;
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

#include "recall.h"

#include "threads.h"

/* NULL if there is none, or with an exception. */
static PyObject *item_of(PyObject *dict, PyObject *key) {
#if PY_VERSION_HEX >= 0x030D0000
    PyObject *item = NULL;
    PyDict_GetItemRef(dict, key, &item);
    return item;
#else
    return Py_XNewRef(PyDict_GetItemWithError(dict, key));
#endif
}

/* As PyObject_RichCompareBool. Most calls have no option, or one whose name and value are interned.
 */
static int are_equal(PyObject *options, PyObject *others) {
    Py_ssize_t count = PyDict_GET_SIZE(options);
    if (count == 0 || count != PyDict_GET_SIZE(others)) {
        return count == PyDict_GET_SIZE(others);
    }
    PyObject *names[2], *values[2];
    return (count == 1 && PyDict_Next(options, &(Py_ssize_t){0}, &names[0], &values[0]) &&
            PyDict_Next(others, &(Py_ssize_t){0}, &names[1], &values[1]) && names[0] == names[1] &&
            values[0] == values[1])
               ? 1
               : PyObject_RichCompareBool(options, others, Py_EQ);
}

static PyObject *make_shelves(void) {
    PyObject *shelves = PyTuple_New(OWN_SLOT_COUNT);
    for (Py_ssize_t index = 0; shelves && index < OWN_SLOT_COUNT; index++) {
        PyObject *shelf = PyDict_New();
        if (!shelf) {
            Py_DECREF(shelves);
            return NULL;
        }
        PyTuple_SET_ITEM(shelves, index, shelf);
    }
    return shelves;
}

PyObject *native_begin_recall(const State *state, PyObject *otherwise) {
    State *changing = PyModule_GetState(state->module);
    if (!state->shelves && !(changing->shelves = make_shelves())) {
        return NULL;
    }
    Py_XSETREF(changing->obtain_anew, Py_NewRef(otherwise));
    return Py_NewRef(state->shelves);
}

PyObject *native_recall(const State *state, PyObject *source, PyObject *flags, PyObject *options) {
    PyObject *shelf = PyTuple_GET_ITEM(state->shelves, (Py_ssize_t)own_slot());
    PyObject *sources = item_of(shelf, (PyObject *)Py_TYPE(source));
    PyObject *known = sources ? item_of(sources, source) : NULL;
    PyObject *pattern = NULL;
    int fits = 0;
    for (Py_ssize_t index = 0; known && !fits && index < PyTuple_GET_SIZE(known); index++) {
        PyObject *entry = PyTuple_GET_ITEM(known, index);
        fits = PyTuple_GET_ITEM(entry, 0) == flags ? are_equal(PyTuple_GET_ITEM(entry, 1), options)
                                                   : 0;
        pattern = fits > 0 ? Py_NewRef(PyTuple_GET_ITEM(entry, 2)) : NULL;
    }
    Py_XDECREF(known);
    Py_XDECREF(sources);
    return pattern || PyErr_Occurred() ? pattern
                                       : PyObject_CallFunctionObjArgs(state->obtain_anew, shelf,
                                                                      source, flags, options, NULL);
}

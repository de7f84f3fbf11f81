/* A type that SWIG makes by itself is a pointer in a box. It inherits `disown` and `append`, can be
 * made empty by `__new__`, and lives in a static that outlasts its interpreter; each is a way for a
 * user to crash or be puzzled. So the types are made here, from a layout of the binding's own and
 * SWIG's tables of methods and attributes, which are in CPython's format. */
#include "plain_types.h"

enum {
    MOST_SLOTS = 24
};

void trim_docstrings(PyMethodDef *methods) {
    for (PyMethodDef *method = methods; method->ml_name; method++) {
        if (method->ml_doc && method->ml_doc[0] == '\n') {
            method->ml_doc++;
        }
    }
}

/* Adds `Type[str]`, and drops the `__dict__` that SWIG lists, which would be read from its box. */
static bool adjust_attributes(PyTypeObject *type) {
    static PyMethodDef subscript = {"__class_getitem__", Py_GenericAlias, METH_O | METH_CLASS,
                                    "See PEP 585."};
    PyObject *method = PyDescr_NewClassMethod(type, &subscript);
    PyObject *popped = method && PyDict_SetItemString(type->tp_dict, subscript.ml_name, method) == 0
                           ? PyObject_CallMethod(type->tp_dict, "pop", "sO", "__dict__", Py_None)
                           : NULL;
    bool done = popped != NULL;
    Py_XDECREF(popped);
    Py_XDECREF(method);
    PyType_Modified(type);
    return done;
}

PyTypeObject *make_plain_type(const WrappedType *wrapped) {
    PyType_Slot slots[MOST_SLOTS] = {{Py_tp_methods, wrapped->methods},
                                     {Py_tp_getset, wrapped->attributes}};
    size_t count = 2;
    for (const PyType_Slot *slot = wrapped->layout->slots; slot->slot; slot++) {
        if (count == MOST_SLOTS - 1) {
            PyErr_Format(PyExc_SystemError, "%s has too many slots", wrapped->layout->name);
            return NULL;
        }
        slots[count++] = *slot;
    }
    PyType_Spec spec = *wrapped->layout;
    spec.slots = slots;
    spec.flags |= Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION;
    PyTypeObject *type = (PyTypeObject *)PyType_FromSpec(&spec);
    if (type && !adjust_attributes(type)) {
        Py_CLEAR(type);
    }
    return type;
}

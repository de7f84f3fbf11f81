/* A type that SWIG makes by itself is a pointer in a box. It inherits `disown` and `append`, can be
 * made empty by `__new__`, and names SWIG in its errors; each is a way for a user to crash or be
 * puzzled. posixre.i routes the creation of types and the parsing of arguments through this file,
 * which keeps SWIG's methods and gives them objects with no box. */
#include "binding.h"

enum {
    MOST_SLOTS = 16,
    MOST_ARGUMENTS = 8,
    LONGEST_FORMAT = 64
};

static NativeType *const native_types[] = {&pattern_type, &match_type, &iterator_type};

static const char *after_last(const char *name, char separator) {
    const char *found = strrchr(name, separator);
    return found ? found + 1 : name;
}

/* SWIG starts a docstring of several lines with a newline, which would hide its signature. */
static void trim_docstrings(PyMethodDef *method) {
    for (; method->ml_name; method++) {
        method->ml_doc += method->ml_doc[0] == '\n';
    }
}

static PyObject *create(NativeType *native, const PyType_Slot *generated) {
    PyType_Slot slots[MOST_SLOTS] = {{0}};
    size_t count = 0;
    for (const PyType_Slot *slot = native->spec.slots; slot->slot; slot++) {
        slots[count++] = *slot;
    }
    for (const PyType_Slot *slot = generated; slot->slot; slot++) {
        if (slot->slot == Py_tp_methods) {
            trim_docstrings(slot->pfunc);
        }
        if (slot->slot == Py_tp_getset || slot->slot == Py_tp_methods || slot->slot == Py_tp_doc) {
            slots[count++] = *slot;
        }
    }
    PyType_Spec spec = native->spec;
    spec.slots = slots;
    spec.flags |= Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION;
    native->type = (PyTypeObject *)PyType_FromSpec(&spec);
    return Py_XNewRef(native->type);
}

PyObject *make_plain_type(const PyType_Spec *generated) {
    for (size_t index = 0; index < Py_ARRAY_LENGTH(native_types); index++) {
        NativeType *native = native_types[index];
        if (strcmp(after_last(native->spec.name, '.'), after_last(generated->name, '.')) == 0) {
            /* If the module is imported again, objects of the first types may still be alive. */
            return native->type ? Py_NewRef(native->type) : create(native, generated->slots);
        }
    }
    return PyErr_Format(PyExc_SystemError, "there is no layout for %s", generated->name);
}

static bool forget(PyTypeObject *type, const char *name) {
    return !PyDict_GetItemString(type->tp_dict, name) ||
           PyDict_DelItemString(type->tp_dict, name) == 0;
}

bool finish_plain_types(void) {
    static PyMethodDef subscript = {"__class_getitem__", Py_GenericAlias, METH_O | METH_CLASS,
                                    "See PEP 585."};
    for (size_t index = 0; index < Py_ARRAY_LENGTH(native_types); index++) {
        PyTypeObject *type = native_types[index]->type;
        PyObject *method = PyDescr_NewClassMethod(type, &subscript);
        bool done = method && PyDict_SetItemString(type->tp_dict, subscript.ml_name, method) == 0 &&
                    forget(type, "this") && forget(type, "thisown") && forget(type, "__dict__");
        Py_XDECREF(method);
        PyType_Modified(type);
        if (!done) {
            return false;
        }
    }
    return true;
}

static bool is_keyword_only(const char *name) {
    return strcmp(name, "notbol") == 0 || strcmp(name, "groups") == 0;
}

/* SWIG cannot name a parameter `default` or `template`, so those end in an underscore. */
static char *python_name(char *name) {
    return strcmp(name, "default_") == 0    ? "default"
           : strcmp(name, "template_") == 0 ? "template"
                                            : name;
}

/* SWIG's format is "OO|OO:Type_method": every argument is an object, for a typemap to convert. */
static int parse_fully(PyObject *arguments, PyObject *keywords, const char *format, char **names,
                       va_list targets) {
    char own[LONGEST_FORMAT + MOST_ARGUMENTS];
    char *out = own;
    for (char **name = names; *format != ':'; format++) {
        if (*format == 'O') {
            *name = python_name(*name);
            *out = '$';
            out += is_keyword_only(*name++);
        }
        *out++ = *format;
    }
    const char *method = strchr(format, '_');
    snprintf(out, LONGEST_FORMAT - MOST_ARGUMENTS, ":%s", (method ? method : format) + 1);
    return PyArg_VaParseTupleAndKeywords(arguments, keywords, own, names, targets);
}

/* Most calls pass by position, and at most one optional argument. They need no parsing. */
int parse_arguments(PyObject *arguments, PyObject *keywords, const char *format, char **names,
                    ...) {
    Py_ssize_t required = 0;
    while (format[required] == 'O') {
        required++;
    }
    Py_ssize_t count = PyTuple_GET_SIZE(arguments);
    bool one_optional = count == required + 1 && format[required] == '|' && names[required];
    va_list targets;
    va_start(targets, names);
    int parsed = 1;
    if (!keywords && (count == required || one_optional)) {
        for (Py_ssize_t index = 0; index < count; index++) {
            *va_arg(targets, PyObject **) = PyTuple_GET_ITEM(arguments, index);
        }
    } else {
        parsed = parse_fully(arguments, keywords, format, names, targets);
    }
    va_end(targets);
    return parsed;
}

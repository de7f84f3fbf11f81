/* The full reading of a call's arguments, for which wrappers.c has a shortcut. It takes from a
 * parameter's name two things that SWIG cannot declare:
 *
 *     keyword_notbol    is `notbol`; it and those after it are passed only by keyword
 *     _default          is `default`, which C or SWIG reserves
 *
 * A format is like "OO|OO:Type_method": every argument is an object, for a typemap to convert. */
#include "arguments.h"

enum {
    LONGEST_FORMAT = 96
};

/* Rewrites the format, and the names, which are on the wrapper's stack. */
static int parse_tuple(PyObject *arguments, PyObject *keywords, const char *format, char **names,
                       va_list targets) {
    char own[LONGEST_FORMAT];
    if (strlen(format) + sizeof "$" > sizeof own) {
        PyErr_Format(PyExc_SystemError, "the format %s is too long", format);
        return 0;
    }
    char *out = own;
    bool positional = true;
    for (char **name = names; *format != ':'; format++) {
        if (*format == 'O') {
            bool keyword_only = is_keyword_only(*name);
            if (keyword_only && positional) {
                *out++ = '$';
                positional = false;
            }
            *name += keyword_only ? sizeof KEYWORD_PREFIX - 1 : **name == '_';
            name++;
        }
        *out++ = *format;
    }
    /* Messages name the method without its type. */
    const char *type_end = Py_ISUPPER(format[1]) ? strchr(format, '_') : NULL;
    const char *method = (type_end ? type_end : format) + 1;
    *out++ = ':';
    memcpy(out, method, strlen(method) + 1);
    return PyArg_VaParseTupleAndKeywords(arguments, keywords, own, names, targets);
}

PyObject *vector_tuple(const Vector *vector) {
    PyObject *tuple = PyTuple_New(vector->count);
    for (Py_ssize_t index = 0; tuple && index < vector->count; index++) {
        PyTuple_SET_ITEM(tuple, index, Py_NewRef(vector->items[index]));
    }
    return tuple;
}

static PyObject *vector_keywords(const Vector *vector) {
    PyObject *dict = PyDict_New();
    Py_ssize_t count = vector->names ? PyTuple_GET_SIZE(vector->names) : 0;
    for (Py_ssize_t index = 0; dict && index < count; index++) {
        if (PyDict_SetItem(dict, PyTuple_GET_ITEM(vector->names, index),
                           vector->items[vector->count + index]) < 0) {
            Py_CLEAR(dict);
        }
    }
    return dict;
}

int parse_arguments(PyObject *tuple, PyObject *keywords, const char *format, char **names, ...) {
    va_list targets;
    va_start(targets, names);
    int parsed = 0;
    if (tuple) {
        parsed = parse_tuple(tuple, keywords, format, names, targets);
    } else {
        /* The targets outlive these two, since the caller holds every argument. */
        const Vector *vector = (const Vector *)keywords;
        tuple = vector_tuple(vector);
        keywords = tuple ? vector_keywords(vector) : NULL;
        parsed = keywords && parse_tuple(tuple, keywords, format, names, targets);
        Py_XDECREF(tuple);
        Py_XDECREF(keywords);
    }
    va_end(targets);
    return parsed;
}

bool read_limit(const State *state, const char *name, PyObject *number, size_t *limit) {
    if (number && !PyLong_CheckExact(number)) {
        PyObject *none =
            PyObject_CallFunction(state->makers[MAKE_FLAG_WARNING], "sO", name, number);
        if (!none) {
            return false;
        }
        Py_DECREF(none);
    }
    Py_ssize_t count = !number ? 0
                       : PyLong_CheckExact(number)
                           ? PyLong_AsSsize_t(number)
                           : PyNumber_AsSsize_t(number, PyExc_OverflowError);
    *limit = count == 0 ? POSIXRE_ALL : count < 0 ? 0 : (size_t)count;
    return count != -1 || !PyErr_Occurred();
}

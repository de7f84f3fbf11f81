/* SWIG's wrappers call this in place of PyArg_ParseTupleAndKeywords. It is faster for the usual
 * call, and reads from a parameter's name two things that SWIG cannot declare:
 *
 *     keyword_notbol    is `notbol`; it and those after it are passed only by keyword
 *     _default          is `default`, which C or SWIG reserves
 *
 * A format is like "OO|OO:Type_method": every argument is an object, for a typemap to convert. */
#include "binding.h"

enum {
    LONGEST_FORMAT = 96
};

static const char keyword_prefix[] = "keyword_";

static bool is_keyword_only(const char *name) {
    return strncmp(name, keyword_prefix, sizeof keyword_prefix - 1) == 0;
}

/* Rewrites the format, and the names, which are on the wrapper's stack. */
static int parse_fully(PyObject *arguments, PyObject *keywords, const char *format, char **names,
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
            *name += keyword_only ? sizeof keyword_prefix - 1 : **name == '_';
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

/* Most calls pass by position, and at most one optional argument. They need no parsing. */
int parse_arguments(PyObject *arguments, PyObject *keywords, const char *format, char **names,
                    ...) {
    Py_ssize_t required = 0;
    while (format[required] == 'O') {
        required++;
    }
    Py_ssize_t count = PyTuple_GET_SIZE(arguments);
    bool one_optional = count == required + 1 && names[required] &&
                        (names[required][0] != 'k' || !is_keyword_only(names[required]));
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

bool read_limit(const State *state, const char *name, PyObject *number, size_t *limit) {
    if (number && !PyLong_CheckExact(number)) {
        PyObject *none =
            PyObject_CallFunction(state->makers[MAKE_FLAG_WARNING], "sO", name, number);
        if (!none) {
            return false;
        }
        Py_DECREF(none);
    }
    Py_ssize_t count = number ? PyNumber_AsSsize_t(number, PyExc_OverflowError) : 0;
    *limit = count == 0 ? POSIXRE_ALL : count < 0 ? 0 : (size_t)count;
    return count != -1 || !PyErr_Occurred();
}

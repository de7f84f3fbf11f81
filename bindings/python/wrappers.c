/* Compiles SWIG's output, and takes from it only the tables of functions, methods and attributes.
 *
 * SWIG's wrappers take a tuple and a dict, which can cost more to make than a search does. But all
 * that a wrapper does with them is to hand them to PyArg_ParseTupleAndKeywords, which is replaced
 * here. So a busy method is entered by METH_FASTCALL, and its wrapper carries a Vector instead. */
#include "wrappers.h"

#include "arguments.h"
#include "lines.h"
#include "lists.h"
#include "match.h"
#include "pattern.h"
#include "recall.h"
#include "replace.h"
#include "search.h"
#include "sets.h"
#include "streams.h"

/* Nothing calls SWIG's own entry point. Once that is static, the compiler drops SWIG's runtime. */
#define SWIGEXPORT SWIGINTERN

/* Most calls pass all by position, and need no parsing. Each wrapper's format and names are
 * constants, so little is left of this once it is inlined. */
static inline bool take_by_position(const Vector *vector, const char *format, char **names,
                                    PyObject **targets[], size_t most) {
    size_t required = 0;
    while (format[required] == 'O') {
        required++;
    }
    size_t count = (size_t)vector->count;
    if (vector->names || count > most || count < required ||
        (count > 0 && names[count - 1][0] == KEYWORD_PREFIX[0] &&
         is_keyword_only(names[count - 1]))) {
        return false;
    }
    for (size_t index = 0; index < most; index++) {
        *targets[index] = index < count ? vector->items[index] : NULL;
    }
    return true;
}

#define TARGETS(...)                                                                               \
    (PyObject * *[]){__VA_ARGS__}, sizeof((PyObject **[]){__VA_ARGS__}) / sizeof(PyObject **)

#undef PyArg_ParseTupleAndKeywords
#define PyArg_ParseTupleAndKeywords(tuple, keywords, format, names, ...)                           \
    ((!(tuple) &&                                                                                  \
      take_by_position((const Vector *)(keywords), format, names, TARGETS(__VA_ARGS__))) ||        \
     parse_arguments(tuple, keywords, format, names, __VA_ARGS__))

#include <posixre_wrap.inc>

#define TABLES(Type) SwigPyBuiltin__##Type##_methods, SwigPyBuiltin__##Type##_getset

const WrappedType wrapped_types[TYPE_COUNT] = {
    [TYPE_PATTERN] = {&pattern_layout, TABLES(Pattern)},
    [TYPE_PATTERN_SET] = {&pattern_set_layout, TABLES(PatternSet)},
    [TYPE_MATCH] = {&match_layout, TABLES(Match)},
    [TYPE_MATCH_ITERATOR] = {&match_iterator_layout, TABLES(MatchIterator)},
    [TYPE_LINE_ITERATOR] = {&line_iterator_layout, TABLES(LineIterator)},
    [TYPE_STREAM_ITERATOR] = {&stream_iterator_layout, TABLES(StreamIterator)},
};

PyMethodDef *const wrapped_functions = SwigMethods;

/* clang-format off */
#define BUSY_METHODS(X) \
    X(Pattern_search) X(Pattern_match) X(Pattern_prefixmatch) X(Pattern_fullmatch) \
    X(Pattern_findall) X(Pattern_finditer) X(Pattern_count) X(Pattern_split) \
    X(Pattern_sub) X(Pattern_subn) X(Pattern_gsub) X(Pattern_grep) \
    X(PatternSet_search) X(PatternSet_match) X(PatternSet_fullmatch) X(PatternSet_first) \
    X(PatternSet_matching) X(PatternSet_finditer) X(PatternSet_count) X(PatternSet_split) \
    X(PatternSet_gsub) X(PatternSet_grep) \
    X(Match_groups) X(Match_start) X(Match_end) X(Match_span) X(Match_expand) \
    X(compile) X(recall) X(add_member) X(escape) X(escape_replacement)
/* clang-format on */

#define DEFINE_ENTRY(name)                                                                         \
    static PyObject *enter_##name(PyObject *self, PyObject *const *items, Py_ssize_t count,        \
                                  PyObject *names) {                                               \
        return _wrap_##name(self, NULL, (PyObject *)&(Vector){items, count, names});               \
    }

BUSY_METHODS(DEFINE_ENTRY)

/* This wrapper takes any number of arguments, and so needs a real tuple. */
static PyObject *enter_Match_group(PyObject *self, PyObject *const *items, Py_ssize_t count) {
    if (count <= 1) {
        return match_item((Match *)self, count ? items[0] : NULL);
    }
    PyObject *tuple = vector_tuple(&(Vector){items, count, NULL});
    PyObject *result = tuple ? _wrap_Match_group(self, tuple) : NULL;
    Py_XDECREF(tuple);
    return result;
}

#define AS_METHOD(function) ((PyCFunction)(void (*)(void))(function))
#define ROW(name, flags)                                                                           \
    {AS_METHOD(_wrap_##name), AS_METHOD(enter_##name), METH_FASTCALL | (flags)},
#define KEYWORD_ROW(name) ROW(name, METH_KEYWORDS)

void use_vectors(PyMethodDef *methods) {
    static const struct {
        PyCFunction wrapper, entry;
        int flags;
    } rows[] = {BUSY_METHODS(KEYWORD_ROW) ROW(Match_group, 0)};
    for (PyMethodDef *method = methods; method->ml_name; method++) {
        for (size_t index = 0; index < Py_ARRAY_LENGTH(rows); index++) {
            if (method->ml_meth == rows[index].wrapper) {
                method->ml_meth = rows[index].entry;
                method->ml_flags = rows[index].flags;
            }
        }
    }
}

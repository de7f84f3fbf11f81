/* Compiles SWIG's output, and takes from it only the tables of functions, methods and attributes.
 */
#include "binding.h"

/* Nothing calls SWIG's own entry point. Once that is static, the compiler drops SWIG's runtime. */
#define SWIGEXPORT SWIGINTERN

#undef PyArg_ParseTupleAndKeywords
#define PyArg_ParseTupleAndKeywords parse_arguments

#include <posixre_wrap.inc>

#define TABLES(Type) SwigPyBuiltin__##Type##_methods, SwigPyBuiltin__##Type##_getset

const WrappedType wrapped_types[TYPE_COUNT] = {
    [TYPE_PATTERN] = {&pattern_layout, TABLES(Pattern)},
    [TYPE_MATCH] = {&match_layout, TABLES(Match)},
    [TYPE_MATCH_ITERATOR] = {&match_iterator_layout, TABLES(MatchIterator)},
};

PyMethodDef *const wrapped_functions = SwigMethods;

/* Conversions from Python. They raise what `re` raises, and never a message of SWIG's. */

/* Python checks the type of `self`, and the object is the struct itself. */
%typemap(in) SWIGTYPE *self "$1 = ($1_ltype)$input;"

/* A module function's `self` is the module. */
%typemap(in, numinputs=0) const State *state "$1 = PyModule_GetState(self);"

/* SWIG's own conversions of strings may call on its runtime, which is not started. */
%typemap(in) const char * {
    if (!PyArg_Parse($input, "s", &$1)) SWIG_fail;
}
%typemap(freearg) const char * "";
%typemap(out) const char * "$result = Py_BuildValue(\"z\", $1);"

%typemap(in) Py_ssize_t {
    $1 = PyNumber_AsSsize_t($input, PyExc_OverflowError);
    if ($1 == -1 && PyErr_Occurred()) SWIG_fail;
}

%typemap(out) Py_ssize_t "$result = PyLong_FromSsize_t($1);"

%typemap(in) Truth {
    $1 = PyObject_IsTrue($input);
    if ($1 < 0) SWIG_fail;
}

/* The rest of the arguments, as a tuple. */
%typemap(in) (...) "$1 = varargs;"

%inline %{
typedef int Truth;
%}

/* A docstring that starts with a signature, which help() and inspect.signature() then know. */
%define %method(name, signature, text)
%feature("docstring") name signature "\n--\n\n" text;
%enddef

/* A read-only attribute, whose value is a C expression in `self`. */
%define %property(Type, Result, name, value, text)
%feature("docstring") Type::name text;
%extend Type {
    Result const name;
}
%{
static Result Type##_##name##_get(Type *self) {
    (void)self;
    return value;
}
%}
%enddef

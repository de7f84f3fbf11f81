/* The module object. Every Python object that the binding keeps is in its State, so each
 * interpreter has its own, and none outlasts Py_FinalizeEx. SWIG's runtime keeps objects in
 * statics, and is never started. */
#include "errors.h"
#include "wrappers.h"

static const struct {
    const char *name;
    long value;
} constants[] = {{"BRE", POSIXRE_BRE},         {"IGNORECASE", POSIXRE_ICASE},
                 {"NEWLINE", POSIXRE_NEWLINE}, {"CRLF", POSIXRE_CRLF},
                 {"LITERAL", POSIXRE_LITERAL}, {"LINES", POSIXRE_LINES},
                 {"WORD", POSIXRE_WORD},       {"WHOLE_LINE", POSIXRE_WHOLE_LINE},
                 {"MINIMAL", POSIXRE_MINIMAL}, {"MULTILINE", POSIXRE_MULTILINE},
                 {"DOTALL", POSIXRE_DOTALL},   {"VERBOSE", POSIXRE_VERBOSE},
                 {"ASCII", POSIXRE_ASCII}};

static int module_fill(PyObject *module) {
    State *state = PyModule_GetState(module);
    state->module = module;
    for (size_t index = 0; index < TYPE_COUNT; index++) {
        state->types[index] = make_plain_type(&wrapped_types[index]);
        if (!state->types[index] || PyModule_AddType(module, state->types[index]) < 0) {
            return -1;
        }
    }
    for (size_t index = 0; index < Py_ARRAY_LENGTH(constants); index++) {
        if (PyModule_AddIntConstant(module, constants[index].name, constants[index].value) < 0) {
            return -1;
        }
    }
    if (!errors_import(state) || PyModule_AddFunctions(module, wrapped_functions) < 0) {
        return -1;
    }
    return PyModule_AddStringConstant(module, "VERSION", POSIXRE_VERSION);
}

/* There is no m_clear, so the state is whole for as long as any pattern holds the module. */
static int module_traverse(PyObject *module, visitproc visit, void *arg) {
    State *state = PyModule_GetState(module);
    for (size_t index = 0; index < TYPE_COUNT; index++) {
        Py_VISIT(state->types[index]);
    }
    for (size_t index = 0; index < MAKER_COUNT; index++) {
        Py_VISIT(state->makers[index]);
    }
    Py_VISIT(state->shelves);
    Py_VISIT(state->obtain_anew);
    return 0;
}

static void module_free(void *module) {
    State *state = PyModule_GetState(module);
    for (size_t index = 0; index < TYPE_COUNT; index++) {
        Py_CLEAR(state->types[index]);
    }
    for (size_t index = 0; index < MAKER_COUNT; index++) {
        Py_CLEAR(state->makers[index]);
    }
    Py_CLEAR(state->shelves);
    Py_CLEAR(state->obtain_anew);
}

static PyModuleDef_Slot slots[] = {
    {Py_mod_exec, module_fill},
#if PY_VERSION_HEX >= 0x030D0000
    /* From 3.13, PyInit__native, which writes to statics, runs under the main interpreter's GIL. */
    {Py_mod_multiple_interpreters, Py_MOD_PER_INTERPRETER_GIL_SUPPORTED},
    {Py_mod_gil, Py_MOD_GIL_NOT_USED}, /* see threads.h */
#endif
    {0, NULL}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT,         .m_name = "posixre._native",
                                 .m_size = sizeof(State),       .m_slots = slots,
                                 .m_traverse = module_traverse, .m_free = module_free};

PyMODINIT_FUNC PyInit__native(void) {
    for (size_t index = 0; index < TYPE_COUNT; index++) {
        trim_docstrings(wrapped_types[index].methods);
        use_vectors(wrapped_types[index].methods);
    }
    use_vectors(wrapped_functions);
    return PyModuleDef_Init(&definition);
}

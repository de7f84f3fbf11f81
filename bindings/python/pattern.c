/* Making a Pattern, and the part that it and a PatternSet have in Python's protocols. */
#include "pattern.h"

#include <structmember.h>

#include "call.h"
#include "errors.h"

/* Other threads run while a pattern of more characters than this is compiled. */
enum {
    LONG_SOURCE = 256
};

static const char locale_capsule[] = "posixre.locale";

static void free_locale(PyObject *capsule) {
    posixre_locale_free(PyCapsule_GetPointer(capsule, locale_capsule));
}

PyObject *native_open_locale(const State *state, const char *name) {
    posixre_locale *locale = NULL;
    posixre_diagnostic error;
    if (posixre_locale_open(name, NULL, &locale, &error)) {
        return raise_diagnostic(state, &error, Py_None, MAKE_PATTERN_ERROR);
    }
    PyObject *capsule = PyCapsule_New(locale, locale_capsule, free_locale);
    if (!capsule) {
        posixre_locale_free(locale);
        return NULL;
    }
    return Py_BuildValue("(Ns)", capsule, posixre_locale_name(locale));
}

PyObject *native_locale_variables(void) {
    return Py_BuildValue("(yyyy)", getenv("LC_ALL"), getenv("LC_CTYPE"), getenv("LC_COLLATE"),
                         getenv("LANG"));
}

static PyObject *warning_as_pair(const posixre_diagnostic *warning) {
    return Py_BuildValue("(sn)", warning->message, (Py_ssize_t)warning->position);
}

static PyObject *warning_as_text(const posixre_diagnostic *warning) {
    return PyUnicode_FromFormat("at position %zu: %s", warning->position, warning->message);
}

static PyObject *list_warnings(const posixre_pattern *handle,
                               PyObject *(*convert)(const posixre_diagnostic *)) {
    PyObject *list = PyList_New(0);
    const posixre_diagnostic *warning = NULL;
    for (size_t index = 0; list && (warning = posixre_pattern_warning(handle, index)); index++) {
        PyObject *item = convert(warning);
        if (!item || PyList_Append(list, item) < 0) {
            Py_CLEAR(list);
        }
        Py_XDECREF(item);
    }
    return list;
}

PyObject *pattern_warnings(const Pattern *pattern) {
    return list_warnings(pattern->handle, warning_as_text);
}

PyObject *pattern_explain(const Pattern *pattern) {
    posixre_buffer *buffer = NULL;
    PyObject *result = NULL;
    if (posixre_buffer_new(NULL, &buffer) || posixre_explain(pattern->handle, buffer)) {
        PyErr_NoMemory();
    } else {
        posixre_text text = posixre_buffer_text(buffer);
        result = PyUnicode_FromStringAndSize(text.data, (Py_ssize_t)text.length);
    }
    posixre_buffer_free(buffer);
    return result;
}

bool options_read(posixre_options *options, unsigned flags, int dialect, PyObject *locale,
                  size_t size_limit, unsigned long long step_limit) {
    *options = (posixre_options){flags, (posixre_dialect)dialect,
                                 PyCapsule_GetPointer(locale, locale_capsule),
                                 .size_limit = size_limit, .step_limit = step_limit};
    return options->locale != NULL;
}

Pattern *pattern_new(const State *state, TypeIndex type, const posixre_pattern *handle, Kind kind,
                     PyObject *source, PyObject *recipe) {
    PyObject *timeout = PyObject_GetAttrString(recipe, "timeout");
    Pattern *pattern = timeout ? (Pattern *)PyType_GenericAlloc(state->types[type], 0) : NULL;
    double seconds = timeout && PyFloat_Check(timeout) ? PyFloat_AS_DOUBLE(timeout) : 0;
    Py_XDECREF(timeout);
    if (!pattern) {
        return NULL;
    }
    pattern->timeout = seconds;
    pattern->handle = handle;
    pattern->state = state;
    Py_INCREF(state->module);
    pattern->span_count = posixre_pattern_groups(handle) + 1;
    pattern->kind = kind;
    /* Back-references have a step limit, and LimitError must come from the search. */
    pattern->groups_can_wait = !posixre_pattern_has_references(handle);
    pattern->source = Py_NewRef(source);
    pattern->recipe = Py_NewRef(recipe);
    return pattern;
}

static bool add_name(Pattern *pattern, const char *name, size_t group) {
    if (!pattern->names && !(pattern->names = PyDict_New())) {
        return false;
    }
    PyObject *number = PyLong_FromSize_t(group);
    bool added = number && PyDict_SetItemString(pattern->names, name, number) == 0;
    Py_XDECREF(number);
    return added;
}

static bool gather_names(Pattern *pattern) {
    for (size_t group = 1; group < pattern->span_count; group++) {
        const char *name = posixre_pattern_group_name(pattern->handle, group);
        if (name && !add_name(pattern, name, group)) {
            return false;
        }
    }
    return true;
}

PyObject *pattern_groupindex(const Pattern *pattern) {
    PyObject *dict = pattern->names ? Py_NewRef(pattern->names) : PyDict_New();
    PyObject *proxy = dict ? PyDictProxy_New(dict) : NULL;
    Py_XDECREF(dict);
    return proxy;
}

PyObject *native_compile(const State *state, PyObject *source, PyObject *recipe, unsigned flags,
                         int dialect, PyObject *locale, size_t size_limit,
                         unsigned long long step_limit) {
    posixre_options options;
    Text text;
    if (!options_read(&options, flags, dialect, locale, size_limit, step_limit) ||
        !text_open(&text, source)) {
        return NULL;
    }
    posixre_pattern *handle = NULL;
    posixre_diagnostic error;
    PyThreadState *released = text.text.length > LONG_SOURCE ? PyEval_SaveThread() : NULL;
    posixre_status status = posixre_compile(&text.text, &options, &handle, &error);
    if (released) {
        PyEval_RestoreThread(released);
    }
    text_close(&text);
    if (status) {
        return raise_diagnostic(state, &error, source, MAKE_PATTERN_ERROR);
    }
    Pattern *pattern =
        pattern_new(state, TYPE_PATTERN, handle, PyUnicode_Check(source) ? KIND_TEXT : KIND_BYTES,
                    source, recipe);
    if (!pattern) {
        posixre_pattern_free(handle);
        return NULL;
    }
    if (!gather_names(pattern)) {
        Py_DECREF(pattern);
        return NULL;
    }
    return Py_BuildValue("(NN)", pattern, list_warnings(handle, warning_as_pair));
}

/* The recipe's class leads to the cache of patterns: a cycle, which a dict's tp_clear cuts. */
static int pattern_traverse(Pattern *pattern, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(pattern));
    Py_VISIT(pattern->state->module);
    Py_VISIT(pattern->recipe);
    for (const Slot *slot = pattern->slots; slot < pattern->slots + SLOT_COUNT; slot++) {
        Py_VISIT(slot->idle ? ((Workspace *)slot->idle)->anchor : NULL);
        Py_VISIT(slot->spare ? Py_TYPE(slot->spare) : NULL);
    }
    return 0;
}

static int pattern_clear(Pattern *pattern) {
    for (Slot *slot = pattern->slots; slot < pattern->slots + SLOT_COUNT; slot++) {
        Workspace *workspace = slot_take(&slot->idle);
        if (workspace) {
            workspace_free(workspace);
        }
        PyObject *spare = slot_take(&slot->spare);
        if (spare) {
            free_husk(spare);
        }
    }
    return 0;
}

static void pattern_free(Pattern *pattern) {
    PyObject_GC_UnTrack(pattern);
    if (pattern->weak_references) {
        PyObject_ClearWeakRefs((PyObject *)pattern);
    }
    pattern_clear(pattern);
    if (pattern->set) {
        Py_DECREF(pattern->set);
    } else {
        posixre_pattern_free((posixre_pattern *)pattern->handle);
    }
    Py_DECREF(pattern->source);
    Py_DECREF(pattern->recipe);
    Py_XDECREF(pattern->names);
    Py_DECREF(pattern->state->module);
    free_husk((PyObject *)pattern);
}

static PyObject *pattern_repr(Pattern *pattern) {
    return PyObject_CallMethod(pattern->recipe, "describe", NULL);
}

static Py_hash_t pattern_hash(Pattern *pattern) {
    return PyObject_Hash(pattern->recipe);
}

static PyObject *pattern_compare(Pattern *pattern, PyObject *other, int operation) {
    if (!Py_IS_TYPE(other, Py_TYPE(pattern)) || (operation != Py_EQ && operation != Py_NE)) {
        Py_RETURN_NOTIMPLEMENTED;
    }
    return PyObject_RichCompare(pattern->recipe, ((Pattern *)other)->recipe, operation);
}

static Py_ssize_t set_length(PatternSet *set) {
    return PyObject_Length(set->recipe);
}

static PyMemberDef members[] = {
    {"__weaklistoffset__", T_PYSSIZET, offsetof(Pattern, weak_references), READONLY, NULL}, {0}};

/* clang-format off */
#define SHARED_SLOTS \
    {Py_tp_dealloc, pattern_free}, {Py_tp_traverse, pattern_traverse}, {Py_tp_repr, pattern_repr}, \
    {Py_tp_hash, pattern_hash}, {Py_tp_richcompare, pattern_compare}, {Py_tp_members, members}, \
    {Py_tp_clear, pattern_clear}
/* clang-format on */

static PyType_Slot slots[] = {
    {Py_tp_doc, "A compiled POSIX regular expression, made by posixre.compile."},
    SHARED_SLOTS,
    {0, NULL}};

static PyType_Slot set_slots[] = {
    {Py_tp_doc,
     "Many patterns that are searched at once, made by posixre.compile_set or load_set."},
    {Py_sq_length, set_length},
    SHARED_SLOTS,
    {0, NULL}};

const PyType_Spec pattern_layout = {"posixre.Pattern", sizeof(Pattern), 0, Py_TPFLAGS_HAVE_GC,
                                    slots};
const PyType_Spec pattern_set_layout = {"posixre.PatternSet", sizeof(PatternSet), 0,
                                        Py_TPFLAGS_HAVE_GC, set_slots};

#include "source.h"

bool is_readable_file(PyObject *object) {
    return !PyUnicode_Check(object) && !PyObject_CheckBuffer(object);
}

bool source_adopt(Source *source, PyObject *opened, bool is_text) {
    PyObject *blocks = NULL;
    PyObject *path = NULL;
    if (!PyArg_Parse(opened, "(OO)", &blocks, &path)) {
        return false;
    }
    *source = (Source){Py_NewRef(blocks), path == Py_None ? NULL : Py_NewRef(path),
                       .is_text = is_text, .is_file = true, .has_more = true};
    return true;
}

bool source_open(Source *source, const Pattern *pattern, PyObject *object, bool by_lines) {
    if (!is_readable_file(object)) {
        source->has_more = true;
        return pattern_open_text(pattern, &source->block, Py_NewRef(object));
    }
    PyObject *opened =
        PyObject_CallFunctionObjArgs(pattern->state->makers[MAKE_BLOCKS], object,
                                     kind_as_object(pattern), by_lines ? Py_True : Py_False, NULL);
    bool done = opened && source_adopt(source, opened, pattern->kind != KIND_BYTES);
    Py_XDECREF(opened);
    return done;
}

static posixre_text next_slice(Source *source, size_t most) {
    posixre_text text = source->block.text;
    size_t unit =
        text.encoding <= POSIXRE_LATIN1 ? 1 : (size_t)1 << (text.encoding - POSIXRE_LATIN1);
    size_t start = source->position;
    source->position += Py_MIN(text.length - start, most);
    source->has_more = source->position < text.length;
    return start == 0 ? (posixre_text){text.data, source->position, text.encoding}
                      : (posixre_text){(const char *)text.data + start * unit,
                                       source->position - start, text.encoding};
}

/* The bytes of a path are UTF-8 to a str pattern. An open file ends in the kind that it had. */
static posixre_encoding encoding_of(const Source *source) {
    if (source->path) {
        return source->is_text ? POSIXRE_UTF8 : POSIXRE_BYTES;
    }
    return source->block.object ? source->block.text.encoding
           : source->is_text    ? POSIXRE_LATIN1
                                : POSIXRE_BYTES;
}

bool source_read(Source *source, const Pattern *pattern, size_t most, posixre_text *block) {
    if (!source->is_file) {
        *block = next_slice(source, most);
        return true;
    }
    /* The file may want to fill the same buffer again. */
    text_close(&source->block);
    PyObject *object = PyIter_Next(source->blocks);
    if (!object) {
        *block = (posixre_text){NULL, 0, encoding_of(source)};
        source->has_more = false;
        return !PyErr_Occurred();
    }
    PyObject *previous = source->block.object;
    bool opened = source->path ? text_open(&source->block, object)
                               : pattern_open_text(pattern, &source->block, object);
    Py_XDECREF(previous);
    *block = source->block.text;
    block->encoding = encoding_of(source);
    return opened;
}

PyObject *native_aligned_view(PyObject *buffer, size_t alignment) {
    PyObject *whole = PyMemoryView_FromObject(buffer);
    if (!whole) {
        return NULL;
    }
    size_t start = (0 - (uintptr_t)PyMemoryView_GET_BUFFER(whole)->buf) & (alignment - 1);
    PyObject *view = PySequence_GetSlice(whole, (Py_ssize_t)start, PY_SSIZE_T_MAX);
    Py_DECREF(whole);
    return view;
}

int source_traverse(const Source *source, visitproc visit, void *arg) {
    Py_VISIT(source->blocks);
    Py_VISIT(source->path);
    return text_traverse(&source->block, visit, arg);
}

void source_clear(Source *source) {
    source->has_more = false;
    text_close(&source->block);
    Py_CLEAR(source->block.object);
    Py_CLEAR(source->blocks);
    Py_CLEAR(source->path);
}

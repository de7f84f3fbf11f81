/* grep. A text is fed to the core whole, and a file in the blocks that posixre._files reads. */
#include "binding.h"

enum {
    LINES_PER_SIGNAL_CHECK = 64
};

/* How the bytes of a file that was opened here are read. */
static posixre_encoding saved_encoding(const LineIterator *iterator) {
    return iterator->is_text ? POSIXRE_UTF8 : POSIXRE_BYTES;
}

/* The iterator takes over the reference to the block. */
static bool feed(LineIterator *iterator, PyObject *block) {
    text_close(&iterator->block);
    PyObject *previous = iterator->block.object;
    bool opened = iterator->path ? text_open(&iterator->block, block)
                                 : pattern_open_text(iterator->pattern, &iterator->block, block);
    Py_XDECREF(previous);
    if (!opened) {
        return false;
    }
    posixre_text text = iterator->block.text;
    text.encoding = iterator->path ? saved_encoding(iterator) : text.encoding;
    posixre_lines_feed(iterator->handle, &text, !iterator->blocks);
    return true;
}

static bool feed_next_block(LineIterator *iterator) {
    PyObject *block = PyIter_Next(iterator->blocks);
    if (block || PyErr_Occurred()) {
        return block && feed(iterator, block);
    }
    Py_CLEAR(iterator->blocks);
    posixre_lines_feed(iterator->handle, &(posixre_text){NULL, 0, saved_encoding(iterator)}, true);
    return true;
}

/* `opened` is a pair of the file's blocks and its path, or NULL if a text will be fed. */
static LineIterator *lines_new(const State *state, Pattern *pattern, PyObject *opened,
                               unsigned flags) {
    PyObject *blocks = NULL;
    PyObject *path = Py_None;
    if (opened && !PyArg_Parse(opened, "(OO)", &blocks, &path)) {
        return NULL;
    }
    LineIterator *iterator =
        (LineIterator *)PyType_GenericAlloc(state->types[TYPE_LINE_ITERATOR], 0);
    if (!iterator) {
        return NULL;
    }
    iterator->pattern = (Pattern *)Py_XNewRef(pattern);
    iterator->blocks = Py_XNewRef(blocks);
    iterator->path = path == Py_None ? NULL : Py_NewRef(path);
    if (posixre_lines_new(pattern ? pattern->handle : NULL,
                          flags | (iterator->path ? POSIXRE_AS_SAVED : 0U), NULL,
                          &iterator->handle)) {
        Py_CLEAR(iterator);
        PyErr_NoMemory();
    }
    return iterator;
}

PyObject *pattern_grep(Pattern *pattern, PyObject *source, bool invert) {
    bool is_file = !PyUnicode_Check(source) && !PyObject_CheckBuffer(source);
    PyObject *is_text = pattern->kind == KIND_EITHER ? Py_None
                        : pattern->kind == KIND_TEXT ? Py_True
                                                     : Py_False;
    PyObject *opened = is_file ? PyObject_CallFunctionObjArgs(pattern->state->makers[MAKE_BLOCKS],
                                                              source, is_text, NULL)
                               : NULL;
    LineIterator *iterator = opened || !is_file ? lines_new(pattern->state, pattern, opened,
                                                            invert ? POSIXRE_INVERT : 0U)
                                                : NULL;
    Py_XDECREF(opened);
    if (iterator) {
        iterator->is_text = pattern->kind != KIND_BYTES;
        if (!is_file && !feed(iterator, Py_NewRef(source))) {
            Py_CLEAR(iterator);
        }
    }
    return (PyObject *)iterator;
}

PyObject *native_saved_lines(const State *state, PyObject *opened, bool is_text) {
    LineIterator *iterator = lines_new(state, NULL, opened, 0);
    if (iterator) {
        iterator->is_text = is_text;
    }
    return (PyObject *)iterator;
}

static int lines_clear(LineIterator *iterator) {
    posixre_lines_free(iterator->handle);
    iterator->handle = NULL;
    text_close(&iterator->block);
    Py_CLEAR(iterator->block.object);
    Py_CLEAR(iterator->blocks);
    Py_CLEAR(iterator->path);
    Py_CLEAR(iterator->pattern);
    return 0;
}

static PyObject *numbered_line(uint64_t number, posixre_text line) {
    PyObject *text =
        line.encoding == POSIXRE_UTF8
            ? PyUnicode_DecodeUTF8(line.data, (Py_ssize_t)line.length, "surrogateescape")
            : object_from_text(line);
    PyObject *count = text ? PyLong_FromUnsignedLongLong(number) : NULL;
    PyObject *pair = count ? PyTuple_Pack(2, count, text) : NULL;
    Py_XDECREF(count);
    Py_XDECREF(text);
    return pair;
}

/* Any failure but EINPUT has been raised when this returns. */
static posixre_status select_line(LineIterator *iterator, posixre_text *line, uint64_t *number,
                                  posixre_diagnostic *error) {
    Call call;
    if (iterator->pattern && !call_begin(&call, iterator->pattern)) {
        return POSIXRE_ENOMEM;
    }
    posixre_status status = posixre_next_line(
        iterator->handle, iterator->pattern ? call.workspace->matcher : NULL, line, number, error);
    if (iterator->pattern) {
        call_check(&call, status == POSIXRE_EINPUT ? POSIXRE_OK : status);
        call_end(&call);
    } else if (status == POSIXRE_ENOMEM) {
        PyErr_NoMemory();
    }
    return status;
}

/* NULL with no exception is the end. No matcher is held while a file is read. */
static PyObject *next_line(LineIterator *iterator) {
    for (;;) {
        /* Each step may be too short to poll, and the caller may be C code that never looks. */
        if (++iterator->steps % LINES_PER_SIGNAL_CHECK == 0 && PyErr_CheckSignals() < 0) {
            return NULL;
        }
        posixre_text line;
        uint64_t number = 0;
        posixre_diagnostic error;
        posixre_status status = select_line(iterator, &line, &number, &error);
        if (status == POSIXRE_EINPUT) {
            return PyErr_Format(PyExc_ValueError, "%V%sline %llu: %s", iterator->path, "",
                                iterator->path ? ", " : "", (unsigned long long)number,
                                error.message);
        }
        if (!status) {
            return numbered_line(number, line);
        }
        if (status != POSIXRE_NOMATCH || !iterator->blocks || !feed_next_block(iterator)) {
            return NULL;
        }
    }
}

/* As with a generator, an exception ends it. */
static PyObject *next_pair(LineIterator *iterator) {
    if (iterator->running) {
        PyErr_SetString(PyExc_ValueError, "the line iterator is already executing");
        return NULL;
    }
    if (!iterator->handle) {
        return NULL;
    }
    iterator->running = true;
    PyObject *pair = next_line(iterator);
    if (!pair) {
        lines_clear(iterator);
    }
    iterator->running = false;
    return pair;
}

static PyObject *lines_next(LineIterator *iterator) {
    PyObject *pair = NULL;
    Py_BEGIN_CRITICAL_SECTION(iterator);
    pair = next_pair(iterator);
    Py_END_CRITICAL_SECTION();
    return pair;
}

static int lines_traverse(LineIterator *iterator, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(iterator));
    Py_VISIT(iterator->pattern);
    Py_VISIT(iterator->blocks);
    Py_VISIT(iterator->path);
    return text_traverse(&iterator->block, visit, arg);
}

static void lines_free(LineIterator *iterator) {
    PyTypeObject *type = Py_TYPE(iterator);
    PyObject_GC_UnTrack(iterator);
    lines_clear(iterator);
    type->tp_free(iterator);
    Py_DECREF(type);
}

static PyType_Slot slots[] = {{Py_tp_doc, "The iterator that grep returns."},
                              {Py_tp_dealloc, lines_free},
                              {Py_tp_traverse, lines_traverse},
                              {Py_tp_clear, lines_clear},
                              {Py_tp_iter, PyObject_SelfIter},
                              {Py_tp_iternext, lines_next},
                              {0, NULL}};

const PyType_Spec line_iterator_layout = {"posixre.LineIterator", sizeof(LineIterator), 0,
                                          Py_TPFLAGS_HAVE_GC, slots};

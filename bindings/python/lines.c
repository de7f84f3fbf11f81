/* grep. A text is fed to the core whole, and a file in the blocks that posixre._files reads. */
#include "lines.h"

#include "call.h"

enum {
    LINES_PER_SIGNAL_CHECK = 64
};

static LineIterator *lines_new(const State *state, Pattern *pattern) {
    LineIterator *iterator =
        (LineIterator *)PyType_GenericAlloc(state->types[TYPE_LINE_ITERATOR], 0);
    if (iterator) {
        iterator->pattern = (Pattern *)Py_XNewRef(pattern);
    }
    return iterator;
}

/* Completes an iterator if its source has been opened, and otherwise drops it. */
static PyObject *lines_start(LineIterator *iterator, bool opened, unsigned flags) {
    if (opened &&
        posixre_lines_new(iterator->pattern ? iterator->pattern->handle : NULL,
                          flags | source_flags(&iterator->source), NULL, &iterator->handle)) {
        opened = PyErr_NoMemory();
    }
    if (!opened) {
        Py_CLEAR(iterator);
    }
    return (PyObject *)iterator;
}

PyObject *pattern_grep(Pattern *pattern, PyObject *source, bool invert) {
    LineIterator *iterator = lines_new(pattern->state, pattern);
    return lines_start(iterator, iterator && source_open(&iterator->source, pattern, source, true),
                       invert ? POSIXRE_INVERT : 0U);
}

PyObject *native_saved_lines(const State *state, PyObject *opened, bool is_text) {
    LineIterator *iterator = lines_new(state, NULL);
    return lines_start(iterator, iterator && source_adopt(&iterator->source, opened, is_text), 0);
}

static int lines_clear(LineIterator *iterator) {
    posixre_lines_free(iterator->handle);
    iterator->handle = NULL;
    source_clear(&iterator->source);
    Py_CLEAR(iterator->pattern);
    return 0;
}

static PyObject *numbered_line(uint64_t number, posixre_text line) {
    PyObject *text = object_from_text(line);
    PyObject *count = text ? PyLong_FromUnsignedLongLong(number) : NULL;
    PyObject *pair = count ? PyTuple_Pack(2, count, text) : NULL;
    Py_XDECREF(count);
    Py_XDECREF(text);
    return pair;
}

/* Any failure but EINPUT has been raised when this returns. `spent` is the step's time so far. */
static posixre_status select_line(LineIterator *iterator, double *spent, posixre_text *line,
                                  uint64_t *number, posixre_diagnostic *error) {
    Call call;
    if (iterator->pattern && !call_begin(&call, iterator->pattern)) {
        return POSIXRE_ENOMEM;
    }
    posixre_status status =
        iterator->pattern && *spent > 0 && !call_carry_on(&call, *spent)
            ? POSIXRE_ESTOPPED
            : posixre_next_line(iterator->handle,
                                iterator->pattern ? call.workspace->matcher : NULL, line, number,
                                error);
    if (iterator->pattern) {
        call_check(&call, status == POSIXRE_EINPUT ? POSIXRE_OK : status);
        *spent = call_time_spent(&call);
        call_end(&call);
    } else if (status == POSIXRE_ENOMEM) {
        PyErr_NoMemory();
    }
    return status;
}

/* NULL with no exception is the end. No matcher is held while a file is read. */
static PyObject *next_line(LineIterator *iterator) {
    Source *source = &iterator->source;
    for (double spent = 0;;) {
        /* Each step may be too short to poll, and the caller may be C code that never looks. */
        if (++iterator->steps % LINES_PER_SIGNAL_CHECK == 0 && PyErr_CheckSignals() < 0) {
            return NULL;
        }
        posixre_text line;
        uint64_t number = 0;
        posixre_diagnostic error;
        posixre_status status = select_line(iterator, &spent, &line, &number, &error);
        if (status == POSIXRE_EINPUT) {
            return PyErr_Format(PyExc_ValueError, "%V%sline %llu: %s", source->path, "",
                                source->path ? ", " : "", (unsigned long long)number,
                                error.message);
        }
        if (!status) {
            return numbered_line(number, line);
        }
        posixre_text block;
        if (status != POSIXRE_NOMATCH || !source->has_more ||
            !source_read(source, iterator->pattern, SIZE_MAX, &block)) {
            return NULL;
        }
        posixre_lines_feed(iterator->handle, &block, !source->has_more);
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
    return source_traverse(&iterator->source, visit, arg);
}

static PyType_Slot slots[] = {{Py_tp_doc, "The iterator that grep returns."},
                              {Py_tp_dealloc, clear_and_free},
                              {Py_tp_traverse, lines_traverse},
                              {Py_tp_clear, lines_clear},
                              {Py_tp_iter, PyObject_SelfIter},
                              {Py_tp_iternext, lines_next},
                              {0, NULL}};

const PyType_Spec line_iterator_layout = {"posixre.LineIterator", sizeof(LineIterator), 0,
                                          Py_TPFLAGS_HAVE_GC, slots};

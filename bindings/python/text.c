#include "text.h"

enum {
    LAST_ASCII = 0x7F
};

bool text_open_other(Text *text, PyObject *object) {
    if (PyUnicode_Check(object)) {
#if PY_VERSION_HEX < 0x030C0000
        if (PyUnicode_READY(object) < 0) {
            return false;
        }
#endif
        text->text = text_of_str(object);
    } else if (PyBytes_Check(object)) {
        text->text = (posixre_text){PyBytes_AS_STRING(object), (size_t)PyBytes_GET_SIZE(object),
                                    POSIXRE_BYTES};
    } else if (PyObject_GetBuffer(object, &text->view, PyBUF_SIMPLE) == 0) {
        text->text = (posixre_text){text->view.buf, (size_t)text->view.len, POSIXRE_BYTES};
    } else {
        if (PyErr_ExceptionMatches(PyExc_TypeError) || PyErr_ExceptionMatches(PyExc_BufferError)) {
            PyErr_Format(PyExc_TypeError, "expected string or %sbytes-like object, got '%.200s'",
                         PyObject_CheckBuffer(object) ? "contiguous " : "",
                         Py_TYPE(object)->tp_name);
        }
        return false;
    }
    return true;
}

/* Before 3.12.7, the collector clears a memoryview that is still exported, and releasing it then
 * crashes. A reference that is not reported keeps its object out of the collector's hands. So
 * report only an exporter that is the subject itself: any other may be a memoryview, or wrap one.
 */
static bool may_report_exporter(const Text *text) {
    return PY_VERSION_HEX >= 0x030D0000 ||
           (text->view.obj == text->object && !PyMemoryView_Check(text->object));
}

int text_traverse(const Text *text, visitproc visit, void *arg) {
    Py_VISIT(text->object);
    if (text->view.obj && may_report_exporter(text)) {
        Py_VISIT(text->view.obj);
    }
    return 0;
}

PyObject *text_slice(const Text *text, posixre_span span) {
    Py_ssize_t end = (Py_ssize_t)Py_MIN(span.end, text->text.length);
    Py_ssize_t start = (Py_ssize_t)Py_MIN(span.start, (size_t)end);
    if (text->text.encoding != POSIXRE_BYTES) {
        /* Python has the empty string, single characters and the whole at hand. */
        if (!PyUnicode_IS_ASCII(text->object) || end - start < 2 ||
            (size_t)(end - start) == text->text.length) {
            return PyUnicode_Substring(text->object, start, end);
        }
        PyObject *slice = PyUnicode_New(end - start, LAST_ASCII);
        if (slice) {
            memcpy(PyUnicode_DATA(slice), (const char *)text->text.data + start,
                   (size_t)(end - start));
        }
        return slice;
    }
    if (PyBytes_CheckExact(text->object) && end - start == PyBytes_GET_SIZE(text->object)) {
        return Py_NewRef(text->object);
    }
    return PyBytes_FromStringAndSize(start < end ? (const char *)text->text.data + start : "",
                                     end - start);
}

PyObject *text_group(const Text *text, posixre_span span, PyObject *unset) {
    return span.start == POSIXRE_UNSET && unset ? Py_NewRef(unset) : text_slice(text, span);
}

PyObject *text_tuple(const Text *text, const posixre_span *spans, size_t count, PyObject *unset) {
    PyObject *tuple = PyTuple_New((Py_ssize_t)count);
    for (size_t index = 0; tuple && index < count; index++) {
        PyObject *item = text_group(text, spans[index], unset);
        if (item) {
            PyTuple_SET_ITEM(tuple, (Py_ssize_t)index, item);
        } else {
            Py_CLEAR(tuple);
        }
    }
    /* Plain strings can be part of no cycle, as the collector would only find out for itself. */
    if (tuple && count > 0 && (!unset || unset == Py_None)) {
        PyObject_GC_UnTrack(tuple);
    }
    return tuple;
}

PyObject *object_from_text(posixre_text text) {
    if (text.encoding == POSIXRE_BYTES) {
        return PyBytes_FromStringAndSize(text.data, (Py_ssize_t)text.length);
    }
    if (text.encoding == POSIXRE_UTF8) {
        return PyUnicode_DecodeUTF8(text.data, (Py_ssize_t)text.length, "surrogateescape");
    }
    return PyUnicode_FromKindAndData(1 << (text.encoding - POSIXRE_LATIN1), text.data,
                                     (Py_ssize_t)text.length);
}

PyObject *object_from_span(const posixre_text *text, posixre_span span) {
    size_t unit =
        text->encoding <= POSIXRE_LATIN1 ? 1 : (size_t)1 << (text->encoding - POSIXRE_LATIN1);
    return object_from_text((posixre_text){(const char *)text->data + span.start * unit,
                                           span.end - span.start, text->encoding});
}

static PyObject *escape(PyObject *object, bool as_replacement, unsigned flags) {
    Text text;
    if (!text_open(&text, object)) {
        return NULL;
    }
    posixre_buffer *buffer = NULL;
    bool failed =
        posixre_buffer_new(NULL, &buffer) ||
        (as_replacement ? posixre_escape_replacement(&text.text, POSIXRE_TEMPLATE_SED, buffer)
                        : posixre_escape(&text.text, flags, buffer));
    PyObject *result = failed ? PyErr_NoMemory() : object_from_text(posixre_buffer_text(buffer));
    posixre_buffer_free(buffer);
    text_close(&text);
    return result;
}

PyObject *native_escape(PyObject *object, unsigned flags) {
    return escape(object, false, flags);
}

PyObject *native_escape_replacement(PyObject *object) {
    return escape(object, true, 0);
}

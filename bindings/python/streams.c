/* No matcher is held while a file is read or written, so any Python code may run then. */
#include "streams.h"

#include "arguments.h"
#include "match.h"
#include "replace.h"
#include "search.h"

enum {
    SLICE_LENGTH = 1 << 17, /* a text is fed in these, so that little of it is copied at a time */
    STEPS_PER_SIGNAL_CHECK = 64
};

/* The source is open. KEEP_UTF8 is for work that makes no Match, whose offsets count characters. */
static bool stream_start(Stream *stream, unsigned flags, size_t skip, size_t limit) {
    if (!stream->source.path || !stream->source.is_text) {
        flags &= ~(unsigned)POSIXRE_KEEP_UTF8;
    }
    return !posixre_stream_new(stream->pattern->handle, flags | source_flags(&stream->source), skip,
                               limit, &stream->handle) ||
           PyErr_NoMemory();
}

static void stream_clear(Stream *stream) {
    posixre_stream_free(stream->handle);
    stream->handle = NULL;
    source_clear(&stream->source);
}

static bool raise_of_input(const Stream *stream, const char *message) {
    PyObject *path = stream->source.path;
    return PyErr_Format(PyExc_ValueError, "%V%s%s", path, "", path ? ": " : "", message);
}

static bool feed_stream(Stream *stream) {
    posixre_text block;
    posixre_diagnostic error;
    if (PyErr_CheckSignals() < 0 ||
        !source_read(&stream->source, stream->pattern, SLICE_LENGTH, &block)) {
        return false;
    }
    posixre_status status =
        posixre_stream_feed(stream->handle, &block, !stream->source.has_more, &error);
    return status == POSIXRE_ENOMEM ? PyErr_NoMemory() != NULL
                                    : !status || raise_of_input(stream, error.message);
}

/* Anything else is left to be refused as `re` refuses it. */
static bool is_to_be_streamed(PyObject *source) {
    return !PyUnicode_Check(source) && is_readable_file(source) &&
           (PyObject_HasAttrString(source, "read") || PyObject_HasAttrString(source, "__fspath__"));
}

static bool check_no_window(const Window *window) {
    return (window->pos == 0 && window->endpos == PY_SSIZE_T_MAX && !window->flags) ||
           PyErr_Format(PyExc_ValueError, "pos, endpos, notbol and noteol are for a text; a file "
                                          "is searched from where it stands");
}

/* ---- count ---- */

static bool count_settled(Stream *stream, double *spent, uint64_t *count) {
    Call call;
    if (!call_begin(&call, stream->pattern)) {
        return false;
    }
    posixre_status status =
        call_carry_on(&call, *spent)
            ? posixre_stream_count(stream->handle, call.workspace->matcher, count)
            : POSIXRE_ESTOPPED;
    bool done = call_check(&call, status);
    *spent = call_time_spent(&call);
    call_end(&call);
    return done;
}

PyObject *source_count(Pattern *pattern, PyObject *source, Window *window) {
    if (!is_to_be_streamed(source)) {
        return pattern_count(pattern, source, window);
    }
    Stream stream = {.pattern = pattern};
    uint64_t count = 0;
    double spent = 0;
    bool done = check_no_window(window) && source_open(&stream.source, pattern, source, false) &&
                stream_start(&stream, POSIXRE_KEEP_UTF8, 0, POSIXRE_ALL);
    while (done && stream.source.has_more) {
        done = feed_stream(&stream) && count_settled(&stream, &spent, &count);
    }
    stream_clear(&stream);
    return done ? PyLong_FromUnsignedLongLong(count) : NULL;
}

/* ---- finditer and splititer ---- */

static PyObject *iterator_new(Pattern *pattern, PyObject *source, bool splits, size_t span_count,
                              size_t limit) {
    StreamIterator *iterator =
        (StreamIterator *)PyType_GenericAlloc(pattern->state->types[TYPE_STREAM_ITERATOR], 0);
    if (!iterator) {
        return NULL;
    }
    iterator->stream.pattern = (Pattern *)Py_NewRef(pattern);
    iterator->splits = splits;
    iterator->span_count = span_count;
    if (!source_open(&iterator->stream.source, pattern, source, false) ||
        !stream_start(&iterator->stream, POSIXRE_KEEP_EMPTY | (splits ? POSIXRE_KEEP_UTF8 : 0U), 0,
                      limit)) {
        Py_CLEAR(iterator);
    }
    return (PyObject *)iterator;
}

PyObject *source_finditer(Pattern *pattern, PyObject *source, Window *window) {
    if (!is_to_be_streamed(source)) {
        return pattern_finditer(pattern, source, window);
    }
    return check_no_window(window)
               ? iterator_new(pattern, source, false, pattern->span_count, POSIXRE_ALL)
               : NULL;
}

PyObject *pattern_splititer(Pattern *pattern, PyObject *source, PyObject *maxsplit, bool groups) {
    size_t limit = 0;
    return read_limit(pattern->state, "maxsplit", maxsplit, &limit)
               ? iterator_new(pattern, source, true, groups ? pattern->span_count : 1, limit)
               : NULL;
}

/* Gives the field, and keeps its separator's groups for the next steps. */
static PyObject *make_field(StreamIterator *iterator, posixre_span field,
                            const posixre_span *spans) {
    posixre_text text = posixre_stream_text(iterator->stream.handle, NULL);
    Py_ssize_t count = spans[0].start == POSIXRE_UNSET ? 0 : (Py_ssize_t)iterator->span_count - 1;
    iterator->given = 0;
    if (count > 0 && !(iterator->groups = PyTuple_New(count))) {
        return NULL;
    }
    for (Py_ssize_t index = 0; index < count; index++) {
        posixre_span span = spans[index + 1];
        PyObject *group =
            span.start == POSIXRE_UNSET ? Py_NewRef(Py_None) : object_from_span(&text, span);
        if (!group) {
            return NULL;
        }
        PyTuple_SET_ITEM(iterator->groups, index, group);
    }
    return object_from_span(&text, field);
}

static PyObject *take_group(StreamIterator *iterator) {
    PyObject *group = Py_NewRef(PyTuple_GET_ITEM(iterator->groups, iterator->given++));
    if (iterator->given == PyTuple_GET_SIZE(iterator->groups)) {
        Py_CLEAR(iterator->groups);
    }
    return group;
}

/* NULL with no exception asks for the next block. */
static PyObject *take_settled(StreamIterator *iterator, double *spent) {
    Stream *stream = &iterator->stream;
    Call call;
    if (!call_begin(&call, stream->pattern)) {
        return NULL;
    }
    posixre_matcher *matcher = call.workspace->matcher;
    posixre_span *spans = call.workspace->spans;
    posixre_span field = {0, 0};
    posixre_status status =
        *spent > 0 && !call_carry_on(&call, *spent) ? POSIXRE_ESTOPPED
        : iterator->splits
            ? posixre_stream_field(stream->handle, matcher, &field, spans, iterator->span_count)
            : posixre_stream_match(stream->handle, matcher, spans, iterator->span_count);
    PyObject *result = NULL;
    if (call_check(&call, status) && !status) {
        result = iterator->splits ? make_field(iterator, field, spans)
                                  : match_from_stream(&call, stream->handle, spans);
    } else {
        *spent = call_time_spent(&call);
    }
    call_end(&call);
    return result;
}

static PyObject *take_item(StreamIterator *iterator) {
    /* Each step may be too short to poll, and the caller may be C code that never looks either. */
    if (++iterator->steps % STEPS_PER_SIGNAL_CHECK == 0 && PyErr_CheckSignals() < 0) {
        return NULL;
    }
    if (iterator->groups) {
        return take_group(iterator);
    }
    double spent = 0;
    PyObject *item = NULL;
    while (!(item = take_settled(iterator, &spent)) && !PyErr_Occurred() &&
           iterator->stream.source.has_more && feed_stream(&iterator->stream)) {
    }
    return item;
}

static int iterator_clear(StreamIterator *iterator) {
    stream_clear(&iterator->stream);
    Py_CLEAR(iterator->groups);
    Py_CLEAR(iterator->stream.pattern);
    return 0;
}

/* As with a generator, an exception ends it. */
static PyObject *next_item(StreamIterator *iterator) {
    if (iterator->running) {
        PyErr_SetString(PyExc_ValueError, "the stream's iterator is already executing");
        return NULL;
    }
    if (!iterator->stream.handle) {
        return NULL;
    }
    iterator->running = true;
    PyObject *item = take_item(iterator);
    if (!item) {
        iterator_clear(iterator);
    }
    iterator->running = false;
    return item;
}

static PyObject *iterator_next(StreamIterator *iterator) {
    PyObject *item = NULL;
    Py_BEGIN_CRITICAL_SECTION(iterator);
    item = next_item(iterator);
    Py_END_CRITICAL_SECTION();
    return item;
}

static int iterator_traverse(StreamIterator *iterator, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(iterator));
    Py_VISIT(iterator->stream.pattern);
    return source_traverse(&iterator->stream.source, visit, arg);
}

static PyType_Slot slots[] = {{Py_tp_doc, "The iterator of splititer, and of finditer on a file."},
                              {Py_tp_dealloc, clear_and_free},
                              {Py_tp_traverse, iterator_traverse},
                              {Py_tp_clear, iterator_clear},
                              {Py_tp_iter, PyObject_SelfIter},
                              {Py_tp_iternext, iterator_next},
                              {0, NULL}};

const PyType_Spec stream_iterator_layout = {"posixre.StreamIterator", sizeof(StreamIterator), 0,
                                            Py_TPFLAGS_HAVE_GC, slots};

/* ---- rewrite ---- */

PyObject *pattern_rewrite(Pattern *pattern, PyObject *repl, PyObject *source, PyObject *output,
                          PyObject *count, Py_ssize_t skip) {
    size_t limit = 0;
    if (!check_skip(skip) || !read_limit(pattern->state, "count", count, &limit)) {
        return NULL;
    }
    PyObject *module = PyImport_ImportModule("posixre._rewrite");
    PyObject *result = module ? PyObject_CallMethod(module, "rewrite", "OOOOOOnK", pattern,
                                                    kind_as_object(pattern), repl, source,
                                                    is_readable_file(source) ? Py_True : Py_False,
                                                    output, skip, (unsigned long long)limit)
                              : NULL;
    Py_XDECREF(module);
    return result;
}

/* Gives what is settled of the new text, or None if that is nothing. */
static PyObject *replace_settled(Stream *stream, PyObject *repl, double *spent, uint64_t *count) {
    Replacing work = {.subject.text = posixre_stream_text(stream->handle, NULL),
                      .stream = stream->handle};
    if (!replacing_begin(&work, stream->pattern)) {
        return NULL;
    }
    Workspace *workspace = work.call.workspace;
    posixre_status status =
        replacing_prepare(&work, repl, POSIXRE_TEMPLATE_SED) && call_carry_on(&work.call, *spent)
            ? posixre_stream_replace(stream->handle, workspace->matcher, work.template,
                                     work.replacer, &work, workspace->buffer, count)
            : POSIXRE_ESTOPPED;
    PyObject *result = NULL;
    if (call_check(&work.call, status == POSIXRE_EINPUT ? POSIXRE_OK : status)) {
        posixre_text text = posixre_buffer_text(workspace->buffer);
        if (status) {
            raise_of_input(stream, "the file's encoding cannot hold a replacement, which has a "
                                   "surrogate or a byte that is not UTF-8, or cuts a character");
        } else {
            result = text.length > 0 ? object_from_text(text) : Py_NewRef(Py_None);
        }
    }
    *spent = call_time_spent(&work.call);
    posixre_buffer_clear(workspace->buffer);
    call_end(&work.call);
    return result;
}

static bool write_settled(Stream *stream, PyObject *repl, PyObject *write, double *spent,
                          uint64_t *count) {
    PyObject *text = replace_settled(stream, repl, spent, count);
    PyObject *result =
        !text || text == Py_None ? Py_XNewRef(text) : PyObject_CallOneArg(write, text);
    Py_XDECREF(text);
    Py_XDECREF(result);
    return result != NULL;
}

/* A bad template is to be refused before the source is waited for. */
static bool check_replacement(Pattern *pattern, PyObject *repl, bool *is_one_template) {
    Replacing work;
    if (!replacing_begin(&work, pattern)) {
        return false;
    }
    bool is_good = replacing_prepare(&work, repl, POSIXRE_TEMPLATE_SED);
    *is_one_template = work.template != NULL;
    call_end(&work.call);
    return is_good;
}

PyObject *native_rewrite(const State *state, PyObject *pattern, PyObject *repl, PyObject *source,
                         PyObject *write, bool keeps_form, size_t skip, size_t limit) {
    if (!Py_IS_TYPE(pattern, state->types[TYPE_PATTERN]) &&
        !Py_IS_TYPE(pattern, state->types[TYPE_PATTERN_SET])) {
        return PyErr_Format(PyExc_TypeError, "expected a Pattern or a PatternSet");
    }
    Stream stream = {.pattern = (Pattern *)pattern};
    uint64_t count = 0;
    double spent = 0;
    bool is_one_template = false;
    bool done = check_replacement(stream.pattern, repl, &is_one_template) &&
                (PyTuple_Check(source)
                     ? source_adopt(&stream.source, source, stream.pattern->kind != KIND_BYTES)
                     : source_open(&stream.source, stream.pattern, source, false));
    unsigned flags = POSIXRE_KEEP_FORM | (is_one_template ? POSIXRE_KEEP_UTF8 : 0U);
    done = done && stream_start(&stream, keeps_form ? flags : 0U, skip, limit);
    while (done && stream.source.has_more) {
        done = feed_stream(&stream) && write_settled(&stream, repl, write, &spent, &count);
    }
    stream_clear(&stream);
    return done ? PyLong_FromUnsignedLongLong(count) : NULL;
}

/* findall and split. Spans are gathered in batches, so that the GIL changes hands at most once for
 * many matches. */
#include "lists.h"

#include "arguments.h"
#include "call.h"

enum {
    BATCH_SPANS = 1024,
    /* A short subject never lets the GIL go, so a small batch on the stack will do. */
    SHORT_SUBJECT = 1024,
    SPANS_ON_STACK = 64
};

typedef struct Listing {
    Call call;
    Text subject;
    posixre_iterator *iterator;
    bool splits;
    size_t span_count; /* that the core reports for a match or a separator */
    PyObject *list;
    Py_ssize_t filled; /* it is made with a place for each record of the first batch */
} Listing;

static bool append(Listing *listing, PyObject *item) {
    if (item && listing->filled < PyList_GET_SIZE(listing->list)) {
        PyList_SET_ITEM(listing->list, listing->filled++, item);
        return true;
    }
    listing->filled++;
    bool done = item && PyList_Append(listing->list, item) == 0;
    Py_XDECREF(item);
    return done;
}

/* A record is a match's spans; for a split, they come after the field's. */
static bool append_record(Listing *listing, const posixre_span *spans) {
    const Text *subject = &listing->subject;
    size_t groups = listing->span_count - 1;
    if (!listing->splits) {
        return append(listing, groups <= 1 ? text_slice(subject, spans[groups])
                                           : text_tuple(subject, spans + 1, groups, NULL));
    }
    bool done = append(listing, text_slice(subject, spans[0]));
    for (size_t group = 1; done && group <= groups && spans[1].start != POSIXRE_UNSET; group++) {
        done = append(listing, text_group(subject, spans[1 + group], Py_None));
    }
    return done;
}

static bool fill(Listing *listing, posixre_span *batch, size_t capacity, size_t record_size) {
    posixre_matcher *matcher = listing->call.workspace->matcher;
    posixre_status status = POSIXRE_OK;
    while (!status) {
        posixre_span *end = batch;
        Py_ssize_t count = 0;
        do {
            status = listing->splits
                         ? posixre_next_field(listing->iterator, matcher, end, end + 1,
                                              listing->span_count)
                         : posixre_next_match(listing->iterator, matcher, end, listing->span_count);
            if (status) {
                break;
            }
            count++;
            /* The last field has no separator, which spares asking for another. */
            status =
                listing->splits && end[1].start == POSIXRE_UNSET ? POSIXRE_NOMATCH : POSIXRE_OK;
            end += record_size;
        } while (!status && (size_t)(end - batch) + record_size <= capacity);
        if (!call_check(&listing->call, status)) {
            return false;
        }
        if (!listing->list && !(listing->list = PyList_New(count))) {
            return false;
        }
        for (const posixre_span *record = batch; record < end; record += record_size) {
            if (!append_record(listing, record)) {
                return false;
            }
        }
    }
    return true;
}

static bool list_by_iterator(Listing *listing, const posixre_text *visible, const Window *window,
                             size_t limit) {
    size_t record_size = listing->span_count + listing->splits;
    size_t capacity =
        Py_MAX(record_size, visible->length <= SHORT_SUBJECT ? SPANS_ON_STACK : BATCH_SPANS);
    posixre_span few[SPANS_ON_STACK];
    posixre_span *batch = capacity == SPANS_ON_STACK ? few : PyMem_Malloc(capacity * sizeof *batch);
    listing->iterator = NULL;
    bool done = batch && !posixre_iterator_new(
                             listing->call.pattern->handle, visible, (size_t)window->pos,
                             window->flags | POSIXRE_KEEP_EMPTY, limit, &listing->iterator)
                    ? fill(listing, batch, capacity, record_size)
                    : PyErr_NoMemory() != NULL;
    posixre_iterator_free(listing->iterator);
    if (batch != few) {
        PyMem_Free(batch);
    }
    return done;
}

/* If the last short subject had no match, the next is first asked whether it has any, which needs
 * no iterator. */
static bool list_matches(Listing *listing, const posixre_text *visible, const Window *window,
                         size_t limit) {
    Workspace *workspace = listing->call.workspace;
    if (workspace->listed_nothing && visible->length <= SHORT_SUBJECT && limit > 0) {
        posixre_status status = posixre_search(workspace->matcher, visible, (size_t)window->pos,
                                               window->flags, NULL, 0);
        if (!call_check(&listing->call, status)) {
            return false;
        }
        if (status == POSIXRE_NOMATCH) {
            return (listing->list = PyList_New(listing->splits)) &&
                   (!listing->splits ||
                    append(listing,
                           text_slice(&listing->subject, (posixre_span){0, visible->length})));
        }
    }
    bool done = list_by_iterator(listing, visible, window, limit);
    workspace->listed_nothing = listing->filled == listing->splits;
    return done;
}

/* A pattern is a literal if escaping that gives it. */
static bool find_literal(Workspace *workspace, const Pattern *pattern) {
    PyObject *text =
        pattern->set ? Py_NewRef(Py_None) : PyObject_CallMethod(pattern->recipe, "unescaped", NULL);
    PyObject *escaped = text && text != Py_None ? native_escape(text, 0) : Py_XNewRef(text);
    int is_literal = !escaped          ? -1
                     : text != Py_None ? PyObject_RichCompareBool(escaped, pattern->source, Py_EQ)
                                       : 0;
    workspace->split =
        is_literal > 0 ? PyObject_GetAttrString((PyObject *)Py_TYPE(text), "split") : NULL;
    workspace->literal = workspace->split ? Py_NewRef(text)
                         : is_literal     ? NULL
                                          : Py_NewRef(Py_None);
    Py_XDECREF(escaped);
    Py_XDECREF(text);
    return workspace->literal != NULL;
}

/* Python splits a short text at a literal sooner than an iterator can be set up. Leaves the list
 * unmade for any other work. */
static bool split_at_literal(Listing *listing, size_t limit) {
    Workspace *workspace = listing->call.workspace;
    if (!workspace->literal && !find_literal(workspace, listing->call.pattern)) {
        return false;
    }
    if (!workspace->split || workspace->listed_nothing ||
        !Py_IS_TYPE(listing->subject.object, Py_TYPE(workspace->literal))) {
        return true;
    }
    PyObject *arguments[] = {listing->subject.object, workspace->literal,
                             PyLong_FromSsize_t((Py_ssize_t)limit)};
    listing->list = arguments[2] ? PyObject_Vectorcall(workspace->split, arguments, 3, NULL) : NULL;
    Py_XDECREF(arguments[2]);
    workspace->listed_nothing = listing->list && PyList_GET_SIZE(listing->list) == 1;
    return listing->list != NULL;
}

/* The caller sets `splits` and `span_count` alone: zeroing it all would slow a short call. */
static PyObject *make_list(Listing *listing, Pattern *pattern, PyObject *string, Window *window,
                           size_t limit) {
    listing->list = NULL;
    listing->filled = 0;
    posixre_text visible;
    if (!window_open(window, pattern, string, &listing->subject, &visible)) {
        return NULL;
    }
    if (call_begin(&listing->call, pattern)) {
        bool goes_on =
            !listing->splits || visible.length > SHORT_SUBJECT || split_at_literal(listing, limit);
        if (goes_on && !listing->list && !list_matches(listing, &visible, window, limit)) {
            Py_CLEAR(listing->list);
        }
        call_end(&listing->call);
    }
    text_close(&listing->subject);
    return listing->list;
}

PyObject *pattern_findall(Pattern *pattern, PyObject *string, Window *window) {
    Listing listing;
    listing.splits = false;
    listing.span_count = pattern->span_count;
    return make_list(&listing, pattern, string, window, POSIXRE_ALL);
}

PyObject *pattern_split(Pattern *pattern, PyObject *string, PyObject *maxsplit, bool groups) {
    Listing listing;
    listing.splits = true;
    listing.span_count = groups ? pattern->span_count : 1;
    size_t limit = 0;
    return read_limit(pattern->state, "maxsplit", maxsplit, &limit)
               ? make_list(&listing, pattern, string, &(Window){0, PY_SSIZE_T_MAX, 0}, limit)
               : NULL;
}

/* A Match keeps its subject but no hold on a buffer's size, so it opens the subject at each use. */
#include "match.h"

#include "groups.h"

/* A loop mostly drops each Match as it makes the next, so each slot keeps one. With no GIL, that
 * also spares threads taking turns at the count of references to its type. */
static Match *allocate_match(const Pattern *pattern, Slot *slot, Py_ssize_t span_count) {
    PyObject *spare = slot_take(&slot->spare);
    if (spare && Py_SIZE(spare) == span_count) {
        _Py_NewReference(spare);
        return (Match *)spare;
    }
    if (spare) {
        free_husk(spare);
    }
    return PyObject_GC_NewVar(Match, pattern->state->types[TYPE_MATCH], span_count);
}

PyObject *match_new(const Call *call, PyObject *string, const Window *window,
                    const posixre_span *spans, size_t span_count) {
    Pattern *pattern = call->pattern;
    size_t groups = pattern->span_count - 1;
    size_t index =
        pattern->set ? posixre_matched_member(call->workspace->matcher, &groups) : POSIXRE_UNSET;
    Slot *slot = &pattern->slots[call->slot];
    PyObject *anchor = call_anchor(call);
    Match *match = anchor ? allocate_match(pattern, slot, (Py_ssize_t)groups + 1) : NULL;
    if (!match) {
        Py_XDECREF(anchor);
        return NULL;
    }
    match->pattern = pattern;
    match->anchor = anchor;
    match->index = index;
    match->string = Py_NewRef(string);
    match->offset = NOT_STREAMED;
    match->window = (Window){window->pos, window->endpos, window->flags};
    match->groups = span_count <= groups ? GROUPS_WAITING : GROUPS_FOUND;
    unsigned demand = slot_demand(slot);
    slot_set_demand(slot, demand - (demand > 0));
    for (size_t group = 0; group < span_count && group <= groups; group++) {
        match->spans[group] = spans[group];
    }
    /* A plain string can be part of no cycle. */
    if (PyType_IS_GC(Py_TYPE(string))) {
        PyObject_GC_Track(match);
    }
    return (PyObject *)match;
}

PyObject *match_from_stream(const Call *call, const posixre_stream *stream,
                            const posixre_span *spans) {
    uint64_t offset = 0;
    posixre_text text = posixre_stream_text(stream, &offset);
    PyObject *string = object_from_span(&text, spans[0]);
    Match *match = string ? (Match *)match_new(call, string, &(Window){0, PY_SSIZE_T_MAX, 0}, spans,
                                               call->pattern->span_count)
                          : NULL;
    Py_XDECREF(string);
    if (!match) {
        return NULL;
    }
    match->offset = offset + spans[0].start;
    for (posixre_span *span = match->spans; span < match->spans + Py_SIZE(match); span++) {
        if (span->start != POSIXRE_UNSET) {
            *span = (posixre_span){span->start - spans[0].start, span->end - spans[0].start};
        }
    }
    return (PyObject *)match;
}

PyObject *match_index(const Match *match) {
    return match->pattern->set ? PyLong_FromSize_t(match->index) : Py_NewRef(Py_None);
}

/* -1 if there is none, or with an exception. */
static Py_ssize_t group_named(const Match *match, PyObject *name) {
    Pattern *pattern = match_pattern(match);
    PyObject *number =
        pattern && pattern->names ? PyDict_GetItemWithError(pattern->names, name) : NULL;
    Py_ssize_t group = number ? PyLong_AsSsize_t(number) : -1;
    Py_XDECREF(pattern);
    return group;
}

/* NULL with an exception, which is IndexError if there is no such group. */
static const posixre_span *find_group(Match *match, PyObject *number) {
    Py_ssize_t group = !number                 ? 0
                       : PyIndex_Check(number) ? PyNumber_AsSsize_t(number, NULL)
                                               : group_named(match, number);
    if (group >= 0 && group < Py_SIZE(match)) {
        return group == 0 || match_need_groups(match) ? &match->spans[group] : NULL;
    }
    if (!PyErr_Occurred()) {
        PyErr_SetString(PyExc_IndexError, "no such group");
    }
    return NULL;
}

PyObject *match_item(Match *match, PyObject *number) {
    const posixre_span *span = find_group(match, number);
    Text subject;
    if (!span || !text_open(&subject, match->string)) {
        return NULL;
    }
    PyObject *result = text_group(&subject, *span, Py_None);
    text_close(&subject);
    return result;
}

/* For two numbers or more. */
PyObject *match_group(Match *match, PyObject *numbers) {
    Py_ssize_t count = PyTuple_GET_SIZE(numbers);
    PyObject *tuple = PyTuple_New(count);
    for (Py_ssize_t index = 0; tuple && index < count; index++) {
        PyObject *item = match_item(match, PyTuple_GET_ITEM(numbers, index));
        if (!item || PyTuple_SetItem(tuple, index, item) < 0) {
            Py_CLEAR(tuple);
        }
    }
    return tuple;
}

PyObject *match_groups(Match *match, PyObject *unset) {
    if (Py_SIZE(match) == 1) {
        return PyTuple_New(0);
    }
    Text subject;
    if (!match_need_groups(match) || !text_open(&subject, match->string)) {
        return NULL;
    }
    PyObject *tuple = text_tuple(&subject, match->spans + 1, (size_t)Py_SIZE(match) - 1, unset);
    text_close(&subject);
    return tuple;
}

static bool add_named_groups(PyObject *dict, Match *match, PyObject *names, PyObject *unset) {
    Text subject;
    if (!match_need_groups(match) || !text_open(&subject, match->string)) {
        return false;
    }
    bool added = true;
    PyObject *name = NULL;
    PyObject *number = NULL;
    for (Py_ssize_t place = 0; added && PyDict_Next(names, &place, &name, &number);) {
        const posixre_span *span = find_group(match, number);
        PyObject *text = span ? text_group(&subject, *span, unset) : NULL;
        added = text && PyDict_SetItem(dict, name, text) == 0;
        Py_XDECREF(text);
    }
    text_close(&subject);
    return added;
}

PyObject *match_groupdict(Match *match, PyObject *unset) {
    Pattern *pattern = match_pattern(match);
    PyObject *dict = pattern ? PyDict_New() : NULL;
    if (dict && pattern->names && !add_named_groups(dict, match, pattern->names, unset)) {
        Py_CLEAR(dict);
    }
    Py_XDECREF(pattern);
    return dict;
}

/* POSIXRE_UNSET converts to -1, as `re` has it. */
static PyObject *offset_of(const Match *match, size_t position) {
    return match->offset == NOT_STREAMED || position == POSIXRE_UNSET
               ? PyLong_FromSsize_t((Py_ssize_t)position)
               : PyLong_FromUnsignedLongLong(match->offset + position);
}

static PyObject *edge_of(const Match *match, posixre_span span, Edge edge) {
    if (edge != EDGE_BOTH) {
        return offset_of(match, edge == EDGE_START ? span.start : span.end);
    }
    PyObject *start = offset_of(match, span.start);
    PyObject *end = start ? offset_of(match, span.end) : NULL;
    PyObject *pair = end ? PyTuple_Pack(2, start, end) : NULL;
    Py_XDECREF(start);
    Py_XDECREF(end);
    return pair;
}

PyObject *match_edge(Match *match, PyObject *number, Edge edge) {
    const posixre_span *span = find_group(match, number);
    return span ? edge_of(match, *span, edge) : NULL;
}

PyObject *match_regs(Match *match) {
    PyObject *tuple = match_need_groups(match) ? PyTuple_New(Py_SIZE(match)) : NULL;
    for (Py_ssize_t group = 0; tuple && group < Py_SIZE(match); group++) {
        PyObject *pair = edge_of(match, match->spans[group], EDGE_BOTH);
        if (!pair || PyTuple_SetItem(tuple, group, pair) < 0) {
            Py_CLEAR(tuple);
        }
    }
    return tuple;
}

static PyObject *last_group(Match *match, bool by_name) {
    if (Py_SIZE(match) == 1) {
        Py_RETURN_NONE;
    }
    Pattern *pattern = match_need_groups(match) ? match_pattern(match) : NULL;
    if (!pattern) {
        return NULL;
    }
    size_t group = posixre_last_group(pattern->handle, match->spans);
    const char *name = by_name ? posixre_pattern_group_name(pattern->handle, group) : NULL;
    PyObject *result = name                ? PyUnicode_FromString(name)
                       : group && !by_name ? PyLong_FromSize_t(group)
                                           : Py_NewRef(Py_None);
    Py_DECREF(pattern);
    return result;
}

PyObject *match_lastindex(Match *match) {
    return last_group(match, false);
}

PyObject *match_lastgroup(Match *match) {
    return last_group(match, true);
}

static PyObject *match_repr(Match *match) {
    PyObject *whole = match_item(match, NULL);
    PyObject *span = whole ? edge_of(match, match->spans[0], EDGE_BOTH) : NULL;
    PyObject *repr =
        span ? PyUnicode_FromFormat("<posixre.Match object; span=%R, match=%.50R>", span, whole)
             : NULL;
    Py_XDECREF(span);
    Py_XDECREF(whole);
    return repr;
}

/* There is no tp_clear: a cycle through the subject has a mutable link, which can be cut. */
static int match_traverse(Match *match, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(match));
    Py_VISIT(match->anchor);
    Py_VISIT(match->string);
    return 0;
}

static void match_free(Match *match) {
    PyObject_GC_UnTrack(match);
    PyObject *anchor = match->anchor;
    Py_DECREF(match->string);
    if (!slot_fill(&match->pattern->slots[own_slot()].spare, match)) {
        free_husk((PyObject *)match);
    }
    Py_DECREF(anchor);
}

static PyType_Slot slots[] = {
    {Py_tp_doc, "A successful match, with its groups. It is always true."},
    {Py_tp_dealloc, match_free},
    {Py_tp_traverse, match_traverse},
    {Py_tp_repr, match_repr},
    {Py_mp_subscript, match_item},
    {0, NULL}};

const PyType_Spec match_layout = {"posixre.Match", sizeof(Match), sizeof(posixre_span),
                                  Py_TPFLAGS_HAVE_GC, slots};

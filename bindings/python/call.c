/* A call starts with the GIL held, and a short one never lets it go. The core polls once a search
 * has gone on for a while: the first poll releases the GIL, and later ones take it back for a
 * moment, ten times a second, so that Ctrl-C is seen. With a timeout, every poll reads the clock.
 */
#include "call.h"

#include "errors.h"

/* Reading the clock at every poll would slow the fastest scans. */
enum {
    POLLS_PER_CLOCK = 8,
    NANOSECONDS_PER_TENTH = 100000000
};

static bool is_time_to_check(Call *call) {
    struct timespec now;
    if (call->polls++ % POLLS_PER_CLOCK != 0 || !timespec_get(&now, TIME_UTC)) {
        return false;
    }
    long tenths = now.tv_nsec / NANOSECONDS_PER_TENTH;
    bool due =
        call->polls > 1 && (now.tv_sec != call->checked_seconds || tenths != call->checked_tenths);
    call->checked_seconds = now.tv_sec;
    call->checked_tenths = tenths;
    return due;
}

static void hold_gil(Call *call) {
    if (call->released) {
        PyEval_RestoreThread(call->released);
        call->released = NULL;
    }
}

static double steady_seconds(void) {
    struct timespec now = {0};
#ifdef CLOCK_MONOTONIC
    clock_gettime(CLOCK_MONOTONIC, &now);
#else
    (void)timespec_get(&now, TIME_UTC);
#endif
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double call_time_spent(const Call *call) {
    return call->timeout > 0 ? steady_seconds() - call->started : 0;
}

static bool is_in_time(Call *call, double spent) {
    if (spent <= call->timeout) {
        return true;
    }
    hold_gil(call);
    char message[80];
    PyOS_snprintf(message, sizeof message, "the search took longer than its timeout of %g seconds",
                  call->timeout);
    PyErr_SetString(PyExc_TimeoutError, message);
    return false;
}

bool call_carry_on(Call *call, double spent) {
    call->started = call->timeout > 0 ? steady_seconds() - spent : 0;
    return is_in_time(call, spent);
}

static int poll_call(void *context) {
    Call *call = context;
    if (!is_in_time(call, call_time_spent(call))) {
        return 1;
    }
    if (call->released && !is_time_to_check(call)) {
        return 0;
    }
    hold_gil(call);
    if (PyErr_CheckSignals() < 0) {
        return 1;
    }
    call->released = PyEval_SaveThread();
    return 0;
}

void workspace_free(Workspace *workspace) {
    posixre_matcher_free(workspace->matcher);
    posixre_buffer_free(workspace->buffer);
    templates_clear(&workspace->templates);
    Py_XDECREF(workspace->anchor);
    Py_XDECREF(workspace->literal);
    Py_XDECREF(workspace->split);
    PyMem_Free(workspace);
}

static Workspace *workspace_new(const Pattern *pattern) {
    Workspace *workspace =
        PyMem_Calloc(1, sizeof(Workspace) + pattern->span_count * sizeof(posixre_span));
    if (!workspace || posixre_matcher_new(pattern->handle, &workspace->matcher)) {
        PyMem_Free(workspace);
        PyErr_NoMemory();
        return NULL;
    }
    return workspace;
}

/* For a thread whose own slot is empty, as it is at its first call. */
static Workspace *other_workspace(Pattern *pattern) {
    note_sharing((PyObject *)pattern);
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        Workspace *workspace = slot_take(&pattern->slots[slot].idle);
        if (workspace) {
            return workspace;
        }
    }
    return workspace_new(pattern);
}

bool call_begin(Call *call, Pattern *pattern) {
    size_t slot = own_slot();
    Workspace *workspace = slot_take(&pattern->slots[slot].idle);
    workspace = workspace ? workspace : other_workspace(pattern);
    *call = (Call){pattern, workspace, .slot = slot, .timeout = pattern->timeout};
    if (call->timeout > 0) {
        call->started = steady_seconds();
    }
    if (workspace) {
        posixre_matcher_set_poll(workspace->matcher, poll_call, call);
    }
    return workspace != NULL;
}

bool call_check(Call *call, posixre_status status) {
    hold_gil(call);
    if (status > POSIXRE_NOMATCH) {
        raise_status(call->pattern->state, status, call->pattern->source);
    }
    return status <= POSIXRE_NOMATCH;
}

/* Threads that all count references to one pattern would take turns at that count. So each
 * workspace counts those to a tuple of it. That is a cycle, which the pattern's tp_clear cuts. A
 * tuple from another thread is replaced: its count is atomic, and may share a cache line. */
PyObject *call_anchor(const Call *call) {
#ifdef Py_GIL_DISABLED
    Workspace *workspace = call->workspace;
    /* This comes first, since the pattern's owner is in the cache line of its count. */
    if (workspace->anchor && _Py_IsOwnedByCurrentThread(workspace->anchor)) {
        return Py_NewRef(workspace->anchor);
    }
    if (!_Py_IsOwnedByCurrentThread((PyObject *)call->pattern)) {
        Py_XSETREF(workspace->anchor, PyTuple_Pack(1, call->pattern));
        return Py_XNewRef(workspace->anchor);
    }
#endif
    return Py_NewRef(call->pattern);
}

void call_end(Call *call) {
    for (size_t index = 0; index < SLOT_COUNT; index++) {
        Slot *slot = &call->pattern->slots[(call->slot + index) % SLOT_COUNT];
        if (slot_fill(&slot->idle, call->workspace)) {
            return;
        }
    }
    workspace_free(call->workspace);
}

/* What a free-threaded Python needs. With a GIL, all of this is plain code.
 *
 * An iterator or a Match that threads share is used inside a critical section, which Python leaves
 * and re-enters just where it would let go of the GIL. A pattern takes no lock: each thread starts
 * at a slot of its own, in a cache line of its own. */
#ifndef POSIXRE_PYTHON_THREADS_H
#define POSIXRE_PYTHON_THREADS_H

#include <Python.h>
#include <stdbool.h>

enum {
    SLOT_COUNT = 8,
    CACHE_LINE = 64
};

/* In a struct, it keeps what follows apart from what other threads write. */
#ifdef Py_GIL_DISABLED
#define CACHE_LINE_GAP char gap[CACHE_LINE];
#define HAS_GIL false
#else
#define CACHE_LINE_GAP
#define HAS_GIL true
#endif

typedef struct Slot {
    CACHE_LINE_GAP struct Workspace *idle; /* or NULL */
    unsigned demand;                       /* see groups.c */
} Slot;

#ifndef Py_BEGIN_CRITICAL_SECTION
#define Py_BEGIN_CRITICAL_SECTION(object) {
#define Py_END_CRITICAL_SECTION() }
#endif

#ifdef Py_GIL_DISABLED

/* Threads are numbered as they are made, so those of a pool differ here. */
static inline size_t own_slot(void) {
    return (size_t)(PyThreadState_GetUnchecked()->id % SLOT_COUNT);
}

static inline struct Workspace *slot_take(Slot *slot) {
    return _Py_atomic_load_ptr_relaxed(&slot->idle) ? _Py_atomic_exchange_ptr(&slot->idle, NULL)
                                                    : NULL;
}

static inline bool slot_fill(Slot *slot, struct Workspace *workspace) {
    void *nothing = NULL;
    return _Py_atomic_compare_exchange_ptr(&slot->idle, &nothing, workspace);
}

static inline unsigned slot_demand(const Slot *slot) {
    return _Py_atomic_load_uint_relaxed(&slot->demand);
}

static inline void slot_set_demand(Slot *slot, unsigned demand) {
    _Py_atomic_store_uint_relaxed(&slot->demand, demand);
}

#else

static inline size_t own_slot(void) {
    return 0;
}

static inline struct Workspace *slot_take(Slot *slot) {
    struct Workspace *workspace = slot->idle;
    slot->idle = NULL;
    return workspace;
}

static inline bool slot_fill(Slot *slot, struct Workspace *workspace) {
    slot->idle = slot->idle ? slot->idle : workspace;
    return slot->idle == workspace;
}

static inline unsigned slot_demand(const Slot *slot) {
    return slot->demand;
}

static inline void slot_set_demand(Slot *slot, unsigned demand) {
    slot->demand = demand;
}

#endif

#endif

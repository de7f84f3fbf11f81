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
#else
#define CACHE_LINE_GAP
#endif

typedef struct Slot {
    CACHE_LINE_GAP void *idle; /* a Workspace, or NULL */
    void *spare;               /* a Match that has died, but still holds its type; or NULL */
    unsigned demand;           /* see groups.c */
} Slot;

#ifndef Py_BEGIN_CRITICAL_SECTION
#define Py_BEGIN_CRITICAL_SECTION(object) {
#define Py_END_CRITICAL_SECTION() }
#endif

#ifdef Py_GIL_DISABLED

enum {
    OWN_SLOT_COUNT = SLOT_COUNT
};

/* Threads are numbered as they are made, so those of a pool differ here. */
static inline size_t own_slot(void) {
    return (size_t)(PyThreadState_GetUnchecked()->id % SLOT_COUNT);
}

/* From 3.14 the interpreter can stop counting its references to an object that threads share, which
 * only the collector then frees. */
static inline void note_sharing(PyObject *object) {
#if PY_VERSION_HEX >= 0x030E0000
    if (!_Py_IsOwnedByCurrentThread(object)) {
        PyUnstable_Object_EnableDeferredRefcount(object);
    }
#else
    (void)object;
#endif
}

static inline void *slot_take(void **place) {
    return _Py_atomic_load_ptr_relaxed(place) ? _Py_atomic_exchange_ptr(place, NULL) : NULL;
}

static inline bool slot_fill(void **place, void *item) {
    void *nothing = NULL;
    return _Py_atomic_compare_exchange_ptr(place, &nothing, item);
}

static inline unsigned slot_demand(const Slot *slot) {
    return _Py_atomic_load_uint_relaxed(&slot->demand);
}

static inline void slot_set_demand(Slot *slot, unsigned demand) {
    _Py_atomic_store_uint_relaxed(&slot->demand, demand);
}

#else

enum {
    OWN_SLOT_COUNT = 1
};

static inline size_t own_slot(void) {
    return 0;
}

static inline void note_sharing(PyObject *object) {
    (void)object;
}

static inline void *slot_take(void **place) {
    void *item = *place;
    *place = NULL;
    return item;
}

static inline bool slot_fill(void **place, void *item) {
    *place = *place ? *place : item;
    return *place == item;
}

static inline unsigned slot_demand(const Slot *slot) {
    return slot->demand;
}

static inline void slot_set_demand(Slot *slot, unsigned demand) {
    slot->demand = demand;
}

#endif

#endif

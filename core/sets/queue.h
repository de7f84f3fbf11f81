/* A sweep's errands, in a binary heap with the earliest first. */
#ifndef POSIXRE_SETS_QUEUE_H
#define POSIXRE_SETS_QUEUE_H

#include "base/pool.h"

typedef enum ErrandKind {
    ERRAND_FILTER, /* read on */
    ERRAND_WAKE,   /* the unit `index` may start from here to `last` */
    ERRAND_RUN,    /* the runner `index` has no match before here */
    ERRAND_MATCH   /* its next starts here */
} ErrandKind;

typedef struct Errand {
    size_t position, last;
    uint32_t index;
    ErrandKind kind;
} Errand;

typedef ARRAY(Errand) Queue;

/* A match waits for all that may find another at its place. */
static ALWAYS_INLINE bool errand_precedes(Errand left, Errand right) {
    return left.position != right.position ? left.position < right.position
                                           : left.kind < right.kind;
}

/* Field by field, since a wide load of what has just been stored in parts would stall. */
static ALWAYS_INLINE Errand errand_copy(const Errand *errand) {
    return (Errand){errand->position, errand->last, errand->index, errand->kind};
}

/* Returns false if memory runs out. */
static ALWAYS_INLINE bool queue_push(Queue *queue, Pool *pool, Errand errand) {
    if (!ARRAY_RESERVE(pool, *queue, 1)) {
        return false;
    }
    size_t place = queue->count++;
    for (; place > 0 && errand_precedes(errand, queue->items[(place - 1) / 2]);
         place = (place - 1) / 2) {
        queue->items[place] = queue->items[(place - 1) / 2];
    }
    queue->items[place] = errand_copy(&errand);
    return true;
}

/* The queue is not empty. */
static ALWAYS_INLINE Errand queue_pop(Queue *queue) {
    Errand *items = queue->items;
    Errand first = errand_copy(items);
    Errand last = errand_copy(&items[--queue->count]);
    size_t place = 0;
    for (size_t child = 1; child < queue->count; child = 2 * place + 1) {
        child += child + 1 < queue->count && errand_precedes(items[child + 1], items[child]);
        if (!errand_precedes(items[child], last)) {
            break;
        }
        items[place] = items[child];
        place = child;
    }
    items[place] = errand_copy(&last);
    return first;
}

#endif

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
static inline bool errand_precedes(const Errand *left, const Errand *right) {
    return left->position != right->position ? left->position < right->position
                                             : left->kind < right->kind;
}

/* Returns false if memory runs out. */
static inline bool queue_push(Queue *queue, Pool *pool, Errand errand) {
    if (!ARRAY_RESERVE(pool, *queue, 1)) {
        return false;
    }
    size_t place = queue->count++;
    for (; place > 0 && errand_precedes(&errand, &queue->items[(place - 1) / 2]);
         place = (place - 1) / 2) {
        queue->items[place] = queue->items[(place - 1) / 2];
    }
    queue->items[place] = errand;
    return true;
}

/* The queue is not empty. */
static inline Errand queue_pop(Queue *queue) {
    Errand *items = queue->items;
    Errand first = items[0];
    Errand last = items[--queue->count];
    size_t place = 0;
    for (size_t child = 1; child < queue->count; child = 2 * place + 1) {
        child += child + 1 < queue->count && errand_precedes(&items[child + 1], &items[child]);
        if (!errand_precedes(&items[child], &last)) {
            break;
        }
        items[place] = items[child];
        place = child;
    }
    items[place] = last;
    return first;
}

#endif

/* The work that is left in finding a match's groups. */
#ifndef POSIXRE_ENGINES_TASKS_H
#define POSIXRE_ENGINES_TASKS_H

#include "syntax/tree.h"

/* A node that is known to match a span, and is yet to be opened. */
typedef struct Task {
    uint32_t node;
    posixre_span span;
} Task;

/* The tasks that wait hold different groups, so room for one for each group is enough. */
typedef struct Agenda {
    Task *tasks;
    size_t count;
    posixre_span *spans;
    size_t wanted; /* the groups below this number */
} Agenda;

static inline bool holds_wanted_group(const Agenda *agenda, const Node *node) {
    return node->groups.count > 0 && node->groups.start < agenda->wanted;
}

static inline void agenda_add(Agenda *agenda, const Tree *tree, uint32_t node, posixre_span span) {
    if (holds_wanted_group(agenda, &tree->nodes.items[node])) {
        agenda->tasks[agenda->count++] = (Task){node, span};
    }
}

#endif

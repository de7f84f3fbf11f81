#ifndef POSIXRE_SYNTAX_FACTOR_H
#define POSIXRE_SYNTAX_FACTOR_H

#include "syntax/tree.h"

/* A choice of `branches`, with common prefixes factored out where that changes no group. The array
 * is used as scratch space. Nodes are alike if they have the same number in `shapes` or, without
 * those, if they are the same leaf. Returns NO_NODE if memory runs out. */
INTERNAL uint32_t factor_by_shape(Tree *tree, const uint32_t *shapes, uint32_t *branches,
                                  size_t count);

static inline uint32_t factor_choice(Tree *tree, uint32_t *branches, size_t count) {
    return factor_by_shape(tree, NULL, branches, count);
}

#endif

#ifndef POSIXRE_SYNTAX_FACTOR_H
#define POSIXRE_SYNTAX_FACTOR_H

#include "syntax/tree.h"

/* A choice of `branches`, with common prefixes factored out where that changes no group. The array
 * is used as scratch space. Returns NO_NODE if memory runs out. */
INTERNAL uint32_t factor_choice(Tree *tree, uint32_t *branches, size_t count);

#endif

/* A pattern that is only parsed, until a search needs more.
 *
 * Building the engines' tables takes twice as long as parsing, and a short subject is searched on
 * the tree in less time than either. So a deferred pattern keeps its source and its tree, in one
 * block, and the interpreter serves it. When that is unsure, or has cost about what compiling
 * would, the pattern is compiled in place, so that its matchers, iterators and templates carry on.
 */
#ifndef POSIXRE_API_DEFERRED_H
#define POSIXRE_API_DEFERRED_H

#include "base/compiler.h"
#include "posixre.h"

/* The arguments are valid. Returns NULL if the source is to be compiled at once instead, as one
 * with an error or a warning is, or if memory runs out. */
INTERNAL posixre_pattern *pattern_defer(const posixre_text *source, posixre_options options);

#endif

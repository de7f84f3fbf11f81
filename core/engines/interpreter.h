/* Matching straight from the tree, for a pattern that will not repay compiling.
 *
 * From each start it tries every way, the greediest first. If only one gives the longest match, or
 * all that do give the same groups, that is POSIX's answer with no ranking needed.
 *
 * A row of runs such as `(.*)/(.*)` needs only its first way. Of any two, the later end of each run
 * makes a third, so the greediest ends every run, and so every group, as late as any does.
 *
 * It knows only the commonest constructs, and is unsure of all else, and after a bounded effort. */
#ifndef POSIXRE_ENGINES_INTERPRETER_H
#define POSIXRE_ENGINES_INTERPRETER_H

#include "engines/spans.h"
#include "syntax/tree.h"

/* Searches resolved text in UTF-8 or Latin-1, with room in `spans` for every group. `^` holds at
 * `line_start` as well as at 0. Allocates in the tree's pool. Returns ELIMIT if it is unsure, or
 * short of memory. */
INTERNAL posixre_status interpreter_search(const Tree *tree, const posixre_text *text, size_t from,
                                           size_t line_start, posixre_span *spans);

#endif

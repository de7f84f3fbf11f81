/* Matching straight from the tree, for a pattern that will not repay compiling.
 *
 * From each start it tries every way, the greediest first. If only one gives the longest match, or
 * all that do give the same groups, that is POSIX's answer with no ranking needed.
 *
 * A row of runs such as `(.*)/(.*)` needs only its first way, as greedy/prune.c shows.
 *
 * It knows only the commonest constructs, and is unsure of all else, and after a bounded effort. */
#ifndef POSIXRE_ENGINES_INTERPRETER_H
#define POSIXRE_ENGINES_INTERPRETER_H

#include "engines/reader.h"
#include "engines/spans.h"

/* What it keeps of a tree from one search to the next. */
typedef struct Survey {
    const AsciiSet *firsts; /* by node: the units that may begin a match of it */
    Range other_starts;     /* a match that begins beyond ASCII begins with one of these */
    size_t steps_left;      /* for all its searches */
    bool has_forks;
    bool may_keep_a_group; /* from an earlier iteration, where POSIX unsets it */
} Survey;

INTERNAL bool can_interpret(const Tree *tree);

/* `firsts` has room for each node's. */
INTERNAL Survey interpreter_survey(const Tree *tree, AsciiSet *firsts);

/* It reads only the tree of the reader's analysis. */
INTERNAL Outcome interpreter_search(Survey *survey, const Reader *reader, size_t from,
                                    posixre_span *spans, size_t span_count);

#endif

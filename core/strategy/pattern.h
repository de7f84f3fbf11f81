/* A compiled pattern. Nothing in it changes after posixre_compile. */
#ifndef POSIXRE_STRATEGY_PATTERN_H
#define POSIXRE_STRATEGY_PATTERN_H

#include "engines/greedy/program.h"
#include "engines/runs.h"
#include "syntax/grammar.h"

struct Cursor;

/* A set stands in for a pattern with no tree of its own. These then search in a strategy's place.
 */
typedef struct SetOperations {
    posixre_status (*search)(posixre_matcher *matcher, const posixre_text *subject, size_t start,
                             unsigned flags, posixre_span *spans, size_t span_count);
    posixre_status (*search_line)(posixre_matcher *matcher, const posixre_text *line,
                                  uint64_t *reserve);
    posixre_dialect (*matched_dialect)(const posixre_matcher *matcher);
    bool (*find)(struct Cursor *cursor, size_t from, posixre_span *spans, size_t span_count);
    size_t (*memory)(const posixre_pattern *pattern);
} SetOperations;

struct posixre_pattern {
    Pool pool;
    /* What it was compiled from, with every default filled in. The locale is the pattern's own. */
    posixre_text source;
    posixre_options options;

    const SetOperations *set; /* or NULL */
    Warnings warnings;
    Analysis analysis;
    GreedyProgram greedy;
    Run run;
};

#endif

/* A compiled pattern. Nothing in it changes after posixre_compile, unless it is deferred. */
#ifndef POSIXRE_STRATEGY_PATTERN_H
#define POSIXRE_STRATEGY_PATTERN_H

#include "engines/greedy/program.h"
#include "engines/interpreter.h"
#include "engines/runs.h"
#include "engines/words.h"
#include "syntax/grammar.h"

struct Cursor;
struct Search;

/* A set's members, in the order of how much text a match of one can take. */
typedef struct Reaches {
    const uint32_t *members;
    size_t crossing; /* so many can take an LF */
    size_t endless;  /* with those, so many can take any amount of a line */
    size_t count;
    size_t longest; /* of the rest, in characters */
} Reaches;

/* How a set can select the lines of a batch without being asked about each. */
typedef enum BatchUse {
    BATCH_BY_TWIN, /* as any pattern can */
    BATCH_AS_IT_IS,
    BATCH_NEVER
} BatchUse;

/* A set stands in for a pattern with no tree of its own. These then search in a strategy's place.
 */
typedef struct SetOperations {
    posixre_status (*search)(posixre_matcher *matcher, const posixre_text *subject, size_t start,
                             unsigned flags, posixre_span *spans, size_t span_count);
    posixre_status (*search_line)(posixre_matcher *matcher, const posixre_text *line,
                                  uint64_t *reserve);
    posixre_dialect (*matched_dialect)(const posixre_matcher *matcher);
    bool (*find)(struct Cursor *cursor, size_t from, posixre_span *spans, size_t span_count);
    /* Calls `use` with a search of the model's text by one member. Returns false on failure. */
    bool (*lend_member)(posixre_matcher *matcher, uint32_t member, const Reader *model,
                        void (*use)(struct Search *search, void *context), void *context);
    /* A copy with more flags for every member, which `free` ends. */
    posixre_status (*twin)(const posixre_pattern *pattern, unsigned flags, posixre_pattern **twin);
    void (*free)(posixre_pattern *pattern);
    size_t (*memory)(const posixre_pattern *pattern);
} SetOperations;

/* What a pattern has in place of the engines' tables while it is deferred: see api/deferred.c. */
typedef struct Deferral {
    posixre_pattern *pattern;
    posixre_status (*compile)(posixre_pattern *pattern);
    Survey survey;
} Deferral;

struct posixre_pattern {
    Pool pool;
    /* What it was compiled from, with every default filled in. The locale is the pattern's own. */
    posixre_text source;
    posixre_options options;

    const SetOperations *set; /* or NULL */
    const Reaches *reaches;   /* of a set */
    BatchUse batch_use;       /* the same */
    bool repeats_no_letter;   /* known only if it has no greedy program, and ends anchored */
    Deferral *deferral;       /* or NULL */
    Warnings warnings;
    Analysis analysis;
    GreedyProgram greedy;
    Run run;
    WordList *words; /* if it is a list of enough of them */
};

/* For all that reads more of a pattern than its options and its groups. */
static inline posixre_status pattern_make_ready(const posixre_pattern *pattern) {
    const Deferral *deferral = pattern->deferral;
    return deferral ? deferral->compile(deferral->pattern) : POSIXRE_OK;
}

#endif

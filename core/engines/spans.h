/* What an engine answers. Spans are the match, and then its groups. */
#ifndef POSIXRE_ENGINES_SPANS_H
#define POSIXRE_ENGINES_SPANS_H

#include "posixre.h"

/* Of an engine that may leave a case to the others. */
typedef enum Outcome {
    OUTCOME_NO,
    OUTCOME_YES,
    OUTCOME_UNSURE
} Outcome;

/* A call that needs spans of its own allocates them only if they are more than this. */
enum {
    SPANS_ON_STACK = 16
};

static inline void unset_spans(posixre_span *spans, size_t count) {
    for (size_t index = 0; index < count; index++) {
        spans[index] = (posixre_span){POSIXRE_UNSET, POSIXRE_UNSET};
    }
}

/* Unsets the spans that the pattern has no group for, and returns how many are left. */
static inline size_t trim_spans(size_t group_count, posixre_span *spans, size_t count) {
    if (count <= group_count + 1) {
        return count;
    }
    unset_spans(spans + group_count + 1, count - group_count - 1);
    return group_count + 1;
}

#endif

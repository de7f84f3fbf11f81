/* What a set's matcher holds: a matcher for each part and each member that it has needed. They work
 * on its meter, which it lends to them. */
#ifndef POSIXRE_SETS_MATCHERS_H
#define POSIXRE_SETS_MATCHERS_H

#include "sets/set.h"
#include "strategy/search.h"

enum {
    ENDING_SLOTS = 256
};

/* The lowest member that ends in a state of a part's DFA. */
typedef struct Ending {
    uint32_t part, flushes;
    State state;
    Context context;
    uint32_t member;
} Ending;

typedef struct Deputy {
    posixre_matcher *matcher;
    size_t bytes; /* when it was last measured */
} Deputy;

typedef struct SetMatcher {
    SetState state;
    const posixre_set *set;
    posixre_matcher *owner;
    uint32_t matched; /* the member of the last match */
    Findings findings;
    Ending endings[ENDING_SLOTS];
    size_t member_bytes;
    size_t part_count, member_count;
    Deputy deputies[]; /* the parts', and then the members', which own their patterns */
} SetMatcher;

/* These return NULL on failure, which the meter holds. */
INTERNAL SetMatcher *set_matcher_of(posixre_matcher *owner);
/* Each is lent the meter, until release_deputy. Asking for a member may free the others. */
INTERNAL Deputy *deputy_for_part(SetMatcher *matcher, size_t part);
INTERNAL Deputy *deputy_for_member(SetMatcher *matcher, size_t member);

/* Takes the meter back, with the deputy's result. Returns whether that is a match. */
INTERNAL bool release_deputy(SetMatcher *matcher, Deputy *deputy, posixre_status status);

/* The lowest member of a part that matches this span, of which there is one; 0 on failure. */
INTERNAL uint32_t member_matching(SetMatcher *matcher, size_t part, const Search *search,
                                  posixre_span span);

/* Completes a match in spans[0], of a member with no back-reference, as a search by `model` would.
 */
INTERNAL bool report_member(SetMatcher *matcher, uint32_t member, const Reader *model,
                            posixre_span *spans, size_t span_count);

/* Gives a search the same view of the same subject as `model` has. */
static inline void reader_follow(Reader *reader, const Reader *model) {
    reader->start_context = model->start_context;
    reader->end_context = model->end_context;
    reader->line_start = model->line_start;
}

#endif

/* Which starts a search has settled, in a subject that is only what a stream has so far.
 *
 * With minimal repeats nearly every start is open to the DFA, so the stream's survey would read all
 * the text again; with counted runs, its states would be costly. But later text cannot bear on a
 * start whose trial never came to the subject's end. An open start that the prefilter has passed
 * over has yet to pass the cut. So its prefix holds all the rest, and the search has gone back to
 * it from any later candidate. */
#ifndef POSIXRE_STRATEGY_SETTLING_H
#define POSIXRE_STRATEGY_SETTLING_H

#include "strategy/search.h"

/* From here on, a glance may take the subject's end for the text's, and the prefilter has no room.
 */
static inline size_t near_the_end(const Search *search, size_t from) {
    const posixre_text *text = &search->reader.text;
    size_t margin = smaller(text->length, LONGEST_GLANCE + LONGEST_CHARACTER);
    return larger(from, text_boundary(text, text->length - margin));
}

static inline void settling_begin(Search *search, size_t from) {
    search->settled = (posixre_span){from, near_the_end(search, from)};
}

/* Starts are tried in order, so those before the first that reads to the end are settled. */
static ALWAYS_INLINE void note_reading(Search *search, size_t start, size_t reached) {
    if (UNLIKELY(start < search->settled.end) && reached >= search->reader.text.length) {
        search->settled.end = start;
    }
}

/* Notes an attempt in a stream. Returns whether all that follows must wait for this start. */
static NEVER_INLINE bool must_wait(Search *search, size_t start, Outcome outcome, Effort effort) {
    search->is_waiting =
        outcome == OUTCOME_NO && effort.opened != POSIXRE_UNSET && start < search->settled.end;
    note_reading(search, start, effort.reached);
    return search->is_waiting;
}

/* `start` is that of the match, or POSIXRE_UNSET. */
static inline void settling_end(Search *search, size_t start) {
    posixre_span *settled = &search->settled;
    if (start != POSIXRE_UNSET) {
        settled->end = smaller(settled->end, start + 1);
    } else if (search->prefilter && !search->is_waiting) {
        size_t uncut = prefilter_earliest_start(search->prefilter, &search->reader,
                                                near_the_end(search, settled->start),
                                                settled->start, &(size_t){0});
        settled->end = smaller(settled->end, uncut);
    }
}

#endif

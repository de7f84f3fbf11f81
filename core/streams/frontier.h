/* Where the text that has arrived stops being enough to tell what matches.
 *
 * A start is open if some way from it is still under way at the end of that text. One backward scan
 * from there marks them all, and for most patterns dies within a word or a line. Whatever a search
 * finds before the first open start is settled. With minimal repeats or back-references a start may
 * be open and yet settled, as that of a whole `<.*?>` is, so each is then asked about.
 *
 * A long match would be searched again for each small block. So the DFA's state from an unsettled
 * start is kept, and only the new text is read until that state dies or matches. */
#ifndef POSIXRE_STREAMS_FRONTIER_H
#define POSIXRE_STREAMS_FRONTIER_H

#include "strategy/search.h"

#define NO_WITNESS UINT32_MAX

/* The wait for more text at one unsettled start. */
typedef struct Watch {
    uint32_t witness; /* the member that is under way, or 0 for a pattern; or NO_WITNESS */
    size_t read;      /* how far past the start it has been followed; 0 if it has not */
    size_t unclosed;  /* and how far the text is known to lack what a lazy gap there waits for */
    StateKey key;
    Indices threads;
    bool has_matched; /* so the start may be settled, though the state lives on */
    bool is_quick;    /* a search from the start goes by vector, where the DFA would not */
    uint64_t spent;   /* the code units that have been searched again from this start */
} Watch;

/* All zeros but for the pool is one with nothing marked. */
typedef struct Frontier {
    Pool *pool;
    ARRAY(uint64_t) marks; /* bit n is for the start that is n code units from the end */
    Indices open_members;  /* those that have marks */
    size_t unsure_from;    /* every start from here on counts as unsettled */
    size_t next;           /* no start is open from the last question up to here */
    size_t overrun;
    bool may_lag;     /* with no match in question, it may take a settled start for unsettled */
    bool is_surveyed; /* the marks are those of this text */
    Watch watch;
} Frontier;

/* `model` reads the text so far, and `matcher` is the pattern's or the set's. After a failure,
 * which its meter holds, results mean nothing. */

/* Gets ready for questions about the starts from `from` on. */
INTERNAL void frontier_begin(Frontier *frontier, posixre_matcher *matcher, const Reader *model,
                             size_t from);

/* The first unsettled start from `from` to that of the match that the search has just found, or
 * else POSIXRE_UNSET. The text's end is always one, and stands for no match. */
INTERNAL size_t frontier_find(Frontier *frontier, const Search *search, size_t from,
                              posixre_span match);

/* Whether it is worth searching again from the start that was last found unsettled, now that
 * `arrived` more code units are there. */
INTERNAL bool frontier_may_have_moved(Frontier *frontier, posixre_matcher *matcher,
                                      const Reader *model, size_t start, size_t arrived);

#endif

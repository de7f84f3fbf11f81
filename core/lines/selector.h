/* Finding the next line that holds a match, in a batch of whole lines.
 *
 * The quick way is to search the whole batch with the pattern's twin, the same source compiled with
 * LINES, and then to find the line around the match. The plain way is to search each line with the
 * pattern itself. That is taken until enough lines have gone by to repay compiling the twin, and
 * while nearly every line matches, since it needs no match's bounds. It is also taken where it
 * proves far cheaper, as it is for a pattern that can be matched back from a line's end. The
 * matcher keeps the twin, so that many short files are searched as one long one is. */
#ifndef POSIXRE_LINES_SELECTOR_H
#define POSIXRE_LINES_SELECTOR_H

#include "lines/ends.h"
#include "strategy/matcher.h"

typedef struct Selector {
    Pool *pool;
    const posixre_pattern *pattern;
    const LineEnds *ends;

    unsigned twin_flags;
    size_t twin_delay; /* the lines that it takes to repay a twin; SIZE_MAX if none can serve */
    int density;       /* rises with each line that matches, and falls with each that does not */

    uint64_t budget; /* the steps that back-references may still take, by default */

    bool may_escape; /* a stray byte stands for a surrogate, and the pattern has yet to be asked */
    bool escapes;    /* it tells the two apart, so each line is decoded into `escaped` */
    Indices escaped;
    bool needs_twin;
} Selector;

/* Whether the pattern takes a stray byte otherwise than the surrogate that stands for it in a wide
 * text. Few do, and the others can search UTF-8 as it is. */
INTERNAL bool tells_escapes_from_bytes(posixre_matcher *matcher);

INTERNAL void selector_begin(Selector *selector, Pool *pool, const posixre_pattern *pattern,
                             const LineEnds *ends, bool as_saved);

/* Call it once for each batch, before that is searched. */
INTERNAL void selector_admit(Selector *selector, const posixre_text *batch);

/* The first line that holds a match, without its end; or NOMATCH. A line starts at `from`, which is
 * before the batch's end. `matcher` is the pattern's. Fails as posixre_search does. */
INTERNAL posixre_status selector_find(Selector *selector, posixre_matcher *matcher,
                                      const posixre_text *batch, size_t from, posixre_span *line);

#endif

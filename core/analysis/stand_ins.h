/* Characters that stand in for all those of which the locale has not been asked.
 *
 * The parser lists a large set only up to LISTED_LIMIT, and leaves the rest to its predicates. Of
 * a character beyond that, which the pattern does not name, only the predicates' answers matter.
 * `[[:upper:]][[:alpha:]]` allows three combinations of answers: neither, alpha alone, and both.
 * Each combination gets a code point of an empty plane, which joins the sets that such characters
 * belong to. From there on the sets are plain ones, and no engine knows the difference; the reader
 * swaps a character for its stand-in when it first meets it. */
#ifndef POSIXRE_ANALYSIS_STAND_INS_H
#define POSIXRE_ANALYSIS_STAND_INS_H

#include "syntax/tree.h"

enum {
    FIRST_STAND_IN = 0x40000, /* for the combination in which no predicate holds */
    MOST_STAND_INS = 256
};

typedef struct StandIns {
    const posixre_locale *locale;
    Orbits cases;
    const Predicate *predicates;
    uint32_t predicate_count, count;
    bool has_named; /* the pattern names some characters beyond LISTED_LIMIT */
    PredicateMask combinations[];
} StandIns;

/* Completes the sets of a tree that has predicates. Returns POSIXRE_ELIMIT if that would take too
 * many stand-ins or questions, and the sets are better listed in full. The locale and its cases
 * must live as long as the result, which is in the tree's pool. */
INTERNAL posixre_status stand_ins_add(Tree *tree, const posixre_locale *locale, Orbits cases,
                                      const StandIns **result);

INTERNAL uint32_t stand_in_for(const StandIns *stand_ins, uint32_t character);

#endif

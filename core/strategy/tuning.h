/* Switches for the tests, which check every shortcut against the plain path. Not installed. Those
 * that act while compiling are in syntax/grammar.h and api/compile.h. */
#ifndef POSIXRE_STRATEGY_TUNING_H
#define POSIXRE_STRATEGY_TUNING_H

#include <stdbool.h>

#include "base/compiler.h"
#include "posixre.h"

typedef enum Shortcut {
    SHORTCUT_WIDE_VECTORS = 1 << 0, /* AVX2; without it, 16-byte vectors */
    SHORTCUT_VECTORS = 1 << 1,      /* any vector code; without it, portable C */
    SHORTCUT_PREFILTER = 1 << 2,    /* skipping to text that every match holds */
    SHORTCUT_GREEDY = 1 << 3,       /* matching by bounded backtracking */
    SHORTCUT_RUNS = 1 << 4,         /* finding runs of one set a block at a time */
    SHORTCUT_LOOPS = 1 << 5,        /* leaving a self-looping DFA state by a scan */
    SHORTCUT_KNOWN_START = 1 << 6,  /* sparing the reverse scan */
    SHORTCUT_ANCHORS = 1 << 7,      /* searching an anchored pattern from its anchor alone */
    SHORTCUT_GROUP_FACTS = 1 << 8,  /* placing groups, and ending runs, by lengths and characters */
    SHORTCUT_DFA_FIRST = 1 << 9,    /* running the DFA before back-references */
    SHORTCUT_MEMO = 1 << 10,        /* remembering dead ends while backtracking */
    SHORTCUT_LOOKAHEAD = 1 << 11,   /* trying what follows a child before matching it again */
    SHORTCUT_DFA_SCREEN = 1 << 12,  /* answering for a short subject before a search is set up */
    SHORTCUT_EVERY_START = 1 << 13, /* trying greedily each start that a candidate allows */
    SHORTCUT_DICTIONARY = 1 << 14,  /* for lists of words, and to filter the members of a set */
    SHORTCUT_WIDEST_VECTORS = 1 << 15, /* AVX-512 */
    SHORTCUT_PREFILTER_SCREEN = 1 << 16,
    SHORTCUT_GREEDY_SCREEN = 1 << 17,
    SHORTCUT_SCREENED_BOUNDS = 1 << 18,
    SHORTCUT_LENGTH = 1 << 19,
    SHORTCUT_BACKWARD = 1 << 20,
    SHORTCUT_TEXT = 1 << 21,
    SHORTCUT_SHORTEST = 1 << 22,
    SHORTCUT_ONE_PASS = 1 << 23,
    SHORTCUT_GLANCES = 1 << 24,
    SHORTCUT_REFUSING = 1 << 25,
    SHORTCUT_ALL = (1 << 26) - 1
} Shortcut;

/* Zero is the default of every field. */
typedef struct Tuning {
    unsigned disabled;  /* of Shortcut */
    size_t cache_bytes; /* for each DFA cache; 1 flushes at almost every new state */
    uint64_t reserve;   /* the base of the default budget, which a set's members share */
    unsigned tactic;    /* the only Tactic for a set, plus one */
    bool eager;         /* use shortcuts from the first search, even those that look unprofitable */
    bool always_live;   /* find successive matches through live states from the first one */
} Tuning;

static inline bool allows(const Tuning *tuning, Shortcut shortcut) {
    return !(tuning->disabled & shortcut);
}

/* Call it before the matcher's first search. */
INTERNAL void matcher_tune(posixre_matcher *matcher, const Tuning *tuning);

#endif

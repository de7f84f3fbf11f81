/* Switches for the tests, which check every shortcut against the plain path, and for the benchmark
 * that weighs each. Not installed. Those that act while compiling are in syntax/grammar.h and
 * api/compile.h. */
#ifndef POSIXRE_STRATEGY_TUNING_H
#define POSIXRE_STRATEGY_TUNING_H

#include <stdbool.h>

#include "base/compiler.h"
#include "posixre.h"

typedef enum Shortcut {
    SHORTCUT_VECTORS = 1 << 0,          /* any vector code; without it, portable C */
    SHORTCUT_WIDE_VECTORS = 1 << 1,     /* more than 16 bytes */
    SHORTCUT_WIDEST_VECTORS = 1 << 2,   /* more than 32 */
    SHORTCUT_PREFILTER = 1 << 3,        /* skipping to text that every match holds */
    SHORTCUT_ANCHORS = 1 << 4,          /* searching from an anchor alone, at either end */
    SHORTCUT_LENGTH = 1 << 5,           /* refusing a subject that is too short */
    SHORTCUT_DICTIONARY = 1 << 6,       /* for lists of words, and to filter the members of a set */
    SHORTCUT_RUNS = 1 << 7,             /* finding runs of one set a block at a time */
    SHORTCUT_LOOPS = 1 << 8,            /* leaving a self-looping DFA state by a scan */
    SHORTCUT_KNOWN_START = 1 << 9,      /* sparing the reverse scan */
    SHORTCUT_SHORTEST = 1 << 10,        /* taking the DFA's first end for a lone minimal repeat */
    SHORTCUT_GLANCE_AT_LINE = 1 << 11,  /* the DFA's screen */
    SHORTCUT_GLANCE_AHEAD = 1 << 12,    /* for the next of successive matches */
    SHORTCUT_GLANCE_AT_START = 1 << 13, /* to refuse a candidate */
    SHORTCUT_PREFILTER_SCREEN = 1 << 14,
    SHORTCUT_GREEDY_SCREEN = 1 << 15,
    SHORTCUT_GREEDY = 1 << 16,      /* matching by bounded backtracking */
    SHORTCUT_ONE_PASS = 1 << 17,    /* a lean loop of the prefilter and that engine */
    SHORTCUT_EVERY_START = 1 << 18, /* trying greedily each start that a candidate allows */
    SHORTCUT_GROUP_FACTS = 1 << 19, /* placing groups, and ending runs, by lengths and characters */
    SHORTCUT_DFA_FIRST = 1 << 20,   /* running the DFA before back-references */
    SHORTCUT_MEMO = 1 << 21,        /* remembering dead ends while backtracking */
    SHORTCUT_LOOKAHEAD = 1 << 22,   /* trying what follows a child before matching it again */
    SHORTCUT_LAZY_GAPS = 1 << 23,   /* skipping by vector to the text after `.*?` */
    SHORTCUT_WARY_PLAN = 1 << 24,   /* planning again a prefilter that stops on many lines */
    SHORTCUT_LINE_TAILS = 1 << 25,  /* reading only those for words that must end a line */
    SHORTCUT_FLANKS = 1 << 26,      /* and stencils: see sets/flanks.h */
    SHORTCUT_LANES = 1 << 27,      /* reading a long text at several places for a union's members */
    SHORTCUT_LONE_UNION = 1 << 28, /* asking a set's one part with no query */
    SHORTCUT_GUESSES = 1 << 29,    /* at the lengths of the greedy engine's runs */
    SHORTCUT_ALL = (1 << 30) - 1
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

/* Choosing what to scan for.
 *
 * A cut is a place in the pattern that every match passes, such as the `@` of `[a-z]+@[a-z.]+`. The
 * few strings that can follow a cut make a fingerprint, which vectors find fast. The scanner is the
 * cut and fingerprint that should stop least often, judging by a sample of the subject.
 *
 * A candidate does not say where a match starts, but it gives a bound. No match passes the cut
 * before the first candidate; so one that starts earlier has, up to there, only characters that the
 * part before the cut can hold. Going back over those reaches or passes the leftmost start. */
#ifndef POSIXRE_MATCH_SCANNER_H
#define POSIXRE_MATCH_SCANNER_H

#include "automata/nfa.h"
#include "scan/kernels.h"

/* What a match can have before the cut. */
typedef struct Prefix {
    ClassMask holds;
    uint32_t shortest, longest;
} Prefix;

typedef struct Scanner {
    Fingerprint fingerprint;
    uint32_t cut;
    Prefix prefix;
} Scanner;

/* Plans for the encoding of `sample`. Returns NULL if no scanner would beat the DFA or, with
 * `at_any_cost`, if there is none. Also if memory runs out, since a search can do without. */
INTERNAL Scanner *scanner_plan(Pool *pool, const Nfa *nfa, const CodeSet *code_set,
                               const posixre_text *sample, bool at_any_cost);

#endif

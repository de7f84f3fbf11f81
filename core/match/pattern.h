/* A compiled pattern: the output of every stage. Nothing in it changes after posixre_compile. */
#ifndef POSIXRE_MATCH_PATTERN_H
#define POSIXRE_MATCH_PATTERN_H

#include "automata/nfa.h"
#include "match/chain.h"
#include "match/facts.h"
#include "syntax/parse.h"

struct posixre_pattern {
    Pool pool;
    CodeSet code_set;
    Orbits cases; /* for back-references that ignore case; otherwise empty */
    uint64_t step_limit;
    Warnings warnings;
    Tree tree;
    Alphabet alphabet;
    Nfa nfa;
    Facts facts;
    Chain chain;
};

#endif

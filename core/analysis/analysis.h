/* All that is known of a pattern before it meets a subject. Every engine reads it, and none changes
 * it. */
#ifndef POSIXRE_ANALYSIS_ANALYSIS_H
#define POSIXRE_ANALYSIS_ANALYSIS_H

#include "analysis/facts.h"
#include "analysis/nfa.h"

typedef struct Analysis {
    CodeSet code_set;
    Orbits cases; /* for back-references that ignore case; otherwise empty */
    Tree tree;
    Alphabet alphabet;
    Nfa nfa;
    Facts facts;
} Analysis;

static inline const Node *root_node(const Analysis *analysis) {
    return &analysis->tree.nodes.items[analysis->tree.root];
}

static inline const NodeFacts *root_facts(const Analysis *analysis) {
    return &analysis->facts.nodes[analysis->tree.root];
}

#endif

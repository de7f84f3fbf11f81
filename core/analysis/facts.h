/* What can be told about each node from the pattern alone. */
#ifndef POSIXRE_ANALYSIS_FACTS_H
#define POSIXRE_ANALYSIS_FACTS_H

#include "analysis/alphabet.h"

typedef struct NodeFacts {
    ClassMask first; /* what a match can begin with */
    ClassMask holds; /* what it can have anywhere */
    ClassMask later; /* what it can have after its first character */
    ClassMask early; /* and before its last */
    /* Every match of it begins where the search does, or ends where the text or its last line
     * does. */
    bool starts_anchored, ends_anchored;
    bool starts_line; /* every match of it begins where one of several lines does */
} NodeFacts;

/* About the children that follow one child of a sequence, taken together. */
typedef struct Rest {
    uint32_t length; /* in characters, or UNBOUNDED if it varies */
    bool disjoint;   /* they cannot begin with any character that the child can hold */
    bool covered;    /* the child can hold every character that they can */
} Rest;

typedef struct Facts {
    NodeFacts *nodes;
    Rest *rests; /* beside Tree.children, for the sequences that hold groups */
} Facts;

/* Allocates in the tree's pool. */
INTERNAL bool facts_gather(Facts *facts, const Tree *tree, const Alphabet *alphabet);

#endif

/* Thompson's automaton, laid out as a program in which each node of the tree is one stretch.
 *
 *     a|bc    0 fork +3   1 a   2 jump +3   3 b   4 c
 *     a*      0 fork +3   1 a   2 fork -1
 *
 * A stretch is entered at its first instruction and left by reaching its end, so any node can be
 * run alone, forward or backward. Jumps are relative, so a bound expands by copying. There are no
 * instructions for groups: engines/dissect.c finds them afterwards. */
#ifndef POSIXRE_ANALYSIS_NFA_H
#define POSIXRE_ANALYSIS_NFA_H

#include "analysis/alphabet.h"

typedef enum Operation {
    OP_READ,   /* one character of the set `argument` */
    OP_ASSERT, /* the Assertion `argument` */
    OP_FORK,   /* go on, and also `argument` instructions away */
    OP_JUMP    /* go `argument` instructions away, modulo 2^32 */
} Operation;

typedef struct Instruction {
    Operation operation;
    uint32_t argument;
} Instruction;

/* A stretch of the program. */
typedef struct Scope {
    uint32_t start, end;
} Scope;

typedef struct Nfa {
    const Tree *tree;
    const Alphabet *alphabet;
    Instruction *program;
    uint32_t length;
    uint32_t *sizes;     /* by node */
    uint32_t *addresses; /* by node; of the first copy, and not kept for the shared set leaves */
    /* The forks and jumps that lead to address a: jumps[first_jump[a]] to before first_jump[a+1].
     */
    uint32_t *first_jump, *jumps;
} Nfa;

/* Works out `sizes` and `length`, without expanding anything. Both allocate in the tree's pool. */
INTERNAL bool nfa_measure(Nfa *nfa, const Tree *tree, const Alphabet *alphabet);
INTERNAL bool nfa_build(Nfa *nfa);

static inline Scope nfa_whole(const Nfa *nfa) {
    return (Scope){0, nfa->length};
}

static inline Scope nfa_scope(const Nfa *nfa, uint32_t node) {
    return (Scope){nfa->addresses[node], nfa->addresses[node] + nfa->sizes[node]};
}

/* The copy of the body that serves a repeat's iteration number `index`, from 0. */
INTERNAL Scope nfa_iteration(const Nfa *nfa, uint32_t repeat, size_t index);

#endif

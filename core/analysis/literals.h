/* Strings of which every match of a pattern holds one: ` smartd[` for `^.{15} [^ ]+
 * smartd\[[0-9]+]`, and `foo` and `bar` for `x*(foo|bar)`. They are exact but for case. */
#ifndef POSIXRE_ANALYSIS_LITERALS_H
#define POSIXRE_ANALYSIS_LITERALS_H

#include "syntax/tree.h"

enum {
    LONGEST_WHOLE_LITERAL = 64
};

typedef struct Literal {
    Slice characters; /* of Literals.characters */
    uint32_t owner;
} Literal;

/* Those of any number of patterns. */
typedef struct Literals {
    Pool *pool;
    Indices characters;
    ARRAY(Literal) list;
    bool caseless; /* some character stands for its other cases too */
} Literals;

typedef enum Requirement {
    REQUIRES_NOTHING, /* none could be found */
    REQUIRES_A_LITERAL,
    IS_ITS_LITERAL,    /* it matches its one string and nothing else, but for case */
    IS_ITS_WORD,       /* the same, where no word character is next to it */
    REQUIREMENT_FAILED /* memory ran out */
} Requirement;

/* Adds those of one tree. `cases` are the locale's if the pattern ignores case, and else empty. */
INTERNAL Requirement literals_add(Literals *literals, const Tree *tree, Orbits cases,
                                  uint32_t owner);

#endif

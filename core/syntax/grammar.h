/* One recursive-descent parser for BRE and ERE, in every dialect. */
#ifndef POSIXRE_SYNTAX_GRAMMAR_H
#define POSIXRE_SYNTAX_GRAMMAR_H

#include "syntax/tree.h"

enum {
    DEEPEST_NESTING = 250,
    DEFAULT_SIZE_LIMIT = 1 << 21,
    LARGEST_SIZE_LIMIT = 1 << 29
};

/* Private flags, for the tests. All but the last turn off a shortcut that acts while compiling. */
enum {
    WITHOUT_TRIE = 1 << 24,
    WITHOUT_BRACKET_REUSE = 1 << 25,
    WITHOUT_LOOP_RUNS = 1 << 26,
    WITHOUT_SHARED_RUNS = 1 << 27,
    WITHOUT_LONE_ITERATIONS = 1 << 28,
    WITH_ANY_REFERENCE = 1 << 29 /* even one that `groups_outlast_iterations` refuses */
};

enum {
    LINE_FLAGS = POSIXRE_NEWLINE | POSIXRE_CRLF | POSIXRE_LINES,
    EXTENSION_FLAGS = POSIXRE_MULTILINE | POSIXRE_DOTALL | POSIXRE_VERBOSE | POSIXRE_ASCII
};

typedef ARRAY(posixre_diagnostic) Warnings;

/* Where in the source a character, list, anchor, reference or group begins. */
typedef struct Atom {
    size_t position;
    uint32_t node;
} Atom;

typedef ARRAY(Atom) Atoms;

/* What a parse fills in. At first the tree has only its pool, which the others use too. */
typedef struct Reading {
    Tree *tree;
    Warnings *warnings;
    /* If given, it gets the atoms in the order of the source, and the tree stays as written. */
    Atoms *atoms;
    /* List large sets only up to LISTED_LIMIT, and leave predicates in the tree for the rest. */
    bool lazy;
} Reading;

/* The options are valid, and have a locale and a size limit. */
INTERNAL posixre_status parse(const posixre_text *source, const posixre_options *options,
                              Reading reading, posixre_diagnostic *error);

INTERNAL posixre_status diagnose_too_large(posixre_diagnostic *error, size_t position,
                                           size_t size_limit);

#endif

/* The plain matcher that judges the engines. It follows the definition of a POSIX match word for
 * word, is slow, and shares nothing with the core: not even the parser, since it is given a tree.
 *
 * Its characters are a few symbols, chosen to cover every width, case and kind of context. */
#ifndef TESTS_REFERENCE_H
#define TESTS_REFERENCE_H

#include <stdbool.h>

#include "posixre.h"

enum {
    LONGEST_SUBJECT = 191,
    MOST_TERMS = 192,
    MOST_GROUPS = 24,
    LARGEST_COUNT = 5,
    ENDLESS = 99
};

typedef struct Symbol {
    uint32_t code;
    char letter; /* the same for all cases of one letter; 0 for what is no letter */
    bool stray;  /* a byte that is not UTF-8 */
} Symbol;

enum {
    SYMBOL_A,
    SYMBOL_B,
    SYMBOL_DASH,
    SYMBOL_LF,
    SYMBOL_CR,
    SYMBOL_COUNT = 19
};
extern const Symbol symbols[SYMBOL_COUNT];

typedef enum TermKind {
    TERM_LIST,      /* `value` has a bit for each symbol; `negated` with none is `.` */
    TERM_ASSERTION, /* `value` is one of ^ $ < > b B ` ' */
    TERM_REFERENCE,
    TERM_EMPTY,
    TERM_GROUP, /* with `value` 0, it does not capture */
    TERM_REPEAT,
    TERM_THEN, /* `left` is never one itself: concatenation nests to the right */
    TERM_OR
} TermKind;

typedef struct Term {
    TermKind kind;
    uint32_t value;
    bool negated, minimal;
    int minimum, maximum;
    int left, right; /* of Expression.terms */
} Term;

typedef struct Expression {
    Term terms[MOST_TERMS];
    int count, root, groups;
    unsigned flags; /* ICASE, NEWLINE, CRLF, LINES, WORD and WHOLE_LINE */
    bool in_python; /* in that dialect, with DOTALL unless lines matter */
} Expression;

typedef struct Subject {
    uint8_t symbols[LONGEST_SUBJECT];
    int length;
    int start;
    unsigned flags; /* NOTBOL, NOTEOL and BOL_AT_START */
} Subject;

/* In symbols; -1 where unset. */
typedef struct Groups {
    int start[MOST_GROUPS + 1], end[MOST_GROUPS + 1];
} Groups;

typedef enum Verdict {
    VERDICT_NONE,
    VERDICT_MATCH,
    VERDICT_GAVE_UP /* back-references made it too slow */
} Verdict;

/* Chooses what the next calls are about. Both must stay unchanged until then. */
void reference_prepare(const Expression *expression, const Subject *subject);

/* The best match that starts from `first` to `last` and, with `whole`, ends with the subject. */
Verdict reference_search(int first, int last, bool whole, Groups *groups);

#endif

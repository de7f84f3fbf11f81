/* Assertions, and the little that they need to know of the text on each side of a position. */
#ifndef POSIXRE_SYNTAX_ASSERTION_H
#define POSIXRE_SYNTAX_ASSERTION_H

#include <stdbool.h>

typedef enum Assertion {
    ASSERT_LINE_START,
    ASSERT_LINE_END,
    ASSERT_TEXT_START,
    ASSERT_TEXT_END,
    /* These are for the python dialect. The first is `^` where other anchors hold at every line. */
    ASSERT_FIRST_LINE_START,
    ASSERT_LAST_LINE_END, /* at the end of the text, or before an LF that ends it */
    ASSERT_WORD_START,
    ASSERT_WORD_END,
    ASSERT_WORD_EDGE,
    ASSERT_NO_WORD_EDGE,
    /* These have no spelling: the options LINES and WORD put them around a pattern. */
    ASSERT_IN_A_LINE,
    ASSERT_NO_WORD_BEFORE,
    ASSERT_NO_WORD_AFTER,
    /* This plus n ends member n in the union of a set. It always holds. */
    ASSERT_MEMBER
} Assertion;

/* What lies on one side of a position. A pattern uses only the bits that it can tell apart. */
typedef unsigned Context;

enum {
    CONTEXT_EDGE = 1 << 0, /* nothing: the text ends here or, with LINES, the line does */
    CONTEXT_LINE = 1 << 1, /* something that ends a line */
    CONTEXT_WORD = 1 << 2,
    CONTEXT_CR = 1 << 3,
    CONTEXT_LF = 1 << 4,
    CONTEXT_FINAL_LF = CONTEXT_LF, /* no pattern reads both: see Tree.reads_final_lf */
    CONTEXT_OUTER_LINE = CONTEXT_EDGE | CONTEXT_LINE,
    EVERY_CONTEXT = (1 << 5) - 1
};

static inline bool assertion_holds(Assertion assertion, Context before, Context after) {
    bool inside_crlf = (before & CONTEXT_CR) && (after & CONTEXT_LF);
    switch (assertion) {
    case ASSERT_LINE_START:
        return (before & CONTEXT_LINE) && !inside_crlf;
    case ASSERT_LINE_END:
        return (after & CONTEXT_LINE) && !inside_crlf;
    case ASSERT_TEXT_START:
        return before & CONTEXT_EDGE;
    case ASSERT_TEXT_END:
        return after & CONTEXT_EDGE;
    case ASSERT_FIRST_LINE_START:
        return (before & CONTEXT_OUTER_LINE) == CONTEXT_OUTER_LINE;
    case ASSERT_LAST_LINE_END:
        return (after & CONTEXT_OUTER_LINE) == CONTEXT_OUTER_LINE || after & CONTEXT_FINAL_LF;
    case ASSERT_WORD_START:
        return ~before & after & CONTEXT_WORD;
    case ASSERT_WORD_END:
        return before & ~after & CONTEXT_WORD;
    case ASSERT_WORD_EDGE:
        return (before ^ after) & CONTEXT_WORD;
    case ASSERT_NO_WORD_EDGE:
        return !((before ^ after) & CONTEXT_WORD);
    case ASSERT_IN_A_LINE:
        return !inside_crlf &&
               !(before & after & CONTEXT_EDGE && !(after & (CONTEXT_CR | CONTEXT_LF)));
    case ASSERT_NO_WORD_BEFORE:
        return !(before & CONTEXT_WORD);
    case ASSERT_NO_WORD_AFTER:
        return !(after & CONTEXT_WORD);
    default:
        return true;
    }
}

#endif

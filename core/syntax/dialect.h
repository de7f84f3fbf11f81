/* Every rule on which the dialects differ. The parser reads these, and never a dialect's name. */
#ifndef POSIXRE_SYNTAX_DIALECT_H
#define POSIXRE_SYNTAX_DIALECT_H

#include <stdbool.h>

#include "base/compiler.h"
#include "posixre.h"

typedef struct Dialect {
    const char *name;
    uint32_t largest_bound;
    bool empty_branches;      /* `a|` and the empty pattern match the empty string */
    bool stacked_repeats;     /* `a+?` is `(a+)?` */
    bool loose_bounds;        /* every ERE `{` opens a bound, and `{,n}` is `{0,n}` */
    bool repeated_anchors;    /* `$*` repeats the anchor */
    bool gnu_escapes;         /* \w \W \s \S \b \B \< \> \` \' */
    bool basic_operators;     /* BRE \| \+ \? */
    bool extended_references; /* ERE \1 */
    bool word_brackets;       /* [[:<:]] and [[:>:]] */
    bool group_anchors;       /* `^` and `$` are anchors at the edges of a BRE group */
    bool dot_takes_nul;
    bool portable_only; /* whatever POSIX leaves undefined or unspecified is refused */
} Dialect;

/* NULL if there is no such dialect. */
INTERNAL const Dialect *dialect_rules(posixre_dialect dialect);

#endif

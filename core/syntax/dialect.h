/* Every rule on which the dialects differ. The parser reads these, and never a dialect's name. */
#ifndef POSIXRE_SYNTAX_DIALECT_H
#define POSIXRE_SYNTAX_DIALECT_H

#include <stdbool.h>

#include "base/compiler.h"
#include "posixre.h"

/* What to make of a repeat that has nothing before it. A BRE's `*` is ordinary in every dialect. */
typedef enum StrayRepeats {
    STRAY_REPEATS_REFUSED,
    STRAY_REPEATS_IGNORED, /* in an ERE; in a BRE they are ordinary */
    STRAY_REPEATS_ORDINARY
} StrayRepeats;

/* Which `{` opens a bound in an ERE. Any other is ordinary. */
typedef enum Braces {
    BRACES_BEFORE_DIGITS,
    BRACES_ALL,
    BRACES_AROUND_COUNTS, /* one with only digits and a comma before its `}` */
    BRACES_WELL_FORMED
} Braces;

/* What a byte that is no character of the locale means as an end of a range. */
typedef enum StrayEnds {
    STRAY_ENDS_SORT_LAST,
    STRAY_ENDS_ARE_LATIN1,
    STRAY_ENDS_REFUSED
} StrayEnds;

/* What a range goes by in a system locale. */
typedef enum RangeOrder {
    RANGES_COLLATED, /* in en_US, [a-z] holds B */
    RANGES_AS_GLIBC, /* the order of the locale's source, where the small letters stand together */
    RANGES_BY_CODE
} RangeOrder;

/* To ignore case, one of a tool's parsers turns both pattern and text into one case. */
typedef enum OneCase {
    ONE_CASE_NONE,
    ONE_CASE_CAPITALS,
    ONE_CASE_SMALL_IN_BYTES /* and capitals in UTF-8 */
} OneCase;

typedef struct Dialect {
    const char *name;
    const char *codes; /* what may follow a backslash to spell a character; see codes.c */
    OneCase one_case;
    bool extended_only;
    bool portable_only; /* whatever POSIX leaves undefined or unspecified is refused */
    /* The tool reads a pattern with two parsers, and what they read differently is refused. */
    bool two_parsers;

    /* Branches and groups. */
    bool empty_branches;      /* `a|` matches the empty string */
    bool empty_pattern;       /* and so does the empty pattern */
    bool pattern_lines;       /* each line of the source is a pattern, and any of them may match */
    bool paired_parentheses;  /* an ERE `)` needs a `(` */
    bool group_anchors;       /* `^` and `$` are anchors at the edges of a BRE group */
    bool basic_operators;     /* BRE \| \+ \? */
    bool extended_references; /* ERE \1 */
    bool extensions;          /* the (?...) forms, and the options that they can set */
    /* A tool keeps a group from an earlier iteration, so a reference that might read one is
     * refused.
     */
    bool groups_outlast_iterations;

    /* Repeats. */
    uint32_t largest_bound;
    Braces braces;
    StrayRepeats stray_repeats;
    bool loose_bounds;          /* `{,n}` is `{0,n}` */
    bool minimal_repeats;       /* ERE `a+?` takes as little as it can */
    bool stacked_repeats;       /* `a+?` is `(a+)?`; in a BRE only \+ and \? stack */
    bool stacked_basic_repeats; /* in a BRE the others do too */
    bool repeated_anchors;      /* `$*` repeats the anchor */
    bool no_reference_loops;    /* `(a*)(\1\1)*` is refused */

    /* Characters and escapes. */
    bool gnu_escapes;    /* \w \W \s \S \b \B \< \> \` \' */
    bool python_escapes; /* in lists too; see python_escape.c */
    bool python_lines;   /* `.` skips LF, and `$` also holds before a final one */
    bool y_for_word_edge;
    bool dot_takes_nul;
    bool no_stray_wildcards; /* a byte that is not valid UTF-8 is matched only by itself */

    /* Lists. */
    StrayEnds stray_ends;
    RangeOrder range_order;
    bool word_brackets;    /* [[:<:]] and [[:>:]] */
    bool character_names;  /* [[.hyphen.]] */
    bool quoting_in_lists; /* [\]] */
    bool classes_only;     /* a [ that begins no [:name:] is ordinary, as is a - after a range */
    bool triple_hyphens;   /* --- is one hyphen, and no range */
    bool no_bare_classes;  /* [:alpha:] is refused */
    bool no_unplaced_ends; /* in C.UTF-8, a range cannot reach beyond ASCII, even by code */

    bool empty_never_splits;
} Dialect;

/* The gnu dialect with none of its improvements on glibc, for <posixre/glibc/regex.h> alone. */
#define GLIBC_DIALECT ((posixre_dialect)0x7F)

/* The dialect is that one, or has a name. */
INTERNAL const Dialect *dialect_rules(posixre_dialect dialect);

#endif

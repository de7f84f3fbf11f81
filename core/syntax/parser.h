/* The parser's state, and what its parts share: grammar.c calls on bound.c,
 * bracket.c and escape.c.
 *
 * A function that returns a node gives NO_NODE on failure. The first failure's status is kept; if
 * there is none, memory ran out. */
#ifndef POSIXRE_SYNTAX_PARSER_H
#define POSIXRE_SYNTAX_PARSER_H

#include "syntax/dialect.h"
#include "syntax/grammar.h"
#include "text/locale.h"

/* A group that a back-reference can name. */
typedef struct Referent {
    uint32_t node;
    Slice contents;      /* of Tree.children: the lists of all the nodes inside it */
    uint32_t characters; /* a leaf for all that it can match; NO_NODE until that is needed */
} Referent;

/* A bracket expression that took some work, such as [[:alpha:]], and may well be written again. */
typedef struct Remembered {
    posixre_span source;
    uint32_t leaf;
} Remembered;

/* A range or an equivalence class that the locale has been asked for. */
typedef struct Lookup {
    Element first, last;
    bool in_order;
    SetBuilder members;
    Elements strings;
} Lookup;

enum {
    REMEMBERED_BRACKETS = 16
};

typedef struct Parser {
    posixre_text source;
    size_t position;
    unsigned flags;
    bool extended;
    bool trial;
    const Dialect *dialect;
    const posixre_locale *locale;
    Orbits cases; /* empty unless case is ignored */

    Tree *tree;
    size_t size, size_limit;
    unsigned depth;
    unsigned closed; /* bit n is set if a back-reference here may name group n */
    Referent referents[MOST_REFERENCED + 1];
    uint32_t ascii_leaves[ASCII_LIMIT]; /* each character's leaf plus one, once it is made */

    Remembered brackets[REMEMBERED_BRACKETS];
    size_t bracket_count;
    ARRAY(Lookup) lookups;
    uint64_t set_work; /* spent on making sets, in about the time that it takes to copy a range */

    Pool scratch;
    Indices pending; /* a stack of the nodes that wait for their parent */
    SetBuilder set;  /* the set being made; empty between atoms */

    posixre_status status;
    posixre_diagnostic *error;
    Warnings *warnings;
    Atoms *atoms; /* or NULL */
} Parser;

/* Returns NO_NODE. */
INTERNAL uint32_t parser_fail(Parser *parser, posixre_status status, size_t position,
                              const char *format, ...) PRINTF_LIKE(4, 5);
INTERNAL void parser_warn(Parser *parser, size_t position, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Adds to `set_work`, and fails if that is over its limit. Returns whether to go on. */
INTERNAL bool parser_spend(Parser *parser, size_t work);

/* Makes a leaf of `parser->set`, which is left empty. */
INTERNAL uint32_t parser_take_set(Parser *parser);
/* The same for a list: case is folded first, and a negated one also leaves out line ends. */
INTERNAL uint32_t parser_take_list(Parser *parser, bool negated);
INTERNAL uint32_t parser_literal(Parser *parser, uint32_t character);
INTERNAL uint32_t parser_assertion(Parser *parser, Assertion assertion);
INTERNAL void parser_add_word_characters(Parser *parser);

/* Adds a range to the set or, if `last` is NULL, the equivalents of `first`; those of several
 * characters go to `strings`. Returns false if the range's ends are not in order. */
INTERNAL bool parser_add_collated(Parser *parser, const Element *first, const Element *last,
                                  Elements *strings);

/* Each starts at the construct's first character, and leaves the position after its last. */
INTERNAL bool parse_bound(Parser *parser, uint32_t *minimum, uint32_t *maximum);
INTERNAL uint32_t parse_bracket(Parser *parser);
INTERNAL uint32_t parse_escape(Parser *parser);

/* The character with this name in POSIX's portable set, or END_OF_TEXT. */
INTERNAL uint32_t portable_character(const char *name);

/* The code unit `offset` ahead, for comparing with ASCII; END_OF_TEXT past the end. */
static inline uint32_t peek(const Parser *parser, size_t offset) {
    return text_peek(&parser->source, parser->position + offset);
}

static inline uint32_t take_character(Parser *parser) {
    return code_set_read(&parser->locale->code_set, &parser->source, &parser->position);
}

/* What stands for a character in a message. */
static inline char shown_as(uint32_t character) {
    return (char)(character > 0 && character < ASCII_LIMIT ? character : '?');
}

static inline bool sees(const Parser *parser, const char *ascii) {
    for (size_t offset = 0; ascii[offset]; offset++) {
        if (peek(parser, offset) != (unsigned char)ascii[offset]) {
            return false;
        }
    }
    return true;
}

#endif

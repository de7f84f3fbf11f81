/* The parser's state, and what its parts share: codes.c prepares the source, grammar.c calls on
 * a file for each kind of construct, and pitfalls.c warns.
 *
 * A function that returns a node gives NO_NODE on failure. The first failure's status is kept; if
 * there is none, memory ran out. */
#ifndef POSIXRE_SYNTAX_PARSER_H
#define POSIXRE_SYNTAX_PARSER_H

#include "base/status.h"
#include "syntax/dialect.h"
#include "syntax/grammar.h"

/* A group that a back-reference can name. */
typedef struct Referent {
    uint32_t node;
    Slice contents;      /* of Tree.children: the lists of all the nodes inside it */
    size_t named_at;     /* where the source refers to it, if it does */
    uint32_t characters; /* a leaf for all that it can match; NO_NODE until that is needed */
} Referent;

/* A bracket expression that took some work, such as [[:alpha:]], and may well be written again. */
typedef struct Remembered {
    posixre_span source;
    uint32_t leaf;
} Remembered;

/* A predicate that the locale has been asked for. */
typedef struct Lookup {
    Predicate predicate;
    bool wanted; /* it is a part of the set being made */
    SetBuilder members;
    Elements strings;
} Lookup;

/* Where a character of the source came from, if codes were replaced in it. */
typedef struct Origin {
    size_t position;
    bool unread_code; /* it was a code, and has not been taken as an ordinary character */
} Origin;

/* An operator, in its ERE spelling, or 0 where there is none. */
typedef struct Operator {
    uint32_t symbol;
    size_t length;
} Operator;

/* What comes before a piece in its branch. */
typedef enum Place {
    PLACE_FIRST,
    PLACE_AFTER_ANCHORS, /* and nothing else */
    PLACE_LATER
} Place;

enum {
    REMEMBERED_BRACKETS = 16
};

typedef struct Parser {
    posixre_text source;
    size_t position;
    Origin *origins;      /* NULL, or one for each character of the source and one for its end */
    posixre_text written; /* with `origins`, the source as it was given */
    unsigned flags;       /* as they stand at the position */
    bool quotes;          /* between \Q and \E, where LITERAL is among them */
    bool extended;
    bool lazy;
    const Dialect *dialect;
    const posixre_locale *locale;
    Orbits cases; /* empty unless case is ignored */

    Tree *tree;
    size_t size, size_limit;
    unsigned depth;
    unsigned closed;         /* bit n is set if a back-reference here may name group n */
    unsigned skippable;      /* and if an iteration that follows its own may leave it out */
    uint32_t earlier_groups; /* those of earlier lines, if each line is a pattern */
    Referent referents[MOST_REFERENCED + 1];
    Indices empty_references;           /* for each node so far; see repeat.c */
    uint32_t ascii_leaves[ASCII_LIMIT]; /* each character's leaf plus one, once it is made */

    Remembered brackets[REMEMBERED_BRACKETS];
    size_t bracket_count;
    ARRAY(Lookup) lookups;
    bool wants_lookups;
    uint64_t set_work; /* spent on making sets, in about the time that it takes to copy a range */

    Pool scratch;
    Indices pending;     /* a stack of the nodes that wait for their parent */
    SetBuilder set;      /* the set being made; empty between atoms */
    SetBuilder unfolded; /* more of a list, to which the other cases are not to be added */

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

INTERNAL void parser_fail_size(Parser *parser);
INTERNAL uint32_t parser_fail_nesting(Parser *parser);

/* Adds to `set_work`, and fails if that is over its limit. Returns whether to go on. */
INTERNAL bool parser_spend(Parser *parser, size_t work);

/* Makes a leaf of `parser->set` and the wanted lookups, and leaves none of either. */
INTERNAL uint32_t parser_take_set(Parser *parser, bool negated);
/* The same for a list: case is folded first, and a negated one also leaves out line ends. */
INTERNAL uint32_t parser_take_list(Parser *parser, bool negated);
INTERNAL uint32_t parser_new_literal(Parser *parser, uint32_t character);
INTERNAL uint32_t parser_assertion(Parser *parser, Assertion assertion);

/* `^`, `$` and `.`, as the dialect and the flags have them. */
INTERNAL uint32_t parser_line_start(Parser *parser);
INTERNAL uint32_t parser_line_end(Parser *parser);
INTERNAL uint32_t parser_wildcard(Parser *parser);
/* Changes the flags from here on. Returns false if memory runs out. */
INTERNAL bool parser_set_flags(Parser *parser, unsigned flags);

/* Returns false if there is no such class. Case is ignored only in a list. */
INTERNAL bool parser_add_class(Parser *parser, const char *name, bool in_list);
/* Adds to a list all that is outside a class, and outside `also` unless that is 0. */
INTERNAL bool parser_add_complement(Parser *parser, const char *name, uint32_t also);
/* Returns ERANGE if the ends are not in order, and ECOLLATE if one has no place in it. */
INTERNAL posixre_status parser_add_range(Parser *parser, const Element *first, const Element *last);
/* The equivalents of several characters go to `strings`. */
INTERNAL void parser_add_equivalents(Parser *parser, const Element *element, Elements *strings);
/* Hands the tree its predicates, at the end. Returns false if memory runs out. */
INTERNAL bool parser_keep_predicates(Parser *parser);

/* Puts a source with no codes in place of one that has some. */
INTERNAL void replace_codes(Parser *parser);

INTERNAL Operator operator_at(const Parser *parser, size_t offset);

/* Each starts at the construct's first character, and leaves the position after its last. */
INTERNAL bool parse_bound(Parser *parser, uint32_t *minimum, uint32_t *maximum);
INTERNAL uint32_t parse_bracket(Parser *parser);
INTERNAL uint32_t parse_escape(Parser *parser);

/* These start after the backslash. The second gives a character; or END_OF_TEXT for a class, which
 * it adds to the list, or on failure. */
INTERNAL uint32_t parse_python_escape(Parser *parser);
INTERNAL uint32_t parse_list_escape(Parser *parser);

/* A reference that was written at `start`, to the group with this number in its line. */
INTERNAL uint32_t parser_reference(Parser *parser, unsigned number, size_t start);
INTERNAL void note_skippable_groups(Parser *parser, uint32_t body);
INTERNAL void check_references(Parser *parser); /* after the whole source */

/* What the `(?` at the position begins. */
typedef enum Extension {
    EXTENSION_FAILED,
    EXTENSION_GROUP,     /* one with a number; its name is noted */
    EXTENSION_BARE_GROUP /* one that does not capture; its flags are in force */
} Extension;

INTERNAL Extension parse_group_head(Parser *parser);
INTERNAL uint32_t parse_named_reference(Parser *parser);
/* Passes over a setting of flags, such as `(?i)`, and returns whether there was one. */
INTERNAL bool skip_flag_setting(Parser *parser);
/* Passes over comments, \Q and \E, and with VERBOSE over white space. */
INTERNAL void skip_ignored(Parser *parser);
INTERNAL void check_group_names(Parser *parser); /* after the whole source */

/* Applies to `node` the repeats that follow it, if any. */
INTERNAL uint32_t parse_repeats(Parser *parser, uint32_t node);
/* A repeat with nothing before it that can be repeated. */
INTERNAL uint32_t parse_stray_repeat(Parser *parser, Operator repeat, Place place);
/* Passes over such a repeat if the dialect ignores it, and returns whether it did. */
INTERNAL bool skip_stray_repeat(Parser *parser, Operator repeat, Place place);

/* These warn of what has a meaning that its writer is unlikely to intend. */
INTERNAL const char *advice_for_escape(uint32_t character);
INTERNAL void warn_of_plain_escape(Parser *parser, size_t position, uint32_t character);
INTERNAL void check_list_backslashes(Parser *parser, size_t start); /* just after the list */
INTERNAL void check_backspace(Parser *parser);                      /* before a character */
INTERNAL void check_special_codes(Parser *parser);                  /* after the whole source */
INTERNAL void check_for_basic_syntax(Parser *parser);               /* the same */

/* Where an ERE first shows that it was surely written as a BRE, or POSIXRE_UNSET. */
INTERNAL size_t sign_of_basic_syntax(const Parser *parser);

/* The character with this name in POSIX's portable set, or END_OF_TEXT. */
INTERNAL uint32_t portable_character(const char *name);

/* The code unit `offset` ahead, for comparing with ASCII; END_OF_TEXT past the end. */
static inline uint32_t peek(const Parser *parser, size_t offset) {
    return text_peek(&parser->source, parser->position + offset);
}

/* Counts what is written against the size limit, so that a huge source is refused early. */
static inline bool parser_grow(Parser *parser, size_t size) {
    parser->size += size;
    if (UNLIKELY(parser->size > parser->size_limit)) {
        parser_fail_size(parser);
    }
    return !parser->status;
}

static inline uint32_t parser_literal(Parser *parser, uint32_t character) {
    return character < ASCII_LIMIT && parser->ascii_leaves[character]
               ? parser->ascii_leaves[character] - 1
               : parser_new_literal(parser, character);
}

static inline Operator next_operator(Parser *parser) {
    if (parser->dialect->extensions) {
        skip_ignored(parser);
    }
    return operator_at(parser, 0);
}

static inline CaseRule case_rule(unsigned flags) {
    return !(flags & POSIXRE_ICASE) ? CASE_MATTERS
           : flags & POSIXRE_ASCII  ? CASE_IGNORED_IN_ASCII
                                    : CASE_IGNORED;
}

/* The locale that gives the classes and the cases here. */
static inline const posixre_locale *locale_in_force(const Parser *parser) {
    return parser->flags & POSIXRE_ASCII ? &c_locale : parser->locale;
}

static inline size_t written_position(const Parser *parser, size_t position) {
    return parser->origins ? parser->origins[smaller(position, parser->source.length)].position
                           : position;
}

static inline void parser_add_word_characters(Parser *parser) {
    parser_add_class(parser, "alnum", false);
    set_add(&parser->set, '_');
}

static inline bool is_repeat(Operator token) {
    return token.symbol == '*' || token.symbol == '+' || token.symbol == '?' || token.symbol == '{';
}

/* What goes before an operator in this syntax, for messages. */
static inline const char *slash(const Parser *parser) {
    return parser->extended ? "" : "\\";
}

static inline uint32_t take_character(Parser *parser) {
    if (parser->origins) {
        parser->origins[parser->position].unread_code = false;
        return unit_at(parser->source.data, parser->position++, POSIXRE_UCS4);
    }
    return code_set_read(&parser->locale->code_set, &parser->source, &parser->position);
}

static inline bool reads_utf8(const Parser *parser) {
    return parser->source.encoding == POSIXRE_UTF8 ||
           parser->locale->code_set.encoding == POSIXRE_UTF8;
}

static inline bool works_in_one_case(const Parser *parser) {
    return parser->flags & POSIXRE_ICASE && parser->dialect->one_case != ONE_CASE_NONE;
}

/* What a tool that works in one case turns an ASCII character into. */
static inline uint32_t in_one_case(const Parser *parser, uint32_t character) {
    bool small = parser->dialect->one_case == ONE_CASE_SMALL_IN_BYTES && !reads_utf8(parser);
    return small && is_ascii_letter(character) ? character | 0x20 : ascii_capital(character);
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

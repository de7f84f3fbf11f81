/* A set of patterns. It keeps its members' sources, and compiles them only as searches need them.
 *
 * There are two ways to search it. A dictionary of the strings that the members require finds the
 * few that may match a line, and each of those is tried alone. Or the members are joined in one
 * pattern, whose DFA finds the leftmost-longest match of all in linear time, and says whose it is.
 * Members that disagree on what ends a line cannot be joined, nor can those with back-references,
 * so a set is searched in parts. A long list of plain words is a part too, for which the dictionary
 * alone serves. Groups come last, from the chosen member alone. */
#ifndef POSIXRE_SETS_SET_H
#define POSIXRE_SETS_SET_H

#include "analysis/literals.h"
#include "base/atomic.h"
#include "engines/dictionary.h"
#include "strategy/pattern.h"

#define NO_MEMBER UINT32_MAX

enum {
    LINE_MODES = 5 /* none, NEWLINE, CRLF, LINES, and the last two together */
};

typedef struct Member {
    size_t source; /* where it is in posixre_set.sources */
    size_t length;
    uint64_t step_limit;
    uint32_t size_limit, group_count;
    uint32_t part;
    uint16_t flags;
    uint8_t encoding, dialect;
    bool is_its_literal; /* so that the dictionary's finding it is a match */
    bool is_its_word;    /* the same, if no word character is next to it */
} Member;

typedef struct Part {
    SharedPointer pattern; /* compiled by the first thread that needs it */
    uint32_t member;       /* its only one, which has back-references; or NO_MEMBER */
    unsigned line_flags;
} Part;

/* The part whose members are each one string. All are whole words, or none is. */
typedef struct WordList {
    size_t count; /* 0 if there is no such part */
    uint32_t part, first_member;
} WordList;

struct posixre_set {
    /* It has only the pool, the options, the code set and a little of the tree. */
    posixre_pattern as_pattern;
    posixre_options defaults;
    bool finished;
    ARRAY(uint32_t) sources;
    ARRAY(Member) members;
    ARRAY(Part) parts;
    uint32_t unions[LINE_MODES]; /* the parts that have no back-references */
    size_t union_count;
    uint64_t size;          /* of all the members' NFAs */
    size_t literal_members; /* how many are their own literals */

    WordList words;

    Literals literals; /* until it is finished */
    Dictionary dictionary;
    Indices unlisted; /* the members that require no string, and are always tried */
};

static inline const posixre_set *set_of(const posixre_pattern *pattern) {
    return (const posixre_set *)pattern;
}

static inline posixre_text member_source(const posixre_set *set, const Member *member) {
    return (posixre_text){member->length ? set->sources.items + member->source : NULL,
                          member->length, (posixre_encoding)member->encoding};
}

static inline posixre_options member_options(const posixre_set *set, const Member *member) {
    return (posixre_options){member->flags,        (posixre_dialect)member->dialect,
                             set->defaults.locale, member->size_limit,
                             member->step_limit,   .allocator = set->defaults.allocator};
}

#endif

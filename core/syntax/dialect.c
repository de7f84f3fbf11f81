#include "syntax/dialect.h"

static const Dialect dialects[] = {
    [POSIXRE_DIALECT_POSIX] = {.name = "posix",
                               .largest_bound = 255,
                               .repeated_anchors = true,
                               .word_brackets = true,
                               .group_anchors = true,
                               .dot_takes_nul = true},
    [POSIXRE_DIALECT_GNU] = {.name = "gnu",
                             .largest_bound = 32767,
                             .empty_branches = true,
                             .stacked_repeats = true,
                             .loose_bounds = true,
                             .gnu_escapes = true,
                             .basic_operators = true,
                             .extended_references = true,
                             .word_brackets = true,
                             .group_anchors = true,
                             .dot_takes_nul = true},
    [POSIXRE_DIALECT_ILLUMOS] = {.name = "illumos", .largest_bound = 255, .repeated_anchors = true},
    [POSIXRE_DIALECT_STRICT] = {.name = "strict", .largest_bound = 255, .portable_only = true},
};

const Dialect *dialect_rules(posixre_dialect dialect) {
    return (size_t)dialect < COUNT_OF(dialects) ? &dialects[dialect] : NULL;
}

const char *posixre_dialect_name(posixre_dialect dialect) {
    const Dialect *rules = dialect_rules(dialect);
    return rules ? rules->name : NULL;
}

#include "syntax/dialect.h"

/* What glibc shares with the GNU tools. */
#define GNU_RULES                                                                                  \
    .largest_bound = 32767, .empty_branches = true, .stacked_repeats = true, .loose_bounds = true, \
    .gnu_escapes = true, .basic_operators = true, .extended_references = true,                     \
    .group_anchors = true

static const Dialect dialects[] = {
    [POSIXRE_DIALECT_POSIX] = {.name = "posix",
                               .largest_bound = 255,
                               .minimal_repeats = true,
                               .repeated_anchors = true,
                               .word_brackets = true,
                               .character_names = true,
                               .group_anchors = true,
                               .dot_takes_nul = true},
    [POSIXRE_DIALECT_GNU] = {.name = "gnu",
                             GNU_RULES,
                             .dot_takes_nul = true,
                             .range_order = RANGES_AS_GLIBC,
                             .empty_pattern = true,
                             .braces = BRACES_ALL,
                             .word_brackets = true,
                             .character_names = true},
    [POSIXRE_DIALECT_ILLUMOS] = {.name = "illumos",
                                 .largest_bound = 255,
                                 .repeated_anchors = true,
                                 .character_names = true},
    [POSIXRE_DIALECT_STRICT] = {.name = "strict",
                                .largest_bound = 255,
                                .portable_only = true,
                                .character_names = true},
    [POSIXRE_DIALECT_SED] = {.name = "sed",
                             GNU_RULES,
                             .dot_takes_nul = true,
                             .two_parsers = true,
                             .one_case = ONE_CASE_CAPITALS,
                             .no_reference_loops = true,

                             .paired_parentheses = true,
                             .braces = BRACES_ALL,
                             .codes = "afnrtv\ncdox",
                             .no_bare_classes = true,
                             .range_order = RANGES_AS_GLIBC,
                             .no_unplaced_ends = true,
                             .stray_ends = STRAY_ENDS_ARE_LATIN1},
    [POSIXRE_DIALECT_GREP] = {.name = "grep",
                              GNU_RULES,
                              .dot_takes_nul = true,
                              .two_parsers = true,
                              .one_case = ONE_CASE_CAPITALS,
                              .no_reference_loops = true,

                              .empty_pattern = true,
                              .pattern_lines = true,
                              .braces = BRACES_AROUND_COUNTS,
                              .stray_repeats = STRAY_REPEATS_IGNORED,
                              .stacked_basic_repeats = true,
                              .no_bare_classes = true,
                              .range_order = RANGES_AS_GLIBC,
                              .no_unplaced_ends = true,
                              .stray_ends = STRAY_ENDS_ARE_LATIN1},
    [POSIXRE_DIALECT_AWK] = {.name = "awk",
                             GNU_RULES,
                             .dot_takes_nul = true,
                             .two_parsers = true,
                             .one_case = ONE_CASE_SMALL_IN_BYTES,
                             .extended_only = true,

                             .empty_pattern = true,
                             .braces = BRACES_AROUND_COUNTS,
                             .stray_repeats = STRAY_REPEATS_ORDINARY,
                             .codes = "abfnrtvx0123456789",
                             .y_for_word_edge = true,
                             .quoting_in_lists = true,
                             .triple_hyphens = true,
                             .range_order = RANGES_BY_CODE,
                             .stray_ends = STRAY_ENDS_REFUSED,
                             .empty_never_splits = true},
    [POSIXRE_DIALECT_PYTHON] = {.name = "python",
                                .extended_only = true,
                                .empty_branches = true,
                                .empty_pattern = true,
                                .paired_parentheses = true,
                                .extensions = true,
                                .groups_outlast_iterations = true,
                                .largest_bound = 65535,
                                .braces = BRACES_WELL_FORMED,
                                .loose_bounds = true,
                                .minimal_repeats = true,
                                .python_escapes = true,
                                .python_lines = true,
                                .dot_takes_nul = true,
                                .range_order = RANGES_BY_CODE,
                                .classes_only = true},
};

static const Dialect glibc_dialect = {.name = "gnu",
                                      GNU_RULES,
                                      .one_case = ONE_CASE_CAPITALS,
                                      .empty_pattern = true,
                                      .braces = BRACES_ALL,
                                      .no_stray_wildcards = true,
                                      .range_order = RANGES_AS_GLIBC,
                                      .no_unplaced_ends = true};

const Dialect *dialect_rules(posixre_dialect dialect) {
    return dialect == GLIBC_DIALECT ? &glibc_dialect : &dialects[dialect];
}

const char *posixre_dialect_name(posixre_dialect dialect) {
    return (size_t)dialect < COUNT_OF(dialects) ? dialects[dialect].name : NULL;
}

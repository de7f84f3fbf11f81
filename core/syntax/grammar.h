/* One recursive-descent parser for BRE and ERE, in every dialect. */
#ifndef POSIXRE_SYNTAX_GRAMMAR_H
#define POSIXRE_SYNTAX_GRAMMAR_H

#include "syntax/tree.h"

enum {
    DEEPEST_NESTING = 250,
    DEFAULT_SIZE_LIMIT = 1 << 21,
    LARGEST_SIZE_LIMIT = 1 << 29
};

typedef ARRAY(posixre_diagnostic) Warnings;

/* Fills in `tree`, which has only its pool so far, and `warnings`, in the same pool. The options
 * are valid, and have a locale and a size limit. A `trial` leaves out what is slow to ask of a
 * locale, so its tree is good only for its size. */
INTERNAL posixre_status parse(const posixre_text *source, const posixre_options *options,
                              bool trial, Tree *tree, Warnings *warnings,
                              posixre_diagnostic *error);

INTERNAL posixre_status diagnose_too_large(posixre_diagnostic *error, size_t position,
                                           size_t size_limit);

#endif

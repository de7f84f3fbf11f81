/* Compiling, for callers inside the library and for the tests. */
#ifndef POSIXRE_API_COMPILE_H
#define POSIXRE_API_COMPILE_H

#include <stdbool.h>

#include "base/compiler.h"
#include "posixre.h"

/* As posixre_compile, with arguments that are known to be valid. Unless `lazy`, every set is listed
 * in full, which is what the tests hold the lazy way to. */
INTERNAL posixre_status pattern_compile(const posixre_text *source, posixre_options options,
                                        bool lazy, posixre_pattern **pattern,
                                        posixre_diagnostic *error);
INTERNAL void pattern_free(posixre_pattern *pattern);

/* The stages of compiling, for sets and deferred patterns. */

/* What is wrong with the arguments, or NULL. */
INTERNAL const char *argument_problem(const posixre_text *source, const posixre_options *options);
/* With every default filled in, as the next two need them. */
INTERNAL posixre_options options_in_full(posixre_options options);
/* Gives a pattern, which has only its pool so far, its tree and the size of its NFA. */
INTERNAL posixre_status pattern_parse(posixre_pattern *pattern, const posixre_text *source,
                                      const posixre_options *options, bool lazy,
                                      posixre_diagnostic *error);
/* Gives it all the rest. Returns POSIXRE_ELIMIT if the tree is lazy, and cannot be. */
INTERNAL posixre_status pattern_complete(posixre_pattern *pattern, const posixre_text *source,
                                         const posixre_options *options, posixre_diagnostic *error);

#endif

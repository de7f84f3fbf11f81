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

#endif

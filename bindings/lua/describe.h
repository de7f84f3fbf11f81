/* Patterns, sets and diagnostics in words. */
#ifndef POSIXRE_LUA_DESCRIBE_H
#define POSIXRE_LUA_DESCRIBE_H

#include "base.h"

enum {
    DESCRIPTION_CAPACITY = 440
};

/* Each writes less than DESCRIPTION_CAPACITY bytes. */
INTERNAL void describe_pattern(const posixre_text *source, const posixre_options *options,
                               char *out);
INTERNAL void describe_options(const posixre_options *options, char *out);
/* Pushes a number as a string: lua_pushfstring takes only an int. */
INTERNAL const char *push_decimal(lua_State *L, uint64_t number);
/* Pushes "at position 1 of DESCRIPTION: message", or without that part if it is empty. */
INTERNAL const char *push_diagnostic(lua_State *L, const char *description,
                                     const posixre_diagnostic *diagnostic);

#endif

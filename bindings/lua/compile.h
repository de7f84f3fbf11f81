/* Making a pattern. */
#ifndef POSIXRE_LUA_COMPILE_H
#define POSIXRE_LUA_COMPILE_H

#include "pattern.h"

INTERNAL int compile_pattern(lua_State *L);
/* Pushes a closed pattern with no handles. A set can hold a user value. */
INTERNAL Pattern *push_blank(lua_State *L, const char *description, const posixre_options *options,
                             bool is_set);
/* Once it has a handle. */
INTERNAL void open_pattern(Pattern *pattern);
/* Pushes the pattern for the source and the options at these indices, and before it one more value.
 */
INTERNAL Pattern *push_pattern(lua_State *L, int source_index, int options_index);
INTERNAL int pattern_warnings(lua_State *L);

#endif

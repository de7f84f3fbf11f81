/* What every file of posixre.native starts from. The module sees only the core's public header.
 *
 * A Lua error long-jumps, and any allocation may run a finaliser, as any search may a hook. Either
 * may use or even free the pattern at hand. So whatever is held across a call into Lua is either
 * owned by a userdata or guarded by lua_pcall, and a pattern is checked again before each use of
 * its handles. */
#ifndef POSIXRE_LUA_BASE_H
#define POSIXRE_LUA_BASE_H

#include <string.h>

#include "compat.h"
#include "posixre.h"

/* The module exports only its luaopen_ function. */
#if defined(__GNUC__) && !defined(_WIN32)
#define INTERNAL __attribute__((visibility("hidden")))
#else
#define INTERNAL
#endif

#define PATTERN_TYPE "posixre.pattern"
#define SET_TYPE "posixre.set"

/* Every function has these upvalues. Each method also exists in a raw form, for posixre.rex, which
 * takes the core's search flags as one more argument. A set's methods are the same functions,
 * with its metatable in place of a pattern's. */
#define PATTERN_METATABLE lua_upvalueindex(1)
#define IS_RAW lua_upvalueindex(2)

#endif

/* escape, escape_replacement and explain. */
#ifndef POSIXRE_LUA_OUTPUT_H
#define POSIXRE_LUA_OUTPUT_H

#include "base.h"

INTERNAL int pattern_escape(lua_State *L);
INTERNAL int pattern_escape_replacement(lua_State *L);
INTERNAL int pattern_explain(lua_State *L);

#endif

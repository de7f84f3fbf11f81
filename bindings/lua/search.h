/* The methods that search once, and count. */
#ifndef POSIXRE_LUA_SEARCH_H
#define POSIXRE_LUA_SEARCH_H

#include "base.h"

INTERNAL int pattern_match(lua_State *L);
INTERNAL int set_first(lua_State *L);
INTERNAL int pattern_find(lua_State *L);
INTERNAL int pattern_test(lua_State *L);
INTERNAL int pattern_exec(lua_State *L);
INTERNAL int pattern_groups(lua_State *L);
INTERNAL int pattern_count(lua_State *L);

#endif

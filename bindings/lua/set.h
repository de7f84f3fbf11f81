/* The methods that only a set has. */
#ifndef POSIXRE_LUA_SET_H
#define POSIXRE_LUA_SET_H

#include "pattern.h"

/* A set's user value lists its members: a pattern, or false for the next of `sources`. Those are
 * not Lua's strings since what awaits a finaliser counts as alive, which would put off each cycle
 * of the collector further than the last. The list also has these keys. */
#define SET_WARNINGS "warnings"
#define SET_OPTIONS "options" /* a string, which is only compared */

INTERNAL int set_matching(lua_State *L);
INTERNAL int set_patterns(lua_State *L);
INTERNAL int set_warnings(lua_State *L);
INTERNAL int set_length(lua_State *L);
INTERNAL int set_equals(lua_State *L);
INTERNAL int set_tostring(lua_State *L);

#endif

/* gmatch, gsplit and split. */
#ifndef POSIXRE_LUA_ITERATE_H
#define POSIXRE_LUA_ITERATE_H

#include "base.h"

INTERNAL int pattern_gmatch(lua_State *L);
INTERNAL int pattern_gsplit(lua_State *L);
INTERNAL int pattern_split(lua_State *L);

#endif

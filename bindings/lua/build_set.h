/* Making a set. */
#ifndef POSIXRE_LUA_BUILD_SET_H
#define POSIXRE_LUA_BUILD_SET_H

#include "base.h"

INTERNAL int compile_set(lua_State *L);
INTERNAL int load_set(lua_State *L);

#endif

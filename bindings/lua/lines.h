/* grep. */
#ifndef POSIXRE_LUA_LINES_H
#define POSIXRE_LUA_LINES_H

#include "base.h"

INTERNAL int pattern_grep(lua_State *L);

#endif

/* gsub and rewrite. */
#ifndef POSIXRE_LUA_GSUB_H
#define POSIXRE_LUA_GSUB_H

#include "base.h"

INTERNAL int pattern_gsub(lua_State *L);
INTERNAL int pattern_rewrite(lua_State *L);

#endif

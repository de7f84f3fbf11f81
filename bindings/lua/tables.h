/* Tables that have a metatable, as Lua code sees them. */
#ifndef POSIXRE_LUA_TABLES_H
#define POSIXRE_LUA_TABLES_H

#include "base.h"

/* Replaces such a table with a plain copy, which also has what it inherits of these keys. They are
 * listed as in a message: "one, two and three". */
INTERNAL void flatten_options(lua_State *L, int index, const char *keys);
/* Replaces such a table with a plain copy, which also has the items that it inherits. */
INTERNAL void flatten_list(lua_State *L, int index);
/* Whether a table has [1]. A function that is its __index is asked only if it has a __len too. */
INTERNAL bool is_list(lua_State *L, int index);

#endif

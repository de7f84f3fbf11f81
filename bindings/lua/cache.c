/* Bounded caches of patterns and locales. Each is a table by string, with its size at [1]. */
#include "binding.h"

void cache_get(lua_State *L, const char *name, int key) {
    lua_getfield(L, LUA_REGISTRYINDEX, name);
    if (lua_istable(L, -1)) {
        lua_pushvalue(L, key);
        lua_rawget(L, -2);
        lua_remove(L, -2);
    }
}

void cache_put(lua_State *L, const char *name, int key, int capacity) {
    lua_Integer size = capacity;
    lua_getfield(L, LUA_REGISTRYINDEX, name);
    if (lua_istable(L, -1)) {
        lua_rawgeti(L, -1, 1);
        size = lua_tointeger(L, -1);
        lua_pop(L, 1);
    }
    if (size >= capacity) {
        size = 0;
        lua_pop(L, 1);
        lua_newtable(L);
        lua_pushvalue(L, -1);
        lua_setfield(L, LUA_REGISTRYINDEX, name);
    }
    lua_pushinteger(L, size + 1);
    lua_rawseti(L, -2, 1);
    lua_pushvalue(L, key);
    lua_pushvalue(L, -3);
    lua_rawset(L, -3);
    lua_pop(L, 1);
}

/* Bounded caches of patterns and locales. Each is a table by string, with its size at [1]. */
#include "cache.h"

void push_cache(lua_State *L, const char *name) {
    lua_getfield(L, LUA_REGISTRYINDEX, name);
    if (!lua_istable(L, -1)) {
        lua_pop(L, 1);
        lua_newtable(L);
        lua_pushvalue(L, -1);
        lua_setfield(L, LUA_REGISTRYINDEX, name);
    }
}

void *cache_get(lua_State *L, int cache, int key) {
    lua_pushvalue(L, key);
    lua_rawget(L, cache);
    return lua_touserdata(L, -1);
}

static void empty(lua_State *L, int cache) {
    for (lua_pushnil(L); lua_next(L, cache); lua_pop(L, 1)) {
        lua_pushvalue(L, -2);
        lua_pushnil(L);
        lua_rawset(L, cache);
    }
}

void cache_put(lua_State *L, int cache, int key, int capacity) {
    cache_get(L, cache, key);
    lua_rawgeti(L, cache, 1);
    lua_Integer size = lua_tointeger(L, -1) + lua_isnil(L, -2);
    lua_pop(L, 2);
    if (size > capacity) {
        size = 1;
        empty(L, cache);
    }
    lua_pushinteger(L, size);
    lua_rawseti(L, cache, 1);
    lua_pushvalue(L, key);
    lua_pushvalue(L, -2);
    lua_rawset(L, cache);
}

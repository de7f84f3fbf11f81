/* All that differs between Lua 5.4, 5.3, 5.1 and LuaJIT, as far as this binding goes. */
#ifndef POSIXRE_LUA_COMPAT_H
#define POSIXRE_LUA_COMPAT_H

#include <lauxlib.h>
#include <lua.h>
#include <stdbool.h>

#if LUA_VERSION_NUM >= 503
typedef lua_Integer TableIndex;
#else
typedef int TableIndex;
#endif

/* Sets each function in the table under its `count` upvalues, and pops those. */
static inline void set_functions(lua_State *L, const luaL_Reg *functions, int count) {
#if LUA_VERSION_NUM >= 502
    luaL_setfuncs(L, functions, count);
#else
    luaL_openlib(L, NULL, functions, count);
#endif
}

static inline void *new_userdata(lua_State *L, size_t size) {
#if LUA_VERSION_NUM >= 504
    return lua_newuserdatauv(L, size, 0);
#else
    return lua_newuserdata(L, size);
#endif
}

/* Lua has had warnings since 5.4. Before that, a program may define `warn` to get them. */
static inline void give_warning(lua_State *L, const char *message) {
#if LUA_VERSION_NUM >= 502
    lua_pushglobaltable(L);
#else
    lua_pushvalue(L, LUA_GLOBALSINDEX);
#endif
    lua_pushliteral(L, "warn");
    lua_rawget(L, -2); /* raw, since a strict program makes a missing global an error */
    lua_remove(L, -2);
    if (lua_isfunction(L, -1)) {
        lua_pushstring(L, message);
        lua_call(L, 1, 0);
        return;
    }
    lua_pop(L, 1);
#if LUA_VERSION_NUM >= 504
    lua_warning(L, message, 0);
#endif
}

/* Plain Lua 5.1 cannot say. */
static inline bool collector_is_running(lua_State *L) {
#ifdef LUA_GCISRUNNING
    return lua_gc(L, LUA_GCISRUNNING, 0) > 0;
#else
    (void)L;
    return true;
#endif
}

#endif

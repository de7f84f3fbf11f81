/* All that differs between Lua 5.1 to 5.5 and LuaJIT, as far as this binding goes. */
#ifndef POSIXRE_LUA_COMPAT_H
#define POSIXRE_LUA_COMPAT_H

#include <lauxlib.h>
#include <limits.h>
#include <lua.h>
#include <lualib.h>
#include <stdbool.h>
#include <stdio.h>

enum {
    KILOBYTE = 1024
};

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

/* On 5.1, to push a C function may raise, so one that must not is pushed beforehand. */
static inline int reserve_function(lua_State *L, lua_CFunction function) {
    return LUA_VERSION_NUM >= 502 ? 0 : (lua_pushcfunction(L, function), lua_gettop(L));
}

static inline void push_reserved_function(lua_State *L, lua_CFunction function, int place) {
    place ? lua_pushvalue(L, place) : lua_pushcfunction(L, function);
}

/* A userdata that can hold a table, its user value. */
static inline void *new_holder(lua_State *L, size_t size) {
#if LUA_VERSION_NUM >= 504
    return lua_newuserdatauv(L, size, 1);
#else
    return lua_newuserdata(L, size);
#endif
}

/* Pops a table. */
static inline void set_user_value(lua_State *L, int index) {
#if LUA_VERSION_NUM >= 502
    lua_setuservalue(L, index);
#else
    lua_setfenv(L, index);
#endif
}

static inline void push_user_value(lua_State *L, int index) {
#if LUA_VERSION_NUM >= 502
    lua_getuservalue(L, index);
#else
    lua_getfenv(L, index);
#endif
}

static inline size_t raw_length(lua_State *L, int index) {
#if LUA_VERSION_NUM >= 502
    return (size_t)lua_rawlen(L, index);
#else
    return lua_objlen(L, index);
#endif
}

/* Whether the value is a userdata with the metatable of that name. */
static inline bool has_type(lua_State *L, int index, const char *type) {
    if (lua_type(L, index) != LUA_TUSERDATA || !lua_getmetatable(L, index)) {
        return false;
    }
    luaL_getmetatable(L, type);
    bool same = lua_rawequal(L, -1, -2);
    lua_pop(L, 2);
    return same;
}

/* The stream in one of the io library's files, or NULL if it is closed. */
static inline FILE *stream_of(const void *file) {
#if LUA_VERSION_NUM >= 502
    const luaL_Stream *stream = file;
    return stream->closef ? stream->f : NULL;
#else
    return *(FILE *const *)file;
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

#ifdef LUA_GCISRUNNING

#define FINALISERS_STOP_COLLECTOR true

/* By the program, or for as long as a finaliser runs. */
static inline bool collector_is_stopped(lua_State *L) {
    return lua_gc(L, LUA_GCISRUNNING, 0) <= 0;
}

/* Has the collector work as if Lua had allocated that much. */
static inline void step_collector(lua_State *L, size_t bytes) {
    size_t amount = bytes < INT_MAX / 2 ? bytes : INT_MAX / 2;
#if LUA_VERSION_NUM >= 505
    lua_gc(L, LUA_GCSTEP, amount);
#else
    lua_gc(L, LUA_GCSTEP, (int)(amount / KILOBYTE));
#endif
}

#else /* Plain Lua 5.1 */

#define FINALISERS_STOP_COLLECTOR false

static inline bool collector_is_stopped(lua_State *L) {
    (void)L;
    return false;
}

/* No step is safe: inside a finaliser it would start the next one, and so on down the C stack. */
static inline void step_collector(lua_State *L, size_t bytes) {
    (void)L;
    (void)bytes;
}

#endif

#endif

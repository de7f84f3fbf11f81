/* Arguments and results, by the conventions of Lua's string library. */
#include "values.h"

#include <limits.h>

size_t check_start(lua_State *L, int index, size_t length) {
    lua_Integer init = luaL_optinteger(L, index, 1);
    if (init > 0) {
        return (uint64_t)init - 1 > length ? length + 1 : (size_t)init - 1;
    }
    uint64_t from_end = 0 - (uint64_t)init;
    return init == 0 || from_end > length ? 0 : length - (size_t)from_end;
}

size_t check_limit(lua_State *L, int index) {
    if (lua_isnoneornil(L, index)) {
        return POSIXRE_ALL;
    }
    lua_Integer limit = luaL_checkinteger(L, index);
    return limit <= 0 ? 0 : (uint64_t)limit < POSIXRE_ALL ? (size_t)limit : POSIXRE_ALL;
}

unsigned check_flags(lua_State *L, int index) {
    if (lua_toboolean(L, IS_RAW)) {
        return (unsigned)luaL_checkinteger(L, index);
    }
    if (lua_gettop(L) >= index && lua_toboolean(L, index) && !lua_isnumber(L, index)) {
        luaL_argerror(L, index, "not expected; options such as literal and icase go to compile");
    }
    return POSIXRE_BOL_AT_START;
}

void push_positions(lua_State *L, posixre_span span) {
    if (span.start == POSIXRE_UNSET) {
        lua_pushboolean(L, false);
        lua_pushboolean(L, false);
    } else {
        lua_pushinteger(L, (lua_Integer)span.start + 1);
        lua_pushinteger(L, (lua_Integer)span.end);
    }
}

int push_groups(lua_State *L, const posixre_text *subject, const posixre_span *spans,
                size_t count) {
    /* A C function starts with room for LUA_MINSTACK values, and uses only a few of them. */
    if (count > LUA_MINSTACK / 2) {
        luaL_checkstack(L, count < INT_MAX ? (int)count : INT_MAX, "too many captures");
    }
    for (size_t group = 1; group < count; group++) {
        push_span(L, subject, spans[group]);
    }
    return (int)count - 1;
}

int push_found(lua_State *L, const posixre_text *subject, const posixre_span *spans, size_t count) {
    push_positions(L, spans[0]);
    return 2 + push_groups(L, subject, spans, count);
}

int push_text(lua_State *L) {
    const posixre_text *text = lua_touserdata(L, 1);
    lua_pushlstring(L, text->data, text->length);
    return 1;
}

void raise_status(lua_State *L, posixre_status status) {
    luaL_error(L, "%s: %s", posixre_status_name(status),
               status == POSIXRE_ENOMEM ? "not enough memory" : posixre_status_message(status));
}

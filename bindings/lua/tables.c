/* Options and lists may inherit, or be proxies. Such a table is copied once, through its
 * metamethods, so that no Lua code runs while the copy is read. */
#include "tables.h"

enum {
    LONGEST_INHERITANCE = 100
};

/* If the value has a metatable, this pushes a copy of its own entries. */
static bool push_copy(lua_State *L, int index) {
    if (!lua_istable(L, index) || !lua_getmetatable(L, index)) {
        return false;
    }
    lua_pop(L, 1);
    lua_newtable(L);
    for (lua_pushnil(L); lua_next(L, index);) {
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
        lua_rawset(L, -4);
    }
    return true;
}

void flatten_options(lua_State *L, int index, const char *keys) {
    if (!push_copy(L, index)) {
        return;
    }
    for (size_t length = 0; *keys; keys += length + strspn(keys + length, ", ")) {
        length = strcspn(keys, ", ");
        if (strncmp(keys, "and ", length + 1) == 0) {
            continue;
        }
        lua_pushlstring(L, keys, length);
        lua_pushvalue(L, -1);
        lua_gettable(L, index);
        lua_rawset(L, -3);
    }
    lua_replace(L, index);
}

/* What __len gives, or -1 if there is none. */
static lua_Number declared_length(lua_State *L, int index) {
    if (!luaL_callmeta(L, index, "__len")) {
        return -1;
    }
    lua_Number length = lua_isnumber(L, -1) ? lua_tonumber(L, -1) : -1;
    if (!(length >= 0 && length <= INT_MAX) || length != (lua_Number)(int)length) {
        luaL_error(L, "the list's length is not a valid integer");
    }
    lua_pop(L, 1);
    return length;
}

/* With no __len and no item of its own, a list ends as it does for ipairs. */
void flatten_list(lua_State *L, int index) {
    if (!push_copy(L, index)) {
        return;
    }
    lua_Number length = declared_length(L, index);
    if (length >= 0) {
        lua_pop(L, 1);
        lua_newtable(L);
    } else if (raw_length(L, index) > 0) {
        length = 0;
    }
    for (int item = 1; length < 0 || item <= length; item++) {
        lua_pushinteger(L, item);
        lua_gettable(L, index);
        bool is_missing = lua_isnil(L, -1);
        lua_rawseti(L, -2, item);
        if (is_missing && length >= 0) {
            luaL_error(L, "the list has a length of %d, but no [%d]", (int)length, item);
        }
        length = is_missing ? 0 : length;
    }
    lua_replace(L, index);
}

bool is_list(lua_State *L, int index) {
    int top = lua_gettop(L);
    bool found = false;
    lua_pushvalue(L, index);
    for (int depth = 0; !found && depth < LONGEST_INHERITANCE && lua_istable(L, -1); depth++) {
        lua_rawgeti(L, -1, 1);
        found = !lua_isnil(L, -1);
        lua_pop(L, 1);
        if (!luaL_getmetafield(L, -1, "__index")) {
            break;
        }
        lua_remove(L, -2);
    }
    /* A table of captures may have a __len of its own, so a proxy must have the item too. */
    if (!found && lua_isfunction(L, -1) && lua_istable(L, index) && declared_length(L, index) > 0) {
        lua_pushinteger(L, 1);
        lua_gettable(L, index);
        found = !lua_isnil(L, -1);
    }
    lua_settop(L, top);
    return found;
}

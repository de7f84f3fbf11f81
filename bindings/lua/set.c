/* The methods that only a set has. The rest are a pattern's. */
#include "set.h"

#include "describe.h"

int set_matching(lua_State *L) {
    Pattern *set = check_pattern(L);
    posixre_text subject = check_text(L, 2);
    size_t start = check_start(L, 3, subject.length);
    unsigned flags = check_flags(L, 4);
    /* The indices are the matcher's. Making a table may run a finaliser, but filling it cannot. */
    lua_newtable(L);
    const size_t *indices = NULL;
    size_t count = 0;
    check_search(
        L, set,
        posixre_matching_members(matcher_of(L, set), &subject, start, flags, &indices, &count));
    for (size_t index = 0; index < count; index++) {
        lua_pushinteger(L, (lua_Integer)indices[index] + 1);
        lua_rawseti(L, -2, (TableIndex)index + 1);
    }
    return 1;
}

int set_patterns(lua_State *L) {
    Pattern *set = check_pattern(L);
    /* Making a string may run the set's finaliser, so they are made from a copy. */
    matcher_of(L, set);
    posixre_text sources = posixre_buffer_text(set->sources);
    char *next = new_userdata(L, sources.length);
    matcher_of(L, set);
    memcpy(next, sources.data, sources.length);
    push_user_value(L, 1);
    lua_createtable(L, (int)set->member_count, 0);
    for (size_t index = 1; index <= set->member_count; index++) {
        lua_rawgeti(L, -2, (TableIndex)index);
        if (!lua_toboolean(L, -1)) {
            size_t length = 0;
            memcpy(&length, next, sizeof length);
            lua_pop(L, 1);
            lua_pushlstring(L, next + sizeof length, length);
            next += sizeof length + length;
        }
        lua_rawseti(L, -2, (TableIndex)index);
    }
    return 1;
}

int set_warnings(lua_State *L) {
    matcher_of(L, check_pattern(L));
    push_user_value(L, 1);
    lua_getfield(L, -1, SET_WARNINGS);
    int count = (int)raw_length(L, -1);
    lua_createtable(L, count, 0);
    for (TableIndex index = 1; index <= count; index++) {
        lua_rawgeti(L, -2, index);
        lua_rawseti(L, -2, index);
    }
    return 1;
}

int set_length(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)check_pattern(L)->member_count);
    return 1;
}

static bool pop_equal(lua_State *L) {
    bool equal = lua_rawequal(L, -1, -2);
    lua_pop(L, 2);
    return equal;
}

static bool have_same_sources(const Pattern *left, const Pattern *right) {
    if (left->closed || right->closed) {
        return false;
    }
    posixre_text one = posixre_buffer_text(left->sources);
    posixre_text other = posixre_buffer_text(right->sources);
    return one.length == other.length && memcmp(one.data, other.data, one.length) == 0;
}

static bool have_same_user_values(lua_State *L) {
    push_user_value(L, 1);
    push_user_value(L, 2);
    size_t count = raw_length(L, -1);
    bool same = count == raw_length(L, -2);
    for (size_t index = 1; same && index <= count; index++) {
        lua_rawgeti(L, -2, (TableIndex)index);
        lua_rawgeti(L, -2, (TableIndex)index);
        same = pop_equal(L);
    }
    lua_getfield(L, -2, SET_OPTIONS);
    lua_getfield(L, -2, SET_OPTIONS);
    return same && pop_equal(L);
}

int set_equals(lua_State *L) {
    lua_pushboolean(L, has_type(L, 1, SET_TYPE) && has_type(L, 2, SET_TYPE) &&
                           have_same_sources(lua_touserdata(L, 1), lua_touserdata(L, 2)) &&
                           have_same_user_values(L));
    return 1;
}

int set_tostring(lua_State *L) {
    const Pattern *set = check_pattern(L);
    if (set->closed) {
        lua_pushliteral(L, SET_TYPE ": finalised");
    } else {
        lua_pushfstring(L, SET_TYPE ": %s pattern%s%s", push_decimal(L, set->member_count),
                        set->member_count == 1 ? "" : "s", set->description);
    }
    return 1;
}

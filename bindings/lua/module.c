/* Opening posixre.native. lua/posixre.lua and lua/posixre/rex.lua are its only users. */
#include "build_set.h"
#include "cache.h"
#include "compile.h"
#include "gsub.h"
#include "iterate.h"
#include "lines.h"
#include "output.h"
#include "search.h"
#include "set.h"
#include "source.h"

#define PATTERN_CACHE "posixre.patterns"

enum {
    MOST_CACHED_PATTERNS = 256,
    SMALL_PATTERN_BYTES = 16 << 10
};

static const luaL_Reg methods[] = {{"match", pattern_match},   {"find", pattern_find},
                                   {"test", pattern_test},     {"exec", pattern_exec},
                                   {"count", pattern_count},   {"gmatch", pattern_gmatch},
                                   {"gsub", pattern_gsub},     {"split", pattern_split},
                                   {"gsplit", pattern_gsplit}, {NULL, NULL}};

/* These take no subject string, and so have no function of the same name. */
static const luaL_Reg other_methods[] = {{"grep", pattern_grep},
                                         {"rewrite", pattern_rewrite},
                                         {"explain", pattern_explain},
                                         {NULL, NULL}};

static const luaL_Reg pattern_methods[] = {
    {"groups", pattern_groups}, {"warnings", pattern_warnings}, {NULL, NULL}};

static const luaL_Reg pattern_metamethods[] = {
    {"__gc", pattern_finalise}, {"__tostring", pattern_tostring}, {NULL, NULL}};

static const luaL_Reg set_methods[] = {{"first", set_first},
                                       {"matching", set_matching},
                                       {"patterns", set_patterns},
                                       {"warnings", set_warnings},
                                       {NULL, NULL}};

static const luaL_Reg set_metamethods[] = {{"__gc", pattern_finalise},
                                           {"__tostring", set_tostring},
                                           {"__len", set_length},
                                           {"__eq", set_equals},
                                           {NULL, NULL}};

/* The further upvalues of call_with_pattern. */
#define METHOD lua_upvalueindex(3)
#define PATTERNS lua_upvalueindex(4)

/* Many a source is used only once. To keep those would take a quarter of their time, and drive
 * the others out. But a large one is costly to compile again, and a doubtful call would warn again.
 */
static bool is_worth_keeping(lua_State *L, const Pattern *pattern) {
    posixre_text source = check_text(L, 2);
    posixre_text replacement =
        lua_type(L, 3) == LUA_TSTRING ? check_text(L, 3) : (posixre_text){"", 0, POSIXRE_BYTES};
    posixre_diagnostic warning;
    return pattern->closed || is_seen_again(&pattern->ledger->sources, &source) ||
           posixre_pattern_memory(pattern->handle) > SMALL_PATTERN_BYTES ||
           get_warning(pattern->handle, pattern->habit, 0, &warning) ||
           is_doubtful_template(&replacement, pattern->span_count - 1);
}

/* Pushes the pattern for the second argument, or that argument if it is a pattern or a set. Returns
 * one that is made for this call alone, and else NULL.
 *
 * While a state closes, a finaliser may find a pattern in the cache that is finalised already. */
static Pattern *push_given_pattern(lua_State *L) {
    int top = lua_gettop(L);
    const Pattern *cached = top >= 2 ? cache_get(L, PATTERNS, 2) : NULL;
    if (cached && !cached->closed) {
        return NULL;
    }
    lua_settop(L, top);
    if (lua_type(L, 2) != LUA_TSTRING) {
        if (to_pattern(L, 2)) {
            lua_pushvalue(L, 2);
            return NULL;
        }
        luaL_checkstring(L, 2); /* which turns a number into a string, and so into another key */
        return push_given_pattern(L);
    }
    lua_pushnil(L);
    Pattern *pattern = push_pattern(L, 2, top + 1);
    if (is_worth_keeping(L, pattern)) {
        cache_put(L, PATTERNS, 2, MOST_CACHED_PATTERNS);
        pattern = NULL;
    }
    lua_replace(L, top + 1);
    lua_settop(L, top + 1);
    return pattern;
}

/* A method as a function of (subject, pattern or source, ...). The method runs in this same call,
 * so that an error names the function and the line that called it. */
static int call_with_pattern(lua_State *L) {
    lua_CFunction method = ((const luaL_Reg *)lua_touserdata(L, METHOD))->func;
    bool iterates = method == pattern_gmatch || method == pattern_gsplit;
    if (!(iterates || method == pattern_count) || !is_file(L, 1)) {
        luaL_checkstring(L, 1);
    }
    Pattern *passing = push_given_pattern(L);
    lua_pushvalue(L, 1);
    lua_replace(L, 2);
    lua_replace(L, 1);
    int results = method(L);
    if (passing && !iterates) { /* its memory then serves the next, while that is still warm */
        passing->closed = true;
        release_if_closed(passing);
    }
    return results;
}

/* lrexlib takes as a subject any object that can give its address and length. */
static int string_at(lua_State *L) {
    luaL_checktype(L, 1, LUA_TLIGHTUSERDATA);
    lua_Integer length = luaL_checkinteger(L, 2);
    luaL_argcheck(L, length == 0 || (length > 0 && lua_touserdata(L, 1)), 2, "invalid buffer");
    lua_pushlstring(L, length ? lua_touserdata(L, 1) : "", (size_t)length);
    return 1;
}

static int is_finalised(lua_State *L) {
    lua_pushboolean(L, check_pattern(L)->closed);
    return 1;
}

static int address_of(lua_State *L) {
    lua_pushlightuserdata(L, (void *)luaL_checkstring(L, 1));
    return 1;
}

static const luaL_Reg functions[] = {{"compile", compile_pattern},
                                     {"compile_set", compile_set},
                                     {"load_set", load_set},
                                     {"escape", pattern_escape},
                                     {"escape_replacement", pattern_escape_replacement},
                                     {NULL, NULL}};

static const luaL_Reg raw_functions[] = {{"compile", compile_pattern},
                                         {"string_at", string_at},
                                         {"address_of", address_of},
                                         {"is_finalised", is_finalised},
                                         {NULL, NULL}};

/* Adds to the table on top of the stack. */
static void add_functions(lua_State *L, const char *type, const luaL_Reg *list, bool raw) {
    luaL_getmetatable(L, type);
    lua_pushboolean(L, raw);
    set_functions(L, list, 2);
}

/* Fills the metatable on top of the stack. */
static void define_type(lua_State *L, const char *type, const luaL_Reg *metamethods,
                        const luaL_Reg *own_methods) {
    add_functions(L, type, metamethods, false);
    lua_newtable(L);
    add_functions(L, type, methods, false);
    add_functions(L, type, other_methods, false);
    add_functions(L, type, own_methods, false);
    lua_setfield(L, -2, "__index");
}

/* The core is private to this module, which exports nothing else. */
#if defined(__GNUC__) && !defined(_WIN32)
__attribute__((visibility("default")))
#endif
int luaopen_posixre_native(lua_State *L);

int luaopen_posixre_native(lua_State *L) {
    if (luaL_newmetatable(L, PATTERN_TYPE)) {
        guard_closing(L);
    }
    define_type(L, PATTERN_TYPE, pattern_metamethods, pattern_methods);
    luaL_newmetatable(L, SET_TYPE);
    define_type(L, SET_TYPE, set_metamethods, set_methods);

    lua_newtable(L);
    lua_newtable(L);
    add_functions(L, PATTERN_TYPE, functions, false);
    for (const luaL_Reg *method = methods; method->name; method++) {
        luaL_getmetatable(L, PATTERN_TYPE);
        lua_pushboolean(L, false);
        lua_pushlightuserdata(L, (void *)method);
        push_cache(L, PATTERN_CACHE);
        lua_pushcclosure(L, call_with_pattern, 4);
        lua_setfield(L, -2, method->name);
    }
    lua_pushstring(L, posixre_version());
    lua_setfield(L, -2, "version");
    lua_setfield(L, -2, "public");

    lua_newtable(L);
    add_functions(L, PATTERN_TYPE, raw_functions, true);
    add_functions(L, PATTERN_TYPE, methods, true);
    lua_setfield(L, -2, "raw");
    return 1;
}

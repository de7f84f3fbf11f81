/* Tables of options. An unknown key or a value of the wrong type raises, and names the key. */
#include "options.h"

#include <stdlib.h>

#include "cache.h"
#include "memory.h"
#include "tables.h"
#include "values.h"

#define LOCALE_TYPE "posixre.locale"
#define LOCALE_CACHE "posixre.locales"
#define COMPILE_OPTIONS                                                                            \
    "syntax, icase, newline, crlf, literal, lines, word, whole_line, minimal, dialect, locale, "   \
    "size_limit, step_limit and timeout"
#define GSUB_OPTIONS "skip, count and template"

enum {
    MOST_CACHED_LOCALES = 16
};

const Switch compile_switches[] = {
    {"icase", POSIXRE_ICASE},           {"newline", POSIXRE_NEWLINE}, {"crlf", POSIXRE_CRLF},
    {"literal", POSIXRE_LITERAL},       {"lines", POSIXRE_LINES},     {"word", POSIXRE_WORD},
    {"whole_line", POSIXRE_WHOLE_LINE}, {"minimal", POSIXRE_MINIMAL}, {NULL, 0}};

static const Switch search_switches[] = {
    {"notbol", POSIXRE_NOTBOL}, {"noteol", POSIXRE_NOTEOL}, {NULL, 0}};

/* While a table is traversed, the key is at -2 and the value at -1. */

static bool has_nul(lua_State *L, int index) {
    size_t length = 0;
    const char *string = lua_tolstring(L, index, &length);
    return strlen(string) != length;
}

static const char *check_key(lua_State *L) {
    if (lua_type(L, -2) != LUA_TSTRING || has_nul(L, -2)) {
        luaL_error(L, "unknown option: its key, a %s, is no name", luaL_typename(L, -2));
    }
    return lua_tostring(L, -2);
}

static void check_type(lua_State *L, int type) {
    if (lua_type(L, -1) != type) {
        luaL_error(L, "the option '%s' must be a %s, not a %s", lua_tostring(L, -2),
                   lua_typename(L, type), luaL_typename(L, -1));
    }
}

static const char *string_value(lua_State *L) {
    check_type(L, LUA_TSTRING);
    if (has_nul(L, -1)) {
        luaL_error(L, "the option '%s' holds a NUL", lua_tostring(L, -2));
    }
    return lua_tostring(L, -1);
}

/* Returns `largest` for whatever is larger. `least` is 0 or 1. */
static uint64_t integer_value(lua_State *L, int least, uint64_t largest) {
    check_type(L, LUA_TNUMBER);
    lua_Number number = lua_tonumber(L, -1);
    if (number >= (lua_Number)largest) {
        return largest;
    }
    if (!(number >= least) || (lua_Number)(uint64_t)number != number) {
        luaL_error(L, "the option '%s' must be a %s integer", lua_tostring(L, -2),
                   least ? "positive" : "non-negative");
    }
    return (uint64_t)number;
}

static unsigned switch_value(lua_State *L, const Switch *switches, const char *known) {
    const char *key = check_key(L);
    while (switches->key && strcmp(switches->key, key) != 0) {
        switches++;
    }
    if (!switches->key) {
        luaL_error(L, "unknown option '%s'; the options are %s", key, known);
    }
    check_type(L, LUA_TBOOLEAN);
    return lua_toboolean(L, -1) ? switches->flag : 0;
}

static unsigned syntax_value(lua_State *L) {
    const char *name = string_value(L);
    if (strcmp(name, "BRE") != 0 && strcmp(name, "ERE") != 0) {
        luaL_error(L, "unknown syntax '%s'; choose ERE or BRE", name);
    }
    return name[0] == 'B' ? POSIXRE_BRE : POSIXRE_ERE;
}

static posixre_dialect dialect_value(lua_State *L) {
    const char *name = string_value(L);
    posixre_dialect dialect = POSIXRE_DIALECT_POSIX;
    while (posixre_dialect_name(dialect) && strcmp(posixre_dialect_name(dialect), name) != 0) {
        dialect++;
    }
    if (!posixre_dialect_name(dialect)) {
        lua_pushstring(L, posixre_dialect_name(POSIXRE_DIALECT_POSIX));
        for (posixre_dialect known = POSIXRE_DIALECT_POSIX + 1; known < dialect; known++) {
            lua_pushstring(L, known + 1 < dialect ? ", " : " or ");
            lua_pushstring(L, posixre_dialect_name(known));
            lua_concat(L, 3);
        }
        luaL_error(L, "unknown dialect '%s'; choose %s", name, lua_tostring(L, -1));
    }
    return dialect;
}

static posixre_template_syntax template_value(lua_State *L) {
    const char *name = string_value(L);
    if (strcmp(name, "lua") != 0 && strcmp(name, "sed") != 0) {
        luaL_error(L, "unknown template '%s'; choose lua or sed", name);
    }
    return name[0] == 's' ? POSIXRE_TEMPLATE_SED : POSIXRE_TEMPLATE_LUA;
}

static int finalise_locale(lua_State *L) {
    posixre_locale **locale = luaL_checkudata(L, 1, LOCALE_TYPE);
    posixre_locale_free(*locale);
    *locale = NULL;
    return 0;
}

static posixre_locale **push_new_locale(lua_State *L, const char *name) {
    posixre_locale **locale = new_userdata(L, sizeof(posixre_locale *));
    *locale = NULL;
    set_finaliser(L, LOCALE_TYPE, finalise_locale);
    posixre_diagnostic error;
    if (posixre_locale_open(name, &ledger_of(L)->allocator, locale, &error)) {
        luaL_error(L, "%s: %s", posixre_status_name(error.status), error.message);
    }
    return locale;
}

/* Pushes a key for the locale "" as the environment has it now. No name holds a NUL. */
static void push_environment(lua_State *L) {
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LC_COLLATE", "LANG"};
    lua_pushliteral(L, "");
    for (size_t index = 0; index < sizeof variables / sizeof *variables; index++) {
        const char *value = getenv(variables[index]);
        lua_pushlstring(L, "", 1);
        lua_pushstring(L, value ? value : "");
        lua_concat(L, 3);
    }
}

/* Replaces the name on top of the stack with the locale. It is kept, since it learns its ranges,
 * and since with LOCPATH set glibc leaks at each opening. */
static const posixre_locale *open_locale(lua_State *L) {
    int slot = lua_gettop(L);
    if (!*lua_tostring(L, slot)) {
        push_environment(L); /* which, read as a C string, is still "" */
        lua_replace(L, slot);
    }
    push_cache(L, LOCALE_CACHE);
    posixre_locale **locale = cache_get(L, slot + 1, slot);
    /* While a state closes, a finaliser may find one that is freed already. */
    if (!locale || !*locale) {
        locale = push_new_locale(L, lua_tostring(L, slot));
        cache_put(L, slot + 1, slot, MOST_CACHED_LOCALES);
    }
    lua_replace(L, slot);
    lua_settop(L, slot);
    return *locale;
}

static bool has_table(lua_State *L, int index, const char *keys) {
    if (!lua_isnoneornil(L, index)) {
        luaL_checktype(L, index, LUA_TTABLE);
        flatten_options(L, index, keys);
    }
    return lua_istable(L, index);
}

posixre_options check_set_options(lua_State *L, int index, const char *locale, bool *comments,
                                  double *timeout) {
    Ledger *ledger = ledger_of(L);
    pace_collector(L, ledger);
    posixre_options options = {.allocator = &ledger->allocator};
    const char *keys = comments ? "comments, " COMPILE_OPTIONS : COMPILE_OPTIONS;
    bool given = has_table(L, index, keys);
    lua_pushstring(L, locale ? locale : "unicode");
    int locale_slot = lua_gettop(L);
    for (lua_pushnil(L); given && lua_next(L, index); lua_pop(L, 1)) {
        const char *key = check_key(L);
        if (strcmp(key, "syntax") == 0) {
            options.flags |= syntax_value(L);
        } else if (strcmp(key, "dialect") == 0) {
            options.dialect = dialect_value(L);
        } else if (strcmp(key, "size_limit") == 0) {
            options.size_limit = (size_t)integer_value(L, 1, SIZE_MAX);
        } else if (strcmp(key, "step_limit") == 0) {
            options.step_limit = integer_value(L, 1, UINT64_MAX);
        } else if (strcmp(key, "timeout") == 0) {
            check_type(L, LUA_TNUMBER);
            if (!((*timeout = (double)lua_tonumber(L, -1)) > 0)) {
                luaL_error(L, "the option 'timeout' must be a positive number of seconds");
            }
        } else if (strcmp(key, "locale") == 0) {
            lua_pushstring(L, string_value(L));
            lua_replace(L, locale_slot);
        } else if (comments && strcmp(key, "comments") == 0) {
            check_type(L, LUA_TBOOLEAN);
            *comments = lua_toboolean(L, -1);
        } else {
            options.flags |= switch_value(L, compile_switches, keys);
        }
    }
    lua_settop(L, locale_slot);
    options.locale = open_locale(L);
    return options;
}

posixre_options check_options(lua_State *L, int index, double *timeout) {
    if (!lua_isnoneornil(L, index)) {
        return check_set_options(L, index, NULL, NULL, timeout);
    }
    Ledger *ledger = ledger_of(L);
    pace_collector(L, ledger);
    lua_pushnil(L); /* in place of the locale, which is built in */
    return (posixre_options){.locale = ledger->default_locale, .allocator = &ledger->allocator};
}

static unsigned check_switches(lua_State *L, int index, const Switch *switches, const char *known) {
    unsigned flags = 0;
    if (has_table(L, index, known)) {
        for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
            flags |= switch_value(L, switches, known);
        }
    }
    return flags;
}

unsigned check_search_options(lua_State *L, int index) {
    return check_switches(L, index, search_switches, "notbol and noteol");
}

unsigned check_grep_options(lua_State *L, int index) {
    static const Switch switches[] = {
        {"invert", POSIXRE_INVERT}, {"as_saved", POSIXRE_AS_SAVED}, {NULL, 0}};
    return check_switches(L, index, switches, "invert and as_saved");
}

GsubOptions check_gsub_options(lua_State *L, int index) {
    GsubOptions options = EVERY_MATCH;
    if (!lua_istable(L, index)) {
        options.limit = check_limit(L, index);
        return options;
    }
    flatten_options(L, index, GSUB_OPTIONS);
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        const char *key = check_key(L);
        if (strcmp(key, "skip") == 0) {
            options.skip = (size_t)integer_value(L, 0, SIZE_MAX);
        } else if (strcmp(key, "count") == 0) {
            options.limit = (size_t)integer_value(L, 0, POSIXRE_ALL);
        } else if (strcmp(key, "template") == 0) {
            options.syntax = template_value(L);
        } else {
            luaL_error(L, "unknown option '%s'; gsub's options are " GSUB_OPTIONS, key);
        }
    }
    return options;
}

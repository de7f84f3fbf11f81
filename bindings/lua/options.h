/* Tables of options. */
#ifndef POSIXRE_LUA_OPTIONS_H
#define POSIXRE_LUA_OPTIONS_H

#include "base.h"

/* An option that is true or false. A list of them ends with a NULL key. */
typedef struct Switch {
    const char *key;
    unsigned flag;
} Switch;

extern INTERNAL const Switch compile_switches[];

/* Reads the table at `index`, if there is one, and adds the ledger's allocator. It may run the
 * collector. It pushes one value, which keeps the locale alive. */
INTERNAL posixre_options check_options(lua_State *L, int index, double *timeout);
/* The same, with a default for the locale and with the option `comments`. Either may be NULL. */
INTERNAL posixre_options check_set_options(lua_State *L, int index, const char *locale,
                                           bool *comments, double *timeout);
INTERNAL unsigned check_search_options(lua_State *L, int index);
INTERNAL unsigned check_grep_options(lua_State *L, int index);

typedef struct GsubOptions {
    size_t skip, limit;
    posixre_template_syntax syntax;
} GsubOptions;

#define EVERY_MATCH ((GsubOptions){0, POSIXRE_ALL, POSIXRE_TEMPLATE_LUA})

/* Reads a table, or string.gsub's `n`. */
INTERNAL GsubOptions check_gsub_options(lua_State *L, int index);

#endif

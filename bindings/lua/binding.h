/* The module posixre.native. It sees only the core's public header.
 *
 * A Lua error long-jumps, and any allocation may run a finaliser, which may use or even free the
 * pattern at hand. So whatever is held across a call into Lua is either owned by a userdata or
 * guarded by lua_pcall, and a pattern is checked again before each use of its handles. */
#ifndef POSIXRE_LUA_BINDING_H
#define POSIXRE_LUA_BINDING_H

#include <string.h>

#include "compat.h"
#include "posixre.h"

#ifdef __GNUC__
#pragma GCC visibility push(hidden)
#endif

#define PATTERN_TYPE "posixre.pattern"

/* Every function has these upvalues. Each method also exists in a raw form, for posixre.rex, which
 * takes the core's search flags as one more argument. */
#define PATTERN_METATABLE lua_upvalueindex(1)
#define IS_RAW lua_upvalueindex(2)

enum {
    SPANS_ON_STACK = 32,
    LONGEST_KEPT_TEMPLATE = 64
};

/* The bytes that the core holds for one Lua state. */
typedef struct Ledger {
    posixre_allocator allocator;
    size_t held;
    size_t since_step; /* how far `held` is above its lowest point since then */
    size_t since_collection;
    size_t step_size;
    bool collecting;
} Ledger;

typedef struct Pattern {
    Ledger *ledger;
    posixre_pattern *handle;
    posixre_matcher *matcher;
    size_t span_count;
    unsigned users; /* the gsub calls under way, which put off freeing */
    bool closed;

    /* Kept from one gsub to the next. */
    posixre_buffer *buffer;
    posixre_template *replacement;
    posixre_template_syntax replacement_syntax;
    size_t replacement_length;
    char replacement_source[LONGEST_KEPT_TEMPLATE];

    char description[]; /* for tostring */
} Pattern;

/* ---- pattern.c ---- */

int compile_pattern(lua_State *L);
/* Pushes the pattern for the source and the options at these indices, and before it one more value.
 */
Pattern *push_pattern(lua_State *L, int source_index, int options_index);
int pattern_warnings(lua_State *L);
int pattern_tostring(lua_State *L);
int pattern_finalise(lua_State *L);
/* NULL if the value is no pattern. */
Pattern *to_pattern(lua_State *L, int index);
/* The first argument, which must be a pattern. */
Pattern *check_pattern(lua_State *L);
/* Frees the handles if the pattern is closed and no longer in use. */
void release_if_closed(Pattern *pattern);

/* ---- output.c ---- */

int pattern_escape(lua_State *L);
int pattern_escape_replacement(lua_State *L);
int pattern_explain(lua_State *L);

/* ---- memory.c ---- */

/* Whatever the core makes with the ledger's allocator is counted, as is all that comes of it. */
Ledger *ledger_of(lua_State *L);
/* Gives the userdata on top of the stack the metatable of that name, which has only a finaliser. */
void set_finaliser(lua_State *L, const char *type, lua_CFunction finalise);
void run_collector(lua_State *L, Ledger *ledger);

/* Call this before the core may allocate. It may run any finaliser. */
static inline void pace_collector(lua_State *L, Ledger *ledger) {
    if (ledger->since_step >= ledger->step_size) {
        run_collector(L, ledger);
    }
}

/* Every use of the handles starts here. It may run the collector, and then raises if the pattern
 * has been finalised. */
static inline posixre_matcher *matcher_of(lua_State *L, const Pattern *pattern) {
    pace_collector(L, pattern->ledger);
    if (pattern->closed) {
        luaL_error(L, "attempt to use a pattern that has been finalised");
    }
    return pattern->matcher;
}

/* ---- cache.c ---- */

/* Pushes the registry's cache of that name. It is a table by string, and always the same table. */
void push_cache(lua_State *L, const char *name);
/* Pushes what the cache holds for the value at `key`. Returns that userdata, or NULL for none. */
void *cache_get(lua_State *L, int cache, int key);
/* Stores the userdata on top of the stack, and leaves it there. A full cache starts afresh. */
void cache_put(lua_State *L, int cache, int key, int capacity);

/* ---- options.c ---- */

/* Reads the table at `index`, if there is one, and adds the ledger's allocator. It may run the
 * collector. It pushes one value, which keeps the locale alive. */
posixre_options check_options(lua_State *L, int index);
unsigned check_search_options(lua_State *L, int index);
unsigned check_grep_options(lua_State *L, int index);

typedef struct GsubOptions {
    size_t skip, limit;
    posixre_template_syntax syntax;
} GsubOptions;

/* Reads a table, or string.gsub's `n`. */
GsubOptions check_gsub_options(lua_State *L, int index);

/* ---- values.c ---- */

static inline posixre_text check_text(lua_State *L, int index) {
    size_t length = 0;
    const char *data = luaL_checklstring(L, index, &length);
    return (posixre_text){data, length, POSIXRE_BYTES};
}

/* An `init` as string.find takes it, as an offset; past the end if it is. */
size_t check_start(lua_State *L, int index, size_t length);
size_t check_limit(lua_State *L, int index);
/* The flags of a raw function are its argument at `index`. A method has its own, and refuses
 * a flag or a table there, which it would otherwise ignore. */
unsigned check_flags(lua_State *L, int index);

/* Room for the pattern's spans: `few`, or a new userdata on the stack. */
static inline posixre_span *spans_for(lua_State *L, const Pattern *pattern,
                                      posixre_span few[SPANS_ON_STACK]) {
    size_t count = pattern->span_count;
    return count <= SPANS_ON_STACK ? few : new_userdata(L, count * sizeof *few);
}

/* Pushes the text of a span, or false if it is unset. */
void push_span(lua_State *L, const posixre_text *subject, posixre_span span);
/* Pushes the groups or, if there is none, the match. Returns how many values that is. */
int push_captures(lua_State *L, const posixre_text *subject, const posixre_span *spans,
                  size_t count);
/* Pushes the match's first and last position and then the groups, as string.find does. */
int push_found(lua_State *L, const posixre_text *subject, const posixre_span *spans, size_t count);
void push_positions(lua_State *L, posixre_span span);
/* A Lua function, for lua_pcall: makes a string of the posixre_text that its argument points to. */
int push_text(lua_State *L);
void raise_status(lua_State *L, posixre_status status);

/* Raises for a failure. Otherwise returns whether there was a match. */
static inline bool check_status(lua_State *L, posixre_status status) {
    if (status > POSIXRE_NOMATCH) {
        raise_status(L, status);
    }
    return status == POSIXRE_OK;
}

/* ---- search.c, iterate.c, gsub.c and lines.c: the methods ---- */

int pattern_match(lua_State *L);
int pattern_find(lua_State *L);
int pattern_test(lua_State *L);
int pattern_exec(lua_State *L);
int pattern_count(lua_State *L);
int pattern_gmatch(lua_State *L);
int pattern_gsplit(lua_State *L);
int pattern_split(lua_State *L);
int pattern_gsub(lua_State *L);
int pattern_grep(lua_State *L);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#endif

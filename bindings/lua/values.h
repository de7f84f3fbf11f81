/* Arguments and results. */
#ifndef POSIXRE_LUA_VALUES_H
#define POSIXRE_LUA_VALUES_H

#include "base.h"

static inline posixre_text check_text(lua_State *L, int index) {
    size_t length = 0;
    const char *data = lua_tolstring(L, index, &length); /* a call less, unless it is to raise */
    data = data ? data : luaL_checklstring(L, index, &length);
    return (posixre_text){data, length, POSIXRE_BYTES};
}

/* An `init` as string.find takes it, as an offset; past the end if it is. */
INTERNAL size_t check_start(lua_State *L, int index, size_t length);
INTERNAL size_t check_limit(lua_State *L, int index);
/* The flags of a raw function are its argument at `index`. A method has its own, and refuses
 * a flag or a table there, which it would otherwise ignore. */
INTERNAL unsigned check_flags(lua_State *L, int index);

/* Pushes the text of a span, or false if it is unset. */
static inline void push_span(lua_State *L, const posixre_text *subject, posixre_span span) {
    if (span.start == POSIXRE_UNSET) {
        lua_pushboolean(L, false);
    } else {
        lua_pushlstring(L, (const char *)subject->data + span.start, span.end - span.start);
    }
}

INTERNAL int push_groups(lua_State *L, const posixre_text *subject, const posixre_span *spans,
                         size_t count);

/* Pushes the groups or, if there is none, the match. Returns how many values that is. */
static inline int push_captures(lua_State *L, const posixre_text *subject,
                                const posixre_span *spans, size_t count) {
    if (count > 1) {
        return push_groups(L, subject, spans, count);
    }
    push_span(L, subject, spans[0]);
    return 1;
}

/* Pushes the match's first and last position and then the groups, as string.find does. */
INTERNAL int push_found(lua_State *L, const posixre_text *subject, const posixre_span *spans,
                        size_t count);
INTERNAL void push_positions(lua_State *L, posixre_span span);
/* A Lua function, for lua_pcall: makes a string of the posixre_text that its argument points to. */
INTERNAL int push_text(lua_State *L);
INTERNAL void raise_status(lua_State *L, posixre_status status);

/* Raises for a failure. Otherwise returns whether there was a match. */
static inline bool check_status(lua_State *L, posixre_status status) {
    if (status > POSIXRE_NOMATCH) {
        raise_status(L, status);
    }
    return status == POSIXRE_OK;
}

#endif

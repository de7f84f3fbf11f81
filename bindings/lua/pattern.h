/* A pattern or a set, and the use of its handles. */
#ifndef POSIXRE_LUA_PATTERN_H
#define POSIXRE_LUA_PATTERN_H

#include "habits.h"
#include "memory.h"
#include "values.h"

enum {
    SPANS_ON_STACK = 32,
    LONGEST_KEPT_TEMPLATE = 64
};

/* A short one's source is kept, to be recognised next time. */
typedef struct Template {
    posixre_template *handle;
    posixre_template_syntax syntax;
    size_t length;
    char source[LONGEST_KEPT_TEMPLATE];
} Template;

/* What a call uses. While a hook interrupts it, any other call gets one of its own. */
typedef struct Workspace {
    posixre_matcher *matcher; /* NULL until it is needed */
    /* Kept from one gsub to the next. */
    posixre_buffer *buffer;
    Template replacement;
    Template *replacements; /* one for each member, once a list has been given */
} Workspace;

typedef struct Pattern {
    Ledger *ledger;
    const posixre_pattern *handle;
    posixre_set *set;  /* which owns the handle; NULL for a pattern */
    lua_State *thread; /* of the call under way */
    size_t span_count; /* for a set, the most of any member */
    size_t member_count;
    posixre_buffer *sources; /* of the members given as strings: a size_t, and that many bytes */
    unsigned users;          /* the calls that Lua code has interrupted, which put off freeing */
    bool closed, timed_out;
    double timeout, started; /* in seconds; the clock is read only if there is a timeout */
    Habit habit;
    Workspace workspace;

    const char *locale_name; /* it follows the description */
    char description[];      /* for tostring */
} Pattern;

/* As realloc, for the list of `replacements`. */
INTERNAL Template *resize_templates(const Pattern *set, size_t count);
/* Raises if the pattern has been finalised. */
INTERNAL void make_matcher(lua_State *L, Pattern *pattern);
INTERNAL int pattern_tostring(lua_State *L);
INTERNAL int pattern_finalise(lua_State *L);
/* NULL if the value is neither a pattern nor a set. */
INTERNAL Pattern *to_pattern(lua_State *L, int index);
/* The first argument, if it is a set. Otherwise it raises, and names the type that was wanted. */
INTERNAL Pattern *check_set(lua_State *L);
/* Frees the handles if the pattern is closed and no longer in use. */
INTERNAL void release_if_closed(Pattern *pattern);

/* The first argument, which must be a set or, for a pattern's method, either. This pushes its
 * metatable, which is quicker to compare than to look up by name, as luaL_checkudata does. */
static inline Pattern *check_pattern_and_push(lua_State *L) {
    Pattern *pattern = lua_touserdata(L, 1);
    return pattern && lua_getmetatable(L, 1) && lua_rawequal(L, -1, PATTERN_METATABLE)
               ? pattern
               : check_set(L);
}

static inline Pattern *check_pattern(lua_State *L) {
    Pattern *pattern = check_pattern_and_push(L);
    lua_pop(L, 1);
    return pattern;
}

INTERNAL double steady_seconds(void);

/* Callbacks, hooks and reading do not count toward the timeout. Before them, ask how long the call
 * has searched; after them, go on from that. The second returns false if the time is up. */
static inline double time_spent(const Pattern *pattern) {
    return pattern->timeout > 0 ? steady_seconds() - pattern->started : 0;
}

static inline bool carry_on(Pattern *pattern, double spent) {
    if (pattern->timeout > 0) {
        pattern->started = steady_seconds() - spent;
        pattern->timed_out = spent > pattern->timeout;
    }
    return !pattern->timed_out;
}

/* Every use of the handles starts here. It may run the collector, and then raises if the pattern
 * has been finalised. */
static inline posixre_matcher *matcher_of(lua_State *L, Pattern *pattern) {
    pace_collector(L, pattern->ledger);
    if (pattern->closed || !pattern->workspace.matcher) {
        make_matcher(L, pattern);
    }
    pattern->thread = L;
    carry_on(pattern, 0);
    return pattern->workspace.matcher;
}

/* Room for the pattern's spans: `few`, or a new userdata on the stack. */
static inline posixre_span *spans_for(lua_State *L, const Pattern *pattern,
                                      posixre_span few[SPANS_ON_STACK]) {
    size_t count = pattern->span_count;
    return count <= SPANS_ON_STACK ? few : new_userdata(L, count * sizeof *few);
}

/* After ESTOPPED, an error is on top of the stack, unless the time is up. */
INTERNAL void raise_from_search(lua_State *L, Pattern *pattern, posixre_status status);

/* As check_status, for a call that took the pattern's matcher, and so may have run a hook. */
static inline bool check_search(lua_State *L, Pattern *pattern, posixre_status status) {
    if (status > POSIXRE_NOMATCH) {
        raise_from_search(L, pattern, status);
    }
    return status == POSIXRE_OK;
}

/* For a set, pushes the index of the member that has just matched, and cuts `span_count` down to
 * its own. Returns how many values it pushed. No finaliser may have run since the search. */
static inline int push_member_index(lua_State *L, const Pattern *pattern, size_t *span_count) {
    if (!pattern->set) {
        return 0;
    }
    size_t groups = 0;
    lua_pushinteger(L,
                    (lua_Integer)posixre_matched_member(pattern->workspace.matcher, &groups) + 1);
    *span_count = groups + 1;
    return 1;
}

#endif

#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* for clock_gettime */
#endif

#include "pattern.h"

#include <time.h>

#include "hooks.h"

enum {
    INSTRUCTIONS_PER_POLL = 4096
};

Pattern *to_pattern(lua_State *L, int index) {
    Pattern *pattern = lua_touserdata(L, index);
    if (!pattern || !lua_getmetatable(L, index)) {
        return NULL;
    }
    bool same = lua_rawequal(L, -1, PATTERN_METATABLE);
    lua_pop(L, 1);
    return same || has_type(L, index, SET_TYPE) ? pattern : NULL;
}

Pattern *check_set(lua_State *L) {
    if (!has_type(L, 1, SET_TYPE)) {
        const char *given = luaL_typename(L, 1);
        luaL_getmetatable(L, SET_TYPE);
        const char *type = lua_rawequal(L, -1, PATTERN_METATABLE) ? SET_TYPE : PATTERN_TYPE;
        luaL_argerror(L, 1, lua_pushfstring(L, "%s expected, got %s", type, given));
    }
    return lua_touserdata(L, 1);
}

Template *resize_templates(const Pattern *set, size_t count) {
    const posixre_allocator *allocator = &set->ledger->allocator;
    return count <= SIZE_MAX / sizeof(Template)
               ? allocator->resize(allocator->context, set->workspace.replacements,
                                   count * sizeof(Template))
               : NULL;
}

static void free_templates(Pattern *pattern) {
    posixre_template_free(pattern->workspace.replacement.handle);
    pattern->workspace.replacement.handle = NULL;
    if (pattern->workspace.replacements) {
        for (size_t member = 0; member < pattern->member_count; member++) {
            posixre_template_free(pattern->workspace.replacements[member].handle);
        }
        pattern->workspace.replacements = resize_templates(pattern, 0);
    }
}

static void free_workspace(Pattern *pattern) {
    free_templates(pattern);
    posixre_buffer_free(pattern->workspace.buffer);
    posixre_matcher_free(pattern->workspace.matcher);
    pattern->workspace = (Workspace){0};
}

double steady_seconds(void) {
#if defined(CLOCK_MONOTONIC) && !defined(_WIN32)
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
#else
    return (double)clock() / CLOCKS_PER_SEC; /* which on Windows is the time that has passed */
#endif
}

/* While a hook runs, any other call on the pattern gets a workspace of its own. */
static int poll_pattern(void *context) {
    Pattern *pattern = context;
    lua_State *L = pattern->thread;
    double spent = time_spent(pattern);
    Hook hook = charge_hook(L, pattern->ledger, INSTRUCTIONS_PER_POLL);
    if (!has_a_turn(hook)) {
        return !carry_on(pattern, spent);
    }
    Workspace own = pattern->workspace;
    pattern->workspace = (Workspace){0};
    pattern->users++;
    int raised = give_turn(L, pattern->ledger, hook);
    pattern->users--;
    free_workspace(pattern);
    pattern->workspace = own;
    pattern->thread = L;
    return raised || (pattern->closed && pattern->users == 0) || !carry_on(pattern, spent);
}

void make_matcher(lua_State *L, Pattern *pattern) {
    if (pattern->closed) {
        luaL_error(L, "attempt to use a pattern that has been finalised");
    }
    check_status(L, posixre_matcher_new(pattern->handle, &pattern->workspace.matcher));
    posixre_matcher_set_poll(pattern->workspace.matcher, poll_pattern, pattern);
}

void release_if_closed(Pattern *pattern) {
    if (pattern->closed && pattern->users == 0) {
        free_workspace(pattern);
        posixre_pattern_free(pattern->set ? NULL : (posixre_pattern *)pattern->handle);
        posixre_set_free(pattern->set);
        posixre_buffer_free(pattern->sources);
        pattern->set = NULL;
        pattern->sources = NULL;
        pattern->handle = NULL;
    }
}

void raise_from_search(lua_State *L, Pattern *pattern, posixre_status status) {
    if (status != POSIXRE_ESTOPPED) {
        raise_status(L, status);
    }
    release_if_closed(pattern);
    if (pattern->timed_out) {
        pattern->timed_out = false;
        luaL_error(L, "timeout: the search took longer than its timeout of %f seconds",
                   (lua_Number)pattern->timeout);
    }
    if (pattern->closed) {
        make_matcher(L, pattern); /* which says so */
    }
    lua_error(L);
}

int pattern_finalise(lua_State *L) {
    Pattern *pattern = check_pattern(L);
    pattern->closed = true;
    release_if_closed(pattern);
    return 0;
}

int pattern_tostring(lua_State *L) {
    const Pattern *pattern = check_pattern(L);
    lua_pushfstring(L, PATTERN_TYPE ": %s", pattern->closed ? "finalised" : pattern->description);
    return 1;
}

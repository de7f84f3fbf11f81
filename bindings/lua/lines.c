/* grep. A string is fed to the core whole, a file in blocks, and a pipe or a terminal as its text
 * arrives. */
#include "lines.h"

#include "describe.h"
#include "hooks.h"
#include "options.h"
#include "pattern.h"
#include "source.h"

#define LINES_TYPE "posixre.lines"

/* The upvalues of the iterating function. The pattern follows, only to keep it alive. */
#define LINES lua_upvalueindex(1)
#define SOURCE lua_upvalueindex(2)
#define PUSH_TEXT lua_upvalueindex(3)

typedef struct Lines {
    posixre_lines *handle; /* NULL once it is over */
    Pattern *pattern;
    Source source;
    bool in_place; /* every line is a part of the source string */
    bool running;  /* the handle is in use, while a hook or a finaliser may run */
    bool finalised;
    char block[]; /* only for a file */
} Lines;

static void close_lines(Lines *lines) {
    posixre_lines_free(lines->handle);
    lines->handle = NULL;
}

static int finalise_lines(lua_State *L) {
    Lines *lines = luaL_checkudata(L, 1, LINES_TYPE);
    lines->finalised = true;
    if (!lines->running) {
        close_lines(lines);
    }
    return 0;
}

static void feed_block(lua_State *L, Lines *lines) {
    posixre_text block = next_block(L, &lines->source, SOURCE, SIZE_MAX);
    posixre_lines_feed(lines->handle, &block, !lines->source.has_more);
    run_hooks(L, lines->pattern->ledger, INSTRUCTIONS_PER_READING);
}

static void stop_running(Lines *lines) {
    lines->running = false;
    if (lines->finalised) {
        close_lines(lines);
    }
}

static void push_line(lua_State *L, Lines *lines, posixre_text *line) {
    if (lines->in_place) {
        lua_pushlstring(L, line->data, line->length);
        return;
    }
    lua_pushvalue(L, PUSH_TEXT);
    lua_pushlightuserdata(L, line);
    lines->running = true;
    int raised = lua_pcall(L, 1, 1, 0);
    stop_running(lines);
    if (raised) {
        lua_error(L);
    }
}

static int next_line(lua_State *L) {
    Lines *lines = lua_touserdata(L, LINES);
    if (lines->running) {
        return luaL_error(L, "the line iterator is already running");
    }
    double spent = 0;
    for (posixre_matcher *matcher; (matcher = matcher_of(L, lines->pattern)) && lines->handle;) {
        if (lines->source.block) {
            check_open(L, SOURCE);
        }
        posixre_text line;
        uint64_t number = 0;
        posixre_diagnostic error;
        lines->running = true;
        posixre_status status =
            spent > 0 && !carry_on(lines->pattern, spent)
                ? POSIXRE_ESTOPPED
                : posixre_next_line(lines->handle, matcher, &line, &number, &error);
        stop_running(lines);
        if (status == POSIXRE_EINPUT) {
            return luaL_error(L, "EINPUT: line %s: %s", push_decimal(L, number), error.message);
        }
        if (check_search(L, lines->pattern, status) && lines->handle) {
            push_line(L, lines, &line);
            lua_pushinteger(L, (lua_Integer)number);
            return 2;
        }
        spent = time_spent(lines->pattern);
        if (!lines->source.has_more || !lines->handle) {
            close_lines(lines);
        } else {
            feed_block(L, lines);
        }
    }
    return 0;
}

int pattern_grep(lua_State *L) {
    Pattern *pattern = check_pattern(L);
    size_t room = room_for_source(L, 2);
    unsigned flags = check_grep_options(L, 3);
    Lines *lines = new_userdata(L, sizeof *lines + room);
    *lines = (Lines){NULL, pattern, .in_place = !room && !(flags & POSIXRE_AS_SAVED)};
    set_finaliser(L, LINES_TYPE, finalise_lines);
    lines->source = open_source(L, 2, lines->block, true);
    matcher_of(L, pattern);
    check_status(L, posixre_lines_new(pattern->handle, flags, NULL, &lines->handle));
    lua_pushvalue(L, 2);
    lua_pushcfunction(L, push_text);
    lua_pushvalue(L, 1);
    lua_pushcclosure(L, next_line, 4);
    return 1;
}

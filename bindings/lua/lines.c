/* grep. A string is fed to the core whole, a file in blocks, and a pipe or a terminal as its text
 * arrives. */
#include "binding.h"

#include <errno.h>

#define LINES_TYPE "posixre.lines"

/* The upvalues of the iterating function. The pattern follows, only to keep it alive. */
#define LINES lua_upvalueindex(1)
#define SOURCE lua_upvalueindex(2)
#define PUSH_TEXT lua_upvalueindex(3)

enum {
    INSTRUCTIONS_PER_READING = 512
};

typedef struct Lines {
    posixre_lines *handle; /* NULL once it is over */
    Pattern *pattern;
    bool from_file, is_pipe;
    bool in_place; /* every line is a part of the source string */
    bool fed_all;
    bool running; /* the handle is in use, while a hook or a finaliser may run */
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
    FILE *file = check_open(L, SOURCE);
    clearerr(file);
    size_t length = lines->is_pipe ? read_arrived(lines->block, file)
                                   : fread(lines->block, 1, BLOCK_BYTES, file);
    if (length == 0 && ferror(file) && errno != EINTR) {
        luaL_error(L, "cannot read the file: %s", strerror(errno));
    }
    lines->fed_all = feof(file);
    posixre_lines_feed(lines->handle, &(posixre_text){lines->block, length, POSIXRE_BYTES},
                       lines->fed_all);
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
    for (posixre_matcher *matcher; (matcher = matcher_of(L, lines->pattern)) && lines->handle;) {
        if (lines->from_file) {
            check_open(L, SOURCE);
        }
        posixre_text line;
        uint64_t number = 0;
        posixre_diagnostic error;
        lines->running = true;
        posixre_status status = posixre_next_line(lines->handle, matcher, &line, &number, &error);
        stop_running(lines);
        if (status == POSIXRE_EINPUT) {
            return luaL_error(L, "EINPUT: line %s: %s", push_decimal(L, number), error.message);
        }
        if (check_search(L, lines->pattern, status) && lines->handle) {
            push_line(L, lines, &line);
            lua_pushinteger(L, (lua_Integer)number);
            return 2;
        }
        if (lines->fed_all || !lines->handle) {
            close_lines(lines);
        } else {
            feed_block(L, lines);
        }
    }
    return 0;
}

int pattern_grep(lua_State *L) {
    Pattern *pattern = check_pattern(L);
    bool from_file = !lua_isstring(L, 2);
    if (from_file && !has_type(L, 2, LUA_FILEHANDLE)) {
        luaL_argerror(L, 2,
                      lua_pushfstring(L, "string or file expected, got %s", luaL_typename(L, 2)));
    }
    posixre_text text = from_file ? (posixre_text){0} : check_text(L, 2);
    unsigned flags = check_grep_options(L, 3);
    Lines *lines = new_userdata(L, sizeof *lines + (from_file ? BLOCK_BYTES : 0));
    *lines = (Lines){NULL, pattern, from_file, .fed_all = !from_file};
    set_finaliser(L, LINES_TYPE, finalise_lines);
    lines->in_place = !from_file && !(flags & POSIXRE_AS_SAVED);
    lines->is_pipe = from_file && ftell(check_open(L, 2)) < 0;
    matcher_of(L, pattern);
    check_status(L, posixre_lines_new(pattern->handle, flags, NULL, &lines->handle));
    posixre_lines_feed(lines->handle, &text, lines->fed_all);
    lua_pushvalue(L, 2);
    lua_pushcfunction(L, push_text);
    lua_pushvalue(L, 1);
    lua_pushcclosure(L, next_line, 4);
    return 1;
}

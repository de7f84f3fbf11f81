/* grep. A string is fed to the core whole, a file in blocks, and a pipe or a terminal a line at a
 * time, since stdio has no other way to give what has arrived without waiting for more. */
#include "binding.h"

#include <errno.h>

#define LINES_TYPE "posixre.lines"

/* The upvalues of the iterating function. The pattern follows, only to keep it alive. */
#define LINES lua_upvalueindex(1)
#define SOURCE lua_upvalueindex(2)
#define PUSH_TEXT lua_upvalueindex(3)

typedef struct Lines {
    posixre_lines *handle; /* NULL once it is over */
    Pattern *pattern;
    bool from_file, by_lines;
    bool in_place; /* every line is a part of the source string */
    bool fed_all;
    bool pushing; /* a line that the handle owns, while a finaliser may run */
    bool finalised;
    size_t written; /* how much of the block does not hold read_line's filler */
    char block[];   /* only for a file */
} Lines;

static void close_lines(Lines *lines) {
    posixre_lines_free(lines->handle);
    lines->handle = NULL;
}

static int finalise_lines(lua_State *L) {
    Lines *lines = luaL_checkudata(L, 1, LINES_TYPE);
    lines->finalised = true;
    if (!lines->pushing) {
        close_lines(lines);
    }
    return 0;
}

static FILE *check_open(lua_State *L, int index) {
    FILE *file = stream_of(lua_touserdata(L, index));
    if (!file) {
        luaL_error(L, "attempt to use a closed file");
    }
    return file;
}

/* fgets does not say how much it read, and a line may hold NULs. So the block is filled with LFs
 * first: the earliest is then the line's own if a NUL follows it, and else follows the last NUL. */
static size_t read_line(Lines *lines, FILE *file) {
    char *block = memset(lines->block, '\n', lines->written);
    lines->written = BLOCK_BYTES;
    if (!fgets(block, BLOCK_BYTES, file)) {
        return 0;
    }
    const char *found = memchr(block, '\n', BLOCK_BYTES);
    size_t place = found ? (size_t)(found - block) : BLOCK_BYTES;
    size_t length = place + 1 < BLOCK_BYTES && block[place + 1] == '\0' ? place + 1 : place - 1;
    lines->written = length + 1;
    return length;
}

static void feed_block(lua_State *L, Lines *lines) {
    FILE *file = check_open(L, SOURCE);
    clearerr(file);
    size_t length =
        lines->by_lines ? read_line(lines, file) : fread(lines->block, 1, BLOCK_BYTES, file);
    if (length == 0 && ferror(file)) {
        luaL_error(L, "cannot read the file: %s", strerror(errno));
    }
    lines->fed_all = feof(file) || length == 0;
    posixre_lines_feed(lines->handle, &(posixre_text){lines->block, length, POSIXRE_BYTES},
                       lines->fed_all);
}

static void push_line(lua_State *L, Lines *lines, posixre_text *line) {
    if (lines->in_place) {
        lua_pushlstring(L, line->data, line->length);
        return;
    }
    lua_pushvalue(L, PUSH_TEXT);
    lua_pushlightuserdata(L, line);
    lines->pushing = true;
    int raised = lua_pcall(L, 1, 1, 0);
    lines->pushing = false;
    if (lines->finalised) {
        close_lines(lines);
    }
    if (raised) {
        lua_error(L);
    }
}

static int next_line(lua_State *L) {
    Lines *lines = lua_touserdata(L, LINES);
    if (lines->pushing) {
        return luaL_error(L, "the line iterator is already running");
    }
    for (posixre_matcher *matcher = matcher_of(L, lines->pattern); lines->handle;) {
        if (lines->from_file) {
            check_open(L, SOURCE);
        }
        posixre_text line;
        uint64_t number = 0;
        posixre_diagnostic error;
        posixre_status status = posixre_next_line(lines->handle, matcher, &line, &number, &error);
        if (status == POSIXRE_EINPUT) {
            return luaL_error(L, "EINPUT: line %s: %s", push_decimal(L, number), error.message);
        }
        if (check_status(L, status)) {
            push_line(L, lines, &line);
            lua_pushinteger(L, (lua_Integer)number);
            return 2;
        }
        if (lines->fed_all) {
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
    *lines = (Lines){NULL, pattern, from_file, .fed_all = !from_file, .written = BLOCK_BYTES};
    set_finaliser(L, LINES_TYPE, finalise_lines);
    lines->in_place = !from_file && !(flags & POSIXRE_AS_SAVED);
    lines->by_lines = from_file && ftell(check_open(L, 2)) < 0;
    matcher_of(L, pattern);
    check_status(L, posixre_lines_new(pattern->handle, flags, NULL, &lines->handle));
    posixre_lines_feed(lines->handle, &text, lines->fed_all);
    lua_pushvalue(L, 2);
    lua_pushcfunction(L, push_text);
    lua_pushvalue(L, 1);
    lua_pushcclosure(L, next_line, 4);
    return 1;
}

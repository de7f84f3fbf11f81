/* escape, escape_replacement and explain, for which the core writes a text into a buffer. Making a
 * string of it may raise, so that goes through lua_pcall, and the buffer is freed either way. */
#include "output.h"

#include "habits.h"
#include "options.h"
#include "pattern.h"

/* Ends a function that has pushed push_text and has then written to `buffer`, with this status. */
static int return_buffer(lua_State *L, posixre_buffer *buffer, posixre_status status) {
    int raised = 0;
    if (!status) {
        posixre_text text = posixre_buffer_text(buffer);
        lua_pushlightuserdata(L, &text);
        raised = lua_pcall(L, 1, 1, 0);
    }
    posixre_buffer_free(buffer);
    check_status(L, status);
    return raised ? lua_error(L) : 1;
}

/* So that a text such as "%d" draws no warning once it is escaped. */
static void push_with_listed_percents(lua_State *L, const posixre_text *source) {
    const char *bytes = source->data;
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    for (size_t index = 0; index < source->length; index++) {
        bool is_percent = bytes[index] == '%';
        luaL_addlstring(&buffer, is_percent ? "[%]" : bytes + index, is_percent ? 3 : 1);
    }
    luaL_pushresult(&buffer);
}

int pattern_escape(lua_State *L) {
    posixre_text text = check_text(L, 1);
    unsigned flags = check_options(L, 2, &(double){0}).flags;
    const posixre_allocator *allocator = &ledger_of(L)->allocator;
    lua_pushcfunction(L, push_text);
    posixre_buffer *buffer = NULL;
    posixre_status status = posixre_buffer_new(allocator, &buffer);
    status = status ? status : posixre_escape(&text, flags, buffer);
    return_buffer(L, buffer, status);
    text = check_text(L, lua_gettop(L));
    if (find_habit(&text, flags, false).position != POSIXRE_UNSET) {
        push_with_listed_percents(L, &text);
    }
    return 1;
}

int pattern_escape_replacement(lua_State *L) {
    posixre_text text = check_text(L, 1);
    posixre_template_syntax syntax = check_gsub_options(L, 2).syntax;
    const posixre_allocator *allocator = &ledger_of(L)->allocator;
    lua_pushcfunction(L, push_text);
    posixre_buffer *buffer = NULL;
    posixre_status status = posixre_buffer_new(allocator, &buffer);
    status = status ? status : posixre_escape_replacement(&text, syntax, buffer);
    return return_buffer(L, buffer, status);
}

int pattern_explain(lua_State *L) {
    Pattern *pattern = check_pattern(L);
    const posixre_allocator *allocator = &ledger_of(L)->allocator;
    lua_pushcfunction(L, push_text);
    matcher_of(L, pattern);
    posixre_buffer *buffer = NULL;
    posixre_status status = posixre_buffer_new(allocator, &buffer);
    status = status ? status : posixre_explain(pattern->handle, buffer);
    return return_buffer(L, buffer, status);
}

/* gsub. The core may not be left by a long jump, so everything that can raise while it runs, or
 * while its buffer is held, is called through lua_pcall, and the error is raised again afterwards.
 */
#include "binding.h"

/* The stack while replacing. */
enum {
    SUBJECT = 2,
    REPLACEMENT = 3,
    EVALUATOR = 6,
    STRING_MAKER = 7
};

typedef struct Replacing {
    lua_State *L;
    posixre_text subject;
    const posixre_span *spans;
    size_t span_count;
} Replacing;

/* A Lua function of (work, table or function). It returns a string, or nil to keep the match. */
static int evaluate(lua_State *L) {
    const Replacing *work = lua_touserdata(L, 1);
    if (lua_istable(L, 2)) {
        push_span(L, &work->subject, work->spans[work->span_count > 1]);
        lua_gettable(L, 2);
    } else {
        lua_call(L, push_captures(L, &work->subject, work->spans, work->span_count), 1);
    }
    if (!lua_toboolean(L, -1)) {
        return 0;
    }
    if (!lua_tostring(L, -1)) {
        return luaL_error(L, "invalid replacement value (a %s)", luaL_typename(L, -1));
    }
    return 1;
}

/* After ESTOPPED, the error is on top of the stack. */
static posixre_status replace_by_value(void *context, const posixre_span *spans,
                                       posixre_buffer *output) {
    Replacing *work = context;
    lua_State *L = work->L;
    work->spans = spans;
    lua_pushvalue(L, EVALUATOR);
    lua_pushlightuserdata(L, work);
    lua_pushvalue(L, REPLACEMENT);
    if (lua_pcall(L, 2, 1, 0)) {
        return POSIXRE_ESTOPPED;
    }
    posixre_text text = {(const char *)work->subject.data + spans->start, spans->end - spans->start,
                         POSIXRE_BYTES};
    if (!lua_isnil(L, -1)) {
        text.data = lua_tolstring(L, -1, &text.length);
    }
    posixre_status status = posixre_buffer_append(output, &text);
    lua_pop(L, 1);
    return status;
}

/* Leaves the template in the pattern. A short one's source is kept, to be recognised next time. */
static void prepare_template(lua_State *L, Pattern *pattern, const posixre_text *source,
                             posixre_template_syntax syntax) {
    bool short_enough = source->length <= LONGEST_KEPT_TEMPLATE;
    if (pattern->replacement && short_enough && pattern->replacement_syntax == syntax &&
        pattern->replacement_length == source->length &&
        memcmp(pattern->replacement_source, source->data, source->length) == 0) {
        return;
    }
    posixre_template_free(pattern->replacement);
    posixre_diagnostic error;
    if (posixre_template_compile(pattern->handle, source, syntax, &pattern->replacement, &error)) {
        luaL_error(L, "%s: %s%s", posixre_status_name(error.status),
                   error.status == POSIXRE_ESUBREG ? "invalid capture index: " : "", error.message);
    }
    pattern->replacement_syntax = syntax;
    pattern->replacement_length = source->length;
    memcpy(pattern->replacement_source, source->data, short_enough ? source->length : 0);
}

/* Pushes the buffer's text, or else an error. */
static posixre_status push_result(lua_State *L, const posixre_buffer *buffer) {
    posixre_text text = posixre_buffer_text(buffer);
    lua_pushvalue(L, STRING_MAKER);
    lua_pushlightuserdata(L, &text);
    return lua_pcall(L, 1, 1, 0) ? POSIXRE_ESTOPPED : POSIXRE_OK;
}

static void keep_buffer(Pattern *pattern, posixre_buffer *buffer) {
    posixre_buffer_free(pattern->buffer); /* left by a callback's own gsub */
    posixre_buffer_clear(buffer);
    pattern->buffer = buffer;
}

int pattern_gsub(lua_State *L) {
    Pattern *pattern = check_pattern(L);
    Replacing work = {L, check_text(L, SUBJECT), NULL, pattern->span_count};
    bool by_template = lua_isstring(L, REPLACEMENT);
    if (!by_template && !lua_istable(L, REPLACEMENT) && !lua_isfunction(L, REPLACEMENT)) {
        luaL_argerror(L, REPLACEMENT,
                      lua_pushfstring(L, "string/function/table expected, got %s",
                                      luaL_typename(L, REPLACEMENT)));
    }
    posixre_text source = by_template ? check_text(L, REPLACEMENT) : work.subject;
    GsubOptions options = check_gsub_options(L, 4);
    unsigned flags = check_flags(L, 5) | POSIXRE_ONLY_IF_MATCHED;
    lua_settop(L, EVALUATOR - 1);
    lua_pushcfunction(L, evaluate);
    lua_pushcfunction(L, push_text);

    posixre_matcher *matcher = matcher_of(L, pattern);
    if (by_template) {
        prepare_template(L, pattern, &source, options.syntax);
    }
    posixre_buffer *buffer = pattern->buffer;
    check_status(L, buffer ? POSIXRE_OK : posixre_buffer_new(&pattern->ledger->allocator, &buffer));
    pattern->buffer = NULL;
    pattern->users++;
    size_t count = 0;
    posixre_status status =
        posixre_replace(matcher, &work.subject, flags, options.skip, options.limit,
                        by_template ? pattern->replacement : NULL,
                        by_template ? NULL : replace_by_value, &work, buffer, &count);
    if (!status && count == 0) {
        lua_pushvalue(L, SUBJECT);
    } else if (!status) {
        status = push_result(L, buffer);
    }
    keep_buffer(pattern, buffer);
    pattern->users--;
    release_if_closed(pattern);

    if (status == POSIXRE_ESTOPPED) {
        return lua_error(L);
    }
    check_status(L, status);
    lua_pushinteger(L, (lua_Integer)count);
    return 2;
}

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
    Pattern *pattern;
    posixre_text subject;
    const posixre_span *spans;
    size_t span_count;
} Replacing;

/* A Lua function of (work, table or function [, a set's index]). It returns a string, or nil to
 * keep the match. */
static int evaluate(lua_State *L) {
    const Replacing *work = lua_touserdata(L, 1);
    if (lua_istable(L, 2)) {
        push_span(L, &work->subject, work->spans[work->span_count > 1]);
        lua_gettable(L, 2);
    } else {
        push_captures(L, &work->subject, work->spans, work->span_count);
        lua_call(L, lua_gettop(L) - 2, 1);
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
    int raised = lua_pcall(L, 2 + push_member_index(L, work->pattern, &work->span_count), 1, 0);
    work->pattern->thread = L; /* a coroutine may have used it meanwhile */
    if (raised) {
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

/* A set's one template, in which %1 is the whole match for a member that has no groups. */
static posixre_status replace_by_shared_template(void *context, const posixre_span *spans,
                                                 posixre_buffer *output) {
    const Replacing *work = context;
    size_t groups = 0;
    posixre_matched_member(work->pattern->workspace.matcher, &groups);
    posixre_span whole[] = {spans[0], spans[0]};
    return posixre_template_expand(work->pattern->workspace.replacement.handle, &work->subject,
                                   groups ? spans : whole, groups ? groups + 1 : 2, output);
}

static posixre_status replace_by_own_template(void *context, const posixre_span *spans,
                                              posixre_buffer *output) {
    const Replacing *work = context;
    size_t member = posixre_matched_member(work->pattern->workspace.matcher, NULL);
    return posixre_template_expand(work->pattern->workspace.replacements[member].handle,
                                   &work->subject, spans, work->span_count, output);
}

/* Compiles what templates there are. Returns NULL if the core can apply the pattern's as it is. */
static posixre_replacer prepare_replacer(lua_State *L, Pattern *pattern, const posixre_text *source,
                                         bool by_list, posixre_template_syntax syntax) {
    if (source) {
        prepare_template(L, pattern, source, syntax);
        return pattern->set && syntax == POSIXRE_TEMPLATE_LUA && may_name_group(source, syntax)
                   ? replace_by_shared_template
                   : NULL;
    }
    if (by_list) {
        prepare_templates(L, pattern, REPLACEMENT, syntax);
        return replace_by_own_template;
    }
    return replace_by_value;
}

/* Pushes the buffer's text, or else an error. */
static posixre_status push_result(lua_State *L, const posixre_buffer *buffer) {
    posixre_text text = posixre_buffer_text(buffer);
    lua_pushvalue(L, STRING_MAKER);
    lua_pushlightuserdata(L, &text);
    return lua_pcall(L, 1, 1, 0) ? POSIXRE_ESTOPPED : POSIXRE_OK;
}

static void keep_buffer(Pattern *pattern, posixre_buffer *buffer) {
    posixre_buffer_free(pattern->workspace.buffer); /* left by a callback's own gsub */
    posixre_buffer_clear(buffer);
    pattern->workspace.buffer = buffer;
}

int pattern_gsub(lua_State *L) {
    Pattern *pattern = check_pattern(L);
    Replacing work = {L, pattern, check_text(L, SUBJECT), NULL, pattern->span_count};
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
    bool by_list = pattern->set && !by_template && is_list(L, REPLACEMENT);
    if (by_list) {
        flatten_list(L, REPLACEMENT);
    }
    if ((by_template || by_list) && options.syntax == POSIXRE_TEMPLATE_LUA) {
        warn_of_new_templates(L, pattern, REPLACEMENT);
    }
    lua_pushcfunction(L, evaluate);
    lua_pushcfunction(L, push_text);

    posixre_matcher *matcher = matcher_of(L, pattern);
    posixre_replacer replacer =
        prepare_replacer(L, pattern, by_template ? &source : NULL, by_list, options.syntax);
    posixre_buffer *buffer = pattern->workspace.buffer;
    check_status(L, buffer ? POSIXRE_OK : posixre_buffer_new(&pattern->ledger->allocator, &buffer));
    pattern->workspace.buffer = NULL;
    pattern->users++;
    size_t count = 0;
    posixre_status status = posixre_replace(
        matcher, &work.subject, flags, options.skip, options.limit,
        replacer ? NULL : pattern->workspace.replacement.handle, replacer, &work, buffer, &count);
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

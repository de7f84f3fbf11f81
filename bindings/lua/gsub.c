/* The core may not be left by a long jump, so everything that can raise while it runs, or
 * while its buffer is held, is called through lua_pcall, and the error is raised again afterwards.
 */
#include "gsub.h"

#include <errno.h>

#include "options.h"
#include "streams.h"
#include "tables.h"
#include "templates.h"

/* The stack while replacing. */
enum {
    SUBJECT = 2,
    REPLACEMENT = 3,
    OUTPUT = 5, /* of rewrite */
    EVALUATOR = 6,
    STRING_MAKER = 7
};

typedef struct Replacing {
    lua_State *L;
    Pattern *pattern;
    posixre_text subject;
    const posixre_span *spans;
    size_t span_count;
    bool by_template, by_list;
    posixre_text source; /* of the template */
    GsubOptions options;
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
    double spent = time_spent(work->pattern);
    int raised = lua_pcall(L, 2 + push_member_index(L, work->pattern, &work->span_count), 1, 0);
    work->pattern->thread = L; /* a coroutine may have used it meanwhile */
    if (raised || !carry_on(work->pattern, spent)) {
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
static posixre_replacer prepare_replacer(const Replacing *work) {
    posixre_template_syntax syntax = work->options.syntax;
    if (work->by_template) {
        prepare_template(work->L, work->pattern, &work->source, syntax);
        return work->pattern->set && syntax == POSIXRE_TEMPLATE_LUA &&
                       may_name_group(&work->source, syntax)
                   ? replace_by_shared_template
                   : NULL;
    }
    if (work->by_list) {
        prepare_templates(work->L, work->pattern, REPLACEMENT, syntax);
        return replace_by_own_template;
    }
    return replace_by_value;
}

/* Reads the replacement, and `n` at that index. */
static void check_replacement(Replacing *work, int options_index) {
    lua_State *L = work->L;
    work->span_count = work->pattern->span_count;
    work->by_template = lua_isstring(L, REPLACEMENT);
    if (work->by_template) {
        work->source = check_text(L, REPLACEMENT);
    } else if (!lua_istable(L, REPLACEMENT) && !lua_isfunction(L, REPLACEMENT)) {
        luaL_argerror(L, REPLACEMENT,
                      lua_pushfstring(L, "string/function/table expected, got %s",
                                      luaL_typename(L, REPLACEMENT)));
    }
    work->options = check_gsub_options(L, options_index);
}

/* Completes the stack that replacing needs. */
static void begin_replacing(Replacing *work) {
    lua_State *L = work->L;
    lua_settop(L, EVALUATOR - 1);
    work->by_list = work->pattern->set && !work->by_template && is_list(L, REPLACEMENT);
    if (work->by_list) {
        flatten_list(L, REPLACEMENT);
    }
    if ((work->by_template || work->by_list) && work->options.syntax == POSIXRE_TEMPLATE_LUA) {
        warn_of_new_templates(L, work->pattern, REPLACEMENT);
    }
    lua_pushcfunction(L, evaluate);
    lua_pushcfunction(L, push_text);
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
    Replacing work = {L, pattern, .subject = check_text(L, SUBJECT)};
    check_replacement(&work, 4);
    unsigned flags = check_flags(L, 5) | POSIXRE_ONLY_IF_MATCHED;
    begin_replacing(&work);

    posixre_matcher *matcher = matcher_of(L, pattern);
    posixre_replacer replacer = prepare_replacer(&work);
    posixre_buffer *buffer = pattern->workspace.buffer;
    check_status(L, buffer ? POSIXRE_OK : posixre_buffer_new(&pattern->ledger->allocator, &buffer));
    pattern->workspace.buffer = NULL;
    pattern->users++;
    size_t count = 0;
    posixre_status status = posixre_replace(
        matcher, &work.subject, flags, work.options.skip, work.options.limit,
        replacer ? NULL : pattern->workspace.replacement.handle, replacer, &work, buffer, &count);
    if (!status && count == 0) {
        lua_pushvalue(L, SUBJECT);
    } else if (!status) {
        status = push_result(L, buffer);
    }
    keep_buffer(pattern, buffer);
    pattern->users--;
    release_if_closed(pattern);

    if (status == POSIXRE_ESTOPPED && !pattern->timed_out) {
        return lua_error(L);
    }
    check_search(L, pattern, status);
    lua_pushinteger(L, (lua_Integer)count);
    return 2;
}

/* Replaces in what is settled of the last block, and returns the time that the call has taken. */
static double replace_settled(Replacing *work, Stream *stream, double spent, uint64_t *count) {
    Pattern *pattern = work->pattern;
    matcher_of(work->L, pattern);
    posixre_replacer replacer = prepare_replacer(work);
    if (!stream->handle || !carry_on(pattern, spent)) {
        check_search(work->L, pattern, stream->handle ? POSIXRE_ESTOPPED : POSIXRE_EINVAL);
    }
    work->subject = posixre_stream_text(stream->handle, NULL);
    stream->running = true;
    pattern->users++;
    posixre_status status =
        posixre_stream_replace(stream->handle, pattern->workspace.matcher,
                               replacer ? NULL : pattern->workspace.replacement.handle, replacer,
                               work, stream->output, count);
    pattern->users--;
    release_if_closed(pattern);
    if (!end_use(work->L, stream, status)) {
        raise_status(work->L, POSIXRE_EINVAL); /* a callback has finalised the stream */
    }
    return time_spent(pattern);
}

/* Flushing at the end finds a full disk, and after a pipe's block it passes the result on. */
static void write_output(lua_State *L, const Stream *stream) {
    FILE *file = check_open(L, OUTPUT);
    posixre_text text = posixre_buffer_text(stream->output);
    if (fwrite(text.data, 1, text.length, file) < text.length ||
        ((stream->source.is_pipe || !stream->source.has_more) && fflush(file))) {
        luaL_error(L, "cannot write the file: %s", strerror(errno));
    }
    posixre_buffer_clear(stream->output);
}

int pattern_rewrite(lua_State *L) {
    Replacing work = {L, .pattern = check_pattern(L)};
    room_for_source(L, SUBJECT);
    check_replacement(&work, 5);
    check_output(L, 4, SUBJECT);
    lua_settop(L, OUTPUT - 1);
    lua_pushvalue(L, -1);
    begin_replacing(&work);
    Stream *stream = push_stream(L, work.pattern, work.options.skip, work.options.limit);
    check_status(L, posixre_buffer_new(&work.pattern->ledger->allocator, &stream->output));
    prepare_replacer(&work); /* a bad template is refused before the source is waited for */
    uint64_t count = 0;
    for (double spent = 0; stream->source.has_more;) {
        feed_stream(L, stream, SUBJECT);
        spent = replace_settled(&work, stream, spent, &count);
        write_output(L, stream);
    }
    close_stream(stream);
    lua_pushinteger(L, (lua_Integer)count);
    return 1;
}

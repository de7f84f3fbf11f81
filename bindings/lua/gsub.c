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
    EVALUATOR = 6
};

enum {
    SHORT_RESULT = 256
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
    /* Of gsub. */
    posixre_buffer *output;
    int string_maker; /* its place on the stack */
    size_t count;
    posixre_iterator *iterator;
    posixre_status status;
} Replacing;

/* Replaces the table or function at `index`, and any set's index above it, with its value for a
 * match. Gives that text, which has no data if the match is to be kept. */
static inline posixre_text push_value(lua_State *L, const Replacing *work, int index,
                                      bool is_table) {
    if (is_table) {
        push_span(L, &work->subject, work->spans[work->span_count > 1]);
        lua_gettable(L, index);
        lua_replace(L, index);
        lua_settop(L, index);
    } else {
        lua_call(L,
                 (work->pattern->set != NULL) +
                     push_captures(L, &work->subject, work->spans, work->span_count),
                 1);
    }
    posixre_text value = {NULL, 0, POSIXRE_BYTES};
    value.data = lua_tolstring(L, index, &value.length);
    if (!value.data && lua_toboolean(L, index)) {
        luaL_error(L, "invalid replacement value (a %s)", luaL_typename(L, index));
    }
    return value;
}

/* A Lua function of (work, table or function [, a set's index]). It returns a string, or nil to
 * keep the match. */
static int evaluate(lua_State *L) {
    return push_value(L, lua_touserdata(L, 1), 2, lua_istable(L, 2)).data != NULL;
}

static posixre_text slice_of(const posixre_text *text, size_t start, size_t end) {
    return (posixre_text){(const char *)text->data + start, end - start, POSIXRE_BYTES};
}

/* After a callback, which may have used the pattern from a coroutine. */
static bool resume_search(const Replacing *work, double spent) {
    work->pattern->thread = work->L;
    return carry_on(work->pattern, spent);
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
    if (lua_pcall(L, 2 + push_member_index(L, work->pattern, &work->span_count), 1, 0) ||
        !resume_search(work, spent)) {
        return POSIXRE_ESTOPPED;
    }
    posixre_text text = slice_of(&work->subject, spans->start, spans->end);
    if (!lua_isnil(L, -1)) {
        text.data = lua_tolstring(L, -1, &text.length);
    }
    posixre_status status = posixre_buffer_append(output, &text);
    lua_pop(L, 1);
    return status;
}

static posixre_status append_subject(const Replacing *work, size_t start, size_t end) {
    posixre_text text = slice_of(&work->subject, start, end);
    return start < end ? posixre_buffer_append(work->output, &text) : POSIXRE_OK;
}

/* A Lua function of (work, table or function), for when every match is replaced. It drives the
 * core, and not the other way round, so that one lua_pcall serves all the matches. */
static int evaluate_all(lua_State *L) {
    Replacing *work = lua_touserdata(L, 1);
    Pattern *pattern = work->pattern;
    bool is_table = lua_istable(L, 2);
    posixre_span few[SPANS_ON_STACK];
    posixre_span *spans = spans_for(L, pattern, few);
    int top = lua_gettop(L);
    size_t copied = 0;
    posixre_status status = resume_search(work, 0) ? POSIXRE_OK : POSIXRE_ESTOPPED;
    work->spans = spans;
    while (!status && !(status = posixre_next_match(work->iterator, pattern->workspace.matcher,
                                                    spans, pattern->span_count))) {
        double spent = time_spent(pattern);
        lua_pushvalue(L, 2);
        push_member_index(L, pattern, &work->span_count);
        posixre_text value = push_value(L, work, top + 1, is_table);
        if (value.data) {
            status = append_subject(work, copied, spans->start);
            status = status ? status : posixre_buffer_append(work->output, &value);
            copied = spans->end;
        }
        lua_settop(L, top);
        work->count++;
        status = resume_search(work, spent) ? status : POSIXRE_ESTOPPED;
    }
    if (status == POSIXRE_ESTOPPED && !pattern->timed_out) {
        return lua_error(L);
    }
    work->status = status != POSIXRE_NOMATCH ? status
                   : work->count > 0         ? append_subject(work, copied, work->subject.length)
                                             : POSIXRE_OK;
    return 0;
}

static posixre_status replace_all_by_value(Replacing *work, unsigned flags) {
    posixre_status status = posixre_iterator_new(work->pattern->handle, &work->subject, 0, flags,
                                                 POSIXRE_ALL, &work->iterator);
    if (!status) {
        lua_pushvalue(work->L, EVALUATOR);
        lua_pushlightuserdata(work->L, work);
        lua_pushvalue(work->L, REPLACEMENT);
        status = lua_pcall(work->L, 2, 0, 0) ? POSIXRE_ESTOPPED : work->status;
        posixre_iterator_free(work->iterator);
    }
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
static inline posixre_replacer prepare_replacer(const Replacing *work) {
    posixre_template_syntax syntax = work->options.syntax;
    if (work->by_template) {
        if (!is_kept(&work->pattern->workspace.replacement, &work->source, syntax)) {
            prepare_template(work->L, work->pattern, &work->source, syntax);
        }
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

static inline void check_replacement(Replacing *work) {
    lua_State *L = work->L;
    work->span_count = work->pattern->span_count;
    work->source.data = lua_tolstring(L, REPLACEMENT, &work->source.length);
    work->by_template = work->source.data != NULL;
    if (!work->by_template && !lua_istable(L, REPLACEMENT) && !lua_isfunction(L, REPLACEMENT)) {
        luaL_argerror(L, REPLACEMENT,
                      lua_pushfstring(L, "string/function/table expected, got %s",
                                      luaL_typename(L, REPLACEMENT)));
    }
}

/* Completes the stack that replacing needs. */
static inline void begin_replacing(Replacing *work, lua_CFunction evaluator) {
    lua_State *L = work->L;
    work->by_list = work->pattern->set && !work->by_template && is_list(L, REPLACEMENT);
    if (work->by_list) {
        flatten_list(L, REPLACEMENT);
    }
    if ((work->by_template || work->by_list) && work->options.syntax == POSIXRE_TEMPLATE_LUA &&
        work->pattern->span_count > 1) {
        warn_of_new_templates(L, work->pattern, REPLACEMENT);
    }
    if (!work->by_template && !work->by_list) {
        lua_settop(L, EVALUATOR - 1);
        lua_pushcfunction(L, evaluator);
    }
}

static void keep_buffer(Pattern *pattern, posixre_buffer *buffer) {
    if (pattern->workspace.buffer) {
        posixre_buffer_free(pattern->workspace.buffer); /* left by a callback's own gsub */
    }
    posixre_buffer_clear(buffer);
    pattern->workspace.buffer = buffer;
}

/* Gives the pattern's handles back, and pushes the result. Making a string may raise, so a short
 * one is copied out first, which is quicker than lua_pcall. */
static int finish_gsub(Replacing *work, posixre_status status) {
    lua_State *L = work->L;
    Pattern *pattern = work->pattern;
    posixre_text text = posixre_buffer_text(work->output);
    char copy[SHORT_RESULT];
    if (!status && text.length > sizeof copy) {
        push_reserved_function(L, push_text, work->string_maker);
        lua_pushlightuserdata(L, &text);
        status = lua_pcall(L, 1, 1, 0) ? POSIXRE_ESTOPPED : POSIXRE_OK;
    } else if (!status) {
        memcpy(copy, text.data, text.length);
    }
    keep_buffer(pattern, work->output);
    pattern->users--;
    if (pattern->closed) {
        release_if_closed(pattern);
    }
    if (status == POSIXRE_ESTOPPED && !pattern->timed_out) {
        return lua_error(L);
    }
    check_search(L, pattern, status);
    if (work->count == 0) {
        lua_pushvalue(L, SUBJECT);
    } else if (text.length <= sizeof copy) {
        lua_pushlstring(L, copy, text.length);
    }
    lua_pushinteger(L, (lua_Integer)work->count);
    return 2;
}

int pattern_gsub(lua_State *L) {
    /* On a line, each question to Lua is a good part of the cost, and most calls have no more. */
    bool plain = lua_gettop(L) == REPLACEMENT && !lua_toboolean(L, IS_RAW);
    Pattern *pattern = plain ? check_pattern_and_push(L) : check_pattern(L);
    Replacing work = {L, pattern, .subject = check_text(L, SUBJECT), .options = EVERY_MATCH};
    check_replacement(&work);
    unsigned flags = POSIXRE_BOL_AT_START;
    if (!plain) {
        work.options = check_gsub_options(L, 4);
        flags = check_flags(L, 5);
    }
    bool selects = work.options.skip > 0 || work.options.limit != POSIXRE_ALL;
    begin_replacing(&work, selects ? evaluate : evaluate_all);
    work.string_maker = reserve_function(L, push_text);

    posixre_matcher *matcher = matcher_of(L, pattern);
    posixre_replacer replacer = prepare_replacer(&work);
    work.output = pattern->workspace.buffer;
    check_status(L, work.output ? POSIXRE_OK
                                : posixre_buffer_new(&pattern->ledger->allocator, &work.output));
    pattern->workspace.buffer = NULL;
    pattern->users++;
    return finish_gsub(
        &work, replacer == replace_by_value && !selects
                   ? replace_all_by_value(&work, flags)
                   : posixre_replace(matcher, &work.subject, flags | POSIXRE_ONLY_IF_MATCHED,
                                     work.options.skip, work.options.limit,
                                     replacer ? NULL : pattern->workspace.replacement.handle,
                                     replacer, &work, work.output, &work.count));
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
    check_replacement(&work);
    work.options = check_gsub_options(L, 5);
    check_output(L, 4, SUBJECT);
    lua_settop(L, OUTPUT - 1);
    lua_pushvalue(L, -1);
    begin_replacing(&work, evaluate);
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

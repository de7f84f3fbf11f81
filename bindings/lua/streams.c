#include "streams.h"

#include "hooks.h"

#define STREAM_TYPE "posixre.stream"

/* The upvalues of an iterating function. The pattern follows, only to keep it alive. */
#define STREAM lua_upvalueindex(1)
#define SOURCE lua_upvalueindex(2)
#define PUSH_TEXT lua_upvalueindex(3)

enum {
    SHORT_RESULT = 1024
};

void close_stream(Stream *stream) {
    posixre_stream_free(stream->handle);
    posixre_buffer_free(stream->output);
    stream->handle = NULL;
    stream->output = NULL;
}

static int finalise_stream(lua_State *L) {
    Stream *stream = luaL_checkudata(L, 1, STREAM_TYPE);
    stream->finalised = true;
    if (!stream->running) {
        close_stream(stream);
    }
    return 0;
}

Stream *push_stream(lua_State *L, Pattern *pattern, size_t skip, size_t limit) {
    Stream *stream = new_userdata(L, sizeof *stream + room_for_source(L, 2));
    *stream = (Stream){.pattern = pattern};
    set_finaliser(L, STREAM_TYPE, finalise_stream);
    stream->source = open_source(L, 2, stream->block, false);
    matcher_of(L, pattern);
    check_status(L, posixre_stream_new(pattern->handle, 0, skip, limit, &stream->handle));
    return stream;
}

void feed_stream(lua_State *L, Stream *stream, int index) {
    if (stream->pattern->closed) {
        matcher_of(L, stream->pattern); /* which raises */
    }
    posixre_text block = next_block(L, &stream->source, index, BLOCK_BYTES);
    posixre_diagnostic error;
    posixre_status status =
        posixre_stream_feed(stream->handle, &block, !stream->source.has_more, &error);
    if (status) {
        close_stream(stream);
        check_status(L, status == POSIXRE_EINPUT ? POSIXRE_OK : status);
        luaL_error(L, "EINPUT: %s", error.message);
    }
    run_hooks(L, stream->pattern->ledger, INSTRUCTIONS_PER_READING);
}

posixre_matcher *begin_use(lua_State *L, Stream *stream, double spent) {
    posixre_matcher *matcher = matcher_of(L, stream->pattern);
    if (stream->running) {
        luaL_error(L, "the iterator is already running");
    }
    if (spent > 0 && !carry_on(stream->pattern, spent)) {
        raise_from_search(L, stream->pattern, POSIXRE_ESTOPPED);
    }
    stream->running = stream->handle != NULL;
    return stream->running ? matcher : NULL;
}

bool end_use(lua_State *L, Stream *stream, posixre_status status) {
    stream->running = false;
    if (stream->finalised) {
        close_stream(stream);
    }
    return check_search(L, stream->pattern, status) && stream->handle;
}

/* Finds the next match or, given a place for it, field. Returns false at the end. */
static bool find_result(lua_State *L, Stream *stream, posixre_span *field, posixre_span *spans) {
    double spent = 0;
    for (posixre_matcher *matcher; (matcher = begin_use(L, stream, spent));) {
        if (end_use(L, stream,
                    field ? posixre_stream_field(stream->handle, matcher, field, NULL, 0)
                          : posixre_stream_match(stream->handle, matcher, spans,
                                                 stream->pattern->span_count))) {
            return true;
        }
        spent = time_spent(stream->pattern);
        if (stream->handle && stream->source.has_more) {
            feed_stream(L, stream, SOURCE);
        } else {
            close_stream(stream);
        }
    }
    return false;
}

/* Making a string may run a finaliser, which may step or free the stream. So a short result is
 * first copied to `room`, and a long one is pushed while the stream is marked as running. Gives the
 * copy. */
static posixre_text secure_result(lua_State *L, Stream *stream, posixre_span span, char *room) {
    posixre_text text = posixre_stream_text(stream->handle, NULL);
    text =
        (posixre_text){(const char *)text.data + span.start, span.end - span.start, POSIXRE_BYTES};
    if (text.length <= SHORT_RESULT) {
        text.data = memcpy(room, text.data, text.length);
        return text;
    }
    lua_pushvalue(L, PUSH_TEXT);
    lua_pushlightuserdata(L, &text);
    stream->running = true;
    int raised = lua_pcall(L, 1, 1, 0);
    end_use(L, stream, POSIXRE_OK);
    if (raised) {
        lua_error(L);
    }
    return check_text(L, -1);
}

static int next_streamed_match(lua_State *L) {
    Stream *stream = lua_touserdata(L, STREAM);
    size_t count = stream->pattern->span_count;
    posixre_span few[SPANS_ON_STACK];
    posixre_span *spans = spans_for(L, stream->pattern, few);
    if (!find_result(L, stream, NULL, spans)) {
        return 0;
    }
    int has_index = push_member_index(L, stream->pattern, &count);
    int index = lua_gettop(L);
    char room[SHORT_RESULT];
    posixre_text match = secure_result(L, stream, spans[0], room);
    for (size_t group = count, start = spans[0].start; group-- > 0;) {
        if (spans[group].start != POSIXRE_UNSET) {
            spans[group] = (posixre_span){spans[group].start - start, spans[group].end - start};
        }
    }
    if (has_index) {
        lua_pushvalue(L, index);
    }
    return has_index + push_captures(L, &match, spans, count);
}

static int next_streamed_field(lua_State *L) {
    Stream *stream = lua_touserdata(L, STREAM);
    posixre_span span;
    if (!find_result(L, stream, &span, NULL)) {
        return 0;
    }
    char room[SHORT_RESULT];
    posixre_text field = secure_result(L, stream, span, room);
    if (field.data == room) {
        lua_pushlstring(L, room, field.length);
    }
    return 1;
}

static int push_stream_function(lua_State *L, size_t limit, lua_CFunction step) {
    push_stream(L, check_pattern(L), 0, limit);
    lua_pushvalue(L, 2);
    lua_pushcfunction(L, push_text);
    lua_pushvalue(L, 1);
    lua_pushcclosure(L, step, 4);
    return 1;
}

int file_gmatch(lua_State *L) {
    luaL_argcheck(L, lua_isnoneornil(L, 3), 3, "a file is searched from where it stands");
    return push_stream_function(L, POSIXRE_ALL, next_streamed_match);
}

int file_gsplit(lua_State *L) {
    check_flags(L, 4);
    return push_stream_function(L, check_limit(L, 3), next_streamed_field);
}

int file_count(lua_State *L) {
    check_flags(L, 3);
    Stream *stream = push_stream(L, check_pattern(L), 0, POSIXRE_ALL);
    uint64_t count = 0;
    for (double spent = 0; stream->handle && stream->source.has_more;) {
        feed_stream(L, stream, 2);
        posixre_matcher *matcher = begin_use(L, stream, spent);
        end_use(L, stream,
                matcher ? posixre_stream_count(stream->handle, matcher, &count) : POSIXRE_OK);
        spent = time_spent(stream->pattern);
    }
    close_stream(stream);
    lua_pushinteger(L, (lua_Integer)count);
    return 1;
}

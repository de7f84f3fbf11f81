/* gmatch, gsplit and count on a file, and what rewrite shares with them. */
#ifndef POSIXRE_LUA_STREAMS_H
#define POSIXRE_LUA_STREAMS_H

#include "pattern.h"
#include "source.h"

/* A userdata. */
typedef struct Stream {
    posixre_stream *handle; /* NULL once it is over */
    posixre_buffer *output; /* for rewrite */
    Pattern *pattern;
    Source source;
    bool running; /* the handle is in use, while a hook or a finaliser may run */
    bool finalised;
    char block[]; /* only for a file */
} Stream;

/* Pushes a stream of the string or the file that is the second argument. */
INTERNAL Stream *push_stream(lua_State *L, Pattern *pattern, size_t skip, size_t limit);
INTERNAL void close_stream(Stream *stream);

/* Gives it the next block of the source at `index`, and then the hooks their turn. */
INTERNAL void feed_stream(lua_State *L, Stream *stream, int index);

/* These enclose each use of the handle. The call has searched for `spent` seconds so far. The first
 * gives NULL if the stream is over, and the second raises for a failure. */
INTERNAL posixre_matcher *begin_use(lua_State *L, Stream *stream, double spent);
INTERNAL bool end_use(lua_State *L, Stream *stream, posixre_status status);

INTERNAL int file_gmatch(lua_State *L);
INTERNAL int file_gsplit(lua_State *L);
INTERNAL int file_count(lua_State *L);

#endif

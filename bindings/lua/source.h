/* What grep, rule files and streams read: a string, or a file in blocks. */
#ifndef POSIXRE_LUA_SOURCE_H
#define POSIXRE_LUA_SOURCE_H

#include "base.h"

enum {
    BLOCK_BYTES = 128 << 10,
    BLOCK_ALIGNMENT = 64, /* a system copies into whole cache lines a fifth faster */
    BLOCK_ROOM = BLOCK_BYTES + BLOCK_ALIGNMENT,
    INSTRUCTIONS_PER_READING = 512 /* for the hooks, which get a turn after each */
};

typedef struct Source {
    posixre_text text; /* what is left of a string */
    char *block;       /* BLOCK_BYTES, for a file; otherwise NULL */
    bool is_pipe;      /* or a terminal: its text is taken as it arrives */
    bool by_lines;     /* but the end of a line may be waited for */
    bool has_more;
} Source;

static inline char *aligned_block(char *room) {
    return room + (0 - (uintptr_t)room) % BLOCK_ALIGNMENT;
}

static inline bool is_file(lua_State *L, int index) {
    return has_type(L, index, LUA_FILEHANDLE);
}

/* Raises if the file at `index` is closed. */
INTERNAL FILE *check_open(lua_State *L, int index);

/* The bytes that the source at `index` needs for its blocks. Raises if it is no string or file. */
INTERNAL size_t room_for_source(lua_State *L, int index);
INTERNAL Source open_source(lua_State *L, int index, char *room, bool by_lines);

/* The next block, which is the last unless `has_more` is set afterwards; of a string, at most
 * `most` bytes. `file` is NULL for a string. It raises if reading fails, and names the file as
 * `name`. */
INTERNAL posixre_text read_source(lua_State *L, Source *source, FILE *file, const char *name,
                                  size_t most);
/* The same for the value at `index`. */
INTERNAL posixre_text next_block(lua_State *L, Source *source, int index, size_t most);

/* Raises unless the file at `index` can be written to while the source at `source_index` is read.
 */
INTERNAL void check_output(lua_State *L, int index, int source_index);

#endif

#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* for fileno */
#endif

#include "source.h"

#include <errno.h>

#include "values.h"

#if defined(__unix__) || defined(__APPLE__)
#define HAS_DESCRIPTORS
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#endif

FILE *check_open(lua_State *L, int index) {
    FILE *file = stream_of(lua_touserdata(L, index));
    if (!file) {
        luaL_error(L, "attempt to use a closed file");
    }
    return file;
}

size_t room_for_source(lua_State *L, int index) {
    if (!lua_isstring(L, index) && !is_file(L, index)) {
        luaL_argerror(
            L, index,
            lua_pushfstring(L, "string or file expected, got %s", luaL_typename(L, index)));
    }
    return lua_isstring(L, index) ? 0 : BLOCK_ROOM;
}

Source open_source(lua_State *L, int index, char *room, bool by_lines) {
    if (lua_isstring(L, index)) {
        return (Source){check_text(L, index), .has_more = true};
    }
    return (Source){.block = aligned_block(room), ftell(check_open(L, index)) < 0, by_lines, true};
}

/* At least so many bytes can be read at once. stdio has no standard way to tell. */
static size_t bytes_waiting(FILE *file) {
    int count = 0;
#ifdef FIONREAD
    count = ioctl(fileno(file), FIONREAD, &count) == 0 ? count : 0;
#endif
#if defined(__GLIBC__) && !defined(__UCLIBC__)
    count += (int)(file->_IO_read_end - file->_IO_read_ptr);
#elif defined(__APPLE__)
    count += file->_r > 0 ? file->_r : 0;
#endif
    (void)file;
    return (size_t)count;
}

static size_t read_arrived(const Source *source, FILE *file) {
    size_t length = 0;
    size_t waiting = bytes_waiting(file);
    for (int byte = 0; waiting == 0 && length < BLOCK_BYTES && (byte = getc(file)) != EOF;) {
        source->block[length++] = (char)byte;
        waiting = length == 1 ? bytes_waiting(file) : 0;
        /* In UTF-16 and UTF-32, the NULs that complete a line's end are the first of a reading. */
        if (!source->by_lines || byte == '\n' || byte == '\r' || (byte == '\0' && length == 1)) {
            break;
        }
    }
    size_t room = BLOCK_BYTES - length;
    return length + fread(source->block + length, 1, waiting < room ? waiting : room, file);
}

posixre_text read_source(lua_State *L, Source *source, FILE *file, const char *name, size_t most) {
    if (!file) {
        posixre_text block = source->text;
        block.length = block.length < most ? block.length : most;
        source->text.data = (const char *)block.data + block.length;
        source->text.length -= block.length;
        source->has_more = source->text.length > 0;
        return block;
    }
    clearerr(file);
    size_t length =
        source->is_pipe ? read_arrived(source, file) : fread(source->block, 1, BLOCK_BYTES, file);
    if (length == 0 && ferror(file) && errno != EINTR) {
        luaL_error(L, "cannot read %s: %s", name, strerror(errno));
    }
    source->has_more = !feof(file);
    return (posixre_text){source->block, length, POSIXRE_BYTES};
}

posixre_text next_block(lua_State *L, Source *source, int index, size_t most) {
    return read_source(L, source, source->block ? check_open(L, index) : NULL, "the file", most);
}

void check_output(lua_State *L, int index, int source_index) {
    if (!is_file(L, index)) {
        luaL_argerror(L, index,
                      lua_pushfstring(L, "file expected, got %s", luaL_typename(L, index)));
    }
    FILE *output = check_open(L, index);
    FILE *source = is_file(L, source_index) ? check_open(L, source_index) : NULL;
    bool is_same = source == output;
#ifdef HAS_DESCRIPTORS
    struct stat ours, theirs;
    is_same |= source && !fstat(fileno(source), &ours) && !fstat(fileno(output), &theirs) &&
               S_ISREG(ours.st_mode) && ours.st_dev == theirs.st_dev &&
               ours.st_ino == theirs.st_ino;
    luaL_argcheck(L, (fcntl(fileno(output), F_GETFL) & O_ACCMODE) != O_RDONLY, index,
                  "the output is not open for writing");
#endif
    luaL_argcheck(L, !is_same, index,
                  "the output is the file that is being read; write to another, and rename it");
}

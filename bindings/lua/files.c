/* Reading the io library's files. stdio cannot give what has arrived without waiting for more. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* for fileno */
#endif

#include "binding.h"

#if defined(__unix__) || defined(__APPLE__)
#include <sys/ioctl.h>
#endif

FILE *check_open(lua_State *L, int index) {
    FILE *file = stream_of(lua_touserdata(L, index));
    if (!file) {
        luaL_error(L, "attempt to use a closed file");
    }
    return file;
}

/* At least so many bytes can be read at once. */
static size_t bytes_waiting(FILE *file) {
    int count = 0;
#ifdef FIONREAD
    count = ioctl(fileno(file), FIONREAD, &count) == 0 ? count : 0;
#endif
    (void)file;
    return count < BLOCK_BYTES ? (size_t)count : BLOCK_BYTES;
}

size_t read_arrived(char *block, FILE *file) {
    size_t length = bytes_waiting(file);
    if (length > 0) {
        return fread(block, 1, length, file);
    }
    /* In UTF-16 and UTF-32, the NULs that complete a line's end are the first of the next reading.
     */
    for (int byte = 0; length < BLOCK_BYTES && (byte = getc(file)) != EOF;) {
        block[length++] = (char)byte;
        if (byte == '\n' || byte == '\r' || (byte == '\0' && length == 1)) {
            break;
        }
    }
    return length;
}

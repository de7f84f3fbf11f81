/* `host SCRIPT`: a program that embeds Lua. It caps the state's memory, has a libposixre of its
 * own, and fails if anything is left after lua_close. */
#include <lauxlib.h>
#include <lualib.h>
#include <stdlib.h>

enum {
    CAP = 16 << 20
};

/* The module must call its own. */
void posixre_replace(void) {
    abort();
}

static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    size_t *held = context;
    size_t others = *held - (block ? old_size : 0);
    if (size == 0) {
        free(block);
        *held = others;
        return NULL;
    }
    void *resized = others + size <= CAP ? realloc(block, size) : NULL;
    *held = resized ? others + size : *held;
    return resized;
}

int main(int count, char **arguments) {
    size_t held = 0;
    lua_State *L = count == 2 ? lua_newstate(allocate, &held) : NULL;
    if (!L) {
        return 2;
    }
    luaL_openlibs(L);
    int failed = luaL_dofile(L, arguments[1]);
    if (failed) {
        fprintf(stderr, "%s\n", lua_tostring(L, -1));
    }
    lua_close(L);
    if (held > 0) {
        fprintf(stderr, "%lu bytes were never freed\n", (unsigned long)held);
    }
    return failed || held > 0;
}

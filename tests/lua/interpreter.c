/* `lua SCRIPT ARGUMENTS` and `lua -e CODE`, for a Lua built from the crate lua-src, which has the
 * library alone. */
#include <lauxlib.h>
#include <lualib.h>
#include <string.h>

int main(int count, char **arguments) {
    lua_State *L = count > 1 ? luaL_newstate() : NULL;
    if (!L) {
        return 2;
    }
    luaL_openlibs(L);
    lua_newtable(L);
    for (int index = 0; index < count; index++) {
        lua_pushstring(L, arguments[index]);
        lua_rawseti(L, -2, index - 1);
    }
    lua_setglobal(L, "arg");

    int failed = count == 3 && strcmp(arguments[1], "-e") == 0 ? luaL_loadstring(L, arguments[2])
                                                               : luaL_loadfile(L, arguments[1]);
    if (!failed) {
        luaL_checkstack(L, count, NULL);
        for (int index = 2; index < count; index++) {
            lua_pushstring(L, arguments[index]);
        }
        failed = lua_pcall(L, count - 2, 0, 0);
    }
    if (failed) {
        fprintf(stderr, "%s\n", luaL_tolstring(L, -1, NULL));
    }
    lua_close(L);
    return failed != 0;
}

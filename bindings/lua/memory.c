/* Freeing what the core holds for Lua's values in good time.
 *
 * The ledger's growth is passed on as collector steps. Those are not always enough: in generational
 * mode they never lead to a major collection, so whatever lived for a while would stay for good.
 * Growth that outlasts them therefore ends in a full collection. That waits for an amount in
 * proportion to Lua's heap, which keeps its cost constant for each byte allocated. */
#include "memory.h"

#include "hooks.h"

#define PREFIX "posixre." /* of every name in the registry */
#define LATE_KEY "posixre.late"

enum {
    STEPS_PER_HEAP = 64, /* in 5.2's generational mode, even a small step is a minor collection */
    SMALLEST_ALLOWANCE = 4 << 20
};

void set_finaliser(lua_State *L, const char *type, lua_CFunction finalise) {
    if (luaL_newmetatable(L, type)) {
        lua_pushcfunction(L, finalise);
        lua_setfield(L, -2, "__gc");
    }
    lua_setmetatable(L, -2);
    ensure_finalising(L);
}

/* Lua does not finalise what a finaliser makes while the state closes. So whatever may have been
 * made by one is noted in a weak table. */
void ensure_finalising(lua_State *L) {
    if (!FINALISERS_STOP_COLLECTOR || collector_is_stopped(L)) {
        lua_getfield(L, LUA_REGISTRYINDEX, LATE_KEY);
        lua_pushvalue(L, -2);
        lua_pushboolean(L, true);
        lua_rawset(L, -3);
        lua_pop(L, 1);
    }
}

/* Finalisers run from the newest to the oldest, so this one runs after all of ours, and just before
 * that which unloads this library. */
static int finish_closing(lua_State *L) {
    Ledger *ledger = ledger_of(L);
    ledger->closing = true;
    lua_getfield(L, LUA_REGISTRYINDEX, LATE_KEY);
    for (lua_pushnil(L); lua_next(L, 2); lua_settop(L, 3)) {
        luaL_callmeta(L, 3, "__gc");
    }
    /* LuaJIT would call these after the unloading. */
    for (lua_pushnil(L); lua_next(L, LUA_REGISTRYINDEX); lua_pop(L, 1)) {
        if (lua_type(L, -2) == LUA_TSTRING && lua_istable(L, -1) &&
            strncmp(lua_tostring(L, -2), PREFIX, strlen(PREFIX)) == 0) {
            lua_pushliteral(L, "__gc");
            lua_pushnil(L);
            lua_rawset(L, -3);
        }
    }
    /* On 5.1 a coroutine hides the finaliser that resumed it, and collect_fully may have led here.
     * An error ends that collection before it unloads the code that is running it. */
    return ledger->collecting ? lua_error(L) : 0;
}

void guard_closing(lua_State *L) {
    ledger_of(L);
    lua_newtable(L);
    lua_newtable(L);
    lua_pushliteral(L, "k");
    lua_setfield(L, -2, "__mode");
    lua_setmetatable(L, -2);
    lua_setfield(L, LUA_REGISTRYINDEX, LATE_KEY);

    new_userdata(L, 1);
    lua_newtable(L);
    lua_pushcfunction(L, finish_closing);
    lua_setfield(L, -2, "__gc");
    lua_setmetatable(L, -2);
    luaL_ref(L, LUA_REGISTRYINDEX);
}

static int collect(lua_State *L) {
    lua_gc(L, LUA_GCCOLLECT, 0);
    return 0;
}

/* Before 5.4 a finaliser's error comes out of the collector, and must not leave the flag set. */
static void collect_fully(lua_State *L, Ledger *ledger) {
    lua_pushcfunction(L, collect);
    ledger->collecting = true;
    int raised = lua_pcall(L, 0, 0, 0);
    ledger->collecting = ledger->is_short = false;
    ledger->since_collection = 0;
    if (raised && !ledger->closing) {
        lua_error(L);
    }
    lua_pop(L, raised ? 1 : 0);
}

void run_collector(lua_State *L, Ledger *ledger) {
    if (ledger->collecting || ledger->closing || collector_is_stopped(L)) {
        return;
    }
    size_t heap = (size_t)lua_gc(L, LUA_GCCOUNT, 0) * KILOBYTE;
    size_t growth = ledger->since_step;
    ledger->since_step = 0;
    ledger->step_size = SMALLEST_STEP + heap / STEPS_PER_HEAP;

    /* By default an incremental cycle starts after one heap's worth. A second lets it finish. */
    uint64_t survivors = ledger->held - ledger->since_collection;
    uint64_t allowance = SMALLEST_ALLOWANCE + 2 * (uint64_t)heap + survivors / 2;
    if (ledger->since_collection < allowance && !ledger->is_short) {
        step_collector(L, growth);
    } else if (FINALISERS_STOP_COLLECTOR || !hooks_are_held_back(L, ledger)) {
        /* Never inside a finaliser, where it would run the others out of turn. */
        collect_fully(L, ledger);
    }
}

/* Giving a program's hooks their turn during a long call, so that Ctrl-C and a sandbox's limit
 * work.
 *
 * Lua runs a hook only for Lua code, so an empty chunk is called. That is enough for call, return
 * and line hooks. For a count hook, the core's work counts as instructions, and when they add up to
 * its count a hook of our own stands in for it, and passes the chunk's call on as a count event. */
#include "hooks.h"

enum {
    INSTRUCTIONS_PER_COLLECTION = 1 << 18
};

static void stand_in(lua_State *L, lua_Debug *event) {
    Hook hook = *ledger_of(L)->hook;
    lua_sethook(L, hook.function, hook.mask, hook.count);
    if (hook.mask & LUA_MASKCALL) {
        hook.function(L, event);
    }
    if (hook.is_due) {
        event->event = LUA_HOOKCOUNT;
        event->currentline = -1;
        hook.function(L, event);
    }
}

Hook charge_hook(lua_State *L, Ledger *ledger, size_t instructions) {
    Hook hook = {lua_gethook(L), lua_gethookmask(L), lua_gethookcount(L), false};
    if (hook.mask & LUA_MASKCOUNT) {
        ledger->instructions += instructions;
        hook.is_due = ledger->instructions >= (uint64_t)hook.count;
        ledger->instructions = hook.is_due ? 0 : ledger->instructions;
    }
    return hook;
}

/* Returns nonzero with an error on the stack. With `held_back`, it learns whether Lua runs no hook
 * now. Setting a hook restarts its count, so that is done only for these two reasons. */
static int call_empty_chunk(lua_State *L, Ledger *ledger, Hook hook, bool *held_back) {
    int raised = luaL_loadbuffer(L, "", 0, "=[posixre]");
    if (raised || !(hook.is_due || held_back)) {
        return raised ? raised : lua_pcall(L, 0, 0, 0);
    }
    const Hook *outer = ledger->hook;
    ledger->hook = &hook;
    lua_sethook(L, stand_in, LUA_MASKCALL, 0);
    raised = lua_pcall(L, 0, 0, 0);
    ledger->hook = outer;
    bool unused = lua_gethook(L) == stand_in;
    if (unused) {
        lua_sethook(L, hook.function, hook.mask, hook.count);
    }
    if (held_back) {
        *held_back = unused;
    }
    return raised;
}

int give_turn(lua_State *L, Ledger *ledger, Hook hook) {
    return call_empty_chunk(L, ledger, hook, NULL);
}

void run_hooks(lua_State *L, Ledger *ledger, size_t instructions) {
    Hook hook = charge_hook(L, ledger, instructions);
    if (has_a_turn(hook) && give_turn(L, ledger, hook)) {
        lua_error(L);
    }
}

/* This restarts the count, so it is charged for: a script must not put its hook off for ever. */
bool hooks_are_held_back(lua_State *L, Ledger *ledger) {
    bool held_back = false;
    if (call_empty_chunk(L, ledger, charge_hook(L, ledger, INSTRUCTIONS_PER_COLLECTION),
                         &held_back)) {
        lua_error(L);
    }
    return held_back;
}

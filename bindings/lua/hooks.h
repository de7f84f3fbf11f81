/* Giving a program's hooks their turn. */
#ifndef POSIXRE_LUA_HOOKS_H
#define POSIXRE_LUA_HOOKS_H

#include "ledger.h"

typedef struct Hook {
    lua_Hook function;
    int mask, count;
    bool is_due; /* as a count hook */
} Hook;

/* Accounts for work that is worth so many instructions. */
INTERNAL Hook charge_hook(lua_State *L, Ledger *ledger, size_t instructions);

static inline bool has_a_turn(Hook hook) {
    return hook.is_due || hook.mask & ~LUA_MASKCOUNT;
}

/* Runs it. Returns nonzero with an error on the stack. */
INTERNAL int give_turn(lua_State *L, Ledger *ledger, Hook hook);
/* Does all three, for work that is done outside the core. It raises. */
INTERNAL void run_hooks(lua_State *L, Ledger *ledger, size_t instructions);
/* For Lua 5.1, where nothing else tells that a finaliser is running. It may raise. */
INTERNAL bool hooks_are_held_back(lua_State *L, Ledger *ledger);

#endif

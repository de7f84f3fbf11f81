/* Finalisers, and the pace of the collector. */
#ifndef POSIXRE_LUA_MEMORY_H
#define POSIXRE_LUA_MEMORY_H

#include "ledger.h"

/* Gives the userdata on top of the stack the metatable of that name, which has only a finaliser. */
INTERNAL void set_finaliser(lua_State *L, const char *type, lua_CFunction finalise);
/* For a userdata on top of the stack that has a finaliser: sees that it runs, even if the state is
 * closing. */
INTERNAL void ensure_finalising(lua_State *L);
/* Once for each state, before anything else is made. */
INTERNAL void guard_closing(lua_State *L);
INTERNAL void run_collector(lua_State *L, Ledger *ledger);

/* Call this before the core may allocate. It may run any finaliser. */
static inline void pace_collector(lua_State *L, Ledger *ledger) {
    if (ledger->since_step >= ledger->step_size) {
        run_collector(L, ledger);
    }
}

#endif

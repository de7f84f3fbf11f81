/* What the core has cost one Lua state, in memory and in work. */
#ifndef POSIXRE_LUA_LEDGER_H
#define POSIXRE_LUA_LEDGER_H

#include "cache.h"

enum {
    SMALLEST_STEP = 16 << 10 /* of the collector */
};

typedef struct Ledger {
    posixre_allocator allocator;
    lua_State *thread;              /* which never runs, but knows the state's allocator */
    posixre_locale *default_locale; /* which is built in, and so costs nothing */
    Sightings sources;              /* that the functions have compiled */
    size_t held;
    size_t since_step; /* how far `held` is above its lowest point since then */
    size_t since_collection;
    size_t step_size;
    bool collecting, closing;
    bool is_short; /* an allocation has failed since the last collection */

    uint64_t instructions;   /* what the work has been worth since a count hook last ran */
    const struct Hook *hook; /* the program's, while hooks.c has put its own in that place */
} Ledger;

/* Whatever the core makes with the ledger's allocator is counted, as is all that comes of it. */
INTERNAL Ledger *ledger_of(lua_State *L);

#endif

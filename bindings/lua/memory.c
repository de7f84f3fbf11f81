/* Keeping the collector abreast of the memory that the core holds, which Lua cannot see.
 *
 * The core allocates through a ledger, one for each Lua state, so no kind of userdata has to count
 * for itself. Growth is passed on as collector steps. Those are not always enough: in generational
 * mode they never lead to a major collection, so whatever lived for a while would stay for good.
 * Growth that outlasts them therefore ends in a full collection. That waits for an amount in
 * proportion to Lua's heap, which keeps its cost constant for each byte allocated. */
#include "binding.h"

#include <stdlib.h>

#define LEDGER_KEY "posixre.ledger"

enum {
    SMALLEST_STEP = 16 << 10,
    STEPS_PER_HEAP = 64, /* in 5.2's generational mode, even a small step is a minor collection */
    SMALLEST_ALLOWANCE = 4 << 20
};

/* In front of each block. The other members are for alignment. */
typedef union Header {
    size_t size;
    long double number;
    void *pointers[2];
} Header;

static size_t reduced(size_t bytes, size_t by) {
    return bytes > by ? bytes - by : 0;
}

static void *resize(void *context, void *block, size_t size) {
    Header *header = block ? (Header *)block - 1 : NULL;
    size_t old_size = header ? header->size : 0;
    if (size == 0) {
        free(header);
    } else {
        header = size <= SIZE_MAX - sizeof *header ? realloc(header, sizeof *header + size) : NULL;
        if (!header) {
            return NULL;
        }
        header->size = size;
    }
    Ledger *ledger = context;
    ledger->held = ledger->held - old_size + size;
    ledger->since_step = reduced(ledger->since_step + size, old_size);
    ledger->since_collection = reduced(ledger->since_collection + size, old_size);
    return size ? header + 1 : NULL;
}

/* It has no finaliser, so it outlasts those of a closing state, which still free through it. */
Ledger *ledger_of(lua_State *L) {
    lua_getfield(L, LUA_REGISTRYINDEX, LEDGER_KEY);
    Ledger *ledger = lua_touserdata(L, -1);
    lua_pop(L, 1);
    if (!ledger) {
        ledger = new_userdata(L, sizeof *ledger);
        *ledger = (Ledger){.allocator = {resize, ledger}, .step_size = SMALLEST_STEP};
        lua_setfield(L, LUA_REGISTRYINDEX, LEDGER_KEY);
    }
    return ledger;
}

void set_finaliser(lua_State *L, const char *type, lua_CFunction finalise) {
    if (luaL_newmetatable(L, type)) {
        lua_pushcfunction(L, finalise);
        lua_setfield(L, -2, "__gc");
    }
    lua_setmetatable(L, -2);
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
    ledger->collecting = false;
    ledger->since_collection = 0;
    if (raised) {
        lua_error(L);
    }
}

void run_collector(lua_State *L, Ledger *ledger) {
    if (ledger->collecting || collector_is_stopped(L)) {
        return;
    }
    size_t heap = (size_t)lua_gc(L, LUA_GCCOUNT, 0) * KILOBYTE;
    size_t growth = ledger->since_step;
    ledger->since_step = 0;
    ledger->step_size = SMALLEST_STEP + heap / STEPS_PER_HEAP;

    /* By default an incremental cycle starts after one heap's worth. A second lets it finish. */
    uint64_t survivors = ledger->held - ledger->since_collection;
    uint64_t allowance = SMALLEST_ALLOWANCE + 2 * (uint64_t)heap + survivors / 2;
    if (ledger->since_collection < allowance) {
        step_collector(L, growth);
    } else if (!finaliser_is_running(L)) {
        collect_fully(L, ledger);
    }
}

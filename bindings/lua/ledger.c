/* The core's memory comes from the state's allocator, so a host's cap applies to it, but the
 * collector cannot see it. It is counted here, so no kind of userdata has to count for itself. */
#include "ledger.h"

#define LEDGER_KEY "posixre.ledger"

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
    Ledger *ledger = context;
    void *state = NULL;
    lua_Alloc allocate = lua_getallocf(ledger->thread, &state); /* which a host may change */
    header = size <= SIZE_MAX - sizeof *header
                 ? allocate(state, header, header ? sizeof *header + old_size : 0,
                            size ? sizeof *header + size : 0)
                 : NULL;
    if (size > 0 && !header) {
        /* Garbage may be to blame, so the next call collects it. */
        ledger->since_step = ledger->step_size;
        ledger->is_short = true;
        return NULL;
    }
    if (size > 0) {
        header->size = size;
    }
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
        lua_State *thread = lua_newthread(L);
        luaL_ref(L, LUA_REGISTRYINDEX);
        ledger = new_userdata(L, sizeof *ledger);
        *ledger = (Ledger){{resize, ledger}, thread, .step_size = SMALLEST_STEP};
        posixre_locale_open("unicode", NULL, &ledger->default_locale, NULL);
        lua_setfield(L, LUA_REGISTRYINDEX, LEDGER_KEY);
    }
    return ledger;
}

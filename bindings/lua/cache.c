/* Bounded caches of patterns and locales. Each is a table by string, with its size at [1]. */
#include "cache.h"

void push_cache(lua_State *L, const char *name) {
    lua_getfield(L, LUA_REGISTRYINDEX, name);
    if (!lua_istable(L, -1)) {
        lua_pop(L, 1);
        lua_newtable(L);
        lua_pushvalue(L, -1);
        lua_setfield(L, LUA_REGISTRYINDEX, name);
    }
}

void *cache_get(lua_State *L, int cache, int key) {
    lua_pushvalue(L, key);
    lua_rawget(L, cache);
    return lua_touserdata(L, -1);
}

static void empty(lua_State *L, int cache) {
    for (lua_pushnil(L); lua_next(L, cache); lua_pop(L, 1)) {
        lua_pushvalue(L, -2);
        lua_pushnil(L);
        lua_rawset(L, cache);
    }
}

void cache_put(lua_State *L, int cache, int key, int capacity) {
    lua_rawgeti(L, cache, 1);
    lua_Integer size = lua_tointeger(L, -1) + 1;
    lua_pop(L, 1);
    if (size > capacity) {
        size = 1;
        empty(L, cache);
    }
    lua_pushinteger(L, size);
    lua_rawseti(L, cache, 1);
    lua_pushvalue(L, key);
    lua_pushvalue(L, -2);
    lua_rawset(L, cache);
}

bool is_seen_again(Sightings *sightings, const posixre_text *key) {
    uint64_t hash = key->length;
    const unsigned char *bytes = key->data;
    for (size_t done = 0; done < key->length;) {
        uint64_t word = bytes[done];
        bool is_whole = key->length - done >= sizeof word;
        if (is_whole) {
            memcpy(&word, bytes + done, sizeof word);
        }
        done += is_whole ? sizeof word : 1;
        hash = (hash ^ word ^ hash >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    }
    uint32_t *word = &sightings->bits[(hash >> 54) % SIGHTING_WORDS];
    uint32_t bit = (uint32_t)1 << (hash >> 49) % 32;
    bool is_known = *word & bit;
    if (!is_known && ++sightings->count == MOST_SIGHTINGS) {
        memset(sightings, 0, sizeof *sightings);
    }
    *word |= bit;
    return is_known;
}

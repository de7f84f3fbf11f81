/* Small caches in the registry. */
#ifndef POSIXRE_LUA_CACHE_H
#define POSIXRE_LUA_CACHE_H

#include "base.h"

/* Pushes the registry's cache of that name. It is a table by string, and always the same table. */
INTERNAL void push_cache(lua_State *L, const char *name);
/* Pushes what the cache holds for the value at `key`. Returns that userdata, or NULL for none. */
INTERNAL void *cache_get(lua_State *L, int cache, int key);
/* Stores the value on top of the stack, and leaves it there. A full cache starts afresh. */
INTERNAL void cache_put(lua_State *L, int cache, int key, int capacity);

enum {
    SIGHTING_WORDS = 1024,
    MOST_SIGHTINGS = 512 /* it then forgets, so that few bits are ever set */
};

/* The keys that have been met of late, as one bit of each one's hash. All zeros is none. */
typedef struct Sightings {
    uint32_t bits[SIGHTING_WORDS];
    unsigned count;
} Sightings;

/* Notes the key, and returns whether it has been met before. It may take one for another. */
INTERNAL bool is_seen_again(Sightings *sightings, const posixre_text *key);

#endif

/* A table of numbers by short keys, in which the backtracker notes where it has been.
 *
 * A key has a few slots to choose from, and if all are taken it replaces one at random: two keys
 * that always drove each other out would undo the memo. Forgetting costs time but never changes an
 * answer, since whole keys are compared. The table grows while it overflows and is of use. A small
 * one may lose its keys before they come round again, so it grows in any case. */
#ifndef POSIXRE_ENGINES_BACKTRACK_MEMO_H
#define POSIXRE_ENGINES_BACKTRACK_MEMO_H

#include "syntax/tree.h"

enum {
    FEWEST_MEMO_SLOTS = 1 << 12,
    MEMO_WAYS = 4,
    SMALL_MEMO_SLOTS = 1 << 14,
    MOST_MEMO_WORDS = 1 << 22
};

#define NOT_IN_MEMO UINT64_MAX

typedef struct Memo {
    size_t key_length; /* in words. The first is never 0 */
    size_t slot_count;
    size_t hits, misses; /* since it last grew */
    uint64_t *words;
    uint64_t spare; /* the value of every key, if there is no memory for a table */
} Memo;

static inline void memo_clear(Memo *memo, Pool *pool) {
    pool_release(pool, memo->words);
    *memo = (Memo){.key_length = memo->key_length};
}

static inline bool memo_should_grow(const Memo *memo) {
    return memo->misses > 2 * memo->slot_count &&
           (memo->hits > memo->misses / 16 || memo->slot_count < SMALL_MEMO_SLOTS) &&
           4 * memo->slot_count * (memo->key_length + 1) <= MOST_MEMO_WORDS;
}

/* The place of the key's value, which is NOT_IN_MEMO for a new key. */
static inline uint64_t *memo_find(Memo *memo, Pool *pool, const uint64_t *key) {
    size_t length = memo->key_length;
    if (UNLIKELY(!memo->words || memo_should_grow(memo))) {
        size_t slot_count = larger(4 * memo->slot_count, FEWEST_MEMO_SLOTS);
        memo_clear(memo, pool);
        if (!(memo->words = pool_zeroed(pool, slot_count, (length + 1) * sizeof *key))) {
            memo->spare = NOT_IN_MEMO;
            return &memo->spare;
        }
        memo->slot_count = slot_count;
    }
    uint64_t hash = 0;
    for (size_t index = 0; index < length; index++) {
        hash = hash_mix(hash, key[index]);
    }
    uint64_t *slots =
        memo->words + (size_t)(hash >> 40 & (memo->slot_count - MEMO_WAYS)) * (length + 1);
    uint64_t *slot = slots;
    for (; slot < slots + MEMO_WAYS * (length + 1) && slot[0]; slot += length + 1) {
        size_t index = length;
        while (index > 0 && slot[index - 1] == key[index - 1]) {
            index--;
        }
        if (index == 0) {
            memo->hits++;
            return &slot[length];
        }
    }
    memo->misses++;
    if (slot == slots + MEMO_WAYS * (length + 1)) {
        slot = slots + (size_t)(hash_mix(hash, memo->misses) >> 40) % MEMO_WAYS * (length + 1);
    }
    memcpy(slot, key, length * sizeof *key);
    slot[length] = NOT_IN_MEMO;
    return &slot[length];
}

#endif

/* The states that a backtracker has been in, so that `\(a*\)*\1` takes polynomial time.
 *
 * It has a fixed size, and a new key replaces whichever was in its slot. Forgetting costs time but
 * never changes an answer, since whole keys are compared. */
#ifndef POSIXRE_ENGINES_BACKTRACK_MEMO_H
#define POSIXRE_ENGINES_BACKTRACK_MEMO_H

#include "syntax/tree.h"

enum {
    LONGEST_MEMO_KEY = 5 + 2 * MOST_REFERENCED,
    MEMO_WORDS = 1 << 18
};

typedef struct Memo {
    uint64_t *words;
} Memo;

/* Returns whether the key was there already. All keys have the same length, and none is all zeros.
 */
static inline bool memo_check_and_add(Memo *memo, Pool *pool, const uint64_t *key, size_t length) {
    if (!memo->words && !(memo->words = pool_zeroed(pool, MEMO_WORDS, sizeof *key))) {
        return false;
    }
    uint64_t hash = 0;
    for (size_t index = 0; index < length; index++) {
        hash = hash_mix(hash, key[index]);
    }
    uint64_t *slot = memo->words + ((hash >> 32) * (MEMO_WORDS / length) >> 32) * length;
    bool seen = memcmp(slot, key, length * sizeof *key) == 0;
    memcpy(slot, key, length * sizeof *key);
    return seen;
}

#endif

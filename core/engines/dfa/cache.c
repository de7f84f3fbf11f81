/* The DFA's memory: storing each state once, and starting afresh when the cache is full. */
#include "engines/dfa/dfa.h"

enum {
    HEADER_WORDS = sizeof(StateHeader) / sizeof(uint32_t),
    SMALLEST_CAPACITY = 2 << 20,
    LARGEST_CAPACITY = 8 << 20,
    CAPACITY_PER_INSTRUCTION = 1024 /* a state or two, with their wide rows */
};

void dfa_init(Dfa *dfa, const Nfa *nfa, Pool *pool, size_t capacity_bytes) {
    size_t fitting = smaller(nfa->length, LARGEST_CAPACITY / CAPACITY_PER_INSTRUCTION) *
                     CAPACITY_PER_INSTRUCTION;
    *dfa = (Dfa){.nfa = nfa,
                 .pool = pool,
                 .capacity_bytes = capacity_bytes,
                 .glance_starts = {STATE_UNKNOWN, STATE_UNKNOWN}};
    if (capacity_bytes == 0) {
        dfa->capacity_bytes = larger(fitting, SMALLEST_CAPACITY);
    }
}

void dfa_flush(Dfa *dfa) {
    dfa->flushes++;
    dfa->table.count = dfa->listing_words = 0;
    dfa->state_count = 0;
    dfa->shown_by = 0;
    memset(dfa->starts, 0, sizeof dfa->starts);
    dfa->glance_starts[0] = dfa->glance_starts[1] = STATE_UNKNOWN;
    if (dfa->index) {
        memset(dfa->index, 0, dfa->index_size * sizeof(State));
    }
}

static uint32_t hash_state(StateKey key, const uint32_t *threads) {
    uint64_t hash = hash_mix((uint64_t)key.member << 32 | key.mode,
                             (uint64_t)key.scope.start << 32 | key.scope.end);
    for (size_t index = 0; index < key.thread_count; index++) {
        hash = hash_mix(hash, threads[index]);
    }
    return (uint32_t)(hash >> 32);
}

static State find_state(const Dfa *dfa, uint32_t hash, StateKey key, const uint32_t *threads) {
    for (size_t slot = hash; dfa->index; slot++) {
        State state = dfa->index[slot & (dfa->index_size - 1)];
        if (!state) {
            break;
        }
        const StateHeader *header = dfa_header(dfa, state);
        if (header->hash == hash && memcmp(&header->key, &key, sizeof key) == 0 &&
            (key.thread_count == 0 ||
             memcmp(dfa_threads(dfa, state), threads, key.thread_count * sizeof *threads) == 0)) {
            return state;
        }
    }
    return 0;
}

static void add_to_index(Dfa *dfa, State state) {
    size_t slot = dfa_header(dfa, state)->hash;
    while (dfa->index[slot & (dfa->index_size - 1)]) {
        slot++;
    }
    dfa->index[slot & (dfa->index_size - 1)] = state;
}

static bool grow_index(Dfa *dfa) {
    State *old = dfa->index;
    size_t old_size = dfa->index_size;
    size_t size = larger(old_size * 2, 64);
    State *index = pool_zeroed(dfa->pool, size, sizeof *index);
    if (!index) {
        return false;
    }
    dfa->index = index;
    dfa->index_size = size;
    for (size_t slot = 0; slot < old_size; slot++) {
        if (old[slot]) {
            add_to_index(dfa, old[slot]);
        }
    }
    pool_release(dfa->pool, old);
    return true;
}

static bool make_scratch(Dfa *dfa) {
    /* There can be a separator after each thread. */
    size_t addresses = (size_t)dfa->nfa->length + 1;
    dfa->marks = pool_allocate(dfa->pool, addresses, 4 * sizeof(uint32_t));
    if (dfa->marks) {
        memset(dfa->marks, 0, addresses * sizeof(uint32_t));
        dfa->stack = dfa->marks + addresses;
        dfa->threads = dfa->stack + addresses;
    }
    return dfa->marks != NULL;
}

static State tags_of(StateKey key) {
    State tags = key.mode >> MODE_TAGS_SHIFT;
    if (key.thread_count == 0 && !(key.mode & MODE_START)) {
        return tags | STATE_DEAD;
    }
    bool searching = (key.mode & (MODE_EVERYWHERE | MODE_BACKWARD)) == MODE_EVERYWHERE;
    return key.thread_count == 0 && searching ? tags | STATE_IDLE : tags;
}

State dfa_intern(Dfa *dfa, Meter *meter, StateKey key, const uint32_t *threads) {
    uint32_t hash = hash_state(key, threads);
    State state = find_state(dfa, hash, key, threads);
    if (state) {
        return state;
    }

    const Alphabet *alphabet = dfa->nfa->alphabet;
    size_t row_words = alphabet->class_count + (alphabet->final_class == NO_CLASS ? 0 : 2);
    size_t words = key.thread_count + STATE_TAGS + HEADER_WORDS + row_words;
    if (!dfa->pinned && dfa_bytes(dfa) + words * sizeof(uint32_t) > dfa->capacity_bytes) {
        dfa_flush(dfa);
    }
    if ((!dfa->marks && !make_scratch(dfa)) || (uint64_t)dfa->table.count + words >= STATE_FAILED ||
        !ARRAY_RESERVE(dfa->pool, dfa->table, dfa->table.items ? words : larger(words, 250)) ||
        (dfa->state_count * 2 >= dfa->index_size && !grow_index(dfa))) {
        meter_fail(meter, POSIXRE_ENOMEM);
        return STATE_FAILED;
    }

    uint32_t threads_index = (uint32_t)dfa->table.count;
    state = threads_index + key.thread_count + HEADER_WORDS;
    state += (tags_of(key) - state) & STATE_TAGS;
    if (key.thread_count > 0) {
        memcpy(dfa->table.items + threads_index, threads, key.thread_count * sizeof *threads);
    }
    *dfa_header(dfa, state) = (StateHeader){
        .key = key, .hash = hash, .threads = threads_index, .loop_credit = FULL_CREDIT};
    memset(dfa->table.items + state, 0xFF, row_words * sizeof(State));
    meter->steps += row_words / 16;
    dfa->table.count = state + row_words;
    dfa->listing_words += key.mode & MODE_ALL_MEMBERS ? dfa->table.count - threads_index : 0;
    dfa->state_count++;
    add_to_index(dfa, state);
    return state;
}

State dfa_make_start(Dfa *dfa, Meter *meter, Scope scope, Mode mode) {
    State state = dfa_intern(dfa, meter, (StateKey){mode, scope, 0, 0}, NULL);
    if (state != STATE_FAILED) {
        *dfa_start_slot(dfa, scope, mode) = (StartSlot){mode, scope, state};
    }
    return state;
}

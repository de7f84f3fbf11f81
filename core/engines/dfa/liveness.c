#include "engines/dfa/liveness.h"

enum {
    LONGEST_STRETCH = 1 << 16
};

Liveness *liveness_new(const Nfa *nfa, Meter *meter, size_t cache_bytes) {
    Liveness *liveness = handle_new(&nfa->tree->pool->allocator, sizeof *liveness);
    if (!liveness) {
        meter_fail(meter, POSIXRE_ENOMEM);
        return NULL;
    }
    dfa_init(&liveness->forward, nfa, &liveness->pool, cache_bytes);
    dfa_init(&liveness->backward, nfa, &liveness->pool, cache_bytes);
    liveness->backward.pinned = true;
    return liveness;
}

/* Letting the cache grow as large as the checkpoints keeps both near the square root of what all
 * the states would take. */
static size_t cache_allowance(const Liveness *liveness) {
    return larger(liveness->backward.capacity_bytes,
                  liveness->saved_threads.count * sizeof(uint32_t));
}

static bool cache_is_full(const Liveness *liveness) {
    return dfa_bytes(&liveness->backward) > cache_allowance(liveness);
}

/* Scans back from `stretch.end` towards `floor`, and returns the last state. With `may_stop`, the
 * stretch ends early if the cache fills, since the states on record must stay in it. */
static ALWAYS_INLINE State scan_as(Liveness *liveness, const Reader *reader, State state,
                                   size_t floor, bool may_stop, posixre_encoding encoding) {
    Dfa *dfa = &liveness->backward;
    size_t top = liveness->stretch.end;
    size_t position = top;
    State *states = liveness->states.items;
    while (position > floor) {
        uint32_t class = read_class_before_as(reader, &position, encoding);
        State next = (dfa->table.items + class)[state];
        if (UNLIKELY(next == STATE_UNKNOWN)) {
            next = dfa_compute_at(dfa, reader, state, class, position);
            floor =
                next == STATE_FAILED || (may_stop && cache_is_full(liveness)) ? position : floor;
        }
        state = next;
        states[top - 1 - position] = state;
    }
    liveness->stretch.start = position;
    return meter_charge(reader->meter, top - position) ? state : STATE_FAILED;
}

static State scan_stretch(Liveness *liveness, const Reader *reader, State state,
                          posixre_span wanted, bool may_stop) {
    size_t length = wanted.end - wanted.start + LONGEST_CHARACTER;
    liveness->stretch = (posixre_span){wanted.end, wanted.end};
    if (state == STATE_FAILED) {
        return state;
    }
    if (!ARRAY_RESERVE(liveness->backward.pool, liveness->states, length)) {
        meter_fail(reader->meter, POSIXRE_ENOMEM);
        return STATE_FAILED;
    }
    /* Only a character's first unit gets a state. Should a caller change the text under us, other
     * slots may be read, and must not look like states. */
    if (reader->text.encoding == POSIXRE_UTF8) {
        memset(liveness->states.items, 0xFF, length * sizeof(State));
    }
    WITH_ENCODING(reader->text.encoding, state =, scan_as, liveness, reader, state, wanted.start,
                  may_stop);
    if (state == STATE_FAILED) {
        liveness->stretch.start = wanted.end;
    }
    return state;
}

/* The overlaps are known by the states' numbers, which a flush of either cache makes void. */
static void notice_flushes(Liveness *liveness) {
    uint32_t flushes = liveness->forward.flushes + liveness->backward.flushes;
    if (liveness->flushes != flushes) {
        liveness->flushes = flushes;
        memset(liveness->overlaps, 0, sizeof liveness->overlaps);
    }
}

/* Half the cache is then free, so that the next stretch is not cut short at once. */
static void make_room(Liveness *liveness) {
    if (dfa_bytes(&liveness->backward) > cache_allowance(liveness) / 2) {
        dfa_flush(&liveness->backward);
        notice_flushes(liveness);
    }
}

static State resume(Liveness *liveness, const Reader *reader, const Checkpoint *checkpoint) {
    const uint32_t *threads = liveness->saved_threads.items;
    make_room(liveness);
    return dfa_intern(&liveness->backward, reader->meter, checkpoint->key,
                      threads ? threads + checkpoint->threads : NULL);
}

static bool add_checkpoint(Liveness *liveness, State state) {
    Dfa *dfa = &liveness->backward;
    Checkpoint checkpoint = {.key = dfa_header(dfa, state)->key,
                             .threads = liveness->saved_threads.count};
    if (!ARRAY_RESERVE(dfa->pool, liveness->saved_threads, checkpoint.key.thread_count) ||
        !ARRAY_PUSH(dfa->pool, liveness->checkpoints, checkpoint)) {
        return false;
    }
    for (size_t index = 0; index < checkpoint.key.thread_count; index++) {
        liveness->saved_threads.items[liveness->saved_threads.count++] =
            dfa_threads(dfa, state)[index];
    }
    return true;
}

bool liveness_record(Liveness *liveness, const Reader *reader, Scope scope, posixre_span span,
                     Mode mode) {
    Dfa *dfa = &liveness->backward;
    liveness->checkpoints.count = 0;
    liveness->saved_threads.count = 0;
    liveness->scope = scope;
    liveness->end = span.end;
    liveness->mode = mode;
    make_room(liveness);
    State state = dfa_start(dfa, reader->meter, scope,
                            MODE_BACKWARD | mode |
                                dfa_context_after(reader, span.end, reader->text.encoding));
    for (size_t top = span.end; state != STATE_FAILED && top > span.start;) {
        if (!add_checkpoint(liveness, state)) {
            return meter_fail(reader->meter, POSIXRE_ENOMEM);
        }
        Checkpoint *checkpoint = &liveness->checkpoints.items[liveness->checkpoints.count - 1];
        if (top < span.end) {
            state = resume(liveness, reader, checkpoint);
        }
        posixre_span wanted = {top - smaller(top - span.start, LONGEST_STRETCH), top};
        state = scan_stretch(liveness, reader, state, wanted, true);
        checkpoint->stretch = liveness->stretch;
        top = liveness->stretch.start;
    }
    return state != STATE_FAILED;
}

/* Puts on record the stretch that holds `position`. Stretches are needed in the order of the text,
 * so each is made again once. */
static NEVER_INLINE bool load_stretch(Liveness *liveness, const Reader *reader, size_t position) {
    const Checkpoint *checkpoint = liveness->checkpoints.items;
    for (size_t count = liveness->checkpoints.count; count > 1; count -= count / 2) {
        checkpoint += checkpoint[count / 2].stretch.end > position ? count / 2 : 0;
    }
    State state = resume(liveness, reader, checkpoint);
    return scan_stretch(liveness, reader, state, checkpoint->stretch, false) != STATE_FAILED &&
           position >= liveness->stretch.start;
}

static ALWAYS_INLINE bool put_on_record(Liveness *liveness, const Reader *reader, size_t position) {
    return (position >= liveness->stretch.start && position < liveness->stretch.end) ||
           load_stretch(liveness, reader, position);
}

static ALWAYS_INLINE bool is_live(Liveness *liveness, Meter *meter, State forward, State backward) {
    Overlap *overlap = &liveness->overlaps[(forward * 0x9E3779B1U + backward * 0x85EBCA6BU) >> 24];
    if (UNLIKELY(overlap->forward != forward || overlap->backward != backward)) {
        bool live =
            !((forward | backward) & STATE_DEAD) &&
            dfa_threads_overlap(&liveness->forward, meter, forward, &liveness->backward, backward);
        *overlap = (Overlap){forward, backward, live};
    }
    return overlap->live;
}

static ALWAYS_INLINE size_t longest_as(Liveness *liveness, const Reader *reader, State state,
                                       size_t position, size_t limit, posixre_encoding encoding) {
    while (position < limit) {
        if (!put_on_record(liveness, reader, position)) {
            return position;
        }
        size_t top = liveness->stretch.end;
        for (size_t after = position; position < smaller(top, limit); position = after) {
            uint32_t class = read_class_as(reader, &after, encoding);
            State next = (liveness->forward.table.items + class)[state];
            if (UNLIKELY(next == STATE_UNKNOWN)) {
                next = dfa_compute_at(&liveness->forward, reader, state, class, position);
                notice_flushes(liveness);
            }
            state = next;
            if (!is_live(liveness, reader->meter, state,
                         liveness->states.items[top - 1 - position])) {
                return position;
            }
        }
    }
    return limit;
}

static State enter_scope(Liveness *liveness, const Reader *reader, Scope scope, size_t position) {
    State state = dfa_start(&liveness->forward, reader->meter, scope,
                            dfa_context_before(reader, position, reader->text.encoding));
    notice_flushes(liveness);
    return state;
}

size_t liveness_longest(Liveness *liveness, const Reader *reader, Scope part, size_t start,
                        size_t limit) {
    State state = enter_scope(liveness, reader, part, start);
    size_t end = start;
    if (state != STATE_FAILED) {
        WITH_ENCODING(reader->text.encoding, end =, longest_as, liveness, reader, state, start,
                      smaller(limit, liveness->end));
    }
    meter_charge(reader->meter, end - start + 1);
    return end;
}

static State step_at(Liveness *liveness, const Reader *reader, State state, size_t position) {
    if (state == STATE_FAILED || !meter_charge(reader->meter, 1)) {
        return STATE_FAILED;
    }
    size_t after = position;
    state = dfa_step_at(&liveness->forward, reader, state, read_class(reader, &after), position);
    notice_flushes(liveness);
    return state;
}

/* Whether a way into the scope takes the next character and is live, or else, with `may_end`,
 * leaves the scope here. */
static bool probe(Liveness *liveness, const Reader *reader, Scope scope, size_t position,
                  bool may_end) {
    State state = enter_scope(liveness, reader, scope, position);
    if (position >= liveness->end) {
        return liveness->mode & MODE_UNFINISHED ||
               (may_end && state != STATE_FAILED &&
                dfa_ending(&liveness->forward, reader->meter, state,
                           dfa_context_after(reader, position, reader->text.encoding)));
    }
    state = step_at(liveness, reader, state, position);
    return (may_end && state & STATE_MATCH) ||
           (put_on_record(liveness, reader, position) &&
            is_live(liveness, reader->meter, state,
                    liveness->states.items[liveness->stretch.end - 1 - position]));
}

bool liveness_holds(Liveness *liveness, const Reader *reader, uint32_t address, size_t position) {
    return probe(liveness, reader, (Scope){address, liveness->scope.end}, position,
                 position >= liveness->end || liveness->mode & MODE_EVERYWHERE);
}

bool liveness_advances(Liveness *liveness, const Reader *reader, Scope stretch, size_t position) {
    return probe(liveness, reader, stretch, position, false);
}

size_t liveness_shortest(Liveness *liveness, const Reader *reader, Scope part, size_t start,
                         bool may_be_empty) {
    State state = enter_scope(liveness, reader, part, start);
    size_t position = start;
    for (; position < liveness->end; position = text_next(&reader->text, position)) {
        state = step_at(liveness, reader, state, position);
        liveness->forward.pinned = true; /* a probe makes a few states, and must not void ours */
        bool ends = state & STATE_DEAD ||
                    (state & STATE_MATCH &&
                     (position == start ? may_be_empty
                                        : liveness_holds(liveness, reader, part.end, position)));
        liveness->forward.pinned = false;
        if (ends) {
            break;
        }
    }
    return smaller(position, liveness->end);
}

/* Giving a run's characters back, straight to the last place where what follows may begin.
 *
 * With several runs like `.*`, that alone takes polynomial time: in `(.*) (.*) from (.*)` the first
 * would try each space, and the second would look for " from " after each. So those that every way
 * passes once, the gaps, are bounded beforehand, from the last to the first. Each must end where
 * what follows it begins, early enough to let the next gap do likewise. That reads the line once,
 * backward, and mostly leaves the first way no wrong turn to take.
 *
 * Where no text follows a gap, as in `(.*[^0-9])([0-9]+)\.([0-9]+)`, too many places look right.
 * Then the later runs and sets that a text does follow, the landmarks, are bounded in the same way.
 */
#ifndef POSIXRE_ENGINES_GREEDY_RETREAT_H
#define POSIXRE_ENGINES_GREEDY_RETREAT_H

#include "engines/greedy/take.h"

enum {
    SCAN_SPEED = 4, /* vectors read so many code units in one step of the meter */
    FALSE_STOP_COST = 4
};

/* Whether a run may end at a place that has room after it for the rest of a match. */
static ALWAYS_INLINE bool may_end_at(const Reader *reader, const Action *run, size_t place,
                                     posixre_encoding encoding) {
    const Action *next = run + 1;
    if (next->kind == ACTION_TEXT && next->count > 1) {
        return text_passes(reader->text.data, next, place + next->count, encoding);
    }
    const AsciiPair *others = &run->retreat->others;
    return (others->offset == 0 ||
            !ascii_set_has(&others->second,
                           unit_at(reader->text.data, place + others->offset, encoding))) &&
           (encoding != POSIXRE_UTF8 || text_boundary(&reader->text, place) == place) &&
           mask_has(run->retreat->before, read_class_as(reader, &place, encoding));
}

/* The last place, from `floor` to before `top`, where a run may end; or POSIXRE_UNSET. There is
 * room for the rest of a match after each. */
static ALWAYS_INLINE size_t last_stop(const Reader *reader, const Action *run, size_t top,
                                      size_t floor, posixre_encoding encoding) {
    const Retreat *retreat = run->retreat;
    while (top > floor) {
        size_t start = top;
        size_t lowest = top - smaller(top - floor, LONGEST_SKIP);
        top = reader->kernels->skip_pairs_back[unit_shift(encoding)](
            &retreat->others, reader->text.data, top, lowest);
        if (top > lowest) {
            if (LIKELY(may_end_at(reader, run, --top, encoding))) {
                reader->meter->steps += (start - top) / SCAN_SPEED;
                return top;
            }
            /* The vectors would stop at each of these. */
            while (top > lowest && unit_at(reader->text.data, top - 1, encoding) >= ASCII_LIMIT &&
                   !may_end_at(reader, run, top - 1, encoding)) {
                top--;
            }
        }
        if (!meter_charge(reader->meter, (start - top) / SCAN_SPEED + FALSE_STOP_COST)) {
            break;
        }
    }
    return POSIXRE_UNSET;
}

/* Lowers `top`, by at most SHORT_RUN, to just after the last place that a vector cannot rule out.
 */
static ALWAYS_INLINE size_t skip_near_places(const Reader *reader, const Action *run, size_t top) {
    const AsciiPair *others = &run->retreat->others;
    const uint8_t *bytes = (const uint8_t *)reader->text.data + top - SHORT_RUN;
    uint32_t places = short_run_ends(&others->first, bytes) &
                      short_run_ends(&others->second, bytes + others->offset);
    return top - SHORT_RUN + highest_bit(places << 1 | 1);
}

/* As last_stop, for a run that has taken the text up to `end`, which counts as a place too. */
static ALWAYS_INLINE size_t give_back(const Reader *reader, const Action *run, size_t end,
                                      size_t floor, size_t limit, posixre_encoding encoding) {
    size_t rest = larger(run->retreat->rest, 1);
    size_t top = smaller(end + 1, limit + 1 - smaller(rest, limit + 1));
    if (top > floor && may_end_at(reader, run, --top, encoding)) {
        return top;
    }
    /* A place is mostly near, where one vector finds it sooner than a call of a kernel. */
    if (top >= SHORT_RUN && top > floor && has_short_runs(reader, encoding)) {
        top = skip_near_places(reader, run, top);
    }
    if (top > floor && may_end_at(reader, run, --top, encoding)) {
        return top;
    }
    return last_stop(reader, run, top, floor, encoding);
}

/* Notes the latest end of each gap, by its number, in a match that lies between `floor` and
 * `horizon`. A landmark only lowers the horizon. Returns false if there can be no such match. */
static ALWAYS_INLINE bool bound_runs(const Reader *reader, const Action *last, size_t floor,
                                     size_t horizon, size_t *latest, posixre_encoding encoding) {
    for (const Action *run = last; run; run = run->retreat->earlier) {
        const Retreat *retreat = run->retreat;
        size_t end = give_back(reader, run, horizon, floor, horizon, encoding);
        if (end == POSIXRE_UNSET) {
            return false;
        }
        latest[retreat->gap] = end;
        horizon = end + retreat->rest;
    }
    return true;
}

#endif

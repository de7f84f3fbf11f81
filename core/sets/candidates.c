#include "sets/candidates.h"

enum {
    FEW_CANDIDATES = 24,
    DIGIT_BITS = 6,
    DIGITS = 1 << DIGIT_BITS
};

static void sort_by_insertion(Candidate *items, size_t count) {
    for (size_t index = 1; index < count; index++) {
        Candidate candidate = items[index];
        size_t place = index;
        for (; place > 0 && items[place - 1].member > candidate.member; place--) {
            items[place] = items[place - 1];
        }
        items[place] = candidate;
    }
}

static void sort_by_digit(Candidate *items, Candidate *room, size_t count, unsigned shift) {
    size_t places[DIGITS + 1] = {0};
    for (size_t index = 0; index < count; index++) {
        room[index] = items[index];
        places[(room[index].member >> shift) % DIGITS + 1]++;
    }
    for (size_t digit = 1; digit < DIGITS; digit++) {
        places[digit] += places[digit - 1];
    }
    for (size_t index = 0; index < count; index++) {
        items[places[(room[index].member >> shift) % DIGITS]++] = room[index];
    }
}

void sort_candidates(Candidates *candidates, size_t member_count, Meter *meter) {
    size_t count = candidates->list.count;
    meter->steps += 4 * count;
    if (count <= FEW_CANDIDATES) {
        sort_by_insertion(candidates->list.items, count);
    } else if (!ARRAY_RESERVE(candidates->pool, candidates->list, count)) {
        meter_fail(meter, POSIXRE_ENOMEM);
    } else {
        for (unsigned shift = 0; (member_count - 1) >> shift; shift += DIGIT_BITS) {
            sort_by_digit(candidates->list.items, candidates->list.items + count, count, shift);
        }
    }
}

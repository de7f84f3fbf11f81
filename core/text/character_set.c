#include "text/character_set.h"

#include <stdlib.h>
#include <string.h>

bool set_contains(CharacterSet set, uint32_t character) {
    size_t low = 0;
    size_t high = set.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (set.ranges[middle].last < character) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < set.count && set.ranges[low].first <= character;
}

/* The index of the first link at or after `character`. */
static size_t find_link(Orbits orbits, uint32_t character) {
    size_t low = 0;
    size_t high = smaller(orbits.count, character); /* no more than that come before it */
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (orbits.links[middle].character < character) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

uint32_t orbit_next(Orbits orbits, uint32_t character) {
    size_t index = find_link(orbits, character);
    bool linked = index < orbits.count && orbits.links[index].character == character;
    return linked ? orbits.links[index].next : character;
}

uint32_t orbit_least(Orbits orbits, uint32_t character) {
    uint32_t least = character;
    for (uint32_t member = orbit_next(orbits, character); member != character;
         member = orbit_next(orbits, member)) {
        least = (uint32_t)smaller(least, member);
    }
    return least;
}

bool same_orbit(Orbits orbits, uint32_t left, uint32_t right) {
    uint32_t member = left;
    while (member != right) {
        member = orbit_next(orbits, member);
        if (member == left) {
            return false;
        }
    }
    return true;
}

int compare_leading_characters(const void *left, const void *right) {
    uint32_t first = *(const uint32_t *)left;
    uint32_t second = *(const uint32_t *)right;
    return (first > second) - (first < second);
}

/* Most lists are a long class and a few characters, which insertion sorts in linear time. */
static void sort_ranges(Range *ranges, size_t count) {
    size_t moves = 0;
    for (size_t index = 1; index < count; index++) {
        Range range = ranges[index];
        size_t slot = index;
        for (; slot > 0 && ranges[slot - 1].first > range.first; slot--) {
            ranges[slot] = ranges[slot - 1];
        }
        ranges[slot] = range;
        moves += index - slot;
        if (moves > 16 * count) {
            qsort(ranges, count, sizeof *ranges, compare_leading_characters);
            return;
        }
    }
}

CharacterSet set_finish(SetBuilder *builder) {
    Range *ranges = builder->ranges.items;
    if (!builder->untidy) {
        return (CharacterSet){ranges, builder->ranges.count};
    }
    builder->untidy = false;
    sort_ranges(ranges, builder->ranges.count);
    size_t count = 0;
    for (size_t index = 0; index < builder->ranges.count; index++) {
        if (count > 0 && ranges[index].first <= ranges[count - 1].last + 1) {
            ranges[count - 1].last = (uint32_t)larger(ranges[count - 1].last, ranges[index].last);
        } else {
            ranges[count++] = ranges[index];
        }
    }
    builder->ranges.count = count;
    return (CharacterSet){ranges, count};
}

static void check_order(SetBuilder *builder, uint32_t first) {
    size_t count = builder->ranges.count;
    builder->untidy |= count > 0 && first <= builder->ranges.items[count - 1].last + 1;
}

void set_add_range(SetBuilder *builder, uint32_t first, uint32_t last) {
    size_t count = builder->ranges.count;
    if (count > 0 && builder->ranges.items[count - 1].last + 1 == first) {
        builder->ranges.items[count - 1].last = last;
        return;
    }
    check_order(builder, first);
    if (!ARRAY_PUSH(builder->pool, builder->ranges, ((Range){first, last}))) {
        builder->failed = true;
    }
}

void set_add_set(SetBuilder *builder, CharacterSet set) {
    if (!ARRAY_RESERVE(builder->pool, builder->ranges, set.count)) {
        builder->failed = true;
    } else if (set.count > 0) {
        check_order(builder, set.ranges[0].first);
        memcpy(builder->ranges.items + builder->ranges.count, set.ranges,
               set.count * sizeof(Range));
        builder->ranges.count += set.count;
    }
}

void set_add_part(SetBuilder *builder, CharacterSet set, Range part) {
    for (size_t index = 0; index < set.count && set.ranges[index].first <= part.last; index++) {
        if (set.ranges[index].last >= part.first) {
            set_add_range(builder, (uint32_t)larger(set.ranges[index].first, part.first),
                          (uint32_t)smaller(set.ranges[index].last, part.last));
        }
    }
}

void set_add_orbit(SetBuilder *builder, Orbits orbits, uint32_t character) {
    uint32_t member = character;
    do {
        set_add(builder, member);
        member = orbit_next(orbits, member);
    } while (member != character);
}

size_t set_close_over(SetBuilder *builder, Orbits orbits) {
    size_t followed = 0;
    size_t count = set_finish(builder).count;
    for (size_t index = 0; index < count; index++) {
        /* The last may have grown by now. Following a member twice does no harm. */
        Range range = builder->ranges.items[index];
        for (size_t link = find_link(orbits, range.first);
             link < orbits.count && orbits.links[link].character <= range.last;
             link++, followed++) {
            /* Follow the cycle until it is back in the set: that member carries on from there. */
            uint32_t member = orbits.links[link].next;
            while ((member < range.first || member > range.last) &&
                   !set_contains((CharacterSet){builder->ranges.items, count}, member)) {
                set_add(builder, member);
                member = orbit_next(orbits, member);
            }
        }
    }
    return followed;
}

void set_negate(SetBuilder *builder) {
    size_t count = set_finish(builder).count;
    uint32_t gap_start = 0;
    builder->ranges.count = 0;
    for (size_t index = 0; index < count; index++) {
        Range range = builder->ranges.items[index]; /* read before a gap overwrites it */
        if (range.first > gap_start) {
            set_add_range(builder, gap_start, range.first - 1);
        }
        gap_start = range.last + 1;
    }
    if (gap_start <= LAST_CHARACTER) {
        set_add_range(builder, gap_start, LAST_CHARACTER);
    }
}

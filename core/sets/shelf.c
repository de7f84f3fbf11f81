#include "sets/shelf.h"

enum {
    FEW_SHELF_SLOTS = 32
};

static Slice *shelf_slot(const Shelf *shelf, const char *record, size_t size) {
    uint64_t hash = 0;
    for (size_t offset = 0; offset < size; offset += sizeof(uint32_t)) {
        uint32_t word = 0;
        memcpy(&word, record + offset, sizeof word);
        hash = hash_mix(hash, word);
    }
    for (size_t place = (size_t)(hash >> 32);; place++) {
        Slice *slot = &shelf->slots[place & (shelf->slot_count - 1)];
        if (slot->count == 0 || (slot->count * sizeof(uint32_t) == size &&
                                 memcmp(shelf->words.items + slot->start, record, size) == 0)) {
            return slot;
        }
    }
}

static bool grow_shelf_slots(Shelf *shelf, Pool *pool) {
    Shelf grown = *shelf;
    grown.slot_count = larger(2 * shelf->slot_count, FEW_SHELF_SLOTS);
    if (!(grown.slots = pool_zeroed(pool, grown.slot_count, sizeof(Slice)))) {
        return false;
    }
    for (size_t index = 0; index < shelf->slot_count; index++) {
        Slice slot = shelf->slots[index];
        if (slot.count > 0) {
            *shelf_slot(&grown, (const char *)(shelf->words.items + slot.start),
                        slot.count * sizeof(uint32_t)) = slot;
        }
    }
    pool_release(pool, shelf->slots);
    *shelf = grown;
    return true;
}

bool shelf_put(Shelf *shelf, Pool *pool, const void *record, size_t size, uint32_t *place) {
    size_t count = size / sizeof(uint32_t);
    if ((2 * shelf->record_count >= shelf->slot_count && !grow_shelf_slots(shelf, pool)) ||
        !ARRAY_RESERVE(pool, shelf->words, count)) {
        return false;
    }
    Slice *slot = shelf_slot(shelf, record, size);
    if (slot->count == 0) {
        *slot = (Slice){(uint32_t)shelf->words.count, (uint32_t)count};
        memcpy(shelf->words.items + slot->start, record, size);
        shelf->words.count += count;
        shelf->record_count++;
    }
    *place = slot->start;
    return true;
}

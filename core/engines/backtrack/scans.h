/* Passing over a run of characters by vector. The backtracker does so again and again, so a run
 * costs it a step for many units, as it costs time. */
#ifndef POSIXRE_ENGINES_BACKTRACK_SCANS_H
#define POSIXRE_ENGINES_BACKTRACK_SCANS_H

#include "engines/reader.h"

enum {
    SCAN_SLOT_BITS = 4,
    SCANNED_PER_STEP = 64
};

/* The sets that were last passed over, as a vector tests them. All zeros is the empty set's. */
typedef struct Scans {
    struct {
        ClassMask mask;
        AsciiSet set;
    } slots[1 << SCAN_SLOT_BITS];
} Scans;

static inline const AsciiSet *scan_for(Scans *scans, const Reader *reader, ClassMask mask) {
    size_t slot = (size_t)(hash_mix(0, mask) >> (64 - SCAN_SLOT_BITS));
    if (scans->slots[slot].mask != mask) {
        scans->slots[slot].mask = mask;
        scans->slots[slot].set = ascii_set_of(&reader->analysis->alphabet, mask);
    }
    return &scans->slots[slot].set;
}

/* As reader_skip. */
static inline size_t scan_over(Scans *scans, const Reader *reader, ClassMask mask, size_t position,
                               size_t limit) {
    const AsciiSet *set = scan_for(scans, reader, mask);
    for (;;) {
        size_t end = reader_skip_units(reader, set, position, limit, reader->text.encoding);
        size_t after = end;
        if (!meter_charge(reader->meter, 1 + (end - position) / SCANNED_PER_STEP) || end == limit ||
            !mask_has(mask, read_class(reader, &after))) {
            return end;
        }
        position = smaller(after, limit);
    }
}

/* The start of the run of `mask` characters that ends at `position`, at least `floor`. */
static inline size_t scan_back_over(Scans *scans, const Reader *reader, ClassMask mask,
                                    size_t position, size_t floor) {
    const AsciiSet *set = scan_for(scans, reader, mask);
    for (;;) {
        size_t start = reader_skip_units_back(reader, set, position, floor, reader->text.encoding);
        size_t before = start;
        if (!meter_charge(reader->meter, 1 + (position - start) / SCANNED_PER_STEP) ||
            start == floor || !mask_has(mask, read_class_before(reader, &before))) {
            return start;
        }
        position = larger(before, floor);
    }
}

#endif

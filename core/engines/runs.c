/* Runs match densely, and an automaton would mispredict a branch at both ends of every word. Here
 * 64 code units become a word of bits at once, and each end is the next 1 or the next 0. The
 * leftmost match starts at the first run that is long enough, and takes as much of it as it may. */
#include "engines/runs.h"

enum {
    FURTHEST_LOOK = 12
};

bool runs_apply(const OnePass *onepass) {
    return onepass->actions.count == 1 && onepass->actions.items[0].kind <= ACTION_RUN &&
           onepass->actions.items[0].minimum > 0;
}

/* Looks up the characters that the vectors could not. Each bit of a member's units is set. */
static ALWAYS_INLINE void classify_beyond_as(const Reader *reader, ClassMask mask, uint64_t beyond,
                                             Block *block, posixre_encoding encoding) {
    uint64_t bits = block->bits;
    while (beyond) {
        unsigned offset = lowest_bit(beyond);
        size_t after = block->start + offset;
        uint64_t member = mask_has(mask, read_class_as(reader, &after, encoding));
        uint64_t units = ((UINT64_C(1) << (after - block->start - offset)) - 1) << offset;
        bits |= units & (0 - member);
        beyond &= ~units;
    }
    block->bits = bits;
}

/* Classifies the block that begins at `position`, which is before the end. Returns whether to go
 * on. */
static NEVER_INLINE bool load_block(const Reader *reader, RunBlock *ahead, const Action *run,
                                    size_t position) {
    const posixre_text *text = &reader->text;
    size_t count = smaller(text->length - position, BLOCK_UNITS);
    if (text->encoding == POSIXRE_UTF8 && position + count < text->length) {
        count = utf8_start(text->data, text->length, position + count) - position;
    }
    uint64_t beyond = 0;
    Block *block = &ahead->starts;
    *block = (Block){position, position + count,
                     reader->kernels->classify[unit_shift(text->encoding)](
                         &run->scan, text_slice(text, position, position).data, count, &beyond)};
    if (beyond && !run->scan.beyond_ascii) {
        WITH_ENCODING(text->encoding, , classify_beyond_as, reader, run->mask, beyond, block);
    }
    ahead->ends = ~block->bits & ~UINT64_C(0) >> (BLOCK_UNITS - count);
    /* No match starts just before an end. That passes over most runs that are too short. */
    for (size_t distance = 1; distance < smaller(run->minimum, FURTHEST_LOOK); distance++) {
        block->bits &= ~(ahead->ends >> distance);
    }
    return meter_charge(reader->meter, count);
}

/* The first position from `position` on where a run may start or, with `ends`, where one is over.
 * It stops looking at `limit`. */
static ALWAYS_INLINE size_t next_edge(const Reader *reader, RunBlock *ahead, const Action *run,
                                      size_t position, size_t limit, bool ends) {
    const Block *block = &ahead->starts;
    for (; position < limit; position = block->end) {
        if (UNLIKELY(position - block->start >= block->end - block->start) &&
            !load_block(reader, ahead, run, position)) {
            break;
        }
        uint64_t bits = (ends ? ahead->ends : block->bits) >> (position - block->start);
        if (LIKELY(bits)) {
            return smaller(position + lowest_bit(bits), limit);
        }
    }
    return limit;
}

/* Where a run of UTF-8 ends if its characters are counted; `start` if there are too few. */
static NEVER_INLINE size_t count_characters(const posixre_text *text, const Action *run,
                                            size_t start, size_t end) {
    bool endless = run->maximum == UNBOUNDED;
    size_t count = endless ? run->minimum : run->maximum;
    size_t counted = text_advance(text, start, end, &count);
    return count < run->minimum ? start : endless ? end : counted;
}

bool runs_find(const OnePass *onepass, const Reader *reader, RunBlock *ahead, size_t from,
               posixre_span *spans, size_t span_count) {
    const Action *run = onepass->actions.items;
    const posixre_text *text = &reader->text;
    bool endless = run->maximum == UNBOUNDED;
    bool counts = text->encoding == POSIXRE_UTF8 && (run->minimum > 1 || !endless);
    size_t most = endless ? SIZE_MAX : (size_t)run->maximum * (counts ? LONGEST_CHARACTER : 1);
    while ((from = next_edge(reader, ahead, run, from, text->length, false)) < text->length) {
        size_t end =
            next_edge(reader, ahead, run, from, from + smaller(text->length - from, most), true);
        size_t taken = counts ? count_characters(text, run, from, end) : end;
        if (taken - from >= run->minimum) {
            onepass_report(onepass, (const size_t[]){from, taken}, spans, span_count);
            return true;
        }
        from = end;
    }
    return false;
}

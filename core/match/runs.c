/* Patterns such as `[[:space:]]+` and `[a-z]{3,8}`, whose matches are the runs of one set.
 *
 * They match densely, and an automaton would mispredict a branch at both ends of every word. Here
 * 64 code units become a word of bits at once, and each end is the next 1 or the next 0. The
 * leftmost match starts at the first run that is long enough, and takes as much of it as it may. */
#include "match/runs.h"

bool runs_apply(const Chain *chain) {
    return chain->links.count == 1 && chain->links.items[0].kind <= LINK_RUN &&
           chain->links.items[0].minimum > 0;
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

/* Classifies the block that begins at `position`, which is before the end. */
static NEVER_INLINE void load_block(Search *search, const ChainLink *run, size_t position) {
    const Reader *reader = &search->reader;
    const posixre_text *text = &reader->text;
    size_t count = smaller(text->length - position, BLOCK_UNITS);
    if (text->encoding == POSIXRE_UTF8 && position + count < text->length) {
        count = utf8_start(text->data, text->length, position + count) - position;
    }
    uint64_t beyond = 0;
    Block *block = &search->block;
    *block = (Block){position, position + count,
                     search->matcher->kernels->classify[unit_shift(text->encoding)](
                         &run->scan, text_slice(text, position, position).data, count, &beyond)};
    if (beyond && !run->scan.beyond_ascii) {
        WITH_ENCODING(text->encoding, , classify_beyond_as, reader, run->mask, beyond, block);
    }
    meter_charge(reader->meter, count);
}

/* The first position from `position` on that is in the set, or with `flip` all ones, outside it.
 * It stops looking once it is past `limit`. */
static ALWAYS_INLINE size_t next_edge(Search *search, const ChainLink *run, size_t position,
                                      size_t limit, uint64_t flip) {
    const Block *block = &search->block;
    while (position < limit) {
        if (UNLIKELY(position - block->start >= block->end - block->start)) {
            load_block(search, run, position);
            if (search->reader.meter->failure) {
                break;
            }
        }
        uint64_t bits = (block->bits ^ flip) >> (position - block->start);
        if (LIKELY(bits && position + lowest_bit(bits) < block->end)) {
            return smaller(position + lowest_bit(bits), limit);
        }
        position = block->end;
    }
    return limit;
}

bool runs_find(Search *search, size_t from, posixre_span *spans, size_t span_count) {
    const Chain *chain = &search->pattern->chain;
    const ChainLink *run = chain->links.items;
    const posixre_text *text = &search->reader.text;
    bool counts = run->minimum > 1 || run->maximum != UNBOUNDED;
    size_t most = run->maximum == UNBOUNDED ? SIZE_MAX : run->maximum;
    size_t most_units = text->encoding == POSIXRE_UTF8 && most != SIZE_MAX ? 4 * most : most;
    for (;;) {
        size_t start = next_edge(search, run, from, text->length, 0);
        if (start == text->length) {
            return false;
        }
        size_t end =
            next_edge(search, run, start, start + smaller(text->length - start, most_units), ~0ULL);
        size_t count = end - start;
        if (counts && count >= run->minimum) {
            count = most == SIZE_MAX ? run->minimum : most;
            size_t counted_end = text_advance(text, start, end, &count);
            end = most == SIZE_MAX ? end : counted_end;
        }
        if (count >= run->minimum) {
            chain_report(chain, (const size_t[]){start, end}, spans, span_count);
            return true;
        }
        from = end;
    }
}

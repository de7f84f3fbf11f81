#include "match/chain.h"

#include "match/same_text.h"

/* Charged for each time round, so that a long loop is polled. */
enum {
    LOOP_STEPS = 4
};

static ALWAYS_INLINE bool comes_next(const Reader *reader, const ChainLink *link, size_t position,
                                     posixre_encoding encoding) {
    return position < reader->text.length &&
           mask_has(link->mask, read_class_as(reader, &position, encoding));
}

/* Takes the longest run that the link allows, and returns whether that is enough. */
static ALWAYS_INLINE bool take_run(const Reader *reader, const ChainLink *link, size_t *position,
                                   posixre_encoding encoding) {
    size_t length = reader->text.length;
    bool endless = link->maximum == UNBOUNDED;
    /* Characters are counted one by one as far as the count matters. In UTF-8, a run of any bytes
     * at all has at least one. */
    bool by_units = encoding != POSIXRE_UTF8 || link->minimum <= 1;
    size_t counted = !endless ? link->maximum : by_units ? 0 : link->minimum;
    size_t count = 0;
    for (size_t after = *position; count < counted && after < length; count++, *position = after) {
        if (!mask_has(link->mask, read_class_as(reader, &after, encoding))) {
            return count >= link->minimum;
        }
    }
    /* An empty field is common, and a branch that predicts one does not wait for the vector. */
    if (endless && comes_next(reader, link, *position, encoding)) {
        size_t start = *position;
        size_t end = start;
        size_t piece = 0;
        do {
            piece = reader_skip_units(reader, &link->scan, end, encoding) - end;
            end += piece;
        } while (UNLIKELY(piece >= LONGEST_SKIP) && meter_charge(reader->meter, POLL_INTERVAL));
        if (end < length && UNLIKELY(unit_at(reader->text.data, end, encoding) >= ASCII_LIMIT)) {
            end = reader_skip(reader, link->mask, end, length);
        }
        count += end - start;
        *position = end;
    }
    return count >= link->minimum;
}

static ALWAYS_INLINE ChainResult match_as(const Search *search, size_t position, size_t *reached,
                                          posixre_span *spans, size_t span_count,
                                          posixre_encoding encoding) {
    const Reader *reader = &search->reader;
    const Chain *chain = &search->pattern->chain;
    size_t length = reader->text.length;
    size_t positions[LONGEST_CHAIN + 1];
    size_t *mark = positions;
    bool unsure = false;
    const ChainLink *link = chain->links.items;
    const ChainLink *end = chain->links.count ? link + chain->links.count : link;
    for (*mark = position; link != end; link++, *++mark = position) {
        if (LIKELY(link->kind == LINK_ONE)) {
            if (position == length ||
                !mask_has(link->mask, read_class_as(reader, &position, encoding))) {
                break;
            }
        } else if (link->kind == LINK_RUN) {
            unsure |= link->passes_an_end;
            if (!take_run(reader, link, &position, encoding)) {
                break;
            }
        } else if (link->kind == LINK_ASSERTION) {
            if (!reader_satisfies(reader, link->assertion, position)) {
                break;
            }
        } else if (link->kind == LINK_REFERENCE) {
            size_t after =
                match_same_text(search, chain_span(positions, link->referent), position, length);
            if (after == POSIXRE_UNSET) {
                break;
            }
            position = after;
        } else if (link->kind == LINK_LOOP) {
            if (comes_next(reader, link, position, encoding) &&
                meter_charge(reader->meter, LOOP_STEPS)) {
                unsure |= link->passes_an_end;
                mark = positions + link->target - 1;
                link = chain->links.items + link->target - 1;
            }
        } else if (link->kind == LINK_BRANCH && comes_next(reader, link, position, encoding)) {
            unsure |= link->passes_an_end;
        } else {
            for (const ChainLink *last = chain->links.items + link->target - 1; link < last;
                 link++) {
                *++mark = POSIXRE_UNSET;
            }
        }
    }
    *reached = position;
    if (!meter_charge(reader->meter, position - positions[0] + 1) || link != end) {
        return unsure ? CHAIN_UNSURE : CHAIN_NO;
    }
    chain_report(chain, positions, spans, span_count);
    return CHAIN_YES;
}

ChainResult chain_match(const Search *search, size_t start, size_t *reached, posixre_span *spans,
                        size_t span_count) {
    WITH_ENCODING(search->reader.text.encoding, return, match_as, search, start, reached, spans,
                  span_count);
}

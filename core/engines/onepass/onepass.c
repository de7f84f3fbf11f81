#include "engines/onepass/onepass.h"

#include "engines/same_text.h"

/* Charged for each time round, so that a long loop is polled. */
enum {
    LOOP_STEPS = 4
};

static ALWAYS_INLINE bool comes_next(const Reader *reader, const Action *action, size_t position,
                                     posixre_encoding encoding) {
    return position < reader->text.length &&
           mask_has(action->mask, read_class_as(reader, &position, encoding));
}

/* Takes the longest run that the action allows, and returns whether that is enough. */
static ALWAYS_INLINE bool take_run(const Reader *reader, const Action *action, size_t *position,
                                   posixre_encoding encoding) {
    size_t length = reader->text.length;
    bool endless = action->maximum == UNBOUNDED;
    /* Characters are counted one by one as far as the count matters. In UTF-8, a run of any bytes
     * at all has at least one. */
    bool by_units = encoding != POSIXRE_UTF8 || action->minimum <= 1;
    size_t counted = !endless ? action->maximum : by_units ? 0 : action->minimum;
    size_t count = 0;
    for (size_t after = *position; count < counted && after < length; count++, *position = after) {
        if (!mask_has(action->mask, read_class_as(reader, &after, encoding))) {
            return count >= action->minimum;
        }
    }
    /* An empty field is common, and a branch that predicts one does not wait for the vector. */
    if (endless && comes_next(reader, action, *position, encoding)) {
        size_t start = *position;
        size_t end = start;
        size_t piece = 0;
        do {
            piece = reader_skip_units(reader, &action->scan, end, encoding) - end;
            end += piece;
        } while (UNLIKELY(piece >= LONGEST_SKIP) && meter_charge(reader->meter, POLL_INTERVAL));
        if (end < length && UNLIKELY(unit_at(reader->text.data, end, encoding) >= ASCII_LIMIT)) {
            end = reader_skip(reader, action->mask, end, length);
        }
        count += end - start;
        *position = end;
    }
    return count >= action->minimum;
}

static ALWAYS_INLINE Outcome match_as(const OnePass *onepass, const Reader *reader, size_t position,
                                      size_t *reached, posixre_span *spans, size_t span_count,
                                      posixre_encoding encoding) {
    size_t length = reader->text.length;
    size_t positions[MOST_ACTIONS + 1];
    size_t *mark = positions;
    bool unsure = false;
    const Action *action = onepass->actions.items;
    const Action *end = onepass->actions.count ? action + onepass->actions.count : action;
    for (*mark = position; action != end; action++, *++mark = position) {
        if (LIKELY(action->kind == ACTION_ONE)) {
            if (position == length ||
                !mask_has(action->mask, read_class_as(reader, &position, encoding))) {
                break;
            }
        } else if (action->kind == ACTION_RUN) {
            unsure |= action->passes_an_end;
            if (!take_run(reader, action, &position, encoding)) {
                break;
            }
        } else if (action->kind == ACTION_ASSERTION) {
            if (!reader_satisfies(reader, action->assertion, position)) {
                break;
            }
        } else if (action->kind == ACTION_REFERENCE) {
            size_t after = match_same_text(reader, onepass_span(positions, action->referent),
                                           position, length);
            if (after == POSIXRE_UNSET) {
                break;
            }
            position = after;
        } else if (action->kind == ACTION_LOOP) {
            if (comes_next(reader, action, position, encoding) &&
                meter_charge(reader->meter, LOOP_STEPS)) {
                unsure |= action->passes_an_end;
                mark = positions + action->target - 1;
                action = onepass->actions.items + action->target - 1;
            }
        } else if (action->kind == ACTION_BRANCH &&
                   comes_next(reader, action, position, encoding)) {
            unsure |= action->passes_an_end;
        } else {
            for (const Action *last = onepass->actions.items + action->target - 1; action < last;
                 action++) {
                *++mark = POSIXRE_UNSET;
            }
        }
    }
    *reached = position;
    if (!meter_charge(reader->meter, position - positions[0] + 1) || action != end) {
        return unsure ? OUTCOME_UNSURE : OUTCOME_NO;
    }
    onepass_report(onepass, positions, spans, span_count);
    return OUTCOME_YES;
}

Outcome onepass_match(const OnePass *onepass, const Reader *reader, size_t start, size_t *reached,
                      posixre_span *spans, size_t span_count) {
    WITH_ENCODING(reader->text.encoding, return, match_as, onepass, reader, start, reached, spans,
                  span_count);
}

#include "engines/dfa/scan.h"

/* A scan costs as much as this many transitions. A state whose loops are shorter stops scanning. */
enum {
    LOOP_COST = 4,
    LOOP_EFFORT = 24 /* with the branches that leaving the hot loop mispredicts */
};

/* Accounts for a scan over the characters that a state loops on. They change nothing but the
 * position, so passing over them is the same as taking each transition. */
static ALWAYS_INLINE void account_for_skip(Dfa *dfa, Meter *meter, State state, size_t skipped) {
    meter_discount_scan(meter, skipped - smaller(skipped, LOOP_EFFORT));
    if (!credit_add(&dfa_header(dfa, state)->loop_credit, credit_for(skipped) - LOOP_COST)) {
        dfa_stop_skipping(dfa, state);
    }
}

static ALWAYS_INLINE size_t skip_loop(const Reader *reader, const AsciiSet *loop, size_t position,
                                      size_t limit, posixre_encoding encoding) {
    if (has_short_runs(reader, encoding)) {
        size_t length = short_run_length(loop, reader->text.data, position, reader->text.length);
        if (length < SHORT_RUN &&
            (position + length == reader->text.length ||
             unit_at(reader->text.data, position + length, encoding) < ASCII_LIMIT)) {
            return position + length;
        }
    }
    limit = limit < reader->text.length ? text_boundary(&reader->text, larger(limit, position))
                                        : reader->text.length;
    return reader_skip_units(reader, loop, position, limit, encoding);
}

static ALWAYS_INLINE void scan_forward_as(Dfa *dfa, const Reader *reader, size_t position,
                                          ForwardScan *scan, posixre_encoding encoding) {
    State state = dfa_start(dfa, reader->meter, scan->scope,
                            scan->mode | dfa_context_before(reader, position, encoding));
    uint32_t flushes = dfa->flushes;
    State match = 0;
    size_t end = POSIXRE_UNSET;
    size_t origin = position;
    State final = scan->earliest ? STATE_DEAD | STATE_MATCH : STATE_DEAD;
    State stop = final;
    size_t starts_end = scan->starts_end ? scan->starts_end : SIZE_MAX;

    while (!(state & stop) && position < scan->limit) {
        if (UNLIKELY(position >= starts_end)) {
            state = state & STATE_IDLE ? STATE_DEAD : dfa_stop_starting(dfa, reader->meter, state);
            starts_end = SIZE_MAX;
            continue;
        }
        size_t start = position;
        size_t pause =
            position + smaller(smaller(scan->limit, starts_end) - position, POLL_INTERVAL);
        if (position >= scan->idle_after) {
            stop = final | STATE_IDLE;
        } else {
            pause = smaller(pause, scan->idle_after);
        }

        /* The hot loop. Its one branch is for leaving; the rest compiles to conditional moves. */
        const State *table = dfa->table.items;
        State next = 0;
        uint32_t class = 0;
        size_t after = position;
        do {
            class = read_class_as(reader, &after, encoding);
            next = (table + class)[state];
            if (UNLIKELY(next & stop)) {
                break;
            }
            state = next;
            end = state & STATE_MATCH ? position : end;
            match = state & STATE_MATCH ? state : match;
            position = after;
            origin = state & STATE_IDLE ? position : origin;
        } while (position < pause);
        dfa_weigh_steps(dfa, reader->meter, 0, position - start);

        if (next & stop) {
            if (next == STATE_LOOP && !(state & stop)) {
                after =
                    skip_loop(reader, &dfa_header(dfa, state)->loop, after, starts_end, encoding);
                account_for_skip(dfa, reader->meter, state, after - position);
                position = text_previous_as(&reader->text, after, encoding);
            } else if (next != STATE_LOOP) { /* an idle state's loop is left to the prefilter */
                state = next == STATE_UNKNOWN ? dfa_compute_at(dfa, reader, state, class, position)
                                              : next;
            }
            end = state & STATE_MATCH ? position : end;
            match = state & STATE_MATCH ? state : match;
            position = after;
            origin = state & STATE_IDLE ? position : origin;
        }
        if (!meter_charge(reader->meter, position - start)) {
            state = STATE_FAILED;
        }
    }

    position = smaller(position, scan->limit);
    dfa->shown_by = state != STATE_FAILED && flushes == dfa->flushes ? match : 0;
    dfa->shown_at_end = false;
    if (!(state & final) && position == scan->limit) {
        State ending =
            dfa_ending(dfa, reader->meter, state, dfa_context_after(reader, position, encoding));
        end = ending ? position : end;
        match = ending ? ending : match;
        dfa->shown_by = ending ? state : dfa->shown_by;
        dfa->shown_at_end = ending;
    }
    scan->end = state == STATE_FAILED ? POSIXRE_UNSET : end;
    scan->origin = origin;
    scan->at_origin = match & STATE_ORIGIN;
    scan->position = position;
}

void dfa_scan_forward(Dfa *dfa, const Reader *reader, size_t start, ForwardScan *scan) {
    WITH_ENCODING(reader->text.encoding, , scan_forward_as, dfa, reader, start, scan);
}

size_t dfa_skip_loop(Dfa *dfa, const Reader *reader, State state, size_t position, size_t limit) {
    size_t end = reader_skip_units(reader, &dfa_header(dfa, state)->loop, position, limit,
                                   reader->text.encoding);
    account_for_skip(dfa, reader->meter, state, end - position);
    return end;
}

size_t dfa_skip_loop_back(Dfa *dfa, const Reader *reader, State state, size_t position,
                          size_t floor) {
    size_t start = reader_skip_units_back(reader, &dfa_header(dfa, state)->loop, position, floor,
                                          reader->text.encoding);
    account_for_skip(dfa, reader->meter, state, position - start);
    return start;
}

static ALWAYS_INLINE size_t scan_backward_as(Dfa *dfa, const Reader *reader, Scope scope,
                                             posixre_span span, size_t enough, Mode mode,
                                             posixre_encoding encoding) {
    Meter *meter = reader->meter;
    size_t position = span.end;
    State state = dfa_start(dfa, meter, scope,
                            MODE_BACKWARD | mode | dfa_context_after(reader, position, encoding));
    size_t start = POSIXRE_UNSET;
    while (!(state & STATE_DEAD) && start > enough && position > span.start) {
        size_t top = position;
        size_t pause = position - smaller(position - span.start, POLL_INTERVAL);
        do {
            size_t end = position;
            uint32_t class = read_class_before_as(reader, &position, encoding);
            State next = dfa_step_at(dfa, reader, state, class, position);
            if (UNLIKELY(next == STATE_LOOP)) {
                position = reader_skip_units_back(reader, &dfa_header(dfa, state)->loop, position,
                                                  smaller(span.start, position), encoding);
                account_for_skip(dfa, reader->meter, state, end - position);
                end = text_next(&reader->text, position);
            } else {
                state = next;
            }
            start = state & STATE_MATCH ? end : start;
        } while (!(state & STATE_DEAD) && start > enough && position > pause);
        if (!meter_charge(meter, top - position)) {
            return POSIXRE_UNSET;
        }
    }
    if (!(state & STATE_DEAD) && start > enough &&
        dfa_ending(dfa, meter, state, dfa_context_before(reader, span.start, encoding))) {
        start = span.start;
    }
    return start;
}

size_t dfa_scan_backward(Dfa *dfa, const Reader *reader, Scope scope, posixre_span span,
                         size_t enough, Mode mode) {
    WITH_ENCODING(reader->text.encoding, return, scan_backward_as, dfa, reader, scope, span, enough,
                  mode);
}

bool dfa_matches_span(Dfa *dfa, const Reader *reader, Scope scope, posixre_span span) {
    ForwardScan scan = {.scope = scope, .limit = span.end, .idle_after = SIZE_MAX};
    dfa_scan_forward(dfa, reader, span.start, &scan);
    return scan.end == span.end;
}

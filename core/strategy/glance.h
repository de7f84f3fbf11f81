/* A glance: what the DFA's cached steps tell of a text's first few ASCII characters. It needs no
 * search to be set up, and most lines that fail, and most words that match, are over by then. */
#ifndef POSIXRE_STRATEGY_GLANCE_H
#define POSIXRE_STRATEGY_GLANCE_H

#include "strategy/matcher.h"

typedef struct Glance {
    State state;         /* the last: dead at the text's end, and unknown if a step is missing */
    State match;         /* the last that followed a match, or 0 */
    State before_end;    /* the last of all, if the text has ended */
    posixre_span bounds; /* its end, and where the search was last idle */
    int length;
} Glance;

/* The states at which the best match is known. */
static ALWAYS_INLINE State stop_for_bounds(const posixre_matcher *matcher) {
    return STATE_DEAD | (matcher->strategy.takes_shortest ? STATE_MATCH : 0);
}

static ALWAYS_INLINE void note_state(Glance *glance, State state, size_t position) {
    glance->state = state;
    glance->match = state & STATE_MATCH ? state : glance->match;
    glance->bounds.end = state & STATE_MATCH ? position : glance->bounds.end;
    glance->bounds.start = state & STATE_IDLE ? position + 1 : glance->bounds.start;
}

/* The rest of a text whose code units are bytes, from a position before its end. */
static ALWAYS_INLINE posixre_text bytes_from(const posixre_text *text, size_t position) {
    return (posixre_text){(const uint8_t *)text->data + position, text->length - position,
                          text->encoding};
}

/* The text's code units are bytes. */
static ALWAYS_INLINE Glance glance_at(posixre_matcher *matcher, const posixre_text *text,
                                      bool anchored, State stop) {
    const LowClass *classes = matcher->pattern->analysis.alphabet.low_classes;
    const uint8_t *data = text->data;
    const State *table = matcher->dfa.table.items;
    Glance glance = {.state = matcher->dfa.glance_starts[anchored]};
    size_t limit = smaller(text->length, LONGEST_GLANCE);
    size_t position = 0;
    for (; !(glance.state & stop) && position < limit && data[position] < ASCII_LIMIT; position++) {
        note_state(&glance, (table + classes[data[position]])[glance.state], position);
    }
    if (UNLIKELY(!(glance.state & stop)) && position == text->length) {
        State ending = dfa_known_ending(&matcher->dfa, glance.state, matcher->edge_context);
        glance.before_end = glance.state;
        note_state(&glance, ending | STATE_DEAD, position);
    }
    matcher->meter.steps += position;
    glance.length = (int)position;
    return glance;
}

/* For a match that is given as the glance has found it. */
static ALWAYS_INLINE void glance_show(Dfa *dfa, const Glance *glance) {
    dfa->shown_at_end = glance->match <= STATE_TAGS;
    dfa->shown_by = dfa->shown_at_end ? glance->before_end : glance->match;
}

/* Makes the states that such a glance lacked, for the next time. Returns how much it read. */
static NEVER_INLINE int glance_teach(posixre_matcher *matcher, const posixre_text *text,
                                     bool anchored, State stop) {
    Dfa *dfa = &matcher->dfa;
    const uint8_t *data = text->data;
    bool everywhere = !anchored && matcher->strategy.route != ROUTE_ANCHORED;
    State state = dfa_start(dfa, &matcher->meter, nfa_whole(dfa->nfa),
                            matcher->edge_context | (everywhere ? MODE_EVERYWHERE : 0));
    dfa->glance_starts[anchored] = state == STATE_FAILED ? STATE_UNKNOWN : state;
    size_t limit = smaller(text->length, LONGEST_GLANCE);
    size_t position = 0;
    for (; position < limit && data[position] < ASCII_LIMIT && !(state & stop); position++) {
        uint32_t class = dfa->nfa->alphabet->low_classes[data[position]];
        state = dfa_step(dfa, &matcher->meter, state, class, false);
    }
    if (!(state & STATE_DEAD)) {
        dfa_ending(dfa, &matcher->meter, state, matcher->edge_context);
    }
    return (int)position;
}

/* Gives the best match, taking the text from `from` on for a whole subject. Returns false if a
 * glance is not enough. */
static ALWAYS_INLINE bool glance_for_match(posixre_matcher *matcher, const posixre_text *text,
                                           size_t from, posixre_span *match) {
    posixre_text rest = bytes_from(text, from);
    State stop = stop_for_bounds(matcher);
    Glance glance = glance_at(matcher, &rest, false, stop);
    if (UNLIKELY(glance.state == STATE_UNKNOWN || !(glance.state & stop) ||
                 !(glance.match & STATE_ORIGIN) || !meter_charge(&matcher->meter, 0))) {
        credit_add(&matcher->credit_to_glance,
                   -SETUP_COST - (glance.state == STATE_UNKNOWN
                                      ? glance_teach(matcher, &rest, false, stop)
                                      : glance.length));
        return false;
    }
    credit_add(&matcher->credit_to_glance, SETUP_COST - glance.length);
    glance_show(&matcher->dfa, &glance);
    *match = (posixre_span){from + glance.bounds.start, from + glance.bounds.end};
    return true;
}

#endif

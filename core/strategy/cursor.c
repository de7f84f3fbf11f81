#include "strategy/cursor.h"

#include "strategy/glance.h"

enum {
    CURSOR_FLAGS = POSIXRE_NOTBOL | POSIXRE_NOTEOL | POSIXRE_BOL_AT_START | POSIXRE_KEEP_EMPTY
};

posixre_status cursor_begin(Cursor *cursor, const posixre_pattern *pattern,
                            const posixre_text *subject, size_t start, unsigned flags) {
    if (!text_is_valid(subject) || flags & ~(unsigned)CURSOR_FLAGS) {
        return POSIXRE_EINVAL;
    }
    cursor->position = search_begin(&cursor->search, pattern, subject, start, flags);
    cursor->previous_end = POSIXRE_UNSET;
    cursor->keep_empty = flags & POSIXRE_KEEP_EMPTY;
    cursor->allowance =
        smaller(subject->length, SIZE_MAX / OVERRUN_FACTOR / 2) * OVERRUN_FACTOR + OVERRUN_SLACK;
    cursor->live = NULL;
    cursor->set_state = NULL;
    cursor->set_cost = 0;
    cursor->search.prefilter = NULL;
    cursor->search.cut = 0;
    cursor->start_will_do = false;
    cursor->runs = (RunBlock){{0, 0, 0}, 0, false};
    return POSIXRE_OK;
}

void cursor_end(Cursor *cursor) {
    if (cursor->live) {
        handle_free(cursor->live);
    }
    set_state_free(cursor->set_state);
}

static bool record_the_rest(Cursor *cursor, size_t from) {
    const Search *search = &cursor->search;
    const Nfa *nfa = &search->reader.analysis->nfa;
    Liveness *live = liveness_new(nfa, search->reader.meter, search->matcher->dfa.capacity_bytes);
    posixre_span rest = {from, search->reader.text.length};
    if (!live || !liveness_record(live, &search->reader, nfa_whole(nfa), rest, MODE_EVERYWHERE)) {
        handle_free(live);
        return false;
    }
    cursor->live = live;
    return true;
}

static NEVER_INLINE bool find_through_live_states(Cursor *cursor, size_t from, posixre_span *spans,
                                                  size_t span_count) {
    Search *search = &cursor->search;
    const Reader *reader = &search->reader;
    const Tree *tree = &search->reader.analysis->tree;
    if (!matcher_make_ready(search->matcher) || (!cursor->live && !record_the_rest(cursor, from))) {
        return false;
    }
    Scope whole = nfa_whole(&search->reader.analysis->nfa);
    bool walks = search->matcher->strategy.finds_own_end && !cursor->start_will_do;
    for (size_t start = from; start <= search->last_start && !reader->meter->failure;
         start = text_next(&reader->text, start)) {
        spans[0] = (posixre_span){
            start, liveness_longest(cursor->live, reader, whole, start,
                                    cursor->start_will_do || walks ? start + 1 : SIZE_MAX)};
        if (spans[0].end > start ||
            (tree->nodes.items[tree->root].shortest == 0 &&
             dfa_matches_span(&search->matcher->dfa, reader, whole, spans[0]))) {
            if (walks) {
                return dissect_match(&search->matcher->dissector, reader, cursor->live, start,
                                     spans, span_count);
            }
            if (span_count > 1) {
                dissect_groups(&search->matcher->dissector, reader, spans, span_count);
            }
            return true;
        }
    }
    return false;
}

INLINE_IN_ONE_FILE bool cursor_find(Cursor *cursor, size_t from, posixre_span *spans,
                                    size_t span_count) {
    Search *search = &cursor->search;
    if (UNLIKELY(search->matcher->pattern->set)) {
        return search->matcher->pattern->set->find(cursor, from, spans, span_count);
    }
    bool live = cursor_has_overrun(cursor) || search->matcher->strategy.always_live;
    /* Live states take a back-reference for any text. Its budget bounds the overrun instead. */
    return UNLIKELY(live) && !search->reader.analysis->tree.referenced
               ? find_through_live_states(cursor, from, spans, span_count)
               : search_find(search, from, spans, span_count);
}

static NEVER_INLINE posixre_status next_by_search(Cursor *cursor, posixre_span *spans,
                                                  size_t span_count) {
    Search *search = &cursor->search;
    const posixre_text *text = &search->reader.text;
    while (cursor->position <= text->length) {
        bool found = cursor_find(cursor, cursor->position, spans, span_count);
        posixre_status status = meter_verdict(search->reader.meter, found);
        if (status) {
            cursor->position = status == POSIXRE_NOMATCH ? SIZE_MAX : cursor->position;
            search->candidates = (Block){0, 0, 0};
            return status;
        }
        /* An empty match is the best at its place, so nothing else starts there. */
        size_t end = spans[0].end;
        bool empty = spans[0].start == end;
        cursor->position = empty ? text_next(text, end) : end;
        if (!empty || end != cursor->previous_end) {
            cursor->previous_end = cursor->keep_empty ? POSIXRE_UNSET : end;
            return POSIXRE_OK;
        }
    }
    return POSIXRE_NOMATCH;
}

static ALWAYS_INLINE bool may_glance(const Cursor *cursor, size_t span_count) {
    posixre_matcher *matcher = cursor->search.matcher;
    const posixre_text *text = &cursor->search.reader.text;
    return matcher->strategy.glances_ahead && span_count == 1 && cursor->position < text->length &&
           text->encoding <= POSIXRE_LATIN1 && credit_allows(&matcher->credit_to_glance);
}

static ALWAYS_INLINE bool find_by_glance(const Cursor *cursor, posixre_span *match) {
    return glance_for_match(cursor->search.matcher, &cursor->search.reader.text, cursor->position,
                            match);
}

INLINE_IN_ONE_FILE bool cursor_glance(const Cursor *cursor, posixre_span *spans,
                                      size_t span_count) {
    return may_glance(cursor, span_count) && find_by_glance(cursor, spans);
}

static NEVER_INLINE posixre_status next_by_glance(Cursor *cursor, posixre_span *spans,
                                                  size_t span_count) {
    if (UNLIKELY(!find_by_glance(cursor, spans))) {
        return next_by_search(cursor, spans, span_count);
    }
    cursor->position = spans[0].end;
    return POSIXRE_OK;
}

/* A run is never empty, and nothing is read in vain. */
static NEVER_INLINE posixre_status next_run(Cursor *cursor, posixre_span *spans,
                                            size_t span_count) {
    Search *search = &cursor->search;
    bool found = runs_find(&search->matcher->pattern->run, &search->reader, &cursor->runs,
                           cursor->position, spans, span_count);
    posixre_status status = meter_verdict(search->reader.meter, found);
    cursor->position = !status                     ? spans[0].end
                       : status == POSIXRE_NOMATCH ? SIZE_MAX
                                                   : cursor->position;
    return status;
}

INLINE_IN_ONE_FILE posixre_status cursor_next(Cursor *cursor, posixre_span *spans,
                                              size_t span_count) {
    posixre_matcher *matcher = cursor->search.matcher;
    if (matcher->strategy.runs) {
        return span_count == 1 && cursor_take_near(cursor, matcher->pattern, spans)
                   ? POSIXRE_OK
                   : next_run(cursor, spans, span_count);
    }
    return may_glance(cursor, span_count) ? next_by_glance(cursor, spans, span_count)
                                          : next_by_search(cursor, spans, span_count);
}

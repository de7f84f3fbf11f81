#include "api/walk.h"

#include "match/groups.h"
#include "match/runs.h"

enum {
    WALK_FLAGS = POSIXRE_NOTBOL | POSIXRE_NOTEOL | POSIXRE_BOL_AT_START | POSIXRE_KEEP_EMPTY,
    OVERRUN_FACTOR = 4,
    OVERRUN_SLACK = 4096
};

posixre_status walk_begin(Walk *walk, const posixre_pattern *pattern, const posixre_text *subject,
                          size_t start, unsigned flags) {
    if (!text_is_valid(subject) || flags & ~(unsigned)WALK_FLAGS) {
        return POSIXRE_EINVAL;
    }
    walk->position = search_begin(&walk->search, pattern, subject, start, flags);
    walk->previous_end = POSIXRE_UNSET;
    walk->keep_empty = flags & POSIXRE_KEEP_EMPTY;
    walk->allowance =
        smaller(subject->length, SIZE_MAX / OVERRUN_FACTOR / 2) * OVERRUN_FACTOR + OVERRUN_SLACK;
    walk->live = NULL;
    return POSIXRE_OK;
}

void walk_end(Walk *walk) {
    handle_free(walk->live);
}

static bool record_the_rest(Walk *walk, size_t from) {
    const Search *search = &walk->search;
    const Nfa *nfa = &search->pattern->nfa;
    Liveness *live = liveness_new(nfa, search->reader.meter, search->matcher->tuning.cache_bytes);
    posixre_span rest = {from, search->reader.text.length};
    if (!live || !liveness_record(live, &search->reader, nfa_whole(nfa), rest, MODE_EVERYWHERE)) {
        handle_free(live);
        return false;
    }
    walk->live = live;
    return true;
}

static NEVER_INLINE bool find_through_live_states(Walk *walk, size_t from, posixre_span *spans,
                                                  size_t span_count) {
    Search *search = &walk->search;
    const Reader *reader = &search->reader;
    const Tree *tree = &search->pattern->tree;
    Scope whole = nfa_whole(&search->pattern->nfa);
    if (!walk->live && !record_the_rest(walk, from)) {
        return false;
    }
    for (size_t start = from; start <= reader->text.length && !reader->meter->failure;
         start = text_next(&reader->text, start)) {
        spans[0] = (posixre_span){start, liveness_longest(walk->live, reader, whole, start)};
        if (spans[0].end > start ||
            (tree->nodes.items[tree->root].shortest == 0 &&
             dfa_matches_span(&search->matcher->dfa, reader, whole, spans[0]))) {
            if (span_count > 1) {
                groups_find(search, spans, span_count);
            }
            return true;
        }
    }
    return false;
}

static NEVER_INLINE posixre_status next_by_search(Walk *walk, posixre_span *spans,
                                                  size_t span_count) {
    Search *search = &walk->search;
    const posixre_text *text = &search->reader.text;
    while (walk->position <= text->length) {
        bool live = search->overrun > walk->allowance ||
                    (search->matcher->tuning.always_live && !search->pattern->tree.referenced);
        bool found = UNLIKELY(live)
                         ? find_through_live_states(walk, walk->position, spans, span_count)
                         : search_find(search, walk->position, spans, span_count);
        posixre_status status = meter_verdict(search->reader.meter, found);
        if (status) {
            walk->position = status == POSIXRE_NOMATCH ? SIZE_MAX : walk->position;
            search->block = (Block){0, 0, 0};
            return status;
        }
        /* An empty match is the longest at its place, so nothing else starts there. */
        size_t end = spans[0].end;
        bool empty = spans[0].start == end;
        walk->position = empty ? text_next(text, end) : end;
        if (!empty || end != walk->previous_end) {
            walk->previous_end = walk->keep_empty ? POSIXRE_UNSET : end;
            return POSIXRE_OK;
        }
    }
    return POSIXRE_NOMATCH;
}

posixre_status walk_next(Walk *walk, posixre_span *spans, size_t span_count) {
    Search *search = &walk->search;
    if (!search->matcher->has_runs) {
        return next_by_search(walk, spans, span_count);
    }
    /* A run is never empty, and nothing is read in vain. */
    bool found = runs_find(search, walk->position, spans, span_count);
    posixre_status status = meter_verdict(search->reader.meter, found);
    walk->position = !status ? spans[0].end : status == POSIXRE_NOMATCH ? SIZE_MAX : walk->position;
    return status;
}

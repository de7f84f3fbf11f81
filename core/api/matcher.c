/* The matcher handle, and the single search. */
#include "api/twin.h"
#include "strategy/screen.h"
#include "strategy/search.h"

posixre_status posixre_matcher_new(const posixre_pattern *pattern, posixre_matcher **result) {
    posixre_matcher *matcher = handle_new(&pattern->pool.allocator, sizeof *matcher);
    *result = matcher;
    if (!matcher) {
        return POSIXRE_ENOMEM;
    }
    matcher->pattern = pattern;
    matcher->pages.pool = &matcher->pool;
    matcher->meter.next_poll = POLL_INTERVAL;
    matcher_tune(matcher, &(Tuning){0});
    return POSIXRE_OK;
}

void twin_clear(Twin *twin) {
    if (twin->pattern) {
        posixre_matcher_free(twin->matcher);
        (twin->pattern->set ? twin->pattern->set->free : posixre_pattern_free)(twin->pattern);
    }
    *twin = (Twin){0};
}

void posixre_matcher_free(posixre_matcher *matcher) {
    if (matcher) {
        twin_clear(&matcher->twin);
        set_state_free(matcher->set_state);
        handle_free(matcher->dissector.liveness);
        handle_free(matcher);
    }
}

size_t posixre_matcher_memory(const posixre_matcher *matcher) {
    const Twin *twin = &matcher->twin;
    return matcher->pool.bytes + liveness_bytes(matcher->dissector.liveness) +
           set_state_bytes(matcher->set_state) +
           (UNLIKELY(twin->matcher)
                ? posixre_pattern_memory(twin->pattern) + posixre_matcher_memory(twin->matcher)
                : 0);
}

uint64_t posixre_matcher_steps(const posixre_matcher *matcher) {
    return matcher->meter.steps;
}

void posixre_matcher_set_poll(posixre_matcher *matcher, int (*poll)(void *context), void *context) {
    matcher->meter.poll = poll;
    matcher->meter.context = context;
    matcher->meter.next_poll = matcher->meter.steps + POLL_INTERVAL;
}

posixre_status posixre_search(posixre_matcher *matcher, const posixre_text *subject, size_t start,
                              unsigned flags, posixre_span *spans, size_t span_count) {
    if (UNLIKELY(matcher->pattern->set)) {
        return matcher->pattern->set->search(matcher, subject, start, flags, spans, span_count);
    }
    if (UNLIKELY(!text_is_valid(subject))) {
        return POSIXRE_EINVAL;
    }
    if (LIKELY(!(start | (flags & ~(unsigned)SCREENED_FLAGS)))) {
        return screen_and_search(matcher, subject, flags, spans, span_count);
    }
    return flags & ~(unsigned)SEARCH_FLAGS
               ? POSIXRE_EINVAL
               : search_once(matcher, subject, start, flags, spans, span_count);
}

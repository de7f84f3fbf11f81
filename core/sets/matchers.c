#include "sets/matchers.h"

#include "sets/parts.h"

enum {
    MOST_MEMBER_BYTES = 24 << 20, /* past it, they are all dropped */
    STEPS_PER_USE = 16,
    STEPS_PER_COMPILE = 4096
};

static void drop_members(SetMatcher *matcher) {
    for (Deputy *deputy = matcher->deputies + matcher->part_count;
         deputy < matcher->deputies + matcher->part_count + matcher->member_count; deputy++) {
        if (deputy->matcher) {
            posixre_pattern_free((posixre_pattern *)deputy->matcher->pattern);
            posixre_matcher_free(deputy->matcher);
            *deputy = (Deputy){NULL, 0};
        }
    }
    matcher->state.other_bytes -= matcher->member_bytes;
    matcher->member_bytes = 0;
}

static void free_set_matcher(SetState *state) {
    SetMatcher *matcher = (SetMatcher *)state;
    drop_members(matcher);
    for (size_t part = 0; part < matcher->part_count; part++) {
        posixre_matcher_free(matcher->deputies[part].matcher);
    }
    handle_free(matcher);
}

SetMatcher *set_matcher_of(posixre_matcher *owner) {
    if (LIKELY(owner->set_state)) {
        return (SetMatcher *)owner->set_state;
    }
    const posixre_set *set = set_of(owner->pattern);
    SetMatcher *matcher =
        handle_new(&owner->pool.allocator,
                   sizeof *matcher + (set->parts.count + set->members.count) * sizeof(Deputy));
    if (!matcher) {
        meter_fail(&owner->meter, POSIXRE_ENOMEM);
        return NULL;
    }
    matcher->state.free = free_set_matcher;
    matcher->set = set;
    matcher->owner = owner;
    matcher->matched = NO_MEMBER;
    matcher->findings.pool = &matcher->state.pool;
    matcher->part_count = set->parts.count;
    matcher->member_count = set->members.count;
    owner->set_state = &matcher->state;
    return matcher;
}

static bool appoint(const SetMatcher *matcher, Deputy *deputy, const posixre_pattern *pattern) {
    if (posixre_matcher_new(pattern, &deputy->matcher)) {
        return meter_fail(&matcher->owner->meter, POSIXRE_ENOMEM);
    }
    matcher_tune(deputy->matcher, &matcher->owner->tuning);
    return true;
}

static Deputy *lend_meter(const SetMatcher *matcher, Deputy *deputy) {
    deputy->matcher->meter = matcher->owner->meter;
    return deputy;
}

Deputy *deputy_for_part(SetMatcher *matcher, size_t part) {
    Deputy *deputy = &matcher->deputies[part];
    if (UNLIKELY(!deputy->matcher)) {
        const posixre_pattern *pattern = part_pattern(matcher->set, part, &matcher->owner->meter);
        if (!pattern || !appoint(matcher, deputy, pattern)) {
            return NULL;
        }
    }
    return lend_meter(matcher, deputy);
}

Deputy *deputy_for_member(SetMatcher *matcher, size_t member) {
    Deputy *deputy = &matcher->deputies[matcher->part_count + member];
    size_t cache_bytes = matcher->owner->tuning.cache_bytes;
    if (UNLIKELY(matcher->member_bytes > (cache_bytes ? cache_bytes : MOST_MEMBER_BYTES))) {
        drop_members(matcher);
    }
    if (UNLIKELY(!deputy->matcher)) {
        posixre_pattern *pattern = NULL;
        posixre_status status = member_compile(matcher->set, member, &pattern);
        if (status || !appoint(matcher, deputy, pattern)) {
            posixre_pattern_free(pattern);
            meter_fail(&matcher->owner->meter, status ? status : POSIXRE_ENOMEM);
            return NULL;
        }
        size_t bytes = posixre_pattern_memory(pattern);
        matcher->member_bytes += bytes;
        matcher->state.other_bytes += bytes;
        matcher->owner->meter.steps += STEPS_PER_COMPILE;
    }
    return lend_meter(matcher, deputy);
}

bool release_deputy(SetMatcher *matcher, Deputy *deputy, posixre_status status) {
    Meter *meter = &matcher->owner->meter;
    *meter = deputy->matcher->meter;
    size_t growth = posixre_matcher_memory(deputy->matcher) - deputy->bytes; /* which may wrap */
    deputy->bytes += growth;
    matcher->state.other_bytes += growth;
    matcher->member_bytes += deputy >= matcher->deputies + matcher->part_count ? growth : 0;
    return status > POSIXRE_NOMATCH ? meter_fail(meter, status)
                                    : meter_charge(meter, STEPS_PER_USE) && status == POSIXRE_OK;
}

uint32_t member_matching(SetMatcher *matcher, size_t part, const Search *search,
                         posixre_span span) {
    const Reader *reader = &search->reader;
    Dfa *dfa = &search->matcher->dfa;
    if (matcher->set->parts.items[part].member != NO_MEMBER) {
        return matcher->set->parts.items[part].member;
    }
    State state = dfa_state_after(dfa, reader, span);
    if (state & STATE_DEAD) {
        return 0;
    }
    Ending wanted = {(uint32_t)part, dfa->flushes, state,
                     .context = dfa_context_after(reader, span.end, reader->text.encoding)};
    Ending *known = &matcher->endings[hash_mix(state, wanted.context) >> 56];
    if (memcmp(known, &wanted, offsetof(Ending, member)) != 0) {
        wanted.member = dfa_ending_member(dfa, reader->meter, state, wanted.context);
        *known = wanted;
    }
    /* There is none only if the subject has changed under the search. */
    return known->member == NO_MEMBER ? 0 : known->member;
}

bool report_member(SetMatcher *matcher, uint32_t member, const Reader *model, posixre_span *spans,
                   size_t span_count) {
    span_count = trim_spans(matcher->set->members.items[member].group_count, spans, span_count);
    matcher->matched = member;
    if (span_count <= 1) {
        return true;
    }
    Deputy *deputy = deputy_for_member(matcher, member);
    if (!deputy) {
        return false;
    }
    Search search;
    search_begin(&search, deputy->matcher->pattern, &model->text, 0, 0);
    reader_follow(&search.reader, model);
    search_lend(&search, deputy->matcher);
    search_groups(&search, spans, span_count);
    return release_deputy(matcher, deputy, POSIXRE_OK);
}

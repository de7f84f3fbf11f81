#include "sets/matchers.h"

#include "sets/parts.h"

static void free_set_matcher(SetState *state) {
    SetMatcher *matcher = (SetMatcher *)state;
    for (size_t index = 0; index < matcher->appointed.count; index++) {
        posixre_matcher_free(matcher->deputies[matcher->appointed.items[index]].matcher);
    }
    set_state_free(matcher->sweep);
    handle_free(matcher);
}

static NEVER_INLINE SetMatcher *make_set_matcher(posixre_matcher *owner) {
    const posixre_set *set = set_of(owner->pattern);
    SetMatcher *matcher =
        handle_new(&owner->pool.allocator, sizeof *matcher + unit_count(set) * sizeof(Deputy));
    Pool *pool = matcher ? &matcher->state.pool : NULL;
    if (!matcher ||
        !(matcher->candidates.latest =
              pool_zeroed(pool, set->members.count + 1, sizeof(uint32_t))) ||
        !(matcher->accounts = pool_allocate(pool, set->parts.count + 1, sizeof(PartAccount)))) {
        handle_free(matcher);
        meter_fail(&owner->meter, POSIXRE_ENOMEM);
        return NULL;
    }
    for (size_t part = 0; part < set->parts.count; part++) {
        matcher->accounts[part] = (PartAccount){.credit = part_advance(&set->parts.items[part])};
    }
    matcher->state.free = free_set_matcher;
    matcher->set = set;
    matcher->owner = owner;
    matcher->matched = NO_MEMBER;
    matcher->candidates.pool = pool;
    owner->set_state = &matcher->state;
    return matcher;
}

SetMatcher *set_matcher_of(posixre_matcher *owner) {
    return LIKELY(owner->set_state) ? (SetMatcher *)owner->set_state : make_set_matcher(owner);
}

static void weigh_deputy(SetMatcher *matcher, Deputy *deputy, size_t bytes) {
    size_t growth = bytes - deputy->bytes; /* which may wrap */
    deputy->bytes = bytes;
    matcher->state.other_bytes += growth;
    matcher->deputy_bytes += growth;
}

/* Goes round the deputies, and frees those that have not been used since it last came by. */
static NEVER_INLINE void evict_deputies(SetMatcher *matcher, size_t most_bytes) {
    Indices *appointed = &matcher->appointed;
    while (matcher->deputy_bytes > most_bytes) {
        size_t place = matcher->next_to_evict++ % appointed->count;
        Deputy *deputy = &matcher->deputies[appointed->items[place]];
        if (!deputy->used) {
            weigh_deputy(matcher, deputy, 0);
            posixre_matcher_free(deputy->matcher);
            deputy->matcher = NULL;
            appointed->items[place] = appointed->items[--appointed->count];
        }
        deputy->used = false;
    }
}

static NEVER_INLINE bool appoint(SetMatcher *matcher, size_t unit) {
    Meter *meter = &matcher->owner->meter;
    Deputy *deputy = &matcher->deputies[unit];
    const posixre_pattern *pattern = unit_pattern(matcher->set, unit, meter);
    if (!pattern || !ARRAY_RESERVE(&matcher->state.pool, matcher->appointed, 1) ||
        posixre_matcher_new(pattern, &deputy->matcher)) {
        return meter_fail(meter, POSIXRE_ENOMEM);
    }
    Tuning tuning = matcher->owner->tuning;
    tuning.cache_bytes = tuning.cache_bytes ? tuning.cache_bytes : UNIT_CACHE_BYTES;
    const Part *part = part_of(matcher->set, unit);
    tuning.disabled |= part && part->is_bare ? SHORTCUT_GREEDY : 0U;
    matcher_tune(deputy->matcher, &tuning);
    /* States that have been evicted once may be again, so making them is no investment. */
    deputy->matcher->dfa.flushes = deputy->asked != 0;
    matcher->appointed.items[matcher->appointed.count++] = (uint32_t)unit;
    return true;
}

INLINE_IN_ONE_FILE Deputy *deputy_for(SetMatcher *matcher, size_t unit) {
    Deputy *deputy = &matcher->deputies[unit];
    size_t most_bytes = matcher->owner->tuning.cache_bytes;
    most_bytes = most_bytes ? most_bytes
                            : CACHED_BYTES + CACHED_BYTES_PER_MEMBER * matcher->set->members.count;
    if (UNLIKELY(matcher->deputy_bytes > most_bytes)) {
        evict_deputies(matcher, most_bytes);
    }
    if (UNLIKELY(!deputy->matcher) && !appoint(matcher, unit)) {
        return NULL;
    }
    deputy->used = true;
    matcher_forget_member(deputy->matcher);
    meter_copy(&deputy->matcher->meter, &matcher->owner->meter);
    return deputy;
}

INLINE_IN_ONE_FILE bool release_deputy(SetMatcher *matcher, Deputy *deputy, posixre_status status) {
    Meter *meter = &matcher->owner->meter;
    meter_copy(meter, &deputy->matcher->meter);
    meter->steps += ++matcher->asks - deputy->asked > RECENT_ASKS ? RECALLING_COST : 0;
    deputy->asked = matcher->asks;
    weigh_deputy(matcher, deputy, posixre_matcher_memory(deputy->matcher));
    return status > POSIXRE_NOMATCH ? meter_fail(meter, status)
                                    : meter_charge(meter, ASKING_COST) && status == POSIXRE_OK;
}

Deputy *begin_deputy_search(SetMatcher *matcher, size_t unit, const Reader *model, Search *search) {
    Deputy *deputy = deputy_for(matcher, unit);
    if (deputy) {
        search_begin(search, deputy->matcher->pattern, &model->text, 0, 0);
        reader_follow(&search->reader, model);
        search_lend(search, deputy->matcher);
    }
    return deputy;
}

bool report_member(SetMatcher *matcher, uint32_t member, const Reader *model, posixre_span *spans,
                   size_t span_count) {
    span_count = trim_spans(matcher->set->members.items[member].group_count, spans, span_count);
    matcher->matched = member;
    if (span_count <= 1) {
        return true;
    }
    Search search;
    Deputy *deputy = begin_deputy_search(matcher, member, model, &search);
    if (!deputy) {
        return false;
    }
    search_groups(&search, spans, span_count);
    return release_deputy(matcher, deputy, POSIXRE_OK);
}

uint32_t find_word_member(SetMatcher *matcher, const Reader *model, size_t from, size_t last_start,
                          posixre_span *match) {
    const posixre_set *set = matcher->set;
    uint32_t phrase = NO_PHRASE;
    /* A word list needs a deputy's alphabet only for its edges. */
    if (has_edges(set->words.edges)) {
        Search search;
        Deputy *deputy =
            begin_deputy_search(matcher, listed_member(set, set->word_members, 0), model, &search);
        if (deputy) {
            phrase = words_find(&set->words, &search.reader, from, last_start, match);
            release_deputy(matcher, deputy, POSIXRE_OK);
        }
    } else {
        phrase = words_find(&set->words, model, from, last_start, match);
    }
    return phrase == NO_PHRASE ? NO_MEMBER : listed_member(set, set->word_members, phrase);
}

INLINE_IN_ONE_FILE bool settle_part(SetMatcher *matcher, size_t unit, size_t units,
                                    uint64_t effort) {
    Meter *meter = &matcher->deputies[unit].matcher->meter;
    const Part *part = part_of(matcher->set, unit);
    if (!is_handed_over(matcher, unit)) {
        credit_settle(&account_of(matcher, unit)->credit,
                      (int64_t)part_earnings(part, units) - (int64_t)effort,
                      as_credit(16 * (uint64_t)part_advance(part)), 1);
    }
    meter->most_effort = 0;
    /* A part has no back-references, and so no other limit. */
    return meter->failure != POSIXRE_ELIMIT || meter_verdict(meter, false) != POSIXRE_ELIMIT;
}

/* Gives the parts of the race's tactic that have been handed over a little new credit. On trial,
 * each that is not proven gets its share of the allowance. The filter may do best with its parts
 * handed over, so its trial leaves time for that, however they have served other calls. */
static void recall_parts(SetMatcher *matcher, const Race *race) {
    Slice parts = matcher->set->divisions[race->tactic].parts;
    bool is_trial = is_on_trial(race);
    bool tries_filter = is_trial && race->tactic == TACTIC_FILTER;
    uint64_t credit = !is_trial ? race->budget : race->allowed / (tries_filter ? PARTS_SHARE : 1);
    for (size_t part = parts.start; part < parts.start + parts.count; part++) {
        size_t unit = matcher->set->members.count + part;
        if (is_handed_over(matcher, unit) || tries_filter ||
            (is_trial && !part_is_proven(matcher, unit))) {
            account_of(matcher, unit)->credit = as_credit(credit / parts.count);
        }
    }
}

/* While the states of some members never settle, nor will those of all. A part may also be handed
 * over for reading too far, so a union that is quick to compile is tried in any case. */
static bool may_join_all(const SetMatcher *matcher, Tactic leader) {
    Slice parts = matcher->set->divisions[leader].parts;
    for (size_t part = parts.start; part < parts.start + parts.count; part++) {
        if (is_handed_over(matcher, matcher->set->members.count + part)) {
            return leader >= TACTIC_LOOP ||
                   matcher->set->divisions[TACTIC_JOIN].setup <= QUICK_SETUP;
        }
    }
    return true;
}

void turn_race(SetMatcher *matcher, Race *race, Lap last_lap) {
    race_turn(race, matcher->set, meter_effort(&matcher->owner->meter) - last_lap.effort,
              may_join_all(matcher, race->leader));
    recall_parts(matcher, race);
}

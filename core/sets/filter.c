#include "sets/filter.h"

enum {
    SHORT_LEAD = 16, /* all such are taken for one that holds anything */
    /* A member's places make one range if they are this near, or if there are this many ranges. */
    NEAR_PLACES = 64,
    MOST_RANGES = 1 << 16,
    TRIGGER_COST = 4
};

static bool copy_phrases(Phrases *copy, const Clauses *clauses, uint32_t clause, Slice *place) {
    Slice phrases = clauses->list.items[clause].phrases;
    *place = (Slice){(uint32_t)copy->list.count, phrases.count};
    if (!ARRAY_RESERVE(clauses->pool, copy->list, phrases.count)) {
        return false;
    }
    for (size_t index = 0; index < phrases.count; index++) {
        copy->list.items[copy->list.count++] = clauses->phrases.list.items[phrases.start + index];
    }
    return true;
}

/* When there are too many kinds, the last places take the rest: those that a line's end stops,
 * those that a count stops, and the far. Mixed, any two would reach to the end of the text. */
static void cover_lead(Filter *filter, const Lead *lead) {
    enum {
        OWN_PLACES = MOST_LEADS - 3
    };
    if (lead->longest <= SHORT_LEAD) {
        return;
    }
    size_t index = 0;
    while (index < smaller(filter->lead_count, OWN_PLACES) &&
           (memcmp(&filter->leads[index].holds, &lead->holds, sizeof lead->holds) != 0 ||
            lead_is_far(&filter->leads[index]) != lead_is_far(lead))) {
        index++;
    }
    index += index < OWN_PLACES ? 0 : (size_t)ascii_set_has(&lead->holds, '\n') + lead_is_far(lead);
    filter->lead_count = larger(filter->lead_count, index + 1);
    filter->has_far_leads |= lead_is_far(lead);
    lead_widen(&filter->leads[index], lead);
}

static bool add_triggers(Filter *filter, const Clauses *clauses, const Formula *formulas,
                         Phrases *phrases) {
    for (uint32_t index = 0; index < filter->trigger_count; index++) {
        Trigger *trigger = &filter->triggers[index];
        uint32_t clause = formulas[index].clauses[0];
        Slice own;
        if (!copy_phrases(phrases, clauses, clause, &own)) {
            return false;
        }
        *trigger = (Trigger){formulas[index].member, LONGEST_PHRASE,
                             .lead = clauses->list.items[clause].lead};
        for (size_t phrase = own.start; phrase < own.start + own.count; phrase++) {
            size_t length = phrases->list.items[phrase].count;
            trigger->shortest = (uint8_t)smaller(trigger->shortest, length);
            trigger->longest = (uint8_t)larger(trigger->longest, length);
            filter->roles[phrase] = index;
        }
        cover_lead(filter, &trigger->lead);
    }
    filter->trigger_phrases = phrases->list.count;
    return true;
}

static void name_checks_phrases(Filter *filter) {
    const Dictionary *dictionary = &filter->dictionary;
    for (size_t entry = 0; entry + 1 < dictionary->entries.count; entry++) {
        uint32_t first = dictionary->entries.items[entry].phrase;
        for (uint32_t phrase = first; phrase != NO_PHRASE;
             phrase = dictionary->next_alike[phrase]) {
            filter->roles[phrase] =
                phrase < filter->trigger_phrases ? filter->roles[phrase] : first;
        }
    }
}

bool filter_build(Filter *filter, const Clauses *clauses, const Formula *formulas, size_t count,
                  Orbits cases) {
    Pool *pool = clauses->pool;
    *filter = (Filter){.trigger_count = count};
    if (count == 0) {
        return true;
    }
    for (size_t index = 0; index < count; index++) {
        for (size_t clause = 0; clause < formulas[index].count; clause++) {
            filter->phrase_count +=
                clauses->list.items[formulas[index].clauses[clause]].phrases.count;
        }
    }
    filter->triggers = pool_allocate(pool, count, sizeof(Trigger));
    filter->roles = pool_allocate(pool, filter->phrase_count, sizeof(uint32_t));
    Phrases phrases = {.characters = clauses->phrases.characters};
    bool built =
        filter->triggers && filter->roles && add_triggers(filter, clauses, formulas, &phrases);
    for (size_t index = 0; built && index < count; index++) {
        for (size_t clause = 1; built && clause < formulas[index].count; clause++) {
            built = copy_phrases(&phrases, clauses, formulas[index].clauses[clause],
                                 &filter->triggers[index].checks[clause - 1]);
        }
    }
    built = built && dictionary_build(&filter->dictionary, pool, &phrases, (Folding){cases, true});
    pool_release(pool, phrases.list.items);
    if (built) {
        name_checks_phrases(filter);
    }
    return built;
}

void filter_release(Filter *filter, Pool *pool) {
    dictionary_release(&filter->dictionary, pool);
    pool_release(pool, filter->triggers);
    pool_release(pool, filter->roles);
    *filter = (Filter){0};
}

/* Passes over what a lead can hold, from `position` toward `bound`, which may lie either way. */
static size_t cross_lead(const Reader *reader, const Lead *lead, size_t position, size_t bound) {
    const posixre_text *text = &reader->text;
    bool forward = bound > position;
    size_t distance = forward ? bound - position : position - bound;
    distance =
        lead->longest == UNBOUNDED ? distance : smaller(distance, most_units(text, lead->longest));
    bound = forward ? position + distance : position - distance;
    for (bool goes_on = distance > 0; goes_on;) {
        size_t next =
            forward ? reader_skip_units(reader, &lead->holds, position, bound, text->encoding)
                    : reader_skip_units_back(reader, &lead->holds, position, bound, text->encoding);
        size_t skipped = forward ? next - position : position - next;
        position = next;
        meter_discount_scan(reader->meter, skipped);
        goes_on = meter_charge(reader->meter, skipped) && skipped >= LONGEST_SKIP / 2;
    }
    return position;
}

size_t filter_horizon(const Filter *filter, const Reader *reader, size_t last_start,
                      bool skips_far_leads) {
    const posixre_text *text = &reader->text;
    size_t end = last_start = text_boundary(text, smaller(last_start, text->length));
    for (size_t index = 0; index < filter->lead_count; index++) {
        const Lead *lead = &filter->leads[index];
        if (!skips_far_leads || !lead_is_far(lead)) {
            end = larger(end, cross_lead(reader, lead, last_start, text->length));
        }
    }
    return end +
           smaller(text->length - end, most_units(text, SHORT_LEAD + filter->dictionary.longest));
}

/* It never falls as `end` grows, whichever of the trigger's phrases ends there. */
static size_t earliest_start_for(const Trigger *trigger, const Reader *reader, size_t end,
                                 size_t floor) {
    size_t start = text_retreat(&reader->text, end, floor, trigger->longest);
    return cross_lead(reader, &trigger->lead, start, floor);
}

static bool passes_checks(const Filter *filter, const Trigger *trigger,
                          const Candidates *candidates, Meter *meter) {
    for (size_t index = 0; index < MOST_CHECKS && trigger->checks[index].count > 0; index++) {
        const uint32_t *phrase = filter->roles + trigger->checks[index].start;
        const uint32_t *end = phrase + trigger->checks[index].count;
        meter->steps += trigger->checks[index].count;
        while (phrase < end && candidates->seen[*phrase] != candidates->scan) {
            phrase++;
        }
        if (phrase == end) {
            return false;
        }
    }
    return true;
}

static bool begin_scan(const Filter *filter, Candidates *candidates) {
    if (!candidates->seen && !(candidates->seen = pool_zeroed(
                                   candidates->pool, filter->phrase_count, sizeof(uint32_t)))) {
        return false;
    }
    if (++candidates->scan == 0) {
        memset(candidates->seen, 0, filter->phrase_count * sizeof(uint32_t));
        candidates->scan = 1;
    }
    candidates->triggered.count = 0;
    return true;
}

/* Notes the phrases that end here. The suffixes of one that has been seen have been seen too. */
static void note_phrases(const Filter *filter, const PhraseLookup *lookup, Candidates *candidates) {
    const Dictionary *dictionary = &filter->dictionary;
    for (const Entry *whole = longest_whole(dictionary, lookup->entry);
         whole && candidates->seen[whole->phrase] != candidates->scan;
         whole = shorter_whole(dictionary, whole)) {
        candidates->seen[whole->phrase] = candidates->scan;
        for (uint32_t phrase = whole->phrase; phrase < filter->trigger_phrases;
             phrase = dictionary->next_alike[phrase]) {
            uint32_t trigger = filter->roles[phrase];
            uint32_t member = filter->triggers[trigger].member;
            lookup->meter->steps += TRIGGER_COST;
            if (latest_candidate(candidates, member)) {
                continue;
            }
            add_candidate(candidates, lookup->meter,
                          (Candidate){member, MAY_MATCH, lookup->position, SIZE_MAX});
            if (!ARRAY_PUSH(candidates->pool, candidates->triggered, trigger)) {
                meter_fail(lookup->meter, POSIXRE_ENOMEM);
            }
        }
    }
}

void filter_list_members(const Filter *filter, const Reader *reader, size_t start, size_t limit,
                         Candidates *candidates) {
    Meter *meter = reader->meter;
    if (!begin_scan(filter, candidates)) {
        meter_fail(meter, POSIXRE_ENOMEM);
        return;
    }
    PhraseLookup lookup =
        lookup_begin(&filter->dictionary, &reader->analysis->code_set, &reader->text, start, meter);
    size_t kept = candidates->list.count;
    while (lookup_next(&lookup, limit)) {
        note_phrases(filter, &lookup, candidates);
    }
    const Candidate *found = candidates->list.items;
    for (size_t index = 0, first = kept; index < candidates->triggered.count && !meter->failure;
         index++) {
        const Trigger *trigger = &filter->triggers[candidates->triggered.items[index]];
        Candidate candidate = found[first + index];
        if (limit < reader->text.length || passes_checks(filter, trigger, candidates, meter)) {
            candidate.first = earliest_start_for(trigger, reader, candidate.first, start);
            candidates->latest[candidate.member] = (uint32_t)kept;
            candidates->list.items[kept++] = candidate;
        }
    }
    candidates->list.count = kept;
}

static void note_place(const Trigger *trigger, const Reader *reader, size_t end, size_t floor,
                       Candidates *candidates) {
    size_t last = end - trigger->shortest;
    Candidate *latest = latest_candidate(candidates, trigger->member);
    floor = latest ? latest->last : floor;
    reader->meter->steps += TRIGGER_COST;
    if (last < floor) {
        return;
    }
    bool joins = latest && (last - floor <= NEAR_PLACES || candidates->list.count >= MOST_RANGES);
    size_t first = joins ? floor : earliest_start_for(trigger, reader, end, floor);
    if (latest && first == floor) {
        latest->last = last;
    } else {
        add_candidate(candidates, reader->meter,
                      (Candidate){trigger->member, MAY_MATCH, first, last});
    }
}

void filter_list_places(const Filter *filter, const Reader *reader, PhraseLookup *lookup,
                        size_t floor, size_t limit, Candidates *candidates) {
    const Dictionary *dictionary = &filter->dictionary;
    while (lookup_next(lookup, limit)) {
        for (const Entry *whole = longest_whole(dictionary, lookup->entry); whole;
             whole = shorter_whole(dictionary, whole)) {
            for (uint32_t phrase = whole->phrase; phrase < filter->trigger_phrases;
                 phrase = dictionary->next_alike[phrase]) {
                note_place(&filter->triggers[filter->roles[phrase]], reader, lookup->position,
                           floor, candidates);
            }
        }
    }
}

#include "sets/filter.h"

enum {
    SHORT_LEAD = 16, /* all such are taken for one that holds anything */
    USUAL_LINE = 256,
    LONGEST_PASSAGE = 4096,
    /* Where triggers are common, passages grow: with the last one's triggers and candidates, and
     * with the list. But the longer they are, the fewer fail their checks. */
    TRIGGERS_PER_UNIT = 2,
    UNITS_PER_CANDIDATE = 2,
    RANGES_PER_UNIT = 64,
    MOST_RANGES = 1 << 16,
    TRIGGER_COST = 10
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
        *trigger = (Trigger){formulas[index].member, formulas[index].crosses_lines, LONGEST_PHRASE,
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

/* It looks no further than `limit`, nor at more than `most` code units. */
static size_t end_of_line(const Reader *reader, size_t position, size_t limit, size_t most) {
    AsciiSet line = ascii_set_of_a_line(false);
    return reader_skip_units(reader, &line, position, position + smaller(limit - position, most),
                             reader->text.encoding);
}

size_t filter_round_up(const Filter *filter, const Reader *reader, size_t limit) {
    return filter->phrase_count > filter->trigger_phrases
               ? end_of_line(reader, limit, reader->text.length, USUAL_LINE)
               : limit;
}

/* It never falls as `end` grows, whichever of the trigger's phrases ends there. */
static size_t earliest_start_for(const Trigger *trigger, const Reader *reader, size_t end,
                                 size_t floor) {
    size_t start = text_retreat(&reader->text, end, floor, trigger->longest);
    return cross_lead(reader, &trigger->lead, start, floor);
}

/* A scan names members a passage at a time. That is a line with some phrase in it, or several. */
typedef struct FilterScan {
    const Filter *filter;
    const Reader *reader;
    Candidates *candidates;
    size_t floor;
    uint64_t origin;   /* the candidates' clock at position 0 */
    size_t start, end; /* of the passage in hand */
    bool starts_line, ends_line;
} FilterScan;

/* Whether each check has a phrase that ends after `position`, as far as the scan has read. */
static bool passes_checks(const FilterScan *scan, const Trigger *trigger, size_t position) {
    for (size_t index = 0; index < MOST_CHECKS && trigger->checks[index].count > 0; index++) {
        const uint32_t *phrase = scan->filter->roles + trigger->checks[index].start;
        const uint32_t *end = phrase + trigger->checks[index].count;
        scan->reader->meter->steps += trigger->checks[index].count;
        while (phrase < end && scan->candidates->seen[*phrase] <= scan->origin + position) {
            phrase++;
        }
        if (phrase == end) {
            return false;
        }
    }
    return true;
}

/* The trigger's phrase has ended at `ends.start` and last at `ends.end`. */
static void name_member(const FilterScan *scan, uint32_t index, posixre_span ends) {
    const Trigger *trigger = &scan->filter->triggers[index];
    Candidate *latest = latest_candidate(scan->candidates, trigger->member);
    size_t floor = latest ? latest->last : scan->floor;
    size_t last = ends.end - trigger->shortest;
    bool holds_whole_match = trigger->crosses_lines ? scan->start == scan->floor &&
                                                          scan->end == scan->reader->text.length
                                                    : scan->starts_line && scan->ends_line;
    scan->reader->meter->steps += TRIGGER_COST;
    if (last < floor || (holds_whole_match && !passes_checks(scan, trigger, scan->start))) {
        return;
    }
    size_t first = earliest_start_for(trigger, scan->reader, ends.start, floor);
    if (latest && (first == floor || floor >= scan->start)) {
        latest->last = last;
    } else {
        add_candidate(scan->candidates, scan->reader->meter,
                      (Candidate){trigger->member, index, MAY_MATCH, first, last});
    }
}

/* Returns how many triggers it had. */
static size_t close_passage(const FilterScan *scan) {
    size_t count = 0;
    const Filter *filter = scan->filter;
    Candidates *candidates = scan->candidates;
    for (size_t index = 0; index < candidates->sightings.count; index++) {
        Sighting sighting = candidates->sightings.items[index];
        posixre_span ends = {sighting.end,
                             (size_t)(candidates->seen[sighting.phrase] - scan->origin)};
        for (uint32_t phrase = sighting.phrase; phrase < filter->trigger_phrases;
             phrase = filter->dictionary.next_alike[phrase]) {
            name_member(scan, filter->roles[phrase], ends);
            count++;
        }
    }
    candidates->sightings.count = 0;
    return count;
}

/* Goes on to the passage in which a phrase ends at `position`. */
static void change_passage(FilterScan *scan, size_t position, size_t limit) {
    size_t listed = scan->candidates->list.count;
    size_t least = close_passage(scan) / TRIGGERS_PER_UNIT;
    const posixre_text *text = &scan->reader->text;
    size_t count = scan->candidates->list.count;
    least = count < MOST_RANGES
                ? least + UNITS_PER_CANDIDATE * (count - listed) + count / RANGES_PER_UNIT
                : SIZE_MAX;
    limit = larger(limit, position);
    position += smaller(limit - position, least);
    size_t end = text->length - scan->floor <= scan->filter->one_passage
                     ? limit
                     : end_of_line(scan->reader, position, limit, LONGEST_PASSAGE);
    scan->start = scan->end;
    scan->starts_line = scan->ends_line;
    scan->ends_line = end == text->length || text_peek(text, end) == '\n';
    scan->end = end + (end + 1 == limit);
}

static void note_phrases(const FilterScan *scan, const PhraseLookup *lookup) {
    const Dictionary *dictionary = &scan->filter->dictionary;
    Candidates *candidates = scan->candidates;
    for (const Entry *whole = longest_whole(dictionary, lookup->entry); whole;
         whole = shorter_whole(dictionary, whole)) {
        uint64_t *seen = &candidates->seen[whole->phrase];
        Sighting sighting = {whole->phrase, lookup->position};
        if (*seen <= scan->origin + scan->start &&
            !ARRAY_PUSH(candidates->pool, candidates->sightings, sighting)) {
            meter_fail(lookup->meter, POSIXRE_ENOMEM);
        }
        *seen = scan->origin + lookup->position;
    }
}

/* With all the text read, the members that cross lines can have their checks too. */
static void check_afterwards(const FilterScan *scan, size_t kept) {
    Candidates *candidates = scan->candidates;
    for (size_t index = kept; index < candidates->list.count; index++) {
        Candidate candidate = candidates->list.items[index];
        if (passes_checks(scan, &scan->filter->triggers[candidate.trigger], candidate.first)) {
            candidates->latest[candidate.member] = (uint32_t)kept;
            candidates->list.items[kept++] = candidate;
        }
    }
    candidates->list.count = kept;
}

void filter_list(const Filter *filter, const Reader *reader, PhraseLookup *lookup, size_t floor,
                 size_t limit, Candidates *candidates) {
    if (!candidates->seen && !(candidates->seen = pool_zeroed(
                                   candidates->pool, filter->phrase_count, sizeof(uint64_t)))) {
        meter_fail(reader->meter, POSIXRE_ENOMEM);
        return;
    }
    size_t start = lookup->position;
    size_t listed = candidates->list.count;
    FilterScan scan = {filter,
                       reader,
                       candidates,
                       floor,
                       candidates->clock - start,
                       start,
                       start,
                       .ends_line = start == floor || text_peek(&reader->text, start) == '\n'};
    candidates->clock += larger(limit, start) - start + LONGEST_CHARACTER;
    while (lookup_next(lookup, limit)) {
        if (lookup->position > scan.end) {
            change_passage(&scan, lookup->position, limit);
        }
        note_phrases(&scan, lookup);
    }
    close_passage(&scan);
    if (start == floor && limit == reader->text.length &&
        (scan.start > start || scan.end < limit)) {
        check_afterwards(&scan, listed);
    }
}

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
    MOST_SIGHTINGS = 1 << 16, /* after so many in a passage, only each phrase's first is kept */
    TRIGGER_COST = 10
};

static size_t run_count(Flanks flanks) {
    return (size_t)flanks.before + flanks.after;
}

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

/* The flanks that differ, by open addressing. An empty slot has no runs. */
typedef struct FlankTable {
    Flanks *slots;
    size_t size;
} FlankTable;

static Flanks *flank_slot(FlankTable table, const Filter *filter, const FlankRun *runs,
                          Flanks flanks) {
    size_t count = run_count(flanks);
    uint64_t hash = flanks.before;
    for (const FlankRun *run = runs; run < runs + count; run++) {
        uint64_t rows[2];
        memcpy(rows, run->holds.rows, sizeof rows);
        hash = hash_mix(hash_mix(hash_mix(hash, run->fewest * 256U + run->most), rows[0]), rows[1]);
        hash += run->holds.beyond_ascii;
    }
    for (size_t place = (size_t)(hash_mix(hash, 0) >> 32);; place++) {
        Flanks *slot = &table.slots[place & (table.size - 1)];
        if (run_count(*slot) == 0 ||
            (slot->before == flanks.before && slot->after == flanks.after &&
             memcmp(filter->runs.items + slot->start, runs, count * sizeof *runs) == 0)) {
            return slot;
        }
    }
}

/* Rules are often made from a few templates, so triggers share equal flanks. */
static bool copy_flanks(Filter *filter, const Clauses *clauses, const Clause *clause,
                        FlankTable table, Trigger *trigger) {
    Flanks flanks = {(uint32_t)filter->runs.count, (uint16_t)clause->before.count,
                     (uint16_t)clause->after.count};
    size_t count = run_count(flanks);
    if (count == 0) {
        return true;
    }
    const FlankRun *runs = clauses->runs.items + clause->before.start;
    Flanks *slot = flank_slot(table, filter, runs, flanks);
    if (run_count(*slot) == 0) {
        if (!ARRAY_RESERVE(clauses->pool, filter->runs, count)) {
            return false;
        }
        memcpy(filter->runs.items + filter->runs.count, runs, count * sizeof *runs);
        filter->runs.count += count;
        *slot = flanks;
    }
    trigger->flanks = *slot;
    return true;
}

static bool add_triggers(Filter *filter, const Clauses *clauses, const Formula *formulas,
                         FlankTable table, Phrases *phrases) {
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
        if (!copy_flanks(filter, clauses, &clauses->list.items[clause], table, trigger)) {
            return false;
        }
    }
    filter->trigger_phrases = phrases->list.count;
    return true;
}

static bool flanks_are_one(Flanks left, Flanks right) {
    return memcmp(&left, &right, sizeof left) == 0;
}

static void count_alike(Posting *postings, size_t count) {
    for (size_t index = count; index-- > 0;) {
        Posting *posting = &postings[index];
        bool is_alike = !posting->is_last && flanks_are_one(posting->flanks, posting[1].flanks);
        posting->alike = is_alike ? posting[1].alike + 1 : 0;
    }
}

/* Until now, `roles` has had the trigger of each phrase that has one. */
static bool post_phrases(Filter *filter, Pool *pool) {
    const Dictionary *dictionary = &filter->dictionary;
    uint32_t *roles = filter->roles;
    uint32_t count = 0;
    filter->postings = pool_allocate(pool, filter->trigger_phrases, sizeof(Posting));
    for (size_t entry = 0; filter->postings && entry + 1 < dictionary->entries.count; entry++) {
        uint32_t first = dictionary->entries.items[entry].phrase;
        for (uint32_t phrase = first; phrase != NO_PHRASE;
             phrase = dictionary->next_alike[phrase]) {
            if (phrase < filter->trigger_phrases) {
                filter->postings[count] =
                    (Posting){roles[phrase] & INT32_MAX,
                              dictionary->next_alike[phrase] >= filter->trigger_phrases,
                              .flanks = filter->triggers[roles[phrase]].flanks};
                roles[phrase] = count++;
            } else {
                roles[phrase] = first;
            }
        }
    }
    count_alike(filter->postings, count);
    return filter->postings != NULL;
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
    FlankTable table = {.size = (size_t)4 << highest_bit(count)};
    table.slots = pool_zeroed(pool, table.size, sizeof(Flanks));
    bool built = filter->triggers && filter->roles && table.slots &&
                 add_triggers(filter, clauses, formulas, table, &phrases);
    pool_release(pool, table.slots);
    for (size_t index = 0; built && index < count; index++) {
        for (size_t clause = 1; built && clause < formulas[index].count; clause++) {
            built = copy_phrases(&phrases, clauses, formulas[index].clauses[clause],
                                 &filter->triggers[index].checks[clause - 1]);
        }
    }
    built = built && dictionary_build(&filter->dictionary, pool, &phrases, (Folding){cases, true});
    pool_release(pool, phrases.list.items);
    return built && post_phrases(filter, pool);
}

void filter_release(Filter *filter, Pool *pool) {
    dictionary_release(&filter->dictionary, pool);
    pool_release(pool, filter->triggers);
    pool_release(pool, filter->runs.items);
    pool_release(pool, filter->postings);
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
        while (phrase < end && scan->candidates->seen[*phrase].clock <= scan->origin + position) {
            phrase++;
        }
        if (phrase == end) {
            return false;
        }
    }
    return true;
}

/* One phrase in one passage. */
typedef struct Occasion {
    const Sighting *first;
    size_t last_end;
} Occasion;

/* Whether both flanks pass at some sighting of the phrase. One that was not kept is taken to. */
static bool passes_flanks(const FilterScan *scan, Flanks flanks, const Occasion *occasion) {
    const posixre_text *text = &scan->reader->text;
    Meter *meter = scan->reader->meter;
    const FlankRun *runs = scan->filter->runs.items + flanks.start;
    const Sighting *sighting = occasion->first;
    while (!flank_passes(runs + flanks.before, flanks.after, text, sighting->end, true, meter) ||
           !flank_passes(runs, flanks.before, text,
                         text_retreat(text, sighting->end, 0, sighting->length), false, meter)) {
        if (!sighting->next || !meter_charge(meter, 1)) {
            return sighting->end < occasion->last_end;
        }
        sighting = &scan->candidates->sightings.items[sighting->next];
    }
    return true;
}

static bool is_flanked(const FilterScan *scan, Flanks flanks, const Occasion *occasion) {
    return run_count(flanks) == 0 || !scan->reader->liberties->flanks ||
           passes_flanks(scan, flanks, occasion);
}

static void name_member(const FilterScan *scan, uint32_t index, const Occasion *occasion,
                        bool tries_flanks) {
    const Trigger *trigger = &scan->filter->triggers[index];
    bool holds_whole_match = trigger->crosses_lines ? scan->start == scan->floor &&
                                                          scan->end == scan->reader->text.length
                                                    : scan->starts_line && scan->ends_line;
    scan->reader->meter->steps += TRIGGER_COST;
    if ((holds_whole_match && !passes_checks(scan, trigger, scan->start)) ||
        (tries_flanks && !is_flanked(scan, trigger->flanks, occasion))) {
        return;
    }
    Candidate *latest = latest_candidate(scan->candidates, trigger->member);
    size_t floor = latest ? latest->last : scan->floor;
    size_t last = occasion->last_end - trigger->shortest;
    if (last < floor) {
        return;
    }
    size_t first = earliest_start_for(trigger, scan->reader, occasion->first->end, floor);
    if (latest && (first == floor || floor >= scan->start)) {
        latest->last = last;
    } else {
        add_candidate(scan->candidates, scan->reader->meter,
                      (Candidate){trigger->member, index, MAY_MATCH, first, last});
    }
}

/* Returns how many triggers it has weighed one by one. */
static size_t close_passage(const FilterScan *scan) {
    size_t count = 0;
    const Filter *filter = scan->filter;
    Candidates *candidates = scan->candidates;
    for (size_t index = 0; index < candidates->sightings.count; index++) {
        const Sighting *sighting = &candidates->sightings.items[index];
        if (sighting->phrase == NO_PHRASE) {
            continue;
        }
        Occasion occasion = {sighting,
                             .last_end =
                                 (size_t)(candidates->seen[sighting->phrase].clock - scan->origin)};
        const Posting *posting = &filter->postings[filter->roles[sighting->phrase]];
        do {
            /* Checks are quicker than flanks, but shared flanks can rule out many at once. */
            size_t alike = posting->alike;
            if (alike == 0 || is_flanked(scan, posting->flanks, &occasion)) {
                for (size_t place = 0; place <= alike; place++) {
                    name_member(scan, posting[place].trigger, &occasion, alike == 0);
                }
                count += alike;
            }
            count++;
            posting += alike;
            scan->reader->meter->steps += alike == 0 ? 1 : TRIGGER_COST;
        } while (!posting++->is_last);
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
        Seen *seen = &candidates->seen[whole->phrase];
        bool is_first = seen->clock <= scan->origin + scan->start;
        uint32_t count = (uint32_t)candidates->sightings.count;
        seen->clock = scan->origin + lookup->position;
        if (whole->phrase >= scan->filter->trigger_phrases ||
            (!is_first && count >= MOST_SIGHTINGS)) {
            continue;
        }
        Sighting sighting = {is_first ? whole->phrase : NO_PHRASE, 0, whole->length,
                             lookup->position};
        if (!ARRAY_PUSH(candidates->pool, candidates->sightings, sighting)) {
            meter_fail(lookup->meter, POSIXRE_ENOMEM);
            return;
        }
        if (!is_first) {
            candidates->sightings.items[seen->sighting].next = count;
        }
        seen->sighting = count;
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
    if (!candidates->seen &&
        !(candidates->seen = pool_zeroed(candidates->pool, filter->phrase_count, sizeof(Seen)))) {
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

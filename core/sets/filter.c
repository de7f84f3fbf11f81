#include "sets/filter.h"

enum {
    USUAL_LINE = 256,
    LONGEST_PASSAGE = 4096,
    /* Where triggers are common, passages grow: with the last one's triggers and candidates, and
     * with the list. But the longer they are, the fewer fail their checks. */
    TRIGGERS_PER_SIGHTING = 3,
    TRIGGERS_PER_UNIT = 2,
    UNITS_PER_CANDIDATE = 2,
    RANGES_PER_UNIT = 64,
    MOST_RANGES = 1 << 16,
    MOST_SIGHTINGS = 1 << 16, /* after so many in a passage, only each phrase's first is kept */
    CACHED_PHRASES = 1 << 14,
    TRIGGER_COST = 10
};

/* Passes over what a lead can hold, from `position` toward `bound`, which may lie either way. */
static size_t cross_lead(const Reader *reader, const Lead *lead, size_t position, size_t bound) {
    const posixre_text *text = &reader->text;
    bool forward = bound > position;
    size_t distance = forward ? bound - position : position - bound;
    distance =
        lead->longest == UNBOUNDED ? distance : smaller(distance, most_units(text, lead->longest));
    bound = forward ? position + distance : position - distance;
    AsciiSet holds = lead->holds;
    holds.beyond_ascii |= may_hide_ascii(text);
    for (bool goes_on = distance > 0; goes_on;) {
        size_t next = forward
                          ? reader_skip_units(reader, &holds, position, bound, text->encoding)
                          : reader_skip_units_back(reader, &holds, position, bound, text->encoding);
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
    size_t floor, last_start;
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

/* One phrase in one passage: where it first and last ends, and the same where flanks pass. */
typedef struct Occasion {
    const Sighting *first;
    posixre_span ends, flanked;
} Occasion;

/* Fills in `flanked`, and returns whether it has any. A sighting that was not kept may be one. */
static bool try_flanks(const FilterScan *scan, Flanks flanks, Occasion *occasion) {
    const Reader *reader = scan->reader;
    Row before = {scan->filter->sieves, scan->filter->runs.words.items + flanks.start,
                  flanks.before};
    Row after = {before.sieves, before.runs + before.count, flanks.after};
    posixre_span flanked = {POSIXRE_UNSET, 0};
    for (const Sighting *sighting = occasion->first; meter_charge(reader->meter, 1);
         sighting = &scan->candidates->sightings.items[sighting->next]) {
        size_t end = sighting->end;
        if (!sighting->next && end < occasion->ends.end) {
            flanked = (posixre_span){smaller(flanked.start, end), occasion->ends.end};
        } else if (flank_passes(after, reader, end, true) &&
                   flank_passes(before, reader,
                                text_retreat(&reader->text, end, 0, sighting->length), false)) {
            flanked = (posixre_span){smaller(flanked.start, end), end};
        }
        if (!sighting->next) {
            break;
        }
    }
    occasion->flanked = flanked;
    return flanked.end > 0;
}

static bool is_flanked(const FilterScan *scan, Flanks flanks, Occasion *occasion) {
    occasion->flanked = occasion->ends;
    return flanks.before + flanks.after == 0 || !scan->reader->liberties->flanks ||
           try_flanks(scan, flanks, occasion);
}

/* The checks can fail only if the passage holds all of any match. */
static bool is_checked(const FilterScan *scan, const Trigger *trigger) {
    bool holds_whole_match = trigger->crosses_lines ? scan->start == scan->floor &&
                                                          scan->end == scan->reader->text.length
                                                    : scan->starts_line && scan->ends_line;
    scan->reader->meter->steps += TRIGGER_COST;
    return !holds_whole_match || passes_checks(scan, trigger, scan->start);
}

static void name_member(const FilterScan *scan, uint32_t index, const Occasion *occasion) {
    const Trigger *trigger = &scan->filter->triggers[index];
    /* A member's ranges come in order, so an earlier phrase must leave room for its others. */
    posixre_span ends = {trigger->has_one_phrase ? occasion->flanked.start : occasion->ends.start,
                         occasion->flanked.end};
    Candidate *latest = latest_candidate(scan->candidates, trigger->member);
    size_t floor = latest ? latest->last : scan->floor;
    size_t last = ends.end - trigger->shortest;
    if (last < floor) {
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

static bool is_near_enough(const FilterScan *scan, const Trigger *trigger, size_t end) {
    return end <= scan->last_start || trigger->lead.longest == UNBOUNDED ||
           end - scan->last_start <=
               most_units(&scan->reader->text, (size_t)trigger->lead.longest + trigger->longest);
}

/* Takes a posting and those that are alike. Returns how many it has weighed one by one. */
static size_t weigh_postings(const FilterScan *scan, const Posting *first, Occasion *occasion) {
    const Trigger *triggers = scan->filter->triggers;
    /* Checks are quicker than flanks, unless those can rule out many at once. */
    if (first->alike == 0) {
        if (is_near_enough(scan, &triggers[first->trigger], occasion->ends.start) &&
            is_checked(scan, &triggers[first->trigger]) &&
            is_flanked(scan, first->flanks, occasion)) {
            name_member(scan, first->trigger, occasion);
        }
        return 1;
    }
    scan->reader->meter->steps += TRIGGER_COST;
    if (!is_flanked(scan, first->flanks, occasion)) {
        return 1;
    }
    for (const Posting *posting = first; posting <= first + first->alike; posting++) {
        if (is_checked(scan, &triggers[posting->trigger])) {
            name_member(scan, posting->trigger, occasion);
        }
    }
    return 1 + (size_t)first->alike;
}

/* In a large filter, each link from a sighting to its trigger is a miss of the cache. Taken a link
 * at a time for all, the misses overlap. */
static ALWAYS_INLINE void fetch_triggers(const Filter *filter, const Sighting *first,
                                         const Sighting *end) {
    for (const Sighting *sighting = first; sighting < end; sighting++) {
        if (sighting->phrase != NO_PHRASE) {
            PREFETCH(&filter->postings[filter->roles[sighting->phrase]]);
        }
    }
    for (const Sighting *sighting = first; sighting < end; sighting++) {
        if (sighting->phrase != NO_PHRASE) {
            const Posting *posting = &filter->postings[filter->roles[sighting->phrase]];
            do {
                PREFETCH(&filter->triggers[posting->trigger]);
                if (posting->flanks.start > 0) {
                    PREFETCH(&filter->runs.words.items[posting->flanks.start]);
                }
                posting += posting->alike;
            } while (!posting++->is_last);
        }
    }
}

/* Returns how many triggers it has weighed one by one, beyond a few for each sighting. */
static size_t close_passage(const FilterScan *scan) {
    size_t count = 0;
    const Filter *filter = scan->filter;
    Candidates *candidates = scan->candidates;
    if (filter->trigger_phrases > CACHED_PHRASES && candidates->sightings.count > 1) {
        fetch_triggers(filter, candidates->sightings.items,
                       candidates->sightings.items + candidates->sightings.count);
    }
    for (size_t index = 0; index < candidates->sightings.count; index++) {
        const Sighting *sighting = &candidates->sightings.items[index];
        if (sighting->phrase == NO_PHRASE) {
            continue;
        }
        size_t last_end = (size_t)(candidates->seen[sighting->phrase].clock - scan->origin);
        Occasion occasion = {sighting, .ends = {sighting->end, last_end}};
        const Posting *posting = &filter->postings[filter->roles[sighting->phrase]];
        do {
            count += weigh_postings(scan, posting, &occasion);
            posting += posting->alike;
        } while (!posting++->is_last);
    }
    count -= smaller(count, TRIGGERS_PER_SIGHTING * candidates->sightings.count);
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

void filter_list(const Filter *filter, const Reader *reader, PhraseLookup *lookup,
                 posixre_span wanted, size_t limit, Candidates *candidates) {
    if (!candidates->seen &&
        !(candidates->seen = pool_zeroed(candidates->pool, filter->phrase_count, sizeof(Seen)))) {
        meter_fail(reader->meter, POSIXRE_ENOMEM);
        return;
    }
    size_t floor = wanted.start;
    size_t start = lookup->position;
    size_t listed = candidates->list.count;
    FilterScan scan = {
        filter, reader,     candidates,
        floor,  wanted.end, candidates->clock - start,
        start,  start,      .ends_line = start == floor || text_peek(&reader->text, start) == '\n'};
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

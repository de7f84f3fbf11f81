/* Successive matches of a set. Each part has a cursor of its own, and remembers its next match.
 *
 * A match that an earlier one overlaps was read in vain, and counts as its part's overrun. Once
 * that part has turned to live states, it finds a match's end only when its start is the earliest.
 * So the time stays linear, however the parts' matches overlap. A part with back-references never
 * turns to them, and pays for what it reads in vain from its budget. */
#include "sets/matchers.h"
#include "sets/search.h"
#include "sets/words.h"

typedef struct PartCursor {
    Cursor cursor;
    bool begun;
    bool known; /* whether `next` has been looked for */
    posixre_span next;
} PartCursor;

typedef struct SetCursor {
    SetState state;
    uint64_t reserve; /* the base of the default budget, which the parts share */
    size_t count;
    PartCursor parts[];
} SetCursor;

static void free_set_cursor(SetState *state) {
    SetCursor *cursor = (SetCursor *)state;
    for (size_t part = 0; part < cursor->count; part++) {
        cursor_end(&cursor->parts[part].cursor);
    }
    handle_free(cursor);
}

static SetCursor *set_cursor_of(Cursor *cursor, const SetMatcher *matcher) {
    if (UNLIKELY(!cursor->set_state)) {
        SetCursor *own = handle_new(&matcher->state.pool.allocator,
                                    sizeof *own + matcher->part_count * sizeof(PartCursor));
        if (!own) {
            meter_fail(&matcher->owner->meter, POSIXRE_ENOMEM);
            return NULL;
        }
        own->state.free = free_set_cursor;
        own->reserve =
            matcher->owner->tuning.reserve ? matcher->owner->tuning.reserve : BASE_BUDGET;
        own->count = matcher->part_count;
        cursor->set_state = &own->state;
    }
    return (SetCursor *)cursor->set_state;
}

/* A part spends its own budget first. */
static bool find_on_reserve(Cursor *cursor, uint64_t *reserve, size_t from, posixre_span *spans,
                            size_t span_count) {
    uint64_t *budget = &cursor->search.budget;
    *budget += *reserve;
    bool found = cursor_find(cursor, from, spans, span_count);
    *reserve = *budget < *reserve ? *budget : *reserve;
    *budget -= *reserve;
    return found;
}

/* Finds a part's first match from `from` on, or unsets spans[0]; and with `member`, whose it is. */
static bool find_in_part(Cursor *whole, SetMatcher *matcher, size_t part, size_t from,
                         uint32_t *member, posixre_span *spans, size_t span_count) {
    if (is_word_list(matcher, part)) {
        uint32_t found = find_word(matcher, &whole->search.reader.text, from, 0, spans);
        if (member) {
            *member = found;
        }
        return !matcher->owner->meter.failure;
    }
    SetCursor *all = (SetCursor *)whole->set_state;
    PartCursor *own = &all->parts[part];
    Cursor *cursor = &own->cursor;
    Deputy *deputy = deputy_for_part(matcher, part);
    if (!deputy) {
        return false;
    }
    bool shares = has_default_budget(deputy->matcher->pattern);
    if (!own->begun) {
        cursor_begin(cursor, deputy->matcher->pattern, &whole->search.reader.text, 0, 0);
        reader_follow(&cursor->search.reader, &whole->search.reader);
        cursor->search.budget -= shares ? BASE_BUDGET : 0;
        own->begun = true;
    }
    size_t live_bytes = liveness_bytes(cursor->live);
    cursor->position = from;
    cursor->start_will_do = !member;
    cursor_attach(cursor, deputy->matcher);
    bool found = (shares ? find_on_reserve(cursor, &all->reserve, from, spans, span_count)
                         : cursor_find(cursor, from, spans, span_count)) &&
                 !deputy->matcher->meter.failure;
    if (found && member) {
        *member = member_matching(matcher, part, &cursor->search, spans[0]);
    }
    if (!found) {
        spans[0] = (posixre_span){POSIXRE_UNSET, POSIXRE_UNSET};
        cursor->search.candidates = (Block){0, 0, 0};
    }
    whole->set_state->other_bytes += liveness_bytes(cursor->live) - live_bytes;
    return release_deputy(matcher, deputy, POSIXRE_OK);
}

/* The earliest start of any part's next match, or POSIXRE_UNSET. */
static size_t earliest_start(Cursor *cursor, SetMatcher *matcher, size_t from) {
    SetCursor *own = (SetCursor *)cursor->set_state;
    size_t earliest = POSIXRE_UNSET;
    for (size_t index = 0; index < own->count; index++) {
        PartCursor *part = &own->parts[index];
        if (!part->known || part->next.start < from) {
            part->cursor.search.overrun += part->known ? part->next.end - part->next.start : 0;
            part->known = find_in_part(cursor, matcher, index, from, NULL, &part->next, 1);
        }
        if (!part->known || !meter_charge(&matcher->owner->meter, 1)) {
            return POSIXRE_UNSET;
        }
        earliest = smaller(earliest, part->next.start);
    }
    return earliest;
}

bool set_find(Cursor *cursor, size_t from, posixre_span *spans, size_t span_count) {
    SetMatcher *matcher = set_matcher_of(cursor->search.matcher);
    SetCursor *own = matcher ? set_cursor_of(cursor, matcher) : NULL;
    if (!own) {
        return false;
    }
    /* A lone part need not be compared with any other. */
    bool lone = own->count == 1;
    size_t start = lone ? from : earliest_start(cursor, matcher, from);
    posixre_span best = {POSIXRE_UNSET, POSIXRE_UNSET};
    uint32_t best_member = NO_MEMBER;
    for (size_t part = 0; part < own->count && start != POSIXRE_UNSET; part++) {
        posixre_span match;
        uint32_t member = NO_MEMBER;
        if (!lone && own->parts[part].next.start != start) {
            continue;
        }
        own->parts[part].known = false;
        if (!find_in_part(cursor, matcher, part, start, &member, &match, 1)) {
            return false;
        }
        if (is_better_match(match, member, best, best_member)) {
            best = match;
            best_member = member;
        }
    }
    if (best_member == NO_MEMBER) {
        return false;
    }
    spans[0] = best;
    const Member *member = &matcher->set->members.items[best_member];
    if (span_count > 1 && matcher->set->parts.items[member->part].member != NO_MEMBER) {
        return find_in_part(cursor, matcher, member->part, best.start, &matcher->matched, spans,
                            trim_spans(member->group_count, spans, span_count)) &&
               spans[0].start != POSIXRE_UNSET;
    }
    return report_member(matcher, best_member, &cursor->search.reader, spans, span_count);
}

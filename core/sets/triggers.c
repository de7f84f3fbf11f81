#include "sets/triggers.h"

#include <stdlib.h>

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

static bool copy_flanks(Filter *filter, const Clauses *clauses, const Clause *clause,
                        Flanks *flanks) {
    *flanks = (Flanks){0, (uint16_t)clause->before.count, (uint16_t)clause->after.count};
    return !has_flanks(clause) ||
           shelf_put(&filter->runs, clauses->pool, clauses->runs.items + clause->before.start,
                     ((size_t)flanks->before + flanks->after) * sizeof(FlankRun), &flanks->start);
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
        *trigger = (Trigger){formulas[index].member, formulas[index].crosses_lines, own.count == 1,
                             LONGEST_PHRASE, .lead = clauses->list.items[clause].lead};
        for (size_t phrase = own.start; phrase < own.start + own.count; phrase++) {
            size_t length = phrases->list.items[phrase].count;
            trigger->shortest = (uint8_t)smaller(trigger->shortest, length);
            trigger->longest = (uint8_t)larger(trigger->longest, length);
            filter->roles[phrase] = index;
        }
        cover_lead(filter, &trigger->lead);
        if (!copy_flanks(filter, clauses, &clauses->list.items[clause], &trigger->flanks)) {
            return false;
        }
    }
    filter->trigger_phrases = phrases->list.count;
    return true;
}

static int compare_flanks(const void *left, const void *right) {
    return memcmp(&((const Posting *)left)->flanks, &((const Posting *)right)->flanks,
                  sizeof(Flanks));
}

/* Brings together those postings of one spelling that have equal flanks. */
static void group_postings(Posting *postings, size_t count) {
    qsort(postings, count, sizeof *postings, compare_flanks);
    postings[count - 1].is_last = true;
    for (Posting *posting = postings + count - 1; posting > postings; posting--) {
        posting[-1].alike = compare_flanks(posting - 1, posting) == 0 ? posting->alike + 1 : 0;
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
        uint32_t start = count;
        for (uint32_t phrase = first; phrase != NO_PHRASE;
             phrase = dictionary->next_alike[phrase]) {
            if (phrase < filter->trigger_phrases) {
                filter->postings[count++] = (Posting){
                    roles[phrase] & INT32_MAX, .flanks = filter->triggers[roles[phrase]].flanks};
            }
            roles[phrase] = phrase < filter->trigger_phrases ? start : first;
        }
        if (count > start) {
            group_postings(filter->postings + start, count - start);
        }
    }
    return filter->postings != NULL;
}

bool filter_build(Filter *filter, const Clauses *clauses, const Formula *formulas, size_t count,
                  Orbits cases) {
    Pool *pool = clauses->pool;
    *filter = (Filter){.trigger_count = count, .sieves = clauses->sieves};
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
    shelf_close(&filter->runs, pool);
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
    pool_release(pool, filter->runs.words.items);
    pool_release(pool, filter->postings);
    pool_release(pool, filter->roles);
    *filter = (Filter){0};
}

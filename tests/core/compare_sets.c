/* A set against its members, which compare.c has judged, searched one by one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "compare.h"
#include "sets/set.h"

enum {
    MOST_MEMBERS = 7,
    SPANS = MOST_GROUPS + 1
};

typedef struct SetTrial {
    size_t count;
    char sources[MOST_MEMBERS][SOURCE_CAPACITY];
    unsigned flags[MOST_MEMBERS];
    posixre_pattern *patterns[MOST_MEMBERS];
    posixre_matcher *matchers[MOST_MEMBERS];
    const posixre_pattern *whole;
    posixre_matcher *matcher;
    posixre_text text;
    bool gave_up; /* some search has hit its step limit */
    Tally *tally;
} SetTrial;

typedef struct Expected {
    size_t member; /* POSIXRE_UNSET for no match */
    posixre_span spans[SPANS];
} Expected;

static bool matches(SetTrial *trial, posixre_status status) {
    trial->gave_up |= status == POSIXRE_ELIMIT;
    return status == POSIXRE_OK;
}

static Expected ask_members(SetTrial *trial, size_t start, unsigned flags) {
    Expected best = {.member = POSIXRE_UNSET};
    for (size_t member = 0; member < trial->count; member++) {
        Expected own = {.member = member};
        if (!matches(trial,
                     posixre_search(trial->matchers[member], &trial->text, start,
                                    flags & ~(unsigned)POSIXRE_FIRST_MEMBER, own.spans, SPANS))) {
            continue;
        }
        bool better =
            own.spans[0].start < best.spans[0].start ||
            (own.spans[0].start == best.spans[0].start && own.spans[0].end > best.spans[0].end);
        if (best.member == POSIXRE_UNSET || (better && !(flags & POSIXRE_FIRST_MEMBER))) {
            best = own;
        }
    }
    return best;
}

static bool agrees_with(SetTrial *trial, const Expected *expected, posixre_status status,
                        const posixre_span *spans, size_t span_count) {
    bool found = matches(trial, status);
    trial->tally->searches++;
    trial->tally->matches += found;
    return trial->gave_up ||
           (status == (expected->member == POSIXRE_UNSET ? POSIXRE_NOMATCH : POSIXRE_OK) &&
            (!found || span_count == 0 ||
             (posixre_matched_member(trial->matcher, NULL) == expected->member &&
              memcmp(spans, expected->spans, span_count * sizeof *spans) == 0)));
}

static bool searches_agree(SetTrial *trial, size_t start, unsigned flags) {
    Expected expected = ask_members(trial, start, flags);
    const size_t counts[] = {SPANS, 0, 1, 2};
    for (size_t index = 0; index < COUNT_OF(counts); index++) {
        posixre_span spans[SPANS];
        posixre_status status =
            posixre_search(trial->matcher, &trial->text, start, flags, spans, counts[index]);
        if (!agrees_with(trial, &expected, status, spans, counts[index])) {
            printf("a search with flags %u and %d spans differs\n", flags, (int)counts[index]);
            return false;
        }
    }
    return true;
}

static bool lists_agree(SetTrial *trial, size_t start, unsigned flags) {
    const size_t *indices = NULL;
    size_t count = 0;
    bool equal = matches(trial, posixre_matching_members(trial->matcher, &trial->text, start, flags,
                                                         &indices, &count));
    size_t listed = 0;
    for (size_t member = 0; equal && member < trial->count; member++) {
        if (matches(trial,
                    posixre_search(trial->matchers[member], &trial->text, start, flags, NULL, 0))) {
            equal = listed < count && indices[listed++] == member;
        }
    }
    return trial->gave_up || (equal && listed == count) ||
           (puts("the matching members differ"), false);
}

static bool iterations_agree(SetTrial *trial, size_t start, unsigned flags, size_t span_count) {
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(trial->whole, &trial->text, start, flags, POSIXRE_ALL, &iterator);
    bool equal = true;
    for (size_t from = start, previous_end = POSIXRE_UNSET; equal && !trial->gave_up;) {
        unsigned dropped = POSIXRE_KEEP_EMPTY | (from > start ? POSIXRE_BOL_AT_START : 0U);
        Expected expected = ask_members(trial, from, flags & ~dropped);
        posixre_span match = expected.spans[0];
        bool empty = expected.member != POSIXRE_UNSET && match.start == match.end;
        if (!empty || flags & POSIXRE_KEEP_EMPTY || match.end != previous_end) {
            posixre_span spans[SPANS];
            equal = agrees_with(trial, &expected,
                                posixre_next_match(iterator, trial->matcher, spans, span_count),
                                spans, span_count);
        }
        if (expected.member == POSIXRE_UNSET) {
            break;
        }
        from = match.end + empty;
        previous_end = match.end;
    }
    posixre_iterator_free(iterator);
    return equal || (puts("a later match differs"), false);
}

static bool trial_agrees(SetTrial *trial, size_t start, unsigned flags) {
    return searches_agree(trial, start, flags) &&
           searches_agree(trial, start, flags | POSIXRE_ANCHORED) &&
           searches_agree(trial, start, flags | POSIXRE_WHOLE) &&
           searches_agree(trial, start, flags | POSIXRE_FIRST_MEMBER) &&
           lists_agree(trial, start, flags) &&
           lists_agree(trial, start, flags | POSIXRE_ANCHORED) &&
           iterations_agree(trial, start, flags, SPANS) &&
           iterations_agree(trial, start, flags | POSIXRE_KEEP_EMPTY, 1);
}

/* Each member comes with a subject, and the trial's is made of their beginnings. */
static void add_members(SetTrial *trial, Random *random, Shape shape, posixre_set *set,
                        Subject *subject) {
    bool same_flags = random_below(random, 2);
    bool some_in_python = shape.in_python;
    bool some_refer = shape.references;
    for (size_t member = 0; member < trial->count; member++) {
        Expression expression;
        Subject own;
        shape.size = 1 + random_below(random, shape.size);
        shape.in_python = some_in_python && random_below(random, 4) > 0;
        shape.references = some_refer && !shape.in_python; /* that dialect refuses some */
        generate_case(random, shape, &expression, &own);
        expression.flags = trial->flags[member] =
            same_flags && member > 0 ? trial->flags[0] : expression.flags;
        write_expression(&expression, trial->sources[member]);
        trial->patterns[member] = compile_expression(&expression, false, 0);
        posixre_matcher_new(trial->patterns[member], &trial->matchers[member]);
        posixre_set_add_pattern(set, trial->patterns[member], NULL);
        for (int index = 0; index < own.length && subject->length < LONGEST_SUBJECT; index++) {
            subject->symbols[subject->length++] = own.symbols[index];
        }
        subject->start = own.start;
        subject->flags = own.flags;
    }
}

static bool has_stray_or_wide(const Subject *subject, uint32_t limit) {
    for (int index = 0; index < subject->length; index++) {
        if (symbols[subject->symbols[index]].stray ||
            symbols[subject->symbols[index]].code > limit) {
            return true;
        }
    }
    return false;
}

bool compare_random_set(Random *random, Shape shape, Tally *tally) {
    static SetTrial trial;
    trial.count = (size_t)random_below(random, MOST_MEMBERS + 1);
    trial.gave_up = false;
    trial.tally = tally;
    posixre_locale *locale = NULL;
    posixre_locale_open("unicode", NULL, &locale, NULL);
    posixre_set *set = NULL;
    posixre_set_new(&(posixre_options){.locale = locale}, &set);
    Subject subject = {.length = 0};
    add_members(&trial, random, shape, set, &subject);
    set->filters_eagerly = random_below(random, 4) > 0;
    posixre_set_finish(set, &trial.whole);

    static const uint32_t limits[] = {0, 0, 0xFF, 0xFFFF, 0x10FFFF};
    posixre_encoding encoding = (posixre_encoding)(POSIXRE_UTF8 + random_below(random, 4));
    size_t offsets[LONGEST_SUBJECT + 1];
    trial.text = write_subject(
        &subject, has_stray_or_wide(&subject, limits[encoding]) ? POSIXRE_UTF8 : encoding, offsets);
    Tuning filtering = {
        .tactic = 1 + TACTIC_FILTER, .eager = true, .always_live = random_below(random, 2)};
    const Tuning tunings[] = {{.eager = random_below(random, 2)}, filtering, random_tuning(random)};
    bool equal = true;
    for (size_t index = 0; equal && index < COUNT_OF(tunings); index++) {
        posixre_matcher_new(trial.whole, &trial.matcher);
        matcher_tune(trial.matcher, &tunings[index]);
        equal = trial_agrees(&trial, offsets[subject.start], subject.flags);
        posixre_matcher_free(trial.matcher);
    }
    for (size_t member = 0; member < trial.count; member++) {
        if (!equal) {
            printf("  member %s, with flags %u\n", trial.sources[member], trial.flags[member]);
        }
        posixre_matcher_free(trial.matchers[member]);
        posixre_pattern_free(trial.patterns[member]);
    }
    tally->given_up += trial.gave_up;
    free((void *)trial.text.data);
    posixre_set_free(set);
    posixre_locale_free(locale);
    return equal;
}

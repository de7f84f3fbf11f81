#include "compare.h"

#include "sets/set.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/compile.h"
#include "api/deferred.h"
#include "strategy/matcher.h"
#include "syntax/grammar.h"

typedef struct Ruling {
    Verdict verdict;
    Groups groups;
} Ruling;

/* The reference is asked for a search from each place, for an anchored one and for a whole one. */
enum {
    ANCHORED_ANSWER = LONGEST_SUBJECT + 2,
    WHOLE_ANSWER,
    ANSWER_COUNT
};

typedef struct Trial {
    const Expression *expression;
    const Subject *subject;
    posixre_text text;
    size_t offsets[LONGEST_SUBJECT + 1];
    Tally *tally;
    bool may_hit_limit;
    bool is_answered[ANSWER_COUNT];
} Trial;

/* The reference takes longer than all the engines, so it answers each question once. */
static Verdict ask_reference(Trial *trial, int from, unsigned anchoring, Groups *groups) {
    static Ruling answers[ANSWER_COUNT];
    int question = !anchoring ? from : anchoring == POSIXRE_WHOLE ? WHOLE_ANSWER : ANCHORED_ANSWER;
    Ruling *answer = &answers[question];
    if (!trial->is_answered[question]) {
        trial->is_answered[question] = true;
        answer->verdict = reference_search(from, anchoring ? from : trial->subject->length,
                                           anchoring == POSIXRE_WHOLE, &answer->groups);
    }
    *groups = answer->groups;
    return answer->verdict;
}

posixre_pattern *compile_expression(const Expression *expression, bool crowded,
                                    unsigned private_flags) {
    char source[2 * SOURCE_CAPACITY];
    size_t length = 0;
    for (uint32_t code = 0x4E00; crowded && code < 0x4E00 + 70; code++) {
        length += write_character(code, POSIXRE_UTF8, source, length);
        length += (size_t)sprintf(source + length, "{0}");
    }
    length += write_expression(expression, source + length);

    posixre_locale *locale = NULL;
    posixre_locale_open("unicode", NULL, &locale, NULL);
    bool dot_takes_all = expression->in_python && !(expression->flags & LINE_FLAGS);
    posixre_options options = {expression->flags | private_flags |
                                   (dot_takes_all ? POSIXRE_DOTALL : 0U),
                               expression->in_python ? POSIXRE_DIALECT_PYTHON : POSIXRE_DIALECT_GNU,
                               locale, .step_limit = 1000000};
    posixre_pattern *pattern = NULL;
    posixre_diagnostic error;
    if (pattern_compile(&(posixre_text){source, length, POSIXRE_UTF8}, options, true, &pattern,
                        &error)) {
        printf("%s: %s\n", source, error.message);
    }
    posixre_locale_free(locale);
    return pattern;
}

static void print_trial(const Trial *trial, const char *operation) {
    char source[SOURCE_CAPACITY];
    size_t length = write_expression(trial->expression, source);
    printf("%s differs for ", operation);
    for (size_t index = 0; index < length; index++) {
        printf((uint8_t)source[index] < ' ' ? "\\x%02x" : "%c", (uint8_t)source[index]);
    }
    printf(" (flags %u) from %d (flags %u, encoding %d) in:\n", trial->expression->flags,
           trial->subject->start, trial->subject->flags, trial->text.encoding);
    for (int index = 0; index < trial->subject->length; index++) {
        uint32_t code = symbols[trial->subject->symbols[index]].code;
        printf(code > ' ' && code < 0x7F ? "%c" : "<%x>", (int)code);
    }
    printf("\n");
}

static size_t offset_of(const Trial *trial, int position) {
    return position < 0 ? POSIXRE_UNSET : trial->offsets[position];
}

static bool agrees(Trial *trial, const char *operation, Verdict verdict, const Groups *groups,
                   posixre_status status, const posixre_span *spans, size_t span_count) {
    trial->tally->searches++;
    if (verdict == VERDICT_GAVE_UP || (status == POSIXRE_ELIMIT && trial->may_hit_limit)) {
        trial->tally->given_up++;
        return true;
    }
    bool equal = status == (verdict == VERDICT_MATCH ? POSIXRE_OK : POSIXRE_NOMATCH);
    if (!equal) {
        printf("the status is %s\n", posixre_status_name(status));
    }
    for (size_t group = 0; equal && !status && group < span_count; group++) {
        equal = spans[group].start == offset_of(trial, groups->start[group]) &&
                spans[group].end == offset_of(trial, groups->end[group]);
        if (!equal) {
            printf("group %d is units %d to %d, not symbols %d to %d\n", (int)group,
                   (int)spans[group].start, (int)spans[group].end, groups->start[group],
                   groups->end[group]);
        }
    }
    trial->tally->matches += !status;
    if (!equal) {
        print_trial(trial, operation);
    }
    return equal;
}

static bool compare_search(Trial *trial, posixre_matcher *matcher, unsigned anchoring) {
    const Subject *subject = trial->subject;
    Groups groups;
    Verdict verdict = ask_reference(trial, subject->start, anchoring, &groups);
    const size_t counts[] = {(size_t)trial->expression->groups + 1, 0, 1, 2};
    for (size_t index = 0; verdict != VERDICT_GAVE_UP && index < COUNT_OF(counts); index++) {
        posixre_span spans[MOST_GROUPS + 1];
        posixre_status status =
            posixre_search(matcher, &trial->text, trial->offsets[subject->start],
                           subject->flags | anchoring, spans, counts[index]);
        if (!agrees(trial, anchoring ? "an anchored search" : "a search", verdict, &groups, status,
                    spans, counts[index])) {
            return false;
        }
    }
    return true;
}

static bool compare_walk(Trial *trial, posixre_matcher *matcher, unsigned keep_empty) {
    const Subject *subject = trial->subject;
    size_t span_count = keep_empty ? 1 : (size_t)trial->expression->groups + 1;
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(matcher->pattern, &trial->text, trial->offsets[subject->start],
                         subject->flags | keep_empty, POSIXRE_ALL, &iterator);
    bool equal = true;
    posixre_status status = POSIXRE_OK;
    for (int from = subject->start, previous_end = -1; equal && !status;) {
        Groups groups;
        Verdict verdict = ask_reference(trial, from, 0, &groups);
        if (verdict == VERDICT_GAVE_UP) {
            trial->tally->given_up++;
            break;
        }
        bool empty = verdict == VERDICT_MATCH && groups.start[0] == groups.end[0];
        from = groups.end[0] + empty;
        if (!empty || keep_empty || groups.end[0] != previous_end) {
            posixre_span spans[MOST_GROUPS + 1];
            status = posixre_next_match(iterator, matcher, spans, span_count);
            equal = agrees(trial, "a later match", verdict, &groups, status, spans, span_count);
            previous_end = groups.end[0];
        }
    }
    posixre_iterator_free(iterator);
    return equal;
}

/* Its allowance may run out at any of the searches, or within the walk. */
static bool compare_deferred(Trial *trial, const posixre_pattern *model) {
    posixre_options options = model->options;
    options.flags &= ~(unsigned)(WITH_ANY_REFERENCE | WITHOUT_TRIE);
    posixre_pattern *pattern = pattern_defer(&model->source, options);
    posixre_matcher *matcher = NULL;
    if (!pattern || posixre_matcher_new(pattern, &matcher)) {
        return !pattern;
    }
    long matches = trial->tally->matches;
    bool walks_first = trial->text.length % 2;
    bool equal = walks_first ? compare_walk(trial, matcher, 0) : compare_search(trial, matcher, 0);
    trial->tally->interpreted += pattern->deferral && trial->tally->matches > matches;
    equal = equal && (walks_first ? compare_search(trial, matcher, 0)
                                  : compare_walk(trial, matcher, POSIXRE_KEEP_EMPTY));
    if (!equal) {
        printf("deferred\n");
    }
    posixre_matcher_free(matcher);
    posixre_pattern_free(pattern);
    return equal;
}

bool compare_subject(const Expression *expression, posixre_matcher *const *matchers, size_t count,
                     const Subject *subject, posixre_encoding encoding, Tally *tally) {
    Trial trial = {expression, subject, .tally = tally};
    for (int index = 0; index < expression->count; index++) {
        trial.may_hit_limit |= expression->terms[index].kind == TERM_REFERENCE;
    }
    trial.text = write_subject(subject, encoding, trial.offsets);
    reference_prepare(expression, subject);
    bool equal = compare_deferred(&trial, matchers[0]->pattern);
    for (size_t index = 0; equal && index < count; index++) {
        posixre_matcher *matcher = matchers[index];
        const Tuning *tuning = &matcher->tuning;
        equal = compare_search(&trial, matcher, 0) &&
                compare_search(&trial, matcher, POSIXRE_ANCHORED) &&
                compare_search(&trial, matcher, POSIXRE_WHOLE) &&
                compare_walk(&trial, matcher, 0) &&
                compare_walk(&trial, matcher, POSIXRE_KEEP_EMPTY);
        if (!equal) {
            printf("with shortcuts %#x off, a cache of %d, eager %d, always live %d\n",
                   tuning->disabled, (int)tuning->cache_bytes, tuning->eager, tuning->always_live);
        }
    }
    free((void *)trial.text.data);
    return equal;
}

Tuning random_tuning(Random *random) {
    Tuning mixed = {.eager = random_below(random, 4) > 0};
    for (unsigned shortcut = 1; shortcut < SHORTCUT_ALL; shortcut *= 2) {
        mixed.disabled |= random_below(random, 3) == 0 ? shortcut : 0;
    }
    mixed.cache_bytes = random_below(random, 2) ? 0 : 1 + 8 * (size_t)random_below(random, 128);
    mixed.always_live = random_below(random, 3) == 0;
    mixed.tactic = random_below(random, 2) ? 0 : 1 + (unsigned)random_below(random, TACTIC_COUNT);
    return mixed;
}

bool compare_random_case(Random *random, Shape shape, Tally *tally) {
    Expression expression;
    Subject subject;
    posixre_encoding encoding = generate_case(random, shape, &expression, &subject);
    bool crowded = random_below(random, 16) == 0;
    posixre_pattern *pattern = compile_expression(
        &expression, crowded, WITH_ANY_REFERENCE | (random_below(random, 6) ? 0U : WITHOUT_TRIE));

    Tuning mixed = random_tuning(random);
    const Tuning tunings[] = {{.eager = true}, {.disabled = SHORTCUT_ALL}, mixed};

    posixre_matcher *matchers[COUNT_OF(tunings)] = {0};
    for (size_t index = 0; pattern && index < COUNT_OF(tunings); index++) {
        posixre_matcher_new(pattern, &matchers[index]);
        matcher_tune(matchers[index], &tunings[index]);
    }
    bool equal = pattern && compare_subject(&expression, matchers, COUNT_OF(matchers), &subject,
                                            encoding, tally);
    for (size_t index = 0; index < COUNT_OF(matchers); index++) {
        posixre_matcher_free(matchers[index]);
    }
    posixre_pattern_free(pattern);
    return equal;
}

/* Sets: their answers, their growth, failed allocations and polling. */
#define _GNU_SOURCE
#include "compare.h"
#include "counting_allocator.h"
#include "guarded_page.h"
#include "lines/lines.h"
#include "sets/set.h"
#include "support.h"
#include "units.h"

typedef struct Rule {
    const char *source;
    unsigned flags;
} Rule;

typedef struct Rules {
    posixre_set *set;
    const posixre_pattern *pattern;
    posixre_matcher *matcher;
} Rules;

static Rules rules_of(const Rule *list, size_t count) {
    Rules rules;
    assert_int_equal(posixre_set_new(NULL, &rules.set), POSIXRE_OK);
    for (size_t index = 0; index < count; index++) {
        Engine member =
            engine_with(list[index].source,
                        (posixre_options){list[index].flags, .dialect = POSIXRE_DIALECT_GNU});
        assert_int_equal(posixre_set_add_pattern(rules.set, member.pattern, NULL), POSIXRE_OK);
        engine_free(member);
    }
    assert_int_equal(posixre_set_finish(rules.set, &rules.pattern), POSIXRE_OK);
    assert_int_equal(posixre_matcher_new(rules.pattern, &rules.matcher), POSIXRE_OK);
    return rules;
}

static Rules filtered_rules_of(const Rule *list, size_t count) {
    Rules rules = rules_of(list, count);
    matcher_tune(rules.matcher, &(Tuning){.tactic = 1 + TACTIC_FILTER});
    return rules;
}

/* The set goes first, which a matcher must allow. */
static void rules_free(Rules rules) {
    posixre_set_free(rules.set);
    posixre_matcher_free(rules.matcher);
}

static void check_random(uint64_t seed, Shape shape, long count) {
    Random random = {seed, NULL, 0};
    Tally tally = {0};
    for (long index = 0; index < scaled(count); index++) {
        assert_true(compare_random_set(&random, shape, &tally));
    }
    assert_true(tally.matches > tally.searches / 4 && tally.given_up <= scaled(count) / 50);
}

TEST(random_sets_answer_as_their_members_do) {
    check_random(11, (Shape){.size = 8, .longest = 5}, 12000);
    check_random(12, (Shape){.size = 6, .longest = 5, .printable = true}, 6000);
    check_random(13, (Shape){.size = 6, .longest = 3, .references = true}, 8000);
    check_random(14, (Shape){.size = 5, .longest = 40}, 1000);
    check_random(15, (Shape){.size = 7, .longest = 5, .references = true, .in_python = true},
                 10000);
    check_random(16, (Shape){.size = 5, .longest = 40, .in_python = true}, 1000);
}

TEST(back_references_are_checked_however_many_matches_were_overlapped) {
    Rules rules = rules_of((Rule[]){{"ba", 0}, {"([ac])[ab]*\\1", 0}}, 2);
    char *subject = repeated("", "ba", 300, " ca");
    assert_int_equal(count_in((Engine){.matcher = rules.matcher}, text_of(subject)), 300);
    free(subject);
    rules_free(rules);
}

/* In place of the default, which takes seconds to use up. */
enum {
    SMALL_RESERVE = 1 << 23
};

static posixre_status select_a_line(Rules rules, posixre_text text) {
    posixre_lines *lines = NULL;
    uint64_t number = 0;
    assert_int_equal(posixre_lines_new(rules.pattern, 0, NULL, &lines), POSIXRE_OK);
    posixre_lines_feed(lines, &text, true);
    lines->selector.budget = SMALL_RESERVE;
    posixre_status status = posixre_next_line(lines, rules.matcher, &text, &number, NULL);
    posixre_lines_free(lines);
    return status;
}

TEST(members_and_lines_share_the_base_of_the_step_limit) {
    Rule list[100];
    for (size_t index = 0; index < COUNT_OF(list); index++) {
        list[index] = (Rule){"^(a*)(a*)(a*)(a*)\\1\\2\\3\\4b", 0};
    }
    Rules one = rules_of(list, 1);
    Rules many = rules_of(list, COUNT_OF(list));
    matcher_tune(many.matcher, &(Tuning){.reserve = SMALL_RESERVE});
    char *line = repeated("", "a", 41, "b\n");
    char *lines = repeated("", line, 300, "");
    posixre_text text = text_of(line);
    size_t count = 0;
    assert_int_equal(posixre_search(one.matcher, &text, 0, 0, NULL, 0), POSIXRE_NOMATCH);
    assert_int_equal(posixre_search(many.matcher, &text, 0, 0, NULL, 0), POSIXRE_ELIMIT);
    assert_int_equal(posixre_count(many.matcher, &text, 0, 0, &count), POSIXRE_ELIMIT);
    assert_int_equal(select_a_line(one, text_of(lines)), POSIXRE_ELIMIT);
    assert_int_equal(select_a_line(one, text), POSIXRE_NOMATCH);
    free(lines);
    free(line);
    rules_free(many);
    rules_free(one);
}

/* The meter after all the matches, of which each copy of the body has one. */
static Meter meter_for_each_match(const Rule *two, const char *body, size_t copies,
                                  unsigned tactic) {
    Rules rules = rules_of(two, 2);
    matcher_tune(rules.matcher, &(Tuning){.tactic = tactic});
    char *subject = repeated("", body, copies, "");
    posixre_text text = text_of(subject);
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(rules.pattern, &text, 0, 0, POSIXRE_ALL, &iterator);
    size_t count = 0;
    for (posixre_span spans[3]; !posixre_next_match(iterator, rules.matcher, spans, 3);) {
        count++;
    }
    assert_int_equal(count, copies);
    Meter meter = rules.matcher->meter;
    rules_free(rules);
    posixre_iterator_free(iterator);
    free(subject);
    return meter;
}

TEST(ten_times_the_text_takes_about_ten_times_the_steps) {
    static const struct {
        Rule rules[2];
        const char *body;
    } cases[] = {
        {{{"a", 0}, {"a*b", 0}}, "a"},
        {{{"ab", 0}, {"b.*", POSIXRE_NEWLINE}}, "ab"},
        {{{"(b).*", POSIXRE_LINES}, {"(a)b", 0}}, "ab"},
        {{{"(a)(.*x)?", 0}, {"aaaaaaaab", 0}}, "a"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        Meter few = meter_for_each_match(cases[index].rules, cases[index].body, 5000, 0);
        Meter many = meter_for_each_match(cases[index].rules, cases[index].body, 50000, 0);
        assert_in_range(many.steps, 0, 12 * few.steps);
        assert_in_range(meter_effort(&many), 0, 12 * meter_effort(&few));
    }
}

/* No vector can pass this loop, so each match of the union costs all the rest of the text. */
TEST(a_union_that_reads_to_the_end_for_each_match_is_soon_given_up) {
    const Rule two[] = {{"a", 0}, {"(aa|ba)*[c-z]", 0}};
    for (size_t copies = 500; copies <= 500000; copies *= 10) {
        Meter loop = meter_for_each_match(two, "a", copies, 1 + TACTIC_LOOP);
        assert_in_range(meter_for_each_match(two, "a", copies, 0).steps, 0, 2 * loop.steps + 4096);
    }
}

static size_t count_matching(Rules rules, posixre_text text) {
    const size_t *indices = NULL;
    size_t count = 0;
    assert_int_equal(posixre_matching_members(rules.matcher, &text, 0, 0, &indices, &count),
                     POSIXRE_OK);
    return count;
}

TEST(a_member_that_reads_far_from_each_trigger_takes_linear_time) {
    uint64_t steps[2];
    for (size_t large = 0; large < 2; large++) {
        Rules rules = filtered_rules_of((Rule[]){{"needle.*[0-9]", 0}, {"straw[0-9]", 0}}, 2);
        char *subject = repeated("", "a needle in some hay\n", large ? 5000 : 500, "");
        assert_int_equal(count_matching(rules, text_of(subject)), 0);
        steps[large] = posixre_matcher_steps(rules.matcher);
        rules_free(rules);
        free(subject);
    }
    assert_true(steps[1] < 15 * steps[0]);
}

/* Phrases of unlike lengths that end in any order, close to either edge of the subject. */
TEST(the_filter_reads_nothing_outside_the_subject) {
    const char *source = ".{0,40}(ab|ca|bcb|cccccccccccc)[0-9]?";
    Rules rules = filtered_rules_of((Rule[]){{source, 0}, {"straw[0-9]", 0}}, 2);
    Engine member = engine_with(source, (posixre_options){0});
    Random random = {.seed = 1};
    char *page = guarded_page_new();
    for (int round = 0; round < 2000; round++) {
        size_t length = (size_t)random_below(&random, 20);
        char *subject = round % 2 ? page : page + page_size() - length;
        for (size_t index = 0; index < length; index++) {
            subject[index] = "abc "[random_below(&random, 4)];
        }
        posixre_text text = {subject, length, POSIXRE_LATIN1};
        assert_int_equal(count_matching(rules, text), count_in(member, text) > 0);
    }
    guarded_page_free(page);
    engine_free(member);
    rules_free(rules);
}

/* The dictionary reads such a text in lanes, whose edges the word must meet somewhere. */
TEST(a_word_is_found_wherever_it_lies_in_quiet_text) {
    Rules rules = filtered_rules_of((Rule[]){{"needle", 0}, {"straw", 0}}, 2);
    static uint32_t units[3000];
    for (posixre_encoding form = POSIXRE_UTF8; form <= POSIXRE_UCS4; form++) {
        posixre_text text = {units, COUNT_OF(units), form};
        for (size_t place = 0; place + strlen("needle") <= text.length; place++) {
            memset(units, 0, sizeof units);
            for (size_t index = 0; index < strlen("needle"); index++) {
                size_t size = unit_size(form);
                size_t low_byte = *(const uint8_t *)&(uint32_t){1} ? 0 : size - 1;
                ((char *)units)[(place + index) * size + low_byte] = "needle"[index];
            }
            posixre_span match;
            assert_int_equal(posixre_search(rules.matcher, &text, 0, 0, &match, 1), POSIXRE_OK);
            assert_int_equal(match.start, place);
            assert_int_equal(count_matching(rules, text), 1);
        }
    }
    rules_free(rules);
}

/* Lanes start and end within characters, and the hay has the words' bytes in other orders. */
TEST(a_word_is_found_wherever_it_lies_in_quiet_utf8) {
    const char *words[] = {"игла", "a针é", "針𐍈針", "é\xD0z"};
    const char *hays[] = {"лги ", "иг𐍉针", "и\xD0гла ", "a\xE9\x92针 ", "\x92\xB8", "𐍈針\xF0\x90"};
    posixre_locale *locale = open_locale("unicode");
    for (size_t turn = 0; turn < COUNT_OF(words) * COUNT_OF(hays); turn++) {
        const char *word = words[turn % COUNT_OF(words)];
        char *source = repeated(word, "|игла|pin|tack|nail|peg|awl|spike|thorn", 1, "");
        Engine bar = engine_with(source, (posixre_options){.locale = locale});
        assert_non_null(bar.pattern->words);
        matcher_tune(bar.matcher, &(Tuning){.disabled = SHORTCUT_PREFILTER});
        char *hay = repeated("", hays[turn / COUNT_OF(words)], 600, "");
        char subject[1200];
        posixre_text text = {subject, sizeof subject, POSIXRE_UTF8};
        posixre_span match;
        memcpy(subject, hay, sizeof subject);
        assert_int_equal(posixre_search(bar.matcher, &text, 0, 0, &match, 1), POSIXRE_NOMATCH);
        posixre_text needle = text_of(word);
        for (size_t place = 0; place + needle.length <= sizeof subject; place++) {
            memcpy(subject, hay, sizeof subject);
            memcpy(subject + place, needle.data, needle.length);
            assert_int_equal(posixre_search(bar.matcher, &text, 0, 0, &match, 1), POSIXRE_OK);
            assert_int_equal(match.start, place);
        }
        free(hay);
        free(source);
        engine_free(bar);
    }
    posixre_locale_free(locale);
}

TEST(words_that_end_a_line_are_found_after_a_head_of_any_length) {
    const unsigned flags[] = {POSIXRE_NEWLINE, POSIXRE_LINES, POSIXRE_LINES | POSIXRE_CRLF};
    const char *tails[] = {"needle\nstraw", "straws\nneedle\n\nstraw\n", "needle\r\nstraw\r\n"};
    for (size_t kind = 0; kind < COUNT_OF(flags); kind++) {
        Rules rules =
            filtered_rules_of((Rule[]){{"needle$", flags[kind]}, {"straw$", flags[kind]}}, 2);
        assert_true(has_words(&rules.set->words));
        for (size_t count = 0; count < 300; count++) {
            char *subject = repeated("x\nneedles ", count % 2 ? "é" : "e", count, tails[kind]);
            posixre_text text = {subject, strlen(subject), POSIXRE_UTF8};
            posixre_span match;
            assert_int_equal(posixre_search(rules.matcher, &text, 0, 0, &match, 1), POSIXRE_OK);
            assert_ptr_equal(subject + match.start, strstr(subject + strlen("x\nn"), "needle"));
            assert_int_equal(count_matching(rules, text), 2);
            free(subject);
        }
        rules_free(rules);
    }
}

TEST(a_word_may_end_with_the_cr_of_a_crlf_that_is_not_a_line_end) {
    Rules rules =
        filtered_rules_of((Rule[]){{"needle\r$", POSIXRE_NEWLINE}, {"a$", POSIXRE_NEWLINE}}, 2);
    char *line = repeated("", "-", 100, "needle\r\n");
    char *subject = repeated(line, "-", 100, "");
    assert_int_equal(count_matching(rules, text_of(subject)), 1);
    free(subject);
    free(line);
    rules_free(rules);
}

TEST(words_that_end_a_line_cost_little_on_long_lines) {
    Rules rules =
        filtered_rules_of((Rule[]){{"needle$", POSIXRE_NEWLINE}, {"straw$", POSIXRE_NEWLINE}}, 2);
    char *line = repeated("", "needles ", 50, "\r\n");
    char *subject = repeated("", line, 1000, "");
    assert_int_equal(count_matching(rules, text_of(subject)), 0);
    assert_true(meter_effort(&rules.matcher->meter) < strlen(subject) / 4);
    free(subject);
    free(line);
    rules_free(rules);
}

static Rules many_anchored_rules(void) {
    Rules rules;
    assert_int_equal(posixre_set_new(NULL, &rules.set), POSIXRE_OK);
    for (int index = 0; index < 10000; index++) {
        char source[32];
        sprintf(source, "^%d[.][0-9]+$", index);
        posixre_text text = text_of(source);
        assert_int_equal(posixre_set_add(rules.set, &text, NULL, NULL), POSIXRE_OK);
    }
    assert_int_equal(posixre_set_finish(rules.set, &rules.pattern), POSIXRE_OK);
    assert_int_equal(posixre_matcher_new(rules.pattern, &rules.matcher), POSIXRE_OK);
    return rules;
}

static int stop_a_long_call(void *polls) {
    return ++*(int *)polls > 8;
}

/* As a timeout that is shorter than the compiling of the union does. */
TEST(a_trial_that_is_stopped_is_not_held_again_at_once) {
    Rules rules = many_anchored_rules();
    int polls = 0;
    int stops = 0;
    posixre_matcher_set_poll(rules.matcher, stop_a_long_call, &polls);
    posixre_text subject = text_of("9876.5");
    for (int call = 0; call < 400000 && stops < 10; call++, polls = 0) {
        stops += posixre_search(rules.matcher, &subject, 0, 0, NULL, 0) == POSIXRE_ESTOPPED;
    }
    assert_int_equal(stops, 1);
    rules_free(rules);
}

typedef struct Pauses {
    posixre_matcher *matcher;
    uint64_t steps;
    int left;
} Pauses;

/* Counts only the polls with no step since the last. */
static int stop_at_a_pause(void *context) {
    Pauses *pauses = context;
    uint64_t before = pauses->steps;
    pauses->steps = posixre_matcher_steps(pauses->matcher);
    return before > 0 && pauses->steps == before && --pauses->left == 0;
}

TEST(a_large_union_can_be_stopped_in_the_stages_after_its_parsing) {
    Rules rules = many_anchored_rules();
    matcher_tune(rules.matcher, &(Tuning){.tactic = 1 + TACTIC_JOIN});
    posixre_text subject = text_of("9876.5");
    int stops = 0;
    for (posixre_status status = POSIXRE_ESTOPPED; status; stops += status != POSIXRE_OK) {
        Pauses pauses = {rules.matcher, 0, 1 + 2 * stops};
        posixre_matcher_set_poll(rules.matcher, stop_at_a_pause, &pauses);
        status = posixre_search(rules.matcher, &subject, 0, 0, NULL, 0);
        assert_int_equal(status, pauses.left ? POSIXRE_OK : POSIXRE_ESTOPPED);
    }
    assert_true(stops >= 4);
    rules_free(rules);
}

TEST(many_thousands_of_short_rules_are_joined_in_one_part) {
    Rules rules = many_anchored_rules();
    assert_true(rules.set->divisions[TACTIC_JOIN].is_one_part);
    matcher_tune(rules.matcher, &(Tuning){.tactic = 1 + TACTIC_JOIN});
    posixre_text subject = text_of("9876.5");
    assert_int_equal(posixre_search(rules.matcher, &subject, 0, 0, &(posixre_span){0, 0}, 1), 0);
    assert_int_equal(posixre_matched_member(rules.matcher, NULL), 9876);
    rules_free(rules);
}

TEST(lines_are_selected_whatever_the_members_flags) {
    Rules rules =
        rules_of((const Rule[]){{"^$", POSIXRE_LINES}, {"^b$", 0}, {"(c)\\1", 0}, {"a.b", 0}}, 4);
    posixre_lines *lines = NULL;
    posixre_text line = text_of("a\nb\n\nc\ncc");
    posixre_lines_new(rules.pattern, 0, NULL, &lines);
    posixre_lines_feed(lines, &line, true);
    uint64_t numbers = 0;
    for (uint64_t number = 0; !posixre_next_line(lines, rules.matcher, &line, &number, NULL);) {
        numbers = numbers * 10 + number;
    }
    assert_int_equal(numbers, 235);
    posixre_lines_free(lines);
    rules_free(rules);
}

TEST(a_bad_member_is_refused_and_leaves_the_set_usable) {
    posixre_set *set = NULL;
    posixre_set_new(&(posixre_options){.size_limit = 100}, &set);
    posixre_text sources[] = {text_of("a("), text_of("\\d"), text_of("b{90}")};
    posixre_diagnostic error;
    int warned = 0;
    assert_int_equal(posixre_set_add(set, &sources[0], &warned, &error), POSIXRE_EPAREN);
    assert_int_equal(posixre_set_add(set, &sources[1], &warned, &error), POSIXRE_OK);
    assert_true(warned);
    size_t added = 0;
    while (posixre_set_add(set, &sources[2], NULL, &error) == POSIXRE_OK) {
        added++;
    }
    assert_true(added == 8 && error.status == POSIXRE_ESPACE);

    Engine foreign = engine_with("a", (posixre_options){.locale = open_locale("unicode")});
    assert_int_equal(posixre_set_add_pattern(set, foreign.pattern, &error), POSIXRE_EINVAL);
    assert_non_null(strstr(error.message, "one locale"));
    engine_free(foreign);

    Engine engine;
    const posixre_pattern *pattern = NULL;
    posixre_set_finish(set, &pattern);
    assert_int_equal(posixre_set_add(set, &sources[1], NULL, NULL), POSIXRE_EINVAL);
    assert_int_equal(posixre_set_member(set, 9, &engine.pattern), POSIXRE_EINVAL);
    assert_int_equal(posixre_set_member(set, 0, &engine.pattern), POSIXRE_OK);
    assert_non_null(posixre_pattern_warning(engine.pattern, 0));
    posixre_matcher_new(pattern, &engine.matcher);
    assert_int_equal(count_in(engine, text_of("d1d")), 2);
    engine_free(engine);
    posixre_set_free(set);
}

/* A call that runs out of memory must succeed the second time. */
#define RETRIED(call) ((last_status = (call)) == POSIXRE_ENOMEM ? (call) : last_status)
static posixre_status last_status;

/* Returns a sum of all the answers. */
static size_t play(Accounts *accounts) {
    static const char *const sources[] = {"([[:alpha:]]+)=([0-9]+)", "id", "(a|ab)*c", "(.)\\1",
                                          "x*"};
    posixre_allocator allocator = {resize_with_accounts, accounts};
    posixre_options options = {
        .dialect = POSIXRE_DIALECT_GNU, .locale = open_locale("unicode"), .allocator = &allocator};
    posixre_text text = text_of("id=42 ababc oo");
    Rules rules;
    assert_int_equal(RETRIED(posixre_set_new(&options, &rules.set)), POSIXRE_OK);
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        posixre_text source = text_of(sources[index]);
        assert_int_equal(RETRIED(posixre_set_add(rules.set, &source, NULL, NULL)), POSIXRE_OK);
    }
    assert_int_equal(RETRIED(posixre_set_finish(rules.set, &rules.pattern)), POSIXRE_OK);
    assert_int_equal(RETRIED(posixre_matcher_new(rules.pattern, &rules.matcher)), POSIXRE_OK);

    const size_t *indices = NULL;
    size_t sum = 0;
    posixre_span spans[3] = {{0, 0}};
    assert_int_equal(RETRIED(posixre_matching_members(rules.matcher, &text, 0, 0, &indices, &sum)),
                     POSIXRE_OK);
    assert_int_equal(RETRIED(posixre_search(rules.matcher, &text, 0, 0, spans, 3)), POSIXRE_OK);
    sum += spans[2].end;
    posixre_iterator *iterator = NULL;
    assert_int_equal(
        RETRIED(posixre_iterator_new(rules.pattern, &text, 0, 0, POSIXRE_ALL, &iterator)),
        POSIXRE_OK);
    for (posixre_status status;
         (status = posixre_next_match(iterator, rules.matcher, spans, 3)) != POSIXRE_NOMATCH;) {
        assert_true(status == POSIXRE_OK || status == POSIXRE_ENOMEM);
        sum = status ? sum
                     : 7 * sum + spans[0].end + spans[1].start +
                           posixre_matched_member(rules.matcher, NULL);
    }
    posixre_iterator_free(iterator);
    assert_int_equal(accounts->bytes,
                     posixre_pattern_memory(rules.pattern) + posixre_matcher_memory(rules.matcher));
    rules_free(rules);
    assert_int_equal(accounts->bytes, 0);
    return sum;
}

TEST(every_allocation_may_fail) {
    Accounts plenty = {0};
    size_t expected = play(&plenty);
    for (long request = 1; request <= plenty.requests; request++) {
        assert_int_equal(play(&(Accounts){.failing_request = request}), expected);
    }
}

static int stop_at_once(void *context) {
    return ++*(int *)context;
}

TEST(a_long_search_is_polled) {
    Rules rules = rules_of((const Rule[]){{"needle", 0}, {"[ab]*c", 0}}, 2);
    char *subject = repeated("", "ab", 200000, "");
    posixre_text text = text_of(subject);
    int polls = 0;
    const size_t *indices = NULL;
    size_t count = 0;
    posixre_matcher_set_poll(rules.matcher, stop_at_once, &polls);
    assert_int_equal(posixre_matching_members(rules.matcher, &text, 0, 0, &indices, &count),
                     POSIXRE_ESTOPPED);
    assert_int_equal(posixre_search(rules.matcher, &text, 0, 0, NULL, 0), POSIXRE_ESTOPPED);
    assert_int_equal(posixre_count(rules.matcher, &text, 0, 0, &count), POSIXRE_ESTOPPED);
    assert_int_equal(polls, 3);
    rules_free(rules);
    free(subject);
}

/* A union reads a long text in lanes. This match is longer than their overlap. */
TEST(a_member_is_listed_wherever_its_match_lies_in_a_long_text) {
    Rules rules = rules_of((Rule[]){{"<(ab)*>", 0}, {"(ab)+c", 0}}, 2);
    matcher_tune(rules.matcher, &(Tuning){.tactic = 1 + TACTIC_JOIN});
    char *subject = repeated("", "ab", 10000, "");
    for (size_t place = 1; place < 19000; place += 62) {
        subject[place] = '<';
        assert_int_equal(count_matching(rules, text_of(subject)), 0);
        subject[place + 401] = '>';
        assert_int_equal(count_matching(rules, text_of(subject)), 1);
        subject[place] = 'b';
        assert_int_equal(count_matching(rules, text_of(subject)), 0);
        subject[place + 401] = 'a';
    }
    free(subject);
    rules_free(rules);
}

static size_t count_filtered(const char *source, char *subject) {
    Rules rules = filtered_rules_of((Rule[]){{source, 0}}, 1);
    assert_int_equal(rules.set->members.items[0].role, ROLE_FILTERED);
    size_t count = count_matching(rules, (posixre_text){subject, strlen(subject), POSIXRE_UTF8});
    rules_free(rules);
    free(subject);
    return count;
}

TEST(a_flank_passes_every_match) {
    for (size_t count = 55; count < 75; count++) {
        assert_int_equal(count_filtered("key[a-z]+=[0-9]", repeated("key", "x", count, "=1")), 1);
        assert_int_equal(count_filtered("[0-9]=[a-z]+key", repeated("1=", "x", count, "key")), 1);
        assert_int_equal(count_filtered("key[a-z]{70}[0-9]", repeated("key", "x", count, "1")),
                         count == 70);
        assert_int_equal(count_filtered("key[^ ]{60}[0-9]", repeated("key", "é", count, "1")),
                         count == 60);
    }
    assert_int_equal(count_filtered("key[0-9]{3}", repeated("", "key ", 100000, "key123")), 1);
    assert_int_equal(
        count_filtered("[0-9](key[a-z]*|[a-z]*lock)[0-9]", repeated("1", "key", 2, "2")), 1);
    assert_int_equal(
        count_filtered("[0-9](key[a-z]*|[a-z]*lock)[0-9]", repeated("1", "xlock", 1, "2")), 1);
    assert_int_equal(count_filtered("(key|lock)[0-9]", repeated("key ", "lock1 ", 1, "key")), 1);
    assert_int_equal(count_filtered("[0-9]a_phrase_cut_in_two[0-9]",
                                    repeated("1a_phrase_cut_in_two", "2", 1, "")),
                     1);
}

TEST(a_member_whose_flanks_fail_is_never_compiled) {
    Rules rules =
        filtered_rules_of((Rule[]){{"key[a-z]{0,9} *= *[0-9]{8}", 0}, {"[A-Z]{3}-lock", 0}}, 2);
    assert_int_equal(count_matching(rules, text_of("keys = 1234567, key=x, AB-lock")), 0);
    assert_int_equal(shared_count(&rules.set->compiled_bytes), 0);
    assert_int_equal(count_matching(rules, text_of("key=x, keys = 12345678, ABC-lock")), 2);
    rules_free(rules);
}

TEST(a_flank_tells_apart_characters_beyond_ascii) {
    Rules rules = filtered_rules_of((Rule[]){{"key.{0,2}[0-9]+", 0}, {"[a-z]+.{2}lock", 0}}, 2);
    posixre_text text = {"keyééé1 éééélock", strlen("keyééé1 éééélock"), POSIXRE_UTF8};
    assert_int_equal(count_matching(rules, text), 0);
    assert_int_equal(shared_count(&rules.set->compiled_bytes), 0);
    rules_free(rules);
}

TEST(a_stencil_reads_a_long_text_for_a_member_that_has_no_rare_phrase) {
    Rules rules = filtered_rules_of((Rule[]){{"[A-Z].{2,4}[0-9]", 0}}, 1);
    char *subject = repeated("", "Some words 1 ", 1000, "X--1");
    assert_int_equal(count_in((Engine){.matcher = rules.matcher}, text_of(subject)), 1);
    assert_int_equal(shared_count(&rules.set->compiled_bytes), 0);
    assert_true(posixre_matcher_steps(rules.matcher) < strlen(subject));
    free(subject);
    rules_free(rules);
}

TEST(a_member_with_a_sure_stencil_is_not_compiled) {
    Rules rules = filtered_rules_of((Rule[]){{"[0-9]{2}-key.", 0}, {"l[o0]ck", POSIXRE_ICASE}}, 2);
    posixre_span spans[2];
    posixre_text text = text_of("1-keys 12-KEYS L0CK 123-keys 12-key");
    assert_int_equal(count_matching(rules, text), 2);
    assert_int_equal(count_in((Engine){.matcher = rules.matcher}, text), 2);
    assert_int_equal(posixre_search(rules.matcher, &text, 0, POSIXRE_FIRST_MEMBER, spans, 2),
                     POSIXRE_OK);
    assert_memory_equal(spans, ((posixre_span[]){{21, 28}, {POSIXRE_UNSET, POSIXRE_UNSET}}),
                        sizeof spans);

    text = (posixre_text){"12-keyé", strlen("12-keyé"), POSIXRE_UTF8};
    assert_int_equal(posixre_search(rules.matcher, &text, 0, 0, spans, 1), POSIXRE_OK);
    assert_int_equal(spans[0].end, text.length);
    assert_int_equal(shared_count(&rules.set->compiled_bytes), 0);
    rules_free(rules);
}

TEST(a_stencil_gives_the_longest_match_however_common_its_phrase_is) {
    Rules rules = filtered_rules_of((Rule[]){{"key.{0,9}[0-9]{2}", 0}}, 1);
    char *head = repeated("", "key ", 100, "key12 34 5 6 78");
    char *subject = repeated(head, " key", 100, "");
    posixre_text text = text_of(subject);
    posixre_span match;
    assert_int_equal(posixre_search(rules.matcher, &text, 0, POSIXRE_FIRST_MEMBER, &match, 1),
                     POSIXRE_OK);
    assert_memory_equal(&match, (&(posixre_span){392, 405}), sizeof match);
    assert_int_equal(shared_count(&rules.set->compiled_bytes), 0);
    free(subject);
    free(head);
    rules_free(rules);
}

/* U+0140 lies between the two in the list, and shares their bit. */
TEST(a_stencil_leaves_a_character_in_doubt_to_its_member) {
    posixre_locale *locale = open_locale("unicode");
    Rules rules;
    posixre_text source = text_of("key[Āƀ][0-9]");
    posixre_set_new(&(posixre_options){.locale = locale}, &rules.set);
    assert_int_equal(posixre_set_add(rules.set, &source, NULL, NULL), POSIXRE_OK);
    posixre_set_finish(rules.set, &rules.pattern);
    posixre_matcher_new(rules.pattern, &rules.matcher);
    matcher_tune(rules.matcher, &(Tuning){.tactic = 1 + TACTIC_FILTER});
    assert_int_equal(count_matching(rules, text_of("keyŀ1")), 0);
    assert_int_equal(count_matching(rules, text_of("keyƀ1")), 1);
    rules_free(rules);
    posixre_locale_free(locale);
}

TEST(each_branch_of_a_member_is_checked_beyond_its_gap) {
    Rules rules = filtered_rules_of((Rule[]){{"key.*lock|door.*bell", 0}}, 1);
    assert_int_equal(count_matching(rules, text_of("a lock and a bell")), 0);
    assert_int_equal(count_matching(rules, text_of("a key and a door")), 0);
    assert_int_equal(shared_count(&rules.set->compiled_bytes), 0);
    assert_int_equal(count_matching(rules, text_of("a key and a lock")), 1);
    assert_int_equal(count_matching(rules, text_of("a door and a bell")), 1);
    rules_free(rules);
}

/* Matches that are close together are found several at a go. */
TEST(dense_matches_are_all_given_though_each_poll_stops_the_search) {
    char *subject = repeated("", "ab abcd abcdefgh abcdefgh abc ", 40000, "");
    posixre_text text = text_of(subject);
    for (unsigned tactic = 0; tactic < TACTIC_COUNT; tactic++) {
        Rules rules = rules_of((Rule[]){{"ab", 0}, {"abcd", 0}, {"abcdefgh", 0}}, 3);
        matcher_tune(rules.matcher, &(Tuning){.tactic = 1 + tactic});
        int polls = 0;
        posixre_matcher_set_poll(rules.matcher, stop_at_once, &polls);
        posixre_iterator *iterator = NULL;
        posixre_iterator_new(rules.pattern, &text, 0, 0, POSIXRE_ALL, &iterator);
        size_t units = 0, members = 0, stops = 0;
        posixre_span match;
        for (posixre_status status; (status = posixre_next_match(iterator, rules.matcher, &match,
                                                                 1)) != POSIXRE_NOMATCH;) {
            stops += status == POSIXRE_ESTOPPED;
            units += status ? 0 : match.end - match.start;
            members += status ? 0 : posixre_matched_member(rules.matcher, NULL);
        }
        assert_true(stops > 10);
        assert_int_equal(units, 40000 * (2 + 4 + 8 + 8 + 2));
        assert_int_equal(members, 40000 * (0 + 1 + 2 + 2 + 0));
        posixre_iterator_free(iterator);
        rules_free(rules);
    }
    free(subject);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_sets_answer_as_their_members_do),
        cmocka_unit_test(back_references_are_checked_however_many_matches_were_overlapped),
        cmocka_unit_test(members_and_lines_share_the_base_of_the_step_limit),
        cmocka_unit_test(ten_times_the_text_takes_about_ten_times_the_steps),
        cmocka_unit_test(a_union_that_reads_to_the_end_for_each_match_is_soon_given_up),
        cmocka_unit_test(a_member_that_reads_far_from_each_trigger_takes_linear_time),
        cmocka_unit_test(the_filter_reads_nothing_outside_the_subject),
        cmocka_unit_test(a_word_is_found_wherever_it_lies_in_quiet_text),
        cmocka_unit_test(a_word_is_found_wherever_it_lies_in_quiet_utf8),
        cmocka_unit_test(lines_are_selected_whatever_the_members_flags),
        cmocka_unit_test(a_bad_member_is_refused_and_leaves_the_set_usable),
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(a_long_search_is_polled),
        cmocka_unit_test(words_that_end_a_line_are_found_after_a_head_of_any_length),
        cmocka_unit_test(a_word_may_end_with_the_cr_of_a_crlf_that_is_not_a_line_end),
        cmocka_unit_test(words_that_end_a_line_cost_little_on_long_lines),
        cmocka_unit_test(a_trial_that_is_stopped_is_not_held_again_at_once),
        cmocka_unit_test(a_large_union_can_be_stopped_in_the_stages_after_its_parsing),
        cmocka_unit_test(many_thousands_of_short_rules_are_joined_in_one_part),
        cmocka_unit_test(a_flank_passes_every_match),
        cmocka_unit_test(a_member_whose_flanks_fail_is_never_compiled),
        cmocka_unit_test(a_flank_tells_apart_characters_beyond_ascii),
        cmocka_unit_test(a_stencil_reads_a_long_text_for_a_member_that_has_no_rare_phrase),
        cmocka_unit_test(a_member_with_a_sure_stencil_is_not_compiled),
        cmocka_unit_test(a_stencil_gives_the_longest_match_however_common_its_phrase_is),
        cmocka_unit_test(a_stencil_leaves_a_character_in_doubt_to_its_member),
        cmocka_unit_test(each_branch_of_a_member_is_checked_beyond_its_gap),
        cmocka_unit_test(dense_matches_are_all_given_though_each_poll_stops_the_search),
        cmocka_unit_test(a_member_is_listed_wherever_its_match_lies_in_a_long_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

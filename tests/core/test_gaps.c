/* Patterns of the kind that take a line apart, on lines too long for the reference matcher. The
 * greedy engine bounds their gaps and spares their runs, and must still agree with dissection. */
#include "generate.h"
#include "strategy/search.h"
#include "support.h"

enum {
    MOST_PARTS = 7,
    MOST_WORDS = 60,
    MOST_SPANS = 5 * MOST_PARTS,
    LONGEST_WORD = 8
};

static const char *const gaps[] = {
    "(.*)",
    "(.*)",
    ".*",
    "(.+)",
    "([^ ]*)",
    "([a-b]+)",
    " *",
    "[ a]+",
    "(.*[^ ])",
    "(.{0,9})",
    "([ab]+ ?)+",
    "(a*b?=)*",
    "([^=]+)",
    "(=.*)?",
    "(a+|b.*)",
    "( *(.*))",
    "([^=]*,?)*",
    "(\\w+\\b)",
    "(a+|[ab]+|b,?)",
    "(,[^ ]+a)?",
    "(.*[^a])(a+)",
    "(([^=]|=a)*)",
    "(=.|[^ ])+",
    "(a|(b)=|,){2,}",
    "(([ab]+)=)*([ab]+)",
    "([^ ]* )+[^ ]*",
    "(a{1,3},)?a{1,3}",
    "(.*= )*",
    "(([^,]+)=){1,3}",
    "((a|b)+ (=)?)+",
    "(.*)",
    "(.+)",
    ".*",
};
static const char *const texts[] = {"",       "",        " ",         "=",         "ab",
                                    " a ",    "b=a",     "aba",       "[ =]",      "\\b",
                                    "(ab|=)", "(ab|==)", "\xc3\xa9 ", " ab= ba b", "a?"};
static const char *const words[] = {" ",   " ", "=",    "a",  "b",       "ab",
                                    "aba", ",", "\xe9", "\n", "ab= ba b"};

static void make_pattern(Random *random, char source[SOURCE_CAPACITY]) {
    int length = snprintf(source, SOURCE_CAPACITY, "%s", random_below(random, 2) ? "^" : "");
    for (int parts = 1 + random_below(random, MOST_PARTS - 1); parts > 0; parts--) {
        length += snprintf(source + length, SOURCE_CAPACITY - (size_t)length, "%s%s%s",
                           gaps[random_below(random, COUNT_OF(gaps))],
                           texts[random_below(random, COUNT_OF(texts))],
                           parts == 1 && random_below(random, 3) == 0 ? "$" : "");
    }
}

static posixre_text make_line(Random *random, posixre_encoding encoding, uint32_t *units) {
    size_t count = 0;
    for (int left = random_below(random, MOST_WORDS); left > 0; left--) {
        for (const char *letter = words[random_below(random, COUNT_OF(words))]; *letter; letter++) {
            count += write_character((uint8_t)*letter, encoding, units, count);
        }
    }
    void *exact = malloc(count * unit_size(encoding) + !count);
    return (posixre_text){memcpy(exact, units, count * unit_size(encoding)), count, encoding};
}

/* Returns whether there is a match. */
static bool check_line(Engine quick, Engine plain, posixre_text line, size_t span_count,
                       const char *source) {
    posixre_span found[MOST_SPANS] = {{0}};
    posixre_span expected[MOST_SPANS] = {{0}};
    posixre_status status = posixre_search(plain.matcher, &line, 0, 0, expected, span_count);
    if (posixre_search(quick.matcher, &line, 0, 0, found, span_count) != status ||
        (!status && memcmp(found, expected, sizeof found) != 0) ||
        count_in(quick, line) != count_in(plain, line)) {
        fail_msg("%s differs on a line of %d units", source, (int)line.length);
    }
    return !status;
}

/* Returns whether the interpreter alone has found the matches. */
static bool check_deferred(const char *source, posixre_options options, Engine plain,
                           posixre_text line) {
    options.flags |= POSIXRE_DEFERRED;
    Engine engine = engine_with(source, options);
    bool is_interpreted =
        check_line(engine, plain, line, MOST_SPANS, source) && engine.pattern->deferral;
    engine_free(engine);
    return is_interpreted;
}

TEST(gaps_end_where_dissection_ends_them) {
    const unsigned widths[] = {0, SHORTCUT_WIDEST_VECTORS, SHORTCUT_WIDE_VECTORS, SHORTCUT_VECTORS};
    posixre_locale *locale = open_locale("unicode");
    Random random = {20, NULL, 0};
    long matches = 0;
    long bounded = 0;
    long interpreted = 0;
    for (long round = 0; round < scaled(6000); round++) {
        char source[SOURCE_CAPACITY];
        make_pattern(&random, source);
        posixre_options options = {random_below(&random, 3) ? 0 : POSIXRE_NEWLINE,
                                   POSIXRE_DIALECT_GNU, .locale = locale};
        Engine quick = engine_with(source, options);
        Engine plain = engine_with(source, options);
        matcher_tune(plain.matcher, &(Tuning){.disabled = SHORTCUT_ALL});
        bounded += quick.pattern->greedy.last_bounded != NULL;
        for (int each = 0; each < 24; each++) {
            if (each % 8 == 0) { /* a new one has all its credit */
                posixre_matcher_free(quick.matcher);
                posixre_matcher_new(quick.pattern, &quick.matcher);
                matcher_tune(quick.matcher, &(Tuning){widths[round % 4], .eager = each > 0});
            }
            uint32_t units[MOST_WORDS * LONGEST_WORD];
            posixre_text line =
                make_line(&random, (posixre_encoding)(POSIXRE_UTF8 + each % 4), units);
            matches += check_line(quick, plain, line, each % 5 ? MOST_SPANS : 1, source);
            interpreted +=
                line.encoding <= POSIXRE_LATIN1 && check_deferred(source, options, plain, line);
            free((void *)line.data);
        }
        engine_free(quick);
        engine_free(plain);
    }
    assert_true(matches > 4 * scaled(6000) && bounded > scaled(6000) / 4);

    assert_true(interpreted > scaled(300));
    posixre_locale_free(locale);
}

static uint64_t steps_to_count(const char *source, const char *period, size_t copies) {
    Engine engine = engine_for(source);
    char *subject = repeated("", period, copies, "");
    posixre_text text = text_of(subject);
    count_in(engine, text);
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(engine.pattern, &text, 0, 0, POSIXRE_ALL, &iterator);
    for (posixre_span spans[MOST_SPANS];
         !posixre_next_match(iterator, engine.matcher, spans, MOST_SPANS);) {
    }
    posixre_iterator_free(iterator);
    uint64_t steps = posixre_matcher_steps(engine.matcher);
    free(subject);
    engine_free(engine);
    return steps;
}

/* A prefilter earns much between rare candidates, and each may still read to the end in vain. */
TEST(rare_candidates_take_linear_time) {
    Random random = {21, NULL, 0};
    for (long round = 0; round < scaled(100); round++) {
        char source[SOURCE_CAPACITY + LONGEST_WORD] = "key";
        make_pattern(&random, source + (round % 4 ? strlen(source) : 0));
        char *period = repeated(round % 2 ? "key ab=" : "keyb", round % 3 ? "-" : "b ", 700, "");
        uint64_t few = steps_to_count(source, period, 20);
        uint64_t many = steps_to_count(source, period, 400);
        if (many > 60 * few + 8000000) {
            fail_msg("%s: %lu steps, then %lu", source, (unsigned long)few, (unsigned long)many);
        }
        free(period);
    }
}

TEST(a_run_gives_nothing_back_to_one_that_takes_over) {
    const char *sources[] = {"^([a-z]+): *(.*)$", "^([a-z]+ ?)+;", "^([0-9]+)([0-9a-f]*)x"};
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine engine = engine_for(sources[index]);
        assert_true(engine.matcher->strategy.is_one_pass);
        engine_free(engine);
    }
}

TEST(a_separator_leaves_a_run_no_choice_of_end) {
    const char *sources[] = {"<([^ ]*)>: x", "( <[^ ]+>)? x", "=[^ ]+>$"};
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine engine = engine_for(sources[index]);
        const GreedyProgram *program = &engine.pattern->greedy;
        assert_int_equal(program->ambiguities, program->forks);
        engine_free(engine);
    }
}

TEST(a_loop_takes_its_unshared_characters_as_a_run) {
    const char *sources[] = {"^'(([^'=]|=.)*)'", "^'((=.|[^'])*)'"};
    char *line = repeated("'a='", "b", 200, "c'");
    posixre_text text = text_of(line);
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine engine = engine_for(sources[index]);
        posixre_span spans[3];
        matcher_tune(engine.matcher, &(Tuning){.eager = true});
        posixre_search(engine.matcher, &text, 0, 0, spans, 3); /* which also plans */
        uint64_t before = posixre_matcher_steps(engine.matcher);
        assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 3), POSIXRE_OK);
        assert_true(spans[1].end == 205 && spans[2].start == 204 && spans[2].end == 205);
        assert_true(posixre_matcher_steps(engine.matcher) - before < 3 * text.length / 2);
        engine_free(engine);
    }
    free(line);
}

TEST(such_a_loop_ends_early_to_make_a_longer_group) {
    Engine engine = engine_for("^((a|cc)*(ab)?)(b?)$");
    posixre_text text = text_of("ccaaab");
    posixre_span spans[5];
    matcher_tune(engine.matcher, &(Tuning){.eager = true});
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 5), POSIXRE_OK);
    assert_true(spans[1].end == 6 && spans[2].start == 3 && spans[3].start == 4);
    engine_free(engine);
}

static Outcome match_greedily(Engine engine, const char *line, Effort *effort,
                              posixre_span *spans) {
    posixre_text text = text_of(line);
    Reader reader;
    reader_begin(&reader, &engine.pattern->analysis, &text, 0, 0);
    matcher_lend(engine.matcher, &reader);
    return greedy_match(&engine.pattern->greedy, &reader, (posixre_span){0, POSIXRE_UNSET}, effort,
                        spans, engine.pattern->analysis.tree.group_count + 1);
}

/* The first way must be the last: with no more, the engine wastes nothing. */
static void check_first_way(const char *source, const char *line, size_t group,
                            posixre_span expected) {
    Engine engine = engine_for(source);
    Effort effort;
    posixre_span spans[4];
    assert_int_equal(match_greedily(engine, line, &effort, spans), OUTCOME_YES);
    assert_int_equal(effort.waste, 0);
    assert_memory_equal(&spans[group], &expected, sizeof expected);
    engine_free(engine);
}

TEST(the_character_after_an_item_tells_whether_a_list_goes_on) {
    check_first_way("(([a-z]+)_)+([a-z]+)=", "ac_cv_prog_cc=gcc", 2, (posixre_span){6, 10});
    check_first_way("/([^/ ]*/)*([^/ ]*) ", "/usr//lib/ is", 1, (posixre_span){6, 10});
    check_first_way("([0-9]{1,3}\\.)+([0-9]{1,3}):", "192.0.2.17:22", 2, (posixre_span){8, 10});
}

TEST(a_loop_of_very_many_iterations_keeps_no_way) {
    char *line = repeated("", "ab,", 5000, "c;d");
    check_first_way("(([a-c]+),)*([a-c]+);", line, 2, (posixre_span){14997, 14999});
    free(line);
}

TEST(an_iteration_that_can_take_all_the_others_is_the_only_one) {
    check_first_way("^(.*: )*(.*)$", "a: b: c: d", 1, (posixre_span){0, 9});
}

TEST(the_first_match_of_a_row_of_runs_is_the_best) {
    check_first_way("case +(.*) +in", "case a b  in c in d", 1, (posixre_span){5, 14});
    check_first_way("a; *([^/;]+)(/b)?;", "a;   bot/b; c", 1, (posixre_span){5, 8});
}

TEST(a_run_after_a_wider_one_keeps_only_its_minimum) {
    check_first_way("(.*)( +)in", "a b   in c", 2, (posixre_span){5, 6});
    check_first_way("(.*)( *)=", "a b   = c", 2, (posixre_span){6, 6});
    check_first_way("(b|a.*)( +)in", "b   in c", 2, (posixre_span){1, 4});
}

TEST(a_loop_ends_where_its_second_character_cannot_follow) {
    check_first_way("([a-z]+)( [a-z]+)*", "for user 12", 2, (posixre_span){3, 8});
    check_first_way("([0-9]+)(\\.[0-9]+)*", "1.22.", 2, (posixre_span){1, 4});
}

/* The steps of searching each of many such lines with its groups. */
static uint64_t steps_for_lines(const char *source, const char *line, unsigned disabled) {
    Engine engine = engine_for(source);
    matcher_tune(engine.matcher, &(Tuning){.disabled = disabled});
    posixre_text text = text_of(line);
    posixre_span spans[4];
    for (int count = 0; count < (text.length > 1000 ? 1 : 2000); count++) {
        posixre_search(engine.matcher, &text, 0, 0, spans, COUNT_OF(spans));
    }
    uint64_t steps = posixre_matcher_steps(engine.matcher);
    engine_free(engine);
    return steps;
}

TEST(the_greedy_engine_does_not_persist_where_the_dfa_is_quick) {
    char *run = repeated("", "b", 20000, "=");
    const char *cases[][2] = {
        {"^(=.|[a-c])+[a-c]x", run},
        {"(b|A)+[ab]?$", "bbbbbbbbbbbbbbbbbbbbabc"},
        {"([a-z]+)$", "xxxxxxxxxxxxxxxxxxxx!"},
        {"^(([a-z][a-z_]{0,99})?[a-z]\\.)*([a-z][a-z_]{0,99})?[a-z]$", "abcdef.ghijkl:m"}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_true(steps_for_lines(cases[index][0], cases[index][1], 0) <
                    2 * steps_for_lines(cases[index][0], cases[index][1], SHORTCUT_GREEDY) + 2000);
    }
    free(run);
}

TEST(a_loop_in_doubt_that_goes_round_for_each_character_is_left_to_others) {
    Engine engine = engine_for("([^,]|=,)*a");
    char *line = repeated("a", "x", 200, "a");
    Effort effort;
    posixre_span spans[2];
    assert_int_equal(match_greedily(engine, line, &effort, spans), OUTCOME_UNSURE);
    assert_true(effort.reached < 100);
    free(line);
    engine_free(engine);
}

TEST(a_short_line_gets_a_prefilter_though_its_prefix_holds_all) {
    Engine engine = engine_with("([^ ]+ )+=", (posixre_options){.locale = open_locale("unicode")});
    posixre_text line = text_of(
        "{\"a\": \"some words in a short line\", \"and\": \"a few more of them, with no sign\"}");
    for (int count = 0; count < 100; count++) {
        assert_int_equal(posixre_search(engine.matcher, &line, 0, 0, NULL, 0), POSIXRE_NOMATCH);
    }
    assert_non_null(engine.matcher->prefilters[POSIXRE_UTF8]);
    engine_free(engine);
}

TEST(later_texts_bound_a_gap_that_none_follows) {
    Engine engine = engine_for("^(.*[^0-9])([0-9]+)\\.([0-9]+)(.*)$");
    char *line = repeated("v 1.2", " 3", 300, "");
    posixre_text text = text_of(line);
    posixre_span spans[5];
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 5), POSIXRE_OK);
    assert_true(spans[2].start == 2 && spans[3].end == 5);
    assert_true(posixre_matcher_steps(engine.matcher) < 2 * text.length);
    free(line);
    engine_free(engine);
}

TEST(many_gaps_read_a_line_only_a_few_times) {
    Engine engine = engine_for("^(.*) (.*) from (.*) port (.*) (.*)$");
    char *line = repeated("a b from c port d", " e", 300, "");
    posixre_text text = text_of(line);
    posixre_span spans[6];
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 6), POSIXRE_OK);
    assert_true(spans[2].start == 2 && spans[3].end == 10 && spans[5].start == text.length - 1);
    assert_true(posixre_matcher_steps(engine.matcher) < 2 * text.length);
    free(line);
    engine_free(engine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gaps_end_where_dissection_ends_them),
        cmocka_unit_test(rare_candidates_take_linear_time),
        cmocka_unit_test(a_run_gives_nothing_back_to_one_that_takes_over),
        cmocka_unit_test(a_separator_leaves_a_run_no_choice_of_end),
        cmocka_unit_test(a_loop_takes_its_unshared_characters_as_a_run),
        cmocka_unit_test(such_a_loop_ends_early_to_make_a_longer_group),
        cmocka_unit_test(the_character_after_an_item_tells_whether_a_list_goes_on),
        cmocka_unit_test(a_loop_of_very_many_iterations_keeps_no_way),
        cmocka_unit_test(an_iteration_that_can_take_all_the_others_is_the_only_one),
        cmocka_unit_test(the_first_match_of_a_row_of_runs_is_the_best),
        cmocka_unit_test(a_run_after_a_wider_one_keeps_only_its_minimum),
        cmocka_unit_test(a_loop_ends_where_its_second_character_cannot_follow),
        cmocka_unit_test(the_greedy_engine_does_not_persist_where_the_dfa_is_quick),
        cmocka_unit_test(a_loop_in_doubt_that_goes_round_for_each_character_is_left_to_others),
        cmocka_unit_test(a_short_line_gets_a_prefilter_though_its_prefix_holds_all),
        cmocka_unit_test(later_texts_bound_a_gap_that_none_follows),
        cmocka_unit_test(many_gaps_read_a_line_only_a_few_times),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

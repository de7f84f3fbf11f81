/* The vector loops at every alignment and length around their widths, with the subject against a
 * page that cannot be read, first at its end and then at its start. */
#define _GNU_SOURCE
#include "generate.h"
#include "guarded_page.h"
#include "strategy/matcher.h"
#include "support.h"

enum {
    LONGEST = 140,
    LONGEST_FOR_AVX512 = 200,
    NEEDLE = 4
};

/* Each finds `needle` and nothing else, among the other characters of the subject. */
static const struct {
    const char *source;
    uint32_t needle[NEEDLE], filler;
} cases[] = {
    {"wxyz", {'w', 'x', 'y', 'z'}, 'w'},
    {"[wW]x[yY]z", {'W', 'x', 'y', 'z'}, 'z'},
    {"wxyz|abcd|1234|zzzy", {'1', '2', '3', '4'}, '1'},
    {"[a-z]+@[0-9]+", {'a', 'b', '@', '7'}, '@'},
    {"[0-9]{2}-[0-9]", {'1', '2', '-', '3'}, '-'},
    {"[a-z]+", {'w', 'x', 'y', 'z'}, 0xE1},
    {"[[:alpha:]]{4,9}", {'w', 0xE9, 'y', 'z'}, 0xA9},
    {"[^-]+", {'w', 0xE9, 0xFF, 'z'}, '-'},
    {"<[^>]*>", {'<', 0xE9, 'y', '>'}, '>'},
    {"(w|[a-z]x)[a-z]*", {'w', 'x', 'y', 'z'}, ' '},
};

static void check_placement(Engine engine, size_t which, posixre_encoding encoding, size_t length,
                            size_t at, char *start, char *end) {
    uint32_t units[LONGEST_FOR_AVX512];
    posixre_span expected = {POSIXRE_UNSET, POSIXRE_UNSET};
    size_t count = 0;
    for (size_t index = 0; index < length; index++) {
        bool in_needle = at + NEEDLE <= length && index >= at && index < at + NEEDLE;
        expected.start = in_needle && index == at ? count : expected.start;
        count += write_character(in_needle ? cases[which].needle[index - at] : cases[which].filler,
                                 encoding, units, count);
        expected.end = in_needle ? count : expected.end;
    }
    size_t size = count * unit_size(encoding);
    char *places[] = {start, end - size};
    for (size_t place = 0; place < COUNT_OF(places); place++) {
        posixre_text text = {memcpy(places[place], units, size), count, encoding};
        posixre_span found = {POSIXRE_UNSET, POSIXRE_UNSET};
        posixre_status status = posixre_search(engine.matcher, &text, 0, 0, &found, 1);
        assert_int_equal(status, at + NEEDLE <= length ? POSIXRE_OK : POSIXRE_NOMATCH);
        assert_true(status || (found.start == expected.start && found.end == expected.end));
        assert_int_equal(count_in(engine, text), !status);
    }
}

TEST(every_length_and_position) {
    char *page = guarded_page_new();
    if (!page) {
        fail_msg("no guarded page");
        return;
    }
    const unsigned switches[] = {0,
                                 SHORTCUT_WIDEST_VECTORS,
                                 SHORTCUT_WIDE_VECTORS,
                                 SHORTCUT_VECTORS,
                                 SHORTCUT_RUNS,
                                 SHORTCUT_RUNS | SHORTCUT_GREEDY | SHORTCUT_PREFILTER};
    posixre_locale *locale = open_locale("unicode");
    size_t stride = scaled(100) >= 100 ? 1 : 5;
    for (size_t which = 0; which < COUNT_OF(cases) * COUNT_OF(switches); which++) {
        Engine engine =
            engine_with(cases[which % COUNT_OF(cases)].source, (posixre_options){.locale = locale});
        matcher_tune(engine.matcher, &(Tuning){switches[which / COUNT_OF(cases)], .eager = true});
        for (posixre_encoding encoding = POSIXRE_UTF8; encoding <= POSIXRE_UCS4; encoding++) {
            size_t longest = which < COUNT_OF(cases) ? LONGEST_FOR_AVX512 : LONGEST;
            for (size_t length = 0; length <= longest; length++) {
                for (size_t at = length % stride; at <= length; at += stride) {
                    check_placement(engine, which % COUNT_OF(cases), encoding, length, at, page,
                                    page + page_size());
                }
            }
        }
        engine_free(engine);
    }
    posixre_locale_free(locale);
    guarded_page_free(page);
}

/* Long scans pause every 65,536 units, and liveness works in stretches of that length. */
TEST(matches_across_the_pauses_of_a_long_scan) {
    const char *sources[] = {"(w)xyz", "(w|v)x[a-z]+", "([a-z]+)[x]yz", "(w*)w*x(y|yy)z"};
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine engine = engine_for(sources[index]);
        for (size_t at = 65536 - 8; at < 65536 + 8; at++) {
            char *subject = repeated("", "-", at, "wxyz----");
            posixre_text text = text_of(subject);
            posixre_span spans[2];
            assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 2), POSIXRE_OK);
            assert_true(spans[0].start == at && spans[0].end == at + 4 && spans[1].end == at + 1);
            free(subject);
        }
        engine_free(engine);
    }
}

/* A vector scan of a set pauses after a million units, which here is inside a character. */
TEST(runs_across_the_pauses_of_a_set_scan) {
    posixre_locale *locale = open_locale("unicode");
    char *subject = repeated("<", "\xe2\x82\xac", 800000, ">");
    posixre_text text = text_of(subject);
    for (unsigned disabled = 0; disabled <= SHORTCUT_GREEDY; disabled += SHORTCUT_GREEDY) {
        Engine engine = engine_with("^<([^>]*)>", (posixre_options){.locale = locale});
        matcher_tune(engine.matcher, &(Tuning){.disabled = disabled});
        posixre_span spans[2];
        assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 2), POSIXRE_OK);
        assert_int_equal(spans[1].end, text.length - 1);
        engine_free(engine);
    }
    free(subject);
    posixre_locale_free(locale);
}

TEST(groups_across_many_stretches_of_wide_characters) {
    posixre_locale *locale = open_locale("unicode");
    Engine engine = engine_with("(.*)=((\xe2\x82\xac|\xe2\x82\xac.)*)(.*)",
                                (posixre_options){.locale = locale});
    char *head = repeated("", "\xe2\x82\xac=", 50000, "");
    char *subject = repeated(head, "\xe2\x82\xac", 100001, "x!");
    posixre_text text = text_of(subject);
    posixre_span spans[5];
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 5), POSIXRE_OK);
    const posixre_span expected[] = {
        {0, 500005}, {0, 199999}, {200000, 500004}, {500000, 500004}, {500004, 500005}};
    assert_memory_equal(spans, expected, sizeof expected);
    free(head);
    free(subject);
    engine_free(engine);
    posixre_locale_free(locale);
}

static void check_runs(Engine quick, Engine plain, posixre_text text) {
    Engine engines[] = {quick, plain};
    posixre_iterator *iterators[2];
    for (size_t index = 0; index < 2; index++) {
        posixre_iterator_new(engines[index].pattern, &text, 0, 0, POSIXRE_ALL, &iterators[index]);
    }
    for (posixre_status status = POSIXRE_OK; !status;) {
        posixre_span found[2];
        posixre_span expected[2];
        status = posixre_next_match(iterators[1], plain.matcher, expected, 2);
        assert_int_equal(posixre_next_match(iterators[0], quick.matcher, found, 2), status);
        assert_true(status || memcmp(found, expected, sizeof found) == 0);
    }
    posixre_iterator_free(iterators[0]);
    posixre_iterator_free(iterators[1]);
}

TEST(runs_with_a_head_are_the_matches_of_the_dfa) {
    const char *sources[] = {"[a-z_][a-z0-9_]*",           "([a-z][a-z0-9]+)",
                             "[[:alpha:]][[:alnum:]]{3,}", "[^ 0-9][^ ]*",
                             "[a-z][a-z\xc3\xa9]{2,}",     "\\b[[:alpha:]_]\\w*\\b"};
    const uint32_t characters[] = {'a', 'b', 'z', '_', '7', 0xE9, 0xA9, 0x3B1, ' ', '-'};
    posixre_locale *locale = open_locale("unicode");
    Random random = {8, NULL, 0};
    for (size_t which = 0; which < COUNT_OF(sources); which++) {
        posixre_options options = {.dialect = POSIXRE_DIALECT_GNU, .locale = locale};
        Engine quick = engine_with(sources[which], options);
        Engine plain = engine_with(sources[which], options);
        assert_true(quick.matcher->strategy.runs);
        matcher_tune(plain.matcher, &(Tuning){.disabled = SHORTCUT_RUNS | SHORTCUT_GREEDY |
                                                          SHORTCUT_GLANCE_AHEAD});
        for (long round = 0; round < scaled(2000); round++) {
            posixre_encoding encoding = (posixre_encoding)(POSIXRE_UTF8 + round % 4);
            uint32_t units[4 * LONGEST];
            size_t count = 0;
            while (count < 3 * LONGEST && random_below(&random, 60) > 0) {
                uint32_t code = characters[random_below(&random, COUNT_OF(characters))];
                code = encoding == POSIXRE_LATIN1 ? code % 256 : code;
                int copies = random_below(&random, 20) > 0 ? 1 : random_below(&random, LONGEST / 2);
                for (; copies > 0; copies--) {
                    count += write_character(code, encoding, units, count);
                }
            }
            check_runs(quick, plain, (posixre_text){units, count, encoding});
        }
        engine_free(quick);
        engine_free(plain);
    }
    posixre_locale_free(locale);
}

TEST(a_screen_that_gives_up_leaves_no_line_start_behind) {
    Engine engine = engine_with("(a)b|^(a)", (posixre_options){0});
    matcher_tune(engine.matcher, &(Tuning){SHORTCUT_GLANCE_AT_LINE, .eager = true});
    posixre_text text = text_of("-a-a-a-a-a-a-ab");
    posixre_span spans[3];
    for (int call = 0; call < 2; call++) { /* the first only plans a prefilter */
        assert_int_equal(posixre_search(engine.matcher, &text, 0, POSIXRE_BOL_AT_START, spans, 3),
                         POSIXRE_OK);
        assert_int_equal(spans[0].start, text.length - 2);
    }
    engine_free(engine);
}

static bool has_candidate(Engine engine, const posixre_text *text) {
    Reader reader;
    reader_begin(&reader, &engine.pattern->analysis, text, 0, 0);
    matcher_lend(engine.matcher, &reader);
    const Prefilter *prefilter = engine.matcher->prefilters[reader.text.encoding];
    assert_non_null(prefilter);
    return prefilter_next(prefilter, &reader, &(Block){0, 0, 0}, 0, text->length) != POSIXRE_UNSET;
}

static void search_in_vain(Engine engine, const posixre_text *text, int times) {
    for (; times > 0; times--) {
        assert_int_equal(posixre_search(engine.matcher, text, 0, 0, NULL, 0), POSIXRE_NOMATCH);
    }
}

TEST(a_prefilter_that_stops_on_most_lines_is_planned_again) {
    Engine engine = engine_with("Linux Mint", (posixre_options){0});
    posixre_text early = text_of("Mozilla/5.0 (Macintosh; Intel Mac OS X) Mobile Safari/604.1");
    posixre_text late = text_of("Mozilla/5.0 (Linux; Android 14) Mobile Safari/537.36 Edg/120");
    search_in_vain(engine, &early, 200);
    assert_true(has_candidate(engine, &late));
    search_in_vain(engine, &late, 200);
    assert_false(has_candidate(engine, &late));
    engine_free(engine);
}

/* The lines with false alarms lack the rule's end, which all the others have. */
TEST(a_prefilter_comes_back_if_the_next_plan_stops_more_often) {
    Engine engine = engine_with("Linux Mint [0-9]+ Mobile Safari", (posixre_options){0});
    posixre_text usual = text_of("Mozilla/5.0 (Macintosh; Intel Mac OS X) 17 Mobile Safari/604.1");
    posixre_text alarming = text_of("Mozilla/5.0 (X11; Linux Mint 21; x86_64) Gecko/20100101 Fire");
    search_in_vain(engine, &usual, 200);
    assert_false(has_candidate(engine, &usual));
    bool was_worse = false;
    for (int round = 0; round < 2000; round++) {
        search_in_vain(engine, &alarming, 1);
        search_in_vain(engine, &usual, 3);
        was_worse |= has_candidate(engine, &usual);
    }
    assert_true(was_worse);
    assert_false(has_candidate(engine, &usual));
    engine_free(engine);
}

TEST(a_line_that_is_shorter_than_any_match_is_not_read) {
    Engine engine = engine_with("[a-z ]+token=[0-9a-f]{64}", (posixre_options){0});
    search_in_vain(engine, &(posixre_text){"the token=0123456789", 20, POSIXRE_BYTES}, 200);
    assert_int_equal(posixre_matcher_steps(engine.matcher), 0);
    engine_free(engine);
}

TEST(a_run_keeps_no_way_back_for_a_narrower_one_after_it) {
    Engine engine = engine_with("#([^;]+) *;?", (posixre_options){0});
    assert_int_equal(engine.pattern->greedy.ambiguities, 0);
    posixre_text text = text_of("#a b  ;");
    posixre_span spans[2];
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 2), POSIXRE_OK);
    assert_true(spans[0].end == 7 && spans[1].end == 6);
    engine_free(engine);
}

TEST(a_prefilter_that_was_planned_from_a_few_letters_is_planned_again) {
    Engine engine = engine_with("Linux Mint", (posixre_options){0});
    const char *subjects[] = {"Safari/604.1", "Mozilla/5.0 (Linux; Android 14) Mobile Safari/537"};
    const Prefilter *plans[2];
    for (size_t index = 0; index < 2; index++) {
        posixre_text text = {subjects[index], strlen(subjects[index]), POSIXRE_UTF8};
        for (int call = 0; call < 200; call++) {
            assert_int_equal(posixre_search(engine.matcher, &text, 1, 0, NULL, 0), POSIXRE_NOMATCH);
        }
        plans[index] = engine.matcher->prefilters[POSIXRE_UTF8];
        assert_non_null(plans[index]);
    }
    assert_ptr_not_equal(plans[0], plans[1]);
    engine_free(engine);
}

TEST(a_prefilter_does_not_stop_at_a_word_that_is_common_in_a_long_text) {
    Engine engine = engine_with("Linux Mint", (posixre_options){0});
    char *others = repeated("(Linux; Android 14) ", "Mozilla/5.0 (Macintosh; Mobile) ", 20, "\n");
    char *subject = repeated("", others, 200, "");
    posixre_text text = text_of(subject);
    search_in_vain(engine, &text, 1);
    assert_false(has_candidate(engine, &text));
    engine_free(engine);
    free(subject);
    free(others);
}

TEST(a_prefilter_finds_text_that_follows_a_long_counted_gap) {
    char *subject = repeated("", "one line in 20 here\n", 50000, "zz");
    posixre_text text = text_of(subject);
    Engine engine =
        engine_with("[0-9].{20,400}zz", (posixre_options){.dialect = POSIXRE_DIALECT_GNU});
    assert_int_equal(count_in(engine, text), 1);
    assert_in_range(meter_effort(&engine.matcher->meter), 1, text.length / 4);
    engine_free(engine);
    free(subject);
}

TEST(a_prefilter_keeps_its_credit_where_the_dfa_would_not_settle) {
    char *stretch =
        repeated("", "one line here, and a begin on each, as a log may have one\n", 200, "end");
    char *subject = repeated("", stretch, 50, "");
    Engine engine = engine_with("begin.{0,300}(end|[^a-z]{3})",
                                (posixre_options){.dialect = POSIXRE_DIALECT_GNU});
    assert_int_equal(count_in(engine, text_of(subject)), 50);
    assert_in_range(dfa_bytes(&engine.matcher->dfa), 0, 10000);
    engine_free(engine);
    free(subject);
    free(stretch);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_length_and_position),
        cmocka_unit_test(matches_across_the_pauses_of_a_long_scan),
        cmocka_unit_test(runs_across_the_pauses_of_a_set_scan),
        cmocka_unit_test(runs_with_a_head_are_the_matches_of_the_dfa),
        cmocka_unit_test(groups_across_many_stretches_of_wide_characters),
        cmocka_unit_test(a_screen_that_gives_up_leaves_no_line_start_behind),
        cmocka_unit_test(a_prefilter_that_stops_on_most_lines_is_planned_again),
        cmocka_unit_test(a_prefilter_comes_back_if_the_next_plan_stops_more_often),
        cmocka_unit_test(a_line_that_is_shorter_than_any_match_is_not_read),
        cmocka_unit_test(a_run_keeps_no_way_back_for_a_narrower_one_after_it),
        cmocka_unit_test(a_prefilter_that_was_planned_from_a_few_letters_is_planned_again),
        cmocka_unit_test(a_prefilter_does_not_stop_at_a_word_that_is_common_in_a_long_text),
        cmocka_unit_test(a_prefilter_finds_text_that_follows_a_long_counted_gap),
        cmocka_unit_test(a_prefilter_keeps_its_credit_where_the_dfa_would_not_settle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

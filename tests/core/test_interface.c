/* The parts of the C interface that the vectors do not reach. */
#define _GNU_SOURCE
#include <locale.h>

#include "posixre/regex.h"

#include "posixre/glibc/regex.h"
#include "strategy/pattern.h"
#include "support.h"

static void assert_contents(const posixre_buffer *buffer, const char *expected) {
    posixre_text text = posixre_buffer_text(buffer);
    assert_int_equal(text.length, strlen(expected));
    assert_memory_equal(text.data, expected, text.length);
}

TEST(invalid_arguments_are_refused) {
    Engine engine = engine_for("a");
    Engine other = engine_for("(a)");
    posixre_text text = text_of("a");
    posixre_text bad_texts[] = {{NULL, 1, POSIXRE_BYTES}, {"a", 1, (posixre_encoding)9}};
    posixre_options bad_options[] = {
        {.flags = 1 << 20}, {.dialect = 99}, {.reserved = {NULL, &text}}};
    posixre_pattern *pattern = engine.pattern;
    size_t count = 0;
    for (size_t index = 0; index < COUNT_OF(bad_texts); index++) {
        assert_int_equal(posixre_compile(&bad_texts[index], NULL, &pattern, NULL), POSIXRE_EINVAL);
        assert_int_equal(posixre_count(engine.matcher, &bad_texts[index], 0, 0, &count),
                         POSIXRE_EINVAL);
        assert_int_equal(posixre_search(engine.matcher, &bad_texts[index], 0, 0, NULL, 0),
                         POSIXRE_EINVAL);
    }
    for (size_t index = 0; index < COUNT_OF(bad_options); index++) {
        assert_int_equal(posixre_compile(&text, &bad_options[index], &pattern, NULL),
                         POSIXRE_EINVAL);
    }
    assert_null(pattern);
    assert_int_equal(posixre_search(engine.matcher, &text, 0, POSIXRE_KEEP_EMPTY, NULL, 0),
                     POSIXRE_EINVAL);

    posixre_iterator *iterator = NULL;
    posixre_iterator_new(engine.pattern, &text, 0, 0, POSIXRE_ALL, &iterator);
    assert_int_equal(posixre_next_match(iterator, other.matcher, NULL, 0), POSIXRE_EINVAL);
    assert_int_equal(posixre_next_match(iterator, engine.matcher, NULL, 0), POSIXRE_OK);
    engine_free(engine);
    engine_free(other);
    posixre_iterator_free(iterator);
}

TEST(spans_past_the_groups_are_unset_and_a_start_past_the_end_finds_nothing) {
    Engine engine = engine_for("(a*)");
    posixre_span spans[3];
    posixre_text empty = {NULL, 0, POSIXRE_UCS4};
    assert_int_equal(posixre_search(engine.matcher, &empty, 0, 0, spans, 3), POSIXRE_OK);
    assert_true(spans[1].end == 0 && spans[2].start == POSIXRE_UNSET);
    assert_int_equal(posixre_search(engine.matcher, &empty, 1, 0, spans, 3), POSIXRE_NOMATCH);
    engine_free(engine);
}

TEST(a_unit_beyond_unicode_is_a_character_in_no_class) {
    Engine engine = engine_for("[^a]b");
    uint32_t units[80] = {[70] = 0xFFFF0061, 'b', 0x80000061, 'b', 'a', 'b'};
    matcher_tune(engine.matcher, &(Tuning){.eager = true});
    assert_int_equal(count_in(engine, (posixre_text){units, COUNT_OF(units), POSIXRE_UCS4}), 2);
    engine_free(engine);
}

TEST(an_iterator_may_change_matchers) {
    /* Each matcher plans by a different sample, and so scans for a different part of the pattern.
     */
    char *samples[] = {repeated("", "x", 9000, ""), repeated("", "y", 9000, "")};
    char *subject = repeated("", "x--y x-y ", 100, "");
    Engine engine = engine_for("x-+y");
    posixre_matcher *matchers[2] = {engine.matcher};
    posixre_matcher_new(engine.pattern, &matchers[1]);
    for (size_t index = 0; index < 2; index++) {
        assert_int_equal(count_in((Engine){NULL, matchers[index]}, text_of(samples[index])), 0);
        free(samples[index]);
    }
    posixre_text text = text_of(subject);
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(engine.pattern, &text, 0, 0, POSIXRE_ALL, &iterator);
    size_t count = 0;
    for (posixre_span match; !posixre_next_match(iterator, matchers[count % 2], &match, 1);
         count++) {
        assert_int_equal(match.start, count / 2 * 9 + count % 2 * 5);
    }
    assert_int_equal(count, 200);
    posixre_iterator_free(iterator);
    posixre_matcher_free(matchers[1]);
    engine_free(engine);
    free(subject);
}

TEST(a_buffer_widens_and_refuses_to_mix_bytes_with_code_points) {
    posixre_buffer *buffer = NULL;
    posixre_buffer_new(NULL, &buffer);
    posixre_text parts[] = {{"a\xe9", 2, POSIXRE_LATIN1},
                            {u"\x20ac", 1, POSIXRE_UCS2},
                            {"b", 1, POSIXRE_LATIN1},
                            {U"\x1f600", 1, POSIXRE_UCS4},
                            {u"\xd800", 1, POSIXRE_UCS2}};
    for (size_t index = 0; index < COUNT_OF(parts); index++) {
        assert_int_equal(posixre_buffer_append(buffer, &parts[index]), POSIXRE_OK);
    }
    const uint32_t expected[] = {'a', 0xE9, 0x20AC, 'b', 0x1F600, 0xD800};
    assert_int_equal(posixre_buffer_text(buffer).length, COUNT_OF(expected));
    assert_memory_equal(posixre_buffer_text(buffer).data, expected, sizeof expected);

    posixre_text bytes = text_of("a.{");
    assert_int_equal(posixre_buffer_append(buffer, &bytes), POSIXRE_EINVAL);
    posixre_buffer_clear(buffer);
    assert_int_equal(posixre_escape(&bytes, POSIXRE_BRE, buffer), POSIXRE_OK);
    assert_contents(buffer, "a\\.{");
    posixre_buffer_free(buffer);
}

static posixre_status write_count_of_group(void *context, const posixre_span *spans,
                                           posixre_buffer *output) {
    size_t count =
        count_in(*(Engine *)context, (posixre_text){"ab ab ab", spans[1].end, POSIXRE_BYTES});
    return count > 2
               ? POSIXRE_ESTOPPED
               : posixre_buffer_append(output, &(posixre_text){&"012"[count], 1, POSIXRE_BYTES});
}

TEST(a_replacer_may_use_the_matcher_and_may_stop) {
    Engine engine = engine_for("a(b)");
    posixre_text text = text_of("ab ab ab");
    posixre_buffer *buffer = NULL;
    posixre_buffer_new(NULL, &buffer);
    size_t count = 0;
    assert_int_equal(posixre_gsub_with(engine.matcher, &text, 0, 2, write_count_of_group, &engine,
                                       buffer, &count),
                     POSIXRE_OK);
    assert_int_equal(count, 2);
    assert_contents(buffer, "1 2 ab");
    assert_int_equal(posixre_gsub_with(engine.matcher, &text, 0, POSIXRE_ALL, write_count_of_group,
                                       &engine, buffer, NULL),
                     POSIXRE_ESTOPPED);
    posixre_buffer_free(buffer);
    engine_free(engine);
}

static int stop_in_the_end(void *context) {
    return --*(int *)context == 0;
}

/* Whichever poll stops a walk, in whichever engine, the step can be made again. */
TEST(a_stopped_step_can_be_taken_again) {
    const char *sources[] = {"(a+)(b)",  "a+",      "(a|aa)+(b)", "(.*)(.*)b",
                             "(a)\\1*b", "(a*c|a)", "b",          "(a+)b$"};
    char *subject = repeated("", "a", 150000, "b");
    posixre_text text = text_of(subject);
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        size_t expected = 0;
        int polls_left = 0;
        for (int stop = 0; stop < 12 && polls_left <= 0; stop++) {
            Engine engine = engine_for(sources[index]);
            polls_left = stop;
            posixre_matcher_set_poll(engine.matcher, stop_in_the_end, &polls_left);
            posixre_iterator *iterator = NULL;
            posixre_iterator_new(engine.pattern, &text, 0, 0, POSIXRE_ALL, &iterator);
            size_t sum = 0;
            int stops = 0;
            posixre_span spans[2];
            for (posixre_status status;
                 (status = posixre_next_match(iterator, engine.matcher, spans, 2)) !=
                 POSIXRE_NOMATCH;) {
                stops += status == POSIXRE_ESTOPPED;
                sum += status ? 0 : spans[0].start + 3 * spans[0].end + 5 * spans[1].end;
            }
            expected = stop == 0 ? sum : expected;
            assert_int_equal(sum, expected);
            assert_true(stop != 1 || stops == 1);
            posixre_iterator_free(iterator);
            engine_free(engine);
        }
    }
    free(subject);
}

/* The search takes a few steps, and what follows it is the long part. */
TEST(changing_case_and_passing_over_a_line_are_polled) {
    static const struct {
        const char *source, *template;
        size_t length;
    } cases[] = {{"^a*", "\\U&", 30000}, {"^a", "", 3000000}};
    char *subject = repeated("", "a", 3000000, "");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        posixre_text text = text_of(subject), source = text_of(cases[index].template);
        text.length = cases[index].length;
        Engine engine = engine_with(cases[index].source,
                                    (posixre_options){.flags = POSIXRE_LINES | POSIXRE_CRLF});
        posixre_template *replacement = NULL;
        posixre_buffer *buffer = NULL;
        posixre_template_compile(engine.pattern, &source, POSIXRE_TEMPLATE_SED, &replacement, NULL);
        posixre_buffer_new(NULL, &buffer);
        int polls_left = 2;
        posixre_matcher_set_poll(engine.matcher, stop_in_the_end, &polls_left);
        assert_int_equal(posixre_gsub(engine.matcher, &text, 0, 1, replacement, buffer, NULL),
                         POSIXRE_ESTOPPED);
        assert_int_equal(posixre_gsub(engine.matcher, &text, 0, 1, replacement, buffer, NULL),
                         POSIXRE_OK);
        posixre_buffer_free(buffer);
        posixre_template_free(replacement);
        engine_free(engine);
    }
    free(subject);
}

TEST(a_scan_that_stops_only_inside_characters_is_polled) {
    posixre_locale *locale = open_locale("unicode");
    Engine engine = engine_with("\xa9", (posixre_options){.locale = locale});
    matcher_tune(engine.matcher, &(Tuning){.eager = true});
    char *subject = repeated("", "\xc3\xa9", 200000, "");
    posixre_text text = text_of(subject);
    int polls_left = 3;
    posixre_matcher_set_poll(engine.matcher, stop_in_the_end, &polls_left);
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, NULL, 0), POSIXRE_ESTOPPED);
    engine_free(engine);
    posixre_locale_free(locale);
    free(subject);
}

TEST(regexec_with_startend_nosub_and_errors) {
    regex_t regex;
    regmatch_t matches[3] = {{1, 4}};
    assert_int_equal(regcomp(&regex, "(^)?a.$", REG_EXTENDED), 0);
    assert_int_equal(regex.re_nsub, 1);
    assert_int_equal(regexec(&regex, "aaa\0b", 3, matches, REG_STARTEND), 0);
    assert_true(matches[0].rm_so == 2 && matches[0].rm_eo == 4 && matches[1].rm_so == -1 &&
                matches[2].rm_eo == -1);
    assert_int_equal(regexec(&regex, "ab", 0, NULL, REG_NOTEOL), REG_NOMATCH);
    regfree(&regex);
    regfree(&regex);
    assert_int_equal(regexec(&regex, "ab", 0, NULL, 0), REG_INVARG);

    assert_int_equal(regcomp(&regex, "a", REG_NOSUB), 0);
    assert_int_equal(regexec(&regex, "a", 1, matches, 0), 0);
    assert_int_equal(matches[0].rm_so, 2);
    regfree(&regex);

    char message[8];
    assert_int_equal(regcomp(&regex, "\\(", 0), REG_EPAREN);
    assert_int_equal(regerror(REG_EPAREN, &regex, message, sizeof message),
                     regerror(REG_EPAREN, NULL, NULL, 0));
    assert_string_equal(message, "unbalan");
}

#if SYSTEM_LOCALES
TEST(regcomp_takes_the_locale_of_the_moment) {
    regex_t regex;
    regmatch_t match;
    assert_non_null(setlocale(LC_ALL, "cs_CZ.UTF-8"));
    assert_int_equal(regcomp(&regex, "[[.ch.]].", 0), 0);
    assert_non_null(setlocale(LC_ALL, "C"));
    assert_int_equal(regexec(&regex, "ch\xc4\x8d", 1, &match, 0), 0);
    assert_int_equal(match.rm_eo, 4);
    regfree(&regex);
    assert_int_equal(regcomp(&regex, "[[.ch.]].", 0), REG_ECOLLATE);

    char message[200];
    assert_non_null(setlocale(LC_ALL, "ja_JP.EUC-JP"));
    regerror(regcomp(&regex, "a", 0), &regex, message, sizeof message);
    assert_non_null(setlocale(LC_ALL, "C"));
    assert_non_null(strstr(message, "code set"));
    assert_null(strstr(message, "installed"));
}
#endif

/* Its steps would take seconds to count, so this reads the limit itself. */
TEST(only_the_header_for_glibc_has_no_step_limit) {
    typedef struct {
        Pool pool;
        posixre_pattern *pattern;
    } StateHead;
    regex_t own;
    struct re_pattern_buffer rebuilt;
    assert_int_equal(regcomp(&own, "\\(a\\)\\1", 0), 0);
    assert_int_equal(posixre_glibc_regcomp(&rebuilt, "\\(a\\)\\1", 0), 0);
    assert_true(((StateHead *)own.re_state)->pattern->options.step_limit == 0);
    assert_true(((StateHead *)rebuilt.re_state)->pattern->options.step_limit == UINT64_MAX);
    regfree(&own);
    posixre_glibc_regfree(&rebuilt);
}

TEST(a_missing_locale_is_named) {
    posixre_locale *locale = NULL;
    posixre_diagnostic error;
    assert_int_equal(posixre_locale_open("xx_XX", NULL, &locale, &error), POSIXRE_ELOCALE);
    assert_non_null(strstr(error.message, "\"xx_XX\""));
    assert_null(locale);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(invalid_arguments_are_refused),
        cmocka_unit_test(spans_past_the_groups_are_unset_and_a_start_past_the_end_finds_nothing),
        cmocka_unit_test(a_unit_beyond_unicode_is_a_character_in_no_class),
        cmocka_unit_test(an_iterator_may_change_matchers),
        cmocka_unit_test(a_buffer_widens_and_refuses_to_mix_bytes_with_code_points),
        cmocka_unit_test(a_replacer_may_use_the_matcher_and_may_stop),
        cmocka_unit_test(a_stopped_step_can_be_taken_again),
        cmocka_unit_test(a_scan_that_stops_only_inside_characters_is_polled),
        cmocka_unit_test(regexec_with_startend_nosub_and_errors),
#if SYSTEM_LOCALES
        cmocka_unit_test(regcomp_takes_the_locale_of_the_moment),
#endif
        cmocka_unit_test(changing_case_and_passing_over_a_line_are_polled),
        cmocka_unit_test(only_the_header_for_glibc_has_no_step_limit),
        cmocka_unit_test(a_missing_locale_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

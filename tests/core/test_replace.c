/* What the vectors cannot show of replacing: its arguments, a template's life, and its work. */
#include "support.h"

static posixre_template *template_for(Engine engine, posixre_text source,
                                      posixre_template_syntax syntax) {
    posixre_template *replacement = NULL;
    assert_int_equal(posixre_template_compile(engine.pattern, &source, syntax, &replacement, NULL),
                     POSIXRE_OK);
    return replacement;
}

/* Also empties the buffer. */
static void assert_holds(posixre_buffer *buffer, posixre_text expected) {
    assert_int_equal(posixre_buffer_text(buffer).length, expected.length);
    assert_true(memcmp(posixre_buffer_text(buffer).data, expected.data, expected.length) == 0);
    posixre_buffer_clear(buffer);
}

static posixre_status append_dash(void *calls, const posixre_span *spans, posixre_buffer *output) {
    (void)spans;
    ++*(int *)calls;
    return posixre_buffer_append(output, &(posixre_text){"-", 1, POSIXRE_BYTES});
}

TEST(a_template_outlives_its_pattern_and_locale) {
    posixre_locale *locale = open_locale(SYSTEM_LOCALES ? "cs_CZ.UTF-8" : "unicode");
    Engine engine = engine_with(".+", (posixre_options){.locale = locale});
    posixre_template *replacement = template_for(engine, text_of("\\U&"), POSIXRE_TEMPLATE_SED);
    engine_free(engine);
    posixre_locale_free(locale);

    posixre_buffer *buffer = NULL;
    posixre_buffer_new(NULL, &buffer);
    posixre_text subject = text_of("\xc5\xa1\xff"
                                   "a");
    assert_int_equal(
        posixre_template_expand(replacement, &subject, &(posixre_span){0, 99}, 1, buffer),
        POSIXRE_OK);
    assert_holds(buffer, text_of("\xc5\xa0\xff"
                                 "A"));
    posixre_buffer_free(buffer);
    posixre_template_free(replacement);
}

TEST(skipped_matches_reach_no_replacer_and_are_not_counted) {
    Engine engine = engine_for("a");
    posixre_template *replacement = template_for(engine, text_of(""), POSIXRE_TEMPLATE_SED);
    posixre_text subject = text_of("aaaa");
    posixre_buffer *buffer = NULL;
    posixre_buffer_new(NULL, &buffer);
    int calls = 0;
    size_t count = 0;
    assert_int_equal(posixre_replace(engine.matcher, &subject, 0, 1, 2, NULL, append_dash, &calls,
                                     buffer, &count),
                     POSIXRE_OK);
    assert_holds(buffer, text_of("a--a"));
    assert_true(calls == 2 && count == 2);

    assert_int_equal(posixre_replace(engine.matcher, &subject, POSIXRE_ONLY_IF_MATCHED, SIZE_MAX,
                                     POSIXRE_ALL, replacement, NULL, NULL, buffer, &count),
                     POSIXRE_OK);
    assert_holds(buffer, text_of(""));
    assert_int_equal(count, 0);

    assert_int_equal(
        posixre_replace(engine.matcher, &subject, 0, 0, 1, NULL, NULL, NULL, buffer, NULL),
        POSIXRE_EINVAL);
    assert_int_equal(posixre_replace(engine.matcher, &subject, 0, 0, 1, replacement, append_dash,
                                     &calls, buffer, NULL),
                     POSIXRE_EINVAL);
    posixre_buffer_free(buffer);
    posixre_template_free(replacement);
    engine_free(engine);
}

/* Each search of this pattern reads to the end of its line. */
static uint64_t steps_to_replace(const char *body, size_t count, size_t skip) {
    Engine engine = engine_with(".*[^A-Z]|[A-Z]", (posixre_options){.flags = POSIXRE_LINES});
    char *string = repeated("", body, count, "");
    posixre_text subject = text_of(string);
    posixre_buffer *buffer = NULL;
    posixre_buffer_new(NULL, &buffer);
    int calls = 0;
    assert_int_equal(posixre_replace(engine.matcher, &subject, 0, skip, 1, NULL, append_dash,
                                     &calls, buffer, NULL),
                     POSIXRE_OK);
    assert_int_equal(calls, strchr(body, '\n') ? count : 1);
    uint64_t steps = posixre_matcher_steps(engine.matcher);
    posixre_buffer_free(buffer);
    free(string);
    engine_free(engine);
    return steps;
}

TEST(skipping_on_each_line_is_linear) {
    assert_true(steps_to_replace("ABC\n", 40000, 1) < 6 * steps_to_replace("ABC\n", 10000, 1));
    assert_true(steps_to_replace("A", 40000, 39999) < 6 * steps_to_replace("A", 10000, 9999));
}

TEST(every_pair_of_bytes_comes_through_an_escaped_replacement) {
    Engine engine = engine_for("(a)");
    posixre_buffer *buffer = NULL;
    posixre_buffer_new(NULL, &buffer);
    for (unsigned code = 0; code < 3 << 16; code++) {
        posixre_template_syntax syntax = (posixre_template_syntax)(code >> 16);
        posixre_text text = {(uint8_t[]){(uint8_t)(code >> 8), (uint8_t)code}, 2, POSIXRE_BYTES};
        assert_int_equal(posixre_escape_replacement(&text, syntax, buffer), POSIXRE_OK);
        posixre_template *replacement = template_for(engine, posixre_buffer_text(buffer), syntax);
        posixre_buffer_clear(buffer);
        posixre_gsub(engine.matcher, &(posixre_text){"a", 1, POSIXRE_BYTES}, 0, 1, replacement,
                     buffer, NULL);
        assert_holds(buffer, text);
        posixre_template_free(replacement);
    }
    assert_int_equal(
        posixre_escape_replacement(&(posixre_text){0}, (posixre_template_syntax)3, buffer),
        POSIXRE_EINVAL);
    posixre_buffer_free(buffer);
    engine_free(engine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_template_outlives_its_pattern_and_locale),
        cmocka_unit_test(skipped_matches_reach_no_replacer_and_are_not_counted),
        cmocka_unit_test(skipping_on_each_line_is_linear),
        cmocka_unit_test(every_pair_of_bytes_comes_through_an_escaped_replacement)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

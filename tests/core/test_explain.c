/* posixre_explain. */
#include "counting_allocator.h"
#include "support.h"

static char text[1 << 16];

static const char *explained(const char *source, posixre_options options) {
    Engine engine = engine_with(source, options);
    posixre_buffer *buffer = NULL;
    posixre_buffer_new(NULL, &buffer);
    assert_int_equal(posixre_explain(engine.pattern, buffer), POSIXRE_OK);
    posixre_text result = posixre_buffer_text(buffer);
    assert_true(result.length < sizeof text);
    snprintf(text, sizeof text, "%.*s", (int)result.length, (const char *)result.data);
    posixre_buffer_free(buffer);
    engine_free(engine);
    return text;
}

static void assert_outline(const char *source, posixre_options options, const char *expected) {
    const char *outline = strchr(explained(source, options), '\n') + 1;
    *strstr(text, "Searched") = '\0';
    assert_string_equal(outline, expected);
}

TEST(the_tree_is_shown_as_it_was_written) {
    assert_outline("^(in|int|)+[^]a-c]{2,3}\\1\\b.?",
                   (posixre_options){.dialect = POSIXRE_DIALECT_GNU},
                   "    0  the start of the text\n"
                   "    1  1 or more times:\n"
                   "    1    group 1:\n"
                   "           either:\n"
                   "    2        the text \"in\"\n"
                   "           or:\n"
                   "    5        the text \"int\"\n"
                   "           or:\n"
                   "             the empty text\n"
                   "   11  2 to 3 times:\n"
                   "   11    any character but: \"]\" \"a\"-\"c\"\n"
                   "   23  the same text as group 1\n"
                   "   25  the start or end of a word\n"
                   "   27  optionally:\n"
                   "   27    any character\n");
}

TEST(a_list_shows_its_members) {
    assert_outline("[ \\t]$", (posixre_options){.flags = POSIXRE_NEWLINE},
                   "    0  one of: space backslash \"t\"\n"
                   "    5  the end of a line\n");
}

TEST(what_could_steer_a_terminal_is_escaped) {
    posixre_locale *locale = open_locale("unicode");
    assert_outline("K\x1b\t\xc2\x9b\xe2\x80\xae\xff\xc3\x89",
                   (posixre_options){POSIXRE_ICASE, .locale = locale},
                   "    0  the text \"k\\x1B\\t\\u{9B}\\u{202E}\\xFF\xc3\xa9\"\n");
    assert_outline("\xc3\xa9", (posixre_options){0}, "    0  the text \"\\xC3\\xA9\"\n");
    posixre_locale_free(locale);
}

TEST(a_huge_pattern_is_cut_short) {
    char *source = repeated("", "ab*|", 50000, "c");
    assert_non_null(
        strstr(explained(source, (posixre_options){0}), "more parts, which are not shown"));
    assert_true(strlen(text) < 10000);
    free(source);
}

TEST(the_strategy_is_named) {
    assert_non_null(strstr(explained("^a", (posixre_options){0}), "only at the start"));
    assert_non_null(strstr(explained("(a*)*b", (posixre_options){0}), "dissection"));
}

TEST(every_allocation_may_fail) {
    Accounts accounts = {0};
    posixre_allocator allocator = {resize_with_accounts, &accounts};
    Engine engine = engine_with("(a|[b-d])+\\d", (posixre_options){.allocator = &allocator});
    size_t held = accounts.bytes;
    long failures = 0;
    for (posixre_status status = POSIXRE_ENOMEM; status; failures++) {
        posixre_buffer *buffer = NULL;
        posixre_buffer_new(&allocator, &buffer);
        accounts.failing_request = accounts.requests + failures + 1;
        status = posixre_explain(engine.pattern, buffer);
        assert_int_equal(status, accounts.requests < accounts.failing_request ? POSIXRE_OK
                                                                              : POSIXRE_ENOMEM);
        accounts.failing_request = 0;
        posixre_buffer_free(buffer);
        assert_int_equal(accounts.bytes, held);
    }
    assert_true(failures > 5);
    engine_free(engine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tree_is_shown_as_it_was_written),
        cmocka_unit_test(a_list_shows_its_members),
        cmocka_unit_test(what_could_steer_a_terminal_is_escaped),
        cmocka_unit_test(a_huge_pattern_is_cut_short),
        cmocka_unit_test(the_strategy_is_named),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

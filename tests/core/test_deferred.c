/* A deferred pattern is searched on its tree while that is quick, and is then compiled under its
 * matchers and iterators. test_reference.c and test_gaps.c check its matches at random. */
#include "strategy/pattern.h"
#include "support.h"

static Engine deferred(const char *source) {
    return engine_with(source, (posixre_options){POSIXRE_DEFERRED, .dialect = POSIXRE_DIALECT_GNU});
}

TEST(only_a_search_that_the_interpreter_cannot_settle_compiles) {
    static const struct {
        const char *source, *subject;
        size_t group_end; /* 0 for no match */
        bool compiles;
    } cases[] = {{"(.*)/(.*)", "a/b/c", 3, false},
                 {"(in|int|into)", "into", 4, false},
                 {"^(b)", "ab", 0, false},
                 {"(.)", "\xe9", 1, false},
                 {"((a|b)\\.){2}", "a.b.", 4, false},
                 {"((a)|b)+", "c", 0, false},
                 {"((a)|b)+", "ab", 2, true},
                 {"(a|ab)(c|bcd)(d*)", "abcd", 2, true},
                 {"(a*)*", "a", 1, true},
                 {"(a)\\1", "aa", 1, true},
                 {"(a|aa)+b", "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa", 0, true}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        Engine engine = deferred(cases[index].source);
        posixre_text subject = text_of(cases[index].subject);
        posixre_span spans[4];
        posixre_status status = posixre_search(engine.matcher, &subject, 0, 0, spans, 4);
        assert_int_equal(status, cases[index].group_end ? POSIXRE_OK : POSIXRE_NOMATCH);
        assert_true(status || spans[1].end == cases[index].group_end);
        assert_int_equal(!engine.pattern->deferral, cases[index].compiles);
        engine_free(engine);
    }
}

TEST(errors_and_warnings_come_at_once) {
    posixre_options options = {.flags = POSIXRE_DEFERRED};
    posixre_text sources[] = {text_of("a(b"), text_of("((a{255}){255}){255}")};
    posixre_pattern *pattern = NULL;
    posixre_diagnostic error;
    assert_int_equal(posixre_compile(&sources[0], &options, &pattern, &error), POSIXRE_EPAREN);
    assert_int_equal(error.position, 1);
    assert_int_equal(posixre_compile(&sources[1], &options, &pattern, NULL), POSIXRE_ESPACE);
    Engine engine = engine_with("[:alpha:]", options);
    assert_non_null(posixre_pattern_warning(engine.pattern, 0));
    engine_free(engine);
}

TEST(many_searches_compile_it_under_an_iterator_and_another_matcher) {
    Engine engine = deferred("([a-z]+)=");
    posixre_matcher *other = NULL;
    posixre_matcher_new(engine.pattern, &other);
    char *subject = repeated("", "key= ", 1000, "");
    posixre_text text = text_of(subject);
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(engine.pattern, &text, 0, 0, POSIXRE_ALL, &iterator);
    size_t count = 0;
    for (posixre_span spans[2];
         !posixre_next_match(iterator, count < 900 ? engine.matcher : other, spans, 2); count++) {
        assert_true(spans[1].start == 5 * count && spans[1].end == 5 * count + 3);
        assert_true(count > 0 || engine.pattern->deferral);
    }
    assert_int_equal(count, 1000);
    assert_null(engine.pattern->deferral);
    posixre_iterator_free(iterator);
    posixre_matcher_free(other);
    free(subject);
    engine_free(engine);
}

TEST(an_iterator_on_live_states_readies_another_matcher) {
    Engine engine = deferred("(.*[^A-Z]|[A-Z])");
    posixre_matcher *other = NULL;
    posixre_matcher_new(engine.pattern, &other);
    char *subject = repeated("", "A", 20000, "");
    posixre_text text = text_of(subject);
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(engine.pattern, &text, 0, 0, POSIXRE_ALL, &iterator);
    posixre_span spans[2];
    for (int step = 0; step <= 1000; step++) {
        assert_int_equal(
            posixre_next_match(iterator, step < 1000 ? engine.matcher : other, spans, 2),
            POSIXRE_OK);
    }
    assert_true(spans[1].start == 1000 && spans[1].end == 1001);
    posixre_iterator_free(iterator);
    posixre_matcher_free(other);
    free(subject);
    engine_free(engine);
}

TEST(a_long_run_or_a_long_scan_is_not_interpreted) {
    char *subject = repeated("", "a", 1 << 20, "b");
    const char *sources[] = {"a*b", "b", "[^b]*b$"};
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine engine = deferred(sources[index]);
        assert_int_equal(count_in(engine, text_of(subject)), 1);
        assert_null(engine.pattern->deferral);
        engine_free(engine);
    }
    free(subject);
}

TEST(anchored_and_wide_searches_find_it_ready) {
    posixre_text text = text_of("abb");
    const unsigned flags[] = {POSIXRE_ANCHORED, POSIXRE_WHOLE};
    for (size_t index = 0; index < COUNT_OF(flags); index++) {
        Engine engine = deferred("b+");
        assert_int_equal(posixre_search(engine.matcher, &text, 0, flags[index], NULL, 0),
                         POSIXRE_NOMATCH);
        assert_int_equal(posixre_search(engine.matcher, &text, 1, flags[index], NULL, 0),
                         POSIXRE_OK);
        engine_free(engine);
    }
    Engine engine = deferred("b+");
    assert_int_equal(
        count_in(engine, (posixre_text){(uint16_t[]){'b', 0x6262, 'b'}, 3, POSIXRE_UCS2}), 2);
    engine_free(engine);
}

TEST(a_stream_finds_it_ready) {
    Engine engine = deferred("b+");
    posixre_stream *stream = NULL;
    posixre_text text = text_of("abbab");
    uint64_t count = 0;
    assert_int_equal(posixre_stream_new(engine.pattern, 0, 0, POSIXRE_ALL, &stream), POSIXRE_OK);
    for (int is_last = 0; is_last < 2; is_last++) {
        uint64_t more = 0;
        assert_int_equal(posixre_stream_feed(stream, &text, is_last, NULL), POSIXRE_OK);
        posixre_stream_count(stream, engine.matcher, &more);
        count += more;
    }
    assert_int_equal(count, 4);
    posixre_stream_free(stream);
    engine_free(engine);
}

TEST(a_set_takes_it_as_a_member_but_not_the_flag) {
    Engine engine = deferred("b+");
    posixre_set *set = NULL;
    assert_int_equal(posixre_set_new(&(posixre_options){.flags = POSIXRE_DEFERRED}, &set),
                     POSIXRE_EINVAL);
    assert_int_equal(posixre_set_new(NULL, &set), POSIXRE_OK);
    assert_int_equal(posixre_set_add_pattern(set, engine.pattern, NULL), POSIXRE_OK);
    engine_free(engine);
    const posixre_pattern *all = NULL;
    posixre_set_finish(set, &all);
    posixre_matcher_new(all, &engine.matcher);
    assert_int_equal(count_in(engine, text_of("abbab")), 2);
    posixre_matcher_free(engine.matcher);
    posixre_set_free(set);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_a_search_that_the_interpreter_cannot_settle_compiles),
        cmocka_unit_test(errors_and_warnings_come_at_once),
        cmocka_unit_test(many_searches_compile_it_under_an_iterator_and_another_matcher),
        cmocka_unit_test(an_iterator_on_live_states_readies_another_matcher),
        cmocka_unit_test(a_long_run_or_a_long_scan_is_not_interpreted),
        cmocka_unit_test(anchored_and_wide_searches_find_it_ready),
        cmocka_unit_test(a_stream_finds_it_ready),
        cmocka_unit_test(a_set_takes_it_as_a_member_but_not_the_flag),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

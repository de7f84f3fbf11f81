/* Threads that share a locale, a pattern, a template and a regex_t. It also runs under TSan. */
#define _GNU_SOURCE
#include <pthread.h>

#include "posixre/regex.h"
#include "support.h"

/* More threads than a regex_t keeps matchers for. */
enum {
    THREADS = 40,
    ROUNDS = 200
};

static struct {
    posixre_locale *locale;
    Engine engine;
    posixre_template *replacement;
    regex_t regex;
    pthread_barrier_t start;
} shared;

static bool compiles_in_the_locale(void) {
    posixre_text source = text_of("[[:upper:]]");
    posixre_options options = {.flags = POSIXRE_ICASE, .locale = shared.locale};
    posixre_pattern *pattern = NULL;
    bool compiled = !posixre_compile(&source, &options, &pattern, NULL);
    posixre_pattern_free(pattern);
    return compiled;
}

static void *work(void *result) {
    posixre_matcher *matcher = NULL;
    posixre_buffer *buffer = NULL;
    posixre_matcher_new(shared.engine.pattern, &matcher);
    posixre_buffer_new(NULL, &buffer);
    pthread_barrier_wait(&shared.start);
    bool right = compiles_in_the_locale();
    for (int round = 0; round < ROUNDS; round++) {
        char subject[32];
        char expected[32];
        int length = sprintf(subject, "a=b=%d", round);
        sprintf(expected, "%d:a=b", round);
        regmatch_t matches[3];
        right &= !regexec(&shared.regex, subject, 3, matches, 0) && matches[1].rm_eo == 3 &&
                 matches[2].rm_eo == length;
        posixre_text text = text_of(subject);
        posixre_buffer_clear(buffer);
        right &= !posixre_gsub(matcher, &text, 0, POSIXRE_ALL, shared.replacement, buffer, NULL) &&
                 memcmp(posixre_buffer_text(buffer).data, expected, (size_t)length) == 0;
    }
    posixre_buffer_free(buffer);
    posixre_matcher_free(matcher);
    *(bool *)result = right;
    return NULL;
}

TEST(shared_handles_give_right_answers) {
    posixre_text source = text_of("\\2:\\1");
    shared.locale = open_locale(SYSTEM_LOCALES ? "tr_TR.UTF-8" : "unicode");
    shared.engine = engine_for("(.*)=(.*)");
    posixre_template_compile(shared.engine.pattern, &source, POSIXRE_TEMPLATE_SED,
                             &shared.replacement, NULL);
    assert_int_equal(regcomp(&shared.regex, "(.*)=(.*)", REG_EXTENDED), 0);
    pthread_barrier_init(&shared.start, NULL, THREADS);

    pthread_t threads[THREADS];
    bool results[THREADS];
    for (int index = 0; index < THREADS; index++) {
        assert_int_equal(pthread_create(&threads[index], NULL, work, &results[index]), 0);
    }
    for (int index = 0; index < THREADS; index++) {
        pthread_join(threads[index], NULL);
        assert_true(results[index]);
    }
    regfree(&shared.regex);
    posixre_template_free(shared.replacement);
    engine_free(shared.engine);
    posixre_locale_free(shared.locale);
}

static void *count_matches(void *pattern) {
    posixre_matcher *matcher = NULL;
    posixre_text text = text_of("a1 bb 22");
    size_t count = 0;
    posixre_matcher_new(pattern, &matcher);
    posixre_count(matcher, &text, 0, 0, &count);
    posixre_matcher_free(matcher);
    return count == 4 ? pattern : NULL;
}

TEST(threads_may_be_the_first_to_need_a_part) {
    for (int round = 0; round < 50; round++) {
        const posixre_text sources[] = {text_of("[a-z]"), text_of("[0-9]+"), text_of("(b)\\1")};
        posixre_set *set = NULL;
        const posixre_pattern *pattern = NULL;
        posixre_set_new(&(posixre_options){.dialect = POSIXRE_DIALECT_GNU}, &set);
        for (size_t index = 0; index < COUNT_OF(sources); index++) {
            assert_int_equal(posixre_set_add(set, &sources[index], NULL, NULL), POSIXRE_OK);
        }
        assert_int_equal(posixre_set_finish(set, &pattern), POSIXRE_OK);
        pthread_t threads[4];
        for (size_t index = 0; index < COUNT_OF(threads); index++) {
            assert_int_equal(pthread_create(&threads[index], NULL, count_matches, (void *)pattern),
                             0);
        }
        for (size_t index = 0; index < COUNT_OF(threads); index++) {
            void *result = NULL;
            pthread_join(threads[index], &result);
            assert_non_null(result);
        }
        posixre_set_free(set);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_may_be_the_first_to_need_a_part),
                                       cmocka_unit_test(shared_handles_give_right_answers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

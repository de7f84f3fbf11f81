/* System locales against the C library's own answers, and regcomp's use of the current one. */
#define _GNU_SOURCE
#include "posixre/regex.h"
#include "sets/set.h"
#include "support.h"

#if SYSTEM_LOCALES

#include <errno.h>
#include <locale.h>
#include <malloc.h>
#include <pthread.h>
#include <unistd.h>
#include <wchar.h>
#include <wctype.h>

static const wchar_t samples[] = L"09aAbBehzZ_~éßÿčıйЯωאกあアー一亜阿哀弌語腕가힣";

static bool sorts_in_order(wchar_t left, wchar_t right, locale_t handle) {
    int order = wcscoll_l((wchar_t[]){left, 0}, (wchar_t[]){right, 0}, handle);
    return order ? order < 0 : left <= right;
}

static void check_range(const posixre_locale *locale, locale_t handle, wchar_t first,
                        wchar_t last) {
    const wchar_t source[] = {'[', first, '-', last, ']'};
    Engine engine = {NULL, NULL};
    posixre_status status =
        posixre_compile(&(posixre_text){source, COUNT_OF(source), POSIXRE_UCS4},
                        &(posixre_options){.locale = locale}, &engine.pattern, NULL);
    assert_int_equal(status, sorts_in_order(first, last, handle) ? POSIXRE_OK : POSIXRE_ERANGE);
    if (status) {
        return;
    }
    posixre_matcher_new(engine.pattern, &engine.matcher);
    for (const wchar_t *sample = samples; *sample; sample++) {
        bool expected =
            sorts_in_order(first, *sample, handle) && sorts_in_order(*sample, last, handle);
        if (count_in(engine, (posixre_text){sample, 1, POSIXRE_UCS4}) != expected) {
            fail_msg("%s: U+%04X in the range from U+%04X to U+%04X", posixre_locale_name(locale),
                     (unsigned)*sample, (unsigned)first, (unsigned)last);
        }
    }
    engine_free(engine);
}

TEST(ranges_follow_wcscoll_in_every_installed_locale) {
    FILE *names = popen("locale -a", "r");
    long checked = 0;
    for (char name[100]; fscanf(names, "%99s", name) == 1;) {
        posixre_locale *locale = NULL;
        bool wanted = scaled(100) >= 100 || strncmp(name, "ja_JP", 5) == 0;
        if (!wanted || posixre_locale_open(name, NULL, &locale, NULL)) {
            continue; /* test_vectors.c covers the code sets that are refused */
        }
        locale_t handle = newlocale(LC_ALL_MASK, name, NULL);
        check_range(locale, handle, L'亜', L'腕');
        check_range(locale, handle, L'阿', L'哀');
        check_range(locale, handle, L'b', L'é');
        freelocale(handle);
        posixre_locale_free(locale);
        checked++;
    }
    pclose(names);
    assert_true(checked >= (scaled(100) >= 100 ? 100 : 1));
}

static void compile_and_free(void) {
    regex_t regex;
    errno = EDOM;
    assert_int_equal(regcomp(&regex, "[[.ch.]]", 0), 0);
    assert_int_equal(regexec(&regex, "ch", 0, NULL, 0), 0);
    regfree(&regex);
    assert_int_equal(errno, EDOM);
}

/* The locale is known by a name that only LOCPATH leads to. */
TEST(regcomp_does_not_open_the_locale_again) {
    char folder[] = "/tmp/posixre-XXXXXX";
    char link[sizeof folder + 20];
    sprintf(link, "%s/xx_XX.utf8", mkdtemp(folder));
    assert_int_equal(symlink("/usr/lib/locale/cs_CZ.utf8", link), 0);
    setenv("LOCPATH", folder, 1);
    assert_non_null(setlocale(LC_ALL, "xx_XX.utf8"));
    size_t before = 0;
    for (int round = 0; round < 200; round++) {
        before = round == 100 ? mallinfo2().uordblks : before;
        compile_and_free();
    }
    assert_true(mallinfo2().uordblks < before + 1000);

    unsetenv("LOCPATH");
    unlink(link);
    rmdir(folder);
    compile_and_free();
    setlocale(LC_ALL, "C");
}

static bool matches_now(const char *source, int flags, const char *subject) {
    regex_t regex;
    bool found = !regcomp(&regex, source, flags | REG_GNU) && !regexec(&regex, subject, 0, NULL, 0);
    regfree(&regex);
    return found;
}

/* Each category alone can change the answer. There are more pairs than regcomp keeps. */
static void *switch_locales(void *faults) {
    const char *types[] = {"C", "C.UTF-8", "tr_TR.UTF-8", "en_US.UTF-8", "et_EE.UTF-8"};
    const char *orders[] = {"C", "cs_CZ.UTF-8", "en_US.UTF-8", "de_DE.UTF-8"};
    for (size_t round = 0; round < 100; round++) {
        size_t type = round % COUNT_OF(types);
        size_t order = round % COUNT_OF(orders);
        locale_t handle =
            newlocale(LC_COLLATE_MASK, orders[order], newlocale(LC_CTYPE_MASK, types[type], NULL));
        uselocale(handle);
        *(int *)faults += matches_now("^[[:alpha:]]$", 0, "ж") != (type != 0);
        *(int *)faults += matches_now("i", REG_ICASE, "I") != (type != 2);
        *(int *)faults += matches_now("[Z-a]", 0, "a") != (order == 0);
        *(int *)faults += matches_now("[[.ch.]]", 0, "ch") != (order == 1);
        uselocale(LC_GLOBAL_LOCALE);
        freelocale(handle);
    }
    return NULL;
}

TEST(regcomp_follows_each_thread_from_locale_to_locale) {
    pthread_t threads[4];
    int faults[COUNT_OF(threads)] = {0};
    for (size_t index = 0; index < COUNT_OF(threads); index++) {
        assert_int_equal(pthread_create(&threads[index], NULL, switch_locales, &faults[index]), 0);
    }
    for (size_t index = 0; index < COUNT_OF(threads); index++) {
        pthread_join(threads[index], NULL);
        assert_int_equal(faults[index], 0);
    }
}

TEST(opening_a_locale_keeps_errno) {
    posixre_locale *locale = NULL;
    errno = EDOM;
    posixre_locale_free(open_locale("cs_CZ.UTF-8"));
    assert_int_equal(posixre_locale_open("xx_XX", NULL, &locale, NULL), POSIXRE_ELOCALE);
    assert_int_equal(errno, EDOM);
}

/* In ARMSCII-8, 0xA9 is a second byte for the full stop. */
TEST(a_set_knows_a_high_byte_that_stands_for_ascii) {
    static const char *const sources[] = {"[012345.]+ needle", "[ABCDEF][.,;:!?][ABCDEF]"};
    posixre_locale *locale = open_locale("hy_AM.armscii8");
    char *head = repeated("", "-", 700,
                          "12\xA9"
                          "345 needle");
    char *subject = repeated(head, "-", 700,
                             "A\xA9"
                             "B --------");
    posixre_text text = text_of(subject);
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine alone = engine_with(sources[index], (posixre_options){.locale = locale});
        posixre_set *set = NULL;
        const posixre_pattern *whole = NULL;
        posixre_matcher *matcher = NULL;
        posixre_set_new(&(posixre_options){.locale = locale}, &set);
        posixre_set_add_pattern(set, alone.pattern, NULL);
        posixre_set_finish(set, &whole);
        posixre_matcher_new(whole, &matcher);
        matcher_tune(matcher, &(Tuning){.tactic = 1 + TACTIC_FILTER});
        posixre_span expected, match;
        assert_int_equal(posixre_search(alone.matcher, &text, 0, 0, &expected, 1), POSIXRE_OK);
        assert_int_equal(posixre_search(matcher, &text, 0, 0, &match, 1), POSIXRE_OK);
        assert_memory_equal(&match, &expected, sizeof match);
        posixre_matcher_free(matcher);
        posixre_set_free(set);
        engine_free(alone);
    }
    free(subject);
    free(head);
    posixre_locale_free(locale);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranges_follow_wcscoll_in_every_installed_locale),
        cmocka_unit_test(regcomp_does_not_open_the_locale_again),
        cmocka_unit_test(regcomp_follows_each_thread_from_locale_to_locale),
        cmocka_unit_test(a_set_knows_a_high_byte_that_stands_for_ascii),
        cmocka_unit_test(opening_a_locale_keeps_errno),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else

int main(void) {
    puts("There are no system locales here, so these tests are skipped.");
}

#endif

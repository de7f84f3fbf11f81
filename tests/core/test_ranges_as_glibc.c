/* Ranges in system locales, against this machine's regcomp: which are refused, and what the rest
 * hold. Each list meets one character, since glibc's also match elements of several. A # comes
 * first, since glibc's test of a match's first byte misses some small letters, such as final sigma.
 */
#define _GNU_SOURCE
#include "support.h"

#if SYSTEM_LOCALES

#include <limits.h>
#include <locale.h>
#include <regex.h>
#include <wchar.h>

#include "api/compile.h"
#include "generate.h"
#include "syntax/dialect.h"

static const wchar_t samples[] =
    L"!-/059:@AHIJSZ_`ahijsyz~²½µßàÅéÖÿčİıłšŸſǅΣςωЁЖЯаёяاกあ一腕가\u212A"
    L"\u0378\U0001D41A";

/* False if the thread's code set lacks it. */
static bool spell(wchar_t character, char *bytes) {
    size_t length = wcrtomb(bytes, character, &(mbstate_t){0});
    bytes[length == (size_t)-1 ? 0 : length] = 0;
    return length != (size_t)-1 && length > 0 && (length > 1 || btowc(*bytes & 0xFF) != WEOF);
}

static long accepted, refused;

/* With `everywhere`, it tries each character of the first plane. */
static void check(const char *source, posixre_options options, bool everywhere) {
    regex_t regex;
    int expected = regcomp(&regex, source, options.flags & POSIXRE_ICASE ? REG_ICASE : 0);
    posixre_text text = text_of(source);
    Engine engine = {NULL, NULL};
    posixre_status status = pattern_compile(&text, options, true, &engine.pattern, NULL);
    if ((int)status != expected) {
        fail_msg("%s, flags %u, in %s: %d, but in glibc %d", source, options.flags,
                 posixre_locale_name(options.locale), status, expected);
    }
    *(status ? &refused : &accepted) += 1;
    if (status) {
        return;
    }
    assert_int_equal(posixre_matcher_new(engine.pattern, &engine.matcher), POSIXRE_OK);
    for (size_t index = 0; index < (everywhere ? 0xFFFF : wcslen(samples)); index++) {
        wchar_t character = everywhere ? (wchar_t)index + 1 : samples[index];
        char subject[MB_LEN_MAX + 2] = "#";
        if (spell(character, subject + 1) &&
            count_in(engine, text_of(subject)) != !regexec(&regex, subject, 0, NULL, 0)) {
            fail_msg("%s, flags %u, in %s: U+%04X", source, options.flags,
                     posixre_locale_name(options.locale), (unsigned)character);
        }
    }
    regfree(&regex);
    engine_free(engine);
}

static void check_random_ranges(Random *random, posixre_options options, int count) {
    while (count > 0) {
        char ends[2][MB_LEN_MAX + 1];
        char source[4 * MB_LEN_MAX];
        if (spell(samples[random_below(random, (int)wcslen(samples))], ends[0]) &&
            spell(samples[random_below(random, (int)wcslen(samples))], ends[1])) {
            sprintf(source, "#[%s%s-%s]", count % 5 ? "" : "^", ends[0], ends[1]);
            options.flags = count-- % 2 ? POSIXRE_ICASE : 0;
            check(source, options, false);
        }
    }
}

TEST(random_ranges_in_every_installed_locale) {
    Random random = {11, NULL, 0};
    FILE *names = popen("locale -a", "r");
    for (char name[100]; fscanf(names, "%99s", name) == 1;) {
        posixre_locale *locale = NULL;
        if (posixre_locale_open(name, NULL, &locale, NULL)) {
            continue; /* test_vectors.c covers the code sets that are refused */
        }
        locale_t handle = newlocale(LC_ALL_MASK, name, NULL);
        uselocale(handle);
        /* Where there is no order, gnu keeps to code points; regex.h's variant of it never does. */
        bool ordered = name[0] != 'C' && name[0] != 'P';
        posixre_options options = {.dialect = ordered ? POSIXRE_DIALECT_GNU : GLIBC_DIALECT,
                                   .locale = locale};
        check_random_ranges(&random, options, ordered ? (int)scaled(100) / 2 : 2000);
        uselocale(LC_GLOBAL_LOCALE);
        freelocale(handle);
        posixre_locale_free(locale);
    }
    pclose(names);
    assert_true(accepted > 1000 && refused > 1000);
}

TEST(common_ranges_over_a_whole_plane) {
    const char *names[] = {"en_US.UTF-8", "C.UTF-8", "cs_CZ.UTF-8",
                           "tr_TR.UTF-8", "cs_CZ",   "tr_TR"};
    const char *sources[] = {"#[a-z]", "#[A-Z]", "#[^0-9]", "#[A-z]", "#[!-~]", "#[[.ch.]-z]"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        posixre_locale *locale = open_locale(names[index]);
        assert_non_null(setlocale(LC_ALL, names[index]));
        for (unsigned trial = 0; trial < 2 * COUNT_OF(sources); trial++) {
            check(sources[trial / 2],
                  (posixre_options){trial % 2 ? POSIXRE_ICASE : 0, POSIXRE_DIALECT_GNU,
                                    .locale = locale},
                  true);
        }
        posixre_locale_free(locale);
    }
    setlocale(LC_ALL, "C");
}

TEST(a_code_page_with_no_order_goes_by_byte) {
    Random random = {12, NULL, 0};
    posixre_locale *locale = open_locale("LC_CTYPE=ru_RU.koi8r;LC_COLLATE=C");
    assert_non_null(setlocale(LC_CTYPE, "ru_RU.koi8r"));
    check_random_ranges(&random,
                        (posixre_options){.dialect = POSIXRE_DIALECT_GNU, .locale = locale}, 500);
    setlocale(LC_ALL, "C");
    posixre_locale_free(locale);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_ranges_in_every_installed_locale),
        cmocka_unit_test(common_ranges_over_a_whole_plane),
        cmocka_unit_test(a_code_page_with_no_order_goes_by_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else

int main(void) {
    puts("There are no system locales here, so these tests are skipped.");
}

#endif

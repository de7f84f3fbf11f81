/* Sets that are left to predicates, against the same sets listed in full, over all characters. */
#define _GNU_SOURCE
#include "analysis/stand_ins.h"
#include "api/compile.h"
#include "counting_allocator.h"
#include "strategy/pattern.h"
#include "support.h"
#include "syntax/grammar.h"
#include "text/locale.h"

enum {
    MOST_CLASSES = 512
};

static posixre_pattern *compile_as(const char *source, posixre_options options, bool lazy) {
    posixre_text text = {source, strlen(source), POSIXRE_UTF8};
    posixre_pattern *pattern = NULL;
    assert_int_equal(pattern_compile(&text, options, lazy, &pattern, NULL), POSIXRE_OK);
    return pattern;
}

/* Bit n is set if instruction n reads the class; the top bits are its context. */
static uint64_t signature(const posixre_pattern *pattern, uint32_t class) {
    const Analysis *analysis = &pattern->analysis;
    assert_true(analysis->nfa.length < 56);
    uint64_t bits = (uint64_t)analysis->alphabet.classes[class].context << 56;
    for (uint32_t address = 0; address < analysis->nfa.length; address++) {
        Instruction instruction = analysis->nfa.program[address];
        bits |= (uint64_t)(instruction.operation == OP_READ &&
                           set_has_class(&analysis->alphabet, &analysis->tree, instruction.argument,
                                         class))
                << address;
    }
    return bits;
}

/* Returns whether the pattern was in fact lazy. */
static bool compare_everywhere(const char *source, posixre_options options) {
    static uint64_t signatures[2][MOST_CLASSES];
    posixre_pattern *patterns[] = {compile_as(source, options, false),
                                   compile_as(source, options, true)};
    const Alphabet *full = &patterns[0]->analysis.alphabet;
    const Alphabet *lazy = &patterns[1]->analysis.alphabet;
    assert_true(!full->stand_ins);
    for (size_t side = 0; side < 2; side++) {
        assert_true(patterns[side]->analysis.alphabet.class_count <= MOST_CLASSES);
        for (uint32_t class = 0; class < patterns[side]->analysis.alphabet.class_count; class ++) {
            signatures[side][class] = signature(patterns[side], class);
        }
    }
    uint32_t stride = scaled(100) >= 100 ? 1 : 61;
    for (uint32_t character = 0; character <= LAST_CHARACTER;
         character += character < 0x3000 ? 1 : stride) {
        if (signatures[0][alphabet_class(full, character)] !=
            signatures[1][alphabet_class(lazy, character)]) {
            fail_msg("%s, flags %u, in %s: U+%04X", source, options.flags,
                     posixre_locale_name(options.locale), (unsigned)character);
        }
    }
    bool was_lazy = lazy->stand_ins != NULL;
    posixre_pattern_free(patterns[0]);
    posixre_pattern_free(patterns[1]);
    return was_lazy;
}

static const char each_named_class[] =
    "[[:alnum:]][[:alpha:]][[:blank:]][[:cntrl:]][[:digit:]][[:graph:]]"
    "[[:lower:]][[:print:]][[:punct:]][[:space:]][[:upper:]][[:xdigit:]]";

static void compare_in(const char *name, posixre_dialect dialect, const char *const *sources,
                       size_t count) {
    posixre_locale *locale = open_locale(name);
    for (size_t index = 0; index < 2 * count; index++) {
        unsigned flags = index % 2 ? POSIXRE_ICASE | POSIXRE_LINES : 0;
        assert_true(compare_everywhere(sources[index / 2],
                                       (posixre_options){flags, dialect, locale, .size_limit = 0}));
    }
    posixre_locale_free(locale);
}

static const char *const classes[] = {
    each_named_class,
    "\\bks\\w\\W.[^[:upper:]Ж×][^[:punct:][:lower:]]ж€\\s",
    "[[:upper:]ǅ\U0001F600][^[:alpha:]σ\xff][[:print:]][[:graph:]][[:alpha:]]\xfe",
};

TEST(unicode_classes_are_the_same) {
    const char *ranges[] = {"[а-я[:punct:]][^Ѐ-Ф[:lower:]][[:upper:]ā-\U0010FFFD][[=e=]]"};
    compare_in("unicode", POSIXRE_DIALECT_GNU, classes, COUNT_OF(classes));
    compare_in("unicode", POSIXRE_DIALECT_GNU, ranges, COUNT_OF(ranges));
}

TEST(too_many_names_are_listed_in_full) {
    posixre_options options = {.locale = open_locale("unicode")};
    assert_true(!compare_everywhere("[一-龥][[:alpha:]]", options));
    assert_true(!compare_everywhere("\U00040001[^[:alpha:]]", options));
}

TEST(sets_that_cannot_overlap_do_not) {
    posixre_options options = {.locale = open_locale("unicode")};
    posixre_pattern *pattern =
        compile_as("[[:upper:]][[:lower:]][[:punct:]][[:space:]][[:digit:]]", options, true);
    assert_int_equal(pattern->analysis.alphabet.class_count, 6);
    posixre_pattern_free(pattern);
}

/* The second round reads the matcher's pages, and the prefilter that the first has earned. */
TEST(searches_find_unlisted_characters) {
    char *subject = repeated("", "\U0001D400\U0001D41A, Жук — ǅx Éé 中文 ЖЖ жЖ, ", 1000, "");
    static const struct {
        const char *source;
        unsigned flags;
        size_t count;
    } cases[] = {{"[[:upper:]][[:lower:]]", 0, 3}, {"\\b\\w+\\b", 0, 7},
                 {" [[:punct:]] ", 0, 1},          {"([[:alpha:]])\\1", 0, 1},
                 {"(\\w)\\1", POSIXRE_ICASE, 3},   {"[^[:lower:][:punct:] ]{2}", POSIXRE_ICASE, 1}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        Engine engine = engine_with(cases[index].source,
                                    (posixre_options){cases[index].flags, POSIXRE_DIALECT_GNU,
                                                      .locale = open_locale("unicode")});
        for (int round = 0; round < 2; round++) {
            assert_int_equal(count_in(engine, text_of(subject)), 1000 * cases[index].count);
        }
        engine_free(engine);
    }
    free(subject);
}

#if SYSTEM_LOCALES

TEST(system_classes_and_ranges_are_the_same) {
    const char *ranges[] = {"[a-z][A-Z][^0-9a-f][0-4][4-9][а-я[:punct:]][é-ö]s",
                            "[[.ch.]-z][^[=e=]][[=ж=]][h-i]"};
    compare_in("C.UTF-8", POSIXRE_DIALECT_GNU, classes, COUNT_OF(classes));
    compare_in("tr_TR.UTF-8", POSIXRE_DIALECT_GNU, classes, COUNT_OF(classes));
    compare_in("cs_CZ.UTF-8", POSIXRE_DIALECT_GNU, ranges, COUNT_OF(ranges));
    compare_in("cs_CZ.UTF-8", POSIXRE_DIALECT_POSIX, ranges, COUNT_OF(ranges));
    compare_in("ru_RU.koi8r", POSIXRE_DIALECT_POSIX, ranges, 1);
    compare_in("ja_JP.UTF-8", POSIXRE_DIALECT_GNU,
               (const char *[]){"[[:jhira:]][[:jkanji:]][^[:alpha:]]"}, 1);
}

/* The stand-ins leave out the combinations that POSIX rules out, so no locale may have one. */
TEST(no_installed_locale_has_a_combination_that_is_left_out) {
    FILE *names = popen("locale -a", "r");
    long checked = 0;
    for (char name[100]; fscanf(names, "%99s", name) == 1;) {
        posixre_locale *locale = NULL;
        if (posixre_locale_open(name, NULL, &locale, NULL) || locale->kind != LOCALE_SYSTEM) {
            continue;
        }
        posixre_pattern *pattern =
            compile_as(each_named_class, (posixre_options){.locale = locale}, true);
        const StandIns *stand_ins = pattern->analysis.alphabet.stand_ins;
        for (uint32_t character = LISTED_LIMIT; character < (uint32_t)scaled(0x10000);
             character++) {
            PredicateMask answers =
                stand_ins->combinations[stand_in_for(stand_ins, character) - FIRST_STAND_IN];
            for (uint32_t index = 0; index < stand_ins->predicate_count; index++) {
                assert_true(predicate_holds(locale, stand_ins->cases, &stand_ins->predicates[index],
                                            character) == (answers >> index & 1));
            }
        }
        posixre_pattern_free(pattern);
        posixre_locale_free(locale);
        checked++;
    }
    pclose(names);
    assert_true(checked >= 100);
}

TEST(too_many_predicates_are_listed_in_full) {
    char source[256] = "";
    for (int index = 0; index <= MOST_PREDICATES; index++) {
        sprintf(source + strlen(source), "[%c-%c]", 'a' + index / 2, 'y' + index % 2);
    }
    posixre_locale *locale = open_locale("en_US.UTF-8");
    posixre_options options = {.dialect = POSIXRE_DIALECT_GNU, .locale = locale};
    assert_true(!compare_everywhere(source, options));
    assert_true(compare_everywhere(source + strlen("[a-y]"), options));
    posixre_locale_free(locale);
}

TEST(a_pattern_asks_its_own_copy_of_the_locale) {
    Accounts accounts = {0};
    posixre_locale *locale = NULL;
    assert_int_equal(posixre_locale_open("ru_RU.UTF-8",
                                         &(posixre_allocator){resize_with_accounts, &accounts},
                                         &locale, NULL),
                     POSIXRE_OK);
    Engine engine =
        engine_with("[а-в][[:upper:]]", (posixre_options){POSIXRE_ICASE, .locale = locale});
    posixre_locale_free(locale);
    assert_int_equal(accounts.bytes, 0);
    assert_int_equal(count_in(engine, text_of("Бя гя б中 бσ")), 2);
    engine_free(engine);
}

#endif

/* Only a bracket that took some work is reused, as one does when its classes are listed in full. */
TEST(a_bracket_that_is_reused_means_what_it_does_when_parsed_again) {
    posixre_text source = text_of("[[:alpha:]][^[:alpha:]][[:alpha:]][[:alpha:]0][^[:alpha:]]");
    posixre_text subject = text_of("a a0 \xd1\x8f-\xd1\x8f\xd1\x8f. a-0a- aaaa- a-a1-");
    for (unsigned flags = 0; flags <= WITHOUT_BRACKET_REUSE; flags += WITHOUT_BRACKET_REUSE) {
        Engine engine;
        posixre_options options = {flags, .locale = open_locale("unicode")};
        assert_int_equal(pattern_compile(&source, options, false, &engine.pattern, NULL),
                         POSIXRE_OK);
        posixre_matcher_new(engine.pattern, &engine.matcher);
        assert_int_equal(count_in(engine, subject), 2);
        engine_free(engine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bracket_that_is_reused_means_what_it_does_when_parsed_again),
        cmocka_unit_test(unicode_classes_are_the_same),
        cmocka_unit_test(too_many_names_are_listed_in_full),
        cmocka_unit_test(sets_that_cannot_overlap_do_not),
        cmocka_unit_test(searches_find_unlisted_characters),
#if SYSTEM_LOCALES
        cmocka_unit_test(system_classes_and_ranges_are_the_same),
        cmocka_unit_test(no_installed_locale_has_a_combination_that_is_left_out),
        cmocka_unit_test(too_many_predicates_are_listed_in_full),
        cmocka_unit_test(a_pattern_asks_its_own_copy_of_the_locale),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

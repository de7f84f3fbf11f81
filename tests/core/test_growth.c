/* Time and memory on hostile input, counted in steps and bytes. */
#define _GNU_SOURCE
#include <pthread.h>

#include "counting_allocator.h"
#include "generate.h"
#include "strategy/pattern.h"
#include "support.h"

/* With a NULL `body`, the subject is random a's and b's. */
typedef struct Hostile {
    const char *source, *body, *tail;
} Hostile;

static const Hostile hostile[] = {
    {"(x+x+)+y", "x", ""},
    {"(x+x+)+y", "x", "y"},
    {".*[^A-Z]|[A-Z]", "A", ""},
    {"a(a*b)?", "a", ""},
    {"(a*b)?", "a", ""},
    {"(a|a*b)*", "a", ""},
    {"((a|a*b)*(a|a*c)*)*", "a", ""},
    {"[ab]*a[ab]{20}c", NULL, ""},
    {"([ab]*)a([ab]{20}[ab]*)", NULL, ""},
    {"([ab]{20}a[ab]*c|[ab])", NULL, ""},
    {"[[:space:]]+$", " ", "x"},
    {"[[:space:]]+(\\>|\\')", " ", "x"},
    {".{0,60}key.{0,60}", "ke", "y"},
    /* Each prefilter's and the greedy engine's worst: a candidate everywhere, and a late failure.
     */
    {"aaaaaaaaaaaaaaaaaaaab", "a", ""},
    {"abababababababababac|bababababababababbb", "ab", ""},
    {"a[a-z]*[0-9]", "a", ""},
    {"key[^;]*;x", "key", ";"},
    {"[a-z@]+@x[0-9]", "@x", ""},
    {"[0-9][a-z]*zq", "zq", ""},
    {"[a-z]+ing[0-9]", "ing", ""},
    {"x.*needle", "needle", ""},
    {"a{2,3}", "a", ""},
    {"x(ax+b)*", "xax", ""},
    {"(a+,)+;", "a,", ""},
    {"a(,(a+,)*a;)?", "a,", ""},
};

static const Hostile hostile_in_python[] = {
    {"<.*?>", "<", ""},
    {"<.*?>", "<a>", ""},
    {"a.*?z|b", "ab", ""},
    {"a.*?b|a.*?z", "ab", ""},
    {"(a.*?z|a)(b*?)", "ab", ""},
    {"(a+?)+?(a*?)*b", "a", "b"},
    {"(a+?)+?(a*?)*b", "aaab", ""},
    {"(.*?)(.*?)(.*?)x", "a", ""},
    {"(.*?)a(.*?)a(.*?)[xy]z", "ax", "z"},
    {"(a|ab|.*z)c*?b", "ab", ""},
    {"(a|a.*?b|b*?)*c", "ab", "c"},
    {"(a*?|b)*?(a*z)?", "a", ""},
    {"(a(.*z)?)+?b*?", "a", ""},
    {"([ab]*?)a[ab]{12}(b*?)b", NULL, ""},
    {"(.{0,60}?)key(.{0,60}?)y", "ke", "yy"},
    {"\\s*$", "\n", "x"},
    {"(?s)(.*?)$", "a\n", ""},
};

static char *subject_for(const Hostile *test, size_t length) {
    if (test->body) {
        return repeated("", test->body, length / strlen(test->body), test->tail);
    }
    char *subject = repeated("", "a", length, "");
    Random random = {7, NULL, 0};
    for (size_t index = 0; index < length; index++) {
        subject[index] = "ab"[random_below(&random, 2)];
    }
    return subject;
}

/* The steps of a search with groups, a gsub and a split, which share the work of findall. */
static uint64_t steps_for(const Hostile *test, posixre_dialect dialect, size_t length,
                          Tuning tuning, Accounts *accounts) {
    posixre_allocator allocator = {resize_with_accounts, accounts};
    Engine engine =
        engine_with(test->source, (posixre_options){.dialect = dialect, .allocator = &allocator});
    tuning.cache_bytes = 1 << 16;
    matcher_tune(engine.matcher, &tuning);
    char *subject = subject_for(test, length);
    posixre_text text = text_of(subject);
    posixre_span spans[5];
    assert_true(posixre_search(engine.matcher, &text, 0, 0, spans, 4) <= POSIXRE_NOMATCH);

    posixre_template *replacement = NULL;
    posixre_buffer *buffer = NULL;
    posixre_text source = text_of("%1");
    posixre_template_compile(engine.pattern, &source, POSIXRE_TEMPLATE_LUA, &replacement, NULL);
    posixre_buffer_new(NULL, &buffer);
    assert_int_equal(posixre_gsub(engine.matcher, &text, 0, POSIXRE_ALL, replacement, buffer, NULL),
                     POSIXRE_OK);
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(engine.pattern, &text, 0, POSIXRE_KEEP_EMPTY, POSIXRE_ALL, &iterator);
    while (!posixre_next_field(iterator, engine.matcher, spans, spans + 1, 4)) {
    }
    uint64_t steps = posixre_matcher_steps(engine.matcher);
    posixre_iterator_free(iterator);
    posixre_buffer_free(buffer);
    posixre_template_free(replacement);
    engine_free(engine);
    free(subject);
    return steps;
}

static void check_growth(const Hostile *test, posixre_dialect dialect, Tuning tuning) {
    Accounts accounts = {0};
    uint64_t few = steps_for(test, dialect, 10000, tuning, &accounts);
    uint64_t many = steps_for(test, dialect, 100000, tuning, &accounts);
    /* Past one stretch of 65,536, liveness makes a second backward pass. Quadratic is 100. */
    if (many > 15 * few || accounts.most_bytes > 2 << 20) {
        fail_msg("%s: %lu steps, then %lu, in %lu bytes", test->source, (unsigned long)few,
                 (unsigned long)many, (unsigned long)accounts.most_bytes);
    }
}

TEST(ten_times_the_text_takes_about_ten_times_the_steps) {
    for (size_t index = 0; index < 2 * COUNT_OF(hostile); index++) {
        check_growth(&hostile[index / 2], POSIXRE_DIALECT_GNU, (Tuning){.eager = index % 2});
    }
}

TEST(so_it_does_with_minimal_repeats) {
    const Tuning tunings[] = {{0}, {.eager = true}, {.disabled = SHORTCUT_GREEDY}};
    for (size_t index = 0; index < COUNT_OF(tunings) * COUNT_OF(hostile_in_python); index++) {
        check_growth(&hostile_in_python[index / COUNT_OF(tunings)], POSIXRE_DIALECT_PYTHON,
                     tunings[index % COUNT_OF(tunings)]);
    }
}

TEST(a_search_with_minimal_repeats_stops_near_the_end_of_its_match) {
    const char *sources[] = {
        "<.*?>",     "<(.*?) (.*?)>",     ".*?([a-z]+)>",     "(.*?,)*? b",   "^(.*?[ ,])*?b",
        "(<.*?>)+ ", "(.*?)(b|c+)(.*?)>", "<([a-z]+,? ?)+?>", "^(.*?)[[:>:]]"};
    char *subject = repeated("<a, b> ", "<c, d> ", 100000, "");
    posixre_text text = text_of(subject);
    for (size_t index = 0; index < 2 * COUNT_OF(sources); index++) {
        Engine engine = engine_with(sources[index / 2], (posixre_options){0});
        matcher_tune(engine.matcher, &(Tuning){.disabled = index % 2 ? SHORTCUT_ALL : 0});
        posixre_span spans[4];
        assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 4), POSIXRE_OK);
        assert_in_range(spans[0].end, 2, 7);
        if (posixre_matcher_steps(engine.matcher) > 10000) {
            fail_msg("%s reads on, with shortcuts %s", sources[index / 2],
                     index % 2 ? "off" : "on");
        }
        engine_free(engine);
    }
    free(subject);
}

TEST(groups_over_a_long_match_take_little_memory) {
    size_t length = (size_t)scaled(20000000);
    char *subject = repeated("", "a=b", length / 3, "");
    posixre_text text = text_of(subject);
    Engine engine = engine_for("(.*)=((a|b|=)*)");
    posixre_span spans[4];
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 4), POSIXRE_OK);
    assert_int_equal(spans[1].end, text.length - 2);
    assert_true(posixre_matcher_memory(engine.matcher) < (1 << 19) + length / 200);
    engine_free(engine);
    free(subject);
}

TEST(groups_over_huge_states_take_the_square_root_of_them) {
    Accounts accounts = {0};
    posixre_allocator allocator = {resize_with_accounts, &accounts};
    Engine engine =
        engine_with("([ab]|c)*([ab]{200}a[ab]*)", (posixre_options){.allocator = &allocator});
    matcher_tune(engine.matcher, &(Tuning){.cache_bytes = 1 << 14});
    char *subject = subject_for(&(Hostile){.body = NULL}, 50000);
    posixre_text text = text_of(subject);
    posixre_span spans[3];
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 3), POSIXRE_OK);
    assert_int_equal(spans[2].start + 200, strrchr(subject, 'a') - subject);
    assert_true(accounts.most_bytes < 1 << 20); /* all the states would take 25 MB */
    engine_free(engine);
    free(subject);
}

TEST(ten_times_the_groups_on_the_same_text_take_about_ten_times_the_steps) {
    char *subject = repeated("", "a", 50, "");
    posixre_text text = text_of(subject);
    uint64_t steps[2];
    for (size_t index = 0; index < 2; index++) {
        char *source = repeated("", "(a?)", index ? 1000 : 100, "");
        Engine engine = engine_for(source);
        /* That engine would take the smaller pattern alone, in one step for each character. */
        matcher_tune(engine.matcher, &(Tuning){.disabled = SHORTCUT_GREEDY});
        static posixre_span spans[1001];
        assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 1001), POSIXRE_OK);
        assert_true(spans[50].start == 49 && spans[51].end == 50);
        steps[index] = posixre_matcher_steps(engine.matcher);
        engine_free(engine);
        free(source);
    }
    assert_true(steps[1] < 15 * steps[0]);
    free(subject);
}

TEST(a_small_warm_pattern_is_small_and_searches_without_allocating) {
    const char *sources[] = {"([0-9]{4})-([0-9]{2})-([0-9]{2})", "(.*)=(.*)", "error|warning|fatal",
                             "[[:alpha:]]+@[[:alpha:].]+"};
    char *subject = repeated("", "2026-12-20 warning: to=me@example.org ", 300, "");
    posixre_text text = text_of(subject);
    posixre_locale *locale = open_locale("unicode");
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Accounts accounts = {0};
        posixre_allocator allocator = {resize_with_accounts, &accounts};
        Engine engine = engine_with(sources[index],
                                    (posixre_options){.locale = locale, .allocator = &allocator});
        posixre_span spans[4];
        long requests = 0;
        for (int round = 0; round < 2; round++) {
            requests = accounts.requests;
            text.length = 380;
            assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 4), POSIXRE_OK);
            assert_true(count_in(engine, text_of(subject)) > 0);
        }
        assert_int_equal(accounts.requests, requests);
        assert_int_equal(accounts.bytes, posixre_pattern_memory(engine.pattern) +
                                             posixre_matcher_memory(engine.matcher));
        print_message("%s: %lu bytes\n", sources[index], (unsigned long)accounts.bytes);
        assert_true(accounts.bytes < 32 << 10);
        engine_free(engine);
    }
    posixre_locale_free(locale);
    free(subject);
}

TEST(a_compiled_word_is_small_in_any_locale) {
    const char *names[] = {
        "C",
        "unicode",
#if SYSTEM_LOCALES
        "C.UTF-8",
        "en_US.UTF-8",
        "ru_RU.koi8r"
#endif
    };
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        posixre_locale *locale = open_locale(names[index]);
        posixre_options options = {.dialect = POSIXRE_DIALECT_GNU, .locale = locale};
        Engine edged = engine_with("\\bword\\b", options);
        Engine anchored = engine_with("^word$", options);
        assert_true(posixre_pattern_memory(edged.pattern) <= 4 << 10);
        assert_true(posixre_pattern_memory(anchored.pattern) <= 2 << 10);
        engine_free(edged);
        engine_free(anchored);
        posixre_locale_free(locale);
    }
}

/* The most memory that compiling takes. It frees the source. */
static size_t bytes_to_compile(char *source, posixre_status expected) {
    Accounts accounts = {0};
    posixre_allocator allocator = {resize_with_accounts, &accounts};
    posixre_locale *locale = open_locale("unicode");
    posixre_options options = {
        .dialect = POSIXRE_DIALECT_GNU, .locale = locale, .allocator = &allocator};
    posixre_text text = text_of(source);
    posixre_pattern *pattern = NULL;
    assert_int_equal(posixre_compile(&text, &options, &pattern, NULL), expected);
    posixre_pattern_free(pattern);
    posixre_locale_free(locale);
    free(source);
    return accounts.most_bytes;
}

static char *word_list(size_t count) {
    char *source = repeated("", "-----------|", count, "end");
    Random random = {8, NULL, 0};
    for (char *letter = source; *letter; letter++) {
        *letter = (char)(*letter == '-' ? 'a' + random_below(&random, 26) : *letter);
    }
    return source;
}

static char *huge_bracket(size_t count) {
    char *source = repeated("[", "----", count, "]");
    for (size_t index = 0; index < count; index++) {
        write_character((uint32_t)(0x10000 + index * 7919 % count * 2), POSIXRE_UTF8, source,
                        1 + 4 * index);
    }
    return source;
}

static char *many_groups(size_t count) {
    return repeated("", "(a|b*)", count / 10, "");
}

TEST(large_patterns_compile_in_proportion) {
    char *(*const makers[])(size_t) = {word_list, huge_bracket, many_groups};
    for (size_t index = 0; index < COUNT_OF(makers); index++) {
        size_t small = bytes_to_compile(makers[index](10000), POSIXRE_OK);
        size_t large = bytes_to_compile(makers[index](100000), POSIXRE_OK);
        assert_true(large < 20 * small && large < 64 << 20);
    }
}

TEST(patterns_over_the_limits_are_refused_early) {
    assert_true(bytes_to_compile(repeated("((a{255}){255}){255}", "", 0, ""), POSIXRE_ESPACE) <
                16 << 10);
    assert_true(bytes_to_compile(repeated("a", "{32767}", 200, ""), POSIXRE_ESPACE) < 64 << 10);
    assert_true(bytes_to_compile(repeated("", "(", 100000, ""), POSIXRE_ESPACE) < 16 << 10);
    assert_true(bytes_to_compile(repeated("a", "*", 100000, ""), POSIXRE_ESPACE) < 64 << 10);
    assert_true(bytes_to_compile(repeated("", "a*", 3000000, ""), POSIXRE_ESPACE) < 128 << 20);
    assert_true(bytes_to_compile(repeated("", "^", 3000000, ""), POSIXRE_ESPACE) < 128 << 20);
}

TEST(a_large_class_may_be_repeated_but_not_varied_without_end) {
    bytes_to_compile(repeated("", "[[:alpha:]][^[:upper:]]", 100000, ""), POSIXRE_OK);
    bytes_to_compile(repeated("[", "[:alpha:]", 100000, "]"), POSIXRE_OK);
    bytes_to_compile(repeated("", "\\w", 100000, ""), POSIXRE_OK);
    char *varied = repeated("", "[[:alpha:]----]", 100000, "");
    for (uint32_t index = 0; index < 100000; index++) {
        write_character(0x50000 + index, POSIXRE_UTF8, varied, 15 * index + 10);
    }
    assert_true(bytes_to_compile(varied, POSIXRE_ESPACE) < 128 << 20);
}

static bool outgrows_the_interpreter(const char *opening, size_t depth) {
    char *head = repeated("", opening, depth, "a");
    char *source = repeated(head, ")", depth, "+");
    char *subject = repeated("", "a", 900, "");
    Engine engine =
        engine_with(source, (posixre_options){POSIXRE_DEFERRED, .dialect = POSIXRE_DIALECT_PYTHON});
    bool matches = count_in(engine, text_of(subject)) > 0 && !engine.pattern->deferral;
    engine_free(engine);
    free(subject);
    free(source);
    free(head);
    return matches;
}

static void *match_deeply(void *found) {
    const char *tails[] = {"", "\\1", ""};
    for (size_t index = 0; index < COUNT_OF(tails); index++) {
        bool is_minimal = index == 2;
        char *opening = repeated("", "(b|a", 250, is_minimal ? "c*?" : "");
        char *source = repeated(opening, ")*", 250, tails[index]);
        Engine engine =
            engine_with(source, (posixre_options){.dialect = is_minimal ? POSIXRE_DIALECT_PYTHON
                                                                        : POSIXRE_DIALECT_GNU});
        matcher_tune(engine.matcher, &(Tuning){.eager = true});
        char *subject = repeated("", "a", is_minimal ? 250 : 4, "");
        posixre_text text = text_of(subject);
        posixre_span spans[3];
        *(int *)found +=
            !posixre_search(engine.matcher, &text, 0, 0, spans, 3) && spans[0].end == text.length;
        engine_free(engine);
        free(subject);
        free(source);
        free(opening);
    }
    *(int *)found += outgrows_the_interpreter("(a", 250) +
                     outgrows_the_interpreter("(?:b|a?", 110) +
                     outgrows_the_interpreter("(?:b|", 160);
    return NULL;
}

TEST(the_deepest_nesting_fits_a_small_stack) {
    pthread_attr_t attributes;
    pthread_t thread;
    int found = 0;
    pthread_attr_init(&attributes);
#ifdef __s390x__ /* whose every frame has 160 bytes more */
    assert_int_equal(pthread_attr_setstacksize(&attributes, 192 << 10), 0);
#elif !defined(__SANITIZE_ADDRESS__) /* which makes every frame several times larger */
    assert_int_equal(pthread_attr_setstacksize(&attributes, 128 << 10), 0);
#endif
    assert_int_equal(pthread_create(&thread, &attributes, match_deeply, &found), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    assert_int_equal(found, 6);
}

TEST(back_references_stop_at_the_limit) {
    Engine engine =
        engine_with("(a*)(a*)(a*)(a*)b\\1\\2\\3\\4c",
                    (posixre_options){.dialect = POSIXRE_DIALECT_GNU, .step_limit = 100000});
    char *head = repeated("", "a", 200, "b");
    char *subject = repeated(head, "a", 201, "c");
    posixre_text text = text_of(subject);
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, NULL, 0), POSIXRE_ELIMIT);
    assert_true(posixre_matcher_steps(engine.matcher) < 110000);
    assert_int_equal(count_in(engine, text_of("abac")), 1);
    engine_free(engine);
    free(head);
    free(subject);
}

/* The default limit allows 1024 steps for each unit, so these pass on a text of any size. */
TEST(everyday_back_references_take_few_steps_for_each_unit) {
    const char *sources[] = {" ([a-z]+) \\1 ", "\\<([a-z]+) +\\1\\>", "([a-z]+) \\1",
                             "(.)\\1+",        "(['\"])[^'\"]*\\1",   "(.)\\1*"};
    char *subject = repeated("", "and so the the 'quoted' wording keeps going\n", 5000, "");
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine engine = engine_for(sources[index]);
        assert_true(count_in(engine, text_of(subject)) >= 5000);
        assert_true(posixre_matcher_steps(engine.matcher) < 32 * strlen(subject));
        engine_free(engine);
    }
    free(subject);
}

TEST(back_references_over_long_text_stay_within_the_limits) {
    static const struct {
        const char *source, *head, *body;
        size_t count;
        const char *tail;
        size_t group, end;
    } cases[] = {
        {"<([a-z]+)>(.|z)*</\\1>.*", "<b>x</b>", "y", 30000, "", 2, 4},
        {"^([^,]+,)*([^,]+),\\2(,[^,]+)*$", "aa,aa", ",b,cc", 5000, "", 2, 2},
        {"(.)\\1*", "", "a", 3000000, "", 0, 3000000},
        {"(['])(\\\\.|[^\\])*\\1", "'hi' ", "\\xy", 1000000, "", 0, 4},
        {"([[:alnum:]]+) \\1", "", "0123456789", 2000, " z the the", 1, 20006},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        Accounts accounts = {0};
        posixre_allocator allocator = {resize_with_accounts, &accounts};
        Engine engine =
            engine_with(cases[index].source,
                        (posixre_options){.dialect = POSIXRE_DIALECT_GNU, .allocator = &allocator});
        char *subject =
            repeated(cases[index].head, cases[index].body, cases[index].count, cases[index].tail);
        posixre_text text = text_of(subject);
        posixre_span spans[3];
        assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 3), POSIXRE_OK);
        assert_int_equal(spans[cases[index].group].end, cases[index].end);
        assert_true(accounts.most_bytes < 8 << 20);
        engine_free(engine);
        free(subject);
    }
}

static char *numbers_and(size_t count, const char *tail) {
    char *text = repeated("", "-----", count, tail);
    for (size_t index = 0; index < count; index++) {
        char digits[24];
        sprintf(digits, "%lu ", (unsigned long)(1000 + index));
        memcpy(text + 5 * index, digits, 5);
    }
    return text;
}

/* It frees the subject. */
static void assert_group_ends(const char *source, char *subject, size_t group, size_t end) {
    Engine engine = engine_for(source);
    posixre_text text = text_of(subject);
    posixre_span spans[3];
    assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, spans, 3), POSIXRE_OK);
    assert_int_equal(spans[group].end, end);
    assert_true(posixre_matcher_steps(engine.matcher) < 1 << 25);
    assert_true(posixre_matcher_memory(engine.matcher) < 2 << 20);
    engine_free(engine);
    free(subject);
}

TEST(a_group_of_any_length_does_not_cost_a_state_for_each_start_and_end) {
    const char *tail = ", and so on, and on";
    assert_group_ends("([0-9]{3}.*) ?\\1x", numbers_and(1000, "123 123x"), 0, 5008);
    assert_group_ends("1(.*)*(,{1,5} *)\\2*", numbers_and(1000, tail), 1, 5011);
    assert_group_ends("(.*)*[^ ]+\\1*", numbers_and(1000, "x "), 0, 5002);
    assert_group_ends("^(.{2,}.)+\\1+([a-z ]{2,})+", numbers_and(1000, "abcabc and on"), 1, 5003);
    assert_group_ends("(.*e*)?.*the\\1+.+", numbers_and(1000, "the1000 1001, and so on"), 1, 9);
    assert_group_ends("(.*)+([a-z ]{1,5})+\\2*.*.[a-z]{1,5}", numbers_and(1000, tail), 1, 5016);
    assert_group_ends("(.{1,5})+[a-z]*(.{3})\\2*", numbers_and(1000, tail), 1, 5016);
    assert_group_ends("[0-9]{2,}(.{3}.*)(.*).{3},+\\2*", numbers_and(1000, tail), 0, 5012);
}

TEST(a_repeat_is_not_matched_again_for_each_end_that_its_last_group_rules_out) {
    char *subject = numbers_and(1000, "xy");
    subject[50] = 'x';
    subject[51] = 'y';
    assert_group_ends("(.{1,5}[^ ]+)+(.{2,})\\1$", subject, 1, 52);
}

TEST(what_a_plain_backtracker_answers_at_once_is_far_from_the_limit) {
    assert_group_ends("(.{12,}).*\\1", numbers_and(95, "abcdefghijklm abcdefghijklm"), 1, 488);
    char *first = numbers_and(1000, "\n1000 1001 ");
    assert_group_ends("^(.*).*\n\\1.*$", repeated(first, "x", 5000, ""), 1, 10);
    free(first);
    /* The first match is the longest, since none can end after the last comma. */
    assert_group_ends("([^ ][0-9]*|.+).{2,}\\1*,", numbers_and(2000, ", and so on"), 0, 10001);
    assert_group_ends("^(.*)(.*)\\2\\1", numbers_and(1000, ""), 0, 0);
    assert_group_ends("(.).*(.).*\\2.*\\1x$", numbers_and(600, "1x"), 1, 1);
    assert_group_ends("(.*e?|.+[^a]+)*b\\1.+$", repeated("", "babbaaabba", 10, ""), 0, 100);
    assert_group_ends("^(.(e+.*|b*.)*(.{2,}\\2*)?)..*", repeated("", "ebaeaaa ea", 200, ""), 1,
                      1999);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ten_times_the_text_takes_about_ten_times_the_steps),
        cmocka_unit_test(so_it_does_with_minimal_repeats),
        cmocka_unit_test(a_search_with_minimal_repeats_stops_near_the_end_of_its_match),
        cmocka_unit_test(groups_over_a_long_match_take_little_memory),
        cmocka_unit_test(groups_over_huge_states_take_the_square_root_of_them),
        cmocka_unit_test(ten_times_the_groups_on_the_same_text_take_about_ten_times_the_steps),
        cmocka_unit_test(a_small_warm_pattern_is_small_and_searches_without_allocating),
        cmocka_unit_test(a_compiled_word_is_small_in_any_locale),
        cmocka_unit_test(large_patterns_compile_in_proportion),
        cmocka_unit_test(patterns_over_the_limits_are_refused_early),
        cmocka_unit_test(a_large_class_may_be_repeated_but_not_varied_without_end),
        cmocka_unit_test(the_deepest_nesting_fits_a_small_stack),
        cmocka_unit_test(back_references_over_long_text_stay_within_the_limits),
        cmocka_unit_test(back_references_stop_at_the_limit),
        cmocka_unit_test(a_group_of_any_length_does_not_cost_a_state_for_each_start_and_end),
        cmocka_unit_test(a_repeat_is_not_matched_again_for_each_end_that_its_last_group_rules_out),
        cmocka_unit_test(what_a_plain_backtracker_answers_at_once_is_far_from_the_limit),
        cmocka_unit_test(everyday_back_references_take_few_steps_for_each_unit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Fails each allocation in turn. The call must then report ENOMEM and succeed when it is made again
 * on the same handles, or manage without; the results must not change, and nothing may leak. */
#include "counting_allocator.h"
#include "strategy/pattern.h"
#include "support.h"

typedef struct Scenario {
    const char *source, *locale;
    unsigned flags;
    bool in_python;
    Tuning tuning;
} Scenario;

static long reported;

#define UNTIL_IT_WORKS(status, call)                                                               \
    do {                                                                                           \
        if (((status) = (call)) == POSIXRE_ENOMEM) {                                               \
            reported++;                                                                            \
            (status) = (call);                                                                     \
        }                                                                                          \
        assert_true((status) <= POSIXRE_NOMATCH);                                                  \
    } while (0)

static uint64_t digest(uint64_t hash, const void *data, size_t size) {
    for (size_t index = 0; index < size; index++) {
        hash = hash_mix(hash, ((const uint8_t *)data)[index]);
    }
    return hash;
}

static posixre_status append_one(void *context, const posixre_span *spans, posixre_buffer *output) {
    (void)spans;
    return posixre_buffer_append(output, context);
}

static uint64_t replace_all(Engine engine, const posixre_text *subject,
                            const posixre_allocator *allocator) {
    posixre_status status = POSIXRE_OK;
    posixre_text source = text_of("<\\1\\U&\\E>");
    posixre_template *replacement = NULL;
    posixre_buffer *buffer = NULL;
    UNTIL_IT_WORKS(status, posixre_template_compile(engine.pattern, &source, POSIXRE_TEMPLATE_SED,
                                                    &replacement, NULL));
    UNTIL_IT_WORKS(status, posixre_buffer_new(allocator, &buffer));
    UNTIL_IT_WORKS(status, (posixre_buffer_clear(buffer), posixre_escape(subject, 0, buffer)));
    UNTIL_IT_WORKS(status, (posixre_buffer_clear(buffer),
                            posixre_gsub_with(engine.matcher, subject, 0, POSIXRE_ALL, append_one,
                                              &source, buffer, NULL)));
    uint64_t hash = digest(0, posixre_buffer_text(buffer).data, posixre_buffer_text(buffer).length);
    UNTIL_IT_WORKS(
        status, (posixre_buffer_clear(buffer),
                 posixre_gsub(engine.matcher, subject, 0, POSIXRE_ALL, replacement, buffer, NULL)));
    hash = digest(hash, posixre_buffer_text(buffer).data, posixre_buffer_text(buffer).length);
    posixre_buffer_free(buffer);
    posixre_template_free(replacement);
    return hash;
}

static uint64_t play(const Scenario *scenario, Accounts *accounts) {
    posixre_allocator allocator = {resize_with_accounts, accounts};
    posixre_text source = text_of(scenario->source);
    posixre_text subject = text_of("chata=12, abab=abab \xd0\xb4\xd0\xb0=\xd0\x94\xd0\x90. "
                                   "intoint aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab");
    posixre_status status = POSIXRE_OK;
    posixre_locale *locale = NULL;
    Engine engine = {NULL, NULL};
    UNTIL_IT_WORKS(status, posixre_locale_open(scenario->locale, &allocator, &locale, NULL));
    posixre_options options = {scenario->flags,
                               scenario->in_python ? POSIXRE_DIALECT_PYTHON : POSIXRE_DIALECT_GNU,
                               locale, .allocator = &allocator};
    UNTIL_IT_WORKS(status, posixre_compile(&source, &options, &engine.pattern, NULL));
    posixre_locale_free(locale);
    UNTIL_IT_WORKS(status, posixre_matcher_new(engine.pattern, &engine.matcher));
    matcher_tune(engine.matcher, &scenario->tuning);

    posixre_span spans[4];
    UNTIL_IT_WORKS(status, posixre_search(engine.matcher, &subject, 0, 0, spans, 3));
    assert_int_equal(status, POSIXRE_OK);
    uint64_t hash = digest(replace_all(engine, &subject, &allocator), spans, 3 * sizeof *spans);

    posixre_iterator *iterator = NULL;
    UNTIL_IT_WORKS(status,
                   posixre_iterator_new(engine.pattern, &subject, 0, 0, POSIXRE_ALL, &iterator));
    while (!status) {
        UNTIL_IT_WORKS(status, posixre_next_field(iterator, engine.matcher, spans, spans + 1, 3));
        hash = status ? hash : digest(hash, spans, sizeof spans);
    }
    posixre_iterator_free(iterator);
    engine_free(engine);
    assert_int_equal(accounts->bytes, 0);
    return hash;
}

TEST(every_allocation_may_fail) {
    static const Scenario scenarios[] = {
        {"([[:alpha:]]+)=([^ ,]+)", "unicode", 0, .tuning = {.eager = true}},
        {"(in|int|into|\\d)+(.*)(a|ab)*\\>$", "unicode", POSIXRE_CRLF, .tuning = {0}},
        {"(a|a*b)()()()()()()()()()()()()()()()()()", "C", 0,
         .tuning = {.always_live = true, .cache_bytes = 1}},
        {"\\<((..)*)=\\1|(a*)*\\3b", "unicode", POSIXRE_ICASE, .tuning = {.eager = true}},
        {"(?P<key>[^\\W\\d]+?)=(?i:(?P<value>.*?|a)+?)[ ,]|$", "unicode", 0, .in_python = true,
         .tuning = {.disabled = SHORTCUT_GREEDY}},
        {"(?P<a>a|a.*?)(b*?)*=(?a:\\w*?)(?P=a)", "unicode", POSIXRE_ICASE, .in_python = true,
         .tuning = {.always_live = true}},
        {"([[:alpha:]]+|a)=([^ ,]+)", "unicode", POSIXRE_DEFERRED, .tuning = {0}},
        {"(a|ab)(=|b=)(.*)", "C", POSIXRE_DEFERRED, .tuning = {0}},
#if SYSTEM_LOCALES
        {"([[.ch.]0-9])(.)\\2?", "cs_CZ", POSIXRE_ICASE, .tuning = {0}},
        {"([[:alpha:][=a=]]+)=([^[:punct:]\xd0\x94])", "cs_CZ.UTF-8", POSIXRE_ICASE, .tuning = {0}},
#endif
    };
    for (const Scenario *scenario = scenarios; scenario < scenarios + COUNT_OF(scenarios);
         scenario++) {
        Accounts plenty = {0};
        uint64_t expected = play(scenario, &plenty);
        reported = 0;
        for (long request = 1; request <= plenty.requests; request++) {
            assert_true(play(scenario, &(Accounts){.failing_request = request}) == expected);
        }
        print_message("%ld allocations failed, and %ld were reported\n", plenty.requests, reported);
        assert_true(reported > plenty.requests / 2);
    }
}

TEST(deferring_a_long_source_may_run_short_of_memory) {
    char source[1000] = "";
    for (size_t length = 0; length + 8 < sizeof source;) {
        length += (size_t)snprintf(source + length, sizeof source - length, "%c?[ab]+",
                                   (int)('c' + length % 20));
    }
    posixre_text text = text_of(source);
    Accounts accounts = {0};
    posixre_options options = {POSIXRE_DEFERRED,
                               .allocator = &(posixre_allocator){resize_with_accounts, &accounts}};
    long failures = 0;
    for (long request = 1; accounts.requests >= accounts.failing_request; request++) {
        accounts = (Accounts){.failing_request = request};
        posixre_pattern *pattern = NULL;
        assert_int_equal(posixre_compile(&text, &options, &pattern, NULL), POSIXRE_OK);
        failures += !pattern->deferral;
        posixre_pattern_free(pattern);
        assert_int_equal(accounts.bytes, 0);
    }
    assert_true(failures > 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(deferring_a_long_source_may_run_short_of_memory)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

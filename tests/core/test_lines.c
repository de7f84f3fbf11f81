/* Selecting lines: against a search of each line, in blocks of every size, and at each limit. */
#include "counting_allocator.h"
#include "generate.h"
#include "selected_lines.h"
#include "support.h"

#define COUNTED(literal)                                                                           \
    { literal, sizeof(literal) - 1, POSIXRE_UTF8 }

static Listing actual, expected;

static posixre_lines *lines_for(const posixre_pattern *pattern, unsigned flags) {
    posixre_lines *lines = NULL;
    assert_int_equal(posixre_lines_new(pattern, flags, NULL, &lines), POSIXRE_OK);
    return lines;
}

static posixre_text random_lines(Random *random, posixre_encoding encoding) {
    static const uint8_t bytes[] = "aaabbcA _\n\n\n\r\xC3\xA9";
    static uint32_t wide[400];
    static uint16_t narrow[400];
    static uint8_t plain[400];
    size_t length = (size_t)random_below(random, random_below(random, 2) ? 12 : 400);
    for (size_t index = 0; index < length; index++) {
        plain[index] = bytes[random_below(random, sizeof bytes)];
        /* Some wide units have a line end for their low byte. */
        wide[index] = narrow[index] = (uint16_t)(plain[index] + 0x100 * !random_below(random, 9));
    }
    const void *widths[] = {plain, narrow, wide};
    return (posixre_text){widths[unit_shift(encoding)], length, encoding};
}

TEST(selects_what_a_search_of_each_line_does) {
    static const unsigned options[] = {0, POSIXRE_CRLF, POSIXRE_NEWLINE, POSIXRE_WORD,
                                       POSIXRE_ICASE};
    Random random = {13, NULL, 0};
    posixre_locale *locale = open_locale("unicode");
    for (long round = 0; round < scaled(20000); round++) {
        Expression expression;
        Subject subject;
        generate_case(&random, (Shape){8, 4, round % 4 == 0, .printable = false}, &expression,
                      &subject);
        char source[SOURCE_CAPACITY];
        if (write_expression(&expression, source) != strlen(source)) {
            continue; /* it holds a NUL */
        }
        unsigned flags = options[random_below(&random, COUNT_OF(options))];
        posixre_options chosen = {flags, POSIXRE_DIALECT_GNU, .locale = locale};
        Engine plain = engine_with(source, chosen);
        chosen.flags |= random_below(&random, 3) ? 0 : POSIXRE_LINES;
        Engine engine = engine_with(source, chosen);

        posixre_text text = random_lines(&random, (posixre_encoding)(round % ENCODING_COUNT));
        bool invert = random_below(&random, 2);
        bool saved = text.encoding <= POSIXRE_UTF8 && text_peek(&text, 0) && text_peek(&text, 1) &&
                     random_below(&random, 2);
        posixre_lines *lines = lines_for(engine.pattern, (invert ? POSIXRE_INVERT : 0U) |
                                                             (saved ? POSIXRE_AS_SAVED : 0U));
        if (random_below(&random, 4)) {
            hasten_twin(lines);
        }
        size_t size = 1 + (size_t)random_below(&random, random_below(&random, 2) ? 5 : 600);
        list_selected(lines, engine.matcher, text, size, &actual);
        list_by_searching(plain.matcher, text, saved || flags & POSIXRE_CRLF, invert, &expected);
        if (actual.status != POSIXRE_NOMATCH || !same_listings(&actual, &expected)) {
            fail_msg("round %ld: %s with flags %u", round, source, chosen.flags);
        }
        engine_free(plain);
        engine_free(engine);
    }
    posixre_locale_free(locale);
}

TEST(every_kernel_counts_line_ends) {
    static uint32_t units[20000];
    Random random = {5, NULL, 0};
    for (int round = 0; round < 300; round++) {
        unsigned shift = (unsigned)round % UNIT_SHIFTS;
        size_t length = (size_t)random_below(&random, round % 5 ? 100 : 20000);
        size_t feeds = 0;
        size_t lone_returns = 0;
        for (size_t index = 0; index < length; index++) {
            uint32_t unit = (uint8_t) "\n\ra"[round % 10 ? random_below(&random, 3) : 0];
            bool after_return =
                index > 0 && unit_at(units, index - 1, POSIXRE_LATIN1 + shift) == '\r';
            const void *widths[] = {&(uint8_t){(uint8_t)unit}, &(uint16_t){(uint16_t)unit}, &unit};
            memcpy((char *)units + (index << shift), widths[shift], (size_t)1 << shift);
            feeds += unit == '\n';
            lone_returns += unit == '\r';
            lone_returns -= unit == '\n' && after_return;
        }
        for (unsigned widest = 0; widest <= 64; widest += 16) {
            const Kernels *kernels = kernels_choose(widest);
            assert_int_equal(kernels->count_ends[shift](units, 0, length, false), feeds);
            assert_int_equal(kernels->count_ends[shift](units, 0, length, true),
                             feeds + lone_returns);
        }
    }
}

TEST(a_crlf_counts_once_wherever_aligned_reading_begins) {
    static char text[20001];
    for (size_t index = 0; index < sizeof text; index++) {
        text[index] = "a\r\n"[index % 3];
    }
    for (unsigned widest = 0; widest <= 64; widest += 16) {
        for (size_t start = 0; start < 192; start++) {
            assert_int_equal(kernels_choose(widest)->count_ends[0](text, start, sizeof text, true),
                             sizeof text / 3 - start / 3);
        }
    }
}

TEST(reads_a_file_however_it_was_saved) {
    static const char clean[] = "1:a\n2:\n3:\xF0\x9F\x98\x80\n";
    static const struct {
        posixre_text file;
        const char *listing, *fault;
        uint64_t line;
    } cases[] = {
        {COUNTED("a\n\n\xF0\x9F\x98\x80\n"), clean, NULL, 0},
        {COUNTED("a\r\r\n\xF0\x9F\x98\x80\r"), clean, NULL, 0},
        {COUNTED("\xEF\xBB\xBF\x61\r\n\n\xF0\x9F\x98\x80"), clean, NULL, 0},
        {COUNTED("\xFF\xFE\x61\0\r\0\n\0\r\0\x3D\xD8\0\xDE"), clean, NULL, 0},
        {COUNTED("\xFE\xFF\0a\0\n\0\n\xD8\x3D\xDE\0\0\n"), clean, NULL, 0},
        {COUNTED("\xFF\xFE\0\0a\0\0\0\n\0\0\0\n\0\0\0\0\xF6\1\0"), clean, NULL, 0},
        {COUNTED("\0\0\xFE\xFF\0\0\0a\0\0\0\r\0\0\0\r\0\1\xF6\0"), clean, NULL, 0},
        {COUNTED(""), "", NULL, 0},
        {COUNTED("\xFF\xFE"), "", NULL, 0},
        {COUNTED("\n"), "1:\n", NULL, 0},
        {COUNTED("\xEF\xBB"), "1:\xEF\xBB\n", NULL, 0},
        {COUNTED("\xFF\ncaf\xE9"), "1:\xFF\n2:caf\xE9\n", NULL, 0},
        {COUNTED("\xFF\xFE\x61\0\n\0b"), "1:a\n", "UTF-16 is truncated", 2},
        {COUNTED("\xFF\xFE\x3D\xD8"), "", "UTF-16 is truncated", 1},
        {COUNTED("\xFF\xFE\n\0\n\0\x3D\xD8\n\0"), "1:\n2:\n", "surrogate", 3},
        {COUNTED("\xFE\xFF\xDE\0"), "", "surrogate", 1},
        {COUNTED("\xFF\xFE\0\0a\0\0"), "", "UTF-32 is truncated", 1},
        {COUNTED("\xFF\xFE\0\0\0\0\x11\0"), "", "UTF-32 is malformed", 1},
        {COUNTED("l\0o\0n\0g\0 \0l\0i\0n\0e\0"), "", "UTF-16 with no byte-order mark", 1},
        {COUNTED("\0a\0\n"), "", "UTF-16 with no byte-order mark", 1},
        {COUNTED("a\0\0\0\n\0\0\0"), "", "UTF-32 with no byte-order mark", 1},
        {COUNTED("\x1F\x8B\x08\0\n"), "", "compressed with gzip", 1},
        {COUNTED("BZh91AY&SY\n"), "", "compressed with bzip2", 1},
        {COUNTED("\xFD\x37zXZ\0\n"), "", "compressed with xz", 1},
        {COUNTED("(\xB5/\xFD\n"), "", "compressed with zstd", 1},
        {COUNTED("BZh9 is text\n"), "1:BZh9 is text\n", NULL, 0},
        {COUNTED("BZ"), "1:BZ\n", NULL, 0},
        {COUNTED("a\0b\0\1\0\n\0"), "1:a", NULL, 0}, /* binary data, compared up to its NUL */
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        for (size_t size = 1; size <= cases[index].file.length + 1; size++) {
            list_selected(lines_for(NULL, POSIXRE_AS_SAVED), NULL, cases[index].file, size,
                          &actual);
            assert_string_equal(actual.text, cases[index].listing);
            assert_int_equal(actual.status, cases[index].fault ? POSIXRE_EINPUT : POSIXRE_NOMATCH);
            if (cases[index].fault) {
                assert_non_null(strstr(actual.error.message, cases[index].fault));
                assert_int_equal(actual.number, cases[index].line);
            }
        }
    }
}

TEST(a_line_over_the_limit_is_refused) {
    for (size_t size = 1; size < 6; size++) {
        posixre_lines *lines = lines_for(NULL, 0);
        lines->batcher.longest_line = 5;
        list_selected(lines, NULL, text_of("12345\n123456\n"), size, &actual);
        assert_string_equal(actual.text, "1:12345\n");
        assert_int_equal(actual.status, POSIXRE_EINPUT);
        assert_int_equal(actual.number, 2);
    }
}

TEST(each_allocation_may_fail) {
    Accounts accounts = {0};
    posixre_allocator allocator = {resize_with_accounts, &accounts};
    posixre_text file = COUNTED("\xFF\xFEx\0\n\0a\0a\0\n\0a\0b\0\n\0b\0b\0");
    for (long failing = 1, requests = 1; failing <= requests; failing++) {
        Engine engine = engine_with("([ab])\\1$", (posixre_options){.dialect = POSIXRE_DIALECT_GNU,
                                                                    .allocator = &allocator});
        accounts.requests = 0;
        accounts.failing_request = failing;
        posixre_lines *lines = NULL;
        if (posixre_lines_new(engine.pattern, POSIXRE_AS_SAVED, NULL, &lines)) {
            assert_null(lines);
            lines = lines_for(engine.pattern, POSIXRE_AS_SAVED);
        }
        hasten_twin(lines);
        list_selected(lines, engine.matcher, file, 3, &actual);
        assert_string_equal(actual.text, "2:aa\n4:bb\n");
        requests = accounts.requests;
        accounts.failing_request = 0;
        engine_free(engine);
        assert_int_equal(accounts.bytes, 0);
    }
}

/* Feeds the block so many times, and returns the status that stops it. */
static posixre_status stream(Engine engine, posixre_lines *lines, const char *block, size_t times) {
    posixre_status status = POSIXRE_NOMATCH;
    posixre_text text = text_of(block);
    for (; times > 0 && status == POSIXRE_NOMATCH; times--) {
        status = posixre_lines_feed(lines, &text, 0);
        for (posixre_text line; !status;) {
            status = posixre_next_line(lines, engine.matcher, &line, &actual.number, NULL);
        }
    }
    return status;
}

static uint64_t steps_for(const char *source, const char *body, size_t count) {
    Engine engine = engine_for(source);
    char *text = repeated("", body, count, "\n");
    posixre_lines *lines = lines_for(engine.pattern, 0);
    hasten_twin(lines);
    assert_int_equal(stream(engine, lines, text, 1), POSIXRE_NOMATCH);
    uint64_t steps = posixre_matcher_steps(engine.matcher);
    posixre_lines_free(lines);
    engine_free(engine);
    free(text);
    return steps;
}

TEST(time_is_linear) {
    static const char *const sources[] = {".*[^A-Z]|[A-Z]", "A[^x]*x|B", "(A|AA)*$", "^$", "x*"};
    static const char *const bodies[] = {"A", "A\n", "A\nA\nB\n", "\n"};
    for (size_t index = 0; index < COUNT_OF(sources) * COUNT_OF(bodies); index++) {
        const char *source = sources[index / COUNT_OF(bodies)];
        const char *body = bodies[index % COUNT_OF(bodies)];
        assert_true(steps_for(source, body, 50000) <= 12 * steps_for(source, body, 5000) + 1000);
    }
}

static int stop(void *context) {
    (void)context;
    return 1;
}

TEST(a_poll_stops_it_and_it_goes_on) {
    char *text = repeated("", "a line\n", 100000, "the end\n");
    Engine engine = engine_for("d$");
    posixre_lines *lines = lines_for(engine.pattern, 0);
    posixre_matcher_set_poll(engine.matcher, stop, NULL);
    assert_int_equal(stream(engine, lines, text, 1), POSIXRE_ESTOPPED);
    posixre_matcher_set_poll(engine.matcher, NULL, NULL);
    posixre_text line;
    assert_int_equal(posixre_next_line(lines, engine.matcher, &line, &actual.number, NULL),
                     POSIXRE_OK);
    assert_int_equal(actual.number, 100001);
    posixre_lines_free(lines);
    engine_free(engine);
    free(text);
}

TEST(the_step_limit_lasts_on_a_stream_and_stops_hostile_lines) {
    char *hostile = repeated("", "a", 300, "c\n");
    hostile[140] = 'b';
    for (uint64_t limit = 0; limit <= 2000; limit += 2000) {
        Engine engine =
            engine_with("(a*)(a*)(a*)(a*)b\\1\\2\\3\\4a?c|(x)\\5",
                        (posixre_options){.dialect = POSIXRE_DIALECT_GNU, .step_limit = limit});
        posixre_lines *lines = lines_for(engine.pattern, 0);
        assert_int_equal(stream(engine, lines, "abac\nx y\nxx\n", 50000), POSIXRE_NOMATCH);
        assert_true(lines->selector.budget < 2 * (uint64_t)BASE_BUDGET);
        lines->selector.budget = 1 << 23; /* the rest would take seconds to use up */
        assert_int_equal(stream(engine, lines, hostile, 1000), POSIXRE_ELIMIT);
        posixre_lines_free(lines);
        engine_free(engine);
    }
    free(hostile);
}

TEST(long_lines_are_matched_back_from_their_ends) {
    char *words = repeated("(word", "|more(a|b)words", 200, ")[0-9]*.?$");
    const char *sources[] = {"[a-z]+.[a-z]?$", words};
    char *line = repeated("", "some more words ", 100, "123\n");
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine engine = engine_for(sources[index]);
        posixre_lines *lines = lines_for(engine.pattern, 0);
        char *batch = repeated("", line, 100, "");
        assert_int_equal(stream(engine, lines, batch, 300), POSIXRE_NOMATCH);
        assert_non_null(engine.matcher->twin.pattern);
        assert_true(meter_effort(&engine.matcher->meter) < 300 * strlen(batch) / 8);
        free(batch);
        posixre_lines_free(lines);
        engine_free(engine);
    }
    free(line);
    free(words);
}

TEST(a_large_pattern_with_a_long_tail_keeps_its_prefilter) {
    const char *tails[] = {").*$", ")[a-z ]*$", ")[a-z ]{14}[a-m].*$"};
    for (size_t index = 0; index < COUNT_OF(tails); index++) {
        char *source = repeated("ERROR (word", "|more(a|b)words", 200, tails[index]);
        char *subject = repeated("", "some more words ", 10000, "");
        Engine engine = engine_for(source);
        posixre_text text = text_of(subject);
        assert_int_equal(posixre_search(engine.matcher, &text, 0, 0, NULL, 0), POSIXRE_NOMATCH);
        assert_true(meter_effort(&engine.matcher->meter) < text.length / 8);
        engine_free(engine);
        free(subject);
        free(source);
    }
}

TEST(only_many_short_texts_need_a_twin_and_misuse_is_refused) {
    Engine engine = engine_for("^a");
    posixre_lines *lines = NULL;
    assert_int_equal(posixre_lines_new(engine.pattern, POSIXRE_NOTBOL, NULL, &lines),
                     POSIXRE_EINVAL);
    assert_int_equal(posixre_lines_new(NULL, POSIXRE_INVERT, NULL, &lines), POSIXRE_EINVAL);
    lines = lines_for(engine.pattern, 0);
    assert_int_equal(stream(engine, lines, "b\nb\na\n", 10), POSIXRE_NOMATCH);
    assert_null(engine.matcher->twin.pattern);
    for (int file = 0; file < 100; file++) {
        posixre_lines_free(lines);
        lines = lines_for(engine.pattern, 0);
        assert_int_equal(stream(engine, lines, "b\nb\na\n", 10), POSIXRE_NOMATCH);
    }
    assert_non_null(engine.matcher->twin.pattern);
    posixre_text text = text_of("a\n");
    assert_int_equal(posixre_lines_feed(lines, &text, 0), POSIXRE_OK);
    assert_int_equal(posixre_lines_feed(lines, &text, 0), POSIXRE_EINVAL);
    assert_int_equal(posixre_next_line(lines, NULL, &text, &actual.number, NULL), POSIXRE_EINVAL);
    engine_free(engine);
    posixre_lines_free(lines);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(selects_what_a_search_of_each_line_does),
        cmocka_unit_test(every_kernel_counts_line_ends),
        cmocka_unit_test(a_crlf_counts_once_wherever_aligned_reading_begins),
        cmocka_unit_test(reads_a_file_however_it_was_saved),
        cmocka_unit_test(a_line_over_the_limit_is_refused),
        cmocka_unit_test(each_allocation_may_fail),
        cmocka_unit_test(time_is_linear),
        cmocka_unit_test(a_poll_stops_it_and_it_goes_on),
        cmocka_unit_test(the_step_limit_lasts_on_a_stream_and_stops_hostile_lines),
        cmocka_unit_test(long_lines_are_matched_back_from_their_ends),
        cmocka_unit_test(a_large_pattern_with_a_long_tail_keeps_its_prefilter),
        cmocka_unit_test(only_many_short_texts_need_a_twin_and_misuse_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

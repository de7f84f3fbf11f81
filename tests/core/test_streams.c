/* A stream against its whole text, with blocks that end anywhere. */
#include "api/compile.h"
#include "compare.h"
#include "counting_allocator.h"
#include "sets/set.h"
#include "streamed.h"
#include "support.h"

/* Returns whether it could be judged. */
static bool check_jobs(Random *random, const posixre_pattern *pattern, posixre_text text,
                       const char *name) {
    Trial trial = {pattern, .text = text};
    posixre_matcher_new(pattern, &trial.matcher);
    Tuning tuning = random_below(random, 2) ? random_tuning(random) : (Tuning){.eager = true};
    matcher_tune(trial.matcher, &tuning);
    bool judged = true;
    for (int job = JOB_MATCH; job <= JOB_REPLACE; job++) {
        trial.job = (Job)job;
        trial.flags = random_below(random, 2) ? POSIXRE_KEEP_EMPTY : 0;
        trial.skip = job == JOB_REPLACE && random_below(random, 3) == 0 ? 1 : 0;
        trial.limit = random_below(random, 3) ? POSIXRE_ALL : (size_t)random_below(random, 4);
        uint64_t expected = digest_whole(&trial);
        trial.seam = 1 + (size_t)random_below(random, 2);
        uint64_t digest = digest_stream(&trial, random, 0, random_below(random, 3) ? 4 : 30);
        judged &= expected && digest;
        if (expected && digest && digest != expected) {
            fail_msg("job %d differs for %s, with flags %u", job, name, pattern->options.flags);
        }
    }
    posixre_matcher_free(trial.matcher);
    return judged;
}

/* The subject, several times over with so many copies. */
static posixre_text write_copies(const Subject *subject, posixre_encoding encoding, size_t copies) {
    size_t offsets[LONGEST_SUBJECT + 1];
    posixre_text text = write_subject(subject, encoding, offsets);
    size_t size = text.length << unit_shift(encoding);
    char *data = realloc((void *)text.data, size * copies + 1);
    for (size_t copy = 1; copy < copies; copy++) {
        memcpy(data + copy * size, data, size);
    }
    return (posixre_text){data, text.length * copies, encoding};
}

static void check_patterns(uint64_t seed, Shape shape, size_t copies, long count) {
    Random random = {seed, NULL, 0};
    long judged = 0;
    for (long index = 0; index < scaled(count); index++) {
        Expression expression;
        Subject subject;
        char source[SOURCE_CAPACITY];
        posixre_encoding encoding = generate_case(&random, shape, &expression, &subject);
        write_expression(&expression, source);
        posixre_pattern *pattern = compile_expression(&expression, false, WITH_ANY_REFERENCE);
        posixre_text text = write_copies(&subject, encoding, copies);
        judged += check_jobs(&random, pattern, text, source);
        free((void *)text.data);
        posixre_pattern_free(pattern);
    }
    assert_true(judged >= scaled(count) * 9 / 10);
}

TEST(random_patterns_give_what_the_whole_text_does) {
    check_patterns(1, (Shape){.size = 8, .longest = 24}, 1, 20000);
    check_patterns(2, (Shape){.size = 8, .longest = 24, .in_python = true}, 1, 30000);
    check_patterns(3, (Shape){.size = 6, .longest = 16, .references = true}, 1, 10000);
    check_patterns(4, (Shape){.size = 6, .longest = 16, .references = true, .in_python = true}, 1,
                   10000);
    check_patterns(5, (Shape){.size = 5, .longest = 150, .in_python = true}, 8, 1500);
}

static Engine in_python(const char *source, const posixre_allocator *allocator) {
    return engine_with(
        source, (posixre_options){POSIXRE_DOTALL, POSIXRE_DIALECT_PYTHON, .allocator = allocator});
}

/* A search settles nothing near the window's end, so this needs long blocks, and long waits. */
TEST(lazy_and_counted_gaps_among_other_branches_do_too) {
    static const char *const heads[] = {"a",      "ab", "[ab]+c", "\\bb",
                                        "(?m)^a", "b?", "[^z]*c", "a{2,9}"};
    static const char *const gaps[] = {".*?",          "(.+?)",        "[^c]*?",   ".{0,200}?",
                                       "(?:..)*?",     ".*?c.*?",      ".{0,200}", "[^c]{60,90}",
                                       "(.{70}){1,2}", ".{0,99}c[^z]*"};
    static const char *const tails[] = {"z", "zz", "\\bz", "z[ab]+", "(z|cc)", "z$"};
    static const char *const frames[] = {"%s%s%s", "%s%s%s|b", "[bc]+|%s%s%s", "(?:%s%s%s)?c",
                                         "%s(?:%s%s)?"};
    Random random = {8, NULL, 0};
    for (long index = 0; index < scaled(4000); index++) {
        char source[80], text[4000];
        const char *head = heads[random_below(&random, COUNT_OF(heads))];
        const char *gap = gaps[random_below(&random, COUNT_OF(gaps))];
        const char *tail = tails[random_below(&random, COUNT_OF(tails))];
        sprintf(source, frames[random_below(&random, COUNT_OF(frames))], head, gap, tail);
        int rarity = 1 << random_below(&random, 8);
        for (size_t place = 0; place < sizeof text; place++) {
            text[place] = (random_below(&random, rarity) ? "-- -"
                           : random_below(&random, 16)   ? "abc\n"
                                                         : "zzzc")[random_below(&random, 4)];
        }
        Engine engine = in_python(source, NULL);
        Trial trial = {engine.pattern,
                       engine.matcher,
                       {text, sizeof text, POSIXRE_BYTES},
                       (Job)random_below(&random, JOB_REPLACE + 1),
                       .limit = POSIXRE_ALL,
                       .seam = random_below(&random, 2) ? 50 : 4};
        if (digest_stream(&trial, &random, 100, 900) != digest_whole(&trial)) {
            fail_msg("%s", source);
        }
        engine_free(engine);
    }
}

TEST(random_sets_do_too) {
    Random random = {6, NULL, 0};
    posixre_locale *locale = open_locale("unicode");
    for (long index = 0; index < scaled(3000); index++) {
        posixre_set *set = NULL;
        posixre_set_new(&(posixre_options){.locale = locale}, &set);
        Subject subject = {.length = 0};
        posixre_encoding encoding = POSIXRE_UTF8;
        bool is_large = index % 10 == 0;
        for (int left = is_large ? 40 : 1 + random_below(&random, 4); left > 0; left--) {
            Expression expression;
            Shape shape = {
                .size = is_large ? 7 : 4, .longest = 60, .in_python = random_below(&random, 2)};
            encoding = generate_case(&random, shape, &expression, &subject);
            expression.flags |= is_large && left > 2 ? POSIXRE_LINES : 0U;
            posixre_pattern *member = compile_expression(&expression, false, 0);
            assert_int_equal(posixre_set_add_pattern(set, member, NULL), POSIXRE_OK);
            posixre_pattern_free(member);
        }
        const posixre_pattern *pattern = NULL;
        posixre_set_finish(set, &pattern);
        posixre_text text = write_copies(&subject, encoding, index % 500 ? 1 : 200);
        assert_true(check_jobs(&random, pattern, text, "a set"));
        free((void *)text.data);
        posixre_set_free(set);
    }
    posixre_locale_free(locale);
}

/* How many matches a stream has given once it has had this much of a text, a byte at a time. */
static size_t matches_so_far(const char *source, const char *text) {
    Engine engine = in_python(source, NULL);
    posixre_stream *stream = NULL;
    posixre_stream_new(engine.pattern, 0, 0, POSIXRE_ALL, &stream);
    size_t count = 0;
    for (; *text; text++) {
        assert_int_equal(
            posixre_stream_feed(stream, &(posixre_text){text, 1, POSIXRE_BYTES}, false, NULL),
            POSIXRE_OK);
        while (!posixre_stream_match(stream, engine.matcher, NULL, 0)) {
            count++;
        }
    }
    posixre_stream_free(stream);
    engine_free(engine);
    return count;
}

TEST(a_match_comes_as_soon_as_no_later_text_could_change_it) {
    static const struct {
        const char *source, *enough;
    } cases[] = {{"\n", "a\n"},
                 {"\n\n+", "a\n\n\nb"},
                 {"\\d+", "12 "},
                 {"ab\\b", "ab "},
                 {"a|abc", "abx"},
                 {"\"[^\"]*\"", "\"a\""},
                 {"ERROR[^\n]{0,200}", "ERROR disk\n"},
                 {"ERROR[^\n]{0,200}\n", "ERROR disk\n"},
                 {"<[^>]{0,100}>", "<a>"},
                 {"<[^>]{0,100}(>|>;)", "<a>;"},
                 {"BEGIN.*?END", "BEGIN x END"},
                 {"<(.*?) (.*?)>.", "<a b>cd"},
                 {"([ab]).*?\\1", "abxax"}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        char *sooner = repeated(cases[index].enough, "", 0, "");
        sooner[strlen(sooner) - 1] = 0;
        if (matches_so_far(cases[index].source, cases[index].enough) != 1 ||
            matches_so_far(cases[index].source, sooner) != 0) {
            fail_msg("%s", cases[index].source);
        }
        free(sooner);
    }
    char *long_one = repeated("BEGIN", " x", 100000, "END");
    assert_int_equal(matches_so_far("BEGIN.*?END", long_one), 1);
    assert_int_equal(matches_so_far("B[^D]*D", long_one), 1);
    free(long_one);
}

TEST(small_blocks_take_linear_time_however_long_a_match_is) {
    static const char *const cases[][4] = {{"BEGIN.*?END", "BEGIN", "ab", "END"},
                                           {"BEGIN.*END", "BEGIN", "END", ""},
                                           {"(ab)+", "", "ab", "c"},
                                           {"a.*?bc*", "ab", "c", "x"},
                                           {"xa|a.*z", "", "xa", ""},
                                           {"a.*?b|a[^y]*z", "", "ab", "y"},
                                           {"a.{0,100}z", "", "a", ""},
                                           {"(a.*?b)+", "", "ab", "x"},
                                           {"\"[^\"]*\"", "", "\"a\" ", ""},
                                           {"([ab]).*?\\1", "a", "x", "a"}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        uint64_t steps[2];
        for (size_t size = 0; size < 2; size++) {
            Engine engine = in_python(cases[index][0], NULL);
            char *text =
                repeated(cases[index][1], cases[index][2], size ? 200000 : 20000, cases[index][3]);
            Trial trial = {engine.pattern, engine.matcher, text_of(text), .limit = POSIXRE_ALL};
            uint64_t digest = digest_stream(&trial, &(Random){1, NULL, 0}, 64, 64);
            steps[size] = posixre_matcher_steps(engine.matcher);
            assert_true(digest && digest == digest_whole(&trial));
            engine_free(engine);
            free(text);
        }
        if (steps[1] > 15 * steps[0]) {
            fail_msg("%s: %lu steps, then %lu", cases[index][0], (unsigned long)steps[0],
                     (unsigned long)steps[1]);
        }
    }
}

TEST(a_text_in_which_no_match_begins_is_read_by_vector_alone) {
    Engine engine = in_python("BEGIN.*?END", NULL);
    char *text = repeated("", "NO, NOT IN ONE LINE\n", 100000, "");
    Trial trial = {engine.pattern, engine.matcher, text_of(text), .limit = POSIXRE_ALL};
    assert_true(digest_stream(&trial, &(Random){1, NULL, 0}, 100000, 100000) != 0);
    assert_true(meter_effort(&engine.matcher->meter) < trial.text.length / 10);
    engine_free(engine);
    free(text);
}

TEST(a_near_miss_does_not_have_its_whole_block_surveyed) {
    Engine engine = in_python("(?s)BEGIN [a-z]+:.*?END", NULL);
    char *stretch = repeated("", "NO END: in one line\n", 4000, "BEGIN again;");
    char *text = repeated("", stretch, 20, "");
    Trial trial = {engine.pattern, engine.matcher, text_of(text), .limit = POSIXRE_ALL};
    assert_true(digest_stream(&trial, &(Random){1, NULL, 0}, 1 << 17, 1 << 17));
    assert_true(meter_effort(&engine.matcher->meter) < trial.text.length / 4);
    engine_free(engine);
    free(text);
    free(stretch);
}

TEST(matches_with_a_minimal_repeat_are_read_about_once) {
    Engine engine = in_python("(?s)BEGIN.*?END [0-9]+", NULL);
    char *text = repeated("", "BEGIN and some text that goes on to the END 123\n", 40000, "");
    Trial trial = {engine.pattern, engine.matcher, text_of(text), .limit = POSIXRE_ALL};
    uint64_t expected = digest_whole(&trial);
    uint64_t effort = meter_effort(&engine.matcher->meter);
    assert_int_equal(digest_stream(&trial, &(Random){1, NULL, 0}, 1 << 14, 1 << 15), expected);
    assert_true(meter_effort(&engine.matcher->meter) - effort < effort + effort / 4);
    engine_free(engine);
    free(text);
}

static void check_is_read_by_vector(const char *source) {
    Engine engine = in_python(source, NULL);
    char *one = repeated("1 BEGIN END ", "EVERY LINE MAY BE HERE\n", 4000, "END 1\n");
    char *text = repeated("", one, 20, "");
    Trial trial = {engine.pattern, engine.matcher, text_of(text), .limit = POSIXRE_ALL};
    uint64_t expected = digest_whole(&trial);
    uint64_t effort = meter_effort(&engine.matcher->meter);
    assert_in_range(effort, 1, trial.text.length / 10);
    assert_int_equal(digest_stream(&trial, &(Random){1, NULL, 0}, 1 << 14, 1 << 15), expected);
    assert_in_range(meter_effort(&engine.matcher->meter) - effort, 1, trial.text.length / 4);
    engine_free(engine);
    free(text);
    free(one);
}

TEST(a_match_that_spans_blocks_is_read_by_vector) {
    check_is_read_by_vector("BEGIN.*?END [0-9]+");
    check_is_read_by_vector("BEGIN.*?\\bEND\\b [0-9]");
    check_is_read_by_vector("[0-9]+ BEGIN.*?END 1");
}

/* In blocks of these sizes, it gives what the whole text does. Returns the effort of that. */
static uint64_t effort_in_blocks(const char *source, const char *text, Job job, int least,
                                 int most) {
    Engine engine = in_python(source, NULL);
    Trial trial = {engine.pattern, engine.matcher, text_of(text), job, .limit = POSIXRE_ALL};
    uint64_t digest = digest_stream(&trial, &(Random){1, NULL, 0}, least, most);
    uint64_t effort = meter_effort(&engine.matcher->meter);
    assert_int_equal(digest, digest_whole(&trial));
    engine_free(engine);
    return effort;
}

TEST(a_lazy_gap_of_many_blocks_is_read_only_for_its_end) {
    char *one = repeated("BEGIN ", "EVERY LINE MAY BE HERE\n", 40000, "END\n");
    char *text = repeated("", one, 3, "");
    assert_in_range(effort_in_blocks("BEGIN.*?END", text, JOB_MATCH, 1 << 13, 1 << 14), 1,
                    strlen(text) / 8);
    free(text);
    free(one);
}

/* Only a block that is longer than a pipe's may have the end of its text held back. */
TEST(replacing_keeps_up_with_a_pipe_and_lags_little_behind_a_file) {
    Engine engine = in_python("BEGIN.{0,500}END", NULL);
    char *text = repeated("", "Each line may be here\n", 10000, "");
    posixre_template *replacement = template_for(&(Trial){engine.pattern, .text = text_of(text)});
    posixre_stream *stream = NULL;
    posixre_buffer *output = NULL;
    posixre_stream_new(engine.pattern, 0, 0, POSIXRE_ALL, &stream);
    posixre_buffer_new(NULL, &output);
    static const size_t pipe = 1 << 16, sizes[] = {1 << 16, 1 << 16, 1 << 17, 1 << 17, 1 << 16, 22};
    for (size_t index = 0, fed = 0; index < COUNT_OF(sizes); index++) {
        posixre_text block = {text, sizes[index], POSIXRE_BYTES};
        fed += block.length;
        assert_int_equal(posixre_stream_feed(stream, &block, false, NULL), POSIXRE_OK);
        assert_int_equal(
            posixre_stream_replace(stream, engine.matcher, replacement, NULL, NULL, output, NULL),
            POSIXRE_OK);
        assert_in_range(fed - posixre_buffer_text(output).length, 0, block.length > pipe ? 600 : 0);
    }
    posixre_buffer_free(output);
    posixre_stream_free(stream);
    posixre_template_free(replacement);
    engine_free(engine);
    free(text);
}

TEST(dense_starts_before_a_counted_gap_are_not_surveyed_for_each_block) {
    Engine engine = in_python("A.{0,500}B", NULL);
    char text[200000];
    Random random = {1, NULL, 0};
    for (size_t place = 0; place < sizeof text; place++) {
        text[place] = random_below(&random, 3) ? 'q' : 'A';
    }
    Trial trial = {
        engine.pattern, engine.matcher, {text, sizeof text, POSIXRE_BYTES}, .limit = POSIXRE_ALL};
    assert_true(digest_stream(&trial, &random, 1000, 1000));
    assert_in_range(meter_effort(&engine.matcher->meter), 1, 100 * sizeof text);
    engine_free(engine);
}

TEST(a_long_counted_gap_is_not_surveyed_for_each_block) {
    static const char *const sources[] = {"BEGIN.{0,500}END", ".{0,500}END", "LINE.{0,500}END"};
    char *one =
        repeated("BEGIN END ", "Each LINE may be here, and goes on for a while\n", 20000, "");
    char *text = repeated("", one, 4, "");
    for (size_t index = 0; index < 2 * COUNT_OF(sources); index++) {
        Job job = index % 2 ? JOB_TALLY : JOB_REPLACE;
        assert_in_range(effort_in_blocks(sources[index / 2], text, job, 1 << 17, 1 << 17), 1,
                        strlen(text) / 2);
    }
    free(text);
    free(one);
}

TEST(a_start_that_fails_in_a_lazy_gap_spares_only_those_that_must_fail_too) {
    static const struct {
        const char *source, *head;
        size_t count;
        bool is_quick;
    } cases[] = {{"BEGIN.*?END", "", 0, true},
                 {"[a-z]+ BEGIN.*?here.*?END", "", 0, true},
                 {"BEGIN( .*?END|;)", "BEGIN BEGIN;", 1, false},
                 {"BEGIN( BEGIN:END)?[:;].*?END", "BEGIN BEGIN:END;", 1, false},
                 {"BEGIN[^:]*(:.*?END|;)", "BEGIN:BEGIN;", 1, false}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        Engine engine = in_python(cases[index].source, NULL);
        char *text =
            repeated(cases[index].head, "every line may BEGIN here: EVERY one\n", 10000, "");
        posixre_text whole = text_of(text);
        size_t count = 0;
        assert_int_equal(posixre_count(engine.matcher, &whole, 0, 0, &count), POSIXRE_OK);
        assert_int_equal(count, cases[index].count);
        assert_true(!cases[index].is_quick ||
                    meter_effort(&engine.matcher->meter) < whole.length / 10);
        engine_free(engine);
        free(text);
    }
}

/* For want of text, the first start fails or has only an empty match. A later one is whole. */
TEST(a_match_is_not_settled_while_an_earlier_start_is_open) {
    const char *sources[] = {"(?s)BEGIN(:.*?STOP|;)[0-9]+", "(?sm)^(BEGIN:.*?STOP|a\\n)?",
                             "BEGIN(:[^2]*2 a long|;.*?next)", "(?i)begin.*?(stop|way) *?from"};
    char *text = repeated("", "a\nBEGIN:\n BEGIN;1 and STOP2 a long way from the next\n", 4000, "");
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine engine = in_python(sources[index], NULL);
        Trial trial = {engine.pattern, engine.matcher, text_of(text), .limit = POSIXRE_ALL};
        uint64_t expected = digest_whole(&trial);
        assert_int_equal(digest_stream(&trial, &(Random){1, NULL, 0}, 100, 300), expected);
        engine_free(engine);
    }
    free(text);
}

TEST(a_long_block_is_searched_where_it_lies) {
    const char *sources[] = {"absent", "[a-z]+", "<.*?>", "(?m)^x.*?$"};
    char *text = repeated("", "x <some> words,, ok\n", 100000, "");
    for (size_t index = 0; index < 2 * COUNT_OF(sources); index++) {
        Engine engine = in_python(sources[index / 2], NULL);
        posixre_stream *stream = NULL;
        posixre_stream_new(engine.pattern, index % 2 ? POSIXRE_AS_SAVED : 0, 0, POSIXRE_ALL,
                           &stream);
        uint64_t count = 0;
        size_t expected = 0, cuts[] = {0, 50, 1000003, strlen(text), strlen(text)};
        posixre_text whole = {text, strlen(text), POSIXRE_UTF8};
        for (size_t cut = 1; cut < COUNT_OF(cuts); cut++) {
            posixre_text block = text_slice(&whole, cuts[cut - 1], cuts[cut]);
            assert_int_equal(posixre_stream_feed(stream, &block, !block.length, NULL), POSIXRE_OK);
            assert_int_equal(posixre_stream_count(stream, engine.matcher, &count), POSIXRE_OK);
        }
        posixre_count(engine.matcher, &whole, 0, 0, &expected);
        assert_int_equal(count, expected);
        assert_in_range(stream->kept->bytes.capacity, 1, 8 * SEAM);
        posixre_stream_free(stream);
        engine_free(engine);
    }
    free(text);
}

TEST(a_saved_file_gives_the_same_whether_its_blocks_are_borrowed_or_not) {
    static const char *const pieces[] = {"ab ab ab ", "abababab", "b a\n",        "a",   "\r",
                                         "\n",        "\xC3\xA9", "\xE2\x82\xAC", "\xC3"};
    const char *sources[] = {"[^ab ]+", "(?m)^.|b$", "\\w+", "\n*"};
    Random random = {7, NULL, 0};
    for (long index = 0; index < scaled(4000); index++) {
        char text[400] = "";
        for (int left = 40, length = 0; left > 0; left--) {
            length += sprintf(
                text + length, "%s",
                pieces[random_below(&random, random_below(&random, 3) ? 4 : COUNT_OF(pieces))]);
        }
        Engine engine = in_python(sources[random_below(&random, COUNT_OF(sources))], NULL);
        Trial trial = {engine.pattern,
                       engine.matcher,
                       {text, strlen(text), index % 3 ? POSIXRE_UTF8 : POSIXRE_BYTES},
                       (Job)random_below(&random, JOB_REPLACE),
                       POSIXRE_AS_SAVED | (index % 2 ? POSIXRE_KEEP_UTF8 : 0U),
                       .limit = POSIXRE_ALL};
        uint64_t copied = digest_stream(&trial, &random, 400, 400);
        trial.seam = 1;
        assert_true(copied && digest_stream(&trial, &random, 6, 20) == copied);
        engine_free(engine);
    }
}

TEST(memory_does_not_grow_with_the_text) {
    const char *sources[] = {"absent", "[a-z]+", "<.*?>", "(.)\\1", "(?m)^x.*?$"};
    char *text = repeated("", "x <some> words,, ok\n", 200000, "");
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Accounts accounts = {0};
        Engine engine =
            in_python(sources[index], &(posixre_allocator){resize_with_accounts, &accounts});
        Trial trial = {engine.pattern, engine.matcher, text_of(text), .limit = POSIXRE_ALL};
        assert_true(digest_stream(&trial, &(Random){1, NULL, 0}, 1000, 5000) != 0);
        assert_in_range(accounts.most_bytes, 1, 100 << 10);
        engine_free(engine);
    }
    free(text);
}

TEST(a_match_that_never_settles_stops_at_the_limit) {
    Engine engine = in_python("BEGIN.*END", NULL);
    posixre_stream *stream = NULL;
    posixre_stream_new(engine.pattern, 0, 0, POSIXRE_ALL, &stream);
    stream->most_bytes = 1000;
    posixre_text block = text_of("BEGIN END ");
    posixre_diagnostic error;
    size_t blocks = 0;
    for (; !posixre_stream_feed(stream, &block, false, &error) && blocks < 1000; blocks++) {
        assert_int_equal(posixre_stream_feed(stream, &block, false, NULL), POSIXRE_EINVAL);
        assert_int_equal(posixre_stream_match(stream, engine.matcher, NULL, 0), POSIXRE_NOMATCH);
    }
    assert_int_equal(blocks, 101);
    assert_int_equal(error.status, POSIXRE_EINPUT);
    assert_non_null(strstr(error.message, "limit of 1 GiB"));
    assert_int_equal(posixre_stream_match(stream, engine.matcher, NULL, 0), POSIXRE_EINVAL);
    posixre_stream_free(stream);
    engine_free(engine);
}

TEST(every_allocation_may_fail) {
    char *text = repeated("ab <", "x y ", 200, "> a\r\n");
    for (int job = 0; job < 2 * (JOB_REPLACE + 1); job++) {
        uint64_t expected = 0;
        long failures = 0, requests = 0;
        for (long failing = 0; failing <= requests; failing++) {
            Accounts accounts = {0};
            Engine engine = in_python("(a|ab)+|<(.*?)(y|y )*>",
                                      &(posixre_allocator){resize_with_accounts, &accounts});
            long before = accounts.requests;
            accounts.failing_request = failing ? before + failing : 0;
            Trial trial = {engine.pattern, engine.matcher,       text_of(text),
                           (Job)(job / 2), .limit = POSIXRE_ALL, .seam = 1};
            trial.flags = job % 2 ? POSIXRE_AS_SAVED | POSIXRE_KEEP_FORM | POSIXRE_KEEP_UTF8 : 0;
            uint64_t digest = digest_stream(&trial, &(Random){1, NULL, 0}, 1, 9);
            expected = failing ? expected : digest;
            requests = failing ? requests : accounts.requests - before;
            assert_true(digest == expected || (failing && !digest));
            failures += !digest;
            engine_free(engine);
            assert_int_equal(accounts.bytes, 0);
        }
        assert_true(failures > requests / 2);
    }
    free(text);
}

/* A long wait for a line's end, then a match that moves the position, and then the failure. */
TEST(a_step_that_fails_after_a_match_may_be_taken_again) {
    Accounts accounts = {0};
    posixre_allocator allocator = {resize_with_accounts, &accounts};
    posixre_set *set = NULL;
    posixre_set_new(&(posixre_options){.allocator = &allocator}, &set);
    for (int index = 0; index < 40; index++) {
        char source[16];
        sprintf(source, "a%d+;", index);
        posixre_text text = text_of(source);
        posixre_set_add(set, &text, NULL, NULL);
    }
    const posixre_pattern *pattern = NULL;
    posixre_set_finish(set, &pattern);
    posixre_matcher *warm = NULL, *cold = NULL;
    posixre_matcher_new(pattern, &warm);
    posixre_matcher_new(pattern, &cold);
    posixre_stream *stream = NULL;
    posixre_stream_new(pattern, 0, 0, POSIXRE_ALL, &stream);
    char *text = repeated("", " ", 4000, "");
    posixre_text first = text_of(text), second = text_slice(&first, 3500, 4000);
    memcpy(text + 500, (char[]){'a', '1', ';'}, 3);

    posixre_span match;
    posixre_stream_feed(stream, &first, false, NULL);
    assert_int_equal(posixre_stream_match(stream, warm, &match, 1), POSIXRE_NOMATCH);
    posixre_stream_feed(stream, &second, false, NULL);
    assert_int_equal(posixre_stream_match(stream, warm, &match, 1), POSIXRE_OK);
    assert_int_equal(match.start, 500);
    accounts.failing_request = accounts.requests + 1;
    assert_int_equal(posixre_stream_match(stream, cold, &match, 1), POSIXRE_ENOMEM);
    assert_int_equal(posixre_stream_match(stream, warm, &match, 1), POSIXRE_NOMATCH);

    free(text);
    posixre_stream_free(stream);
    posixre_matcher_free(warm);
    posixre_matcher_free(cold);
    posixre_set_free(set);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_patterns_give_what_the_whole_text_does),
        cmocka_unit_test(lazy_and_counted_gaps_among_other_branches_do_too),
        cmocka_unit_test(random_sets_do_too),
        cmocka_unit_test(a_match_comes_as_soon_as_no_later_text_could_change_it),
        cmocka_unit_test(small_blocks_take_linear_time_however_long_a_match_is),
        cmocka_unit_test(a_text_in_which_no_match_begins_is_read_by_vector_alone),
        cmocka_unit_test(a_near_miss_does_not_have_its_whole_block_surveyed),
        cmocka_unit_test(matches_with_a_minimal_repeat_are_read_about_once),
        cmocka_unit_test(a_match_that_spans_blocks_is_read_by_vector),
        cmocka_unit_test(a_lazy_gap_of_many_blocks_is_read_only_for_its_end),
        cmocka_unit_test(replacing_keeps_up_with_a_pipe_and_lags_little_behind_a_file),
        cmocka_unit_test(dense_starts_before_a_counted_gap_are_not_surveyed_for_each_block),
        cmocka_unit_test(a_long_counted_gap_is_not_surveyed_for_each_block),
        cmocka_unit_test(a_start_that_fails_in_a_lazy_gap_spares_only_those_that_must_fail_too),
        cmocka_unit_test(a_match_is_not_settled_while_an_earlier_start_is_open),
        cmocka_unit_test(a_long_block_is_searched_where_it_lies),
        cmocka_unit_test(a_saved_file_gives_the_same_whether_its_blocks_are_borrowed_or_not),
        cmocka_unit_test(memory_does_not_grow_with_the_text),
        cmocka_unit_test(a_match_that_never_settles_stops_at_the_limit),
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(a_step_that_fails_after_a_match_may_be_taken_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

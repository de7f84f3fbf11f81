/* A real file of rules, on lines that they match: the shortcuts against the plain path, and a set
 * against its members. */
#define _GNU_SOURCE
#include "support.h"

enum {
    MOST_LINES = 4096,
    SPANS = 128
};

typedef struct Lines {
    char *contents;
    posixre_text items[MOST_LINES];
    size_t count;
} Lines;

static Lines rules, lines;

static void read_lines(Lines *result, const char *name) {
    char path[1024];
    snprintf(path, sizeof path, "%s/bench/wild/%s", getenv("POSIXRE_DATA"), name);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    result->contents = calloc(1, 1 << 20);
    assert_true(fread(result->contents, 1, (1 << 20) - 1, file) > 0);
    fclose(file);
    for (char *line = strtok(result->contents, "\n"); line && result->count < MOST_LINES;
         line = strtok(NULL, "\n")) {
        result->items[result->count++] = text_of(line);
    }
}

static bool is_listed(const size_t *indices, size_t count, size_t wanted) {
    while (count > 0 && indices[count - 1] != wanted) {
        count--;
    }
    return count > 0;
}

TEST(every_rule_on_a_sample_of_lines) {
    read_lines(&rules, "logcheck-ignore.txt");
    read_lines(&lines, "syslog-generated.log");
    static Engine quick[MOST_LINES];
    static posixre_matcher *plain[MOST_LINES];
    posixre_options options = {.dialect = POSIXRE_DIALECT_GREP};
    posixre_set *set = NULL;
    posixre_set_new(&options, &set);
    for (size_t rule = 0; rule < rules.count; rule++) {
        assert_int_equal(posixre_set_add(set, &rules.items[rule], NULL, NULL), POSIXRE_OK);
        quick[rule] = engine_with(rules.items[rule].data, options);
        posixre_matcher_new(quick[rule].pattern, &plain[rule]);
        matcher_tune(plain[rule], &(Tuning){.disabled = SHORTCUT_ALL});
    }
    const posixre_pattern *whole = NULL;
    posixre_matcher *matchers[2];
    posixre_set_finish(set, &whole);
    posixre_matcher_new(whole, &matchers[0]);
    posixre_matcher_new(whole, &matchers[1]);
    matcher_tune(matchers[1], &(Tuning){.disabled = SHORTCUT_DICTIONARY});

    size_t stride = scaled(100) >= 100 ? 1 : 20;
    size_t matches = 0;
    for (const posixre_text *line = lines.items; line < lines.items + lines.count; line += stride) {
        const size_t *indices = NULL;
        size_t count = 0;
        posixre_span best[SPANS] = {{POSIXRE_UNSET, 0}};
        posixre_span spans[2][SPANS];
        assert_int_equal(posixre_matching_members(matchers[0], line, 0, 0, &indices, &count),
                         POSIXRE_OK);
        for (size_t rule = 0; rule < rules.count; rule++) {
            posixre_status status =
                posixre_search(quick[rule].matcher, line, 0, 0, spans[0], SPANS);
            assert_int_equal(status,
                             is_listed(indices, count, rule) ? POSIXRE_OK : POSIXRE_NOMATCH);
            if (!status) {
                assert_int_equal(posixre_search(plain[rule], line, 0, 0, spans[1], SPANS),
                                 POSIXRE_OK);
                assert_memory_equal(spans[0], spans[1], sizeof best);
                if (spans[0]->start < best->start ||
                    (spans[0]->start == best->start && spans[0]->end > best->end)) {
                    memcpy(best, spans[0], sizeof best);
                }
                matches++;
            }
        }
        for (size_t way = 0; way < 2; way++) {
            assert_int_equal(posixre_search(matchers[way], line, 0, 0, spans[0], SPANS),
                             count ? POSIXRE_OK : POSIXRE_NOMATCH);
            assert_true(count == 0 || memcmp(spans[0], best, sizeof best) == 0);
        }
    }
    print_message("%lu matches; the set holds %lu KiB, and its matchers %lu and %lu\n",
                  (unsigned long)matches, (unsigned long)posixre_pattern_memory(whole) >> 10,
                  (unsigned long)posixre_matcher_memory(matchers[0]) >> 10,
                  (unsigned long)posixre_matcher_memory(matchers[1]) >> 10);
    assert_true(matches > lines.count / stride / 2);

    for (size_t rule = 0; rule < rules.count; rule++) {
        posixre_matcher_free(plain[rule]);
        engine_free(quick[rule]);
    }
    posixre_matcher_free(matchers[0]);
    posixre_matcher_free(matchers[1]);
    posixre_set_free(set);
    free(rules.contents);
    free(lines.contents);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_rule_on_a_sample_of_lines)};
    if (!getenv("POSIXRE_DATA")) {
        puts("POSIXRE_DATA is not set, so the real rule file is skipped.");
        return 0;
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}

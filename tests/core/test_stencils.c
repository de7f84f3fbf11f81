/* Sieves and stencils, against the sets and the patterns that they stand for. */
#include "api/compile.h"
#include "generate.h"
#include "sets/flanks.h"
#include "strategy/matcher.h"
#include "support.h"

enum {
    STENCILS = 3000,
    LONGEST_TEXT = 300
};

/* Each bound of a range falls at each place in the sieve's words. */
TEST(a_sieve_of_one_range_passes_just_that) {
    for (uint32_t first = 0; first < 300; first += 3) {
        for (uint32_t last = first; last < 400; last += 5) {
            Pool pool = pool_make(NULL);
            Tree tree = {.pool = &pool};
            uint32_t node =
                tree_set(&tree, (CharacterSet){&(Range){first, last}, 1}, (Unlisted){0});
            Sieves sieves = {0};
            uint32_t number = NO_SIEVE;
            assert_true(sieve_of_set(&sieves, &pool, &tree, tree.nodes.items[node].value, &number));
            size_t wrong = 0;
            for (uint32_t character = 0; character < 500; character++) {
                wrong += sieve_passes(sieve_numbered(&sieves, number), character) !=
                         (character >= first && character <= last);
            }
            assert_int_equal(wrong, 0);
            pool_clear(&pool);
        }
    }
}

#define ONE_OF(random, list) (list)[random_below(random, COUNT_OF(list))]

static Engine random_row(Random *random, posixre_pattern *parsed) {
    static const char *const sets[] = {"a", "b", "c", "d", "[ab]", "[^a]", ".", "é", "[cé]"};
    static const char *const counts[] = {"", "", "", "", "?", "{2}", "{1,3}", "{0,7}"};
    char source[100];
    char *out = source + sprintf(source, "[abc]");
    for (int left = 1 + random_below(random, 8); left > 0; left--) {
        const char *set = ONE_OF(random, sets);
        out += sprintf(out, "%s%s", set, ONE_OF(random, counts));
    }
    posixre_locale *locale = open_locale("unicode");
    posixre_options options = options_in_full((posixre_options){.locale = locale});
    posixre_text text = text_of(source);
    assert_int_equal(pattern_parse(parsed, &text, &options, true, NULL), POSIXRE_OK);
    Engine engine = engine_with(source, options);
    posixre_locale_free(locale);
    return engine;
}

/* Its data is to be freed. */
static posixre_text random_text(Random *random) {
    static const posixre_encoding encodings[] = {POSIXRE_UTF8, POSIXRE_LATIN1, POSIXRE_UCS2};
    posixre_text text = {NULL, 0, ONE_OF(random, encodings)};
    uint16_t wide[LONGEST_TEXT];
    uint8_t narrow[2 * LONGEST_TEXT];
    int rarity = 4 << random_below(random, 9);
    for (int left = random_below(random, LONGEST_TEXT); left > 0; left--) {
        uint8_t letter =
            random_below(random, rarity) ? (uint8_t)('a' + random_below(random, 6)) : 0xE9;
        if (text.encoding == POSIXRE_UCS2) {
            wide[text.length++] = letter;
        } else if (text.encoding == POSIXRE_UTF8 && letter == 0xE9) {
            narrow[text.length++] = 0xC3;
            narrow[text.length++] = 0xA9;
        } else {
            narrow[text.length++] = letter;
        }
    }
    size_t size = text.length << unit_shift(text.encoding);
    text.data = memcpy(malloc(larger(size, 1)),
                       text.encoding == POSIXRE_UCS2 ? (void *)wide : narrow, size);
    return text;
}

/* Returns whether the stencil has found a match far from its first start. */
static bool check_stencil(Random *random, Row stencil, Engine engine) {
    posixre_text text = random_text(random);
    Reader reader;
    size_t start = reader_begin(&reader, &engine.pattern->analysis, &text,
                                (size_t)random_below(random, (int)text.length / 2 + 1), 0);
    posixre_span starts = {start, start + (size_t)random_below(random, LONGEST_TEXT)};
    matcher_lend(engine.matcher, &reader);
    posixre_span expected, match;
    bool matches = !posixre_search(engine.matcher, &text, starts.start, 0, &expected, 1) &&
                   expected.start <= starts.end;
    Outcome outcome = stencil_find(stencil, &reader, starts, SIZE_MAX, &match);
    free((void *)text.data);
    if (outcome != OUTCOME_UNSURE) {
        assert_int_equal(outcome, matches ? OUTCOME_YES : OUTCOME_NO);
        assert_true(!matches || (match.start == expected.start && match.end == expected.end));
    }
    return outcome == OUTCOME_YES && match.start > starts.start + BLOCK_UNITS;
}

TEST(a_stencil_finds_what_its_pattern_does) {
    Random random = {1, NULL, 0};
    long far = 0;
    for (long index = 0; index < scaled(STENCILS); index++) {
        posixre_pattern parsed = {.pool = pool_make(NULL)};
        Engine engine = random_row(&random, &parsed);
        Sieves sieves = {0};
        Indices runs = {0};
        assert_true(stencil_add(&runs, &sieves, &parsed.pool, &parsed.analysis.tree));
        for (int text = 0; runs.count > 0 && text < 20; text++) {
            far += check_stencil(&random, (Row){&sieves, runs.items, runs.count}, engine);
        }
        pool_clear(&parsed.pool);
        engine_free(engine);
    }
    assert_true(far > scaled(STENCILS) / 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_sieve_of_one_range_passes_just_that),
                                       cmocka_unit_test(a_stencil_finds_what_its_pattern_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

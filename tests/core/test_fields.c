/* The greedy engine on patterns that take lines apart, against the DFA and dissection. Random trees
 * seldom have such rows of fields and separators, on which it proves the most beforehand. */
#define _GNU_SOURCE
#include "generate.h"
#include "guarded_page.h"
#include "strategy/matcher.h"
#include "support.h"

enum {
    MOST_PIECES = 7,
    MOST_SPANS = 2 * MOST_PIECES + 1,
    LONGEST_LINE = 200,
    LINES_FOR_EACH = 12
};

/* Each piece can take some of the text that is made of its letters. A `~` stands for a wide one. */
static const struct {
    const char *source, *letters;
    int fewest, most;
} pieces[] = {
    {"(.*)", "a1. ~", 0, 24},
    {"(.*[^0-9])", "a1. ~", 1, 24},
    {"(.+)", "a1. ", 1, 8},
    {"([^ ]+)", "a1.~", 1, 20},
    {"[^ ]*", "a1.", 0, 3},
    {"([0-9]+)", "1", 1, 3},
    {"([a-z]*)", "a", 0, 18},
    {"[a.]{2,5}", "a.", 2, 5},
    {" *", " ", 0, 2},
    {"(1+|[a1.]+|a~?)", "a1.", 1, 3},
    {"(\\.(a|a1))?", ".a1", 0, 3},
    {"(1\\.?)+", "1.", 1, 4},
    {"\\.", ".", 1, 1},
    {"\\.", ".", 1, 1},
    {" ", " ", 1, 1},
    {" ", " ", 1, 1},
    {"a", "a", 1, 1},
    {"\\b", "", 0, 0},
};

typedef struct Row {
    int count;
    int pieces[MOST_PIECES];
} Row;

static void make_row(Random *random, Row *row, char *source) {
    source += sprintf(source, "%s", random_below(random, 2) ? "^" : "");
    row->count = 2 + random_below(random, MOST_PIECES - 1);
    for (int index = 0; index < row->count; index++) {
        row->pieces[index] = random_below(random, index == 0 ? 4 : COUNT_OF(pieces));
        source += sprintf(source, "%s", pieces[row->pieces[index]].source);
    }
    sprintf(source, "%s", random_below(random, 2) ? "$" : "");
}

/* Text for the row's pieces in turn, some of them twice. Returns its length in code units. */
static size_t make_line(Random *random, const Row *row, posixre_encoding encoding, void *units) {
    size_t length = 0;
    for (int index = 0; index < row->count && length < LONGEST_LINE; index++) {
        int piece = row->pieces[index];
        const char *letters = pieces[piece].letters;
        int count = pieces[piece].fewest +
                    random_below(random, 1 + pieces[piece].most - pieces[piece].fewest);
        for (; count > 0; count--) {
            uint32_t letter = (uint8_t)letters[random_below(random, (int)strlen(letters))];
            length += write_character(letter == '~' ? 0xE9 : letter, encoding, units, length);
        }
        index = random_below(random, 12) ? index : random_below(random, index + 1);
    }
    return length;
}

/* Returns whether there is a match. */
static bool check_line(Engine engine, posixre_matcher *plain, const posixre_text *line) {
    posixre_span found[MOST_SPANS] = {0};
    posixre_span expected[MOST_SPANS] = {0};
    posixre_status status = posixre_search(plain, line, 0, 0, expected, MOST_SPANS);
    assert_int_equal(posixre_search(engine.matcher, line, 0, 0, found, MOST_SPANS), status);
    if (status == POSIXRE_OK && memcmp(found, expected, sizeof found) != 0) {
        const posixre_text *source = &engine.pattern->source;
        fail_msg("the groups of %.*s differ", (int)source->length, (const char *)source->data);
    }
    return status == POSIXRE_OK;
}

/* One matcher meets all the encodings, with each line against a page that cannot be read. */
TEST(rows_of_fields_and_separators) {
    char *page = guarded_page_new();
    if (!page) {
        fail_msg("no guarded page");
        return;
    }
    posixre_locale *locale = open_locale("unicode");
    Random random = {1, NULL, 0};
    long rows = scaled(5000);
    long matches = 0;
    for (long index = 0; index < rows; index++) {
        Row row;
        char source[20 * MOST_PIECES];
        make_row(&random, &row, source);
        Engine engine = engine_with(
            source, (posixre_options){.dialect = POSIXRE_DIALECT_GNU, .locale = locale});
        posixre_matcher *plain = NULL;
        assert_int_equal(posixre_matcher_new(engine.pattern, &plain), POSIXRE_OK);
        matcher_tune(engine.matcher, &(Tuning){.eager = true});
        matcher_tune(plain, &(Tuning){.disabled = SHORTCUT_ALL});
        for (int count = 0; count < LINES_FOR_EACH; count++) {
            posixre_encoding encoding = (posixre_encoding)(POSIXRE_UTF8 + random_below(&random, 3));
            uint32_t units[2 * LONGEST_LINE];
            size_t length = make_line(&random, &row, encoding, units);
            size_t size = length * unit_size(encoding);
            char *place = count % 2 ? page : page + page_size() - size;
            matches += check_line(engine, plain,
                                  &(posixre_text){memcpy(place, units, size), length, encoding});
        }
        posixre_matcher_free(plain);
        engine_free(engine);
    }
    assert_true(matches > rows * LINES_FOR_EACH / 4);
    posixre_locale_free(locale);
    guarded_page_free(page);
}

TEST(a_separator_leaves_no_choice_of_end) {
    const char *sources[] = {"<([^ ]*)>: x", "( <[^ ]+>)? x", "=[^ ]+>$"};
    for (size_t index = 0; index < COUNT_OF(sources); index++) {
        Engine engine = engine_for(sources[index]);
        const GreedyProgram *program = &engine.pattern->greedy;
        assert_int_equal(program->ambiguities, program->forks);
        engine_free(engine);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_of_fields_and_separators),
        cmocka_unit_test(a_separator_leaves_no_choice_of_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

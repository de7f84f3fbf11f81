/* The vectors of tests/vectors/, through the handles and through <posixre/regex.h>. */
#include "posixre/regex.h"
#include "support.h"
#include "units.h"

/* clang-format off */
#define UNSET {POSIXRE_UNSET, POSIXRE_UNSET}
/* clang-format on */

enum {
    MOST_SPANS = 256,
    MOST_LOCALES = 32
};

typedef struct Vector {
    const char *id, *locale;
    enum {
        SEARCH,
        FINDALL,
        GSUB,
        SPLIT,
        COMPILE
    } operation;
    unsigned flags, search_flags;
    posixre_dialect dialect;
    posixre_text source, subject, replacement;
    size_t skip, limit;
    posixre_text output;  /* of a list, each item and a bar */
    posixre_text message; /* part of the error or the warning */
    const posixre_span *spans;
    size_t span_count;
    posixre_status status;
    int position, warns; /* -1 for either way */
    bool partial;
} Vector;

static const Vector vectors[] = {
#include "vectors.inc"
};

static struct {
    const char *name;
    posixre_locale *handle;
} locales[MOST_LOCALES];

/* NULL where there are no system locales. */
static const posixre_locale *locale_named(const char *name) {
    size_t index = 0;
    while (locales[index].name && strcmp(locales[index].name, name) != 0) {
        index++;
    }
    if (!locales[index].name) {
        locales[index].name = name;
        posixre_status status = posixre_locale_open(name, NULL, &locales[index].handle, NULL);
        assert_true(status == POSIXRE_OK || (status == POSIXRE_ELOCALE && !SYSTEM_LOCALES));
    }
    return locales[index].handle;
}

static bool is_error(const Vector *vector) {
    return vector->status > POSIXRE_NOMATCH;
}

static bool searches_right(const Vector *vector, Engine engine) {
    posixre_span spans[MOST_SPANS];
    size_t count = posixre_pattern_groups(engine.pattern) + 1;
    return posixre_search(engine.matcher, &vector->subject, 0, vector->search_flags, spans,
                          count) == vector->status &&
           (vector->span_count == 0 ||
            ((vector->partial || count == vector->span_count) &&
             memcmp(spans, vector->spans, vector->span_count * sizeof *spans) == 0));
}

static void write_list(const Vector *vector, Engine engine, posixre_buffer *output) {
    const posixre_text *subject = &vector->subject;
    posixre_text bar = {"|", 1,
                        subject->encoding < POSIXRE_LATIN1 ? POSIXRE_BYTES : POSIXRE_LATIN1};
    posixre_iterator *iterator = NULL;
    posixre_iterator_new(engine.pattern, subject, 0, 0, POSIXRE_ALL, &iterator);
    posixre_span field;
    while (!(vector->operation == SPLIT
                 ? posixre_next_field(iterator, engine.matcher, &field, NULL, 0)
                 : posixre_next_match(iterator, engine.matcher, &field, 1))) {
        const char *data = (const char *)subject->data + field.start * unit_size(subject->encoding);
        posixre_buffer_append(output,
                              &(posixre_text){data, field.end - field.start, subject->encoding});
        posixre_buffer_append(output, &bar);
    }
    posixre_iterator_free(iterator);
}

static bool writes_right(const Vector *vector, Engine engine) {
    posixre_buffer *output = NULL;
    posixre_buffer_new(NULL, &output);
    if (vector->operation != GSUB) {
        write_list(vector, engine, output);
    } else {
        posixre_template *replacement = NULL;
        assert_int_equal(posixre_template_compile(engine.pattern, &vector->replacement,
                                                  POSIXRE_TEMPLATE_SED, &replacement, NULL),
                         POSIXRE_OK);
        posixre_replace(engine.matcher, &vector->subject, vector->search_flags, vector->skip,
                        vector->limit, replacement, NULL, NULL, output, NULL);
        posixre_template_free(replacement);
    }
    posixre_text text = posixre_buffer_text(output);
    bool right =
        text.encoding == vector->output.encoding && text.length == vector->output.length &&
        memcmp(text.data, vector->output.data, text.length * unit_size(text.encoding)) == 0;
    posixre_buffer_free(output);
    return right;
}

static bool passes(const Vector *vector) {
    posixre_options options = {vector->flags, vector->dialect,
                               .locale = locale_named(vector->locale)};
    Engine engine = {NULL, NULL};
    posixre_diagnostic error;
    if (posixre_compile(&vector->source, &options, &engine.pattern, &error)) {
        return error.status == vector->status && strstr(error.message, vector->message.data) &&
               (vector->position < 0 || error.position == (size_t)vector->position);
    }
    const posixre_diagnostic *warning = posixre_pattern_warning(engine.pattern, 0);
    bool right = !is_error(vector) &&
                 (vector->warns < 0 ||
                  (warning ? vector->warns && strstr(warning->message, vector->message.data)
                           : !vector->warns));
    const Tuning tunings[] = {
        {0}, {.eager = true}, {.disabled = SHORTCUT_ALL, .cache_bytes = 1, .always_live = true}};
    for (size_t index = 0; right && index < COUNT_OF(tunings); index++) {
        posixre_matcher_new(engine.pattern, &engine.matcher);
        matcher_tune(engine.matcher, &tunings[index]);
        right = (vector->operation == SEARCH ? searches_right : writes_right)(vector, engine);
        posixre_matcher_free(engine.matcher);
    }
    posixre_pattern_free(engine.pattern);
    return right;
}

static bool suits_handles(const Vector *vector) {
    return locale_named(vector->locale) != NULL;
}

static bool suits_regcomp(const Vector *vector) {
    return vector->operation == SEARCH && strcmp(vector->locale, "C") == 0 &&
           vector->source.encoding == POSIXRE_BYTES && vector->dialect <= POSIXRE_DIALECT_GNU &&
           !(vector->flags & (POSIXRE_CRLF | POSIXRE_LINES | POSIXRE_WORD | POSIXRE_WHOLE_LINE)) &&
           strlen(vector->source.data) == vector->source.length;
}

static bool passes_regcomp(const Vector *vector) {
    regex_t regex;
    int code = regcomp(&regex, vector->source.data,
                       (vector->flags & POSIXRE_BRE ? 0 : REG_EXTENDED) |
                           (vector->flags & POSIXRE_ICASE ? REG_ICASE : 0) |
                           (vector->flags & POSIXRE_NEWLINE ? REG_NEWLINE : 0) |
                           (vector->flags & POSIXRE_LITERAL ? REG_NOSPEC : 0) |
                           (vector->flags & POSIXRE_MINIMAL ? REG_MINIMAL : 0) |
                           (vector->dialect == POSIXRE_DIALECT_GNU ? REG_GNU : 0));
    if (code) {
        return code == (int)vector->status;
    }
    regmatch_t matches[MOST_SPANS] = {{0, (regoff_t)vector->subject.length}};
    bool has_nul = strlen(vector->subject.data) != vector->subject.length;
    bool right =
        regexec(&regex, vector->subject.data, MOST_SPANS, matches,
                (int)vector->search_flags | (has_nul ? REG_STARTEND : 0)) == (int)vector->status;
    for (size_t group = 0; group < vector->span_count; group++) {
        right = right && (size_t)matches[group].rm_so == vector->spans[group].start &&
                (size_t)matches[group].rm_eo == vector->spans[group].end;
    }
    regfree(&regex);
    return right;
}

static void run_all(bool (*suits)(const Vector *), bool (*check)(const Vector *)) {
    int run = 0;
    int failed = 0;
    for (const Vector *vector = vectors; vector < vectors + COUNT_OF(vectors); vector++) {
        run += suits(vector);
        if (suits(vector) && !check(vector)) {
            print_message("%s fails in encoding %d\n", vector->id, vector->source.encoding);
            failed++;
        }
    }
    print_message("%d runs, of the project's vectors and %d public ones%s\n", run,
                  PUBLIC_VECTOR_COUNT, PUBLIC_VECTOR_COUNT ? "" : " (POSIXRE_DATA is not set)");
    assert_true(run > 200);
    assert_int_equal(failed, 0);
}

TEST(through_the_handles) {
    run_all(suits_handles, passes);
    for (size_t index = 0; index < MOST_LOCALES; index++) {
        posixre_locale_free(locales[index].handle);
    }
}

TEST(through_regcomp) {
    run_all(suits_regcomp, passes_regcomp);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(through_the_handles),
                                       cmocka_unit_test(through_regcomp)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

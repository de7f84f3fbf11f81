/* Any bytes as a replacement, in every syntax and encoding. gsub must give what expanding the
 * template at each match gives, and its escaped forms must stand for the replacement itself. */
#include "fuzz.h"

typedef struct Expansion {
    const posixre_template *replacement;
    const posixre_text *subject;
    size_t span_count;
} Expansion;

static posixre_status expand(void *context, const posixre_span *spans, posixre_buffer *output) {
    const Expansion *work = context;
    return posixre_template_expand(work->replacement, work->subject, spans, work->span_count,
                                   output);
}

static void require_same(posixre_text left, posixre_text right) {
    REQUIRE(left.encoding == right.encoding && left.length == right.length);
    REQUIRE(memcmp(left.data, right.data, left.length * unit_size(left.encoding)) == 0);
}

static void check_escape(const posixre_text *text, unsigned flags, posixre_buffer *buffer) {
    posixre_buffer_clear(buffer);
    REQUIRE(!posixre_escape(text, flags, buffer));
    posixre_text source = posixre_buffer_text(buffer);
    posixre_pattern *pattern = NULL;
    posixre_matcher *matcher = NULL;
    posixre_options options = {.flags = flags, .dialect = POSIXRE_DIALECT_GNU};
    REQUIRE(!posixre_compile(&source, &options, &pattern, NULL));
    REQUIRE(!posixre_matcher_new(pattern, &matcher));
    REQUIRE(!posixre_search(matcher, text, 0, POSIXRE_WHOLE, NULL, 0));
    posixre_matcher_free(matcher);
    posixre_pattern_free(pattern);
}

static void check_escape_replacement(const posixre_pattern *pattern, const posixre_text *text,
                                     posixre_template_syntax syntax, posixre_buffer *buffer) {
    posixre_buffer_clear(buffer);
    REQUIRE(!posixre_escape_replacement(text, syntax, buffer));
    posixre_text source = posixre_buffer_text(buffer);
    posixre_template *replacement = NULL;
    REQUIRE(!posixre_template_compile(pattern, &source, syntax, &replacement, NULL));
    posixre_buffer_clear(buffer);
    REQUIRE(!posixre_template_expand(replacement, text, NULL, 0, buffer));
    require_same(posixre_buffer_text(buffer), *text);
    posixre_template_free(replacement);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const sources[] = {"a*", "(a)|(.)b", "(.)(.)?()()()()()()()()(.)"};
    if (size < 3) {
        return 0;
    }
    posixre_encoding encoding = (posixre_encoding)(data[1] % 5);
    posixre_text template = text_from(data + 3, size - 3, encoding);
    posixre_text subject = text_from(
        data, size < 40 ? size : 40,
        encoding < POSIXRE_LATIN1 ? encoding : (posixre_encoding)(POSIXRE_LATIN1 + data[2] % 3));
    posixre_text source = {sources[data[0] % 3], strlen(sources[data[0] % 3]), POSIXRE_BYTES};
    posixre_pattern *pattern = NULL;
    posixre_matcher *matcher = NULL;
    posixre_buffer *buffers[2] = {NULL, NULL};
    posixre_locale *locale = NULL;
    REQUIRE(!posixre_locale_open(data[2] & 8 ? "unicode" : "C", NULL, &locale, NULL));
    posixre_options options = {data[2] & 16 ? POSIXRE_LINES : 0, .locale = locale};
    REQUIRE(!posixre_compile(&source, &options, &pattern, NULL) &&
            !posixre_matcher_new(pattern, &matcher));
    REQUIRE(!posixre_buffer_new(NULL, &buffers[0]) && !posixre_buffer_new(NULL, &buffers[1]));

    posixre_template *replacement = NULL;
    posixre_diagnostic error;
    posixre_template_syntax syntax = (posixre_template_syntax)(data[0] / 3 % 3);
    posixre_status status =
        posixre_template_compile(pattern, &template, syntax, &replacement, &error);
    if (status) {
        REQUIRE(status == POSIXRE_EESCAPE || status == POSIXRE_ESUBREG);
        require_diagnostic(&error, status, &template);
    } else {
        Expansion work = {replacement, &subject, posixre_pattern_groups(pattern) + 1};
        size_t skip = data[2] >> 6;
        size_t limit = data[2] & 32 ? 2 : POSIXRE_ALL;
        REQUIRE(!posixre_replace(matcher, &subject, 0, skip, limit, replacement, NULL, NULL,
                                 buffers[0], NULL));
        REQUIRE(!posixre_replace(matcher, &subject, 0, skip, limit, NULL, expand, &work, buffers[1],
                                 NULL));
        require_same(posixre_buffer_text(buffers[0]), posixre_buffer_text(buffers[1]));
    }
    check_escape(&template, data[2] & 4 ? POSIXRE_BRE : POSIXRE_ERE, buffers[0]);
    if (template.length > 0) {
        check_escape_replacement(pattern, &template, syntax, buffers[0]);
    }

    posixre_locale_free(locale);
    posixre_template_free(replacement);
    posixre_buffer_free(buffers[0]);
    posixre_buffer_free(buffers[1]);
    posixre_matcher_free(matcher);
    posixre_pattern_free(pattern);
    free((void *)template.data);
    free((void *)subject.data);
    return 0;
}

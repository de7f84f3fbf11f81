/* The C interface as released. Programs have these values, layouts and signatures compiled into
 * them, so nothing here may ever change; a later release only adds to this file. */
#include "posixre/regex.h"

#include "posixre/glibc/regex.h"
#include "support.h"

#define KEEPS_TYPE(name, ...) assert_true(_Generic(&(name), __VA_ARGS__ : true, default : false))

/* `Released` is a copy of the struct as it was. */
#define KEEPS_FIELD(Current, Released, field)                                                      \
    assert_true(sizeof(Current) == sizeof(Released) &&                                             \
                offsetof(Current, field) == offsetof(Released, field) &&                           \
                __builtin_types_compatible_p(__typeof__(((Current *)0)->field),                    \
                                             __typeof__(((Released *)0)->field)))

static void assert_values(const int *values, size_t count, int first, int factor, int step) {
    for (size_t index = 0; index < count; index++, first = first * factor + step) {
        assert_int_equal(values[index], first);
    }
}

#define LIST(...) (const int[]){__VA_ARGS__}, COUNT_OF(((const int[]){__VA_ARGS__}))
#define COUNT_FROM(first, ...) assert_values(LIST(__VA_ARGS__), first, 1, 1)
#define ARE_SUCCESSIVE_BITS(...) assert_values(LIST(__VA_ARGS__), 1, 2, 0)

TEST(constants_keep_their_values) {
    COUNT_FROM(0, POSIXRE_OK, POSIXRE_NOMATCH, POSIXRE_BADPAT, POSIXRE_ECOLLATE, POSIXRE_ECTYPE,
               POSIXRE_EESCAPE, POSIXRE_ESUBREG, POSIXRE_EBRACK, POSIXRE_EPAREN, POSIXRE_EBRACE,
               POSIXRE_BADBR, POSIXRE_ERANGE, POSIXRE_ESPACE, POSIXRE_BADRPT, POSIXRE_EMPTY,
               POSIXRE_ENOMEM, POSIXRE_ELIMIT, POSIXRE_ELOCALE, POSIXRE_EINVAL, POSIXRE_ESTOPPED);
    COUNT_FROM(0, POSIXRE_BYTES, POSIXRE_UTF8, POSIXRE_LATIN1, POSIXRE_UCS2, POSIXRE_UCS4);
    COUNT_FROM(0, POSIXRE_DIALECT_POSIX, POSIXRE_DIALECT_GNU, POSIXRE_DIALECT_ILLUMOS,
               POSIXRE_DIALECT_STRICT);
    COUNT_FROM(0, POSIXRE_TEMPLATE_SED, POSIXRE_TEMPLATE_LUA, POSIXRE_TEMPLATE_PYTHON);
    ARE_SUCCESSIVE_BITS(POSIXRE_BRE, POSIXRE_ICASE, POSIXRE_NEWLINE, POSIXRE_CRLF, POSIXRE_LITERAL);
    ARE_SUCCESSIVE_BITS(POSIXRE_NOTBOL, POSIXRE_NOTEOL, POSIXRE_BOL_AT_START, POSIXRE_ANCHORED,
                        POSIXRE_WHOLE, POSIXRE_KEEP_EMPTY, POSIXRE_ONLY_IF_MATCHED);
    assert_true(POSIXRE_ERE == 0 && POSIXRE_UNSET == SIZE_MAX && POSIXRE_ALL == SIZE_MAX);
    assert_string_equal(posixre_version(), POSIXRE_VERSION);
}

TEST(the_constants_of_regex_h_keep_their_values) {
    COUNT_FROM(0, REG_NOERROR, REG_NOMATCH, REG_BADPAT, REG_ECOLLATE, REG_ECTYPE, REG_EESCAPE,
               REG_ESUBREG, REG_EBRACK, REG_EPAREN, REG_EBRACE, REG_BADBR, REG_ERANGE, REG_ESPACE,
               REG_BADRPT, REG_EMPTY);
    COUNT_FROM(17, REG_ELOCALE, REG_INVARG);
    ARE_SUCCESSIVE_BITS(REG_EXTENDED, REG_ICASE, REG_NEWLINE, REG_NOSUB, REG_NOSPEC, REG_GNU);
    ARE_SUCCESSIVE_BITS(REG_NOTBOL, REG_NOTEOL, REG_STARTEND);
    assert_int_equal(REG_BASIC, 0);
}

TEST(structs_keep_their_layouts) {
    typedef struct {
        posixre_status status;
        size_t position;
        char message[240];
    } Diagnostic;
    KEEPS_FIELD(posixre_diagnostic, Diagnostic, status);
    KEEPS_FIELD(posixre_diagnostic, Diagnostic, position);
    KEEPS_FIELD(posixre_diagnostic, Diagnostic, message);

    typedef struct {
        const void *data;
        size_t length;
        posixre_encoding encoding;
    } Text;
    KEEPS_FIELD(posixre_text, Text, data);
    KEEPS_FIELD(posixre_text, Text, length);
    KEEPS_FIELD(posixre_text, Text, encoding);

    typedef struct {
        size_t start, end;
    } Span;
    KEEPS_FIELD(posixre_span, Span, start);
    KEEPS_FIELD(posixre_span, Span, end);

    typedef struct {
        void *(*resize)(void *, void *, size_t);
        void *context;
    } Allocator;
    KEEPS_FIELD(posixre_allocator, Allocator, resize);
    KEEPS_FIELD(posixre_allocator, Allocator, context);

    typedef struct {
        unsigned flags;
        posixre_dialect dialect;
        const posixre_locale *locale;
        size_t size_limit;
        uint64_t step_limit;
        const posixre_allocator *allocator;
        void *reserved[4];
    } Options;
    KEEPS_FIELD(posixre_options, Options, flags);
    KEEPS_FIELD(posixre_options, Options, dialect);
    KEEPS_FIELD(posixre_options, Options, locale);
    KEEPS_FIELD(posixre_options, Options, size_limit);
    KEEPS_FIELD(posixre_options, Options, step_limit);
    KEEPS_FIELD(posixre_options, Options, allocator);
    KEEPS_FIELD(posixre_options, Options, reserved);

    typedef struct {
        size_t re_nsub;
        void *private_state;
    } Regex;
    KEEPS_FIELD(regex_t, Regex, re_nsub);

    typedef struct {
        ptrdiff_t rm_so, rm_eo;
    } Match;
    KEEPS_FIELD(regmatch_t, Match, rm_so);
    KEEPS_FIELD(regmatch_t, Match, rm_eo);
    KEEPS_TYPE((regoff_t){0}, ptrdiff_t *);
}

TEST(functions_keep_their_signatures) {
    KEEPS_TYPE(posixre_version, const char *(*)(void));
    KEEPS_TYPE(posixre_status_name, const char *(*)(posixre_status));
    KEEPS_TYPE(posixre_status_message, const char *(*)(posixre_status));
    KEEPS_TYPE(posixre_locale_open, posixre_status(*)(const char *, const posixre_allocator *,
                                                      posixre_locale **, posixre_diagnostic *));
    KEEPS_TYPE(posixre_locale_free, void (*)(posixre_locale *));
    KEEPS_TYPE(posixre_locale_name, const char *(*)(const posixre_locale *));
    KEEPS_TYPE(posixre_dialect_name, const char *(*)(posixre_dialect));
    KEEPS_TYPE(posixre_compile, posixre_status(*)(const posixre_text *, const posixre_options *,
                                                  posixre_pattern **, posixre_diagnostic *));
    KEEPS_TYPE(posixre_pattern_free, void (*)(posixre_pattern *));
    KEEPS_TYPE(posixre_pattern_groups, size_t(*)(const posixre_pattern *));
    KEEPS_TYPE(posixre_last_group, size_t(*)(const posixre_pattern *, const posixre_span *));
    KEEPS_TYPE(posixre_pattern_warning,
               const posixre_diagnostic *(*)(const posixre_pattern *, size_t));
    KEEPS_TYPE(posixre_pattern_memory, size_t(*)(const posixre_pattern *));
    KEEPS_TYPE(posixre_matcher_new, posixre_status(*)(const posixre_pattern *, posixre_matcher **));
    KEEPS_TYPE(posixre_matcher_free, void (*)(posixre_matcher *));
    KEEPS_TYPE(posixre_matcher_memory, size_t(*)(const posixre_matcher *));
    KEEPS_TYPE(posixre_matcher_steps, uint64_t(*)(const posixre_matcher *));
    KEEPS_TYPE(posixre_matcher_set_poll, void (*)(posixre_matcher *, int (*)(void *), void *));
    KEEPS_TYPE(posixre_search, posixre_status(*)(posixre_matcher *, const posixre_text *, size_t,
                                                 unsigned, posixre_span *, size_t));
    KEEPS_TYPE(posixre_count, posixre_status(*)(posixre_matcher *, const posixre_text *, size_t,
                                                unsigned, size_t *));
    KEEPS_TYPE(posixre_iterator_new,
               posixre_status(*)(const posixre_pattern *, const posixre_text *, size_t, unsigned,
                                 size_t, posixre_iterator **));
    KEEPS_TYPE(posixre_iterator_free, void (*)(posixre_iterator *));
    KEEPS_TYPE(posixre_iterator_memory, size_t(*)(const posixre_iterator *));
    KEEPS_TYPE(posixre_next_match,
               posixre_status(*)(posixre_iterator *, posixre_matcher *, posixre_span *, size_t));
    KEEPS_TYPE(posixre_next_field, posixre_status(*)(posixre_iterator *, posixre_matcher *,
                                                     posixre_span *, posixre_span *, size_t));
    KEEPS_TYPE(posixre_buffer_new, posixre_status(*)(const posixre_allocator *, posixre_buffer **));
    KEEPS_TYPE(posixre_buffer_free, void (*)(posixre_buffer *));
    KEEPS_TYPE(posixre_buffer_append, posixre_status(*)(posixre_buffer *, const posixre_text *));
    KEEPS_TYPE(posixre_buffer_text, posixre_text(*)(const posixre_buffer *));
    KEEPS_TYPE(posixre_buffer_clear, void (*)(posixre_buffer *));
    KEEPS_TYPE(posixre_escape, posixre_status(*)(const posixre_text *, unsigned, posixre_buffer *));
    KEEPS_TYPE(posixre_template_compile,
               posixre_status(*)(const posixre_pattern *, const posixre_text *,
                                 posixre_template_syntax, posixre_template **,
                                 posixre_diagnostic *));
    KEEPS_TYPE(posixre_template_free, void (*)(posixre_template *));
    KEEPS_TYPE(posixre_template_expand,
               posixre_status(*)(const posixre_template *, const posixre_text *,
                                 const posixre_span *, size_t, posixre_buffer *));
    KEEPS_TYPE(posixre_gsub,
               posixre_status(*)(posixre_matcher *, const posixre_text *, unsigned, size_t,
                                 const posixre_template *, posixre_buffer *, size_t *));
    KEEPS_TYPE(posixre_gsub_with,
               posixre_status(*)(posixre_matcher *, const posixre_text *, unsigned, size_t,
                                 posixre_replacer, void *, posixre_buffer *, size_t *));
    KEEPS_TYPE(regcomp, int (*)(posixre_regex_t *, const char *, int));
    KEEPS_TYPE(regexec,
               int (*)(const posixre_regex_t *, const char *, size_t, posixre_regmatch_t *, int));
    KEEPS_TYPE(regerror, size_t(*)(int, const posixre_regex_t *, char *, size_t));
    KEEPS_TYPE(regfree, void (*)(posixre_regex_t *));
    KEEPS_TYPE((posixre_replacer){0},
               posixre_status(**)(void *, const posixre_span *, posixre_buffer *));
}

TEST(the_constants_of_0_2_0_keep_their_values) {
    assert_int_equal(POSIXRE_EINPUT, 20);
    COUNT_FROM(4, POSIXRE_DIALECT_SED, POSIXRE_DIALECT_GREP, POSIXRE_DIALECT_AWK);
    assert_values(LIST(POSIXRE_LINES, POSIXRE_WORD), 1 << 5, 2, 0);
    assert_values(LIST(POSIXRE_INVERT, POSIXRE_AS_SAVED, POSIXRE_FIRST_MEMBER), 1 << 7, 2, 0);
}

TEST(the_functions_of_0_2_0_keep_their_signatures) {
    KEEPS_TYPE(posixre_pattern_has_references, int (*)(const posixre_pattern *));
    KEEPS_TYPE(posixre_lines_new, posixre_status(*)(const posixre_pattern *, unsigned,
                                                    const posixre_allocator *, posixre_lines **));
    KEEPS_TYPE(posixre_lines_free, void (*)(posixre_lines *));
    KEEPS_TYPE(posixre_lines_feed, posixre_status(*)(posixre_lines *, const posixre_text *, int));
    KEEPS_TYPE(posixre_next_line,
               posixre_status(*)(posixre_lines *, posixre_matcher *, posixre_text *, uint64_t *,
                                 posixre_diagnostic *));
    KEEPS_TYPE(posixre_explain, posixre_status(*)(const posixre_pattern *, posixre_buffer *));
    KEEPS_TYPE(posixre_escape_replacement,
               posixre_status(*)(const posixre_text *, posixre_template_syntax, posixre_buffer *));
    KEEPS_TYPE(posixre_replace,
               posixre_status(*)(posixre_matcher *, const posixre_text *, unsigned, size_t, size_t,
                                 const posixre_template *, posixre_replacer, void *,
                                 posixre_buffer *, size_t *));
    KEEPS_TYPE(posixre_set_new, posixre_status(*)(const posixre_options *, posixre_set **));
    KEEPS_TYPE(posixre_set_free, void (*)(posixre_set *));
    KEEPS_TYPE(posixre_set_add,
               posixre_status(*)(posixre_set *, const posixre_text *, int *, posixre_diagnostic *));
    KEEPS_TYPE(posixre_set_add_pattern,
               posixre_status(*)(posixre_set *, const posixre_pattern *, posixre_diagnostic *));
    KEEPS_TYPE(posixre_set_finish, posixre_status(*)(posixre_set *, const posixre_pattern **));
    KEEPS_TYPE(posixre_set_member,
               posixre_status(*)(const posixre_set *, size_t, posixre_pattern **));
    KEEPS_TYPE(posixre_matched_member, size_t(*)(const posixre_matcher *, size_t *));
    KEEPS_TYPE(posixre_matching_members,
               posixre_status(*)(posixre_matcher *, const posixre_text *, size_t, unsigned,
                                 const size_t **, size_t *));
}

/* Its constants are glibc's, which tests/portable/glibc_program.c compares them with. */
TEST(the_header_for_glibc_keeps_its_layouts_and_signatures) {
    typedef struct {
        size_t re_nsub;
        void *private_state;
    } Regex;
    KEEPS_FIELD(struct re_pattern_buffer, Regex, re_nsub);

    typedef struct {
        int rm_so, rm_eo;
    } Match;
    KEEPS_FIELD(struct posixre_glibc_match, Match, rm_so);
    KEEPS_FIELD(struct posixre_glibc_match, Match, rm_eo);
    KEEPS_TYPE(posixre_glibc_regcomp, int (*)(struct re_pattern_buffer *, const char *, int));
    KEEPS_TYPE(posixre_glibc_regexec, int (*)(const struct re_pattern_buffer *, const char *,
                                              size_t, struct posixre_glibc_match *, int));
    KEEPS_TYPE(posixre_glibc_regerror,
               size_t(*)(int, const struct re_pattern_buffer *, char *, size_t));
    KEEPS_TYPE(posixre_glibc_regfree, void (*)(struct re_pattern_buffer *));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constants_keep_their_values),
        cmocka_unit_test(the_constants_of_regex_h_keep_their_values),
        cmocka_unit_test(structs_keep_their_layouts),
        cmocka_unit_test(functions_keep_their_signatures),
        cmocka_unit_test(the_constants_of_0_2_0_keep_their_values),
        cmocka_unit_test(the_functions_of_0_2_0_keep_their_signatures),
        cmocka_unit_test(the_header_for_glibc_keeps_its_layouts_and_signatures)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

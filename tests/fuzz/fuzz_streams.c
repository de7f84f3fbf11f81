/* Streams of any bytes: the size of the blocks never matters. */
#include "fuzz.h"
#include "streamed.h"

/* With no match, a file comes back as it was, unless it is refused. */
static void check_form_is_kept(Trial trial, Random *random, int size) {
    posixre_buffer *copy = NULL;
    REQUIRE(!posixre_buffer_new(NULL, &copy) && !posixre_buffer_append(copy, &trial.text));
    uint64_t unchanged = digest_output(copy, 0);
    trial.job = JOB_REPLACE;
    trial.flags = POSIXRE_AS_SAVED | POSIXRE_KEEP_FORM | POSIXRE_KEEP_UTF8;
    trial.limit = POSIXRE_ALL;
    REQUIRE(digest_stream(&trial, random, 1, size) == digest_stream(&trial, random, 1000, 1000));
    trial.skip = SIZE_MAX - 1;
    uint64_t digest = digest_stream(&trial, random, 1, size);
    REQUIRE(digest == 0 || digest == unchanged);
}

/* Four bytes of choices, a pattern of up to 15, and the text. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 4 || size - 4 < data[0] % 16U || size > 1000) {
        return 0;
    }
    posixre_text source = {data + 4, data[0] % 16U, POSIXRE_UTF8};
    posixre_options options = {
        data[1] & (POSIXRE_ICASE | POSIXRE_NEWLINE | POSIXRE_CRLF | POSIXRE_LINES | POSIXRE_WORD),
        data[1] & 1 ? POSIXRE_DIALECT_PYTHON : POSIXRE_DIALECT_AWK, .step_limit = UINT64_MAX,
        .size_limit = 300};
    posixre_pattern *pattern = NULL;
    if (posixre_compile(&source, &options, &pattern, NULL)) {
        return 0;
    }
    posixre_encoding encoding = (posixre_encoding)(data[0] / 16 % ENCODING_COUNT);
    Trial trial = {pattern,
                   .text = text_from(data + 4 + source.length, size - 4 - source.length, encoding),
                   .job = (Job)(data[2] % (JOB_REPLACE + 1)),
                   .flags = data[1] & 128 ? POSIXRE_KEEP_EMPTY : 0,
                   .limit = data[2] & 128 ? data[2] / 4 % 4U : POSIXRE_ALL,
                   .seam = 1};
    trial.limit = trial.job == JOB_TALLY ? POSIXRE_ALL : trial.limit;
    trial.skip = trial.job == JOB_REPLACE ? data[2] / 16 % 2U : 0;
    Random random = {data[3], NULL, 0};
    REQUIRE(!posixre_matcher_new(pattern, &trial.matcher));
    REQUIRE(digest_stream(&trial, &random, 0, 1 + data[3] % 16) == digest_whole(&trial));
    if (encoding <= POSIXRE_UTF8) {
        check_form_is_kept(trial, &random, 1 + data[3] % 16);
    }
    posixre_matcher_free(trial.matcher);
    free((void *)trial.text.data);
    posixre_pattern_free(pattern);
    return 0;
}

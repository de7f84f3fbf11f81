/* Selecting lines from any bytes: the size of the blocks and the way of searching never matter. */
#include "fuzz.h"
#include "selected_lines.h"

static Listing whole, in_blocks;

static void compare_ways(const posixre_pattern *pattern, unsigned flags, posixre_text text,
                         size_t size, bool crlf) {
    posixre_matcher *matcher = NULL;
    posixre_lines *lines = NULL;
    REQUIRE(!posixre_matcher_new(pattern, &matcher));
    if (flags & POSIXRE_AS_SAVED) {
        REQUIRE(!posixre_lines_new(pattern, flags, NULL, &lines));
        list_selected(lines, matcher, text, text.length + 1, &whole);
    } else {
        list_by_searching(matcher, text, crlf, flags & POSIXRE_INVERT, &whole);
        whole.status = POSIXRE_NOMATCH;
    }
    REQUIRE(!posixre_lines_new(pattern, flags, NULL, &lines));
    hasten_twin(lines);
    list_selected(lines, matcher, text, size, &in_blocks);
    REQUIRE(in_blocks.status == whole.status && same_listings(&in_blocks, &whole));
    REQUIRE(whole.status == POSIXRE_NOMATCH ||
            (whole.status == POSIXRE_EINPUT && whole.number == in_blocks.number));
    posixre_matcher_free(matcher);
}

/* Three bytes of choices, a pattern of up to 15, and the text. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 3 || size - 3 < data[0] % 16U || size > 1000) {
        return 0;
    }
    posixre_text source = {data + 3, data[0] % 16U, POSIXRE_UTF8};
    posixre_options options = {data[1] &
                                   (POSIXRE_ICASE | POSIXRE_NEWLINE | POSIXRE_CRLF | POSIXRE_WORD),
                               data[1] & 32 ? POSIXRE_DIALECT_PYTHON : POSIXRE_DIALECT_AWK,
                               .step_limit = UINT64_MAX, .size_limit = 300};
    posixre_pattern *pattern = NULL;
    if (posixre_compile(&source, &options, &pattern, NULL)) {
        return 0;
    }
    posixre_encoding encoding = (posixre_encoding)(data[0] / 16 % ENCODING_COUNT);
    unsigned flags = (data[1] & 1 ? POSIXRE_INVERT : 0U) |
                     (data[1] & 16 && encoding <= POSIXRE_UTF8 ? POSIXRE_AS_SAVED : 0U);
    posixre_text text = text_from(data + 3 + source.length, size - 3 - source.length, encoding);
    compare_ways(pattern, flags, text, 1U + data[2], options.flags & POSIXRE_CRLF);
    free((void *)text.data);
    posixre_pattern_free(pattern);
    return 0;
}

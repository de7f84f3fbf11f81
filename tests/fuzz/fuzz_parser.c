/* Any bytes as a pattern, in every dialect. One that compiles must find the same matches in the
 * rest of the input with every shortcut, with none, and deferred, and mean the same in all
 * dialects if it is strict. */
#include "fuzz.h"
#include "strategy/tuning.h"

enum {
    HEADER_BYTES = 4,
    SPANS = 4,
    DIALECTS = POSIXRE_DIALECT_PYTHON + 1
};

/* A digest of all the matches, or 0 at the step limit. */
static uint64_t digest_matches(const posixre_pattern *pattern, const posixre_text *subject,
                               Tuning tuning) {
    posixre_matcher *matcher = NULL;
    posixre_iterator *iterator = NULL;
    REQUIRE(!posixre_matcher_new(pattern, &matcher));
    REQUIRE(!posixre_iterator_new(pattern, subject, 0, 0, POSIXRE_ALL, &iterator));
    matcher_tune(matcher, &tuning);
    uint64_t digest = 1;
    posixre_span spans[SPANS];
    posixre_status status = POSIXRE_OK;
    while (!(status = posixre_next_match(iterator, matcher, spans, SPANS))) {
        REQUIRE(spans[0].start <= spans[0].end && spans[0].end <= subject->length);
        for (size_t group = 0; group < SPANS; group++) {
            digest = hash_mix(hash_mix(digest, spans[group].start), spans[group].end + 1);
        }
    }
    REQUIRE(status == POSIXRE_NOMATCH || status == POSIXRE_ELIMIT);
    posixre_iterator_free(iterator);
    posixre_matcher_free(matcher);
    return status == POSIXRE_ELIMIT ? 0 : digest;
}

static void require_same(uint64_t expected, const posixre_pattern *pattern,
                         const posixre_text *subject, Tuning tuning) {
    uint64_t digest = digest_matches(pattern, subject, tuning);
    REQUIRE(!expected || !digest || digest == expected);
}

static void check(const posixre_text *source, const posixre_text *subject, posixre_options options,
                  bool has_nul) {
    posixre_pattern *pattern = NULL;
    posixre_diagnostic error;
    posixre_status status = posixre_compile(source, &options, &pattern, &error);
    posixre_pattern *deferred = NULL;
    posixre_options deferring = options;
    deferring.flags |= POSIXRE_DEFERRED;
    REQUIRE(posixre_compile(source, &deferring, &deferred, NULL) == status);
    if (status) {
        REQUIRE(status > POSIXRE_NOMATCH && status <= POSIXRE_EMPTY);
        require_diagnostic(&error, status, source);
        return;
    }
    uint64_t expected = digest_matches(pattern, subject, (Tuning){.disabled = SHORTCUT_ALL});
    require_same(expected, pattern, subject, (Tuning){.eager = true});
    require_same(expected, pattern, subject, (Tuning){.always_live = true, .cache_bytes = 512});
    require_same(expected, deferred, subject, (Tuning){0});
    posixre_pattern_free(deferred);
    posixre_pattern_free(pattern);

    bool strict = options.dialect == POSIXRE_DIALECT_STRICT && !has_nul;
    for (options.dialect = 0; strict && options.dialect < POSIXRE_DIALECT_STRICT;
         options.dialect++) {
        REQUIRE(!posixre_compile(source, &options, &pattern, NULL));
        require_same(expected, pattern, subject, (Tuning){0});
        posixre_pattern_free(pattern);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < HEADER_BYTES) {
        return 0;
    }
    const uint8_t *rest = data + HEADER_BYTES;
    size -= HEADER_BYTES;
    size_t split = size - smaller(data[3] / 2, size / 2);
    posixre_text source = text_from(rest, split, (posixre_encoding)(data[2] % 5));
    posixre_text subject =
        text_from(rest + split, size - split, (posixre_encoding)(data[2] / 5 % 5));
    bool has_nul = subject.encoding >= POSIXRE_UCS2 || memchr(rest, 0, size);

    posixre_locale *locale = NULL;
    REQUIRE(!posixre_locale_open(data[1] & 1 ? "unicode" : "C", NULL, &locale, NULL));
    check(&source, &subject,
          (posixre_options){data[0] % (2 * POSIXRE_WORD) | (data[2] >= 240 ? POSIXRE_MINIMAL : 0U),
                            (posixre_dialect)(data[1] / 2 % DIALECTS), locale, 600,
                            .step_limit = 20000},
          has_nul);
    posixre_locale_free(locale);
    free((void *)source.data);
    free((void *)subject.data);
    return 0;
}

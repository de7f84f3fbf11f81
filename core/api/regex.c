/* <posixre/regex.h> and <posixre/glibc/regex.h>, on top of the handles.
 *
 * regexec has no matcher argument, so a regex_t keeps idle ones in a few slots. A thread takes one
 * by atomic exchange or makes its own, and so never waits for another. */
#include "posixre/regex.h"

#include "posixre/glibc/regex.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/compile.h"
#include "base/atomic.h"
#include "engines/spans.h"
#include "syntax/dialect.h"
#include "text/locale.h"

enum {
    IDLE_MATCHERS = 32,
    STANDARD_FLAGS = REG_EXTENDED | REG_ICASE | REG_NEWLINE | REG_NOSUB,
    REGCOMP_FLAGS = STANDARD_FLAGS | REG_NOSPEC | REG_GNU | REG_MINIMAL,
    REGEXEC_FLAGS = REG_NOTBOL | REG_NOTEOL | REG_STARTEND
};

_Static_assert(REG_NOMATCH == POSIXRE_NOMATCH && REG_EMPTY == POSIXRE_EMPTY &&
                   REG_INVARG == POSIXRE_EINVAL && REG_NOTBOL == POSIXRE_NOTBOL &&
                   REG_NOTEOL == POSIXRE_NOTEOL,
               "the codes and search flags pass through unchanged");

typedef struct posixre_regex_state {
    Pool pool;
    posixre_pattern *pattern;
    bool reports_spans;
    SharedPointer idle[IDLE_MATCHERS]; /* to matchers */
} RegexState;

static int code_of(posixre_status status) {
    return status == POSIXRE_ENOMEM || status == POSIXRE_ELIMIT ? REG_ESPACE : (int)status;
}

/* A program written for glibc takes any failure of regexec for "no match", so it has no limit. */
static int compile_regex(regex_t *regex, const char *pattern, int flags, posixre_dialect dialect) {
    RegexState *state = handle_new(NULL, sizeof *state);
    posixre_locale *locale = NULL;
    posixre_status status = state ? locale_open_current(&locale) : POSIXRE_ENOMEM;
    if (!status) {
        posixre_options options = {.flags = (flags & REG_EXTENDED ? 0U : POSIXRE_BRE) |
                                            (flags & REG_ICASE ? POSIXRE_ICASE : 0U) |
                                            (flags & REG_NEWLINE ? POSIXRE_NEWLINE : 0U) |
                                            (flags & REG_NOSPEC ? POSIXRE_LITERAL : 0U) |
                                            (flags & REG_MINIMAL ? POSIXRE_MINIMAL : 0U),
                                   .dialect = dialect,
                                   .locale = locale,
                                   .step_limit = dialect == GLIBC_DIALECT ? UINT64_MAX : 0};
        posixre_text source = {pattern, strlen(pattern), POSIXRE_BYTES};
        status = pattern_compile(&source, options, true, &state->pattern, NULL);
    }
    posixre_locale_free(locale);
    if (status) {
        handle_free(state);
        return code_of(status);
    }
    state->reports_spans = !(flags & REG_NOSUB);
    *regex = (regex_t){posixre_pattern_groups(state->pattern), state};
    return 0;
}

int posixre_regcomp(regex_t *regex, const char *pattern, int flags) {
    *regex = (regex_t){0};
    return !pattern || flags & ~REGCOMP_FLAGS
               ? REG_INVARG
               : compile_regex(regex, pattern, flags,
                               flags & REG_GNU ? POSIXRE_DIALECT_GNU : POSIXRE_DIALECT_POSIX);
}

static posixre_status borrow_matcher(RegexState *state, posixre_matcher **matcher) {
    for (size_t slot = 0; slot < IDLE_MATCHERS; slot++) {
        if (shared_read(&state->idle[slot]) && (*matcher = shared_take(&state->idle[slot]))) {
            return POSIXRE_OK;
        }
    }
    return posixre_matcher_new(state->pattern, matcher);
}

static void return_matcher(RegexState *state, posixre_matcher *matcher) {
    for (size_t slot = 0; slot < IDLE_MATCHERS; slot++) {
        if (shared_replace(&state->idle[slot], NULL, matcher)) {
            return;
        }
    }
    posixre_matcher_free(matcher);
}

/* The results go to `matches` or, for glibc's header, to `narrow`. Both may be NULL. */
static ALWAYS_INLINE int execute_regex(const regex_t *regex, posixre_text text, size_t start,
                                       int flags, size_t match_count, regmatch_t *matches,
                                       struct posixre_glibc_match *narrow) {
    RegexState *state = regex->re_state;
    match_count = state->reports_spans && (matches || narrow) ? match_count : 0;
    size_t span_count = smaller(match_count, regex->re_nsub + 1);
    posixre_span few[SPANS_ON_STACK];
    posixre_span *spans = span_count <= SPANS_ON_STACK ? few : malloc(span_count * sizeof *spans);
    posixre_matcher *matcher = NULL;
    posixre_status status = spans ? borrow_matcher(state, &matcher) : POSIXRE_ENOMEM;
    if (!status) {
        status = posixre_search(matcher, &text, start, (unsigned)flags & (REG_NOTBOL | REG_NOTEOL),
                                spans, span_count);
        return_matcher(state, matcher);
    }
    for (size_t group = 0; !status && group < match_count; group++) {
        bool set = group < span_count && spans[group].start != POSIXRE_UNSET;
        regmatch_t match =
            set ? (regmatch_t){(regoff_t)spans[group].start, (regoff_t)spans[group].end}
                : (regmatch_t){-1, -1};
        if (matches) {
            matches[group] = match;
        } else {
            narrow[group] = (struct posixre_glibc_match){(int)match.rm_so, (int)match.rm_eo};
        }
    }
    if (spans != few) {
        free(spans);
    }
    return code_of(status);
}

int posixre_regexec(const regex_t *regex, const char *subject, size_t match_count,
                    regmatch_t *matches, int flags) {
    bool bounded = flags & REG_STARTEND;
    if (!regex->re_state || !subject || flags & ~REGEXEC_FLAGS ||
        (bounded && (!matches || matches->rm_so < 0 || matches->rm_eo < matches->rm_so))) {
        return REG_INVARG;
    }
    posixre_text text = {subject, bounded ? (size_t)matches->rm_eo : strlen(subject),
                         POSIXRE_BYTES};
    return execute_regex(regex, text, bounded ? (size_t)matches->rm_so : 0, flags, match_count,
                         matches, NULL);
}

size_t posixre_regerror(int code, const regex_t *regex, char *buffer, size_t size) {
    (void)regex;
    /* The locale is the process's own, so it is installed. */
    const char *message = code == REG_ELOCALE ? "the locale's code set is neither UTF-8 nor "
                                                "single-byte; use a UTF-8 locale, or LC_ALL=C"
                                              : posixre_status_message((posixre_status)code);
    return (size_t)snprintf(buffer, size, "%s", message) + 1;
}

void posixre_regfree(regex_t *regex) {
    RegexState *state = regex->re_state;
    if (state) {
        for (size_t slot = 0; slot < IDLE_MATCHERS; slot++) {
            posixre_matcher *matcher = shared_read(&state->idle[slot]);
            if (matcher) {
                posixre_matcher_free(matcher);
            }
        }
        posixre_pattern_free(state->pattern);
        handle_free(state);
    }
    regex->re_state = NULL;
}

/* As in glibc, regcomp passes over unknown flags, and bounds out of order hold no match. */

POSIXRE_API int posixre_glibc_regcomp(struct re_pattern_buffer *regex, const char *pattern,
                                      int flags) {
    regex_t own = {0};
    int code =
        pattern ? compile_regex(&own, pattern, flags & STANDARD_FLAGS, GLIBC_DIALECT) : REG_BADPAT;
    *regex = (struct re_pattern_buffer){own.re_nsub, own.re_state};
    return code;
}

POSIXRE_API int posixre_glibc_regexec(const struct re_pattern_buffer *regex, const char *subject,
                                      size_t match_count, struct posixre_glibc_match *matches,
                                      int flags) {
    bool bounded = flags & REG_STARTEND;
    if (!regex->re_state || !subject || flags & ~REGEXEC_FLAGS || (bounded && !matches)) {
        return REG_BADPAT;
    }
    if (bounded && (matches->rm_so < 0 || matches->rm_eo < matches->rm_so)) {
        return REG_NOMATCH;
    }
    posixre_text text = {subject, bounded ? (size_t)matches->rm_eo : strlen(subject),
                         POSIXRE_BYTES};
    return text.length > INT_MAX ? REG_ESPACE
                                 : execute_regex(&(regex_t){regex->re_nsub, regex->re_state}, text,
                                                 bounded ? (size_t)matches->rm_so : 0, flags,
                                                 match_count, NULL, matches);
}

POSIXRE_API size_t posixre_glibc_regerror(int code, const struct re_pattern_buffer *regex,
                                          char *buffer, size_t size) {
    static const int nearest[] = {REG_BADPAT, REG_ESPACE, REG_EPAREN}; /* to EEND, ESIZE, ERPAREN */
    size_t own = (size_t)code - (REG_BADRPT + 1);
    (void)regex;
    return posixre_regerror(own < COUNT_OF(nearest) ? nearest[own] : code, NULL, buffer, size);
}

POSIXRE_API void posixre_glibc_regfree(struct re_pattern_buffer *regex) {
    posixre_regfree(&(regex_t){0, regex->re_state});
    regex->re_state = NULL;
}

/* <posixre/regex.h>, on top of the handles.
 *
 * regexec has no matcher argument, so a regex_t keeps idle ones in a few slots. A thread takes one
 * by atomic exchange or makes its own, and so never waits for another. */
#include "posixre/regex.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/atomic.h"
#include "engines/spans.h"
#include "text/locale.h"

enum {
    IDLE_MATCHERS = 32,
    REGCOMP_FLAGS = REG_EXTENDED | REG_ICASE | REG_NEWLINE | REG_NOSUB | REG_NOSPEC | REG_GNU,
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

int posixre_regcomp(regex_t *regex, const char *pattern, int flags) {
    *regex = (regex_t){0};
    if (!pattern || flags & ~REGCOMP_FLAGS) {
        return REG_INVARG;
    }
    RegexState *state = handle_new(NULL, sizeof *state);
    posixre_locale *locale = NULL;
    posixre_status status = state ? locale_open_current(&locale) : POSIXRE_ENOMEM;
    if (!status) {
        posixre_options options = {.flags = (flags & REG_EXTENDED ? 0U : POSIXRE_BRE) |
                                            (flags & REG_ICASE ? POSIXRE_ICASE : 0U) |
                                            (flags & REG_NEWLINE ? POSIXRE_NEWLINE : 0U) |
                                            (flags & REG_NOSPEC ? POSIXRE_LITERAL : 0U),
                                   .dialect = flags & REG_GNU ? POSIXRE_DIALECT_GNU
                                                              : POSIXRE_DIALECT_POSIX,
                                   .locale = locale};
        posixre_text source = {pattern, strlen(pattern), POSIXRE_BYTES};
        status = posixre_compile(&source, &options, &state->pattern, NULL);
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

int posixre_regexec(const regex_t *regex, const char *subject, size_t match_count,
                    regmatch_t *matches, int flags) {
    RegexState *state = regex->re_state;
    bool bounded = flags & REG_STARTEND;
    if (!state || !subject || flags & ~REGEXEC_FLAGS ||
        (bounded && (!matches || matches->rm_so < 0 || matches->rm_eo < matches->rm_so))) {
        return REG_INVARG;
    }
    posixre_text text = {subject, bounded ? (size_t)matches->rm_eo : strlen(subject),
                         POSIXRE_BYTES};
    size_t start = bounded ? (size_t)matches->rm_so : 0;
    match_count = state->reports_spans && matches ? match_count : 0;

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
        matches[group] =
            set ? (regmatch_t){(regoff_t)spans[group].start, (regoff_t)spans[group].end}
                : (regmatch_t){-1, -1};
    }
    if (spans != few) {
        free(spans);
    }
    return code_of(status);
}

size_t posixre_regerror(int code, const regex_t *regex, char *buffer, size_t size) {
    (void)regex;
    return (size_t)snprintf(buffer, size, "%s", posixre_status_message((posixre_status)code)) + 1;
}

void posixre_regfree(regex_t *regex) {
    RegexState *state = regex->re_state;
    if (state) {
        for (size_t slot = 0; slot < IDLE_MATCHERS; slot++) {
            posixre_matcher_free(shared_read(&state->idle[slot]));
        }
        posixre_pattern_free(state->pattern);
        handle_free(state);
    }
    regex->re_state = NULL;
}

/* POSIX has no (?:...), so most groups are never read. A Match on a subject that cannot change is
 * therefore made with its bounds alone. At the first use of a group it searches again, anchored at
 * its start, where the longest match is the same one.
 *
 * So that a program which does read groups pays for one search only, each reading adds to the
 * pattern's `demand`, and matches get their groups at once until they have used that up. */
#include "binding.h"

enum {
    DEMAND_PER_READING = 4,
    MOST_DEMAND = 256
};

/* Back-references have a step limit, and LimitError must come from the search. One begins with a
 * backslash and a digit, and sed and awk let either be spelt by its code, as in \x5c1. Whatever
 * might be one is taken for one, since a false alarm costs only time. */
bool groups_can_wait(const posixre_text *source) {
    int width = source->encoding == POSIXRE_BYTES ? 1 : 1 << (source->encoding - POSIXRE_LATIN1);
    for (size_t index = 1; index < source->length; index++) {
        Py_UCS4 character = PyUnicode_READ(width, source->data, (Py_ssize_t)index);
        if (character > 0 && character < 0x80 && strchr("0123456789cdox", (int)character) &&
            PyUnicode_READ(width, source->data, (Py_ssize_t)index - 1) == '\\') {
            return false;
        }
    }
    return true;
}

size_t spans_to_find(const Pattern *pattern, PyObject *string) {
    bool waits = pattern->groups_can_wait && pattern->demand == 0 &&
                 (PyUnicode_Check(string) || PyBytes_Check(string));
    return waits ? 1 : pattern->span_count;
}

/* Other threads may run meanwhile, and do the same. So the Match is written only at the end, under
 * the GIL, and after a failure it still waits. */
static bool find_groups(Match *match) {
    Pattern *pattern = match->pattern;
    Window window = match->window;
    Text subject; /* a str or bytes, which needs no closing */
    posixre_text visible;
    Call call;
    if (!window_open(&window, pattern, match->string, &subject, &visible) ||
        !call_begin(&call, pattern)) {
        return false;
    }
    posixre_span *spans = call.workspace->spans;
    bool done = call_check(
        &call, posixre_search(call.workspace->matcher, &visible, match->spans[0].start,
                              window.flags | POSIXRE_ANCHORED, spans, pattern->span_count));
    if (done) {
        memcpy(match->spans + 1, spans + 1, (pattern->span_count - 1) * sizeof *spans);
    }
    call_end(&call);
    return done;
}

bool match_need_groups(Match *match) {
    if (match->groups == GROUPS_WAITING && !find_groups(match)) {
        return false;
    }
    if (match->groups != GROUPS_READ) {
        match->groups = GROUPS_READ;
        match->pattern->demand = Py_MIN(match->pattern->demand + DEMAND_PER_READING, MOST_DEMAND);
    }
    return true;
}

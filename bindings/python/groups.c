/* POSIX has no (?:...), so most groups are never read. A Match on a subject that cannot change is
 * therefore made with its bounds alone. At the first use of a group it searches again, anchored at
 * its start, where the longest match is the same one. In a set, the member searches alone.
 *
 * So that a program which does read groups pays for one search only, each reading adds to the
 * pattern's `demand`, and matches get their groups at once until they have used that up. */
#include "binding.h"

enum {
    DEMAND_PER_READING = 4,
    MOST_DEMAND = 256
};

size_t spans_to_find(const Pattern *pattern, PyObject *string) {
    bool waits = pattern->groups_can_wait && pattern->demand == 0 &&
                 (PyUnicode_Check(string) || PyBytes_Check(string));
    return waits ? 1 : pattern->span_count;
}

/* Other threads may run meanwhile, and do the same. So the Match is written only at the end, under
 * the GIL, and after a failure it still waits. */
static bool find_groups(Match *match, Pattern *pattern) {
    Window window = match->window;
    window.flags &= ~(unsigned)POSIXRE_FIRST_MEMBER;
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
    if (match->groups == GROUPS_WAITING) {
        Pattern *pattern = match_pattern(match);
        bool found = pattern && find_groups(match, pattern);
        Py_XDECREF(pattern);
        if (!found) {
            return false;
        }
    }
    if (match->groups != GROUPS_READ) {
        match->groups = GROUPS_READ;
        match->pattern->demand = Py_MIN(match->pattern->demand + DEMAND_PER_READING, MOST_DEMAND);
    }
    return true;
}

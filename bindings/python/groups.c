/* POSIX has no (?:...), so most groups are never read. A Match on a subject that cannot change is
 * therefore made with its bounds alone. At the first use of a group it searches again, anchored at
 * its start, where the best match is the same one. In a set, the member searches alone.
 *
 * So that a program which does read groups pays for one search only, each reading adds to the
 * thread's `demand` of the pattern, and matches get their groups at once until they have used that
 * up. */
#include "groups.h"

enum {
    DEMAND_PER_READING = 4,
    MOST_DEMAND = 256
};

size_t spans_to_find(const Call *call, PyObject *string) {
    const Pattern *pattern = call->pattern;
    bool waits = pattern->groups_can_wait && slot_demand(&pattern->slots[call->slot]) == 0 &&
                 (PyUnicode_Check(string) || PyBytes_Check(string));
    return waits ? 1 : pattern->span_count;
}

/* Other threads may run meanwhile, and do the same. So the Match is written only at the end, and
 * after a failure it still waits. */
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
    call.timeout = match->pattern->timeout; /* a set's holds for its members */
    call_carry_on(&call, 0);
    posixre_span *spans = call.workspace->spans;
    bool done = call_check(
        &call, posixre_search(call.workspace->matcher, &visible, match->spans[0].start,
                              window.flags | POSIXRE_ANCHORED, spans, pattern->span_count));
    if (done && match->groups == GROUPS_WAITING) {
        memcpy(match->spans + 1, spans + 1, (pattern->span_count - 1) * sizeof *spans);
        match->groups = GROUPS_FOUND;
    }
    call_end(&call);
    return done;
}

static bool need_groups(Match *match) {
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
        Slot *slot = &match->pattern->slots[own_slot()];
        slot_set_demand(slot, Py_MIN(slot_demand(slot) + DEMAND_PER_READING, MOST_DEMAND));
    }
    return true;
}

bool match_need_groups(Match *match) {
    bool done = false;
    Py_BEGIN_CRITICAL_SECTION(match);
    done = need_groups(match);
    Py_END_CRITICAL_SECTION();
    return done;
}

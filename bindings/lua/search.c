/* The methods that search once, and count. */
#include "search.h"

#include "options.h"
#include "streams.h"

typedef struct Found {
    posixre_text subject;
    posixre_span *spans;
    size_t span_count;
    int pushed; /* 1 for a set's index */
    posixre_span few[SPANS_ON_STACK];
} Found;

typedef enum Wanted {
    WANT_VERDICT,
    WANT_SPANS,
    WANT_SPANS_OF_FIRST_MEMBER,
    WANT_SPANS_WITH_OPTIONS /* a table of them may follow `init` */
} Wanted;

/* Searches as (pattern, subject, init) ask. If there is no match, it pushes nil. */
static inline bool search(lua_State *L, Wanted wanted, Found *found) {
    /* On a line, each question to Lua is a good part of the cost, and most calls have no more. */
    bool plain = lua_gettop(L) == 2;
    Pattern *pattern = plain ? check_pattern_and_push(L) : check_pattern(L);
    unsigned flags = POSIXRE_BOL_AT_START;
    if (!plain) {
        flags = wanted == WANT_SPANS_WITH_OPTIONS && !lua_toboolean(L, IS_RAW)
                    ? flags | check_search_options(L, 4)
                    : check_flags(L, 4);
    }
    flags |= wanted == WANT_SPANS_OF_FIRST_MEMBER ? POSIXRE_FIRST_MEMBER : 0U;
    found->subject = check_text(L, 2);
    size_t start = plain ? 0 : check_start(L, 3, found->subject.length);
    found->span_count = wanted == WANT_VERDICT ? 0 : pattern->span_count;
    found->spans = wanted == WANT_VERDICT ? found->few : spans_for(L, pattern, found->few);
    posixre_status status = posixre_search(matcher_of(L, pattern), &found->subject, start, flags,
                                           found->spans, found->span_count);
    if (!check_search(L, pattern, status)) {
        lua_pushnil(L);
        return false;
    }
    found->pushed = wanted == WANT_VERDICT ? 0 : push_member_index(L, pattern, &found->span_count);
    return true;
}

static inline int match(lua_State *L, Wanted wanted) {
    Found found;
    return search(L, wanted, &found)
               ? found.pushed + push_captures(L, &found.subject, found.spans, found.span_count)
               : 1;
}

int pattern_match(lua_State *L) {
    return match(L, WANT_SPANS);
}

int set_first(lua_State *L) {
    return match(L, WANT_SPANS_OF_FIRST_MEMBER);
}

int pattern_find(lua_State *L) {
    Found found;
    return search(L, WANT_SPANS, &found)
               ? found.pushed + push_found(L, &found.subject, found.spans, found.span_count)
               : 1;
}

int pattern_test(lua_State *L) {
    Found found;
    lua_pushboolean(L, search(L, WANT_VERDICT, &found));
    return 1;
}

int pattern_exec(lua_State *L) {
    Found found;
    if (!search(L, WANT_SPANS_WITH_OPTIONS, &found)) {
        return 1;
    }
    int groups = (int)found.span_count - 1;
    push_positions(L, found.spans[0]);
    lua_createtable(L, 2 * groups, 0);
    for (int group = 1; group <= groups; group++) {
        push_positions(L, found.spans[group]);
        lua_rawseti(L, -3, 2 * group);
        lua_rawseti(L, -2, 2 * group - 1);
    }
    return found.pushed + 3;
}

int pattern_groups(lua_State *L) {
    Found found;
    if (!search(L, WANT_SPANS, &found)) {
        return 1;
    }
    Pattern *pattern = lua_touserdata(L, 1);
    lua_createtable(L, (int)found.span_count - 1, 0);
    for (size_t group = 1; group < found.span_count; group++) {
        push_span(L, &found.subject, found.spans[group]);
        matcher_of(L, pattern); /* a finaliser may have closed it */
        const char *name = posixre_pattern_group_name(pattern->handle, group);
        if (name) {
            lua_pushvalue(L, -1);
            lua_setfield(L, -3, name);
        }
        lua_rawseti(L, -2, (TableIndex)group);
    }
    return 1;
}

int pattern_count(lua_State *L) {
    if (is_file(L, 2)) {
        return file_count(L);
    }
    Pattern *pattern = check_pattern(L);
    posixre_text subject = check_text(L, 2);
    unsigned flags = check_flags(L, 3);
    size_t count = 0;
    posixre_status status = posixre_count(matcher_of(L, pattern), &subject, 0, flags, &count);
    check_search(L, pattern, status);
    lua_pushinteger(L, (lua_Integer)count);
    return 1;
}

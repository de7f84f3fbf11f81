/* gmatch, gsplit and split. The collector owns the core's iterator, so a loop may end at any time.
 */
#include "iterate.h"

#include "streams.h"

#define ITERATOR_TYPE "posixre.iterator"

/* An iterating function has the Iterator as its first upvalue. The pattern and the subject follow,
 * only to keep them alive. */
typedef struct Iterator {
    posixre_iterator *handle; /* NULL once it is over */
    Pattern *pattern;
    posixre_text subject;
    bool with_positions;
    bool running, finalised; /* a hook may interrupt a step */
} Iterator;

static void close_iterator(Iterator *iterator) {
    posixre_iterator_free(iterator->handle);
    iterator->handle = NULL;
}

static int finalise_iterator(lua_State *L) {
    Iterator *iterator = luaL_checkudata(L, 1, ITERATOR_TYPE);
    iterator->finalised = true;
    if (!iterator->running) {
        close_iterator(iterator);
    }
    return 0;
}

static Iterator *push_iterator(lua_State *L, Pattern *pattern, posixre_text subject, size_t start,
                               unsigned flags, size_t limit) {
    Iterator *iterator = new_userdata(L, sizeof *iterator);
    *iterator = (Iterator){NULL, pattern, subject, .with_positions = lua_toboolean(L, IS_RAW)};
    set_finaliser(L, ITERATOR_TYPE, finalise_iterator);
    matcher_of(L, pattern);
    check_status(
        L, posixre_iterator_new(pattern->handle, &subject, start, flags, limit, &iterator->handle));
    return iterator;
}

static int push_step_function(lua_State *L, lua_CFunction step) {
    lua_pushvalue(L, 1);
    lua_pushvalue(L, 2);
    lua_pushcclosure(L, step, 3);
    return 1;
}

/* Returns NULL if the iterator is over. */
static posixre_matcher *begin_step(lua_State *L, Iterator *iterator) {
    posixre_matcher *matcher = matcher_of(L, iterator->pattern);
    if (iterator->running) {
        luaL_error(L, "the iterator is already running");
    }
    iterator->running = iterator->handle != NULL;
    return iterator->running ? matcher : NULL;
}

/* Returns whether the step that had this status gave a result. */
static bool end_step(lua_State *L, Iterator *iterator, posixre_status status) {
    iterator->running = false;
    if (status == POSIXRE_NOMATCH || iterator->finalised) {
        close_iterator(iterator);
    }
    return check_search(L, iterator->pattern, status);
}

static int next_match(lua_State *L) {
    Iterator *iterator = lua_touserdata(L, lua_upvalueindex(1));
    size_t count = iterator->pattern->span_count;
    posixre_span few[SPANS_ON_STACK];
    posixre_span *spans = spans_for(L, iterator->pattern, few);
    posixre_matcher *matcher = begin_step(L, iterator);
    if (!matcher ||
        !end_step(L, iterator, posixre_next_match(iterator->handle, matcher, spans, count))) {
        return 0;
    }
    int pushed = push_member_index(L, iterator->pattern, &count);
    return pushed + (iterator->with_positions ? push_found : push_captures)(L, &iterator->subject,
                                                                            spans, count);
}

/* The call has searched for `spent` seconds so far. */
static bool push_field(lua_State *L, Iterator *iterator, double spent) {
    posixre_matcher *matcher = begin_step(L, iterator);
    posixre_span field;
    if (!matcher ||
        !end_step(L, iterator,
                  spent > 0 && !carry_on(iterator->pattern, spent)
                      ? POSIXRE_ESTOPPED
                      : posixre_next_field(iterator->handle, matcher, &field, NULL, 0))) {
        return false;
    }
    push_span(L, &iterator->subject, field);
    return true;
}

static int next_field(lua_State *L) {
    return push_field(L, lua_touserdata(L, lua_upvalueindex(1)), 0);
}

int pattern_gmatch(lua_State *L) {
    if (is_file(L, 2)) {
        return file_gmatch(L);
    }
    Pattern *pattern = check_pattern(L);
    posixre_text subject = check_text(L, 2);
    size_t start = check_start(L, 3, subject.length);
    push_iterator(L, pattern, subject, start, check_flags(L, 4), POSIXRE_ALL);
    return push_step_function(L, next_match);
}

static Iterator *push_splitting(lua_State *L) {
    Pattern *pattern = check_pattern(L);
    posixre_text subject = check_text(L, 2);
    size_t limit = check_limit(L, 3);
    return push_iterator(L, pattern, subject, 0, check_flags(L, 4), limit);
}

int pattern_gsplit(lua_State *L) {
    if (is_file(L, 2)) {
        return file_gsplit(L);
    }
    push_splitting(L);
    return push_step_function(L, next_field);
}

int pattern_split(lua_State *L) {
    Iterator *iterator = push_splitting(L);
    lua_createtable(L, 4, 0);
    for (TableIndex index = 1; push_field(L, iterator, time_spent(iterator->pattern)); index++) {
        lua_rawseti(L, -2, index);
    }
    return 1;
}

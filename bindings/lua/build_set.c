/* compile_set and load_set. The members are added under lua_pcall, so that the file is closed at
 * once whatever raises. Warnings are only collected then, and given once the set is whole. */
#include "build_set.h"

#include <errno.h>

#include "compile.h"
#include "describe.h"
#include "hooks.h"
#include "options.h"
#include "set.h"
#include "source.h"
#include "tables.h"

/* The stack of the function that adds the members. */
enum {
    BUILDER = 1,
    MEMBERS = 2,
    WARNINGS = 3,
    NEW_WARNINGS = 4 /* those of sources: a compiled member has given its own already */
};

enum {
    INSTRUCTIONS_PER_MEMBER = 64
};

typedef struct Builder {
    Pattern *set;
    posixre_options options;
    double timeout;
    const char *path; /* NULL for a list */
    bool comments, warned_of_encoding, in_hook;
    uint64_t number; /* the index or the line of the member at hand */

    /* Released afterwards. */
    FILE *file;
    posixre_lines *lines;
    posixre_pattern *doubtful; /* a member, compiled for its warnings */
} Builder;

/* ---- One member ---- */

static const char *push_place(lua_State *L, const Builder *builder) {
    const char *number = push_decimal(L, builder->number);
    return builder->path ? lua_pushfstring(L, "%s:%s", builder->path, number)
                         : lua_pushfstring(L, "pattern %s", number);
}

static void append_top(lua_State *L, int list) {
    lua_pushvalue(L, -1);
    lua_rawseti(L, list, (TableIndex)raw_length(L, list) + 1);
}

static void note_warning(lua_State *L, const Builder *builder, const char *description,
                         posixre_diagnostic warning, bool is_new) {
    int top = lua_gettop(L);
    lua_pushfstring(L, "%s, %s", push_place(L, builder), push_diagnostic(L, description, &warning));
    append_top(L, WARNINGS);
    if (is_new) {
        append_top(L, NEW_WARNINGS);
    }
    lua_settop(L, top);
}

static void raise_at(lua_State *L, const Builder *builder, const posixre_diagnostic *error) {
    luaL_error(L, "%s in %s: %s", posixre_status_name(error->status), push_place(L, builder),
               error->status == POSIXRE_ENOMEM ? "not enough memory" : error->message);
}

static void keep_source(lua_State *L, Pattern *set, const posixre_text *source) {
    posixre_text length = {&source->length, sizeof source->length, POSIXRE_BYTES};
    check_status(L, posixre_buffer_append(set->sources, &length));
    check_status(L, posixre_buffer_append(set->sources, source));
    lua_pushboolean(L, false);
    lua_rawseti(L, MEMBERS, (TableIndex)++set->member_count);
}

static void add_source(lua_State *L, Builder *builder, const posixre_text *source) {
    Pattern *set = builder->set;
    int warned = 0;
    posixre_diagnostic error;
    posixre_status status = posixre_set_add(set->set, source, &warned, &error);
    if (!status) {
        keep_source(L, set, source);
    }
    Habit habit = find_habit(source, builder->options.flags, false);
    if (!status && !warned && habit.position == POSIXRE_UNSET) {
        return;
    }
    if (status == POSIXRE_ENOMEM) {
        raise_at(L, builder, &error);
    }
    char description[DESCRIPTION_CAPACITY];
    describe_pattern(source, &builder->options, description);
    if (status) {
        advise_on_habit(&error, source, builder->options.flags);
        luaL_error(L, "%s in %s, %s", posixre_status_name(status), push_place(L, builder),
                   push_diagnostic(L, description, &error));
    }
    check_status(L, posixre_set_member(set->set, set->member_count - 1, &builder->doubtful));
    posixre_diagnostic warning;
    for (size_t index = 0; get_warning(builder->doubtful, habit, index, &warning); index++) {
        note_warning(L, builder, description, warning, true);
    }
    posixre_pattern_free(builder->doubtful);
    builder->doubtful = NULL;
}

static void add_compiled(lua_State *L, Builder *builder, const Pattern *member) {
    if (member->closed) {
        luaL_error(L, "%s has been finalised", push_place(L, builder));
    }
    posixre_diagnostic error;
    if (posixre_set_add_pattern(builder->set->set, member->handle, &error)) {
        raise_at(L, builder, &error);
    }
    builder->set->member_count++;
    /* A set keeps the shortest timeout of its own and its members'. */
    if (member->timeout > 0 &&
        !(builder->set->timeout > 0 && builder->set->timeout < member->timeout)) {
        builder->set->timeout = member->timeout;
    }
    posixre_diagnostic warning;
    for (size_t index = 0;
         !member->closed && get_warning(member->handle, member->habit, index, &warning); index++) {
        note_warning(L, builder, member->description, warning, false);
    }
}

/* ---- All the members ---- */

/* A hook's error is passed on as it is. */
static void pause_for_hooks(lua_State *L, Builder *builder) {
    builder->in_hook = true;
    run_hooks(L, builder->set->ledger, INSTRUCTIONS_PER_MEMBER);
    builder->in_hook = false;
}

static int add_list(lua_State *L) {
    Builder *builder = lua_touserdata(L, BUILDER);
    size_t count = raw_length(L, MEMBERS);
    for (builder->number = 1; builder->number <= count; builder->number++) {
        lua_rawgeti(L, MEMBERS, (TableIndex)builder->number);
        if (lua_isstring(L, -1)) {
            posixre_text source = check_text(L, -1);
            add_source(L, builder, &source);
        } else {
            add_compiled(L, builder, lua_touserdata(L, -1));
        }
        lua_pop(L, 1);
        pause_for_hooks(L, builder);
    }
    return 0;
}

static bool is_rule(const Builder *builder, const posixre_text *line) {
    const char *bytes = line->data;
    size_t blanks = 0;
    while (blanks < line->length && (bytes[blanks] == ' ' || bytes[blanks] == '\t')) {
        blanks++;
    }
    return blanks < line->length && !(builder->comments && bytes[0] == '#');
}

/* The place of the first byte that is in no sequence of UTF-8's shape, or else the length. */
static size_t first_stray_byte(const posixre_text *line) {
    const unsigned char *bytes = line->data;
    for (size_t start = 0, end = 0; start < line->length; start = end) {
        unsigned lead = bytes[start];
        size_t wanted = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        end = start + 1;
        while (end < line->length && end < start + wanted && (bytes[end] & 0xC0) == 0x80) {
            end++;
        }
        if (end < start + wanted || (lead >= 0x80 && lead < 0xC2) || lead > 0xF4) {
            return start;
        }
    }
    return line->length;
}

/* A rule saved in a code page matches only the same bytes, and not the letter that its author saw.
 * Whoever has chosen a locale knows the encoding. */
static void warn_if_not_utf8(lua_State *L, Builder *builder, const posixre_text *line) {
    posixre_diagnostic warning = {POSIXRE_OK, first_stray_byte(line),
                                  "the rule is not valid UTF-8; save the file as UTF-8, or pass "
                                  "locale = \"C\" if its bytes are meant"};
    if (warning.position < line->length && !builder->warned_of_encoding &&
        strcmp(posixre_locale_name(builder->options.locale), "unicode") == 0) {
        builder->warned_of_encoding = true;
        note_warning(L, builder, "", warning, true);
    }
}

/* Those that the blocks so far complete. */
static void add_lines(lua_State *L, Builder *builder) {
    posixre_text line;
    posixre_diagnostic error;
    posixre_status status = POSIXRE_OK;
    while (!(status = posixre_next_line(builder->lines, NULL, &line, &builder->number, &error))) {
        if (is_rule(builder, &line)) {
            warn_if_not_utf8(L, builder, &line);
            add_source(L, builder, &line);
        }
        pause_for_hooks(L, builder);
    }
    if (status != POSIXRE_NOMATCH) {
        raise_at(L, builder, &error);
    }
}

static int add_file(lua_State *L) {
    Builder *builder = lua_touserdata(L, BUILDER);
    Source source = {.block = new_userdata(L, BLOCK_BYTES), .has_more = true};
    check_status(
        L, posixre_lines_new(NULL, POSIXRE_AS_SAVED, builder->options.allocator, &builder->lines));
    builder->file = fopen(builder->path, "rb");
    if (!builder->file) {
        return luaL_error(L, "cannot open %s: %s", builder->path, strerror(errno));
    }
    while (source.has_more) {
        posixre_text block = read_source(L, &source, builder->file, builder->path, SIZE_MAX);
        posixre_lines_feed(builder->lines, &block, !source.has_more);
        add_lines(L, builder);
    }
    return 0;
}

/* ---- The set ---- */

static void push_options_key(lua_State *L, const posixre_options *options, double timeout) {
    uint64_t numbers[] = {options->flags, options->dialect, options->size_limit,
                          options->step_limit};
    lua_pushlstring(L, (const char *)numbers, sizeof numbers);
    lua_pushlstring(L, (const char *)&timeout, sizeof timeout);
    lua_pushstring(L, posixre_locale_name(options->locale));
    lua_concat(L, 3);
}

/* Leaves the lists of all warnings and of new ones on the stack. */
static void add_members(lua_State *L, Builder *builder, int members) {
    lua_newtable(L);
    lua_newtable(L);
    lua_pushcfunction(L, builder->path ? add_file : add_list);
    lua_pushlightuserdata(L, builder);
    lua_pushvalue(L, members);
    lua_pushvalue(L, -5);
    lua_pushvalue(L, -5);
    int raised = lua_pcall(L, NEW_WARNINGS, 0, 0);
    if (builder->file) {
        fclose(builder->file);
    }
    posixre_lines_free(builder->lines);
    posixre_pattern_free(builder->doubtful);
    if (!raised) {
        return;
    }
    release_if_closed(builder->set);
    if (raised == LUA_ERRRUN && !builder->in_hook && lua_type(L, -1) == LUA_TSTRING) {
        luaL_where(L, 1); /* the caller's line, which was out of sight */
        lua_insert(L, -2);
        lua_concat(L, 2);
    }
    lua_error(L);
}

static int return_set(lua_State *L, Builder *builder, int members) {
    char description[DESCRIPTION_CAPACITY];
    describe_options(&builder->options, description);
    push_options_key(L, &builder->options, builder->timeout);
    lua_setfield(L, members, SET_OPTIONS);
    Pattern *set = builder->set = push_blank(L, description, &builder->options, true);
    int result = lua_gettop(L);
    set->timeout = builder->timeout;

    check_status(L, posixre_set_new(&builder->options, &set->set));
    check_status(L, posixre_buffer_new(builder->options.allocator, &set->sources));
    add_members(L, builder, members);
    lua_insert(L, -2);
    lua_setfield(L, members, SET_WARNINGS);
    check_status(L, posixre_set_finish(set->set, &set->handle));
    open_pattern(set);
    lua_pushvalue(L, members);
    set_user_value(L, result);

    for (size_t index = 1; index <= raw_length(L, result + 1); index++) {
        lua_rawgeti(L, result + 1, (TableIndex)index);
        give_warning(L,
                     lua_pushfstring(L, "posixre: doubtful construct in %s", lua_tostring(L, -1)));
        lua_pop(L, 2);
    }
    lua_settop(L, result);
    return 1;
}

/* Pushes a checked copy of the list. Returns the locale of its first compiled member, or NULL. */
static const char *push_members(lua_State *L, int list) {
    luaL_checktype(L, list, LUA_TTABLE);
    flatten_list(L, list);
    int count = 0;
    for (lua_pushnil(L); lua_next(L, list); lua_pop(L, 1)) {
        count++;
    }
    const char *locale = NULL;
    lua_createtable(L, count, 2);
    for (int index = 1; index <= count; index++) {
        lua_rawgeti(L, list, index);
        if (lua_isnil(L, -1)) {
            luaL_argerror(L, list,
                          lua_pushfstring(L, "not a list: it has other keys, but no [%d]", index));
        }
        if (has_type(L, -1, PATTERN_TYPE)) {
            locale = locale ? locale : ((const Pattern *)lua_touserdata(L, -1))->locale_name;
        } else if (!lua_isstring(L, -1)) {
            luaL_error(L, "pattern %d must be a string or a compiled pattern, not a %s", index,
                       has_type(L, -1, SET_TYPE) ? "set" : luaL_typename(L, -1));
        }
        lua_rawseti(L, -2, index);
    }
    return locale;
}

int compile_set(lua_State *L) {
    lua_settop(L, 2);
    const char *locale = push_members(L, 1);
    Builder builder = {0};
    builder.options = check_set_options(L, 2, locale, NULL, &builder.timeout);
    return return_set(L, &builder, 3);
}

int load_set(lua_State *L) {
    posixre_text path = check_text(L, 1);
    luaL_argcheck(L, strlen(path.data) == path.length, 1, "the path holds a NUL");
    lua_settop(L, 2);
    lua_newtable(L);
    Builder builder = {.path = path.data};
    builder.options = check_set_options(L, 2, NULL, &builder.comments, &builder.timeout);
    return return_set(L, &builder, 3);
}

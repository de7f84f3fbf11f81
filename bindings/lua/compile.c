#include "compile.h"

#include "describe.h"
#include "options.h"

Pattern *push_blank(lua_State *L, const char *description, const posixre_options *options,
                    bool is_set) {
    const char *locale_name = posixre_locale_name(options->locale);
    size_t description_size = strlen(description) + 1;
    size_t name_size = strlen(locale_name) + 1;
    size_t size = sizeof(Pattern) + description_size + name_size;
    Pattern *pattern = is_set ? new_holder(L, size) : new_userdata(L, size);
    *pattern = (Pattern){.ledger = options->allocator->context, .closed = true};
    memcpy(pattern->description, description, description_size);
    pattern->locale_name = memcpy(pattern->description + description_size, locale_name, name_size);
    if (is_set) {
        luaL_getmetatable(L, SET_TYPE);
    } else {
        lua_pushvalue(L, PATTERN_METATABLE);
    }
    lua_setmetatable(L, -2);
    ensure_finalising(L);
    return pattern;
}

void open_pattern(Pattern *pattern) {
    pattern->span_count = posixre_pattern_groups(pattern->handle) + 1;
    pattern->closed = false;
}

Pattern *push_pattern(lua_State *L, int source_index, int options_index) {
    posixre_text source = check_text(L, source_index);
    double timeout = 0;
    posixre_options options = check_options(L, options_index, &timeout);
    char description[DESCRIPTION_CAPACITY];
    describe_pattern(&source, &options, description);
    Pattern *pattern = push_blank(L, description, &options, false);

    posixre_pattern *handle = NULL;
    posixre_diagnostic error;
    options.flags |= POSIXRE_DEFERRED; /* a state is used by one thread at a time */
    posixre_status status = posixre_compile(&source, &options, &handle, &error);
    if (status && status != POSIXRE_ENOMEM) {
        advise_on_habit(&error, &source, options.flags);
        luaL_error(L, "%s %s", posixre_status_name(status),
                   push_diagnostic(L, description, &error));
    }
    check_status(L, status);
    pattern->handle = handle;
    pattern->timeout = timeout;
    pattern->habit = find_habit(&source, options.flags, false);
    open_pattern(pattern);

    posixre_diagnostic warning;
    for (size_t index = 0;
         !pattern->closed && get_warning(pattern->handle, pattern->habit, index, &warning);
         index++) {
        const char *text = push_diagnostic(L, description, &warning);
        give_warning(L, lua_pushfstring(L, "posixre: doubtful construct %s", text));
        lua_pop(L, 2);
    }
    return pattern;
}

int compile_pattern(lua_State *L) {
    const Pattern *pattern = push_pattern(L, 1, 2);
    if (lua_toboolean(L, IS_RAW)) {
        lua_pushinteger(L, (lua_Integer)pattern->span_count - 1);
        return 2;
    }
    return 1;
}

int pattern_warnings(lua_State *L) {
    Pattern *pattern = check_pattern(L);
    lua_newtable(L);
    for (TableIndex count = 0;; count++) {
        matcher_of(L, pattern);
        posixre_diagnostic warning;
        if (!get_warning(pattern->handle, pattern->habit, (size_t)count, &warning)) {
            return 1;
        }
        push_diagnostic(L, "", &warning);
        lua_rawseti(L, -2, count + 1);
    }
}

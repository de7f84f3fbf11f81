/* The life of a pattern: compiling, printing and being freed. */
#include "binding.h"

#include <stdio.h>

enum {
    SHOWN_BYTES = 60,
    LONGEST_NAME = 80,
    DESCRIPTION_CAPACITY = 4 * SHOWN_BYTES + 200
};

Pattern *to_pattern(lua_State *L, int index) {
    /* Quicker than luaL_testudata, which looks the metatable up by name. */
    Pattern *pattern = lua_touserdata(L, index);
    if (!pattern || !lua_getmetatable(L, index)) {
        return NULL;
    }
    bool same = lua_rawequal(L, -1, PATTERN_METATABLE);
    lua_pop(L, 1);
    return same ? pattern : NULL;
}

Pattern *check_pattern(lua_State *L) {
    Pattern *pattern = to_pattern(L, 1);
    if (!pattern) {
        luaL_argerror(L, 1,
                      lua_pushfstring(L, PATTERN_TYPE " expected, got %s", luaL_typename(L, 1)));
    }
    return pattern;
}

void release_if_closed(Pattern *pattern) {
    if (pattern->closed && pattern->users == 0) {
        posixre_template_free(pattern->replacement);
        posixre_buffer_free(pattern->buffer);
        posixre_matcher_free(pattern->matcher);
        posixre_pattern_free(pattern->handle);
        pattern->replacement = NULL;
        pattern->buffer = NULL;
        pattern->matcher = NULL;
        pattern->handle = NULL;
    }
}

int pattern_finalise(lua_State *L) {
    Pattern *pattern = check_pattern(L);
    pattern->closed = true;
    release_if_closed(pattern);
    return 0;
}

/* Writes a label and at most LONGEST_NAME bytes of a name, and returns where their NUL is. */
static char *append(char *out, const char *label, const char *name) {
    while (*label) {
        *out++ = *label++;
    }
    for (size_t index = 0; index < LONGEST_NAME && name[index]; index++) {
        *out++ = name[index];
    }
    *out = '\0';
    return out;
}

/* Writes the start of the source as a Lua string, and returns the end of what it wrote. */
static char *quote(const posixre_text *source, char *out) {
    const unsigned char *bytes = source->data;
    size_t shown = source->length < SHOWN_BYTES ? source->length : SHOWN_BYTES;
    while (shown > 0 && shown < source->length && (bytes[shown] & 0xC0) == 0x80) {
        shown--;
    }
    *out++ = '"';
    for (size_t index = 0; index < shown; index++) {
        if (bytes[index] < ' ' || bytes[index] == 0x7F) {
            out += sprintf(out, "\\%03d", bytes[index]);
            continue;
        }
        if (bytes[index] == '"' || bytes[index] == '\\') {
            *out++ = '\\';
        }
        *out++ = (char)bytes[index];
    }
    return append(out, "\"", shown < source->length ? "..." : "");
}

static void describe(const posixre_text *source, const posixre_options *options, char *out) {
    static const char *const flag_names[] = {"BRE",     "icase", "newline", "crlf",
                                             "literal", "lines", "word"};
    out = quote(source, out);
    for (unsigned bit = 0; bit < sizeof flag_names / sizeof *flag_names; bit++) {
        out = options->flags >> bit & 1 ? append(out, " ", flag_names[bit]) : out;
    }
    if (options->dialect != POSIXRE_DIALECT_POSIX) {
        out = append(out, " dialect=", posixre_dialect_name(options->dialect));
    }
    if (strcmp(posixre_locale_name(options->locale), "unicode") != 0) {
        append(out, " locale=", posixre_locale_name(options->locale));
    }
}

int pattern_tostring(lua_State *L) {
    const Pattern *pattern = check_pattern(L);
    lua_pushfstring(L, PATTERN_TYPE ": %s", pattern->closed ? "finalised" : pattern->description);
    return 1;
}

/* Positions count from 1, as everywhere in Lua. */
static const char *push_diagnostic(lua_State *L, const char *kind, const Pattern *pattern,
                                   const posixre_diagnostic *diagnostic) {
    char position[32];
    sprintf(position, "%lu", (unsigned long)diagnostic->position + 1);
    return lua_pushfstring(L, "%s at position %s of %s: %s", kind, position, pattern->description,
                           diagnostic->message);
}

Pattern *push_pattern(lua_State *L, int source_index, int options_index) {
    posixre_text source = check_text(L, source_index);
    posixre_options options = check_options(L, options_index);
    char description[DESCRIPTION_CAPACITY];
    describe(&source, &options, description);

    size_t size = strlen(description) + 1;
    Pattern *pattern = new_userdata(L, sizeof *pattern + size);
    *pattern = (Pattern){.ledger = options.allocator->context, .closed = true};
    memcpy(pattern->description, description, size);
    lua_pushvalue(L, PATTERN_METATABLE);
    lua_setmetatable(L, -2);

    posixre_diagnostic error;
    posixre_status status = posixre_compile(&source, &options, &pattern->handle, &error);
    if (status && status != POSIXRE_ENOMEM) {
        luaL_error(L, "%s", push_diagnostic(L, posixre_status_name(status), pattern, &error));
    }
    check_status(L, status ? status : posixre_matcher_new(pattern->handle, &pattern->matcher));
    pattern->span_count = posixre_pattern_groups(pattern->handle) + 1;
    pattern->closed = false;

    for (size_t index = 0; !pattern->closed && posixre_pattern_warning(pattern->handle, index);
         index++) {
        posixre_diagnostic warning = *posixre_pattern_warning(pattern->handle, index);
        give_warning(L, push_diagnostic(L, "posixre: doubtful construct", pattern, &warning));
        lua_pop(L, 1);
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
    const Pattern *pattern = check_pattern(L);
    lua_newtable(L);
    for (TableIndex count = 0;; count++) {
        matcher_of(L, pattern);
        const posixre_diagnostic *warning = posixre_pattern_warning(pattern->handle, (size_t)count);
        if (!warning) {
            return 1;
        }
        char text[sizeof warning->message + 40];
        sprintf(text, "at position %lu: %s", (unsigned long)warning->position + 1,
                warning->message);
        lua_pushstring(L, text);
        lua_rawseti(L, -2, count + 1);
    }
}

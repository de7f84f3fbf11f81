/* Patterns, sets and diagnostics in words, for tostring, errors and warnings. */
#include "describe.h"

#include "options.h"

enum {
    SHOWN_BYTES = 60,
    LONGEST_NAME = 80
};

#if __STDC_VERSION__ >= 201112L
_Static_assert(DESCRIPTION_CAPACITY >= 4 * SHOWN_BYTES + LONGEST_NAME + 120, "room for the flags");
#endif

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
        unsigned char byte = bytes[index];
        if (byte > '"' && byte != '\\' && byte != 0x7F) {
            *out++ = (char)byte;
        } else if (byte < ' ' || byte == 0x7F) {
            out += sprintf(out, "\\%03d", byte);
        } else {
            if (byte == '"' || byte == '\\') {
                *out++ = '\\';
            }
            *out++ = (char)byte;
        }
    }
    return append(out, "\"", shown < source->length ? "..." : "");
}

void describe_options(const posixre_options *options, char *out) {
    out = append(out, "", options->flags & POSIXRE_BRE ? " BRE" : "");
    for (const Switch *option = compile_switches; options->flags && option->key; option++) {
        out = options->flags & option->flag ? append(out, " ", option->key) : out;
    }
    if (options->dialect != POSIXRE_DIALECT_POSIX) {
        out = append(out, " dialect=", posixre_dialect_name(options->dialect));
    }
    if (strcmp(posixre_locale_name(options->locale), "unicode") != 0) {
        append(out, " locale=", posixre_locale_name(options->locale));
    }
}

void describe_pattern(const posixre_text *source, const posixre_options *options, char *out) {
    describe_options(options, quote(source, out));
}

const char *push_decimal(lua_State *L, uint64_t number) {
    char digits[32];
    sprintf(digits, "%.0f", (double)number);
    return lua_pushfstring(L, "%s", digits);
}

/* Positions count from 1, as everywhere in Lua. */
const char *push_diagnostic(lua_State *L, const char *description,
                            const posixre_diagnostic *diagnostic) {
    const char *position = push_decimal(L, (uint64_t)diagnostic->position + 1);
    const char *text =
        lua_pushfstring(L, "at position %s%s%s: %s", position, *description ? " of " : "",
                        description, diagnostic->message);
    lua_remove(L, -2);
    return text;
}

/* Turning a text into a pattern, or a replacement, that stands for just that text. */
#include "api/buffer.h"

static posixre_status append_spelling(posixre_buffer *output, const char *ascii,
                                      posixre_encoding encoding) {
    posixre_status status = POSIXRE_OK;
    for (; *ascii && !status; ascii++) {
        status = buffer_append_unit(output, (uint32_t)*ascii, encoding);
    }
    return status;
}

/* Appends the text with `escape` before each special character. If LF is special it goes in a list,
 * since to grep a bare one ends a pattern. */
static posixre_status append_quoted(const posixre_text *text, const char *special, char escape,
                                    posixre_buffer *output) {
    size_t copied = 0;
    posixre_status status = POSIXRE_OK;
    for (size_t position = 0; position < text->length && !status; position++) {
        uint32_t unit = text_peek(text, position);
        if (is_one_of(unit, special)) {
            const char quoted[] = {escape, (char)unit, '\0'};
            status = buffer_append_span(output, text, copied, position);
            status = status
                         ? status
                         : append_spelling(output, unit == '\n' ? "[\n]" : quoted, text->encoding);
            copied = position + 1;
        }
    }
    return status ? status : buffer_append_span(output, text, copied, text->length);
}

/* Only what is special gets a backslash: before anything else, one is undefined in POSIX, and may
 * be an operator in the gnu dialect. */
posixre_status posixre_escape(const posixre_text *text, unsigned flags, posixre_buffer *output) {
    if (!text_is_valid(text)) {
        return POSIXRE_EINVAL;
    }
    const char *special = flags & POSIXRE_LITERAL   ? ""
                          : flags & POSIXRE_BRE     ? "^.[$*\\\n"
                          : flags & POSIXRE_VERBOSE ? "^.[$*\\\n()|+?{# \t\v\f\r"
                                                    : "^.[$*\\\n()|+?{";
    posixre_status status = POSIXRE_OK;
    if (text->length == 0 && !(flags & POSIXRE_LITERAL)) {
        status = append_spelling(output, flags & POSIXRE_BRE ? ".\\{0\\}" : ".{0}", text->encoding);
    }
    return status ? status : append_quoted(text, special, '\\', output);
}

posixre_status posixre_escape_replacement(const posixre_text *text, posixre_template_syntax syntax,
                                          posixre_buffer *output) {
    /* The first of each is the one that escapes. */
    static const char *const specials[] = {[POSIXRE_TEMPLATE_SED] = "\\&",
                                           [POSIXRE_TEMPLATE_LUA] = "%",
                                           [POSIXRE_TEMPLATE_PYTHON] = "\\"};
    return text_is_valid(text) && (size_t)syntax < COUNT_OF(specials)
               ? append_quoted(text, specials[syntax], specials[syntax][0], output)
               : POSIXRE_EINVAL;
}

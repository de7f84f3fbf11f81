#include "api/buffer.h"

/* Only what is special gets a backslash: before anything else, one is undefined in POSIX, and may
 * be an operator in the gnu dialect. */
posixre_status posixre_escape(const posixre_text *text, unsigned flags, posixre_buffer *output) {
    if (!text_is_valid(text)) {
        return POSIXRE_EINVAL;
    }
    const char *special = flags & POSIXRE_LITERAL ? ""
                          : flags & POSIXRE_BRE   ? "^.[$*\\"
                                                  : "^.[$*\\()|+?{";
    size_t copied = 0;
    posixre_status status = POSIXRE_OK;
    if (text->length == 0 && !(flags & POSIXRE_LITERAL)) {
        for (const char *unit = flags & POSIXRE_BRE ? ".\\{0\\}" : ".{0}"; *unit && !status;
             unit++) {
            status = buffer_append_unit(output, (uint32_t)*unit, text->encoding);
        }
    }
    for (size_t position = 0; position < text->length && !status; position++) {
        if (is_one_of(text_peek(text, position), special)) {
            status = buffer_append_span(output, text, copied, position);
            status = status ? status : buffer_append_unit(output, '\\', text->encoding);
            copied = position;
        }
    }
    return status ? status : buffer_append_span(output, text, copied, text->length);
}

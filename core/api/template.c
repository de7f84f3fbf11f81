/* Parsing a replacement, in the syntax of sed, Lua or Python. */
#include "api/template.h"

#include "base/status.h"
#include "strategy/pattern.h"

/* What stands at one place in the source. */
typedef struct Item {
    size_t group; /* or NO_GROUP, for `unit` */
    uint32_t unit;
    const char *problem; /* instead of either */
} Item;

typedef struct Source {
    const posixre_text *text;
    size_t position;
    size_t group_count;
} Source;

static uint32_t look(const Source *source, size_t offset) {
    return text_peek(source->text, source->position + offset);
}

static uint32_t take(Source *source) {
    const posixre_text *text = source->text;
    return source->position < text->length ? unit_at(text->data, source->position++, text->encoding)
                                           : END_OF_TEXT;
}

static Item unit_item(uint32_t unit) {
    return (Item){NO_GROUP, unit, NULL};
}

static Item group_item(size_t group) {
    return (Item){.group = group};
}

static Item bad_item(const char *problem) {
    return (Item){.problem = problem};
}

static Item read_sed(Source *source) {
    uint32_t unit = take(source);
    if (unit != '\\') {
        return unit == '&' ? group_item(0) : unit_item(unit);
    }
    unit = take(source);
    if (is_one_of(unit, "123456789")) {
        return group_item(unit - '0');
    }
    if (is_one_of(unit, "&\\nt")) {
        return unit_item(unit == 'n' ? '\n' : unit == 't' ? '\t' : unit);
    }
    return bad_item("a backslash in a replacement must come before 1 to 9, &, n, t or another "
                    "backslash; & is the whole match");
}

static Item read_lua(Source *source) {
    uint32_t unit = take(source);
    if (unit != '%') {
        return unit_item(unit);
    }
    unit = take(source);
    if (is_digit(unit)) {
        return group_item(unit == '1' && source->group_count == 0 ? 0 : unit - '0');
    }
    return unit == '%' ? unit_item(unit)
                       : bad_item("invalid use of '%' in replacement string: it must come before a "
                                  "digit or another %");
}

static bool is_octal(uint32_t unit) {
    return unit - '0' < 8;
}

/* \0 and three octal digits are a character. One or two other digits are a group. */
static Item read_python_number(Source *source) {
    if (look(source, 0) == '0' ||
        (is_octal(look(source, 0)) && is_octal(look(source, 1)) && is_octal(look(source, 2)))) {
        uint32_t value = 0;
        for (int digits = 0; digits < 3 && is_octal(look(source, 0)); digits++) {
            value = value * 8 + (take(source) - '0');
        }
        return value <= 0xFF ? unit_item(value) : bad_item("an octal escape is over \\377");
    }
    size_t group = take(source) - '0';
    return group_item(is_digit(look(source, 0)) ? group * 10 + (take(source) - '0') : group);
}

static Item read_python_group(Source *source) {
    size_t group = 0;
    bool numbered = take(source) == '<' && is_digit(look(source, 0));
    while (numbered && is_digit(look(source, 0))) {
        group = smaller(group, SIZE_MAX / 100) * 10 + (take(source) - '0');
    }
    return numbered && take(source) == '>'
               ? group_item(group)
               : bad_item("\\g takes a group's number, as in \\g<1>; POSIX groups have no names");
}

static Item read_python(Source *source) {
    static const char names[] = "abfnrtv\\";
    static const char values[] = "\a\b\f\n\r\t\v\\";
    uint32_t unit = take(source);
    if (unit != '\\') {
        return unit_item(unit);
    }
    uint32_t next = look(source, 0);
    if (is_digit(next)) {
        return read_python_number(source);
    }
    if (next != END_OF_TEXT && next != '\\' && !is_ascii_letter(next)) {
        return unit_item(unit); /* as in `re`, the backslash stays */
    }
    take(source);
    if (is_one_of(next, names)) {
        return unit_item((uint32_t)values[strchr(names, (int)next) - names]);
    }
    return next == 'g' ? read_python_group(source)
                       : bad_item("bad escape in the replacement; write \\\\ for a backslash");
}

static void put_unit(void *units, size_t index, uint32_t unit, posixre_encoding encoding) {
    if (encoding == POSIXRE_UCS4) {
        ((uint32_t *)units)[index] = unit;
    } else if (encoding == POSIXRE_UCS2) {
        ((uint16_t *)units)[index] = (uint16_t)unit;
    } else {
        ((uint8_t *)units)[index] = (uint8_t)unit;
    }
}

static posixre_status parse_template(posixre_template *replacement, Source *source,
                                     Item (*read)(Source *), posixre_diagnostic *error) {
    Pool *pool = &replacement->pool;
    posixre_encoding encoding = source->text->encoding;
    size_t room = source->text->length + SHORT_COPY;
    void *units = pool_zeroed(pool, room, (size_t)1 << unit_shift(encoding));
    if (!units) {
        return diagnose_no_memory(error);
    }
    replacement->literals = (posixre_text){units, room, encoding};
    replacement->span_count = 1;
    size_t length = 0;
    while (source->position < source->text->length) {
        size_t start = source->position;
        Item item = read(source);
        if (item.problem) {
            return diagnose(error, POSIXRE_EESCAPE, start, "%s", item.problem);
        }
        if (item.group == NO_GROUP) {
            put_unit(units, length++, item.unit, encoding);
        } else if (item.group > source->group_count) {
            return diagnose(error, POSIXRE_ESUBREG, start,
                            "invalid group reference %lu in the replacement: the pattern has %lu "
                            "group%s",
                            (unsigned long)item.group, (unsigned long)source->group_count,
                            source->group_count == 1 ? "" : "s");
        } else {
            replacement->span_count = larger(replacement->span_count, item.group + 1);
        }
        bool ends_piece = item.group != NO_GROUP || source->position == source->text->length;
        if (ends_piece && !ARRAY_PUSH(pool, replacement->pieces, ((Piece){length, item.group}))) {
            return diagnose_no_memory(error);
        }
    }
    return POSIXRE_OK;
}

posixre_status posixre_template_compile(const posixre_pattern *pattern, const posixre_text *source,
                                        posixre_template_syntax syntax,
                                        posixre_template **replacement, posixre_diagnostic *error) {
    static Item (*const readers[])(Source *) = {read_sed, read_lua, read_python};
    *replacement = NULL;
    if (!text_is_valid(source) || (size_t)syntax >= COUNT_OF(readers)) {
        return diagnose(error, POSIXRE_EINVAL, 0, "the template's encoding or syntax is unknown");
    }
    posixre_template *result = handle_new(&pattern->pool.allocator, sizeof *result);
    Source cursor = {source, 0, posixre_pattern_groups(pattern)};
    posixre_status status = result ? parse_template(result, &cursor, readers[syntax], error)
                                   : diagnose_no_memory(error);
    if (status) {
        handle_free(result);
    } else {
        *replacement = result;
    }
    return status;
}

void posixre_template_free(posixre_template *replacement) {
    handle_free(replacement);
}

posixre_status posixre_template_expand(const posixre_template *replacement,
                                       const posixre_text *subject, const posixre_span *spans,
                                       size_t span_count, posixre_buffer *output) {
    return text_is_valid(subject) ? template_expand(replacement, subject, spans, span_count, output)
                                  : POSIXRE_EINVAL;
}

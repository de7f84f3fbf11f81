/* Parsing a replacement, in the syntax of sed, Lua or Python. */
#include "api/template.h"

#include "base/status.h"
#include "strategy/pattern.h"
#include "text/coded_escapes.h"
#include "text/locale.h"

/* What stands at one place in the source. */
typedef struct Item {
    size_t group; /* or NO_GROUP, for `unit` */
    uint32_t unit;
    const char *problem; /* instead of either */
    bool lacks_group;    /* that problem is an unknown name */
    bool changes_case;   /* or this: `unit` is the letter of one of sed's \U \L \E \u \l */
} Item;

typedef struct Source {
    const posixre_text *text;
    size_t position;
    size_t group_count;
    const posixre_locale *locale;
    const posixre_pattern *pattern;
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
    return (Item){.group = NO_GROUP, .unit = unit};
}

static Item group_item(size_t group) {
    return (Item){.group = group};
}

static Item bad_item(const char *problem) {
    return (Item){.problem = problem};
}

/* Whether this name, which is in UTF-8, and a `>` come next. If so, it passes over them. */
static bool take_group_name(Source *source, const char *name) {
    const CodeSet *code_set = &source->locale->code_set;
    posixre_text text = code_set_resolve(code_set, source->text);
    posixre_text wanted = {name, strlen(name), POSIXRE_UTF8};
    size_t position = source->position;
    for (size_t done = 0; done < wanted.length;) {
        if (position == text.length ||
            code_set_read(code_set, &text, &position) != text_read(&wanted, &done)) {
            return false;
        }
    }
    bool closes = text_peek(&text, position) == '>';
    source->position = closes ? position + 1 : source->position;
    return closes;
}

static Item read_named_group(Source *source) {
    const Tree *tree = &source->pattern->analysis.tree;
    for (size_t index = 0; index < tree->names.count; index++) {
        if (take_group_name(source, tree->names.items[index].text)) {
            return group_item(tree->names.items[index].group);
        }
    }
    Item item = bad_item(
        source->pattern->set
            ? "unknown group name in the replacement: a set has no names of its own; "
              "give the group's number, or a template for each member"
        : tree->names.count ? "unknown group name in the replacement: \\g<name> names none of the "
                              "pattern's groups"
                            : "unknown group name in the replacement: the pattern has no names, "
                              "which the python dialect gives with (?P<name>...)");
    item.lacks_group = true;
    return item;
}

/* After \g. */
static Item read_bracketed_group(Source *source) {
    bool opens = take(source) == '<';
    uint32_t first = look(source, 0);
    if (opens && first != END_OF_TEXT &&
        (is_ascii_letter(first) || first == '_' || first >= ASCII_LIMIT)) {
        return read_named_group(source);
    }
    size_t group = 0;
    while (opens && is_digit(look(source, 0))) {
        group = smaller(group, SIZE_MAX / 100) * 10 + (take(source) - '0');
    }
    return opens && is_digit(first) && take(source) == '>'
               ? group_item(group)
               : bad_item("\\g takes a group's number or name, as in \\g<1> or \\g<year>");
}

/* Reads what follows the backslash of \xHH, \oNNN or \dNNN, and gives a byte. If that is not what
 * stands here, it reads nothing and gives END_OF_TEXT. */
static uint32_t read_sed_code(Source *source) {
    uint32_t letter = look(source, 0);
    uint32_t base = letter == 'x' ? 16 : letter == 'd' ? 10 : letter == 'o' ? 8 : 0;
    size_t end = source->position + 1;
    uint32_t number = base ? read_number_code(source->text, &end, base) : END_OF_TEXT;
    if (number == END_OF_TEXT) {
        return END_OF_TEXT;
    }
    source->position = end;
    return number & UINT8_MAX;
}

/* A code is a byte. In a text of code points, it and the codes after it stand for the character
 * that they spell in the locale's code set, and failing that it is a code point itself. */
static Item decode_sed_code(Source *source, uint32_t byte) {
    const CodeSet *code_set = &source->locale->code_set;
    if (byte < ASCII_LIMIT || source->text->encoding < POSIXRE_LATIN1) {
        return unit_item(byte);
    }
    uint8_t bytes[LONGEST_CHARACTER] = {(uint8_t)byte};
    size_t ends[LONGEST_CHARACTER] = {source->position};
    posixre_text spelling = {bytes, 1, code_set->encoding};
    for (; spelling.length < LONGEST_CHARACTER && take(source) == '\\'; spelling.length++) {
        bytes[spelling.length] = (uint8_t)read_sed_code(source);
        ends[spelling.length] = source->position;
    }
    size_t used = 0;
    uint32_t character = code_set_read(code_set, &spelling, &used);
    source->position = ends[used - 1];
    return unit_item(character < STRAY_BYTE ? character : byte);
}

static Item read_sed_control(Source *source) {
    uint32_t code = read_control_code(source->text, &source->position);
    if (code == END_OF_TEXT) {
        return bad_item("\\c takes an ASCII character, as in \\cA; a backslash there is doubled");
    }
    return unit_item(code);
}

static Item read_sed(Source *source) {
    static const char names[] = "afnrtv";
    static const char values[] = "\a\f\n\r\t\v";
    uint32_t unit = take(source);
    if (unit != '\\') {
        return unit == '&' ? group_item(0) : unit_item(unit);
    }
    uint32_t byte = read_sed_code(source);
    if (byte != END_OF_TEXT) {
        return decode_sed_code(source, byte);
    }
    if (source->position == source->text->length) {
        return bad_item("the replacement ends in a backslash; write \\\\ for one");
    }
    unit = take(source);
    if (is_digit(unit)) {
        return group_item(unit - '0');
    }
    if (is_one_of(unit, names)) {
        return unit_item((uint32_t)values[strchr(names, (int)unit) - names]);
    }
    if (is_one_of(unit, "ULEul")) {
        return (Item){.group = NO_GROUP, .unit = unit, .changes_case = true};
    }
    if (is_one_of(unit, "xod")) {
        return bad_item("in a replacement, \\x, \\o and \\d take digits, as in \\x41, \\o101 and "
                        "\\d065; write \\\\ for a backslash");
    }
    return unit == 'c'   ? read_sed_control(source)
           : unit == 'g' ? read_bracketed_group(source)
           : is_ascii_letter(unit) || unit >= ASCII_LIMIT
               ? bad_item("a backslash before this character means nothing in a replacement; write "
                          "\\\\ for a backslash, & for the whole match and \\1 for a group")
               : unit_item(unit);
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
    return next == 'g' ? read_bracketed_group(source)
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

/* The casing of the piece that begins after this item. */
static Casing casing_after(Item item, Casing casing) {
    LetterCase named = is_one_of(item.unit, "Uu")   ? CASE_UPPER
                       : is_one_of(item.unit, "Ll") ? CASE_LOWER
                                                    : CASE_KEPT;
    return !item.changes_case           ? (Casing){casing.all, CASE_KEPT}
           : is_one_of(item.unit, "ul") ? (Casing){casing.all, named}
                                        : (Casing){named, CASE_KEPT};
}

/* The literals are kept in `encoding`. If a code spells a character too wide for that, it starts
 * again with a wider one. */
static posixre_status parse_template(posixre_template *replacement, Source *source,
                                     Item (*read)(Source *), posixre_encoding encoding,
                                     posixre_diagnostic *error) {
    Pool *pool = &replacement->pool;
    size_t room = source->text->length + SHORT_COPY;
    void *units = pool_zeroed(pool, room, (size_t)1 << unit_shift(encoding));
    if (!units) {
        return diagnose_no_memory(error);
    }
    replacement->literals = (posixre_text){units, room, encoding};
    replacement->span_count = 1;
    replacement->pieces.count = 0;
    size_t length = 0;
    Casing casing = {CASE_KEPT, CASE_KEPT};
    for (source->position = 0; source->position < source->text->length;) {
        size_t start = source->position;
        Item item = read(source);
        if (item.problem) {
            return diagnose(error, item.lacks_group ? POSIXRE_ESUBREG : POSIXRE_EESCAPE, start,
                            "%s", item.problem);
        }
        if (encoding_to_hold(encoding, item.unit) != encoding) {
            pool_release(pool, units);
            return parse_template(replacement, source, read, encoding_to_hold(encoding, item.unit),
                                  error);
        }
        if (item.changes_case) {
            if (!replacement->locale &&
                !(replacement->locale = locale_copy(source->locale, &pool->allocator))) {
                return diagnose_no_memory(error);
            }
        } else if (item.group == NO_GROUP) {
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
        if (item.group != NO_GROUP || item.changes_case ||
            source->position == source->text->length) {
            if (!ARRAY_PUSH(pool, replacement->pieces, ((Piece){length, item.group, casing}))) {
                return diagnose_no_memory(error);
            }
            casing = casing_after(item, casing);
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
    Source cursor = {source, 0, posixre_pattern_groups(pattern), pattern->options.locale, pattern};
    posixre_status status =
        result ? parse_template(result, &cursor, readers[syntax], source->encoding, error)
               : diagnose_no_memory(error);
    if (status) {
        posixre_template_free(result);
    } else {
        *replacement = result;
    }
    return status;
}

void posixre_template_free(posixre_template *replacement) {
    if (replacement) {
        posixre_locale_free((posixre_locale *)replacement->locale);
        handle_free(replacement);
    }
}

posixre_status posixre_template_expand(const posixre_template *replacement,
                                       const posixre_text *subject, const posixre_span *spans,
                                       size_t span_count, posixre_buffer *output) {
    return text_is_valid(subject) ? template_expand(replacement, subject, spans, span_count, output)
                                  : POSIXRE_EINVAL;
}

#include "explain/printer.h"

#include <stdarg.h>
#include <stdio.h>

#include "text/unicode_tables.h"

enum {
    MOST_SHOWN_RANGES = 16
};

static const struct {
    char character, escape, name[10];
} unseen_characters[] = {
    {'\t', 't', "tab"},        {'\n', 'n', "newline"}, {'\r', 'r', "return"},
    {'\\', '\\', "backslash"}, {'"', '"', "quote"},    {' ', 0, "space"},
};

void print(Printer *printer, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!printer->status) {
        printer->status = posixre_buffer_append(printer->output,
                                                &(posixre_text){text, strlen(text), POSIXRE_UTF8});
    }
}

/* Letters, digits and signs. That leaves out what steers a terminal or the direction of text. */
static bool is_visible(const Printer *printer, uint32_t character) {
    if (character < ASCII_LIMIT || (printer->in_bytes && character <= UINT8_MAX)) {
        return character >= ' ' && character <= '~';
    }
    for (const NamedClass *class = unicode_classes; class < unicode_classes + STANDARD_CLASS_COUNT;
         class ++) {
        bool wanted = strcmp(class->name, "alpha") == 0 || strcmp(class->name, "punct") == 0;
        if (wanted && set_contains(class->set, character)) {
            return true;
        }
    }
    return false;
}

void print_escaped(Printer *printer, uint32_t character) {
    for (size_t index = 0; index < COUNT_OF(unseen_characters); index++) {
        if (character == (uint8_t)unseen_characters[index].character && character != ' ') {
            print(printer, "\\%c", unseen_characters[index].escape);
            return;
        }
    }
    if (is_visible(printer, character)) {
        uint8_t bytes[LONGEST_CHARACTER];
        print(printer, "%.*s", (int)utf8_write(character, bytes), (const char *)bytes);
    } else if (character < ASCII_LIMIT || character >= STRAY_BYTE ||
               (printer->in_bytes && character <= UINT8_MAX)) {
        print(printer, "\\x%02X", (unsigned)character & UINT8_MAX);
    } else {
        print(printer, "\\u{%X}", (unsigned)character);
    }
}

static void print_member(Printer *printer, const char *before, uint32_t character) {
    for (size_t index = 0; index < COUNT_OF(unseen_characters); index++) {
        if (character == (uint8_t)unseen_characters[index].character) {
            print(printer, "%s%s", before, unseen_characters[index].name);
            return;
        }
    }
    print(printer, "%s\"", before);
    print_escaped(printer, character);
    print(printer, "\"");
}

void print_set(Printer *printer, CharacterSet set) {
    if (set.count == 0) {
        print(printer, "no character at all");
        return;
    }
    /* Only a negation reaches the last character. Its gaps are listed, which lie before its ranges.
     */
    bool negated = set.ranges[set.count - 1].last == LAST_CHARACTER &&
                   set.ranges[set.count - 1].first < STRAY_BYTE;
    size_t first = negated && set.ranges[0].first == 0;
    print(printer, !negated            ? "one of:"
                   : first < set.count ? "any character but:"
                                       : "any character");
    size_t end = smaller(set.count, first + MOST_SHOWN_RANGES);
    for (size_t index = first; index < end; index++) {
        Range range = set.ranges[index];
        if (negated) {
            range = (Range){index > 0 ? set.ranges[index - 1].last + 1 : 0, range.first - 1};
        }
        print_member(printer, " ", range.first);
        if (range.last > range.first) {
            print_member(printer, range.last > range.first + 1 ? "-" : " ", range.last);
        }
    }
    if (end < set.count) {
        print(printer, " and %lu more ranges", (unsigned long)(set.count - end));
    }
}

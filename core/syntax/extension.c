/* The forms that begin with `(?`: groups with a name or with no number, flags, and comments. */
#include <stdlib.h>

#include "syntax/parser.h"

/* What an automaton cannot do, or POSIX's rule has no room for. Each follows the `(?`. */
static const struct {
    const char *opening, *name, *advice;
} refused_forms[] = {
    {"=", "look-ahead, (?=...)", "match that text too, and put what is wanted in a group"},
    {"!", "negative look-ahead, (?!...)",
     "write what may follow, as in (?:[^x]|$) or \\b, or test a second pattern"},
    {"<=", "look-behind, (?<=...)", "match that text too, and put what is wanted in a group"},
    {"<!", "negative look-behind, (?<!...)",
     "write what may come before, as in (?:^|[^x]) or \\b, or test a second pattern"},
    {">", "atomic group, (?>...)", "if it is there for speed, write (?:...): time is linear here"},
    {"(", "condition, (?(...)...)", "write each case as a branch"},
    {"|", "branch reset, (?|...)", "give each branch its own groups"},
    {"R", "recursion, (?R)", "write the levels out"},
    {"&", "recursion, (?&name)", "write the group out again"},
    {"P>", "recursion, (?P>name)", "write the group out again"},
    {"L", "flag L", "name the locale in the locale option"},
};

static bool refuses_form(Parser *parser, size_t start) {
    for (size_t index = 0; index < COUNT_OF(refused_forms); index++) {
        if (sees(parser, refused_forms[index].opening)) {
            parser_fail(parser, POSIXRE_BADPAT, start, "the %s dialect has no %s; %s",
                        parser->dialect->name, refused_forms[index].name,
                        refused_forms[index].advice);
            return true;
        }
    }
    return false;
}

/* Names. */

static bool fits_in_name(uint32_t character, bool is_first) {
    bool is_surrogate = character - 0xD800 < 0x800;
    return character < ASCII_LIMIT ? is_ascii_letter(character) || character == '_' ||
                                         (is_digit(character) && !is_first)
                                   : character < STRAY_BYTE && !is_surrogate;
}

/* Reads a name and the character that closes it. Gives it in UTF-8, or NULL on failure. */
static char *take_name(Parser *parser, Pool *pool, char close) {
    size_t start = parser->position, end = start;
    while (end < parser->source.length && text_peek(&parser->source, end) != (uint32_t)close) {
        end++;
    }
    bool is_valid = start < end && end < parser->source.length;
    uint8_t *name = is_valid ? pool_zeroed(pool, end - start + 1, LONGEST_CHARACTER) : NULL;
    if (is_valid && !name) {
        parser->status = diagnose_no_memory(parser->error);
    }
    for (size_t length = 0; name && is_valid && parser->position < end;) {
        uint32_t character = take_character(parser);
        is_valid = fits_in_name(character, length == 0);
        length += is_valid ? utf8_write(character, name + length) : 0;
    }
    if (!is_valid) {
        parser_fail(parser, POSIXRE_BADPAT, start,
                    "a group's name is made of letters, digits and _, begins with no digit, and "
                    "is closed here by %c",
                    close);
    }
    parser->position++;
    return parser->status ? NULL : (char *)name;
}

static bool name_next_group(Parser *parser) {
    Tree *tree = parser->tree;
    GroupName name = {.group = tree->group_count + 1, .position = parser->position};
    name.text = take_name(parser, tree->pool, '>');
    return name.text && ARRAY_PUSH(tree->pool, tree->names, name);
}

uint32_t parse_named_reference(Parser *parser) {
    size_t start = parser->position;
    parser->position += strlen("(?P=");
    char *name = take_name(parser, &parser->scratch, ')');
    uint32_t group = name ? tree_named_group(parser->tree, name) : NO_NODE;
    pool_release(&parser->scratch, name);
    return group != NO_NODE ? parser_reference(parser, group, start)
                            : parser_fail(parser, POSIXRE_ESUBREG, start,
                                          "no group with this name comes before the reference");
}

static int compare_group_names(const void *left, const void *right) {
    const GroupName *first = left, *second = right;
    int order = strcmp(first->text, second->text);
    return order ? order : (int)first->group - (int)second->group;
}

void check_group_names(Parser *parser) {
    size_t count = parser->tree->names.count;
    if (count < 2 || parser->status) {
        return;
    }
    GroupName *names = pool_copy(&parser->scratch, parser->tree->names.items, count, sizeof *names);
    if (!names) {
        parser->status = diagnose_no_memory(parser->error);
        return;
    }
    qsort(names, count, sizeof *names, compare_group_names);
    for (size_t index = 1; index < count; index++) {
        if (strcmp(names[index - 1].text, names[index].text) == 0) {
            parser_fail(parser, POSIXRE_BADPAT, names[index].position,
                        "group %u has the same name as group %u", (unsigned)names[index].group,
                        (unsigned)names[index - 1].group);
        }
    }
}

/* Flags. */

/* The offset past the letters of flags that follow the `(?` at the position. */
static size_t after_flags(const Parser *parser) {
    size_t offset = strlen("(?");
    while (is_one_of(peek(parser, offset), "aimsux-")) {
        offset++;
    }
    return offset;
}

/* Reads `(?`, the letters, and the `:` or `)` that is known to follow them. */
static bool take_flags(Parser *parser) {
    static const char letters[] = "imsxa";
    static const unsigned meanings[] = {POSIXRE_ICASE, POSIXRE_MULTILINE, POSIXRE_DOTALL,
                                        POSIXRE_VERBOSE, POSIXRE_ASCII};
    size_t start = parser->position, end = start + after_flags(parser);
    unsigned on = 0, off = 0;
    bool turns_off = false, is_valid = true;
    for (parser->position += strlen("(?"); parser->position < end;) {
        uint32_t letter = take_character(parser);
        is_valid &= !turns_off || is_one_of(letter, "imsx");
        if (letter == '-') {
            turns_off = true;
            is_valid &= parser->position < end;
        } else if (letter == 'u') {
            off |= POSIXRE_ASCII;
        } else {
            *(turns_off ? &off : &on) |= meanings[strchr(letters, (int)letter) - letters];
        }
    }
    if (!is_valid || on & off) {
        parser_fail(parser, POSIXRE_BADPAT, start,
                    "flags are written as in (?im-sx): only i, m, s and x can be turned off, none "
                    "both on and off, and a and u exclude each other");
    }
    parser->position++;
    return !parser->status && parser_set_flags(parser, (parser->flags | on) & ~off);
}

bool skip_flag_setting(Parser *parser) {
    return parser->dialect->extensions && sees(parser, "(?") && peek(parser, 2) != ')' &&
           peek(parser, after_flags(parser)) == ')' && take_flags(parser);
}

Extension parse_group_head(Parser *parser) {
    size_t start = parser->position;
    if (peek(parser, after_flags(parser)) == ':') {
        return take_flags(parser) ? EXTENSION_BARE_GROUP : EXTENSION_FAILED;
    }
    parser->position += after_flags(parser);
    bool has_flags = parser->position > start + strlen("(?");
    if ((!has_flags || sees(parser, "L")) && refuses_form(parser, start)) {
        return EXTENSION_FAILED;
    }
    if (!has_flags && (sees(parser, "P<") || sees(parser, "<"))) {
        parser->position += peek(parser, 0) == 'P' ? 2 : 1;
        return name_next_group(parser) ? EXTENSION_GROUP : EXTENSION_FAILED;
    }
    parser_fail(parser, POSIXRE_BADPAT, start,
                "this (? begins no form that the %s dialect has: (?:...), (?P<name>...), "
                "(?P=name), (?#...), and the flags a, i, m, s, u and x, as in (?i) or (?i:...)",
                parser->dialect->name);
    return EXTENSION_FAILED;
}

/* What is passed over. */

/* Goes past the next `close` that no backslash quotes, and returns whether there was one. */
static bool skip_comment(Parser *parser, uint32_t close) {
    while (peek(parser, 0) != END_OF_TEXT) {
        uint32_t character = take_character(parser);
        if (character == close) {
            return true;
        }
        if (character == '\\' && peek(parser, 0) != END_OF_TEXT) {
            take_character(parser);
        }
    }
    return false;
}

void skip_ignored(Parser *parser) {
    for (;;) {
        size_t start = parser->position;
        bool is_literal = parser->flags & POSIXRE_LITERAL;
        bool is_verbose = parser->flags & POSIXRE_VERBOSE;
        if (parser->quotes ? sees(parser, "\\E") : !is_literal && sees(parser, "\\Q")) {
            parser->quotes = !parser->quotes;
            parser->flags ^= POSIXRE_LITERAL;
            parser->position += 2;
        } else if (!is_literal && sees(parser, "(?#")) {
            if (!skip_comment(parser, ')')) {
                parser_fail(parser, POSIXRE_EPAREN, start, "this comment has no closing )");
            }
        } else if (!is_literal && is_verbose && is_one_of(peek(parser, 0), " \t\n\v\f\r")) {
            parser->position++;
        } else if (!is_literal && is_verbose && peek(parser, 0) == '#') {
            skip_comment(parser, '\n');
        } else {
            return;
        }
    }
}

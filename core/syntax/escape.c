/* A backslash that spells no operator: a back-reference, a GNU escape, or a quoted character. */
#include "syntax/parser.h"

/* What to write for the escapes of other engines. */
static const struct {
    const char *escaped, *advice;
} hints[] = {
    {"d", "write [[:digit:]] for a digit"},
    {"D", "write [^[:digit:]] for anything but a digit"},
    {"w", "write [[:alnum:]_] for a word character, or use the gnu dialect"},
    {"W", "write [^[:alnum:]_] for anything but a word character, or use the gnu dialect"},
    {"s", "write [[:space:]] for white space, or use the gnu dialect"},
    {"S", "write [^[:space:]] for anything but white space, or use the gnu dialect"},
    {"b<>", "the posix dialect has [[:<:]] and [[:>:]] for word edges, and the gnu dialect \\b"},
    {"B", "use the gnu dialect for a position that is no word edge"},
    {"A", "write ^ for the start of the text"},
    {"zZ", "write $ for the end of the text"},
    {"pP", "write a class such as [[:alpha:]]"},
    {"afnrtvxuU0", "for a control character or a code, put the character itself in the pattern"},
    {"123456789", "an ERE has no back-references: use a BRE, or the gnu dialect"},
    {"|", "a BRE has no alternation: use an ERE, or the gnu dialect"},
    {"+", "write \\{1,\\} for one or more, or use an ERE or the gnu dialect"},
    {"?", "write \\{0,1\\} for an option, or use an ERE or the gnu dialect"},
};

static const char *advice_for(uint32_t character) {
    for (size_t index = 0; index < COUNT_OF(hints); index++) {
        if (is_one_of(character, hints[index].escaped)) {
            return hints[index].advice;
        }
    }
    return "leave the backslash out";
}

/* One leaf for every character that the group can match. */
static uint32_t referent_characters(Parser *parser, Referent *referent) {
    Tree *tree = parser->tree;
    if (referent->characters != NO_NODE) {
        return referent->characters;
    }
    bool *seen = pool_zeroed(&parser->scratch, tree->sets.count, sizeof *seen);
    if (!seen) {
        return NO_NODE;
    }
    for (size_t index = 0; index < referent->contents.count; index++) {
        const Node *node =
            &tree->nodes.items[tree->children.items[referent->contents.start + index]];
        if (node->kind == NODE_SET && !seen[node->value]) {
            seen[node->value] = true;
            set_add_set(&parser->set, tree_characters(tree, node->value));
        }
    }
    referent->characters = parser_take_list(parser, false);
    return referent->characters;
}

static uint32_t parse_reference(Parser *parser, unsigned number, size_t start) {
    if (!(parser->closed >> number & 1)) {
        return parser_fail(parser, POSIXRE_ESUBREG, start,
                           number > parser->tree->group_count
                               ? "\\%u refers to a group that does not come before it"
                               : "\\%u refers to a group that is still open or in another branch",
                           number);
    }
    Referent *referent = &parser->referents[number];
    return tree_reference(parser->tree, referent->node, referent_characters(parser, referent));
}

static uint32_t parse_gnu_escape(Parser *parser, uint32_t letter) {
    switch (letter) {
    case '`':
        return parser_assertion(parser, ASSERT_TEXT_START);
    case '\'':
        return parser_assertion(parser, ASSERT_TEXT_END);
    case '<':
        return parser_assertion(parser, ASSERT_WORD_START);
    case '>':
        return parser_assertion(parser, ASSERT_WORD_END);
    case 'b':
        return parser_assertion(parser, ASSERT_WORD_EDGE);
    case 'B':
        return parser_assertion(parser, ASSERT_NO_WORD_EDGE);
    case 'w':
    case 'W':
        parser_add_word_characters(parser);
        break;
    default:
        locale_add_class(parser->locale, "space", &parser->set);
    }
    /* Unlike a negated list, glibc's \W matches a line end whatever the options. */
    if (letter == 'W' || letter == 'S') {
        set_negate(&parser->set);
    }
    return parser_take_set(parser);
}

uint32_t parse_escape(Parser *parser) {
    const Dialect *dialect = parser->dialect;
    size_t start = parser->position++;
    if (peek(parser, 0) == END_OF_TEXT) {
        return parser_fail(
            parser, POSIXRE_EESCAPE, start,
            "the pattern ends with a backslash; write \\\\ for the character itself");
    }
    uint32_t character = take_character(parser);
    if (is_one_of(character, "123456789") && (!parser->extended || dialect->extended_references)) {
        return parse_reference(parser, character - '0', start);
    }
    if (dialect->gnu_escapes && is_one_of(character, "wWsSbB<>`'")) {
        return parse_gnu_escape(parser, character);
    }
    if (!is_one_of(character, parser->extended ? "^.[$*\\()|+?{}" : "^.[$*\\")) {
        char shown = shown_as(character);
        if (dialect->portable_only) {
            return parser_fail(parser, POSIXRE_EESCAPE, start,
                               "\\%c, a backslash before an ordinary character, is undefined in "
                               "POSIX; %s",
                               shown, advice_for(character));
        }
        if (is_ascii_letter(character) ||
            (parser->extended ? is_digit(character) : is_one_of(character, "|+?"))) {
            parser_warn(parser, start, "\\%c matches just \"%c\" in the %s dialect; %s", shown,
                        shown, dialect->name, advice_for(character));
        }
    }
    return parser_literal(parser, character);
}

/* Bracket expressions. One becomes a set leaf or, if it holds elements of several characters, a
 * choice: in Czech, `[a[.ch.]]` is `a|ch`. */
#include "syntax/factor.h"
#include "syntax/parser.h"

/* In the units of Parser.set_work. */
enum {
    WORK_WORTH_REMEMBERING = 256
};

/* What stands between the brackets: a character, or one of [.x.], [=x=], [:x:] and \d. */
typedef struct Term {
    uint32_t delimiter; /* 0 for a plain character; a backslash for a class that is added already */
    size_t start;
    Element element;                /* of length 0 if the name is too long for one */
    char name[CLASS_NAME_CAPACITY]; /* as far as it fits, with ? for anything but ASCII */
} Term;

typedef struct Bracket {
    size_t start;
    bool negated;
    Elements strings;
} Bracket;

static bool fail_unclosed(Parser *parser, const Bracket *bracket) {
    parser_fail(parser, POSIXRE_EBRACK, bracket->start,
                "this [ has no matching ]; write \\[ for the character itself (a ] that comes "
                "first in the list is a member of it)");
    return false;
}

static bool parse_name(Parser *parser, Term *term) {
    size_t length = 0;
    for (; peek(parser, 0) != term->delimiter || peek(parser, 1) != ']'; length++) {
        if (peek(parser, 0) == END_OF_TEXT) {
            parser_fail(parser, POSIXRE_EBRACK, term->start, "this [%c has no matching %c]",
                        (char)term->delimiter, (char)term->delimiter);
            return false;
        }
        uint32_t character = take_character(parser);
        if (length < ELEMENT_CAPACITY) {
            term->element.characters[length] = character;
        }
        if (length < CLASS_NAME_CAPACITY - 1) {
            term->name[length] = shown_as(character);
        }
    }
    parser->position += 2;
    term->element.length = length <= ELEMENT_CAPACITY ? (uint32_t)length : 0;
    return true;
}

static bool sees_triple_hyphen(const Parser *parser) {
    return parser->dialect->triple_hyphens && sees(parser, "---");
}

/* Whether a [:name:] or [:^name:] comes next. */
static bool sees_class(const Parser *parser) {
    size_t first = strlen("[:") + (peek(parser, 2) == '^'), end = first;
    while (is_ascii_letter(peek(parser, end))) {
        end++;
    }
    return peek(parser, 1) == ':' && end > first && peek(parser, end) == ':' &&
           peek(parser, end + 1) == ']';
}

static bool sees_inner_bracket(const Parser *parser) {
    return peek(parser, 0) == '[' &&
           (parser->dialect->classes_only ? sees_class(parser) : is_one_of(peek(parser, 1), ".=:"));
}

static bool parse_term(Parser *parser, Term *term) {
    *term = (Term){.start = parser->position};
    if (parser->dialect->python_escapes && peek(parser, 0) == '\\' &&
        peek(parser, 1) != END_OF_TEXT) {
        parser->position++;
        term->element = (Element){1, {parse_list_escape(parser)}};
        term->delimiter = term->element.characters[0] == END_OF_TEXT ? '\\' : 0;
        return !parser->status;
    }
    for (int extra = sees_triple_hyphen(parser) ? 2 : 0; extra > 0; extra--) {
        take_character(parser);
    }
    if (!sees_inner_bracket(parser)) {
        parser->position += parser->dialect->quoting_in_lists && peek(parser, 0) == '\\' &&
                            peek(parser, 1) != END_OF_TEXT;
        term->element = (Element){1, {take_character(parser)}};
        return true;
    }
    term->delimiter = peek(parser, 1);
    parser->position += 2;
    if (!parse_name(parser, term)) {
        return false;
    }
    if (term->delimiter == ':' || locale_has_element(parser->locale, &term->element)) {
        return true;
    }
    term->element = (Element){1, {portable_character(term->name)}};
    if (term->element.characters[0] != END_OF_TEXT && !parser->dialect->character_names) {
        parser_fail(parser, POSIXRE_ECOLLATE, term->start,
                    "the %s dialect has no names of characters, such as \"%s\"; write the "
                    "character itself, or use the gnu dialect",
                    parser->dialect->name, term->name);
    } else if (term->element.characters[0] == END_OF_TEXT) {
        parser_fail(parser, POSIXRE_ECOLLATE, term->start,
                    "\"%s\" is neither a collating element of the locale \"%.60s\" nor the name of "
                    "a character, such as hyphen",
                    term->name, parser->locale->name);
    }
    return !parser->status;
}

static const char *class_name(const Parser *parser, const Term *term) {
    bool cased = strcmp(term->name, "upper") == 0 || strcmp(term->name, "lower") == 0;
    return cased && works_in_one_case(parser) ? "alpha" : term->name;
}

/* Rule files for PCRE2 and RE2 also have [:word:], [:ascii:] and [:^name:]. */
static bool add_named_class(Parser *parser, const Term *term) {
    if (!parser->dialect->classes_only) {
        return parser_add_class(parser, class_name(parser, term), true);
    }
    bool negated = term->name[0] == '^';
    const char *name = term->name + negated;
    bool is_word = strcmp(name, "word") == 0;
    if (strcmp(name, "ascii") == 0) {
        set_add_range(&parser->unfolded, negated ? ASCII_LIMIT : 0,
                      negated ? LAST_CHARACTER : ASCII_LIMIT - 1);
        parser->set.failed |= parser->unfolded.failed;
        return true;
    }
    if (negated) {
        return parser_add_complement(parser, is_word ? "alnum" : name, is_word ? '_' : 0);
    }
    if (is_word) {
        parser_add_word_characters(parser);
    }
    return is_word || parser_add_class(parser, name, true);
}

static void add_term(Parser *parser, Bracket *bracket, const Term *term) {
    if (term->delimiter == '\\') {
        return;
    }
    if (term->delimiter == '=') {
        parser_add_equivalents(parser, &term->element, &bracket->strings);
    } else if (term->delimiter != ':') {
        if (term->element.length == 1) {
            set_add(&parser->set, term->element.characters[0]);
        } else if (!ARRAY_PUSH(&parser->scratch, bracket->strings, term->element)) {
            parser->set.failed = true;
        }
    } else if (strcmp(term->name, "<") == 0 || strcmp(term->name, ">") == 0) {
        parser_fail(parser, POSIXRE_ECTYPE, term->start,
                    parser->dialect->word_brackets
                        ? "[[:%s:]] is a word edge, and cannot share its brackets with anything"
                        : "the word edge [[:%s:]] is not in POSIX; use the posix or gnu dialect",
                    term->name);
    } else if (!add_named_class(parser, term)) {
        parser_fail(parser, POSIXRE_ECTYPE, term->start,
                    "the locale \"%.40s\" has no class \"%s\"; every locale has alnum, alpha, "
                    "blank, cntrl, digit, graph, lower, print, punct, space, upper and xdigit",
                    parser->locale->name, term->name);
    }
}

static bool is_endpoint(const Term *term) {
    return term->delimiter == 0 || term->delimiter == '.';
}

/* POSIX defines a range in the C locale only. Between ASCII ends, "unicode" gives the same. */
static bool is_portable_range(const Parser *parser, const Term *first, const Term *last) {
    return parser->locale->kind != LOCALE_SYSTEM && first->element.characters[0] < ASCII_LIMIT &&
           last->element.characters[0] < ASCII_LIMIT;
}

static bool sees_range(const Parser *parser) {
    return peek(parser, 0) == '-' && peek(parser, 1) != ']' && !sees_triple_hyphen(parser);
}

/* Applies the dialect's rule to an end that is a stray byte. Returns whether the end is valid. */
static bool settle_stray_end(const Parser *parser, Term *end) {
    uint32_t *character = &end->element.characters[0];
    if (*character < STRAY_BYTE) {
        return true;
    }
    if (parser->dialect->stray_ends == STRAY_ENDS_ARE_LATIN1) {
        *character -= STRAY_BYTE;
    }
    return !locale_collates(parser->locale) && parser->dialect->stray_ends != STRAY_ENDS_REFUSED;
}

static bool is_within(uint32_t character, Range range) {
    return character >= range.first && character <= range.last;
}

/* A tool matches only what both its parsers allow. So the one that works in one case decides where
 * it allows less, as in [A-z]. The ends are ASCII. Returns false if they are not in order. */
static bool add_range_in_one_case(Parser *parser, const Bracket *bracket, const Term *first,
                                  const Term *last) {
    Range written = {first->element.characters[0], last->element.characters[0]};
    Range turned = {in_one_case(parser, written.first), in_one_case(parser, written.last)};
    bool gains = false, loses = false;
    for (uint32_t character = 0; character < ASCII_LIMIT; character++) {
        uint32_t other = is_ascii_letter(character) ? character ^ 0x20 : character;
        bool expected = is_within(character, written) || is_within(other, written);
        bool member = is_within(in_one_case(parser, character), turned);
        gains = gains || (member && !expected);
        loses = loses || (expected && !member);
        if (member) {
            set_add(&parser->set, character);
        }
    }
    const char *advice = "give the letters a range of their own, such as a-z";
    if (parser->dialect->two_parsers && (gains || (loses && bracket->negated))) {
        parser_fail(parser, POSIXRE_ERANGE, first->start,
                    "with case ignored, %s reads this range in two ways; %s", parser->dialect->name,
                    advice);
    } else if (loses) {
        parser_warn(parser, first->start,
                    "to ignore case, %s turns text and pattern into one case, and this range then "
                    "holds less; %s",
                    parser->dialect->name, advice);
    }
    return turned.first <= turned.last;
}

static bool add_range(Parser *parser, Bracket *bracket, const Term *first, const Term *last) {
    bool by_code =
        parser->dialect->range_order == RANGES_BY_CODE || !locale_collates(parser->locale);
    if (works_in_one_case(parser) && by_code &&
        larger(first->element.characters[0], last->element.characters[0]) < ASCII_LIMIT) {
        return add_range_in_one_case(parser, bracket, first, last);
    }
    posixre_status status = parser_add_range(parser, &first->element, &last->element);
    if (status == POSIXRE_ECOLLATE) {
        parser_fail(parser, status, first->start,
                    "an end of the range has no place in the order of the locale \"%.60s\"; list "
                    "the characters, or use the unicode locale, which goes by code point",
                    parser->locale->name);
    }
    return !status;
}

static void parse_range(Parser *parser, Bracket *bracket, Term *first) {
    parser->position++;
    Term last;
    const char *problem = NULL;
    if (peek(parser, 0) == END_OF_TEXT) {
        problem = "the range has no end, and the list no closing ]";
    } else if (!parse_term(parser, &last)) {
        return;
    } else if (!is_endpoint(first) || !is_endpoint(&last)) {
        problem = "a class cannot be an end of a range; for the character itself, put - last";
    } else if (parser->dialect->portable_only && !is_portable_range(parser, first, &last)) {
        problem = "a range is unspecified in POSIX outside the C locale and its ASCII characters; "
                  "list the characters, or use a class such as [:lower:]";
    } else if (parser->dialect->range_order == RANGES_BY_CODE &&
               larger(first->element.length, last.element.length) > 1) {
        problem = "in this dialect a range goes by code point, so each end is one character";
    } else if (!settle_stray_end(parser, first) || !settle_stray_end(parser, &last)) {
        problem = "an end of the range is no character of the locale; for a range of bytes, use "
                  "the C locale";
    } else if (!add_range(parser, bracket, first, &last)) {
        problem =
            "the range's end sorts before its start; swap them or, for the character "
            "itself, put - last (a backslash quotes in a list only in the awk and python dialects)";
    } else if (sees_range(parser) && !parser->dialect->classes_only) {
        problem = "two ranges cannot share an end; for the character itself, put - last";
    }
    if (problem) {
        parser_fail(parser, POSIXRE_ERANGE, first->start, "%s", problem);
    }
}

static bool parse_list(Parser *parser, Bracket *bracket) {
    size_t compact_at = 4096;
    do {
        size_t ranges_before = parser->set.ranges.count;
        Term term;
        if (peek(parser, 0) == END_OF_TEXT) {
            return fail_unclosed(parser, bracket);
        }
        if (!parse_term(parser, &term)) {
            return false;
        }
        if (sees_range(parser)) {
            parse_range(parser, bracket, &term);
        } else {
            add_term(parser, bracket, &term);
        }
        parser_spend(parser, parser->set.ranges.count - ranges_before);
        /* Merging now and then keeps a list that repeats itself small. */
        if (parser->set.ranges.count > compact_at) {
            compact_at = larger(compact_at, 2 * set_finish(&parser->set).count);
        }
    } while (!parser->status && !parser->set.failed && peek(parser, 0) != ']');
    parser->position++;
    return !parser->status && !parser->set.failed;
}

/* The tools' test for a class's name: more than colons, and no range or inner brackets. */
static bool could_be_name(const Parser *parser, size_t start, size_t last) {
    bool more = false;
    for (size_t position = start + 1; position < last; position++) {
        uint32_t unit = text_peek(&parser->source, position);
        if (unit == '-' ||
            (unit == '[' && is_one_of(text_peek(&parser->source, position + 1), ".=:"))) {
            return false;
        }
        more = more || unit != ':';
    }
    return more;
}

/* Notices `[:alpha:]` where `[[:alpha:]]` was meant. The list began at `start`, and is just over.
 */
static void check_outer_brackets(Parser *parser, size_t start, bool negated) {
    size_t last = parser->position - 2;
    uint32_t delimiter = text_peek(&parser->source, start);
    if (last < start + 2 || !is_one_of(delimiter, ":.=") ||
        text_peek(&parser->source, last) != delimiter) {
        return;
    }
    char name[CLASS_NAME_CAPACITY] = {0};
    bool letters = last - start < sizeof name;
    for (size_t index = 0; letters && start + 1 + index < last; index++) {
        uint32_t unit = text_peek(&parser->source, start + 1 + index);
        letters = is_ascii_letter(unit);
        name[index] = (char)unit;
    }
    const char *shown = letters ? name : "...";
    const char *caret = negated ? "^" : "";
    char mark = (char)delimiter;
    if (parser->dialect->portable_only && !negated) {
        parser_fail(parser, delimiter == ':' ? POSIXRE_ECTYPE : POSIXRE_ECOLLATE, start - 1,
                    "[%c%s%c] without outer brackets is unspecified in POSIX; write [[%c%s%c]]",
                    mark, shown, mark, mark, shown, mark);
    } else if (delimiter == ':' && parser->dialect->no_bare_classes &&
               could_be_name(parser, start, last)) {
        parser_fail(parser, POSIXRE_ECTYPE, start - 1 - negated,
                    "%s refuses [%s:%s:] without outer brackets; write [%s[:%s:]] for the class",
                    parser->dialect->name, caret, shown, caret, shown);
    } else if (delimiter == ':' && letters) {
        parser_warn(parser, start - 1 - negated,
                    "[%s:%s:] is a plain list of characters; write [%s[:%s:]] for the class", caret,
                    name, caret, name);
    }
}

static uint32_t with_strings(Parser *parser, uint32_t leaf, const Elements *strings) {
    uint32_t *branches = pool_allocate(&parser->scratch, strings->count + 1, sizeof *branches);
    if (!branches) {
        return NO_NODE;
    }
    for (size_t string = 0; string < strings->count; string++) {
        const Element *element = &strings->items[string];
        uint32_t letters[ELEMENT_CAPACITY];
        for (size_t index = 0; index < element->length; index++) {
            letters[index] = parser_literal(parser, element->characters[index]);
        }
        branches[string] = tree_list(parser->tree, NODE_SEQUENCE, letters, element->length);
        if (branches[string] == NO_NODE) {
            return NO_NODE;
        }
    }
    branches[strings->count] = leaf;
    return factor_choice(parser->tree, branches, strings->count + 1);
}

/* The leaf of a remembered bracket expression that the source repeats here, or NO_NODE. */
static uint32_t recall(Parser *parser) {
    const posixre_text *source = &parser->source;
    for (size_t index = 0; index < smaller(parser->bracket_count, REMEMBERED_BRACKETS); index++) {
        const Remembered *known = &parser->brackets[index];
        posixre_text text = text_slice(source, known->source.start, known->source.end);
        if (text.length <= source->length - parser->position &&
            memcmp(text.data, text_slice(source, parser->position, source->length).data,
                   text.length << unit_shift(text.encoding)) == 0) {
            /* Character by character, so that the codes in it count as read. */
            for (size_t end = parser->position + text.length; parser->position < end;) {
                take_character(parser);
            }
            return known->leaf;
        }
    }
    return NO_NODE;
}

uint32_t parse_bracket(Parser *parser) {
    if (parser->dialect->word_brackets && (sees(parser, "[[:<:]]") || sees(parser, "[[:>:]]"))) {
        Assertion edge = peek(parser, 3) == '<' ? ASSERT_WORD_START : ASSERT_WORD_END;
        parser->position += strlen("[[:<:]]");
        return parser_assertion(parser, edge);
    }
    uint32_t leaf = parser->flags & WITHOUT_BRACKET_REUSE ? NO_NODE : recall(parser);
    if (leaf != NO_NODE) {
        return leaf;
    }
    uint64_t work_before = parser->set_work;
    bool negated = peek(parser, 1) == '^';
    Bracket bracket = {.start = parser->position, .negated = negated};
    parser->position += negated ? 2 : 1;
    size_t list_start = parser->position;
    if (!parse_list(parser, &bracket)) {
        return NO_NODE;
    }
    check_list_backslashes(parser, list_start);
    check_outer_brackets(parser, list_start, negated);
    if (bracket.strings.count > 0 && parser->dialect->portable_only) {
        parser_fail(parser, POSIXRE_ECOLLATE, bracket.start,
                    "whether a list matches a collating element of several characters is "
                    "unspecified in POSIX; write the characters outside the brackets");
    }
    bool asked_locale = parser->wants_lookups;
    leaf = parser->status ? NO_NODE : parser_take_list(parser, negated);
    if (leaf != NO_NODE && !negated && bracket.strings.count > 0) {
        return with_strings(parser, leaf, &bracket.strings);
    }
    if (leaf != NO_NODE &&
        (asked_locale || parser->set_work - work_before >= WORK_WORTH_REMEMBERING)) {
        parser->brackets[parser->bracket_count++ % REMEMBERED_BRACKETS] =
            (Remembered){{bracket.start, parser->position}, leaf};
    }
    return leaf;
}

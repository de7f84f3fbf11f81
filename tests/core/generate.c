#include "generate.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    PALETTE_SIZE = 6
};

typedef struct Generator {
    Random *random;
    Shape shape;
    Expression *expression;
    int palette[PALETTE_SIZE];
    int colours;
    unsigned closed; /* the groups that a back-reference may name */
    int atoms_left;
    int minimal_odds;
    int choice_odds; /* one in this many; with few choices, patterns are often one-pass */
} Generator;

int random_below(Random *random, int limit) {
    if (random->byte_count > 0) {
        random->byte_count--;
        return *random->bytes++ % limit;
    }
    random->seed = random->seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (int)((random->seed >> 33) % (uint64_t)limit);
}

static bool one_in(Generator *generator, int odds) {
    return random_below(generator->random, odds) == 0;
}

static int pick_symbol(Generator *generator) {
    return generator->palette[random_below(generator->random, generator->colours)];
}

static int add_term(Generator *generator, Term term) {
    generator->expression->terms[generator->expression->count] = term;
    return generator->expression->count++;
}

static int generate_choice(Generator *generator);

static int generate_atom(Generator *generator) {
    Expression *expression = generator->expression;
    generator->atoms_left--;
    if (generator->atoms_left > 0 && expression->groups < MOST_GROUPS && one_in(generator, 3)) {
        int group = expression->in_python && one_in(generator, 3) ? 0 : ++expression->groups;
        int inside = generate_choice(generator);
        generator->closed |= 1U << group;
        return add_term(generator, (Term){TERM_GROUP, (uint32_t)group, .left = inside});
    }
    int group = 1 + random_below(generator->random, 3);
    if (generator->shape.references && generator->closed >> group & 1) {
        return add_term(generator, (Term){.kind = TERM_REFERENCE, .value = (uint32_t)group});
    }
    Term list = {.kind = TERM_LIST, .negated = one_in(generator, 5)};
    for (bool more = !list.negated || one_in(generator, 2); more; more = one_in(generator, 4)) {
        list.value |= 1U << pick_symbol(generator);
    }
    return add_term(generator, list);
}

static int generate_piece(Generator *generator) {
    static const int bounds[][2] = {
        {0, ENDLESS}, {0, ENDLESS}, {0, ENDLESS}, {1, ENDLESS}, {1, ENDLESS}, {0, 1}, {0, 1},
        {2, 2},       {0, 2},       {1, 3},       {2, ENDLESS}, {3, 4},       {0, 0}, {1, 1}};
    if (one_in(generator, generator->shape.like_rules ? 40 : 10)) {
        generator->atoms_left--;
        const char *assertions = generator->shape.in_python ? "^$^$$bbB`'" : "^$^$<>bB`'";
        uint8_t assertion = (uint8_t)assertions[random_below(generator->random, 10)];
        return add_term(generator, (Term){.kind = TERM_ASSERTION, .value = assertion});
    }
    int piece = generate_atom(generator);
    for (int odds = 2; odds < 30 && one_in(generator, odds); odds += 14) {
        const int *bound = bounds[random_below(generator->random, 14)];
        bool minimal = generator->shape.in_python && one_in(generator, generator->minimal_odds);
        piece = add_term(generator, (Term){TERM_REPEAT, .minimal = minimal, .minimum = bound[0],
                                           .maximum = bound[1], .left = piece});
    }
    return piece;
}

static int generate_branch(Generator *generator, bool outermost) {
    int piece = generate_piece(generator);
    if (generator->atoms_left <= 0 ||
        (generator->shape.like_rules ? !outermost && one_in(generator, 3)
                                     : one_in(generator, outermost ? 6 : 2))) {
        return piece;
    }
    int rest = generate_branch(generator, outermost);
    return add_term(generator, (Term){TERM_THEN, .left = piece, .right = rest});
}

static int generate_choice(Generator *generator) {
    unsigned before = generator->closed;
    int branch = one_in(generator, 20)
                     ? (generator->atoms_left--, add_term(generator, (Term){.kind = TERM_EMPTY}))
                     : generate_branch(generator, generator->expression->groups == 0);
    if (generator->atoms_left <= 0 || !one_in(generator, generator->choice_odds)) {
        return branch;
    }
    unsigned after = generator->closed;
    generator->closed = before;
    int others = generate_choice(generator);
    generator->closed |= after;
    return add_term(generator, (Term){TERM_OR, .left = branch, .right = others});
}

static bool fits(const Symbol *symbol, posixre_encoding encoding, bool printable) {
    if (printable) {
        return symbol->code == '-' || symbol->letter == 'a' || symbol->letter == 'b';
    }
    uint32_t limit = encoding == POSIXRE_LATIN1 ? 0x100
                     : encoding == POSIXRE_UCS2 ? 0x10000
                                                : 0x110000;
    return symbol->code < limit && (!symbol->stray || encoding == POSIXRE_UTF8);
}

static int pick_fitting(Generator *generator, posixre_encoding encoding, int among) {
    int symbol = random_below(generator->random, among);
    return fits(&symbols[symbol], encoding, generator->shape.printable) ? symbol : SYMBOL_A;
}

/* Runs of one symbol, and stretches of one that the pattern does not name, reach the vector loops.
 */
static void generate_subject(Generator *generator, int filler, Subject *subject) {
    Random *random = generator->random;
    *subject = (Subject){.length = random_below(random, generator->shape.longest + 1)};
    int longest_run = one_in(generator, 2) ? 1 : 1 + generator->shape.longest / 3;
    for (int position = 0; position < subject->length;) {
        int symbol = one_in(generator, 8) ? filler : pick_symbol(generator);
        int run = one_in(generator, 4) ? 1 + random_below(random, longest_run) : 1;
        for (; run > 0 && position < subject->length; run--) {
            subject->symbols[position++] = (uint8_t)symbol;
        }
    }
    if (!generator->shape.printable && one_in(generator, 4)) {
        subject->start = random_below(random, subject->length + 1);
        subject->flags = (unsigned)random_below(random, 8);
    }
}

/* Appends text that the term is likely to match. Assertions and references are left to chance. */
static void derive_subject(Generator *generator, int index, Subject *subject) {
    const Term *term = &generator->expression->terms[index];
    if (term->kind == TERM_LIST && subject->length < generator->shape.longest) {
        int symbol = pick_symbol(generator);
        for (int tries = 0; tries < 20 && (term->value >> symbol & 1) == term->negated; tries++) {
            symbol = pick_symbol(generator);
        }
        subject->symbols[subject->length++] = (uint8_t)symbol;
    } else if (term->kind == TERM_REPEAT) {
        int spread = term->maximum == ENDLESS ? (one_in(generator, 8) ? 24 : 4)
                                              : term->maximum - term->minimum + 1;
        /* It stops at an empty iteration, since nested ones could go on almost for ever. */
        for (int count = term->minimum + random_below(generator->random, spread), length = -1;
             count > 0 && length < subject->length && subject->length < generator->shape.longest;
             count--) {
            length = subject->length;
            derive_subject(generator, term->left, subject);
        }
    } else if (term->kind >= TERM_GROUP) {
        derive_subject(generator,
                       term->kind == TERM_OR && one_in(generator, 2) ? term->right : term->left,
                       subject);
        if (term->kind == TERM_THEN) {
            derive_subject(generator, term->right, subject);
        }
    }
}

posixre_encoding generate_case(Random *random, Shape shape, Expression *expression,
                               Subject *subject) {
    posixre_encoding encoding = (posixre_encoding)(POSIXRE_UTF8 + random_below(random, 4));
    Generator generator = {random, shape, expression,
                           .atoms_left = 1 + random_below(random, shape.size)};
    generator.choice_odds = one_in(&generator, 3) ? 20 : 2;
    generator.colours = 2 + random_below(random, PALETTE_SIZE - 1);
    int among = one_in(&generator, 2) ? SYMBOL_COUNT : 6;
    for (int colour = 0; colour < generator.colours; colour++) {
        generator.palette[colour] = pick_fitting(&generator, encoding, among);
    }
    expression->count = expression->groups = 0;
    expression->in_python = shape.in_python;
    generator.minimal_odds = shape.in_python && one_in(&generator, 5) ? 100 : 2;
    expression->flags = one_in(&generator, 2) ? 0 : (unsigned)random_below(random, 8) << 1;
    expression->flags |= one_in(&generator, 8) ? POSIXRE_LINES : 0U;
    expression->flags |= one_in(&generator, 12) ? POSIXRE_WORD : 0U;
    expression->flags |= one_in(&generator, 24) ? POSIXRE_WHOLE_LINE : 0U;
    expression->root = generate_choice(&generator);
    generate_subject(&generator, pick_fitting(&generator, encoding, SYMBOL_COUNT), subject);
    if (shape.like_rules) {
        *subject = (Subject){.length = 0};
        derive_subject(&generator, expression->root, subject);
    }
    return encoding;
}

size_t write_character(uint32_t code, posixre_encoding encoding, void *units, size_t position) {
    uint8_t *bytes = (uint8_t *)units + position;
    if (encoding == POSIXRE_UCS4) {
        ((uint32_t *)units)[position] = code;
    } else if (encoding == POSIXRE_UCS2) {
        ((uint16_t *)units)[position] = (uint16_t)code;
    } else if (encoding != POSIXRE_UTF8 || code < 0x80) {
        bytes[0] = (uint8_t)code;
    } else {
        size_t length = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
        for (size_t index = length - 1; index > 0; index--, code >>= 6) {
            bytes[index] = (uint8_t)(0x80 | (code & 0x3F));
        }
        bytes[0] = (uint8_t)(0xF00U >> length | code);
        return length;
    }
    return 1;
}

static size_t write_symbol(int symbol, posixre_encoding encoding, void *units, size_t position) {
    return write_character(symbols[symbol].code, symbols[symbol].stray ? POSIXRE_BYTES : encoding,
                           units, position);
}

static char *write_list(const Term *list, const char *dash, char *out) {
    bool bare = !list->negated && !(list->value & (list->value - 1));
    if (list->value == 0) {
        return out + sprintf(out, ".");
    }
    out += sprintf(out, "%s", bare ? "" : list->negated ? "[^" : "[");
    for (int symbol = 0; symbol < SYMBOL_COUNT; symbol++) {
        if (list->value >> symbol & 1) {
            out += symbol == SYMBOL_DASH && !bare ? (size_t)sprintf(out, "%s", dash)
                                                  : write_symbol(symbol, POSIXRE_UTF8, out, 0);
        }
    }
    return out + sprintf(out, "%s", bare ? "" : "]");
}

static char *write_term(const Expression *expression, int index, char *out);

static char *write_repeat(const Expression *expression, const Term *repeat, char *out) {
    bool encloses = expression->in_python && expression->terms[repeat->left].kind == TERM_REPEAT;
    out = write_term(expression, repeat->left, out + sprintf(out, "%s", encloses ? "(?:" : ""));
    out += sprintf(out, "%s", encloses ? ")" : "");
    out += repeat->maximum != ENDLESS ? sprintf(out, "{%d,%d}", repeat->minimum, repeat->maximum)
           : repeat->minimum < 2      ? sprintf(out, repeat->minimum ? "+" : "*")
                                      : sprintf(out, "{%d,}", repeat->minimum);
    return out + sprintf(out, "%s", repeat->minimal ? "?" : "");
}

static char *write_term(const Expression *expression, int index, char *out) {
    const Term *term = &expression->terms[index];
    switch (term->kind) {
    case TERM_LIST:
        return write_list(term, expression->in_python ? "\\-" : "[.-.]", out);
    case TERM_ASSERTION:
        if (expression->in_python && strchr("`'", (int)term->value)) {
            return out + sprintf(out, term->value == '`' ? "\\A" : "\\Z");
        }
        return out + sprintf(out, strchr("^$", (int)term->value) ? "%c" : "\\%c", (int)term->value);
    case TERM_REFERENCE:
        return out + sprintf(out, "\\%d", (int)term->value);
    case TERM_GROUP:
        out = write_term(expression, term->left, out + sprintf(out, term->value ? "(" : "(?:"));
        return out + sprintf(out, ")");
    case TERM_REPEAT:
        return write_repeat(expression, term, out);
    case TERM_THEN:
    case TERM_OR:
        out = write_term(expression, term->left, out);
        return write_term(expression, term->right,
                          out + sprintf(out, "%s", term->kind == TERM_OR ? "|" : ""));
    default:
        return out;
    }
}

size_t write_expression(const Expression *expression, char source[SOURCE_CAPACITY]) {
    char *end = write_term(expression, expression->root, source);
    *end = 0;
    return (size_t)(end - source);
}

posixre_text write_subject(const Subject *subject, posixre_encoding encoding, size_t *offsets) {
    uint32_t units[LONGEST_SUBJECT];
    offsets[0] = 0;
    for (int index = 0; index < subject->length; index++) {
        offsets[index + 1] =
            offsets[index] + write_symbol(subject->symbols[index], encoding, units, offsets[index]);
    }
    size_t length = offsets[subject->length];
    size_t size = length * unit_size(encoding);
    return (posixre_text){size ? memcpy(malloc(size), units, size) : NULL, length, encoding};
}

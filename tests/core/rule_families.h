/* Seeded rule files of many shapes, each with a text of the same words. */
#ifndef TESTS_RULE_FAMILIES_H
#define TESTS_RULE_FAMILIES_H

#include "generate.h"
#include "support.h"

enum {
    VOCABULARY = 600,
    WORD_CAPACITY = 32,
    MOST_RULES = 400,
    RULE_CAPACITY = 256,
    TEXT_LINES = 150,
    TEXT_CAPACITY = TEXT_LINES * 512
};

/* In a shape, W is any word, C a common one, D a word with lists for some letters, L one letter, S
 * a small set and N a count. */
static const char *const rule_shapes[] = {
    "W",
    "\\<W\\>",
    "^W",
    "W$",
    "^C:.*W",
    "C.*C",
    "C C",
    "D",
    "L[0-9]+",
    "LL?S{N}",
    "S{N}-S{N}",
    "S+@S+",
    "W.{0,40}W",
    "C.{1,N}L",
    ".{N}-S{N}",
    "^.{0,50}W",
    "(W|W|W)s?",
    "(W)=([^ ]*)",
    "C (W|C) S+",
    "[^ ]*W",
    "W[^:]*: (S+)",
    "\\bL{2,}\\b",
    "(C) .*\\1",
    "W ?W?",
    "(C|S{N})$",
    "C[[:alpha:]]*W",
    "C[[:space:]]+.*W",
};

typedef struct Family {
    Random random;
    char words[VOCABULARY][WORD_CAPACITY];
    size_t letter_size; /* in bytes */
    unsigned flags;
    size_t count;
    char rules[MOST_RULES][RULE_CAPACITY];
    char text[TEXT_CAPACITY];
    posixre_text lines[TEXT_LINES], whole;
} Family;

static inline size_t any_below(Family *family, size_t limit) {
    return (size_t)random_below(&family->random, (int)limit);
}

/* The lower, the likelier. */
static inline size_t skewed_below(Family *family, size_t limit) {
    return any_below(family, 1 + any_below(family, 1 + any_below(family, limit)));
}

static inline void make_words(Family *family) {
    static const char *const scripts[] = {"etaoinshrdlucmfwypvbgkEAT", "оеаинтсрвлкмдпуяызбгОЕА",
                                          "之不曰而人大将军兵马操有为中来下于上可其孔明"};
    size_t script = skewed_below(family, 3) + (any_below(family, 4) == 0);
    const char *letters = scripts[script % 3];
    size_t size = family->letter_size = 1 + script % 3;
    for (size_t index = 0; index < VOCABULARY; index++) {
        size_t length = 2 + index / 200 + any_below(family, 5);
        for (size_t place = 0; place < length; place++) {
            memcpy(family->words[index] + place * size,
                   letters + size * any_below(family, strlen(letters) / size), size);
        }
        family->words[index][length * size] = '\0';
    }
}

static inline char *write_rule_part(Family *family, char code, char *out) {
    static const char *const sets[] = {"[0-9]", "[A-Z]", "[a-f]", "[0-9A-F]", "[[:lower:]]"};
    const char *word = family->words[any_below(family, code == 'C' ? 12 : VOCABULARY)];
    int size = (int)family->letter_size;
    switch (code) {
    case 'W':
    case 'C':
        return out + sprintf(out, "%s", word);
    case 'D':
        for (; *word; word += size) {
            out += any_below(family, 3) ? sprintf(out, "%.*s", size, word)
                                        : sprintf(out, "[%.*s4@]", size, word);
        }
        return out;
    case 'L':
        return out + sprintf(out, "%.*s", size, word);
    case 'S':
        return out + sprintf(out, "%s", sets[any_below(family, COUNT_OF(sets))]);
    case 'N':
        return out + sprintf(out, "%d", 2 + (int)skewed_below(family, 30));
    default:
        return out + sprintf(out, "%c", code);
    }
}

static inline void make_rules(Family *family) {
    static const size_t counts[] = {2, 6, 24, 60, 220, MOST_RULES};
    size_t shapes[4];
    size_t shape_count = 1 + skewed_below(family, COUNT_OF(shapes)) + any_below(family, 2);
    for (size_t index = 0; index < COUNT_OF(shapes); index++) {
        shapes[index] =
            any_below(family, index == 0 && any_below(family, 5) == 0 ? 2 : COUNT_OF(rule_shapes));
    }
    family->count = counts[any_below(family, COUNT_OF(counts))];
    for (size_t index = 0; index < family->count; index++) {
        char *out = family->rules[index];
        size_t shape = shapes[skewed_below(family, shape_count) % COUNT_OF(shapes)];
        for (const char *code = rule_shapes[shape]; *code; code++) {
            out = write_rule_part(family, *code, out);
        }
    }
}

/* Some texts have only the commonest words, so that few rules match. */
static inline void make_text(Family *family) {
    static const char *const gaps[] = {" ", " ", " ", ": ", "=", "-", "@", " 404 ", "-2F7A "};
    size_t known = any_below(family, 2) ? VOCABULARY : 20;
    char *out = family->text;
    for (size_t line = 0; line < TEXT_LINES; line++) {
        char *start = out;
        for (size_t left = any_below(family, 14); left > 0; left--) {
            out += sprintf(out, "%s%s", family->words[skewed_below(family, known)],
                           left > 1 ? gaps[skewed_below(family, COUNT_OF(gaps))] : "");
        }
        family->lines[line] = (posixre_text){start, (size_t)(out - start), POSIXRE_UTF8};
        *out++ = '\n';
    }
    *out = '\0';
    family->whole = (posixre_text){family->text, (size_t)(out - family->text), POSIXRE_UTF8};
}

static inline void make_family(Family *family, uint64_t seed) {
    family->random = (Random){.seed = seed * 0x9E3779B97F4A7C15U + 1};
    family->flags =
        (any_below(family, 4) ? POSIXRE_NEWLINE : 0U) | (any_below(family, 3) ? 0U : POSIXRE_ICASE);
    make_words(family);
    make_rules(family);
    make_text(family);
}

/* A stretch of a line, loosened here and there, and often with one letter astray. */
static inline void write_motif(Family *family, const char *letters, size_t length, char *out) {
    static const char *const loosenings[] = {"[%c%c]",   "[%c%c]", "[%c%c]", "(%c|%c%c)",
                                             "%c.{0,3}", "%c+",    "%c%c?"};
    posixre_text line = family->lines[any_below(family, TEXT_LINES)];
    const char *model = (const char *)line.data + any_below(family, line.length - length + 1);
    size_t astray = any_below(family, length + length / 8);
    for (size_t place = 0; place < length; place++) {
        char other = letters[any_below(family, strlen(letters))];
        size_t kind = any_below(family, 8 * COUNT_OF(loosenings));
        out += sprintf(out, kind < COUNT_OF(loosenings) ? loosenings[kind] : "%c",
                       place == astray ? other : model[place], other, other);
    }
}

/* With few letters, only a long phrase is rare. The rules are left to the caller. */
static inline void make_lines_of(Family *family, uint64_t seed, const char *letters) {
    enum {
        LINE_LENGTH = 60
    };
    family->random = (Random){.seed = seed};
    family->flags = POSIXRE_NEWLINE;
    char *out = family->text;
    for (size_t line = 0; line < TEXT_LINES; line++) {
        family->lines[line] = (posixre_text){out, LINE_LENGTH, POSIXRE_BYTES};
        for (size_t place = 0; place < LINE_LENGTH; place++) {
            *out++ = letters[any_below(family, strlen(letters))];
        }
        *out++ = '\n';
    }
    *out = 0;
    family->whole = text_of(family->text);
    family->count = MOST_RULES;
}

static inline void make_motifs(Family *family, uint64_t seed) {
    static const char *const alphabets[] = {"01", "ACGT", "0123456789", "ACDEFGHIKLMNPQRSTVWY"};
    const char *letters = alphabets[seed % COUNT_OF(alphabets)];
    make_lines_of(family, seed, letters);
    family->count = 2 + any_below(family, 1 + any_below(family, MOST_RULES - 1));
    size_t length = 6 + any_below(family, 20);
    for (size_t index = 0; index < family->count; index++) {
        write_motif(family, letters, length, family->rules[index]);
    }
}

#endif

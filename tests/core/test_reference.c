/* The engines against the reference matcher: on all small cases, and on seeded random ones. */
#include "compare.h"
#include "support.h"
#include "syntax/grammar.h"

static Tally check_random(uint64_t seed, Shape shape, long count) {
    Random random = {seed, NULL, 0};
    Tally tally = {0};
    for (long index = 0; index < scaled(count); index++) {
        assert_true(compare_random_case(&random, shape, &tally));
    }
    print_message("%ld searches, %ld matches, %ld too slow to judge\n", tally.searches,
                  tally.matches, tally.given_up);
    assert_true(tally.matches > tally.searches / 4 && tally.given_up < tally.searches / 100);
    return tally;
}

TEST(short_subjects) {
    Tally tally = check_random(1, (Shape){.size = 12, .longest = 10}, 60000);

    assert_true(tally.interpreted > scaled(1000));
}

TEST(subjects_of_every_length_around_the_vector_widths) {
    check_random(2, (Shape){.size = 7, .longest = LONGEST_SUBJECT}, 6000);
}

TEST(long_patterns_full_of_groups_on_text_that_they_match) {
    check_random(5, (Shape){.size = 32, .longest = 70, .like_rules = true}, 5000);
}

TEST(back_references) {
    check_random(3, (Shape){.size = 9, .longest = 8, .references = true}, 60000);
}

TEST(back_references_in_long_subjects) {
    check_random(4, (Shape){.size = 5, .longest = 80, .references = true}, 4000);
}

TEST(minimal_repeats) {
    check_random(6, (Shape){.size = 12, .longest = 10, .in_python = true}, 60000);
}

TEST(minimal_repeats_in_long_subjects) {
    check_random(7, (Shape){.size = 7, .longest = LONGEST_SUBJECT, .in_python = true}, 3000);
    check_random(8, (Shape){.size = 24, .longest = 50, .like_rules = true, .in_python = true},
                 3000);
}

TEST(minimal_repeats_with_back_references) {
    check_random(9, (Shape){.size = 9, .longest = 8, .references = true, .in_python = true}, 40000);
    check_random(10, (Shape){.size = 5, .longest = 60, .references = true, .in_python = true},
                 2000);
}

enum {
    LONGEST_SMALL_SUBJECT = 4
};

/* Every tree of a given number of terms, in prefix order: `open` lists the places yet to fill. */
typedef struct Enumeration {
    Expression expression;
    int size;
    Tally tally;
    long patterns;
} Enumeration;

/* Numbers the groups, and returns whether the tree is what its source would parse to. */
static bool is_well_formed(Expression *expression, int index, unsigned *closed) {
    Term *term = &expression->terms[index];
    TermKind left = term->kind >= TERM_GROUP ? expression->terms[term->left].kind : TERM_LIST;
    unsigned other = *closed;
    switch (term->kind) {
    case TERM_REFERENCE:
        return *closed >> term->value & 1;
    case TERM_GROUP:
        term->value = (uint32_t)++expression->groups;
        if (!is_well_formed(expression, term->left, closed)) {
            return false;
        }
        *closed |= 1U << term->value;
        return true;
    case TERM_REPEAT:
        return left != TERM_ASSERTION && left < TERM_REPEAT &&
               is_well_formed(expression, term->left, closed);
    case TERM_THEN:
        return left < TERM_THEN && expression->terms[term->right].kind != TERM_OR &&
               is_well_formed(expression, term->left, closed) &&
               is_well_formed(expression, term->right, closed);
    case TERM_OR:
        if (left == TERM_OR || !is_well_formed(expression, term->left, closed) ||
            !is_well_formed(expression, term->right, &other)) {
            return false;
        }
        *closed |= other;
        return true;
    default:
        return true;
    }
}

/* Links terms that are in prefix order, and returns the index after the tree at `index`. */
static int link_terms(Expression *expression, int index) {
    Term *term = &expression->terms[index++];
    if (term->kind >= TERM_GROUP) {
        term->left = index;
        index = link_terms(expression, index);
    }
    if (term->kind >= TERM_THEN) {
        term->right = index;
        index = link_terms(expression, index);
    }
    return index;
}

static void check_all_subjects(Enumeration *all) {
    posixre_pattern *pattern = compile_expression(&all->expression, false, WITH_ANY_REFERENCE);
    assert_non_null(pattern);
    const Tuning tunings[] = {{.eager = true}, {.disabled = SHORTCUT_ALL}};
    posixre_matcher *matchers[COUNT_OF(tunings)];
    for (size_t index = 0; index < COUNT_OF(tunings); index++) {
        posixre_matcher_new(pattern, &matchers[index]);
        matcher_tune(matchers[index], &tunings[index]);
    }
    /* The bits of `code` below its highest spell a subject. */
    for (unsigned code = 1; code < 2U << LONGEST_SMALL_SUBJECT; code++) {
        Subject subject = {0};
        for (unsigned bits = code; bits > 1; bits /= 2) {
            subject.symbols[subject.length++] = bits % 2 ? SYMBOL_B : SYMBOL_A;
        }
        assert_true(compare_subject(&all->expression, matchers, COUNT_OF(matchers), &subject,
                                    POSIXRE_LATIN1, &all->tally));
    }
    for (size_t index = 0; index < COUNT_OF(matchers); index++) {
        posixre_matcher_free(matchers[index]);
    }
    posixre_pattern_free(pattern);
    all->patterns++;
}

static void enumerate(Enumeration *all, int count, int open) {
    static const Term terms[] = {{TERM_LIST, .value = 1 << SYMBOL_A},
                                 {TERM_LIST, .value = 1 << SYMBOL_B},
                                 {TERM_LIST, .negated = true},
                                 {TERM_ASSERTION, .value = '^'},
                                 {TERM_ASSERTION, .value = '$'},
                                 {TERM_REFERENCE, .value = 1},
                                 {.kind = TERM_GROUP},
                                 {TERM_REPEAT, .minimum = 0, .maximum = ENDLESS},
                                 {TERM_REPEAT, .minimum = 1, .maximum = ENDLESS},
                                 {TERM_REPEAT, .minimum = 0, .maximum = 1},
                                 {TERM_REPEAT, .minimum = 2, .maximum = 3},
                                 {TERM_REPEAT, .minimal = true, .minimum = 0, .maximum = ENDLESS},
                                 {TERM_REPEAT, .minimal = true, .minimum = 1, .maximum = ENDLESS},
                                 {TERM_REPEAT, .minimal = true, .minimum = 0, .maximum = 1},
                                 {.kind = TERM_THEN},
                                 {.kind = TERM_OR}};
    Expression *expression = &all->expression;
    if (open == 0) {
        unsigned closed = 0;
        expression->count = link_terms(expression, 0);
        expression->groups = 0;
        expression->in_python = false;
        for (int index = 0; index < expression->count; index++) {
            expression->in_python |= expression->terms[index].minimal;
        }
        if (is_well_formed(expression, 0, &closed)) {
            check_all_subjects(all);
        }
        return;
    }
    for (const Term *term = terms; count + open <= all->size && term < terms + COUNT_OF(terms);
         term++) {
        expression->terms[count] = *term;
        enumerate(all, count + 1,
                  open - 1 + (term->kind >= TERM_GROUP) + (term->kind >= TERM_THEN));
    }
}

TEST(all_small_patterns_on_all_small_subjects) {
    static Enumeration all;
    all.size = scaled(100) >= 100 ? 6 : 5;
    enumerate(&all, 0, 1);
    print_message("%ld patterns, %ld searches\n", all.patterns, all.tally.searches);
    assert_true(all.patterns > 1000 && all.tally.given_up == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_small_patterns_on_all_small_subjects),
        cmocka_unit_test(short_subjects),
        cmocka_unit_test(subjects_of_every_length_around_the_vector_widths),
        cmocka_unit_test(long_patterns_full_of_groups_on_text_that_they_match),
        cmocka_unit_test(back_references),
        cmocka_unit_test(back_references_in_long_subjects),
        cmocka_unit_test(minimal_repeats),
        cmocka_unit_test(minimal_repeats_in_long_subjects),
        cmocka_unit_test(minimal_repeats_with_back_references),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

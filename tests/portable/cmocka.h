/* The few parts of cmocka that the core's tests use, for the targets that Debian has no build of it
 * for. The first failure ends the program. */
#ifndef TESTS_PORTABLE_CMOCKA_H
#define TESTS_PORTABLE_CMOCKA_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct CMUnitTest {
    const char *name;
    void (*run)(void **state);
};

#define cmocka_unit_test(function)                                                                 \
    { #function, function }
#define print_message printf
#define fail_msg(...)                                                                              \
    (printf("%s:%d: ", __FILE__, __LINE__), printf(__VA_ARGS__), puts(""), exit(1))

#define assert_true(condition) ((condition) ? (void)0 : fail_msg("not so: %s", #condition))
#define assert_null(pointer) assert_true((pointer) == NULL)
#define assert_non_null(pointer) assert_true((pointer) != NULL)
#define assert_int_equal(left, right) assert_true((uintmax_t)(left) == (uintmax_t)(right))
#define assert_in_range(value, least, most)                                                        \
    assert_true((unsigned long long)(value) - (least) <= (unsigned long long)(most) - (least))
#define assert_false(condition) assert_true(!(condition))
#define assert_ptr_equal(left, right) assert_true((left) == (right))
#define assert_ptr_not_equal(left, right) assert_true((left) != (right))
#define assert_string_equal(left, right) assert_true(strcmp(left, right) == 0)
#define assert_memory_equal(left, right, size) assert_true(memcmp(left, right, size) == 0)

#define cmocka_run_group_tests(tests, setup, teardown)                                             \
    run_tests(tests, sizeof(tests) / sizeof *(tests))

static inline int run_tests(const struct CMUnitTest *tests, size_t count) {
    for (size_t index = 0; index < count; index++) {
        tests[index].run(NULL);
        printf("passed: %s\n", tests[index].name);
    }
    return 0;
}

#endif

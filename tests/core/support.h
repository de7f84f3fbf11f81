/* What the core's tests share. Each helper fails the test if the call that it makes fails. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "posixre.h"
#include "strategy/tuning.h"

/* A cross build is linked statically, and may not be able to open a system locale. */
#if defined(__GLIBC__) && !defined(CROSS_BUILD)
#define SYSTEM_LOCALES 1
#else
#define SYSTEM_LOCALES 0
#endif

#define TEST(name) static void name(void **state __attribute__((unused)))

/* A pattern with one matcher. */
typedef struct Engine {
    posixre_pattern *pattern;
    posixre_matcher *matcher;
} Engine;

static inline posixre_text text_of(const char *string) {
    return (posixre_text){string, strlen(string), POSIXRE_BYTES};
}

static inline posixre_locale *open_locale(const char *name) {
    posixre_locale *locale = NULL;
    assert_int_equal(posixre_locale_open(name, NULL, &locale, NULL), POSIXRE_OK);
    return locale;
}

static inline Engine engine_with(const char *source, posixre_options options) {
    Engine engine;
    posixre_text text = text_of(source);
    assert_int_equal(posixre_compile(&text, &options, &engine.pattern, NULL), POSIXRE_OK);
    assert_int_equal(posixre_matcher_new(engine.pattern, &engine.matcher), POSIXRE_OK);
    return engine;
}

/* An ERE of the gnu dialect, which has every construct, in the C locale. */
static inline Engine engine_for(const char *source) {
    return engine_with(source, (posixre_options){.dialect = POSIXRE_DIALECT_GNU});
}

static inline void engine_free(Engine engine) {
    posixre_pattern_free(engine.pattern);
    posixre_matcher_free(engine.matcher);
}

static inline size_t count_in(Engine engine, posixre_text text) {
    size_t count = 0;
    assert_int_equal(posixre_count(engine.matcher, &text, 0, 0, &count), POSIXRE_OK);
    return count;
}

/* A new string: `head`, `count` times `body`, and `tail`. */
static inline char *repeated(const char *head, const char *body, size_t count, const char *tail) {
    size_t size = strlen(body);
    char *string = malloc(strlen(head) + count * size + strlen(tail) + 1);
    char *out = string + sprintf(string, "%s", head);
    for (size_t index = 0; index < count * size; index++) {
        *out++ = body[index % size];
    }
    sprintf(out, "%s", tail);
    return string;
}

/* Scales the random tests: POSIXRE_EFFORT is a percentage, 100 by default. */
static inline long scaled(long count) {
    const char *effort = getenv("POSIXRE_EFFORT");
    return effort ? count / 100 * strtol(effort, NULL, 10) : count;
}

#endif

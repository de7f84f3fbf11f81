#include "text/locale.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "text/system_locale.h"
#include "text/unicode_tables.h"

enum {
    NAME_CAPACITY = 256,
    MOST_KEPT = 16
};

/* A locale whose two categories differ is named "LC_CTYPE=one;LC_COLLATE=other". */
#define TYPES_PREFIX "LC_CTYPE="
#define COLLATION_PREFIX ";LC_COLLATE="

INTERNAL_DATA const posixre_locale c_locale = {
    .kind = LOCALE_C, .name = "C", .code_set = {POSIXRE_LATIN1, NULL}};

static const posixre_locale unicode_locale = {
    .kind = LOCALE_UNICODE, .name = "unicode", .code_set = {POSIXRE_UTF8, NULL}};

/* clang-format off */
#define TO_LOWER(letter) {letter, (letter) + 32}
#define TO_UPPER(letter) {(letter) + 32, letter}
#define EACH_LETTER(X)                                                                             \
    X('A'), X('B'), X('C'), X('D'), X('E'), X('F'), X('G'), X('H'), X('I'), X('J'), X('K'),        \
    X('L'), X('M'), X('N'), X('O'), X('P'), X('Q'), X('R'), X('S'), X('T'), X('U'), X('V'),        \
    X('W'), X('X'), X('Y'), X('Z')
/* clang-format on */

static const Link ascii_cases[] = {EACH_LETTER(TO_LOWER), EACH_LETTER(TO_UPPER)};

static bool names_c(const char *name) {
    return strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0;
}

/* The locale that the environment gives one category, by POSIX's order of precedence. */
static const char *name_in_environment(const char *category) {
    const char *variables[] = {"LC_ALL", category, "LANG"};
    for (size_t index = 0; index < COUNT_OF(variables); index++) {
        const char *name = getenv(variables[index]);
        if (name && *name) {
            return name;
        }
    }
    return "C";
}

static posixre_status open_categories(const char *types, const char *collation, bool current,
                                      const posixre_allocator *allocator, posixre_locale **result,
                                      posixre_diagnostic *error) {
    bool same = strcmp(types, collation) == 0;
    if (names_c(types) && names_c(collation)) {
        *result = (posixre_locale *)&c_locale;
        return POSIXRE_OK;
    }
    if (same && strcmp(types, "unicode") == 0) {
        *result = (posixre_locale *)&unicode_locale;
        return POSIXRE_OK;
    }
    size_t size = strlen(types) + strlen(collation) + sizeof(TYPES_PREFIX COLLATION_PREFIX);
    posixre_locale *locale = handle_new(allocator, sizeof *locale);
    char *name = locale ? pool_allocate(&locale->pool, size, 1) : NULL;
    if (!name) {
        handle_free(locale);
        return diagnose_no_memory(error);
    }
    if (same) {
        snprintf(name, size, "%s", types);
    } else {
        snprintf(name, size, TYPES_PREFIX "%s" COLLATION_PREFIX "%s", types, collation);
    }
    locale->kind = LOCALE_SYSTEM;
    locale->temporary = true;
    locale->name = name;
    int callers_errno = errno;
    errno = 0;
    posixre_status status =
        current ? system_open_current(locale) : system_open(locale, types, collation, error);
    errno = callers_errno;
    if (status) {
        posixre_locale_free(locale);
    } else {
        *result = locale;
    }
    return status;
}

posixre_status posixre_locale_open(const char *name, const posixre_allocator *allocator,
                                   posixre_locale **locale, posixre_diagnostic *error) {
    *locale = NULL;
    if (!*name) {
        return open_categories(name_in_environment("LC_CTYPE"), name_in_environment("LC_COLLATE"),
                               false, allocator, locale, error);
    }
    char types[NAME_CAPACITY];
    char collation[NAME_CAPACITY];
    if (sscanf(name, TYPES_PREFIX "%255[^;]" COLLATION_PREFIX "%255[^;]", types, collation) == 2) {
        return open_categories(types, collation, false, allocator, locale, error);
    }
    return open_categories(name, name, false, allocator, locale, error);
}

/* A slot is filled once and never emptied, so a reader needs no lock. */
posixre_status locale_open_current(posixre_locale **locale) {
    static SharedPointer kept[MOST_KEPT];
    size_t slot = 0;
    for (; slot < MOST_KEPT && (*locale = shared_read(&kept[slot])); slot++) {
        if (system_is_current((*locale)->system)) {
            return POSIXRE_OK;
        }
    }
    const char *types = NULL;
    const char *collation = NULL;
    system_current_names(&types, &collation);
    *locale = NULL;
    posixre_status status = open_categories(types, collation, true, NULL, locale, NULL);
    if (*locale && (*locale)->temporary && slot < MOST_KEPT) {
        (*locale)->temporary = false;
        if (!shared_replace(&kept[slot], NULL, *locale)) {
            (*locale)->temporary = true; /* another thread was first */
        }
    }
    return status;
}

const posixre_locale *locale_copy(const posixre_locale *locale,
                                  const posixre_allocator *allocator) {
    if (!locale->temporary) {
        return locale;
    }
    posixre_locale *copy = handle_new(allocator, sizeof *copy);
    if (copy) {
        copy->kind = LOCALE_SYSTEM;
        copy->temporary = true;
        copy->name = pool_copy(&copy->pool, locale->name, strlen(locale->name) + 1, 1);
    }
    if (!copy || !copy->name || system_open_copy(copy, locale->system)) {
        posixre_locale_free(copy);
        return NULL;
    }
    return copy;
}

void posixre_locale_free(posixre_locale *locale) {
    if (locale && locale->temporary) {
        for (Answer *answer = shared_read(&locale->answers), *older = NULL; answer;
             answer = older) {
            older = answer->older;
            handle_free(answer);
        }
        system_close(locale->system);
        handle_free(locale);
    }
}

/* The next character of a name that counts. A code set may be spelt `UTF-8` or `utf8`. */
static uint32_t next_in_name(const char **name, bool *in_code_set) {
    while (*in_code_set && is_one_of((uint8_t) * *name, "-_")) {
        ++*name;
    }
    uint32_t character = (uint8_t) * (*name)++;
    *in_code_set = character == '.' || (*in_code_set && !is_one_of(character, "@;"));
    return *in_code_set ? ascii_capital(character) : character;
}

bool locales_are_one(const posixre_locale *left, const posixre_locale *right) {
    const char *names[] = {left->name, right->name};
    bool in_code_set[] = {false, false};
    for (;;) {
        uint32_t character = next_in_name(&names[0], &in_code_set[0]);
        if (character != next_in_name(&names[1], &in_code_set[1])) {
            return false;
        }
        if (!character) {
            return true;
        }
    }
}

const char *posixre_locale_name(const posixre_locale *locale) {
    return locale->name;
}

bool locale_collates(const posixre_locale *locale) {
    return locale->system && system_collates(locale->system);
}

bool locale_has_element(const posixre_locale *locale, const Element *element) {
    return element->length == 1 || (element->length > 1 && locale_collates(locale) &&
                                    system_has_element(locale->system, element));
}

bool locale_cases(const posixre_locale *locale, Orbits *cases) {
    if (locale->kind == LOCALE_SYSTEM) {
        return system_cases(locale->system, cases);
    }
    *cases =
        locale->kind == LOCALE_C ? (Orbits){ascii_cases, COUNT_OF(ascii_cases)} : unicode_cases;
    return true;
}

uint32_t locale_change_case(const posixre_locale *locale, uint32_t character, bool upper) {
    if (locale->kind == LOCALE_SYSTEM) {
        return system_change_case(locale->system, character, upper);
    }
    if (character < ASCII_LIMIT || locale->kind == LOCALE_C) {
        return is_ascii_letter(character) ? (character | 0x20) - (upper ? 0x20 : 0) : character;
    }
    CaseMap map = upper ? unicode_to_upper : unicode_to_lower;
    const Link *link =
        bsearch(&character, map.links, map.count, sizeof *link, compare_leading_characters);
    return link ? link->next : character;
}

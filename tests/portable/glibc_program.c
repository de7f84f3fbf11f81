/* A program written for glibc, in what C89 and C++ share. Whichever <regex.h> it is built on, it
 * must print the same. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <limits.h>
#include <locale.h>
#include <regex.h>
#include <stdio.h>
#include <string.h>

#if !defined(REG_STARTEND) || !defined(REG_NOMATCH) || RE_DUP_MAX < 32767
#error "a name that programs test for is missing"
#endif

static const char *const locales[] = {"C", "C.UTF-8", "en_US.UTF-8", "de_DE"};
static const char *const sources[] = {"\\bcat\\|dog\\>",
                                      "a\\+b\\?",
                                      "(a|b){,2}c",
                                      "\\w+\\s\\W",
                                      "(.)\\1",
                                      "",
                                      "a||b",
                                      "[a-z]+",
                                      "[A-Z]",
                                      "[A-z]",
                                      "[Z-a]",
                                      "[^0-9]+$",
                                      "[[:upper:]]",
                                      "[[:<:]]c",
                                      "x.y",
                                      "x[^a]y",
                                      "x\\Wy",
                                      "^b",
                                      "[[.hyphen.]]",
                                      "\\d",
                                      "a{2",
                                      "(a",
                                      "a{2,1}",
                                      "[\303\240-\303\251]",
                                      "\303\211",
                                      "a\\",
                                      "\\(a\\)\\2",
                                      "[[:word:]]",
                                      "[[=e=]]\\'"};
static const char *const subjects[] = {"concat cat dog", "aabc Bob", "caf\303\251 - 12\302\262",
                                       "x\377y x-y",     "a\nb_d",   "Zoo e"};
static const int options[] = {0, REG_EXTENDED, REG_EXTENDED | REG_ICASE | REG_NEWLINE, 1 << 10};

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

static void show(const struct re_pattern_buffer *regex, const char *subject, int end, int flags) {
    regmatch_t match = {0, 0};
    int *start = &match.rm_so;
    match.rm_eo = end;
    if (regexec(regex, subject, 1, &match, flags) == REG_NOERROR) {
        printf(" %d-%d", *start, match.rm_eo);
    } else {
        printf(" none");
    }
}

static void try_source(const char *source, int flags) {
    int (*compile)(regex_t *, const char *, int) = regcomp;
    regex_t regex;
    char message[100];
    size_t index = 0;
    reg_errcode_t code = (reg_errcode_t)compile(&regex, source, flags);
    printf("%s %d: %d", source, flags, (int)code);
    if (code != REG_NOERROR) {
        printf(" %d\n", regerror(code, &regex, message, sizeof message) == strlen(message) + 1);
        return;
    }
    printf(" %lu", (unsigned long)regex.re_nsub);
    for (index = 0; index < COUNT_OF(subjects); index++) {
        show(&regex, subjects[index], 0, index % 2 ? REG_NOTEOL : 0);
    }
    show(&regex, "x\0y x+y", 7, REG_STARTEND);
    printf("\n");
    regfree(&regex);
}

int main(void) {
    ssize_t size = sizeof(regoff_t); /* <regex.h> brings <sys/types.h> */
    size_t locale = 0, source = 0, option = 0;
    printf("%d %d %d %d %d\n", (int)size, REG_ENOSYS, REG_EEND, REG_ESIZE, REG_ERPAREN);
    for (locale = 0; locale < COUNT_OF(locales); locale++) {
        if (!setlocale(LC_ALL, locales[locale])) {
            return 1;
        }
        for (source = 0; source < COUNT_OF(sources); source++) {
            for (option = 0; option < COUNT_OF(options); option++) {
                printf("%s ", locales[locale]);
                try_source(sources[source], options[option]);
            }
        }
    }
    return 0;
}

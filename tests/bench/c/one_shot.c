/* regcomp, one regexec and regfree, as a program that compiles inside a loop makes them. It is
 * built once on each <regex.h>.
 *
 * Arguments: a locale, regcomp's flags, an ERE and a subject. It prints where the match starts and
 * ends, and the microseconds of the process's first round and of its best later ones. */
#define _POSIX_C_SOURCE 200809L

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#ifdef POSIX_DIALECT
#include <posixre/regex.h>
#else
#include <regex.h>
#endif

enum {
    BATCHES = 30,
    ROUNDS = 20
};

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static double time_rounds(int rounds, int flags, const char *source, const char *subject,
                          regmatch_t *match) {
    double start = microseconds();
    for (int round = 0; round < rounds; round++) {
        regex_t regex;
        if (regcomp(&regex, source, flags)) {
            exit(EXIT_FAILURE);
        }
        if (regexec(&regex, subject, 1, match, 0)) {
            match->rm_so = match->rm_eo = -1;
        }
        regfree(&regex);
    }
    return (microseconds() - start) / rounds;
}

int main(int count, char **arguments) {
    if (count != 5 || !setlocale(LC_ALL, arguments[1])) {
        return EXIT_FAILURE;
    }
    int flags = REG_EXTENDED | (int)strtol(arguments[2], NULL, 10);
    regmatch_t match = {-1, -1};
    double first = time_rounds(1, flags, arguments[3], arguments[4], &match);
    double best = first;
    for (int batch = 0; batch < BATCHES; batch++) {
        double each = time_rounds(ROUNDS, flags, arguments[3], arguments[4], &match);
        best = each < best ? each : best;
    }
    printf("%d %d %f %f\n", (int)match.rm_so, (int)match.rm_eo, first, best);
    return EXIT_SUCCESS;
}

#define _GNU_SOURCE
#include <tre/tre.h>

#define regcomp tre_regcomp
#define regfree tre_regfree

#include "engine.h"
#include "regcomp.inc"

static int execute(const regex_t *regex, const char *text, size_t length, size_t start,
                   regmatch_t *matches, size_t count, size_t *shift) {
    *shift = start;
    return tre_regnexec(regex, text + start, length - start, count, matches,
                        start > 0 && text[start - 1] != '\n' ? REG_NOTBOL : 0);
}

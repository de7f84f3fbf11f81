#define _GNU_SOURCE
#include <regex.h>

#include "engine.h"
#include "regcomp.inc"

static int execute(const regex_t *regex, const char *text, size_t length, size_t start,
                   regmatch_t *matches, size_t count, size_t *shift) {
    /* Given the whole text and an offset, glibc would decode up to the offset again each time. One
     * byte before it is enough for `^`. */
    *shift = start > 0 ? start - 1 : 0;
    matches[0] = (regmatch_t){(regoff_t)(start - *shift), (regoff_t)(length - *shift)};
    return regexec(regex, text + *shift, count, matches, REG_STARTEND);
}

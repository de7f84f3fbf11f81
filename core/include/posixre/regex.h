/* POSIX's <regex.h> on posixre. Include this in its place, never beside it, and link -lposixre.
 *
 * The standard names are macros over prefixed symbols, so the C library's own stay untouched.
 * regcomp takes the calling thread's locale as it is at that moment. Any number of threads may call
 * regexec on one regex_t at once.
 */
#ifndef POSIXRE_REGEX_H
#define POSIXRE_REGEX_H

#include "../posixre.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef ptrdiff_t posixre_regoff_t;

typedef struct posixre_regex_t {
    size_t re_nsub;
    struct posixre_regex_state *re_state; /* private */
} posixre_regex_t;

typedef struct posixre_regmatch_t {
    posixre_regoff_t rm_so;
    posixre_regoff_t rm_eo;
} posixre_regmatch_t;

POSIXRE_API int posixre_regcomp(posixre_regex_t *regex, const char *pattern, int flags);
POSIXRE_API int posixre_regexec(const posixre_regex_t *regex, const char *subject,
                                size_t match_count, posixre_regmatch_t *matches, int flags);
POSIXRE_API size_t posixre_regerror(int code, const posixre_regex_t *regex, char *buffer,
                                    size_t size);
POSIXRE_API void posixre_regfree(posixre_regex_t *regex);

#define regoff_t posixre_regoff_t
#define regex_t posixre_regex_t
#define regmatch_t posixre_regmatch_t
#define regcomp posixre_regcomp
#define regexec posixre_regexec
#define regerror posixre_regerror
#define regfree posixre_regfree

/* For regcomp. */
#define REG_BASIC 0
#define REG_EXTENDED 1
#define REG_ICASE 2
#define REG_NEWLINE 4
#define REG_NOSUB 8
#define REG_NOSPEC 16  /* no character is special */
#define REG_GNU 32     /* the gnu dialect */
#define REG_MINIMAL 64 /* a repeat is minimal unless a `?` follows it; not with REG_GNU */

/* For regexec. */
#define REG_NOTBOL 1
#define REG_NOTEOL 2
/* Search from matches[0].rm_so to matches[0].rm_eo, NULs included. Offsets still count from
 * `subject`. As in glibc, anchors and word edges see the text before rm_so. */
#define REG_STARTEND 4

#define REG_NOERROR 0
#define REG_NOMATCH 1
#define REG_BADPAT 2
#define REG_ECOLLATE 3
#define REG_ECTYPE 4
#define REG_EESCAPE 5
#define REG_ESUBREG 6
#define REG_EBRACK 7
#define REG_EPAREN 8
#define REG_EBRACE 9
#define REG_BADBR 10
#define REG_ERANGE 11
#define REG_ESPACE 12 /* out of memory, or over the nesting, size or step limit */
#define REG_BADRPT 13
#define REG_EMPTY 14
#define REG_ELOCALE 17 /* the locale's code set is neither UTF-8 nor single-byte */
#define REG_INVARG 18

#ifdef __cplusplus
}
#endif

#endif

/* glibc's <regex.h> on posixre. The flags of the pkg-config package posixre-regex put this folder
 * first, so that a program written for glibc needs no edit.
 *
 * Its syntax, its whole matches, its types and its numbers are glibc's; its groups are POSIX's.
 * It is C89, and also C++. */
#ifndef POSIXRE_GLIBC_REGEX_H
#define POSIXRE_GLIBC_REGEX_H

#include <stddef.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

struct re_pattern_buffer {
    size_t re_nsub;
    struct posixre_regex_state *re_state; /* private */
};

struct posixre_glibc_match {
    int rm_so;
    int rm_eo;
};

/* The parameters have no names, which a program's macros could disturb. */
int posixre_glibc_regcomp(struct re_pattern_buffer *, const char *, int);
int posixre_glibc_regexec(const struct re_pattern_buffer *, const char *, size_t,
                          struct posixre_glibc_match *, int);
size_t posixre_glibc_regerror(int, const struct re_pattern_buffer *, char *, size_t);
void posixre_glibc_regfree(struct re_pattern_buffer *);

#ifdef __cplusplus
}
#endif

/* If <posixre/regex.h> came first, the standard names stay its own. */
#ifndef POSIXRE_REGEX_H

typedef int regoff_t;
typedef struct re_pattern_buffer regex_t;
typedef struct posixre_glibc_match regmatch_t;

#define regcomp posixre_glibc_regcomp
#define regexec posixre_glibc_regexec
#define regerror posixre_glibc_regerror
#define regfree posixre_glibc_regfree

/* regcomp also returns 17, in a locale whose code set is neither UTF-8 nor single-byte. */
typedef enum {
    REG_ENOSYS = -1,
    REG_NOERROR,
    REG_NOMATCH,
    REG_BADPAT,
    REG_ECOLLATE,
    REG_ECTYPE,
    REG_EESCAPE,
    REG_ESUBREG,
    REG_EBRACK,
    REG_EPAREN,
    REG_EBRACE,
    REG_BADBR,
    REG_ERANGE,
    REG_ESPACE, /* out of memory, over a limit, or a subject too long for regoff_t */
    REG_BADRPT,
    REG_EEND, /* these three and REG_ENOSYS are never returned */
    REG_ESIZE,
    REG_ERPAREN
} reg_errcode_t;

/* Programs test for these with #ifdef. */
#define REG_ENOSYS REG_ENOSYS
#define REG_NOERROR REG_NOERROR
#define REG_NOMATCH REG_NOMATCH
#define REG_BADPAT REG_BADPAT
#define REG_ECOLLATE REG_ECOLLATE
#define REG_ECTYPE REG_ECTYPE
#define REG_EESCAPE REG_EESCAPE
#define REG_ESUBREG REG_ESUBREG
#define REG_EBRACK REG_EBRACK
#define REG_EPAREN REG_EPAREN
#define REG_EBRACE REG_EBRACE
#define REG_BADBR REG_BADBR
#define REG_ERANGE REG_ERANGE
#define REG_ESPACE REG_ESPACE
#define REG_BADRPT REG_BADRPT
#define REG_EEND REG_EEND
#define REG_ESIZE REG_ESIZE
#define REG_ERPAREN REG_ERPAREN

/* For regcomp, which ignores any other bit. */
#define REG_EXTENDED 1
#define REG_ICASE 2
#define REG_NEWLINE 4
#define REG_NOSUB 8

/* For regexec. */
#define REG_NOTBOL 1
#define REG_NOTEOL 2
#define REG_STARTEND 4

/* Spelt as in glibc's <limits.h>, which may come before or after. */
#undef RE_DUP_MAX
#define RE_DUP_MAX (0x7fff)

/* GNU's own functions would take this regex_t for their larger one, and old compilers would call
 * them with no declaration. In parentheses a name must have one. So a call of GNU's fails to
 * compile, while a program's own function of that name stays as it is. */
#if defined(__GNUC__) && !defined(__cplusplus)
#pragma GCC system_header
#define re_compile_pattern(arguments...) (re_compile_pattern)(arguments)
#define re_compile_fastmap(arguments...) (re_compile_fastmap)(arguments)
#define re_search(arguments...) (re_search)(arguments)
#define re_search_2(arguments...) (re_search_2)(arguments)
#define re_match(arguments...) (re_match)(arguments)
#define re_match_2(arguments...) (re_match_2)(arguments)
#define re_set_registers(arguments...) (re_set_registers)(arguments)
#endif

#endif
#endif

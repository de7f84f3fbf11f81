/* The whole core as one translation unit, which is how it is always shipped. Only the names in the
 * public headers are then visible outside, and the compiler can inline from file to file.
 *
 * Define POSIXRE_OMIT_REGEX_H to leave out regcomp and its family. */
#define POSIXRE_ONE_FILE

/* For glibc's locale_t functions. It has to come before any system header. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "base/pool.c"
#include "base/status.c"

#include "text/character_set.c"
#include "text/locale.c"
#include "text/system_locale.c"
#include "text/unicode_tables.c"

#include "syntax/bound.c"
#include "syntax/bracket.c"
#include "syntax/collation.c"
#include "syntax/dialect.c"
#include "syntax/escape.c"
#include "syntax/factor.c"
#include "syntax/names.c"
#include "syntax/parse.c"
#include "syntax/parser.c"
#include "syntax/tree.c"

#include "scan/avx2.c"
#include "scan/fingerprint.c"
#include "scan/neon.c"
#include "scan/portable.c"
#include "scan/spelling.c"
#include "scan/ssse3.c"

#include "automata/alphabet.c"
#include "automata/dfa_cache.c"
#include "automata/dfa_run.c"
#include "automata/dfa_step.c"
#include "automata/nfa.c"
#include "automata/reader.c"

#include "match/backtrack.c"
#include "match/chain.c"
#include "match/chain_build.c"
#include "match/facts.c"
#include "match/groups.c"
#include "match/liveness.c"
#include "match/runs.c"
#include "match/same_text.c"
#include "match/scanner.c"
#include "match/search.c"

#include "api/buffer.c"
#include "api/escape.c"
#include "api/gsub.c"
#include "api/iterator.c"
#include "api/matcher.c"
#include "api/pattern.c"
#include "api/template.c"
#include "api/walk.c"

#ifndef POSIXRE_OMIT_REGEX_H
#include "api/regex.c"
#endif
/* NOLINTEND(bugprone-suspicious-include) */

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
#include "text/no_system_locale.c"
#include "text/predicate.c"
#include "text/system_locale.c"
#include "text/unicode_tables.c"

#include "syntax/anchor.c"
#include "syntax/back_reference.c"
#include "syntax/bound.c"
#include "syntax/bracket.c"
#include "syntax/codes.c"
#include "syntax/collation.c"
#include "syntax/dialect.c"
#include "syntax/escape.c"
#include "syntax/extension.c"
#include "syntax/factor.c"
#include "syntax/grammar.c"
#include "syntax/names.c"
#include "syntax/operator.c"
#include "syntax/parser.c"
#include "syntax/pitfalls.c"
#include "syntax/python_escape.c"
#include "syntax/repeat.c"
#include "syntax/tree.c"

#include "analysis/alphabet.c"
#include "analysis/facts.c"
#include "analysis/nfa.c"
#include "analysis/stand_ins.c"

#include "vector/avx2.c"
#include "vector/avx512.c"
#include "vector/kernels.c"
#include "vector/neon.c"
#include "vector/portable.c"
#include "vector/ssse3.c"

#include "engines/backtrack/backtrack.c"
#include "engines/dfa/cache.c"
#include "engines/dfa/liveness.c"
#include "engines/dfa/scan.c"
#include "engines/dfa/transition.c"
#include "engines/dictionary/build.c"
#include "engines/dictionary/lookup.c"
#include "engines/dissect.c"
#include "engines/greedy/compile.c"
#include "engines/greedy/follow.c"
#include "engines/greedy/greedy.c"
#include "engines/greedy/outlook.c"
#include "engines/greedy/prune.c"
#include "engines/interpreter.c"
#include "engines/prefilter/fingerprint.c"
#include "engines/prefilter/frequencies.c"
#include "engines/prefilter/plan.c"
#include "engines/prefilter/spelling.c"
#include "engines/prefilter/strings.c"
#include "engines/reader.c"
#include "engines/runs.c"
#include "engines/same_text.c"
#include "engines/walk.c"
#include "engines/words.c"

#include "strategy/cursor.c"
#include "strategy/forward.c"
#include "strategy/matcher.c"
#include "strategy/screen.c"
#include "strategy/search.c"
#include "strategy/starts.c"
#include "strategy/strategy.c"

#include "api/buffer.c"
#include "api/compile.c"
#include "api/deferred.c"
#include "api/gsub.c"
#include "api/iterator.c"
#include "api/matcher.c"
#include "api/pattern.c"
#include "api/quote.c"
#include "api/template.c"
#include "api/template_case.c"

#include "lines/batches.c"
#include "lines/lines.c"
#include "lines/saved.c"
#include "lines/selector.c"

#include "streams/frontier.c"
#include "streams/replace.c"
#include "streams/saved_form.c"
#include "streams/stream.c"

#include "sets/best.c"
#include "sets/build.c"
#include "sets/candidates.c"
#include "sets/clauses.c"
#include "sets/filter.c"
#include "sets/flanks.c"
#include "sets/matchers.c"
#include "sets/parts.c"
#include "sets/query.c"
#include "sets/race.c"
#include "sets/runners.c"
#include "sets/search.c"
#include "sets/shelf.c"
#include "sets/sieves.c"
#include "sets/strategy.c"
#include "sets/sweep.c"
#include "sets/triggers.c"
#include "sets/unions.c"

#include "explain/explain.c"
#include "explain/outline.c"
#include "explain/printer.c"

#ifndef POSIXRE_OMIT_REGEX_H
#include "api/regex.c"
#endif
/* NOLINTEND(bugprone-suspicious-include) */

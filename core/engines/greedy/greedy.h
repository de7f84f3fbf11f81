/* The greedy engine: a match and its groups in about one pass, by bounded backtracking.
 *
 * It follows the greedy way first, and keeps the other only where the next character allows both.
 * For a one-pass pattern that is never. Perl would stop at the first match; POSIX wants the
 * longest, and of those the best. So the engine goes on with the ways that it kept, unless the
 * match can be no longer and they are proved to be worse (see compile.c). On real text, they nearly
 * all fail at once.
 *
 * A minimal repeat tries its way out first. There the first match is the best, unless a way was
 * kept that is in doubt: see program.h.
 *
 * It need not be complete. If it cannot rank two ways with the same end, or if going back costs
 * more than a few times the text, it says that it is unsure, and the other engines decide. */
#ifndef POSIXRE_ENGINES_GREEDY_GREEDY_H
#define POSIXRE_ENGINES_GREEDY_GREEDY_H

#include "engines/greedy/program.h"
#include "engines/reader.h"
#include "engines/spans.h"

typedef struct Effort {
    size_t reached; /* how far the text was read; the limit, if more text could matter */
    size_t waste;   /* what going back cost, in code units */
    /* Where it came to a lazy run that can take anything and that every match passes; or else
     * POSIXRE_UNSET. If it then fails, so does every start from there on, until there is more text.
     */
    size_t opened;
} Effort;

/* Matches at `bounds.start` alone and, unless it is unset, to exactly `bounds.end`. */
INTERNAL Outcome greedy_match(const GreedyProgram *program, const Reader *reader,
                              posixre_span bounds, Effort *effort, posixre_span *spans,
                              size_t span_count);

/* A start from here on is too near the end for a match, though it may not be with more text. */
static ALWAYS_INLINE size_t greedy_starts_end(const GreedyProgram *program, const Reader *reader) {
    return reader->text.length - smaller(program->no_starts.offset, reader->text.length);
}

/* The first start from `from` on that may not fail by its first characters; or else `last`. */
static ALWAYS_INLINE size_t greedy_first_start(const GreedyProgram *program, const Reader *reader,
                                               size_t from, size_t last) {
    const posixre_text *text = &reader->text;
    size_t limit = smaller(last, greedy_starts_end(program, reader));
    if (from >= limit ||
        !ascii_set_has(&program->no_starts.first, unit_at(text->data, from, text->encoding))) {
        return smaller(from, last);
    }
    limit = smaller(limit, from + LONGEST_SKIP);
    from = reader->kernels->skip_pairs[unit_shift(text->encoding)](&program->no_starts, text->data,
                                                                   from, limit);
    return LIKELY(from < limit) ? from : smaller(text_boundary(text, from), last);
}

/* No match starts before the place that this returns. If the program opens with a run, as in
 * `[a-z]+\(`, that is the start of the run before the first place where the rest may begin. */
INTERNAL size_t greedy_start_by_sequel(const GreedyProgram *program, const Reader *reader);

/* Every match has the text that follows its last opening run. Moves `*from` to the first place
 * where that is, or may prove to be once there is more. Returns false if it is surely not there
 * yet, which it can tell only where code units are bytes. */
INTERNAL bool greedy_may_close(const GreedyProgram *program, const Reader *reader, size_t *from);

/* After a start that has failed, the next that may not; or else `last`, which is later. */
INTERNAL size_t greedy_next_start(const GreedyProgram *program, const Reader *reader, size_t failed,
                                  size_t last);

#endif

/* Cutting blocks, which may end anywhere, into batches of whole lines.
 *
 * A batch lies in the caller's block. Only a line that spans blocks is copied, and is then a batch
 * of its own. Each line of a batch has its end, but for the last line of the text. A CR ends its
 * line at once, so that a pipe need not send more; an LF that then follows is dropped. */
#ifndef POSIXRE_LINES_BATCHES_H
#define POSIXRE_LINES_BATCHES_H

#include "lines/ends.h"
#include "lines/saved.h"

enum {
    LONGEST_LINE = 1 << 30, /* in bytes, of one that has to be copied */
    BATCH_LENGTH = 1 << 17  /* about; it is searched and then counted, and should stay in cache */
};

typedef struct Batcher {
    Pool *pool;
    LineEnds ends;
    size_t longest_line;
    bool as_saved;
    Decoder decoder;

    posixre_text block; /* what is left of the caller's */
    bool last;
    posixre_text piece; /* what is left of the part that has been decoded */
    bool after_cr;

    posixre_buffer *carried; /* the start of a line from earlier pieces; NULL until there is one */
    bool carrying;           /* otherwise what it holds has been given out */
    const char *fault;       /* the reason for EINPUT */
} Batcher;

/* The next batch, which is not empty and is valid until the next call; or NOMATCH once the block is
 * used up. Fails with ENOMEM, EINPUT, or EINVAL for encodings that do not mix. */
INTERNAL posixre_status batcher_next(Batcher *batcher, posixre_text *batch);

#endif

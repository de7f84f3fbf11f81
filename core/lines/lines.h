/* The handle that selects lines: blocks become batches, and the selector goes through each. */
#ifndef POSIXRE_LINES_LINES_H
#define POSIXRE_LINES_LINES_H

#include "lines/batches.h"
#include "lines/selector.h"

struct posixre_lines {
    Pool pool;
    Batcher batcher;
    Selector selector; /* all zeros if there is no pattern */
    bool invert;
    bool hungry; /* the last block is used up, and another may be fed */

    posixre_text batch;
    size_t position; /* of the next line in it */
    uint64_t passed; /* the lines before that one */
    /* The next line that matches, from `position` on. It starts at the batch's end if there is
     * none, and is unset until the selector has been asked. */
    posixre_span matching;
};

#endif

/* The handle that searches a text in blocks. It keeps a window on the text: each block is added at
 * the back, and what is done with leaves at the front, but for one character of context.
 *
 * After each block an ordinary cursor goes through the window, for as long as the frontier says
 * that what it finds is settled. That is a round. So a stream has every engine and shortcut that a
 * whole text has.
 *
 * Copying a block can take as long as searching it. So of a long one, only a seam is added at
 * first. If the round on that leaves nothing before it in question, the block itself is the next
 * round's window, and only its unsettled tail is kept. */
#ifndef POSIXRE_STREAMS_STREAM_H
#define POSIXRE_STREAMS_STREAM_H

#include "api/template.h"
#include "strategy/cursor.h"
#include "streams/frontier.h"
#include "streams/saved_form.h"

typedef enum Phase {
    PHASE_HUNGRY, /* the blocks so far have given all that they can */
    PHASE_FED,
    PHASE_IN_ROUND,
    PHASE_BROKEN
} Phase;

enum {
    SEAM = 1024, /* in code units; most matches that span blocks are settled within a line */
    SEAMS_IN_A_LONG_BLOCK = 8
};

struct posixre_stream {
    Pool pool;
    const posixre_pattern *pattern;
    unsigned flags;
    Phase phase;
    bool has_all;
    size_t most_bytes; /* in the window */
    size_t seam;

    posixre_buffer *kept;
    posixre_text borrowed; /* the caller's block while it is needed, and else empty */
    bool may_borrow;       /* its caller does not hold on to the window during a call */
    bool is_finding;       /* it has been asked for results, and so is not replacing */
    bool is_in_block;      /* the window is `borrowed`, and not `kept` */
    uint64_t offset;       /* of the window's first code unit in the text */
    size_t arrived;        /* with the last block */
    Transcript transcript;

    /* Positions in the window. The two that are a cursor's stand apart, since a compiler would copy
     * neighbours by one wide load, which stalls on the cursor's fresh stores. */
    size_t position;
    size_t given; /* the fields or the output are complete up to here; unset after the last field */
    size_t line_checked; /* for line ends, which start the count of replacements again */
    size_t previous_end;

    size_t skip, limit, seen;
    bool is_sated; /* no more matches are wanted */
    uint64_t budget;
    Cursor cursor; /* in a round */
    Frontier frontier;

    posixre_buffer *draft, *piece; /* for KEEP_FORM */
    /* For KEEP_UTF8: the template with its literals in that encoding. */
    posixre_template narrowed;
    ARRAY(uint8_t) literals;
    posixre_span spans[]; /* for replacing */
};

/* The window, but for what the next block may turn into something else: half a character, an LF
 * that may be the last, or a CR that may be half of a CRLF. */
INTERNAL posixre_text stream_sure_text(const posixre_stream *stream);

/* For when the window has given all that it can. OK if there is another to search. */
INTERNAL posixre_status stream_next_window(posixre_stream *stream);

/* The next match that is settled. With NOMATCH, none starts before `position`. */
INTERNAL posixre_status stream_next(posixre_stream *stream, posixre_matcher *matcher,
                                    posixre_span *spans, size_t span_count);

#endif

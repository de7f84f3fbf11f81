/* A saved file as a stream sees it, with every line end as LF; and the way back to its own bytes.
 */
#ifndef POSIXRE_STREAMS_SAVED_FORM_H
#define POSIXRE_STREAMS_SAVED_FORM_H

#include "api/buffer.h"
#include "lines/saved.h"

typedef enum LineEnd {
    LINE_END_UNSEEN,
    LINE_END_LF,
    LINE_END_CR,
    LINE_END_CRLF
} LineEnd;

/* The start of a UTF-8 character that the next bytes may complete. */
typedef struct Stub {
    uint8_t bytes[LONGEST_CHARACTER];
    size_t length;
} Stub;

/* All zeros but for the first three fields is the start of a file. */
typedef struct Transcript {
    Pool *pool;
    bool keeps_form, keeps_utf8;

    Decoder decoder;
    Stub unread;
    bool after_cr; /* the last LF of the text was a CR, and may yet prove to be a CRLF */

    /* These are for writing. */
    LineEnd first_end;
    uint64_t first_end_at;
    /* The LFs that were something else: twice the offset in the text, plus one for a CRLF. */
    ARRAY(uint64_t) other_ends;
    size_t next_end; /* the first of those that has not been passed */
    Stub unwritten;
    bool has_begun;
} Transcript;

/* Appends a block's text to the window, whose first code unit is at `offset`. A UTF8 block gives
 * code points, unless UTF-8 is kept. Fails with ENOMEM, or with EINPUT and the decoder's fault. */
INTERNAL posixre_status transcript_read(Transcript *transcript, posixre_text block, bool last,
                                        posixre_buffer *window, uint64_t offset);

/* Whether transcript_read would only append the block. If so, it gets the encoding that it would
 * have in the window. */
INTERNAL bool transcript_passes(const Transcript *transcript, posixre_text *block);

/* Each appends to a draft, which is a text with the file's own line ends. The spans of the window
 * come in order. */
INTERNAL posixre_status transcript_copy(Transcript *transcript, const posixre_text *window,
                                        uint64_t offset, posixre_span span, posixre_buffer *draft);
INTERNAL posixre_status transcript_insert(const Transcript *transcript, const posixre_text *text,
                                          posixre_buffer *draft);

/* Writes a character of a wide text as UTF-8. Returns how many bytes that took, or 0 for a
 * surrogate that stands for no byte. */
INTERNAL size_t write_unescaped(uint32_t character, uint8_t bytes[LONGEST_CHARACTER]);

/* Appends a draft in the file's encoding. Fails with EINPUT if that cannot hold it. */
INTERNAL posixre_status transcript_write(Transcript *transcript, const posixre_text *draft,
                                         bool last, posixre_buffer *output);

#endif

/* Reading a file as people save it: its bytes go in, in blocks of any size, and UTF-8 comes out.
 *
 * A byte-order mark is dropped, and says whether the rest is UTF-8, UTF-16 or UTF-32. With no mark
 * the bytes pass as they are, valid or not, unless they are plainly UTF-16, UTF-32 or compressed:
 * no pattern would match those, so they are refused. UTF-8 is never copied. */
#ifndef POSIXRE_LINES_SAVED_H
#define POSIXRE_LINES_SAVED_H

#include "base/pool.h"
#include "text/encoding.h"

enum {
    TELLING_UNITS = 8, /* so many ASCII characters, padded with NULs, are no accident */
    HIGH_SURROGATES = 0xD800,
    LOW_SURROGATES = 0xDC00,
    SURROGATES_OF_A_KIND = 0x400
};

typedef struct SavedForm {
    const char *mark;
    size_t mark_length;
    unsigned width; /* of a code unit, in bytes */
    bool big_endian;
} SavedForm;

/* All zeros is a decoder at the start of a file. */
typedef struct Decoder {
    const SavedForm *form; /* NULL until the head tells */
    uint8_t head[TELLING_UNITS * LONGEST_CHARACTER];
    size_t head_length, head_used;

    uint32_t unit; /* of which `unit_bytes` have been read */
    unsigned unit_bytes;
    uint32_t high_surrogate; /* that waits for its pair, or 0 */
    uint8_t *output;
    const char *fault; /* why the file cannot be read any further, or NULL */
} Decoder;

/* Takes bytes from the front of `block`, and gives the next piece of text, which is valid until the
 * next call. `last` says that the file ends with the block. Returns NOMATCH once the block is used
 * up. Fails with ENOMEM or, after all the text before a fault has been given, with EINPUT. */
INTERNAL posixre_status decoder_next(Decoder *decoder, Pool *pool, posixre_text *block, bool last,
                                     posixre_text *piece);

#endif

/* Listing the strings of bytes that can follow a place in the NFA. */
#ifndef POSIXRE_ENGINES_PREFILTER_STRINGS_H
#define POSIXRE_ENGINES_PREFILTER_STRINGS_H

#include "analysis/analysis.h"
#include "engines/prefilter/fingerprint.h"

enum {
    MOST_SPELLINGS = 96,
    MOST_COLUMNS = 256,
    STEPS_PER_LIST = 800
};

/* The columns of a set's characters that take n + 1 bytes are at forms[n], or that is NULL. */
typedef struct Spelling {
    uint32_t set; /* plus one, so that 0 is a free slot */
    const WeighedColumn *forms[LONGEST_CHARACTER];
} Spelling;

/* A path yet to be followed: it has `length` bytes so far, and tries the forms from `form` on. */
typedef struct Path {
    uint32_t address;
    uint16_t length, form;
} Path;

/* It is large, and speller_begin sets only what needs it. */
typedef struct Speller {
    const Analysis *analysis;
    posixre_encoding encoding;
    SetBuilder set;
    size_t steps; /* taken by all the lists so far */
    Frequencies frequencies;
    Spelling spellings[MOST_SPELLINGS];
    size_t column_count;
    WeighedColumn columns[MOST_COLUMNS];
    Path paths[STEPS_PER_LIST + 2];
    Strings strings;
    bool cut_short; /* a straight string has ended at a letter whose cases differ in length */
    bool ends_line; /* some end with a line end, for which the end of the text would do */
} Speller;

INTERNAL void speller_begin(Speller *speller, Pool *pool, const Analysis *analysis,
                            const posixre_text *sample);

/* What to list. Any assertion but a `$` among lines is taken to hold. */
typedef struct Listing {
    uint32_t address;
    bool after_line_end; /* each string starts with the line end before it */
    bool straight;       /* only the one string, as far as there is no choice */
    size_t length;       /* at most */
} Listing;

/* Fills in `strings`. Returns false if there are too many, or if one is empty. */
INTERNAL bool speller_list(Speller *speller, Listing listing);

#endif

#ifndef POSIXRE_ENGINES_SAME_TEXT_H
#define POSIXRE_ENGINES_SAME_TEXT_H

#include "engines/reader.h"

enum {
    SOUGHT_PER_STEP = 16 /* the code units in which a copy is looked for */
};

INTERNAL size_t compare_with_group(const Reader *reader, posixre_span group, size_t position,
                                   size_t limit);

/* The last of `starts`, both ends included, at which a group has a copy that does not
 * pass `limit`; or POSIXRE_UNSET. A group with no end yet ends where its copy starts. */
INTERNAL size_t find_last_copy(const Reader *reader, posixre_span group, posixre_span starts,
                               size_t limit);

/* The end of some text from `start` that has no copy after it, and is at most about twice as long
 * as need be; or else the end of the subject. */
INTERNAL size_t find_unique_end(const Reader *reader, size_t start);

/* Matches the text of `group` again at `position`, not past `limit`. Returns the end of that copy,
 * or POSIXRE_UNSET. */
static ALWAYS_INLINE size_t match_same_text(const Reader *reader, posixre_span group,
                                            size_t position, size_t limit) {
    const posixre_text *text = &reader->text;
    /* Most attempts fail at the first unit. */
    if (group.start < group.end && reader->analysis->cases.count == 0 &&
        (position == limit || unit_at(text->data, group.start, text->encoding) !=
                                  unit_at(text->data, position, text->encoding))) {
        return POSIXRE_UNSET;
    }
    return compare_with_group(reader, group, position, limit);
}

#endif

#ifndef POSIXRE_ENGINES_SAME_TEXT_H
#define POSIXRE_ENGINES_SAME_TEXT_H

#include "engines/reader.h"

INTERNAL size_t compare_with_group(const Reader *reader, posixre_span group, size_t position,
                                   size_t limit);

/* Goes back from `position`, but not past `floor`, over the characters that do not begin with the
 * group's first code unit. If the group is empty or unset, it stays. */
INTERNAL size_t skip_back_to_same_start(const Reader *reader, posixre_span group, size_t position,
                                        size_t floor);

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

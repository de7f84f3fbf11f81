#ifndef POSIXRE_MATCH_SAME_TEXT_H
#define POSIXRE_MATCH_SAME_TEXT_H

#include "match/search.h"

/* Matches the text of `group` again at `position`, not past `limit`. Returns the end of that copy,
 * or POSIXRE_UNSET. */
INTERNAL size_t match_same_text(const Search *search, posixre_span group, size_t position,
                                size_t limit);

#endif

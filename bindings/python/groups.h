/* Finding a match's groups only when they are read. */
#ifndef POSIXRE_PYTHON_GROUPS_H
#define POSIXRE_PYTHON_GROUPS_H

#include "call.h"

/* How many spans a search for a Match should ask for: 1, or all. */
INTERNAL size_t spans_to_find(const Call *call, PyObject *string);
/* Must come before any use of a span but the first. */
INTERNAL bool match_need_groups(Match *match);

#endif

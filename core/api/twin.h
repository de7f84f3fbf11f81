/* The end of a matcher's twin, which holds handles of its own. */
#ifndef POSIXRE_API_TWIN_H
#define POSIXRE_API_TWIN_H

#include "strategy/matcher.h"

/* Frees what it holds, and leaves all zeros. */
INTERNAL void twin_clear(Twin *twin);

#endif

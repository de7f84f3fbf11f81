/* Which match of a set is the best or, with no spans, whether there is any. */
#ifndef POSIXRE_SETS_BEST_H
#define POSIXRE_SETS_BEST_H

#include "sets/query.h"

/* By the query's division. */
INTERNAL bool find_best(Query *query);

/* By the race's, in which it records its laps. */
INTERNAL bool find_best_in_long_subject(Query *query, Race *race);

#endif

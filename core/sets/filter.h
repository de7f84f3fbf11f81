/* A set's filter: one scan of a text that names the few members that may match, and where. A
 * trigger's flanks are tried where it is met, and its checks once its line has been read. */
#ifndef POSIXRE_SETS_FILTER_H
#define POSIXRE_SETS_FILTER_H

#include "sets/candidates.h"
#include "sets/triggers.h"

/* How far a scan must read to meet the trigger of every match that starts by `last_start`. One far
 * lead can make that the end of the text, so a caller may answer for those in another way. */
INTERNAL size_t filter_horizon(const Filter *filter, const Reader *reader, size_t last_start,
                               bool skips_far_leads);

/* A limit from this one on at which a scan may as well stop, since checks need whole lines. */
INTERNAL size_t filter_round_up(const Filter *filter, const Reader *reader, size_t limit);

/* Reads on to `limit`, and adds to the candidates each range of starts in which a member may match.
 * None begins before those that are `wanted`, and those after them may be left out. A member's
 * ranges come in order. It leaves a failure in the meter. */
INTERNAL void filter_list(const Filter *filter, const Reader *reader, PhraseLookup *lookup,
                          posixre_span wanted, size_t limit, Candidates *candidates);

#endif

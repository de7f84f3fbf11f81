/* Where the parts of a pattern with minimal repeats end.
 *
 * The rule reads from left to right, and each choice is among those that still allow a match.
 * Liveness knows which those are, so one walk down the tree never goes back on a choice: a plain
 * part takes its furthest live end, and a minimal repeat its nearest. `(.*?)(b+)` on `abb` tries
 * the end of group 1 at 0, where `b+` is not live, and then takes 1.
 *
 * A choice walks each live branch, and none reads further than the longest, which is taken. So the
 * time is linear in the text. */
#ifndef POSIXRE_ENGINES_WALK_H
#define POSIXRE_ENGINES_WALK_H

#include "engines/dfa/liveness.h"
#include "engines/tasks.h"

/* Walks the node whose liveness is on record from `start`, where it is live, and returns its end.
 * The groups on the way are set, and the plain parts and minimal repeats go on the agenda.
 *
 * With MODE_UNFINISHED it gives POSIXRE_UNSET unless more text could change nothing. */
INTERNAL size_t walk_node(Liveness *liveness, const Reader *reader, uint32_t node, size_t start,
                          Agenda *agenda);

/* The same for a minimal repeat whose end is fixed, which it divides into iterations. */
INTERNAL void walk_iterations(Liveness *liveness, const Reader *reader, uint32_t repeat,
                              size_t start, Agenda *agenda);

#endif

/* Compiling a set's members, alone or joined. */
#ifndef POSIXRE_SETS_PARTS_H
#define POSIXRE_SETS_PARTS_H

#include "sets/set.h"

INTERNAL posixre_status member_compile(const posixre_set *set, size_t index,
                                       posixre_pattern **pattern);

/* The pattern of a member or a part, which the set keeps. NULL on failure, which the meter holds.
 */
INTERNAL const posixre_pattern *unit_pattern(const posixre_set *set, size_t unit, Meter *meter);

#endif

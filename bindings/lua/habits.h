/* Warning of what is spelt as in Lua's own patterns. */
#ifndef POSIXRE_LUA_HABITS_H
#define POSIXRE_LUA_HABITS_H

#include "base.h"

/* A spelling of Lua's own patterns. If there is none, the position is POSIXRE_UNSET. */
typedef struct Habit {
    size_t position;
    char letter; /* after the %; or a NUL for `.-` */
    bool in_list;
} Habit;

/* The first in a source. With `is_refused`, also a % before any operator. */
INTERNAL Habit find_habit(const posixre_text *source, unsigned flags, bool is_refused);
/* A pattern's warnings by index, with that of its habit last. It gives a copy, since a finaliser
 * may free the original. */
INTERNAL bool get_warning(const posixre_pattern *handle, Habit habit, size_t index,
                          posixre_diagnostic *warning);
/* If a habit may be the cause of the error, its advice takes the place of the error's. */
INTERNAL void advise_on_habit(posixre_diagnostic *error, const posixre_text *source,
                              unsigned flags);
/* Of a group that a Lua template names as sed or Perl would. */
INTERNAL void warn_of_template(lua_State *L, const posixre_text *source, size_t group_count);
/* Whether that would warn. */
INTERNAL bool is_doubtful_template(const posixre_text *source, size_t group_count);

#endif

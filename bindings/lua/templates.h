/* The templates that are kept from one gsub to the next. */
#ifndef POSIXRE_LUA_TEMPLATES_H
#define POSIXRE_LUA_TEMPLATES_H

#include "pattern.h"

static inline bool is_kept(const Template *kept, const posixre_text *source,
                           posixre_template_syntax syntax) {
    return kept->handle && kept->syntax == syntax && kept->length == source->length &&
           source->length <= LONGEST_KEPT_TEMPLATE &&
           (source->length == 0 || memcmp(kept->source, source->data, source->length) == 0);
}

/* For the string or the list at `index`, unless it was the last to be used. */
INTERNAL void warn_of_new_templates(lua_State *L, const Pattern *pattern, int index);

/* These raise for a bad template, and otherwise let no finaliser run. */
INTERNAL void prepare_template(lua_State *L, Pattern *pattern, const posixre_text *source,
                               posixre_template_syntax syntax);
/* Fills the set's `replacements` from the list at `index`. */
INTERNAL void prepare_templates(lua_State *L, Pattern *set, int index,
                                posixre_template_syntax syntax);
/* False only if it names no group. */
INTERNAL bool may_name_group(const posixre_text *source, posixre_template_syntax syntax);

#endif

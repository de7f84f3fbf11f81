/* What only a PatternSet has. */
#ifndef POSIXRE_PYTHON_SETS_H
#define POSIXRE_PYTHON_SETS_H

#include "objects.h"

/* A capsule, to which members are added until it is finished as a PatternSet. */
INTERNAL PyObject *native_begin_set(unsigned flags, int dialect, PyObject *locale,
                                    size_t size_limit, unsigned long long step_limit);
/* Adds a source or a Pattern, and returns whether it is a source with warnings. */
INTERNAL PyObject *native_add_member(const State *state, PyObject *capsule, PyObject *member);
/* `is_text` is None for KIND_EITHER. */
INTERNAL PyObject *native_finish_set(const State *state, PyObject *capsule, PyObject *recipe,
                                     PyObject *is_text);
INTERNAL PyObject *set_matching(PatternSet *set, PyObject *string, Window *window);

#endif

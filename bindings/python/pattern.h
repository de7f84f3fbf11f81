/* Making a Pattern. */
#ifndef POSIXRE_PYTHON_PATTERN_H
#define POSIXRE_PYTHON_PATTERN_H

#include "objects.h"

extern INTERNAL const PyType_Spec pattern_layout, pattern_set_layout;

INTERNAL bool options_read(posixre_options *options, unsigned flags, int dialect, PyObject *locale,
                           size_t size_limit, unsigned long long step_limit);
/* The caller keeps the handle if this fails. */
INTERNAL Pattern *pattern_new(const State *state, TypeIndex type, const posixre_pattern *handle,
                              Kind kind, PyObject *source, PyObject *recipe);

/* A pair of the pattern and its warnings, each a message and a position. */
INTERNAL PyObject *native_compile(const State *state, PyObject *source, PyObject *recipe,
                                  unsigned flags, int dialect, PyObject *locale, size_t size_limit,
                                  unsigned long long step_limit);
/* A pair of a handle for native_compile and the locale's own name. */
INTERNAL PyObject *native_open_locale(const State *state, const char *name);
/* The values of the variables that the locale "" depends on. */
INTERNAL PyObject *native_locale_variables(void);
INTERNAL PyObject *pattern_groupindex(const Pattern *pattern);
INTERNAL PyObject *pattern_warnings(const Pattern *pattern);
INTERNAL PyObject *pattern_explain(const Pattern *pattern);

#endif

/* findall and split. */
#ifndef POSIXRE_PYTHON_LISTS_H
#define POSIXRE_PYTHON_LISTS_H

#include "objects.h"

INTERNAL PyObject *pattern_findall(Pattern *pattern, PyObject *string, Window *window);
INTERNAL PyObject *pattern_split(Pattern *pattern, PyObject *string, PyObject *maxsplit,
                                 bool groups);

#endif

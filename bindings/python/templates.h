/* A replacement's compiled templates. */
#ifndef POSIXRE_PYTHON_TEMPLATES_H
#define POSIXRE_PYTHON_TEMPLATES_H

#include "objects.h"

/* One template, or one for each member of a set. */
typedef struct Templates {
    posixre_template **items;
    size_t count;
    PyObject *source; /* a plain string or a tuple of them; NULL if it could change */
    posixre_template_syntax syntax;
} Templates;

/* Whether `source` is a list with a template for each member of a set. */
INTERNAL bool is_template_list(const Pattern *pattern, PyObject *source);
/* Compiles `source`, unless it is what the templates were last compiled from. */
INTERNAL bool templates_prepare(Templates *templates, const Pattern *pattern, PyObject *source,
                                posixre_template_syntax syntax);
INTERNAL void templates_clear(Templates *templates);

#endif

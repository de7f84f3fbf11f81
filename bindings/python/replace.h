/* gsub, sub, subn and expand, and what rewrite shares with them. */
#ifndef POSIXRE_PYTHON_REPLACE_H
#define POSIXRE_PYTHON_REPLACE_H

#include "call.h"

typedef struct Replacing {
    Call call;
    Text subject;
    const posixre_stream *stream; /* which has the text, if this is not NULL */
    PyObject *function;
    /* One of these two is given to the core, with this struct as its context. */
    const posixre_template *template;
    posixre_replacer replacer;
} Replacing;

/* Starts a call that has a buffer. */
INTERNAL bool replacing_begin(Replacing *work, Pattern *pattern);
INTERNAL bool replacing_prepare(Replacing *work, PyObject *repl, posixre_template_syntax syntax);
INTERNAL bool check_skip(Py_ssize_t skip);

/* With SED, by sed's rule for empty matches; with PYTHON, by re's. */
INTERNAL PyObject *pattern_replace(Pattern *pattern, PyObject *repl, PyObject *string,
                                   PyObject *count, Py_ssize_t skip, posixre_template_syntax syntax,
                                   bool with_count);
INTERNAL PyObject *match_expand(Match *match, PyObject *source);

#endif

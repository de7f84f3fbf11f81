/* grep, and the lines of a rule file. */
#ifndef POSIXRE_PYTHON_LINES_H
#define POSIXRE_PYTHON_LINES_H

#include "source.h"

typedef struct LineIterator {
    PyObject_HEAD Pattern *pattern; /* NULL selects every line */
    posixre_lines *handle;          /* NULL once it is over */
    Source source;
    unsigned steps;
    bool running;
} LineIterator;

extern INTERNAL const PyType_Spec line_iterator_layout;

INTERNAL PyObject *pattern_grep(Pattern *pattern, PyObject *source, bool invert);
/* Every line of a file, as it was saved. `opened` is what posixre._files.open_path returns. */
INTERNAL PyObject *native_saved_lines(const State *state, PyObject *opened, bool is_text);

#endif

/* One call's use of the core. */
#ifndef POSIXRE_PYTHON_CALL_H
#define POSIXRE_PYTHON_CALL_H

#include "templates.h"

/* What a call needs for itself alone. A pattern keeps a few, so that other threads, and
 * callbacks that use the same pattern, each find their own. */
typedef struct Workspace {
    posixre_matcher *matcher;
    posixre_buffer *buffer; /* NULL until it is needed */
    Templates templates;    /* the latest */
    PyObject *anchor;       /* see call_anchor; NULL until it is needed */
    /* The one text that the pattern matches, and its type's `split`. NULL until they are needed,
     * and the first is None if there is no such text. */
    PyObject *literal, *split;
    bool listed_nothing; /* the latest findall or split had no match */
    posixre_span spans[];
} Workspace;

typedef struct Call {
    Pattern *pattern;
    Workspace *workspace;
    size_t slot;             /* of this thread */
    PyThreadState *released; /* set while the GIL is let go */
    unsigned polls;
    time_t checked_seconds; /* when signals were last looked for */
    long checked_tenths;
    double timeout, started; /* by a steady clock, which is read only if there is a timeout */
} Call;

INTERNAL bool call_begin(Call *call, Pattern *pattern);
/* Must follow each call that searches, before Python is touched: it takes the GIL back. Returns
 * false for a failure, and true for OK and NOMATCH. */
INTERNAL bool call_check(Call *call, posixre_status status);
/* Callbacks and reading do not count toward the timeout. Before them, ask how long the call has
 * searched; after them, go on from that. The second fails if the time is up. */
INTERNAL double call_time_spent(const Call *call);
INTERNAL bool call_carry_on(Call *call, double spent);
INTERNAL void call_end(Call *call);
/* A reference that keeps the call's pattern alive. */
INTERNAL PyObject *call_anchor(const Call *call);
INTERNAL void workspace_free(Workspace *workspace);

#endif

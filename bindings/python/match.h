/* Making and reading a Match. */
#ifndef POSIXRE_PYTHON_MATCH_H
#define POSIXRE_PYTHON_MATCH_H

#include "call.h"

extern INTERNAL const PyType_Spec match_layout;

typedef enum Edge {
    EDGE_START,
    EDGE_END,
    EDGE_BOTH
} Edge;

/* The match that a call has just found. `span_count` is the pattern's, or what spans_to_find gave.
 */
INTERNAL PyObject *match_new(const Call *call, PyObject *string, const Window *window,
                             const posixre_span *spans, size_t span_count);
/* The same in the text that a stream holds, with all the spans. */
INTERNAL PyObject *match_from_stream(const Call *call, const posixre_stream *stream,
                                     const posixre_span *spans);
INTERNAL PyObject *match_index(const Match *match);
/* `number` may be a name, or NULL for the whole match. */
INTERNAL PyObject *match_item(Match *match, PyObject *number);
INTERNAL PyObject *match_group(Match *match, PyObject *numbers);
INTERNAL PyObject *match_groups(Match *match, PyObject *unset);
INTERNAL PyObject *match_groupdict(Match *match, PyObject *unset);
INTERNAL PyObject *match_edge(Match *match, PyObject *number, Edge edge);
INTERNAL PyObject *match_regs(Match *match);
INTERNAL PyObject *match_lastindex(Match *match);
INTERNAL PyObject *match_lastgroup(Match *match);

#endif

/* What grep, rule files and streams read: a text, or the blocks that posixre._files gives. */
#ifndef POSIXRE_PYTHON_SOURCE_H
#define POSIXRE_PYTHON_SOURCE_H

#include "objects.h"

/* All zeros is one that is over. */
typedef struct Source {
    PyObject *blocks; /* an iterator over those to come; NULL if there are none */
    PyObject *path;   /* of a file that was opened here, or NULL */
    Text block;       /* the latest, which owns its object here */
    size_t position;  /* in a text, which is its one block */
    bool is_text, is_file, has_more;
} Source;

/* Whether the object is to be read as a file. One that is a buffer too is a buffer. */
INTERNAL bool is_readable_file(PyObject *object);

/* After a failure, a source is only to be cleared. With `by_lines`, a text pipe may be read a line
 * at a time. */
INTERNAL bool source_open(Source *source, const Pattern *pattern, PyObject *object, bool by_lines);
/* `opened` is a pair of a file's blocks and its path, or None for that. */
INTERNAL bool source_adopt(Source *source, PyObject *opened, bool is_text);

/* The next block, which is valid until the next call; of a text, at most `most` code units. It was
 * the last unless `has_more` is set afterwards. `pattern` may be NULL for a path. */
INTERNAL bool source_read(Source *source, const Pattern *pattern, size_t most, posixre_text *block);

static inline unsigned source_flags(const Source *source) {
    return source->path ? POSIXRE_AS_SAVED : 0U;
}

INTERNAL int source_traverse(const Source *source, visitproc visit, void *arg);
INTERNAL void source_clear(Source *source);

/* A memoryview of a buffer from its first address that is a multiple of this power of two. */
INTERNAL PyObject *native_aligned_view(PyObject *buffer, size_t alignment);

#endif

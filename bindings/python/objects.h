/* The layouts of a Pattern, a PatternSet and a Match, and the little that all their users need. */
#ifndef POSIXRE_PYTHON_OBJECTS_H
#define POSIXRE_PYTHON_OBJECTS_H

#include "text.h"
#include "threads.h"

/* The part of a subject that a search covers. */
typedef struct Window {
    Py_ssize_t pos, endpos;
    unsigned flags;
} Window;

/* What a pattern searches. */
typedef enum Kind {
    KIND_BYTES,
    KIND_TEXT,
    KIND_EITHER /* a set with no member to tell by */
} Kind;

/* A PatternSet has this layout too, so that every helper serves both. */
typedef struct Pattern {
    PyObject_HEAD CACHE_LINE_GAP const posixre_pattern *handle;
    PyObject *set;      /* the capsule that owns a set's handle; NULL for a Pattern */
    const State *state; /* whose module it holds */
    size_t span_count;
    Kind kind;
    bool groups_can_wait;
    double timeout;   /* in seconds; 0 if there is none */
    PyObject *source; /* None for a set */
    PyObject *recipe; /* all that it was compiled from: a Recipe or a SetRecipe of the package */
    PyObject *names;  /* a dict of the groups' numbers by name; NULL if none has one */
    PyObject *weak_references;
    Slot slots[SLOT_COUNT];
} Pattern, PatternSet;

typedef enum Groups {
    GROUPS_WAITING, /* only spans[0] is set */
    GROUPS_FOUND,
    GROUPS_READ
} Groups;

#define NOT_STREAMED UINT64_MAX

typedef struct Match {
    PyObject_VAR_HEAD Pattern *pattern; /* or the set; borrowed from `anchor` */
    PyObject *anchor;
    size_t index;     /* of the set's member, or POSIXRE_UNSET */
    PyObject *string; /* from a stream, only the text that matched */
    uint64_t offset;  /* of that in the stream, or else NOT_STREAMED */
    Window window;
    Groups groups;
    posixre_span spans[];
} Match;

/* Whether it searches a str, as the package has that: None for KIND_EITHER. It is borrowed. */
static inline PyObject *kind_as_object(const Pattern *pattern) {
    return pattern->kind == KIND_EITHER ? Py_None : pattern->kind == KIND_TEXT ? Py_True : Py_False;
}

/* Closes a text that the pattern cannot search, and raises. */
INTERNAL bool refuse_kind(const Pattern *pattern, Text *text);

/* Opens a subject or a replacement, which must be of the pattern's kind. */
static inline bool pattern_open_text(const Pattern *pattern, Text *text, PyObject *object) {
    return text_open(text, object) &&
           (pattern->kind != (text->text.encoding == POSIXRE_BYTES ? KIND_TEXT : KIND_BYTES) ||
            refuse_kind(pattern, text));
}

/* Opens the subject, and cuts the window and `visible` to fit it. */
static inline bool window_open(Window *window, const Pattern *pattern, PyObject *string,
                               Text *subject, posixre_text *visible) {
    if (!pattern_open_text(pattern, subject, string)) {
        return false;
    }
    Py_ssize_t length = (Py_ssize_t)subject->text.length;
    window->pos = Py_MIN(Py_MAX(window->pos, 0), length);
    window->endpos = Py_MIN(Py_MAX(window->endpos, 0), length);
    *visible = (posixre_text){subject->text.data, (size_t)window->endpos, subject->text.encoding};
    return true;
}

/* The Pattern of one member, which is compiled when it is first asked for. */
INTERNAL Pattern *set_member(const PatternSet *set, size_t index);
/* The Pattern that matched, which in a set is a member. */
INTERNAL Pattern *match_pattern(const Match *match);

/* Frees an object that holds nothing but its type. */
INTERNAL void free_husk(PyObject *object);
/* The tp_dealloc of a type whose tp_clear gives up all that it holds. */
INTERNAL void clear_and_free(PyObject *object);

#endif

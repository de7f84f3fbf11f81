/* The helpers behind posixre.i. They see only the core's public header.
 *
 * A function that returns an object gives a new reference, or NULL with an exception set. One that
 * returns bool gives false with an exception set. */
#ifndef POSIXRE_PYTHON_BINDING_H
#define POSIXRE_PYTHON_BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdbool.h>

#include "posixre.h"
#include "threads.h"

#ifdef __GNUC__
#pragma GCC visibility push(hidden)
#endif

/* ---- module.c: what each interpreter has for itself ---- */

/* A new type needs a name here, a layout, its methods in posixre.i and a row in wrappers.c. */
typedef enum TypeIndex {
    TYPE_PATTERN,
    TYPE_PATTERN_SET,
    TYPE_MATCH,
    TYPE_MATCH_ITERATOR,
    TYPE_LINE_ITERATOR,
    TYPE_COUNT
} TypeIndex;

/* The callables of the package that make an exception, give a warning, or open a file. */
typedef enum Maker {
    MAKE_PATTERN_ERROR,
    MAKE_LIMIT_ERROR,
    MAKE_TEMPLATE_ERROR,
    MAKE_FLAG_WARNING,
    MAKE_BLOCKS,
    MAKER_COUNT
} Maker;

typedef struct State {
    PyObject *module; /* borrowed: the state is a part of it */
    PyTypeObject *types[TYPE_COUNT];
    PyObject *makers[MAKER_COUNT];
} State;

/* ---- text.c: strings and buffers, read where they lie ---- */

typedef struct Text {
    PyObject *object; /* borrowed */
    posixre_text text;
    Py_buffer view; /* held if `view.obj` is set; that stops the buffer from being resized */
} Text;

bool text_open(Text *text, PyObject *object);
void text_close(Text *text);
/* For the tp_traverse of an object that keeps a text open, and owns the text's object. */
int text_traverse(const Text *text, visitproc visit, void *arg);
/* The str or bytes in a span, cut to the text's length. */
PyObject *text_slice(const Text *text, posixre_span span);
/* The same for a group. One that took no part is `unset` or, if that is NULL, empty. */
PyObject *text_group(const Text *text, posixre_span span, PyObject *unset);
PyObject *text_tuple(const Text *text, const posixre_span *spans, size_t count, PyObject *unset);
PyObject *object_from_text(posixre_text text);
PyObject *native_escape(PyObject *object, unsigned flags);
PyObject *native_escape_replacement(PyObject *object);

/* The part of a subject that a search covers. */
typedef struct Window {
    Py_ssize_t pos, endpos;
    unsigned flags;
} Window;

/* ---- errors.c ---- */

bool errors_import(State *state);
/* Each sets an exception and returns NULL. */
PyObject *raise_diagnostic(const State *state, const posixre_diagnostic *error, PyObject *source,
                           Maker maker);
PyObject *raise_status(const State *state, posixre_status status, PyObject *source);

/* ---- pattern.c ---- */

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
    PyObject *source; /* None for a set */
    PyObject *recipe; /* all that it was compiled from: a Recipe or a SetRecipe of the package */
    PyObject *names;  /* a dict of the groups' numbers by name; NULL if none has one */
    PyObject *weak_references;
    Slot slots[SLOT_COUNT];
} Pattern, PatternSet;

extern const PyType_Spec pattern_layout, pattern_set_layout;

bool options_read(posixre_options *options, unsigned flags, int dialect, PyObject *locale,
                  size_t size_limit, unsigned long long step_limit);
/* The caller keeps the handle if this fails. */
Pattern *pattern_new(const State *state, TypeIndex type, const posixre_pattern *handle, Kind kind,
                     PyObject *source, PyObject *recipe);

/* A pair of the pattern and its warnings, each a message and a position. */
PyObject *native_compile(const State *state, PyObject *source, PyObject *recipe, unsigned flags,
                         int dialect, PyObject *locale, size_t size_limit,
                         unsigned long long step_limit);
/* A pair of a handle for native_compile and the locale's own name. */
PyObject *native_open_locale(const State *state, const char *name);
/* The values of the variables that the locale "" depends on. */
PyObject *native_locale_variables(void);
PyObject *pattern_groupindex(const Pattern *pattern);
PyObject *pattern_warnings(const Pattern *pattern);
PyObject *pattern_explain(const Pattern *pattern);
/* Opens a subject or a replacement, which must be of the pattern's kind. */
bool pattern_open_text(const Pattern *pattern, Text *text, PyObject *object);

/* ---- sets.c ---- */

/* A capsule, to which members are added until it is finished as a PatternSet. */
PyObject *native_begin_set(unsigned flags, int dialect, PyObject *locale, size_t size_limit,
                           unsigned long long step_limit);
/* Adds a source or a Pattern, and returns whether it is a source with warnings. */
PyObject *native_add_member(const State *state, PyObject *capsule, PyObject *member);
/* `is_text` is None for KIND_EITHER. */
PyObject *native_finish_set(const State *state, PyObject *capsule, PyObject *recipe,
                            PyObject *is_text);
/* The Pattern of one member, which is compiled when it is first asked for. */
Pattern *set_member(const PatternSet *set, size_t index);
PyObject *set_matching(PatternSet *set, PyObject *string, Window window);

/* ---- call.c: one call's use of the core ---- */

/* One template, or one for each member of a set. */
typedef struct Templates {
    posixre_template **items;
    size_t count;
    PyObject *source; /* a plain string or a tuple of them; NULL if it could change */
    posixre_template_syntax syntax;
} Templates;

/* What a call needs for itself alone. A pattern keeps a few, so that other threads, and
 * callbacks that use the same pattern, each find their own. */
typedef struct Workspace {
    posixre_matcher *matcher;
    posixre_buffer *buffer; /* NULL until it is needed */
    Templates templates;    /* the latest */
    PyObject *anchor;       /* see call_anchor; NULL until it is needed */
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
} Call;

bool call_begin(Call *call, Pattern *pattern);
/* Must follow each call that searches, before Python is touched: it takes the GIL back. Returns
 * false for a failure, and true for OK and NOMATCH. */
bool call_check(Call *call, posixre_status status);
void call_end(Call *call);
/* A reference that keeps the call's pattern alive. */
PyObject *call_anchor(const Call *call);
void workspace_free(Workspace *workspace);

/* ---- search.c ---- */

typedef struct MatchIterator {
    PyObject_HEAD Pattern *pattern;
    Text subject; /* which owns its object here */
    Window window;
    posixre_iterator *handle; /* NULL once it is over */
    unsigned steps;
    size_t position; /* where the last match ended */
    bool reads_far;  /* a step has read much more than it passed over */
    bool running;
} MatchIterator;

extern const PyType_Spec match_iterator_layout;

PyObject *pattern_search(Pattern *pattern, PyObject *string, Window window);
PyObject *pattern_count(Pattern *pattern, PyObject *string, Window window);
PyObject *pattern_finditer(Pattern *pattern, PyObject *string, Window window);
/* Opens the subject, and cuts the window and `visible` to fit it. */
bool window_open(Window *window, const Pattern *pattern, PyObject *string, Text *subject,
                 posixre_text *visible);

/* ---- lines.c ---- */

typedef struct LineIterator {
    PyObject_HEAD Pattern *pattern; /* NULL selects every line */
    bool is_text;
    posixre_lines *handle; /* NULL once it is over */
    Text block;            /* the one that the core is reading, which owns its object here */
    PyObject *blocks;      /* an iterator over those to come; NULL if there are none */
    PyObject *path;        /* of a file that was opened here, or NULL */
    unsigned steps;
    bool running;
} LineIterator;

extern const PyType_Spec line_iterator_layout;

PyObject *pattern_grep(Pattern *pattern, PyObject *source, bool invert);
/* Every line of a file, as it was saved. `opened` is what posixre._files.open_path returns. */
PyObject *native_saved_lines(const State *state, PyObject *opened, bool is_text);

/* ---- lists.c ---- */

PyObject *pattern_findall(Pattern *pattern, PyObject *string, Window window);
PyObject *pattern_split(Pattern *pattern, PyObject *string, PyObject *maxsplit, bool groups);

/* ---- match.c ---- */

typedef enum Groups {
    GROUPS_WAITING, /* only spans[0] is set */
    GROUPS_FOUND,
    GROUPS_READ
} Groups;

typedef struct Match {
    PyObject_VAR_HEAD Pattern *pattern; /* or the set; borrowed from `anchor` */
    PyObject *anchor;
    size_t index; /* of the set's member, or POSIXRE_UNSET */
    PyObject *string;
    Window window;
    Groups groups;
    posixre_span spans[];
} Match;

extern const PyType_Spec match_layout;

typedef enum Edge {
    EDGE_START,
    EDGE_END,
    EDGE_BOTH
} Edge;

/* The match that a call has just found. `span_count` is the pattern's, or what spans_to_find gave.
 */
PyObject *match_new(const Call *call, PyObject *string, Window window, const posixre_span *spans,
                    size_t span_count);
/* The Pattern that matched, which in a set is a member. */
Pattern *match_pattern(const Match *match);
PyObject *match_index(const Match *match);
/* `number` may be a name, or NULL for the whole match. */
PyObject *match_item(Match *match, PyObject *number);
PyObject *match_group(Match *match, PyObject *numbers);
PyObject *match_groups(Match *match, PyObject *unset);
PyObject *match_groupdict(Match *match, PyObject *unset);
PyObject *match_edge(Match *match, PyObject *number, Edge edge);
PyObject *match_regs(Match *match);
PyObject *match_lastindex(Match *match);
PyObject *match_lastgroup(Match *match);

/* ---- groups.c: finding a match's groups only when they are read ---- */

/* How many spans a search for a Match should ask for: 1, or all. */
size_t spans_to_find(const Call *call, PyObject *string);
/* Must come before any use of a span but the first. */
bool match_need_groups(Match *match);

/* ---- templates.c ---- */

/* Whether `source` is a list with a template for each member of a set. */
bool is_template_list(const Pattern *pattern, PyObject *source);
/* Compiles `source`, unless it is what the templates were last compiled from. */
bool templates_prepare(Templates *templates, const Pattern *pattern, PyObject *source,
                       posixre_template_syntax syntax);
void templates_clear(Templates *templates);

/* ---- replace.c ---- */

/* With SED, by sed's rule for empty matches; with PYTHON, by re's. */
PyObject *pattern_replace(Pattern *pattern, PyObject *repl, PyObject *string, PyObject *count,
                          Py_ssize_t skip, posixre_template_syntax syntax, bool with_count);
PyObject *match_expand(Match *match, PyObject *source);

/* ---- plain_types.c: making SWIG's types look and behave like Python's own ---- */

typedef struct WrappedType {
    const PyType_Spec *layout; /* the size and the slots */
    PyMethodDef *methods;
    PyGetSetDef *attributes;
} WrappedType;

/* All that is taken from SWIG's output. wrappers.c defines them. */
extern const WrappedType wrapped_types[TYPE_COUNT];
extern PyMethodDef *const wrapped_functions;
/* Turns the busy methods of one of those tables to METH_FASTCALL. */
void use_vectors(PyMethodDef *methods);

/* SWIG starts a docstring of several lines with a newline, which would hide its signature. */
void trim_docstrings(PyMethodDef *methods);
PyTypeObject *make_plain_type(const WrappedType *wrapped);

/* ---- arguments.c ---- */

#define KEYWORD_PREFIX "keyword_"

static inline bool is_keyword_only(const char *name) {
    return strncmp(name, KEYWORD_PREFIX, sizeof KEYWORD_PREFIX - 1) == 0;
}

/* The arguments of a METH_FASTCALL function. The keywords' values follow the `count` others. */
typedef struct Vector {
    PyObject *const *items;
    Py_ssize_t count;
    PyObject *names; /* a tuple, or NULL */
} Vector;

/* Those that are passed by position. */
PyObject *vector_tuple(const Vector *vector);
/* As PyArg_ParseTupleAndKeywords. If `tuple` is NULL, `keywords` points to a Vector. */
int parse_arguments(PyObject *tuple, PyObject *keywords, const char *format, char **names, ...);
/* Reads the argument `name`, a count or a maxsplit. As in `re`, 0 is no limit, and a negative
 * number allows nothing. NULL is 0. A flag in its place draws a warning. */
bool read_limit(const State *state, const char *name, PyObject *number, size_t *limit);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#endif

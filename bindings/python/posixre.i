/* The functions of posixre._native, and the methods and attributes of its types.
 *
 * SWIG writes a C wrapper for each, so no Python frame lies between a caller and the core. The work
 * is done by the helpers beside this file, and wrappers.c compiles the result. */
%module wrappers

%{
#define Match_group match_group

static unsigned edge_flags(int notbol, int noteol) {
    return (notbol ? POSIXRE_NOTBOL : 0U) | (noteol ? POSIXRE_NOTEOL : 0U);
}
%}

%include "typemaps.i"

%nodefaultctor;
%nodefaultdtor;
%feature("compactdefaultargs");
%feature("kwargs");
%feature("kwargs", "0") Match::group;
%feature("kwargs", "0") explain;
%feature("kwargs", "0") native_locale_variables;
%feature("kwargs", "0") __copy__;
%feature("kwargs", "0") __reduce__;

/* ---- For the package's private modules ---- */

%rename(compile) native_compile;
%rename(begin_recall) native_begin_recall;
%rename(recall) native_recall;
%rename(begin_set) native_begin_set;
%rename(add_member) native_add_member;
%rename(finish_set) native_finish_set;
%rename(saved_lines) native_saved_lines;
%rename(rewrite) native_rewrite;
%rename(open_locale) native_open_locale;
%rename(locale_variables) native_locale_variables;
%rename(aligned_view) native_aligned_view;
%rename(escape) native_escape;
%rename(escape_replacement) native_escape_replacement;
%rename(dialect_name) posixre_dialect_name;
typedef int posixre_dialect;

PyObject *native_compile(const State *state, PyObject *source, PyObject *recipe, unsigned flags,
                         int dialect, PyObject *locale, size_t size_limit,
                         unsigned long long step_limit);
PyObject *native_begin_recall(const State *state, PyObject *otherwise);
PyObject *native_recall(const State *state, PyObject *source, PyObject *flags, PyObject *options);
PyObject *native_begin_set(unsigned flags, int dialect, PyObject *locale, size_t size_limit,
                           unsigned long long step_limit);
PyObject *native_add_member(const State *state, PyObject *capsule, PyObject *member);
PyObject *native_finish_set(const State *state, PyObject *capsule, PyObject *recipe,
                            PyObject *is_text);
PyObject *native_saved_lines(const State *state, PyObject *opened, Truth is_text);
PyObject *native_rewrite(const State *state, PyObject *pattern, PyObject *repl, PyObject *source,
                         PyObject *write, Truth keeps_form, size_t skip, size_t limit);
PyObject *native_open_locale(const State *state, const char *name);
PyObject *native_locale_variables(void);
PyObject *native_aligned_view(PyObject *buffer, size_t alignment);
PyObject *native_escape(PyObject *text, unsigned flags);
PyObject *native_escape_replacement(PyObject *text);
const char *posixre_dialect_name(posixre_dialect dialect);

/* ---- What a Pattern and a PatternSet share ---- */

%define %window_method(Type, name, helper, flags, text)
%method(Type::name, #name "($self, /, string, pos=0, endpos=sys.maxsize, *, notbol=False, noteol=False)", text)
%extend Type {
    PyObject *name(PyObject *string, Py_ssize_t pos = 0, Py_ssize_t endpos = PY_SSIZE_T_MAX,
                   Truth keyword_notbol = 0, Truth keyword_noteol = 0) {
        Window window = {pos, endpos, flags | edge_flags(keyword_notbol, keyword_noteol)};
        return helper($self, string, &window);
    }
}
%enddef

/* The types are immutable, so each object is its own copy. */
%define %copies_to_itself(Type)
%method(Type::__copy__, "__copy__($self, /)", "Return the object itself, which is immutable.")
%method(Type::__deepcopy__, "__deepcopy__($self, memo, /)", "Return the object itself.")
%extend Type {
    PyObject *__copy__() {
        return Py_NewRef($self);
    }
    PyObject *__deepcopy__(PyObject *memo) {
        (void)memo;
        return Py_NewRef($self);
    }
}
%enddef

%define %searching_methods(Type, gsub_text)
%window_method(Type, search, pattern_search, 0,
    "Return the leftmost-longest Match anywhere in the string, or None.")
%window_method(Type, match, pattern_search, POSIXRE_ANCHORED,
    "Return the longest Match at the start of the string, or None.")
%window_method(Type, fullmatch, pattern_search, POSIXRE_WHOLE,
    "Return a Match of the whole string, or None.")
%window_method(Type, finditer, source_finditer, 0,
    "Iterate over the matches, as Match objects. string may be any source that grep takes.")
%window_method(Type, count, source_count, 0,
    "Count the matches that gsub would replace. string may be any source that grep takes.")
%method(Type::gsub, "gsub($self, /, repl, string, count=0, *, skip=0)",
    "Replace the matches as sed does, passing over an empty one right after another.\n\n"
    "repl is a function of the Match, or a template of GNU sed's, in which & is the match\n"
    "and a backslash with a digit is a group. The first skip matches are left alone, and\n"
    "then count are replaced; 0 is no limit. With LINES, both start again on each line."
    gsub_text)
%method(Type::rewrite, "rewrite($self, /, repl, source, output, count=0, *, skip=0)",
    "Write what gsub would give for a source of any size, and return the number replaced.\n\n"
    "source is as for grep. output is an open file, or an os.PathLike, which is replaced in\n"
    "one step at the end and so may be the source.")
%method(Type::grep, "grep($self, /, source, *, invert=False)",
    "Iterate over (number, line) for the lines that hold a match or, with invert, none.\n\n"
    "source is a text, an open file of the pattern's kind, or an os.PathLike. Numbers count\n"
    "from 1, and a line comes without its end.")
%method(Type::explain, "explain($self, /)",
    "Return how it was read and how it will be searched, as a text for people.")
%method(Type::__reduce__, "__reduce__($self, /)", "Pickle what it was compiled from.")
%extend Type {
    PyObject *gsub(PyObject *repl, PyObject *string, PyObject *count = NULL,
                   Py_ssize_t keyword_skip = 0) {
        return pattern_replace($self, repl, string, count, keyword_skip, POSIXRE_TEMPLATE_SED, false);
    }
    PyObject *rewrite(PyObject *repl, PyObject *source, PyObject *output, PyObject *count = NULL,
                      Py_ssize_t keyword_skip = 0) {
        return pattern_rewrite($self, repl, source, output, count, keyword_skip);
    }
    PyObject *grep(PyObject *source, Truth keyword_invert = 0) {
        return pattern_grep($self, source, keyword_invert);
    }
    PyObject *explain() {
        return pattern_explain($self);
    }
    PyObject *__reduce__() {
        return PyObject_CallMethod($self->recipe, "reduce", NULL);
    }
}
%copies_to_itself(Type)
%enddef

/* ---- Pattern ---- */

%define %sub_method(name, with_count, text)
%method(Pattern::name, #name "($self, /, repl, string, count=0)", text)
%extend Pattern {
    PyObject *name(PyObject *repl, PyObject *string, PyObject *count = NULL) {
        return pattern_replace($self, repl, string, count, 0, POSIXRE_TEMPLATE_PYTHON, with_count);
    }
}
%enddef

%searching_methods(Pattern, "")
%window_method(Pattern, prefixmatch, pattern_search, POSIXRE_ANCHORED,
    "Return the longest Match at the start of the string, or None. The same as match.")
%window_method(Pattern, findall, pattern_findall, 0,
    "List the matches: as text if there is no group, else as the group or a tuple of them.")

%sub_method(sub, false,
    "Replace the matches as re.sub does, by a function of the Match or a template of re's.")
%sub_method(subn, true,
    "As sub, but return the new string and the number of replacements.")

%method(Pattern::split, "split($self, /, string, maxsplit=0, *, groups=True)",
    "Split the string at the matches. Each separator's groups are listed too, unless\n"
    "groups is false.")
%method(Pattern::splititer, "splititer($self, /, source, maxsplit=0, *, groups=True)",
    "Iterate over what split would list, for any source that grep takes.")
%extend Pattern {
    PyObject *split(PyObject *string, PyObject *maxsplit = NULL, Truth keyword_groups = 1) {
        return pattern_split($self, string, maxsplit, keyword_groups);
    }
    PyObject *splititer(PyObject *source, PyObject *maxsplit = NULL, Truth keyword_groups = 1) {
        return pattern_splititer($self, source, maxsplit, keyword_groups);
    }
}

%property(Pattern, PyObject *, pattern, Py_NewRef(self->source), "The source of the pattern.")
%property(Pattern, PyObject *, flags, PyObject_GetAttrString(self->recipe, "flags"),
    "The flags that it was compiled with.")
%property(Pattern, PyObject *, dialect, PyObject_GetAttrString(self->recipe, "dialect"),
    "The name of its dialect.")
%property(Pattern, PyObject *, locale, PyObject_GetAttrString(self->recipe, "locale"),
    "The name of its locale.")
%property(Pattern, PyObject *, warnings, pattern_warnings(self),
    "A list of what is doubtful in it, each with its position.")
%property(Pattern, Py_ssize_t, groups, (Py_ssize_t)self->span_count - 1, "The number of its groups.")
%property(Pattern, PyObject *, groupindex, pattern_groupindex(self),
    "A mapping from the names of groups to their numbers.")

typedef struct {} Pattern;

/* ---- PatternSet ---- */

%searching_methods(PatternSet, "\nrepl may also be a list, with a template for each pattern.")
%window_method(PatternSet, first, pattern_search, POSIXRE_FIRST_MEMBER,
    "Return the Match of the first pattern that has one, wherever it is, or None.")
%window_method(PatternSet, matching, set_matching, 0,
    "List the indices of the patterns that match somewhere, in ascending order.")

%method(PatternSet::split, "split($self, /, string, maxsplit=0)",
    "List the fields between the matches.")
%method(PatternSet::splititer, "splititer($self, /, source, maxsplit=0)",
    "Iterate over what split would list, for any source that grep takes.")
%extend PatternSet {
    PyObject *split(PyObject *string, PyObject *maxsplit = NULL) {
        return pattern_split($self, string, maxsplit, false);
    }
    PyObject *splititer(PyObject *source, PyObject *maxsplit = NULL) {
        return pattern_splititer($self, source, maxsplit, false);
    }
}

%property(PatternSet, PyObject *, patterns, PyObject_GetAttrString(self->recipe, "patterns"),
    "A tuple of its members, each compiled as a Pattern.")
%property(PatternSet, PyObject *, warnings, PyObject_GetAttrString(self->recipe, "warnings"),
    "A list of its members' warnings, each with the member's index.")

typedef struct {} PatternSet;

/* ---- Match ---- */

%define %edge_method(name, edge, text)
%method(Match::name, #name "($self, group=0, /)", text)
%extend Match {
    PyObject *name(PyObject *group = NULL) {
        return match_edge($self, group, edge);
    }
}
%enddef

%edge_method(start, EDGE_START, "Return where the group starts, or -1 if it took no part.")
%edge_method(end, EDGE_END, "Return where the group ends, or -1 if it took no part.")
%edge_method(span, EDGE_BOTH, "Return the group's start and end, or (-1, -1) if it took no part.")

%method(Match::group, "group($self, /, *groups)",
    "Return a group's text, or None if it took no part; for several groups, a tuple.\n"
    "A group is given by its number or its name. Group 0, the default, is the whole match.")
%method(Match::groups, "groups($self, /, default=None)",
    "Return a tuple of the groups' texts, with default for those that took no part.")
%method(Match::groupdict, "groupdict($self, /, default=None)",
    "Return a dict of the named groups' texts, with default for those that took no part.")
%method(Match::expand, "expand($self, /, template)",
    "Return what Pattern.sub would replace this match with.")
%extend Match {
    PyObject *group(...);
    PyObject *groups(PyObject *_default = Py_None) {
        return match_groups($self, _default);
    }
    PyObject *groupdict(PyObject *_default = Py_None) {
        return match_groupdict($self, _default);
    }
    PyObject *expand(PyObject *_template) {
        return match_expand($self, _template);
    }
}
%copies_to_itself(Match)

%property(Match, PyObject *, re, (PyObject *)match_pattern(self), "The Pattern that matched.")
%property(Match, PyObject *, index, match_index(self),
    "The index of that pattern in its PatternSet, or None outside a set.")
%property(Match, PyObject *, string,
    Py_NewRef(self->offset == NOT_STREAMED ? self->string : Py_None),
    "The subject of the search, or None if that was a stream.")
%property(Match, Py_ssize_t, pos, self->window.pos, "Where the search began.")
%property(Match, Py_ssize_t, endpos, self->window.endpos, "Where the subject was taken to end.")
%property(Match, PyObject *, lastindex, match_lastindex(self),
    "The number of the group that closed last, or None.")
%property(Match, PyObject *, lastgroup, match_lastgroup(self),
    "The name of the group that closed last, or None.")
%property(Match, PyObject *, regs, match_regs(self), "The span of every group, from group 0.")

typedef struct {} Match;

typedef struct {} MatchIterator;
typedef struct {} LineIterator;
typedef struct {} StreamIterator;

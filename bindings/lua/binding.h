/* The module posixre.native. It sees only the core's public header.
 *
 * A Lua error long-jumps, and any allocation may run a finaliser, as any search may a hook. Either
 * may use or even free the pattern at hand. So whatever is held across a call into Lua is either
 * owned by a userdata or guarded by lua_pcall, and a pattern is checked again before each use of
 * its handles. */
#ifndef POSIXRE_LUA_BINDING_H
#define POSIXRE_LUA_BINDING_H

#include <string.h>

#include "compat.h"
#include "posixre.h"

#ifdef __GNUC__
#pragma GCC visibility push(hidden)
#endif

#define PATTERN_TYPE "posixre.pattern"
#define SET_TYPE "posixre.set"

/* Every function has these upvalues. Each method also exists in a raw form, for posixre.rex, which
 * takes the core's search flags as one more argument. A set's methods are the same functions,
 * with its metatable in place of a pattern's. */
#define PATTERN_METATABLE lua_upvalueindex(1)
#define IS_RAW lua_upvalueindex(2)

enum {
    SPANS_ON_STACK = 32,
    BLOCK_BYTES = 64 << 10, /* read from a file at a time */
    LONGEST_KEPT_TEMPLATE = 64,
    DESCRIPTION_CAPACITY = 440
};

/* What the core has cost one Lua state, in memory and in work. */
typedef struct Ledger {
    posixre_allocator allocator;
    lua_State *thread; /* which never runs, but knows the state's allocator */
    size_t held;
    size_t since_step; /* how far `held` is above its lowest point since then */
    size_t since_collection;
    size_t step_size;
    bool collecting, closing;
    bool is_short; /* an allocation has failed since the last collection */

    uint64_t instructions;   /* what the work has been worth since a count hook last ran */
    const struct Hook *hook; /* the program's, while hooks.c has put its own in that place */
} Ledger;

/* A short one's source is kept, to be recognised next time. */
typedef struct Template {
    posixre_template *handle;
    posixre_template_syntax syntax;
    size_t length;
    char source[LONGEST_KEPT_TEMPLATE];
} Template;

/* What a call uses. While a hook interrupts it, any other call gets one of its own. */
typedef struct Workspace {
    posixre_matcher *matcher; /* NULL until it is needed */
    /* Kept from one gsub to the next. */
    posixre_buffer *buffer;
    Template replacement;
    Template *replacements; /* one for each member, once a list has been given */
} Workspace;

/* A spelling of Lua's own patterns. If there is none, the position is POSIXRE_UNSET. */
typedef struct Habit {
    size_t position;
    char letter; /* after the %; or a NUL for `.-` */
    bool in_list;
} Habit;

/* A pattern or a set. */
typedef struct Pattern {
    Ledger *ledger;
    const posixre_pattern *handle;
    posixre_set *set;  /* which owns the handle; NULL for a pattern */
    lua_State *thread; /* of the call under way */
    size_t span_count; /* for a set, the most of any member */
    size_t member_count;
    posixre_buffer *sources; /* of the members given as strings: a size_t, and that many bytes */
    unsigned users;          /* the calls that Lua code has interrupted, which put off freeing */
    bool closed;
    Habit habit;
    Workspace workspace;

    const char *locale_name; /* it follows the description */
    char description[];      /* for tostring */
} Pattern;

/* ---- pattern.c ---- */

int compile_pattern(lua_State *L);
/* Pushes a closed pattern with no handles. A set can hold a user value. */
Pattern *push_blank(lua_State *L, const char *description, const posixre_options *options,
                    bool is_set);
/* Once it has a handle. */
void open_pattern(Pattern *pattern);
void free_workspace(Pattern *pattern);
/* Raises if the pattern has been finalised. */
void make_matcher(lua_State *L, Pattern *pattern);
/* Pushes the pattern for the source and the options at these indices, and before it one more value.
 */
Pattern *push_pattern(lua_State *L, int source_index, int options_index);
int pattern_warnings(lua_State *L);
int pattern_tostring(lua_State *L);
int pattern_finalise(lua_State *L);
/* NULL if the value is neither a pattern nor a set. */
Pattern *to_pattern(lua_State *L, int index);
/* The first argument, if it is a set. Otherwise it raises, and names the type that was wanted. */
Pattern *check_set(lua_State *L);
/* Frees the handles if the pattern is closed and no longer in use. */
void release_if_closed(Pattern *pattern);

/* The first argument, which must be a set or, for a pattern's method, either. This pushes its
 * metatable, which is quicker to compare than to look up by name, as luaL_checkudata does. */
static inline Pattern *check_pattern_and_push(lua_State *L) {
    Pattern *pattern = lua_touserdata(L, 1);
    return pattern && lua_getmetatable(L, 1) && lua_rawequal(L, -1, PATTERN_METATABLE)
               ? pattern
               : check_set(L);
}

static inline Pattern *check_pattern(lua_State *L) {
    Pattern *pattern = check_pattern_and_push(L);
    lua_pop(L, 1);
    return pattern;
}

/* ---- describe.c ---- */

/* Each writes less than DESCRIPTION_CAPACITY bytes. */
void describe_pattern(const posixre_text *source, const posixre_options *options, char *out);
void describe_options(const posixre_options *options, char *out);
/* Pushes a number as a string: lua_pushfstring takes only an int. */
const char *push_decimal(lua_State *L, uint64_t number);
/* Pushes "at position 1 of DESCRIPTION: message", or without that part if it is empty. */
const char *push_diagnostic(lua_State *L, const char *description,
                            const posixre_diagnostic *diagnostic);

/* ---- build_set.c and set.c ---- */

/* A set's user value lists its members: a pattern, or false for the next of `sources`. Those are
 * not Lua's strings since what awaits a finaliser counts as alive, which would put off each cycle
 * of the collector further than the last. The list also has these keys. */
#define SET_WARNINGS "warnings"
#define SET_OPTIONS "options" /* a string, which is only compared */

int compile_set(lua_State *L);
int load_set(lua_State *L);
int set_matching(lua_State *L);
int set_patterns(lua_State *L);
int set_warnings(lua_State *L);
int set_length(lua_State *L);
int set_equals(lua_State *L);
int set_tostring(lua_State *L);

/* For a set, pushes the index of the member that has just matched, and cuts `span_count` down to
 * its own. Returns how many values it pushed. No finaliser may have run since the search. */
static inline int push_member_index(lua_State *L, const Pattern *pattern, size_t *span_count) {
    if (!pattern->set) {
        return 0;
    }
    size_t groups = 0;
    lua_pushinteger(L,
                    (lua_Integer)posixre_matched_member(pattern->workspace.matcher, &groups) + 1);
    *span_count = groups + 1;
    return 1;
}

/* ---- habits.c ---- */

/* The first in a source. With `is_refused`, also a % before any operator. */
Habit find_habit(const posixre_text *source, unsigned flags, bool is_refused);
/* A pattern's warnings by index, with that of its habit last. It gives a copy, since a finaliser
 * may free the original. */
bool get_warning(const posixre_pattern *handle, Habit habit, size_t index,
                 posixre_diagnostic *warning);
/* If a habit may be the cause of the error, its advice takes the place of the error's. */
void advise_on_habit(posixre_diagnostic *error, const posixre_text *source, unsigned flags);
/* Of a group that a Lua template names as sed or Perl would. */
void warn_of_template(lua_State *L, const posixre_text *source, size_t group_count);

/* ---- hooks.c ---- */

/* For posixre_matcher_set_poll. After ESTOPPED, the error is on top of the stack. */
int poll_pattern(void *context);
/* The same for work that is done outside the core, and is worth so many instructions. It raises. */
void run_hooks(lua_State *L, Ledger *ledger, size_t instructions);
/* For Lua 5.1, where nothing else tells that a finaliser is running. It may raise. */
bool hooks_are_held_back(lua_State *L, Ledger *ledger);

/* ---- templates.c ---- */

/* For the string or the list at `index`, unless it was the last to be used. */
void warn_of_new_templates(lua_State *L, const Pattern *pattern, int index);

/* These raise for a bad template, and otherwise let no finaliser run. */
void prepare_template(lua_State *L, Pattern *pattern, const posixre_text *source,
                      posixre_template_syntax syntax);
/* Fills the set's `replacements` from the list at `index`. */
void prepare_templates(lua_State *L, Pattern *set, int index, posixre_template_syntax syntax);
void free_templates(Pattern *pattern);
/* False only if it names no group. */
bool may_name_group(const posixre_text *source, posixre_template_syntax syntax);

/* ---- output.c ---- */

int pattern_escape(lua_State *L);
int pattern_escape_replacement(lua_State *L);
int pattern_explain(lua_State *L);

/* ---- memory.c ---- */

/* Whatever the core makes with the ledger's allocator is counted, as is all that comes of it. */
Ledger *ledger_of(lua_State *L);
/* Gives the userdata on top of the stack the metatable of that name, which has only a finaliser. */
void set_finaliser(lua_State *L, const char *type, lua_CFunction finalise);
/* For a userdata on top of the stack that has a finaliser: sees that it runs, even if the state is
 * closing. */
void ensure_finalising(lua_State *L);
/* Once for each state, before anything else is made. */
void guard_closing(lua_State *L);
void run_collector(lua_State *L, Ledger *ledger);

/* Call this before the core may allocate. It may run any finaliser. */
static inline void pace_collector(lua_State *L, Ledger *ledger) {
    if (ledger->since_step >= ledger->step_size) {
        run_collector(L, ledger);
    }
}

/* Every use of the handles starts here. It may run the collector, and then raises if the pattern
 * has been finalised. */
static inline posixre_matcher *matcher_of(lua_State *L, Pattern *pattern) {
    pace_collector(L, pattern->ledger);
    if (pattern->closed || !pattern->workspace.matcher) {
        make_matcher(L, pattern);
    }
    pattern->thread = L;
    return pattern->workspace.matcher;
}

/* ---- cache.c ---- */

/* Pushes the registry's cache of that name. It is a table by string, and always the same table. */
void push_cache(lua_State *L, const char *name);
/* Pushes what the cache holds for the value at `key`. Returns that userdata, or NULL for none. */
void *cache_get(lua_State *L, int cache, int key);
/* Stores the userdata on top of the stack, and leaves it there. A full cache starts afresh. */
void cache_put(lua_State *L, int cache, int key, int capacity);

/* ---- options.c ---- */

/* An option that is true or false. A list of them ends with a NULL key. */
typedef struct Switch {
    const char *key;
    unsigned flag;
} Switch;

extern const Switch compile_switches[];

/* Reads the table at `index`, if there is one, and adds the ledger's allocator. It may run the
 * collector. It pushes one value, which keeps the locale alive. */
posixre_options check_options(lua_State *L, int index);
/* The same, with a default for the locale and with the option `comments`. Either may be NULL. */
posixre_options check_set_options(lua_State *L, int index, const char *locale, bool *comments);
unsigned check_search_options(lua_State *L, int index);
unsigned check_grep_options(lua_State *L, int index);

typedef struct GsubOptions {
    size_t skip, limit;
    posixre_template_syntax syntax;
} GsubOptions;

/* Reads a table, or string.gsub's `n`. */
GsubOptions check_gsub_options(lua_State *L, int index);

/* ---- values.c ---- */

static inline posixre_text check_text(lua_State *L, int index) {
    size_t length = 0;
    const char *data = lua_tolstring(L, index, &length); /* a call less, unless it is to raise */
    data = data ? data : luaL_checklstring(L, index, &length);
    return (posixre_text){data, length, POSIXRE_BYTES};
}

/* An `init` as string.find takes it, as an offset; past the end if it is. */
size_t check_start(lua_State *L, int index, size_t length);
size_t check_limit(lua_State *L, int index);
/* The flags of a raw function are its argument at `index`. A method has its own, and refuses
 * a flag or a table there, which it would otherwise ignore. */
unsigned check_flags(lua_State *L, int index);

/* Room for the pattern's spans: `few`, or a new userdata on the stack. */
static inline posixre_span *spans_for(lua_State *L, const Pattern *pattern,
                                      posixre_span few[SPANS_ON_STACK]) {
    size_t count = pattern->span_count;
    return count <= SPANS_ON_STACK ? few : new_userdata(L, count * sizeof *few);
}

/* Pushes the text of a span, or false if it is unset. */
void push_span(lua_State *L, const posixre_text *subject, posixre_span span);
/* Pushes the groups or, if there is none, the match. Returns how many values that is. */
int push_captures(lua_State *L, const posixre_text *subject, const posixre_span *spans,
                  size_t count);
/* Pushes the match's first and last position and then the groups, as string.find does. */
int push_found(lua_State *L, const posixre_text *subject, const posixre_span *spans, size_t count);
void push_positions(lua_State *L, posixre_span span);
/* A Lua function, for lua_pcall: makes a string of the posixre_text that its argument points to. */
int push_text(lua_State *L);
void raise_status(lua_State *L, posixre_status status);

/* Raises for a failure. Otherwise returns whether there was a match. */
static inline bool check_status(lua_State *L, posixre_status status) {
    if (status > POSIXRE_NOMATCH) {
        raise_status(L, status);
    }
    return status == POSIXRE_OK;
}

void raise_from_search(lua_State *L, Pattern *pattern, posixre_status status);

/* The same for a call that took the pattern's matcher, and so may have run a hook. */
static inline bool check_search(lua_State *L, Pattern *pattern, posixre_status status) {
    if (status > POSIXRE_NOMATCH) {
        raise_from_search(L, pattern, status);
    }
    return status == POSIXRE_OK;
}

/* ---- tables.c: tables that have a metatable, as Lua code sees them ---- */

/* Replaces such a table with a plain copy, which also has what it inherits of these keys. They are
 * listed as in a message: "one, two and three". */
void flatten_options(lua_State *L, int index, const char *keys);
/* Replaces such a table with a plain copy, which also has the items that it inherits. */
void flatten_list(lua_State *L, int index);
/* Whether a table has [1]. A function that is its __index is asked only if it has a __len too. */
bool is_list(lua_State *L, int index);

/* ---- files.c ---- */

/* Raises if the file at `index` is closed. */
FILE *check_open(lua_State *L, int index);
/* Reads into BLOCK_BYTES what a pipe or a terminal has for us, and waits only for a line's end. */
size_t read_arrived(char *block, FILE *file);

/* ---- search.c, iterate.c, gsub.c and lines.c: the methods ---- */

int pattern_match(lua_State *L);
int set_first(lua_State *L);
int pattern_find(lua_State *L);
int pattern_test(lua_State *L);
int pattern_exec(lua_State *L);
int pattern_groups(lua_State *L);
int pattern_count(lua_State *L);
int pattern_gmatch(lua_State *L);
int pattern_gsplit(lua_State *L);
int pattern_split(lua_State *L);
int pattern_gsub(lua_State *L);
int pattern_grep(lua_State *L);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#endif

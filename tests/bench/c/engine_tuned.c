/* posixre, with its internals in reach, so that shortcuts.py can turn each shortcut off. */
#include "posixre.c"

#include "engine.h"

/* Those that act while compiling. */
static const uint64_t SHORTCUT_TRIE = 1ULL << 32;
static const uint64_t SHORTCUT_BRACKET_REUSE = 1ULL << 33;
static const uint64_t SHORTCUT_LAZY_CLASSES = 1ULL << 34;
static const uint64_t SHORTCUT_LOOP_RUNS = 1ULL << 35;
static const uint64_t SHORTCUT_SHARED_RUNS = 1ULL << 36;
static const uint64_t SHORTCUT_LONE_ITERATIONS = 1ULL << 37;
static const uint64_t SHORTCUT_DEFERRAL = 1ULL << 38;

enum {
    LONGEST_ONE_USE = 200 /* a first pass over no more text is deferred, as Lua would have it */
};

#define ENGINE_IS_TUNED

static bool engine_make(const Job *job, const posixre_text *source, posixre_options options,
                        posixre_pattern **pattern, posixre_matcher **matcher) {
    Tuning tuning = {.disabled = (unsigned)job->disabled};
    options.flags |= (job->disabled & SHORTCUT_TRIE ? WITHOUT_TRIE : 0U) |
                     (job->disabled & SHORTCUT_BRACKET_REUSE ? WITHOUT_BRACKET_REUSE : 0U) |
                     (job->disabled & SHORTCUT_LOOP_RUNS ? WITHOUT_LOOP_RUNS : 0U) |
                     (job->disabled & SHORTCUT_SHARED_RUNS ? WITHOUT_SHARED_RUNS : 0U) |
                     (job->disabled & SHORTCUT_LONE_ITERATIONS ? WITHOUT_LONE_ITERATIONS : 0U);
    bool defers = !(job->disabled & SHORTCUT_DEFERRAL) && job->length <= LONGEST_ONE_USE &&
                  strcmp(job->operation, "first-pass") == 0;
    bool made = ((defers && (*pattern = pattern_defer(source, options))) ||
                 !pattern_compile(source, options, !(job->disabled & SHORTCUT_LAZY_CLASSES),
                                  pattern, NULL)) &&
                !posixre_matcher_new(*pattern, matcher);
    if (made) {
        matcher_tune(*matcher, &tuning);
    }
    return made;
}

#include "engine_posixre.c"

typedef struct Rules {
    posixre_set *set;
    posixre_matcher *matcher;
} Rules;

Rules *bench_prepare_rules(const char *const *sources, const bool *icase, size_t count,
                           unsigned disabled) {
    Rules *rules = calloc(1, sizeof *rules);
    posixre_options options = {.dialect = POSIXRE_DIALECT_GNU};
    posixre_set_new(&options, &rules->set);
    for (size_t index = 0; index < count; index++) {
        options.flags = POSIXRE_NEWLINE | (icase[index] ? POSIXRE_ICASE : 0U);
        posixre_text source = {sources[index], strlen(sources[index]), POSIXRE_BYTES};
        posixre_pattern *member = NULL;
        if (posixre_compile(&source, &options, &member, NULL) ||
            posixre_set_add_pattern(rules->set, member, NULL)) {
            abort();
        }
        posixre_pattern_free(member);
    }
    const posixre_pattern *pattern = NULL;
    posixre_set_finish(rules->set, &pattern);
    posixre_matcher_new(pattern, &rules->matcher);
    matcher_tune(rules->matcher, &(Tuning){.disabled = disabled});
    return rules;
}

/* How many lines have a match or else, of the whole text, how many members. The text ends a line.
 */
size_t bench_run_rules(const Rules *rules, const char *text, size_t length, bool by_line) {
    size_t count = 0;
    if (!by_line) {
        posixre_matching_members(rules->matcher, &(posixre_text){text, length, POSIXRE_BYTES}, 0, 0,
                                 &(const size_t *){NULL}, &count);
    }
    for (const char *line = text, *end; by_line && (end = strchr(line, '\n')); line = end + 1) {
        posixre_text subject = {line, (size_t)(end - line), POSIXRE_BYTES};
        count += !posixre_search(rules->matcher, &subject, 0, 0, &(posixre_span){0, 0}, 1);
    }
    return count;
}

void bench_free_rules(Rules *rules) {
    posixre_matcher_free(rules->matcher);
    posixre_set_free(rules->set);
    free(rules);
}

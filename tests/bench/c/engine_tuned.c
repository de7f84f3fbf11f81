/* posixre, with its internals in reach, so that shortcuts.py can turn each shortcut off. */
#include "posixre.c"

#include "engine.h"

/* Those that act while compiling. */
enum {
    SHORTCUT_TRIE = 1 << 28,
    SHORTCUT_BRACKET_REUSE = 1 << 29,
    SHORTCUT_LAZY_CLASSES = 1 << 30
};

#define ENGINE_IS_TUNED

static bool engine_make(const Job *job, const posixre_text *source, posixre_options options,
                        posixre_pattern **pattern, posixre_matcher **matcher) {
    Tuning tuning = {.disabled = job->disabled};
    options.flags |= (job->disabled & SHORTCUT_TRIE ? WITHOUT_TRIE : 0U) |
                     (job->disabled & SHORTCUT_BRACKET_REUSE ? WITHOUT_BRACKET_REUSE : 0U);
    bool made = !pattern_compile(source, options, !(job->disabled & SHORTCUT_LAZY_CLASSES), pattern,
                                 NULL) &&
                !posixre_matcher_new(*pattern, matcher);
    if (made) {
        matcher_tune(*matcher, &tuning);
    }
    return made;
}

#include "engine_posixre.c"

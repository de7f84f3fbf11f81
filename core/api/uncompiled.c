/* Searching with a source that is only parsed, in memory that is on the stack. */
#include "api/compile.h"
#include "engines/interpreter.h"
#include "strategy/search.h"

enum {
    LONGEST_UNCOMPILED = 128,
    ARENA_WORDS = 2048
};

/* Each block follows a word with its size. None is given back. */
typedef struct Arena {
    size_t used;
    uint64_t words[ARENA_WORDS];
} Arena;

static void *resize_in_arena(void *context, void *block, size_t size) {
    Arena *arena = context;
    size_t words = 2 + size / sizeof(uint64_t);
    if (size == 0 || words > ARENA_WORDS - arena->used) {
        return NULL;
    }
    uint64_t *header = arena->words + arena->used;
    arena->used += words;
    *header = size;
    return block ? memcpy(header + 1, block, smaller(size, (size_t)((uint64_t *)block)[-1]))
                 : header + 1;
}

posixre_status posixre_search_uncompiled(const posixre_text *source, const posixre_options *options,
                                         const posixre_text *subject, size_t start, unsigned flags,
                                         posixre_span *spans, size_t *span_count) {
    posixre_options given = options_in_full(options ? *options : (posixre_options){0});
    if (argument_problem(source, &given) || !text_is_valid(subject) ||
        flags & ~(unsigned)SEARCH_FLAGS) {
        return POSIXRE_EINVAL;
    }
    if (source->length > LONGEST_UNCOMPILED || flags & ~(unsigned)POSIXRE_BOL_AT_START ||
        !interpreter_takes(subject)) {
        return POSIXRE_ELIMIT;
    }
    Arena arena;
    arena.used = 0;
    posixre_pattern pattern = {.pool = pool_make(&(posixre_allocator){resize_in_arena, &arena})};
    const Tree *tree = &pattern.analysis.tree;
    if (pattern_parse(&pattern, source, &given, true, NULL) || pattern.warnings.count > 0 ||
        tree->group_count >= *span_count) {
        return POSIXRE_ELIMIT;
    }
    posixre_status status = interpreter_search(tree, subject, start, flags ? start : 0, spans);
    *span_count = status ? *span_count : tree->group_count + 1;
    return status;
}

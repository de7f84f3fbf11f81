/* Searching with a source that is only parsed. */
#include "api/compile.h"
#include "engines/interpreter.h"
#include "strategy/search.h"
#include "text/locale.h"

enum {
    LONGEST_UNCOMPILED = 1024, /* of a source, and of a subject */
    ARENA_WORDS = 2048
};

/* Room on the stack for the first blocks, since allocating would take a sixth of the time. Each
 * follows a word with its size. */
typedef struct Arena {
    posixre_allocator rest;
    size_t used;
    uint64_t words[ARENA_WORDS];
} Arena;

static void *resize_in_arena(void *context, void *block, size_t size) {
    Arena *arena = context;
    if (block && (uintptr_t)block - (uintptr_t)arena->words >= sizeof arena->words) {
        return arena->rest.resize(arena->rest.context, block, size);
    }
    if (size == 0) {
        return NULL;
    }
    void *moved = NULL;
    size_t words = 2 + size / sizeof(uint64_t);
    if (words <= ARENA_WORDS - arena->used) {
        arena->words[arena->used] = size;
        moved = &arena->words[arena->used + 1];
        arena->used += words;
    } else {
        moved = arena->rest.resize(arena->rest.context, NULL, size);
    }
    return block && moved ? memcpy(moved, block, smaller(size, (size_t)((uint64_t *)block)[-1]))
                          : moved;
}

posixre_status posixre_search_uncompiled(const posixre_text *source, const posixre_options *options,
                                         const posixre_text *subject, size_t start, unsigned flags,
                                         posixre_span *spans, size_t *span_count) {
    posixre_options given = options_in_full(options ? *options : (posixre_options){0});
    if (argument_problem(source, &given) || !text_is_valid(subject) ||
        flags & ~(unsigned)SEARCH_FLAGS) {
        return POSIXRE_EINVAL;
    }
    posixre_text text = code_set_resolve(&given.locale->code_set, subject);
    if (larger(source->length, text.length) > LONGEST_UNCOMPILED ||
        flags & ~(unsigned)POSIXRE_BOL_AT_START ||
        (text.encoding != POSIXRE_UTF8 && text.encoding != POSIXRE_LATIN1)) {
        return POSIXRE_ELIMIT;
    }
    Arena arena;
    arena.rest = pool_make(given.allocator).allocator;
    arena.used = 0;
    posixre_pattern pattern = {.pool = pool_make(&(posixre_allocator){resize_in_arena, &arena})};
    const Tree *tree = &pattern.analysis.tree;
    posixre_status status = POSIXRE_ELIMIT;
    if (!pattern_parse(&pattern, source, &given, true, NULL) && pattern.warnings.count == 0 &&
        tree->group_count < *span_count) {
        start = text_boundary(&text, start);
        status = interpreter_search(tree, &text, start, flags ? start : 0, spans);
    }
    *span_count = status ? *span_count : tree->group_count + 1;
    pool_clear(&pattern.pool);
    return status;
}

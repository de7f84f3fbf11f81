#include "api/deferred.h"

#include "api/compile.h"
#include "strategy/pattern.h"
#include "text/locale.h"

enum {
    LARGEST_DEFERRED = 1024, /* of a source and of its NFA: no search is to be held up for long */
    ARENA_WORDS = 2048
};

/* Room on the stack for the parser's first blocks, since allocating would take a quarter of its
 * time. Each follows a word with its size. */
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

/* It starts again from the source, so that a failure can leave the pattern as it was. */
static posixre_status compile_in_place(posixre_pattern *pattern) {
    posixre_pattern deferred = *pattern;
    posixre_status status = POSIXRE_ELIMIT;
    for (bool lazy = true; status == POSIXRE_ELIMIT; lazy = false) {
        *pattern = (posixre_pattern){.pool = pool_make(&deferred.pool.allocator)};
        status = pattern_parse(pattern, &deferred.source, &deferred.options, lazy, NULL);
        status =
            status ? status : pattern_complete(pattern, &deferred.source, &deferred.options, NULL);
        if (status) {
            pool_clear(&pattern->pool);
            *pattern = deferred;
        }
    }
    if (!status) {
        pool_adopt(&pattern->pool, &deferred.pool, pattern);
        pool_clear(&deferred.pool);
    }
    return status;
}

/* Copies to `*place`, and moves that on. */
static void *pack(char **place, const void *items, size_t bytes) {
    char *copy = *place;
    *place += bytes;
    return bytes > 0 ? memcpy(copy, items, bytes) : copy;
}

#define BYTES_OF(array) ((array).count * sizeof *(array).items)

/* Moves what is still read of the tree into one block. Returns false if memory runs out. */
static bool keep_tree(posixre_pattern *pattern, const posixre_text *source) {
    Tree *tree = &pattern->analysis.tree;
    size_t source_bytes = source->length << unit_shift(source->encoding);
    Deferral *deferral = pool_allocate(&pattern->pool, 1,
                                       sizeof *deferral + BYTES_OF(tree->nodes) +
                                           BYTES_OF(tree->children) + BYTES_OF(tree->sets) +
                                           BYTES_OF(tree->ranges) + BYTES_OF(tree->closing_order) +
                                           source_bytes + tree->nodes.count * sizeof(AsciiSet));
    if (!deferral) {
        return false;
    }
    char *place = (char *)(deferral + 1);
    tree->nodes.items = pack(&place, tree->nodes.items, BYTES_OF(tree->nodes));
    tree->children.items = pack(&place, tree->children.items, BYTES_OF(tree->children));
    tree->sets.items = pack(&place, tree->sets.items, BYTES_OF(tree->sets));
    tree->ranges.items = pack(&place, tree->ranges.items, BYTES_OF(tree->ranges));
    tree->closing_order.items =
        pack(&place, tree->closing_order.items, BYTES_OF(tree->closing_order));
    tree->predicates.items = NULL;
    pattern->source =
        (posixre_text){pack(&place, source->data, source_bytes), source->length, source->encoding};
    pattern->analysis.nfa = (Nfa){0};
    *deferral = (Deferral){pattern, compile_in_place, interpreter_survey(tree, (AsciiSet *)place)};
    pattern->deferral = deferral;
    return true;
}

/* A source must be sure to compile, which a small limit or a system's locale would put in doubt.
 * The flags only spare a parse in vain. */
static bool may_defer(const posixre_text *source, const posixre_options *options) {
    return source->length <= LARGEST_DEFERRED && options->size_limit >= DEFAULT_SIZE_LIMIT &&
           !(options->flags & (LINE_FLAGS | POSIXRE_WORD)) && !options->locale->temporary;
}

posixre_pattern *pattern_defer(const posixre_text *source, posixre_options options) {
    options = options_in_full(options);
    posixre_pattern *pattern =
        may_defer(source, &options) ? handle_new(options.allocator, sizeof *pattern) : NULL;
    if (!pattern) {
        return NULL;
    }
    Pool lasting = pattern->pool;
    Arena arena;
    arena.rest = lasting.allocator;
    arena.used = 0;
    pattern->pool = pool_make(&(posixre_allocator){resize_in_arena, &arena});
    const Tree *tree = &pattern->analysis.tree;
    options.flags |= WITHOUT_TRIE; /* which one search would not repay */
    bool is_simple = !pattern_parse(pattern, source, &options, true, NULL) &&
                     pattern->warnings.count == 0 && tree->names.count == 0 &&
                     pattern->analysis.nfa.length <= LARGEST_DEFERRED && can_interpret(tree);
    Pool passing = pattern->pool;
    pattern->pool = lasting;
    bool is_kept = is_simple && keep_tree(pattern, source);
    pool_clear(&passing);
    if (!is_kept) {
        handle_free(pattern);
        return NULL;
    }
    pattern->options = options;
    pattern->options.flags &= ~(unsigned)WITHOUT_TRIE;
    pattern->options.allocator = &pattern->pool.allocator;
    pattern->analysis.code_set = options.locale->code_set;
    return pattern;
}

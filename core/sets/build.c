/* Building a set. Each member is parsed, for its faults, its size and its literals, and no more. */
#include "api/compile.h"
#include "base/status.h"
#include "sets/parts.h"
#include "sets/search.h"
#include "sets/words.h"
#include "text/predicate.h"

enum {
    LINE_FLAGS = POSIXRE_NEWLINE | POSIXRE_CRLF | POSIXRE_LINES,
    SIZE_LIMITS_IN_A_SET = 8,
    /* With more, a member may have too many large sets, which only compiling it finds out. */
    MOST_UNCHECKED_SETS = 256
};

static size_t memory_of_set(const posixre_pattern *pattern) {
    const posixre_set *set = set_of(pattern);
    size_t bytes = pattern->pool.bytes;
    for (size_t index = 0; index < set->parts.count; index++) {
        const posixre_pattern *part = shared_read(&set->parts.items[index].pattern);
        bytes += part ? posixre_pattern_memory(part) : 0;
    }
    return bytes;
}

static const SetOperations set_operations = {set_search, set_search_line, set_matched_dialect,
                                             set_find, memory_of_set};

posixre_status posixre_set_new(const posixre_options *options, posixre_set **result) {
    posixre_options given = options ? *options : (posixre_options){0};
    *result = NULL;
    if (argument_problem(&(posixre_text){NULL, 0, POSIXRE_BYTES}, &given)) {
        return POSIXRE_EINVAL;
    }
    posixre_set *set = handle_new(given.allocator, sizeof *set);
    given = options_in_full(given);
    if (!set || !(given.locale = locale_copy(given.locale, given.allocator))) {
        handle_free(set);
        return POSIXRE_ENOMEM;
    }
    posixre_pattern *pattern = &set->as_pattern;
    given.allocator = &pattern->pool.allocator;
    set->defaults = pattern->options = given;
    set->literals.pool = &pattern->pool;
    pattern->set = &set_operations;
    pattern->analysis.code_set = given.locale->code_set;
    *result = set;
    return POSIXRE_OK;
}

void posixre_set_free(posixre_set *set) {
    if (set) {
        for (size_t index = 0; index < set->parts.count; index++) {
            posixre_pattern_free(shared_read(&set->parts.items[index].pattern));
        }
        posixre_locale_free((posixre_locale *)set->defaults.locale);
        handle_free(set);
    }
}

/* There is room for one more part. */
static uint32_t part_for(posixre_set *set, unsigned flags, bool has_references) {
    /* CRLF and LINES each imply NEWLINE. */
    unsigned line_flags = flags & LINE_FLAGS ? (flags & LINE_FLAGS) | POSIXRE_NEWLINE : 0;
    Part *parts = set->parts.items;
    for (size_t index = 0; !has_references && index < set->union_count; index++) {
        if (parts[set->unions[index]].line_flags == line_flags) {
            return set->unions[index];
        }
    }
    if (!has_references) {
        set->unions[set->union_count++] = (uint32_t)set->parts.count;
    }
    parts[set->parts.count] =
        (Part){.member = has_references ? (uint32_t)set->members.count : NO_MEMBER,
               .line_flags = line_flags};
    return (uint32_t)set->parts.count++;
}

/* Whether it has a stray byte without its escape, or the reverse. */
static bool tells_escapes_apart(const Tree *tree) {
    for (uint32_t index = 0; index < tree->sets.count; index++) {
        CharacterSet set = tree_characters(tree, index);
        Range last = set.count ? set.ranges[set.count - 1] : (Range){0, 0};
        bool alike = last.last < ESCAPED_BYTES ||
                     (last.first <= ESCAPED_BYTES && last.last == LAST_CHARACTER);
        for (uint32_t byte = ASCII_LIMIT; !alike && byte <= UINT8_MAX; byte++) {
            if (set_contains(set, ESCAPED_BYTES + byte) != set_contains(set, STRAY_BYTE + byte)) {
                return true;
            }
        }
    }
    return false;
}

/* All that can fail comes first, so that a failure leaves the set as it was. */
static bool keep_member(posixre_set *set, const posixre_pattern *parsed, const posixre_text *source,
                        const posixre_options *options) {
    Pool *pool = &set->as_pattern.pool;
    const Tree *tree = &parsed->analysis.tree;
    size_t bytes = source->length << unit_shift(source->encoding);
    size_t words = bytes / sizeof(uint32_t) + 1;
    Orbits cases = {NULL, 0};
    if (!ARRAY_RESERVE(pool, set->sources, words) || !ARRAY_RESERVE(pool, set->members, 1) ||
        !ARRAY_RESERVE(pool, set->parts, 1) || !ARRAY_RESERVE(pool, set->unlisted, 1) ||
        (options->flags & POSIXRE_ICASE && !locale_cases(options->locale, &cases))) {
        return false;
    }
    uint32_t index = (uint32_t)set->members.count;
    size_t literal_count = set->literals.list.count;
    Requirement requirement = tree->predicates.count > MOST_PREDICATES
                                  ? REQUIRES_NOTHING
                                  : literals_add(&set->literals, tree, cases, index);
    if (requirement == REQUIREMENT_FAILED) {
        set->literals.list.count = literal_count;
        return false;
    }
    if (requirement == REQUIRES_NOTHING) {
        set->unlisted.items[set->unlisted.count++] = index;
    }
    memcpy(set->sources.items + set->sources.count, bytes ? source->data : "", bytes);
    set->members.items[index] =
        (Member){set->sources.count,        source->length,
                 options->step_limit,       (uint32_t)options->size_limit,
                 tree->group_count,         part_for(set, options->flags, tree->referenced),
                 (uint16_t)options->flags,  (uint8_t)source->encoding,
                 (uint8_t)options->dialect, requirement == IS_ITS_LITERAL,
                 requirement == IS_ITS_WORD};
    set->members.count++;
    set->sources.count += words;
    set->size += parsed->analysis.nfa.length + 3;
    set->dictionary.cases = cases.count > 0 ? cases : set->dictionary.cases;
    Tree *summary = &set->as_pattern.analysis.tree;
    summary->group_count = (uint32_t)larger(summary->group_count, tree->group_count);
    summary->referenced |= tree->referenced;
    /* lines/selector.c decodes a file's stray bytes for a pattern whose source is wide. */
    if (source->encoding > POSIXRE_UTF8 && tells_escapes_apart(tree)) {
        set->as_pattern.source.encoding = POSIXRE_UCS4;
    }
    return true;
}

static posixre_status check_member(const posixre_set *set, const posixre_pattern *parsed,
                                   const posixre_text *source, const posixre_options *options,
                                   posixre_diagnostic *error) {
    uint64_t limit = (uint64_t)set->defaults.size_limit * SIZE_LIMITS_IN_A_SET;
    limit = limit < LARGEST_SIZE_LIMIT ? limit : LARGEST_SIZE_LIMIT;
    if (set->size + parsed->analysis.nfa.length > limit) {
        return diagnose(error, POSIXRE_ESPACE, 0,
                        "the set is too large: its patterns together are over its size limit of "
                        "%lu; split it, or raise size_limit",
                        (unsigned long)limit);
    }
    posixre_pattern *compiled = NULL;
    const Tree *tree = &parsed->analysis.tree;
    bool doubtful = tree->predicates.count > MOST_PREDICATES ||
                    (tree->predicates.count > 0 && tree->sets.count > MOST_UNCHECKED_SETS);
    posixre_status status =
        doubtful ? posixre_compile(source, options, &compiled, error) : POSIXRE_OK;
    posixre_pattern_free(compiled);
    return status;
}

static posixre_status add_member(posixre_set *set, const posixre_text *source,
                                 const posixre_options *options, int *warned,
                                 posixre_diagnostic *error) {
    const char *problem = set->finished ? "the set is finished" : argument_problem(source, options);
    if (problem) {
        return diagnose(error, POSIXRE_EINVAL, 0, "%s", problem);
    }
    posixre_pattern parsed = {.pool = pool_make(options->allocator)};
    posixre_status status = pattern_parse(&parsed, source, options, true, error);
    status = status ? status : check_member(set, &parsed, source, options, error);
    if (!status && !keep_member(set, &parsed, source, options)) {
        status = diagnose_no_memory(error);
    }
    if (warned) {
        *warned = !status && parsed.warnings.count > 0;
    }
    pool_clear(&parsed.pool);
    return status;
}

posixre_status posixre_set_add(posixre_set *set, const posixre_text *source, int *warned,
                               posixre_diagnostic *error) {
    return add_member(set, source, &set->defaults, warned, error);
}

posixre_status posixre_set_add_pattern(posixre_set *set, const posixre_pattern *pattern,
                                       posixre_diagnostic *error) {
    posixre_options options = pattern->options;
    if (pattern->set) {
        return diagnose(error, POSIXRE_EINVAL, 0, "a set cannot be a member of a set");
    }
    if (strcmp(options.locale->name, set->defaults.locale->name) != 0) {
        return diagnose(error, POSIXRE_EINVAL, 0,
                        "the pattern's locale is \"%.60s\" and the set's \"%.60s\"; all of a set "
                        "must have one locale",
                        options.locale->name, set->defaults.locale->name);
    }
    options.locale = set->defaults.locale;
    options.allocator = set->defaults.allocator;
    return add_member(set, &pattern->source, &options, NULL, error);
}

static bool fill_dictionary(posixre_set *set) {
    Dictionary *dictionary = &set->dictionary;
    const Literals *literals = &set->literals;
    pool_release(literals->pool, dictionary->entries.items);
    pool_release(literals->pool, dictionary->owners.items);
    pool_release(literals->pool, dictionary->edges);
    *dictionary = (Dictionary){literals->pool, literals->caseless, .cases = dictionary->cases};
    for (size_t index = 0; index < literals->list.count; index++) {
        Literal literal = literals->list.items[index];
        if (!dictionary_add(dictionary, literals->characters.items + literal.characters.start,
                            literal.characters.count, literal.owner)) {
            return false;
        }
    }
    return dictionary_finish(dictionary);
}

/* For counting and splitting, the set has LINES if all its members do, and CRLF if any does. */
static void settle_members(posixre_set *set) {
    unsigned all = set->members.count ? POSIXRE_LINES : set->defaults.flags;
    unsigned any = set->members.count ? 0 : set->defaults.flags;
    for (size_t index = 0; index < set->members.count; index++) {
        Member *member = &set->members.items[index];
        all &= member->flags;
        any |= member->flags;
        /* A system locale may keep apart two ASCII letters that the dictionary folds. */
        bool folds_alike =
            member->flags & POSIXRE_ICASE && set->defaults.locale->kind != LOCALE_SYSTEM;
        member->is_its_literal &= !set->dictionary.folds || folds_alike;
        member->is_its_word &= !set->dictionary.folds || folds_alike;
        set->literal_members += member->is_its_literal;
    }
    unsigned *flags = &set->as_pattern.options.flags;
    *flags = (*flags & ~(unsigned)(POSIXRE_LINES | POSIXRE_CRLF)) | all | (any & POSIXRE_CRLF);
}

posixre_status posixre_set_finish(posixre_set *set, const posixre_pattern **pattern) {
    *pattern = NULL;
    if (!set->finished) {
        if (!ARRAY_RESERVE(&set->as_pattern.pool, set->parts, 1) || !fill_dictionary(set)) {
            return POSIXRE_ENOMEM;
        }
        settle_members(set);
        gather_words(set);
        pool_release(set->literals.pool, set->literals.characters.items);
        pool_release(set->literals.pool, set->literals.list.items);
        set->finished = true;
    }
    *pattern = &set->as_pattern;
    return POSIXRE_OK;
}

posixre_status posixre_set_member(const posixre_set *set, size_t index, posixre_pattern **pattern) {
    *pattern = NULL;
    return index < set->members.count ? member_compile(set, index, pattern) : POSIXRE_EINVAL;
}

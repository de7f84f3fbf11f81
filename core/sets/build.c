/* Building a set. Each member is parsed, for its faults, its size and its clauses, and no more. */
#include "api/compile.h"
#include "base/status.h"
#include "sets/parts.h"
#include "sets/search.h"
#include "sets/strategy.h"
#include "text/predicate.h"

enum {
    SIZE_LIMITS_IN_A_SET = 8,
    /* With more, a member may have too many large sets, which only compiling it finds out. */
    MOST_UNCHECKED_SETS = 256,
    LONGEST_SHORT_REACH = 1024
};

static size_t memory_of_set(const posixre_pattern *pattern) {
    return pattern->pool.bytes + shared_count(&set_of(pattern)->compiled_bytes);
}

static void free_twin(posixre_pattern *twin) {
    posixre_set_free((posixre_set *)twin);
}

static posixre_status make_twin(const posixre_pattern *pattern, unsigned flags,
                                posixre_pattern **twin);

static const SetOperations set_operations = {set_search, set_search_line, set_matched_dialect,
                                             set_find,   set_lend_member, make_twin,
                                             free_twin,  memory_of_set};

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
    set->clauses.pool = &pattern->pool;
    set->clauses.sieves = &set->sieves;
    pattern->set = &set_operations;
    pattern->reaches = &set->reaches;
    pattern->analysis.code_set = given.locale->code_set;
    *result = set;
    return POSIXRE_OK;
}

void posixre_set_free(posixre_set *set) {
    if (set) {
        for (size_t unit = 0; unit < unit_count(set); unit++) {
            Part *part = part_of(set, unit);
            posixre_pattern_free(
                shared_read(part ? &part->pattern : &set->members.items[unit].pattern));
        }
        posixre_locale_free((posixre_locale *)set->defaults.locale);
        handle_free(set);
    }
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

/* A word is kept as a clause of one phrase. Returns false if memory runs out. */
static bool add_clauses(Clauses *clauses, const Tree *tree, Orbits cases, Member *member,
                        Traits *traits) {
    Phrases *phrases = &clauses->phrases;
    Clause word = {.phrases = {(uint32_t)phrases->list.count, 1}};
    size_t letter = phrases->characters.count;
    Spelt spelt = words_spell(tree, cases, 1, clauses->pool, phrases, &member->edges);
    if (spelt != SPELT_WORDS) {
        return spelt == SPELT_NO_WORDS && clauses_add(clauses, tree, cases, traits);
    }
    member->is_word = true;
    for (; letter < phrases->characters.count; letter++) {
        traits->holds_lf |= phrases->characters.items[letter] == '\n';
        traits->holds_cr |= phrases->characters.items[letter] == '\r';
    }
    return ARRAY_PUSH(clauses->pool, clauses->list, word);
}

/* What ends a line is nothing, LF, CRLF, LINES or the last two. */
static uint8_t context_kind_of(const Tree *tree, unsigned flags) {
    int lines = tree->multiline + !!(flags & POSIXRE_CRLF) + 2 * tree->by_lines;
    return (uint8_t)(2 * lines + tree->has_ascii_words);
}

/* All that can fail comes first, so that a failure changes none of the set's answers. */
static bool keep_member(posixre_set *set, const posixre_pattern *parsed, const posixre_text *source,
                        const posixre_options *options) {
    Pool *pool = &set->as_pattern.pool;
    const Tree *tree = &parsed->analysis.tree;
    size_t bytes = source->length << unit_shift(source->encoding);
    size_t words = bytes / sizeof(uint32_t) + 1;
    Orbits cases = {NULL, 0};
    if (!ARRAY_RESERVE(pool, set->sources, words) || !ARRAY_RESERVE(pool, set->members, 1) ||
        (tree->ignores_case && !locale_cases(options->locale, &cases))) {
        return false;
    }
    Member member = {.source = set->sources.count,
                     .length = source->length,
                     .step_limit = options->step_limit,
                     .size_limit = (uint32_t)options->size_limit,
                     .group_count = tree->group_count,
                     .size = parsed->analysis.nfa.length + 3,
                     .longest = tree->nodes.items[tree->root].longest,
                     .clauses.start = (uint32_t)set->clauses.list.count,
                     .stencil.start = (uint32_t)set->stencils.count,
                     .flags = (uint16_t)options->flags,
                     .encoding = (uint8_t)source->encoding,
                     .dialect = (uint8_t)options->dialect,
                     .context_kind = context_kind_of(tree, options->flags),
                     .ignores_case = tree->ignores_case,
                     .has_references = tree->referenced != 0,
                     .has_minimal_repeat = has_minimal_repeat(tree)};
    Traits traits = {0};
    if (!add_clauses(&set->clauses, tree, cases, &member, &traits) ||
        (!member.is_word && !stencil_add(&set->stencils, &set->sieves, pool, tree))) {
        set->clauses.list.count = member.clauses.start;
        return false;
    }
    member.clauses.count = (uint32_t)set->clauses.list.count - member.clauses.start;
    member.stencil.count = (uint32_t)set->stencils.count - member.stencil.start;
    member.has_counted_gap = traits.has_counted_gap;
    member.reach = traits.holds_lf                        ? REACH_CROSSING
                   : member.longest > LONGEST_SHORT_REACH ? REACH_ENDLESS
                                                          : REACH_SHORT;
    Reaches *reaches = &set->reaches;
    reaches->longest = larger(reaches->longest, member.reach == REACH_SHORT ? member.longest : 0);
    memcpy(&set->members.items[set->members.count++], &member, sizeof member);
    memcpy(set->sources.items + set->sources.count, bytes ? source->data : "", bytes);
    set->sources.count += words;
    set->size += member.size;
    set->cases = cases.count > 0 ? cases : set->cases;
    set->crosses_lines |= traits.holds_lf || traits.holds_cr ||
                          tree->contexts & ~(Context)CONTEXT_WORD ||
                          tree->nodes.items[tree->root].shortest == 0;
    Tree *summary = &set->as_pattern.analysis.tree;
    summary->group_count = (uint32_t)larger(summary->group_count, tree->group_count);
    summary->referenced |= tree->referenced;
    summary->reads_final_lf |= tree->reads_final_lf;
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
    if (!locales_are_one(options.locale, set->defaults.locale)) {
        return diagnose(error, POSIXRE_EINVAL, 0,
                        "the pattern's locale is \"%.60s\" and the set's \"%.60s\"; all of a set "
                        "must have one locale",
                        options.locale->name, set->defaults.locale->name);
    }
    options.locale = set->defaults.locale;
    options.allocator = set->defaults.allocator;
    return add_member(set, &pattern->source, &options, NULL, error);
}

/* For counting and splitting, the set has LINES if all its members do, and CRLF if any does. */
static void settle_line_flags(posixre_set *set) {
    unsigned all = set->members.count ? POSIXRE_LINES : set->defaults.flags;
    unsigned any = set->members.count ? 0 : set->defaults.flags;
    for (size_t index = 0; index < set->members.count; index++) {
        all &= set->members.items[index].flags;
        any |= set->members.items[index].flags;
    }
    unsigned *flags = &set->as_pattern.options.flags;
    *flags = (*flags & ~(unsigned)(POSIXRE_LINES | POSIXRE_CRLF)) | all | (any & POSIXRE_CRLF);
}

static bool order_by_reach(posixre_set *set) {
    Reaches *reaches = &set->reaches;
    uint32_t *members = pool_allocate(&set->as_pattern.pool, set->members.count, sizeof *members);
    pool_release(&set->as_pattern.pool, (void *)reaches->members);
    reaches->members = members;
    reaches->count = 0;
    for (int reach = REACH_CROSSING; members && reach <= REACH_SHORT; reach++) {
        reaches->crossing = reach == REACH_ENDLESS ? reaches->count : reaches->crossing;
        reaches->endless = reaches->count;
        for (uint32_t index = 0; index < set->members.count; index++) {
            if (set->members.items[index].reach == reach) {
                members[reaches->count++] = index;
            }
        }
    }
    return members != NULL;
}

posixre_status posixre_set_finish(posixre_set *set, const posixre_pattern **pattern) {
    *pattern = NULL;
    if (!set->finished) {
        Clauses *clauses = &set->clauses;
        if (!order_by_reach(set) || !set_divide(set)) {
            return POSIXRE_ENOMEM;
        }
        settle_line_flags(set);
        pool_release(clauses->pool, clauses->phrases.characters.items);
        pool_release(clauses->pool, clauses->phrases.list.items);
        pool_release(clauses->pool, clauses->runs.items);
        pool_release(clauses->pool, clauses->list.items);
        shelf_close(&set->sieves.shelf, clauses->pool);
        set->finished = true;
    }
    *pattern = &set->as_pattern;
    return POSIXRE_OK;
}

static posixre_status make_twin(const posixre_pattern *pattern, unsigned flags,
                                posixre_pattern **twin) {
    const posixre_set *set = set_of(pattern);
    posixre_set *copy = NULL;
    posixre_status status = posixre_set_new(&set->defaults, &copy);
    for (size_t index = 0; !status && index < set->members.count; index++) {
        posixre_text source = member_source(set, &set->members.items[index]);
        posixre_options options = member_options(copy, &set->members.items[index]);
        options.flags |= flags;
        status = add_member(copy, &source, &options, NULL, NULL);
    }
    const posixre_pattern *finished = NULL;
    status = status ? status : posixre_set_finish(copy, &finished);
    if (status) {
        posixre_set_free(copy);
    }
    *twin = (posixre_pattern *)finished;
    return status;
}

posixre_status posixre_set_member(const posixre_set *set, size_t index, posixre_pattern **pattern) {
    *pattern = NULL;
    return index < set->members.count ? member_compile(set, index, pattern) : POSIXRE_EINVAL;
}

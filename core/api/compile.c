/* Compiling: parse, find the alphabet, lay out the NFA, and gather what the shortcuts need. */
#include "api/compile.h"

#include "base/status.h"
#include "strategy/pattern.h"
#include "text/locale.h"

enum {
    COMPILE_FLAGS = POSIXRE_BRE | POSIXRE_ICASE | POSIXRE_NEWLINE | POSIXRE_CRLF | POSIXRE_LITERAL |
                    POSIXRE_LINES | POSIXRE_WORD | POSIXRE_WHOLE_LINE | POSIXRE_MINIMAL |
                    EXTENSION_FLAGS
};

const char *argument_problem(const posixre_text *source, const posixre_options *options) {
    for (size_t index = 0; index < COUNT_OF(options->reserved); index++) {
        if (options->reserved[index]) {
            return "the options' reserved fields are not zero";
        }
    }
    return !text_is_valid(source) ? "the source has no data or no known encoding"
           : options->flags & ~(unsigned)COMPILE_FLAGS ? "there is an unknown flag"
           : !posixre_dialect_name(options->dialect)   ? "the dialect is unknown"
                                                       : NULL;
}

static bool searches_read_cases(const Tree *tree) {
    bool folded = false;
    for (size_t index = 0; index < tree->predicates.count; index++) {
        folded |= tree->predicates.items[index].folded;
    }
    return folded || tree->reference_case == CASE_IGNORED;
}

/* Leaves in `cases` those of the locale, if a search will need them. */
static bool keep_cases(posixre_pattern *pattern, const posixre_locale *locale, Orbits *cases) {
    Analysis *analysis = &pattern->analysis;
    if (searches_read_cases(&analysis->tree) &&
        (!locale_cases(locale, cases) ||
         (locale->temporary &&
          !(cases->links = pool_copy(&pattern->pool, cases->links, cases->count, sizeof(Link)))))) {
        return false;
    }
    if (analysis->tree.reference_case == CASE_IGNORED) {
        analysis->cases = *cases;
    }
    return analysis->tree.reference_case != CASE_IGNORED_IN_ASCII ||
           locale_cases(&c_locale, &analysis->cases);
}

/* Copies the source and the locale, which need not outlive the call that compiles. */
static bool keep_inputs(posixre_pattern *pattern, const posixre_text *source,
                        const posixre_options *options) {
    Analysis *analysis = &pattern->analysis;
    pattern->source = *source;
    pattern->source.data = pool_copy(&pattern->pool, source->data, source->length,
                                     (size_t)1 << unit_shift(source->encoding));
    pattern->options = *options;
    pattern->options.allocator = &pattern->pool.allocator;
    pattern->options.locale = locale_copy(options->locale, options->allocator);
    if (!pattern->source.data || !pattern->options.locale) {
        return false;
    }
    analysis->code_set = pattern->options.locale->code_set;
    return true;
}

posixre_status pattern_parse(posixre_pattern *pattern, const posixre_text *source,
                             const posixre_options *options, bool lazy, posixre_diagnostic *error) {
    pattern->analysis.tree.pool = &pattern->pool;
    Reading reading = {&pattern->analysis.tree, &pattern->warnings, .lazy = lazy};
    posixre_status status = parse(source, options, reading, error);
    if (status) {
        return status;
    }
    if (!nfa_measure(&pattern->analysis.nfa, &pattern->analysis.tree,
                     &pattern->analysis.alphabet)) {
        return diagnose_no_memory(error);
    }
    return pattern->analysis.nfa.length > options->size_limit
               ? diagnose_too_large(error, 0, options->size_limit)
               : POSIXRE_OK;
}

/* Searches walk the tree only for groups and minimal repeats. Otherwise they read just its root. */
static void keep_only_the_root(Analysis *analysis) {
    Tree *tree = &analysis->tree;
    size_t count = tree->nodes.count;
    analysis->facts.nodes[0] = *root_facts(analysis);
    analysis->facts.nodes =
        pool_trim(tree->pool, analysis->facts.nodes, &count, 1, sizeof(NodeFacts));
    tree->nodes.items[0] = *root_node(analysis);
    tree->nodes.items[0].children = (Slice){0};
    tree->nodes.count = 1;
    tree->children.count = tree->root = 0;
    pool_release(tree->pool, analysis->facts.rests);
    pool_release(tree->pool, analysis->nfa.sizes);
    analysis->facts.rests = NULL;
    analysis->nfa.sizes = analysis->nfa.addresses = NULL;
}

static bool repeats_a_letter(const Analysis *analysis) {
    ClassMask repeated = 0;
    for (size_t index = 0; index < analysis->tree.nodes.count; index++) {
        const Node *node = &analysis->tree.nodes.items[index];
        repeated |=
            node->kind == NODE_REPEAT && node->maximum > 1 ? analysis->facts.nodes[index].holds : 0;
    }
    AsciiSet set = ascii_set_of(&analysis->alphabet, repeated);
    bool found = !ascii_set_of(&analysis->alphabet, ~repeated).beyond_ascii;
    for (uint32_t letter = 0; letter <= 'z' - 'a'; letter++) {
        found |= ascii_set_has(&set, 'a' + letter) || ascii_set_has(&set, 'A' + letter);
    }
    return found;
}

/* Gives back what only compiling needed. */
static void shed(posixre_pattern *pattern) {
    Tree *tree = &pattern->analysis.tree;
    pattern->repeats_no_letter = !pattern->greedy.actions &&
                                 root_facts(&pattern->analysis)->ends_anchored &&
                                 !repeats_a_letter(&pattern->analysis);
    alphabet_drop_ranges(&pattern->analysis.alphabet, tree);
    if (tree->group_count == 0 && !has_minimal_repeat(tree)) {
        keep_only_the_root(&pattern->analysis);
    }
    ARRAY_TRIM(tree->pool, tree->nodes);
    ARRAY_TRIM(tree->pool, tree->children);
    ARRAY_TRIM(tree->pool, tree->closing_order);
    ARRAY_TRIM(tree->pool, tree->names);
    ARRAY_TRIM(tree->pool, pattern->warnings);
}

/* A quick test, since a system locale's cases are slow to list. */
static bool may_be_word_list(const posixre_pattern *pattern) {
    const Analysis *analysis = &pattern->analysis;
    size_t ways = pattern->greedy.actions ? pattern->greedy.forks + 1 : analysis->nfa.length / 4;
    return ways >= FEWEST_FOR_WORD_LIST && root_node(analysis)->longest <= LONGEST_PHRASE &&
           !root_facts(analysis)->starts_anchored;
}

/* The words are read from the tree, but their dictionary waits until that has been given back. */
static bool shed_and_list_words(posixre_pattern *pattern) {
    const Analysis *analysis = &pattern->analysis;
    Pool *pool = &pattern->pool;
    if (!may_be_word_list(pattern)) {
        shed(pattern);
        return true;
    }
    Folding folding = {{NULL, 0}, false};
    if (analysis->tree.ignores_case && !locale_cases(pattern->options.locale, &folding.cases)) {
        return false;
    }
    Phrases phrases = {0};
    WordList words = {0};
    Spelt spelt =
        words_spell(&analysis->tree, folding.cases, SIZE_MAX, pool, &phrases, &words.edges);
    shed(pattern);
    ARRAY_TRIM(pool, phrases.characters);
    bool done = phrases.list.count < (has_edges(words.edges) ? MANY_WORDS : FEWEST_FOR_WORD_LIST)
                    ? spelt != SPELT_NO_MEMORY
                    : dictionary_build(&words.dictionary, pool, &phrases, folding) &&
                          (pattern->words = pool_copy(pool, &words, 1, sizeof words));
    pool_release(pool, phrases.characters.items);
    pool_release(pool, phrases.list.items);
    return done;
}

posixre_status pattern_complete(posixre_pattern *pattern, const posixre_text *source,
                                const posixre_options *options, posixre_diagnostic *error) {
    Analysis *analysis = &pattern->analysis;
    Tree *tree = &analysis->tree;
    Orbits cases = {NULL, 0};
    posixre_status status =
        keep_inputs(pattern, source, options) && keep_cases(pattern, options->locale, &cases)
            ? POSIXRE_OK
            : POSIXRE_ENOMEM;
    if (!status && tree->predicates.count > 0) {
        status = stand_ins_add(tree, pattern->options.locale, cases, &analysis->alphabet.stand_ins);
    }
    status = status ? status : alphabet_build(&analysis->alphabet, tree, &analysis->code_set);
    if (status == POSIXRE_ELIMIT) {
        return status;
    }
    if (status == POSIXRE_ESPACE) {
        return diagnose(error, status, 0,
                        "in a single-byte locale, a pattern may tell at most 65,536 characters "
                        "apart; use the unicode locale");
    }
    if (status || !nfa_build(&analysis->nfa) ||
        !facts_gather(&analysis->facts, tree, &analysis->alphabet) ||
        !greedy_compile(&pattern->greedy, analysis, options->flags)) {
        return diagnose_no_memory(error);
    }
    pattern->run = run_of(&pattern->analysis);
    return shed_and_list_words(pattern) ? POSIXRE_OK : diagnose_no_memory(error);
}

posixre_options options_in_full(posixre_options options) {
    options.locale = options.locale ? options.locale : &c_locale;
    options.size_limit =
        options.size_limit ? smaller(options.size_limit, LARGEST_SIZE_LIMIT) : DEFAULT_SIZE_LIMIT;
    return options;
}

void pattern_free(posixre_pattern *pattern) {
    if (pattern) {
        posixre_locale_free((posixre_locale *)pattern->options.locale);
        handle_free(pattern);
    }
}

posixre_status pattern_compile(const posixre_text *source, posixre_options options, bool lazy,
                               posixre_pattern **pattern, posixre_diagnostic *error) {
    options = options_in_full(options);
    *pattern = handle_new(options.allocator, sizeof **pattern);
    if (!*pattern) {
        return diagnose_no_memory(error);
    }
    posixre_status status = pattern_parse(*pattern, source, &options, lazy, error);
    status = status ? status : pattern_complete(*pattern, source, &options, error);
    if (status) {
        pattern_free(*pattern);
        *pattern = NULL;
    }
    return status == POSIXRE_ELIMIT ? pattern_compile(source, options, false, pattern, error)
                                    : status;
}

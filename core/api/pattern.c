/* Compiling: parse, find the alphabet, lay out the NFA, and gather what the shortcuts need. */
#include "strategy/pattern.h"

#include "base/status.h"
#include "syntax/dialect.h"
#include "text/locale.h"

enum {
    COMPILE_FLAGS = POSIXRE_BRE | POSIXRE_ICASE | POSIXRE_NEWLINE | POSIXRE_CRLF | POSIXRE_LITERAL |
                    POSIXRE_LINES | POSIXRE_WORD
};

static const char *argument_problem(const posixre_text *source, const posixre_options *options) {
    for (size_t index = 0; index < COUNT_OF(options->reserved); index++) {
        if (options->reserved[index]) {
            return "the options' reserved fields are not zero";
        }
    }
    return !text_is_valid(source) ? "the source has no data or no known encoding"
           : options->flags & ~(unsigned)COMPILE_FLAGS ? "there is an unknown flag"
           : !dialect_rules(options->dialect)          ? "the dialect is unknown"
                                                       : NULL;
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
    if (!analysis->tree.referenced || !(options->flags & POSIXRE_ICASE)) {
        return true;
    }
    Orbits *cases = &analysis->cases;
    return locale_cases(options->locale, cases) &&
           (options->locale->kind != LOCALE_SYSTEM ||
            (cases->links = pool_copy(&pattern->pool, cases->links, cases->count, sizeof(Link))));
}

static posixre_status parse_within_limits(posixre_pattern *pattern, const posixre_text *source,
                                          const posixre_options *options, bool trial,
                                          posixre_diagnostic *error) {
    pattern->analysis.tree.pool = &pattern->pool;
    Reading reading = {&pattern->analysis.tree, &pattern->warnings, .trial = trial};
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

/* Where ranges take milliseconds each, a trial finds out first if the pattern is over a limit. Any
 * other fault is left to the real parse, which may meet an earlier one. */
static posixre_status check_limits_early(const posixre_text *source, const posixre_options *options,
                                         posixre_diagnostic *error) {
    if (!locale_collates(options->locale)) {
        return POSIXRE_OK;
    }
    posixre_pattern trial = {.pool = pool_make(options->allocator)};
    posixre_status status = parse_within_limits(&trial, source, options, true, error);
    pool_clear(&trial.pool);
    return status == POSIXRE_ESPACE || status == POSIXRE_ENOMEM ? status : POSIXRE_OK;
}

static posixre_status build(posixre_pattern *pattern, const posixre_text *source,
                            const posixre_options *options, posixre_diagnostic *error) {
    posixre_status status = check_limits_early(source, options, error);
    if (status || (status = parse_within_limits(pattern, source, options, false, error))) {
        return status;
    }
    Tree *tree = &pattern->analysis.tree;
    bool built = keep_inputs(pattern, source, options) &&
                 alphabet_build(&pattern->analysis.alphabet, tree, &pattern->analysis.code_set) &&
                 nfa_build(&pattern->analysis.nfa) &&
                 facts_gather(&pattern->analysis.facts, tree, &pattern->analysis.alphabet) &&
                 greedy_compile(&pattern->greedy, &pattern->analysis);
    if (!built) {
        return diagnose_no_memory(error);
    }
    pattern->run = run_of(&pattern->analysis);
    alphabet_drop_ranges(&pattern->analysis.alphabet, tree);
    return POSIXRE_OK;
}

posixre_status posixre_compile(const posixre_text *source, const posixre_options *options,
                               posixre_pattern **pattern, posixre_diagnostic *error) {
    posixre_options full = options ? *options : (posixre_options){0};
    full.locale = full.locale ? full.locale : &c_locale;
    full.size_limit =
        full.size_limit ? smaller(full.size_limit, LARGEST_SIZE_LIMIT) : DEFAULT_SIZE_LIMIT;
    *pattern = NULL;
    const char *problem = argument_problem(source, &full);
    if (problem) {
        return diagnose(error, POSIXRE_EINVAL, 0, "%s", problem);
    }
    posixre_pattern *result = handle_new(full.allocator, sizeof *result);
    posixre_status status =
        result ? build(result, source, &full, error) : diagnose_no_memory(error);
    if (status) {
        posixre_pattern_free(result);
    } else {
        *pattern = result;
    }
    return status;
}

void posixre_pattern_free(posixre_pattern *pattern) {
    if (pattern) {
        posixre_locale_free((posixre_locale *)pattern->options.locale);
        handle_free(pattern);
    }
}

size_t posixre_pattern_groups(const posixre_pattern *pattern) {
    return pattern->analysis.tree.group_count;
}

size_t posixre_last_group(const posixre_pattern *pattern, const posixre_span *spans) {
    const Indices *order = &pattern->analysis.tree.closing_order;
    for (size_t index = order->count; index-- > 0;) {
        if (spans[order->items[index]].start != POSIXRE_UNSET) {
            return order->items[index];
        }
    }
    return 0;
}

const posixre_diagnostic *posixre_pattern_warning(const posixre_pattern *pattern, size_t index) {
    return index < pattern->warnings.count ? &pattern->warnings.items[index] : NULL;
}

size_t posixre_pattern_memory(const posixre_pattern *pattern) {
    return pattern->pool.bytes;
}

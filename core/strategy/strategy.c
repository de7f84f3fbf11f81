/* The plain way to search is the forward DFA for a match's end, the backward DFA for its start, and
 * dissection for its groups; or, with back-references, the backtracker at every start. Each
 * function here is a table, read from the top, of when something quicker will do. */
#include "strategy/strategy.h"

enum {
    /* Past this size of NFA, and so much for each action, counted runs have made the DFA's states
     * so many that making them outweighs reading. */
    LARGE_NFA = 48,
    COUNTED_SWELLING = 8,
    /* With more of these, the DFA finds a match's bounds sooner than the greedy engine does, unless
     * the shortest match has more than so much text for each. */
    FEW_AMBIGUITIES = 2,
    FEW_FORKS = 12,
    TEXT_PER_CHOICE = 3
};

static bool has_counted_runs(const posixre_pattern *pattern) {
    return pattern->analysis.nfa.length > LARGE_NFA + COUNTED_SWELLING * pattern->greedy.length;
}

/* Whether the DFA may follow several counts at once, which is what multiplies its states. That
 * takes several starts, or a gap. */
static bool counts_overlap(const posixre_pattern *pattern) {
    const NodeFacts *facts = root_facts(&pattern->analysis);
    bool overlap = !facts->starts_anchored && !facts->starts_line;
    for (size_t index = 0; !overlap && index < pattern->greedy.length; index++) {
        const Action *action = &pattern->greedy.actions[index];
        overlap =
            action->kind == ACTION_LAZY || (action->kind == ACTION_LOOSE_RUN && action->takes_most);
    }
    return overlap;
}

/* If all but one minimal repeat has a fixed length, as in `<(.*?)>`, gives that; or the whole, if
 * nothing varies. Otherwise NULL. */
static const Node *lone_minimal_repeat(const Tree *tree) {
    const Node *node = tree_ungrouped(tree, &tree->nodes.items[tree->root]);
    while (node->kind == NODE_SEQUENCE) {
        const Node *varying = NULL;
        size_t count = 0;
        for (size_t index = 0; index < node->children.count; index++) {
            const Node *child = tree_child_node(tree, node, index);
            varying = has_fixed_length(child) ? varying : child;
            count += !has_fixed_length(child);
        }
        if (count != 1 || is_plain(varying)) {
            return count == 0 ? node : NULL;
        }
        node = tree_ungrouped(tree, varying);
    }
    return node->preference == PREFERS_SHORTEST ? node : NULL;
}

/* As `(.*)$` does, over which a backward scan would never stop. */
static bool ends_with_anything(const GreedyProgram *program) {
    for (size_t index = program->length; index-- > 0;) {
        const Action *action = &program->actions[index];
        if (action->kind != ACTION_ACCEPT && action->kind != ACTION_ASSERTION &&
            action->kind != ACTION_JUMP) {
            return action->kind == ACTION_RUN && action->takes_all;
        }
    }
    return false;
}

/* A large pattern's backward states are costly, so its scan must end within a word or so. */
static bool suits_backward_scan(const posixre_pattern *pattern) {
    return pattern->repeats_no_letter ||
           (!has_counted_runs(pattern) && !ends_with_anything(&pattern->greedy));
}

static Route choose_route(const posixre_pattern *pattern, const Tuning *tuning) {
    const Analysis *analysis = &pattern->analysis;
    const Tree *tree = &analysis->tree;
    bool anchors = allows(tuning, SHORTCUT_ANCHORS);
    bool always_matches =
        root_node(analysis)->shortest == 0 && !tree->contexts && !tree->referenced;

    if (anchors && (root_facts(analysis)->starts_anchored || always_matches)) {
        return ROUTE_ANCHORED;
    }
    if (pattern->words && allows(tuning, SHORTCUT_DICTIONARY)) {
        return ROUTE_WORDS;
    }
    if (anchors && root_facts(analysis)->ends_anchored && !tree->referenced &&
        suits_backward_scan(pattern)) {
        return ROUTE_BACKWARD;
    }
    return tree->referenced && !allows(tuning, SHORTCUT_DFA_FIRST) ? ROUTE_EVERY_START
                                                                   : ROUTE_FORWARD;
}

static GreedyUse choose_greedy_use(const posixre_pattern *pattern, const Tuning *tuning) {
    const GreedyProgram *program = &pattern->greedy;
    bool few_choices = program->ambiguities <= FEW_AMBIGUITIES && program->forks <= FEW_FORKS;
    bool mostly_text = root_node(&pattern->analysis)->shortest / TEXT_PER_CHOICE >
                       program->forks + program->ambiguities;

    if (!program->actions || !allows(tuning, SHORTCUT_GREEDY)) {
        return GREEDY_NEVER;
    }
    if (has_counted_runs(pattern) || tuning->eager) {
        return allows(tuning, SHORTCUT_EVERY_START) ? GREEDY_AT_EVERY_START : GREEDY_FIRST;
    }
    if (pattern->analysis.tree.referenced || program->has_minimal_repeat ||
        ((few_choices || mostly_text) && !program->has_tight_loop)) {
        return GREEDY_FIRST;
    }
    return GREEDY_FOR_GROUPS;
}

static PrefilterUse choose_prefilter_use(const posixre_pattern *pattern, const Strategy *strategy,
                                         const Tuning *tuning) {
    const Tree *tree = &pattern->analysis.tree;
    bool wastes_no_candidate =
        root_node(&pattern->analysis)->shortest == 1 && !tree->contexts && strategy->is_one_pass;
    bool greedy_goes_first = strategy->greedy >= GREEDY_FIRST;

    if (strategy->route == ROUTE_ANCHORED || strategy->route == ROUTE_BACKWARD) {
        return PREFILTER_TO_SCREEN;
    }
    if (strategy->route == ROUTE_WORDS) {
        return has_edges(pattern->words->edges) ? PREFILTER_TO_SKIP : PREFILTER_FOR_WORDS;
    }
    if (tuning->eager || (greedy_goes_first && (wastes_no_candidate || tree->referenced))) {
        return PREFILTER_AT_ANY_COST;
    }
    if (greedy_goes_first && has_counted_runs(pattern)) {
        return pattern->greedy.forks > FEW_FORKS ? PREFILTER_AT_SOME_COST : PREFILTER_AT_ANY_COST;
    }
    return PREFILTER_TO_SKIP;
}

/* A lexer's groups are mostly in one or two of its many branches. */
static ClassMask groupless_starts(const Analysis *analysis) {
    const Tree *tree = &analysis->tree;
    const Node *root = root_node(analysis);
    ClassMask starts = root->kind == NODE_CHOICE ? ~(ClassMask)0 : 0;
    for (size_t index = 0; starts && index < root->children.count; index++) {
        if (tree_child_node(tree, root, index)->groups.count > 0) {
            starts &= ~analysis->facts.nodes[tree_child(tree, root, index)].first;
        }
    }
    return starts;
}

static size_t choose_screened_spans(const posixre_pattern *pattern, const Strategy *strategy) {
    const Tree *tree = &pattern->analysis.tree;
    bool anchored = strategy->route == ROUTE_ANCHORED;
    bool greedy_finds_bounds = strategy->greedy >= (anchored ? GREEDY_FOR_GROUPS : GREEDY_FIRST);

    if (tree->referenced || strategy->finds_own_end != strategy->takes_shortest ||
        !strategy->known_start || strategy->route == ROUTE_BACKWARD ||
        (anchored && strategy->greedy >= GREEDY_FIRST)) {
        return 0;
    }
    return tree->group_count > 0 && greedy_finds_bounds ? 1 : SIZE_MAX;
}

static void choose_screens(const posixre_pattern *pattern, Strategy *strategy,
                           const Tuning *tuning) {
    const Tree *tree = &pattern->analysis.tree;
    /* With many words, they would fill the DFA's cache. */
    bool may_glance =
        strategy->route != ROUTE_WORDS || pattern->words->dictionary.phrase_count < MANY_WORDS;
    strategy->screens_by_dfa = may_glance && allows(tuning, SHORTCUT_GLANCE_AT_LINE);
    strategy->screens_by_prefilter = allows(tuning, SHORTCUT_PREFILTER_SCREEN);
    strategy->screened_spans = choose_screened_spans(pattern, strategy);
    /* Bounds alone are found sooner from the end. */
    strategy->fewest_for_greedy_screen =
        !strategy->greedy || tree->referenced || !allows(tuning, SHORTCUT_GREEDY_SCREEN) ? SIZE_MAX
        : strategy->greedy >= GREEDY_FIRST && strategy->route != ROUTE_BACKWARD          ? 0
                                                                                         : 2;
    strategy->screens_near_starts =
        (strategy->route == ROUTE_FORWARD || strategy->route == ROUTE_BACKWARD) &&
        strategy->seeks_groups_at_every_start && root_node(&pattern->analysis)->shortest > 0;
    /* Both take what is left of a text as if it were all, so the pattern must not look back. */
    strategy->glances_ahead = allows(tuning, SHORTCUT_GLANCE_AHEAD) &&
                              strategy->route == ROUTE_FORWARD && strategy->screened_spans > 0 &&
                              !tree->contexts && root_node(&pattern->analysis)->shortest > 0 &&
                              !strategy->always_live;
    strategy->glances_save_steps =
        pattern->greedy.forks > 0 && !tree->referenced &&
        2 * pattern->greedy.length > root_node(&pattern->analysis)->shortest;
    strategy->glances_at_starts = allows(tuning, SHORTCUT_GLANCE_AT_START) && may_glance &&
                                  !has_counted_runs(pattern) &&
                                  !(tree->contexts & ~(Context)CONTEXT_LINE);
}

Strategy strategy_choose(const posixre_pattern *pattern, const Tuning *tuning) {
    Strategy strategy = {
        .route = choose_route(pattern, tuning),
        .greedy = choose_greedy_use(pattern, tuning),
        .finds_own_end = has_minimal_repeat(&pattern->analysis.tree),
        .is_one_pass = pattern->greedy.actions && pattern->greedy.ambiguities == 0,
        .runs = pattern->run.minimum > 0 && allows(tuning, SHORTCUT_RUNS),
        .prefilter = allows(tuning, SHORTCUT_PREFILTER),
        .dfa_first = allows(tuning, SHORTCUT_DFA_FIRST),
        .skips_loops = allows(tuning, SHORTCUT_LOOPS),
        .known_start = allows(tuning, SHORTCUT_KNOWN_START),
        .groupless_starts =
            allows(tuning, SHORTCUT_GROUP_FACTS) ? groupless_starts(&pattern->analysis) : 0,
        .always_live = tuning->always_live,
        .shortest = allows(tuning, SHORTCUT_LENGTH) ? root_node(&pattern->analysis)->shortest : 0,
        .planning_delay = tuning->eager ? 0 : PLANNING_COST,
        .first_window = tuning->eager ? 1 : FIRST_WINDOW,
        .first_survey = tuning->eager ? 1 : FIRST_SURVEY,
    };
    const Tree *tree = &pattern->analysis.tree;
    const Node *lone = strategy.finds_own_end && allows(tuning, SHORTCUT_SHORTEST)
                           ? lone_minimal_repeat(tree)
                           : NULL;
    strategy.matches_once =
        strategy.route == ROUTE_ANCHORED && root_facts(&pattern->analysis)->starts_anchored;
    strategy.takes_shortest = lone != NULL;
    strategy.ends_for_good = lone && tree_is_run(tree, lone) && !tree->referenced;
    strategy.notes_settled =
        !tree->referenced && (strategy.finds_own_end || strategy.greedy == GREEDY_AT_EVERY_START);
    strategy.greedy_suffices =
        (strategy.is_one_pass || strategy.finds_own_end) && strategy.greedy >= GREEDY_FIRST &&
        allows(tuning, SHORTCUT_ONE_PASS) && !pattern->analysis.tree.referenced;
    strategy.spares_slow_dfa = strategy.greedy == GREEDY_AT_EVERY_START && counts_overlap(pattern);
    strategy.seeks_groups_at_every_start = strategy.greedy && allows(tuning, SHORTCUT_EVERY_START);
    strategy.cold_until = strategy.seeks_groups_at_every_start && strategy.prefilter &&
                                  !tuning->eager && !tree->referenced
                              ? COLD_TEXT
                              : 0;
    strategy.prefilter_use = choose_prefilter_use(pattern, &strategy, tuning);
    choose_screens(pattern, &strategy, tuning);
    return strategy;
}

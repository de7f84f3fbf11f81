/* The plain way to search is the forward DFA for a match's end, the backward DFA for its start, and
 * dissection for its groups; or, with back-references, the backtracker at every start. Each line
 * here says when something quicker will do. */
#include "strategy/strategy.h"

enum {
    /* In instructions for each action. Counted runs have then made the DFA's states so many or so
     * large that making them outweighs reading. */
    COUNTED_SWELLING = 8,
    LARGE_PROGRAM = 48,
    /* With more of these, the DFA finds a match's bounds sooner than the greedy engine does. */
    FEW_AMBIGUITIES = 2,
    FEW_FORKS = 12,
    TEXT_PER_CHOICE = 3 /* unless the shortest match has more than this for each */
};

static Route choose_route(const posixre_pattern *pattern, const Tuning *tuning) {
    const Analysis *analysis = &pattern->analysis;
    const GreedyProgram *program = &pattern->greedy;
    bool references = analysis->tree.referenced;
    bool always_matches =
        root_node(analysis)->shortest == 0 && !analysis->tree.contexts && !references;
    if ((root_facts(analysis)->starts_anchored || always_matches) &&
        allows(tuning, SHORTCUT_ANCHORS)) {
        return ROUTE_ANCHORED;
    }
    if (root_facts(analysis)->ends_anchored && !references && allows(tuning, SHORTCUT_ANCHORS)) {
        return ROUTE_BACKWARD;
    }
    if (program->length == 2 && program->actions->kind == ACTION_TEXT &&
        analysis->tree.group_count == 0 && allows(tuning, SHORTCUT_GREEDY)) {
        return ROUTE_TEXT;
    }
    return references && !allows(tuning, SHORTCUT_DFA_FIRST) ? ROUTE_EVERY_START : ROUTE_FORWARD;
}

Strategy strategy_choose(const posixre_pattern *pattern, const Tuning *tuning) {
    const Analysis *analysis = &pattern->analysis;
    bool references = analysis->tree.referenced;
    Strategy strategy = {.route = choose_route(pattern, tuning)};

    const GreedyProgram *program = &pattern->greedy;
    bool counted = analysis->nfa.length > LARGE_PROGRAM + COUNTED_SWELLING * program->length;
    bool few_choices = program->ambiguities <= FEW_AMBIGUITIES && program->forks <= FEW_FORKS;
    bool mostly_text =
        root_node(analysis)->shortest / TEXT_PER_CHOICE > program->forks + program->ambiguities;
    bool plain = (few_choices || mostly_text) && !program->has_tight_loop;
    strategy.greedy = program->actions && allows(tuning, SHORTCUT_GREEDY);
    strategy.greedy_from = !strategy.greedy                                  ? SIZE_MAX
                           : plain || counted || references || tuning->eager ? 0
                                                                             : 2;
    strategy.greedy_at_every_start =
        strategy.greedy && (counted || tuning->eager) && allows(tuning, SHORTCUT_EVERY_START);
    strategy.greedy_may_waste = program->ambiguities > 0;
    strategy.runs = pattern->run.minimum > 0 && allows(tuning, SHORTCUT_RUNS);
    strategy.screens = allows(tuning, SHORTCUT_SCREEN);
    strategy.shortest = strategy.screens ? root_node(analysis)->shortest : 0;
    strategy.screen_rest = tuning->eager ? 0 : SCREEN_REST;

    strategy.prefilter = allows(tuning, SHORTCUT_PREFILTER);
    strategy.planning_delay = tuning->eager ? 0 : PLANNING_COST;
    /* The greedy engine is worth reaching by any prefilter if one character makes a match, so that
     * no candidate is wasted; or if the alternative is a backtracker, or a huge DFA. */
    bool any_will_do = root_node(analysis)->shortest == 1 && !analysis->tree.contexts &&
                       !strategy.greedy_may_waste;
    strategy.prefilter_use =
        strategy.route == ROUTE_ANCHORED || strategy.route == ROUTE_BACKWARD ? PREFILTER_TO_SCREEN
        : tuning->eager || (strategy.greedy_from == 0 && (any_will_do || references || counted))
            ? PREFILTER_AT_ANY_COST
            : PREFILTER_TO_SKIP;

    strategy.dfa_first = allows(tuning, SHORTCUT_DFA_FIRST);
    strategy.skips_loops = allows(tuning, SHORTCUT_LOOPS);
    strategy.known_start = allows(tuning, SHORTCUT_KNOWN_START);
    strategy.always_live = tuning->always_live && !references;
    return strategy;
}

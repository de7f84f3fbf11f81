/* The plain way to search is the forward DFA for a match's end, the backward DFA for its start, and
 * dissection for its groups; or, with back-references, the backtracker at every start. Each line
 * here says when something quicker will do. */
#include "strategy/strategy.h"

#include "engines/runs.h"

/* In instructions. The DFA's states are then so large that making them outweighs reading. */
enum {
    LARGE_PROGRAM = 1024
};

static Route choose_route(const Analysis *analysis, const Tuning *tuning) {
    bool references = analysis->tree.referenced;
    if (root_facts(analysis)->starts_anchored && allows(tuning, SHORTCUT_ANCHORS)) {
        return ROUTE_ANCHORED;
    }
    if (root_facts(analysis)->ends_anchored && !references && allows(tuning, SHORTCUT_ANCHORS)) {
        return ROUTE_BACKWARD;
    }
    return references && !allows(tuning, SHORTCUT_DFA_FIRST) ? ROUTE_EVERY_START : ROUTE_FORWARD;
}

Strategy strategy_choose(const posixre_pattern *pattern, const Tuning *tuning) {
    const Analysis *analysis = &pattern->analysis;
    bool references = analysis->tree.referenced;
    Strategy strategy = {.route = choose_route(analysis, tuning)};

    strategy.onepass = pattern->onepass.groups && allows(tuning, SHORTCUT_ONEPASS);
    strategy.runs = runs_apply(&pattern->onepass) && allows(tuning, SHORTCUT_RUNS);

    strategy.prefilter = strategy.route == ROUTE_FORWARD && allows(tuning, SHORTCUT_PREFILTER);
    strategy.planning_delay = tuning->eager ? 0 : PLANNING_COST;
    /* The one-pass engine is worth reaching by any prefilter if one character makes a match, so
     * that no candidate is wasted; or if the alternative is a backtracker, or a huge DFA. */
    strategy.prefilter_at_any_cost =
        tuning->eager || (strategy.onepass && (root_node(analysis)->shortest == 1 || references ||
                                               analysis->nfa.length > LARGE_PROGRAM));

    strategy.dfa_first = allows(tuning, SHORTCUT_DFA_FIRST);
    strategy.skips_loops = allows(tuning, SHORTCUT_LOOPS);
    strategy.known_start = allows(tuning, SHORTCUT_KNOWN_START);
    strategy.always_live = tuning->always_live && !references;
    return strategy;
}

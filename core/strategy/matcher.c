/* Setting a matcher's engines up. */
#include "strategy/matcher.h"

#include "engines/prefilter/frequencies.h"

void matcher_tune(posixre_matcher *matcher, const Tuning *tuning) {
    matcher->tuning = *tuning;
    matcher->kernels = kernels_choose(!allows(tuning, SHORTCUT_VECTORS)          ? 0
                                      : !allows(tuning, SHORTCUT_WIDE_VECTORS)   ? 16
                                      : !allows(tuning, SHORTCUT_WIDEST_VECTORS) ? 32
                                                                                 : 64);
    matcher->liberties =
        (Liberties){allows(tuning, SHORTCUT_LAZY_GAPS), allows(tuning, SHORTCUT_LINE_TAILS),
                    allows(tuning, SHORTCUT_FLANKS)};
    memset(&matcher->guesses, allows(tuning, SHORTCUT_GUESSES) ? 0 : NO_GUESS,
           sizeof matcher->guesses);
    matcher->screened_encoding = ENCODING_COUNT;
    if (matcher->pattern->deferral) {
        matcher->strategy = (Strategy){ROUTE_INTERPRETED, .fewest_for_greedy_screen = SIZE_MAX};
        matcher->screen_credits[SCREEN_BY_DFA] = matcher->screen_credits[SCREEN_BY_PREFILTER] =
            NO_CREDIT;
    }
    if (matcher->pattern->set || matcher->pattern->deferral) {
        memset(matcher->plan_from, UINT8_MAX, sizeof matcher->plan_from);
        return;
    }
    matcher->strategy = strategy_choose(matcher->pattern, tuning);
    memset(matcher->plan_from, matcher->strategy.prefilter ? 0 : UINT8_MAX,
           sizeof matcher->plan_from);
    matcher->edge_context =
        (CONTEXT_EDGE | CONTEXT_LINE) & matcher->pattern->analysis.tree.contexts;
    /* If long glances answered for every line, no prefilter would ever be planned. */
    matcher->dfa_screen_worth = matcher->strategy.prefilter ? SETUP_COST : LONGEST_GLANCE;
    matcher->credit_to_go_first = matcher->credit_for_groups = matcher->credit_of_plan =
        FULL_CREDIT;
    matcher->credit_of_first_character = tuning->eager ? -TURNS_OUT : CREDIT_ADVANCE;
    /* A pattern that is used only a few times would not repay the states that a glance needs. */
    Credit first = tuning->eager ? FULL_CREDIT : -FIRST_SCREEN_DELAY;
    matcher->credit_to_glance = matcher->credit_to_refuse =
        matcher->screen_credits[SCREEN_GREEDILY] = first;
    matcher->screen_credits[SCREEN_BY_DFA] = matcher->strategy.screens_by_dfa ? first : NO_CREDIT;
    matcher->screen_credits[SCREEN_BY_PREFILTER] =
        matcher->strategy.screens_by_prefilter ? first : NO_CREDIT;
    dfa_init(&matcher->dfa, &matcher->pattern->analysis.nfa, &matcher->pool, tuning->cache_bytes);
    bool use_facts = allows(tuning, SHORTCUT_GROUP_FACTS);
    matcher->dissector = (Dissector){&matcher->dfa, .use_facts = use_facts};
    matcher->backtracker =
        (Backtracker){&matcher->pool,
                      use_facts,
                      allows(tuning, SHORTCUT_LOOKAHEAD),
                      .dfa = matcher->strategy.dfa_first ? &matcher->dfa : NULL,
                      .unlimited = matcher->pattern->options.step_limit == UINT64_MAX,
                      .memo_delay = !allows(tuning, SHORTCUT_MEMO) ? UNBOUNDED
                                    : tuning->eager                ? 0
                                                                   : STEPS_BEFORE_MEMO};
}

bool matcher_stop_interpreting(posixre_matcher *matcher) {
    posixre_status status = pattern_make_ready(matcher->pattern);
    matcher_tune(matcher, &matcher->tuning);
    return !status || meter_fail(&matcher->meter, status);
}

void matcher_consider_prefilter(posixre_matcher *matcher, const posixre_text *text,
                                posixre_span starts) {
    size_t start = smaller(starts.start, starts.end);
    matcher->units_seen += smaller(starts.end - start, PLANNING_COST) + SEARCH_COST;
    if (matcher->units_seen < matcher->strategy.planning_delay) {
        return;
    }
    start = smaller(start, text->length - smaller(text->length, SAMPLE_REACH));
    posixre_text sample = text_slice(text, start, text->length);
    bool is_wary = matcher->credit_of_plan < 0 && text->length < AMPLE_SAMPLE;
    Prefilter *plan =
        prefilter_plan(&matcher->pool, &matcher->pattern->analysis, &sample,
                       (Planning){matcher->strategy.prefilter_use, is_wary, matcher->shuns_gaps},
                       matcher->kernels);
    /* One that gives way stays in the pool, since a search that is under way may hold it. */
    matcher->prefilters[text->encoding] = plan;
    matcher->first_plan.plan = is_wary ? matcher->first_plan.plan : NULL;
    /* On a short line, one alarm can make every wary plan look useless. */
    matcher->plan_from[text->encoding] = text->length < SCANT_SAMPLE ? SCANT_SAMPLE
                                         : is_wary && !plan
                                             ? smaller(2 * text->length, AMPLE_SAMPLE)
                                         : text->length < AMPLE_SAMPLE ? AMPLE_SAMPLE
                                                                       : SIZE_MAX;
    matcher->dfa_screen_worth = plan ? SCAN_COST : LONGEST_GLANCE;
}

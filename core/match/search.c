/* The plan of a search: which engine finds the match's bounds, and which its groups.
 *
 * The plain way is the forward DFA for the end, the backward DFA for the start, and dissection. All
 * else here is a shortcut past some of that. */
#include "match/search.h"

#include "match/backtrack.h"
#include "match/groups.h"

enum {
    PLANNING_HEAT = 8192, /* the DFA reads this much in about the time that planning takes */
    HEAT_PER_SEARCH = 32,
    CHEAP_FAILURE = 64,   /* a chain that fails this soon may be tried at each candidate */
    CANDIDATE_COST = 8,   /* in code units read by the DFA */
    SCANNER_REST = 16384, /* how much the DFA reads alone after the scanner has been wasteful */
    CHAIN_DISCOUNT = 32,  /* the chain reads this much in the time of one step of backtracking */
    LARGE_PROGRAM = 1024
};

void search_consider_scanner(Search *search, size_t start) {
    posixre_matcher *matcher = search->matcher;
    const posixre_pattern *pattern = search->pattern;
    const posixre_text *text = &search->reader.text;
    start = smaller(start, text->length);
    matcher->heat += smaller(text->length - start, PLANNING_HEAT) + HEAT_PER_SEARCH;
    if (matcher->heat < PLANNING_HEAT && !matcher->tuning.eager) {
        return;
    }
    /* A chain is worth reaching by any scanner if one character makes a match, so that no candidate
     * is wasted; or if the alternative is a backtracker, or a DFA whose states are huge. */
    bool at_any_cost =
        matcher->tuning.eager ||
        (matcher->has_chain && (pattern->tree.nodes.items[pattern->tree.root].shortest == 1 ||
                                pattern->tree.referenced || pattern->nfa.length > LARGE_PROGRAM));
    posixre_text sample = text_slice(text, start, text->length);
    matcher->scanners[text->encoding] =
        scanner_plan(&matcher->pool, &pattern->nfa, &pattern->code_set, &sample, at_any_cost);
    matcher->plans |= 1U << text->encoding;
}

static ALWAYS_INLINE ForwardRun run_forward(Search *search, size_t start, Mode mode,
                                            size_t idle_after, bool earliest) {
    posixre_matcher *matcher = search->matcher;
    ForwardRun run = {nfa_whole(&search->pattern->nfa),
                      mode | (matcher_uses(matcher, SHORTCUT_LOOPS) ? MODE_SKIP_LOOPS : 0),
                      search->reader.text.length, idle_after, .earliest = earliest};
    dfa_run_forward(&matcher->dfa, &search->reader, start, &run);
    return run;
}

static size_t find_start(Search *search, size_t floor, size_t end) {
    return dfa_run_backward(&search->matcher->dfa, &search->reader,
                            nfa_whole(&search->pattern->nfa), (posixre_span){floor, end}, floor);
}

/* Completes a match whose bounds are known. */
static bool report(Search *search, posixre_span match, posixre_span *spans, size_t span_count) {
    if (match.start == POSIXRE_UNSET || match.end == POSIXRE_UNSET) {
        return false;
    }
    if (span_count > 0) {
        spans[0] = match;
    }
    if (span_count > 1 &&
        !(search->matcher->has_chain &&
          chain_match(search, match.start, &match.end, spans, span_count) == CHAIN_YES)) {
        groups_find(search, spans, span_count);
    }
    return true;
}

static ALWAYS_INLINE ChainResult try_chain(Search *search, size_t start, size_t *reached,
                                           posixre_span *spans, size_t span_count) {
    if (!search->matcher->has_chain) {
        return CHAIN_UNSURE;
    }
    uint64_t before = search->matcher->meter.steps;
    ChainResult result = chain_match(search, start, reached, spans, span_count);
    bool affordable =
        !search->pattern->tree.referenced ||
        search_spend(search, 1 + (search->matcher->meter.steps - before) / CHAIN_DISCOUNT);
    return affordable ? result : CHAIN_NO;
}

/* Tries each start from `first` to `last` in turn, for a pattern with back-references. */
static bool try_starts(Search *search, size_t first, size_t last, posixre_span *spans,
                       size_t span_count) {
    const posixre_pattern *pattern = search->pattern;
    const Reader *reader = &search->reader;
    bool may_be_empty = pattern->tree.nodes.items[pattern->tree.root].shortest == 0;
    for (size_t start = first; start <= last && !reader->meter->failure;
         start = text_next(&reader->text, start)) {
        size_t reached = start;
        if (!may_be_empty && (start == reader->text.length ||
                              !mask_has(pattern->facts.nodes[pattern->tree.root].first,
                                        read_class(reader, &reached)))) {
            meter_charge(reader->meter, 1);
            continue;
        }
        ChainResult result = try_chain(search, start, &reached, spans, span_count);
        if (result == CHAIN_YES ||
            (result == CHAIN_UNSURE && backtrack_match(search, start, spans, span_count))) {
            return true;
        }
    }
    return false;
}

bool search_at(Search *search, size_t start, posixre_span *spans, size_t span_count) {
    size_t reached = 0;
    ChainResult result = try_chain(search, start, &reached, spans, span_count);
    if (result != CHAIN_UNSURE) {
        return result == CHAIN_YES;
    }
    if (search->pattern->tree.referenced) {
        return (!matcher_uses(search->matcher, SHORTCUT_FILTER) ||
                run_forward(search, start, 0, SIZE_MAX, true).end != POSIXRE_UNSET) &&
               backtrack_match(search, start, spans, span_count);
    }
    ForwardRun run = run_forward(search, start, 0, SIZE_MAX, span_count == 0);
    return report(search, (posixre_span){start, run.end}, spans, span_count);
}

/* The scanner's first candidate from `position` on, or POSIXRE_UNSET. */
static ALWAYS_INLINE size_t next_candidate(Search *search, size_t position) {
    const posixre_text *text = &search->reader.text;
    unsigned shift = unit_shift(text->encoding);
    size_t length = text->length << shift;
    Block *block = &search->block;
    size_t byte = position << shift;
    if (byte - block->start < block->end - block->start) {
        uint64_t bits = block->bits >> (byte - block->start);
        if (bits) {
            return (byte + lowest_bit(bits)) >> shift;
        }
        byte = ((block->end - 1) | ((1U << shift) - 1)) + 1;
    }
    const Fingerprint *fingerprint = &search->scanner->fingerprint;
    while (byte < length) {
        /* A piece at a time, so that even a search of gigabytes can be interrupted. */
        size_t pause = byte + smaller(length - byte, POLL_INTERVAL);
        search->reader.kernels->find(fingerprint, text->data, byte,
                                     pause + smaller(length - pause, fingerprint->length - 1),
                                     block);
        if (block->bits) {
            meter_charge(search->reader.meter, (block->end - byte) >> shift);
            return (block->start + lowest_bit(block->bits)) >> shift;
        }
        *block = (Block){0, 0, 0};
        byte = meter_charge(search->reader.meter, (pause - byte) >> shift) ? pause : length;
    }
    return POSIXRE_UNSET;
}

typedef enum Lead {
    LEAD_NONE,     /* there is no match */
    LEAD_MATCH,    /* the chain has found it */
    LEAD_AUTOMATON /* the DFA is to look from `from`, at least until it is past `candidate` */
} Lead;

/* Goes through the scanner's candidates, until one cannot be ruled out cheaply. */
static ALWAYS_INLINE Lead follow_scanner(Search *search, size_t *from, size_t *candidate,
                                         posixre_span *spans, size_t span_count) {
    const Reader *reader = &search->reader;
    Prefix prefix = search->scanner->prefix;
    for (size_t position = *from;; position = *candidate + 1) {
        *candidate = next_candidate(search, position);
        if (*candidate == POSIXRE_UNSET || reader->meter->failure) {
            return LEAD_NONE;
        }
        size_t saved = smaller(*candidate - position, FULL_SCAN_CREDIT);
        search->scan_credit += (ptrdiff_t)saved;
        if (search->scan_credit > FULL_SCAN_CREDIT) {
            search->scan_credit = FULL_SCAN_CREDIT;
        }
        if (reader->text.encoding == POSIXRE_UTF8 &&
            text_boundary(&reader->text, *candidate) != *candidate) {
            continue;
        }

        size_t start = *candidate;
        size_t count = prefix.longest == UNBOUNDED ? SIZE_MAX : prefix.longest;
        if (count > 0) {
            start = reader_skip_back(reader, prefix.holds, start, *from, &count);
        }
        bool ruled_out = count < prefix.shortest;
        if (!ruled_out) {
            size_t reached = 0;
            ChainResult result = try_chain(search, start, &reached, spans, span_count);
            if (result == CHAIN_YES) {
                return LEAD_MATCH;
            }
            /* With no slack in the prefix, no other start passes the cut at this candidate. */
            ruled_out =
                result == CHAIN_NO && count == prefix.shortest && reached - start <= CHEAP_FAILURE;
        }
        /* Where the alternative is backtracking, no scanner is too wasteful. */
        search->scan_credit -= search->pattern->tree.referenced ? 0 : CANDIDATE_COST;
        if (search->scan_credit < 0) {
            search->scan_credit = FULL_SCAN_CREDIT;
            *candidate += smaller(reader->text.length - *candidate, SCANNER_REST);
        } else if (ruled_out) {
            continue;
        }
        *from = start;
        return LEAD_AUTOMATON;
    }
}

static bool find_by_automaton(Search *search, size_t from, posixre_span *spans, size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    const Reader *reader = &search->reader;
    bool references = search->pattern->tree.referenced;
    while (from <= reader->text.length && !matcher->meter.failure) {
        size_t candidate = SIZE_MAX;
        Lead lead = search->scanner ? follow_scanner(search, &from, &candidate, spans, span_count)
                                    : LEAD_AUTOMATON;
        if (lead != LEAD_AUTOMATON) {
            return lead == LEAD_MATCH;
        }
        ForwardRun run =
            run_forward(search, from, MODE_EVERYWHERE, candidate, references || span_count == 0);
        if (run.end == POSIXRE_UNSET) {
            if (run.position == reader->text.length) {
                return false;
            }
            from = run.position;
        } else if (references) {
            /* The DFA takes a reference for any text of the right kind, so it has only narrowed
             * the search: no match starts before `origin`, and none ends before `end`. */
            if (try_starts(search, run.origin, run.end, spans, span_count)) {
                return true;
            }
            from = text_next(&reader->text, run.end);
        } else {
            search->overrun += run.position - run.end;
            bool known = run.at_origin && matcher_uses(matcher, SHORTCUT_KNOWN_START);
            size_t start =
                known || span_count == 0 ? run.origin : find_start(search, run.origin, run.end);
            return report(search, (posixre_span){start, run.end}, spans, span_count);
        }
    }
    return false;
}

bool search_find(Search *search, size_t from, posixre_span *spans, size_t span_count) {
    posixre_matcher *matcher = search->matcher;
    size_t length = search->reader.text.length;
    if (matcher->starts_anchored) {
        return search_at(search, from, spans, span_count);
    }
    if (matcher->ends_anchored) {
        size_t start = find_start(search, from, length);
        return report(search, (posixre_span){start, length}, spans, span_count);
    }
    if (search->pattern->tree.referenced && !matcher_uses(matcher, SHORTCUT_FILTER)) {
        return try_starts(search, from, length, spans, span_count);
    }
    return find_by_automaton(search, from, spans, span_count);
}

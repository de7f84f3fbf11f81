#include "streams/frontier.h"

#include "lines/ends.h"

enum {
    MARKS_IN_A_WORD = 64,
    /* In a larger set, the members that keep to a line are taken to be under way in all the last
     * one, unless it is long. */
    FEW_TO_SURVEY = 32,
    LONG_LINE = 4096,
    STARTS_FOR_A_SURVEY = 32,
    /* Searching again may cost a multiple of what has arrived, and some slack. */
    SHORT_WAIT = 256,
    QUICK_RETRIES = 8,
    RETRY_FACTOR = 4,
    RETRY_SLACK = 1 << 16
};

/* What one member is asked, and its answer. */
typedef struct Inquiry {
    Frontier *frontier;
    size_t start;
    bool answer;
} Inquiry;

/* A pattern is its own one member. */
static bool ask_member(Frontier *frontier, posixre_matcher *matcher, const Reader *model,
                       uint32_t member, void (*ask)(Search *, void *), size_t start) {
    Inquiry inquiry = {frontier, start, false};
    if (matcher->pattern->set) {
        matcher->pattern->set->lend_member(matcher, member, model, ask, &inquiry);
    } else {
        Search search = {*model, matcher, .last_start = model->text.length};
        ask(&search, &inquiry);
    }
    return inquiry.answer;
}

/* Marking. */

/* Marks the starts that are from `nearest` to `furthest` code units from the end. */
static bool mark_starts(Frontier *frontier, Meter *meter, size_t nearest, size_t furthest) {
    size_t words = furthest / MARKS_IN_A_WORD + 1;
    if (words > frontier->marks.count) {
        size_t extra = words - frontier->marks.count;
        if (!ARRAY_RESERVE(frontier->pool, frontier->marks, extra)) {
            return meter_fail(meter, POSIXRE_ENOMEM);
        }
        memset(frontier->marks.items + frontier->marks.count, 0, extra * sizeof(uint64_t));
        frontier->marks.count = words;
    }
    for (size_t word = nearest / MARKS_IN_A_WORD; word < words; word++) {
        uint64_t bits = ~UINT64_C(0);
        bits &=
            word == nearest / MARKS_IN_A_WORD ? ~UINT64_C(0) << nearest % MARKS_IN_A_WORD : bits;
        bits &= word + 1 == words
                    ? ~UINT64_C(0) >> (MARKS_IN_A_WORD - 1 - furthest % MARKS_IN_A_WORD)
                    : bits;
        frontier->marks.items[word] |= bits;
    }
    return true;
}

/* An open start has passed the prefilter's cut at a candidate, or has yet to pass it near the end.
 * So the survey for `BEGIN.*END` need not read a text that has no BEGIN. */
static size_t earliest_open_start(const Search *search, size_t from) {
    const Reader *reader = &search->reader;
    const Prefilter *prefilter = search->matcher->prefilters[reader->text.encoding];
    if (!prefilter || search->matcher->strategy.route != ROUTE_FORWARD) {
        return from;
    }
    size_t length = reader->text.length;
    size_t tail = length - smaller(length, prefilter->fingerprint.length + LONGEST_CHARACTER);
    size_t cut = smaller(prefilter_next(prefilter, reader, &(Block){0, 0, 0}, from, length), tail);
    return prefilter_earliest_start(
        prefilter, reader, text_boundary(&reader->text, larger(cut, from)), from, &(size_t){0});
}

/* The answer is whether it has marked any. */
static void mark_open_starts(Search *search, void *context) {
    Inquiry *inquiry = context;
    const Reader *reader = &search->reader;
    Dfa *dfa = &search->matcher->dfa;
    size_t length = reader->text.length, position = length;
    Mode loops = search->matcher->strategy.skips_loops ? MODE_SKIP_LOOPS : 0;
    State state =
        dfa_start(dfa, reader->meter, nfa_whole(dfa->nfa), MODE_BACKWARD | MODE_UNFINISHED | loops);
    size_t near = length - smaller(length, search->matcher->strategy.first_survey);
    size_t floor = larger(inquiry->start, near);
    while (!(state & STATE_DEAD) && position > inquiry->start) {
        if (position <= floor) {
            floor = floor == near ? earliest_open_start(search, inquiry->start) : floor;
            near = POSIXRE_UNSET;
            if (position <= floor) {
                break;
            }
        }
        size_t top = position, bottom = position;
        uint32_t class = read_class_before(reader, &position);
        State next = dfa_step_at(dfa, reader, state, class, position);
        if (next == STATE_LOOP) {
            position = dfa_skip_loop_back(dfa, reader, state, position,
                                          smaller(text_boundary(&reader->text, floor), position));
            bottom = position + 1;
        } else {
            state = next;
        }
        if (state & STATE_MATCH && bottom < length) {
            inquiry->answer =
                mark_starts(inquiry->frontier, reader->meter, length - top, length - bottom);
        }
        state = meter_charge(reader->meter, top - position) ? state : STATE_FAILED;
    }
    if (!(state & STATE_DEAD) &&
        dfa_ending(dfa, reader->meter, state,
                   dfa_context_before(reader, position, reader->text.encoding))) {
        inquiry->answer =
            mark_starts(inquiry->frontier, reader->meter, length - position, length - position);
    }
}

/* How many of a set's members must be surveyed. For the others, it moves `unsure_from`. */
static size_t bound_the_rest(Frontier *frontier, const Reaches *reaches, const posixre_text *text,
                             size_t from) {
    if (reaches->count <= FEW_TO_SURVEY || reaches->crossing == reaches->count) {
        return reaches->count;
    }
    LineEnds ends = line_ends_make(false);
    size_t floor = text->length - smaller(text->length - from, 2 * LONG_LINE);
    size_t line = line_start(&ends, text, text->length, floor);
    if (reaches->endless > reaches->crossing && text->length - line <= LONG_LINE) {
        frontier->unsure_from = line;
        return reaches->crossing;
    }
    size_t reach = smaller(text->length - line, most_units(text, reaches->longest));
    frontier->unsure_from = text_boundary(text, text->length - reach);
    return reaches->endless;
}

static void survey(Frontier *frontier, posixre_matcher *matcher, const Reader *model, size_t from) {
    const posixre_pattern *pattern = matcher->pattern;
    frontier->marks.count = frontier->open_members.count = frontier->next = frontier->overrun = 0;
    frontier->unsure_from = model->text.length;
    size_t count =
        pattern->set ? bound_the_rest(frontier, pattern->reaches, &model->text, from) : 1;
    for (size_t index = 0; index < count && !matcher->meter.failure; index++) {
        uint32_t member = pattern->set ? pattern->reaches->members[index] : 0;
        if (ask_member(frontier, matcher, model, member, mark_open_starts, from) &&
            !ARRAY_PUSH(frontier->pool, frontier->open_members, member)) {
            meter_fail(&matcher->meter, POSIXRE_ENOMEM);
        }
    }
}

void frontier_begin(Frontier *frontier, posixre_matcher *matcher, const Reader *model,
                    size_t from) {
    /* A survey for `BEGIN.*?END` would read the whole window, where mostly only its last match and
     * what follows are in question; with back-references too, though the search then notes nothing.
     * One for `.{0,500}` would make a large state for each step. */
    frontier->is_surveyed = !matcher->strategy.notes_settled && !matcher->strategy.finds_own_end;
    frontier->next = 0;
    /* However the round ends, it may leave the watched start. */
    frontier->watch.read = frontier->watch.unclosed = 0;
    if (frontier->is_surveyed) {
        survey(frontier, matcher, model, from);
    }
}

/* Asking. */

/* The first start from `from` on that is marked or unsure. */
static size_t next_open_start(const Frontier *frontier, const posixre_text *text, size_t from) {
    size_t distance = text->length - from;
    size_t word = distance / MARKS_IN_A_WORD;
    uint64_t bits = word < frontier->marks.count
                        ? frontier->marks.items[word] &
                              ~UINT64_C(0) >> (MARKS_IN_A_WORD - 1 - distance % MARKS_IN_A_WORD)
                        : 0;
    for (word = smaller(word, frontier->marks.count); !bits && word > 0;) {
        bits = frontier->marks.items[--word];
    }
    size_t marked = text->length - (bits ? word * MARKS_IN_A_WORD + highest_bit(bits) : 0);
    return smaller(text_boundary(text, marked), larger(frontier->unsure_from, from));
}

static void ask_if_settled(Search *search, void *context) {
    Inquiry *inquiry = context;
    inquiry->answer = search_is_settled(search, inquiry->start);
    inquiry->frontier->overrun += search->overrun;
}

/* If it is not, the watch gets its witness. Asking is given up before it costs more than a cursor
 * would read in vain. */
static bool is_settled(Frontier *frontier, posixre_matcher *matcher, const Reader *model,
                       size_t start, bool has_match) {
    frontier->watch.witness = NO_WITNESS;
    /* With no match yet, only a back-reference can have failed where the DFA goes on. */
    if (!has_match && start < frontier->unsure_from && !matcher->pattern->set &&
        !model->analysis->tree.referenced) {
        frontier->watch.witness = 0;
        return false;
    }
    for (size_t index = 0; start < frontier->unsure_from && index < frontier->open_members.count;
         index++) {
        uint32_t member = frontier->open_members.items[index];
        if (frontier->overrun / OVERRUN_FACTOR > model->text.length + OVERRUN_SLACK ||
            !ask_member(frontier, matcher, model, member, ask_if_settled, start)) {
            frontier->watch.witness = member;
            return false;
        }
    }
    return start < frontier->unsure_from;
}

static void keep_state(Frontier *frontier, const Dfa *dfa, Meter *meter, State state) {
    Watch *watch = &frontier->watch;
    StateKey key = dfa_header(dfa, state)->key;
    if (!ARRAY_RESERVE(frontier->pool, watch->threads, (size_t)key.thread_count + 1)) {
        meter_fail(meter, POSIXRE_ENOMEM);
        return;
    }
    memcpy(watch->threads.items, dfa_threads(dfa, state), key.thread_count * sizeof(uint32_t));
    watch->key = key;
}

/* Follows the witness through the new text. The answer is whether it is still under way. */
static void follow_witness(Search *search, void *context) {
    Inquiry *inquiry = context;
    Watch *watch = &inquiry->frontier->watch;
    const Reader *reader = &search->reader;
    Meter *meter = reader->meter;
    Dfa *dfa = &search->matcher->dfa;
    size_t length = reader->text.length, position = inquiry->start + watch->read;
    Mode mode = (search->matcher->strategy.skips_loops ? MODE_SKIP_LOOPS : 0) |
                dfa_context_before(reader, position, reader->text.encoding);
    State state = watch->read > 0 ? dfa_intern(dfa, meter, watch->key, watch->threads.items)
                                  : dfa_start(dfa, meter, nfa_whole(dfa->nfa), mode);
    while (!(state & STATE_DEAD) && position < length) {
        size_t before = position;
        State next = dfa_step_at(dfa, reader, state, read_class(reader, &position), before);
        position =
            next == STATE_LOOP ? dfa_skip_loop(dfa, reader, state, position, length) : position;
        state = !meter_charge(meter, position - before) ? STATE_FAILED
                : next == STATE_LOOP                    ? state
                                                        : next;
        watch->has_matched |= (state & STATE_MATCH) != 0;
    }
    if (!(state & STATE_DEAD)) {
        watch->has_matched |= dfa_ending(dfa, meter, state, 0) != 0;
        keep_state(inquiry->frontier, dfa, meter, state);
        inquiry->answer = true;
    }
}

/* Whether one of the watch's threads is sure to need another character. */
static bool surely_reads_on(const Watch *watch, const Nfa *nfa) {
    for (size_t index = 0; index < watch->key.thread_count; index++) {
        size_t next = (size_t)watch->threads.items[index] + 1;
        next += next < nfa->length && nfa->program[next].operation == OP_FORK;
        if (next < nfa->length && nfa->program[next].operation == OP_READ) {
            return true;
        }
    }
    return false;
}

/* With a counted gap, a few starts cost less to follow than a survey does. Gives the first open
 * one, or POSIXRE_UNSET if there is none or it cannot tell. */
static size_t follow_to_open_start(Frontier *frontier, const Search *search, posixre_span starts) {
    posixre_matcher *matcher = search->matcher;
    const Reader *model = &search->reader;
    uint64_t most = matcher->meter.steps + STARTS_FOR_A_SURVEY * matcher->strategy.first_survey;
    for (size_t start = starts.start; matcher->meter.steps < most && !matcher->meter.failure;
         start = text_next(&model->text, start)) {
        start = text_boundary(&model->text,
                              greedy_first_start(&matcher->pattern->greedy, model, start,
                                                 smaller(starts.end + 1, model->text.length)));
        if (start > starts.end || start == model->text.length) {
            return start > starts.end ? POSIXRE_UNSET : start;
        }
        if (ask_member(frontier, matcher, model, 0, follow_witness, start)) {
            return !matcher->meter.failure && surely_reads_on(&frontier->watch, matcher->dfa.nfa)
                       ? start
                       : POSIXRE_UNSET;
        }
    }
    return POSIXRE_UNSET;
}

static size_t wait_at(Frontier *frontier, size_t start, size_t from) {
    frontier->watch.witness = 0;
    frontier->watch.spent = start > from ? 0 : frontier->watch.spent;
    return start;
}

size_t frontier_find(Frontier *frontier, const Search *search, size_t from, posixre_span match) {
    posixre_matcher *matcher = search->matcher;
    const Reader *model = &search->reader;
    frontier->watch.is_quick = search->is_waiting && matcher->pattern->greedy.after_opening;
    bool lags = frontier->may_lag && !frontier->is_surveyed && match.start == model->text.length &&
                search->settled.end > from;
    if ((search->is_waiting || lags) && search->settled.start <= from) {
        return wait_at(frontier, search->settled.end, from);
    }
    if (!frontier->is_surveyed) {
        if (matcher->strategy.ends_for_good
                ? match.end < model->text.length
                : search->settled.start <= from && match.start < search->settled.end) {
            frontier->watch.spent = 0;
            return POSIXRE_UNSET;
        }
        size_t first = search->settled.start <= from ? larger(from, search->settled.end) : from;
        size_t open =
            matcher->strategy.finds_own_end
                ? POSIXRE_UNSET
                : follow_to_open_start(frontier, search, (posixre_span){first, match.start});
        if (open != POSIXRE_UNSET) {
            return wait_at(frontier, open, from);
        }
        frontier->is_surveyed = true;
        survey(frontier, matcher, model, first);
    }
    /* Such a match is the first that can end, whatever follows. */
    bool is_final = matcher->strategy.takes_shortest && match.end < model->text.length &&
                    !model->analysis->tree.referenced;
    size_t start = next_open_start(frontier, &model->text, from);
    while (start <= match.start &&
           ((is_final && start == match.start) ||
            is_settled(frontier, matcher, model, start, start == match.start))) {
        start = next_open_start(frontier, &model->text, text_next(&model->text, start));
    }
    frontier->next = start;
    if (start > match.start) {
        frontier->watch.spent = 0;
        return POSIXRE_UNSET;
    }
    frontier->watch.spent = start > from ? 0 : frontier->watch.spent;
    return start;
}

/* Waiting. */

/* With no witness, the wait is for the end of a line. */
static bool is_under_way(Frontier *frontier, posixre_matcher *matcher, const Reader *model,
                         size_t start) {
    Watch *watch = &frontier->watch;
    if (watch->witness != NO_WITNESS) {
        return ask_member(frontier, matcher, model, watch->witness, follow_witness, start);
    }
    LineEnds ends = line_ends_make(false);
    watch->has_matched = true;
    return line_end(&ends, &model->text, start + watch->read) == model->text.length;
}

bool frontier_may_have_moved(Frontier *frontier, posixre_matcher *matcher, const Reader *model,
                             size_t start, size_t arrived) {
    Watch *watch = &frontier->watch;
    size_t waiting = model->text.length - start;
    if (watch->is_quick) {
        size_t from = start + watch->unclosed;
        bool may_close = greedy_may_close(&matcher->pattern->greedy, model, &from);
        watch->unclosed = from - start;
        /* The first time that it arrives, the wait is mostly over. */
        if (!may_close || waiting - watch->unclosed <= arrived + LONGEST_TEXT_ACTION) {
            return may_close;
        }
    }
    if (waiting <=
        (watch->is_quick ? QUICK_RETRIES * arrived : arrived + arrived / 2) + SHORT_WAIT) {
        return true;
    }
    watch->read = smaller(watch->read, waiting); /* a borrowed block may have been changed */
    bool is_under_way_still = is_under_way(frontier, matcher, model, start);
    watch->read = is_under_way_still && !matcher->meter.failure ? waiting : 0;
    if (is_under_way_still &&
        (!watch->has_matched || watch->spent > (uint64_t)RETRY_FACTOR * waiting + RETRY_SLACK)) {
        return false;
    }
    watch->has_matched = false;
    watch->spent += waiting;
    return true;
}

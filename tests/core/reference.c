#include "reference.h"

#include <string.h>

const Symbol symbols[SYMBOL_COUNT] = {
    {'a', 'a', false},   {'b', 'b', false},   {'-', 0, false},      {'\n', 0, false},
    {'\r', 0, false},    {'A', 'a', false},   {'k', 'k', false},    {' ', 0, false},
    {0, 0, false},       {0xE9, 'e', false},  {0xC9, 'e', false},   {0xA9, 0, false},
    {0x44F, 'y', false}, {0x42F, 'y', false}, {0x212A, 'k', false}, {0xFF61, 0, false},
    {0x10061, 0, false}, {0xA9, 0, true},     {0xFF, 0, true}};

enum {
    WORDS = (LONGEST_SUBJECT + 64) / 64,
    MOST_EFFORT = 200000,
    DEEPEST_ATTEMPT = 3000
};

typedef struct Positions {
    uint64_t bits[WORDS];
} Positions;

/* What is left to match, each with its exact span. */
typedef struct Task {
    int term, count; /* for a repeat, the iterations so far */
    int start, end;
    bool closes; /* only set the group `term` */
    const struct Task *next;
    const struct Sequel *sequel; /* or else, go on with this from `end` */
} Task;

/* What follows a term that has no span to fill, but chooses its own end. */
typedef struct Sequel {
    enum {
        SEQUEL_TERM,    /* `term`, after `count` iterations if it is a repeat */
        SEQUEL_CLOSE,   /* the group `term`, which began at `start`, ends */
        SEQUEL_NOTE_END /* in `end` */
    } kind;
    int term, count, start;
    const Positions *allowed; /* where `term` may end */
    int *end;
    const struct Sequel *next;
} Sequel;

static Expression regrouped;
static const Expression *expression = &regrouped;
static const Subject *subject;
static long effort, depth;
static Positions known_ends[MOST_TERMS][LARGEST_COUNT + 1][LONGEST_SUBJECT + 1];
static unsigned known_in[MOST_TERMS][LARGEST_COUNT + 1][LONGEST_SUBJECT + 1];
static unsigned round_number;

static bool has(const Positions *positions, int position) {
    return positions->bits[position / 64] >> position % 64 & 1;
}

static void add(Positions *positions, int position) {
    positions->bits[position / 64] |= UINT64_C(1) << position % 64;
}

static void add_all(Positions *positions, const Positions *others) {
    for (int word = 0; word < WORDS; word++) {
        positions->bits[word] |= others->bits[word];
    }
}

static int symbol_at(int position) {
    return position >= 0 && position < subject->length ? subject->symbols[position] : -1;
}

static bool same(int left, int right) {
    return left == right || (expression->flags & POSIXRE_ICASE && symbols[left].letter &&
                             symbols[left].letter == symbols[right].letter);
}

static bool ends_line(int symbol) {
    return (symbol == SYMBOL_LF &&
            expression->flags & (POSIXRE_NEWLINE | POSIXRE_CRLF | POSIXRE_LINES)) ||
           (symbol == SYMBOL_CR && expression->flags & POSIXRE_CRLF);
}

static bool list_has(const Term *list, int symbol) {
    bool listed = false;
    for (int member = 0; member < SYMBOL_COUNT; member++) {
        listed |= list->value >> member & 1 && same(member, symbol);
    }
    bool may_end_line = !list->negated && !(expression->flags & POSIXRE_LINES);
    return listed != list->negated && (may_end_line || !ends_line(symbol));
}

static bool holds(uint32_t assertion, int position) {
    int before = symbol_at(position - 1);
    int after = symbol_at(position);
    bool word_before = before >= 0 && symbols[before].letter;
    bool word_after = after >= 0 && symbols[after].letter;
    bool in_crlf = expression->flags & POSIXRE_CRLF && before == SYMBOL_CR && after == SYMBOL_LF;
    bool at_start =
        before < 0 || (subject->flags & POSIXRE_BOL_AT_START && position == subject->start);
    bool at_end = after < 0 ||
                  (expression->in_python && after == SYMBOL_LF && position + 1 == subject->length);
    switch (assertion) {
    case '^':
        return !in_crlf && (ends_line(before) || (at_start && !(subject->flags & POSIXRE_NOTBOL)));
    case '$':
        return !in_crlf && (ends_line(after) || (at_end && !(subject->flags & POSIXRE_NOTEOL)));
    case '<':
        return !word_before && word_after;
    case '>':
        return word_before && !word_after;
    case 'b':
        return word_before != word_after;
    case 'B':
        return word_before == word_after;
    default: {
        int beyond = assertion == '`' ? before : after;
        return beyond < 0 || (expression->flags & POSIXRE_LINES && ends_line(beyond));
    }
    }
}

/* What the options LINES, WORD and WHOLE_LINE ask of a match. */
static bool may_span(int start, int end) {
    int before = symbol_at(start - 1);
    int after = symbol_at(end);
    bool past_last_line = start == subject->length && (before < 0 || ends_line(before));
    bool in_crlf =
        expression->flags & POSIXRE_CRLF && before == SYMBOL_CR && symbol_at(start) == SYMBOL_LF;
    bool touches_word =
        (before >= 0 && symbols[before].letter) || (after >= 0 && symbols[after].letter);
    return !(expression->flags & POSIXRE_LINES && (past_last_line || in_crlf)) &&
           !(expression->flags & POSIXRE_WORD && touches_word) &&
           (!(expression->flags & POSIXRE_WHOLE_LINE) || (holds('^', start) && holds('$', end)));
}

/* Past the minimum of an endless repeat, one count is like another. */
static int next_count(const Term *repeat, int count) {
    return repeat->maximum == ENDLESS && count > repeat->minimum ? count : count + 1;
}

/* Where a term can end, if a back-reference may match anything. It only spares futile attempts. */
static const Positions *possible_ends(int index, int count, int start) {
    Positions *known = &known_ends[index][count][start];
    if (known_in[index][count][start] == round_number) {
        return known;
    }
    const Term *term = &expression->terms[index];
    Positions ends = {{0}};
    if (term->kind == TERM_LIST && start < subject->length && list_has(term, symbol_at(start))) {
        add(&ends, start + 1);
    }
    if (term->kind == TERM_EMPTY || (term->kind == TERM_ASSERTION && holds(term->value, start)) ||
        (term->kind == TERM_REPEAT && count >= term->minimum)) {
        add(&ends, start);
    }
    if (term->kind == TERM_GROUP || term->kind == TERM_OR) {
        add_all(&ends, possible_ends(term->left, 0, start));
    }
    if (term->kind == TERM_OR) {
        add_all(&ends, possible_ends(term->right, 0, start));
    }
    for (int end = start; term->kind == TERM_REFERENCE && end <= subject->length; end++) {
        add(&ends, end);
    }
    bool goes_on = term->kind == TERM_THEN || (term->kind == TERM_REPEAT && count < term->maximum);
    const Positions *middles = goes_on ? possible_ends(term->left, 0, start) : NULL;
    for (int middle = start; middles && middle <= subject->length; middle++) {
        if (has(middles, middle) && term->kind == TERM_THEN) {
            add_all(&ends, possible_ends(term->right, 0, middle));
        } else if (has(middles, middle) && (middle > start || count < term->minimum)) {
            add_all(&ends, possible_ends(index, next_count(term, count), middle));
        }
    }
    known_in[index][count][start] = round_number;
    *known = ends;
    return known;
}

static bool is_possible(const Task *task) {
    return has(possible_ends(task->term, task->count, task->start), task->end);
}

static void unset_groups(int index, Groups *groups) {
    const Term *term = &expression->terms[index];
    if (term->kind == TERM_GROUP) {
        groups->start[term->value] = groups->end[term->value] = -1;
    }
    if (term->kind >= TERM_GROUP) {
        unset_groups(term->left, groups);
    }
    if (term->kind >= TERM_THEN) {
        unset_groups(term->right, groups);
    }
}

static bool solve(const Task *task, Groups *groups);
static bool go_on(const Sequel *sequel, int position, Groups *groups);

/* Solves `term` on a span and then `next`. A failure leaves the groups as they were. */
static bool attempt(int term, int start, int end, const Task *next, bool iteration,
                    Groups *groups) {
    Task task = {term, 0, start, end, .next = next};
    if (!is_possible(&task)) {
        return false;
    }
    Groups trial = *groups;
    if (iteration) {
        unset_groups(term, &trial); /* a group counts only within the last iteration */
    }
    effort += ++depth > DEEPEST_ATTEMPT ? MOST_EFFORT : 0; /* give up before the stack overflows */
    bool solved = solve(&task, &trial);
    depth--;
    *groups = solved ? trial : *groups;
    return solved;
}

static bool solve_repeat(const Task *task, const Term *term, Groups *groups) {
    bool may_iterate = task->count < term->maximum;
    if (task->start == task->end && task->count >= term->minimum) {
        /* An empty iteration is preferred as the only one, and is a last resort after others. */
        bool first = task->count == 0;
        return (!first && solve(task->next, groups)) ||
               (may_iterate &&
                attempt(term->left, task->end, task->end, task->next, true, groups)) ||
               (first && solve(task->next, groups));
    }
    int nearest = task->count < term->minimum ? task->start : task->start + 1;
    for (int middle = task->end; may_iterate && middle >= nearest; middle--) {
        Task rest = {task->term, next_count(term, task->count), middle, task->end,
                     .next = task->next};
        if (is_possible(&rest) && attempt(term->left, task->start, middle, &rest, true, groups)) {
            return true;
        }
    }
    return false;
}

static bool repeats_group(const Task *task, const Groups *groups, uint32_t group) {
    int length = groups->end[group] - groups->start[group];
    bool equal = groups->start[group] >= 0 && length == task->end - task->start;
    for (int index = 0; equal && index < length; index++) {
        equal = same(symbol_at(groups->start[group] + index), symbol_at(task->start + index));
    }
    return equal;
}

/* Tries the ways to do all the tasks in POSIX's order of preference. Each task is possible. */
static bool solve(const Task *task, Groups *groups) {
    if (!task || ++effort > MOST_EFFORT) {
        return true;
    }
    if (task->sequel) {
        return go_on(task->sequel, task->end, groups);
    }
    const Term *term = &expression->terms[task->term];
    if (task->closes) {
        Groups trial = *groups;
        trial.start[term->value] = task->start;
        trial.end[term->value] = task->end;
        bool solved = solve(task->next, &trial);
        *groups = solved ? trial : *groups;
        return solved;
    }
    Task close = {task->term, 0, task->start, task->end, true, .next = task->next};
    switch (term->kind) {
    case TERM_GROUP:
        return attempt(term->left, task->start, task->end, &close, false, groups);
    case TERM_OR:
        return attempt(term->left, task->start, task->end, task->next, false, groups) ||
               attempt(term->right, task->start, task->end, task->next, false, groups);
    case TERM_THEN:
        for (int middle = task->end; middle >= task->start; middle--) {
            Task rest = {term->right, 0, middle, task->end, .next = task->next};
            if (is_possible(&rest) &&
                attempt(term->left, task->start, middle, &rest, false, groups)) {
                return true;
            }
        }
        return false;
    case TERM_REPEAT:
        return solve_repeat(task, term, groups);
    case TERM_REFERENCE:
        return repeats_group(task, groups, term->value) && solve(task->next, groups);
    default:
        return solve(task->next, groups);
    }
}

/* Minimal repeats. Each function tries the ways of a term that end in `allowed` from the best on,
 * until the sequel matches too. */

static bool is_plain(int index) {
    const Term *term = &expression->terms[index];
    return !term->minimal && (term->kind < TERM_GROUP || is_plain(term->left)) &&
           (term->kind < TERM_THEN || is_plain(term->right));
}

static bool meet(const Positions *left, const Positions *right) {
    uint64_t common = 0;
    for (int word = 0; word < WORDS; word++) {
        common |= left->bits[word] & right->bits[word];
    }
    return common != 0;
}

/* The places from `nearest` on from which the term that the sequel holds can end as it may. */
static Positions starts_of(const Sequel *sequel, int nearest) {
    Positions starts = {{0}};
    for (int start = nearest; start <= subject->length; start++) {
        if (meet(possible_ends(sequel->term, sequel->count, start), sequel->allowed)) {
            add(&starts, start);
        }
    }
    return starts;
}

static bool choose(int index, int start, const Positions *allowed, const Sequel *next,
                   Groups *groups);

/* Where the term chooses to end, or -1. */
static int offer_of(int index, int start, const Positions *allowed, const Sequel *next,
                    Groups groups) {
    int end = -1;
    Sequel note = {SEQUEL_NOTE_END, .end = &end, .next = next};
    return choose(index, start, allowed, &note, &groups) ? end : -1;
}

/* `rest` is the repeat, its count so far, and where the last iteration began. */
static bool choose_iterations(const Sequel *rest, int position, Groups *groups) {
    const Term *repeat = &expression->terms[rest->term];
    bool is_optional = rest->count >= repeat->minimum;
    bool may_stop = is_optional && has(rest->allowed, position);
    if (rest->count == repeat->maximum ||
        (rest->count > repeat->minimum && rest->start == position)) {
        return may_stop && go_on(rest->next, position, groups);
    }
    Sequel after = *rest;
    after.count = next_count(repeat, rest->count);
    after.start = position;
    Positions onward = starts_of(&after, position + (is_optional && !may_stop));
    Groups trial = *groups;
    unset_groups(repeat->left, &trial);
    /* An empty iteration counts only as the first of a repeat that is not minimal, or if a
     * back-reference needs it. */
    bool stops_first =
        may_stop &&
        (repeat->minimal ||
         (rest->count > 0 && offer_of(repeat->left, position, &onward, &after, trial) <= position));
    if (stops_first && go_on(rest->next, position, groups)) {
        return true;
    }
    if (choose(repeat->left, position, &onward, &after, &trial)) {
        *groups = trial;
        return true;
    }
    return may_stop && !stops_first && go_on(rest->next, position, groups);
}

/* A plain term takes the longest text and a minimal repeat the shortest, which is then divided. */
static bool choose_span(int index, int start, const Positions *allowed, const Sequel *next,
                        Groups *groups) {
    bool minimal = expression->terms[index].minimal;
    for (int turn = 0; turn <= subject->length - start; turn++) {
        int end = minimal ? start + turn : subject->length - turn;
        Positions only = {{0}};
        add(&only, end);
        Sequel iterations = {SEQUEL_TERM, index, .allowed = &only, .next = next};
        if (has(allowed, end) && has(possible_ends(index, 0, start), end) &&
            (minimal ? choose_iterations(&iterations, start, groups)
                     : attempt(index, start, end, &(Task){.end = end, .sequel = next}, false,
                               groups))) {
            return true;
        }
    }
    return false;
}

static bool choose(int index, int start, const Positions *allowed, const Sequel *next,
                   Groups *groups) {
    const Term *term = &expression->terms[index];
    if (effort > MOST_EFFORT || !meet(possible_ends(index, 0, start), allowed)) {
        return effort > MOST_EFFORT;
    }
    if (term->minimal || is_plain(index)) {
        return choose_span(index, start, allowed, next, groups);
    }
    Sequel sequel = {SEQUEL_TERM, index, .start = start, .allowed = allowed, .next = next};
    switch (term->kind) {
    case TERM_GROUP:
        sequel.kind = SEQUEL_CLOSE;
        return choose(term->left, start, allowed, &sequel, groups);
    case TERM_OR: {
        int left = offer_of(term->left, start, allowed, next, *groups);
        int right = offer_of(term->right, start, allowed, next, *groups);
        return (left >= 0 || right >= 0) &&
               choose(left >= right ? term->left : term->right, start, allowed, next, groups);
    }
    case TERM_THEN: {
        sequel.term = term->right;
        Positions middles = starts_of(&sequel, start);
        return choose(term->left, start, &middles, &sequel, groups);
    }
    default:
        return choose_iterations(&sequel, start, groups);
    }
}

static bool go_on(const Sequel *sequel, int position, Groups *groups) {
    if (!sequel || ++effort > MOST_EFFORT) {
        return true;
    }
    Groups trial = *groups;
    bool solved = false;
    effort += ++depth > DEEPEST_ATTEMPT ? MOST_EFFORT : 0;
    if (sequel->kind == SEQUEL_TERM) {
        solved = sequel->count > 0
                     ? choose_iterations(sequel, position, &trial)
                     : choose(sequel->term, position, sequel->allowed, sequel->next, &trial);
    } else {
        if (sequel->kind == SEQUEL_CLOSE) {
            trial.start[expression->terms[sequel->term].value] = sequel->start;
            trial.end[expression->terms[sequel->term].value] = position;
        } else {
            *sequel->end = position;
        }
        solved = go_on(sequel->next, position, &trial);
    }
    depth--;
    *groups = solved ? trial : *groups;
    return solved;
}

/* Makes one term of plain neighbours: a(b(c)) becomes (a(b))c, if only c has a minimal repeat. */
static void join_plain_neighbours(int index) {
    Term *term = &regrouped.terms[index];
    if (term->kind >= TERM_GROUP) {
        join_plain_neighbours(term->left);
    }
    if (term->kind < TERM_THEN) {
        return;
    }
    join_plain_neighbours(term->right);
    Term *rest = &regrouped.terms[term->right];
    if (term->kind == TERM_THEN && rest->kind == TERM_THEN && !is_plain(index) &&
        is_plain(term->left) && is_plain(rest->left)) {
        Term outer = {TERM_THEN, .left = term->right, .right = rest->right};
        *rest = (Term){TERM_THEN, .left = term->left, .right = rest->left};
        *term = outer;
    }
}

void reference_prepare(const Expression *new_expression, const Subject *new_subject) {
    regrouped = *new_expression;
    join_plain_neighbours(regrouped.root);
    subject = new_subject;
    round_number++;
    effort = 0;
}

Verdict reference_search(int first, int last, bool whole, Groups *groups) {
    memset(groups, 0xFF, sizeof *groups);
    for (int start = first; start <= last; start++) {
        Positions allowed = {{0}};
        for (int end = whole ? subject->length : start; end <= subject->length; end++) {
            if (may_span(start, end)) {
                add(&allowed, end);
            }
        }
        int end = start;
        if (choose(expression->root, start, &allowed, &(Sequel){SEQUEL_NOTE_END, .end = &end},
                   groups)) {
            groups->start[0] = start;
            groups->end[0] = end;
            return effort > MOST_EFFORT ? VERDICT_GAVE_UP : VERDICT_MATCH;
        }
    }
    return effort > MOST_EFFORT ? VERDICT_GAVE_UP : VERDICT_NONE;
}

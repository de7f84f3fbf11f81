/* Finding the groups of a known match, by dissection.
 *
 * POSIX's rule reads from the top of the tree down: given a node's span, each child in turn takes
 * the longest text that lets the others finish it. This file does just that. `(a|ab)(c|bcd)(d*)` on
 * `abcd` is one sequence of three children, which get `ab`, `c` and `d`.
 *
 * Often the pattern's shape says where a child ends. Otherwise liveness.h does, in two passes over
 * the node's span. Only children that hold groups are opened, and of a repeat only the last
 * iteration, so the time is O(text x pattern x depth) at worst. A node with a minimal repeat in it
 * follows another rule, which is in walk.h. */
#include "engines/dissect.h"

#include "engines/spans.h"
#include "engines/walk.h"

enum {
    MOST_RUN_SCANS = 3,
    MOST_KEPT_BYTES = 16 << 20
};

typedef struct Dissection {
    Dissector *dissector;
    const Reader *reader;
    const Tree *tree;
    const Nfa *nfa;
    const Facts *facts;
    bool use_facts;
    Agenda agenda;
} Dissection;

static void add_task(Dissection *work, uint32_t index, posixre_span span) {
    agenda_add(&work->agenda, work->tree, index, span);
}

Liveness *dissector_record(Dissector *dissector, const Reader *reader, Scope scope,
                           posixre_span span, Mode mode) {
    if (!dissector->liveness) {
        dissector->liveness =
            liveness_new(&reader->analysis->nfa, reader->meter, dissector->dfa->capacity_bytes);
    }
    bool recorded =
        dissector->liveness && liveness_record(dissector->liveness, reader, scope, span, mode);
    return recorded ? dissector->liveness : NULL;
}

static Liveness *record_liveness(const Dissection *work, Scope scope, posixre_span span) {
    return dissector_record(work->dissector, work->reader, scope, span, 0);
}

/* A run of one set, such as `.*`, can stop anywhere short of its furthest. So it ends at the last
 * place up to there from which the rest matches, and only the rest has to be read. */
static size_t end_of_run(const Dissection *work, const Node *run, Rest rest, Scope rest_scope,
                         posixre_span span) {
    size_t furthest = span.end;
    if (run->maximum != UNBOUNDED) {
        size_t count = run->maximum;
        furthest = text_advance(&work->reader->text, span.start, span.end, &count);
    }
    if (!rest.covered) {
        ClassMask set = work->nfa->alphabet->set_masks[tree_child_node(work->tree, run, 0)->value];
        furthest = reader_skip(work->reader, set, span.start, furthest);
    }
    return dfa_scan_backward(work->dissector->dfa, work->reader, rest_scope, span, furthest, 0);
}

/* Where a child ends, if it has only one place to. It shares `span` with the rest. */
static size_t certain_end(const Dissection *work, uint32_t index, Rest rest, posixre_span span) {
    const posixre_text *text = &work->reader->text;
    const Node *child = &work->tree->nodes.items[index];
    if (rest.length != UNBOUNDED) {
        return text_retreat(text, span.end, span.start, rest.length);
    }
    if (has_fixed_length(child)) {
        size_t count = child->longest;
        return text_advance(text, span.start, span.end, &count);
    }
    return rest.disjoint
               ? reader_skip(work->reader, work->facts->nodes[index].holds, span.start, span.end)
               : POSIXRE_UNSET;
}

static void open_sequence(Dissection *work, uint32_t index, posixre_span span) {
    const Tree *tree = work->tree;
    const Node *node = &tree->nodes.items[index];
    Scope scope = nfa_scope(work->nfa, index); /* of the children yet to be placed */
    Liveness *liveness = NULL;
    /* A run's scan may read the whole span, and liveness reads it once for all the children. */
    int scans_left = work->use_facts && masks_are_exact(work->nfa->alphabet) ? MOST_RUN_SCANS : 0;
    size_t groups_left = smaller(node->groups.count, work->agenda.wanted - node->groups.start);
    for (size_t position = 0; groups_left > 0; position++) {
        uint32_t child = tree_child(tree, node, position);
        const Node *inner = tree_ungrouped(tree, &tree->nodes.items[child]);
        Rest rest = work->facts->rests[node->children.start + position];
        Scope own = {scope.start, scope.start + work->nfa->sizes[child]};
        size_t end = work->use_facts ? certain_end(work, child, rest, span) : POSIXRE_UNSET;
        if (end == POSIXRE_UNSET && !liveness && tree_is_run(tree, inner) && scans_left-- > 0) {
            end = end_of_run(work, inner, rest, (Scope){own.end, scope.end}, span);
        }
        if (end == POSIXRE_UNSET) {
            liveness = liveness ? liveness : record_liveness(work, scope, span);
            if (!liveness) {
                return;
            }
            end = liveness_longest(liveness, work->reader, own, span.start, SIZE_MAX);
        }
        add_task(work, child, (posixre_span){span.start, end});
        groups_left -= smaller(groups_left, tree->nodes.items[child].groups.count);
        span.start = end;
        scope.start = own.end;
    }
}

static bool may_match(const Dissection *work, uint32_t index, posixre_span span) {
    const Node *node = &work->tree->nodes.items[index];
    size_t units = span.end - span.start;
    size_t fewest = work->reader->text.encoding == POSIXRE_UTF8 ? units / LONGEST_CHARACTER : units;
    if (!work->use_facts) {
        return true;
    }
    return units >= node->shortest && (node->longest == UNBOUNDED || fewest <= node->longest) &&
           (units == 0 ||
            mask_has(work->facts->nodes[index].first, read_class(work->reader, &span.start)));
}

/* The first branch that matches is taken. One of them does, so the last that may needs no test. */
static void open_choice(Dissection *work, uint32_t index, posixre_span span) {
    const Node *node = &work->tree->nodes.items[index];
    size_t last = node->children.count - 1;
    while (last > 0 && !may_match(work, tree_child(work->tree, node, last), span)) {
        last--;
    }
    size_t position = 0;
    for (uint32_t fork = work->nfa->addresses[index]; position < last; position++) {
        uint32_t child = tree_child(work->tree, node, position);
        Scope own = {fork + 1, fork + 1 + work->nfa->sizes[child]};
        if (may_match(work, child, span) &&
            dfa_matches_span(work->dissector->dfa, work->reader, own, span)) {
            break;
        }
        fork = own.end + 1;
    }
    meter_charge(work->reader->meter, node->children.count);
    add_task(work, tree_child(work->tree, node, position), span);
}

/* The last place in the span where an iteration must start, however it is divided: before a
 * character that the body can have only first, or after one that it can have only last. */
static size_t last_forced_start(const Dissection *work, const NodeFacts *body, posixre_span span) {
    size_t position = span.end;
    while (position > span.start && meter_charge(work->reader->meter, 1)) {
        size_t after = position;
        uint32_t class = read_class_before(work->reader, &position);
        if (after < span.end && !mask_has(body->early, class)) {
            return after;
        }
        if (!mask_has(body->later, class)) {
            break;
        }
    }
    return larger(position, span.start);
}

/* Where the last iteration starts, in a span that is not empty. */
static size_t last_iteration(const Dissection *work, uint32_t index, posixre_span span) {
    const Node *node = &work->tree->nodes.items[index];
    const Node *body = tree_child_node(work->tree, node, 0);
    if (work->use_facts && node->maximum == 1) {
        return span.start;
    }
    if (work->use_facts && has_fixed_length(body)) {
        return text_retreat(&work->reader->text, span.end, span.start, body->longest);
    }
    /* If iterations are not counted, those after a forced start do not depend on those before. */
    if (work->use_facts && node->minimum <= 1 && node->maximum == UNBOUNDED) {
        span.start =
            last_forced_start(work, &work->facts->nodes[tree_child(work->tree, node, 0)], span);
        if ((span.end - span.start) / 2 < larger(body->shortest, 1)) {
            return span.start; /* there is no room for two */
        }
    }
    Liveness *liveness = record_liveness(work, nfa_scope(work->nfa, index), span);
    for (size_t count = 0; liveness; count++) {
        size_t end = liveness_longest(liveness, work->reader,
                                      nfa_iteration(work->nfa, index, count), span.start, SIZE_MAX);
        if (end == span.end) {
            /* Empty iterations make up the minimum. */
            return count + 1 < node->minimum ? end : span.start;
        }
        if (end == span.start && count >= node->minimum) {
            break; /* only after a failure, or if the text has changed */
        }
        span.start = end;
    }
    return span.start;
}

static void open_repeat(Dissection *work, uint32_t index, posixre_span span) {
    const Node *node = &work->tree->nodes.items[index];
    uint32_t body = tree_child(work->tree, node, 0);
    if (span.start < span.end) {
        add_task(work, body, (posixre_span){last_iteration(work, index, span), span.end});
    } else if (node->minimum > 0 ||
               (node->maximum > 0 && is_plain(node) && may_match(work, body, span) &&
                dfa_matches_span(work->dissector->dfa, work->reader,
                                 nfa_iteration(work->nfa, index, 0), span))) {
        add_task(work, body, span); /* an empty match counts for more than none */
    }
}

/* For a node with a minimal repeat in it. */
static void open_by_walking(Dissection *work, uint32_t index, posixre_span span) {
    Liveness *liveness = record_liveness(work, nfa_scope(work->nfa, index), span);
    if (liveness && work->tree->nodes.items[index].kind == NODE_REPEAT) {
        walk_iterations(liveness, work->reader, index, span.start, &work->agenda);
    } else if (liveness) {
        walk_node(liveness, work->reader, index, span.start, &work->agenda);
    }
}

/* Returns false if memory runs out. */
static bool begin_dissection(Dissection *work, Dissector *dissector, const Reader *reader,
                             posixre_span *spans, size_t span_count) {
    const Analysis *analysis = reader->analysis;
    if (!dissector->tasks &&
        !(dissector->tasks =
              pool_allocate(dissector->dfa->pool, analysis->tree.group_count, sizeof(Task)))) {
        return meter_fail(reader->meter, POSIXRE_ENOMEM);
    }
    unset_spans(spans + 1, span_count - 1);
    *work = (Dissection){dissector,
                         reader,
                         &analysis->tree,
                         &analysis->nfa,
                         &analysis->facts,
                         dissector->use_facts,
                         {dissector->tasks, 0, spans, span_count}};
    return true;
}

static void finish_dissection(Dissection *work) {
    Agenda *agenda = &work->agenda;
    while (agenda->count > 0 && !work->reader->meter->failure) {
        Task task = agenda->tasks[--agenda->count];
        const Node *node = &work->tree->nodes.items[task.node];
        if (node->kind == NODE_GROUP) {
            agenda->spans[node->value] = task.span;
            add_task(work, tree_child(work->tree, node, 0), task.span);
        } else if (node->kind == NODE_REPEAT && is_plain(tree_child_node(work->tree, node, 0))) {
            open_repeat(work, task.node, task.span);
        } else if (!is_plain(node)) {
            open_by_walking(work, task.node, task.span);
        } else if (node->kind == NODE_SEQUENCE) {
            open_sequence(work, task.node, task.span);
        } else {
            open_choice(work, task.node, task.span);
        }
    }
    if (liveness_bytes(work->dissector->liveness) > MOST_KEPT_BYTES) {
        handle_free(work->dissector->liveness);
        work->dissector->liveness = NULL;
    }
}

void dissect_groups(Dissector *dissector, const Reader *reader, posixre_span *spans,
                    size_t span_count) {
    Dissection work;
    if (begin_dissection(&work, dissector, reader, spans, span_count)) {
        add_task(&work, work.tree->root, spans[0]);
        finish_dissection(&work);
    }
}

bool dissect_match(Dissector *dissector, const Reader *reader, Liveness *liveness, size_t start,
                   posixre_span *spans, size_t span_count) {
    Dissection work;
    if (!begin_dissection(&work, dissector, reader, spans, span_count)) {
        return false;
    }
    spans[0] =
        (posixre_span){start, walk_node(liveness, reader, work.tree->root, start, &work.agenda)};
    if (spans[0].end == POSIXRE_UNSET) {
        return false;
    }
    finish_dissection(&work);
    return !reader->meter->failure;
}

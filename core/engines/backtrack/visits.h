/* Recognising a state that the backtracker has been in, so that `\(a*\)*\1` takes polynomial time.
 *
 * A state is a goal, a position, and the groups that something ahead refers to. The less that tells
 * two states apart, the fewer there are. So stored goals that ask the same get one serial number,
 * a group that nothing ahead reads is left out, and a short one counts by its text, not its place.
 */
#ifndef POSIXRE_ENGINES_BACKTRACK_VISITS_H
#define POSIXRE_ENGINES_BACKTRACK_VISITS_H

#include "engines/backtrack/stacks.h"

enum {
    GOAL_KEY_LENGTH = 4,
    PLACE_KEY_LENGTH = 5, /* and two words for each group that is referred to */
    STEPS_PER_LOOKUP = 4
};

typedef enum Visit {
    VISIT_PLAIN,
    VISIT_AFTER_EMPTY, /* an iteration that took nothing */
    VISIT_ITERATION,   /* as it begins, with its groups unset */
    VISIT_AFTER_RUN    /* from the run's end, and from every place back to its floor */
} Visit;

static inline GroupMask mask_of_groups(Slice groups) {
    unsigned ones = (1U << smaller(groups.count, MOST_REFERENCED)) - 1;
    return (GroupMask)(groups.start > MOST_REFERENCED ? 0 : ones << groups.start);
}

/* Works out what each node refers to, and sizes the memos. Returns false if memory runs out. */
static inline bool visits_prepare(Stacks *stacks, const Tree *tree) {
    GroupMask *masks =
        pool_zeroed(stacks->pool, tree->nodes.count + tree->children.count, sizeof *masks);
    stacks->referred = masks;
    stacks->referred_onward = masks ? masks + tree->nodes.count : NULL;
    for (size_t index = 0; masks && index < tree->nodes.count; index++) {
        const Node *node = &tree->nodes.items[index];
        masks[index] = (GroupMask)(node->kind == NODE_REFERENCE ? 1U << node->value : 0);
        for (size_t child = node->children.count; child-- > 0;) {
            masks[index] |= masks[tree_child(tree, node, child)];
            stacks->referred_onward[node->children.start + child] |= masks[index];
        }
    }
    stacks->serials.key_length = GOAL_KEY_LENGTH;
    stacks->visits.key_length = PLACE_KEY_LENGTH;
    for (unsigned groups = tree->referenced; groups; groups &= groups - 1) {
        stacks->visits.key_length += 2;
    }
    return masks != NULL;
}

/* The groups whose present text the goal, or any after it, may read. It is the rest of a sequence
 * or of a repeat, or the end of a group. */
static inline GroupMask groups_needed(const Stacks *stacks, const Tree *tree, const Goal *goal) {
    GroupMask later = stacks->goals.items[goal->next].needs;
    if (goal->kind == GOAL_CLOSE) {
        return later & (GroupMask)~mask_of_groups((Slice){goal->node, 1});
    }
    const Node *node = &tree->nodes.items[goal->node];
    later &= goal->kind == GOAL_AGAIN ? (GroupMask)~mask_of_groups(node->groups) : later;
    return later | (node->kind == NODE_SEQUENCE
                        ? stacks->referred_onward[node->children.start + goal->index]
                        : stacks->referred[goal->node] & (GroupMask)~mask_of_groups(node->groups));
}

static inline uint64_t goal_word(const Goal *goal, unsigned variety) {
    return (uint64_t)goal->node << 32 | goal->index << 5 | (unsigned)goal->exact << 4 | variety;
}

/* The serial number of such a goal, which it shares with those that ask the same. */
static inline uint64_t shared_serial(Stacks *stacks, const Tree *tree, const Goal *goal) {
    const Goal *next = &stacks->goals.items[goal->next];
    bool closes = goal->kind == GOAL_CLOSE;
    if (closes && next->needs == goal->needs) {
        return next->serial; /* nothing reads the group */
    }
    const Node *node = &tree->nodes.items[closes ? 0 : goal->node];
    /* A repeat reads its mark only to stop after an empty iteration. Going on would reach nothing
     * new, so the mark bears on no more than the order. */
    bool reads_mark =
        closes || (goal->kind == GOAL_NODE && (goal->exact || goal->ordered) &&
                   node->kind == NODE_REPEAT && tree_child_node(tree, node, 0)->shortest == 0);
    uint64_t key[GOAL_KEY_LENGTH] = {next->serial, goal_word(goal, goal->kind), goal->end,
                                     reads_mark ? goal->mark : 0};
    stacks->meter->steps += STEPS_PER_LOOKUP;
    uint64_t *serial = memo_find(&stacks->serials, stacks->pool, key);
    return *serial = *serial == NOT_IN_MEMO ? ++stacks->serial : *serial;
}

static inline void write_group_key(uint64_t *key, const posixre_text *text, posixre_span group) {
    size_t bytes = (group.end - group.start) << unit_shift(text->encoding);
    key[0] = group.start;
    key[1] = group.end;
    if (group.start != POSIXRE_UNSET && bytes <= sizeof *key) {
        key[0] = 0;
        key[1] = UINT64_MAX - 1 - bytes;
        memcpy(key, text_slice(text, group.start, group.end).data, bytes);
    }
}

static inline bool cannot_recur(const Capture *group) {
    return group->span.start == group->unique.start && group->span.end > group->unique.end;
}

/* Notes that the goal is tried from each of `places`, both ends included. Returns the least start
 * that it has had with the same end, in the same `round`; or POSIXRE_UNSET. */
static inline size_t note_visit(Stacks *stacks, const Reader *reader, const Goal *goal, Visit visit,
                                posixre_span places, uint64_t round) {
    const Tree *tree = &reader->analysis->tree;
    uint64_t key[PLACE_KEY_LENGTH + 2 * MOST_REFERENCED];
    key[0] = stacks->goals.items[goal->next].serial;
    key[1] = goal_word(goal, visit);
    key[2] = goal->end;
    key[3] = places.end;
    key[4] = round;
    GroupMask needed = groups_needed(stacks, tree, goal);
    uint64_t *out = key + PLACE_KEY_LENGTH;
    for (unsigned groups = tree->referenced; groups; groups &= groups - 1, out += 2) {
        const Capture *group = &stacks->groups[lowest_bit(groups)];
        write_group_key(out, &reader->text,
                        needed >> lowest_bit(groups) & 1 && !cannot_recur(group)
                            ? group->span
                            : (posixre_span){POSIXRE_UNSET, POSIXRE_UNSET});
    }
    stacks->meter->steps += STEPS_PER_LOOKUP;
    uint64_t *least = memo_find(&stacks->visits, stacks->pool, key);
    size_t before = (size_t)*least;
    *least = smaller(before, places.start);
    return before;
}

#endif

/* A set of patterns. It keeps its members' sources, and compiles them only as searches need them.
 *
 * A member can be searched for in four ways: in a list of plain words; alone, where a filter has
 * met text that it requires; joined with others in a part, which is one pattern; or simply alone. A
 * division says which member goes which way. strategy.h makes one for each of a few tactics, and
 * race.h keeps each matcher on the cheapest. Groups come last, from the chosen member alone. */
#ifndef POSIXRE_SETS_SET_H
#define POSIXRE_SETS_SET_H

#include "base/atomic.h"
#include "sets/filter.h"
#include "strategy/pattern.h"

#define NO_MEMBER UINT32_MAX

/* What suits a member, in a division that filters. */
typedef enum Role {
    ROLE_WORD,
    ROLE_FILTERED,
    ROLE_JOINED,
    ROLE_JOINED_APART, /* with only the others that have counted gaps */
    ROLE_ALONE,        /* it has back-references */
    ROLE_COUNT
} Role;

/* How much text a match can take; see Reaches. */
typedef enum Reach {
    REACH_CROSSING,
    REACH_ENDLESS,
    REACH_SHORT
} Reach;

typedef struct Member {
    SharedPointer pattern; /* compiled by the first thread that needs it */
    size_t source;         /* where it is in posixre_set.sources */
    size_t length;
    uint64_t step_limit;
    uint32_t size_limit, group_count;
    uint32_t size;    /* of its NFA */
    uint32_t longest; /* of its matches, in characters */
    Slice clauses;    /* until the set is finished */
    Slice stencil;    /* of posixre_set.stencils; most have none */
    Edges edges;      /* if it is a word, which is then its one clause */
    uint16_t flags;
    uint8_t encoding, dialect, role, reach;
    uint8_t context_kind; /* members that share one agree on what ends a line and makes a word */
    bool is_word, ignores_case, has_references, has_minimal_repeat, has_counted_gap;
    bool has_far_lead; /* before its trigger */
} Member;

enum {
    CONTEXT_KINDS = 10
};

/* Members of one context kind, with no back-references. If they have minimal repeats, it tells only
 * which of them match, and not where. */
typedef struct Part {
    SharedPointer pattern;
    Slice members;  /* of posixre_set.listed */
    uint32_t worth; /* the steps that they would take alone, for WORTH_UNITS code units */
    bool is_bare;   /* it does without the greedy engine */
} Part;

typedef enum Tactic {
    TACTIC_FILTER,          /* each member goes by its role */
    TACTIC_FILTER_THE_NEAR, /* the same, but those with far leads are joined */
    TACTIC_LOOP,
    TACTIC_JOIN,
    /* With some gaps, a pattern shuns its DFA, though that may settle and be far quicker. */
    TACTIC_JOIN_BARE,
    TACTIC_COUNT
} Tactic;

typedef struct Division {
    bool filters, lists_words;
    bool joins_gaps;      /* counted ones */
    bool skips_far_leads; /* the filter does not answer for their members */
    bool is_one_part;     /* which has all the members, and finds their ends */
    Slice parts;
    Slice alone;    /* of posixre_set.listed, in order */
    uint64_t setup; /* the steps that its parts take to compile */
} Division;

struct posixre_set {
    /* It has only the pool, the options, the code set and a little of the tree. */
    posixre_pattern as_pattern;
    posixre_options defaults;
    bool finished;
    bool filters_eagerly; /* for the tests: any clause will do, however common */
    ARRAY(uint32_t) sources;
    ARRAY(Member) members;
    uint64_t size;      /* of all the members' NFAs */
    bool crosses_lines; /* some member may match otherwise in a text than in each of its lines */
    Orbits cases;       /* if any member ignores case */
    Clauses clauses;    /* until it is finished */
    Reaches reaches;
    Sieves sieves;
    Indices stencils; /* of FlankRun */

    WordList words;
    Slice word_members; /* of `listed`, by phrase */
    Filter filter;
    ARRAY(Part) parts;
    Indices listed;
    Division divisions[TACTIC_COUNT];
    SharedCount compiled_bytes; /* of the members and parts so far */
};

static inline const posixre_set *set_of(const posixre_pattern *pattern) {
    return (const posixre_set *)pattern;
}

/* Members and parts are both units, which are compiled and searched alike. The members come first.
 */
static inline size_t unit_count(const posixre_set *set) {
    return set->members.count + set->parts.count;
}

/* NULL for a member. */
static inline Part *part_of(const posixre_set *set, size_t unit) {
    return unit < set->members.count ? NULL : &set->parts.items[unit - set->members.count];
}

static inline uint32_t listed_member(const posixre_set *set, Slice list, size_t index) {
    return set->listed.items[list.start + index];
}

static inline bool finds_ends(const posixre_set *set, const Part *part) {
    return !set->members.items[listed_member(set, part->members, 0)].has_minimal_repeat;
}

/* Whether a match's bounds are enough to find its groups from. */
static inline bool bounds_give_groups(const Member *member) {
    return !member->has_references && !member->has_minimal_repeat;
}

static inline posixre_text member_source(const posixre_set *set, const Member *member) {
    return (posixre_text){member->length ? set->sources.items + member->source : NULL,
                          member->length, (posixre_encoding)member->encoding};
}

static inline posixre_options member_options(const posixre_set *set, const Member *member) {
    return (posixre_options){member->flags,        (posixre_dialect)member->dialect,
                             set->defaults.locale, member->size_limit,
                             member->step_limit,   .allocator = set->defaults.allocator};
}

#endif

/* One-pass matching, groups included, for patterns that never have a choice to make.
 *
 * A chain is a row of steps, such as `([^;]*);([0-9]+)`: each takes a run of one set, and no run
 * can be followed by a character of its own set. Stopping a run early then gains nothing, for the
 * next step would face a character it cannot take. So the greedy path is the only one that can
 * match, or the longest, and its groups are POSIX's. Long runs go by vector. */
#ifndef POSIXRE_MATCH_CHAIN_H
#define POSIXRE_MATCH_CHAIN_H

#include "match/facts.h"
#include "scan/ascii_set.h"

enum {
    LONGEST_CHAIN = 256
};

typedef enum LinkKind {
    LINK_ONE, /* a run of exactly one */
    LINK_RUN,
    LINK_ASSERTION,
    LINK_REFERENCE
} LinkKind;

typedef struct ChainLink {
    ClassMask mask; /* the set; of a reference, what it can begin with */
    uint32_t minimum, maximum;
    LinkKind kind;
    union {
        AsciiSet scan; /* of a run: as much of its set as a vector can test */
        Assertion assertion;
        Slice referent; /* the links that matched the group */
    };
} ChainLink;

typedef struct Chain {
    ARRAY(ChainLink) links;
    Slice *groups; /* the links of each group, by its number; NULL if the pattern is no chain */
} Chain;

/* Allocates in the tree's pool. Returns false only if memory runs out. */
INTERNAL bool chain_build(Chain *chain, const Tree *tree, const Alphabet *alphabet,
                          const Facts *facts);

struct Search;

/* Matches at `start` alone. Leaves in `reached` the match's end, or how far it got. */
INTERNAL bool chain_match(const struct Search *search, size_t start, size_t *reached,
                          posixre_span *spans, size_t span_count);

/* Fills in the spans, given where each link began and the last ended. */
static inline void chain_report(const Chain *chain, const size_t *positions, posixre_span *spans,
                                size_t span_count) {
    for (size_t group = 0; group < span_count; group++) {
        Slice links = chain->groups[group];
        spans[group] = (posixre_span){positions[links.start], positions[links.start + links.count]};
    }
}

#endif

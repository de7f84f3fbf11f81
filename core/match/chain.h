/* One-pass matching, groups included, for patterns in which the next character decides every
 * choice.
 *
 * A chain is a row of links, such as `([^;]*);([0-9]+)(\.[0-9]+)?`. Most take a run of one set,
 * and some enter, repeat or pass over a branch. No character that lets a run go on or a branch be
 * entered could be taken by what comes after. So whatever strays from the greedy path can take no
 * further character: if the greedy path matches, it is the longest match, and the only way to match
 * it.
 *
 * If it fails, it may have passed a place where the match could have ended, as `1.` does above. The
 * chain then says that it is unsure, and the other engines decide. Long runs go by vector. */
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
    LINK_REFERENCE,
    LINK_LOOP,   /* go back to `target` if the next character is in `mask`, and otherwise on */
    LINK_BRANCH, /* go on if the next character is in `mask`, and otherwise to `target` */
    LINK_JUMP
} LinkKind;

typedef enum ChainResult {
    CHAIN_NO,
    CHAIN_YES,
    CHAIN_UNSURE
} ChainResult;

typedef struct ChainLink {
    ClassMask mask; /* the set; of a reference, loop or branch, what it can begin with */
    uint32_t minimum, maximum;
    uint8_t kind;
    bool passes_an_end; /* by being greedy here, the chain may forgo a shorter match */
    union {
        AsciiSet scan; /* of a run: as much of its set as a vector can test */
        Assertion assertion;
        uint32_t target;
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
INTERNAL ChainResult chain_match(const struct Search *search, size_t start, size_t *reached,
                                 posixre_span *spans, size_t span_count);

/* A group's span, given where each link began (unset if it was passed over) and the last ended. */
static inline posixre_span chain_span(const size_t *positions, Slice links) {
    size_t start = positions[links.start];
    return (posixre_span){start,
                          start == POSIXRE_UNSET ? start : positions[links.start + links.count]};
}
static inline void chain_report(const Chain *chain, const size_t *positions, posixre_span *spans,
                                size_t span_count) {
    for (size_t group = 0; group < span_count; group++) {
        spans[group] = chain_span(positions, chain->groups[group]);
    }
}

#endif

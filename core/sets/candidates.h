/* The members that a scan has found to match, or to be worth asking. */
#ifndef POSIXRE_SETS_CANDIDATES_H
#define POSIXRE_SETS_CANDIDATES_H

#include "base/meter.h"
#include "base/pool.h"

typedef enum Certainty {
    MAY_MATCH, /* with a start from `first` to `last` */
    MATCHES,
    MATCHES_THERE /* from `first` to `last` */
} Certainty;

typedef struct Candidate {
    uint32_t member;
    uint32_t trigger; /* if the filter has named it */
    Certainty certainty;
    size_t first, last;
} Candidate;

/* Where a phrase ends in a passage. */
typedef struct Sighting {
    uint32_t phrase; /* NO_PHRASE in all but a phrase's first sighting */
    uint32_t next;   /* of the same phrase, or 0 */
    uint32_t length; /* in characters */
    size_t end;
} Sighting;

/* A phrase's latest end. */
typedef struct Seen {
    uint64_t clock;
    uint32_t sighting; /* the latest that was kept */
} Seen;

typedef struct Candidates {
    Pool *pool;
    ARRAY(Candidate) list;
    uint32_t *latest; /* by member: its last place in the list, unless another member is there */

    /* The filter's. Its clock counts the code units of all scans, so nothing needs clearing. */
    ARRAY(Sighting) sightings;
    Seen *seen; /* by phrase */
    uint64_t clock;
} Candidates;

static inline Candidate *latest_candidate(const Candidates *candidates, uint32_t member) {
    uint32_t place = candidates->latest[member];
    return place < candidates->list.count && candidates->list.items[place].member == member
               ? &candidates->list.items[place]
               : NULL;
}

static inline void add_candidate(Candidates *candidates, Meter *meter, Candidate candidate) {
    candidates->latest[candidate.member] = (uint32_t)candidates->list.count;
    if (!ARRAY_PUSH(candidates->pool, candidates->list, candidate)) {
        meter_fail(meter, POSIXRE_ENOMEM);
    }
}

/* By member, and each member's as they were. It leaves a failure in the meter. */
INTERNAL void sort_candidates(Candidates *candidates, size_t member_count, Meter *meter);

#endif

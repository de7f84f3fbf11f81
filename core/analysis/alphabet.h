/* The few classes of characters that a pattern can tell apart.
 *
 * `[[:alpha:]]+=[0-9]` has four in all of Unicode: letters, `=`, digits, and the rest. The automata
 * read classes, so their size depends on neither the sets' sizes nor the subject's encoding. */
#ifndef POSIXRE_ANALYSIS_ALPHABET_H
#define POSIXRE_ANALYSIS_ALPHABET_H

#include "analysis/stand_ins.h"
#include "text/code_set.h"

/* A set of classes, with class n at bit n % 64. With more than 64 classes it may hold too much,
 * but two masks that do not meet still have no character in common. */
typedef uint64_t ClassMask;

enum {
    MASK_BITS = 64,
    PAGE_LENGTH = 256
};

#define NO_CLASS UINT32_MAX

/* The characters from `first` up to the next interval's. */
typedef struct Interval {
    uint32_t first, class;
} Interval;

typedef struct Class {
    uint32_t example; /* any member can stand for all */
    uint8_t context;
    bool beyond_ascii; /* a code unit from 128 up can stand for a member */
} Class;

/* Classes are numbered in the order of their first members, so a low character has a low class. */
typedef uint16_t LowClass;

typedef struct Alphabet {
    LowClass low_classes[PAGE_LENGTH]; /* by code point */
    LowClass *code_page_classes;       /* by byte, if the locale has a code page */
    Interval *intervals;               /* the last is a sentinel at END_OF_TEXT */
    size_t interval_count;
    Class *classes;
    uint32_t class_count;
    uint32_t beyond_ascii_count;
    uint32_t final_class; /* that of LF, if a final one is told from the others; else NO_CLASS */
    ClassMask *set_masks; /* by set */
    const StandIns *stand_ins; /* NULL if the intervals tell of every character */
} Alphabet;

/* `stand_ins` is set already. Allocates in the tree's pool. Takes O(r log s) time, for r ranges in
 * s sets.
 * Returns ESPACE if a byte of the code page has a class beyond LowClass. */
INTERNAL posixre_status alphabet_build(Alphabet *alphabet, const Tree *tree,
                                       const CodeSet *code_set);

/* Frees the tree's ranges, which are kilobytes for a Unicode class, if the masks say as much. */
INTERNAL void alphabet_drop_ranges(const Alphabet *alphabet, Tree *tree);

/* Adds the characters of one of the tree's sets, whether or not its ranges have been dropped. For
 * a stand-in, it adds all that any might stand for. */
INTERNAL void alphabet_add_set(const Alphabet *alphabet, const Tree *tree, uint32_t set,
                               SetBuilder *builder);

/* By binary search, and by asking the locale if need be. */
INTERNAL uint32_t alphabet_class(const Alphabet *alphabet, uint32_t character);

static inline bool mask_has(ClassMask mask, uint32_t class) {
    return mask >> (class % MASK_BITS) & 1;
}

static inline bool masks_are_exact(const Alphabet *alphabet) {
    return alphabet->class_count <= MASK_BITS;
}

static inline ClassMask every_class(const Alphabet *alphabet) {
    return ~(ClassMask)0 >> (MASK_BITS - smaller(alphabet->class_count, MASK_BITS));
}

static inline bool set_has_class(const Alphabet *alphabet, const Tree *tree, uint32_t set,
                                 uint32_t class) {
    return mask_has(alphabet->set_masks[set], class) &&
           (masks_are_exact(alphabet) ||
            set_contains(tree_characters(tree, set), alphabet->classes[class].example));
}

#endif

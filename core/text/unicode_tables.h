/* The data of the "unicode" locale. `make tables` writes unicode_tables.c. */
#ifndef POSIXRE_TEXT_UNICODE_TABLES_H
#define POSIXRE_TEXT_UNICODE_TABLES_H

#include "text/character_set.h"

typedef struct NamedClass {
    const char *name;
    CharacterSet set;
} NamedClass;

/* Links from each character that changes to what it becomes, sorted by the first. */
typedef struct CaseMap {
    const Link *links;
    size_t count;
} CaseMap;

enum {
    STANDARD_CLASS_COUNT = 12
};

INTERNAL_EXTERN const NamedClass unicode_classes[STANDARD_CLASS_COUNT];
INTERNAL_EXTERN const Orbits unicode_cases;       /* by simple case folding */
INTERNAL_EXTERN const Orbits unicode_equivalents; /* by primary weight */
INTERNAL_EXTERN const CaseMap unicode_to_upper;
INTERNAL_EXTERN const CaseMap unicode_to_lower;

#endif

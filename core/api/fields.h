/* Which matches divide a text into fields. */
#ifndef POSIXRE_API_FIELDS_H
#define POSIXRE_API_FIELDS_H

#include "strategy/cursor.h"
#include "syntax/dialect.h"

/* Whether the match that the cursor has just given ends the field that begins at `field_start`. */
static inline bool ends_field(const Cursor *cursor, posixre_span match, size_t field_start) {
    if (match.start < match.end) {
        return true;
    }
    bool inside = match.start != field_start && match.start != cursor->search.reader.text.length;
    const posixre_matcher *matcher = cursor->search.matcher;
    const posixre_pattern *pattern = matcher->pattern;
    posixre_dialect dialect =
        pattern->set ? pattern->set->matched_dialect(matcher) : pattern->options.dialect;
    return (inside || cursor->keep_empty) && !dialect_rules(dialect)->empty_never_splits;
}

#endif

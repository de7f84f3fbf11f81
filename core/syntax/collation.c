/* Ranges and equivalence classes.
 *
 * In a locale with an order of its own, each takes milliseconds to work out. So a pattern asks once
 * for each, may have only so many, and asks for none in a trial parse. */
#include "syntax/parser.h"

enum {
    MOST_LOOKUPS = 256
};

/* Without `last`, it is for the equivalents of `first`. */
static bool ask(const Parser *parser, const Element *first, const Element *last,
                SetBuilder *members, Elements *strings) {
    if (last->length > 0) {
        return locale_add_range(parser->locale, first, last, members);
    }
    locale_add_equivalents(parser->locale, first, members, strings);
    return true;
}

/* NULL on failure. */
static const Lookup *find_lookup(Parser *parser, const Element *first, const Element *last) {
    for (size_t index = 0; index < parser->lookups.count; index++) {
        const Lookup *known = &parser->lookups.items[index];
        if (memcmp(&known->first, first, sizeof *first) == 0 &&
            memcmp(&known->last, last, sizeof *last) == 0) {
            return known;
        }
    }
    if (parser->lookups.count == MOST_LOOKUPS) {
        parser_fail(parser, POSIXRE_ESPACE, parser->position,
                    "in a system locale, a pattern may have at most %d different ranges and "
                    "equivalence classes; the unicode locale has no such limit",
                    MOST_LOOKUPS);
        return NULL;
    }
    Lookup lookup = {*first, *last, .members = {.pool = &parser->scratch}};
    lookup.in_order = parser->trial || ask(parser, first, last, &lookup.members, &lookup.strings);
    set_finish(&lookup.members);
    if (lookup.members.failed || !ARRAY_PUSH(&parser->scratch, parser->lookups, lookup)) {
        parser->set.failed = true;
        return NULL;
    }
    return &parser->lookups.items[parser->lookups.count - 1];
}

bool parser_add_collated(Parser *parser, const Element *first, const Element *last,
                         Elements *strings) {
    if (last && parser->dialect->ranges_by_code) {
        return locale_add_range(&c_locale, first, last, &parser->set);
    }
    last = last ? last : &(const Element){0};
    if (!locale_collates(parser->locale)) {
        return ask(parser, first, last, &parser->set, strings);
    }
    const Lookup *lookup = find_lookup(parser, first, last);
    if (!lookup) {
        return true;
    }
    set_add_set(&parser->set,
                (CharacterSet){lookup->members.ranges.items, lookup->members.ranges.count});
    for (size_t index = 0; index < lookup->strings.count; index++) {
        parser->set.failed |= !ARRAY_PUSH(&parser->scratch, *strings, lookup->strings.items[index]);
    }
    return lookup->in_order;
}

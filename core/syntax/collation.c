/* The parts of a set that the locale decides: classes, ranges and equivalence classes.
 *
 * A pattern asks once for each. Unless it is read in full, it gets only the first few members, and
 * the tree keeps the predicate for the rest. */
#include "syntax/parser.h"
#include "text/system_locale.h"
#include "text/unicode_tables.h"

/* Listing a range in full takes milliseconds, in a locale with an order of its own. */
enum {
    MOST_COLLATED = 256
};

/* NULL on failure. */
static Lookup *find_lookup(Parser *parser, const Predicate *predicate) {
    size_t collated = 0;
    for (size_t index = 0; index < parser->lookups.count; index++) {
        Lookup *known = &parser->lookups.items[index];
        if (same_predicate(&known->predicate, predicate)) {
            return known;
        }
        collated += known->predicate.topic != TOPIC_CLASS;
    }
    if (collated == MOST_COLLATED && predicate->topic != TOPIC_CLASS) {
        parser_fail(parser, POSIXRE_ESPACE, parser->position,
                    "in a system locale, a pattern may have at most %d different ranges and "
                    "equivalence classes; the unicode locale has no such limit",
                    MOST_COLLATED);
        return NULL;
    }
    Lookup lookup = {*predicate, .members = {.pool = &parser->scratch}};
    predicate_add_members(parser->locale, parser->cases, predicate,
                          parser->lazy ? LISTED_LIMIT : STRAY_BYTE, &lookup.members);
    if (predicate->topic == TOPIC_EQUIVALENTS) {
        lookup.members.failed |= !system_add_equivalent_strings(
            parser->locale->system, &predicate->first, &parser->scratch, &lookup.strings);
    }
    if (lookup.members.failed || !ARRAY_PUSH(&parser->scratch, parser->lookups, lookup)) {
        parser->set.failed = true;
        return NULL;
    }
    return &parser->lookups.items[parser->lookups.count - 1];
}

/* Its members join the set only when that is taken, so that case is not folded a second time. */
static const Lookup *add_predicate(Parser *parser, Predicate predicate, bool in_list) {
    predicate.folded =
        in_list && parser->cases.count > 0 && !predicate_is_caseless(parser->locale, &predicate);
    Lookup *lookup = find_lookup(parser, &predicate);
    if (lookup) {
        lookup->wanted = parser->wants_lookups = true;
    }
    return lookup;
}

bool parser_add_class(Parser *parser, const char *name, bool in_list) {
    Predicate predicate;
    const posixre_locale *locale = locale_in_force(parser);
    if (!predicate_for_class(locale, name, &predicate)) {
        return false;
    }
    if (predicate_is_small(locale, &predicate)) {
        predicate_add_members(locale, parser->cases, &predicate, STRAY_BYTE, &parser->set);
    } else {
        add_predicate(parser, predicate, in_list);
    }
    return true;
}

/* A set can keep a predicate for itself or for its complement, but not for a part, so this is
 * listed in full. */
bool parser_add_complement(Parser *parser, const char *name, uint32_t also) {
    Predicate predicate;
    const posixre_locale *locale = locale_in_force(parser);
    if (!predicate_for_class(locale, name, &predicate)) {
        return false;
    }
    SetBuilder members = {.pool = &parser->scratch};
    predicate_add_members(locale, parser->cases, &predicate, STRAY_BYTE, &members);
    if (also) {
        set_add(&members, also);
    }
    set_negate(&members);
    set_add_set(&parser->unfolded, set_finish(&members));
    set_finish(&parser->unfolded); /* which keeps it small, however often it is added to */
    parser_spend(parser, parser->unfolded.ranges.count);
    parser->set.failed |= members.failed || parser->unfolded.failed;
    pool_release(&parser->scratch, members.ranges.items);
    return true;
}

/* It is a member even if the C library does not know the character. */
static void add_written(Parser *parser, const Element *element) {
    if (element->length == 1) {
        set_add(&parser->set, element->characters[0]);
    }
}

void parser_add_equivalents(Parser *parser, const Element *element, Elements *strings) {
    if (parser->locale->kind == LOCALE_UNICODE) {
        set_add_orbit(&parser->set, unicode_equivalents, element->characters[0]);
        return;
    }
    add_written(parser, element);
    if (!locale_collates(parser->locale) || !system_has_weight(parser->locale->system, element)) {
        return;
    }
    const Lookup *lookup =
        add_predicate(parser, (Predicate){.topic = TOPIC_EQUIVALENTS, .first = *element}, true);
    for (size_t index = 0; lookup && index < lookup->strings.count; index++) {
        parser->set.failed |= !ARRAY_PUSH(&parser->scratch, *strings, lookup->strings.items[index]);
    }
}

/* glibc goes by each character's place in the locale's source, and to ignore case, by its
 * capital's. With no order but that of codes, UTF-8 has places for ASCII alone. */
static posixre_status add_places(Parser *parser, const Element *first, const Element *last) {
    const SystemLocale *system = parser->locale->system;
    bool icase = parser->flags & POSIXRE_ICASE;
    Predicate predicate = {
        .topic = TOPIC_PLACES,
        .places = {system_place(system, first, icase), system_place(system, last, icase)},
        .by_capital = icase};
    if (predicate.places.first == NO_PLACE || predicate.places.last == NO_PLACE) {
        return POSIXRE_ECOLLATE;
    }
    if (predicate.places.first > predicate.places.last) {
        return POSIXRE_ERANGE;
    }
    if (locale_collates(parser->locale) || predicate.places.last >= ASCII_LIMIT) {
        add_predicate(parser, predicate, true);
    } else if (icase) {
        predicate_add_members(parser->locale, parser->cases, &predicate, LISTED_LIMIT,
                              &parser->set);
    } else {
        set_add_range(&parser->set, predicate.places.first, predicate.places.last);
    }
    return POSIXRE_OK;
}

posixre_status parser_add_range(Parser *parser, const Element *first, const Element *last) {
    RangeOrder order = parser->dialect->range_order;
    bool collates = order != RANGES_BY_CODE && locale_collates(parser->locale);
    if (order == RANGES_AS_GLIBC && parser->locale->kind == LOCALE_SYSTEM) {
        posixre_status status = add_places(parser, first, last);
        if (status != POSIXRE_ECOLLATE || collates || parser->dialect->no_unplaced_ends) {
            return status;
        }
    }
    if (collates ? !system_in_order(parser->locale->system, first, last)
                 : first->characters[0] > last->characters[0]) {
        return POSIXRE_ERANGE;
    }
    if (collates) {
        add_written(parser, first);
        add_written(parser, last);
        add_predicate(parser, (Predicate){.topic = TOPIC_RANGE, .first = *first, .last = *last},
                      true);
    } else {
        set_add_range(&parser->set, first->characters[0], last->characters[0]);
    }
    return POSIXRE_OK;
}

bool parser_keep_predicates(Parser *parser) {
    Tree *tree = parser->tree;
    size_t count = parser->lazy ? parser->lookups.count : 0;
    if (count > 0 &&
        !(tree->predicates.items = pool_allocate(tree->pool, count, sizeof(Predicate)))) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        tree->predicates.items[index] = parser->lookups.items[index].predicate;
    }
    tree->predicates.count = count;
    return true;
}

/* Back-references, however they are spelt: which groups they may name, and their stand-ins. */
#include "syntax/parser.h"

/* One leaf for every character that the group can match, and maybe more. */
static uint32_t referent_characters(Parser *parser, Referent *referent) {
    Tree *tree = parser->tree;
    if (referent->characters != NO_NODE) {
        return referent->characters;
    }
    bool *seen = pool_zeroed(&parser->scratch, tree->sets.count, sizeof *seen);
    if (!seen) {
        return NO_NODE;
    }
    for (size_t index = 0; index < referent->contents.count; index++) {
        const Node *node =
            &tree->nodes.items[tree->children.items[referent->contents.start + index]];
        if (node->kind == NODE_SET && !seen[node->value]) {
            seen[node->value] = true;
            set_add_set(&parser->set, tree_characters(tree, node->value));
            if (tree->sets.items[node->value].unlisted.predicates) {
                set_add_range(&parser->set, LISTED_LIMIT, STRAY_BYTE - 1);
            }
        }
    }
    referent->characters = parser_take_list(parser, false);
    return referent->characters;
}

uint32_t parser_reference(Parser *parser, unsigned number, size_t start) {
    Tree *tree = parser->tree;
    uint32_t group = parser->earlier_groups + number;
    if (group > tree->group_count) {
        return parser_fail(parser, POSIXRE_ESUBREG, start,
                           "\\%u refers to a group that does not come before it%s", number,
                           sign_of_basic_syntax(parser) == POSIXRE_UNSET
                               ? ""
                               : "; \\( opens a group only in a BRE, so compile this as one");
    }
    if (group > MOST_REFERENCED) {
        return parser_fail(parser, POSIXRE_ESUBREG, start,
                           "\\%u refers to a group past the ninth%s", number,
                           parser->earlier_groups
                               ? " of all the lines; put this line earlier, or compile it by itself"
                               : ", which no back-reference can; write (?:...) for earlier groups");
    }
    if (!(parser->closed >> group & 1)) {
        return parser_fail(parser, POSIXRE_ESUBREG, start,
                           "\\%u refers to a group that is still open or in another branch",
                           number);
    }
    if (tree->referenced && tree->reference_case != case_rule(parser->flags)) {
        return parser_fail(parser, POSIXRE_BADPAT, start,
                           "back-references cannot ignore case in one part of a pattern and heed "
                           "it in another; give them all the same flags");
    }
    tree->reference_case = case_rule(parser->flags);
    Referent *referent = &parser->referents[group];
    referent->named_at = start;
    return tree_reference(tree, referent->node, referent_characters(parser, referent));
}

/* The groups, of those that can be named, that a match of the node may leave unset. `optional` says
 * that it may not take part at all. */
static unsigned skippable_groups(const Tree *tree, const Node *node, bool optional) {
    bool is_named = node->kind == NODE_GROUP && node->value <= MOST_REFERENCED;
    unsigned groups = optional && is_named ? 1U << node->value : 0;
    optional |= node->kind == NODE_CHOICE || (node->kind == NODE_REPEAT && node->minimum == 0);
    for (size_t index = 0; node->groups.count > 0 && index < node->children.count; index++) {
        groups |= skippable_groups(tree, tree_child_node(tree, node, index), optional);
    }
    return groups;
}

void note_skippable_groups(Parser *parser, uint32_t body) {
    const Node *node = &parser->tree->nodes.items[body];
    if (parser->dialect->groups_outlast_iterations && node->groups.start <= MOST_REFERENCED) {
        parser->skippable |= skippable_groups(parser->tree, node, false);
    }
}

void check_references(Parser *parser) {
    unsigned disputed = parser->skippable & parser->tree->referenced;
    if (disputed && !(parser->flags & WITH_ANY_REFERENCE)) {
        unsigned group = lowest_bit(disputed);
        parser_fail(parser, POSIXRE_ESUBREG, parser->referents[group].named_at,
                    "this refers to group %u, which an iteration of a repeat may leave out; %s "
                    "then keeps its earlier text, and POSIX unsets it",
                    group, parser->dialect->name);
    }
}

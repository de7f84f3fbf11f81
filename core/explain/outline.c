#include "explain/outline.h"

#include <stdio.h>

#include "syntax/grammar.h"
#include "text/locale.h"

enum {
    MOST_LINES = 200,
    DEEPEST_INDENT = 24,
    LONGEST_SHOWN_TEXT = 60
};

typedef struct Outline {
    Printer *printer;
    Tree tree;
    Orbits cases;
    Atoms atoms;
    size_t
        next_atom; /* the tree is printed in the order of the source, and so meets each in turn */
    size_t lines;
} Outline;

static const char *const assertion_words[] = {
    [ASSERT_LINE_START] = "the start of a line",
    [ASSERT_LINE_END] = "the end of a line",
    [ASSERT_TEXT_START] = "the very start of the text",
    [ASSERT_TEXT_END] = "the very end of the text",
    [ASSERT_FIRST_LINE_START] = "the start of the text",
    [ASSERT_LAST_LINE_END] = "the end of the text, or just before an LF that ends it",
    [ASSERT_WORD_START] = "the start of a word",
    [ASSERT_WORD_END] = "the end of a word",
    [ASSERT_WORD_EDGE] = "the start or end of a word",
    [ASSERT_NO_WORD_EDGE] = "no start or end of a word",
};

static void begin_line(Outline *outline, bool with_offset, int depth) {
    char offset[24] = "";
    if (with_offset) {
        snprintf(offset, sizeof offset, "%lu",
                 (unsigned long)outline->atoms.items[outline->next_atom].position);
    }
    print(outline->printer, "%5s  %*s", offset,
          2 * (depth < DEEPEST_INDENT ? depth : DEEPEST_INDENT), "");
    outline->lines++;
}

/* The one character that a node stands for, in any of its cases; else END_OF_TEXT. */
static uint32_t lone_character(const Outline *outline, uint32_t index) {
    const Node *node = &outline->tree.nodes.items[index];
    CharacterSet set = node->kind == NODE_SET ? tree_characters(&outline->tree, node->value)
                                              : (CharacterSet){NULL, 0};
    uint32_t shown = END_OF_TEXT;
    for (size_t range = 0; range < set.count; range++) {
        for (uint32_t member = set.ranges[range].first; member <= set.ranges[range].last;
             member++) {
            if (!same_orbit(outline->cases, set.ranges[0].first, member)) {
                return END_OF_TEXT;
            }
            /* A small letter comes right after its capital, and rare forms later still. */
            shown = shown == END_OF_TEXT || shown == set.ranges[0].first ? member : shown;
        }
    }
    return shown;
}

/* Prints the characters that the nodes begin with, and returns how many those are. */
static size_t print_text(Outline *outline, const uint32_t *nodes, size_t count, int depth) {
    begin_line(outline, true, depth);
    print(outline->printer, "the text \"");
    size_t length = 0;
    for (; length < smaller(count, LONGEST_SHOWN_TEXT) &&
           lone_character(outline, nodes[length]) != END_OF_TEXT;
         length++) {
        print_escaped(outline->printer, lone_character(outline, nodes[length]));
    }
    print(outline->printer, "\"\n");
    outline->next_atom += length;
    return length;
}

static void print_count(Printer *printer, const Node *repeat) {
    unsigned minimum = repeat->minimum;
    unsigned maximum = repeat->maximum;
    if (maximum == UNBOUNDED) {
        print(printer, "%u or more times", minimum);
    } else if (minimum == maximum) {
        print(printer, "exactly %u time%s", minimum, minimum == 1 ? "" : "s");
    } else if (maximum == 1) {
        print(printer, "optionally");
    } else {
        print(printer, "%u to %u times", minimum, maximum);
    }
    print(printer,
          repeat->preference == PREFERS_SHORTEST ? ", taking as little as it can:\n" : ":\n");
}

static void print_group(const Outline *outline, uint32_t group) {
    if (group == 0) {
        print(outline->printer, "together, but not as a group:\n");
        return;
    }
    print(outline->printer, "group %u", (unsigned)group);
    for (size_t index = 0; index < outline->tree.names.count; index++) {
        const GroupName *name = &outline->tree.names.items[index];
        if (name->group == group) {
            posixre_text text = {name->text, strlen(name->text), POSIXRE_UTF8};
            print(outline->printer, ", named ");
            for (size_t position = 0; position < smaller(text.length, LONGEST_SHOWN_TEXT);) {
                print_escaped(outline->printer, text_read(&text, &position));
            }
        }
    }
    print(outline->printer, ":\n");
}

static void print_leaf(const Outline *outline, const Node *node) {
    Printer *printer = outline->printer;
    if (node->kind == NODE_SET) {
        print_set(printer, tree_characters(&outline->tree, node->value));
    } else if (node->kind == NODE_REFERENCE) {
        print(printer, "the same text as group %u", (unsigned)node->value);
    } else if (node->kind != NODE_ASSERTION) {
        print(printer, "one of a list that has collating elements of several characters");
    } else if (node->value <= ASSERT_LINE_END && !outline->tree.multiline) {
        print(printer, "the %s of the text", node->value == ASSERT_LINE_START ? "start" : "end");
    } else {
        print(printer, "%s", assertion_words[node->value]);
    }
    print(printer, "\n");
}

static void print_nodes(Outline *outline, const uint32_t *nodes, size_t count, int depth);

static void print_node(Outline *outline, uint32_t index, int depth) {
    const Node *node = &outline->tree.nodes.items[index];
    const uint32_t *children = outline->tree.children.items;
    bool is_atom = outline->next_atom < outline->atoms.count &&
                   outline->atoms.items[outline->next_atom].node == index;
    if (is_atom || node->kind == NODE_REPEAT) {
        begin_line(outline, true, depth);
        outline->next_atom += is_atom;
        if (node->kind == NODE_GROUP) {
            print_group(outline, node->value);
        } else if (node->kind == NODE_REPEAT) {
            print_count(outline->printer, node);
        } else {
            print_leaf(outline, node);
            return;
        }
        print_nodes(outline, &children[node->children.start], 1, depth + 1);
    } else if (node->kind == NODE_CHOICE) {
        for (size_t branch = 0; branch < node->children.count && outline->lines < MOST_LINES;
             branch++) {
            begin_line(outline, false, depth);
            print(outline->printer, branch == 0 ? "either:\n" : "or:\n");
            print_nodes(outline, &children[node->children.start + branch], 1, depth + 1);
        }
    } else if (node->children.count > 0) {
        print_nodes(outline, &children[node->children.start], node->children.count, depth);
    } else {
        begin_line(outline, false, depth);
        print(outline->printer, "the empty text\n");
    }
}

static void print_nodes(Outline *outline, const uint32_t *nodes, size_t count, int depth) {
    for (size_t done = 0; done < count && outline->lines < MOST_LINES;) {
        if (lone_character(outline, nodes[done]) != END_OF_TEXT) {
            done += print_text(outline, nodes + done, count - done, depth);
        } else {
            print_node(outline, nodes[done++], depth);
        }
    }
}

void print_outline(Printer *printer, const posixre_text *source, const posixre_options *options) {
    Pool pool = pool_make(options->allocator);
    Outline outline = {printer, .tree = {.pool = &pool}};
    Warnings warnings = {0};
    posixre_status status =
        parse(source, options, (Reading){&outline.tree, &warnings, .atoms = &outline.atoms}, NULL);
    /* Where only a flag in the source ignores case, the cases are shown as lists. */
    if (!status && options->flags & POSIXRE_ICASE &&
        !locale_cases(options->locale, &outline.cases)) {
        status = POSIXRE_ENOMEM;
    }
    printer->status = printer->status ? printer->status : status;
    if (!status) {
        print_nodes(&outline, &outline.tree.root, 1, 0);
    }
    if (!status && outline.next_atom < outline.atoms.count) {
        begin_line(&outline, true, 0);
        print(printer, "... and %lu more parts, which are not shown\n",
              (unsigned long)(outline.atoms.count - outline.next_atom));
    }
    pool_clear(&pool);
}

/* posixre_explain: how a pattern was read, and the strategy that searches for it. */
#include "explain/outline.h"
#include "sets/search.h"
#include "sets/words.h"
#include "strategy/strategy.h"
#include "text/locale.h"

enum {
    LONGEST_LISTING = 4096 /* in bytes: no further member of a set is begun */
};

static const struct {
    unsigned flag;
    const char *words;
} option_words[] = {
    {POSIXRE_ICASE, "ignoring case"},
    {POSIXRE_NEWLINE, "newline-sensitive"},
    {POSIXRE_CRLF, "with CR, LF and CRLF ending lines"},
    {POSIXRE_LINES, "line by line"},
    {POSIXRE_WORD, "as whole words"},
    {POSIXRE_WHOLE_LINE, "as whole lines"},
};

static const char *const route_words[] = {
    [ROUTE_ANCHORED] = "a match is tried only at the start",
    [ROUTE_BACKWARD] = "the lazy DFA reads backward from the end",
    [ROUTE_TEXT] = "a prefilter skips to likely places, and the text is compared there",
    [ROUTE_EVERY_START] = "a match is tried at each start in turn",
    [ROUTE_FORWARD] = "a prefilter skips to likely places, or else the lazy DFA reads on",
};

static void print_options(Printer *printer, const posixre_options *options) {
    print(printer, "Read as %s in the %s dialect and the locale \"",
          options->flags & POSIXRE_LITERAL ? "plain text"
          : options->flags & POSIXRE_BRE   ? "a BRE"
                                           : "an ERE",
          posixre_dialect_name(options->dialect));
    for (const char *letter = posixre_locale_name(options->locale); *letter; letter++) {
        print_escaped(printer, (uint8_t)*letter);
    }
    print(printer, "\"");
    for (size_t index = 0; index < COUNT_OF(option_words); index++) {
        if (options->flags & option_words[index].flag) {
            print(printer, ", %s", option_words[index].words);
        }
    }
    print(printer, ":\n");
}

static void print_strategy(Printer *printer, const posixre_pattern *pattern) {
    Strategy strategy = strategy_choose(pattern, &(Tuning){0});
    const Tree *tree = &pattern->analysis.tree;
    print(printer, "Searched like this:\n  - %s\n", route_words[strategy.route]);
    if (strategy.runs) {
        print(printer,
              "  - successive matches are runs of one set, found 64 characters at a time\n");
    }
    if (tree->referenced) {
        print(printer, "  - %s the back-references, within the step limit\n",
              strategy.greedy ? "the greedy engine, or else the backtracker, checks"
                              : "the backtracker checks");
    } else if (strategy.is_one_pass && strategy.route != ROUTE_TEXT) {
        print(printer, "  - from a known start, the greedy engine matches in one pass\n");
    } else if (tree->group_count > 0) {
        print(printer, "  - the groups are found by %sdissection\n",
              strategy.greedy ? "the greedy engine or, where it is unsure, by " : "");
    }
}

static void print_reading(Printer *printer, const posixre_text *source,
                          const posixre_options *options) {
    printer->in_bytes = source->encoding == POSIXRE_BYTES && options->locale->kind == LOCALE_C;
    print_options(printer, options);
    print_outline(printer, source, options);
}

static void print_members(Printer *printer, const posixre_set *set) {
    size_t count = set->members.count;
    print(printer, "A set of %lu pattern%s.\n", (unsigned long)count, count == 1 ? "" : "s");
    size_t length_before = posixre_buffer_text(printer->output).length;
    size_t index = 0;
    for (; index < count &&
           posixre_buffer_text(printer->output).length - length_before < LONGEST_LISTING;
         index++) {
        posixre_text source = member_source(set, &set->members.items[index]);
        posixre_options options = member_options(set, &set->members.items[index]);
        print(printer, "Pattern %lu of %lu. ", (unsigned long)index + 1, (unsigned long)count);
        print_reading(printer, &source, &options);
    }
    if (index < count) {
        print(printer, "... and %lu more patterns, which are not shown\n",
              (unsigned long)(count - index));
    }
}

static void print_set_strategy(Printer *printer, const posixre_set *set) {
    size_t alone = set->parts.count - set->union_count;
    print(printer,
          "Searched like this:\n  - %lu of the patterns require some text, which one scan looks "
          "for; %lu are always tried\n",
          (unsigned long)(set->members.count - set->unlisted.count),
          (unsigned long)set->unlisted.count);
    print(printer, "  - that scan serves `first` and `matching`%s\n",
          set_prefers_dictionary(set) ? ", and other searches of a line" : "");
    size_t joined = set->union_count;
    if (set->words.count >= FEWEST_FOR_WORD_LIST) {
        print(printer, "  - %lu plain words are looked up in a trie\n",
              (unsigned long)set->words.count);
        joined--;
    }
    print(printer,
          "  - otherwise the patterns are joined in %lu lazy DFA%s, and %lu with back-references "
          "are tried alone\n",
          (unsigned long)joined, joined == 1 ? "" : "s", (unsigned long)alone);
}

posixre_status posixre_explain(const posixre_pattern *pattern, posixre_buffer *output) {
    Printer printer = {.output = output};
    if (pattern->set) {
        print_members(&printer, set_of(pattern));
        print_set_strategy(&printer, set_of(pattern));
    } else {
        print_reading(&printer, &pattern->source, &pattern->options);
        print_strategy(&printer, pattern);
    }
    return printer.status;
}

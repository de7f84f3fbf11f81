/* posixre_explain: how a pattern was read, and the strategy that searches for it. */
#include "explain/outline.h"
#include "sets/strategy.h"
#include "strategy/strategy.h"
#include "text/locale.h"

enum {
    MOST_SLOW_MEMBERS = 10,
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
    {POSIXRE_MINIMAL, "with repeats minimal by default"},
    {POSIXRE_MULTILINE, "multiline"},
    {POSIXRE_DOTALL, "with . taking LF"},
    {POSIXRE_VERBOSE, "verbose"},
    {POSIXRE_ASCII, "with classes and case by ASCII"},
};

static const char *const route_words[] = {
    [ROUTE_ANCHORED] = "a match is tried only at the start",
    [ROUTE_BACKWARD] = "the lazy DFA reads backward from the end",
    [ROUTE_WORDS] = "its words are looked up in a dictionary, unless a prefilter can skip to them",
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
    } else if (has_minimal_repeat(tree)) {
        print(printer, "  - a match's end is found by %s%s\n",
              strategy.greedy ? "the greedy engine or, where it is unsure, by " : "",
              strategy.takes_shortest ? "the lazy DFA" : "a walk over live states");
    } else if (strategy.is_one_pass) {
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

static const struct {
    const char *words;
    bool is_slow;
} role_words[ROLE_COUNT] = {
    [ROLE_WORD] = {"plain words, looked up in a dictionary", false},
    [ROLE_FILTERED] = {"with some rare text, tried only where one scan for all finds it", false},
    [ROLE_JOINED] = {"with no rare text, joined in lazy DFAs that read all of a subject", true},
    [ROLE_JOINED_APART] = {"with no rare text and a counted gap, whose DFA may never settle", true},
    [ROLE_ALONE] = {"with no rare text and a back-reference, always tried alone", true},
};

static void print_role(Printer *printer, const posixre_set *set, Role role) {
    size_t count = 0;
    for (size_t index = 0; index < set->members.count; index++) {
        count += set->members.items[index].role == role;
    }
    if (count == 0) {
        return;
    }
    print(printer, "  - %lu ", (unsigned long)count);
    print(printer, "%s", role_words[role].words);
    size_t wanted = role_words[role].is_slow ? smaller(count, MOST_SLOW_MEMBERS) : 0;
    for (size_t index = 0, named = 0; named < wanted; index++) {
        if (set->members.items[index].role == role) {
            print(printer, "%s%lu",
                  named++ > 0 ? ", "
                  : count > 1 ? "; these cost most: patterns "
                              : "; this costs most: pattern ",
                  (unsigned long)index + 1);
        }
    }
    print(printer, wanted > 0 && wanted < count ? " and more\n" : "\n");
}

static void print_set_strategy(Printer *printer, const posixre_set *set) {
    static const char *const tactic_words[] = {
        [TACTIC_FILTER] = "divided so",
        [TACTIC_JOIN] = "all joined, being few",
        [TACTIC_LOOP] = "tried in turn, being few",
    };
    print(printer, "Searched like this:\n");
    for (int role = 0; role < ROLE_COUNT; role++) {
        print_role(printer, set, (Role)role);
    }
    print(printer, "  - they begin %s; ",
          tactic_words[first_tactic(set, QUESTION_BEST, EXTENT_SHORT)]);
    print(printer,
          "dividing, joining and trying in turn are then raced, and the cheapest is kept\n");
}

posixre_status posixre_explain(const posixre_pattern *pattern, posixre_buffer *output) {
    Printer printer = {.output = output, .status = pattern_make_ready(pattern)};
    if (printer.status) {
        return printer.status;
    }
    if (pattern->set) {
        print_members(&printer, set_of(pattern));
        print_set_strategy(&printer, set_of(pattern));
    } else {
        print_reading(&printer, &pattern->source, &pattern->options);
        print_strategy(&printer, pattern);
    }
    return printer.status;
}

/* Prints each stage that a pattern and a subject go through: trace PATTERN SUBJECT.
 *
 * It is for contributors, and reads the core's internals. docs/architecture.md shows its output. */
#include <stdio.h>

#include "engines/greedy/greedy.h"
#include "explain/printer.h"
#include "strategy/search.h"

static void print_classes(Printer *printer, const Alphabet *alphabet, ClassMask mask) {
    const char *before = "{";
    for (uint32_t class = 0; class < alphabet->class_count; class ++) {
        if (mask_has(mask, class)) {
            print(printer, "%s%u", before, (unsigned)class);
            before = ",";
        }
    }
    print(printer, *before == '{' ? "{}" : "}");
}

static void print_alphabet(Printer *printer, const Alphabet *alphabet) {
    print(printer, "Alphabet, as far as ASCII goes:\n");
    for (uint32_t class = 0; class < alphabet->class_count; class ++) {
        Pool pool = pool_make(NULL);
        SetBuilder members = {.pool = &pool};
        for (uint32_t character = 0; character < ASCII_LIMIT; character++) {
            if (alphabet->low_classes[character] == class) {
                set_add(&members, character);
            }
        }
        print(printer, "%5u  ", (unsigned)class);
        print_set(printer, set_finish(&members));
        print(printer, "\n");
        pool_clear(&pool);
    }
}

static void print_nfa(Printer *printer, const Nfa *nfa) {
    static const char *const names[] = {"read", "assert", "fork to", "jump to"};
    print(printer, "NFA:\n");
    for (uint32_t address = 0; address < nfa->length; address++) {
        Instruction instruction = nfa->program[address];
        print(printer, "%5u  %s ", (unsigned)address, names[instruction.operation]);
        if (instruction.operation == OP_READ) {
            print_classes(printer, nfa->alphabet, nfa->alphabet->set_masks[instruction.argument]);
        } else {
            print(printer, "%u",
                  (unsigned)(instruction.argument +
                             (instruction.operation == OP_ASSERT ? 0 : address)));
        }
        print(printer, "\n");
    }
}

static void print_action(Printer *printer, const Alphabet *alphabet, const Action *action,
                         int index) {
    static const char *const names[] = {"text",
                                        "run of",
                                        "run of",
                                        "fork to",
                                        "one each of",
                                        "count of",
                                        "jump to",
                                        "assert",
                                        "accept",
                                        "lazy run of",
                                        "reference to slot",
                                        "last character to slot",
                                        "clear from slot"};
    static const char *const rankings[] = {[RANKED_IN_ORDER] = "in order",
                                           [RANKED_BY_GROUPS] = "by groups",
                                           [RANKED_UNKNOWN] = "unknown",
                                           [RANKED_FIRST] = "first",
                                           [RANKED_IN_DOUBT] = "in doubt"};
    bool is_run = action->kind == ACTION_RUN || action->kind == ACTION_LOOSE_RUN ||
                  action->kind == ACTION_LAZY;
    print(printer, "%s", names[action->kind]);
    if (action->kind == ACTION_TEXT) {
        print(printer, " \"");
        for (uint32_t offset = 0; offset < action->count; offset++) {
            print_escaped(printer, action->text.values[TEXT_PADDING + offset]);
        }
        print(printer, "\"");
    } else if (action->kind == ACTION_SETS) {
        for (uint32_t offset = 0; offset < action->count; offset++) {
            print(printer, " ");
            print_classes(printer, alphabet, action->sets[offset]);
        }
    } else if (is_run || action->kind == ACTION_COUNT) {
        print(printer, " ");
        print_classes(printer, alphabet, action->set);
        if (action->count != UNBOUNDED) {
            print(printer, ", %u long", (unsigned)action->count);
        }
        if (action->surplus) {
            print(printer, ", less its last %u", (unsigned)action->surplus);
        }
        if (action->stops) {
            print(printer, action->kind == ACTION_LAZY ? ", and if need be " : ", given back to ");
            print_classes(printer, alphabet, action->stops);
        }
    } else if (action->kind == ACTION_FORK) {
        print(printer, " %d, else %d", index + action->fork.first, index + action->fork.second);
    } else if (action->kind != ACTION_ACCEPT) {
        print(printer, " %d",
              action->kind == ACTION_JUMP ? index + action->fork.first : (int)action->slot);
    }
    if (action->kind == ACTION_FORK || (is_run && action->stops)) {
        print(printer, ", ranked %s", rankings[action->ranking]);
    }
}

static void print_program(Printer *printer, const posixre_pattern *pattern) {
    print(printer, "Greedy program:\n");
    for (uint32_t index = 0; index < pattern->greedy.length; index++) {
        const Action *action = &pattern->greedy.actions[index];
        print(printer, "%5u  ", (unsigned)index);
        if (action->note) {
            print(printer, "group %d %s; ", action->note / 2, action->note % 2 ? "ends" : "starts");
        }
        print_action(printer, &pattern->analysis.alphabet, action, (int)index);
        print(printer, "\n");
    }
}

static void print_prefilter(Printer *printer, Search *search) {
    static const char *const kinds[] = {"value", "set", "bucket"};
    const Prefilter *prefilter = search->prefilter;
    if (!prefilter) {
        print(printer, "Prefilter: none\n");
        return;
    }
    const Fingerprint *fingerprint = &prefilter->fingerprint;
    print(printer, "Prefilter: cut at NFA address %u, probes by %s:\n", (unsigned)prefilter->cut,
          kinds[fingerprint->kind]);
    for (const Probe *probe = fingerprint->probes;
         probe < fingerprint->probes + fingerprint->probe_count; probe++) {
        print(printer, "  at offset %u: \"", (unsigned)probe->offset);
        for (uint32_t byte = 0; byte <= UINT8_MAX; byte++) {
            if (probe->low[byte % 16] & probe->high[byte / 16]) {
                print_escaped(printer, byte);
            }
        }
        print(printer, "\"\n");
    }
    print(printer, "  candidates:");
    for (size_t place = 0; place <= search->reader.text.length &&
                           (place = prefilter_next(prefilter, &search->reader, &search->candidates,
                                                   place, search->candidates_end)) != POSIXRE_UNSET;
         place++) {
        print(printer, " %zu", place);
    }
    print(printer, "\n");
}

static void print_dfa(Printer *printer, const Search *search) {
    const Reader *reader = &search->reader;
    Dfa *dfa = &search->matcher->dfa;
    State state = dfa_start(dfa, reader->meter, nfa_whole(dfa->nfa),
                            MODE_EVERYWHERE | dfa_context_before(reader, 0, reader->text.encoding));
    print(printer, "Lazy DFA: the threads after each character, earliest start first:\n");
    for (size_t position = 0; position < reader->text.length && !(state & STATE_DEAD);) {
        size_t start = position;
        print(printer, "%5zu  \"", start);
        print_escaped(printer, text_read(&reader->text, &start));
        print(printer, "\"");
        start = position;
        state = dfa_step_at(dfa, reader, state, read_class(reader, &position), start);
        for (size_t index = 0; index < dfa_header(dfa, state)->key.thread_count; index++) {
            uint32_t address = dfa_threads(dfa, state)[index];
            print(printer, address == UINT32_MAX ? " |" : " %u", (unsigned)address);
        }
        print(printer, "%s%s%s\n", state & STATE_IDLE ? " idle" : "",
              state & STATE_DEAD ? " dead" : "",
              state & STATE_MATCH ? "; a match ended before it" : "");
    }
}

static void print_search(Printer *printer, const posixre_pattern *pattern, posixre_matcher *matcher,
                         const posixre_text *subject) {
    Search search;
    search_begin(&search, pattern, subject, 0, 0);
    matcher->units_seen = PLANNING_COST; /* as if it were warm */
    search_attach(&search, matcher, 0);
    print_prefilter(printer, &search);
    print_dfa(printer, &search);

    posixre_span spans[SPANS_ON_STACK];
    size_t count = smaller(posixre_pattern_groups(pattern) + 1, SPANS_ON_STACK);
    posixre_status status = posixre_search(matcher, subject, 0, 0, spans, count);
    print(printer, "Result: %s", posixre_status_name(status));
    for (size_t group = 0; !status && group < count; group++) {
        print(printer, spans[group].start == POSIXRE_UNSET ? " unset" : " %zu-%zu",
              spans[group].start, spans[group].end);
    }
    print(printer, "\n");
}

int main(int count, char **arguments) {
    if (count != 3) {
        fputs("usage: trace PATTERN SUBJECT, for an ERE of the gnu dialect, in UTF-8\n", stderr);
        return 2;
    }
    posixre_locale *locale = NULL;
    posixre_locale_open("unicode", NULL, &locale, NULL);
    posixre_text source = {arguments[1], strlen(arguments[1]), POSIXRE_UTF8};
    posixre_pattern *pattern = NULL;
    posixre_diagnostic error;
    if (posixre_compile(&source,
                        &(posixre_options){.dialect = POSIXRE_DIALECT_GNU, .locale = locale},
                        &pattern, &error)) {
        fprintf(stderr, "%s at %zu: %s\n", posixre_status_name(error.status), error.position,
                error.message);
        return 2;
    }
    posixre_matcher *matcher = NULL;
    Printer printer = {0};
    if (posixre_matcher_new(pattern, &matcher) || posixre_buffer_new(NULL, &printer.output) ||
        posixre_explain(pattern, printer.output)) {
        return 2;
    }
    print_alphabet(&printer, &pattern->analysis.alphabet);
    print_nfa(&printer, &pattern->analysis.nfa);
    print_program(&printer, pattern);
    print_search(&printer, pattern, matcher,
                 &(posixre_text){arguments[2], strlen(arguments[2]), POSIXRE_UTF8});
    posixre_text text = posixre_buffer_text(printer.output);
    fwrite(text.data, 1, text.length, stdout);
    posixre_buffer_free(printer.output);
    posixre_matcher_free(matcher);
    posixre_pattern_free(pattern);
    return printer.status ? 2 : 0;
}

#include "engines/prefilter/strings.h"

#define LINE_ENDS (UINT32_MAX - 1) /* in place of a set */

void speller_begin(Speller *speller, Pool *pool, const Analysis *analysis,
                   const posixre_text *sample) {
    speller->analysis = analysis;
    speller->encoding = sample->encoding;
    speller->set = (SetBuilder){.pool = pool};
    speller->cut_short = false;
    speller->steps = speller->column_count = 0;
    for (size_t slot = 0; slot < MOST_SPELLINGS; slot++) {
        speller->spellings[slot].set = 0;
    }
    frequencies_estimate(&speller->frequencies, sample);
}

/* NULL if there is no room for it. */
static const Spelling *spelling_of(Speller *speller, uint32_t set) {
    const Analysis *analysis = speller->analysis;
    Spelling *spelling = &speller->spellings[set % MOST_SPELLINGS];
    if (spelling->set == set + 1) {
        return spelling;
    }
    if (speller->column_count + LONGEST_CHARACTER * LONGEST_CHARACTER > MOST_COLUMNS) {
        return NULL;
    }
    speller->set.ranges.count = 0;
    if (set == LINE_ENDS) {
        set_add(&speller->set, '\n');
        set_add(&speller->set, analysis->tree.contexts & CONTEXT_CR ? '\r' : '\n');
    } else {
        alphabet_add_set(&analysis->alphabet, &analysis->tree, set, &speller->set);
    }
    CharacterSet characters = set_finish(&speller->set);
    *spelling = (Spelling){.set = set + 1};
    for (size_t length = 1; length <= LONGEST_CHARACTER; length++) {
        Column columns[LONGEST_CHARACTER];
        if (!spell_set(columns, length, characters, speller->encoding, &analysis->code_set)) {
            continue;
        }
        spelling->forms[length - 1] = &speller->columns[speller->column_count];
        for (size_t offset = 0; offset < length; offset++) {
            WeighedColumn *column = &speller->columns[speller->column_count++];
            column->bytes = columns[offset];
            column_weigh(column, &speller->frequencies);
        }
    }
    return spelling;
}

/* The first form from `form` on that the set has, or LONGEST_CHARACTER. */
static uint16_t next_form(const Spelling *spelling, uint16_t form) {
    while (form < LONGEST_CHARACTER && !spelling->forms[form]) {
        form++;
    }
    return form;
}

/* Returns the string's new length. */
static uint16_t append_form(const WeighedColumn **string, uint16_t length, const Spelling *spelling,
                            uint16_t form) {
    for (size_t offset = 0; offset <= form; offset++) {
        string[length++] = &spelling->forms[form][offset];
    }
    return length;
}

static int compare_strings(const WeighedColumn *const *left, const WeighedColumn *const *right,
                           size_t length) {
    int order = 0;
    for (size_t offset = 0; order == 0 && offset < length; offset++) {
        const Column *first = &left[offset]->bytes;
        const Column *second = &right[offset]->bytes;
        order = first->highs != second->highs ? first->highs - second->highs
                : first->lows != second->lows ? first->lows - second->lows
                : first == second             ? 0
                                              : memcmp(first, second, sizeof *first);
    }
    return order;
}

/* Puts like next to like, and drops repeats, so that the order of branches does not matter. */
static void sort_strings(Strings *strings) {
    size_t kept = 0;
    for (size_t index = 0; index < strings->count; index++) {
        const WeighedColumn *own[LONGEST_STRING];
        memcpy(own, strings->columns[index], sizeof own);
        size_t place = kept;
        int order = 1;
        while (place > 0 &&
               (order = compare_strings(strings->columns[place - 1], own, strings->length)) > 0) {
            place--;
        }
        if (order != 0) {
            memmove(strings->columns + place + 1, strings->columns + place,
                    (kept++ - place) * sizeof own);
            memcpy(strings->columns[place], own, sizeof own);
        }
    }
    strings->count = kept;
}

bool speller_list(Speller *speller, Listing listing) {
    const Nfa *nfa = &speller->analysis->nfa;
    Strings *strings = &speller->strings;
    const WeighedColumn *current[LONGEST_STRING + LONGEST_CHARACTER] = {0};
    const Spelling *line_ends = listing.after_line_end ? spelling_of(speller, LINE_ENDS) : NULL;
    if (listing.after_line_end && (!line_ends || speller->set.failed)) {
        return false;
    }
    size_t pending = 0;
    speller->paths[pending++] =
        (Path){listing.address,
               line_ends ? append_form(current, 0, line_ends, next_form(line_ends, 0)) : 0, 0};
    strings->count = 0;
    speller->ends_line = false;
    strings->length = listing.length;

    for (size_t last_step = speller->steps + STEPS_PER_LIST; pending > 0; speller->steps++) {
        Path path = speller->paths[--pending];
        bool ends = path.length >= strings->length || path.address == nfa->length;
        Instruction instruction = ends ? (Instruction){OP_JUMP, 0} : nfa->program[path.address];
        const Spelling *spelling =
            instruction.operation == OP_READ ? spelling_of(speller, instruction.argument) : NULL;
        uint16_t form = spelling ? next_form(spelling, path.form) : LONGEST_CHARACTER;
        bool more_forms =
            form < LONGEST_CHARACTER && next_form(spelling, form + 1) < LONGEST_CHARACTER;
        if (instruction.operation == OP_ASSERT && instruction.argument == ASSERT_LINE_END &&
            nfa->tree->multiline && (spelling = spelling_of(speller, LINE_ENDS)) &&
            !speller->set.failed) {
            path.length = append_form(current, path.length, spelling, next_form(spelling, 0));
            ends = speller->ends_line = true;
        }
        speller->cut_short |= more_forms && spelling->forms[0] == NULL;
        ends |= (instruction.operation == OP_READ && !spelling) ||
                (listing.straight && (more_forms || instruction.operation == OP_FORK));
        if (speller->steps == last_step ||
            (ends && (strings->count == MOST_STRINGS || path.length == 0))) {
            return false;
        }
        if (ends) {
            strings->length = smaller(strings->length, path.length);
            memcpy(strings->columns[strings->count++], current, sizeof strings->columns[0]);
            continue;
        }
        if (instruction.operation >= OP_FORK) {
            speller->paths[pending++] = (Path){path.address + instruction.argument, path.length, 0};
        }
        if (instruction.operation == OP_FORK || instruction.operation == OP_ASSERT) {
            speller->paths[pending++] = (Path){path.address + 1, path.length, 0};
        }
        if (more_forms) {
            speller->paths[pending++] = (Path){path.address, path.length, form + 1};
        }
        if (form < LONGEST_CHARACTER) {
            speller->paths[pending++] =
                (Path){path.address + 1, append_form(current, path.length, spelling, form), 0};
        }
    }
    sort_strings(strings);
    return strings->count > 0;
}

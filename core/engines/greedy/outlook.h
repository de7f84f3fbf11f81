/* Working out, from the last action to the first, what each can do with the next characters. Most
 * forks then have only one way to try, and most runs nothing to give back. */
#ifndef POSIXRE_ENGINES_GREEDY_OUTLOOK_H
#define POSIXRE_ENGINES_GREEDY_OUTLOOK_H

#include "engines/greedy/program.h"

#define SEVERAL_MEMBERS UINT32_MAX

/* What the actions from some place on can do. */
typedef struct Outlook {
    ClassMask takes;       /* as the next character */
    ClassMask then;        /* as the one after that */
    ClassMask holds;       /* anywhere */
    ClassMask ends;        /* they may accept before one of these */
    uint32_t fewest, most; /* of the characters that they take */
    uint32_t member;       /* that they accept for, as ACTION_ACCEPT counts */
    bool has_fork;         /* among them */
    bool accepts;          /* with no character more, whatever the text */
} Outlook;

static inline ClassMask classes_at(const Alphabet *alphabet, const Action *action, size_t offset) {
    if (action->kind == ACTION_SETS) {
        return action->sets[offset];
    }
    uint8_t value = action->text.values[TEXT_PADDING + offset];
    return (ClassMask)1 << alphabet->low_classes[value] |
           (ClassMask)1
               << alphabet->low_classes[value ^ action->text.ignored[TEXT_PADDING + offset]];
}

/* The next action that reads the text. */
static inline const Action *next_to_read(const Action *action) {
    return after_jumps(action + 1);
}

/* Fills in an outlook for each action, and tells each fork and run what may come next. */
INTERNAL void outlooks_gather(Outlook *outlooks, GreedyProgram *program, const Analysis *analysis);

#endif

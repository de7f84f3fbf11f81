/* A set's list of words. The DFA of many thousands would outgrow its cache, but the dictionary is a
 * trie of them already. A walk down it from each place reads at most LONGEST_ENTRY characters, so
 * the time is linear. */
#ifndef POSIXRE_SETS_WORDS_H
#define POSIXRE_SETS_WORDS_H

#include "sets/matchers.h"

enum {
    FEWEST_FOR_WORD_LIST = 256 /* fewer make a DFA that fits, and has a prefilter */
};

/* Chooses the words of a set whose members are settled. There is room for one more part. */
INTERNAL void gather_words(posixre_set *set);

/* Whether this part is to be searched by find_word. */
static inline bool is_word_list(const SetMatcher *matcher, size_t part) {
    const WordList *words = &matcher->set->words;
    const Tuning *tuning = &matcher->owner->tuning;
    return words->count >= (tuning->eager ? 1 : FEWEST_FOR_WORD_LIST) && part == words->part &&
           allows(tuning, SHORTCUT_DICTIONARY);
}

/* The member that has the leftmost-longest match in a resolved text, by posixre_search's flags. If
 * there is none, or the meter holds a failure, it is NO_MEMBER and `match` is unset. */
INTERNAL uint32_t find_word(SetMatcher *matcher, const posixre_text *text, size_t from,
                            unsigned flags, posixre_span *match);

#endif

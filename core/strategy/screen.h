/* Screens: answering for a short subject before a search is set up.
 *
 * Most calls search one line, and most of those fail. Setting up costs more than finding that out,
 * which takes a few cached steps of the DFA for `^#include`, or one scan for the `smartd` of
 * `^.{15} [^ ]+ smartd`. Which of the two pays depends on the text, so each keeps its turn only
 * while it saves more than it costs. The DFA also finds the bounds of a match that ends early. */
#ifndef POSIXRE_STRATEGY_SCREEN_H
#define POSIXRE_STRATEGY_SCREEN_H

#include "strategy/matcher.h"

/* With any other flag, or from a later start, a search is not screened. */
enum {
    SCREENED_FLAGS = POSIXRE_BOL_AT_START | POSIXRE_ANCHORED | POSIXRE_WHOLE
};

/* As posixre_search, from 0, for valid arguments. */
INTERNAL posixre_status screen_and_search(posixre_matcher *matcher, const posixre_text *subject,
                                          unsigned flags, posixre_span *spans, size_t span_count);

#endif

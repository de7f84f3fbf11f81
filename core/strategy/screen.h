/* Screens: answering for a short subject before a search is set up.
 *
 * Most calls search one line, and most of those fail. Setting up costs more than finding that out,
 * which takes a glance for `^#include`, or one scan for the `smartd` of `^.{15} [^ ]+ smartd`. A
 * glance also finds the bounds of a match that ends early. Where most lines match, they mostly do
 * so from their start, or from one of the first places that the first character allows, and the
 * greedy engine is tried there. Which of the three pays depends on the text, so each has its
 * credit.
 */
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

/* Gives the bounds of the best match in a whole subject, if a glance at its start is enough. */
INTERNAL bool screen_for_early_match(posixre_matcher *matcher, const posixre_text *subject,
                                     posixre_span *match);

#endif

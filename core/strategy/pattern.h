/* A compiled pattern. Nothing in it changes after posixre_compile. */
#ifndef POSIXRE_STRATEGY_PATTERN_H
#define POSIXRE_STRATEGY_PATTERN_H

#include "engines/greedy/program.h"
#include "engines/runs.h"
#include "syntax/grammar.h"

struct posixre_pattern {
    Pool pool;
    /* What it was compiled from, with every default filled in. The locale is the pattern's own. */
    posixre_text source;
    posixre_options options;

    Warnings warnings;
    Analysis analysis;
    GreedyProgram greedy;
    Run run;
};

#endif

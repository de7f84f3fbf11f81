/* Sets on made-up rule files. Every tactic must give the members' answers, and the set must not
 * cost much more than the better of the plain ways: a loop over the members, and their bar. Costs
 * are the meter's, so a run can be repeated. POSIXRE_SEED chooses other families. */
#include "rule_families.h"
#include "selected_lines.h"
#include "sets/matchers.h"
#include "strategy/matcher.h"

enum {
    FAMILIES = 100, /* for every hundred of the effort, a fifth of them */
    CALL_COST = 80, /* of a call from a script, with its result */
    MOST_LOSS = 2,
    /* A set has so much effort, and so many first runs of the plain way, to make up for its start.
     */
    PATIENCE = 1 << 28,
    MOST_COLD_LOSS = 6,
    SETTLING = 1 << 15 /* a plain way plans its prefilters only after some runs, as the set does */
};

typedef enum Job {
    JOB_SEARCH,
    JOB_FIRST,
    JOB_MATCHING,
    JOB_EACH,
    JOB_RESUME, /* a single search from the end of each match; this and the next are never by line
                 */
    JOB_GREP,
    JOB_COUNT
} Job;

/* A set or a bar has one matcher, and a loop one for each member. */
typedef struct Contender {
    posixre_matcher *matchers[MOST_RULES];
    size_t count;
    uint64_t calls, searches, digest;
} Contender;

static Family family;

static void note(Contender *contender, size_t value) {
    contender->digest = hash_mix(contender->digest, value + 1);
}

static bool finds(Contender *contender, size_t index, const posixre_text *text, size_t start,
                  unsigned flags, posixre_span *match) {
    posixre_status status =
        posixre_search(contender->matchers[index], text, start, flags, match, match != NULL);
    assert_true(status <= POSIXRE_NOMATCH);
    contender->calls++;
    contender->searches++;
    return !status;
}

static bool is_set(const Contender *contender) {
    return contender->count == 1 && contender->matchers[0]->pattern->set;
}

static size_t search_all(Contender *contender, const posixre_text *text, size_t start) {
    posixre_span best = {POSIXRE_UNSET, POSIXRE_UNSET};
    posixre_span match;
    for (size_t index = 0; index < contender->count; index++) {
        if (finds(contender, index, text, start, 0, &match) &&
            (match.start != best.start ? match.start < best.start : match.end > best.end)) {
            best = match;
        }
    }
    note(contender, best.start);
    note(contender, best.end);
    return best.end;
}

static void find_best(Contender *contender, const posixre_text *text) {
    search_all(contender, text, 0);
}

static void resume_searching(Contender *contender, const posixre_text *text) {
    for (size_t start = 0, left = 20; left > 0 && start != POSIXRE_UNSET; left--) {
        start = search_all(contender, text, start);
    }
}

static void find_first(Contender *contender, const posixre_text *text) {
    posixre_span match;
    for (size_t index = 0; index < contender->count; index++) {
        if (finds(contender, index, text, 0, is_set(contender) ? POSIXRE_FIRST_MEMBER : 0,
                  &match)) {
            note(contender,
                 is_set(contender) ? posixre_matched_member(contender->matchers[0], NULL) : index);
            note(contender, match.start);
            note(contender, match.end);
            return;
        }
    }
}

static void list_matching(Contender *contender, const posixre_text *text) {
    const size_t *indices = NULL;
    size_t count = 0;
    if (is_set(contender)) {
        assert_int_equal(
            posixre_matching_members(contender->matchers[0], text, 0, 0, &indices, &count),
            POSIXRE_OK);
        contender->calls++;
    }
    for (size_t index = 0; index < (is_set(contender) ? count : contender->count); index++) {
        if (is_set(contender) || finds(contender, index, text, 0, 0, NULL)) {
            note(contender, indices ? indices[index] : index);
        }
    }
}

/* A loop is spared merging its members' matches, so its digest is no use. */
static void find_each(Contender *contender, const posixre_text *text) {
    for (size_t index = 0; index < contender->count; index++) {
        posixre_matcher *matcher = contender->matchers[index];
        posixre_iterator *iterator = NULL;
        posixre_iterator_new(matcher->pattern, text, 0, 0, POSIXRE_ALL, &iterator);
        posixre_span match;
        for (contender->calls++; !posixre_next_match(iterator, matcher, &match, 1);
             contender->calls++) {
            note(contender, match.start);
            note(contender, match.end);
        }
        posixre_iterator_free(iterator);
        contender->searches++;
    }
}

static void select_lines(Contender *contender, const posixre_text *text) {
    for (size_t index = 0; index < contender->count; index++) {
        posixre_matcher *matcher = contender->matchers[index];
        posixre_lines *lines = NULL;
        posixre_text line;
        uint64_t number = 0;
        assert_int_equal(posixre_lines_new(matcher->pattern, 0, NULL, &lines), POSIXRE_OK);
        if (matcher->tuning.eager) {
            hasten_twin(lines);
        }
        posixre_lines_feed(lines, text, true);
        for (contender->calls++; !posixre_next_line(lines, matcher, &line, &number, NULL);
             contender->calls++) {
            note(contender, (size_t)number);
        }
        posixre_lines_free(lines);
        contender->searches += TEXT_LINES;
    }
}

static uint64_t effort_of(const Contender *contender) {
    /* Only a set counts the setting up of its searches. */
    uint64_t effort =
        contender->calls * CALL_COST + (is_set(contender) ? 0 : contender->searches * ASKING_COST);
    for (size_t index = 0; index < contender->count; index++) {
        effort += meter_effort(&contender->matchers[index]->meter);
    }
    return effort;
}

static void (*const jobs[JOB_COUNT])(Contender *, const posixre_text *) = {
    find_best, find_first, list_matching, find_each, resume_searching, select_lines};

/* Returns the effort, and leaves the digest. */
static uint64_t run(Contender *contender, Job job, bool by_line) {
    uint64_t before = effort_of(contender);
    contender->digest = 0;
    for (size_t line = 0; line < (by_line ? TEXT_LINES : 1); line++) {
        posixre_text text = by_line ? family.lines[line] : family.whole;
        char *copy = malloc(larger(text.length, 1)); /* whose edges a sanitizer can guard */
        text.data = memcpy(copy, text.data, text.length);
        jobs[job](contender, &text);
        free(copy);
    }
    return effort_of(contender) - before;
}

static void enter(Contender *contender, const posixre_pattern *pattern, Tuning tuning) {
    posixre_matcher **matcher = &contender->matchers[contender->count++];
    assert_int_equal(posixre_matcher_new(pattern, matcher), POSIXRE_OK);
    matcher_tune(*matcher, &tuning);
}

static void dismiss(Contender *contender) {
    while (contender->count > 0) {
        posixre_matcher_free(contender->matchers[--contender->count]);
    }
}

typedef struct Compiled {
    posixre_set *set;
    const posixre_pattern *whole;
    posixre_pattern *members[MOST_RULES];
    posixre_pattern *bar; /* NULL if there are back-references, which it would number otherwise */
    uint64_t effort;      /* of compiling the members */
} Compiled;

static Compiled compile_family(void) {
    static char bar[MOST_RULES * RULE_CAPACITY];
    posixre_locale *locale = open_locale("unicode");
    posixre_options options = {family.flags, POSIXRE_DIALECT_GNU, .locale = locale};
    Compiled compiled = {0};
    char *out = bar;
    posixre_set_new(&options, &compiled.set);
    for (size_t index = 0; index < family.count; index++) {
        posixre_text source = text_of(family.rules[index]);
        assert_int_equal(posixre_compile(&source, &options, &compiled.members[index], NULL),
                         POSIXRE_OK);
        assert_int_equal(posixre_set_add(compiled.set, &source, NULL, NULL), POSIXRE_OK);
        out += sprintf(out, "|%s", family.rules[index]);
        compiled.effort += COMPILING_COST + COMPILING_COST_PER_UNIT * source.length;
    }
    assert_int_equal(posixre_set_finish(compiled.set, &compiled.whole), POSIXRE_OK);
    if (!posixre_pattern_has_references(compiled.whole)) {
        posixre_text source = text_of(bar + 1);
        assert_int_equal(posixre_compile(&source, &options, &compiled.bar, NULL), POSIXRE_OK);
    }
    posixre_locale_free(locale);
    return compiled;
}

static void free_compiled(const Compiled *compiled) {
    for (size_t index = 0; index < family.count; index++) {
        posixre_pattern_free(compiled->members[index]);
    }
    posixre_pattern_free(compiled->bar);
    posixre_set_free(compiled->set);
}

/* What the better plain way costs, the first time and later, and what they answer. */
typedef struct Plain {
    uint64_t cold, warm;
    uint64_t digest; /* 0 if neither can say */
} Plain;

static void run_plain(Plain *plain, Contender *contender, Job job, bool by_line) {
    uint64_t cold = run(contender, job, by_line);
    uint64_t warm = cold / 64 > plain->warm ? cold : run(contender, job, by_line);
    for (uint64_t spent = warm; spent < SETTLING; spent += warm) {
        warm = run(contender, job, by_line);
    }
    bool answers = (job != JOB_EACH && job != JOB_GREP) || contender->count == 1;
    assert_true(!answers || !plain->digest || plain->digest == contender->digest);
    *plain =
        (Plain){cold < plain->cold ? cold : plain->cold, warm < plain->warm ? warm : plain->warm,
                answers ? contender->digest : plain->digest};
    dismiss(contender);
}

static Plain run_plain_ways(const Compiled *compiled, Job job, bool by_line) {
    Plain plain = {UINT64_MAX, UINT64_MAX, 0};
    Contender contender = {.count = 0};
    for (size_t index = 0; index < family.count; index++) {
        enter(&contender, compiled->members[index], (Tuning){0});
    }
    run_plain(&plain, &contender, job, by_line);
    if (compiled->bar && job != JOB_FIRST && job != JOB_MATCHING) {
        enter(&contender, compiled->bar, (Tuning){0});
        run_plain(&plain, &contender, job, by_line);
    }
    plain.cold += compiled->effort;
    return plain;
}

/* Returns whether the set keeps up. All that it spends after its first run counts, trials too. */
static bool race_set(const Compiled *compiled, Plain *plain, Job job, bool by_line) {
    Contender set = {.count = 0};
    enter(&set, compiled->whole, (Tuning){0});
    uint64_t cold = run(&set, job, by_line);
    plain->digest = plain->digest ? plain->digest : set.digest;
    assert_int_equal(set.digest, plain->digest);
    uint64_t spent = run(&set, job, by_line);
    uint64_t runs = 1;
    for (; set.digest == plain->digest && spent > MOST_LOSS * runs * plain->warm &&
           spent < PATIENCE + 256 * cold;
         runs++) {
        spent += run(&set, job, by_line);
    }
    assert_int_equal(set.digest, plain->digest);
    dismiss(&set);
    bool keeps_up = spent <= MOST_LOSS * runs * plain->warm && cold <= MOST_COLD_LOSS * plain->cold;
    if (!keeps_up) {
        print_message("job %d, %s: %.1f times the cost, and %.1f at first\n", (int)job,
                      by_line ? "by line" : "whole", (double)spent / (double)(runs * plain->warm),
                      (double)cold / (double)plain->cold);
    }
    return keeps_up;
}

static void check_tactics(const Compiled *compiled, const Plain *plain, Job job, bool by_line) {
    Contender set = {.count = 0};
    unsigned tactic = (unsigned)any_below(&family, TACTIC_COUNT + 1);
    enter(&set, compiled->whole,
          (Tuning){.tactic = tactic,
                   .eager = !tactic || any_below(&family, 2),
                   .always_live = family.count < 50 && any_below(&family, 4) == 0});
    run(&set, job, by_line);
    assert_int_equal(set.digest, plain->digest);
    dismiss(&set);
}

static size_t count_losses_in_family(uint64_t seed) {
    Compiled compiled = compile_family();
    size_t losses = 0;
    for (int task = 0; task < JOB_COUNT + JOB_RESUME; task++) {
        Job job = (Job)(task % JOB_COUNT);
        bool by_line = task >= JOB_COUNT;
        Plain plain = run_plain_ways(&compiled, job, by_line);
        losses += !race_set(&compiled, &plain, job, by_line);
        check_tactics(&compiled, &plain, job, by_line);
    }
    if (losses > 0) {
        print_message("  in family %d, of %d rules with flags %u, such as %s and %s\n", (int)seed,
                      (int)family.count, family.flags, family.rules[0], family.rules[1]);
    }
    free_compiled(&compiled);
    return losses;
}

/* One seed in five gives motifs as well. */
static size_t count_losses(uint64_t seed) {
    make_family(&family, seed);
    size_t losses = count_losses_in_family(seed);
    if (seed % 5 == 1) {
        make_motifs(&family, seed);
        losses += count_losses_in_family(seed);
    }
    return losses;
}

TEST(a_set_answers_as_the_plain_ways_do_and_keeps_up_with_them) {
    const char *given = getenv("POSIXRE_SEED");
    uint64_t first = given ? strtoull(given, NULL, 10) * 1000 : 0;
    size_t losses = 0;
    for (uint64_t seed = first; seed <= first + (uint64_t)scaled(FAMILIES) / 5; seed++) {
        losses += count_losses(seed);
    }
    assert_int_equal(losses, 0);
}

TEST(a_set_keeps_up_on_families_of_rare_kinds) {
    assert_int_equal(count_losses(7007), 0);   /* one long match, whose member must be named */
    assert_int_equal(count_losses(40020), 0);  /* counted gaps, with a poor prefilter on offer */
    assert_int_equal(count_losses(94000), 0);  /* the same, with a fair one */
    assert_int_equal(count_losses(53014), 0);  /* a union that is slow to learn */
    assert_int_equal(count_losses(193003), 0); /* the same, where the first member matches */
    assert_int_equal(count_losses(340006), 0); /* a prefilter planned from a tiny line */
    assert_int_equal(count_losses(312018), 0); /* words that end a line */
    assert_int_equal(count_losses(317004), 0); /* a match just past a lone part's first stride */
    assert_int_equal(count_losses(500138), 0); /* a loop that crowds a prefilter's buckets */
    assert_int_equal(count_losses(600618), 0); /* strings that suit the buckets at one length */
    assert_int_equal(count_losses(600519), 0); /* counts that fail at once */
    assert_int_equal(count_losses(530409), 0); /* candidates that leave the DFA idle */
    assert_int_equal(count_losses(618452), 0); /* counted gaps, and a match near the start */
    assert_int_equal(count_losses(617455), 0); /* a union whose states are about a cache's worth */
    assert_int_equal(count_losses(618974), 0); /* a long gap that is given back */
    assert_int_equal(count_losses(615351), 0); /* a wary plan that is made from a short line */
    assert_int_equal(count_losses(500230), 0); /* a union that is costly to try */
    assert_int_equal(count_losses(711436), 0); /* a plan from one line, which stops all over it */
    assert_int_equal(count_losses(712600), 0); /* a loop whose first trials end within a stride */
    assert_int_equal(count_losses(722276), 0); /* a union that learns over many trials */
    assert_int_equal(count_losses(731419), 0); /* counted gaps that the greedy engine suits */
    assert_int_equal(count_losses(750770), 0); /* a few counted gaps, on a first long text */
    assert_int_equal(count_losses(711957), 0); /* branches that all begin with one common letter */
    assert_int_equal(count_losses(617927), 0); /* a long match among many counted gaps */
    assert_int_equal(count_losses(761296), 0); /* a few endless gaps, on a first long text */
    assert_int_equal(count_losses(832395), 0); /* endless gaps that joining makes seem few */
    assert_int_equal(count_losses(842166), 0); /* a part that is handed over, though all settle */
    assert_int_equal(count_losses(912351), 0); /* a union that reads far in vain, and still wins */
}

TEST(a_long_match_costs_no_more_for_being_found_many_times) {
    family.flags = 0;
    family.count = 1;
    sprintf(family.rules[0], "begin.*(word|text) end");
    Compiled compiled = compile_family();
    char *head = repeated("begin", " a word", 20000, " end");
    char *subject = repeated(head, " a word", 400, "");
    family.whole = text_of(subject);
    Contender alone = {.count = 0};
    enter(&alone, compiled.members[0], (Tuning){0});
    uint64_t first = run(&alone, JOB_SEARCH, false);
    for (int call = 0; call < 20; call++) {
        assert_true(run(&alone, JOB_SEARCH, false) < 2 * first);
    }
    dismiss(&alone);
    free_compiled(&compiled);
    free(subject);
    free(head);
}

TEST(the_filter_stops_near_an_early_match_however_many_kinds_of_lead_there_are) {
    family.flags = POSIXRE_NEWLINE;
    for (family.count = 0; family.count < 12; family.count++) {
        sprintf(family.rules[family.count], "[a-%c]+ unusual", (int)('h' + family.count));
    }
    sprintf(family.rules[family.count++], "[[:space:]]+spaced");
    sprintf(family.rules[family.count++], ".*needle");
    Compiled compiled = compile_family();
    char *subject = repeated("a needle\n", "and some hay\n", 100000, "");
    posixre_text text = text_of(subject);
    Contender set = {.count = 0};
    enter(&set, compiled.whole, (Tuning){.tactic = 1 + TACTIC_FILTER});
    assert_int_equal(search_all(&set, &text, 0), strlen("a needle"));
    assert_true(effort_of(&set) < text.length / 50);
    dismiss(&set);
    free_compiled(&compiled);
    free(subject);
}

TEST(an_early_match_is_cheap_from_the_first_call_though_a_lead_has_no_bound) {
    family.flags = POSIXRE_NEWLINE;
    for (family.count = 0; family.count < 100; family.count++) {
        sprintf(family.rules[family.count], "needle%d", (int)family.count);
    }
    sprintf(family.rules[family.count++], "a[[:space:]]+.*straw");
    Compiled compiled = compile_family();
    char *subject = repeated("a needle7\n", "and some hay\n", 100000, "");
    posixre_text text = text_of(subject);
    Contender set = {.count = 0};
    enter(&set, compiled.whole, (Tuning){0});
    assert_int_equal(search_all(&set, &text, 0), strlen("a needle7"));
    assert_true(effort_of(&set) < text.length / 50);
    dismiss(&set);
    free_compiled(&compiled);
    free(subject);
}

/* In a line of random digits, it must remember which of all the first words it has passed. */
TEST(a_trial_of_a_union_that_never_settles_ends_within_the_call) {
    family.random = (Random){.seed = 1};
    family.flags = POSIXRE_NEWLINE;
    for (family.count = 0; family.count < MOST_RULES; family.count++) {
        sprintf(family.rules[family.count], "%03d.*never%d", (int)family.count, (int)family.count);
    }
    Compiled compiled = compile_family();
    char *subject = repeated("", "-", 200000, "");
    for (size_t index = 0; subject[index]; index++) {
        subject[index] = (char)(index % 100 ? '0' + any_below(&family, 10) : '\n');
    }
    family.whole = text_of(subject);
    Contender set = {.count = 0};
    enter(&set, compiled.whole, (Tuning){0});
    uint64_t spent = run(&set, JOB_MATCHING, false);
    for (int call = 0; call < 12; call++) {
        uint64_t effort = run(&set, JOB_MATCHING, false);
        assert_true(effort < 2 * spent + compiled.effort);
        spent += effort;
    }
    dismiss(&set);
    free_compiled(&compiled);
    free(subject);
}

TEST(a_union_whose_matches_read_far_is_left_to_its_members) {
    make_family(&family, 1);
    family.flags = 0;
    for (family.count = 0; family.count < 200; family.count++) {
        char *out = family.rules[family.count];
        for (const char *code = family.count % 2 ? "C.{0,60}L" : "C.*never"; *code; code++) {
            out = write_rule_part(&family, *code, out);
        }
    }
    Compiled compiled = compile_family();
    char *subject = repeated("", family.text, 10, "");
    family.whole = text_of(subject);
    Contender loop = {.count = 0}, join = {.count = 0};
    enter(&loop, compiled.whole, (Tuning){.tactic = 1 + TACTIC_LOOP});
    enter(&join, compiled.whole, (Tuning){.tactic = 1 + TACTIC_JOIN});
    assert_true(run(&join, JOB_EACH, false) < MOST_LOSS * run(&loop, JOB_EACH, false));
    assert_int_equal(join.digest, loop.digest);
    dismiss(&loop);
    dismiss(&join);
    free_compiled(&compiled);
    free(subject);
}

/* Of a first pass over the lines, for each byte. */
static uint64_t cold_rate(Tuning tuning) {
    Compiled compiled = compile_family();
    Contender set = {.count = 0};
    enter(&set, compiled.whole, tuning);
    uint64_t effort = run(&set, JOB_MATCHING, true);
    dismiss(&set);
    free_compiled(&compiled);
    return effort / family.whole.length;
}

static uint64_t rate_of_two_letter_rules(const char *const *letters) {
    char *out = family.text;
    make_lines_of(&family, 1, "-");
    for (size_t line = 0; line < TEXT_LINES; line++) {
        const char *start = out;
        for (size_t place = 0; place < 60; place++) {
            out += sprintf(out, "%s", letters[any_below(&family, 2)]);
        }
        family.lines[line] = (posixre_text){start, (size_t)(out - start), POSIXRE_UTF8};
    }
    family.whole = text_of(family.text);
    for (size_t index = 0; index < MOST_RULES; index++) {
        out = family.rules[index];
        for (size_t place = 1; place <= 30; place++) {
            out += place % 6 ? sprintf(out, "%s", letters[any_below(&family, 2)])
                             : sprintf(out, "[%s%s]", letters[0], letters[1]);
        }
    }
    return cold_rate((Tuning){.tactic = 1 + TACTIC_FILTER});
}

TEST(the_filter_takes_longer_phrases_where_the_rules_have_few_letters) {
    assert_in_range(rate_of_two_letter_rules((const char *[]){"0", "1"}), 0, 20);
    assert_in_range(rate_of_two_letter_rules((const char *[]){"α", "β"}), 0, 100);
}

TEST(a_rule_is_checked_beyond_its_gap_however_long_its_first_phrase_is) {
    enum {
        PHRASES = 20,
        LENGTH = 40
    };
    make_lines_of(&family, 1, "abcdefghijklmnopqrstuvwxyz");
    for (size_t index = 0; index < MOST_RULES; index++) {
        sprintf(family.rules[index], "%.*s.*%.*s", LENGTH,
                (const char *)family.lines[index / PHRASES].data, LENGTH,
                (const char *)family.lines[PHRASES + index % PHRASES].data);
    }
    assert_true(cold_rate((Tuning){.tactic = 1 + TACTIC_FILTER}) < 10);
}

/* Every line has the phrase of every other rule, but not what must follow it. */
static void write_secrets(int templates) {
    make_lines_of(&family, 1, "abc");
    for (size_t line = 0; line < TEXT_LINES; line++) {
        memcpy(family.text + line * (family.lines[0].length + 1), "password", strlen("password"));
    }
    for (int index = 0; index < MOST_RULES; index += 2) {
        sprintf(family.rules[index], "password[a-c]{0,%d}[0-9].{0,99}[A-Z]{%d}",
                1 + index / 2 % templates, 1 + index / 2);
        sprintf(family.rules[index + 1], "secret[0-9]{%d}.{0,99}[A-Z]", 1 + index % 3);
    }
}

TEST(rules_of_one_template_are_ruled_out_together_though_others_lie_between_them) {
    write_secrets(1);
    assert_true(cold_rate((Tuning){.tactic = 1 + TACTIC_FILTER}) < 10);
}

/* The first trial's allowance is less than compiling one member takes. */
TEST(a_trial_that_gets_nowhere_does_not_take_the_lead) {
    write_secrets(2);
    uint64_t filtered = cold_rate((Tuning){.tactic = 1 + TACTIC_FILTER});
    assert_true(cold_rate((Tuning){0}) < 3 * filtered / 2);
}

/* A search stops at an early match, so its states settle where those that list members never do. */
TEST(a_part_that_suits_searching_does_not_keep_the_filter_from_listing) {
    static const char acids[] = "ACDEFGHIKLMNPQRSTVWY";
    make_lines_of(&family, 1, acids);
    for (size_t index = 0; index < MOST_RULES; index++) {
        char *out = family.rules[index];
        for (int place = 0; place < 12; place++) {
            const char *some = acids + any_below(&family, sizeof acids - 3);
            size_t kind = any_below(&family, 5);
            out += sprintf(out,
                           kind < 2    ? "%.1s"
                           : kind == 2 ? "[%.3s]"
                           : kind == 3 ? ".%.0s"
                                       : ".{2,4}%.0s",
                           some);
        }
    }
    Compiled compiled = compile_family();
    Contender set = {.count = 0};
    enter(&set, compiled.whole, (Tuning){0});
    SetMatcher *matcher = set_matcher_of(set.matchers[0]);
    Race *race = race_for(matcher, QUESTION_ALL, EXTENT_SHORT);
    race->tactic = race->leader = TACTIC_LOOP;
    /* As many searches leave it: in credit, and with a cache that has been full. */
    matcher->accounts->credit = INT32_MAX / 2;
    deputy_for(matcher, family.count)->matcher->dfa.flushes = 1;
    /* The work is over when the first trial of the filter has had its turn. */
    race->allowed = race->total = 1 << 24;
    for (bool was_tried = false; !was_tried || race->tactic != race->leader;) {
        was_tried |= race->tactic == TACTIC_FILTER;
        char line[300];
        for (size_t place = 0; place < sizeof line; place++) {
            line[place] = acids[any_below(&family, sizeof acids - 1)];
        }
        list_matching(&set, &(posixre_text){line, sizeof line, POSIXRE_BYTES});
    }
    assert_true(race->leader == TACTIC_FILTER && race->rate < 60);
    dismiss(&set);
    free_compiled(&compiled);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_set_answers_as_the_plain_ways_do_and_keeps_up_with_them),
        cmocka_unit_test(a_set_keeps_up_on_families_of_rare_kinds),
        cmocka_unit_test(a_long_match_costs_no_more_for_being_found_many_times),
        cmocka_unit_test(a_trial_of_a_union_that_never_settles_ends_within_the_call),
        cmocka_unit_test(the_filter_takes_longer_phrases_where_the_rules_have_few_letters),
        cmocka_unit_test(
            rules_of_one_template_are_ruled_out_together_though_others_lie_between_them),
        cmocka_unit_test(a_part_that_suits_searching_does_not_keep_the_filter_from_listing),
        cmocka_unit_test(a_trial_that_gets_nowhere_does_not_take_the_lead),
        cmocka_unit_test(a_rule_is_checked_beyond_its_gap_however_long_its_first_phrase_is),
        cmocka_unit_test(a_union_whose_matches_read_far_is_left_to_its_members),
        cmocka_unit_test(an_early_match_is_cheap_from_the_first_call_though_a_lead_has_no_bound),
        cmocka_unit_test(
            the_filter_stops_near_an_early_match_however_many_kinds_of_lead_there_are)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

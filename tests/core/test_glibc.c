/* The gnu dialect against this machine's glibc, on seeded random patterns.
 *
 * glibc crashes or hangs on some back-references, so it runs in a child process, which is replaced
 * whenever it fails to answer. It also has wrong answers, and there the reference matcher decides.
 */
#define _GNU_SOURCE

#include <regex.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "api/compile.h"
#include "compare.h"
#include "support.h"
#include "syntax/dialect.h"

typedef struct Question {
    char source[256], subject[32];
    unsigned flags;
} Question;

typedef struct Answer {
    int accepted, start, end; /* -1 for no match */
} Answer;

static struct {
    pid_t process;
    int channel;
} child;

static void serve(int channel) {
    signal(SIGSEGV, SIG_DFL);
    signal(SIGABRT, SIG_DFL);
    close(STDERR_FILENO);
    for (Question question; read(channel, &question, sizeof question) == sizeof question;) {
        alarm(1);
        regex_t regex;
        regmatch_t match = {-1, -1};
        int flags = (question.flags & POSIXRE_BRE ? 0 : REG_EXTENDED) |
                    (question.flags & POSIXRE_ICASE ? REG_ICASE : 0);
        bool accepted = regcomp(&regex, question.source, flags) == 0;
        if (accepted) {
            match = regexec(&regex, question.subject, 1, &match, 0) ? (regmatch_t){-1, -1} : match;
            regfree(&regex);
        }
        alarm(0);
        send(channel, &(Answer){accepted, match.rm_so, match.rm_eo}, sizeof(Answer), MSG_NOSIGNAL);
    }
    _exit(0);
}

static void stop_child(void) {
    if (child.process) {
        close(child.channel);
        waitpid(child.process, NULL, 0);
        child.process = 0;
    }
}

static bool ask_glibc(const Question *question, Answer *answer) {
    if (!child.process) {
        int channels[2];
        assert_int_equal(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, channels), 0);
        child.process = fork();
        child.channel = channels[child.process != 0];
        close(channels[child.process == 0]);
        if (!child.process) {
            serve(child.channel);
        }
    }
    send(child.channel, question, sizeof *question, MSG_NOSIGNAL);
    bool answered = read(child.channel, answer, sizeof *answer) == sizeof *answer;
    if (!answered) {
        stop_child();
    }
    return answered;
}

static Answer ask_posixre(const Question *question, posixre_dialect dialect) {
    posixre_text source = text_of(question->source);
    posixre_text subject = text_of(question->subject);
    posixre_options options = {.flags = question->flags, .dialect = dialect};
    Engine engine = {NULL, NULL};
    Answer answer = {!pattern_compile(&source, options, true, &engine.pattern, NULL), -1, -1};
    posixre_span match;
    if (answer.accepted && !posixre_matcher_new(engine.pattern, &engine.matcher) &&
        !posixre_search(engine.matcher, &subject, 0, 0, &match, 1)) {
        answer = (Answer){true, (int)match.start, (int)match.end};
    }
    engine_free(engine);
    return answer;
}

static bool same_answer(Answer left, Answer right) {
    return left.accepted == right.accepted && left.start == right.start && left.end == right.end;
}

static void string_of_tokens(Random *random, const char *const *tokens, size_t count,
                             char *string) {
    for (int length = random_below(random, 8); length > 0; length--) {
        string = stpcpy(string, tokens[random_below(random, (int)count)]);
    }
}

/* Any string of tokens: this is about what is accepted, and what each character means where. */
static void compare_syntax(posixre_dialect dialect, unsigned flags) {
    static const char *const tokens[] = {
        "a",    "a",        "b",     "1",     "2",   ",",   "-",   ".",        "*",   "*",
        "^",    "$",        "(",     ")",     "|",   "+",   "?",   "{",        "}",   "\\(",
        "\\)",  "\\|",      "\\+",   "\\?",   "\\{", "\\}", "[",   "]",        "[^",  "\\",
        "\\1",  "\\w",      "\\W",   "\\<",   "\\>", "\\b", "\\`", "\\'",      "\\0", "{1}",
        "{,2}", "\\{1,\\}", "[.a.]", "[=a=]", "[:",  ":]",  "[.",  "[:alpha:]"};
    static const char *const letters[] = {"a", "a", "b", "1", "-", "*",
                                          "^", "$", "+", "?", "}", ")"};
    Random random = {5, NULL, 0};
    long accepted = 0;
    int differences = 0;
    for (long index = 0; index < scaled(150000); index++) {
        Question question = {.flags = flags | (random_below(&random, 2) ? POSIXRE_BRE : 0)};
        string_of_tokens(&random, tokens, COUNT_OF(tokens), question.source);
        string_of_tokens(&random, letters, COUNT_OF(letters), question.subject);
        Answer ours = ask_posixre(&question, dialect);
        Answer theirs = ours;
        if (ask_glibc(&question, &theirs) && !same_answer(ours, theirs) && differences++ < 20) {
            print_message("%s %s on %s: %d (%d,%d), but in glibc %d (%d,%d)\n",
                          question.flags & POSIXRE_BRE ? "BRE" : "ERE", question.source,
                          question.subject, ours.accepted, ours.start, ours.end, theirs.accepted,
                          theirs.start, theirs.end);
        }
        accepted += ours.accepted;
    }
    stop_child();
    assert_int_equal(differences, 0);
    assert_true(accepted > scaled(150000) / 4);
}

TEST(syntax) {
    compare_syntax(POSIXRE_DIALECT_GNU, 0);
}

/* Only this variant follows glibc's way of ignoring case. */
TEST(syntax_of_the_drop_in) {
    compare_syntax(GLIBC_DIALECT, POSIXRE_ICASE);
}

TEST(overall_matches) {
    Random random = {6, NULL, 0};
    long overruled = 0;
    long unanswered = 0;
    for (long index = 0; index < scaled(20000); index++) {
        Expression expression;
        Subject subject;
        Shape shape = {.size = 7, .longest = 12, .references = index % 4 == 0, .printable = true};
        generate_case(&random, shape, &expression, &subject);
        expression.flags &= POSIXRE_ICASE;
        Question question = {.flags = expression.flags};
        char source[SOURCE_CAPACITY];
        assert_true(write_expression(&expression, source) < sizeof question.source);
        memcpy(question.source, source, strlen(source));
        for (int position = 0; position < subject.length; position++) {
            question.subject[position] = (char)symbols[subject.symbols[position]].code;
        }

        Answer ours = ask_posixre(&question, POSIXRE_DIALECT_GNU);
        Answer theirs = ours;
        unanswered += !ask_glibc(&question, &theirs);
        assert_true(ours.accepted && theirs.accepted);
        if (!same_answer(ours, theirs)) {
            Groups groups;
            reference_prepare(&expression, &subject);
            assert_true(reference_search(0, subject.length, false, &groups) != VERDICT_GAVE_UP);
            assert_true(same_answer(ours, (Answer){true, groups.start[0], groups.end[0]}));
            overruled++;
        }
    }
    stop_child();
    print_message("glibc was overruled %ld times, and gave no answer %ld times\n", overruled,
                  unanswered);
    assert_true(overruled + unanswered < scaled(20000) / 50);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(syntax),
                                       cmocka_unit_test(syntax_of_the_drop_in),
                                       cmocka_unit_test(overall_matches)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

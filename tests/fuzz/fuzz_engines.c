/* Every engine against the reference matcher, with the fuzzer making the generator's choices. */
#include "api/compile.h"
#include "compare.h"
#include "fuzz.h"
#include "syntax/grammar.h"

enum {
    MOST_INSTRUCTIONS = 500
};

/* A dozen nested bounds make thousands of instructions. With a tiny cache and the fuzzer's
 * instrumentation, such a case takes so long that it would be reported as a hang. */
static bool is_affordable(Random random, Shape shape) {
    Expression expression;
    Subject subject;
    generate_case(&random, shape, &expression, &subject);
    char source[SOURCE_CAPACITY];
    posixre_text text = {source, write_expression(&expression, source), POSIXRE_UTF8};
    posixre_options options = {WITH_ANY_REFERENCE,
                               .dialect =
                                   shape.in_python ? POSIXRE_DIALECT_PYTHON : POSIXRE_DIALECT_GNU,
                               .size_limit = MOST_INSTRUCTIONS};
    posixre_pattern *pattern = NULL;
    posixre_status status = pattern_compile(&text, options, true, &pattern, NULL);
    posixre_pattern_free(pattern);
    return status != POSIXRE_ESPACE;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Random random = {size, data, size};
    bool references = random_below(&random, 3) == 0;
    int longest = random_below(&random, 4) ? 12 : references ? 40 : LONGEST_SUBJECT;
    Tally tally = {0};
    bool like_rules = !references && random_below(&random, 4) == 0;
    Shape shape = {like_rules ? 32 : 14, like_rules ? 50 : longest, references,
                   .like_rules = like_rules, .in_python = random_below(&random, 3) == 0};
    REQUIRE(!is_affordable(random, shape) || compare_random_case(&random, shape, &tally));
    return 0;
}

/* Every engine against the reference matcher, with the fuzzer making the generator's choices. */
#include "compare.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Random random = {size, data, size};
    bool references = random_below(&random, 3) == 0;
    int longest = random_below(&random, 4) ? 12 : references ? 40 : LONGEST_SUBJECT;
    Tally tally = {0};
    REQUIRE(compare_random_case(&random, (Shape){14, longest, references, false}, &tally));
    return 0;
}

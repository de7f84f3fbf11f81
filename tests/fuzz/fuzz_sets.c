/* Sets against their members, with the fuzzer making the generator's choices. */
#include "compare.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Random random = {size, data, size};
    Tally tally = {0};
    Shape shape = {.size = 4, .longest = 4, .references = random_below(&random, 3) == 0};
    shape.in_python = random_below(&random, 3) == 0;
    REQUIRE(compare_random_set(&random, shape, &tally));
    return 0;
}

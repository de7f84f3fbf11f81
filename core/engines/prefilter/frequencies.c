#include "engines/prefilter/frequencies.h"

enum {
    SAMPLE_SLICES = 32,
    SLICE_BYTES = 48,
    SAMPLE_WEIGHT = 20 /* of each byte seen, against the guess */
};

/* For when the sample is small, as if from a few hundred bytes of prose and code. */
static void guess_counts(uint32_t *counts) {
    static const char rarest_first[] = "zqjxkvbywgpfmucdlhrsnioate";
    for (unsigned byte = 0; byte < 256; byte++) {
        counts[byte] = byte >= 0xC2 && byte < 0xF0 ? 12 : byte > ' ' ? 4 : 1;
    }
    for (uint32_t rank = 2; rarest_first[rank - 2]; rank++) {
        counts[(int)rarest_first[rank - 2]] = rank * rank / 2;
        counts[rarest_first[rank - 2] - 'a' + 'A'] = rank * rank / 30 + 1;
    }
    for (const char *common = "0123456789\n,.-_/:\"'()="; *common; common++) {
        counts[(int)*common] = 40;
    }
    counts[' '] = 800;
}

void frequencies_estimate(Frequencies *frequencies, const posixre_text *sample) {
    uint32_t counts[256];
    guess_counts(counts);
    const uint8_t *bytes = sample->data;
    size_t length = smaller(sample->length << unit_shift(sample->encoding), SAMPLE_REACH);
    size_t stride = larger(length / SAMPLE_SLICES, SLICE_BYTES);
    for (size_t start = 0; start < length; start += stride) {
        for (size_t index = start; index < smaller(start + SLICE_BYTES, length); index++) {
            counts[bytes[index]] += SAMPLE_WEIGHT;
        }
    }
    uint32_t total = 0;
    for (unsigned byte = 0; byte < 256; byte++) {
        total += counts[byte];
    }
    float share = 1 / (float)total;
    for (unsigned byte = 0; byte < 256; byte++) {
        frequencies->of[byte] = (float)(int32_t)counts[byte] * share;
    }
}

static float frequency_of_row(const Frequencies *frequencies, unsigned high, unsigned lows) {
    float sum = 0;
    for (; lows; lows &= lows - 1) {
        sum += frequencies->of[high * 16 + lowest_bit(lows)];
    }
    return sum;
}

float frequency_of_column(const Frequencies *frequencies, const Column *column) {
    float sum = 0;
    for (unsigned highs = column->highs; highs; highs &= highs - 1) {
        sum += frequency_of_row(frequencies, lowest_bit(highs), column->rows[lowest_bit(highs)]);
    }
    return sum;
}

float frequency_of_nibbles(const Frequencies *frequencies, unsigned lows, unsigned highs) {
    float sum = 0;
    for (; highs; highs &= highs - 1) {
        sum += frequency_of_row(frequencies, lowest_bit(highs), lows);
    }
    return sum;
}

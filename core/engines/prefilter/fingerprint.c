#include "engines/prefilter/fingerprint.h"

enum {
    SAMPLE_SLICES = 32,
    SLICE_BYTES = 64,
    SAMPLE_REACH = 1 << 20
};

/* Cycles for each byte of text. */
static const float value_probe_cost = 0.012F;
static const float table_probe_cost = 0.04F;

/* A guess for when the sample is small, as if from a few hundred bytes of prose and code. */
static float prior_count(unsigned byte) {
    static const char letters[] = "zqjxkvbywgpfmucdlhrsnioate";
    if (is_ascii_letter(byte)) {
        float rank = (float)(strchr(letters, (int)byte | 0x20) - letters + 2);
        return rank * rank / (byte >= 'a' ? 40.0F : 600.0F);
    }
    if (byte == ' ') {
        return 40.0F;
    }
    if (is_digit(byte) || is_one_of(byte, "\n,.-_/:\"'()=")) {
        return 2.0F;
    }
    return byte >= 0xC2 && byte < 0xF0 ? 0.6F : byte > ' ' ? 0.2F : 0.05F;
}

void frequencies_estimate(Frequencies *frequencies, const posixre_text *sample) {
    float *counts = frequencies->of;
    for (unsigned byte = 0; byte < 256; byte++) {
        counts[byte] = prior_count(byte);
    }
    const uint8_t *bytes = sample->data;
    size_t length = smaller(sample->length << unit_shift(sample->encoding), SAMPLE_REACH);
    size_t stride = larger(length / SAMPLE_SLICES, SLICE_BYTES);
    for (size_t start = 0; start < length; start += stride) {
        for (size_t index = start; index < smaller(start + SLICE_BYTES, length); index++) {
            counts[bytes[index]]++;
        }
    }
    float total = 0;
    for (unsigned byte = 0; byte < 256; byte++) {
        total += counts[byte];
    }
    for (unsigned byte = 0; byte < 256; byte++) {
        counts[byte] /= total;
    }
}

static float column_frequency(const Frequencies *frequencies, Column column) {
    float sum = 0;
    for (unsigned highs = column.highs; highs; highs &= highs - 1) {
        for (unsigned lows = column.lows; lows; lows &= lows - 1) {
            sum += frequencies->of[lowest_bit(highs) * 16 + lowest_bit(lows)];
        }
    }
    return sum;
}

/* The bits in which these nibbles differ. */
static unsigned varying_bits(unsigned nibbles) {
    unsigned varying = 0;
    for (unsigned rest = nibbles; rest; rest &= rest - 1) {
        varying |= lowest_bit(rest) ^ lowest_bit(nibbles);
    }
    return varying;
}

/* All the nibbles that a test which ignores those bits lets through. */
static uint16_t widen_nibbles(unsigned nibbles) {
    unsigned ignored = varying_bits(nibbles);
    unsigned widened = 0;
    for (unsigned bits = ignored;; bits = (bits - 1) & ignored) {
        widened |= 1U << ((lowest_bit(nibbles) & ~ignored) | bits);
        if (bits == 0) {
            return (uint16_t)widened;
        }
    }
}

typedef struct Buckets {
    Column columns[BUCKET_COUNT][LONGEST_STRING];
    size_t count;
} Buckets;

/* Probes by value have one bucket. */
static void fill_buckets(Buckets *buckets, const Strings *strings, bool by_value) {
    *buckets = (Buckets){.count = by_value ? 1 : smaller(strings->count, BUCKET_COUNT)};
    for (size_t string = 0; string < strings->count; string++) {
        Column *columns = buckets->columns[string * buckets->count / strings->count];
        for (size_t offset = 0; offset < strings->length; offset++) {
            columns[offset].lows |= strings->columns[string][offset].lows;
            columns[offset].highs |= strings->columns[string][offset].highs;
        }
    }
    for (size_t offset = 0; by_value && offset < strings->length; offset++) {
        Column *column = &buckets->columns[0][offset];
        *column = (Column){widen_nibbles(column->lows), widen_nibbles(column->highs)};
    }
}

static Probe make_probe(const Buckets *buckets, size_t offset) {
    Probe probe = {.offset = offset};
    for (size_t bucket = 0; bucket < buckets->count; bucket++) {
        Column column = buckets->columns[bucket][offset];
        for (unsigned lows = column.lows; lows; lows &= lows - 1) {
            probe.low[lowest_bit(lows)] |= (uint8_t)(1U << bucket);
        }
        for (unsigned highs = column.highs; highs; highs &= highs - 1) {
            probe.high[lowest_bit(highs)] |= (uint8_t)(1U << bucket);
        }
    }
    Column first = buckets->columns[0][offset];
    probe.ignored = (uint8_t)(varying_bits(first.highs) * 16 + varying_bits(first.lows));
    probe.value = (uint8_t)(lowest_bit(first.highs) * 16 + lowest_bit(first.lows)) | probe.ignored;
    return probe;
}

/* The bytes of a text are not independent: once one probe has passed, the next is likelier to. */
static float chance_of_passing(float frequency, size_t probes_passed) {
    return probes_passed == 0 ? frequency : 2 * frequency / (1 + frequency) * 0.98F + 0.02F;
}

/* Adds the probe that leaves the fewest candidates, and so on while each pays for itself. */
static float choose_probes(Fingerprint *fingerprint, const Strings *strings,
                           const Frequencies *frequencies, float candidate_cost, bool by_value) {
    Buckets buckets;
    fill_buckets(&buckets, strings, by_value);
    float frequency[BUCKET_COUNT][LONGEST_STRING] = {{0}};
    float rates[BUCKET_COUNT] = {0};
    for (size_t bucket = 0; bucket < buckets.count; bucket++) {
        rates[bucket] = 1;
        for (size_t offset = 0; offset < strings->length; offset++) {
            frequency[bucket][offset] =
                column_frequency(frequencies, buckets.columns[bucket][offset]);
        }
    }

    *fingerprint = (Fingerprint){.by_value = by_value};
    float cost = 0;
    for (unsigned count = 0, taken = 0; count < smaller(MOST_PROBES, strings->length); count++) {
        size_t best = 0;
        float best_rate = 2 * BUCKET_COUNT;
        for (size_t offset = 0; offset < strings->length; offset++) {
            float rate = 0;
            for (size_t bucket = 0; bucket < buckets.count; bucket++) {
                rate += rates[bucket] * chance_of_passing(frequency[bucket][offset], count);
            }
            if (!(taken >> offset & 1) && rate < best_rate) {
                best = offset;
                best_rate = rate;
            }
        }
        float new_cost = (float)(count + 1) * (by_value ? value_probe_cost : table_probe_cost) +
                         best_rate * candidate_cost;
        /* A second probe by value is nearly free, and insures against a misleading sample. */
        if (count >= (by_value && frequency[0][best] < 0.5F ? 2U : 1U) && new_cost >= cost) {
            break;
        }
        cost = new_cost;
        taken |= 1U << best;
        for (size_t bucket = 0; bucket < buckets.count; bucket++) {
            rates[bucket] *= chance_of_passing(frequency[bucket][best], count);
        }
        fingerprint->probes[fingerprint->probe_count++] = make_probe(&buckets, best);
        fingerprint->length = larger(fingerprint->length, best + 1);
    }
    return cost;
}

float fingerprint_make(Fingerprint *fingerprint, const Strings *strings,
                       const Frequencies *frequencies, float candidate_cost) {
    Fingerprint by_value;
    float value_cost = choose_probes(&by_value, strings, frequencies, candidate_cost, true);
    float table_cost = choose_probes(fingerprint, strings, frequencies, candidate_cost, false);
    if (value_cost <= table_cost) {
        *fingerprint = by_value;
        return value_cost;
    }
    return table_cost;
}

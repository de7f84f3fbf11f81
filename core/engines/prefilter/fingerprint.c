#include "engines/prefilter/fingerprint.h"

static const float probe_costs[PROBE_KINDS] = {0.012F, 0.04F, LEAST_BUCKET_COST / 3};

float fingerprint_scan_cost(const Fingerprint *fingerprint) {
    return (float)fingerprint->probe_count * probe_costs[fingerprint->kind];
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
static unsigned widen_nibbles(unsigned nibbles) {
    unsigned ignored = varying_bits(nibbles);
    unsigned widened = 0;
    for (unsigned bits = ignored;; bits = (bits - 1) & ignored) {
        widened |= 1U << ((lowest_bit(nibbles) & ~ignored) | bits);
        if (bits == 0) {
            return widened;
        }
    }
}

void column_weigh(WeighedColumn *column, const Frequencies *frequencies) {
    unsigned lows = widen_nibbles(column->bytes.lows);
    unsigned highs = widen_nibbles(column->bytes.highs);
    column->by_set = frequency_of_column(frequencies, &column->bytes);
    column->by_value = lows == UINT16_MAX && highs >= UINT8_MAX
                           ? 1
                           : frequency_of_nibbles(frequencies, lows, highs);
}

/* The strings as one kind of probe sees them. Only probes by bucket have more than one bucket. */
typedef struct View {
    ProbeKind kind;
    size_t bucket_count, length;
    float frequencies[BUCKET_COUNT][LONGEST_STRING];
    const WeighedColumn *const *columns; /* of all the strings together */
    uint16_t lows[BUCKET_COUNT][LONGEST_STRING],
        highs[BUCKET_COUNT][LONGEST_STRING]; /* by bucket */
} View;

static void view_in_buckets(View *view, const Strings *strings, const Frequencies *frequencies) {
    view->bucket_count = smaller(strings->count, BUCKET_COUNT);
    memset(view->lows, 0, sizeof view->lows);
    memset(view->highs, 0, sizeof view->highs);
    for (size_t string = 0; string < strings->count; string++) {
        size_t bucket = string * view->bucket_count / strings->count;
        for (size_t offset = 0; offset < view->length; offset++) {
            view->lows[bucket][offset] |= strings->columns[string][offset]->bytes.lows;
            view->highs[bucket][offset] |= strings->columns[string][offset]->bytes.highs;
        }
    }
    for (size_t bucket = 0; bucket < view->bucket_count; bucket++) {
        for (size_t offset = 0; offset < view->length; offset++) {
            unsigned highs = view->highs[bucket][offset];
            view->frequencies[bucket][offset] =
                highs >= UINT8_MAX && highs & 1
                    ? 1
                    : frequency_of_nibbles(frequencies, view->lows[bucket][offset], highs);
        }
    }
}

/* Equal rows share a bit. Past eight different ones, bits are shared anyway, and let more through.
 */
static void fill_by_set(Probe *probe, const Column *column) {
    uint16_t rows[16];
    unsigned row_count = 0;
    for (unsigned highs = column->highs; highs; highs &= highs - 1) {
        unsigned row = 0;
        rows[row_count] = column->rows[lowest_bit(highs)];
        while (rows[row] != rows[row_count]) {
            row++;
        }
        row_count += row == row_count;
        uint8_t bit = (uint8_t)(1U << row % BUCKET_COUNT);
        probe->high[lowest_bit(highs)] = bit;
        for (unsigned lows = rows[row]; lows; lows &= lows - 1) {
            probe->low[lowest_bit(lows)] |= bit;
        }
    }
}

static Probe make_probe(const View *view, size_t offset) {
    Probe probe = {.offset = (uint32_t)offset};
    if (view->kind != PROBE_BY_BUCKET) {
        const Column *column = &view->columns[offset]->bytes;
        fill_by_set(&probe, column);
        probe.ignored = (uint8_t)(varying_bits(column->highs) * 16 + varying_bits(column->lows));
        probe.value =
            (uint8_t)(lowest_bit(column->highs) * 16 + lowest_bit(column->lows)) | probe.ignored;
        return probe;
    }
    for (size_t bucket = 0; bucket < view->bucket_count; bucket++) {
        for (unsigned nibble = 0; nibble < 16; nibble++) {
            probe.low[nibble] |= (uint8_t)((view->lows[bucket][offset] >> nibble & 1U) << bucket);
            probe.high[nibble] |= (uint8_t)((view->highs[bucket][offset] >> nibble & 1U) << bucket);
        }
    }
    return probe;
}

/* The bytes of a text are not independent: once one probe has passed, the next is likelier to. */
static float chance_after_another(float frequency) {
    return (2 - frequency) * frequency * 0.98F + 0.02F;
}

/* Adds the probe that leaves the fewest candidates, and so on while each pays for itself. */
static bool choose_probes(Fingerprint *fingerprint, float *best_cost, View *view,
                          float candidate_cost) {
    float rates[BUCKET_COUNT] = {1, 1, 1, 1, 1, 1, 1, 1};
    size_t offsets[MOST_PROBES];
    unsigned count = 0;
    float cost = 0;
    for (unsigned taken = 0; count < smaller(MOST_PROBES, view->length); count++) {
        size_t best = 0;
        float best_rate = 4 * BUCKET_COUNT;
        for (size_t offset = 0; offset < view->length; offset++) {
            float rate = 0;
            /* A word that has passed two probes is likely to pass any between them. */
            float least = taken >> offset && taken % (1U << offset) ? 0.25F : 0;
            for (size_t bucket = 0; bucket < view->bucket_count; bucket++) {
                float frequency = view->frequencies[bucket][offset];
                rate += rates[bucket] * (frequency > least ? frequency : least);
            }
            /* Neighbours go together most of all. */
            rate *=
                (taken << 1 | taken >> 1) >> offset & 1 && view->length > MOST_PROBES ? 1.25F : 1;
            if (!(taken >> offset & 1) && rate < best_rate) {
                best = offset;
                best_rate = rate;
            }
        }
        float new_cost = (float)(count + 1) * probe_costs[view->kind] + best_rate * candidate_cost;
        /* A second probe by value is nearly free, and insures against a misleading sample. */
        bool insures =
            count == 1 && view->kind == PROBE_BY_VALUE && view->frequencies[0][best] < 0.7F;
        if (count > 0 && !insures && new_cost >= cost) {
            break;
        }
        cost = new_cost;
        taken |= 1U << best;
        offsets[count] = best;
        for (size_t bucket = 0; bucket < view->bucket_count; bucket++) {
            rates[bucket] *= view->frequencies[bucket][best];
            for (size_t offset = 0; count == 0 && offset < view->length; offset++) {
                view->frequencies[bucket][offset] =
                    chance_after_another(view->frequencies[bucket][offset]);
            }
        }
    }
    if (cost >= *best_cost) {
        return false;
    }
    *best_cost = cost;
    *fingerprint = (Fingerprint){.probe_count = count, .kind = view->kind};
    for (unsigned index = 0; index < count; index++) {
        fingerprint->probes[index] = make_probe(view, offsets[index]);
        fingerprint->length = larger(fingerprint->length, offsets[index] + 1);
    }
    return true;
}

static void unite_columns(WeighedColumn *united, const Strings *strings, size_t offset,
                          const Frequencies *frequencies) {
    united->bytes = strings->columns[0][offset]->bytes;
    for (size_t string = 1; string < strings->count; string++) {
        const Column *own = &strings->columns[string][offset]->bytes;
        for (size_t row = 0; row < COUNT_OF(own->rows); row++) {
            united->bytes.rows[row] |= own->rows[row];
        }
        united->bytes.lows |= own->lows;
        united->bytes.highs |= own->highs;
    }
    column_weigh(united, frequencies);
}

bool fingerprint_improve(Fingerprint *fingerprint, float *cost, const Strings *strings,
                         const Frequencies *frequencies, float candidate_cost) {
    WeighedColumn united[LONGEST_STRING];
    const WeighedColumn *columns[LONGEST_STRING];
    for (size_t offset = 0; offset < strings->length; offset++) {
        if (strings->count > 1) {
            unite_columns(&united[offset], strings, offset, frequencies);
        }
        columns[offset] = strings->count > 1 ? &united[offset] : strings->columns[0][offset];
    }
    bool improved = false;
    View view;
    view.columns = columns;
    view.length = strings->length;
    for (view.kind = PROBE_BY_VALUE; view.kind < PROBE_KINDS && probe_costs[view.kind] < *cost;
         view.kind++) {
        view.bucket_count = 1;
        for (size_t offset = 0; offset < view.length; offset++) {
            view.frequencies[0][offset] =
                view.kind == PROBE_BY_VALUE ? columns[offset]->by_value : columns[offset]->by_set;
        }
        if (view.kind == PROBE_BY_BUCKET) {
            if (strings->count == 1) {
                break;
            }
            view_in_buckets(&view, strings, frequencies);
        }
        improved |= choose_probes(fingerprint, cost, &view, candidate_cost);
    }
    return improved;
}

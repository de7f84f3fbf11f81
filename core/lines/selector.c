#include "lines/selector.h"

#include "api/twin.h"
#include "strategy/search.h"

enum {
    /* A twin and its cold caches cost about as much as searching this many lines, and one more for
     * every few bytes that the pattern holds. */
    TWIN_COST = 256,
    PATTERN_BYTES_PER_LINE = 16,

    /* Costs are the meter's. A batch may cost twice what its lines would. What it costs beyond
     * that is given to lines, and once more for each loss so far, since a twin is slow at first. */
    LINE_COST = 32,
    TOLERATED_LOSS = 2,
    MOST_PENALTY = 32,
    MOST_SAVINGS = 1 << 20,
    REMEMBERED_UNITS = 1 << 18,

    DENSE = 4, /* from this density on, lines are searched one by one */
    MOST_DENSITY = 16
};

void selector_begin(Selector *selector, Pool *pool, const posixre_pattern *pattern,
                    const LineEnds *ends, bool as_saved) {
    const posixre_options *options = &pattern->options;
    *selector = (Selector){pool,
                           pattern,
                           ends,
                           options->flags | POSIXRE_LINES | (ends->crlf ? POSIXRE_CRLF : 0U),
                           .budget = BASE_BUDGET,
                           .may_escape = as_saved};
    bool serves_as_it_is = pattern->set ? pattern->batch_use == BATCH_AS_IT_IS
                                        : selector->twin_flags == options->flags;
    /* A step limit that the caller chose is for each line. */
    selector->twin_delay = pattern->batch_use == BATCH_NEVER ||
                                   (options->step_limit && pattern->analysis.tree.referenced)
                               ? SIZE_MAX
                           : serves_as_it_is
                               ? 0
                               : TWIN_COST + pattern->pool.bytes / PATTERN_BYTES_PER_LINE;
    selector->needs_twin = !serves_as_it_is;
}

/* The default budget grows with the text, so an endless stream never uses it up by everyday work.
 * But it cannot be saved up, and so hostile lines are refused as soon after a long time as at once.
 */
void selector_admit(Selector *selector, const posixre_text *batch) {
    selector->budget = (selector->budget < BASE_BUDGET ? selector->budget : BASE_BUDGET) +
                       BUDGET_PER_UNIT * (uint64_t)batch->length;
}

/* As posixre_search, but back-references draw on the selector's budget. */
static posixre_status search_on_budget(Selector *selector, posixre_matcher *matcher,
                                       const posixre_text *subject, posixre_span *spans,
                                       size_t span_count) {
    const posixre_pattern *pattern = matcher->pattern;
    if (!has_default_budget(pattern)) {
        return posixre_search(matcher, subject, 0, 0, spans, span_count);
    }
    Search search;
    search_begin(&search, pattern, subject, 0, 0);
    search_attach(&search, matcher, 0);
    search.budget = selector->budget;
    posixre_status status = search_begun(&search, 0, 0, spans, span_count);
    selector->budget = status > POSIXRE_NOMATCH ? selector->budget : search.budget;
    return status;
}

static uint32_t class_of_unit(posixre_matcher *matcher, posixre_text text) {
    Search search;
    size_t position = search_begin(&search, matcher->pattern, &text, 0, 0);
    search_lend(&search, matcher);
    return read_class(&search.reader, &position);
}

bool tells_escapes_from_bytes(posixre_matcher *matcher) {
    const posixre_pattern *pattern = matcher->pattern;
    if (pattern->source.encoding <= POSIXRE_UTF8 || pattern->set) {
        return pattern->source.encoding > POSIXRE_UTF8;
    }
    for (unsigned value = ASCII_LIMIT; value <= UINT8_MAX; value++) {
        uint8_t byte = (uint8_t)value;
        uint16_t escape = (uint16_t)(ESCAPED_BYTES + value);
        if (class_of_unit(matcher, (posixre_text){&byte, 1, POSIXRE_UTF8}) !=
            class_of_unit(matcher, (posixre_text){&escape, 1, POSIXRE_UCS2})) {
            return true;
        }
    }
    return false;
}

static bool escape_stray_bytes(Selector *selector, posixre_text *line) {
    if (!ARRAY_RESERVE(selector->pool, selector->escaped, line->length)) {
        return false;
    }
    size_t count = 0;
    for (size_t position = 0; position < line->length;) {
        uint32_t character = text_read_as(line, &position, POSIXRE_UTF8);
        selector->escaped.items[count++] =
            character < STRAY_BYTE ? character : character - STRAY_BYTE + ESCAPED_BYTES;
    }
    *line = (posixre_text){selector->escaped.items, count, POSIXRE_UCS4};
    return true;
}

static posixre_status search_line(Selector *selector, posixre_matcher *matcher, posixre_text line) {
    if (line.length == 0 && selector->pattern->options.flags & POSIXRE_LINES &&
        !selector->pattern->set) {
        line = (posixre_text){"\n", 1, POSIXRE_LATIN1}; /* to it, an empty text has no line */
    } else if (selector->escapes && !escape_stray_bytes(selector, &line)) {
        return POSIXRE_ENOMEM;
    }
    if (!meter_charge(&matcher->meter, LINE_COST)) {
        return meter_verdict(&matcher->meter, false);
    }
    const SetOperations *set = selector->pattern->set;
    return set ? set->search_line(matcher, &line, &selector->budget)
               : search_on_budget(selector, matcher, &line, NULL, 0);
}

/* Fails only with ENOMEM. NOMATCH is for a twin that is over the size limit. */
static posixre_status make_twin_matcher(Twin *twin, const posixre_pattern *pattern) {
    posixre_options options = pattern->options;
    options.flags = twin->flags;
    posixre_status status =
        twin->pattern  ? POSIXRE_OK
        : pattern->set ? pattern->set->twin(pattern, options.flags & (POSIXRE_LINES | POSIXRE_CRLF),
                                            &twin->pattern)
                       : posixre_compile(&pattern->source, &options, &twin->pattern, NULL);
    twin->is_too_large = status && status != POSIXRE_ENOMEM;
    if (twin->is_too_large) {
        return POSIXRE_NOMATCH;
    }
    return status ? status : posixre_matcher_new(twin->pattern, &twin->matcher);
}

/* OK if a whole batch can be searched, and NOMATCH if one more line must be, by itself. */
static posixre_status prepare_for_batch(const Selector *selector, Twin *twin) {
    if (selector->twin_delay == SIZE_MAX || selector->density >= DENSE || twin->credit < 0) {
        return POSIXRE_NOMATCH;
    }
    if (!selector->needs_twin) {
        return POSIXRE_OK;
    }
    if (twin->flags != selector->twin_flags) {
        twin_clear(twin);
        twin->flags = selector->twin_flags;
    }
    bool is_due = !twin->matcher && !twin->is_too_large && twin->lines++ >= selector->twin_delay;
    return twin->matcher ? POSIXRE_OK
           : is_due      ? make_twin_matcher(twin, selector->pattern)
                         : POSIXRE_NOMATCH;
}

static void account_for_line(Twin *twin, uint64_t cost, size_t units) {
    float kept = twin->line_units > (float)REMEMBERED_UNITS ? 0.5F : 1;
    twin->line_cost = kept * twin->line_cost + (float)cost;
    twin->line_units = kept * twin->line_units + (float)units;
    twin->credit += twin->credit < 0 ? as_credit(cost) : 0;
}

static void account_for_batch(Twin *twin, uint64_t cost, size_t units) {
    if (twin->line_units > 0) {
        float by_line = twin->line_cost / twin->line_units * (float)units;
        int64_t gain = (int64_t)((float)TOLERATED_LOSS * by_line) - (int64_t)cost;
        uint64_t debt = (uint64_t) - (twin->credit + gain);
        bool has_paid =
            credit_settle(&twin->credit, gain, MOST_SAVINGS, as_credit((twin->losses + 1) * debt));
        twin->losses += !has_paid && twin->losses + 1 < MOST_PENALTY;
    }
}

static posixre_status search_batch(Selector *selector, posixre_matcher *matcher,
                                   const posixre_text *batch, size_t from, posixre_span *line) {
    posixre_matcher *searcher = selector->needs_twin ? matcher->twin.matcher : matcher;
    posixre_text rest = text_slice(batch, from, batch->length);
    posixre_span match;
    /* The twin's steps and polls are those of the caller's matcher. */
    searcher->meter = matcher->meter;
    uint64_t before = meter_cost(&matcher->meter);
    posixre_status status = search_on_budget(selector, searcher, &rest, &match, 1);
    matcher->meter = searcher->meter;
    if (!status) {
        *line = (posixre_span){line_start(selector->ends, batch, from + match.start, from),
                               line_end(selector->ends, batch, from + match.end)};
    }
    selector->density = !status && line->start == from ? selector->density + 1 : 0;
    account_for_batch(&matcher->twin, meter_cost(&matcher->meter) - before,
                      (status ? batch->length : line->end) - from);
    return status;
}

posixre_status selector_find(Selector *selector, posixre_matcher *matcher,
                             const posixre_text *batch, size_t from, posixre_span *line) {
    matcher_make_ready(matcher); /* which cannot fail, since the pattern is ready */
    if (selector->may_escape) {
        selector->escapes = batch->encoding == POSIXRE_UTF8 && tells_escapes_from_bytes(matcher);
        selector->twin_delay = selector->escapes ? SIZE_MAX : selector->twin_delay;
        selector->may_escape = false;
    }
    posixre_status status = POSIXRE_NOMATCH;
    while (status == POSIXRE_NOMATCH && from < batch->length) {
        status = prepare_for_batch(selector, &matcher->twin);
        if (status != POSIXRE_NOMATCH) {
            return status ? status : search_batch(selector, matcher, batch, from, line);
        }
        *line = (posixre_span){from, line_end(selector->ends, batch, from)};
        uint64_t before = meter_cost(&matcher->meter);
        status = search_line(selector, matcher, text_slice(batch, from, line->end));
        from = past_line_end(batch, line->end);
        account_for_line(&matcher->twin, meter_cost(&matcher->meter) - before, from - line->start);
        selector->density += status ? -(selector->density > 0) : selector->density < MOST_DENSITY;
    }
    return status;
}

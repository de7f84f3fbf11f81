/* Expanding a template that changes case, with sed's \U, \L, \u or \l. */
#include "api/template.h"

#include "text/locale.h"

/* Asking the locale and appending one character take about this many steps' time. */
enum {
    STEPS_PER_CHARACTER = 8
};

/* Appends a character to text of this encoding. If its code page lacks one, `original` stays. */
static posixre_status append_changed(posixre_buffer *output, const CodeSet *code_set,
                                     const posixre_text *original, uint32_t character) {
    posixre_encoding encoding = original->encoding;
    if (encoding >= POSIXRE_LATIN1) {
        return buffer_append_unit(output, character, encoding_to_hold(encoding, character));
    }
    uint8_t bytes[LONGEST_CHARACTER];
    if (code_set_resolve(code_set, original).encoding == POSIXRE_UTF8) {
        posixre_text spelling = {bytes, utf8_write(character, bytes), encoding};
        return posixre_buffer_append(output, &spelling);
    }
    if (character < ASCII_LIMIT || !code_set->page) {
        return buffer_append_unit(output, character, encoding);
    }
    for (uint32_t byte = ASCII_LIMIT; byte <= UINT8_MAX; byte++) {
        if (code_set->page[byte] == character) {
            return buffer_append_unit(output, byte, encoding);
        }
    }
    return posixre_buffer_append(output, original);
}

/* The first character uses up `casing->first`. */
static posixre_status append_cased(posixre_buffer *output, const posixre_locale *locale,
                                   const posixre_text *text, posixre_span span, Casing *casing) {
    posixre_text part = text_slice(text, span.start, span.end);
    posixre_text resolved = code_set_resolve(&locale->code_set, &part);
    size_t copied = 0;
    posixre_status status = POSIXRE_OK;
    for (size_t next = 0; next < part.length && (casing->first || casing->all) && !status;) {
        if (output->meter && !meter_charge(output->meter, STEPS_PER_CHARACTER)) {
            return meter_verdict(output->meter, false);
        }
        size_t start = next;
        uint32_t character = code_set_read(&locale->code_set, &resolved, &next);
        LetterCase wanted = casing->first ? casing->first : casing->all;
        uint32_t changed = locale_change_case(locale, character, wanted == CASE_UPPER);
        casing->first = CASE_KEPT;
        if (changed != character) {
            posixre_text original = text_slice(&part, start, next);
            status = buffer_append_span(output, &part, copied, start);
            status =
                status ? status : append_changed(output, &locale->code_set, &original, changed);
            copied = next;
        }
    }
    return status ? status : buffer_append_span(output, &part, copied, part.length);
}

posixre_status template_expand_cased(const posixre_template *replacement,
                                     const posixre_text *subject, const posixre_span *spans,
                                     size_t span_count, posixre_buffer *output) {
    const posixre_locale *locale = replacement->locale;
    posixre_span literal = {0, 0};
    LetterCase waiting = CASE_KEPT;
    posixre_status status = POSIXRE_OK;
    for (size_t index = 0; index < replacement->pieces.count && !status; index++) {
        Piece piece = replacement->pieces.items[index];
        Casing casing = {piece.casing.all, piece.casing.first ? piece.casing.first : waiting};
        literal = (posixre_span){literal.end, piece.literal_end};
        status = append_cased(output, locale, &replacement->literals, literal, &casing);
        if (piece.group < span_count && !status) {
            posixre_span span = span_within(spans[piece.group], subject);
            status = append_cased(output, locale, subject, span, &casing);
        }
        /* As in GNU sed, \u and \l outlast one empty group, but not two, nor a change of case. */
        waiting = piece.casing.first && piece.group != NO_GROUP ? casing.first : CASE_KEPT;
    }
    return status;
}

#include "engines/prefilter/spelling.h"

/* The characters from `first` to `last` are written in `length` bytes, of `bits` bits each. */
typedef struct Form {
    uint32_t first, last;
    unsigned length, bits;
    uint8_t lead, trail; /* the fixed bits of the most significant byte, and of the others */
} Form;

static const Form utf8_forms[] = {
    {0, 0x7F, 1, 8, 0, 0},
    {0x80, 0x7FF, 2, 6, 0xC0, 0x80},
    {0x800, 0xFFFF, 3, 6, 0xE0, 0x80},
    {0x10000, STRAY_BYTE - 1, 4, 6, 0xF0, 0x80},
    {STRAY_BYTE + ASCII_LIMIT, LAST_CHARACTER, 1, 8, 0, 0},
};

static const Form unit_forms[] = {
    {0, 0xFF, 1, 8, 0, 0},
    {0, 0xFFFF, 2, 8, 0, 0},
    {0, STRAY_BYTE - 1, 4, 8, 0, 0},
};

static void add_byte(Column *column, uint32_t byte) {
    column->lows |= (uint16_t)(1U << byte % 16);
    column->highs |= (uint16_t)(1U << byte / 16);
}

static void spell_form(Spelling *spelling, CharacterSet set, const Form *form, bool lowest_first) {
    uint32_t values = 1U << form->bits;
    for (const Range *range = set.ranges; set.count > 0; set.count--, range++) {
        uint32_t first = (uint32_t)larger(range->first, form->first);
        uint32_t last = (uint32_t)smaller(range->last, form->last);
        for (unsigned digit = 0; first <= last && digit < form->length; digit++) {
            Column *column =
                &spelling->forms[form->length - 1][lowest_first ? digit : form->length - 1 - digit];
            uint32_t low = first >> digit * form->bits;
            size_t count = smaller((last >> digit * form->bits) - low + 1, values);
            for (uint32_t step = 0; step < count; step++) {
                add_byte(column, (low + step) % values |
                                     (digit + 1 == form->length ? form->lead : form->trail));
            }
        }
    }
}

static bool is_little_endian(void) {
    const uint16_t one = 1;
    return *(const uint8_t *)&one == 1;
}

void spell_set(Spelling *spelling, CharacterSet set, posixre_encoding encoding,
               const CodeSet *code_set) {
    *spelling = (Spelling){0};
    if (encoding == POSIXRE_BYTES) {
        for (uint32_t byte = 0; byte < 256; byte++) {
            if (set_contains(set, code_set->page[byte])) {
                add_byte(&spelling->forms[0][0], byte);
            }
        }
    } else if (encoding == POSIXRE_UTF8) {
        for (size_t index = 0; index < COUNT_OF(utf8_forms); index++) {
            spell_form(spelling, set, &utf8_forms[index], false);
        }
    } else if (encoding == POSIXRE_UCS4 && set_contains(set, STRAY_BYTE)) {
        memset(spelling->forms[3], 0xFF, sizeof spelling->forms[3]); /* it stands for any unit */
    } else {
        spell_form(spelling, set, &unit_forms[unit_shift(encoding)], is_little_endian());
    }
}

#include "engines/prefilter/spelling.h"

enum {
    MOST_SPELT_RANGES = 64
};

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

static void spell_form(Column *columns, CharacterSet set, const Form *form, bool lowest_first) {
    uint32_t values = 1U << form->bits;
    /* Of a large class, the first range's start and the last one's end say nearly as much. */
    Range hull = {set.count ? set.ranges[0].first : 0,
                  set.count ? set.ranges[set.count - 1].last : 0};
    if (form->length > 1 && set.count > MOST_SPELT_RANGES && form->bits < 8) {
        set = (CharacterSet){&hull, 1};
    }
    for (const Range *range = set.ranges; set.count > 0; set.count--, range++) {
        uint32_t first = (uint32_t)larger(range->first, form->first);
        uint32_t last = (uint32_t)smaller(range->last, form->last);
        for (unsigned digit = 0; first <= last && digit < form->length; digit++) {
            Column *column = &columns[lowest_first ? digit : form->length - 1 - digit];
            uint32_t low = first >> digit * form->bits;
            size_t count = smaller((last >> digit * form->bits) - low + 1, values);
            for (uint32_t step = 0; step < count; step++) {
                column_add(column, ((low + step) & (values - 1)) |
                                       (digit + 1 == form->length ? form->lead : form->trail));
            }
        }
    }
}

static bool is_little_endian(void) {
    const uint16_t one = 1;
    return *(const uint8_t *)&one == 1;
}

bool spell_set(Column *columns, size_t length, CharacterSet set, posixre_encoding encoding,
               const CodeSet *code_set) {
    if (encoding != POSIXRE_UTF8 && length != (size_t)1 << unit_shift(encoding)) {
        return false;
    }
    memset(columns, 0, length * sizeof *columns);
    if (encoding == POSIXRE_BYTES) {
        for (uint32_t byte = 0; byte < 256; byte++) {
            if (set_contains(set, code_set->page[byte])) {
                column_add(columns, byte);
            }
        }
    } else if (encoding == POSIXRE_UTF8) {
        for (const Form *form = utf8_forms; form < utf8_forms + COUNT_OF(utf8_forms); form++) {
            if (form->length == length) {
                spell_form(columns, set, form, false);
            }
        }
    } else if (encoding == POSIXRE_UCS4 && set_contains(set, STRAY_BYTE)) {
        memset(columns, 0xFF, length * sizeof *columns); /* it stands for any unit */
    } else {
        spell_form(columns, set, &unit_forms[unit_shift(encoding)], is_little_endian());
    }
    return columns->lows != 0;
}

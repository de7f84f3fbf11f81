/* Writing text for people. Whatever comes from a pattern is escaped unless it is plainly visible.
 */
#ifndef POSIXRE_EXPLAIN_PRINTER_H
#define POSIXRE_EXPLAIN_PRINTER_H

#include "text/character_set.h"

typedef struct Printer {
    posixre_buffer *output;
    bool in_bytes;         /* the values from 128 to 255 are bytes, and no letters */
    posixre_status status; /* the first failure, after which nothing is written */
} Printer;

/* The result may have up to 255 bytes. */
INTERNAL void print(Printer *printer, const char *format, ...) PRINTF_LIKE(2, 3);

/* A character as it stands between double quotes. */
INTERNAL void print_escaped(Printer *printer, uint32_t character);

/* In plain words: `any character but newline`, or `one of: "0"-"9" tab`. */
INTERNAL void print_set(Printer *printer, CharacterSet set);

#endif

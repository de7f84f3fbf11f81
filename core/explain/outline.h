/* The pattern as it was read: a line for each part, with its offset in the source. */
#ifndef POSIXRE_EXPLAIN_OUTLINE_H
#define POSIXRE_EXPLAIN_OUTLINE_H

#include "explain/printer.h"

/* Parses the source again, since a compiled tree has been rewritten for speed. */
INTERNAL void print_outline(Printer *printer, const posixre_text *source,
                            const posixre_options *options);

#endif

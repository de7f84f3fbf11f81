/* Filling in a diagnostic. Each function returns the status, and accepts a NULL diagnostic. */
#ifndef POSIXRE_BASE_STATUS_H
#define POSIXRE_BASE_STATUS_H

#include <stdarg.h>

#include "base/compiler.h"
#include "posixre.h"

INTERNAL posixre_status diagnose(posixre_diagnostic *diagnostic, posixre_status status,
                                 size_t position, const char *format, ...) PRINTF_LIKE(4, 5);
INTERNAL posixre_status diagnose_list(posixre_diagnostic *diagnostic, posixre_status status,
                                      size_t position, const char *format, va_list arguments)
    PRINTF_LIKE(4, 0);
INTERNAL posixre_status diagnose_no_memory(posixre_diagnostic *diagnostic);

#endif

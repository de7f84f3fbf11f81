#include "base/status.h"

#include <stdio.h>

static const struct {
    const char *name, *message;
} statuses[] = {
    [POSIXRE_OK] = {"OK", "success"},
    [POSIXRE_NOMATCH] = {"NOMATCH", "no match"},
    [POSIXRE_BADPAT] = {"BADPAT", "invalid regular expression"},
    [POSIXRE_ECOLLATE] = {"ECOLLATE", "unknown collating element"},
    [POSIXRE_ECTYPE] = {"ECTYPE", "unknown character class"},
    [POSIXRE_EESCAPE] = {"EESCAPE", "invalid escape"},
    [POSIXRE_ESUBREG] = {"ESUBREG", "reference to a group that is not there"},
    [POSIXRE_EBRACK] = {"EBRACK", "unclosed bracket expression"},
    [POSIXRE_EPAREN] = {"EPAREN", "unbalanced parentheses"},
    [POSIXRE_EBRACE] = {"EBRACE", "unclosed bound"},
    [POSIXRE_BADBR] = {"BADBR", "invalid bound"},
    [POSIXRE_ERANGE] = {"ERANGE", "invalid range"},
    [POSIXRE_ESPACE] = {"ESPACE", "over a limit on nesting, size, work or memory"},
    [POSIXRE_BADRPT] = {"BADRPT", "misplaced repetition operator"},
    [POSIXRE_EMPTY] = {"EMPTY", "empty pattern or branch"},
    [POSIXRE_ENOMEM] = {"ENOMEM", "out of memory"},
    [POSIXRE_ELIMIT] = {"ELIMIT",
                        "the back-references need more steps or memory than the limit allows; "
                        "simplify the pattern, search less text at a time, or raise step_limit"},
    [POSIXRE_ELOCALE] = {"ELOCALE", "the locale is not installed or cannot be used"},
    [POSIXRE_EINVAL] = {"EINVAL", "invalid argument"},
    [POSIXRE_ESTOPPED] = {"ESTOPPED", "stopped by a callback"},
    [POSIXRE_EINPUT] = {"EINPUT", "a file is malformed, or a line is too long"},
};

const char *posixre_version(void) {
    return POSIXRE_VERSION;
}

const char *posixre_status_name(posixre_status status) {
    return (size_t)status < COUNT_OF(statuses) ? statuses[status].name : "UNKNOWN";
}

const char *posixre_status_message(posixre_status status) {
    return (size_t)status < COUNT_OF(statuses) ? statuses[status].message : "unknown error code";
}

posixre_status diagnose_list(posixre_diagnostic *diagnostic, posixre_status status, size_t position,
                             const char *format, va_list arguments) {
    if (diagnostic) {
        diagnostic->status = status;
        diagnostic->position = position;
        vsnprintf(diagnostic->message, sizeof diagnostic->message, format, arguments);
        /* A message may quote the caller's text, and must be safe to print in any encoding. */
        for (char *letter = diagnostic->message; *letter; letter++) {
            if (*letter < ' ' || *letter > '~') {
                *letter = '?';
            }
        }
    }
    return status;
}

posixre_status diagnose(posixre_diagnostic *diagnostic, posixre_status status, size_t position,
                        const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    diagnose_list(diagnostic, status, position, format, arguments);
    va_end(arguments);
    return status;
}

posixre_status diagnose_no_memory(posixre_diagnostic *diagnostic) {
    return diagnose(diagnostic, POSIXRE_ENOMEM, 0, "%s", posixre_status_message(POSIXRE_ENOMEM));
}
